//! A whole file as elements to walk by name, as schemas and catalogs are read.

use std::borrow::Cow;
use std::ops::Range;

use crate::chars::is_space;
use crate::{Document, Error, Kind, Name, Node, Projection, Strictness, XML_NAMESPACE, read};

/// All elements, attributes and text of a file.
#[derive(Debug)]
pub struct Tree {
    document: Document,
    /// For each node, the nearest node at or above it that declares a namespace, or else the root.
    scopes: Vec<u32>,
}

/// An element of a [`Tree`].
#[derive(Clone, Copy, Debug)]
pub struct Element<'t> {
    tree: &'t Tree,
    id: u32,
}

/// What stands directly in an [`Element`], but for comments and processing instructions.
#[derive(Clone, Copy, Debug)]
pub enum Content<'t> {
    /// Text that is not empty. More may follow.
    Text(&'t str),
    /// A child.
    Element(Element<'t>),
}

/// An attribute of an [`Element`]. A namespace declaration is none.
#[derive(Clone, Copy, Debug)]
pub struct Attribute<'t> {
    owner: Element<'t>,
    node: &'t Node,
}

impl Tree {
    /// Reads decoded text whose lines end in line feeds.
    ///
    /// A well-formed file is read exactly as a document is. Any other is tried again leniently.
    pub fn parse(file: &str, text: &str) -> Result<Self, Error> {
        let attempt = |strictness| read::parse(file, text.into(), &Projection::everything(), 0, strictness);
        let document = attempt(Strictness::Strict).or_else(|_| attempt(Strictness::Lenient))?;
        let mut scopes = vec![0; document.nodes().len()];
        for (id, node) in document.nodes().iter().enumerate() {
            // An element's declarations come before its content.
            if node.kind() == Kind::Namespace {
                scopes[node.parent as usize] = node.parent;
            }
            scopes[id] = scopes[node.parent as usize];
        }
        Ok(Self { document, scopes })
    }

    /// The root element.
    pub fn root(&self) -> Element<'_> {
        Element { tree: self, id: 1 }
    }
}

impl<'t> Element<'t> {
    fn document(self) -> &'t Document {
        &self.tree.document
    }

    fn node(self) -> &'t Node {
        self.document().node(self.id)
    }

    fn name(self) -> &'t Name {
        self.document().name(self.node())
    }

    fn elements(self, ids: impl Iterator<Item = u32>) -> impl Iterator<Item = Self> {
        ids.map(move |id| Self { id, ..self }).filter(|it| it.node().kind() == Kind::Element)
    }

    /// Its name without the prefix.
    pub fn local_name(self) -> &'t str {
        &self.name().local
    }

    /// The URI of its namespace, or the empty string.
    pub fn namespace(self) -> &'t str {
        &self.name().namespace
    }

    /// Whether it has this name.
    pub fn is(self, namespace: &str, local: &str) -> bool {
        self.local_name() == local && self.namespace() == namespace
    }

    /// The element around it.
    pub fn parent(self) -> Option<Self> {
        self.ancestors_or_self().nth(1)
    }

    /// It and the elements around it, from the inside out.
    pub fn ancestors_or_self(self) -> impl Iterator<Item = Self> {
        self.elements(std::iter::once(self.id).chain(self.document().ancestors(self.id)))
    }

    /// The elements directly in it.
    pub fn children(self) -> impl Iterator<Item = Self> {
        self.elements(self.document().children(self.id))
    }

    /// It and all elements in it, in document order.
    pub fn descendants_or_self(self) -> impl Iterator<Item = Self> {
        self.elements(self.id..self.node().end)
    }

    /// All text in it, at any depth.
    pub fn text(self) -> Cow<'t, str> {
        self.document().value(self.id)
    }

    /// The text and the elements directly in it, in order.
    pub fn content(self) -> impl Iterator<Item = Content<'t>> {
        let document = self.document();
        std::iter::once(self.id).chain(document.children(self.id)).filter_map(move |id| match document.node(id) {
            node if node.kind() == Kind::Element && id != self.id => Some(Content::Element(Self { id, ..self })),
            node if matches!(node.kind(), Kind::Element | Kind::Text | Kind::HiddenText) && node.value.len > 0 => {
                Some(Content::Text(document.text(node.value)))
            }
            _ => None,
        })
    }

    /// The text that stands directly in it.
    pub fn own_text(self) -> String {
        self.content().filter_map(|it| if let Content::Text(text) = it { Some(text) } else { None }).collect()
    }

    /// Its attributes, followed by those that the DTD supplies.
    pub fn attributes(self) -> impl Iterator<Item = Attribute<'t>> {
        let nodes = self.document().in_tag(self.id).filter(|(_, node)| node.kind() == Kind::Attribute);
        nodes.map(move |(_, node)| Attribute { owner: self, node })
    }

    /// The attribute of this name.
    pub fn attribute(self, namespace: &str, local: &str) -> Option<Attribute<'t>> {
        self.attributes().find(|it| it.local_name() == local && it.namespace() == namespace)
    }

    /// The prefixes and URIs that its own tag declares, but for `xml`. The default namespace has the empty prefix.
    pub fn declarations(self) -> impl Iterator<Item = (&'t str, &'t str)> {
        self.document().declarations(self.id).filter(|(prefix, _)| !matches!(*prefix, "xml" | "xmlns"))
    }

    /// Those of all elements at and around it, nearest first.
    fn all_declarations(self) -> impl Iterator<Item = (&'t str, &'t str)> {
        let scope = move |id: u32| Some(Self { id: self.tree.scopes[id as usize], ..self }).filter(|it| it.id > 0);
        std::iter::successors(scope(self.id), move |it| scope(it.node().parent)).flat_map(Self::declarations)
    }

    /// The declarations that are in force here, nearest first.
    pub fn namespaces(self) -> impl Iterator<Item = (&'t str, &'t str)> {
        let mut seen = hashbrown::HashSet::new();
        self.all_declarations().filter(move |(prefix, _)| seen.insert(*prefix))
    }

    /// The namespace and the local part of a QName that stands here, if its prefix is declared.
    pub fn expand<'q>(self, qname: &'q str) -> Option<(&'t str, &'q str)> {
        let uri = |wanted| self.all_declarations().find(|(prefix, _)| *prefix == wanted).map(|(_, uri)| uri);
        match qname.split_once(':') {
            Some(("xml", local)) => Some((XML_NAMESPACE, local)),
            Some(("", _)) => None,
            Some((prefix, local)) => Some((uri(prefix)?, local)),
            None => Some((uri("").unwrap_or_default(), qname)),
        }
    }

    /// The bytes of the file that spell its name, or else the reference to the entity that holds it.
    pub fn name_range(self) -> Range<usize> {
        let at = self.node().at as usize;
        match self.document().source.as_bytes()[at] {
            b'<' => at + 1..at + 1 + self.name().written.len(),
            _ => at..at + self.document().written(self.id).len(),
        }
    }
}

impl<'t> Attribute<'t> {
    fn name(self) -> &'t Name {
        self.owner.document().name(self.node)
    }

    /// Its name without the prefix.
    pub fn local_name(self) -> &'t str {
        &self.name().local
    }

    /// The URI of its namespace, or the empty string.
    pub fn namespace(self) -> &'t str {
        &self.name().namespace
    }

    /// Its normalised value.
    pub fn value(self) -> &'t str {
        self.owner.document().text(self.node.value)
    }

    /// Where it starts, unless it comes from the DTD or an entity, and so has the place of its element.
    fn start(self) -> Option<usize> {
        (self.node.at != self.owner.node().at).then_some(self.node.at as usize)
    }

    /// The bytes of the file that spell its name, or else the [place](Element::name_range) of its element.
    pub fn name_range(self) -> Range<usize> {
        self.start().map_or_else(|| self.owner.name_range(), |at| at..at + self.name().written.len())
    }

    /// The bytes of the file between its quotes, or else the [place](Element::name_range) of its element.
    pub fn value_range(self) -> Range<usize> {
        let source = &self.owner.document().source;
        let quoted = self.start().and_then(|at| {
            let rest = source[at + self.name().written.len()..].trim_start_matches(|c| c == '=' || is_space(c));
            let (quote, inside) = rest.split_at_checked(1)?;
            let start = source.len() - inside.len();
            Some(start..start + inside.find(quote)?)
        });
        quoted.unwrap_or_else(|| self.owner.name_range())
    }
}
