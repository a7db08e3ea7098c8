//! Turns a `schemaLocation` into a file, with the help of OASIS XML catalogs.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use patc_ir::uri::Platform;
use patc_ir::{Diagnostic, Origin, Span};
use patc_xml::{Element, XML_NAMESPACE};
use percent_encoding::percent_decode_str;

use super::{ReadFile, xml};

const CATALOG: &str = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

/// In the order of their precedence.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    Whole,
    Prefix,
    Suffix,
}

struct Entry {
    /// Which catalog it is from. An earlier one wins.
    rank: usize,
    matches: Match,
    key: String,
    target: PathBuf,
}

/// The entries of some catalogs and of those that they lead to.
#[derive(Default)]
pub struct Catalog(Vec<Entry>);

impl Catalog {
    pub fn load(paths: &[PathBuf], read: ReadFile, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut catalog = Self::default();
        let mut pending: Vec<(PathBuf, Option<Span>)> = paths.iter().rev().map(|path| (path.clone(), None)).collect();
        let mut seen = HashSet::new();
        while let Some((path, mention)) = pending.pop() {
            if !seen.insert(path.clone()) {
                continue;
            }
            match read(&path) {
                Ok(text) => match catalog.add(&path, &text, seen.len()) {
                    Ok(next) => pending.extend(next.into_iter().rev().map(|(path, span)| (path, Some(span)))),
                    Err(error) => diagnostics.push(error),
                },
                Err(cause) => {
                    let message = format!("cannot read the catalog `{}`: {cause}", path.display());
                    // The standard has a resolver go on without a catalog that another one names.
                    diagnostics.push(match mention {
                        Some(span) => Diagnostic::warning(message).at(span, ""),
                        None => Diagnostic::error(message),
                    });
                }
            }
        }
        catalog
    }

    /// Returns the catalogs to read next.
    fn add(&mut self, path: &Path, text: &str, rank: usize) -> Result<Vec<(PathBuf, Span)>, Diagnostic> {
        let document = xml::parse(path, text)?;
        let place = |node, attribute| xml::place(Origin::of(path), node, attribute);
        if !document.root().is(CATALOG, "catalog") {
            return Err(Diagnostic::error("this is not an OASIS catalog")
                .at(place(document.root(), ""), format!("expected `catalog` in the namespace `{CATALOG}`")));
        }
        let mut next = Vec::new();
        for node in document.root().descendants_or_self().filter(|node| node.namespace() == CATALOG) {
            let target = |attribute| based(path, node, xml::attribute(node, attribute)?);
            let (matches, key, to) = match node.local_name() {
                "uri" => (Match::Whole, "name", "uri"),
                "system" => (Match::Whole, "systemId", "uri"),
                "public" => (Match::Whole, "publicId", "uri"),
                "rewriteURI" => (Match::Prefix, "uriStartString", "rewritePrefix"),
                "rewriteSystem" => (Match::Prefix, "systemIdStartString", "rewritePrefix"),
                "uriSuffix" => (Match::Suffix, "uriSuffix", "uri"),
                "systemSuffix" => (Match::Suffix, "systemIdSuffix", "uri"),
                "nextCatalog" | "delegateURI" | "delegateSystem" | "delegatePublic" => {
                    next.extend(target("catalog").map(|path| (path, place(node, "catalog"))));
                    continue;
                }
                _ => continue,
            };
            if let (Some(key), Some(target)) = (xml::attribute(node, key), target(to)) {
                self.0.push(Entry { rank, matches, key: key.into(), target });
            }
        }
        Ok(next)
    }

    /// The file for a location or a namespace.
    pub fn find(&self, uri: &str) -> Option<PathBuf> {
        let fits = |entry: &&Entry| match entry.matches {
            Match::Whole => uri == entry.key,
            Match::Prefix => uri.starts_with(&entry.key),
            Match::Suffix => uri.ends_with(&entry.key),
        };
        let entry = self.0.iter().filter(fits).min_by_key(|e| (e.rank, e.matches, std::cmp::Reverse(e.key.len())))?;
        let mut target = entry.target.clone().into_os_string();
        if entry.matches == Match::Prefix {
            target.push(&*percent_decode_str(&uri[entry.key.len()..]).decode_utf8_lossy());
        }
        Some(normal(Path::new(&target)))
    }
}

/// A reference in a catalog, under each `xml:base` around it.
fn based(catalog: &Path, node: Element, reference: &str) -> Option<PathBuf> {
    let bases: Vec<_> =
        node.ancestors_or_self().filter_map(|it| Some(it.attribute(XML_NAMESPACE, "base")?.value())).collect();
    bases.into_iter().rev().chain([reference]).try_fold(catalog.to_path_buf(), |base, next| local(&base, next))
}

/// The file that a reference in the file `base` names, unless it is remote. That of a folder ends in a separator.
pub fn local(base: &Path, reference: &str) -> Option<PathBuf> {
    // Schemas written on Windows often have backslashes.
    let path = Platform::HOST.path(reference)?.replace('\\', "/");
    let is_folder = base.as_os_str().to_string_lossy().ends_with(std::path::is_separator);
    let folder = if is_folder { base } else { base.parent().unwrap_or(base) };
    let found = normal(&folder.join(&path));
    Some(if path.ends_with('/') { found.join("") } else { found })
}

/// The last segment of a URI's path.
pub fn file_name(uri: &str) -> String {
    let path = uri.split(['?', '#']).next().unwrap_or(uri).trim_end_matches('/');
    percent_decode_str(path).decode_utf8_lossy().rsplit(['/', '\\', ':']).next().unwrap_or_default().into()
}

/// Without `.` and `..`, so that a file reached in two ways is read once.
pub fn normal(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => drop(normal.pop()),
            other => normal.push(other),
        }
    }
    normal
}
