//! The part of `simplify` that turns questions about lists into those about scopes and values, which the other passes know.
//!
//! ```text
//! before: sum(//line/(price * quantity))
//! after:  sum { $line in //line return $line/price * $line/quantity }
//! ```

use crate::functions::Call;
use crate::graph::{Graph, Id, Op};
use crate::plan::{Function, Type};

pub(super) fn simplify(graph: &mut Graph, id: Id) -> Option<Id> {
    match *graph.op(id) {
        Op::Collect { ref scope, value } => collect(graph, id, scope.clone(), value),
        Op::Compare { .. } | Op::Matches { .. } | Op::Concatenation(_) => with_plain_members(graph, id),
        Op::Call(function, _) if function.tests_members() => with_plain_members(graph, id),
        Op::Call(..) => call(graph, id),
        _ => None,
    }
}

fn collect(graph: &mut Graph, id: Id, scope: Vec<Id>, value: Id) -> Option<Id> {
    if let Op::Collect { scope: inner, value } = graph.op(value) {
        return Some(graph.replace(id, Op::Collect { scope: [&scope[..], inner].concat(), value: *value }));
    }
    let Some(&last) = scope.last() else { return graph.is_list(value).then_some(value) };
    let op = match (graph.op(last), graph.op(value)) {
        (&Op::Let { variable, value: named }, _) if variable == value => {
            Op::Collect { scope: scope[..scope.len() - 1].into(), value: named }
        }
        (&Op::Scan { variable, set }, _) if variable == value => {
            Op::Collect { scope: scope[..scope.len() - 1].into(), value: set }
        }
        (&Op::Scan { variable, set }, &Op::Convert(scalar, from)) if variable == from && graph.is_set(set) => {
            let value = graph.replace(value, Op::Each(scalar, set));
            Op::Collect { scope: scope[..scope.len() - 1].into(), value }
        }
        _ => return None,
    };
    Some(graph.replace(id, op))
}

/// Where a value will do for a list, the list of one value is needless.
fn with_plain_members(graph: &mut Graph, id: Id) -> Option<Id> {
    Some(graph.map_operands(id, |graph, side| graph.as_singleton(side).unwrap_or(side))).filter(|&new| new != id)
}

fn call(graph: &mut Graph, id: Id) -> Option<Id> {
    let list = graph.few_operands(id).first().copied().filter(|&first| graph.is_list(first))?;
    let op = match (graph.as_call(id)?, graph.op(list).clone()) {
        (Call::First(_), Op::Each(scalar, set)) if !scalar.can_be_missing() => Op::Convert(scalar, set),
        (Call::First(_), _) => return graph.as_singleton(list),
        (Call::NonEmpty(_) | Call::Count(_), Op::Each(scalar, set)) if !scalar.can_be_missing() => {
            return Some(graph.with_operands(id, &[set]));
        }
        (Call::NonEmpty(_) | Call::Count(_), Op::Call(Function::Reverse, all)) => {
            return Some(graph.with_operands(id, &all));
        }
        (Call::NonEmpty(_), Op::Collect { mut scope, value }) => {
            let present = graph.is_present(value);
            scope.push(graph.apply(Op::Where(present)));
            Op::Exists { scope }
        }
        (Call::Count(_), Op::Collect { mut scope, value }) if !graph.is_list(value) => {
            let present = graph.is_present(value);
            scope.push(graph.apply(Op::Where(present)));
            Op::Count { scope }
        }
        (Call::Aggregate(aggregate, _), Op::Collect { scope, value }) if matches!(graph.ty(value), Type::Value(_)) => {
            Op::Aggregate { aggregate, scope, value }
        }
        _ => return None,
    };
    Some(graph.replace(id, op))
}
