//! Parses an XSD, a catalog or a sample, and gives places in it.

use std::path::Path;

use patc_ir::{Diagnostic, Origin, Span};
use patc_xml::{Element, Tree};

pub fn parse(path: &Path, text: &str) -> Result<Tree, Diagnostic> {
    Tree::parse("", text).map_err(|error| {
        // A file that ends too early shows its last line, not the empty one after it.
        let offset = error.place.map_or(0, |place| place.offset).min(text.trim_end().len());
        let diagnostic = Diagnostic::error(format!("this is not well-formed XML: {}", error.message));
        diagnostic.at(Span::new(Origin::of(path), offset..offset), "").hints(error.hint)
    })
}

/// The value of an attribute, or else the name in the start tag.
pub fn place(origin: Origin, node: Element, attribute: &str) -> Span {
    Span::new(origin, node.attribute("", attribute).map_or_else(|| node.name_range(), |found| found.value_range()))
}

/// An attribute in no namespace, without white space around it.
pub fn attribute<'a>(node: Element<'a>, name: &str) -> Option<&'a str> {
    node.attribute("", name).map(|found| found.value().trim())
}
