//! How many nodes a rule looks at, and how many it needs to check anything.

use super::{Graph, Id, Op, QueryGraph, paths};
use crate::Span;
use crate::plan::Axis;

/// The nodes that a rule could report, whatever its `where`.
#[derive(Clone, Debug)]
pub struct Population {
    /// Gives their number. It has the rule's name.
    pub query: QueryGraph,
    /// How many of them a document must have for the rule to check anything. That is none for a rule to which each is a
    /// fault, and two for a rule that compares them with each other.
    pub needed: usize,
    /// The steps that lead to them, the last first.
    pub steps: Vec<Span>,
}

impl QueryGraph {
    /// The population of a lowered pattern that reports.
    pub fn population(&self) -> Option<Population> {
        let mut graph = self.graph.clone();
        let Op::Query { items, .. } = *graph.op(self.root) else { return None };
        let [matches] = *graph.members(items) else { return None };
        let (scope, node) = reported(&graph, matches)?;

        let (mut bindings, _) = graph.bindings_for(&scope, node);
        let mut needed =
            if is_tested(&graph, &scope, node) { 1 + usize::from(compares(&graph, &scope, node)) } else { 0 };
        if needed == 0
            && let Some(last) = bindings.last_mut()
            && let Op::Scan { variable, mut set } = *graph.op(*last)
        {
            // Such a rule has its test in the last predicates, if it has one.
            while let Some(filtered) = graph.as_filtered(set) {
                set = filtered.set;
                // `/Invoice[not ID]` is a test of each invoice, and no hunt for one.
                needed = usize::from(is_root_element(&graph, set));
            }
            *last = graph.replace(*last, Op::Scan { variable, set });
        }
        merge_scans(&mut graph, &mut bindings);
        let below = bindings.iter().rev().flat_map(|&clause| graph.below(clause));
        let steps = below.filter(|&id| matches!(graph.op(id), Op::Step { .. })).map(|id| graph.span(id)).collect();

        let count = graph.apply(Op::Count { scope: bindings });
        let text = graph.string(count);
        let value = graph.apply(Op::Value(text));
        let items = graph.sequence(&[value]);
        let root = graph.replace(self.root, Op::Query { shared: Vec::new(), items });
        Some(Population { query: Self { name: self.name.clone(), wrapped: true, graph, root }, needed, steps })
    }
}

impl Graph {
    /// The bindings among some clauses on which an expression depends, and the other clauses.
    pub(super) fn bindings_for(&self, clauses: &[Id], expr: Id) -> (Vec<Id>, Vec<Id>) {
        let mut needed = vec![expr];
        for &clause in clauses.iter().rev() {
            let is_used = |variable| needed.iter().any(|&later| self.mentions(later, variable));
            if self.op(clause).bound_onward().is_some_and(is_used) {
                needed.push(clause);
            }
        }
        clauses.iter().partition(|clause| needed.contains(clause))
    }
}

/// The scope of a loop that reports, and the variable from which the reported node is reached.
fn reported(graph: &Graph, matches: Id) -> Option<(Vec<Id>, Id)> {
    let Op::For { scope, body, .. } = graph.op(matches) else { return None };
    let node_of = |id: Id| if let Op::Finding { node, .. } = *graph.op(id) { Some(node) } else { None };
    let mut node = graph.below(*body).find_map(node_of)?;
    // A reported path is the union of itself and of its variable where it finds nothing.
    if let Op::Union(choices) = graph.op(node) {
        node = graph.unfiltered(*choices.last()?)?;
    }
    match (graph.op(node), scope.iter().find(|&&clause| graph.scans_groups(clause))) {
        (&Op::Field { place, .. }, Some(&scan)) => {
            let groups = graph.op(scan).as_binding()?.1;
            Some((graph.as_scope(groups)?.clauses, graph.grouped(groups, place)))
        }
        (_, Some(_)) => None,
        (_, None) => Some((scope.clone(), paths::split(graph, node).0)),
    }
}

fn is_root_element(graph: &Graph, set: Id) -> bool {
    matches!(*graph.op(set), Op::Step { from, axis: Axis::Child, .. } if graph.op(from).is_main_root())
}

/// Whether a condition or a further scan depends on a variable. If not, the rule reports whatever the variable finds.
fn is_tested(graph: &Graph, scope: &[Id], variable: Id) -> bool {
    let mut dependent = vec![variable];
    for &clause in scope {
        if dependent.iter().any(|&it| graph.mentions(clause, it)) {
            let Op::Let { variable, .. } = *graph.op(clause) else { return true };
            dependent.push(variable);
        }
    }
    false
}

/// Whether a variable ranges over records of the main document, through which the scope searches a second time.
fn compares(graph: &Graph, scope: &[Id], variable: Id) -> bool {
    let binding = |clause: &Id| graph.op(*clause).as_binding();
    let Some((_, records)) = scope.iter().filter_map(binding).find(|(bound, _)| *bound == variable) else {
        return false;
    };
    let named = |set: Id| scope.iter().filter_map(binding).find(|(bound, _)| *bound == set).map_or(set, |it| it.1);
    let searches = |id: Id| match *graph.op(id) {
        Op::Scan { variable: other, set } => other != variable && graph.same(set, records),
        Op::Filter { set, predicate } => graph.mentions(predicate, variable) && graph.same(set, records),
        _ => false,
    };
    let is_whole = graph.reads_main(named(records)) && graph.free(named(records)).is_empty();
    is_whole && scope.iter().flat_map(|&clause| graph.below(clause)).any(searches)
}

/// Makes one path of `$a in //a, $b in $a//b`, so that a node counts once however many matches lead to it.
fn merge_scans(graph: &mut Graph, bindings: &mut Vec<Id>) {
    while let [.., outer, inner] = bindings[..]
        && let Op::Scan { variable: start, set: starts } = *graph.op(outer)
        && let Op::Scan { variable, set } = *graph.op(inner)
        && paths::from(graph, set, start).is_some()
    {
        let set = paths::restart(graph, set, start, starts);
        bindings.truncate(bindings.len() - 2);
        bindings.push(graph.replace(inner, Op::Scan { variable, set }));
    }
}
