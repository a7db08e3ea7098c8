//! Indexes. One is a key if a pattern describes its records and plain XPath its keys, both without variables.
//! Any other is a temporary table of keys and ids, which a key searches in turn.

use std::rc::Rc;

use patc_ir::plan::{Count, Expr, ExprKind, Index, Scalar, Type, Var};
use patc_xpath::{Code, Doc, Level, Rewrite, call};

use super::condition::compared;
use super::list::scalar;
use super::path::step;
use super::set::Pass;
use super::summary::Kept;
use super::text::literal;
use super::{Binding, Home, Mode, One};
use crate::version::{Body, Scan, Style, Version};
use crate::xml::{Node, plain, value_of};

pub(super) struct Table<'p> {
    pub index: &'p Index,
    /// That of the records.
    pub home: Home,
    pub source: Source,
    pub kept: Kept,
}

#[derive(Clone)]
pub(super) enum Source {
    /// The name of a key.
    Key(Code),
    /// A table with a row for each record, which has its id, or for a member of a list its text.
    Rows(Code),
    /// The records lie in several documents, so each lookup tries them all.
    Scan,
}

/// What a lookup asks for.
#[derive(Clone)]
pub(super) enum Probe<'p> {
    Parts(&'p [Expr]),
    /// One key, in a form that means the same with any context node.
    Key(Code),
}

/// The keys of a record or of a lookup: a string, or nodes that hold strings.
pub(super) struct Keys {
    pub code: Code,
    /// The document of those nodes.
    pub set: Option<Home>,
}

/// Which side a key is made for. A part that is absent gives a key that the other side cannot have.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Record,
    Lookup,
}

pub(super) fn row_key(keys: Code) -> Code {
    keyed(&literal("patc:row"), keys)
}

/// `key(name, keys)`, which is not worth breaking over lines.
pub(super) fn keyed(name: &Code, keys: Code) -> Code {
    Code::new(Level::Primary, Doc::text("key(").append(name.doc.clone()).append(", ").append(keys.doc).append(")"))
}

/// One key from the text for each part.
pub(super) fn joined(mut parts: Vec<Code>, before: Vec<Code>) -> Code {
    let last = parts.pop();
    let measured = parts.into_iter().flat_map(|part| [call("string-length", [part.clone()]), literal(":"), part]);
    let mut all: Vec<Code> = before.into_iter().chain(measured).chain(last).collect();
    if all.len() == 1 { all.remove(0) } else { call("concat", all) }
}

impl<'p> One<'p> {
    pub(super) fn table(&mut self, var: &'p Var, index: &'p Index) -> Rc<Table<'p>> {
        let home = self.home(&index.records);
        let source = match self.declare_key(var, index) {
            Some(name) => Source::Key(name),
            None if home == Home::Other && index.records.ty.nodes().is_some() => Source::Scan,
            None => {
                let records = Scan::all(Some(&index.record), &index.records);
                let row = |this: &mut Self| this.write_row(index);
                Source::Rows(self.tree(&var.name, |this| this.scan(&records, Style::InPlace, &row)))
            }
        };
        let plain = Rc::new(Table { index, home, source: source.clone(), kept: Kept::Nothing });
        Rc::new(Table { index, home, source, kept: self.keep(var, &plain) })
    }

    fn write_row(&mut self, index: &'p Index) {
        let row = match index.records.ty {
            Type::Nodes(_) => plain("row").with("id", "{generate-id()}"),
            _ => plain("row").holding([plain("item").holding([value_of(&Code::atom("."))])]),
        };
        self.inside(row, |this| this.write_keys(&index.keys, Vec::new()));
    }

    /// The pattern for a set, if there is one.
    pub(super) fn key_pattern(&mut self, nodes: &'p Expr) -> Option<Code> {
        let is_pattern = self.definitions.path(nodes).is_absolute() && !self.rewrites.has(nodes, Rewrite::Empty);
        is_pattern.then(|| self.closed(self.home(nodes), |this| this.nodes(nodes)))?
    }

    fn declare_key(&mut self, var: &'p Var, index: &'p Index) -> Option<Code> {
        let pattern = self.key_pattern(&index.records)?;
        let keys = |this: &mut Self| this.here(&index.record, |this| this.keys(&index.keys, Side::Record).code);
        let keys = self.closed(self.home(&index.records), keys)?;
        Some(self.sheet.key(&var.name, &pattern, &keys))
    }

    pub(super) fn keys(&mut self, parts: &'p [Expr], side: Side) -> Keys {
        if let [only] = parts
            && only.ty.scalar() == Some(Scalar::String)
        {
            let home = match &only.kind {
                ExprKind::Each(_, nodes) if self.can_emit() && self.plain_set(nodes).is_some() => self.home(nodes),
                _ => Home::Other,
            };
            return Keys { code: self.strings(only), set: only.ty.is_many().then_some(home) };
        }
        match self.attempt(|this| this.one_key(parts, side)) {
            Some(code) => Keys { code, set: None },
            None => Keys {
                code: step(self.tree("keys", |this| this.write_keys(parts, Vec::new())), "key"),
                set: Some(Home::Other),
            },
        }
    }

    /// The key for parts that have at most one member each, and need no instructions.
    fn one_key(&mut self, parts: &'p [Expr], side: Side) -> Code {
        let mut absent = Vec::new();
        let mut optional = |this: &mut Self, node: &'p Expr| {
            let code = this.nodes(node);
            if node.ty.nodes().is_some_and(|it| it.count != Count::One) {
                let mark = literal(if matches!(side, Side::Record) { "?" } else { "!" });
                let start = Code::atom("1").binary(Level::Sum, "+", call("count", [code.clone()]));
                absent.push(call("substring", [mark, start]));
            }
            code
        };
        let text = |part: &'p Expr| match (&part.kind, part.ty) {
            (_, Type::Value(Scalar::String)) => self.loose(part),
            (_, Type::Value(Scalar::Boolean)) => call("string", [self.boolean(part)]),
            (_, Type::Nodes(_)) if !part.ty.is_many() => call("generate-id", [optional(self, part)]),
            (ExprKind::Each(Scalar::String, node), _) if !node.ty.is_many() => optional(self, node),
            _ => self.fail(),
        };
        let texts = parts.iter().map(text).collect();
        joined(texts, absent)
    }

    /// Emits a `key` element for each combination of the parts' members, after those in `chosen`.
    pub(super) fn write_keys(&mut self, parts: &'p [Expr], chosen: Vec<Code>) {
        let Some((part, rest)) = parts.split_first() else {
            return self.emit(plain("key").holding([Node::from(value_of(&joined(chosen, Vec::new())))]));
        };
        let next = |this: &mut Self, text: Code| {
            let text = if rest.is_empty() { text } else { this.fixed("part", text) };
            this.write_keys(rest, chosen.iter().cloned().chain([text]).collect());
        };
        if part.ty.nodes().is_some() {
            return self.each(part, &Pass::ANY_ORDER, &|this| next(this, call("generate-id", [])));
        }
        self.each_member(part, Style::AnyOrder, &|this, member| {
            let text = this.member_text(part, member);
            this.unless_missing(scalar(part), &text.clone(), |this| next(this, text));
        });
    }

    pub(super) fn probe_keys(&mut self, probe: &Probe<'p>) -> Keys {
        match probe {
            Probe::Parts(parts) => self.keys(parts, Side::Lookup),
            Probe::Key(key) => Keys { code: key.clone(), set: None },
        }
    }

    /// The index and the question, if `expr` is a lookup or stands for one.
    pub(super) fn search(&self, expr: &'p Expr) -> Option<(Rc<Table<'p>>, Probe<'p>)> {
        match (&expr.kind, self.binding_in(expr)?) {
            (ExprKind::Lookup { keys, .. }, Binding::Index(table)) => Some((table.clone(), Probe::Parts(keys))),
            (_, Binding::Group(table, key)) => Some((table.clone(), Probe::Key(key.clone()))),
            _ => None,
        }
    }

    pub(super) fn binding_in(&self, expr: &Expr) -> Option<&Binding<'p>> {
        let (ExprKind::Var(var) | ExprKind::Lookup { index: var, .. }) = &expr.kind else { return None };
        self.binding(var)
    }

    /// The records that a lookup finds, if `key()` can give them here.
    pub(super) fn found(&mut self, table: &Table<'p>, probe: &Probe<'p>) -> Code {
        match &table.source {
            Source::Key(name) if table.home == self.focus.home && self.mode != Mode::Closed => {
                keyed(name, self.probe_keys(probe).code)
            }
            _ => self.fail(),
        }
    }

    /// Runs `body` with a node of a document as the context.
    pub(super) fn in_document(&mut self, home: Home, body: Body<Self>) {
        if home == self.focus.home {
            return body(self);
        }
        let root = self.root(home);
        self.visit(&root, home, &Pass::IN_ORDER, body);
    }

    pub(super) fn each_found(&mut self, table: &Table<'p>, probe: &Probe<'p>, pass: &Pass, body: Body<Self>) {
        let keys = self.probe_keys(probe).code;
        let (keys, index) = (self.fixed("key", keys), table.index);
        match &table.source {
            Source::Key(name) => {
                self.in_document(table.home, &|this| this.visit(&keyed(name, keys.clone()), table.home, pass, body));
            }
            Source::Rows(rows) => self.visit(rows, Home::Other, &pass.outer(), &|this| {
                let found = row_key(keys.clone());
                if index.records.ty.nodes().is_none() {
                    return this.visit(&step(found, "item"), Home::Other, pass, body);
                }
                this.visit(&found, Home::Other, &pass.outer(), &|this| {
                    let id = this.fixed("id", Code::atom("string(@id)"));
                    this.with_id(&index.records, table.home, id, pass, body);
                });
            }),
            Source::Scan => self.each(&index.records, pass, &|this| {
                let own = this.here(&index.record, |this| this.keys(&index.keys, Side::Record).code);
                this.only_if(&compared(own, "=", keys.clone()), body);
            }),
        }
    }
}
