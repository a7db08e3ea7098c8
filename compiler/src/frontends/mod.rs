//! The frontends. Each is a folder that lowers one kind of declaration to a graph of the IR, with `expressions` for
//! what they have in common. `schematron` lowers a whole file, and its expressions are those of `xpath`.

mod expressions;
pub mod json;
mod node_test;
mod patterns;
pub mod schematron;
mod transforms;
mod views;
mod xpath;

use patc_ir::Span;
use patc_ir::graph::QueryGraph;

use crate::db::Db;
use crate::schema::tree::Route;
use crate::stages::Item;
use crate::syntax::ast::Decl;
pub use expressions::{Annotation, describe};
use expressions::{Env, Lower};
pub use views::marked_xsd;

/// Lowers a pattern, a view or a transform. A def or a generic pattern is checked as far as it can be without arguments.
pub fn lower<'db>(db: &'db dyn Db, item: Item<'db>) -> Option<QueryGraph> {
    if item.sound(db) { declaration(&mut Lower::new(db, item), item) } else { None }
}

fn declaration<'db>(lower: &mut Lower<'db>, item: Item<'db>) -> Option<QueryGraph> {
    let env = Env::new(item.file(lower.db));
    match item.decl(lower.db) {
        Decl::Pattern { name, formals: None, query } => lower.pattern(name, query, &env),
        Decl::Instance { name, generic, args, report } => lower.instance(name, generic, args, report.as_ref(), &env),
        Decl::View { name, marks } => lower.view(name, marks, &env),
        Decl::Transform { name, otherwise, rules } => lower.transform(name, otherwise.as_ref(), rules, &env),
        _ => lower.check_alone(item),
    }
}

/// Where the marks of a view lie in its schema.
pub fn routes<'db>(db: &'db dyn Db, item: Item<'db>) -> Option<Vec<Route>> {
    let Decl::View { name, marks } = item.decl(db) else { return None };
    Lower::new(db, item).routes(name, marks, &Env::new(item.file(db)))
}

/// Annotations on as much of a declaration as can be lowered, errors or not. A def's argument may have several.
#[salsa::tracked(returns(deref), no_eq)]
pub fn annotations<'db>(db: &'db dyn Db, item: Item<'db>) -> Vec<(Span, Annotation)> {
    let mut lower = Lower::new(db, item);
    lower.annotations = Some(Vec::new());
    declaration(&mut lower, item);
    lower.annotations.into_iter().flatten().filter(|(span, _)| span.origin() == item.origin(db)).collect()
}
