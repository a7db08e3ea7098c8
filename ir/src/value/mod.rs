//! The language's rules for text as numbers, dates and names, for whoever evaluates them in Rust.
//!
//! A missing value is `None`. No number is infinite or NaN. The functions on `f64` are the rules for approximate
//! numbers, and for all numbers in [version 1](crate::plan::VERSION) of the plan.

#[allow(missing_docs)]
mod calendar;
#[allow(missing_docs)]
mod number;
#[allow(missing_docs)]
mod picture;

#[doc(hidden)]
pub use {calendar::*, number::*, picture::*};

use crate::plan::{Arithmetic, Scalar};

/// Whether `c` is one of XML's four white space characters.
pub fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\r' | '\n')
}

/// Whether an XML 1.0 document can hold `c`.
pub fn is_xml_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

/// XML's `NameStartChar`, without the colon.
#[doc(hidden)]
#[inline]
pub fn is_name_start(c: char) -> bool {
    matches!(c, 'A'..='Z' | '_' | 'a'..='z' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}' | '\u{200D}' | '\u{2070}'..='\u{218F}'
        | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}

/// XML's `NameChar`, without the colon.
#[doc(hidden)]
#[inline]
pub fn is_name_char(c: char) -> bool {
    is_name_start(c) || matches!(c, '-' | '.' | '0'..='9' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}' | '\u{2040}')
}

/// `Some` if `number` is neither infinite nor NaN.
pub fn finite(number: f64) -> Option<f64> {
    number.is_finite().then_some(number)
}

/// The number that `text` spells: an optional sign, digits with an optional fraction, an optional exponent.
pub fn parse_number(text: &str) -> Option<f64> {
    // Most are short and whole, and so exact as integers.
    if (1..16).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(text.bytes().fold(0, |number, digit| number * 10 + i64::from(digit - b'0')) as f64);
    }
    // Rust's grammar is the language's but for `inf` and `nan`, which are not finite.
    text.trim_matches(is_space).parse().ok().and_then(finite)
}

/// Plain decimal notation with at most 15 significant digits, rounded from the exact binary value, ties to even.
pub fn format_number(number: f64) -> String {
    if number.fract() == 0.0 && number.abs() < 1e15 {
        return (number as i64).to_string();
    }
    let scientific = format!("{:.14e}", number.abs());
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let digits = mantissa.replace('.', "");
    let digits = digits.trim_end_matches('0');
    let whole = exponent.parse::<isize>().unwrap_or(0) + 1;
    let sign = if number < 0.0 { "-" } else { "" };
    match usize::try_from(whole) {
        Ok(whole) if whole >= digits.len() => format!("{sign}{digits:0<whole$}"),
        Ok(whole) if whole > 0 => format!("{sign}{}.{}", &digits[..whole], &digits[whole..]),
        _ => format!("{sign}0.{}{digits}", "0".repeat(whole.unsigned_abs())),
    }
}

/// One step of arithmetic. Division by zero and overflow are missing.
pub fn calculate(operator: Arithmetic, left: f64, right: f64) -> Option<f64> {
    finite(match operator {
        Arithmetic::Add => left + right,
        Arithmetic::Subtract => left - right,
        Arithmetic::Multiply => left * right,
        Arithmetic::Divide => left / right,
        Arithmetic::Modulo => left % right,
    })
}

/// The nearest whole number; halves go up.
pub fn round(number: f64) -> f64 {
    let floor = number.floor();
    if number - floor >= 0.5 { floor + 1.0 } else { floor }
}

/// A date, time or datetime. Two of one type compare as the language says.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Moment {
    /// Whole seconds: since midnight for a time, else since 0001-01-01T00:00:00Z.
    pub seconds: i64,
    /// The digits of the fraction, without trailing zeros.
    pub fraction: Box<str>,
}

/// The date, time or datetime that `text` spells.
///
/// Years are 0001 to 9999, hours 00 to 23, seconds 00 to 59, and a zone is `Z` or lies within ±14:00.
pub fn parse_moment(kind: Scalar, text: &str) -> Option<Moment> {
    let (text, offset) = split_zone(text.trim_matches(is_space))?;
    match kind {
        Scalar::Date => Some(Moment { seconds: days(text)? * SECONDS_A_DAY, fraction: "".into() }),
        Scalar::Time => time_of_day(text),
        Scalar::DateTime => {
            let (date, time) = text.split_once('T')?;
            let time = time_of_day(time)?;
            Some(Moment { seconds: days(date)? * SECONDS_A_DAY + time.seconds - offset, ..time })
        }
        _ => None,
    }
}

fn split_zone(text: &str) -> Option<(&str, i64)> {
    let cut = text.len().saturating_sub(6);
    match text.as_bytes()[cut..] {
        [sign @ (b'+' | b'-'), _, _, b':', _, _] => {
            let [hours, minutes] = fields(&text[cut + 1..], ':', [2, 2])?;
            let offset = (hours * 60 + minutes) * if sign == b'+' { 60 } else { -60 };
            (minutes < 60 && offset.abs() <= 14 * 3600).then_some((&text[..cut], offset))
        }
        _ => Some((text.strip_suffix('Z').unwrap_or(text), 0)),
    }
}

fn fields<const N: usize>(text: &str, separator: char, widths: [usize; N]) -> Option<[i64; N]> {
    let mut parts = text.split(separator);
    let mut numbers = [0; N];
    for (number, width) in numbers.iter_mut().zip(widths) {
        *number = parts.next().filter(|part| part.len() == width && is_digits(part))?.parse().ok()?;
    }
    parts.next().is_none().then_some(numbers)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn days(text: &str) -> Option<i64> {
    let [year, month, day] = fields(text, '-', [4, 2, 2])?;
    day_number(year, month, day)
}

fn time_of_day(text: &str) -> Option<Moment> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let [hours, minutes, seconds] = fields(whole, ':', [2, 2, 2])?;
    (hours < 24 && minutes < 60 && seconds < 60 && is_digits(fraction)).then(|| Moment {
        seconds: (hours * 60 + minutes) * 60 + seconds,
        fraction: fraction.trim_end_matches('0').into(),
    })
}

/// `text` as a name: see [`Function::ElementName`](crate::plan::Function::ElementName).
pub fn element_name(text: &str) -> String {
    let name: String =
        text.chars().map(|c| if c.is_ascii_alphanumeric() || ".-".contains(c) { c } else { '_' }).collect();
    if name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') { name } else { format!("_{name}") }
}

/// `text` as a name: see [`Function::AttributeName`](crate::plan::Function::AttributeName).
pub fn attribute_name(text: &str) -> String {
    element_name(if text == "xmlns" { "_xmlns" } else { text })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_follow_the_grammar() {
        for (text, number) in
            [(" 7.50\n", 7.5), ("+5", 5.0), ("5.", 5.0), (".5", 0.5), ("1E3", 1000.0), ("1e-999", 0.0)]
        {
            assert_eq!(parse_number(text), Some(number), "{text}");
        }
        for text in ["", "-", ".", "1e", "INF", "infinity", "NaN", "1,5", "1e999", "\u{a0}1", "0x10", "1_0"] {
            assert_eq!(parse_number(text), None, "{text}");
        }
    }

    #[test]
    fn numbers_print_plainly() {
        let printed =
            [0.1 + 0.2, -0.0, 1e21, -2.5e-7, 1.0 / 3.0, 123_456_789_012_345_678.0, 0.999_999_999_999_999_9, 12.5];
        let expected = [
            "0.3",
            "0",
            "1000000000000000000000",
            "-0.00000025",
            "0.333333333333333",
            "123456789012346000",
            "1",
            "12.5",
        ];
        assert_eq!(printed.map(format_number), expected);
    }

    #[test]
    fn moments_lie_on_the_real_calendar() {
        for text in ["2021-02-29", "1900-02-29", "0000-01-01", "2020-13-01", "2020-1-01", "2020-01-01+15:00", "ä-01:00"]
        {
            assert_eq!(parse_moment(Scalar::Date, text), None, "{text}");
        }
        assert_eq!(parse_moment(Scalar::Date, "1970-01-01-05:00").map(|date| date.seconds), Some(62_135_596_800));
        assert_eq!(parse_moment(Scalar::Time, "24:00:00"), None);
        assert!(parse_moment(Scalar::Time, "10:00:00.000000000000000001") > parse_moment(Scalar::Time, "10:00:00.0Z"));
        let datetime = |text| parse_moment(Scalar::DateTime, text).expect("a datetime");
        assert_eq!(datetime("2020-01-01T00:30:00+01:00"), datetime("2019-12-31T23:30:00"));
    }
}
