//! Where a name is bound or declared: in this program, in a file that it uses, or in its schema.

use std::path::Path;

use lsp_types::{Location, TextDocumentPositionParams};
use patc_ir::Span;

use super::describe;
use super::spot::{self, Spot};
use super::workspace::Workspace;
use crate::db::{Db, STD};
use crate::frontends::Annotation;
use crate::places::Places;
use crate::syntax::ast::Decl;
use crate::{files, stages};

pub fn definition(workspace: &mut Workspace, at: &TextDocumentPositionParams) -> Option<Vec<Location>> {
    // Mending may move the declarations after the cursor, so spans are placed only once it is undone.
    let (program, _) = workspace.program(&at.text_document.uri)?;
    let (file, spans) = spot::ask(workspace, at, false, |spot| Some((named_file(spot), spans(spot))))?;
    let places = Places::new(&workspace.db, program);
    let found = file.map(|file| (file, 0..0)).into_iter().chain(spans.into_iter().filter_map(|span| places.find(span)));
    Some(found.filter_map(|(file, bytes)| workspace.location(file, bytes)).collect())
}

fn named_file(spot: &Spot) -> Option<crate::db::File> {
    match spot.item.decl(spot.db) {
        Decl::Schema(name) | Decl::Use(name) if spot.is_in(name.span) => {
            Some(spot.db.file(&files::beside(spot.file.path(spot.db), &name.text)))
        }
        Decl::UseLibrary(name) if spot.is_in(name.span) && name.text == "std" => Some(spot.db.file(Path::new(STD))),
        _ => None,
    }
}

fn spans(spot: &Spot) -> Vec<Span> {
    if let Some(variable) = spot.variable() {
        return vec![variable.name.span];
    }
    if let Some(Decl::Def { name, .. } | Decl::Pattern { name, .. }) = spot.callable().map(|it| it.decl(spot.db)) {
        return vec![name.span];
    }
    let mut spans = Vec::new();
    for (_, annotation) in spot.annotations() {
        if let (Annotation::Step { to, .. }, Some(schema)) = (annotation, stages::schema_of(spot.db, spot.file)) {
            spans.extend(describe::declared(schema, to).into_iter().map(|id| schema[id].span));
        }
    }
    spans.sort();
    spans.dedup();
    spans
}
