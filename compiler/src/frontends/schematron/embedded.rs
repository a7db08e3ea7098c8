//! Rules that stand inside an XSD or a RELAX NG grammar.

use std::collections::HashSet;

use patc_ir::Diagnostic;

use super::markup::{Files, Node};
use crate::db::{Options, report};
use crate::schema::catalog::{self, Catalog};

const XSD: &str = "http://www.w3.org/2001/XMLSchema";
const RELAX_NG: &str = "http://relaxng.org/ns/structure/1.0";

/// The outermost elements of Schematron and XSLT in a schema and in the local files that it includes.
pub fn declarations<'f>(files: &Files<'f>, root: Node<'f>) -> Vec<Node<'f>> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![root], HashSet::from([root.path()]));
    let (db, mut faults) = (files.db, Vec::new());
    let catalog = Catalog::load(Options::get(db).catalogs(db), &|path| db.file(path).text(db).clone(), &mut faults);
    faults.into_iter().for_each(|fault| report(db, fault));
    while let Some(node) = pending.pop() {
        if node.is("schema") {
            found.extend(files.children(node));
        } else if node.name().is_some() || node.xslt_name().is_some() {
            found.extend(files.included(node));
        } else {
            let later = pending.len();
            pending.extend(part(files, &catalog, node).filter(|root| seen.insert(root.path())));
            pending.extend(node.children());
            pending[later..].reverse();
        }
    }
    found
}

/// The root of the other part of its schema that an element names.
fn part<'f>(files: &Files<'f>, catalog: &Catalog, node: Node<'f>) -> Option<Node<'f>> {
    let attribute = match (node.element.namespace(), node.element.local_name()) {
        (XSD, "include" | "import" | "redefine" | "override") => "schemaLocation",
        (RELAX_NG, "include" | "externalRef") => "href",
        _ => return None,
    };
    let (href, place) = (node.get(attribute)?, node.place(attribute));
    let path = catalog.find(href).or_else(|| catalog::local(node.path(), href));
    // The W3C's own schemas have no rules.
    if path.is_none() && !href.contains("://www.w3.org/") {
        let warning = Diagnostic::warning(format!("rules in {href} are not run")).at(place, "it is remote");
        report(files.db, warning.hint("save the file, and name it in a `--catalog`"));
    }
    files.open(&path?, place)
}
