//! What lowering learns about each place of a declaration, for an editor to show.

use patc_ir::Span;
use patc_ir::graph::Id;
use patc_ir::plan::{Axis, Type};

use super::Lower;
use crate::schema::Shape;

#[derive(Clone, Debug)]
pub enum Annotation {
    /// An expression or a binding's variable, and where in the schema its nodes can be.
    Value(Type, Shape),
    /// The test of a step.
    Step { from: Shape, axis: Axis, to: Shape },
}

impl Lower<'_> {
    pub fn annotate_value(&mut self, span: Span, id: Id) {
        if let Some(annotations) = &mut self.annotations {
            annotations.push((span, Annotation::Value(self.graph.ty(id), self.shapes.of(&self.graph, id))));
        }
    }

    pub fn annotate_step(&mut self, span: Span, from: &Shape, axis: Axis, to: &Shape) {
        if let Some(annotations) = &mut self.annotations {
            annotations.push((span, Annotation::Step { from: from.clone(), axis, to: to.clone() }));
        }
    }
}
