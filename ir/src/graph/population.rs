//! How many nodes a rule looks at.

use super::{Id, Op, QueryGraph};
use crate::plan::Scalar;

impl QueryGraph {
    /// For a lowered pattern that reports: a query for the number of nodes that it could report, whatever its `where`.
    pub fn population(&self) -> Option<Self> {
        let mut graph = self.graph.clone();
        let [matches] = graph.args(*graph.args(self.root).last()?)[..] else { return None };
        let (clauses, rest) = (*graph.op(matches) == Op::For).then(|| graph.scope(matches))?;
        let finding = *graph.args(*rest.last()?).first()?;
        let reported = matches!(graph.op(finding), Op::Finding(_)).then(|| graph.arg(finding, 0))?;

        let mut needed: Vec<Id> = Vec::new();
        for &clause in clauses.iter().rev().filter(|&&clause| graph.op(clause).binds_onward()) {
            if needed.iter().chain([&reported]).any(|&later| graph.mentions(later, graph.arg(clause, 0))) {
                needed.insert(0, clause);
            }
        }
        let count = graph.apply(Op::Count, &needed);
        let text = graph.apply(Op::Convert(Scalar::String), &[count]);
        let value = graph.apply(Op::Value, &[text]);
        let items = graph.sequence(&[value]);
        let root = graph.with_args(self.root, &[items]);
        Some(Self { name: self.name.clone(), wrapped: true, graph, root })
    }
}
