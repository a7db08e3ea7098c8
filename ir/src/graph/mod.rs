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
mod repeats;
mod to_plan;
mod typing;
mod verify;

use std::hash::{Hash, Hasher};

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;
use rustc_hash::FxHasher;
use smallvec::{SmallVec, smallvec};

pub(crate) use edit::RuleId;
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
    free: SmallVec<[Id; 4]>,
    /// Equal for nodes that are the [`same`](Graph::same), and seldom for others.
    shape: u64,
    /// A bit for each [`RuleId`] that is known to change nothing at or below it.
    settled: u8,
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
        let edges = edges_of(&op);
        let below = || edges.iter().map(|&(_, id)| &self.nodes[id]);
        let mut shape = FxHasher::default();
        op.hash_alone(&mut shape);
        below().for_each(|node| node.shape.hash(&mut shape));
        let node = Node {
            ty: typing::infer(self, &op),
            approximate: typing::is_approximate(self, &op),
            free: self.free_in(&op),
            shape: shape.finish(),
            settled: 0,
            reads_main: op.is_main_root() || below().any(|node| node.reads_main),
            size: below().fold(1, |size: u32, node| size.saturating_add(node.size)),
            depth: 1 + below().map(|node| node.depth).max().unwrap_or(0),
            op,
            span,
        };
        link(&mut self.nodes, node, &edges)
    }

    pub fn variable(&mut self, name: &str, written: bool, ty: Type, span: Span) -> Id {
        let op = Op::Variable { name: name.into(), written };
        let free = smallvec![Id::new(self.nodes.node_count())];
        self.nodes.add_node(Node {
            op,
            ty: Some(ty),
            approximate: false,
            span,
            free,
            shape: 0,
            settled: 0,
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

    /// A new variable like one of another graph.
    fn variable_like(&mut self, other: &Self, variable: Id) -> Id {
        let free = smallvec![Id::new(self.nodes.node_count())];
        self.nodes.add_node(Node { free, ..other.nodes[variable].clone() })
    }

    fn free_in(&self, op: &Op) -> SmallVec<[Id; 4]> {
        let (mut bound, mut free) = (SmallVec::<[Id; 8]>::new(), SmallVec::new());
        op.bound_inside().into_iter().for_each(|variable| bound.push(variable));
        op.for_each_operand(|_, operand| {
            for variable in self.free(operand).iter().filter(|variable| !bound.contains(variable)) {
                if let Err(place) = free.binary_search(variable) {
                    free.insert(place, *variable);
                }
            }
            self.op(operand).bound_onward().into_iter().for_each(|variable| bound.push(variable));
        });
        free
    }

    /// Equal for nodes that are the [`same`](Self::same).
    pub fn shape(&self, id: Id) -> u64 {
        self.nodes[id].shape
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

    /// As [`operands`](Self::operands), for the walks that every pass makes: few nodes have more than these.
    pub(crate) fn few_operands(&self, id: Id) -> SmallVec<[Id; 6]> {
        let mut operands = SmallVec::new();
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
        let mut stack: SmallVec<[Id; 16]> = smallvec![id];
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
        let (old, mut new) = (&mut self.graph.nodes, DiGraph::<Node, &'static str>::default());
        let mut moved = vec![Id::end(); old.node_count()];
        let mut walk = DfsPostOrder::new(&*old, self.root);
        while let Some(id) = walk.next(&*old) {
            moved[id.index()] = Id::new(new.node_count());
            let op = std::mem::replace(&mut old[id].op, Op::Root);
            let mut node = Node { op, free: std::mem::take(&mut old[id].free), ..old[id] };
            node.op.map_operands(|operand| moved[operand.index()]);
            if let Some(variable) = node.op.bound() {
                node.op.rebind(moved[variable.index()]);
            }
            node.free.iter_mut().for_each(|variable| *variable = moved[variable.index()]);
            node.free.sort_unstable();
            let edges = edges_of(&node.op);
            link(&mut new, node, &edges);
        }
        self.root = moved[self.root.index()];
        self.graph.nodes = new;
    }
}

type Edges = SmallVec<[(&'static str, Id); 4]>;

fn edges_of(op: &Op) -> Edges {
    let mut edges = Edges::new();
    op.bound().into_iter().for_each(|variable| edges.push(("binds", variable)));
    op.for_each_operand(|name, operand| edges.push((name, operand)));
    edges
}

fn link(nodes: &mut DiGraph<Node, &'static str>, node: Node, edges: &Edges) -> Id {
    let id = nodes.add_node(node);
    edges.iter().for_each(|&(name, target)| _ = nodes.add_edge(id, target, name));
    id
}
