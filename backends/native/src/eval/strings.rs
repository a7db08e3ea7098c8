//! The functions on strings. A result that is part of its argument is not copied.

use std::borrow::Cow;
use std::ops::Range;

use patc_ir::plan::Arithmetic;
use patc_ir::value::{Halves, attribute_name, element_name, is_space, is_xml_char};
use patc_regex::Insertion;

use super::cost::charge;
use super::set::Order;
use super::{Atom, Eval, Flow, GO_ON, Visitor};
use crate::code::{Matcher, Members, Replacement, StringFunction, Value};

impl<'a> Eval<'a> {
    pub(super) fn string_function(&mut self, function: StringFunction, arguments: &'a [Value]) -> Atom<'a> {
        let mut strings = arguments.iter().map(|argument| self.string(argument));
        let mut next = || strings.next().unwrap_or_default();
        let text = next();
        Atom::Text(match function {
            StringFunction::Length => return Atom::count(text.chars().count()),
            StringFunction::NormalizeSpace => normalize_space(text),
            StringFunction::Concat => {
                let mut all = String::with_capacity(text.len() + 32);
                all.extend([text].into_iter().chain(strings));
                all.into()
            }
            StringFunction::Substring => self.substring(text, arguments).unwrap_or_default(),
            StringFunction::Before => {
                let end = text.find(&*next()).unwrap_or(0);
                part(&text, 0..end)
            }
            StringFunction::After => {
                let (mark, end) = (next(), text.len());
                let start = text.find(&*mark).map_or(end, |at| at + mark.len());
                part(&text, start..end)
            }
            StringFunction::Translate => translate(text, &next(), &next()),
            StringFunction::LowerCase => text.to_lowercase().into(),
            StringFunction::UpperCase if text.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_lowercase()) => text,
            StringFunction::UpperCase => text.to_uppercase().into(),
            StringFunction::ResolveUri => patc_ir::uri::resolve(&text, &next()).into(),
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
        Some(part(&text, bytes))
    }

    pub(super) fn string_of_codepoints(&mut self, numbers: &'a Members) -> String {
        let character = |number: Atom<'_>| char::from_u32(number.into_number()?.to_whole()?.try_into().ok()?);
        let mut text = String::new();
        let _ = self.members(numbers, Order::Document, &mut |_, number| {
            text.extend(character(number).filter(|&c| is_xml_char(c)));
            GO_ON
        });
        text
    }

    pub(super) fn words(&mut self, text: &'a Value, visit: Visitor<'_, 'a, Atom<'a>>) -> Flow {
        let text = self.string(text);
        let spaces = text.match_indices(is_space).map(|(at, _)| at..at + 1);
        self.visit_parts(text.clone(), between(spaces, text.len()).filter(|word| !word.is_empty()), visit)
    }

    pub(super) fn split(&mut self, text: &'a Value, matcher: &Matcher, visit: Visitor<'_, 'a, Atom<'a>>) -> Flow {
        let text = self.string(text);
        if text.is_empty() {
            return GO_ON;
        }
        let found = self.search(|| matcher.find_all(&text));
        let parts = between(found.into_iter(), text.len());
        self.visit_parts(text, parts, visit)
    }

    fn visit_parts(
        &mut self,
        text: Cow<'a, str>,
        parts: impl Iterator<Item = Range<usize>>,
        visit: Visitor<'_, 'a, Atom<'a>>,
    ) -> Flow {
        parts.inspect(|_| charge(1)).try_for_each(|bytes| visit(self, Atom::Text(part(&text, bytes))))
    }

    pub(super) fn replace(&mut self, text: &'a Value, matcher: &Matcher, pieces: &'a [Replacement]) -> Cow<'a, str> {
        let text = self.string(text);
        self.replace_with(text, matcher, |this| {
            let insertion = |piece: &'a Replacement| match piece {
                Replacement::Text(text) => Insertion::Text(this.string(text).into()),
                Replacement::Group(number) => Insertion::Group(*number),
            };
            pieces.iter().map(insertion).collect()
        })
    }

    /// `insertions` is called only if there is a match.
    pub(super) fn replace_with(
        &mut self,
        text: Cow<'a, str>,
        matcher: &Matcher,
        insertions: impl FnOnce(&mut Self) -> Vec<Insertion>,
    ) -> Cow<'a, str> {
        let found = self.search(|| matcher.find_all(&text));
        if found.is_empty() {
            return text;
        }
        let insertions = insertions(self);
        let needs_groups = insertions.iter().any(|it| matches!(it, Insertion::Group(_)));
        let (mut result, mut done) = (String::new(), 0);
        for bytes in found {
            let groups = if needs_groups { self.search(|| matcher.groups_at(&text, bytes.start)) } else { Vec::new() };
            result.push_str(&text[done..bytes.start]);
            result.extend(insertions.iter().map(|insertion| match insertion {
                Insertion::Group(number) => groups.get(*number).map_or("", |group| &text[group.clone()]),
                Insertion::Text(text) => text,
            }));
            done = bytes.end;
        }
        (result + &text[done..]).into()
    }

    /// What a search with a regular expression finds, or nothing once one has run into its limit.
    pub(super) fn search<T: Default>(&mut self, search: impl FnOnce() -> Option<T>) -> T {
        let found = if self.gave_up { None } else { search() };
        self.gave_up |= found.is_none();
        found.unwrap_or_default()
    }
}

/// The bytes before, between and after the separators in a text of `len` bytes.
fn between(separators: impl Iterator<Item = Range<usize>>, len: usize) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    let ends = separators.chain(std::iter::once(len..len));
    ends.map(move |separator| std::mem::replace(&mut start, separator.end)..separator.start)
}

fn part<'a>(text: &Cow<'a, str>, bytes: Range<usize>) -> Cow<'a, str> {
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
    part(&text, start..end)
}

fn translate<'a>(text: Cow<'a, str>, from: &str, to: &str) -> Cow<'a, str> {
    if !text.bytes().any(|byte| from.bytes().any(|other| other == byte)) {
        return text;
    }
    let replace = |c| from.find(c).map_or(Some(c), |at| to.chars().nth(from[..at].chars().count()));
    text.chars().filter_map(replace).collect()
}
