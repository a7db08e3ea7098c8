//! The pipeline, one tracked query for each stage. An edit reruns only the stages, and the patterns, that it touches.

use std::sync::Arc;

use patc_ir::graph::QueryGraph;
use patc_ir::plan::Plan;
use patc_ir::{Diagnostic, Failure, Origin, Settings, passes};

use crate::db::{Db, File, Options, Reported, report};
use crate::syntax::ast::Decl;
use crate::{header, lower, names, syntax};

/// One declaration. It stays the same item when others around it change or move.
#[salsa::tracked(debug)]
pub struct Item<'db> {
    #[returns(copy)]
    pub file: File,
    #[returns(copy)]
    pub origin: Origin,
    #[tracked]
    #[returns(ref)]
    pub decl: Decl,
    /// Whether it has no syntax error.
    #[tracked]
    #[returns(copy)]
    pub sound: bool,
    #[tracked]
    #[returns(copy)]
    pub offset: usize,
}

/// Text to declarations.
#[salsa::tracked(returns(deref))]
pub fn parse<'db>(db: &'db dyn Db, file: File) -> Vec<Item<'db>> {
    let text = file.text(db).as_deref().unwrap_or_default();
    let item = |parsed: syntax::Parsed| {
        let sound = parsed.errors.is_empty();
        parsed.errors.into_iter().for_each(|error| report(db, error));
        Item::new(db, file, parsed.origin, parsed.decl, sound, parsed.offset)
    };
    syntax::parse_file(file.path(db), text).into_iter().map(item).collect()
}

/// A pattern or a view to its graph. A def or a generic pattern is only checked.
#[salsa::tracked(returns(as_ref), no_eq)]
pub fn lowered<'db>(db: &'db dyn Db, item: Item<'db>) -> Option<QueryGraph> {
    lower::item(db, item)
}

/// A graph through the passes.
#[salsa::tracked(returns(as_ref), no_eq)]
pub fn optimised<'db>(db: &'db dyn Db, item: Item<'db>) -> Option<QueryGraph> {
    let mut query = lowered(db, item)?.clone();
    passes::optimise(&mut query, Options::get(db).passes(db));
    Some(query)
}

/// The chosen patterns and views of a program, optimised.
pub fn queries(db: &dyn Db, file: File) -> Vec<&QueryGraph> {
    header::chosen(db, file).iter().filter_map(|&item| optimised(db, item)).collect()
}

/// A program without errors to the view that backends read.
#[salsa::tracked(returns(ref), no_eq)]
pub fn plan(db: &dyn Db, file: File) -> Arc<Plan> {
    Arc::new(header::header(db, file).plan(&queries(db, file)))
}

/// A plan to code, with the backend at that place in [`Db::backends`].
#[salsa::tracked(returns(ref))]
pub fn code(db: &dyn Db, file: File, backend: usize, settings: Settings) -> Result<String, Failure> {
    db.backends()[backend].generate(plan(db, file), &settings)
}

/// Runs every stage that can find a fault.
#[salsa::tracked]
fn check(db: &dyn Db, file: File) {
    if let Err(cause) = file.text(db) {
        return report(db, Diagnostic::error(format!("cannot read {}: {cause}", crate::files::shown(file.path(db)))));
    }
    header::header(db, file);
    header::chosen(db, file);
    for &source in names::sources(db, file) {
        for &item in parse(db, source) {
            if source == file || names::is_callable(item.decl(db)) && !names::is_std(db, source) {
                lowered(db, item);
            }
        }
    }
}

/// What is wrong with a program.
pub fn diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    check::accumulated::<Reported>(db, file).into_iter().map(|reported| reported.0.clone()).collect()
}
