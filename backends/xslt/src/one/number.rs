//! Numbers, and the text for any value.

use patc_ir::plan::{Aggregate, Arithmetic, Clause, Expr, ExprKind, Function, Scalar, Summary};
use patc_ir::value::{Halves, Layout, Number, Picture};
use patc_xpath::{Code, Doc, Level, call};

use super::condition::compared;
use super::function::Computed;
use super::list::{decode, encode, scalar};
use super::moment::{self, is_clock};
use super::path::step;
use super::text::literal;
use super::{Binding, One};
use crate::sheet::call_template;
use crate::version::{Style, Version};
use crate::xml::{Node, Tag, value_of, xsl};

/// The instruction that writes the text for the number, date or time that `text` spells.
pub(super) fn conversion(scalar: Scalar, text: Code) -> Tag {
    call_template(scalar.name(), [("text", text)])
}

/// The instruction that writes the least or the greatest of some items.
pub(super) fn extreme(scalar: Scalar, items: &Code, greatest: bool) -> Tag {
    let sort = super::sort::sort(scalar, &decode(scalar, Code::atom(".")), greatest);
    let first = xsl("if").with("test", "position() = 1").holding([value_of(&Code::atom("."))]);
    xsl("for-each").code("select", items).holding([sort, first])
}

/// An operator that groups to the left.
pub(super) fn operation(left: Code, operator: Arithmetic, right: Code) -> Code {
    let level = if matches!(operator, Arithmetic::Add | Arithmetic::Subtract) { Level::Sum } else { Level::Product };
    Code::new(Level::Primary, left.at(level)).binary(level, operator.symbol(), right)
}

pub(super) fn negated(number: Code) -> Code {
    Code::new(Level::Signed, Doc::text("-").append(number.at(Level::Path)))
}

/// The remainder by infinity is the number itself, or NaN if that is not finite.
pub(super) fn finite(number: Code) -> Code {
    operation(number, Arithmetic::Modulo, Code::atom("(1 div 0)"))
}

/// Exactly this number. libxml2 rounds wrongly when it reads a fraction, but divides correctly.
pub(super) fn constant(number: f64) -> Code {
    const EXACT: f64 = (1u64 << 53) as f64;
    let whole = |number: f64| {
        Code::new(if number < 0.0 { Level::Signed } else { Level::Primary }, Doc::text(format!("{}", number + 0.0)))
    };
    if number.fract() == 0.0 && number.abs() < EXACT || (number * 8.0).fract() == 0.0 && number.abs() < 1e9 {
        return whole(number);
    }
    let tens = std::iter::successors(Some(10.0), |ten| Some(ten * 10.0)).take(15);
    for ten in tens {
        let digits = (number * ten).round();
        if digits.abs() < EXACT && digits / ten == number {
            return operation(whole(digits), Arithmetic::Divide, whole(ten));
        }
    }
    let (mut digits, mut power) = (number, 0_i32);
    while digits.fract() != 0.0 {
        (digits, power) = (digits * 2.0, power - 1);
    }
    while digits.abs() >= EXACT {
        (digits, power) = (digits / 2.0, power + 1);
    }
    let operator = if power < 0 { Arithmetic::Divide } else { Arithmetic::Multiply };
    let factors = (0..power.abs()).step_by(52).map(|done| 2f64.powi((power.abs() - done).min(52)));
    factors.fold(whole(digits), |number, factor| operation(number, operator, whole(factor)))
}

impl<'p> One<'p> {
    /// Whether a number is whole, never missing, and too small for rounding.
    pub(super) fn is_whole(&self, expr: &Expr) -> bool {
        match &expr.kind {
            _ if expr.approximate => false,
            ExprKind::Number(number) => number.fract() == 0.0 && number.abs() < 1e9,
            ExprKind::Position(_) | ExprKind::Last(_) | ExprKind::Count(_) => true,
            ExprKind::Call(function, _) => function.counts(),
            ExprKind::Arithmetic(Arithmetic::Add | Arithmetic::Subtract, one, other) | ExprKind::If(_, one, other) => {
                self.is_whole(one) && self.is_whole(other)
            }
            ExprKind::Var(var) => matches!(self.binding(var), Some(Binding::Whole(_))),
            ExprKind::Lookup { index, .. } if let Some(Binding::Index(table)) = self.bindings.get(&index.id) => {
                matches!(&table.index.summary, Summary::Number { value, otherwise: Some(0.0), .. } if self.is_whole(value))
            }
            _ => false,
        }
    }

    /// The same for the members of a list.
    pub(super) fn has_whole_members(&self, list: &Expr) -> bool {
        match &list.kind {
            ExprKind::Call(Function::Range, all) | ExprKind::List(all) => all.iter().all(|it| self.is_whole(it)),
            ExprKind::Call(Function::StringToCodepoints | Function::IndexOf, _) => true,
            ExprKind::Call(Function::Reverse | Function::Distinct, args) => self.has_whole_members(&args[0]),
            ExprKind::Filter(all, _) => self.has_whole_members(all),
            _ => false,
        }
    }

    /// Whether a number is whole if it is not missing, so that XPath's own arithmetic on it is exact.
    pub(super) fn is_integral(&self, expr: &Expr) -> bool {
        use Function as F;
        match &expr.kind {
            _ if expr.approximate => false,
            ExprKind::Call(F::Floor | F::Ceiling | F::Round | F::IntegerDivide | F::Year | F::Month | F::Day, _) => {
                true
            }
            ExprKind::Call(F::Negate | F::Abs | F::InRange, args) => self.is_integral(&args[0]),
            ExprKind::Call(F::Ordinal, args) => scalar(&args[0]) == Scalar::Date,
            ExprKind::Arithmetic(operator, left, right) => {
                *operator != Arithmetic::Divide && self.is_integral(left) && self.is_integral(right)
            }
            _ => self.is_whole(expr),
        }
    }

    /// A number, a date, a time or a datetime.
    pub(super) fn number(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            ExprKind::Number(number) => constant(*number),
            ExprKind::Var(var) => self.variable(var),
            ExprKind::Param(name) => self.given(name),
            ExprKind::Position(var) | ExprKind::Last(var) => {
                let is_last = matches!(expr.kind, ExprKind::Last(_));
                match (self.places.get(&var.id), self.bindings.get(&var.id)) {
                    (Some(place), _) => self.reference(place[usize::from(is_last)].clone()),
                    (_, Some(Binding::Node(node))) if node.id == self.focus.id => {
                        call(if is_last { "last" } else { "position" }, [])
                    }
                    _ => self.fail(),
                }
            }
            ExprKind::Convert(scalar, from)
                if scalar.is_moment()
                    && let ExprKind::String(text) = &from.kind =>
            {
                moment::known(*scalar, text)
            }
            ExprKind::Arithmetic(..) if expr.approximate => finite(self.unchecked(expr)),
            ExprKind::Arithmetic(operator, left, right) if self.is_integral(expr) => {
                operation(self.number(left), *operator, self.number(right))
            }
            ExprKind::Count(scope) => self.count_matches(scope),
            ExprKind::Call(function, args) => match self.function(expr, *function, args) {
                Computed::Expression(code) => code,
                Computed::Instructions(write) => decode(scalar(expr), self.fragment(scalar(expr).name(), write)),
            },
            ExprKind::Lookup { .. } if !self.can_emit() => self.rare_number(expr),
            _ if self.is_whole(expr) => call("number", [self.fragment("count", |this| this.write_whole(expr))]),
            _ => decode(scalar(expr), self.encoded(expr)),
        }
    }

    pub(super) fn given(&mut self, param: &str) -> Code {
        match self.params.get(param) {
            Some(value) => self.reference(value.clone()),
            None => self.fail(),
        }
    }

    /// A double that may be infinite where it should be missing. That spreads to the top, except from a divisor.
    pub(super) fn unchecked(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            ExprKind::Arithmetic(operator, left, right) if expr.approximate => {
                let (left, divides) =
                    (self.unchecked(left), matches!(operator, Arithmetic::Divide | Arithmetic::Modulo));
                operation(left, *operator, if divides { self.number(right) } else { self.unchecked(right) })
            }
            _ => self.number(expr),
        }
    }

    /// Emits the text for one step of arithmetic on exact numbers.
    fn write_exact(&mut self, operator: Arithmetic, left: &'p Expr, right: &'p Expr) {
        let clock = |side: &'p Expr| match &side.kind {
            ExprKind::Call(Function::Ordinal, args) => args.first().filter(|moment| is_clock(scalar(moment))),
            _ => None,
        };
        if let (Arithmetic::Subtract, Some(to), Some(from)) = (operator, clock(left), clock(right)) {
            return self.write_seconds(Some(from), to);
        }
        if operator == Arithmetic::Modulo {
            return self.write_division(left, right, true);
        }
        let (left, right) = (self.number(left), self.number(right));
        self.emit(match operator {
            Arithmetic::Add => call_template("add", [("left", left), ("right", right)]),
            Arithmetic::Subtract => call_template("add", [("left", left), ("right", negated(right))]),
            _ => call_template("exact", [("value", operation(left, operator, right))]),
        });
    }

    /// Emits the text for the whole quotient of two exact numbers, or for the remainder.
    pub(super) fn write_division(&mut self, left: &'p Expr, right: &'p Expr, remainder: bool) {
        let sides = [("left", self.encoded(left)), ("right", self.encoded(right))];
        self.emit(call_template("divide", sides.into_iter().chain(remainder.then(|| ("remainder", call("true", []))))));
    }

    pub(super) fn write_rounded(&mut self, number: &'p Expr, places: &'p Expr, halves: Halves) {
        let halves = match halves {
            Halves::Up => None,
            Halves::AwayFromZero => Some(("halves", literal("away"))),
            Halves::ToEven => Some(("halves", literal("even"))),
        };
        let params = [("value", self.number(number)), ("places", self.number(places))];
        self.emit(call_template("round", params.into_iter().chain(halves)));
    }

    pub(super) fn write_formatted(&mut self, number: &'p Expr, picture: &Picture) {
        let value = self.number(number);
        let value = self.fixed("number", value);
        let mut write_if = |comparison: &str, layout: &Layout| {
            let count = |name, count: usize| (name, Code::atom(count.to_string()));
            let scaled = match layout.factor {
                1 => value.clone(),
                factor => operation(value.clone(), Arithmetic::Multiply, constant(factor as f64)),
            };
            let params = [("value", scaled), count("whole", layout.whole_digits)]
                .into_iter()
                .chain(layout.group.map(|size| count("group", size)))
                .chain([count("least", layout.least_places), count("most", layout.most_places)]);
            let affix = |text: &String| (!text.is_empty()).then(|| Node::Text(text.clone()));
            let parts = [affix(&layout.prefix), Some(call_template("format", params).into()), affix(&layout.suffix)];
            let test = compared(value.clone(), comparison, Code::atom("0"));
            self.only_if(&test, |this| parts.into_iter().flatten().for_each(|part| this.emit(part)));
        };
        write_if("<", &picture.negative);
        write_if(">=", &picture.positive);
    }

    fn count_matches(&mut self, scope: &'p [Clause]) -> Code {
        if let [Clause::Scan(..), rest @ ..] = scope
            && rest.iter().all(|clause| matches!(clause, Clause::Filter(_)))
            && let Some(nodes) = self.attempt(|this| this.nested(scope, None))
        {
            return call("count", [nodes]);
        }
        call("string-length", [self.marks("matches", |this, mark| this.matches(scope, Style::InPlace, mark))])
    }

    /// A variable with the text for a value.
    pub(super) fn encoded(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            ExprKind::Param(name) if let Some(text) = self.param_texts.get(name.as_str()) => {
                self.reference(text.clone())
            }
            _ => self.fragment(scalar(expr).name(), |this| this.write_encoded(expr)),
        }
    }

    /// Emits the text for a value.
    pub(super) fn write_encoded(&mut self, expr: &'p Expr) {
        match &expr.kind {
            _ if scalar(expr) == Scalar::String => self.write(expr),
            _ if scalar(expr) == Scalar::Boolean => {
                let truth = self.boolean(expr);
                self.emit(value_of(&truth));
            }
            ExprKind::Convert(scalar, from) => {
                let text = if from.ty.nodes().is_some() { self.first_text(from) } else { self.loose(from) };
                self.emit(conversion(*scalar, text));
            }
            ExprKind::If(test, yes, no) => {
                let test = self.condition(test);
                self.choose(&test, |this| this.write_encoded(yes), |this| this.write_encoded(no));
            }
            ExprKind::Call(function, args) => match self.function(expr, *function, args) {
                Computed::Expression(value) => self.emit(encode(expr, value)),
                Computed::Instructions(write) => write(self),
            },
            ExprKind::Aggregate(aggregate, scope, value) => {
                let items = self.tree("items", |this| {
                    this.matches(scope, Style::InPlace, &|this| this.write_members(value, "item"));
                });
                self.write_aggregate(*aggregate, step(items, "item"), value.approximate);
            }
            ExprKind::Lookup { .. } if !self.is_whole(expr) => self.write_summary(expr),
            ExprKind::Number(whole) if self.is_whole(expr) => self.emit(Node::Text(format!("{} 0", whole + 0.0))),
            ExprKind::Number(number) => {
                self.emit(conversion(Scalar::Number, literal(&Number::from_literal(*number).to_string())));
            }
            ExprKind::Param(_) => {
                let text = self.encoded(expr);
                self.emit(value_of(&text));
            }
            ExprKind::Arithmetic(operator, left, right) if !expr.approximate && !self.is_integral(expr) => {
                self.write_exact(*operator, left, right);
            }
            ExprKind::Lookup { .. } | ExprKind::Var(_) => self.write_plainly(expr),
            ExprKind::Position(_) | ExprKind::Last(_) | ExprKind::Count(_) => self.write_plainly(expr),
            ExprKind::Arithmetic(..) => self.write_plainly(expr),
            _ => self.unknown(expr.span),
        }
    }

    fn write_plainly(&mut self, expr: &'p Expr) {
        let value = self.unchecked(expr);
        self.emit(encode(expr, value));
    }

    /// Emits the digits of a number that [`is_whole`](Self::is_whole).
    pub(super) fn write_whole(&mut self, expr: &'p Expr) {
        match &expr.kind {
            ExprKind::If(test, yes, no) => {
                let test = self.condition(test);
                self.choose(&test, |this| this.write_whole(yes), |this| this.write_whole(no));
            }
            ExprKind::Lookup { .. } => self.write_summary(expr),
            _ => {
                let digits = self.digits(expr);
                self.emit(value_of(&digits));
            }
        }
    }

    /// The same as an expression. A later processor prints a computed million with an exponent.
    pub(super) fn digits(&mut self, expr: &'p Expr) -> Code {
        let number = self.number(expr);
        match expr.kind {
            ExprKind::Number(_) | ExprKind::Count(_) | ExprKind::Call(..) => number,
            _ => call("format-number", [number, literal("0")]),
        }
    }

    pub(super) fn write_aggregate(&mut self, aggregate: Aggregate, items: Code, of_doubles: bool) {
        let kind = of_doubles.then(|| ("doubles", call("true", [])));
        let sum = call_template("sum", [("items", items.clone())].into_iter().chain(kind));
        let instruction = match aggregate {
            Aggregate::Min | Aggregate::Max => extreme(Scalar::Number, &items, aggregate == Aggregate::Max),
            Aggregate::Sum => sum,
            Aggregate::Avg => {
                let sum = decode(Scalar::Number, self.fragment("sum", |this| this.emit(sum)));
                call_template("double", [("value", operation(sum, Arithmetic::Divide, call("count", [items])))])
            }
        };
        self.emit(instruction);
    }
}
