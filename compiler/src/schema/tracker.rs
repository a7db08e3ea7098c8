//! The shapes of the sets in a graph.

use std::collections::HashMap;

use patc_ir::graph::{Graph, Id, Op};
use patc_ir::plan::{Axis, Comparison, Function};

use super::{Schema, Shape};

#[derive(Default)]
pub struct Tracker {
    known: HashMap<Id, Shape>,
    /// The set of each variable.
    bound: HashMap<Id, Id>,
}

impl Tracker {
    pub fn bind(&mut self, variable: Id, set: Id) {
        self.bound.insert(variable, set);
    }

    /// Sets the shape of a step, which may have filters around it.
    pub fn note(&mut self, schema: &Schema, graph: &Graph, mut step: Id, mut shape: Shape) {
        while let Some(inner) = graph.operand(step, &Op::Filter) {
            step = inner;
        }
        let args = graph.args(step);
        if args[1..].iter().any(|&predicate| picks(graph, predicate)) {
            shape.many = self.shape(schema, graph, args[0]).many;
        }
        self.known.insert(step, shape);
    }

    pub fn shape(&mut self, schema: &Schema, graph: &Graph, set: Id) -> Shape {
        if let Some(shape) = self.known.get(&set) {
            return shape.clone();
        }
        let args = graph.args(set);
        let mut shape = match graph.op(set) {
            Op::Root => Shape::at(super::Id::ROOT),
            // An input is often a document of another kind.
            Op::Input { .. } => Shape::at(super::Id::ROOT).unchecked(),
            Op::Variable { .. } if let Some(&value) = self.bound.get(&set) => self.shape(schema, graph, value),
            Op::Step(axis, test) => {
                let from = self.shape(schema, graph, args[0]);
                let mut shape = schema.step(&from, *axis, test);
                if shape.places().next().is_none() && from.checked {
                    shape = schema.out_of_place(&shape, *axis, test);
                }
                self.note(schema, graph, set, shape);
                self.known[&set].clone()
            }
            Op::Filter if picks(graph, args[1]) => self.shape(schema, graph, args[0]).one(),
            Op::Filter | Op::Call(Function::Distinct) => self.shape(schema, graph, args[0]),
            Op::Union => {
                let members = args.into_iter().map(|member| self.shape(schema, graph, member));
                members.reduce(|all, next| all.union(&next)).unwrap_or_else(Shape::unknown)
            }
            _ => Shape::unknown(),
        };
        shape.many &= graph.ty(set).is_many();
        self.known.insert(set, shape.clone());
        shape
    }
}

/// Whether a predicate asks for a position or for an attribute's value, and so was written to pick one node.
fn picks(graph: &Graph, predicate: Id) -> bool {
    let is_key = |side: Id| match graph.op(side) {
        Op::Position => true,
        Op::Each(_) | Op::Convert(_) => matches!(graph.op(graph.arg(side, 0)), Op::Step(Axis::Attribute, _)),
        _ => false,
    };
    let is_lookup =
        |test: Id| *graph.op(test) == Op::Compare(Comparison::Equal) && graph.args(test).into_iter().any(is_key);
    graph.conjuncts(graph.arg(predicate, 1)).into_iter().any(is_lookup)
}
