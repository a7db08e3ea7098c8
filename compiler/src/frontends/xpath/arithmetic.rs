//! Arithmetic on integers, decimals and doubles.

use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Arithmetic, Comparison, Function};
use patc_ir::value::Number;

use super::ast::Expr;
use super::cast::{How, numeric_kind};
use super::sequence::{Item, Sequence};
use super::types::Kind;
use super::{Env, Lower, Result};

/// The IR has no infinite number, so this one stands for it.
pub(super) const INFINITY: f64 = 1e308;

/// A quotient of decimals that does not end is rounded to this many places.
const QUOTIENT_PLACES: f64 = 18.0;

/// [`Function::Range`] gives no more numbers than this.
const LONGEST_RANGE: f64 = 1e7;

impl Lower<'_> {
    /// Without an operator it is `idiv`.
    pub(super) fn arithmetic(
        &mut self,
        operator: Option<Arithmetic>,
        sides: [&Expr; 2],
        whole: &Expr,
        env: &Env,
    ) -> Result<Sequence> {
        let (left, right) = (self.expr(sides[0], env)?, self.expr(sides[1], env)?);
        if [&left, &right].iter().any(|side| side.widest() >= Some(Kind::Date)) {
            return self.date_arithmetic(operator, [left, right], sides, whole);
        }
        let mut kind = numeric_kind(&left).max(numeric_kind(&right));
        let divides = matches!(operator, Some(Arithmetic::Divide | Arithmetic::Modulo));
        if self.library.is_version_1 && (divides || left.parts.is_empty() || right.parts.is_empty()) {
            kind = Kind::Double;
        }
        let (left, right) =
            (self.single(left, kind, How::Implicit, sides[0])?, self.single(right, kind, How::Implicit, sides[1])?);
        let present = self.all(&[left.present, right.present]);
        if operator.is_none() || divides && kind != Kind::Double {
            let divisor = self.exact(right.value);
            let is_zero = self.compare_with(Comparison::Equal, divisor, 0.0);
            let fails = self.all(&[is_zero, left.present]);
            self.raise_plain(fails, whole, "divides by zero");
        }
        let (value, kind) = match (operator, kind) {
            (None, Kind::Double) => {
                let quotient = self.doubles(Arithmetic::Divide, left.value, right.value);
                let is_nan = self.is_missing(quotient);
                let fails = self.all(&[is_nan, present]);
                self.raise_plain(fails, whole, "has NaN for an operand");
                let arguments = [self.exact(quotient), self.number(1.0)];
                (self.call(Function::IntegerDivide, &arguments), Kind::Integer)
            }
            (None, _) => (self.call(Function::IntegerDivide, &[left.value, right.value]), Kind::Integer),
            (Some(Arithmetic::Divide), Kind::Double) => (self.divide_doubles(left.value, right.value), kind),
            (Some(operator), Kind::Double) => (self.doubles(operator, left.value, right.value), kind),
            (Some(Arithmetic::Divide), _) => (self.divide_decimals(left.value, right.value), Kind::Decimal),
            (Some(operator), _) => (self.calculate(operator, left.value, right.value), kind),
        };
        Ok(self.optional(Item { value, kind, present }))
    }

    fn doubles(&mut self, operator: Arithmetic, left: Id, right: Id) -> Id {
        let (left, right) = (self.approximate(left), self.approximate(right));
        self.calculate(operator, left, right)
    }

    fn divide_doubles(&mut self, left: Id, right: Id) -> Id {
        if matches!(*self.graph.op(right), Op::Number(literal) if literal != 0.0) {
            return self.doubles(Arithmetic::Divide, left, right);
        }
        let mut lets = Vec::new();
        let (left, right) = (self.name(left, &mut lets), self.name(right, &mut lets));
        let (divisor, size, infinity) = (self.exact(right), self.call(Function::Abs, &[left]), self.number(INFINITY));
        let (is_zero, sign) =
            (self.compare_with(Comparison::Equal, divisor, 0.0), self.doubles(Arithmetic::Divide, left, size));
        let (infinite, finite) =
            (self.doubles(Arithmetic::Multiply, sign, infinity), self.doubles(Arithmetic::Divide, left, right));
        let quotient = self.choose(is_zero, infinite, finite);
        self.after(&lets, quotient)
    }

    pub(super) fn divide_decimals(&mut self, left: Id, right: Id) -> Id {
        if matches!(*self.graph.op(right), Op::Number(literal) if Number::from_literal(literal).reciprocal().is_some())
        {
            return self.calculate(Arithmetic::Divide, left, right);
        }
        let (scale, places) = (self.number(10_f64.powf(QUOTIENT_PLACES + 1.0)), self.number(QUOTIENT_PLACES));
        let scaled = self.calculate(Arithmetic::Multiply, left, scale);
        let digits = self.call(Function::IntegerDivide, &[scaled, right]);
        let cut = self.calculate(Arithmetic::Divide, digits, scale);
        self.call(Function::RoundHalfAwayFromZero, &[cut, places])
    }

    pub(super) fn sign(&mut self, negates: bool, operand: &Expr, env: &Env) -> Result<Sequence> {
        let items = self.expr(operand, env)?;
        let kind = numeric_kind(&items);
        let mut item = self.single(items, kind, How::Implicit, operand)?;
        item.value = match *self.graph.op(item.value) {
            _ if !negates => item.value,
            Op::Number(literal) => self.number(0.0 - literal),
            _ => self.call(Function::Negate, &[item.value]),
        };
        Ok(self.optional(item))
    }

    pub(super) fn range(&mut self, sides: [&Expr; 2], whole: &Expr, env: &Env) -> Result<Sequence> {
        let (mut ends, how) = (Vec::new(), if self.library.is_version_1 { How::Explicit } else { How::Implicit });
        for side in sides {
            let items = self.expr(side, env)?;
            ends.push(self.single(items, Kind::Integer, how, side)?.value);
        }
        if !self.graph.op(ends[0]).is_literal()
            || !matches!(*self.graph.op(ends[1]), Op::Call(function, _) if function.counts())
        {
            let length = self.calculate(Arithmetic::Subtract, ends[1], ends[0]);
            let is_too_long = self.compare_with(Comparison::GreaterOrEqual, length, LONGEST_RANGE);
            self.raise_plain(is_too_long, whole, "has more than ten million numbers");
        }
        Ok(Sequence::many(Kind::Integer, self.call(Function::Range, &ends)))
    }
}
