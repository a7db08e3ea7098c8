//! The frontend for pattern graphs. A pattern is one query, written out or filled in from a generic pattern.

mod bindings;
mod groups;
mod query;

use patc_ir::Diagnostic;
use patc_ir::graph::{Id, QueryGraph};

use super::expressions::{Env, Lower, Place};
use crate::syntax::ast::{Action, Decl, Expr, Override, Query, Word};
use query::Reporting;

impl<'db> Lower<'db> {
    /// `pattern name { query }`
    pub fn pattern(&mut self, name: &Word, query: &'db Query, env: &Env<'db>) -> Option<QueryGraph> {
        let matches = self.query(query, env, Place::Result, None)?;
        self.finish(name, &[matches], true)
    }

    /// `pattern name = generic(args)`, perhaps with another severity or message.
    pub fn instance(
        &mut self,
        name: &Word,
        generic: &'db Word,
        args: &'db [Expr],
        change: Option<&'db Override>,
        env: &Env<'db>,
    ) -> Option<QueryGraph> {
        let matches = self.filled_in(generic, args, change, env)?;
        self.finish(name, &[matches], true)
    }

    fn filled_in(
        &mut self,
        name: &'db Word,
        args: &'db [Expr],
        change: Option<&'db Override>,
        env: &Env<'db>,
    ) -> Option<Id> {
        let Some(item) = self.callable(name, env)? else { return self.unknown("generic pattern", name, env) };
        let Decl::Pattern { formals: Some(formals), query, .. } = item.decl(self.db) else {
            let error = Diagnostic::error(format!("`{}` is a def, not a generic pattern", name.text));
            return self.fail(error.at(name.span, "it gives a value").hint("call it inside a pattern's braces"));
        };
        if let (Some(change), Action::Return { .. }) = (change, &query.action) {
            let error = Diagnostic::error(format!("`{}` reports nothing", name.text));
            return self.fail(error.at(change.severity.span, "so there is no severity to change"));
        }
        let inner = self.arguments(item, name, formals, args, name.span, env)?;
        let reporting = change.map(|change| Reporting { change, env: env.clone() });
        self.expand(item, name.span, |lower| lower.query(query, &inner, Place::Result, reporting))
    }
}
