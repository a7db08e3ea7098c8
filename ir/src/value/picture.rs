//! The pictures of `format-number`, which are XPath's without exponents and irregular groups.

use super::{Halves, Number};
use crate::plan::Arithmetic;

/// How numbers are laid out.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    /// For zero too.
    pub positive: Layout,
    /// Its prefix has the minus sign, unless the picture has a second part.
    pub negative: Layout,
}

/// The layout of a number without its sign.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub prefix: String,
    pub suffix: String,
    /// 100 for a percentage, 1000 for per mille, and otherwise 1.
    pub factor: i64,
    /// The least number of digits before the point. It may be 0, and then there is always a fraction.
    pub whole_digits: usize,
    /// The size of the groups between commas.
    pub group: Option<usize>,
    pub least_places: usize,
    /// The number is rounded to these, with halves to even.
    pub most_places: usize,
}

/// No engine is asked for more digits than this on one side of the point.
const LONGEST: usize = 100;

impl Picture {
    /// The picture, or what is wrong with it.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        match text.split(';').collect::<Vec<_>>()[..] {
            [only] => {
                let positive = Layout::parse(only)?;
                Ok(Self { negative: Layout { prefix: format!("-{}", positive.prefix), ..positive.clone() }, positive })
            }
            [positive, negative] => Ok(Self { positive: Layout::parse(positive)?, negative: Layout::parse(negative)? }),
            _ => Err("it has more than one `;`"),
        }
    }

    pub fn format(&self, number: &Number) -> String {
        (if number.is_negative() { &self.negative } else { &self.positive }).format(&number.abs())
    }
}

impl Layout {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let is_digit = |c: char| c.is_ascii_digit();
        let is_active = |c: char| is_digit(c) || "#.,".contains(c);
        let body = text.trim_matches(|c| !is_active(c));
        let (prefix, suffix) = text.split_once(body).unwrap_or_default();
        let (whole, fraction) = body.split_once('.').unwrap_or((body, ""));
        let places = whole.replace(',', "");
        let factor = match (text.matches('%').count(), text.matches('‰').count()) {
            (0, 0) => 1,
            (1, 0) => 100,
            (0, 1) => 1000,
            _ => return Err("it has more than one `%` or `‰`"),
        };
        let sizes: Vec<usize> = whole.rsplit(',').map(str::len).collect();
        let (first, later) = sizes.split_last().unwrap_or((&0, &[]));
        let group = later.first().copied();
        let problem = match () {
            () if places.is_empty() && fraction.is_empty() => "it has no `0` or `#`",
            () if body.contains('e') => "patc prints no exponents",
            () if !body.chars().all(is_active) => "only `0`, `#`, `,` and `.` can stand between its digits",
            () if fraction.contains(['.', ',']) => "a `.` or a `,` stands after its point",
            () if places.trim_start_matches('#').contains('#') => "before the point, no `#` can follow a `0`",
            () if fraction.trim_end_matches('#').contains('#') => "after the point, no `0` can follow a `#`",
            () if group.is_some_and(|size| *first == 0 || *first > size || later.iter().any(|&it| it != size)) => {
                "its commas do not make groups of one size"
            }
            () if places.len().max(fraction.len()) > LONGEST => "it has more than 100 digits on one side of the point",
            () => "",
        };
        if !problem.is_empty() {
            return Err(problem);
        }
        let (whole_digits, least_places) = (places.matches(is_digit).count(), fraction.matches(is_digit).count());
        // Zero must have a digit somewhere.
        let (whole_digits, least_places) = match (whole_digits, least_places) {
            (0, 0) if fraction.is_empty() => (1, 0),
            (0, 0) => (0, 1),
            given => given,
        };
        let (prefix, suffix, most_places) = (prefix.into(), suffix.into(), fraction.len());
        Ok(Self { prefix, suffix, factor, whole_digits, group, least_places, most_places })
    }

    fn format(&self, size: &Number) -> String {
        let scaled = size.calculate(Arithmetic::Multiply, &self.factor.into()).unwrap_or_else(|| size.clone());
        let digits = scaled.round(self.most_places as i64, Halves::ToEven).to_string();
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        let whole = format!("{:0>1$}", whole.trim_start_matches('0'), self.whole_digits);
        let mut text = self.prefix.clone();
        for (at, digit) in whole.char_indices() {
            text.extend(self.group.filter(|size| at > 0 && (whole.len() - at) % size == 0).map(|_| ','));
            text.push(digit);
        }
        if !fraction.is_empty() || self.least_places > 0 {
            text += &format!(".{fraction:0<0$}", self.least_places);
        }
        text + &self.suffix
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As Saxon and BaseX print them.
    #[test]
    fn numbers_are_laid_out_as_in_xpath() {
        for (picture, printed) in [
            ("#.##", ".0 5.0 .5 -.0 1234567.12 -2.5"),
            ("#,###", "0 5 0 -0 1,234,567 -2"),
            ("0,000.0", "0,000.0 0,005.0 0,000.5 -0,000.0 1,234,567.1 -0,002.5"),
            ("#%", "0% 500% 50% -0% 123456712% -250%"),
            ("0.0;(0)", "0.0 5.0 0.5 (0) 1234567.1 (2)"),
            ("a0.b", "a0b a5b a0b -a0b a1234567b -a2b"),
        ] {
            let format = |text| Picture::parse(picture).unwrap().format(&Number::parse(text).unwrap());
            assert_eq!(["0", "5", "0.5", "-0.001", "1234567.125", "-2.5"].map(format).join(" "), printed);
        }
    }

    #[test]
    fn other_pictures_are_refused() {
        for picture in
            ["", "EUR", ".", "0;0;0", "0%%", "0.0e0", "0 0", "0.0.0", "0#", "0.#0", "00,0", "#,##,##0", ",0", "0,"]
        {
            assert!(Picture::parse(picture).is_err(), "{picture}");
        }
    }
}
