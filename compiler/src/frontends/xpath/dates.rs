//! Dates, times and durations. The first two are kept as text, since those of the IR have no zone.

use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Arithmetic, Comparison, Function, Scalar};
use patc_ir::value::SECONDS_A_DAY;

use super::ast::Expr;
use super::cast::{Converted, How};
use super::sequence::{Item, Sequence};
use super::types::Kind;
use super::{Lower, Result};

/// `$a` is its seconds.
pub(super) const DURATION_AS_TEXT: &str = "
    let $days := abs($a) idiv 86400, $hours := abs($a) mod 86400 idiv 3600, $minutes := abs($a) mod 3600 idiv 60,
        $seconds := abs($a) mod 60
    return if ($a eq 0) then 'PT0S' else concat(if ($a lt 0) then '-P' else 'P',
        if ($days) then concat($days, 'D') else '', if ($a mod 86400) then 'T' else '',
        if ($hours) then concat($hours, 'H') else '', if ($minutes) then concat($minutes, 'M') else '',
        if ($seconds) then concat($seconds, 'S') else '')";

const IS_DURATION: &str =
    r"matches($a, '^-?P([0-9]+D)?(T([0-9]+H)?([0-9]+M)?([0-9]+(\.[0-9]+)?S)?)?$') and matches($a, '[DHMS]$')";

const SECONDS_OF_DURATION: &str = "(if (starts-with($a, '-')) then -1 else 1) * (
      86400 * xs:decimal(concat('0', replace($a, '([0-9]+)D|.', '$1')))
    + 3600 * xs:decimal(concat('0', replace($a, '([0-9]+)H|.', '$1')))
    + 60 * xs:decimal(concat('0', replace($a, '([0-9]+)M|.', '$1')))
    + xs:decimal(concat('0', replace($a, '([0-9.]+)S|.', '$1'))))";

/// The zone of a date, which is `$a`. The `-` before a year counts too.
const ZONE_OF_DATE: &str = "substring($a, if (starts-with($a, '-')) then 12 else 11)";
const ZONE_OF_TIME: &str = "replace($a, '^.*?:[0-9]{2}:[0-9.]+', '')";

/// A time, and a zone alone, are placed on this day.
const SOME_DAY: &str = "0001-01-02T";

impl Lower<'_> {
    fn of_text(&mut self, formula: &'static str, text: Id, expr: &Expr) -> Result<Id> {
        self.formula(formula, vec![Sequence::one(Kind::String, text)], expr)
    }

    pub(super) fn read_moment(&mut self, text: Id, to: Kind, expr: &Expr) -> Result<Converted> {
        let text = self.call(Function::NormalizeSpace, &[text]);
        let fails = match to {
            Kind::Duration => {
                let is_valid = self.of_text(IS_DURATION, text, expr)?;
                return Ok((self.of_text(SECONDS_OF_DURATION, text, expr)?, self.not(is_valid)));
            }
            Kind::Date => {
                let (day, mark) = (self.call(Function::Day, &[text]), self.text("T"));
                let faults = [self.is_missing(day), self.call(Function::Contains, &[text, mark])];
                self.any(&faults)
            }
            _ => {
                let moment = self.op(Op::Convert(if to == Kind::Time { Scalar::Time } else { Scalar::DateTime }, text));
                self.is_missing(moment)
            }
        };
        Ok((text, fails))
    }

    pub(super) fn convert_moment(&mut self, text: Id, from: Kind, to: Kind, expr: &Expr) -> Result<Option<Converted>> {
        let formula = match (from, to) {
            (Kind::DateTime, Kind::Date) => "replace($a, 'T[0-9]{2}:[0-9]{2}:[0-9.]+', '')",
            (Kind::DateTime, Kind::Time) => "substring-after($a, 'T')",
            (Kind::Date, Kind::DateTime) => "concat(substring($a, 1, 10), 'T00:00:00', substring($a, 11))",
            _ => return Ok(None),
        };
        Ok(Some((self.of_text(formula, text, expr)?, self.boolean(false))))
    }

    fn seconds_of(&mut self, parts: &[Id]) -> Id {
        let text = self.concat(parts);
        let moment = self.op(Op::Convert(Scalar::DateTime, text));
        self.call(Function::Ordinal, &[moment])
    }

    /// When midnight in a zone is, in seconds from the start of the day before.
    fn midnight(&mut self, zone: Id) -> Id {
        let midnight = self.text(format!("{SOME_DAY}00:00:00"));
        self.seconds_of(&[midnight, zone])
    }

    fn day_number(&mut self, date: Id) -> Id {
        let day = self.call(Function::Earliest, &[date]);
        self.call(Function::Ordinal, &[day])
    }

    /// Seconds by which moments of one kind compare. Without a zone they are in UTC.
    pub(super) fn instant(&mut self, text: Id, kind: Kind, expr: &Expr) -> Result<Id> {
        if kind != Kind::Date {
            let day = self.text(if kind == Kind::Time { SOME_DAY } else { "" });
            return Ok(self.seconds_of(&[day, text]));
        }
        let mut lets = Vec::new();
        let text = self.name(text, &mut lets);
        let (days, day, zone) =
            (self.day_number(text), self.number(SECONDS_A_DAY as f64), self.of_text(ZONE_OF_DATE, text, expr)?);
        let (start, midnight) = (self.calculate(Arithmetic::Multiply, days, day), self.midnight(zone));
        let instant = self.calculate(Arithmetic::Add, start, midnight);
        Ok(self.after(&lets, instant))
    }

    pub(super) fn date_arithmetic(
        &mut self,
        operator: Option<Arithmetic>,
        [left, right]: [Sequence; 2],
        sides: [&Expr; 2],
        whole: &Expr,
    ) -> Result<Sequence> {
        use Arithmetic::{Add, Divide, Multiply, Subtract};
        let (Some(own), Some(others)) = (left.widest(), right.widest()) else { return Ok(Sequence::empty()) };
        let as_operand = |kind: Kind| if kind < Kind::Date { Kind::Double } else { kind };
        let left = self.single(left, as_operand(own), How::Implicit, sides[0])?;
        let right = self.single(right, as_operand(others), How::Implicit, sides[1])?;
        let (a, b) = (self.exact(left.value), self.exact(right.value));
        let (value, kind) = match (left.kind, operator, right.kind) {
            (kind, Some(Subtract), other) if kind.is_moment() && kind == other => {
                let (later, earlier) = (self.instant(a, kind, whole)?, self.instant(b, kind, whole)?);
                (self.calculate(Subtract, later, earlier), Kind::Duration)
            }
            (Kind::Duration, Some(operator @ (Add | Subtract)), Kind::Duration)
            | (Kind::Duration, Some(operator @ Multiply), Kind::Double)
            | (Kind::Double, Some(operator @ Multiply), Kind::Duration) => {
                (self.calculate(operator, a, b), Kind::Duration)
            }
            (Kind::Duration, Some(Divide), Kind::Duration | Kind::Double) => {
                let is_zero = self.compare_with(Comparison::Equal, b, 0.0);
                self.raise_plain(is_zero, whole, "divides by zero");
                (self.divide_decimals(a, b), if others == Kind::Duration { Kind::Decimal } else { Kind::Duration })
            }
            (kind @ (Kind::Date | Kind::DateTime), Some(Add), Kind::Duration) => (self.later(a, kind, b, whole)?, kind),
            (Kind::Duration, Some(Add), kind @ (Kind::Date | Kind::DateTime)) => (self.later(b, kind, a, whole)?, kind),
            (kind @ (Kind::Date | Kind::DateTime), Some(Subtract), Kind::Duration) => {
                let back = self.call(Function::Negate, &[b]);
                (self.later(a, kind, back, whole)?, kind)
            }
            _ => {
                return Err(whole.unsupported(format!(
                    "this operator on {} and {}",
                    own.describe(),
                    others.describe()
                )));
            }
        };
        let (present, nothing) = (self.all(&[left.present, right.present]), self.nothing(kind.scalar()));
        let value = if kind.is_moment() { self.choose(present, value, nothing) } else { value };
        Ok(self.optional(Item { value, kind, present }))
    }

    /// A date or a datetime so many seconds on, in the same zone.
    fn later(&mut self, text: Id, kind: Kind, seconds: Id, expr: &Expr) -> Result<Id> {
        const CLOCK: &str = "xs:decimal(substring($a, 12, 2)) * 3600 + xs:decimal(substring($a, 15, 2)) * 60
            + xs:decimal(replace(substring($a, 18), '[Z+-].*', ''))";
        const TIME_OF_DAY: &str = "let $time := ($a mod 86400 + 86400) mod 86400
            return concat('T', format-number($time idiv 3600, '00'), ':', format-number($time mod 3600 idiv 60, '00'), ':',
                if ($time mod 60 lt 10) then '0' else '', $time mod 60)";
        let mut lets = Vec::new();
        let (text, mut seconds) = (self.name(text, &mut lets), seconds);
        if kind == Kind::DateTime {
            let clock = self.of_text(CLOCK, text, expr)?;
            seconds = self.calculate(Arithmetic::Add, clock, seconds);
        }
        let seconds = Sequence::one(Kind::Decimal, self.name(seconds, &mut lets));
        let (start, days) = (self.day_number(text), self.formula("floor($a div 86400)", vec![seconds.clone()], expr)?);
        let number = self.calculate(Arithmetic::Add, start, days);
        let day = self.call(Function::DateOf, &[number]);
        let time = if kind == Kind::Date { self.text("") } else { self.formula(TIME_OF_DAY, vec![seconds], expr)? };
        let zone = self.of_text(if kind == Kind::Date { ZONE_OF_DATE } else { ZONE_OF_TIME }, text, expr)?;
        let parts = [self.op(Op::Convert(Scalar::String, day)), time, zone];
        let moment = self.concat(&parts);
        Ok(self.after(&lets, moment))
    }
}
