//! What the names at a spot refer to. This needs only syntax, so it works where lowering gives up.

use super::spot::Spot;
use crate::names;
use crate::stages::{self, Item};
use crate::syntax::ast::{Decl, Expr, ExprKind, Word};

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
        let (graph, reported) = match decl {
            Decl::Pattern { query, .. } => (query.graph.as_ref(), None),
            Decl::Instance { report: Some(report), .. } => (None, report.message.as_ref().map(|(name, _)| name)),
            _ => (None, None),
        };
        let bindings = graph.into_iter().chain(self.around().filter_map(Expr::graph)).flat_map(|it| &it.bindings);
        let formals = decl.formals().iter().map(|formal| &formal.name);
        let locals = formals.chain(reported).chain(bindings.map(|binding| &binding.name));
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
