//! Numbers. An exact one is an `xs:decimal`, and an approximate one an `xs:double`.

use patc_ir::plan::{Aggregate, Arithmetic, Expr, ExprKind, Function, Summary};
use patc_ir::value::{Halves, Number};

use crate::{Code, Doc, Helper, Host, Level, Printer, Rewrite, call, opaque};

/// What the engine holds for an exact number. An `xs:integer` may have no more than 64 bits.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Class {
    /// Never missing, and small enough to be exact as a double.
    Integer,
    /// Never an `xs:integer`.
    Decimal,
    Either,
}

/// A whole literal from this size on is written as a decimal.
const LARGE: i64 = 10_000_000_000;

impl<'p, H: Host> Printer<'p, H> {
    pub(crate) fn class(&self, expr: &Expr) -> Class {
        let both = |left, right| self.class(left) == Class::Integer && self.class(right) == Class::Integer;
        match &expr.kind {
            _ if expr.approximate => Class::Either,
            ExprKind::Number(number) if number.fract() == 0.0 && number.abs() < LARGE as f64 => Class::Integer,
            ExprKind::Position(_) | ExprKind::Last(_) | ExprKind::Count(_) => Class::Integer,
            ExprKind::Call(function, _) if function.counts() => Class::Integer,
            ExprKind::Arithmetic(Arithmetic::Add | Arithmetic::Subtract, left, right) if both(left, right) => {
                Class::Integer
            }
            ExprKind::Arithmetic(Arithmetic::Modulo, left, right) if both(left, right) && is_nonzero(right) => {
                Class::Integer
            }
            ExprKind::If(_, yes, no) if both(yes, no) => Class::Integer,
            ExprKind::Call(
                Function::Negate | Function::Abs | Function::Floor | Function::Ceiling | Function::Round,
                args,
            ) => self.class(&args[0]),
            ExprKind::Convert(..) if expr.literal().is_some() => Class::Either,
            ExprKind::Number(_) | ExprKind::Convert(..) => Class::Decimal,
            ExprKind::Arithmetic(Arithmetic::Multiply | Arithmetic::Divide, ..) => Class::Decimal,
            ExprKind::Arithmetic(_, left, right) if self.is_decimal(left) || self.is_decimal(right) => Class::Decimal,
            ExprKind::Var(var) => self.numbers.get(&var.id).copied().unwrap_or(Class::Either),
            ExprKind::Lookup { index, .. } => match self.indexes.get(&index.id).map(|index| &index.summary) {
                Some(Summary::Number { value, otherwise: Some(0.0), .. }) if self.is_integer(value) => Class::Integer,
                Some(Summary::Running(running)) if running.aggregate.is_none() => Class::Integer,
                _ => Class::Either,
            },
            _ => Class::Either,
        }
    }

    /// Whether a number is an `xs:integer`, and so never missing.
    pub fn is_integer(&self, expr: &Expr) -> bool {
        self.class(expr) == Class::Integer
    }

    fn is_decimal(&self, expr: &Expr) -> bool {
        self.class(expr) == Class::Decimal
    }

    pub(crate) fn number(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            ExprKind::Number(number) => decimal(&Number::from_literal(*number)),
            ExprKind::Position(var) if let Some([position, _]) = self.places.get(&var.id) => Code::atom(position),
            ExprKind::Last(var) if let Some([_, last]) = self.places.get(&var.id) => Code::atom(last),
            ExprKind::Position(var) if self.context.focus == Some(var.id) => call("position", []),
            ExprKind::Last(var) if self.context.focus == Some(var.id) => call("last", []),
            ExprKind::Position(var) if self.rows.contains(&var.id) => Code::atom(self.variable(var)),
            ExprKind::Position(var) => Code::atom(self.focus_part(var, "position")),
            ExprKind::Last(var) => Code::atom(self.focus_part(var, "last")),
            ExprKind::Arithmetic(..) if expr.approximate => {
                let result = self.unchecked(expr);
                self.helper(Helper::Finite, [result])
            }
            ExprKind::Arithmetic(operator, left, right) => self.exact_arithmetic(expr, *operator, left, right),
            ExprKind::Count(scope) => call("count", [self.repeat(scope, &[], |_| Code::atom("1"))]),
            ExprKind::Aggregate(aggregate, scope, value) => {
                let numbers = self.repeat(scope, &[], |printer| printer.value(value));
                self.aggregate(*aggregate, numbers, value.approximate)
            }
            ExprKind::Call(function, args) => self.function(expr, *function, args),
            _ => self.lookup(expr),
        }
    }

    fn exact_arithmetic(&mut self, whole: &Expr, operator: Arithmetic, left: &'p Expr, right: &'p Expr) -> Code {
        let first = self.value(left);
        if let Some(factor) = whole.exact_factor() {
            return operation(first, Arithmetic::Multiply, never_integer(&factor));
        }
        let (first, second) = match (operator, right.literal()) {
            (Arithmetic::Modulo, _) if !is_nonzero(right) => (first, self.value(right).filtered(". ne 0")),
            (Arithmetic::Multiply, _) if self.is_decimal(left) || self.is_decimal(right) => (first, self.value(right)),
            (Arithmetic::Multiply, Some(factor)) => (first, never_integer(&factor)),
            (Arithmetic::Multiply, None) => (operation(literal("1.0".into()), operator, first), self.value(right)),
            _ => (first, self.value(right)),
        };
        operation(first, operator, second)
    }

    pub(crate) fn aggregate(&mut self, aggregate: Aggregate, numbers: Code, of_doubles: bool) -> Code {
        match aggregate {
            Aggregate::Avg if !of_doubles => self.helper(Helper::Average, [numbers]),
            Aggregate::Sum | Aggregate::Avg if of_doubles => {
                self.helper(Helper::Finite, [call(aggregate.name(), [numbers])])
            }
            _ => call(aggregate.name(), [numbers]),
        }
    }

    /// An exact number as a double, which may be infinite unless it is `checked`.
    pub(crate) fn double(&mut self, number: &'p Expr, checked: bool) -> Code {
        match number.kind {
            ExprKind::Number(number) if number == 0.0 || (1e-6..1e15).contains(&number.abs()) => {
                literal(format!("{number}e0"))
            }
            ExprKind::Number(number) => literal(format!("{number:e}")),
            _ if checked && !self.is_integer(number) => {
                let number = self.value(number);
                self.helper(Helper::Finite, [number])
            }
            _ => call("xs:double", [self.value(number)]),
        }
    }

    /// A number that is compared with another.
    pub(crate) fn compared(&mut self, expr: &'p Expr) -> Code {
        match self.class(expr) {
            _ if self.rewrites.has(expr, Rewrite::Clamped) => {
                let number = self.value(expr);
                self.helper(Helper::Place, [number])
            }
            Class::Integer if self.rewrites.has(expr, Rewrite::Double) => self.double(expr, false),
            // A double would lose its digits.
            Class::Either if self.rewrites.has(expr, Rewrite::Double) => opaque(self.value(expr)),
            _ => self.value(expr),
        }
    }

    /// Arithmetic on doubles, whose result may be infinite or NaN. Those spread to the top, except from a divisor.
    fn unchecked(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            ExprKind::Arithmetic(operator @ (Arithmetic::Divide | Arithmetic::Modulo), left, right) => {
                operation(self.unchecked(left), *operator, self.value(right))
            }
            ExprKind::Arithmetic(operator, left, right) => {
                operation(self.unchecked(left), *operator, self.unchecked(right))
            }
            ExprKind::Call(Function::Approximate, exact) => self.double(&exact[0], false),
            _ => self.value(expr),
        }
    }

    pub(crate) fn round_to(&mut self, number: &'p Expr, places: &'p Expr, halves: Halves) -> Code {
        let (number, written) = (self.value(number), self.value(places));
        let name = self.fresh("places");
        let args = [number, if places.literal().is_some() { written.clone() } else { Code::atom(&name) }];
        let rounded = match halves {
            Halves::Up => call("round", args),
            Halves::AwayFromZero => self.helper(Helper::RoundAway, args),
            Halves::ToEven => call("round-half-to-even", args),
        };
        if places.literal().is_some() {
            return rounded;
        }
        let head = Doc::text(format!("for {name} in ")).append(self.helper(Helper::Places, [written]).doc);
        Code::new(Level::Single, head.append(" return ").append(rounded.doc))
    }
}

fn is_nonzero(number: &Expr) -> bool {
    matches!(number.kind, ExprKind::Number(literal) if literal != 0.0)
}

/// An operator that groups to the left.
fn operation(left: Code, operator: Arithmetic, right: Code) -> Code {
    let level = if matches!(operator, Arithmetic::Add | Arithmetic::Subtract) { Level::Sum } else { Level::Product };
    Code::new(Level::Primary, left.at(level)).binary(level, operator.symbol(), right)
}

fn literal(text: String) -> Code {
    Code::new(if text.starts_with('-') { Level::Signed } else { Level::Primary }, Doc::text(text))
}

/// The literal for an exact number.
pub fn decimal(number: &Number) -> Code {
    match number.to_whole() {
        Some(whole) if (1 - LARGE..LARGE).contains(&whole) => literal(whole.to_string()),
        _ => never_integer(number),
    }
}

fn never_integer(number: &Number) -> Code {
    let digits = number.to_string();
    literal(if digits.contains('.') { digits } else { digits + ".0" })
}
