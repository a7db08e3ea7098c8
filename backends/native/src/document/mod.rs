//! A document as one flat array of the nodes that a program can reach, in document order.

mod axis;
mod place;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

pub use place::Place;
pub(crate) use place::place_in;

use crate::QName;
use crate::reach::Symbol;

/// A well-formed document, as far as one [`Program`](crate::Program) can reach it.
#[derive(Debug, Default)]
pub struct Document {
    pub(crate) file: String,
    /// Whose document this is: 0 for a main document, then the inputs in their order.
    pub(crate) role: usize,
    /// The file as UTF-8, with line feeds for line ends.
    pub(crate) source: String,
    /// The values that do not stand in the source as they are.
    pub(crate) decoded: String,
    /// The root comes first. An element is followed by its attributes, then by its content.
    pub(crate) nodes: Vec<Node>,
    /// Every name in the file, whether or not a node of that name is kept.
    pub(crate) names: Vec<Name>,
    /// For each symbol, the names that have it as their local name.
    pub(crate) by_local: Vec<Namesakes>,
    pub(crate) marks: OnceLock<Vec<place::Mark>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    /// The index of the name above three bits for the kind.
    tag: u32,
    pub parent: u32,
    /// The first node that is not below this one.
    pub end: u32,
    /// An element holds the text at its start here unless `text()` can reach it, which spares most text nodes.
    pub value: Slice,
    /// The offset in the source.
    pub at: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Root,
    Element,
    Text,
    /// Text that is part of a value or a copy, but that no path finds. Its own parent may not be kept.
    Filler,
    Attribute,
    /// An `xmlns` attribute.
    Namespace,
    Comment,
    Instruction,
}

/// Bytes of the source or, counting on from its end, of the decoded values.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Slice {
    pub start: u32,
    pub len: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Namesakes {
    None,
    /// The name, and its namespace.
    One(u32, Symbol),
    Several,
}

#[derive(Debug)]
pub(crate) struct Name {
    pub written: Arc<str>,
    pub local: Arc<str>,
    pub namespace: Arc<str>,
    pub local_symbol: Symbol,
    pub namespace_symbol: Symbol,
    pub on_element: bool,
    pub on_attribute: bool,
}

impl Name {
    pub fn prefix(&self) -> &str {
        &self.written[..(self.written.len() - self.local.len()).saturating_sub(1)]
    }

    pub fn qname(&self) -> QName<'_> {
        QName { prefix: self.prefix(), local: Cow::Borrowed(&self.local), namespace: &self.namespace }
    }
}

impl Node {
    pub fn new(kind: Kind, name: u32, parent: u32, end: u32, value: Slice, at: usize) -> Self {
        Self { tag: Self::tag(kind, name), parent, end, value, at: at as u32 }
    }

    fn tag(kind: Kind, name: u32) -> u32 {
        name << 3 | kind as u32
    }

    #[inline]
    pub fn kind(&self) -> Kind {
        match self.tag & 7 {
            0 => Kind::Root,
            1 => Kind::Element,
            2 => Kind::Text,
            3 => Kind::Filler,
            4 => Kind::Attribute,
            5 => Kind::Namespace,
            6 => Kind::Comment,
            _ => Kind::Instruction,
        }
    }

    /// Whether it stands in a start tag.
    pub fn is_in_tag(&self) -> bool {
        matches!(self.kind(), Kind::Attribute | Kind::Namespace)
    }
}

impl Document {
    /// The name under which it was read.
    pub fn file(&self) -> &str {
        &self.file
    }

    #[inline]
    pub(crate) fn node(&self, id: u32) -> &Node {
        &self.nodes[id as usize]
    }

    /// The name of an element, an attribute or a namespace declaration.
    #[inline]
    pub(crate) fn name(&self, node: &Node) -> &Name {
        &self.names[(node.tag >> 3) as usize]
    }

    #[inline]
    pub(crate) fn text(&self, Slice { start, len }: Slice) -> &str {
        let (text, start) = match (start as usize).checked_sub(self.source.len()) {
            Some(beyond) => (&self.decoded, beyond),
            None => (&self.source, start as usize),
        };
        &text[start..start + len as usize]
    }

    /// XPath's string value.
    #[inline(always)]
    pub(crate) fn value(&self, id: u32) -> Cow<'_, str> {
        let node = self.node(id);
        if node.end == id + 1 { Cow::Borrowed(self.text(node.value)) } else { self.joined_value(id) }
    }

    fn joined_value(&self, id: u32) -> Cow<'_, str> {
        let has_text =
            |node: &&Node| node.value.len > 0 && matches!(node.kind(), Kind::Element | Kind::Text | Kind::Filler);
        let parts = self.nodes[id as usize..self.node(id).end as usize].iter().filter(has_text);
        parts.fold(Cow::Borrowed(""), |value, part| value + self.text(part.value))
    }

    /// The attributes and namespace declarations of an element.
    pub(crate) fn in_tag(&self, id: u32) -> impl Iterator<Item = (u32, &Node)> {
        (id + 1..self.node(id).end).map(|id| (id, self.node(id))).take_while(|(_, node)| node.is_in_tag())
    }
}
