//! Folds constants, moves `not` inward, and leaves one form where the language has several.
//!
//! ```text
//! before: forall { $k in $r/k require not (2 > 1 and exists { $v in $k/v }) }
//! after:  not exists { $k in $r/k where $k/v }
//! ```

use super::paths;
use crate::functions::Fold;
use crate::graph::{Graph, Id, Op};
use crate::plan::{Comparison, Count, Function, Scalar, Type};
use crate::value;

pub(super) fn run(graph: &mut Graph, root: Id) -> Id {
    graph.rewrite(root, &mut simplify)
}

fn simplify(graph: &mut Graph, id: Id) -> Option<Id> {
    if let Some(literal) = fold(graph, id) {
        return Some(graph.add(literal, &[], graph.span(id)));
    }
    let args = graph.args(id);
    match graph.op(id).clone() {
        Op::Not => negate(graph, args[0]),
        Op::And => connect(graph, id, true),
        Op::Or => connect(graph, id, false).or_else(|| gather_alternatives(graph, &args)),
        Op::If => truth(graph, args[0]).map(|holds| args[if holds { 1 } else { 2 }]),
        Op::Compare(comparison) => count_as_test(graph, comparison, args[0], args[1])
            .or_else(|| count_as_test(graph, comparison.flipped(), args[1], args[0])),
        Op::Call(Function::NonEmpty) => non_empty(graph, args[0]),
        Op::Filter => filter(graph, id),
        Op::Step(axis, test) if args.len() > 1 && !graph.is_positional(args[args.len() - 1]) => {
            Some(graph.step(args[0], axis, test, &args[1..], graph.span(id)))
        }
        Op::Forall => {
            let (mut scope, required) = graph.scope(id);
            let broken = graph.not(required[0]);
            scope.push(graph.apply(Op::Where, &[broken]));
            let counterexample = graph.add(Op::Exists, &scope, graph.span(id));
            Some(graph.not(counterexample))
        }
        Op::Sequence => sequence(graph, id),
        op if op.has_scope() => tidy_scope(graph, id).or_else(|| dissolve_scope(graph, id)),
        _ => None,
    }
}

fn truth(graph: &Graph, id: Id) -> Option<bool> {
    if let Op::Boolean(truth) = graph.op(id) { Some(*truth) } else { None }
}

/// The literal that an operator on literals gives, unless that is missing.
fn fold(graph: &Graph, id: Id) -> Option<Op> {
    let args = graph.args(id);
    let operands: Vec<&Op> = args.iter().take(3).map(|&arg| graph.op(arg)).collect();
    Some(match (graph.op(id), &operands[..]) {
        (Op::Not, [Op::Boolean(truth)]) => Op::Boolean(!truth),
        (Op::Arithmetic(operator), [Op::Number(a), Op::Number(b)]) => Op::Number(value::calculate(*operator, *a, *b)?),
        (Op::Convert(Scalar::String), [Op::Number(number)]) => Op::String(value::format_number(*number)),
        (Op::Convert(Scalar::String), [Op::Boolean(truth)]) => Op::String(truth.to_string()),
        (Op::Convert(Scalar::Number), [Op::String(text)]) => Op::Number(value::parse_number(text)?),
        (Op::Call(function), [literal]) => match (function.builtin().fold?, literal) {
            (Fold::Number(fold), Op::Number(number)) => Op::Number(fold(*number)),
            (Fold::String(fold), Op::String(text)) => Op::String(fold(text)),
            _ => return None,
        },
        (Op::Compare(how), [Op::Number(a), Op::Number(b)]) => Op::Boolean(how.holds(a.partial_cmp(b)?)),
        (Op::Compare(how), [Op::String(a), Op::String(b)]) => Op::Boolean(how.holds(a.cmp(b))),
        (Op::Compare(how), [Op::Boolean(a), Op::Boolean(b)]) => Op::Boolean(how.holds(a.cmp(b))),
        _ => return None,
    })
}

fn negate(graph: &mut Graph, condition: Id) -> Option<Id> {
    let args = graph.args(condition);
    // Missing values and lists make a comparison and its opposite both false.
    let total = |&side: &Id| matches!(graph.ty(side), Type::Value(Scalar::String | Scalar::Boolean));
    let opposite = match graph.op(condition) {
        Op::Not => return Some(args[0]),
        Op::Compare(Comparison::Equal) if args.iter().all(total) => {
            return Some(graph.compare(Comparison::NotEqual, args[0], args[1]));
        }
        Op::Compare(Comparison::NotEqual) if args.iter().all(total) => {
            return Some(graph.compare(Comparison::Equal, args[0], args[1]));
        }
        Op::And => Op::Or,
        Op::Or => Op::And,
        _ => return None,
    };
    let negated: Vec<Id> = args.into_iter().map(|arg| graph.not(arg)).collect();
    Some(graph.apply(opposite, &negated))
}

/// Flattens `and` (whose `neutral` is true) or `or`, and drops or obeys constants.
fn connect(graph: &mut Graph, id: Id, neutral: bool) -> Option<Id> {
    let args = graph.args(id);
    if let Some(&decisive) = args.iter().find(|&&arg| truth(graph, arg) == Some(!neutral)) {
        return Some(decisive);
    }
    let parts = args.iter().flat_map(|&arg| if graph.op(arg) == graph.op(id) { graph.args(arg) } else { vec![arg] });
    let parts: Vec<Id> = parts.filter(|&part| truth(graph, part).is_none()).collect();
    (parts != args).then(|| if neutral { graph.and(&parts) } else { graph.or(&parts) })
}

/// `x = "a" or x = "b"` is `x = ("a", "b")`.
fn gather_alternatives(graph: &mut Graph, alternatives: &[Id]) -> Option<Id> {
    let with_literal = |graph: &Graph, test: Id| {
        let (left, right) = (*graph.op(test) == Op::Compare(Comparison::Equal)).then(|| graph.pair(test))?;
        matches!(graph.op(right), Op::String(_) | Op::Number(_)).then_some((left, right))
    };
    let runs: Vec<&[Id]> = alternatives
        .chunk_by(|&a, &b| {
            with_literal(graph, a).zip(with_literal(graph, b)).is_some_and(|(a, b)| graph.same(a.0, b.0))
        })
        .collect();
    if runs.len() == alternatives.len() {
        return None;
    }
    let gather = |run: &[Id]| match run {
        [only] => *only,
        _ => {
            let literals: Vec<Id> = run.iter().map(|&test| graph.arg(test, 1)).collect();
            let list = graph.apply(Op::List, &literals);
            graph.compare(Comparison::Equal, graph.arg(run[0], 0), list)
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
        Op::Call(Function::Count) => Op::Call(Function::NonEmpty),
        Op::Count => Op::Exists,
        _ => return None,
    };
    let test = graph.add(op, &graph.args(count), graph.span(count));
    Some(if some { test } else { graph.not(test) })
}

fn non_empty(graph: &mut Graph, set: Id) -> Option<Id> {
    if graph.set(set).count == Count::One {
        return Some(graph.and(&[]));
    }
    match graph.op(set) {
        Op::Call(Function::Distinct) => Some(graph.non_empty(graph.arg(set, 0))),
        Op::Union => {
            let tests: Vec<Id> = graph.args(set).into_iter().map(|part| graph.non_empty(part)).collect();
            Some(graph.or(&tests))
        }
        _ => {
            let (from, variable, conditions) = graph.as_filter(set)?;
            if graph.set(from).count == Count::One && graph.size(from) == 1 {
                let conditions = graph.substitute_all(&conditions, variable, from);
                return Some(graph.and(&conditions));
            }
            // A test that mentions other variables may be a join, which is recognised as a filter.
            let [test] = conditions[..] else { return None };
            let is_on_node =
                graph.args(test).iter().any(|&side| graph.size(side) <= 2 && graph.mentions(side, variable));
            (graph.free(test) == [variable] && is_on_node).then(|| paths::collapse(graph, from, variable, test))?
        }
    }
}

fn filter(graph: &mut Graph, id: Id) -> Option<Id> {
    let (set, variable, conditions) = graph.as_filter(id)?;
    if truth(graph, conditions[0]) == Some(true) {
        return Some(set);
    }
    let (inner, first, mut all) = graph.as_filter(set)?;
    // The user's name is worth more than one that was made up.
    let kept = if matches!(graph.op(variable), Op::Variable { written: true, .. }) { variable } else { first };
    let kept = graph.twin(kept);
    all = graph.substitute_all(&all, first, kept);
    all.extend(graph.substitute_all(&conditions, variable, kept));
    Some(graph.filter(inner, kept, &all))
}

/// Takes out content that is decided, and content that gives nothing.
fn sequence(graph: &mut Graph, id: Id) -> Option<Id> {
    let args = graph.args(id);
    let decided = |&content: &Id| {
        let parts = graph.args(content);
        match (graph.op(content), &parts[..]) {
            (Op::Choose, [test, yes, no]) => {
                truth(graph, *test).map(|holds| graph.args(if holds { *yes } else { *no }))
            }
            (Op::For, [body]) => Some(graph.args(*body)),
            (Op::For, [.., body]) if graph.size(*body) == 1 => Some(Vec::new()),
            (Op::Text, [text]) if *graph.op(*text) == Op::String(String::new()) => Some(Vec::new()),
            _ => None,
        }
        .unwrap_or_else(|| vec![content])
    };
    let kept: Vec<Id> = args.iter().flat_map(decided).collect();
    (kept != args).then(|| graph.with_args(id, &kept))
}

/// Changes the first clause that is needless or has a plainer form.
fn tidy_scope(graph: &mut Graph, id: Id) -> Option<Id> {
    let args = graph.args(id);
    let only_existence = *graph.op(id) == Op::Exists;
    for (place, &clause) in
        args.iter().enumerate().take_while(|(_, arg)| graph.op(**arg).is_clause()).collect::<Vec<_>>()
    {
        let mut later = args[place + 1..].to_vec();
        let first = graph.arg(clause, 0);
        let unused = !later.iter().any(|&arg| graph.mentions(arg, first));
        let instead = match (graph.op(clause), graph.op(first)) {
            (Op::Where, Op::Boolean(true)) => Vec::new(),
            (Op::Where, Op::And) => graph.args(first).into_iter().map(|part| graph.apply(Op::Where, &[part])).collect(),
            (Op::Where, Op::Exists) if only_existence => graph.args(first),
            (Op::Let, _) if unused => Vec::new(),
            (Op::Scan, _) if unused && only_existence => {
                let test = graph.non_empty(graph.arg(clause, 1));
                vec![graph.apply(Op::Where, &[test])]
            }
            (Op::Let | Op::Scan, _) if is_alias(graph, clause) => {
                later = graph.substitute_all(&later, first, graph.arg(clause, 1));
                Vec::new()
            }
            _ => continue,
        };
        return Some(graph.with_args(id, &[&args[..place], &instead, &later].concat()));
    }
    None
}

/// Whether a binding only gives a second name to a variable or a literal.
fn is_alias(graph: &Graph, clause: Id) -> bool {
    let value = graph.arg(clause, 1);
    graph.size(value) == 1 && (*graph.op(clause) == Op::Let || graph.set(value).count == Count::One)
}

/// A scope that says no more than a condition or a function does.
fn dissolve_scope(graph: &mut Graph, id: Id) -> Option<Id> {
    let (clauses, _) = graph.scope(id);
    match (graph.op(id), &clauses[..]) {
        (Op::Exists, _) => {
            let conditions: Option<Vec<Id>> = clauses.iter().map(|&clause| graph.operand(clause, &Op::Where)).collect();
            Some(graph.and(&conditions?))
        }
        (Op::Count, [only]) if *graph.op(*only) == Op::Scan => {
            Some(graph.add(Op::Call(Function::Count), &[graph.arg(*only, 1)], graph.span(id)))
        }
        _ => None,
    }
}
