//! The pattern graph of a scope: what its author would draw.
//!
//! ```text
//! match $a in //object, $c in $a/city, $b in //object where $b/city = $c and $b/@lent
//!
//!   start ── descendant ──▶ $a ── child ──▶ $c
//!     │                                      ┊ =
//!     │                                      ▼
//!     └───── descendant ──────────────────▶ $b   conditions: $b/city = $c, $b/@lent
//! ```
//!
//! Its vertices are variables. A *relation* leads to a variable from the one at which its path starts. Each condition
//! hangs on the variable at which it is *ready*: the last to be bound of those that it mentions. A nested scope is a
//! part of such a condition, and has a pattern graph of its own, in which the variables around it are outer ones.
//!
//! Every mention of one variable by the binding or the conditions of another is an edge. So the order of bindings,
//! predicate pushdown, the merging of paths, the search for joins and `explain` are all questions to this graph.

mod clauses;
mod order;

use std::hash::Hash;

use petgraph::Direction::{Incoming, Outgoing};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

pub use clauses::Link;
pub use order::{Order, Wait};

use crate::graph::Id;
use crate::plan::Axis;

/// The pattern graph of one scope. `V` tells variables apart: by their nodes in the IR, or by name before lowering.
pub struct Pattern<V = Id> {
    graph: DiGraph<Vertex<V>, Edge, usize>,
    vertices: FxHashMap<V, VertexId>,
    /// The vertex of each binding, as they were written. A variable may have several.
    bindings: Vec<VertexId>,
}

type VertexId = NodeIndex<usize>;

struct Vertex<V> {
    /// Only the start has none.
    variable: Option<V>,
    kind: Kind,
    /// Those that are ready here, as they were written.
    conditions: Vec<Id>,
}

/// What a vertex stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// All that is known before the first binding: the roots of documents, params and literals.
    Start,
    /// A variable of a scope around this one.
    Outer,
    /// One node at a time, as `in` binds it.
    Element,
    /// A set or a value, as `=` names it.
    Named,
}

/// Each edge leads to the vertex that needs its source.
enum Edge {
    /// The binding of this number is a path with these axes from the source.
    Relation { binding: usize, axes: Vec<Axis> },
    /// The binding of this number mentions the source in another way.
    Dependency { binding: usize },
    /// A condition compares something of the target with something of the source.
    Comparison(Link),
    /// A condition mentions the source in another way.
    Condition,
}

impl Edge {
    fn binding(&self) -> Option<usize> {
        match self {
            Self::Relation { binding, .. } | Self::Dependency { binding } => Some(*binding),
            Self::Comparison(_) | Self::Condition => None,
        }
    }
}

impl<V> Default for Pattern<V> {
    fn default() -> Self {
        let mut graph = DiGraph::default();
        graph.add_node(Vertex { variable: None, kind: Kind::Start, conditions: Vec::new() });
        Self { graph, vertices: FxHashMap::default(), bindings: Vec::new() }
    }
}

impl<V: Copy + Eq + Hash> Pattern<V> {
    fn start() -> VertexId {
        VertexId::new(0)
    }

    /// A variable is an outer one until a binding for it is added.
    fn vertex(&mut self, variable: V) -> VertexId {
        let outer = || self.graph.add_node(Vertex { variable: Some(variable), kind: Kind::Outer, conditions: vec![] });
        *self.vertices.entry(variable).or_insert_with(outer)
    }

    /// Adds the next binding, which needs the variables in `mentions`. Bindings are numbered from 0.
    pub fn bind(&mut self, variable: V, kind: Kind, mentions: impl IntoIterator<Item = V>) {
        let (target, binding) = (self.vertex(variable), self.bindings.len());
        self.graph[target].kind = kind;
        self.bindings.push(target);
        for mentioned in mentions {
            let source = self.vertex(mentioned);
            self.graph.add_edge(source, target, Edge::Dependency { binding });
        }
    }

    /// The variable of each binding, as they were written.
    pub fn variables(&self) -> impl DoubleEndedIterator<Item = V> {
        self.bindings.iter().filter_map(|&vertex| self.graph[vertex].variable)
    }

    pub fn kind(&self, variable: V) -> Kind {
        self.vertices.get(&variable).map_or(Kind::Outer, |&vertex| self.graph[vertex].kind)
    }

    /// The conditions that are ready before any binding.
    pub fn initial_conditions(&self) -> &[Id] {
        &self.graph[Self::start()].conditions
    }

    /// The conditions that are ready once `variable` is bound, and no sooner.
    pub fn conditions(&self, variable: V) -> &[Id] {
        self.vertices.get(&variable).map_or(&[], |&vertex| &self.graph[vertex].conditions)
    }

    /// The edges that lead to a variable, as they were added, each with the variable at its source.
    fn incoming(&self, variable: V) -> impl Iterator<Item = (Option<V>, &Edge)> {
        let edges = self.vertices.get(&variable).into_iter().flat_map(|&it| self.graph.edges_directed(it, Incoming));
        let mut edges: Vec<_> = edges.collect();
        edges.sort_by_key(|edge| edge.id());
        edges.into_iter().map(|edge| (self.graph[edge.source()].variable, edge.weight()))
    }

    /// The variables that the binding of `variable` mentions.
    pub fn needs(&self, variable: V) -> impl Iterator<Item = V> {
        self.incoming(variable).filter(|(_, edge)| edge.binding().is_some()).filter_map(|(source, _)| source)
    }

    /// The comparisons that are ready at `variable` and have it on one side only. Each comes with the last variable of
    /// its other side, if that has any.
    pub fn comparisons(&self, variable: V) -> impl Iterator<Item = (Option<V>, Link)> {
        self.incoming(variable).filter_map(|(source, edge)| match edge {
            Edge::Comparison(link) => Some((source, *link)),
            _ => None,
        })
    }

    /// If all that the scope does with `variable` is to start one path: the variable of that path, and its axes.
    pub fn sole_relation(&self, variable: V) -> Option<(V, &[Axis])> {
        let vertex = *self.vertices.get(&variable)?;
        let mut edges = self.graph.edges_directed(vertex, Outgoing);
        let only = edges.next().filter(|_| edges.next().is_none() && self.graph[vertex].conditions.is_empty())?;
        let Edge::Relation { axes, .. } = only.weight() else { return None };
        Some((self.graph[only.target()].variable?, axes))
    }
}
