//! The elements of a rule set, with what it includes in the place of each `include`.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use patc_ir::uri::Platform;
use patc_ir::{Diagnostic, Origin, Span};
use patc_xml::{Element, Tree, XML_NAMESPACE};
use typed_arena::Arena;

use crate::db::{Db, report};
use crate::frontends::xpath::Source;
use crate::schema::xml;
use crate::{files, limits};

/// Those of ISO Schematron and of Schematron 1.5.
pub const NAMESPACES: [&str; 2] = ["http://purl.oclc.org/dsdl/schematron", "http://www.ascc.net/xml/schematron"];
pub const XSLT: &str = "http://www.w3.org/1999/XSL/Transform";
const XINCLUDE: &str = "http://www.w3.org/2001/XInclude";

/// Files that include others twice can multiply.
const MOST_INCLUSIONS: usize = 100_000;

pub struct Parsed {
    path: Rc<Path>,
    text: std::sync::Arc<str>,
    tree: Tree,
}

/// The files of one rule set, each read once.
pub struct Files<'f> {
    pub db: &'f dyn Db,
    arena: &'f Arena<Parsed>,
    known: RefCell<HashMap<PathBuf, Option<&'f Parsed>>>,
    inclusions: Cell<usize>,
}

#[derive(Clone, Copy)]
pub struct Node<'f> {
    pub element: Element<'f>,
    file: &'f Parsed,
    /// How many inclusions and extensions have led to it.
    depth: usize,
}

impl<'f> Files<'f> {
    pub fn new(db: &'f dyn Db, arena: &'f Arena<Parsed>) -> Self {
        Self { db, arena, known: RefCell::default(), inclusions: Cell::new(0) }
    }

    /// The root element of a file that is named at some place.
    pub fn open(&self, path: &Path, named_at: Span) -> Option<Node<'f>> {
        let read = || {
            let unreadable = |cause| {
                Diagnostic::error(format!("cannot read {}: {cause}", files::shown(path))).at(named_at, "named here")
            };
            let text = self.db.file(path).text(self.db).clone().map_err(unreadable)?;
            Ok(&*self.arena.alloc(Parsed { path: path.into(), tree: xml::parse(path, &text)?, text }))
        };
        let mut known = self.known.borrow_mut();
        let file = (*known.entry(path.into()).or_insert_with(|| read().map_err(|error| report(self.db, error)).ok()))?;
        Some(Node { element: file.tree.root(), file, depth: 0 })
    }

    /// The element that an attribute names: the root of a file, or with `#id` one inside.
    pub fn follow(&self, from: Node<'f>, attribute: &str) -> Option<Node<'f>> {
        let (href, span) = (self.required(from, attribute)?.text, from.place(attribute));
        let (name, id) = href.trim().split_once('#').unwrap_or((href.trim(), ""));
        let Some(name) = Platform::HOST.path(name) else {
            let error = Diagnostic::error(format!("cannot read {name}")).at(span, "named here");
            report(self.db, error.hint("patc never uses the network: save the file, and name that"));
            return None;
        };
        let root = self.open(
            &if name.is_empty() { from.file.path.to_path_buf() } else { files::beside(&from.file.path, &name) },
            span,
        )?;
        let has_id =
            |it: &Node| it.get("id").or(it.element.attribute(XML_NAMESPACE, "id").map(|it| it.value())) == Some(id);
        let found = if id.is_empty() { Some(root) } else { root.descendants().find(has_id) };
        if found.is_none() {
            report(self.db, Diagnostic::error(format!("no element there has the id `{id}`")).at(span, "named here"));
        }
        self.enter(from, found?)
    }

    /// An element as what another stands for, unless that never ends.
    pub fn enter(&self, from: Node<'f>, target: Node<'f>) -> Option<Node<'f>> {
        self.inclusions.update(|count| count + 1);
        if from.depth < limits::NESTING && self.inclusions.get() <= MOST_INCLUSIONS {
            return Some(Node { depth: from.depth + 1, ..target });
        }
        if self.inclusions.get() <= MOST_INCLUSIONS + 1 {
            let error =
                Diagnostic::error("this includes itself, or too much else").at(from.span(), "no end is in sight");
            report(self.db, error);
            self.inclusions.set(MOST_INCLUSIONS + 1);
        }
        None
    }

    /// The elements in one, after inclusion.
    pub fn children(&self, parent: Node<'f>) -> Vec<Node<'f>> {
        parent.children().flat_map(|child| self.included(child)).collect()
    }

    pub fn included(&self, node: Node<'f>) -> Vec<Node<'f>> {
        let splices =
            node.is("extends") && node.get("href").is_some() || matches!(node.xslt_name(), Some("include" | "import"));
        let is_xinclude = (node.element.namespace(), node.element.local_name()) == (XINCLUDE, "include");
        if !splices && !node.is("include") && !is_xinclude || node.get("parse") == Some("text") {
            return vec![node];
        }
        if node.get("xpointer").is_some() {
            let error = Diagnostic::error("`xpointer` is not supported").at(node.place("xpointer"), "");
            report(self.db, error.hint("write Schematron's own `<include href=\"FILE#ID\"/>`"));
        }
        match self.follow(node, "href") {
            Some(target) if splices || target.is("schema") || target.is("library") => self.children(target),
            Some(target) => self.included(target),
            None => Vec::new(),
        }
    }

    pub fn required(&self, node: Node<'f>, attribute: &str) -> Option<Source> {
        let source = node.source(attribute);
        if source.is_none() {
            let error = Diagnostic::error(format!("`{}` needs the attribute `{attribute}`", node.element.local_name()));
            report(self.db, error.at(node.span(), "it is missing here"));
        }
        source
    }
}

impl<'f> Node<'f> {
    /// Its name, if it is an element of Schematron.
    pub fn name(self) -> Option<&'f str> {
        NAMESPACES.contains(&self.element.namespace()).then(|| self.element.local_name())
    }

    pub fn xslt_name(self) -> Option<&'f str> {
        (self.element.namespace() == XSLT).then(|| self.element.local_name())
    }

    pub fn is(self, name: &str) -> bool {
        self.name() == Some(name)
    }

    /// The value of an attribute, without white space around it.
    pub fn get(self, attribute: &str) -> Option<&'f str> {
        xml::attribute(self.element, attribute)
    }

    pub fn source(self, attribute: &str) -> Option<Source> {
        let attribute = self.element.attribute("", attribute)?;
        let bytes = attribute.value_range();
        Some(Source::new(attribute.value(), Rc::clone(&self.file.path), &self.file.text[bytes.clone()], bytes.start))
    }

    /// Text that is blamed on its start tag.
    pub fn blamed(self, text: &str) -> Source {
        Source::at(text, Rc::clone(&self.file.path), self.span())
    }

    pub fn path(self) -> &'f Path {
        &self.file.path
    }

    pub fn span(self) -> Span {
        Span::new(Origin::of(self.path()), self.element.name_range())
    }

    pub fn place(self, attribute: &str) -> Span {
        xml::place(Origin::of(self.path()), self.element, attribute)
    }

    pub fn at(self, element: Element<'f>) -> Self {
        Self { element, ..self }
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.element.children().map(move |child| self.at(child))
    }

    /// It and all elements in it.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        self.element.descendants_or_self().map(move |it| self.at(it))
    }
}
