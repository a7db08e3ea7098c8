//! Dates and times. A date is the number of its day. A time or a datetime is a string that sorts as it does: a fixed
//! number of digits for the seconds, then those of the fraction.

use patc_ir::plan::{Arithmetic, Expr, Scalar};
use patc_ir::value::{DAYS, Moment, SECONDS_A_DAY, parse_moment};
use patc_xpath::{Code, Level, call};

use super::One;
use super::condition::compared;
use super::list::scalar;
use super::number::{constant, operation};
use super::text::literal;
use crate::sheet::call_template;
use crate::version::Version;

/// Whether values of this type are strings, of which the empty one is missing.
pub(super) fn is_clock(scalar: Scalar) -> bool {
    matches!(scalar, Scalar::Time | Scalar::DateTime)
}

/// How many digits the seconds have, and what is added to keep them positive.
fn layout(scalar: Scalar) -> (usize, i64) {
    if scalar == Scalar::Time { (5, 0) } else { (12, SECONDS_A_DAY) }
}

fn clock(scalar: Scalar, seconds: i64, fraction: &str) -> Code {
    let (digits, offset) = layout(scalar);
    literal(&format!("{:0digits$}{fraction}", seconds + offset))
}

/// A date, a time or a datetime that is known at compile time.
pub(super) fn known(scalar: Scalar, text: &str) -> Code {
    match (scalar, parse_moment(scalar, text)) {
        (Scalar::Date, Some(date)) => constant((date.seconds / SECONDS_A_DAY) as f64),
        (Scalar::Date, None) => Code::atom("number('NaN')"),
        (_, Some(Moment { seconds, fraction, .. })) => clock(scalar, seconds, &fraction),
        (_, None) => literal(""),
    }
}

impl<'p> One<'p> {
    /// Emits the text for the seconds up to a time or a datetime: from another, or from the start of the count.
    pub(super) fn write_seconds(&mut self, from: Option<&'p Expr>, to: &'p Expr) {
        let end = self.number(to);
        let start = from.map_or_else(|| clock(scalar(to), 0, ""), |from| self.number(from));
        let digits = Code::atom(layout(scalar(to)).0.to_string());
        self.emit(call_template("seconds", [("from", start), ("to", end), ("digits", digits)]));
    }

    pub(super) fn write_partial(&mut self, text: &'p Expr, part: &str) {
        let text = self.loose(text);
        self.emit(call_template("partial", [("text", text), ("part", literal(part))]));
    }

    /// The number itself if it is that of a day. Otherwise 0 is divided by 0.
    pub(super) fn date_of(&mut self, days: &'p Expr) -> Code {
        let days = self.number(days);
        let days = self.repeatable("days", days);
        let tests = vec![
            compared(days.clone(), "=", call("floor", [days.clone()])),
            compared(days.clone(), ">=", constant(*DAYS.start() as f64)),
            compared(days.clone(), "<=", constant(*DAYS.end() as f64)),
        ];
        let zero = operation(Code::atom("0"), Arithmetic::Divide, Code::chain(Level::And, "and", tests));
        operation(days, Arithmetic::Add, zero)
    }
}
