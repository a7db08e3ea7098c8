//! Every transform ends: an `apply` that can lead back to its own rule must lead downward.
//!
//! On a cycle, an `apply` may also stay at its node, as `apply . mode m` does, if another on that cycle goes down.

use std::collections::HashMap;

use patc_ir::graph::{Graph, Id, Op};
use patc_ir::plan::{Axis, Kinds, NodeTest};
use patc_ir::{Diagnostic, Span};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::apply::{as_apply, parts};
use super::{Lowered, known_test};

/// Where the nodes of a set lie, seen from the rule's node. The union of two sets has the greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Way {
    Down,
    DownOrSame,
    Anywhere,
}

/// An edge leads from a rule to each that one of its `apply`s can choose.
type Calls = DiGraph<(), (Way, Span)>;

pub fn check(graph: &Graph, rules: &[Lowered]) -> Option<Diagnostic> {
    let mut calls = Calls::new();
    rules.iter().for_each(|_| _ = calls.add_node(()));
    for (from, rule) in rules.iter().enumerate() {
        let below = || rule.body.iter().flat_map(|&piece| graph.below(piece));
        let ways = Ways { graph, rule, sources: below().filter_map(|it| graph.op(it).as_binding()).collect() };
        for (id, applied) in below().filter_map(|id| Some((id, as_apply(graph, id)?))) {
            for set in parts(graph, applied.set) {
                let edge = (ways.of(set), graph.span(id));
                for to in ways.targets(set, rules.iter().enumerate().filter(|(_, it)| it.mode == applied.mode)) {
                    calls.add_edge(NodeIndex::new(from), NodeIndex::new(to), edge);
                }
            }
        }
    }
    let staying = calls.filter_map(|_, ()| Some(()), |_, edge| (edge.0 != Way::Down).then_some(*edge));
    let (to, span) = on_a_cycle(&calls, Way::Anywhere).or_else(|| on_a_cycle(&staying, Way::DownOrSame))?;
    let next = graph.span(rules[to.index()].pattern.variable);
    let error = Diagnostic::error("this transform might never end")
        .at(span, "this does not lead downward, and the rules can come back to it");
    let is_written = rules[to.index()].pattern.specificity != (0, 0);
    Some(if is_written { error.at(next, "by way of this rule") } else { error }.hint(
        "apply in a mode whose rules do not come back, as in `apply … mode inline`, or take the text with `string(…)`",
    ))
}

/// The end and the place of the first edge that goes a certain way and lies on a cycle.
fn on_a_cycle(calls: &Calls, way: Way) -> Option<(NodeIndex, Span)> {
    let components = kosaraju_scc(calls).into_iter().enumerate();
    let component: HashMap<NodeIndex, usize> =
        components.flat_map(|(number, rules)| rules.into_iter().map(move |rule| (rule, number))).collect();
    let mut edges = calls.edge_references().filter(|edge| component[&edge.source()] == component[&edge.target()]);
    edges.find(|edge| edge.weight().0 == way).map(|edge| (edge.target(), edge.weight().1))
}

struct Ways<'a> {
    graph: &'a Graph,
    rule: &'a Lowered,
    /// The set of each variable in the rule.
    sources: HashMap<Id, Id>,
}

impl Ways<'_> {
    fn is_for_root(&self) -> bool {
        self.graph.set(self.rule.pattern.variable).kinds == Kinds::ROOT
    }

    fn of(&self, set: Id) -> Way {
        let graph = self.graph;
        match *graph.op(set) {
            _ if set == self.rule.pattern.variable => Way::DownOrSame,
            Op::Root if self.is_for_root() => Way::DownOrSame,
            Op::Step { from, axis: Axis::Child | Axis::Attribute | Axis::Descendant, .. } => {
                if self.of(from) == Way::Anywhere { Way::Anywhere } else { Way::Down }
            }
            Op::Step { from, axis: Axis::Itself | Axis::DescendantOrSelf, .. } => self.of(from),
            Op::Union(ref sets) => sets.iter().map(|&it| self.of(it)).max().unwrap_or(Way::Down),
            _ => self.source(set).map_or(Way::Anywhere, |source| self.of(source)),
        }
    }

    /// A set that has all nodes of `set`.
    fn source(&self, set: Id) -> Option<Id> {
        match *self.graph.op(set) {
            Op::Field { group, place, .. } => Some(self.graph.grouped(*self.sources.get(&group)?, place)),
            _ => self.sources.get(&set).copied().or_else(|| self.graph.superset(set)),
        }
    }

    fn test(&self, set: Id) -> NodeTest {
        match self.source(set) {
            _ if set == self.rule.pattern.variable => self.rule.pattern.test.clone(),
            Some(source) => self.test(source),
            None => known_test(self.graph, set),
        }
    }

    /// The places of the rules that can win for a node of `set`.
    fn targets<'r>(&self, set: Id, rules: impl Iterator<Item = (usize, &'r Lowered)>) -> Vec<usize> {
        let (kinds, test) = (self.graph.set(set).kinds, self.test(set));
        let is_inside_an_element = self.of(set) == Way::Down && !self.is_for_root();
        let mut found = Vec::new();
        for (place, Lowered { pattern, .. }) in rules {
            let taken = self.graph.set(pattern.variable).kinds;
            if taken.meets(kinds) && pattern.test.overlaps(&test) && !(pattern.is_outermost && is_inside_an_element) {
                found.push(place);
                if kinds.within(taken) && pattern.test.covers(&test) && pattern.is_unconditional(self.graph) {
                    break;
                }
            }
        }
        found
    }
}
