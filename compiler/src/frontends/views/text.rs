//! Whether a marked element keeps its string value, which depends on its type.

use patc_ir::graph::{Graph, Id};
use patc_ir::plan::{Axis, Kinds, Name, NodeTest};

use super::{Mark, document_order};
use crate::frontends::expressions::Lower;
use crate::schema::{self, Schema, Shape};
use crate::syntax::ast::MarkKind;

/// How many ancestors are asked to tell two declarations of one name apart.
const ANCESTORS: usize = 8;

impl Lower<'_> {
    /// A condition on the mark's node, unless it never holds.
    pub(super) fn keeps_text(&mut self, mark: &Mark) -> Option<Id> {
        let mut inner = Vec::new();
        mark.block.marks.iter().for_each(|it| it.flatten(&[], |_| true, &mut inner));
        let is_whole = inner.iter().all(|it| it.mark.finds == Kinds::ATTRIBUTE);
        if mark.kind != MarkKind::Mark || mark.finds != Kinds::ELEMENT || mark.lifted().is_some() || !is_whole {
            return None;
        }
        let (schema, shape) = (self.shapes.schema?, self.shapes.of(&self.graph, mark.node));
        let elements = || shape.places().filter(|&id| schema[id].kind == schema::Kind::Element);
        if let Some(error) = elements().find_map(|id| schema.needs_missing_file(id, mark.span)) {
            return self.fail(error);
        }
        let (with, without): (Vec<_>, Vec<_>) = elements().partition(|&id| schema.content(id).text);
        if with.is_empty() && !without.is_empty() {
            return None;
        }
        Some(tell_apart(&mut self.graph, schema, mark.node, &shape.with(with), &shape.with(without), ANCESTORS))
    }
}

/// A condition that fails if `node` is at a place of `no`: by its name, or else by the names above it.
fn tell_apart(graph: &mut Graph, schema: &Schema, node: Id, yes: &Shape, no: &Shape, ancestors: usize) -> Id {
    let mut names: Vec<&Name> = Vec::new();
    let (mut conditions, mut only_no) = (Vec::new(), Vec::new());
    let no = no.with(no.places().filter(|&id| yes.places().all(|other| other != id)));
    for id in no.places() {
        let name = &schema[id].name;
        if id == schema::Id::ROOT {
            conditions.push(document_order::passes(graph, node, &[NodeTest::Any]));
        } else if !name.local.is_empty() && !names.contains(&name) {
            names.push(name);
        }
    }
    for name in names {
        let test = NodeTest::Name(name.clone());
        let named = |shape: &Shape| shape.with(shape.places().filter(|&id| schema[id].name == *name));
        if named(yes).places().next().is_none() {
            only_no.push(test);
        } else if ancestors > 0 {
            let parent = graph.step(node, Axis::Parent, NodeTest::Node, &[], graph.span(node));
            let [above_yes, above_no] = [yes, &no].map(|shape| schema.parents(&named(shape)));
            let by_parent = tell_apart(graph, schema, parent, &above_yes, &above_no, ancestors - 1);
            if yes.places().chain(no.places()).all(|id| schema[id].name == *name) {
                return by_parent;
            }
            let has_name = document_order::passes(graph, node, &[test]);
            let other_name = graph.not(has_name);
            conditions.push(graph.or(&[other_name, by_parent]));
        }
    }
    if !only_no.is_empty() {
        let is_no = document_order::passes(graph, node, &only_no);
        conditions.push(graph.not(is_no));
    }
    graph.and(&conditions)
}
