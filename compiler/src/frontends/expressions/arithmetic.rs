//! Arithmetic on numbers and on dates, and the two kinds of number.
//!
//! Every change of kind is a call in the IR, so no pass or backend has to work out where one is due.

use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Arithmetic, Function, Scalar, Type};
use patc_ir::value::{self, Number, Picture};
use patc_ir::{Diagnostic, Span};

use super::Lower;
use super::env::Env;
use super::types::{Operand, describe};
use crate::suggest::one_of;
use crate::syntax::ast::{Expr, Operator};

/// The modes of `round`. XPath 4.0 calls the default `half-to-ceiling`.
const MODES: [(&str, Function); 3] = [
    ("half-to-ceiling", Function::RoundHalfUp),
    ("half-away-from-zero", Function::RoundHalfAwayFromZero),
    ("half-to-even", Function::RoundHalfToEven),
];

/// No sum of a number in the range of a double and one below this size leaves that range.
const SMALL: f64 = 1e18;

impl<'db> Lower<'db> {
    pub fn number_literal(&mut self, number: &Number, span: Span) -> Id {
        let op = match number.as_literal() {
            Some(literal) => Op::Number(literal),
            None => Op::Convert(Scalar::Number, self.graph.add(Op::String(number.to_string()), span)),
        };
        self.graph.add(op, span)
    }

    /// Approximate numbers at 15 significant digits, and anything else as it is.
    pub fn exact(&mut self, value: Id) -> Id {
        if !self.graph.is_approximate(value) {
            return value;
        }
        self.map_values(value, |lower, number| lower.graph.call(Function::Significant, &[number]))
    }

    pub fn approximate(&mut self, number: Id) -> Id {
        if self.graph.is_approximate(number) {
            return number;
        }
        self.map_values(number, |lower, number| lower.graph.call(Function::Approximate, &[number]))
    }

    /// Makes all of the values approximate if one is.
    pub fn of_one_kind(&mut self, values: &mut [Id]) {
        if values.iter().any(|&value| self.graph.is_approximate(value)) {
            values.iter_mut().for_each(|value| *value = self.approximate(*value));
        }
    }

    /// A result that is missing beyond the range of a double, which an approximate one is by itself.
    pub fn in_range(&mut self, number: Id) -> Id {
        let is_safe = self.graph.is_approximate(number) || self.bound(number).is_some();
        if is_safe { number } else { self.graph.call(Function::InRange, &[number]) }
    }

    /// If a number is far from both ends of the range: a bound on its size, and on that of its reciprocal.
    fn bound(&self, number: Id) -> Option<f64> {
        let bound = match *self.graph.op(number) {
            Op::Number(0.0) => 1.0,
            Op::Number(literal) => literal.abs().max(1.0 / literal.abs()),
            Op::Position(_) | Op::Last(_) | Op::Count { .. } => 1e10,
            Op::Call(function, _) if function.counts() => 1e10,
            Op::Call(Function::Ordinal | Function::Year | Function::Month | Function::Day, _) => 1e12,
            Op::Arithmetic { operator: Arithmetic::Add | Arithmetic::Subtract, left, right } => {
                self.bound(left)? + self.bound(right)?
            }
            Op::Arithmetic { operator: Arithmetic::Multiply, left, right } => self.bound(left)? * self.bound(right)?,
            _ => return None,
        };
        (bound < SMALL).then_some(bound)
    }

    /// A chain of `+` and `-`, or of `*`, `div`, `idiv` and `mod`.
    pub fn arithmetic(
        &mut self,
        first: &'db Expr,
        rest: &'db [(Operator, Expr)],
        span: Span,
        env: &Env<'db>,
    ) -> Option<Id> {
        let exprs = [first].into_iter().chain(rest.iter().map(|(_, expr)| expr));
        let operands =
            self.all(exprs, |lower, expr| lower.operand(expr, env).map(|(id, span)| (lower.one_value(id), span)))?;
        let (mut left, mut may_overflow) = (Some(operands[0]), false);
        for (&(operator, _), &right) in rest.iter().zip(&operands[1..]) {
            // After an error, the later operands are still checked.
            let Some(so_far) = left else {
                self.graph.ty(right.0).scalar().filter(|it| !it.is_moment()).and_then(|_| self.number(right));
                continue;
            };
            let result = match operator {
                Operator::Arithmetic(operator @ (Arithmetic::Add | Arithmetic::Subtract)) => {
                    self.sum(operator, so_far, right, span, env).map(|(sum, is_safe)| {
                        may_overflow |= !is_safe;
                        sum
                    })
                }
                _ => self.product(operator, so_far, right, span),
            };
            left = result.and_then(|id| self.shallow(id, span)).map(|id| (id, span));
        }
        let (result, _) = left?;
        Some(if may_overflow && self.graph.ty(result) == Type::Value(Scalar::Number) {
            self.in_range(result)
        } else {
            result
        })
    }

    /// A sum or a difference, and whether it is sure to stay in range.
    fn sum(
        &mut self,
        operator: Arithmetic,
        left: Operand,
        right: Operand,
        span: Span,
        env: &Env<'db>,
    ) -> Option<(Id, bool)> {
        let subtracts = operator == Arithmetic::Subtract;
        let (own, others) = (self.moment_kind(left.0, env), self.moment_kind(right.0, env));
        let is_moment = |(id, _): Operand| self.graph.ty(id).scalar().is_some_and(Scalar::is_moment);
        let is_text = |(id, _): Operand| matches!(self.graph.ty(id), Type::Nodes(_) | Type::Value(Scalar::String));
        // Text after a date is a date too, unless a literal or the schema says that it is none.
        let is_days = match self.graph.op(right.0) {
            Op::String(text) => value::parse_number(text).is_some(),
            _ => self.graph.ty(right.0).nodes().is_some() && self.schema_in(env).is_some(),
        };
        let result = match (own, others) {
            (Some(kind), Some(other)) if subtracts && kind == other => self.difference(kind, left, right, span)?,
            (Some(kind), None) if subtracts && is_text(right) && !(kind == Scalar::Date && is_days) => {
                self.difference(kind, left, right, span)?
            }
            (None, Some(kind)) if subtracts && is_text(left) => self.difference(kind, left, right, span)?,
            (Some(Scalar::Date), None) => self.days_on(operator, left, right, span)?,
            (None, Some(Scalar::Date)) if !subtracts => self.days_on(operator, right, left, span)?,
            _ if is_moment(left) || is_moment(right) => {
                let [one, other] = [left, right].map(|(id, _)| describe(self.graph.ty(id)));
                let error = Diagnostic::error(format!("`{}` cannot take {one} and {other}", operator.symbol()));
                let hint = "a date takes a number of days, and `-` takes two dates, two times or two datetimes";
                return self.fail(
                    error.at(left.1, format!("this is {one}")).at(right.1, format!("this is {other}")).hint(hint),
                );
            }
            _ => {
                self.check_declared(Scalar::Number, [left, right], env);
                let mut sides = self.all([left, right], Self::number)?;
                self.of_one_kind(&mut sides);
                let is_safe = sides.iter().any(|&side| self.bound(side).is_some());
                return Some((
                    self.graph.add(Op::Arithmetic { operator, left: sides[0], right: sides[1] }, span),
                    is_safe,
                ));
            }
        };
        Some((result, true))
    }

    /// The days or the seconds between two moments of one kind.
    fn difference(&mut self, kind: Scalar, left: Operand, right: Operand, span: Span) -> Option<Id> {
        let sides = self.all([left, right], |lower, side| lower.ordinal(kind, side))?;
        Some(self.graph.add(Op::Arithmetic { operator: Arithmetic::Subtract, left: sides[0], right: sides[1] }, span))
    }

    fn days_on(&mut self, operator: Arithmetic, date: Operand, days: Operand, span: Span) -> Option<Id> {
        let (left, right) = (self.ordinal(Scalar::Date, date), self.number(days).map(|days| self.exact(days)));
        let day = self.graph.add(Op::Arithmetic { operator, left: left?, right: right? }, span);
        Some(self.graph.call(Function::DateOf, &[day]))
    }

    fn ordinal(&mut self, kind: Scalar, moment: Operand) -> Option<Id> {
        let moment = self.convert(kind, moment)?;
        Some(self.graph.call(Function::Ordinal, &[moment]))
    }

    /// The day in UTC on which a datetime lies.
    pub fn day_of(&mut self, datetime: Id) -> Id {
        let span = self.graph.span(datetime);
        let [day, one] = [value::SECONDS_A_DAY as f64, 1.0].map(|number| self.graph.add(Op::Number(number), span));
        // The first hours of the year 1 can lie before its start in UTC, and `idiv` cuts towards zero.
        let seconds = self.graph.call(Function::Ordinal, &[datetime]);
        let later = self.graph.apply(Op::Arithmetic { operator: Arithmetic::Add, left: seconds, right: day });
        let left = self.graph.call(Function::IntegerDivide, &[later, day]);
        let days = self.graph.apply(Op::Arithmetic { operator: Arithmetic::Subtract, left, right: one });
        self.graph.call(Function::DateOf, &[days])
    }

    fn product(&mut self, operator: Operator, left: Operand, right: Operand, span: Span) -> Option<Id> {
        let mut sides = self.all([left, right], Self::number)?;
        let size = |id: Id| if let Op::Number(literal) = *self.graph.op(id) { Some(literal.abs()) } else { None };
        let [left_size, right_size] = [size(sides[0]), size(sides[1])];
        // Tax rates and the like cannot take a number out of the range at its upper end.
        let shrinks = |factor: f64| (1.0 / SMALL..=1.0).contains(&factor);
        let Operator::Arithmetic(operator) = operator else {
            let is_approximate = sides.iter().any(|&side| self.graph.is_approximate(side));
            let sides = sides.into_iter().map(|side| self.exact(side)).collect();
            let quotient = self.graph.add(Op::Call(Function::IntegerDivide, sides), span);
            return Some(match right_size {
                _ if is_approximate => self.approximate(quotient),
                Some(1.0..) => quotient,
                _ => self.in_range(quotient),
            });
        };
        if operator == Arithmetic::Divide && right_size.and_then(|it| Number::from_literal(it).reciprocal()).is_none() {
            sides[0] = self.approximate(sides[0]);
        }
        self.of_one_kind(&mut sides);
        let result = self.graph.add(Op::Arithmetic { operator, left: sides[0], right: sides[1] }, span);
        let is_safe = match operator {
            Arithmetic::Modulo => true,
            Arithmetic::Divide => right_size.is_some_and(|size| shrinks(1.0 / size)),
            _ => left_size.into_iter().chain(right_size).any(shrinks),
        };
        Some(if is_safe { result } else { self.in_range(result) })
    }

    /// `round(number, places, mode)`, of two exact numbers.
    pub fn round_to(&mut self, number: Id, places: Id, mode: Option<Operand>, span: Span) -> Option<Id> {
        let function = match mode {
            None => Function::RoundHalfUp,
            Some((mode, span)) => {
                match MODES.iter().find(|(name, _)| *self.graph.op(mode) == Op::String((*name).into())) {
                    Some(&(_, function)) => function,
                    None => {
                        let names = MODES.map(|(name, _)| format!("\"{name}\""));
                        let error = Diagnostic::error("this is no mode of rounding").at(span, "unknown mode");
                        return self.fail(error.hint(format!("write {}; the first is the default", one_of(&names))));
                    }
                }
            }
        };
        let (places, may_overflow) = match *self.graph.op(places) {
            Op::Number(literal) => {
                let limit = value::PLACES as f64;
                (self.graph.replace(places, Op::Number(literal.floor().clamp(-limit, limit))), literal < -18.0)
            }
            _ => (self.graph.call(Function::Floor, &[places]), true),
        };
        let rounded = self.graph.add(Op::Call(function, vec![number, places]), span);
        Some(if may_overflow { self.in_range(rounded) } else { rounded })
    }

    pub fn format_number(&mut self, number: Id, (picture, written): Operand, span: Span) -> Option<Id> {
        let error = match self.graph.op(picture) {
            Op::String(text) => match Picture::parse(text) {
                Ok(_) => return Some(self.graph.add(Op::Call(Function::FormatNumber, vec![number, picture]), span)),
                Err(problem) => Diagnostic::error("this picture is not valid").at(self.graph.span(picture), problem),
            },
            _ => Diagnostic::error("a picture is a string literal").at(written, "this is computed"),
        };
        self.fail(error.hint("a picture looks like \"#,##0.00\"; for a decimal comma, use `translate` on the result"))
    }
}
