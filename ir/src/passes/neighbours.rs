//! Paths that reach the same nodes from many starts, as searches of the whole document, which an index can answer.
//!
//! ```text
//! $a/following-sibling::x      //x[.. is $a/.. and . >> $a]
//! $a/preceding::x              //x[. << $a and not . is $a/ancestor::x]
//! $a/ancestor::y/people/x      //people/x[../.. is $a/ancestor::y]
//! ```

use super::loops::{DOCUMENT, Loops};
use crate::graph::{Filtered, Graph, Id, Op, paths};
use crate::plan::{Axis, Comparison, Kinds, NodeTest};

pub(super) fn is_sideways(axis: Axis) -> bool {
    matches!(axis, Axis::Following | Axis::Preceding | Axis::FollowingSibling | Axis::PrecedingSibling)
}

/// Whether many nodes of a loop can have `set` in common, because it lies above them or is reached from there.
pub(super) fn is_shared(graph: &Graph, loops: &Loops, set: Id) -> bool {
    let (start, axes) = paths::split(graph, set);
    axes.iter().any(|axis| matches!(axis, Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf))
        || graph.unfiltered(start).or(loops.value(start)).is_some_and(|it| is_shared(graph, loops, it))
        || loops.range(start).is_some_and(|range| ends_above(graph, range))
}

fn ends_above(graph: &Graph, set: Id) -> bool {
    match *graph.op(set) {
        Op::Step { axis, .. } => matches!(axis, Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf),
        Op::Filter { set, .. } => ends_above(graph, set),
        _ => false,
    }
}

/// The step of `path` that goes sideways, or down from a shared node. Only steps to children and attributes follow it.
pub(super) fn first_step(graph: &Graph, loops: &Loops, path: Id) -> Option<Id> {
    let (mut found, mut part) = (None, path);
    loop {
        let (below, is_fixed) = match *graph.op(part) {
            Op::Step { from, axis, ref test, ref predicates } => {
                let is_plain = predicates.is_empty() && test.is_name_test();
                let leads_down = matches!(axis, Axis::Child | Axis::Descendant) && is_shared(graph, loops, from);
                if is_plain && (leads_down || is_sideways(axis)) && paths::before_slashes(graph, from).is_none() {
                    found = Some(part);
                }
                (from, matches!(axis, Axis::Child | Axis::Attribute) && predicates.is_empty())
            }
            Op::Filter { set, predicate } => {
                (set, !graph.is_positional(predicate) && loops.level(graph, predicate) <= DOCUMENT)
            }
            _ => break,
        };
        if !is_fixed {
            break;
        }
        part = below;
    }
    found.filter(|&step| loops.level(graph, step) > DOCUMENT)
}

/// Whether `path` is one step to the children of a shared node, and to others than those that the loop is about.
pub(super) fn is_field(graph: &Graph, loops: &Loops, path: Id) -> bool {
    let Some((from, Axis::Child, test)) = paths::as_bare_step(graph, path) else { return false };
    let own = loops.range(paths::split(graph, from).0).map(|range| name_of(graph, range));
    is_shared(graph, loops, from) && own != Some(test)
}

/// A search of the whole document that finds the nodes of `path`, as `record`.
pub(super) fn as_search(graph: &mut Graph, loops: &Loops, path: Id, record: Id) -> Option<Filtered> {
    let step = first_step(graph, loops, path)?;
    let (from, axis, test) = paths::as_bare_step(graph, step)?;
    let (home, span) = (loops.home(graph, from)?, graph.span(step));
    let go = |graph: &mut Graph, from: Id, axis: Axis, test: NodeTest| graph.step(from, axis, test, &[], span);
    let up = |graph: &mut Graph, from: Id| go(graph, from, Axis::Parent, NodeTest::Node);
    let depth = paths::split(graph, path).1.len() - paths::split(graph, step).1.len();
    // The node that the step found on the way to the record.
    let found = (0..depth).fold(record, |node, _| up(graph, node));
    let kinds = graph.set(from).kinds;
    if is_sideways(axis) && (!graph.is_one(from) || graph.size(from) > 1 || kinds.meets(Kinds::ROOT)) {
        return None;
    }
    let is_before = matches!(axis, Axis::Preceding | Axis::PrecedingSibling);
    let mut conditions = Vec::new();
    if is_sideways(axis) {
        conditions.push(graph.compare(if is_before { Comparison::Before } else { Comparison::After }, found, from));
    }
    let mut same = Vec::new();
    match axis {
        Axis::Child => same.push((up(graph, found), from)),
        Axis::Descendant if kinds.meets(Kinds::ROOT) => {
            let line = go(graph, found, Axis::AncestorOrSelf, NodeTest::Any);
            same.push((up(graph, line), from));
        }
        Axis::Descendant => same.push((go(graph, found, Axis::Ancestor, name_of(graph, from)), from)),
        Axis::PrecedingSibling | Axis::FollowingSibling if !kinds.meets(Kinds::ATTRIBUTE) => {
            same.push((up(graph, found), up(graph, from)));
        }
        // Above a comment there may be no element.
        Axis::Preceding | Axis::Following
            if !graph.is_many(home) || !kinds.meets(Kinds::COMMENT | Kinds::PROCESSING_INSTRUCTION) =>
        {
            let (upper, lower, name) =
                if is_before { (found, from, test.clone()) } else { (from, found, NodeTest::Any) };
            let ancestors = go(graph, lower, Axis::Ancestor, name);
            let is_above = graph.compare(Comparison::Is, upper, ancestors);
            conditions.push(graph.not(is_above));
            if graph.is_many(home) {
                same.push((top_element(graph, found), top_element(graph, from)));
            }
        }
        _ => return None,
    }
    conditions.extend(same.into_iter().map(|(own, other)| graph.compare(Comparison::Is, own, other)));
    let everywhere = go(graph, home, Axis::Descendant, test);
    let set = paths::restart(graph, path, step, everywhere);
    Some(Filtered { set: graph.duplicate(set), variable: record, conditions })
}

/// A test that all elements of `set` pass.
fn name_of(graph: &Graph, set: Id) -> NodeTest {
    match graph.op(set) {
        Op::Step { test, .. } if test.is_name_test() => test.clone(),
        Op::Filter { set, .. } => name_of(graph, *set),
        _ => NodeTest::Any,
    }
}

fn top_element(graph: &mut Graph, node: Id) -> Id {
    let line = graph.step(node, Axis::AncestorOrSelf, NodeTest::Any, &[], graph.span(node));
    let variable = graph.node_of(line);
    let [position, last] = [Op::Position(variable), Op::Last(variable)].map(|op| graph.apply(op));
    let condition = graph.compare(Comparison::Equal, position, last);
    let predicate = graph.apply(Op::Predicate { variable, condition });
    graph.step(node, Axis::AncestorOrSelf, NodeTest::Any, &[predicate], graph.span(node))
}
