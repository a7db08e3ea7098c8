//! The IR: one petgraph for each pattern or view.
//!
//! An edge leads from a node to each of its arguments, numbered in order. A variable is a node of its own, so the
//! relations of a pattern are paths in the graph, diamonds included. Nodes never change: a pass adds the nodes it
//! needs, and what the root no longer reaches is dropped. So a node's type and free variables are worked out once.

mod build;
mod edit;
mod op;
mod population;
mod print;
mod to_plan;
mod typing;
mod verify;

use std::collections::HashMap;
use std::sync::Arc;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{DfsPostOrder, EdgeRef};

pub use op::{Keep, Op};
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
    nodes: DiGraph<Node, u32>,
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
    /// Adds a node, and works out its type. The arguments must be what [`Op`] says; [`verify`] checks that.
    pub fn add(&mut self, op: Op, args: &[Id], span: Span) -> Id {
        let node = Node {
            ty: typing::infer(self, &op, args),
            free: self.free_in(&op, args),
            reads_main: op == Op::Root || args.iter().any(|&arg| self.reads_main(arg)),
            size: args.iter().fold(1, |size: u32, &arg| size.saturating_add(self.nodes[arg].size)),
            depth: 1 + args.iter().map(|&arg| self.nodes[arg].depth).max().unwrap_or(0),
            op,
            span,
        };
        self.link(node, args)
    }

    pub fn variable(&mut self, name: &str, written: bool, ty: Type, span: Span) -> Id {
        let op = Op::Variable { name: name.into(), written };
        let free = Arc::from([Id::new(self.nodes.node_count())]);
        self.nodes.add_node(Node { op, ty: Some(ty), span, free, reads_main: false, size: 1, depth: 1 })
    }

    fn link(&mut self, node: Node, args: &[Id]) -> Id {
        let id = self.nodes.add_node(node);
        // petgraph lists a node's edges newest first.
        for (place, &arg) in args.iter().enumerate().rev() {
            self.nodes.add_edge(id, arg, place as u32);
        }
        id
    }

    fn free_in(&self, op: &Op, args: &[Id]) -> Arc<[Id]> {
        let (mut bound, rest) = match args {
            [variable, rest @ ..] if op.binds() => (vec![*variable], rest),
            [only] => return self.nodes[*only].free.clone(),
            _ => (Vec::new(), args),
        };
        let mut free = Vec::new();
        for &arg in rest {
            free.extend(self.free(arg).iter().filter(|variable| !bound.contains(variable)));
            if self.op(arg).binds_onward() {
                bound.push(self.arg(arg, 0));
            }
        }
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

    pub fn args(&self, id: Id) -> Vec<Id> {
        self.nodes.edges(id).map(|edge| edge.target()).collect()
    }

    /// The argument at `place`, which the node's [`Op`] must have.
    pub fn arg(&self, id: Id, place: usize) -> Id {
        self.nodes.neighbors(id).nth(place).expect("the op has this argument")
    }

    /// The two arguments of a node that has two.
    pub fn pair(&self, id: Id) -> (Id, Id) {
        (self.arg(id, 0), self.arg(id, 1))
    }

    /// The type of a node that is an expression.
    pub fn ty(&self, id: Id) -> Type {
        self.nodes[id].ty.expect("the node is an expression")
    }

    pub fn is_expr(&self, id: Id) -> bool {
        self.nodes[id].ty.is_some()
    }

    /// What is known of a set.
    pub fn set(&self, id: Id) -> Nodes {
        self.nodes[id].ty.and_then(Type::nodes).unwrap_or(Nodes { kinds: Kinds::NONE, count: Count::Many, flat: false })
    }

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

    /// `id` and all nodes below it, each before its arguments. A shared node comes once for each use.
    pub fn below(&self, id: Id) -> impl Iterator<Item = Id> + '_ {
        let mut stack = vec![id];
        std::iter::from_fn(move || {
            let next = stack.pop()?;
            stack.extend(self.args(next).into_iter().rev());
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
            let node = &old.nodes[id];
            let copy = match &node.op {
                Op::Variable { name, written } => new.variable(name, *written, old.ty(id), node.span),
                op => new.add(op.clone(), &old.args(id).iter().map(|arg| moved[arg]).collect::<Vec<_>>(), node.span),
            };
            moved.insert(id, copy);
        }
        self.root = moved[&self.root];
        self.graph = new;
    }
}
