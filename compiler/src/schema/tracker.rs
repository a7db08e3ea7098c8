//! The shapes of the sets in a graph.

use std::collections::HashMap;

use patc_ir::graph::{Graph, Id, Op};
use patc_ir::plan::{Axis, Comparison, NodeTest};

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
        while let Some(inner) = graph.unfiltered(step) {
            step = inner;
        }
        if let Op::Step { from, predicates, .. } = graph.op(step)
            && predicates.iter().any(|&predicate| picks(graph, predicate))
        {
            shape.many = self.shape(schema, graph, *from).many;
        }
        self.known.insert(step, shape);
    }

    pub fn shape(&mut self, schema: &Schema, graph: &Graph, set: Id) -> Shape {
        if let Some(shape) = self.known.get(&set) {
            return shape.clone();
        }
        let mut shape = match graph.op(set) {
            op if op.is_main_root() => Shape::at(super::Id::ROOT),
            // An input is often a document of another kind.
            Op::Input { .. } => Shape::at(super::Id::ROOT).unchecked(),
            Op::Variable { .. } | Op::Field { .. } if let Some(&value) = self.bound.get(&set) => {
                self.shape(schema, graph, value)
            }
            Op::Step { test: NodeTest::Comment | NodeTest::ProcessingInstruction(_), .. } => Shape::unknown(),
            Op::Step { from, axis, test, .. } => {
                let from = self.shape(schema, graph, *from);
                let mut shape = schema.step(&from, *axis, test);
                if shape.places().next().is_none() && from.checked {
                    shape = schema.out_of_place(&shape, *axis, test);
                }
                self.note(schema, graph, set, shape);
                self.known[&set].clone()
            }
            Op::Filter { set, predicate } if picks(graph, *predicate) => self.shape(schema, graph, *set).one(),
            _ if let Some(all) = graph.superset(set) => self.shape(schema, graph, all),
            Op::Union(members) => {
                let members = members.iter().map(|&member| self.shape(schema, graph, member));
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
    let is_key = |side: Id| match *graph.op(side) {
        Op::Position(_) => true,
        Op::Each(_, set) | Op::Convert(_, set) => matches!(graph.op(set), Op::Step { axis: Axis::Attribute, .. }),
        _ => false,
    };
    let is_lookup = |test: Id| match *graph.op(test) {
        Op::Compare { comparison: Comparison::Equal, left, right } => is_key(left) || is_key(right),
        _ => false,
    };
    graph.conjuncts(graph.predicate_parts(predicate).1).into_iter().any(is_lookup)
}
