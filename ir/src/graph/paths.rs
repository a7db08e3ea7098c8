//! Where a path starts, which axes it takes, and the same path from somewhere else.

use super::{Graph, Id, Op};
use crate::plan::{Axis, NodeTest};

/// The set that the last step or filter of a path applies to, unless that filter counts positions in the whole set.
pub fn prefix(graph: &Graph, path: Id) -> Option<Id> {
    match *graph.op(path) {
        Op::Step { from, .. } => Some(from),
        Op::Filter { set, predicate } if !graph.is_positional(predicate) => Some(set),
        _ => None,
    }
}

/// The set at which a path starts, and its axes in order.
///
/// The path treats each node of that set alone, so it can start at any other set instead: see [`restart`].
pub fn split(graph: &Graph, path: Id) -> (Id, Vec<Axis>) {
    let (mut start, mut axes) = (path, Vec::new());
    while let Some(shorter) = prefix(graph, start) {
        if let Op::Step { axis, .. } = graph.op(start) {
            axes.push(*axis);
        }
        start = shorter;
    }
    axes.reverse();
    (start, axes)
}

/// The axes of a path that starts at `variable` and does not mention it again.
pub fn from(graph: &Graph, path: Id, variable: Id) -> Option<Vec<Axis>> {
    let (start, axes) = split(graph, path);
    (start == variable && graph.uses(path, variable) == 1).then_some(axes)
}

/// `path` with `new` in the place of `start`, which is one of its prefixes.
pub fn restart(graph: &mut Graph, path: Id, start: Id, new: Id) -> Id {
    if path == start {
        return new;
    }
    let mut op = graph.op(path).clone();
    let (Op::Step { from: shorter, .. } | Op::Filter { set: shorter, .. }) = &mut op else {
        unreachable!("only steps and filters follow a prefix")
    };
    *shorter = restart(graph, *shorter, start, new);
    graph.replace(path, op)
}

/// Whether each node that these axes reach comes from one node only, at a fixed distance.
///
/// Only such steps are moved onto large sets: for all others libxml2 merges the results in quadratic time.
pub fn are_direct(axes: &[Axis]) -> bool {
    axes.iter().all(|axis| matches!(axis, Axis::Child | Axis::Attribute | Axis::Itself))
}

/// If `id` is the `//` before a step, which is no set of its own: the set before it.
pub fn before_slashes(graph: &Graph, id: Id) -> Option<Id> {
    match *graph.op(id) {
        Op::Step { from, axis: Axis::DescendantOrSelf, test: NodeTest::Node, .. } => Some(from),
        _ => None,
    }
}

/// The set, the axis and the test of a step without predicates.
pub fn as_bare_step(graph: &Graph, id: Id) -> Option<(Id, Axis, NodeTest)> {
    match graph.op(id) {
        Op::Step { from, axis, test, predicates } if predicates.is_empty() => Some((*from, *axis, test.clone())),
        _ => None,
    }
}
