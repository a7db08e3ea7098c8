//! Fuses a chain of variables into one path, and writes once what paths have in common.
//!
//! ```text
//! before: match $f in /faculty, $c in $f/*[self::course], $n in $c/name | $c/phone return $n
//! after:  match $n in /faculty/course/*[self::name or self::phone] return $n
//! ```

use super::hoist;
use crate::graph::{Filtered, Graph, Id, Op, RuleId, paths};
use crate::pattern::Pattern;
use crate::plan::{Aggregate, Axis, Function, NodeTest};

pub(super) fn run(graph: &mut Graph, root: Id) -> Id {
    graph.settle(root, RuleId::MergePaths, |graph, id| match graph.op(id) {
        Op::Filter { .. } => name_test(graph, id),
        Op::Union(sets) => common_prefix(graph, id, &sets.clone()),
        op if op.has_pattern() => {
            nested_loop(graph, id).or_else(|| chain(graph, id)).or_else(|| from_top_element(graph, id))
        }
        _ => None,
    })
}

/// `*[self::name]` is `name`.
fn name_test(graph: &mut Graph, id: Id) -> Option<Id> {
    let Filtered { set, variable, mut conditions } = graph.as_filtered(id)?;
    let (from, axis, test) = paths::as_bare_step(graph, set)?;
    if test != NodeTest::Any || axis == Axis::Attribute {
        return None;
    }
    let (place, test) = conditions.iter().enumerate().find_map(|(place, &condition)| {
        let (node, axis, test) = paths::as_bare_step(graph, graph.as_non_empty(condition)?)?;
        (node == variable && axis == Axis::Itself && test.is_name_test()).then_some((place, test))
    })?;
    conditions.remove(place);
    let named = graph.step(from, axis, test, &[], graph.span(set));
    Some(graph.filter(named, variable, &conditions))
}

/// `x/a | x/b` is `x/*[self::a or self::b]`, which needs no merging. `x | x` is `x`.
fn common_prefix(graph: &mut Graph, union: Id, sets: &[Id]) -> Option<Id> {
    let first = *sets.first()?;
    if sets.iter().all(|&set| graph.same(set, first)) {
        return Some(first);
    }
    let (from, axis, _) = paths::as_bare_step(graph, first).filter(|(_, axis, _)| *axis != Axis::Attribute)?;
    let test_of = |&set: &Id| {
        let (own_from, own_axis, test) = paths::as_bare_step(graph, set)?;
        let finds_elements = test.is_name_test();
        (finds_elements && own_axis == axis && graph.same(own_from, from)).then_some(test)
    };
    let tests: Vec<NodeTest> = sets.iter().map(test_of).collect::<Option<_>>()?;
    let span = graph.span(union);
    let all = graph.step(from, axis, NodeTest::Any, &[], span);
    let node = graph.node_of(all);
    let is_named = |test| {
        let itself = graph.step(node, Axis::Itself, test, &[], span);
        graph.non_empty(itself)
    };
    let tests: Vec<Id> = tests.into_iter().map(is_named).collect();
    let any = graph.or(&tests);
    Some(graph.filter(all, node, &[any]))
}

/// A loop whose body is only a loop is one loop.
fn nested_loop(graph: &mut Graph, id: Id) -> Option<Id> {
    let Op::For { scope: outer, order: outer_order, body } = graph.op(id) else { return None };
    let [only] = *graph.members(*body) else { return None };
    let Op::For { scope: inner, order, body } = graph.op(only) else { return None };
    if graph.has_rows(id) || graph.has_rows(only) || !outer_order.is_empty() || !outer.is_empty() && !order.is_empty() {
        return None;
    }
    Some(graph.replace(id, Op::For { scope: [&outer[..], inner].concat(), order: order.clone(), body: *body }))
}

/// `$a in X, $b in $a/y` is `$b in X/y` if nothing else needs `$a`.
fn chain(graph: &mut Graph, id: Id) -> Option<Id> {
    let is_scan = |&clause: &Id| matches!(graph.op(clause), Op::Scan { .. });
    graph.op(id).clauses()?.windows(2).find(|pair| pair.iter().all(is_scan))?;
    let mut scope = graph.as_scope(id)?;
    let pattern = Pattern::of(graph, &scope.clauses);
    let any_order = match graph.op(id) {
        Op::Aggregate { aggregate, .. } => matches!(aggregate, Aggregate::Min | Aggregate::Max),
        op => !matches!(op, Op::For { .. } | Op::Collect { .. } | Op::Groups { .. }),
    };
    let (place, [(variable, set), (next, path)]) = scope.clauses.windows(2).enumerate().find_map(|(place, pair)| {
        let (&Op::Scan { variable, set }, &Op::Scan { variable: next, set: path }) =
            (graph.op(pair[0]), graph.op(pair[1]))
        else {
            return None;
        };
        let (_, axes) = pattern.sole_relation(variable).filter(|(target, _)| *target == next && graph.is_set(path))?;
        // The children of nested nodes come in another order when they are found all at once.
        let same_order = graph.set(set).flat || !axes.contains(&Axis::Child);
        let is_safe = !graph.is_many(set) || paths::are_direct(axes) && (any_order || same_order);
        let is_needed = scope.result.iter().any(|&result| graph.mentions(result, variable));
        (is_safe && !is_needed).then_some((place, [(variable, set), (next, path)]))
    })?;
    let fused = paths::restart(graph, path, variable, set);
    scope.clauses.remove(place);
    scope.clauses[place] = graph.replace(scope.clauses[place], Op::Scan { variable: next, set: fused });
    Some(graph.with_scope(id, &scope))
}

/// After `$c in /catalog`, `$c/x` is `/catalog/x`, which no longer depends on any loop.
fn from_top_element(graph: &mut Graph, id: Id) -> Option<Id> {
    let mut scope = graph.as_scope(id)?;
    for place in 0..scope.clauses.len() {
        let Op::Scan { variable, set: top } = *graph.op(scope.clauses[place]) else { continue };
        let is_top = matches!(graph.op(top), Op::Step { axis: Axis::Child, .. }) && graph.size(top) == 2;
        if !is_top || graph.is_many(top) || !graph.free(top).is_empty() {
            continue;
        }
        for later in scope.after_mut(place) {
            *later = graph.rewrite(*later, &mut |graph, step| match *graph.op(step) {
                Op::Step { from, axis: Axis::Child | Axis::Descendant, .. } if from == variable => {
                    Some(paths::restart(graph, step, variable, top))
                }
                _ => None,
            });
        }
    }
    Some(graph.with_scope(id, &scope)).filter(|&changed| changed != id)
}

/// Gives a name to each search of a whole document that a query makes more than once.
///
/// This comes after the joins are found, because a name would hide them.
pub(super) fn share(graph: &mut Graph, root: Id) -> Id {
    let mut searches: Vec<(Id, usize)> = Vec::new();
    count_searches(graph, root, &mut searches);
    let name = |(value, _)| {
        let variable = hoist::variable_for(graph, value);
        graph.apply(Op::Let { variable, value })
    };
    let lets: Vec<Id> = searches.into_iter().filter(|&(_, times)| times > 1).map(name).collect();
    let operands = hoist::reuse(graph, &graph.operands(root), &lets);
    graph.with_operands(root, &[lets, operands].concat())
}

fn count_searches(graph: &Graph, id: Id, searches: &mut Vec<(Id, usize)>) {
    match graph.op(id) {
        Op::Step { axis: Axis::Descendant, .. } if graph.size(id) == 2 && graph.free(id).is_empty() => {
            match searches.iter_mut().find(|(known, _)| graph.same(*known, id)) {
                Some((_, times)) => *times += 1,
                None => searches.push((id, 1)),
            }
        }
        // An index wants to see its path, and a test for one node can stop early.
        Op::Index { .. } | Op::Call(Function::NonEmpty, _) => {}
        op => op.for_each_operand(|_, operand| count_searches(graph, operand, searches)),
    }
}
