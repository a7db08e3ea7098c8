//! What an optimiser can work out without a document: sets that are always empty, and constant conditions.

use std::collections::HashSet;

use patc_ir::plan::{Axis, Clause, Count, Expr, ExprKind, Function, Kinds, NodeTest, Part, Query, Scalar, Type};
use patc_xpath::BEYOND_ANY_POSITION;

/// What is known of a query's variables, by their ids.
#[derive(Default)]
pub(crate) struct Folding {
    empty: HashSet<usize>,
    constant: HashSet<usize>,
}

impl Folding {
    pub fn of(query: &Query) -> Self {
        let mut known = Self::default();
        for part in query.walk() {
            if let Part::Clause(Clause::Index(var, index)) = part {
                known.empty.extend(known.is_empty(&index.records).then_some(var.id));
            }
            let Part::Clause(Clause::Let(var, value) | Clause::Scan(var, value)) = part else { continue };
            known.empty.extend(known.is_empty(value).then_some(var.id));
            known.constant.extend(known.is_constant(value).then_some(var.id));
        }
        known
    }

    /// Whether a set has a step that no node can take, such as that to the child of an attribute, or a list comes from such a set.
    pub fn is_empty(&self, set: &Expr) -> bool {
        match &set.kind {
            ExprKind::Var(var) => self.empty.contains(&var.id),
            ExprKind::Lookup { index, .. } => set.ty.nodes().is_some() && self.empty.contains(&index.id),
            ExprKind::Filter(all, _) => self.is_empty(all),
            ExprKind::Collect(scope, _) => {
                scope.iter().any(|it| matches!(it, Clause::Scan(_, all) if self.is_empty(all)))
            }
            ExprKind::Call(Function::Reverse, args) => self.is_empty(&args[0]),
            ExprKind::Call(Function::Distinct, sets) | ExprKind::Union(sets) => sets.iter().all(|it| self.is_empty(it)),
            ExprKind::Step(from, axis, test, _) => {
                let inside = Kinds::ELEMENT | Kinds::TEXT | Kinds::COMMENT | Kinds::PROCESSING_INSTRUCTION;
                let able = match axis {
                    Axis::Attribute => Kinds::ELEMENT,
                    Axis::Itself | Axis::DescendantOrSelf | Axis::AncestorOrSelf
                        if matches!(test, NodeTest::Node | NodeTest::AnyKind) =>
                    {
                        return self.is_empty(from);
                    }
                    Axis::DescendantOrSelf if !test.is_name_test() => Kinds::ROOT | inside,
                    Axis::Child | Axis::Descendant | Axis::DescendantOrSelf => Kinds::ROOT | Kinds::ELEMENT,
                    Axis::FollowingSibling | Axis::PrecedingSibling => inside,
                    _ => inside | Kinds::ATTRIBUTE,
                };
                let kinds = |set: &Expr| set.ty.nodes().map_or(Kinds::NONE, |nodes| nodes.kinds);
                !kinds(from).meets(able) || kinds(set) == Kinds::NONE || self.is_empty(from)
            }
            _ => false,
        }
    }

    fn is_constant(&self, expr: &Expr) -> bool {
        let is_constant = |part: Part| matches!(part, Part::Expr(expr) if self.is_constant(expr));
        match &expr.kind {
            ExprKind::Var(var) => self.constant.contains(&var.id),
            _ if expr.ty.nodes().is_some() => self.is_empty(expr),
            ExprKind::Param(_) | ExprKind::Position(_) | ExprKind::Last(_) | ExprKind::Lookup { .. } => false,
            ExprKind::Call(Function::Count | Function::NonEmpty, sets) => {
                sets[0].ty.nodes().is_some_and(|nodes| nodes.count == Count::One) || self.is_empty(&sets[0])
            }
            _ => Part::Expr(expr).children().into_iter().all(is_constant),
        }
    }

    /// Whether an engine may work out that a condition never holds.
    pub fn may_be_refuted(&self, condition: &Expr) -> bool {
        let is_position = |side: &Expr| matches!(side.kind, ExprKind::Position(_));
        let is_place = |side: &Expr| matches!(side.kind, ExprKind::Number(at) if (1.0..BEYOND_ANY_POSITION).contains(&at) && at.fract() == 0.0);
        let is_odd = |side: &Expr| match &side.kind {
            ExprKind::List(places) => !places.iter().all(is_place),
            _ => !is_place(side) && self.is_constant(side),
        };
        let is_count = |side: &Expr| match side.kind {
            ExprKind::Call(function, _) => function.counts(),
            _ => matches!(side.kind, ExprKind::Count(_)),
        };
        let is_no_count = |side: &Expr| side.kind != ExprKind::Number(0.0) && is_odd(side);
        match &condition.kind {
            ExprKind::Compare(_, left, right)
                if is_count(left) && is_no_count(right) || is_count(right) && is_no_count(left) =>
            {
                true
            }
            ExprKind::And(all) | ExprKind::Or(all) => all.iter().any(|part| self.may_be_refuted(part)),
            ExprKind::Not(part) => self.may_be_refuted(part),
            ExprKind::Compare(_, left, right) if is_position(left) || is_position(right) => {
                is_odd(left) || is_odd(right)
            }
            _ => Part::Expr(condition).exprs().any(|part| match part.ty {
                Type::Value(Scalar::Boolean) => self.is_constant(part),
                _ => self.is_empty(part),
            }),
        }
    }
}
