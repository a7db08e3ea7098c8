//! What all frontends share: expressions and content to the IR. This resolves names, settles types, makes
//! conversions explicit, and expands defs.
//!
//! Everything here gives `None` after reporting an error, or when it met something that had one. Siblings are still
//! lowered, so that one run finds several errors and none follows from another.

mod annotations;
mod arithmetic;
mod call;
mod content;
mod env;
mod expr;
mod function;
mod lacking;
mod lists;
mod path;
mod regex;
mod shapes;
mod types;
mod value_steps;
mod xpath;

use std::collections::{HashMap, HashSet};

use patc_ir::graph::{Graph, Id, Op, QueryGraph, verify};
use patc_ir::{Diagnostic, Span};

use super::transforms::Rules;
use crate::db::{Db, report};
use crate::header::main_documents;
use crate::limits;
use crate::names::is_std;
use crate::stages::Item;
use crate::syntax::ast::Word;
pub use annotations::Annotation;
pub use content::Place;
pub use env::{Env, Focus, Meaning, Row};
use shapes::Shapes;
pub use types::{Operand, describe};

/// The lowering of one declaration.
pub struct Lower<'db> {
    pub db: &'db dyn Db,
    pub graph: Graph,
    pub shapes: Shapes<'db>,
    /// Under `--together`, the name of the input for which `/` stands.
    main_documents: Option<&'db str>,
    /// The defs and generic patterns that are being expanded, each with the name that called it.
    calls: Vec<(Item<'db>, Span)>,
    /// While a def is checked alone: those that it has called, which need no second look.
    checked: Option<HashSet<Item<'db>>>,
    /// For a variable whose values are computed from nodes, the nodes at which a finding about it points.
    pub origins: HashMap<Id, Id>,
    /// Inside a transform, its rules.
    pub rules: Option<Rules>,
    /// Counts work that adds no node, which defs can multiply too.
    steps: usize,
    depth: usize,
    pub failed: bool,
    /// Collected only for an editor.
    pub annotations: Option<Vec<(Span, Annotation)>>,
}

impl<'db> Lower<'db> {
    pub fn new(db: &'db dyn Db, item: Item<'db>) -> Self {
        let shapes = Shapes::new(db, item.file(db));
        Self {
            db,
            graph: Graph::default(),
            shapes,
            main_documents: main_documents(db, item.file(db)),
            calls: Vec::new(),
            checked: None,
            origins: HashMap::new(),
            rules: None,
            steps: 0,
            depth: 0,
            failed: false,
            annotations: None,
        }
    }

    /// The graph of a query that gives `items`, unless there was an error.
    pub fn finish(&mut self, name: &Word, items: &[Id], wrapped: bool) -> Option<QueryGraph> {
        let items = self.graph.sequence(items);
        let root = self.graph.add(Op::Query { shared: Vec::new(), items }, name.span);
        let mut query = QueryGraph { name: name.text.clone(), wrapped, graph: std::mem::take(&mut self.graph), root };
        if self.failed {
            return None;
        }
        query.compact();
        debug_assert_eq!(verify(&query), Ok(()), "after lowering");
        Some(query)
    }

    /// Reports a diagnostic; if it lies in a def, with the call that led there.
    pub fn report(&mut self, mut diagnostic: Diagnostic) {
        let origin = diagnostic.labels.first().map(|label| label.span.origin());
        let is_in_std =
            |&(item, _): &(Item, _)| Some(item.origin(self.db)) == origin && is_std(self.db, item.file(self.db));
        if diagnostic.severity != patc_ir::Severity::Error && self.calls.iter().any(is_in_std) {
            // The user cannot act on a warning about a ready-made rule.
            return;
        }
        if let Some(&(_, call)) = self.calls.first().filter(|(_, call)| Some(call.origin()) != origin) {
            diagnostic = diagnostic.at(call, "with the arguments of this call");
        }
        self.failed |= diagnostic.severity == patc_ir::Severity::Error;
        report(self.db, diagnostic);
    }

    pub fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.report(error);
        None
    }

    /// Whether what is being lowered was written in `std`.
    fn is_in_std(&self) -> bool {
        self.calls.last().is_some_and(|(item, _)| is_std(self.db, item.file(self.db)))
    }

    /// Runs `lower` unless the query has outgrown its limits.
    pub fn bounded<T>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.steps == usize::MAX {
            return None;
        }
        self.steps += 1;
        if self.steps.max(self.graph.node_count()) > limits::NODES {
            return self.too_large(span);
        }
        if self.depth > limits::DEPTH {
            return self.too_deep(span);
        }
        self.depth += 1;
        let result = lower(self);
        self.depth -= 1;
        result
    }

    /// `id`, if no pass or backend has to go too deep or too far for it.
    pub fn shallow(&mut self, id: Id, span: Span) -> Option<Id> {
        // Nodes are shared, so a small graph can stand for a huge tree.
        if self.graph.size(id) > limits::NODES {
            return self.too_large(span);
        }
        if self.graph.depth(id) > limits::DEPTH { self.too_deep(span) } else { Some(id) }
    }

    fn too_large<T>(&mut self, span: Span) -> Option<T> {
        self.give_up(span, format!("this expands to more than {} parts", limits::NODES))
    }

    fn too_deep<T>(&mut self, span: Span) -> Option<T> {
        self.give_up(span, format!("this expands to more than {} levels", limits::DEPTH))
    }

    fn give_up<T>(&mut self, span: Span, message: String) -> Option<T> {
        if std::mem::replace(&mut self.steps, usize::MAX) == usize::MAX {
            return None;
        }
        let span = self.calls.first().map_or(span, |&(_, call)| call);
        let hint =
            "a def is written out at each call, and an argument at each use; name a value with `$name = …` instead";
        self.fail(Diagnostic::error(message).at(span, "too large").hints((!self.calls.is_empty()).then(|| hint.into())))
    }

    /// Lowers all of `items`, even after one has failed.
    pub fn all<T, U>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut lower: impl FnMut(&mut Self, T) -> Option<U>,
    ) -> Option<Vec<U>> {
        let lowered: Vec<Option<U>> = items.into_iter().map(|item| lower(self, item)).collect();
        lowered.into_iter().collect()
    }
}
