//! Folds constants, moves `not` inward, and leaves one form where the language has several.
//!
//! ```text
//! before: forall { $k in $r/k require not (2 > 1 and exists { $v in $k/v }) }
//! after:  not exists { $k in $r/k where $k/v }
//! ```

use super::{join_keys, lists};
use crate::functions::{Call, Fold};
use crate::graph::{Filtered, Graph, Id, Op, RuleId};
use crate::plan::{Comparison, Function, Scalar, Type};
use crate::value::Number;

pub(super) fn run(graph: &mut Graph, root: Id) -> Id {
    graph.settle(root, RuleId::Simplify, simplify)
}

fn simplify(graph: &mut Graph, id: Id) -> Option<Id> {
    if graph.size(id) == 1 || matches!(graph.op(id), Op::Step { predicates, .. } if predicates.is_empty()) {
        return matches!(graph.op(id), Op::Exists { .. }).then(|| dissolve_scope(graph, id)).flatten();
    }
    if let Some(literal) = fold(graph, id) {
        return Some(graph.add(literal, graph.span(id)));
    }
    if let Some(plainer) = lists::simplify(graph, id) {
        return Some(plainer);
    }
    if let Some(set) = graph.as_non_empty(id) {
        return non_empty(graph, set);
    }
    match graph.op(id).clone() {
        Op::Not(condition) => negate(graph, condition),
        Op::And(parts) => connect(graph, &parts, true),
        Op::Or(parts) => connect(graph, &parts, false).or_else(|| gather_alternatives(graph, &parts)),
        Op::If { condition, yes, no } => truth(graph, condition).map(|holds| if holds { yes } else { no }),
        Op::Compare { comparison, left, right } => count_as_test(graph, comparison, left, right)
            .or_else(|| count_as_test(graph, comparison.flipped(), right, left)),
        Op::Filter { .. } => filter(graph, id),
        Op::Step { from, axis, test, predicates } if predicates.last().is_some_and(|&it| !graph.is_positional(it)) => {
            Some(graph.step(from, axis, test, &predicates, graph.span(id)))
        }
        Op::Forall { mut scope, condition } => {
            let broken = graph.not(condition);
            scope.push(graph.apply(Op::Where(broken)));
            let counterexample = graph.replace(id, Op::Exists { scope });
            Some(graph.not(counterexample))
        }
        Op::Sequence(members) => sequence(graph, id, &members),
        op if op.has_pattern() => tidy_scope(graph, id).or_else(|| dissolve_scope(graph, id)),
        _ => None,
    }
}

fn truth(graph: &Graph, id: Id) -> Option<bool> {
    if let Op::Boolean(truth) = graph.op(id) { Some(*truth) } else { None }
}

/// The literal that an operator on literals gives, unless that is missing or too long for one.
fn fold(graph: &Graph, id: Id) -> Option<Op> {
    let exact = |literal: &f64| Number::from_literal(*literal);
    Some(match *graph.op(id) {
        Op::Not(condition) => Op::Boolean(!truth(graph, condition)?),
        Op::Arithmetic { operator, left, right } => match (graph.op(left), graph.op(right)) {
            (Op::Number(left), Op::Number(right)) => {
                Op::Number(exact(left).calculate(operator, &exact(right))?.as_literal()?)
            }
            _ => return None,
        },
        Op::Convert(to, value) => match (to, graph.op(value)) {
            (Scalar::String, Op::Number(number)) => Op::String(exact(number).to_string()),
            (Scalar::String, Op::Boolean(truth)) => Op::String(truth.to_string()),
            (Scalar::Number, Op::String(text)) => Op::Number(Number::parse(text)?.as_literal()?),
            _ => return None,
        },
        Op::Call(function, ref arguments) if let [only] = arguments[..] => {
            match (function.builtin().fold?, graph.op(only)) {
                (Fold::Number(fold), Op::Number(number)) => Op::Number(fold(&exact(number)).as_literal()?),
                (Fold::String(fold), Op::String(text)) => Op::String(fold(text)),
                _ => return None,
            }
        }
        Op::Compare { comparison, left, right } => {
            Op::Boolean(comparison.holds(match (graph.op(left), graph.op(right)) {
                (Op::Number(left), Op::Number(right)) => left.partial_cmp(right)?,
                (Op::String(left), Op::String(right)) => left.cmp(right),
                (Op::Boolean(left), Op::Boolean(right)) => left.cmp(right),
                _ => return None,
            }))
        }
        _ => return None,
    })
}

fn negate(graph: &mut Graph, condition: Id) -> Option<Id> {
    let negated = |parts: Vec<Id>, graph: &mut Graph| parts.into_iter().map(|part| graph.not(part)).collect();
    // Missing values and lists make a comparison and its opposite both false.
    let is_total = |side: Id| matches!(graph.ty(side), Type::Value(Scalar::String | Scalar::Boolean));
    let opposite = match graph.op(condition).clone() {
        Op::Not(inner) => return Some(inner),
        Op::Compare { comparison, left, right } if is_total(left) && is_total(right) => match comparison {
            Comparison::Equal => Op::Compare { comparison: Comparison::NotEqual, left, right },
            Comparison::NotEqual => Op::Compare { comparison: Comparison::Equal, left, right },
            _ => return None,
        },
        Op::And(parts) => Op::Or(negated(parts, graph)),
        Op::Or(parts) => Op::And(negated(parts, graph)),
        _ => return None,
    };
    Some(graph.apply(opposite))
}

/// Flattens `and` (whose `neutral` is true) or `or`, and drops or obeys constants.
fn connect(graph: &mut Graph, parts: &[Id], neutral: bool) -> Option<Id> {
    if let Some(&decisive) = parts.iter().find(|&&part| truth(graph, part) == Some(!neutral)) {
        return Some(decisive);
    }
    let flat = parts.iter().flat_map(|part| match (graph.op(*part), neutral) {
        (Op::And(inner), true) | (Op::Or(inner), false) => &inner[..],
        _ => std::slice::from_ref(part),
    });
    let flat: Vec<Id> = flat.copied().filter(|&part| truth(graph, part).is_none()).collect();
    (flat != parts).then(|| if neutral { graph.and(&flat) } else { graph.or(&flat) })
}

/// `x = "a" or x = "b"` is `x = ("a", "b")`.
fn gather_alternatives(graph: &mut Graph, alternatives: &[Id]) -> Option<Id> {
    let with_literal = |graph: &Graph, test: Id| {
        let Op::Compare { comparison: Comparison::Equal, left, right } = *graph.op(test) else { return None };
        matches!(graph.op(right), Op::String(_) | Op::Number(_)).then_some((left, right))
    };
    let runs: Vec<&[Id]> = alternatives
        .chunk_by(|&a, &b| {
            with_literal(graph, a).zip(with_literal(graph, b)).is_some_and(|((a, _), (b, _))| graph.same(a, b))
        })
        .collect();
    if runs.len() == alternatives.len() {
        return None;
    }
    let gather = |run: &[Id]| match run {
        [only] => *only,
        _ => {
            let (values, literals): (Vec<Id>, _) = run.iter().filter_map(|&test| with_literal(graph, test)).unzip();
            let list = graph.apply(Op::List(literals));
            graph.compare(Comparison::Equal, values[0], list)
        }
    };
    let gathered: Vec<Id> = runs.into_iter().map(gather).collect();
    Some(graph.or(&gathered))
}

/// `count(x) > 0` and its like only ask whether there is one.
fn count_as_test(graph: &mut Graph, comparison: Comparison, count: Id, limit: Id) -> Option<Id> {
    use Comparison::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    let Op::Number(limit) = *graph.op(limit) else { return None };
    let some = match (comparison, limit) {
        (Greater | NotEqual, 0.0) | (GreaterOrEqual, 1.0) => true,
        (Equal | LessOrEqual, 0.0) | (Less, 1.0) => false,
        _ => return None,
    };
    let op = match graph.op(count) {
        Op::Call(Function::Count, set) => Op::Call(Function::NonEmpty, set.clone()),
        Op::Count { scope } => Op::Exists { scope: scope.clone() },
        _ => return None,
    };
    let test = graph.replace(count, op);
    Some(if some { test } else { graph.not(test) })
}

/// A plainer test for whether `set` has a node.
fn non_empty(graph: &mut Graph, set: Id) -> Option<Id> {
    if graph.is_one(set) {
        return Some(graph.and(&[]));
    }
    if let Some(Call::Distinct(&all)) = graph.as_call(set) {
        return Some(graph.non_empty(all));
    }
    if let Op::Union(sets) = graph.op(set).clone() {
        let tests: Vec<Id> = sets.into_iter().map(|part| graph.non_empty(part)).collect();
        return Some(graph.or(&tests));
    }
    let Filtered { set: from, variable, conditions } = graph.as_filtered(set)?;
    if graph.is_one(from) && graph.size(from) == 1 {
        let conditions = graph.substitute_all(&conditions, variable, from);
        return Some(graph.and(&conditions));
    }
    // A test that mentions other variables may be a join, which is recognised as a filter.
    let [test] = conditions[..] else { return None };
    let is_on_node = graph.operands(test).iter().any(|&side| graph.size(side) <= 2 && graph.mentions(side, variable));
    if graph.is_list(from) {
        // `L[. = x]` has a member if `L = x`, which is a join too.
        return graph.operands(test).contains(&variable).then(|| join_keys::collapse(graph, from, variable, test))?;
    }
    (graph.free(test) == [variable] && is_on_node).then(|| join_keys::collapse(graph, from, variable, test))?
}

/// Drops a filter that always holds, and makes one of two.
fn filter(graph: &mut Graph, id: Id) -> Option<Id> {
    let outer = graph.as_filtered(id)?;
    if outer.conditions.iter().all(|&condition| truth(graph, condition) == Some(true)) {
        return Some(outer.set);
    }
    let inner = graph.as_filtered(outer.set)?;
    // The user's name is worth more than one that was made up.
    let is_written = matches!(graph.op(outer.variable), Op::Variable { written: true, .. });
    let kept = graph.fresh_like(if is_written { outer.variable } else { inner.variable });
    let mut all = graph.substitute_all(&inner.conditions, inner.variable, kept);
    all.extend(graph.substitute_all(&outer.conditions, outer.variable, kept));
    Some(graph.filter(inner.set, kept, &all))
}

/// Takes out content that is decided, and content that gives nothing.
fn sequence(graph: &mut Graph, id: Id, members: &[Id]) -> Option<Id> {
    let kept = members.iter().flat_map(|content| match *graph.op(*content) {
        Op::Choose { condition, yes, no } if let Some(holds) = truth(graph, condition) => {
            graph.members(if holds { yes } else { no })
        }
        Op::For { ref scope, ref order, body } if scope.is_empty() && order.is_empty() && !graph.has_rows(*content) => {
            graph.members(body)
        }
        Op::For { body, .. } if graph.members(body).is_empty() => &[],
        Op::Text(text) if *graph.op(text) == Op::String(String::new()) => &[],
        _ => std::slice::from_ref(content),
    });
    let kept: Vec<Id> = kept.copied().collect();
    (kept != members).then(|| graph.replace(id, Op::Sequence(kept)))
}

/// Changes the first clause that is needless or has a plainer form.
fn tidy_scope(graph: &mut Graph, id: Id) -> Option<Id> {
    let mut scope = graph.as_scope(id)?;
    let only_existence = matches!(graph.op(id), Op::Exists { .. });
    for place in 0..scope.clauses.len() {
        let is_unused = |graph: &Graph, variable| !scope.after(place).any(|later| graph.mentions(later, variable));
        let instead = match *graph.op(scope.clauses[place]) {
            Op::Where(condition) => match graph.op(condition) {
                Op::Boolean(true) => Vec::new(),
                Op::And(parts) => parts.clone().into_iter().map(|part| graph.apply(Op::Where(part))).collect(),
                Op::Exists { scope } if only_existence => scope.clone(),
                _ => continue,
            },
            Op::Let { variable, .. } if is_unused(graph, variable) => Vec::new(),
            Op::Scan { variable, set } if matches!(graph.op(set), Op::Collect { .. }) => graph.bind_each(variable, set),
            Op::Scan { variable, set } if only_existence && is_unused(graph, variable) => {
                let test = graph.non_empty(set);
                vec![graph.apply(Op::Where(test))]
            }
            ref binding if is_alias(graph, binding) => {
                graph.inline(&mut scope, place);
                return Some(graph.with_scope(id, &scope));
            }
            _ => continue,
        };
        scope.clauses.splice(place..=place, instead);
        return Some(graph.with_scope(id, &scope));
    }
    None
}

/// Whether a binding only gives a second name to a variable or a literal.
fn is_alias(graph: &Graph, clause: &Op) -> bool {
    match *clause {
        Op::Let { value, .. } => graph.size(value) == 1,
        Op::Scan { set, .. } => graph.size(set) == 1 && graph.is_one(set),
        _ => false,
    }
}

/// A scope that says no more than a condition or a function does.
fn dissolve_scope(graph: &mut Graph, id: Id) -> Option<Id> {
    match graph.op(id) {
        Op::Exists { scope } => {
            let conditions: Option<Vec<Id>> = scope.iter().map(|&clause| graph.as_where(clause)).collect();
            Some(graph.and(&conditions?))
        }
        Op::Count { scope }
            if let [only] = scope[..]
                && let Op::Scan { set, .. } = *graph.op(only) =>
        {
            Some(graph.replace(id, Op::Call(Function::Count, vec![set])))
        }
        _ => None,
    }
}
