//! Follows includes and imports from one file to all of a schema.

use std::collections::{HashSet, VecDeque};
use std::path::{Path, PathBuf};

use patc_ir::plan::Name;
use patc_ir::{Diagnostic, Origin, Span, uri};
use patc_xml::Element;

use super::catalog::{self, Catalog};
use super::model::{Gap, XSD};
use super::read::FileReader;
use super::table::Table;
use super::{ReadFile, xml};

/// The most files in one schema.
const MAX_FILES: usize = 10_000;

/// A file that another one asks for.
struct Request {
    from: PathBuf,
    /// The namespace that it must define.
    namespace: String,
    /// An included file without a namespace takes that of the includer.
    included: bool,
    /// Whether only includes lead to it from the first file.
    own: bool,
    location: Option<String>,
    span: Span,
}

struct Loader<'a> {
    table: Table,
    first: &'a Path,
    read: ReadFile<'a>,
    catalog: Catalog,
    pending: VecDeque<Request>,
    /// Each file with the namespace that it was read for. A cycle of includes is legal, and ends here.
    seen: HashSet<(PathBuf, String)>,
}

pub fn load(path: &Path, text: &str, catalogs: &[PathBuf], read: ReadFile) -> Table {
    let mut table = Table::new();
    let catalog = Catalog::load(catalogs, read, &mut table.diagnostics);
    let mut loader = Loader { table, first: path, read, catalog, pending: VecDeque::new(), seen: HashSet::new() };
    if let Err(error) = loader.file(path, text, None) {
        loader.table.diagnostics.push(error);
    }
    while let Some(request) = loader.pending.pop_front() {
        if loader.seen.len() > MAX_FILES {
            let message = format!("this schema has more than {MAX_FILES} files");
            loader.table.diagnostics.push(Diagnostic::error(message).at(request.span, "one too many"));
            break;
        }
        if let Err(error) = loader.follow(request) {
            loader.table.diagnostics.push(error);
        }
    }
    // Another import may have brought the namespace in.
    let loaded = |gap: &Gap| loader.seen.iter().any(|(_, namespace)| *namespace == gap.namespace);
    loader.table.gaps.retain(|(gap, included)| *included || !loaded(gap));
    loader.table
}

impl Loader<'_> {
    fn follow(&mut self, request: Request) -> Result<(), Diagnostic> {
        let built_in = !request.included && [Name::XML, XSD].contains(&request.namespace.as_str());
        let location = request.location.as_deref();
        let listed = || self.catalog.find(&request.namespace).filter(|_| !request.included);
        let mapped = location.and_then(|location| self.catalog.find(location));
        // Only a catalog, which is the user's own, may lead to a share of another computer.
        let local = || catalog::local(&request.from, location.filter(|location| !uri::has_host(location))?);
        let named = mapped.or_else(local).or_else(listed);
        if let Some(path) = named {
            if self.seen.contains(&(path.clone(), request.namespace.clone())) {
                return Ok(());
            }
            return match (self.read)(&path) {
                Ok(text) => self.file(&path, &text, Some(&request)),
                Err(_) if built_in => Ok(()),
                Err(cause) => Err(Diagnostic::error(format!("cannot read the schema `{}`: {cause}", path.display()))
                    .at(request.span, "asked for here")),
            };
        }
        for beside in [&request.from, self.first] {
            let Some(location) = location else { break };
            let path = catalog::normal(&beside.with_file_name(catalog::file_name(location)));
            // A file of the same name may well be another schema, even the one that asks.
            if path != catalog::normal(&request.from)
                && let Ok(text) = (self.read)(&path)
                && xml::parse(&path, &text).ok().is_none_or(|found| request.is_met_by(found.root()))
            {
                return self.file(&path, &text, Some(&request));
            }
        }
        if !built_in {
            let Request { namespace, location, span, included, .. } = request;
            self.table.gaps.push((Gap { namespace, location, span }, included));
        }
        Ok(())
    }

    fn file(&mut self, path: &Path, text: &str, request: Option<&Request>) -> Result<(), Diagnostic> {
        let document = xml::parse(path, text)?;
        let (root, origin) = (document.root(), Origin::of(path));
        if !root.is(XSD, "schema") {
            return Err(Diagnostic::error("this is not an XML Schema")
                .at(xml::place(origin, root, ""), format!("expected `schema` in the namespace `{XSD}`"))
                .hint("`patc schema --infer DOC...` writes a schema from sample documents")
                .hints(
                    (root.namespace() == "http://relaxng.org/ns/structure/1.0").then_some(
                        "`--schematron` runs the Schematron rules in a RELAX NG grammar and the files that it includes"
                            .into(),
                    ),
                ));
        }
        let declared = target_namespace(root);
        if let Some(request) = request.filter(|request| !request.is_met_by(root)) {
            let describe = |uri: &str| if uri.is_empty() { "no namespace".into() } else { format!("`{uri}`") };
            return Err(Diagnostic::error(format!("`{}` is a schema for another namespace", path.display()))
                .at(request.span, format!("this needs a schema for {}", describe(&request.namespace)))
                .at(xml::place(origin, root, "targetNamespace"), format!("this is for {}", describe(declared))));
        }
        let namespace = request.map_or(declared, |request| &request.namespace);
        if !self.seen.insert((catalog::normal(path), namespace.into())) {
            return Ok(());
        }
        let own = request.is_none_or(|request| request.own);
        for node in root.children().filter(|node| node.namespace() == XSD) {
            let included = match node.local_name() {
                "include" | "redefine" | "override" => true,
                "import" => false,
                _ => continue,
            };
            let location = xml::attribute(node, "schemaLocation").filter(|location| !location.is_empty());
            let span = xml::place(origin, node, "schemaLocation");
            if included && location.is_none() {
                self.table.diagnostics.push(Diagnostic::error("`schemaLocation` is missing").at(span, ""));
                continue;
            }
            let wanted = if included { namespace } else { xml::attribute(node, "namespace").unwrap_or_default() };
            self.pending.push_back(Request {
                from: path.into(),
                namespace: wanted.into(),
                included,
                own: own && included,
                location: location.map(Into::into),
                span,
            });
        }
        FileReader::read(&mut self.table, origin, root, namespace, own);
        Ok(())
    }
}

impl Request {
    fn is_met_by(&self, schema: Element) -> bool {
        let declared = target_namespace(schema);
        declared == self.namespace || self.included && declared.is_empty()
    }
}

fn target_namespace<'a>(schema: Element<'a>) -> &'a str {
    xml::attribute(schema, "targetNamespace").unwrap_or_default()
}
