//! What the declarations of a file name, and which files it uses.

use std::collections::BTreeMap;
use std::path::Path;

use patc_ir::plan::{Name, Scalar};
use patc_ir::{Diagnostic, Span};

use crate::db::{Db, File, STD, report};
use crate::stages::{Item, parse};
use crate::suggest::did_you_mean;
use crate::syntax::ast::{Decl, Word};
use crate::{files, limits};

/// All that a declaration can see of its file. It holds no bodies, so editing one leaves it equal.
#[derive(Debug, Default, PartialEq, salsa::SalsaValue)]
pub struct Names<'db> {
    pub declared: Declared,
    /// Defs and generic patterns, and declarations too broken to tell.
    pub callables: BTreeMap<String, Item<'db>>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Declared {
    pub prefixes: BTreeMap<String, String>,
    pub default_namespace: Option<String>,
    pub schema: Option<Word>,
    pub globals: BTreeMap<String, Global>,
    pub uses: Vec<(File, Span)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Global {
    Param(Scalar),
    Input {
        collection: bool,
    },
    /// Its declaration has an error.
    Broken,
}

pub fn is_callable(decl: &Decl) -> bool {
    matches!(decl, Decl::Def { .. } | Decl::Pattern { formals: Some(_), .. })
}

pub fn is_std(db: &dyn Db, file: File) -> bool {
    file.path(db) == Path::new(STD)
}

#[salsa::tracked(returns(ref))]
pub fn names<'db>(db: &'db dyn Db, file: File) -> Names<'db> {
    let mut names = Names::default();
    let declared = &mut names.declared;
    let mut first: BTreeMap<String, Span> = BTreeMap::new();
    let mut once = |what: String, word: &Word| match first.get(&what) {
        Some(&earlier) => {
            let twice = Diagnostic::error(format!("{what} is declared twice"));
            report(db, twice.at(word.span, "again here").at(earlier, "first here"));
        }
        None => _ = first.insert(what, word.span),
    };
    for &item in parse(db, file) {
        match item.decl(db) {
            Decl::Namespace { prefix, uri } => {
                once(format!("the prefix `{}`", prefix.text), prefix);
                check_namespace(&prefix.text, &uri.text, prefix.span).into_iter().for_each(|error| report(db, error));
                declared.prefixes.insert(prefix.text.clone(), uri.text.clone());
            }
            Decl::DefaultNamespace(uri) => {
                once("the default namespace".into(), uri);
                check_namespace("", &uri.text, uri.span).into_iter().for_each(|error| report(db, error));
                declared.default_namespace = Some(uri.text.clone());
            }
            Decl::Schema(path) => {
                once("the schema".into(), path);
                declared.schema = Some(path.clone());
            }
            Decl::Output(kind) => once("the output".into(), kind),
            Decl::Use(path) => declared.uses.push((db.file(&files::beside(file.path(db), &path.text)), path.span)),
            Decl::UseLibrary(name) if name.text == "std" => declared.uses.push((db.file(Path::new(STD)), name.span)),
            Decl::UseLibrary(name) => {
                let unknown =
                    Diagnostic::error(format!("there is no library `{}`", name.text)).at(name.span, "unknown");
                report(db, unknown.hint("write `use std`, or the name of a file in quotes"));
            }
            Decl::Param { name, ty, .. } => {
                once(format!("`${}`", name.text), name);
                declared.globals.insert(name.text.clone(), param_type(db, ty).map_or(Global::Broken, Global::Param));
            }
            Decl::Input { name, kind, .. } => {
                once(format!("`${}`", name.text), name);
                if let Some(kind) = kind.as_ref().filter(|kind| kind.text != "collection") {
                    report(db, Diagnostic::error("expected `collection` or a string").at(kind.span, "unexpected"));
                }
                declared.globals.insert(name.text.clone(), Global::Input { collection: kind.is_some() });
            }
            Decl::Broken { name: Some(name) } => {
                declared.globals.entry(name.text.clone()).or_insert(Global::Broken);
                names.callables.entry(name.text.clone()).or_insert(item);
            }
            Decl::Broken { name: None } => {}
            decl @ (Decl::Def { name, .. }
            | Decl::Pattern { name, .. }
            | Decl::Instance { name, .. }
            | Decl::View { name, .. }
            | Decl::Transform { name, .. }) => {
                if name.text.contains(':') {
                    report(db, Diagnostic::error("this name cannot have a prefix").at(name.span, "remove the colon"));
                }
                if is_callable(decl) {
                    once(format!("`{}(…)`", name.text), name);
                    names.callables.insert(name.text.clone(), item);
                } else {
                    once(format!("`{}`", name.text), name);
                }
            }
        }
    }
    names
}

fn param_type(db: &dyn Db, ty: &Word) -> Option<Scalar> {
    let types = [Scalar::String, Scalar::Number, Scalar::Date];
    let found = types.into_iter().find(|scalar| scalar.name() == ty.text);
    if found.is_none() {
        let unknown = Diagnostic::error("a param is a `string`, a `number` or a `date`").at(ty.span, "none of them");
        report(db, unknown.hints(did_you_mean(&ty.text, types.map(Scalar::name), "")));
    }
    found
}

/// What XML's rules for namespaces have against a declaration. An empty prefix is the default.
pub fn check_namespace(prefix: &str, uri: &str, span: Span) -> Option<Diagnostic> {
    let problem = if prefix.contains(':') {
        "a prefix has no colon"
    } else if prefix == "xmlns" || uri == "http://www.w3.org/2000/xmlns/" || (prefix == "xml") != (uri == Name::XML) {
        "XML reserves the prefixes `xml` and `xmlns`, and their namespaces"
    } else if uri.is_empty() && !prefix.is_empty() {
        "a prefix needs a namespace that is not empty"
    } else if uri.contains(['\t', '\n', '\r']) || uri.contains("  ") || uri.trim_matches(' ') != uri {
        "engines would change the white space in this namespace"
    } else {
        return None;
    };
    Some(Diagnostic::error(problem).at(span, "cannot be declared"))
}

/// `file`, then all that it uses, directly or not.
#[salsa::tracked(returns(deref))]
pub fn sources(db: &dyn Db, file: File) -> Vec<File> {
    let mut found = Vec::new();
    follow_uses(db, file, &mut Vec::new(), &mut found);
    found
}

fn follow_uses(db: &dyn Db, file: File, trail: &mut Vec<File>, found: &mut Vec<File>) {
    found.push(file);
    trail.push(file);
    for &(used, span) in &names(db, file).declared.uses {
        let name = files::shown(used.path(db));
        if let Err(cause) = used.text(db) {
            report(db, Diagnostic::error(format!("cannot read {name}: {cause}")).at(span, "used here"));
        } else if trail.contains(&used) {
            let cycle = Diagnostic::error(format!("{name} uses itself")).at(span, "by way of this");
            report(db, cycle.hint("move what the files share into one that uses neither"));
        } else if trail.len() > limits::NESTING {
            report(
                db,
                Diagnostic::error(format!("`use` goes more than {} files deep", limits::NESTING)).at(span, "here"),
            );
        } else if !found.contains(&used) {
            follow_uses(db, used, trail, found);
        }
    }
    trail.pop();
}

/// The defs and generic patterns that `name` can mean in `file`: its own, else those of used files, else `std`'s.
///
/// So a name that a later release adds to `std` never changes what a program means.
pub fn callables<'db>(db: &'db dyn Db, file: File, name: &str) -> Vec<Item<'db>> {
    let rank = |source: File| (source != file, is_std(db, source));
    let found =
        sources(db, file).iter().filter_map(|&source| Some((rank(source), *names(db, source).callables.get(name)?)));
    let is_hidden = |rank: (bool, bool)| rank == (true, true) && name.starts_with('_');
    let found: Vec<_> = found.filter(|(rank, _)| !is_hidden(*rank)).collect();
    let best = found.iter().map(|(rank, _)| *rank).min();
    found.into_iter().filter(|(rank, _)| Some(*rank) == best).map(|(_, item)| item).collect()
}
