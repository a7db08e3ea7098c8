//! What several passes ask about paths.

use crate::graph::{Graph, Id, Op};
use crate::plan::{Axis, Comparison, Count, Function, NodeTest};

/// The set at which a path starts, and its axes in order.
///
/// The path treats each node of that set alone, so it can start at any other set instead: see [`restart`].
pub(super) fn split(graph: &Graph, path: Id) -> (Id, Vec<Axis>) {
    let (mut start, mut axes) = (path, Vec::new());
    loop {
        match graph.op(start) {
            Op::Step(axis, _) => axes.push(*axis),
            Op::Filter if graph.as_filter(start).is_some() => {}
            _ => break,
        }
        start = graph.arg(start, 0);
    }
    axes.reverse();
    (start, axes)
}

/// The axes of a path that starts at `variable` and does not mention it again.
pub(super) fn from(graph: &Graph, path: Id, variable: Id) -> Option<Vec<Axis>> {
    let (start, axes) = split(graph, path);
    (start == variable && graph.uses(path, variable) == 1).then_some(axes)
}

/// `path` with `new` in the place of `start`, which is one of its beginnings.
pub(super) fn restart(graph: &mut Graph, path: Id, start: Id, new: Id) -> Id {
    if path == start {
        return new;
    }
    let mut args = graph.args(path);
    args[0] = restart(graph, args[0], start, new);
    graph.with_args(path, &args)
}

/// Whether each node that these axes reach comes from one node only, at a fixed distance.
///
/// Only such steps are moved onto large sets: for all others libxml2 merges the results in quadratic time.
pub(super) fn are_direct(axes: &[Axis]) -> bool {
    axes.iter().all(|axis| matches!(axis, Axis::Child | Axis::Attribute | Axis::Itself))
}

/// Whether `id` is the `//` before a step, which is no set of its own.
pub(super) fn is_slashes(graph: &Graph, id: Id) -> bool {
    *graph.op(id) == Op::Step(Axis::DescendantOrSelf, NodeTest::Node)
}

/// Turns "some node of `set`, as `variable`, meets `test`" into one test on many values, if the variable only
/// starts a path on one side of it: `some $k in $b/key: $k/@id = X` is `$b/key/@id = X`.
pub(super) fn collapse(graph: &mut Graph, set: Id, variable: Id, test: Id) -> Option<Id> {
    let of_nodes = match graph.op(test) {
        Op::Compare(comparison) => comparison.of_nodes(),
        Op::Matches { .. } | Op::Call(Function::Contains | Function::StartsWith | Function::EndsWith) => false,
        _ => return None,
    };
    let mut sides = graph.args(test);
    if graph.uses(test, variable) != 1 {
        return None;
    }
    let side = sides.iter_mut().find(|side| graph.mentions(**side, variable))?;
    let (scalar, path) = match *graph.op(*side) {
        _ if of_nodes => (None, *side),
        Op::Each(scalar) | Op::Convert(scalar) => (Some(scalar), graph.arg(*side, 0)),
        _ => return None,
    };
    from(graph, path, variable)?;
    if let Op::Convert(scalar) = *graph.op(*side) {
        // A conversion looks at the first node only, and makes `""` of none.
        let all = graph.each(scalar, path);
        if graph.op(all) != graph.op(*side) {
            return None;
        }
    }
    let nodes = restart(graph, path, variable, set);
    *side = scalar.map_or(nodes, |scalar| graph.each(scalar, nodes));
    Some(graph.with_args(test, &sides))
}

/// A comparison with `variable` on one side only: the comparison, that side, then the other.
pub(super) fn oriented(graph: &Graph, test: Id, variable: Id) -> Option<(Comparison, Id, Id)> {
    let Op::Compare(comparison) = *graph.op(test) else { return None };
    let (left, right) = graph.pair(test);
    match (graph.mentions(left, variable), graph.mentions(right, variable)) {
        (true, false) => Some((comparison, left, right)),
        (false, true) => Some((comparison.flipped(), right, left)),
        _ => None,
    }
}

/// Whether a set can have more than one node.
pub(super) fn is_many(graph: &Graph, set: Id) -> bool {
    graph.set(set).count == Count::Many
}
