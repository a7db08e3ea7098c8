//! The functions on strings. A result that is part of its argument is not copied.

use std::borrow::Cow;
use std::ops::Range;

use patc_ir::plan::Arithmetic;
use patc_ir::value::{Halves, attribute_name, element_name, is_space};

use super::{Atom, Eval};
use crate::code::{StringFunction, Value};

impl<'a> Eval<'a> {
    pub(super) fn string_function(&mut self, function: StringFunction, arguments: &'a [Value]) -> Atom<'a> {
        let mut strings = arguments.iter().map(|argument| self.string(argument));
        let mut next = || strings.next().unwrap_or_default();
        let text = next();
        Atom::Text(match function {
            StringFunction::Length => return Atom::count(text.chars().count()),
            StringFunction::NormalizeSpace => normalize_space(text),
            StringFunction::Concat => strings.fold(text, |all, more| all + more),
            StringFunction::Substring => self.substring(text, arguments).unwrap_or_default(),
            StringFunction::Before => {
                let end = text.find(&*next()).unwrap_or(0);
                part(text, 0..end)
            }
            StringFunction::After => {
                let (mark, end) = (next(), text.len());
                let start = text.find(&*mark).map_or(end, |at| at + mark.len());
                part(text, start..end)
            }
            StringFunction::Translate => translate(&text, &next(), &next()).into(),
            StringFunction::ElementName => element_name(&text).into(),
            StringFunction::AttributeName => attribute_name(&text).into(),
        })
    }

    fn substring(&mut self, text: Cow<'a, str>, arguments: &'a [Value]) -> Option<Cow<'a, str>> {
        let first = self.number(arguments.get(1)?)?.round(0, Halves::Up);
        let end = match arguments.get(2) {
            Some(length) => Some(first.calculate(Arithmetic::Add, &self.number(length)?.round(0, Halves::Up))?),
            None => None,
        };
        let (first, end) = (first.clamped(), end.map_or(i64::MAX, |end| end.clamped()));
        let offset = |position: i64| {
            let before = usize::try_from(position.max(1) - 1).unwrap_or(usize::MAX);
            text.char_indices().nth(before).map_or(text.len(), |(at, _)| at)
        };
        let bytes = offset(first)..offset(end.max(first));
        Some(part(text, bytes))
    }
}

fn part(text: Cow<'_, str>, bytes: Range<usize>) -> Cow<'_, str> {
    match text {
        Cow::Borrowed(text) => Cow::Borrowed(&text[bytes]),
        Cow::Owned(text) => Cow::Owned(text[bytes].into()),
    }
}

fn normalize_space(text: Cow<'_, str>) -> Cow<'_, str> {
    let trimmed = text.trim_matches(is_space);
    // Without a branch, the search is vectorised.
    let pairs = trimmed.as_bytes().iter().zip(trimmed.as_bytes().get(1..).unwrap_or_default());
    if pairs.fold(false, |found, (&first, &second)| found | (first < b' ') | (first == b' ') & (second == b' ')) {
        return trimmed.split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ").into();
    }
    let start = text.len() - text.trim_start_matches(is_space).len();
    let end = start + trimmed.len();
    part(text, start..end)
}

fn translate(text: &str, from: &str, to: &str) -> String {
    let replace = |c| from.find(c).map_or(Some(c), |at| to.chars().nth(from[..at].chars().count()));
    text.chars().filter_map(replace).collect()
}
