//! Rules that stand inside an XSD or a RELAX NG grammar.

use std::collections::HashSet;

use super::markup::{Files, Node};

const XSD: &str = "http://www.w3.org/2001/XMLSchema";
const RELAX_NG: &str = "http://relaxng.org/ns/structure/1.0";

/// The outermost elements of Schematron and XSLT in a schema and in the local files that it includes.
pub fn declarations<'f>(files: &Files<'f>, root: Node<'f>) -> Vec<Node<'f>> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![root], HashSet::from([root.path()]));
    while let Some(node) = pending.pop() {
        if node.is("schema") {
            found.extend(files.children(node));
        } else if node.name().is_some() || node.xslt_name().is_some() {
            found.extend(files.included(node));
        } else {
            let later = pending.len();
            let target = reference(node).filter(|it| node.get(it).is_some_and(|href| !href.contains("://")));
            pending.extend(target.and_then(|it| files.follow(node, it)).filter(|root| seen.insert(root.path())));
            pending.extend(node.children());
            pending[later..].reverse();
        }
    }
    found
}

/// The attribute by which an element names another part of its schema.
fn reference(node: Node<'_>) -> Option<&'static str> {
    match (node.element.namespace(), node.element.local_name()) {
        (XSD, "include" | "import" | "redefine" | "override") => Some("schemaLocation"),
        (RELAX_NG, "include" | "externalRef") => Some("href"),
        _ => None,
    }
}
