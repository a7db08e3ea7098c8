//! A document as one flat array of the nodes that its projection keeps, in document order.

mod location;
mod place;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

pub use location::Locations;
pub use place::Place;
pub(crate) use place::place_in;

use crate::projection::Outline;
use crate::{NameTest, NodeFilter, PathId, Symbol};

/// A well-formed document, as far as its [`Projection`](crate::Projection) keeps it. Node 0 is the root.
#[derive(Debug, Default)]
pub struct Document {
    pub(crate) file: String,
    pub(crate) role: usize,
    /// The file as UTF-8, with line feeds for line ends.
    pub(crate) source: String,
    /// The values that do not stand in the source as they are.
    pub(crate) decoded: String,
    pub(crate) nodes: Vec<Node>,
    pub(crate) names: Vec<Name>,
    /// The names of the processing instructions that are kept.
    pub(crate) targets: Vec<Name>,
    /// For each symbol, the names that have it as their local name.
    pub(crate) by_local: Vec<Spellings>,
    /// For each name, whether two children of one element have it.
    pub(crate) twins: OnceLock<Vec<bool>>,
    pub(crate) checkpoints: OnceLock<Vec<place::LineColumn>>,
    pub(crate) outline: Outline,
}

/// An element or an attribute that the reader has met, and need not have kept.
#[derive(Clone, Copy, Debug)]
pub struct Occurrence<'a> {
    /// Which of the two it is.
    pub kind: Kind,
    /// Its name.
    pub name: &'a Name,
    /// The bytes before it in the decoded text.
    pub offset: usize,
}

/// One entry of a document's array.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// Its kind and name.
    pub tag: NodeTag,
    /// The nearest ancestor that is kept.
    pub parent: u32,
    /// The first node that is not below this one.
    pub end: u32,
    /// An element holds the text at its start here unless `text()` can reach it, which spares most text nodes.
    pub value: Slice,
    /// The offset in the source.
    pub(crate) at: u32,
}

/// A kind and a name as one number: the index of the name above three bits for the kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeTag(u32);

/// The tags of the nodes that pass a filter.
#[derive(Clone, Copy, Debug)]
pub enum Tags {
    /// No node of the document passes.
    None,
    /// Exactly the nodes with this tag pass.
    One(NodeTag),
    /// Each node has to be tested.
    Several,
}

/// What a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// The document node.
    Root,
    /// An element.
    Element,
    /// Text that a path can find.
    Text,
    /// Text that is part of a value or a copy, but that no path finds. Its own parent may not be kept.
    HiddenText,
    /// An attribute.
    Attribute,
    /// An `xmlns` attribute.
    Namespace,
    /// A comment.
    Comment,
    /// A processing instruction.
    Instruction,
}

/// Bytes of the source or, counting on from its end, of the decoded values.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slice {
    pub(crate) start: u32,
    pub(crate) len: u32,
}

/// The names in a document that have one local name.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Spellings {
    None,
    /// The name, and its namespace.
    One(u32, Symbol),
    Several,
}

/// The name of elements or attributes, or the target of processing instructions.
#[derive(Debug)]
pub struct Name {
    /// With its prefix.
    pub written: Arc<str>,
    /// The part after the prefix.
    pub local: Arc<str>,
    /// The URI, or the empty string.
    pub namespace: Arc<str>,
    /// The symbol for [`local`](Self::local).
    pub local_symbol: Symbol,
    pub(crate) namespace_symbol: Symbol,
    /// Whether an element has it.
    pub on_element: bool,
    /// Whether an attribute has it.
    pub on_attribute: bool,
}

impl Name {
    pub(crate) fn of_target(target: &str, local_symbol: Symbol) -> Self {
        let (namespace, namespace_symbol, on_element, on_attribute) = Default::default();
        let (written, local) = (target.into(), target.into());
        Self { written, local, namespace, local_symbol, namespace_symbol, on_element, on_attribute }
    }

    /// The prefix, or the empty string.
    #[inline]
    pub fn prefix(&self) -> &str {
        &self.written[..(self.written.len() - self.local.len()).saturating_sub(1)]
    }
}

impl NodeTag {
    #[inline]
    fn name(self) -> usize {
        (self.0 >> 3) as usize
    }

    #[inline]
    fn new(kind: Kind, name: u32) -> Self {
        Self(name << 3 | kind as u32)
    }
}

impl Node {
    pub(crate) fn new(kind: Kind, name: u32, parent: u32, end: u32, value: Slice, at: usize) -> Self {
        Self { tag: NodeTag::new(kind, name), parent, end, value, at: at as u32 }
    }

    /// What it is.
    #[inline]
    pub fn kind(&self) -> Kind {
        match self.tag.0 & 7 {
            0 => Kind::Root,
            1 => Kind::Element,
            2 => Kind::Text,
            3 => Kind::HiddenText,
            4 => Kind::Attribute,
            5 => Kind::Namespace,
            6 => Kind::Comment,
            _ => Kind::Instruction,
        }
    }

    /// Whether it stands in a start tag.
    #[inline]
    pub fn is_in_tag(&self) -> bool {
        matches!(self.kind(), Kind::Attribute | Kind::Namespace)
    }
}

impl Document {
    /// The name under which it was read.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// That name without its folder.
    pub fn file_name(&self) -> &str {
        self.file.rsplit(std::path::is_separator).next().unwrap_or_default()
    }

    /// The role in which it was read.
    pub fn role(&self) -> usize {
        self.role
    }

    /// Every name in the file, whether or not a node of that name is kept.
    pub fn names(&self) -> &[Name] {
        &self.names
    }

    /// The first node of each name, and perhaps others, directly below the end of a path of the projection.
    ///
    /// With `deep` they lie at any depth, and the projection must have a deep step from there.
    pub fn names_below(&self, path: PathId, deep: bool) -> impl Iterator<Item = Occurrence<'_>> {
        let found = self.outline.below(path, deep);
        found.map(|(kind, name, offset)| Occurrence { kind, name: &self.names[name as usize], offset })
    }

    /// Frees spare memory, for a document that stays.
    pub fn shrink_to_fit(&mut self) {
        self.nodes.shrink_to_fit();
    }

    /// The root comes first. An element is followed by its attributes, then by its content.
    #[inline]
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The node at an index of [`nodes`](Self::nodes).
    #[inline]
    pub fn node(&self, id: u32) -> &Node {
        &self.nodes[id as usize]
    }

    /// The name of an element, an attribute or a namespace declaration.
    #[inline]
    pub fn name(&self, node: &Node) -> &Name {
        &self.names[node.tag.name()]
    }

    /// The name of the node at an index, if that is an element, an attribute or a processing instruction.
    #[inline]
    pub fn name_of(&self, id: u32) -> Option<&Name> {
        let node = self.node(id);
        match node.kind() {
            Kind::Element | Kind::Attribute => Some(self.name(node)),
            Kind::Instruction => self.targets.get((node.tag.0 >> 3) as usize),
            _ => None,
        }
    }

    /// The text of a node's [`value`](Node::value).
    #[inline]
    pub fn text(&self, Slice { start, len }: Slice) -> &str {
        let (text, start) = match (start as usize).checked_sub(self.source.len()) {
            Some(beyond) => (&self.decoded, beyond),
            None => (&self.source, start as usize),
        };
        &text[start..start + len as usize]
    }

    /// XPath's string value.
    #[inline(always)]
    pub fn value(&self, id: u32) -> Cow<'_, str> {
        let node = self.node(id);
        if node.end == id + 1 { Cow::Borrowed(self.text(node.value)) } else { self.joined_value(id) }
    }

    fn joined_value(&self, id: u32) -> Cow<'_, str> {
        let has_text = |node: &&Node| {
            node.value.len > 0 && matches!(node.kind(), Kind::Root | Kind::Element | Kind::Text | Kind::HiddenText)
        };
        let parts = self.nodes[id as usize..self.node(id).end as usize].iter().filter(has_text);
        parts.fold(Cow::Borrowed(""), |value, part| value + self.text(part.value))
    }

    /// Whether a node passes a filter.
    #[inline(always)]
    pub fn passes(&self, id: u32, filter: NodeFilter) -> bool {
        let node = self.node(id);
        match filter {
            NodeFilter::Named(kind, test) => node.kind() == kind && test.accepts(self.name(node)),
            NodeFilter::Text => node.kind() == Kind::Text,
            NodeFilter::Parent => matches!(node.kind(), Kind::Root | Kind::Element),
            NodeFilter::Comment => node.kind() == Kind::Comment,
            NodeFilter::Instruction(target) => {
                let has = |target| self.name_of(id).is_some_and(|name| name.local_symbol == target);
                node.kind() == Kind::Instruction && target.is_none_or(has)
            }
            NodeFilter::AnyKind => !node.is_in_tag() && node.kind() != Kind::HiddenText,
            NodeFilter::Nothing => false,
        }
    }

    /// Mostly a document spells a name in one way, and then one number stands for a whole filter.
    #[inline(always)]
    pub fn tags(&self, filter: NodeFilter) -> Tags {
        let NodeFilter::Named(kind, NameTest { local: Some(local), namespace }) = filter else { return Tags::Several };
        match self.by_local.get(local.index()) {
            Some(&Spellings::One(name, its)) if namespace.is_none_or(|it| it == its) => {
                Tags::One(NodeTag::new(kind, name))
            }
            Some(Spellings::Several) => Tags::Several,
            _ => Tags::None,
        }
    }

    /// False only if no element has two children that pass a filter.
    pub fn may_have_twins(&self, filter: NodeFilter) -> bool {
        let find = || {
            let (mut twins, mut latest_parent) = (vec![false; self.names.len()], vec![None; self.names.len()]);
            for parent in 0..self.nodes.len() as u32 {
                for child in self.children(parent).map(|id| self.node(id)).filter(|it| it.kind() == Kind::Element) {
                    twins[child.tag.name()] |= latest_parent[child.tag.name()].replace(parent) == Some(parent);
                }
            }
            twins
        };
        match self.tags(filter) {
            Tags::None => false,
            Tags::One(tag) => self.twins.get_or_init(find)[tag.name()],
            Tags::Several => true,
        }
    }

    /// The attributes and namespace declarations of an element.
    #[inline]
    pub fn in_tag(&self, id: u32) -> impl Iterator<Item = (u32, &Node)> {
        (id + 1..self.node(id).end).map(|id| (id, self.node(id))).take_while(|(_, node)| node.is_in_tag())
    }

    /// The prefixes and URIs that an element declares. The default namespace has the empty prefix.
    #[inline]
    pub fn declarations(&self, id: u32) -> impl Iterator<Item = (&str, &str)> {
        self.in_tag(id).filter(|(_, node)| node.kind() == Kind::Namespace).map(|(_, node)| self.declaration(node))
    }

    /// The prefix and URI of a namespace declaration.
    #[inline]
    pub fn declaration(&self, node: &Node) -> (&str, &str) {
        let name = self.name(node);
        (if name.prefix().is_empty() { "" } else { &name.local }, self.text(node.value))
    }

    /// The nodes directly below one, those in its tag included.
    #[inline]
    pub fn children(&self, id: u32) -> impl Iterator<Item = u32> {
        self.siblings(id + 1, self.node(id).end)
    }

    /// The node `next` and its following siblings, whose parent ends at `end`.
    #[inline]
    pub fn siblings(&self, mut next: u32, end: u32) -> impl Iterator<Item = u32> {
        std::iter::from_fn(move || {
            let id = (next < end).then_some(next)?;
            next = self.node(id).end;
            Some(id)
        })
    }

    /// The nodes above one, nearest first.
    #[inline]
    pub fn ancestors(&self, id: u32) -> impl Iterator<Item = u32> {
        let parent = |&id: &u32| (id > 0).then(|| self.node(id).parent);
        std::iter::successors(parent(&id), parent)
    }
}
