//! JSON values with their places, and errors that point at them.

use jsonc_parser::ast::{Object, Value};
use jsonc_parser::common::Ranged;
use patc_ir::value::is_xml_char;
use patc_ir::{Diagnostic, Origin, Span};

use crate::suggest::{did_you_mean, one_of};
use crate::syntax::ast::Word;
use crate::syntax::{Embedded, not_xml, words};

pub type Read<T> = Result<T, Vec<Diagnostic>>;

/// Any object may have this member, for whatever an editor wants to keep.
const NOTES: &str = "notes";

#[derive(Clone, Copy)]
pub struct Json<'a> {
    pub value: &'a Value<'a>,
    pub origin: Origin,
    /// All of the file.
    pub source: &'a str,
}

/// An object whose members are all known.
pub struct Fields<'a> {
    pub whole: Json<'a>,
    object: &'a Object<'a>,
}

impl<'a> Json<'a> {
    pub fn span(self) -> Span {
        Span::new(self.origin, self.value.start()..self.value.end())
    }

    /// Of an object or an array, only the opening bracket.
    fn start(self) -> Span {
        let is_large = matches!(self.value, Value::Object(_) | Value::Array(_));
        if is_large { Span::new(self.origin, self.value.start()..self.value.start() + 1) } else { self.span() }
    }

    pub fn error(self, message: impl Into<String>, label: &str) -> Vec<Diagnostic> {
        vec![Diagnostic::error(message).at(self.start(), label)]
    }

    pub fn expected(self, what: &str) -> Vec<Diagnostic> {
        let found = match self.value {
            Value::StringLit(_) => "a string",
            Value::NumberLit(_) => "a number",
            Value::BooleanLit(_) => "a boolean",
            Value::Object(_) => "an object",
            Value::Array(_) => "an array",
            Value::NullKeyword(_) => "null",
        };
        self.error(format!("expected {what}"), &format!("this is {found}"))
    }

    pub fn string(self) -> Read<Word> {
        let text = &self.value.as_string_lit().ok_or_else(|| self.expected("a string"))?.value;
        match text.chars().find(|&c| !is_xml_char(c)) {
            Some(c) => Err(vec![not_xml(c.into()).at(self.span(), "in this string")]),
            None => Ok(Word { text: text.to_string(), span: self.span() }),
        }
    }

    pub fn name(self) -> Read<Word> {
        let word = self.string()?;
        if !word.text.is_empty() && words::qualified_name(&word.text) == word.text {
            return Ok(word);
        }
        Err(self
            .error("expected a name", if word.text.starts_with('$') { "leave out the `$`" } else { "this is none" }))
    }

    /// The name of a variable.
    pub fn local_name(self) -> Read<Word> {
        let word = self.name()?;
        if word.text.contains(':') {
            Err(self.error("this name cannot have a prefix", "remove the colon"))
        } else {
            Ok(word)
        }
    }

    pub fn boolean(self) -> Read<bool> {
        self.value.as_boolean_lit().map(|it| it.value).ok_or_else(|| self.expected("`true` or `false`"))
    }

    /// What the string stands for.
    pub fn choice<T>(self, what: &str, all: impl IntoIterator<Item = (&'static str, T)>) -> Read<T> {
        let (word, mut all) = (self.string()?, Vec::from_iter(all));
        let names: Vec<&str> = all.iter().map(|it| it.0).collect();
        names.iter().position(|name| *name == word.text).map(|place| all.swap_remove(place).1).ok_or_else(|| {
            // A sign that looks alike may mean the opposite.
            let hint = did_you_mean(&word.text, names.iter().copied(), "")
                .filter(|_| word.text.contains(char::is_alphabetic))
                .unwrap_or_else(|| format!("it can be {}", quoted(&names)));
            vec![Diagnostic::error(format!("there is no such {what}")).at(word.span, "unknown").hint(hint)]
        })
    }

    pub fn array<T>(self, each: impl FnMut(Self) -> Read<T>) -> Read<Vec<T>> {
        let array = self.value.as_array().ok_or_else(|| self.expected("an array"))?;
        array.elements.iter().map(|value| Self { value, ..self }).map(each).collect()
    }

    /// The same for one that may not be empty.
    pub fn several<T>(self, each: impl FnMut(Self) -> Read<T>) -> Read<Vec<T>> {
        let all = self.array(each)?;
        if all.is_empty() { Err(self.error("this array is empty", "it needs at least one entry")) } else { Ok(all) }
    }

    pub fn member(self, name: &str) -> Option<Self> {
        Some(Self { value: &self.value.as_object()?.get(name)?.value, ..self })
    }

    /// The first of `keys` that the object has, which says what kind of thing it is, with its value.
    pub fn kind(self, what: &str, keys: &[&'static str]) -> Read<(&'static str, Self)> {
        self.value.as_object().ok_or_else(|| self.expected(what))?;
        let label = format!("it needs the member {}", quoted(keys));
        keys.iter()
            .find_map(|&key| Some((key, self.member(key)?)))
            .ok_or_else(|| self.error(format!("expected {what}"), &label))
    }

    pub fn fields(self, known: &[&str]) -> Read<Fields<'a>> {
        let object = self.value.as_object().ok_or_else(|| self.expected("an object"))?;
        for (place, property) in object.properties.iter().enumerate() {
            let (name, span) =
                (property.name.as_str(), Span::new(self.origin, property.name.start()..property.name.end()));
            if name != NOTES && !known.contains(&name) {
                let hint = did_you_mean(name, known.iter().copied(), "")
                    .unwrap_or_else(|| format!("it can have {}", quoted(known)));
                return Err(vec![
                    Diagnostic::error("this object has no such member").at(span, "unknown here").hint(hint),
                ]);
            }
            if object.properties[..place].iter().any(|earlier| earlier.name.as_str() == name) {
                return Err(vec![Diagnostic::error(format!("`{name}` is given twice")).at(span, "again here")]);
            }
        }
        Ok(Fields { whole: self, object })
    }

    /// Parses a string as a piece of the language.
    pub fn parse<T>(self, parse: impl FnOnce(&Embedded) -> Read<T>) -> Read<T> {
        let text = self.string()?.text;
        let (mut places, mut at) = (Vec::with_capacity(text.len() + 1), self.value.start() + 1);
        for c in text.chars() {
            places.extend(std::iter::repeat_n(at, c.len_utf8()));
            at += match self.source.as_bytes().get(at..at + 2) {
                Some(b"\\u") => 6 * c.len_utf16(),
                Some([b'\\', _]) => 2,
                _ => c.len_utf8(),
            };
        }
        parse(&Embedded { text: &text, origin: self.origin, place: &|byte| places.get(byte).copied().unwrap_or(at) })
    }
}

impl<'a> Fields<'a> {
    pub fn required(&self, name: &str) -> Read<Json<'a>> {
        self.whole.member(name).ok_or_else(|| self.whole.error(format!("this object lacks `{name}`"), "it starts here"))
    }

    pub fn optional<T>(&self, name: &str, read: impl FnOnce(Json<'a>) -> Read<T>) -> Read<Option<T>> {
        self.whole.member(name).map(read).transpose()
    }

    /// Fails if it has `name`, which cannot stand beside `other`.
    pub fn without(&self, name: &str, other: &str) -> Read<()> {
        let Some(property) = self.object.get(name) else { return Ok(()) };
        let span = Span::new(self.whole.origin, property.name.start()..property.name.end());
        Err(vec![Diagnostic::error(format!("`{name}` cannot stand {other}")).at(span, "remove this")])
    }
}

fn quoted(names: &[&str]) -> String {
    one_of(&names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>())
}
