//! From the clauses of a scope to its pattern graph, and back.

use rustc_hash::FxHashMap;

use super::{Edge, Kind, Pattern, VertexId};
use crate::graph::{Graph, Id, Op, paths};
use crate::plan::Comparison;

/// A comparison that has a variable on one side only, read from that side: `own comparison other`.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub condition: Id,
    pub comparison: Comparison,
    pub own: Id,
    pub other: Id,
}

impl Link {
    pub fn of(graph: &Graph, condition: Id, variable: Id) -> Option<Self> {
        let Op::Compare { comparison, left, right } = *graph.op(condition) else { return None };
        match (graph.mentions(left, variable), graph.mentions(right, variable)) {
            (true, false) => Some(Self { condition, comparison, own: left, other: right }),
            (false, true) => Some(Self { condition, comparison: comparison.flipped(), own: right, other: left }),
            _ => None,
        }
    }
}

impl Pattern {
    /// The pattern graph of a scope. Each part of an `and` is a condition of its own.
    pub fn of(graph: &Graph, clauses: &[Id]) -> Self {
        let mut pattern = Self::default();
        for &clause in clauses {
            match *graph.op(clause) {
                Op::Scan { variable, set } => pattern.relate(graph, variable, Kind::Element, set),
                Op::Let { variable, value } => pattern.relate(graph, variable, Kind::Named, value),
                _ => {}
            }
        }
        let conditions = clauses.iter().filter_map(|&clause| graph.as_where(clause));
        conditions.flat_map(|it| graph.conjuncts(it)).for_each(|condition| pattern.require(graph, condition));
        pattern
    }

    /// The pattern graph of a predicate: one element, with conditions that may relate it to outer variables.
    pub fn of_element(graph: &Graph, variable: Id, conditions: &[Id]) -> Self {
        let mut pattern = Self::default();
        pattern.bind(variable, Kind::Element, []);
        conditions.iter().for_each(|&condition| pattern.require(graph, condition));
        pattern
    }

    fn relate(&mut self, graph: &Graph, variable: Id, kind: Kind, value: Id) {
        let (start, axes) = paths::split(graph, value);
        let source = match graph.op(start) {
            Op::Root | Op::Input { .. } => Some(Self::start()),
            Op::Variable { .. } if graph.uses(value, start) == 1 => Some(self.vertex(start)),
            _ => None,
        };
        let binding = self.bindings.len();
        self.bind(variable, kind, graph.free(value).iter().copied().filter(|&it| source.is_none() || it != start));
        if let Some(source) = source {
            self.graph.add_edge(source, self.bindings[binding], Edge::Relation { binding, axes });
        }
    }

    /// Hangs a condition where it is ready.
    fn require(&mut self, graph: &Graph, condition: Id) {
        let mentioned: Vec<VertexId> = graph.free(condition).iter().map(|&variable| self.vertex(variable)).collect();
        let ready = self.last_bound(graph, condition).filter(|&it| self.graph[it].kind != Kind::Outer);
        let target = ready.unwrap_or(Self::start());
        self.graph[target].conditions.push(condition);

        let link = self.graph[target].variable.and_then(|variable| Link::of(graph, condition, variable));
        let compared = link.map(|link| {
            let source = self.last_bound(graph, link.other).unwrap_or(Self::start());
            self.graph.add_edge(source, target, Edge::Comparison(link));
            source
        });
        for source in mentioned.into_iter().filter(|&it| it != target && Some(it) != compared) {
            self.graph.add_edge(source, target, Edge::Condition);
        }
    }

    /// Of the variables that `id` mentions, the one that is bound last. Outer ones come before all others.
    fn last_bound(&self, graph: &Graph, id: Id) -> Option<VertexId> {
        // A clause mentions no later one, so the scope's own vertices were added in the order of their bindings.
        let vertices = graph.free(id).iter().map(|variable| self.vertices[variable]);
        vertices.max_by_key(|&vertex| (self.graph[vertex].kind != Kind::Outer, vertex))
    }

    /// `clauses`, of which this is the pattern graph, with each condition right after the binding that makes it ready.
    pub fn schedule(&self, graph: &mut Graph, clauses: &[Id]) -> Vec<Id> {
        let bindings: Vec<Id> = clauses.iter().copied().filter(|&it| graph.as_where(it).is_none()).collect();
        let written: FxHashMap<Id, Id> = clauses.iter().filter_map(|&it| Some((graph.as_where(it)?, it))).collect();
        let mut as_clause = |&it: &Id| written.get(&it).copied().unwrap_or_else(|| graph.apply(Op::Where(it)));
        let mut scheduled: Vec<Id> = self.initial_conditions().iter().map(&mut as_clause).collect();
        for binding in self.order().taken {
            scheduled.push(bindings[binding]);
            scheduled.extend(self.graph[self.bindings[binding]].conditions.iter().map(&mut as_clause));
        }
        scheduled
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Span;
    use crate::plan::{Axis, Name, NodeTest, Scalar};

    fn step(graph: &mut Graph, from: Id, axis: Axis, name: &str) -> Id {
        graph.step(from, axis, NodeTest::Name(Name::plain(name)), &[], Span::default())
    }

    fn scan(graph: &mut Graph, from: Id, axis: Axis, name: &str) -> (Id, Id) {
        let set = step(graph, from, axis, name);
        let variable = graph.node_of(set);
        (variable, graph.apply(Op::Scan { variable, set }))
    }

    /// The example at the top of the module, with one more condition on `$c` and one on nothing.
    #[test]
    fn relations_and_comparisons_are_edges_and_conditions_hang_where_they_are_ready() {
        let graph = &mut Graph::default();
        let root = graph.apply(Op::Root);
        let (a, scan_a) = scan(graph, root, Axis::Descendant, "object");
        let (c, scan_c) = scan(graph, a, Axis::Child, "city");
        let (b, scan_b) = scan(graph, root, Axis::Descendant, "object");
        let sides = [c, step(graph, b, Axis::Child, "city")].map(|set| graph.each(Scalar::String, set));
        let same_city = graph.compare(Comparison::Equal, sides[0], sides[1]);
        let [on_b, on_c, on_none] = [b, c, root].map(|from| {
            let set = step(graph, from, Axis::Child, "x");
            graph.non_empty(set)
        });
        let all = graph.and(&[same_city, on_b, on_c, on_none]);
        let clauses = [scan_a, scan_c, scan_b, graph.apply(Op::Where(all))];

        let pattern = Pattern::of(graph, &clauses);
        assert_eq!(pattern.sole_relation(a), Some((c, &[Axis::Child][..])));
        assert_eq!(pattern.sole_relation(c), None);
        let comparisons: Vec<_> = pattern.comparisons(b).map(|(source, link)| (source, link.own)).collect();
        assert_eq!(comparisons, [(Some(c), sides[1])]);

        let scheduled = pattern.schedule(graph, &clauses);
        let lines: Vec<Id> = scheduled.iter().map(|&clause| graph.as_where(clause).unwrap_or(clause)).collect();
        assert_eq!(lines, [on_none, scan_a, scan_c, on_c, scan_b, same_city, on_b]);
        assert_eq!(Pattern::of(graph, &scheduled).schedule(graph, &scheduled), scheduled);
    }
}
