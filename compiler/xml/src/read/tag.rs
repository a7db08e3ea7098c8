//! The attributes of one start tag. The buffers are used again for the next.

use std::ops::Range;

use hashbrown::HashSet;

use super::cursor::Cursor;
use super::dtd::{AttributeList, collapse_spaces};
use super::entity::Entities;
use super::names::{After, Names, Resolved, Word};
use super::{Fault, Result};

pub(super) struct Attribute {
    pub written: Word,
    /// Known after [`Tag::resolve`].
    pub name: Resolved,
    pub at: usize,
    value: Value,
}

enum Value {
    /// Bytes of the text in which the tag stands.
    Plain(Range<usize>),
    /// Bytes of [`Tag::normalised`].
    Normalised(Range<usize>),
}

#[derive(Default)]
pub(super) struct Tag {
    pub attributes: Vec<Attribute>,
    normalised: String,
    sorted: Vec<((Word, Word), usize)>,
}

impl Tag {
    /// Reads from the end of the element's name to the end of the tag, and tells whether that is `/>`.
    #[inline]
    pub fn read(
        &mut self,
        element: Word,
        outer: &mut Cursor<'_>,
        names: &mut Names<'_>,
        entities: &mut Entities,
    ) -> Result<bool> {
        let (mut previous, mut cursor) = (element, *outer);
        self.attributes.clear();
        self.normalised.clear();
        loop {
            let spaced = cursor.space();
            let empty = cursor.eat("/>");
            if empty || cursor.eat(">") {
                outer.at = cursor.at;
                return Ok(empty);
            }
            let at = cursor.offset();
            let Some(written) = (if spaced { names.read(&mut cursor, (previous, After::Name))? } else { None }) else {
                return Err(cursor.expected(if spaced { "an attribute, `>` or `/>`" } else { "a space, `>` or `/>`" }));
            };
            previous = written;
            cursor.equals()?;
            let value = self.read_value(&mut cursor, entities)?;
            self.attributes.push(Attribute { written, name: Resolved::default(), at, value });
        }
    }

    #[inline(always)]
    fn read_value(&mut self, cursor: &mut Cursor<'_>, entities: &mut Entities) -> Result<Value> {
        if let [quote @ (b'"' | b'\''), rest @ ..] = cursor.rest()
            && let Some(len) = rest.iter().position(|byte| byte == quote || matches!(byte, b'&' | b'<' | ..b' '))
            && rest[len] == *quote
        {
            cursor.at += len + 2;
            return Ok(Value::Plain(cursor.at - len - 1..cursor.at - 1));
        }
        let start = self.normalised.len();
        entities.attribute_value(cursor.lend(Cursor::quoted)?, &mut self.normalised)?;
        Ok(Value::Normalised(start..self.normalised.len()))
    }

    #[inline]
    pub fn value<'a>(&'a self, attribute: &Attribute, text: &'a str) -> &'a str {
        match &attribute.value {
            Value::Plain(bytes) => &text[bytes.clone()],
            Value::Normalised(bytes) => &self.normalised[bytes.clone()],
        }
    }

    fn store(&mut self, value: &str) -> Value {
        self.normalised.push_str(value);
        Value::Normalised(self.normalised.len() - value.len()..self.normalised.len())
    }

    /// Applies the types and defaults that the DTD declares.
    pub fn apply(
        &mut self,
        list: &AttributeList,
        text: &str,
        at: usize,
        names: &mut Names<'_>,
        entities: &mut Entities,
    ) -> Result<()> {
        for i in 0..self.attributes.len() {
            let value = self.value(&self.attributes[i], text);
            if value.contains(' ') && list.tokenized.get(names.text(self.attributes[i].written)) == Some(&true) {
                self.attributes[i].value = self.store(&collapse_spaces(value));
            }
        }
        if list.defaults.is_empty() {
            return Ok(());
        }
        let given: HashSet<Word> = self.attributes.iter().map(|attribute| attribute.written).collect();
        for (name, default) in &list.defaults {
            let written = names.written(name, at)?;
            if !given.contains(&written) {
                entities.spend(name.len() + default.len(), at)?;
                let value = self.store(default);
                self.attributes.push(Attribute { written, name: Resolved::default(), at, value });
            }
        }
        Ok(())
    }

    /// Lets the namespace declarations take effect, then finds each attribute's name.
    #[inline]
    pub fn resolve(&mut self, text: &str, names: &mut Names<'_>) -> Result<()> {
        for attribute in &self.attributes {
            if let Some(prefix) = names.declared_by(attribute.written) {
                names.declare(prefix, self.value(attribute, text), attribute.at)?;
            }
        }
        for attribute in &mut self.attributes {
            attribute.name = names.resolve(attribute.written, true, attribute.at)?;
        }
        // Most tags have so few that comparing all pairs is quicker than sorting.
        let expanded = |i: usize| self.attributes[i].name.expanded;
        if self.attributes.len() > 6 || (1..self.attributes.len()).any(|i| (0..i).any(|j| expanded(i) == expanded(j))) {
            self.sorted.clear();
            self.sorted.extend(self.attributes.iter().map(|attribute| attribute.name.expanded).zip(0..));
            self.sorted.sort_unstable();
            if let Some([_, (_, again)]) = self.sorted.array_windows().find(|[a, b]| a.0 == b.0) {
                let Attribute { written, at, .. } = self.attributes[*again];
                return Err(Fault::new(at, format!("the attribute `{}` is given twice", names.text(written))));
            }
        }
        Ok(())
    }
}
