//! The type of what is under the cursor, and its documentation.

use lsp_types::{Hover, HoverContents, TextDocumentPositionParams};

use super::describe::{self, Description};
use super::position;
use super::spot::{self, Spot};
use super::workspace::Workspace;
use crate::frontends::Annotation;
use crate::schema::Shape;
use crate::stages;

/// A path such as `//*` can end at hundreds of declarations.
const MOST: usize = 5;

pub fn hover(workspace: &mut Workspace, at: &TextDocumentPositionParams) -> Option<Hover> {
    spot::ask(workspace, at, false, |spot| {
        let descriptions = descriptions(spot);
        let range = position::range(spot.text, spot.start..spot.start + spot.word.len());
        let contents = HoverContents::Markup(describe::plain(&descriptions));
        (!descriptions.is_empty()).then_some(Hover { contents, range: (!spot.word.is_empty()).then_some(range) })
    })
}

fn descriptions(spot: &Spot) -> Vec<Description> {
    let annotations = spot.annotations();
    let value = annotations.iter().find_map(|(span, annotation)| match annotation {
        Annotation::Value(ty, shape) => Some((span, describe::value(*ty), shape)),
        Annotation::Step { .. } => None,
    });
    if let Some(name) = spot.called() {
        let callable = spot.callable().map(|item| describe::item(spot.db, item));
        let mut called = callable.or_else(|| describe::function(&name.text));
        if let (Some(called), Some((_, ty, _))) = (&mut called, value) {
            called.headline += &format!(": {ty}");
        }
        return called.into_iter().collect();
    }
    let mut steps = Vec::new();
    for (_, annotation) in &annotations {
        if let Annotation::Step { from, to, .. } = annotation {
            steps.extend(nodes(spot, from, to).into_iter().filter(|it| !steps.contains(it)).collect::<Vec<_>>());
        }
    }
    if !steps.is_empty() {
        return steps;
    }
    let line = |headline| Description { headline, ..Description::default() };
    match (spot.variable(), value) {
        (Some(variable), _) if let Some(item) = variable.global => vec![describe::item(spot.db, item)],
        (Some(_), Some((span, ty, shape))) if span.bytes().len() == spot.word.len() => {
            let nodes = nodes(spot, &Shape::unknown(), shape);
            [line(format!("{}: {ty}", spot.word))].into_iter().chain(nodes).collect()
        }
        (None, Some((_, ty, _))) => vec![line(ty)],
        _ => Vec::new(),
    }
}

fn nodes(spot: &Spot, from: &Shape, to: &Shape) -> Vec<Description> {
    let Some(schema) = stages::schema_of(spot.db, spot.file) else { return Vec::new() };
    let ids = describe::declared(schema, to);
    let mut all: Vec<Description> = ids.iter().take(MOST).map(|&id| describe::node(schema, from, id)).collect();
    if let Some(more @ 1..) = ids.len().checked_sub(MOST) {
        all.push(Description { headline: format!("… and {more} more"), ..Description::default() });
    }
    all
}
