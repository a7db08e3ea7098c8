//! The frontend for views. Their marks are checked one by one, and then built into the loops that a pattern could have.

mod attributes;
mod block;
mod check;
mod copy;
mod document_order;
mod hops;
pub mod marked_xsd;
mod renames;
mod text;

use std::sync::Arc;

use patc_ir::Span;
use patc_ir::graph::{Graph, Id, Op, QueryGraph};
use patc_ir::plan::{Axis, Kinds, Name, Output};

use super::expressions::{Env, Lower, Place};
use crate::header::header;
use crate::schema::tree::Route;
use crate::syntax::ast::{self, MarkKind, Word};
use hops::Hop;

/// A mark whose names are resolved, and whose nodes are of one kind.
#[derive(Clone)]
struct Mark {
    kind: MarkKind,
    hops: Vec<Hop>,
    finds: Kinds,
    rename: Option<Rename>,
    /// The variable that stands for the node in the keys and in the block.
    node: Id,
    order: Vec<Id>,
    /// Whether the element keeps its string value.
    keeps_text: Option<Id>,
    block: Block,
    /// Of the path.
    span: Span,
}

#[derive(Clone)]
enum Rename {
    Element(Name),
    Attribute(Name),
}

#[derive(Clone, Default)]
struct Block {
    marks: Vec<Mark>,
    /// What `add` gives.
    content: Vec<Id>,
    /// The sets of `add attributes`.
    attributes: Vec<Id>,
}

/// A mark, with the paths of the `in`s around it put before its own.
#[derive(Clone)]
struct Flat<'a> {
    hops: Vec<Hop>,
    mark: &'a Mark,
}

impl Mark {
    /// Whether it is an attribute, and stays one on an element of its owner.
    fn stays_attribute(&self) -> bool {
        self.finds == Kinds::ATTRIBUTE
            && matches!(self.kind, MarkKind::Mark | MarkKind::Copy)
            && !matches!(self.rename, Some(Rename::Element(_)))
    }

    /// The name that it has as an attribute of the nearest marked element.
    fn lifted(&self) -> Option<&Name> {
        match &self.rename {
            Some(Rename::Attribute(name)) if !self.stays_attribute() => Some(name),
            _ => None,
        }
    }

    /// This mark, or what is in it if it is an `in` that `opens`.
    fn flatten<'a>(&'a self, before: &[Hop], opens: fn(&Self) -> bool, all: &mut Vec<Flat<'a>>) {
        let hops = [before, &self.hops].concat();
        if self.kind == MarkKind::In && opens(self) {
            self.block.marks.iter().for_each(|inner| inner.flatten(&hops, opens, all));
        } else {
            all.push(Flat { hops, mark: self });
        }
    }

    fn routes(&self, floats: bool) -> Vec<Route> {
        let word = match self.kind {
            MarkKind::In => None,
            kind => Some(kind.keyword()),
        };
        let label = word.map(|word| match &self.rename {
            None => word.into(),
            Some(Rename::Element(name)) => format!("{word} as {name}"),
            Some(Rename::Attribute(name)) => format!("{word} as @{name}"),
        });
        let label = label.or_else(|| (!self.block.content.is_empty()).then(|| "add".into()));
        let outlines = hops::outlines(&self.hops);
        let is_deep = floats || outlines.iter().any(|steps| Route::is_deep(steps));
        let block: Arc<[Route]> = self.block.marks.iter().flat_map(|inner| inner.routes(is_deep)).collect();
        outlines.into_iter().map(|steps| Route { steps, label: label.clone(), block: block.clone(), floats }).collect()
    }
}

impl Block {
    fn is_sorted(&self) -> bool {
        self.marks.iter().any(|mark| !mark.order.is_empty())
    }

    fn is_empty(&self) -> bool {
        self.marks.is_empty() && self.content.is_empty() && self.attributes.is_empty()
    }

    /// Whether its only mark is on the root element, which then is the result.
    fn is_root_element(&self) -> bool {
        let [mark] = &self.marks[..] else { return false };
        self.content.is_empty()
            && mark.finds == Kinds::ELEMENT
            && matches!(mark.kind, MarkKind::Mark | MarkKind::Copy)
            && matches!(&mark.hops[..], [Hop::Step(Axis::Child, _, predicates, _)] if predicates.is_empty())
    }
}

impl<'db> Lower<'db> {
    pub(super) fn view(&mut self, name: &Word, marks: &'db [ast::Mark], env: &Env<'db>) -> Option<QueryGraph> {
        let (variable, block) = self.top_block(name, marks, env)?;
        let root = self.root(name.span);
        let is_many = self.graph.ty(root).is_many();
        let mut content = if is_many && block.marks.iter().any(|mark| hops::stays(&mark.hops)) {
            // A mark is about one node at a time, also if that is a root.
            let each = self.graph.node_of(root);
            let body = block::content(&mut self.graph, &block, each, block::Home::Elsewhere);
            vec![self.graph.for_each(each, root, &body)]
        } else {
            block::content(&mut self.graph, &block, root, block::Home::Elsewhere)
        };
        content.extend(block::added(&mut self.graph, &block.content, variable, root));
        for &piece in &content {
            self.shallow(piece, name.span)?;
        }
        // As an item, text would stand in a `<value>`.
        let has = |wanted: fn(&Op) -> bool| content.iter().any(|&piece| gives(&self.graph, piece, wanted));
        if header(self.db, env.file).output == Output::Xml
            && has(|op| matches!(op, Op::Text(_)))
            && !has(|op| matches!(op, Op::File { .. } | Op::Finding { .. }))
        {
            let tag = self.graph.add(Op::FixedName(Name::plain(&name.text)), name.span);
            let whole = self.graph.element(tag, &[], &content);
            return self.finish(name, &[whole], false);
        }
        let items: Vec<Id> = content.into_iter().map(|piece| self.itemise(piece)).collect();
        self.finish(name, &items, is_many || !block.is_root_element())
    }

    /// Where the marks of a view lie in the schema.
    pub(super) fn routes(mut self, name: &Word, marks: &'db [ast::Mark], env: &Env<'db>) -> Option<Vec<Route>> {
        Some(self.top_block(name, marks, env)?.1.marks.iter().flat_map(|mark| mark.routes(false)).collect())
    }

    /// Content as the items of a result.
    fn itemise(&mut self, content: Id) -> Id {
        match self.graph.op(content).clone() {
            Op::Text(text) => self.graph.apply(Op::Value(text)),
            Op::Copy(set) if !self.graph.is_one(set) => self.nodes_as_content(set, Place::Result),
            mut op @ (Op::For { .. } | Op::Choose { .. } | Op::Sequence(_)) => {
                op.map_operands(|piece| self.itemise(piece));
                self.graph.replace(content, op)
            }
            _ => content,
        }
    }
}

/// Whether content can give such a piece outside any element.
fn gives(graph: &Graph, content: Id, wanted: fn(&Op) -> bool) -> bool {
    match graph.op(content) {
        Op::For { .. } | Op::Choose { .. } | Op::Sequence(_) => {
            graph.operands(content).into_iter().any(|inner| gives(graph, inner, wanted))
        }
        op => wanted(op),
    }
}
