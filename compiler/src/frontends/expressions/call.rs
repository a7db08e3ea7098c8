//! Calls: defs and generic patterns are written out where they are used.

use std::collections::HashSet;
use std::path::Path;

use patc_ir::graph::Id;
use patc_ir::{Diagnostic, Span, functions};

use super::Lower;
use super::content::Place;
use super::env::{Env, Meaning};
use super::lacking::instead_of;
use super::value_steps::relative_parts;
use crate::db::STD;
use crate::names::{callables, names, sources};
use crate::stages::Item;
use crate::suggest::did_you_mean;
use crate::syntax::ast::{Decl, Expr, ExprKind, Formal, Loop, Word};

impl<'db> Lower<'db> {
    pub fn call(&mut self, name: &Word, args: &'db [Expr], span: Span, env: &Env<'db>) -> Option<Id> {
        let Some(item) = self.callable(name, env)? else {
            return match &functions::overloads(name.text.strip_prefix("fn:").unwrap_or(&name.text))[..] {
                [] => self.unknown("function", name, env),
                overloads => self.function(&name.text, overloads, args, span, env),
            };
        };
        let Decl::Def { formals, body, .. } = item.decl(self.db) else {
            let error = Diagnostic::error(format!("`{}` is a pattern, and has no value", name.text))
                .at(name.span, "called here");
            return self.fail(error.hint(format!("fill it in with `pattern name = {}(…)`", name.text)));
        };
        let inner = self.arguments(item, name, formals, args, span, env)?;
        self.expand(item, name.span, |lower| lower.expr(body, &inner))
    }

    /// Whether an expression builds a result, so that it has no value.
    pub fn is_content(&self, expr: &'db Expr, env: &Env<'db>) -> bool {
        let (mut pending, mut seen) = (vec![(expr, env.file, true)], HashSet::new());
        while let Some((expr, file, is_here)) = pending.pop() {
            let mut follow = |parts: &[&'db Expr]| pending.extend(parts.iter().map(|&part| (part, file, is_here)));
            match &expr.kind {
                ExprKind::Element(_) | ExprKind::Query(_) | ExprKind::Braces(_) | ExprKind::Apply(_) => return true,
                ExprKind::Var(name) if is_here && matches!(env.find(name), Some(Meaning::Content(..))) => return true,
                ExprKind::Parens(_) => follow(&expr.children()),
                ExprKind::If(_, yes, no) => follow(&[yes, no]),
                ExprKind::Loop(Loop::For, _, body) => follow(&[body]),
                ExprKind::Call(name, _)
                    if let [item] = callables(self.db, file, &name.text)[..]
                        && let Decl::Def { body, .. } = item.decl(self.db) =>
                {
                    follow(&expr.children());
                    pending.extend(seen.insert(item).then(|| (body, item.file(self.db), false)));
                }
                _ => {}
            }
        }
        false
    }

    /// A call of a def that names content, or that is given some.
    pub fn call_for_content(
        &mut self,
        (name, args): (&Word, &'db [Expr]),
        span: Span,
        env: &Env<'db>,
        place: Place,
    ) -> Option<Vec<Id>> {
        let item = self.callable(name, env)??;
        let Decl::Def { formals, body, .. } = item.decl(self.db) else { return None };
        let inner = self.arguments(item, name, formals, args, span, env)?;
        self.expand(item, name.span, |lower| lower.bounded(span, |lower| lower.content(body, &inner, place)))
    }

    /// Finds the errors of a def or a generic pattern that no argument could mend.
    pub fn check_alone<T>(&mut self, item: Item<'db>) -> Option<T> {
        let (Decl::Def { name, formals, .. } | Decl::Pattern { name, formals: Some(formals), .. }) = item.decl(self.db)
        else {
            return None;
        };
        self.checked = Some(Default::default());
        let mut env = Env::new(item.file(self.db));
        for Formal { name, kind } in formals {
            if let Some(kind) = kind.as_ref().filter(|kind| kind.text != "path") {
                let error = Diagnostic::error("a formal is plain, or a `path`").at(kind.span, "unexpected");
                self.report(error.hint("the type of a plain formal is that of its argument"));
            }
            if env.find(&name.text).is_some() {
                self.report(
                    Diagnostic::error(format!("there are two formals `${}`", name.text)).at(name.span, "the second"),
                );
            }
            env = env.with(&name.text, Meaning::Unknown);
        }
        self.expand(item, name.span, |lower| match item.decl(lower.db) {
            Decl::Def { body, .. } if lower.is_content(body, &env) => {
                lower.content(body, &env, Place::Element).map(drop)
            }
            Decl::Def { body, .. } => lower.expr(body, &env).map(drop),
            Decl::Pattern { query, .. } => lower.query(query, &env, Place::Result, None).map(drop),
            _ => None,
        });
        None
    }

    /// `Some(None)` if no def or generic pattern has the name.
    pub fn callable(&mut self, name: &Word, env: &Env<'db>) -> Option<Option<Item<'db>>> {
        match callables(self.db, env.file, &name.text)[..] {
            [] => Some(None),
            [item] => item.sound(self.db).then_some(Some(item)),
            ref several => {
                let files: Vec<String> =
                    several.iter().map(|it| crate::files::shown(it.file(self.db).path(self.db))).collect();
                let error = Diagnostic::error(format!("`{}` is declared in {}", name.text, files.join(" and in ")));
                self.fail(error.at(name.span, "which is meant?").hint("rename one of them"))
            }
        }
    }

    pub fn unknown<T>(&mut self, what: &str, name: &Word, env: &Env<'db>) -> Option<T> {
        let db = self.db;
        let declared = sources(db, env.file).iter().flat_map(|&source| names(db, source).callables.keys());
        let known =
            declared.map(String::as_str).chain(functions::named().map(|(name, _)| name).filter(|_| what == "function"));
        let in_std = names(db, db.file(Path::new(STD))).callables.contains_key(&name.text);
        let hint = match instead_of(&name.text).filter(|_| what == "function") {
            _ if in_std => Some("add `use std` at the top of the file".into()),
            Some(advice) => {
                let error = Diagnostic::error(format!("the language lacks XPath's `{}`", name.text));
                return self.fail(error.at(name.span, "not available").hint(advice));
            }
            None => did_you_mean(&name.text, known, ""),
        };
        self.fail(
            Diagnostic::error(format!("unknown {what} `{}`", name.text)).at(name.span, "not declared").hints(hint),
        )
    }

    /// Lowers an argument that is content. It was written outside the def at hand, which it may call too.
    pub fn given_content(&mut self, given: &'db Expr, env: &Env<'db>, place: Place) -> Option<Vec<Id>> {
        let own = self.calls.iter().rposition(|(_, call)| call.origin() == given.span.origin());
        let inner = self.calls.split_off(own.unwrap_or(self.calls.len()));
        let content = self.bounded(given.span, |lower| lower.content(given, env, place));
        self.calls.extend(inner);
        content
    }

    /// What names mean in the body of `item`.
    pub fn arguments(
        &mut self,
        item: Item<'db>,
        name: &Word,
        formals: &'db [Formal],
        args: &'db [Expr],
        span: Span,
        env: &Env<'db>,
    ) -> Option<Env<'db>> {
        if formals.len() != args.len() {
            let formals: Vec<String> = formals.iter().map(Formal::to_string).collect();
            return self.wrong_count(&name.text, &[format!("{}({})", name.text, formals.join(", "))], args.len(), span);
        }
        let mut inner = Env::new(item.file(self.db));
        for (formal, arg) in formals.iter().zip(args) {
            let meaning = match formal.kind {
                Some(_) => self.path_argument(formal, arg, env),
                None if arg.kind == ExprKind::Parens(Vec::new()) || self.is_content(arg, env) => {
                    Some(Meaning::Content(arg, env.clone()))
                }
                None => self.expr(arg, env).map(Meaning::Value),
            };
            inner = inner.with(&formal.name.text, meaning.unwrap_or(Meaning::Unknown));
        }
        Some(inner)
    }

    fn path_argument(&mut self, formal: &Formal, arg: &'db Expr, env: &Env<'db>) -> Option<Meaning<'db>> {
        let is_relative = !relative_parts(arg, env).is_empty();
        match &arg.kind {
            ExprKind::Var(name) if let Some(passed @ (Meaning::Path(..) | Meaning::Unknown)) = env.find(name) => {
                Some(passed.clone())
            }
            // A def that is checked alone needs no paths from further in, which could double at each call.
            _ if is_relative && self.checked.is_some() && self.calls.len() > 1 => Some(Meaning::Unknown),
            _ if is_relative => Some(Meaning::Path(arg, env.clone())),
            _ => {
                let error = Diagnostic::error(format!("`${}` takes a relative path", formal.name.text));
                self.fail(error.at(arg.span, "this is none").hint(
                    "write the steps alone, as in `title`, `place/@id`, `title | caption` or `lower-case(title)`",
                ))
            }
        }
    }

    pub fn expand<T>(&mut self, item: Item<'db>, call: Span, lower: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if let Some(start) = self.calls.iter().position(|(called, _)| *called == item) {
            // Every def of the cycle finds it. Each reports the same, so that it is shown once.
            let mut cycle: Vec<Span> = self.calls[start + 1..].iter().map(|(_, call)| *call).chain([call]).collect();
            cycle.sort_by_key(|span| (span.bytes().start, *span));
            let error = cycle.iter().fold(Diagnostic::error("a def cannot be recursive"), |error, &call| {
                error.at(call, if cycle.len() == 1 { "it calls itself here" } else { "this call leads back here" })
            });
            self.failed = true;
            crate::db::report(self.db, error.hint("to follow a hierarchy to any depth, use `//` or `ancestor::`"));
            return None;
        }
        if self.checked.as_mut().is_some_and(|checked| !checked.insert(item)) {
            return None;
        }
        self.calls.push((item, call));
        let result = lower(self);
        self.calls.pop();
        result
    }
}
