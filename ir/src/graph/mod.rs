//! The operators of the IR: one petgraph for each pattern or view.
//!
//! A node holds an [`Op`], which names its operands, and has an edge of that name to each. A variable is a node of its
//! own. Nodes never change: a pass adds the nodes it needs, and what the root no longer reaches is dropped. So a node's
//! type and free variables are worked out once.
//!
//! For each scope, [`Pattern`](crate::pattern::Pattern) gives the graph of its elements.

mod build;
mod edit;
mod inspect;
mod lists;
mod op;
pub mod paths;
mod population;
mod print;
mod probes;
mod to_plan;
mod typing;
mod verify;

use std::collections::HashMap;
use std::sync::Arc;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

pub use inspect::{Filtered, IndexParts, Scope};
pub use op::{Keep, Op, Search};
pub use population::Population;
pub use to_plan::Header;
pub use verify::verify;

use crate::Span;
use crate::plan::{Count, Kinds, Nodes, Type};

pub type Id = NodeIndex;

#[derive(Clone, Debug)]
struct Node {
    op: Op,
    /// Only expressions have one.
    ty: Option<Type>,
    /// See [`Expr::approximate`](crate::plan::Expr::approximate). An index is so if its answers are.
    approximate: bool,
    span: Span,
    /// The variables used here and bound elsewhere, sorted.
    free: Arc<[Id]>,
    reads_main: bool,
    /// The nodes of the tree that this unfolds to, and its height.
    size: u32,
    depth: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Graph {
    nodes: DiGraph<Node, &'static str>,
}

/// A lowered pattern or view.
#[derive(Clone, Debug)]
pub struct QueryGraph {
    pub name: String,
    /// See [`Query::wrapped`](crate::plan::Query::wrapped).
    pub wrapped: bool,
    pub graph: Graph,
    /// An [`Op::Query`], whose span is the query's name.
    pub root: Id,
}

impl Graph {
    /// Adds a node, and works out its type. The operands must be what [`Op`] says; [`verify`] checks that.
    pub fn add(&mut self, op: Op, span: Span) -> Id {
        let mut edges: Vec<_> = op.bound().map(|variable| ("binds", variable)).into_iter().collect();
        op.for_each_operand(|name, operand| edges.push((name, operand)));
        let below = || edges.iter().map(|&(_, id)| &self.nodes[id]);
        let node = Node {
            ty: typing::infer(self, &op),
            approximate: typing::is_approximate(self, &op),
            free: self.free_in(&op),
            reads_main: op.is_main_root() || below().any(|node| node.reads_main),
            size: below().fold(1, |size: u32, node| size.saturating_add(node.size)),
            depth: 1 + below().map(|node| node.depth).max().unwrap_or(0),
            op,
            span,
        };
        let id = self.nodes.add_node(node);
        for (name, target) in edges {
            self.nodes.add_edge(id, target, name);
        }
        id
    }

    pub fn variable(&mut self, name: &str, written: bool, ty: Type, span: Span) -> Id {
        let op = Op::Variable { name: name.into(), written };
        let free = Arc::from([Id::new(self.nodes.node_count())]);
        self.nodes.add_node(Node {
            op,
            ty: Some(ty),
            approximate: false,
            span,
            free,
            reads_main: false,
            size: 1,
            depth: 1,
        })
    }

    /// A new variable that can hold `value`.
    pub fn variable_for(&mut self, value: Id, name: &str, written: bool, span: Span) -> Id {
        let variable = self.variable(name, written, self.ty(value), span);
        self.nodes[variable].approximate = self.is_approximate(value);
        variable
    }

    fn free_in(&self, op: &Op) -> Arc<[Id]> {
        let mut bound: Vec<Id> = op.bound_inside().into_iter().collect();
        let mut free = Vec::new();
        op.for_each_operand(|_, operand| {
            free.extend(self.free(operand).iter().filter(|variable| !bound.contains(variable)));
            bound.extend(self.op(operand).bound_onward());
        });
        free.sort_unstable();
        free.dedup();
        free.into()
    }

    pub fn op(&self, id: Id) -> &Op {
        &self.nodes[id].op
    }

    pub fn span(&self, id: Id) -> Span {
        self.nodes[id].span
    }

    /// All operands, for a walk that treats them alike. To get at one of them, match on [`op`](Self::op).
    pub fn operands(&self, id: Id) -> Vec<Id> {
        let mut operands = Vec::new();
        self.op(id).for_each_operand(|_, operand| operands.push(operand));
        operands
    }

    /// The type of a node that is an expression.
    pub fn ty(&self, id: Id) -> Type {
        self.nodes[id].ty.expect("the node is an expression")
    }

    pub fn is_expr(&self, id: Id) -> bool {
        self.nodes[id].ty.is_some()
    }

    pub fn is_approximate(&self, id: Id) -> bool {
        self.nodes[id].approximate
    }

    /// What is known of a set.
    pub fn set(&self, id: Id) -> Nodes {
        self.nodes[id].ty.and_then(Type::nodes).unwrap_or(Nodes { kinds: Kinds::NONE, count: Count::Many, flat: false })
    }

    pub fn is_set(&self, id: Id) -> bool {
        matches!(self.nodes[id].ty, Some(Type::Nodes(_)))
    }

    pub fn is_list(&self, id: Id) -> bool {
        matches!(self.nodes[id].ty, Some(Type::List(_)))
    }

    /// Whether a set can have more than one node. Any list can have more than one member.
    pub fn is_many(&self, set: Id) -> bool {
        self.set(set).count == Count::Many
    }

    /// Whether a set always has exactly one node.
    pub fn is_one(&self, set: Id) -> bool {
        self.set(set).count == Count::One
    }

    /// The variables that are used in it and bound elsewhere.
    pub fn free(&self, id: Id) -> &[Id] {
        &self.nodes[id].free
    }

    pub fn mentions(&self, id: Id, variable: Id) -> bool {
        self.free(id).binary_search(&variable).is_ok()
    }

    /// Whether the root of the main document occurs in it.
    pub fn reads_main(&self, id: Id) -> bool {
        self.nodes[id].reads_main
    }

    pub fn size(&self, id: Id) -> usize {
        self.nodes[id].size as usize
    }

    pub fn depth(&self, id: Id) -> usize {
        self.nodes[id].depth as usize
    }

    /// How many nodes there are, reachable or not.
    pub fn node_count(&self) -> usize {
        self.nodes.node_count()
    }

    /// `id` and all nodes below it, each before its operands. A shared node comes once for each use.
    pub fn below(&self, id: Id) -> impl Iterator<Item = Id> + '_ {
        let mut stack = vec![id];
        std::iter::from_fn(move || {
            let next = stack.pop()?;
            let waiting = stack.len();
            self.op(next).for_each_operand(|_, operand| stack.push(operand));
            stack[waiting..].reverse();
            Some(next)
        })
    }
}

impl QueryGraph {
    /// Drops the nodes that the root does not reach.
    pub fn compact(&mut self) {
        let (old, mut new) = (&self.graph, Graph::default());
        let mut moved: HashMap<Id, Id> = HashMap::new();
        let mut walk = DfsPostOrder::new(&old.nodes, self.root);
        while let Some(id) = walk.next(&old.nodes) {
            let copy = match old.op(id).clone() {
                Op::Variable { name, written } => new.variable(&name, written, old.ty(id), old.span(id)),
                mut op => {
                    op.map_operands(|operand| moved[&operand]);
                    if let Some(variable) = op.bound() {
                        op.rebind(moved[&variable]);
                    }
                    new.add(op, old.span(id))
                }
            };
            new.nodes[copy].approximate = old.is_approximate(id);
            moved.insert(id, copy);
        }
        self.root = moved[&self.root];
        self.graph = new;
    }
}
