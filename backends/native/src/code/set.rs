//! Compiles sets of nodes.

use patc_ir::plan::{self, Axis, Comparison, Expr, ExprKind, NodeTest, Part, Scalar, Type, Var, unknown};
use patc_xml::{Kind, NameTest, NodeFilter};

use super::compile::{Compiler, Lifetime, Result, Storage};
use super::function::Called;
use super::{Definition, Lookup, Named, Predicate, Set, Shape, Slot, Step, Test, Value};
use crate::reach::{node_filter, role_of};

impl Compiler<'_> {
    pub fn set(&mut self, expr: &Expr) -> Result<Set> {
        Ok(match &expr.kind {
            ExprKind::Root | ExprKind::Input(_) => {
                let role = role_of(self.plan, expr).ok_or_else(|| unknown(expr.span))?;
                if role == 0 {
                    self.uses_document();
                }
                Set::Roots(role)
            }
            ExprKind::Var(var) => match self.var(var)? {
                Storage::Slot(slot) => Set::Slot(slot),
                Storage::Named(named) => Set::Named(named),
            },
            ExprKind::Step(from, Axis::Descendant, test @ NodeTest::Name(_), predicates)
                if role_of(self.plan, from) == Some(0) && predicates.is_empty() && self.plan.queries.len() > 1 =>
            {
                let filter =
                    node_filter(&mut self.symbols, Axis::Descendant, test).ok_or_else(|| unknown(expr.span))?;
                Set::Named(self.all_named(filter))
            }
            ExprKind::Step(from, axis, test, predicates) => {
                let step = Step {
                    from: self.set(from)?,
                    shape: match from.ty.nodes() {
                        _ if !from.ty.is_many() => Shape::Single,
                        Some(nodes) if nodes.flat => Shape::Flat,
                        _ => Shape::Nested,
                    },
                    axis: *axis,
                    filter: node_filter(&mut self.symbols, *axis, test).ok_or_else(|| unknown(expr.span))?,
                    predicates: self.each(predicates, Self::predicate)?,
                };
                self.by_names(step)
            }
            ExprKind::Filter(nodes, by) => Set::Filter(Box::new(self.set(nodes)?), Box::new(self.predicate(by)?)),
            ExprKind::Union(sets) => Set::Union(self.each(sets, Self::set)?),
            ExprKind::Call(function, arguments)
                if let Called::Set(set) = self.function(expr, *function, arguments)? =>
            {
                set
            }
            _ => Set::Lookup(self.lookup(expr)?),
        })
    }

    /// `//*[self::a or self::b]` starts from the shared walks for those names.
    fn by_names(&mut self, step: Step) -> Set {
        let is_any_element = step.filter == NodeFilter::Named(Kind::Element, NameTest::default());
        let is_walk = matches!(step.from, Set::Roots(0)) && step.axis == Axis::Descendant && is_any_element;
        let names = step.predicates.first().and_then(|first| element_tests(first.slot, &first.test));
        match names.filter(|_| is_walk && !self.code.is_watched && step.predicates.iter().all(|it| !it.positional)) {
            Some(names) => {
                let all = Set::Union(names.iter().map(|&filter| Set::Named(self.all_named(filter))).collect());
                step.predicates.into_iter().fold(all, |nodes, by| Set::Filter(Box::new(nodes), Box::new(by)))
            }
            None => simplest(step),
        }
    }

    /// `//name`. Rules mostly start at the same few of these, so all queries share one walk for each.
    fn all_named(&mut self, filter: NodeFilter) -> Named {
        self.uses_document();
        if let Some(&named) = self.walks.get(&filter) {
            return named;
        }
        let (from, predicates) = (Set::Roots(0), Vec::new());
        let step = Step { from, shape: Shape::Flat, axis: Axis::Descendant, filter, predicates };
        let named = self.define(Definition::Walk(Set::Step(Box::new(step))), Lifetime::Document);
        self.walks.insert(filter, named);
        named
    }

    pub fn predicate(&mut self, predicate: &plan::Predicate) -> Result<Predicate> {
        let plan::Predicate { var, condition, positional, .. } = predicate;
        let (slot, place) = (self.bind_slot(var), computed_place(condition, var));
        Ok(Predicate {
            slot,
            test: match place {
                Some(place) => Test::Numbers(Comparison::Equal, Box::new([Value::Position(slot), self.value(place)?])),
                None => self.test(condition)?,
            },
            positional: *positional,
            needs_last: *positional && asks_for_last(Part::Expr(condition), var),
            last_chance: last_chance(condition, var).unwrap_or(u32::MAX),
            has_place: place.is_some(),
        })
    }

    /// Fails for any other expression, so it is the last case for each type.
    pub fn lookup(&mut self, expr: &Expr) -> Result<Box<Lookup>> {
        if let ExprKind::Lookup { index, keys, with } = &expr.kind
            && let Storage::Named(index) = self.var(index)?
        {
            let keys = self.each(keys, Self::members)?;
            let with = with.as_ref().map(|with| self.members(with)).transpose()?;
            return Ok(Box::new(Lookup { index, keys, with }));
        }
        Err(unknown(expr.span))
    }
}

fn simplest(step: Step) -> Set {
    match (&step.from, step.axis, &step.predicates[..]) {
        (Set::Slot(slot), Axis::Child | Axis::Attribute | Axis::Descendant, []) => {
            Set::Below(*slot, step.axis, step.filter)
        }
        _ => Set::Step(Box::new(step)),
    }
}

pub(super) fn asks_for_last(part: Part<'_>, var: &Var) -> bool {
    part.exprs().any(|expr| matches!(&expr.kind, ExprKind::Last(of) if of.id == var.id))
}

/// The `n` of `[n]`, if that is no literal and is the same for all nodes.
fn computed_place<'e>(condition: &'e Expr, var: &Var) -> Option<&'e Expr> {
    let ExprKind::Compare(Comparison::Equal, left, right) = &condition.kind else { return None };
    let varies = |it: &Expr| matches!(&it.kind, ExprKind::Var(of) | ExprKind::Position(of) if of.id == var.id);
    let is_place = |(position, place): &(&Expr, &Expr)| {
        matches!(&position.kind, ExprKind::Position(of) if of.id == var.id)
            && place.ty == Type::Value(Scalar::Number)
            && !matches!(place.kind, ExprKind::Number(_))
            && !Part::Expr(place).exprs().any(varies)
    };
    [(&**left, &**right), (right, left)].into_iter().find(is_place).map(|(_, place)| place)
}

/// A position after which `condition` is sure to fail, so that `following::*[1]` looks at one node.
pub(super) fn last_chance(condition: &Expr, var: &Var) -> Option<u32> {
    match &condition.kind {
        ExprKind::And(all) => all.iter().filter_map(|part| last_chance(part, var)).min(),
        ExprKind::Compare(comparison, left, right) => {
            let (comparison, of, bound) = match (&left.kind, &right.kind) {
                (ExprKind::Position(of), ExprKind::Number(bound)) => (*comparison, of, bound),
                (ExprKind::Number(bound), ExprKind::Position(of)) => (comparison.flipped(), of, bound),
                _ => return None,
            };
            let bounded = matches!(comparison, Comparison::Equal | Comparison::Less | Comparison::LessOrEqual);
            (bounded && of.id == var.id).then_some(*bound as u32)
        }
        _ => None,
    }
}

/// Tests on elements, of which the node in a slot must pass one if a condition is to hold.
fn element_tests(slot: Slot, test: &Test) -> Option<&[NodeFilter]> {
    let is_for_elements = |filter: &NodeFilter| matches!(filter, NodeFilter::Named(Kind::Element, _));
    match test {
        Test::Passes(own, filters) if *own == slot && filters.iter().all(is_for_elements) => Some(filters),
        Test::All(tests) => tests.iter().find_map(|test| element_tests(slot, test)),
        _ => None,
    }
}
