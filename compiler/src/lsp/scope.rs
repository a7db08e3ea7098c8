//! What the names at a spot refer to. This needs only syntax, so it works where lowering gives up.

use super::spot::Spot;
use crate::names;
use crate::stages::{self, Item};
use crate::syntax::ast::{Decl, Expr, ExprKind, Graph, Query, Word};

/// Where a variable is bound or declared.
#[derive(Clone, Copy)]
pub struct Variable<'a> {
    pub name: &'a Word,
    /// Its `param` or `input`.
    pub global: Option<Item<'a>>,
}

impl<'a> Spot<'a> {
    /// The expressions around the word, the outermost first.
    fn around(&self) -> impl Iterator<Item = &'a Expr> {
        let inside = |exprs: Vec<&'a Expr>| exprs.into_iter().find(|expr| self.is_in(expr.span));
        std::iter::successors(inside(self.item.decl(self.db).exprs()), move |expr| inside(expr.children()))
    }

    /// The visible variables. A later binding of a name only tests it, so the first counts.
    pub fn variables(&self) -> Vec<Variable<'a>> {
        let decl = self.item.decl(self.db);
        let (query, reported) = match decl {
            Decl::Pattern { query, .. } => (Some(&**query), None),
            Decl::Instance { report: Some(report), .. } => (None, report.message.as_ref().map(|(name, _)| name)),
            _ => (None, None),
        };
        // The variables of `for`, `some` and `every` and the keys of groups hide others, so they come first.
        let (mut hiding, mut graphs) = (Vec::new(), Vec::from_iter(query.and_then(|query| query.graph.as_ref())));
        let keys = |query: &'a Query| {
            let sees_keys = |group: &&Graph| {
                group.bindings.iter().any(|key| self.is_in(key.name.span))
                    || query.exprs_after_keys().iter().any(|expr| self.is_in(expr.span))
            };
            query.group.as_ref().filter(sees_keys)
        };
        hiding.extend(query.and_then(keys));
        for expr in self.around() {
            match &expr.kind {
                ExprKind::Loop(_, graph, _) => hiding.push(&**graph),
                ExprKind::Query(query) => _ = (hiding.extend(keys(query)), graphs.extend(&query.graph)),
                _ => graphs.extend(expr.graph()),
            }
        }
        let names = |graph: &'a Graph| graph.bindings.iter().map(|binding| &binding.name);
        let formals = decl.formals().iter().map(|formal| &formal.name);
        let locals = hiding
            .into_iter()
            .rev()
            .flat_map(names)
            .chain(formals)
            .chain(reported)
            .chain(graphs.into_iter().flat_map(names));
        let globals = stages::parse(self.db, self.file).iter().filter_map(|&item| match item.decl(self.db) {
            Decl::Param { name, .. } | Decl::Input { name, .. } => Some(Variable { name, global: Some(item) }),
            _ => None,
        });
        let mut seen = std::collections::HashSet::new();
        let all = locals.map(|name| Variable { name, global: None }).chain(globals);
        all.filter(|variable| seen.insert(&variable.name.text)).collect()
    }

    /// The variable that the word is.
    pub fn variable(&self) -> Option<Variable<'a>> {
        let name = self.word.strip_prefix('$')?;
        self.variables().into_iter().find(|variable| variable.name.text == name)
    }

    /// The word, if it is the name of a function, a def or a generic pattern.
    pub fn called(&self) -> Option<&'a Word> {
        let declared = match self.item.decl(self.db) {
            Decl::Instance { generic: name, .. } | Decl::Def { name, .. } => Some(name),
            Decl::Pattern { name, formals: Some(_), .. } => Some(name),
            _ => None,
        };
        let calls =
            self.around().filter_map(|it| if let ExprKind::Call(name, _) = &it.kind { Some(name) } else { None });
        declared.into_iter().chain(calls).find(|name| self.is_in(name.span))
    }

    /// The def or generic pattern that the word names.
    pub fn callable(&self) -> Option<Item<'a>> {
        names::callables(self.db, self.file, &self.called()?.text).first().copied()
    }
}
