//! Common subexpressions: gives a name to each value that a query computes more than once.

use rustc_hash::FxHashMap;

use super::{Graph, Id, Op};
use crate::plan::{Scalar, Type};

/// Anything smaller reads better where it stands.
const WORTH_A_NAME: usize = 12;

struct Repeat {
    value: Id,
    times: usize,
    variable: Option<Id>,
}

#[derive(Default)]
struct Repeats {
    by_shape: FxHashMap<u64, Vec<Repeat>>,
    /// The variables that are bound around the node at hand, each with whether a `Let` may follow it.
    bound: Vec<(Id, bool)>,
    /// The `Let`s that are to follow the binding of a variable, or to start the query.
    lets: FxHashMap<Option<Id>, Vec<Id>>,
}

impl Graph {
    /// A query in which each variable is bound once, with a `Let` for what it repeats.
    ///
    /// Sets get no name, and neither does what depends on the record of a search, since that would hide a join.
    pub fn name_repeats(&mut self, root: Id) -> Id {
        let mut repeats = Repeats::default();
        repeats.count(self, root);
        repeats.rewrite(self, root)
    }
}

fn is_candidate(graph: &Graph, id: Id) -> bool {
    let has_type = |ty| matches!(ty, Type::Value(Scalar::Boolean | Scalar::Number) | Type::List(Scalar::String));
    graph.size(id) >= WORTH_A_NAME
        && graph.is_expr(id)
        && has_type(graph.ty(id))
        && !matches!(graph.op(id), Op::Not(_) | Op::List(_) | Op::Each(..))
}

impl Repeats {
    fn find(&mut self, graph: &Graph, id: Id) -> Option<&mut Repeat> {
        self.by_shape.get_mut(&graph.shape(id))?.iter_mut().find(|repeat| graph.same(repeat.value, id))
    }

    /// What lies inside a repeat counts only once.
    fn count(&mut self, graph: &Graph, id: Id) {
        if is_candidate(graph, id) {
            if let Some(repeat) = self.find(graph, id) {
                return repeat.times += 1;
            }
            self.by_shape.entry(graph.shape(id)).or_default().push(Repeat { value: id, times: 1, variable: None });
        }
        graph.op(id).for_each_operand(|_, operand| self.count(graph, operand));
    }

    fn rewrite(&mut self, graph: &mut Graph, id: Id) -> Id {
        if graph.size(id) < WORTH_A_NAME {
            return id;
        }
        let home = self.bound.iter().rev().find(|(variable, _)| graph.mentions(id, *variable)).copied();
        let repeat = is_candidate(graph, id).then(|| self.find(graph, id)).flatten();
        match repeat.filter(|repeat| repeat.times > 1 && home.is_none_or(|(_, takes_lets)| takes_lets)) {
            None => self.inside(graph, id),
            Some(Repeat { variable: Some(variable), .. }) => *variable,
            Some(repeat) => {
                let variable = *repeat.variable.insert(crate::passes::variable_for(graph, id));
                let value = self.inside(graph, id);
                let clause = graph.apply(Op::Let { variable, value });
                self.lets.entry(home.map(|(variable, _)| variable)).or_default().push(clause);
                variable
            }
        }
    }

    fn inside(&mut self, graph: &mut Graph, id: Id) -> Id {
        let (outside, is_output) = (self.bound.len(), matches!(graph.op(id), Op::For { .. }));
        self.bound.extend(graph.op(id).bound_inside().map(|variable| (variable, false)));
        let mut operands = graph.operands(id);
        for operand in &mut operands {
            let is_search = matches!(*graph.op(*operand), Op::Scan { set, .. } if !is_output && graph.is_many(set));
            *operand = self.rewrite(graph, *operand);
            self.bound.extend(graph.op(*operand).bound_onward().map(|variable| (variable, !is_search)));
        }
        self.bound.truncate(outside);
        let first = matches!(graph.op(id), Op::Query { .. }).then(|| self.lets.remove(&None)).flatten();
        let mut all = first.unwrap_or_default();
        for operand in operands {
            all.push(operand);
            all.extend(graph.op(operand).bound_onward().and_then(|it| self.lets.remove(&Some(it))).unwrap_or_default());
        }
        graph.with_operands(id, &all)
    }
}
