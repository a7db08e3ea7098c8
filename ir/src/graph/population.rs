//! How many nodes a rule looks at.

use super::{Id, Op, QueryGraph};

impl QueryGraph {
    /// For a lowered pattern that reports: a query for the number of nodes that it could report, whatever its `where`.
    pub fn population(&self) -> Option<Self> {
        let graph = &self.graph;
        let Op::Query { items, .. } = *graph.op(self.root) else { return None };
        let [matches] = *graph.members(items) else { return None };
        let Op::For { scope, body, .. } = graph.op(matches) else { return None };
        let Op::Finding { node, .. } = *graph.op(*graph.members(*body).first()?) else { return None };

        let mut needed: Vec<Id> = Vec::new();
        for &clause in scope.iter().rev() {
            let is_used = |variable| needed.iter().chain([&node]).any(|&later| graph.mentions(later, variable));
            if graph.op(clause).bound_onward().is_some_and(is_used) {
                needed.insert(0, clause);
            }
        }
        let mut graph = graph.clone();
        let count = graph.apply(Op::Count { scope: needed });
        let text = graph.string(count);
        let value = graph.apply(Op::Value(text));
        let items = graph.sequence(&[value]);
        let root = graph.replace(self.root, Op::Query { shared: Vec::new(), items });
        Some(Self { name: self.name.clone(), wrapped: true, graph, root })
    }
}
