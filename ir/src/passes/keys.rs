//! Finds the comparison that a condition comes down to, however it was written.

use super::loops::{Level, Loops};
use super::paths;
use crate::graph::{Graph, Id, Op};
use crate::plan::{Comparison, Scalar};

/// An equality between something of a record and something from outside.
#[derive(Clone, Copy)]
pub(super) struct Key {
    pub of_record: Id,
    pub probe: Id,
}

/// The key that `test` is, if an index at `level` can hold its one side and its other changes more often.
pub(super) fn as_key(graph: &Graph, loops: &Loops, level: Level, record: Id, test: Id) -> Option<Key> {
    let (comparison, of_record, probe) = paths::oriented(graph, test, record)?;
    let is_key = matches!(comparison, Comparison::Equal | Comparison::Is)
        && graph.ty(probe).scalar() != Some(Scalar::Boolean)
        && loops.level_without(graph, of_record, record) <= level
        && loops.level(graph, probe) > level;
    is_key.then_some(Key { of_record, probe })
}

/// A test for a node as a set, a variable, and conditions that mention more than the set does.
///
/// Steps after the filter become one more condition: `X[c]/y` has a node if `X[c and y]` has one.
pub(super) fn as_quantifier(graph: &mut Graph, condition: Id) -> Option<(Id, Id, Vec<Id>)> {
    let path = graph.as_non_empty(condition)?;
    let mut filter = path;
    loop {
        match graph.as_filter(filter) {
            Some((set, variable, mut conditions)) if !is_within(graph, graph.arg(filter, 1), set) => {
                if filter != path {
                    let rest = paths::restart(graph, path, filter, variable);
                    conditions.push(graph.non_empty(rest));
                }
                return Some((set, variable, conditions));
            }
            None if !matches!(graph.op(filter), Op::Step(..)) => return None,
            _ => filter = graph.arg(filter, 0),
        }
    }
}

/// Whether `id` mentions no variable that `set` does not.
fn is_within(graph: &Graph, id: Id, set: Id) -> bool {
    graph.free(id).iter().all(|&variable| graph.mentions(set, variable))
}

/// A comparison that means the same as `condition`, or else the condition itself.
///
/// `exists { $k in $b/key where $k = $a/key }` is `$b/key = $a/key`, to any depth.
pub(super) fn flatten(graph: &mut Graph, record: Id, condition: Id) -> Id {
    let Some((set, variable, conditions)) = as_quantifier(graph, condition) else { return condition };
    let (linking, own) = sort_conditions(graph, record, set, variable, &conditions);
    let [link] = linking[..] else { return condition };
    let (link, set) = (flatten(graph, record, link), graph.filter(set, variable, &own));
    let set = graph.duplicate(set);
    paths::collapse(graph, set, variable, link).unwrap_or(condition)
}

/// Comparisons that hold whenever `condition` does.
pub(super) fn implied(graph: &mut Graph, record: Id, condition: Id) -> Vec<Id> {
    let Some((set, variable, conditions)) = as_quantifier(graph, condition) else { return vec![condition] };
    let (linking, own) = sort_conditions(graph, record, set, variable, &conditions);
    let narrowed = graph.filter(set, variable, &own);
    let mut tests = Vec::new();
    for link in linking {
        for test in implied(graph, record, link) {
            let set = graph.duplicate(narrowed);
            let test =
                if graph.mentions(test, variable) { paths::collapse(graph, set, variable, test) } else { Some(test) };
            tests.extend(test.map(|test| graph.duplicate(test)));
        }
    }
    tests
}

/// The conditions of a quantifier that link the record's side to the other, and those that stay on one side.
fn sort_conditions(graph: &Graph, record: Id, set: Id, variable: Id, conditions: &[Id]) -> (Vec<Id>, Vec<Id>) {
    conditions.iter().partition(|&&condition| match graph.mentions(set, record) {
        true => graph.free(condition).iter().any(|&other| other != variable && !graph.mentions(set, other)),
        false => graph.mentions(condition, record),
    })
}
