//! Patterns of XSLT, as in the context of a rule.

use patc_ir::graph::Id;
use patc_ir::plan::{Axis, Comparison, Kinds, NodeTest};

use super::ast::{Expr, ExprKind, Test};
use super::{Env, Lower, Result};

/// The sides of a pattern's unions, each as a pattern of its own.
pub fn alternatives(pattern: &Expr) -> Vec<&Expr> {
    match &pattern.kind {
        ExprKind::Union(all) => all.iter().flat_map(alternatives).collect(),
        _ => vec![pattern],
    }
}

/// Whether a node can match both, as far as their last steps tell.
pub fn may_overlap(one: &Expr, other: &Expr) -> bool {
    use ExprKind as E;
    match (&one.kind, &other.kind) {
        (E::Union(all), _) => all.iter().any(|one| may_overlap(one, other)),
        (E::Filter(one, _), _) => may_overlap(one, other),
        (_, E::Union(_) | E::Filter(..)) => may_overlap(other, one),
        (E::Path(above, false, own), E::Path(others_above, false, others)) if is_child(own) && is_child(others) => {
            may_overlap(own, others) && may_overlap(above, others_above)
        }
        (E::Path(_, _, last), _) => may_overlap(last, other),
        (_, E::Path(..)) => may_overlap(other, one),
        (E::Step(_, _, own), E::Step(_, _, others)) if exclude_each_other(own, others) => false,
        _ => match (last_test(one), last_test(other)) {
            (Some((kinds, test)), Some((other_kinds, other_test))) => {
                kinds.meets(other_kinds) && test.overlaps(other_test)
            }
            _ => true,
        },
    }
}

/// Whether the predicates of two steps ask for different strings from one expression that has a single value.
fn exclude_each_other(own: &[Expr], others: &[Expr]) -> bool {
    fn required(predicate: &Expr) -> Vec<(&Expr, &str)> {
        let is_single = |it: &Expr| {
            matches!(&it.kind, ExprKind::Step(Axis::Attribute, Test::Plain(NodeTest::Name(_)), _))
                || ["normalize-space", "upper-case", "lower-case", "name", "local-name"]
                    .iter()
                    .any(|name| it.as_call(name).is_some())
        };
        match &predicate.kind {
            ExprKind::And(all) => all.iter().flat_map(required).collect(),
            ExprKind::General(Comparison::Equal, left, right) | ExprKind::Value(Comparison::Equal, left, right)
                if let ExprKind::String(text) = &right.kind
                    && is_single(left)
                    && !left.uses_position() =>
            {
                vec![(left, text)]
            }
            _ => Vec::new(),
        }
    }
    let others: Vec<(&Expr, &str)> = others.iter().flat_map(required).collect();
    let differs =
        |(expr, text): (&Expr, &str)| others.iter().any(|it| it.1 != text && it.0.written() == expr.written());
    own.iter().flat_map(required).any(differs)
}

fn is_child(step: &Expr) -> bool {
    matches!(step.kind, ExprKind::Step(Axis::Child | Axis::Attribute, ..))
}

fn last_test(step: &Expr) -> Option<(Kinds, &NodeTest)> {
    match &step.kind {
        ExprKind::Root => Some((Kinds::ROOT, &NodeTest::Node)),
        ExprKind::Step(Axis::Attribute, Test::Plain(test), _) => Some((Kinds::ATTRIBUTE, test)),
        ExprKind::Step(_, Test::Plain(test), _) if test.is_name_test() => Some((Kinds::ELEMENT, test)),
        ExprKind::Step(_, Test::Plain(test @ NodeTest::Text), _) => Some((Kinds::TEXT, test)),
        _ => None,
    }
}

/// The path from the root to all that a pattern matches.
pub(super) fn anchored(pattern: &Expr) -> Expr {
    pattern.like(match &pattern.kind {
        ExprKind::Union(all) => ExprKind::Union(all.iter().map(anchored).collect()),
        ExprKind::Intersect(inside, left, right) => {
            ExprKind::Intersect(*inside, anchored(left).into(), anchored(right).into())
        }
        ExprKind::Filter(nodes, predicate) => ExprKind::Filter(anchored(nodes).into(), predicate.clone()),
        ExprKind::Path(left, deep, right) => ExprKind::Path(anchored(left).into(), *deep, right.clone()),
        ExprKind::Step(Axis::Child, Test::Document, predicates) if predicates.is_empty() => ExprKind::Root,
        ExprKind::Step(..) | ExprKind::Context => {
            ExprKind::Path(pattern.like(ExprKind::Root).into(), true, pattern.clone().into())
        }
        other => other.clone(),
    })
}

/// Whether `current()` stands before the last step, where the node that is matched is not at hand.
fn has_early_current(pattern: &Expr) -> bool {
    match &pattern.kind {
        ExprKind::Union(all) => all.iter().any(has_early_current),
        ExprKind::Filter(nodes, _) => has_early_current(nodes),
        ExprKind::Path(left, _, right) => left.uses_current() || has_early_current(right),
        ExprKind::Step(..) => false,
        _ => pattern.uses_current(),
    }
}

impl Lower<'_> {
    /// The nodes below a root that match a pattern. One on which a predicate has an error does not, as in XSLT.
    pub fn matching(&mut self, pattern: &Expr, root: Id) -> Result<Id> {
        if has_early_current(pattern) {
            return Err(pattern.unsupported("`current()` before the last step of a pattern"));
        }
        let env = Env { in_pattern: true, ..self.at_root(root) };
        let items = self.expr(&anchored(pattern), &env)?;
        if !items.all_are(|kind| kind == super::types::Kind::Node) {
            return Err(patc_ir::Diagnostic::error("a pattern must match nodes")
                .at(pattern.span(), "this gives values")
                .into());
        }
        self.set(&items)
    }
}
