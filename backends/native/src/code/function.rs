//! Compiles calls of built-in functions.

use patc_ir::functions::Call;
use patc_ir::plan::{Axis, Expr, Function, Scalar, unknown};
use patc_ir::value::{Halves, Number, PartialDate};
use patc_xml::NodeFilter;

use super::compile::{Compiler, Result};
use super::{Computed, Members, NamePart, Set, Step, StringFunction, Test, Value, calendar};
use crate::eval::Atom;

/// The code for a call, by the type of its result.
pub enum Called {
    Test(Test),
    Value(Value),
    Set(Set),
    List(Members),
}

impl Compiler<'_> {
    pub fn function(&mut self, whole: &Expr, function: Function, arguments: &[Expr]) -> Result<Called> {
        let mut string = |function| Ok(Called::Value(Value::String(function, self.each(arguments, Self::value)?)));
        match function.with(arguments).ok_or_else(|| unknown(whole.span))? {
            Call::NonEmpty(list) if list.ty.nodes().is_none() => Ok(Called::Test(Test::HasMember(self.boxed(list)?))),
            Call::Count(list) if list.ty.nodes().is_none() => Ok(Called::Value(Value::CountMembers(self.boxed(list)?))),
            Call::Distinct(list) if list.ty.nodes().is_none() => Ok(Called::List(Members::Distinct(self.boxed(list)?))),
            Call::NonEmpty(set) => Ok(Called::Test(match self.set(set)? {
                Set::Union(sets) => Test::Any(sets.into_iter().map(Test::NonEmpty).collect()),
                Set::Step(step)
                    if let Step {
                        from: Set::Slot(slot),
                        axis: Axis::Itself,
                        filter: filter @ NodeFilter::Named(..),
                        ..
                    } = *step
                        && step.predicates.is_empty() =>
                {
                    Test::Passes(slot, vec![filter])
                }
                set => Test::NonEmpty(set),
            })),
            Call::Count(set) => Ok(Called::Value(Value::Count(self.set(set)?))),
            Call::Distinct(set) => Ok(Called::Set(Set::Distinct(Box::new(self.set(set)?)))),
            Call::Name(set) => self.name_part(NamePart::Written, set),
            Call::LocalName(set) => self.name_part(NamePart::Local, set),
            Call::NamespaceUri(set) => self.name_part(NamePart::Namespace, set),
            Call::Missing(value) => Ok(Called::Test(Test::Missing(Box::new(self.value(value)?)))),
            Call::Contains(text, part) => self.search(contains, text, part),
            Call::StartsWith(text, start) => self.search(|text, start| text.starts_with(start), text, start),
            Call::EndsWith(text, end) => self.search(|text, end| text.ends_with(end), text, end),
            Call::StringLength(_) => string(StringFunction::Length),
            Call::NormalizeSpace(_) => string(StringFunction::NormalizeSpace),
            Call::Concat(_) => string(StringFunction::Concat),
            Call::Substring(..) => string(StringFunction::Substring),
            Call::SubstringBefore(..) => string(StringFunction::Before),
            Call::SubstringAfter(..) => string(StringFunction::After),
            Call::Translate(..) => string(StringFunction::Translate),
            Call::Join(texts, separator) => {
                Ok(Called::Value(Value::Join(self.boxed(texts)?, Box::new(self.value(separator)?))))
            }
            Call::ElementName(_) => string(StringFunction::ElementName),
            Call::AttributeName(_) => string(StringFunction::AttributeName),
            Call::Negate(number) => self.numeric(|number| Some(number.negate()), number),
            Call::Abs(number) => self.numeric(|number| Some(number.abs()), number),
            Call::Floor(number) => self.numeric(|number| Some(number.floor()), number),
            Call::Ceiling(number) => self.numeric(|number| Some(number.ceiling()), number),
            Call::Round(number) => self.numeric(|number| Some(number.round(0, Halves::Up)), number),
            Call::Approximate(number) => self.numeric(|number| number.approximate(), number),
            Call::Significant(number) => self.numeric(|number| number.significant(), number),
            Call::InRange(number) => self.numeric(Number::in_range, number),
            Call::IntegerDivide(dividend, divisor) => self.of_two(Number::integer_divide, dividend, divisor),
            Call::RoundHalfUp(number, places) => {
                self.of_two(|number, places| Some(number.round(places.clamped(), Halves::Up)), number, places)
            }
            Call::RoundHalfAwayFromZero(number, places) => {
                self.of_two(|number, places| Some(number.round(places.clamped(), Halves::AwayFromZero)), number, places)
            }
            Call::RoundHalfToEven(number, places) => {
                self.of_two(|number, places| Some(number.round(places.clamped(), Halves::ToEven)), number, places)
            }
            Call::FormatNumber(number, picture) => {
                let picture = picture.picture().ok_or_else(|| unknown(whole.span))?;
                Ok(Called::Value(Value::Formatted(Box::new(self.value(number)?), Box::new(picture))))
            }
            Call::Ordinal(moment) => self.calendar(calendar::ordinal, moment),
            Call::DateOf(days) => self.calendar(calendar::date_of, days),
            Call::CurrentDate() => Ok(Called::Value(Value::Constant(Some(self.today.clone())))),
            Call::Earliest(text) => self.of_partial_date(|date| date.earliest().map(Atom::Date), whole, text),
            Call::Latest(text) => self.of_partial_date(|date| date.latest().map(Atom::Date), whole, text),
            Call::Year(text) => self.of_partial_date(|date| Some(calendar::field(date.year)), whole, text),
            Call::Month(text) => self.of_partial_date(|date| date.month.map(calendar::field), whole, text),
            Call::Day(text) => self.of_partial_date(|date| date.day.map(calendar::field), whole, text),
            Call::Aggregate(how, numbers) => Ok(Called::Value(Value::Aggregate(how, self.boxed(numbers)?))),
            Call::FileName(set) => self.name_part(NamePart::File, set),
            Call::LowerCase(_) => string(StringFunction::LowerCase),
            Call::UpperCase(_) => string(StringFunction::UpperCase),
            Call::CodepointsToString(numbers) => Ok(Called::Value(Value::FromCodepoints(self.boxed(numbers)?))),
            Call::StringToCodepoints(text) => Ok(Called::List(Members::Codepoints(self.value(text)?))),
            Call::Tokenize(text) => Ok(Called::List(Members::Words(self.value(text)?))),
            Call::Range(from, to) => Ok(Called::List(Members::Range(Box::new([self.value(from)?, self.value(to)?])))),
            Call::First(list) => self.first_member(list),
            Call::Reverse(list) => Ok(Called::List(Members::Reverse(self.boxed(list)?))),
            Call::IndexOf(list, value) => Ok(Called::List(Members::IndexOf(self.boxed(list)?, self.value(value)?))),
            Call::Shortest(number) => self.numeric(|number| number.shortest(), number),
            Call::BinaryValue(number) => self.numeric(|number| number.binary_value(), number),
            Call::DocumentUri(set) => self.name_part(NamePart::Uri, set),
            Call::ResolveUri(..) => string(StringFunction::ResolveUri),
            Call::Documents(uris, folder) => {
                // Which files may be read depends on the main document.
                self.uses_document();
                self.code.opens_files = true;
                Ok(Called::Set(Set::Documents(Box::new((self.members(uris)?, self.value(folder)?)))))
            }
            Call::IsRegex(regex, flags, replacement) => {
                Ok(Called::Test(Test::IsRegex(self.computed(regex, flags, replacement)?)))
            }
            Call::MatchesComputed(text, regex, flags) => {
                Ok(Called::Test(Test::MatchesComputed(Box::new(self.value(text)?), self.computed(regex, flags, None)?)))
            }
            Call::ReplaceComputed(text, regex, flags, replacement) => {
                let regex = self.computed(regex, flags, Some(replacement))?;
                Ok(Called::Value(Value::ReplaceComputed(Box::new(self.value(text)?), regex)))
            }
            Call::SplitComputed(text, regex, flags) => {
                Ok(Called::List(Members::SplitComputed(self.value(text)?, self.computed(regex, flags, None)?)))
            }
        }
    }

    fn computed(&mut self, regex: &Expr, flags: &Expr, replacement: Option<&Expr>) -> Result<Box<Computed>> {
        let replacement = replacement.map(|text| self.value(text)).transpose()?;
        Ok(Box::new(Computed { pattern: self.value(regex)?, flags: self.value(flags)?, replacement }))
    }

    fn boxed(&mut self, list: &Expr) -> Result<Box<Members>> {
        self.members(list).map(Box::new)
    }

    fn first_member(&mut self, list: &Expr) -> Result<Called> {
        let mut first_or = |otherwise| self.boxed(list).map(|list| Value::FirstMember(list, otherwise));
        Ok(match list.ty.scalar() {
            Some(Scalar::Boolean) => Called::Test(Test::Value(Box::new(first_or(None)?))),
            Some(Scalar::String) => Called::Value(first_or(Some(Atom::Text("".into())))?),
            _ => Called::Value(first_or(None)?),
        })
    }

    fn name_part(&mut self, part: NamePart, set: &Expr) -> Result<Called> {
        Ok(Called::Value(Value::NameOf(part, self.set(set)?, self.watch(set))))
    }

    fn search(&mut self, test: fn(&str, &str) -> bool, text: &Expr, part: &Expr) -> Result<Called> {
        Ok(Called::Test(Test::Strings(test, Box::new([self.members(text)?, self.members(part)?]))))
    }

    fn calendar(&mut self, function: fn(Atom<'_>) -> Option<Atom<'static>>, argument: &Expr) -> Result<Called> {
        Ok(Called::Value(Value::Calendar(function, Box::new(self.value(argument)?))))
    }

    fn of_partial_date(
        &mut self,
        function: fn(PartialDate) -> Option<Atom<'static>>,
        whole: &Expr,
        text: &Expr,
    ) -> Result<Called> {
        Ok(Called::Value(Value::PartialDate(function, Box::new(self.value(text)?), self.watch(whole))))
    }

    fn of_two(&mut self, function: fn(&Number, &Number) -> Option<Number>, one: &Expr, other: &Expr) -> Result<Called> {
        Ok(Called::Value(Value::OfTwoNumbers(function, Box::new([self.value(one)?, self.value(other)?]))))
    }

    fn numeric(&mut self, function: fn(Number) -> Option<Number>, number: &Expr) -> Result<Called> {
        Ok(Called::Value(Value::Numeric(function, Box::new(self.value(number)?))))
    }
}

/// A list of codes is often one long string, in which a vectorised search pays.
fn contains(text: &str, part: &str) -> bool {
    if text.len() < 64 { text.contains(part) } else { memchr::memmem::find(text.as_bytes(), part.as_bytes()).is_some() }
}
