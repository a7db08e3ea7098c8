//! Days of the Gregorian calendar, and partial dates.
//!
//! A day's number counts from 0001-01-01. There is no year 0, so the year before that day is -0001.

use std::ops::RangeInclusive;

use super::{fields, is_space, parse_moment};
use crate::plan::Scalar;

/// The numbers of the days from -9999-01-01 to 9999-12-31.
pub const DAYS: RangeInclusive<i64> = -3_652_060..=3_652_058;

pub const SECONDS_A_DAY: i64 = 86_400;

/// A year, perhaps with a month, and then perhaps with a day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PartialDate {
    pub year: i64,
    pub month: Option<i64>,
    pub day: Option<i64>,
}

impl PartialDate {
    /// `1450`, `1450-06`, a date or a datetime, each perhaps after a `-`. A datetime gives its day as it is written.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim_matches(is_space);
        let (sign, unsigned) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        let (head, tail) = unsigned.split_at_checked(unsigned.len().min(10))?;
        let (year, month, day) = match head.len() {
            4 => fields(head, '-', [4]).map(|[year]| (year, None, None))?,
            7 => fields(head, '-', [4, 2]).map(|[year, month]| (year, Some(month), None))?,
            _ => fields(head, '-', [4, 2, 2]).map(|[year, month, day]| (year, Some(month), Some(day)))?,
        };
        let kind = if tail.starts_with('T') { Scalar::DateTime } else { Scalar::Date };
        let ends_well = tail.is_empty() || parse_moment(kind, &format!("2000-01-01{tail}")).is_some();
        let date = Self { year: sign * year, month, day };
        (ends_well && day_number(date.year, month.unwrap_or(1), day.unwrap_or(1)).is_some()).then_some(date)
    }

    /// The number of the first day that it can mean.
    pub fn earliest(self) -> Option<i64> {
        day_number(self.year, self.month.unwrap_or(1), self.day.unwrap_or(1))
    }

    /// The number of the last day that it can mean.
    pub fn latest(self) -> Option<i64> {
        let month = self.month.unwrap_or(12);
        day_number(self.year, month, self.day.unwrap_or(month_lengths(self.year)[usize::try_from(month - 1).ok()?]))
    }
}

/// The whole years between the start of 0001 and that of `year`.
fn years_past(year: i64) -> i64 {
    if year < 0 { year } else { year - 1 }
}

fn month_lengths(year: i64) -> [i64; 12] {
    let counted = years_past(year) + 1;
    let is_leap = counted % 4 == 0 && (counted % 100 != 0 || counted % 400 == 0);
    [31, 28 + i64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
}

fn days_in(years_past: i64) -> i64 {
    years_past * 365 + years_past.div_euclid(4) - years_past.div_euclid(100) + years_past.div_euclid(400)
}

/// The number of a day, if the calendar has it.
pub(super) fn day_number(year: i64, month: i64, day: i64) -> Option<i64> {
    let (lengths, month) = (month_lengths(year), usize::try_from(month - 1).ok()?);
    (year != 0 && (1..=*lengths.get(month)?).contains(&day))
        .then(|| days_in(years_past(year)) + lengths[..month].iter().sum::<i64>() + day - 1)
}

/// The day with this number as `YYYY-MM-DD`, after a `-` before the year 1.
pub fn format_date(number: i64) -> String {
    let mut past = (number * 400).div_euclid(146_097) + 1;
    while days_in(past) > number {
        past -= 1;
    }
    let year = if past < 0 { past } else { past + 1 };
    let (mut month, mut day) = (0, number - days_in(past));
    while day >= month_lengths(year)[month] {
        (month, day) = (month + 1, day - month_lengths(year)[month]);
    }
    format!("{}{:04}-{:02}-{:02}", if year < 0 { "-" } else { "" }, year.abs(), month + 1, day + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_partial_date_spans_the_days_that_it_can_mean() {
        for (text, first, last) in [
            (" 1450\n", "1450-01-01", "1450-12-31"),
            ("1600-02", "1600-02-01", "1600-02-29"),
            ("1450-06-03+01:00", "1450-06-03", "1450-06-03"),
            ("2023-12-31T23:30:00.5-05:00", "2023-12-31", "2023-12-31"),
            ("-0100", "-0100-01-01", "-0100-12-31"),
            ("-0001-02", "-0001-02-01", "-0001-02-29"),
        ] {
            let date = PartialDate::parse(text).unwrap();
            assert_eq!([date.earliest(), date.latest()].map(|day| format_date(day.unwrap())), [first, last]);
        }
        for text in [
            "",
            "145",
            "14500",
            "0000",
            "-0000",
            "1450-13",
            "1450-6",
            "1900-02-29",
            "1450Z",
            "1450-06-03T",
            "1450-06-0ä",
        ] {
            assert_eq!(PartialDate::parse(text), None, "{text}");
        }
    }

    #[test]
    fn days_are_numbered_without_a_gap() {
        assert_eq!(
            [*DAYS.start(), -1, 0, *DAYS.end()].map(format_date),
            ["-9999-01-01", "-0001-12-31", "0001-01-01", "9999-12-31"]
        );
        for number in DAYS.step_by(97).chain(-800..800) {
            assert_eq!(PartialDate::parse(&format_date(number)).and_then(PartialDate::earliest), Some(number));
        }
    }
}
