//! Keeps BaseX 9 from rewriting a disjunction where it would get that wrong.
//!
//! It looks up each `=` of an `or` in an index with what it has noted of the one before: an attribute after an element
//! is sought among the texts, and a `text()` below the element's name. It takes `n > 1 or n < 2` to hold even if `n` is
//! missing. It also makes an `or` of a union, an `if` and a `not`.

use std::collections::{HashMap, HashSet};

use patc_ir::Span;
use patc_ir::plan::{Comparison, Expr, ExprKind, Kinds, NodeTest, Part, Query, Scalar, Type};

/// The places of the comparisons that BaseX must not see through.
pub(crate) fn hidden(query: &Query) -> HashSet<Span> {
    let mut hidden = HashSet::new();
    for whole in query.walk().filter(|part| matches!(part, Part::Expr(expr) if may_become_or(expr))) {
        hidden.extend(overlapping(whole));
        let all = || whole.exprs().filter_map(|expr| Some((expr, equated(expr)?)));
        let first = all().map(|(_, kinds)| kinds).next();
        let is_like_first = |kinds| Some(kinds) == first && SINGLE.contains(&kinds);
        if all().nth(1).is_some() {
            hidden.extend(all().filter(|(_, kinds)| !is_like_first(*kinds)).map(|(expr, _)| expr.span));
        }
    }
    hidden
}

/// The upper bounds that leave no gap to a lower bound on a path of the same names.
fn overlapping(whole: Part<'_>) -> Vec<Span> {
    let (mut lowest, mut uppers) = (HashMap::new(), Vec::new());
    for expr in whole.exprs() {
        let ExprKind::Compare(comparison, left, right) = &expr.kind else { continue };
        for (comparison, value, bounds) in [(*comparison, left, right), (comparison.flipped(), right, left)] {
            let names = || Part::Expr(value).exprs().filter_map(step_test).collect::<Vec<_>>();
            match (comparison, literals(bounds)) {
                (Comparison::Less | Comparison::LessOrEqual, Some((_, most))) => {
                    uppers.push((names(), most, expr.span))
                }
                (Comparison::Greater | Comparison::GreaterOrEqual, Some((least, _))) => {
                    lowest.entry(names()).and_modify(|known| *known = least.min(*known)).or_insert(least);
                }
                _ => {}
            }
        }
    }
    uppers.retain(|(names, most, _)| lowest.get(names).is_some_and(|least| least <= most));
    uppers.into_iter().map(|(.., span)| span).collect()
}

fn step_test(expr: &Expr) -> Option<&NodeTest> {
    if let ExprKind::Step(_, _, test, _) = &expr.kind { Some(test) } else { None }
}

/// The least and the greatest of a number or of a list of them.
fn literals(expr: &Expr) -> Option<(f64, f64)> {
    match &expr.kind {
        ExprKind::Number(number) => Some((*number, *number)),
        ExprKind::List(all) => all.iter().filter_map(literals).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))),
        _ => None,
    }
}

/// The parts of an `or` in an order that is safe, if the order alone decides that.
pub(crate) fn ordered(parts: &[Expr]) -> Vec<&Expr> {
    let mut ordered: Vec<&Expr> = parts.iter().collect();
    if order_suffices(parts) {
        ordered.sort_by_key(|part| equated(part) != Some(Kinds::ATTRIBUTE));
    }
    ordered
}

const SINGLE: [Kinds; 3] = [Kinds::ATTRIBUTE, Kinds::ELEMENT, Kinds::TEXT];

fn order_suffices(parts: &[Expr]) -> bool {
    let is_plain = |part: &Expr| {
        let inside = Part::Expr(part).exprs().filter_map(equated).count();
        inside == 1 && matches!(equated(part), Some(Kinds::ATTRIBUTE | Kinds::ELEMENT))
    };
    parts.iter().all(is_plain)
}

fn may_become_or(expr: &Expr) -> bool {
    let has_not = |all: &[Expr]| all.iter().any(|part| matches!(part.kind, ExprKind::Not(_)));
    match &expr.kind {
        ExprKind::Or(parts) => !order_suffices(parts),
        ExprKind::Not(inner) => matches!(&inner.kind, ExprKind::And(all) if has_not(all)),
        ExprKind::If(..) => expr.ty == Type::Value(Scalar::Boolean),
        kind => matches!(kind, ExprKind::Union(_)),
    }
}

/// For an `=` on the text of nodes, the kinds of those nodes.
fn equated(expr: &Expr) -> Option<Kinds> {
    let ExprKind::Compare(Comparison::Equal, left, right) = &expr.kind else { return None };
    let kinds = [left, right].into_iter().filter_map(|side| match &side.kind {
        ExprKind::Each(Scalar::String, set) | ExprKind::Convert(Scalar::String, set) => Some(set.ty.nodes()?.kinds),
        _ => None,
    });
    kinds.reduce(|one, other| one | other)
}
