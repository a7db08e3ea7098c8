//! Keeps BaseX 9 from answering a disjunction from its indexes where it would get that wrong.
//!
//! It looks up each `=` of an `or` with what it has noted of the one before: an attribute after an element is sought
//! among the texts, and a `text()` below the element's name. It also makes an `or` of a union, an `if` and a `not`.

use std::collections::HashSet;

use patc_ir::Span;
use patc_ir::plan::{Comparison, Expr, ExprKind, Kinds, Part, Query, Scalar, Type};

/// The places of the comparisons that BaseX must not see through.
pub(crate) fn hidden(query: &Query) -> HashSet<Span> {
    let mut hidden = HashSet::new();
    for whole in query.walk().filter(|part| matches!(part, Part::Expr(expr) if may_become_or(expr))) {
        let all = || whole.exprs().filter_map(|expr| Some((expr, equated(expr)?)));
        let first = all().map(|(_, kinds)| kinds).next();
        let is_like_first = |kinds| Some(kinds) == first && SINGLE.contains(&kinds);
        if all().nth(1).is_some() {
            hidden.extend(all().filter(|(_, kinds)| !is_like_first(*kinds)).map(|(expr, _)| expr.span));
        }
    }
    hidden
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
