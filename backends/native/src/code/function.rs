//! Compiles calls of built-in functions.

use patc_ir::functions::Call;
use patc_ir::plan::{Expr, Function, unknown};
use patc_ir::value;

use super::compile::{Compiler, Result};
use super::{NamePart, Set, StringFunction, Test, Value};

/// The code for a call, by the type of its result.
pub enum Called {
    Test(Test),
    Value(Value),
    Set(Set),
}

impl Compiler<'_> {
    pub fn function(&mut self, whole: &Expr, function: Function, arguments: &[Expr]) -> Result<Called> {
        let mut string = |function| Ok(Called::Value(Value::String(function, self.each(arguments, Self::value)?)));
        match function.with(arguments).ok_or_else(|| unknown(whole.span))? {
            Call::NonEmpty(set) => Ok(Called::Test(match self.set(set)? {
                Set::Union(sets) => Test::Any(sets.into_iter().map(Test::NonEmpty).collect()),
                set => Test::NonEmpty(set),
            })),
            Call::Count(set) => Ok(Called::Value(Value::Count(self.set(set)?))),
            Call::Distinct(set) => Ok(Called::Set(Set::Distinct(Box::new(self.set(set)?)))),
            Call::Name(set) => self.name_part(NamePart::Written, set),
            Call::LocalName(set) => self.name_part(NamePart::Local, set),
            Call::NamespaceUri(set) => self.name_part(NamePart::Namespace, set),
            Call::Missing(value) => Ok(Called::Test(Test::Missing(Box::new(self.value(value)?)))),
            Call::Contains(text, part) => self.search(|text, part| text.contains(part), text, part),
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
                Ok(Called::Value(Value::Join(Box::new(self.members(texts)?), Box::new(self.value(separator)?))))
            }
            Call::ElementName(_) => string(StringFunction::ElementName),
            Call::AttributeName(_) => string(StringFunction::AttributeName),
            Call::Negate(number) => self.numeric(|number| -number, number),
            Call::Abs(number) => self.numeric(f64::abs, number),
            Call::Floor(number) => self.numeric(f64::floor, number),
            Call::Ceiling(number) => self.numeric(f64::ceil, number),
            Call::Round(number) => self.numeric(value::round, number),
            Call::Aggregate(how, numbers) => Ok(Called::Value(Value::Aggregate(how, Box::new(self.members(numbers)?)))),
        }
    }

    fn name_part(&mut self, part: NamePart, set: &Expr) -> Result<Called> {
        Ok(Called::Value(Value::NameOf(part, self.set(set)?)))
    }

    fn search(&mut self, test: fn(&str, &str) -> bool, text: &Expr, part: &Expr) -> Result<Called> {
        Ok(Called::Test(Test::Strings(test, Box::new([self.members(text)?, self.members(part)?]))))
    }

    fn numeric(&mut self, function: fn(f64) -> f64, number: &Expr) -> Result<Called> {
        Ok(Called::Value(Value::Numeric(function, Box::new(self.value(number)?))))
    }
}
