//! Gives a backend the version of the plan that it was written for.
//!
//! The passes always work on the latest version. Afterwards, what an earlier one lacks is written with what it has, or
//! else refused.

use crate::functions::Call;
use crate::graph::{Graph, Id, Keep, Op, QueryGraph};
use crate::plan::{Aggregate, Arithmetic, Comparison, Function, NodeTest, Scalar, Type, unknown};
use crate::{Diagnostic, value};

/// `query` in a version of the plan, or the constructs that this cannot express.
pub fn convert(query: &QueryGraph, version: u32) -> Result<QueryGraph, Vec<Diagnostic>> {
    let mut query = query.clone();
    if version < 3 {
        query.root = query.graph.rewrite(query.root, &mut in_version_2);
    }
    if version < 2 {
        query.root = query.graph.rewrite(query.root, &mut in_version_1);
    }
    let graph = &query.graph;
    if version < 3 && graph.below(query.root).any(|id| matches!(graph.op(id), Op::Transform { .. })) {
        return Err(vec![unknown(graph.span(query.root))]);
    }
    let newer = graph.below(query.root).filter(|&id| first_version_with(graph, id) > version);
    let refusals: Vec<Diagnostic> = newer.map(|id| unknown(graph.span(id))).collect();
    if refusals.is_empty() { Ok(query) } else { Err(refusals) }
}

fn first_version_with(graph: &Graph, id: Id) -> u32 {
    match *graph.op(id) {
        Op::Concatenation(_) | Op::Collect { .. } | Op::Regex { .. } | Op::Groups { .. } | Op::Row { .. } => 3,
        Op::Assertion { .. } => 3,
        Op::Step { ref test, .. } if !test.is_name_test() && !matches!(test, NodeTest::Text | NodeTest::Node) => 3,
        Op::Scan { set: items, .. } | Op::Let { value: items, .. } | Op::Filter { set: items, .. }
            if graph.is_list(items) =>
        {
            3
        }
        Op::Call(Function::NonEmpty | Function::Count | Function::Distinct, ref items) if graph.is_list(items[0]) => 3,
        Op::Call(function, _) => function.builtin().since,
        Op::Convert(Scalar::String, from) if graph.ty(from) == Type::Value(Scalar::Date) => 2,
        Op::Compare { comparison, left, .. } if orders_strings(graph, comparison, left) => 2,
        Op::Index { keep: Keep::Values { comparison, values }, .. } if orders_strings(graph, comparison, values) => 2,
        _ => 1,
    }
}

fn orders_strings(graph: &Graph, comparison: Comparison, side: Id) -> bool {
    !matches!(comparison, Comparison::Equal | Comparison::NotEqual) && graph.ty(side).scalar() == Some(Scalar::String)
}

/// In version 2 only a set can be counted. Of a list that is written out, the members that are not missing are added up.
fn in_version_2(graph: &mut Graph, id: Id) -> Option<Id> {
    let Call::Count(&list) = graph.as_call(id)? else { return None };
    let Op::List(members) = graph.op(list).clone() else { return None };
    let ones = members.into_iter().map(|member| {
        let (condition, [yes, no]) = (graph.is_present(member), [1.0, 0.0].map(|it| graph.apply(Op::Number(it))));
        graph.apply(Op::If { condition, yes, no })
    });
    let ones = Op::List(ones.collect());
    let ones = graph.apply(ones);
    Some(graph.call(Function::Aggregate(Aggregate::Sum), &[ones]))
}

/// In version 1 every number is a double, and a date is whole and lies after the year 0.
fn in_version_1(graph: &mut Graph, id: Id) -> Option<Id> {
    match graph.as_call(id)? {
        Call::Approximate(&number) | Call::Significant(&number) | Call::InRange(&number) => Some(number),
        Call::RoundHalfUp(&number, &places) => Some(round_by_scaling(graph, id, number, places)),
        Call::Earliest(&text) => Some(completed_date(graph, text, &["-01", "-01-01"])),
        Call::Latest(&text) => Some(completed_date(graph, text, &["-31", "-30", "-29", "-28", "-12-31"])),
        _ => None,
    }
}

/// `round(x * 10^places) div 10^places`.
fn round_by_scaling(graph: &mut Graph, call: Id, number: Id, places: Id) -> Id {
    let span = graph.span(call);
    let mut operators = [Arithmetic::Multiply, Arithmetic::Divide];
    let scale = if let Op::Number(places) = *graph.op(places) {
        if places < 0.0 {
            operators.reverse();
        }
        graph.add(Op::Number(value::parse_number(&format!("1e{}", places.abs())).unwrap_or(1e308)), span)
    } else {
        let parts = [graph.add(Op::String("1e".into()), span), graph.string(places)];
        let text = graph.call(Function::Concat, &parts);
        graph.apply(Op::Convert(Scalar::Number, text))
    };
    let scaled = graph.add(Op::Arithmetic { operator: operators[0], left: number, right: scale }, span);
    let (left, right) = (graph.call(Function::Round, &[scaled]), graph.duplicate(scale));
    graph.add(Op::Arithmetic { operator: operators[1], left, right }, span)
}

/// The day of a datetime, or else the first date that `text` spells as it is or with one of the endings.
fn completed_date(graph: &mut Graph, text: Id, endings: &[&str]) -> Id {
    let trimmed = |graph: &mut Graph| {
        let text = graph.duplicate(text);
        graph.call(Function::NormalizeSpace, &[text])
    };
    let with_ending = |graph: &mut Graph, ending: &str| {
        let parts = [trimmed(graph), graph.apply(Op::String(ending.into()))];
        let completed = graph.call(Function::Concat, &parts);
        graph.apply(Op::Convert(Scalar::Date, completed))
    };
    let unless_missing = |graph: &mut Graph, tested: Id, no: Id, yes: Id| {
        let condition = graph.call(Function::Missing, &[tested]);
        graph.apply(Op::If { condition, yes, no })
    };
    let mut date = with_ending(graph, "");
    for ending in endings.iter().rev() {
        let (tested, completed) = (with_ending(graph, ending), with_ending(graph, ending));
        date = unless_missing(graph, tested, completed, date);
    }
    let arguments = [trimmed(graph), graph.apply(Op::Number(1.0)), graph.apply(Op::Number(10.0))];
    let start = graph.call(Function::Substring, &arguments);
    let (instant, day) =
        (graph.apply(Op::Convert(Scalar::DateTime, text)), graph.apply(Op::Convert(Scalar::Date, start)));
    unless_missing(graph, instant, day, date)
}
