//! What names mean at one place.

use std::rc::Rc;

use patc_ir::graph::{Id, Op};
use patc_ir::plan::Name;
use patc_ir::{Diagnostic, Span};

use super::Lower;
use crate::db::File;
use crate::names::{Global, names};
use crate::suggest::did_you_mean;
use crate::syntax::ast::{Expr, Word};

#[derive(Clone)]
pub struct Env<'db> {
    /// The file whose declarations are visible.
    pub file: File,
    pub focus: Focus,
    /// What `current()` is.
    pub current: Option<Id>,
    /// What `position()` and `last()` are about outside a predicate.
    pub row: Option<Row>,
    /// Whether this is the path of a mark, whose leading `//` starts at the focus.
    pub is_mark: bool,
    /// The namespace that `xmlns` gives to constructed names.
    pub constructed_namespace: Rc<str>,
    /// The prefixes that `xmlns:p` declares, the innermost last.
    pub prefixes: Rc<[(String, String)]>,
    variables: Option<Rc<Variable<'db>>>,
}

/// What `.` is.
#[derive(Clone, Copy)]
pub enum Focus {
    Absent,
    /// The node of a mark or a rule.
    Node(Id),
    /// The variable for each node before a last step that is a value, and the set of those nodes.
    Step(Id, Id),
    /// The variable of a predicate.
    Predicate(Id),
    /// Something that had an error.
    Broken,
}

/// The row of a query, in its `return` or `report`.
#[derive(Clone, Copy)]
pub struct Row {
    pub variable: Id,
    /// The number after `limit`.
    pub limit: Option<Id>,
}

struct Variable<'db> {
    name: &'db str,
    meaning: Meaning<'db>,
    outer: Option<Rc<Variable<'db>>>,
}

#[derive(Clone)]
pub enum Meaning<'db> {
    /// A variable of the graph, or an argument, which is written out at each use.
    Value(Id),
    /// The argument of a `path` formal, and what names mean where it was written.
    Path(&'db Expr, Env<'db>),
    /// An argument that is content, and what names mean where it was written.
    Content(&'db Expr, Env<'db>),
    /// Something that had an error, or a formal of a def that is checked alone.
    Unknown,
}

impl<'db> Env<'db> {
    pub fn new(file: File) -> Self {
        Self {
            file,
            focus: Focus::Absent,
            current: None,
            row: None,
            is_mark: false,
            constructed_namespace: "".into(),
            prefixes: [].into(),
            variables: None,
        }
    }

    pub fn with(&self, name: &'db str, meaning: Meaning<'db>) -> Self {
        Self { variables: Some(Rc::new(Variable { name, meaning, outer: self.variables.clone() })), ..self.clone() }
    }

    pub fn focused(&self, focus: Focus) -> Self {
        let current = match focus {
            Focus::Node(node) => Some(node),
            Focus::Predicate(node) if self.is_mark => Some(node),
            _ => self.current,
        };
        Self { focus, current, is_mark: false, ..self.clone() }
    }

    pub fn in_row(&self, row: Option<Row>) -> Self {
        Self { row, ..self.clone() }
    }

    pub fn in_mark(&self) -> Self {
        Self { is_mark: true, ..self.clone() }
    }

    fn variables(&self) -> impl Iterator<Item = &Variable<'db>> {
        std::iter::successors(self.variables.as_deref(), |variable| variable.outer.as_deref())
    }

    pub fn find(&self, name: &str) -> Option<&Meaning<'db>> {
        self.variables().find(|variable| variable.name == name).map(|variable| &variable.meaning)
    }
}

impl<'db> Lower<'db> {
    pub fn is_visible(&self, name: &str, env: &Env<'db>) -> bool {
        env.find(name).is_some() || names(self.db, env.file).declared.globals.contains_key(name)
    }

    pub fn variable(&mut self, name: &str, span: Span, env: &Env<'db>) -> Option<Id> {
        let globals = &names(self.db, env.file).declared.globals;
        match (env.find(name), globals.get(name)) {
            (Some(Meaning::Value(value)), _) => Some(self.graph.duplicate(*value)),
            (Some(Meaning::Path(..)), _) => {
                let from = self.focus(span, &format!("${name}"), env);
                self.follow(from, false, name, span, env)
            }
            (Some(&Meaning::Content(given, _)), _) => {
                let error =
                    Diagnostic::error("expected an expression, found content").at(span, "a value is needed here");
                self.fail(error.at(given.span, "but this builds a result"))
            }
            (Some(Meaning::Unknown), _) | (None, Some(Global::Broken)) => None,
            (None, Some(&Global::Param(ty))) => Some(self.graph.add(Op::Param { name: name.into(), scalar: ty }, span)),
            (None, Some(&Global::Input { collection })) => {
                Some(self.graph.add(Op::Input { name: name.into(), collection, together: false }, span))
            }
            (None, None) => {
                let known = || env.variables().map(|variable| variable.name).chain(globals.keys().map(String::as_str));
                let before_minus = name.split_once('-').filter(|(first, _)| known().any(|it| it == *first));
                let hint = match before_minus {
                    Some((first, rest)) => {
                        Some(format!("`-` can be part of a name; to subtract, write `${first} - {rest}`"))
                    }
                    None => did_you_mean(name, known(), "$"),
                };
                self.fail(
                    Diagnostic::error(format!("unknown variable `${name}`")).at(span, "not bound here").hints(hint),
                )
            }
        }
    }

    /// The node at which the relative path `what` starts.
    pub fn focus(&mut self, span: Span, what: &str, env: &Env<'db>) -> Option<Id> {
        match env.focus {
            Focus::Node(node) | Focus::Step(node, _) | Focus::Predicate(node) => Some(node),
            Focus::Broken => None,
            Focus::Absent => {
                let is_node = |it: &&Variable| !matches!(it.meaning, Meaning::Path(..) | Meaning::Content(..));
                let hint = match env.variables().find(is_node) {
                    _ if env.find(what).is_some() => format!("a variable starts with `$`: `${what}`"),
                    _ if matches!(what, "true" | "false") => format!("write `{what}()`"),
                    Some(variable) if what == "." => format!("name the node, as in `${}`", variable.name),
                    Some(variable) => format!(
                        "start it at a variable, as in `${}/{what}`, or at the root with `/` or `//`",
                        variable.name
                    ),
                    None => format!("start it at the root, as in `//{what}`"),
                };
                self.fail(
                    Diagnostic::error("this path has no node to start at")
                        .at(span, "outside a predicate there is no `.`")
                        .hint(hint),
                )
            }
        }
    }

    /// A name as written; without a prefix it is in `unprefixed`.
    pub fn name(&mut self, word: &Word, unprefixed: &str, env: &Env<'db>) -> Option<Name> {
        let Some((prefix, local)) = word.text.split_once(':') else {
            return Some(Name::new("", unprefixed, &word.text));
        };
        let declared = names(self.db, env.file).declared.prefixes.iter();
        let inner = env.prefixes.iter().rev().map(|(prefix, uri)| (prefix, uri));
        let known =
            inner.chain(declared).map(|(prefix, uri)| (prefix.as_str(), uri.as_str())).chain([("xml", Name::XML)]);
        if let Some((_, uri)) = known.clone().find(|(it, _)| *it == prefix) {
            return Some(Name::new(prefix, uri, local));
        }
        let unknown = Diagnostic::error(format!("unknown prefix `{prefix}`")).at(word.span, "not declared");
        let declare = || format!("declare it at the top of the file: `namespace {prefix} = \"…\"`");
        self.fail(unknown.hint(did_you_mean(prefix, known.map(|(it, _)| it), "").unwrap_or_else(declare)))
    }
}
