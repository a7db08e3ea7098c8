//! Exact and approximate numbers.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use bigdecimal::num_bigint::{BigInt, Sign};
use bigdecimal::{BigDecimal, RoundingMode, ToPrimitive, Zero};

use super::{calculate, finite, format_number, is_space, parse_number};
use crate::plan::Arithmetic;

/// Reading drops the digits after this decimal place, and rounding goes no further on either side of the point.
pub const PLACES: usize = 400;

/// The most decimal places of a number in a machine word.
const WORD_PLACES: u32 = 18;

/// A number that is not missing. Both sides of an operation or a comparison are of the same kind.
#[derive(Clone, Debug, PartialEq)]
pub struct Number(Form);

/// An exact number has one form only, so that equal numbers are equal and hash alike.
#[derive(Clone, Debug, PartialEq)]
enum Form {
    /// `digits / 10^places`, with as few places as possible.
    Word {
        digits: i64,
        places: u32,
    },
    /// What does not fit that, without zeros at its end.
    Long(Box<BigDecimal>),
    Approximate(f64),
}

/// Where a number goes that lies halfway between two others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halves {
    Up,
    AwayFromZero,
    ToEven,
}

impl Number {
    /// The exact number that `text` spells, if it lies in the range of a double.
    ///
    /// Text with an exponent is read as a double and taken at 15 significant digits.
    #[inline]
    pub fn parse(text: &str) -> Option<Self> {
        Self::parse_word(text).or_else(|| Self::parse_any(text.trim_matches(is_space)))
    }

    /// Up to 18 characters of digits with perhaps a point, as nearly all numbers in documents are.
    #[inline]
    fn parse_word(text: &str) -> Option<Self> {
        let (mut digits, mut point) = (0, None);
        if text.len() > WORD_PLACES as usize || matches!(text, "" | ".") {
            return None;
        }
        for (at, byte) in text.bytes().enumerate() {
            match byte {
                b'0'..=b'9' => digits = digits * 10 + i64::from(byte - b'0'),
                b'.' if point.is_none() => point = Some(at),
                _ => return None,
            }
        }
        Some(Self::word(digits, point.map_or(0, |point| (text.len() - point - 1) as u32)))
    }

    fn parse_any(text: &str) -> Option<Self> {
        let double = parse_number(text)?;
        let unsigned = text.trim_start_matches(['+', '-']);
        let size = match Self::parse_word(unsigned) {
            Some(size) => size,
            None if double == 0.0 || text.contains(['e', 'E']) => return Some(Self::fifteen_digits(double)),
            None => Self::from_digits(unsigned, PLACES),
        };
        Some(if double < 0.0 { size.negate() } else { size })
    }

    /// Digits with perhaps a point, of which those after `most_places` are dropped.
    fn from_digits(text: &str, most_places: usize) -> Self {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let fraction = &fraction[..fraction.len().min(most_places)];
        let digits = format!("0{}{fraction}", whole.trim_start_matches('0'));
        Self::long(BigDecimal::new(digits.parse().unwrap_or_default(), fraction.len() as i64))
    }

    fn from_plain(text: &str) -> Self {
        let unsigned = text.trim_start_matches('-');
        let size = Self::parse_word(unsigned).unwrap_or_else(|| Self::from_digits(unsigned, usize::MAX));
        if unsigned.len() < text.len() { size.negate() } else { size }
    }

    fn fifteen_digits(double: f64) -> Self {
        Self::from_plain(&format_number(double))
    }

    /// What a literal of the plan stands for: the shortest decimal that reads as this double.
    pub fn from_literal(literal: f64) -> Self {
        Self::from_plain(&literal.to_string())
    }

    /// The literal that stands for exactly this number, if there is one.
    pub fn as_literal(&self) -> Option<f64> {
        self.to_double().filter(|&double| Self::from_literal(double) == *self)
    }

    #[inline]
    fn word(mut digits: i64, mut places: u32) -> Self {
        while places > 0 && digits % 10 == 0 {
            (digits, places) = (digits / 10, places - 1);
        }
        Self(Form::Word { digits, places })
    }

    #[inline]
    fn wide(digits: i128, places: u32) -> Self {
        match i64::try_from(digits) {
            Ok(digits) if places <= WORD_PLACES => Self::word(digits, places),
            _ => Self::long(BigDecimal::new(digits.into(), places.into())),
        }
    }

    fn long(number: BigDecimal) -> Self {
        // Each squaring would otherwise double the digits.
        let kept = 2 * PLACES as i64;
        let number = if number.fractional_digit_count() > kept { number.with_scale(kept) } else { number }.normalized();
        let places = u32::try_from(number.fractional_digit_count().max(0)).ok().filter(|&it| it <= WORD_PLACES);
        let word = places
            .and_then(|places| Some((number.with_scale(places.into()).into_bigint_and_scale().0.to_i64()?, places)));
        word.map_or_else(|| Self(Form::Long(Box::new(number))), |(digits, places)| Self::word(digits, places))
    }

    fn to_long(&self) -> BigDecimal {
        match &self.0 {
            Form::Word { digits, places } => BigDecimal::new((*digits).into(), (*places).into()),
            Form::Long(number) => (**number).clone(),
            Form::Approximate(double) => Self::fifteen_digits(*double).to_long(),
        }
    }

    /// The digits of two words at the same number of places, and that number.
    #[inline]
    fn aligned(&self, other: &Self) -> Option<(i128, i128, u32)> {
        let (&Form::Word { digits: left, places: own }, &Form::Word { digits: right, places: others }) =
            (&self.0, &other.0)
        else {
            return None;
        };
        let places = own.max(others);
        let scaled = |digits: i64, from: u32| i128::from(digits) * i128::from(10_i64.pow(places - from));
        Some(if own == others {
            (left.into(), right.into(), own)
        } else {
            (scaled(left, own), scaled(right, others), places)
        })
    }

    /// The nearest double, unless the number lies beyond their range.
    pub fn to_double(&self) -> Option<f64> {
        match self.0 {
            // Both are exact as doubles, so their quotient is correctly rounded.
            Form::Word { digits, places } if digits.unsigned_abs() < 1 << 53 => {
                Some(digits as f64 / 10_i64.pow(places) as f64)
            }
            Form::Approximate(double) => Some(double),
            _ => parse_number(&self.to_string()),
        }
    }

    /// The number as an integer, if it is whole and not too large.
    pub fn to_whole(&self) -> Option<i64> {
        if let Form::Word { digits, places: 0 } = self.0 { Some(digits) } else { None }
    }

    /// A whole number as the nearest integer that a word can hold.
    pub fn clamped(&self) -> i64 {
        self.to_whole().unwrap_or(if self.is_negative() { i64::MIN } else { i64::MAX })
    }

    /// Two words that are equal only for equal numbers, if the number is that short.
    #[inline]
    pub fn to_words(&self) -> Option<(u64, u32)> {
        if let Form::Word { digits, places } = self.0 { Some((digits as u64, places)) } else { None }
    }

    /// See [`Function::Approximate`](crate::plan::Function::Approximate).
    pub fn approximate(&self) -> Option<Self> {
        self.to_double().map(|double| Self(Form::Approximate(double)))
    }

    /// See [`Function::Significant`](crate::plan::Function::Significant).
    pub fn significant(&self) -> Option<Self> {
        self.to_double().map(Self::fifteen_digits)
    }

    /// See [`Function::Shortest`](crate::plan::Function::Shortest).
    pub fn shortest(&self) -> Option<Self> {
        self.to_double().map(Self::from_literal)
    }

    /// See [`Function::BinaryValue`](crate::plan::Function::BinaryValue).
    pub fn binary_value(&self) -> Option<Self> {
        BigDecimal::try_from(self.to_double()?).ok().map(Self::long)
    }

    /// See [`Function::InRange`](crate::plan::Function::InRange).
    #[inline]
    pub fn in_range(self) -> Option<Self> {
        match self.0 {
            Form::Long(_) => self.to_double().map(|double| if double == 0.0 { Self::from(0) } else { self }),
            _ => Some(self),
        }
    }

    /// One step of arithmetic. An exact number can be divided only by one that has a [`reciprocal`](Self::reciprocal).
    #[inline]
    pub fn calculate(&self, operator: Arithmetic, right: &Self) -> Option<Self> {
        use Arithmetic as A;
        if let (Form::Approximate(_), _) | (_, Form::Approximate(_)) = (&self.0, &right.0) {
            return calculate(operator, self.to_double()?, right.to_double()?).map(Form::Approximate).map(Self);
        }
        Some(match (operator, &self.0, &right.0) {
            (A::Divide, ..) => self.calculate(A::Multiply, &right.reciprocal()?)?,
            (A::Modulo, _, Form::Word { digits: 0, .. }) => return None,
            (A::Multiply, &Form::Word { digits: a, places: own }, &Form::Word { digits: b, places: others }) => {
                Self::wide(i128::from(a) * i128::from(b), own + others)
            }
            (A::Add, ..) if let Some((a, b, places)) = self.aligned(right) => Self::wide(a + b, places),
            (A::Subtract, ..) if let Some((a, b, places)) = self.aligned(right) => Self::wide(a - b, places),
            (A::Modulo, ..) if let Some((a, b, places)) = self.aligned(right) => Self::wide(a % b, places),
            (A::Add, ..) => Self::long(self.to_long() + right.to_long()),
            (A::Subtract, ..) => Self::long(self.to_long() - right.to_long()),
            (A::Multiply, ..) => Self::long(self.to_long() * right.to_long()),
            (A::Modulo, ..) => Self::long(self.to_long() % right.to_long()),
        })
    }

    /// The whole part of the quotient of two exact numbers.
    pub fn integer_divide(&self, divisor: &Self) -> Option<Self> {
        if let Some((a, b, _)) = self.aligned(divisor) {
            return a.checked_div(b).map(|quotient| Self::wide(quotient, 0));
        }
        let both = [self.to_long(), divisor.to_long()];
        let places = both[0].fractional_digit_count().max(both[1].fractional_digit_count());
        let [a, b] = both.map(|number| number.with_scale(places).into_bigint_and_scale().0);
        (!b.is_zero()).then(|| Self::long((a / b).into()))
    }

    /// One divided by an exact number, if that quotient ends: 2 and 5 are then the only factors of its digits.
    pub fn reciprocal(&self) -> Option<Self> {
        let (digits, places) = self.to_long().into_bigint_and_scale();
        let power = u32::try_from(digits.bits()).ok()?;
        let tens = BigInt::from(10).pow(power);
        (!digits.is_zero() && (&tens % &digits).is_zero())
            .then(|| Self::long(BigDecimal::new(tens / digits, i64::from(power) - places)))
    }

    pub fn negate(&self) -> Self {
        match self.0 {
            Form::Word { digits, places } => Self::wide(-i128::from(digits), places),
            Form::Long(ref number) => Self::long(-&**number),
            Form::Approximate(double) => Self(Form::Approximate(-double)),
        }
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Form::Word { digits, .. } => *digits < 0,
            Form::Long(number) => number.sign() == Sign::Minus,
            Form::Approximate(double) => *double < 0.0,
        }
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { self.negate() } else { self.clone() }
    }

    pub fn floor(&self) -> Self {
        match self.0 {
            Form::Word { digits, places } => Self::from(digits.div_euclid(10_i64.pow(places))),
            _ => Self::long(self.to_long().with_scale_round(0, RoundingMode::Floor)),
        }
    }

    pub fn ceiling(&self) -> Self {
        self.negate().floor().negate()
    }

    /// Rounded to so many decimal places, or to tens, hundreds and so on if they are negative.
    pub fn round(&self, wanted: i64, halves: Halves) -> Self {
        let wanted = wanted.clamp(-(PLACES as i64), PLACES as i64);
        match (&self.0, u32::try_from(wanted)) {
            (&Form::Word { places, .. }, Ok(wanted)) if places <= wanted => self.clone(),
            (&Form::Word { digits, places }, Ok(wanted)) => {
                let unit = 10_i64.pow(places - wanted);
                let (below, rest) = (digits.div_euclid(unit), digits.rem_euclid(unit));
                let half_goes_up = match halves {
                    Halves::Up => true,
                    Halves::AwayFromZero => digits > 0,
                    Halves::ToEven => below % 2 != 0,
                };
                Self::word(below + i64::from(2 * rest > unit || 2 * rest == unit && half_goes_up), wanted)
            }
            _ => {
                let mode = match halves {
                    Halves::Up if self.is_negative() => RoundingMode::HalfDown,
                    Halves::Up | Halves::AwayFromZero => RoundingMode::HalfUp,
                    Halves::ToEven => RoundingMode::HalfEven,
                };
                Self::long(self.to_long().with_scale_round(wanted, mode))
            }
        }
    }

    /// The average of `count` numbers of which this is the sum.
    pub fn average(&self, count: usize) -> Option<Self> {
        finite(self.to_double()? / count as f64).map(Form::Approximate).map(Self)
    }
}

impl From<i64> for Number {
    #[inline]
    fn from(whole: i64) -> Self {
        Self(Form::Word { digits: whole, places: 0 })
    }
}

/// No double of a number is NaN.
impl Eq for Number {}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.aligned(other), &self.0, &other.0) {
            (Some((left, right, _)), ..) => left.cmp(&right),
            (_, Form::Approximate(left), Form::Approximate(right)) => (left + 0.0).total_cmp(&(right + 0.0)),
            _ => self.to_long().cmp(&other.to_long()),
        }
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Number {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Form::Word { digits, places } => (digits, places).hash(state),
            Form::Long(number) => number.as_bigint_and_scale().hash(state),
            // Adding zero turns -0 into 0.
            Form::Approximate(double) => (double + 0.0).to_bits().hash(state),
        }
    }
}

/// Plain decimal notation, with no zeros at the end of a fraction.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Form::Word { digits, places: 0 } => write!(f, "{digits}"),
            Form::Word { digits, places } => {
                let (size, unit, sign) = (digits.unsigned_abs(), 10_u64.pow(places), if digits < 0 { "-" } else { "" });
                write!(f, "{sign}{}.{:02$}", size / unit, size % unit, places as usize)
            }
            Form::Long(ref number) => number.write_plain_string(f),
            Form::Approximate(double) => f.write_str(&format_number(double)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Arithmetic::{Add, Divide, Modulo, Multiply, Subtract};

    fn number(text: &str) -> Number {
        Number::parse(text).unwrap()
    }

    #[test]
    fn text_is_read_with_all_its_digits() {
        let long = "-370400440532013000131489.010000000000000000001";
        for (text, printed) in [(" +07.50\n", "7.5"), ("5.", "5"), ("-.0", "0"), ("1E3", "1000"), (long, long)] {
            assert_eq!(number(text).to_string(), printed);
        }
        assert_eq!(number("1.23456789012345678e2").to_string(), "123.456789012346");
        assert_eq!(number(&format!("0.{}1", "0".repeat(330))), Number::from(0));
        assert_eq!(number(&format!("0.{}", "3".repeat(100_000))).to_string().len(), 2 + PLACES);
        let power = (0..22).fold(number("1.0000001"), |it, _| it.calculate(Arithmetic::Multiply, &it).unwrap());
        assert_eq!(power.round(4, Halves::Up).to_string(), "1.5211");
        for text in ["", ".", "-", "1.2.3", "+-1", "1,5", "INF", "1e999", &"9".repeat(309)] {
            assert_eq!(Number::parse(text), None, "{text}");
        }
    }

    #[test]
    fn equal_numbers_have_one_form() {
        let big = number("100000000000000000000");
        assert_eq!(big.calculate(Multiply, &number("0.00000000000000000001")), Some(Number::from(1)));
        assert_eq!(Number::from(i64::MIN).negate().negate(), Number::from(i64::MIN));
        assert_eq!(number("0.5").calculate(Add, &number("0.5000000000000000000000")), Some(Number::from(1)));
    }

    /// The fast path must agree with the decimal crate, also at the edges of a machine word.
    #[test]
    fn words_and_long_numbers_agree() {
        let texts = "0 1 -1 0.1 -2.5 8.075 0.000000000000000005 9223372036854775807 -9223372036854775808 \
            9.223372036854775807 -922337203.6854775805 9223372036854775808 0.0000000000000000005";
        let all: Vec<Number> = texts.split_whitespace().map(number).collect();
        let slow = |it: &Number| Number(Form::Long(Box::new(it.to_long())));
        for (a, b) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
            for operator in [Add, Subtract, Multiply, Modulo] {
                assert_eq!(a.calculate(operator, b), slow(a).calculate(operator, b), "{a} {operator:?} {b}");
            }
            assert_eq!((a.integer_divide(b), a.cmp(b)), (slow(a).integer_divide(b), slow(a).cmp(b)), "{a} and {b}");
        }
        for a in &all {
            assert_eq!(
                (a.floor(), a.to_double(), a.to_string()),
                (slow(a).floor(), slow(a).to_double(), slow(a).to_string())
            );
            for (places, halves) in [0, 2, 9, 17].into_iter().flat_map(|places| MODES.map(|halves| (places, halves))) {
                assert_eq!(a.round(places, halves), slow(a).round(places, halves), "{a} to {places}, {halves:?}");
            }
        }
    }

    const MODES: [Halves; 3] = [Halves::Up, Halves::AwayFromZero, Halves::ToEven];

    #[test]
    fn halves_go_where_the_mode_says() {
        let rounded = |text, places| MODES.map(|halves| number(text).round(places, halves).to_string());
        assert_eq!(rounded("1.025", 2), ["1.03", "1.03", "1.02"]);
        assert_eq!(rounded("-1.995", 2), ["-1.99", "-2", "-2"]);
        assert_eq!(rounded("-250", -2), ["-200", "-300", "-200"]);
        assert_eq!(rounded("51", -3), ["0", "0", "0"]);
    }

    #[test]
    fn only_a_quotient_that_always_ends_is_exact() {
        assert_eq!(number("807.5").calculate(Divide, &number("100")), Some(number("8.075")));
        assert_eq!(
            ["-0.5", "1024", "1e20"].map(|it| number(it).reciprocal()),
            ["-2", "0.0009765625", "1e-20"].map(Number::parse)
        );
        assert_eq!(["3", "0", "1.19"].map(|it| number(it).reciprocal()), [None, None, None]);
    }
}
