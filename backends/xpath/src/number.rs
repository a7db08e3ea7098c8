//! Numbers. Counts stay integers, which print as they should and cannot overflow; all else is computed in doubles.

use patc_ir::plan::{Aggregate, Arithmetic, Expr, ExprKind, Function, Summary};

use crate::{Code, Doc, Helper, Host, Level, Printer, Rewrite, call};

/// What the engine holds for a number.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Class {
    /// Never missing, and small enough to be exact as a double.
    Integer,
    Double,
    Either,
}

impl<'p, H: Host> Printer<'p, H> {
    pub(crate) fn class(&self, expr: &Expr) -> Class {
        let both = |left, right| self.class(left) == Class::Integer && self.class(right) == Class::Integer;
        match &expr.kind {
            ExprKind::Number(number) if number.fract() == 0.0 && number.abs() < 1e10 => Class::Integer,
            ExprKind::Position(_) | ExprKind::Last(_) | ExprKind::Count(_) => Class::Integer,
            ExprKind::Call(function, _) if function.counts() => Class::Integer,
            ExprKind::Arithmetic(Arithmetic::Add | Arithmetic::Subtract, left, right) if both(left, right) => {
                Class::Integer
            }
            ExprKind::Arithmetic(Arithmetic::Modulo, left, right)
                if both(left, right) && matches!(right.kind, ExprKind::Number(divisor) if divisor != 0.0) =>
            {
                Class::Integer
            }
            ExprKind::If(_, yes, no) if both(yes, no) => Class::Integer,
            ExprKind::Call(
                Function::Negate | Function::Abs | Function::Floor | Function::Ceiling | Function::Round,
                args,
            ) => self.class(&args[0]),
            ExprKind::Number(_)
            | ExprKind::Param(_)
            | ExprKind::Arithmetic(..)
            | ExprKind::Convert(..)
            | ExprKind::Each(..) => Class::Double,
            ExprKind::Aggregate(Aggregate::Sum | Aggregate::Avg, ..) => Class::Double,
            ExprKind::Call(Function::Aggregate(_), args) if matches!(args[0].kind, ExprKind::Each(..)) => Class::Double,
            ExprKind::Var(var) => self.numbers.get(&var.id).copied().unwrap_or(Class::Either),
            ExprKind::Lookup { index, .. } => match self.indexes.get(&index.id).map(|index| &index.summary) {
                Some(Summary::Number { value, otherwise: Some(0.0), .. }) if self.is_integer(value) => Class::Integer,
                _ => Class::Either,
            },
            _ => Class::Either,
        }
    }

    /// Whether a number is an `xs:integer`, and so never missing.
    pub fn is_integer(&self, expr: &Expr) -> bool {
        self.class(expr) == Class::Integer
    }

    pub(crate) fn number(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            ExprKind::Number(number) if self.is_integer(expr) => literal(format!("{}", *number as i64)),
            ExprKind::Number(number) => double(*number),
            ExprKind::Position(var) if self.context.focus == Some(var.id) => call("position", []),
            ExprKind::Last(var) if self.context.focus == Some(var.id) => call("last", []),
            ExprKind::Position(var) => Code::atom(self.focus_part(var, "position")),
            ExprKind::Last(var) => Code::atom(self.focus_part(var, "last")),
            ExprKind::Arithmetic(..) if self.is_integer(expr) => self.unchecked(expr),
            ExprKind::Arithmetic(..) => {
                let result = self.unchecked(expr);
                self.helper(Helper::Finite, [result])
            }
            ExprKind::Count(scope) => call("count", [self.repeat(scope, &[], |_| Code::atom("1"))]),
            ExprKind::Aggregate(aggregate, scope, value) => {
                let numbers = self.repeat(scope, &[], |printer| printer.double(value));
                self.aggregate(*aggregate, numbers)
            }
            ExprKind::Call(function, args) => self.function(expr, *function, args),
            _ => self.lookup(expr),
        }
    }

    pub(crate) fn aggregate(&mut self, aggregate: Aggregate, numbers: Code) -> Code {
        let result = call(aggregate.name(), [numbers]);
        if matches!(aggregate, Aggregate::Sum | Aggregate::Avg) {
            self.helper(Helper::Finite, [result])
        } else {
            result
        }
    }

    pub(crate) fn double(&mut self, expr: &'p Expr) -> Code {
        match expr.kind {
            ExprKind::Number(number) => double(number),
            _ if self.class(expr) == Class::Double => self.value(expr),
            _ => call("xs:double", [self.value(expr)]),
        }
    }

    /// An operand beside `other`. A double there makes a double of it, so a literal needs no exponent.
    pub(crate) fn beside(&mut self, expr: &'p Expr, other: &Expr) -> Code {
        match expr.kind {
            ExprKind::Number(number)
                if (1e-6..1e15).contains(&number.abs())
                    && !matches!(other.kind, ExprKind::Number(_))
                    && self.class(other) == Class::Double =>
            {
                literal(number.to_string())
            }
            _ => self.value(expr),
        }
    }

    /// A number that is compared with `other`.
    pub(crate) fn compared(&mut self, expr: &'p Expr, other: &Expr) -> Code {
        if self.rewrites.has(expr, Rewrite::Clamped) {
            let number = self.value(expr);
            self.helper(Helper::Place, [number])
        } else if self.rewrites.has(expr, Rewrite::Double) {
            self.double(expr)
        } else {
            self.beside(expr, other)
        }
    }

    /// Arithmetic whose result may be infinite or NaN. Those spread to the top, except from a divisor.
    fn unchecked(&mut self, expr: &'p Expr) -> Code {
        let ExprKind::Arithmetic(operator, left, right) = &expr.kind else { return self.value(expr) };
        let is_chain = |side: &Expr| matches!(side.kind, ExprKind::Arithmetic(..));
        let needs_double = !self.is_integer(expr) && [left, right].iter().all(|side| self.class(side) != Class::Double);
        let divides = matches!(operator, Arithmetic::Divide | Arithmetic::Modulo);
        let right_is_literal = matches!(right.kind, ExprKind::Number(_));
        let first = match () {
            () if needs_double && !right_is_literal => self.double(left),
            () if is_chain(left) => self.unchecked(left),
            () => self.beside(left, right),
        };
        let second = match () {
            () if needs_double && right_is_literal => self.double(right),
            () if is_chain(right) && !divides => self.unchecked(right),
            () => self.beside(right, left),
        };
        let level =
            if matches!(operator, Arithmetic::Add | Arithmetic::Subtract) { Level::Sum } else { Level::Product };
        Code::new(Level::Primary, first.at(level)).binary(level, operator.symbol(), second)
    }
}

fn literal(text: String) -> Code {
    Code::new(if text.starts_with('-') { Level::Signed } else { Level::Primary }, Doc::text(text))
}

fn double(number: f64) -> Code {
    let is_short = number == 0.0 || (1e-6..1e15).contains(&number.abs());
    literal(if is_short { format!("{number}e0") } else { format!("{number:e}") })
}
