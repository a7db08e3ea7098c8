//! Moves each condition to the earliest element at which it is ready, also out of nested scopes.
//!
//! ```text
//! before: match $a in //a, $b in $a/b where $b/@x = 1 and exists { $c in //c where $a/@y = 2 }
//! after:  match $a in //a[@y = 2], $b in $a/b[@x = 1] where //c
//! ```

use crate::graph::{Graph, Id, Op};
use crate::plan::Function;

/// The largest value that is written out again so that a join can be seen through its name.
const INLINE_AT_MOST: usize = 60;

pub(super) fn run(graph: &mut Graph, root: Id) -> Id {
    graph.rewrite(root, &mut |graph, id| match graph.op(id) {
        Op::Call(Function::NonEmpty) => out_of_filter(graph, id),
        op if op.has_scope() => out_of_body(graph, id)
            .or_else(|| through_names(graph, id))
            .or_else(|| to_earliest(graph, id))
            .or_else(|| out_of_exists(graph, id))
            .or_else(|| onto_scan(graph, id)),
        _ => None,
    })
}

/// Only [`out_of_filter`], for the filters that the join passes make.
pub(super) fn out_of_filters(graph: &mut Graph, root: Id) -> Id {
    graph.rewrite(root, &mut |graph, id| graph.as_non_empty(id).and_then(|_| out_of_filter(graph, id)))
}

/// `X[a and b]` has a node if `a` holds and `X[b]` has one, where `a` is not about the node.
fn out_of_filter(graph: &mut Graph, id: Id) -> Option<Id> {
    let (set, variable, conditions) = graph.as_filter(graph.arg(id, 0))?;
    let (inside, mut outside): (Vec<Id>, Vec<Id>) =
        conditions.into_iter().partition(|&it| graph.mentions(it, variable));
    if outside.is_empty() {
        return None;
    }
    let rest = graph.filter(set, variable, &inside);
    outside.push(graph.non_empty(rest));
    Some(graph.and(&outside))
}

/// The conditions with which an `exists` starts belong to the scope around it.
fn out_of_exists(graph: &mut Graph, id: Id) -> Option<Id> {
    let clauses = (*graph.op(id) == Op::Exists).then(|| graph.args(id))?;
    let mut conditions: Vec<Id> = clauses.iter().map_while(|&clause| graph.operand(clause, &Op::Where)).collect();
    if conditions.is_empty() {
        return None;
    }
    if conditions.len() < clauses.len() {
        conditions.push(graph.with_args(id, &clauses[conditions.len()..]));
    }
    Some(graph.and(&conditions))
}

/// A loop whose body is only `if c then x else ()` has the condition `c`.
fn out_of_body(graph: &mut Graph, id: Id) -> Option<Id> {
    let (mut clauses, mut rest) = (*graph.op(id) == Op::For).then(|| graph.scope(id))?;
    let [choice] = graph.args(rest.pop()?)[..] else { return None };
    let (Op::Choose, &[condition, yes, no]) = (graph.op(choice), &graph.args(choice)[..]) else { return None };
    if !graph.args(no).is_empty() {
        return None;
    }
    clauses.push(graph.apply(Op::Where, &[condition]));
    Some(graph.with_args(id, &[clauses, rest, vec![yes]].concat()))
}

/// Writes out a named value in the conditions that relate its element to another, so that they can move onto it.
fn through_names(graph: &mut Graph, id: Id) -> Option<Id> {
    let mut args = graph.args(id);
    let (clauses, _) = graph.scope(id);
    let ranges_in_loop = |place: usize| {
        !graph.free(id).is_empty() || clauses[..place].iter().filter(|&&it| *graph.op(it) == Op::Scan).count() > 1
    };
    let (name, place) =
        (0..clauses.len()).rev().filter(|&name| *graph.op(clauses[name]) == Op::Let).find_map(|name| {
            let (variable, value) = graph.pair(clauses[name]);
            let is_of_element =
                clauses[..name].iter().any(|&it| *graph.op(it) == Op::Scan && graph.mentions(value, graph.arg(it, 0)));
            let fits = |&place: &usize| {
                *graph.op(clauses[place]) == Op::Where
                    && graph.mentions(clauses[place], variable)
                    && graph.size(value) * graph.uses(clauses[place], variable) <= INLINE_AT_MOST
            };
            (is_of_element && ranges_in_loop(name))
                .then(|| (name + 1..clauses.len()).find(fits).map(|place| (name, place)))?
        })?;
    let (variable, value) = graph.pair(clauses[name]);
    args[place] = graph.substitute(args[place], variable, value);
    Some(graph.with_args(id, &args))
}

/// Puts each condition right after the last binding that it mentions.
fn to_earliest(graph: &mut Graph, id: Id) -> Option<Id> {
    let (clauses, rest) = graph.scope(id);
    let bindings: Vec<Id> = clauses.iter().copied().filter(|&clause| *graph.op(clause) != Op::Where).collect();
    let mut ready = vec![Vec::new(); bindings.len() + 1];
    for condition in clauses.iter().filter_map(|&clause| graph.operand(clause, &Op::Where)) {
        for part in graph.conjuncts(condition) {
            let last = bindings.iter().rposition(|&binding| graph.mentions(part, graph.arg(binding, 0)));
            ready[last.map_or(0, |last| last + 1)].push(part);
        }
    }
    let mut wanted: Vec<Result<Id, Id>> = Vec::new();
    for (place, conditions) in ready.into_iter().enumerate() {
        wanted.extend(conditions.into_iter().map(Err).chain(bindings.get(place).copied().map(Ok)));
    }
    if clauses
        .iter()
        .map(|&clause| graph.operand(clause, &Op::Where).map_or(Ok(clause), Err))
        .eq(wanted.iter().copied())
    {
        return None;
    }
    let moved =
        wanted.into_iter().map(|clause| clause.unwrap_or_else(|condition| graph.apply(Op::Where, &[condition])));
    let moved: Vec<Id> = moved.collect();
    Some(graph.with_args(id, &[moved, rest].concat()))
}

/// Makes the conditions after a scan a predicate of its set.
///
/// A condition with loops of its own stays a clause of the outermost loop, where it reads better and gains nothing.
fn onto_scan(graph: &mut Graph, id: Id) -> Option<Id> {
    let args = graph.args(id);
    let mut outermost = *graph.op(id) == Op::For && graph.free(id).is_empty();
    for (place, &scan) in args.iter().enumerate() {
        if *graph.op(scan) != Op::Scan {
            continue;
        }
        let (variable, set) = graph.pair(scan);
        let following: Vec<Id> = args[place + 1..].iter().map_while(|&it| graph.operand(it, &Op::Where)).collect();
        let later = &args[place + 1 + following.len()..];
        let has_loop =
            |condition: Id| graph.below(condition).any(|it| *graph.op(it) == Op::Root || graph.op(it).binds());
        let (moving, staying): (Vec<Id>, Vec<Id>) = following.iter().partition(|&&it| !(outermost && has_loop(it)));
        if moving.is_empty() {
            outermost = false;
            continue;
        }
        let node = graph.twin(variable);
        let conditions = graph.substitute_all(&moving, variable, node);
        let filtered = graph.filter(set, node, &conditions);
        let scan = graph.with_args(scan, &[variable, filtered]);
        let staying: Vec<Id> = staying.into_iter().map(|condition| graph.apply(Op::Where, &[condition])).collect();
        return Some(graph.with_args(id, &[&args[..place], &[scan], &staying, later].concat()));
    }
    None
}
