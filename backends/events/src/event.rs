//! A result as a stream of events, so that it need never be in memory as a whole.

use std::borrow::Cow;
use std::fmt;

use patc_ir::Severity;
use patc_ir::plan::{Heading, Query};
use patc_xml::{Document, Name, Place};

/// A step in the result for one document.
///
/// Between `Query` and `EndQuery` stand its items: values, findings, elements, and files with items of their own.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A pattern or view begins.
    Query(&'a Query),
    /// It ends.
    EndQuery,
    /// An item that is a string.
    Value(&'a str),
    /// An item from `report`.
    Finding(Finding<'a>),
    /// An item from `into` begins, with its name.
    File(&'a str),
    /// It ends.
    EndFile,
    /// An element begins.
    Start(&'a Tag<'a>),
    /// The innermost element ends.
    End,
    /// Text in an element. It is not empty, and more may follow.
    Text(&'a str),
    /// A comment in a copy.
    Comment(&'a str),
    /// A processing instruction in a copy: all between `<?` and `?>`.
    Instruction(&'a str),
}

/// What a `report` says about a node.
#[derive(Clone, Copy, Debug)]
pub struct Finding<'a> {
    /// How much it matters.
    pub severity: Severity,
    /// The filled-in template.
    pub message: &'a str,
    /// The main document or the input that holds the node.
    pub document: &'a Document,
    /// The node's index in it.
    pub node: u32,
    /// Its rule, if its query has several.
    pub heading: Option<&'a Heading>,
    texts: &'a [Cow<'a, str>],
}

impl<'a> Finding<'a> {
    /// A finding of a query that is one rule.
    pub fn new(severity: Severity, message: &'a str, document: &'a Document, node: u32) -> Self {
        Self { severity, message, document, node, heading: None, texts: &[] }
    }

    /// The same as that of an assertion, with a text for each of its notes.
    #[must_use]
    pub fn under(self, heading: &'a Heading, texts: &'a [Cow<'a, str>]) -> Self {
        Self { heading: Some(heading), texts, ..self }
    }

    /// The name of its rule, given that of its query.
    pub fn rule(&self, query: &'a str) -> &'a str {
        self.heading.map_or(query, |heading| &heading.name)
    }

    /// The kind, the name and the text of each note.
    pub fn notes(&self) -> impl Iterator<Item = (&'a str, &'a str, &'a str)> + use<'a> {
        let names = self.heading.into_iter().flat_map(|heading| &heading.notes);
        names.zip(self.texts).map(|((kind, name), text)| (*kind, name.as_str(), &**text))
    }

    /// Where the node stands.
    pub fn place(&self) -> Place {
        self.document.place(self.node)
    }

    /// The node's whole start tag, attribute or text, as it is written.
    pub fn source(&self) -> &str {
        self.document.written(self.node)
    }

    /// Up to `count` lines above that of the node, and as many below. Long ones are cut.
    pub fn neighbours(&self, count: usize) -> (Vec<String>, Vec<String>) {
        self.document.neighbours(self.node, count)
    }

    /// Equal for two findings of one run on one document if they are about the same node.
    pub fn identity(&self) -> impl std::hash::Hash + Eq + use<> {
        (std::ptr::from_ref(self.document).addr(), self.node)
    }
}

/// The name of an element or an attribute. It displays with its prefix.
#[derive(Clone, Debug)]
pub struct QName<'a> {
    /// The prefix, or empty.
    pub prefix: &'a str,
    /// The local name.
    pub local: Cow<'a, str>,
    /// The namespace URI, or empty.
    pub namespace: &'a str,
}

/// The start of an element.
#[derive(Clone, Debug)]
pub struct Tag<'a> {
    /// Its name.
    pub name: QName<'a>,
    /// Its attributes, whose names differ.
    pub attributes: Vec<(QName<'a>, Cow<'a, str>)>,
    /// The prefixes and URIs that a copy brings along.
    pub namespaces: Vec<(&'a str, &'a str)>,
}

impl<'a> QName<'a> {
    pub(crate) fn plain(local: &'a str) -> Self {
        Self { prefix: "", local: local.into(), namespace: "" }
    }
}

impl<'a> From<&'a Name> for QName<'a> {
    #[inline]
    fn from(name: &'a Name) -> Self {
        Self { prefix: name.prefix(), local: Cow::Borrowed(&name.local), namespace: &name.namespace }
    }
}

impl fmt::Display for QName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.prefix, if self.prefix.is_empty() { "" } else { ":" }, self.local)
    }
}

impl<'a> Tag<'a> {
    /// A tag without attributes.
    #[inline]
    pub fn new(name: QName<'a>) -> Self {
        Self { name, attributes: Vec::new(), namespaces: Vec::new() }
    }

    /// Of two attributes with one name the later wins.
    #[inline]
    pub fn set(&mut self, name: QName<'a>, value: Cow<'a, str>) {
        match self.attributes.iter_mut().find(|(old, _)| old.local == name.local && old.namespace == name.namespace) {
            Some(old) => *old = (name, value),
            None => self.attributes.push((name, value)),
        }
    }
}
