//! Compiles booleans and values.

use patc_ir::Diagnostic;
use patc_ir::plan::{Arithmetic, Comparison, Count, Expr, ExprKind, Piece, RegexAction, Scalar, Type, Var, unknown};
use patc_ir::value::Number;
use patc_regex::Regex;

use super::compile::{Compiler, Lifetime, Result, Storage};
use super::function::Called;
use super::{Clause, Definition, Lookup, Matcher, Members, Replacement, Slot, Test, Value};
use crate::eval::Atom;

impl Compiler<'_> {
    pub fn test(&mut self, expr: &Expr) -> Result<Test> {
        Ok(match &expr.kind {
            ExprKind::And(all) => Test::All(self.each(all, Self::test)?),
            ExprKind::Or(all) => any(self.each(all, Self::test)?),
            ExprKind::Not(test) => Test::Not(Box::new(self.test(test)?)),
            ExprKind::Compare(comparison, left, right) => self.compare(*comparison, left, right)?,
            ExprKind::Matches { text, pattern, ignore_case } => {
                let matcher = Matcher::new(Regex::parse(pattern, *ignore_case), expr.span)?;
                Test::Matches(Box::new(self.members(text)?), Box::new(matcher))
            }
            ExprKind::Regex(call) => {
                Test::Matches(Box::new(self.members(&call.text)?), Box::new(Matcher::of(call, expr.span)?))
            }
            ExprKind::Exists(scope) => Test::Exists(self.scope(scope)?),
            ExprKind::Forall(scope, required) => {
                let mut scope = self.scope(scope)?;
                scope.push(Clause::Filter(Test::Not(Box::new(self.test(required)?))));
                Test::Not(Box::new(Test::Exists(scope)))
            }
            ExprKind::Call(function, arguments)
                if let Called::Test(test) = self.function(expr, *function, arguments)? =>
            {
                test
            }
            ExprKind::Boolean(_) | ExprKind::Var(_) | ExprKind::If(..) => Test::Value(Box::new(self.value(expr)?)),
            _ => Test::Lookup(self.lookup(expr)?),
        })
    }

    fn compare(&mut self, mut comparison: Comparison, left: &Expr, right: &Expr) -> Result<Test> {
        if [left, right].iter().all(|side| side.ty == Type::Value(Scalar::Number)) {
            return Ok(Test::Numbers(comparison, Box::new([self.value(left)?, self.value(right)?])));
        }
        if [left, right].iter().all(|side| side.ty == Type::Value(Scalar::String))
            && matches!(comparison, Comparison::Equal | Comparison::NotEqual)
        {
            return Ok(Test::Equal(comparison == Comparison::Equal, Box::new([self.value(left)?, self.value(right)?])));
        }
        let mut side = |expr: &Expr| {
            let (members, lifetime) = self.with_lifetime(|this| this.members(expr))?;
            Ok((members, if expr.ty.is_many() { lifetime } else { Lifetime::Match }))
        };
        let (mut left, mut right) = (side(left)?, side(right)?);
        // The evaluator holds the left side and runs through the right.
        if left.1 > right.1 || matches!(right.0, Members::One(_)) {
            std::mem::swap(&mut left, &mut right);
            comparison = comparison.flipped();
        }
        if matches!(comparison, Comparison::Equal | Comparison::Is) && right.1 > Lifetime::Match {
            let index = self.define(Definition::Bag(right.0), right.1);
            return Ok(Test::Lookup(Box::new(Lookup { index, keys: vec![left.0], with: None })));
        }
        Ok(Test::Compare(comparison, Box::new([left.0, right.0])))
    }

    pub fn value(&mut self, expr: &Expr) -> Result<Value> {
        Ok(match &expr.kind {
            ExprKind::String(text) => Value::Constant(Some(Atom::Text(text.clone().into()))),
            ExprKind::Number(number) => Value::Constant(Some(Atom::Number(Number::from_literal(*number)))),
            ExprKind::Boolean(truth) => Value::Constant(Some(Atom::Boolean(*truth))),
            ExprKind::Var(var) => match self.var(var)? {
                Storage::Named(named) => Value::Named(named),
                Storage::Slot(slot) => Value::Member(slot),
            },
            ExprKind::If(test, yes, no) => Value::If(self.test(test)?, Box::new([self.value(yes)?, self.value(no)?])),
            _ if expr.ty == Type::Value(Scalar::Boolean) => Value::Test(self.test(expr)?),
            ExprKind::Param(name) => self.param(name, expr)?,
            ExprKind::Position(var) => Value::Position(self.slot(var)?),
            ExprKind::Last(var) => Value::Last(self.slot(var)?),
            ExprKind::Convert(scalar, from) => {
                let value = self.first_or_value(from)?;
                let is_text = *scalar == Scalar::String && from.ty.nodes().is_some_and(|set| set.count == Count::One);
                if is_text { value } else { Value::Convert(*scalar, Box::new(value), self.watch(expr)) }
            }
            ExprKind::Arithmetic(_, left, _) if let Some(factor) = expr.exact_factor() => {
                let factor = Value::Constant(Some(Atom::Number(factor)));
                Value::Arithmetic(Arithmetic::Multiply, Box::new([self.value(left)?, factor]))
            }
            ExprKind::Arithmetic(how, left, right) => {
                Value::Arithmetic(*how, Box::new([self.value(left)?, self.value(right)?]))
            }
            ExprKind::Count(scope) => Value::CountMatches(self.scope(scope)?),
            ExprKind::Aggregate(how, scope, number) => {
                Value::Aggregate(*how, Box::new(Members::Matches(self.scope(scope)?, Box::new(self.members(number)?))))
            }
            ExprKind::Regex(call) if let RegexAction::Replace(pieces) = &call.action => {
                let pieces = self.each(pieces, |this, piece| match piece {
                    Piece::Group(number) => Ok(Replacement::Group(*number)),
                    Piece::Text(text) => this.value(text).map(Replacement::Text),
                })?;
                Value::Replace(Box::new(self.value(&call.text)?), Box::new(Matcher::of(call, expr.span)?), pieces)
            }
            ExprKind::Call(function, arguments)
                if let Called::Value(value) = self.function(expr, *function, arguments)? =>
            {
                value
            }
            _ => Value::Lookup(self.lookup(expr)?),
        })
    }

    /// A value, or that of a set's first node, which is missing if the set is empty.
    pub fn first_or_value(&mut self, expr: &Expr) -> Result<Value> {
        match (expr.ty.nodes(), self.watch(expr)) {
            (None, _) => self.value(expr),
            (Some(_), None) => self.set(expr).map(Value::First),
            (Some(_), Some(site)) => Ok(Value::FirstOfSeveral(self.set(expr)?, site)),
        }
    }

    fn slot(&mut self, var: &Var) -> Result<Slot> {
        match self.var(var)? {
            Storage::Slot(slot) => Ok(slot),
            Storage::Named(_) => Err(unknown(self.span)),
        }
    }

    fn param(&self, name: &str, expr: &Expr) -> Result<Value> {
        let param = self.plan.params.iter().find(|param| param.name == name).ok_or_else(|| unknown(expr.span))?;
        let text = param.default.clone().ok_or_else(|| {
            let error = Diagnostic::error(format!("the param `${name}` has no value"));
            error.at(param.span, "declared without a default").hint(format!("give one with `--param {name}=…`"))
        })?;
        Ok(Value::Constant(Atom::convert(param.ty, &text)))
    }
}

/// `self::a or self::b` is one test of the node's name.
fn any(tests: Vec<Test>) -> Test {
    let mut merged = Vec::new();
    for test in tests {
        match (merged.last_mut(), test) {
            (Some(Test::Passes(slot, filters)), Test::Passes(same, more)) if *slot == same => filters.extend(more),
            (_, test) => merged.push(test),
        }
    }
    if merged.len() == 1 { merged.remove(0) } else { Test::Any(merged) }
}
