//! The search for join keys: which conditions on a record a hash index can answer, however they were written.

use super::loops::{Level, Loops};
use crate::graph::{Filtered, Graph, Id, Op, paths};
use crate::pattern::{Link, Pattern};
use crate::plan::{Comparison, Scalar};

/// The conditions on a record, by what an index can do with them.
#[derive(Clone, Default)]
pub(super) struct JoinConditions {
    /// They are the same for every probe, so the index leaves out the records that fail them.
    pub invariant: Vec<Id>,
    pub keys: Vec<Key>,
    /// They are tested on the records that a lookup finds.
    pub residual: Vec<Id>,
}

/// An equality between something of a record and something from outside.
#[derive(Clone, Copy)]
pub(super) struct Key {
    pub of_record: Id,
    pub probe: Id,
}

impl JoinConditions {
    /// For an index that is built once for each pass through the loop at `level`.
    pub fn of(graph: &mut Graph, loops: &Loops, level: Level, record: Id, conditions: &[Id]) -> Self {
        let mut classified = Self::default();
        classified.extend(graph, loops, level, record, conditions);
        classified
    }

    pub fn extend(&mut self, graph: &mut Graph, loops: &Loops, level: Level, record: Id, conditions: &[Id]) {
        let (invariant, varying): (Vec<Id>, Vec<Id>) =
            conditions.iter().partition(|&&condition| loops.level_without(graph, condition, record) <= level);
        let varying: Vec<Id> = varying.into_iter().map(|condition| flatten(graph, record, condition)).collect();
        let links = equijoins(graph, loops, level, record, &varying);
        self.invariant.extend(invariant);
        self.residual.extend(varying.into_iter().filter(|&it| links.iter().all(|link| link.condition != it)));
        self.keys.extend(links.into_iter().map(Key::from));
    }

    /// The keys of a record, and those of a probe.
    pub fn sides(&self) -> (Vec<Id>, Vec<Id>) {
        self.keys.iter().map(|key| (key.of_record, key.probe)).unzip()
    }
}

impl From<Link> for Key {
    fn from(link: Link) -> Self {
        Self { of_record: link.own, probe: link.other }
    }
}

/// The edges of the record's pattern graph that are keys: equalities of which an index at `level` can hold the record's
/// side, while the other side changes more often.
pub(super) fn equijoins(graph: &Graph, loops: &Loops, level: Level, record: Id, conditions: &[Id]) -> Vec<Link> {
    let is_key = |link: &Link| {
        matches!(link.comparison, Comparison::Equal | Comparison::Is)
            && graph.ty(link.other).scalar() != Some(Scalar::Boolean)
            && loops.level_without(graph, link.own, record) <= level
            && loops.level(graph, link.other) > level
    };
    Pattern::of_element(graph, record, conditions).comparisons(record).map(|(_, link)| link).filter(is_key).collect()
}

/// A test for a node as a filter whose conditions mention more than its set does.
///
/// Steps after the filter become one more condition: `X[c]/y` has a node if `X[c and y]` has one.
pub(super) fn as_quantifier(graph: &mut Graph, condition: Id) -> Option<Filtered> {
    let path = graph.as_non_empty(condition)?;
    let is_correlated = |&prefix: &Id| match *graph.op(prefix) {
        Op::Filter { set, predicate } => graph.free(predicate).iter().any(|&variable| !graph.mentions(set, variable)),
        _ => false,
    };
    let filter = std::iter::successors(Some(path), |&it| paths::prefix(graph, it)).find(is_correlated)?;
    let mut filtered = graph.as_filtered(filter)?;
    if filter != path {
        let rest = paths::restart(graph, path, filter, filtered.variable);
        filtered.conditions.push(graph.non_empty(rest));
    }
    Some(filtered)
}

/// A comparison that means the same as `condition`, or else the condition itself.
///
/// `exists { $k in $b/key where $k = $a/key }` is `$b/key = $a/key`, to any depth.
pub(super) fn flatten(graph: &mut Graph, record: Id, condition: Id) -> Id {
    let Some(quantifier) = as_quantifier(graph, condition) else { return condition };
    let (linking, own) = linking_and_own(graph, record, &quantifier);
    let [link] = linking[..] else { return condition };
    let (link, set) = (flatten(graph, record, link), graph.filter(quantifier.set, quantifier.variable, &own));
    let set = graph.duplicate(set);
    collapse(graph, set, quantifier.variable, link).unwrap_or(condition)
}

/// Comparisons that hold whenever `condition` does.
pub(super) fn implied(graph: &mut Graph, record: Id, condition: Id) -> Vec<Id> {
    let Some(quantifier) = as_quantifier(graph, condition) else { return vec![condition] };
    let (linking, own) = linking_and_own(graph, record, &quantifier);
    let variable = quantifier.variable;
    let narrowed = graph.filter(quantifier.set, variable, &own);
    let mut tests = Vec::new();
    for link in linking {
        for test in implied(graph, record, link) {
            let set = graph.duplicate(narrowed);
            let test = if graph.mentions(test, variable) { collapse(graph, set, variable, test) } else { Some(test) };
            tests.extend(test.map(|test| graph.duplicate(test)));
        }
    }
    tests
}

/// The conditions of a quantifier that link the record's side to the other, and those that stay on one side.
fn linking_and_own(graph: &Graph, record: Id, quantifier: &Filtered) -> (Vec<Id>, Vec<Id>) {
    let Filtered { set, variable, ref conditions } = *quantifier;
    conditions.iter().partition(|&&condition| match graph.mentions(set, record) {
        true => graph.free(condition).iter().any(|&other| other != variable && !graph.mentions(set, other)),
        false => graph.mentions(condition, record),
    })
}

/// Turns "some node of `set`, as `variable`, meets `test`" into one test on many values, if the variable only
/// starts a path on one side of it: `some $k in $b/key: $k/@id = X` is `$b/key/@id = X`.
pub(super) fn collapse(graph: &mut Graph, set: Id, variable: Id, test: Id) -> Option<Id> {
    let of_nodes = match graph.op(test) {
        Op::Compare { comparison, .. } => comparison.of_nodes(),
        Op::Matches { .. } => false,
        Op::Call(function, _) if function.tests_members() => false,
        _ => return None,
    };
    if graph.uses(test, variable) != 1 || of_nodes && graph.is_list(set) {
        return None;
    }
    let side = graph.operands(test).into_iter().find(|&side| graph.mentions(side, variable))?;
    if graph.is_list(set) {
        let all = graph.map(set, variable, side);
        return Some(graph.with_operand(test, side, all));
    }
    let (scalar, path) = match *graph.op(side) {
        _ if of_nodes => (None, side),
        Op::Each(scalar, path) => (Some(scalar), path),
        Op::Convert(scalar, path) if graph.ty(path).nodes().is_some() => {
            // A conversion looks at the first node only, and makes `""` of none.
            let all = graph.each(scalar, path);
            (graph.op(all) == graph.op(side)).then_some((Some(scalar), path))?
        }
        _ => return None,
    };
    paths::from(graph, path, variable)?;
    let nodes = paths::restart(graph, path, variable, set);
    let all = scalar.map_or(nodes, |scalar| graph.each(scalar, nodes));
    Some(graph.with_operand(test, side, all))
}
