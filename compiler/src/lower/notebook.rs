//! What lowering learns about each place of a declaration, for an editor to show.

use std::cell::RefCell;
use std::rc::Rc;

use patc_ir::Span;
use patc_ir::graph::Id;
use patc_ir::plan::{Axis, Type};

use super::Lower;
use crate::db::Db;
use crate::schema::Shape;
use crate::stages::Item;

#[derive(Clone, Debug)]
pub enum Note {
    /// An expression or a binding's variable, and where in the schema its nodes can be.
    Value(Type, Shape),
    /// The test of a step.
    Step { from: Shape, axis: Axis, to: Shape },
}

/// Only an editor pays for notes.
pub type Notebook = Option<Rc<RefCell<Vec<(Span, Note)>>>>;

/// Notes on as much of a declaration as can be lowered, errors or not. A def's argument may have several.
#[salsa::tracked(returns(deref), no_eq)]
pub fn notes<'db>(db: &'db dyn Db, item: Item<'db>) -> Vec<(Span, Note)> {
    let notebook = Rc::default();
    Lower { notebook: Some(Rc::clone(&notebook)), ..Lower::new(db, item) }.declaration(item);
    let mut notes = notebook.take();
    notes.retain(|(span, _)| span.origin() == item.origin(db));
    notes
}

impl Lower<'_> {
    pub(super) fn note_value(&mut self, span: Span, id: Id) {
        if let Some(notebook) = &self.notebook {
            notebook.borrow_mut().push((span, Note::Value(self.graph.ty(id), self.shapes.of(&self.graph, id))));
        }
    }

    pub(super) fn note_step(&self, span: Span, from: &Shape, axis: Axis, to: &Shape) {
        if let Some(notebook) = &self.notebook {
            notebook.borrow_mut().push((span, Note::Step { from: from.clone(), axis, to: to.clone() }));
        }
    }
}
