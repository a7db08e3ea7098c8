//! Compiles sets of nodes.

use patc_ir::plan::{self, Axis, Comparison, Expr, ExprKind, NodeTest, Part, Var, unknown};
use patc_xml::NodeFilter;

use super::compile::{Compiler, Lifetime, Result, Storage};
use super::function::Called;
use super::{Definition, Lookup, Named, Predicate, Set, Shape, Step};
use crate::reach::node_filter;

impl Compiler<'_> {
    pub fn set(&mut self, expr: &Expr) -> Result<Set> {
        Ok(match &expr.kind {
            ExprKind::Root => {
                self.uses_document();
                Set::Roots(0)
            }
            ExprKind::Input(name) => {
                let input = self.plan.inputs.iter().position(|input| input.name == *name);
                Set::Roots(input.ok_or_else(|| unknown(expr.span))? + 1)
            }
            ExprKind::Var(var) => match self.var(var)? {
                Storage::Slot(slot) => Set::Slot(slot),
                Storage::Named(named) => Set::Named(named),
            },
            ExprKind::Step(from, Axis::Descendant, test @ NodeTest::Name(_), predicates)
                if from.kind == ExprKind::Root && predicates.is_empty() && self.plan.queries.len() > 1 =>
            {
                let filter =
                    node_filter(&mut self.symbols, Axis::Descendant, test).ok_or_else(|| unknown(expr.span))?;
                Set::Named(self.all_named(filter))
            }
            ExprKind::Step(from, axis, test, predicates) => simplest(Step {
                from: self.set(from)?,
                shape: match from.ty.nodes() {
                    _ if !from.ty.is_many() => Shape::Single,
                    Some(nodes) if nodes.flat => Shape::Flat,
                    _ => Shape::Nested,
                },
                axis: *axis,
                filter: node_filter(&mut self.symbols, *axis, test).ok_or_else(|| unknown(expr.span))?,
                predicates: self.each(predicates, Self::predicate)?,
            }),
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

    /// `//name`. Rules mostly start at the same few of these, so all queries share one walk for each.
    fn all_named(&mut self, filter: NodeFilter) -> Named {
        self.uses_document();
        if let Some(&named) = self.walks.get(&filter) {
            return named;
        }
        let (from, predicates) = (Set::Roots(0), Vec::new());
        let step = Step { from, shape: Shape::Single, axis: Axis::Descendant, filter, predicates };
        let named = self.define(Definition::Walk(Set::Step(Box::new(step))), Lifetime::Document);
        self.walks.insert(filter, named);
        named
    }

    fn predicate(&mut self, predicate: &plan::Predicate) -> Result<Predicate> {
        let plan::Predicate { var, condition, positional, .. } = predicate;
        let is_last = |expr: &Expr| matches!(&expr.kind, ExprKind::Last(of) if of.id == var.id);
        Ok(Predicate {
            slot: self.bind_slot(var),
            test: self.test(condition)?,
            positional: *positional,
            needs_last: *positional && Part::Expr(condition).exprs().any(is_last),
            last_chance: last_chance(condition, var).unwrap_or(u32::MAX),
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

/// A position after which `condition` is sure to fail, so that `following::*[1]` looks at one node.
fn last_chance(condition: &Expr, var: &Var) -> Option<u32> {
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
