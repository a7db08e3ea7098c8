//! Parses an XSD, a catalog or a sample, and gives places in it.

use std::ops::Range;
use std::path::Path;

use patc_ir::{Diagnostic, Origin, Span};
use roxmltree::{Document, Error, Node, ParsingOptions};

/// The most text that a file's entities may expand to.
const MAX_EXPANSION: usize = 256 << 20;

pub fn parse<'a>(path: &Path, text: &'a str) -> Result<Document<'a>, Diagnostic> {
    let at = |offset: usize| Span::new(Origin::of(path), offset..offset);
    if let Some(first) = text.find("<!ENTITY").filter(|_| expansion_bound(text) > MAX_EXPANSION) {
        let message = format!("the entities of this file may expand to more than {} MB", MAX_EXPANSION >> 20);
        return Err(Diagnostic::error(message).at(at(first), "").hint("expand them first, with `xmllint --noent`"));
    }
    Document::parse_with_options(text, ParsingOptions { allow_dtd: true, ..ParsingOptions::default() }).map_err(
        |error| {
            let position = error.pos();
            let offset = match error {
                Error::UnclosedRootNode | Error::UnexpectedEndOfStream => text.trim_end().len(),
                _ => offset_of(text, position.row as usize, position.col as usize),
            };
            let cause = error.to_string().replace(&format!(" at {position}"), "");
            Diagnostic::error(format!("this is not well-formed XML: {cause}")).at(at(offset), "")
        },
    )
}

/// The parser allows 255 references below each one in the document, but sets no limit to their size.
fn expansion_bound(text: &str) -> usize {
    let references = |text: &str| {
        let built_in = |rest: &&str| ["#", "lt;", "gt;", "amp;", "quot;", "apos;"].iter().any(|n| rest.starts_with(n));
        text.split('&').skip(1).filter(|rest| !built_in(rest)).count()
    };
    let (mut longest, mut nested) = (0, false);
    let mut rest = text;
    while let Some((_, declaration)) = rest.split_once("<!ENTITY") {
        let Some(open) = declaration.find(['"', '\'']) else { break };
        let (quote, after) = declaration[open..].split_at(1);
        let value = after.split(quote).next().unwrap_or_default();
        longest = longest.max(value.len());
        nested |= references(value) > 0;
        rest = declaration;
    }
    longest.saturating_mul(references(text)).saturating_mul(if nested { 256 } else { 1 })
}

fn offset_of(text: &str, row: usize, column: usize) -> usize {
    let line: usize = text.split_inclusive('\n').take(row.saturating_sub(1)).map(str::len).sum();
    text[line..].char_indices().nth(column.saturating_sub(1)).map_or(text.len(), |(offset, _)| line + offset)
}

/// The value of an attribute, or else the name in the start tag.
pub fn place(origin: Origin, node: Node, attribute: &str) -> Span {
    let found = node.attributes().find(|found| found.namespace().is_none() && found.name() == attribute);
    Span::new(origin, found.map_or_else(|| tag(node), |found| found.range_value()))
}

fn tag(node: Node) -> Range<usize> {
    let start = node.range().start + 1;
    let rest = node.document().input_text().get(start..).unwrap_or_default();
    start..start + rest.find([' ', '\t', '\r', '\n', '/', '>']).unwrap_or(0)
}

/// An attribute in no namespace, without white space around it.
pub fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    // `Node::attribute` would also find `m:name`.
    node.attributes()
        .find(|found| found.namespace().is_none() && found.name() == name)
        .map(|found| found.value().trim())
}

/// The namespace and the local part of a QName in an attribute's value, if its prefix is declared.
pub fn expand<'a>(node: Node<'a, '_>, qname: &'a str) -> Option<(&'a str, &'a str)> {
    match qname.split_once(':') {
        Some(("xml", local)) => Some((patc_ir::plan::Name::XML, local)),
        Some((prefix, local)) => Some((node.lookup_namespace_uri(Some(prefix))?, local)),
        None => Some((node.default_namespace().unwrap_or_default(), qname)),
    }
}
