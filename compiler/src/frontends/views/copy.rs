//! `copy` of an element: its block, however nested, is a list of edits.

use patc_ir::graph::{Graph, Id, Op};
use patc_ir::plan::{Kinds, Name};

use super::hops::{self, Hop};
use super::{Flat, Mark, Rename, attributes, block};
use crate::syntax::ast::MarkKind;

pub fn copy(graph: &mut Graph, mark: &Mark, node: Id) -> Id {
    let mut edits = Edits { graph, node, edits: Vec::new(), moved: Vec::new() };
    edits.change(mark, &[]);
    for (to_parent, flats) in std::mem::take(&mut edits.moved) {
        edits.give_to_parent(&to_parent, flats);
    }
    let op = if edits.edits.is_empty() { Op::Copy(node) } else { Op::Edited { element: node, edits: edits.edits } };
    graph.add(op, mark.span)
}

struct Edits<'g, 'm> {
    graph: &'g mut Graph,
    /// The copied element.
    node: Id,
    edits: Vec<Id>,
    /// The marks whose nodes leave their place, for each path to their parents.
    moved: Vec<(Vec<Hop>, Vec<Flat<'m>>)>,
}

impl<'m> Edits<'_, 'm> {
    /// The edits of an `in`, or of a `copy` of elements, whose nodes lie at the end of `path`.
    fn change(&mut self, mark: &'m Mark, path: &[Hop]) {
        let name = if let Some(Rename::Element(name)) = &mark.rename { Some(name.clone()) } else { None };
        if name.is_some() || !mark.block.content.is_empty() || !mark.block.attributes.is_empty() {
            let set = hops::follow(self.graph, self.node, path);
            let each = self.graph.node_of(set);
            let sets = block::added(self.graph, &mark.block.attributes, mark.node, each);
            let attributes: Vec<Id> = sets.into_iter().map(|set| self.graph.apply(Op::CopyAttributes(set))).collect();
            let after = block::added(self.graph, &mark.block.content, mark.node, each);
            self.edit(set, each, name, [&attributes, &[], &after]);
        }
        for inner in &mark.block.marks {
            let path = [path, &inner.hops].concat();
            let moves = inner.lifted().is_some() || inner.rename.is_some() && inner.finds == Kinds::ATTRIBUTE;
            if inner.kind == MarkKind::Drop || moves {
                let set = hops::follow(self.graph, self.node, &path);
                self.edits.push(self.graph.apply(Op::Edit { set, change: None }));
            }
            if moves {
                self.note_move(inner, &path[..path.len() - inner.hops.len()]);
            } else if inner.kind != MarkKind::Drop {
                self.change(inner, &path);
            }
        }
    }

    fn note_move(&mut self, mark: &'m Mark, before: &[Hop]) {
        for cut in hops::cuts(&mark.hops).unwrap_or_default() {
            let (to_parent, flat) = ([before, &cut.to_parent].concat(), Flat { hops: cut.from_parent, mark });
            match self.moved.iter_mut().find(|(known, _)| hops::same(self.graph, known, &to_parent)) {
                Some((_, flats)) => flats.push(flat),
                None => self.moved.push((to_parent, vec![flat])),
            }
        }
    }

    fn give_to_parent(&mut self, to_parent: &[Hop], flats: Vec<Flat>) {
        let set = hops::follow(self.graph, self.node, to_parent);
        let parent = self.graph.node_of(set);
        let found = attributes::found(self.graph, &flats, parent);
        let attributes = attributes::build(self.graph, &found, false);
        let before = block::in_document_order(self.graph, flats, parent);
        self.edit(set, parent, None, [&attributes, &before, &[]]);
    }

    fn edit(&mut self, set: Id, variable: Id, name: Option<Name>, parts: [&[Id]; 3]) {
        let [attributes, before, after] = parts.map(|part| self.graph.sequence(part));
        let change = self.graph.apply(Op::Change { variable, name, attributes, before, after });
        self.edits.push(self.graph.apply(Op::Edit { set, change: Some(change) }));
    }
}
