//! Fuses a chain of variables into one path, and writes once what paths have in common.
//!
//! ```text
//! before: match $f in /faculty, $c in $f/*[self::course], $n in $c/name | $c/phone return $n
//! after:  match $n in /faculty/course/*[self::name or self::phone] return $n
//! ```

use super::{hoist, paths};
use crate::graph::{Graph, Id, Op};
use crate::plan::{Aggregate, Axis, Function, NodeTest};

pub(super) fn run(graph: &mut Graph, root: Id) -> Id {
    graph.rewrite(root, &mut |graph, id| match graph.op(id) {
        Op::Filter => name_test(graph, id),
        Op::Union => common_prefix(graph, id),
        Op::For => nested_loop(graph, id).or_else(|| chain(graph, id)).or_else(|| from_top_element(graph, id)),
        op if op.has_scope() => chain(graph, id).or_else(|| from_top_element(graph, id)),
        _ => None,
    })
}

/// `*[self::name]` is `name`.
fn name_test(graph: &mut Graph, id: Id) -> Option<Id> {
    let (set, variable, mut conditions) = graph.as_filter(id)?;
    let Op::Step(axis, NodeTest::Any) = *graph.op(set) else { return None };
    let ([from], false) = (&graph.args(set)[..], axis == Axis::Attribute) else { return None };
    let from = *from;
    let (place, test) = conditions.iter().enumerate().find_map(|(place, &condition)| {
        let step = graph.as_non_empty(condition)?;
        match graph.op(step) {
            Op::Step(Axis::Itself, test) if *test != NodeTest::Text && graph.args(step) == [variable] => {
                Some((place, test.clone()))
            }
            _ => None,
        }
    })?;
    conditions.remove(place);
    let named = graph.step(from, axis, test, &[], graph.span(set));
    Some(graph.filter(named, variable, &conditions))
}

/// `x/a | x/b` is `x/*[self::a or self::b]`, which needs no merging. `x | x` is `x`.
fn common_prefix(graph: &mut Graph, id: Id) -> Option<Id> {
    let members = graph.args(id);
    let element_step = |graph: &Graph, member: Id| match (graph.op(member), &graph.args(member)[..]) {
        (Op::Step(_, NodeTest::Text | NodeTest::Node) | Op::Step(Axis::Attribute, _), _) => None,
        (Op::Step(axis, test), [from]) => Some((*from, *axis, test.clone())),
        _ => None,
    };
    if members.iter().all(|&member| graph.same(member, members[0])) {
        return Some(members[0]);
    }
    let steps: Vec<_> = members.iter().map(|&member| element_step(graph, member)).collect::<Option<_>>()?;
    let (from, axis, _) = steps[0];
    if !steps.iter().all(|step| step.1 == axis && graph.same(step.0, from)) {
        return None;
    }
    let span = graph.span(id);
    let all = graph.step(from, axis, NodeTest::Any, &[], span);
    let node = graph.node_of(all);
    let is_named = |(_, _, test)| {
        let itself = graph.step(node, Axis::Itself, test, &[], span);
        graph.non_empty(itself)
    };
    let tests: Vec<Id> = steps.into_iter().map(is_named).collect();
    let any = graph.or(&tests);
    Some(graph.filter(all, node, &[any]))
}

/// A loop whose body is only a loop is one loop.
fn nested_loop(graph: &mut Graph, id: Id) -> Option<Id> {
    let (outer, rest) = graph.scope(id);
    let [body] = rest[..] else { return None };
    let [inner] = graph.args(body)[..] else { return None };
    let unsorted = *graph.op(inner) == Op::For && (outer.is_empty() || graph.scope(inner).1.len() == 1);
    unsorted.then(|| graph.with_args(id, &[outer, graph.args(inner)].concat()))
}

/// `$a in X, $b in $a/y` is `$b in X/y` if nothing else needs `$a`.
fn chain(graph: &mut Graph, id: Id) -> Option<Id> {
    let args = graph.args(id);
    let any_order =
        matches!(graph.op(id), Op::Exists | Op::Forall | Op::Count | Op::Aggregate(Aggregate::Min | Aggregate::Max));
    let place = (1..args.len()).find(|&place| {
        if (graph.op(args[place - 1]), graph.op(args[place])) != (&Op::Scan, &Op::Scan) {
            return false;
        }
        let (variable, set) = graph.pair(args[place - 1]);
        let Some(axes) = paths::from(graph, graph.arg(args[place], 1), variable) else { return false };
        // The children of nested nodes come in another order when they are found all at once.
        let same_order = graph.set(set).flat || axes.iter().all(|&axis| axis != Axis::Child);
        !args[place + 1..].iter().any(|&later| graph.mentions(later, variable))
            && (!paths::is_many(graph, set) || paths::are_direct(&axes) && (any_order || same_order))
    })?;
    let ((variable, set), (next, path)) = (graph.pair(args[place - 1]), graph.pair(args[place]));
    let fused = paths::restart(graph, path, variable, set);
    let scan = graph.with_args(args[place], &[next, fused]);
    Some(graph.with_args(id, &[&args[..place - 1], &[scan], &args[place + 1..]].concat()))
}

/// After `$c in /catalog`, `$c/x` is `/catalog/x`, which no longer depends on any loop.
fn from_top_element(graph: &mut Graph, id: Id) -> Option<Id> {
    let mut args = graph.args(id);
    for place in 0..args.len() {
        if *graph.op(args[place]) != Op::Scan {
            continue;
        }
        let (variable, top) = graph.pair(args[place]);
        let is_top = matches!(graph.op(top), Op::Step(Axis::Child, _)) && graph.size(top) == 2;
        if !is_top || paths::is_many(graph, top) || !graph.free(top).is_empty() {
            continue;
        }
        for later in &mut args[place + 1..] {
            *later = graph.rewrite(*later, &mut |graph, step| {
                let downward = matches!(graph.op(step), Op::Step(Axis::Child | Axis::Descendant, _));
                (downward && graph.arg(step, 0) == variable).then(|| paths::restart(graph, step, variable, top))
            });
        }
    }
    (args != graph.args(id)).then(|| graph.with_args(id, &args))
}

/// Gives a name to each search of a whole document that a query makes more than once.
///
/// This comes after the joins are found, because a name would hide them.
pub(super) fn share(graph: &mut Graph, root: Id) -> Id {
    let mut searches: Vec<(Id, usize)> = Vec::new();
    count_searches(graph, root, &mut searches);
    let mut args = graph.args(root);
    let mut lets = Vec::new();
    for (search, _) in searches.into_iter().filter(|&(_, times)| times > 1) {
        let variable = hoist::variable_for(graph, search);
        lets.push(graph.apply(Op::Let, &[variable, search]));
        for arg in &mut args {
            *arg = hoist::replace(graph, *arg, search, variable);
        }
    }
    graph.with_args(root, &[lets, args].concat())
}

fn count_searches(graph: &Graph, id: Id, searches: &mut Vec<(Id, usize)>) {
    match graph.op(id) {
        Op::Step(Axis::Descendant, _) if graph.size(id) == 2 && graph.free(id).is_empty() => {
            match searches.iter_mut().find(|(known, _)| graph.same(*known, id)) {
                Some((_, times)) => *times += 1,
                None => searches.push((id, 1)),
            }
        }
        // An index wants to see its path, and a test for one node can stop early.
        Op::Index(_) | Op::Call(Function::NonEmpty) => {}
        _ => graph.args(id).into_iter().for_each(|arg| count_searches(graph, arg, searches)),
    }
}
