//! Strings.

use patc_ir::plan::{Expr, ExprKind, Function, Scalar, Type};
use patc_xpath::{Code, call};

use super::function::Computed;
use super::path::step;
use super::set::Pass;
use super::{Binding, Home, One};
use crate::sheet::call_template;
use crate::version::Version;
use crate::xml::{Node, escape, plain, value_of};

/// A string of XPath 1.0 cannot hold its own quote.
pub(super) fn literal(text: &str) -> Code {
    match (text.contains('\''), text.contains('"')) {
        (false, _) => Code::atom(format!("'{}'", escape(text))),
        (true, false) => Code::atom(format!("\"{}\"", escape(text))),
        (true, true) => {
            let parts = text.split('\'').flat_map(|part| ["'", part]).skip(1).filter(|part| !part.is_empty());
            call("concat", parts.map(literal))
        }
    }
}

impl<'p> One<'p> {
    /// Exactly a string.
    pub(super) fn string(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            ExprKind::String(_) | ExprKind::Param(_) => self.loose(expr),
            ExprKind::Var(var) => self.variable(var),
            ExprKind::Call(function, args) => match self.function(expr, *function, args) {
                Computed::Expression(code) => code,
                Computed::Instructions(write) => call("string", [self.fragment("text", write)]),
            },
            _ => call("string", [self.loose(expr)]),
        }
    }

    /// Something whose string is that of `expr`.
    pub(super) fn loose(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            ExprKind::String(text) => literal(text),
            ExprKind::Var(var) if let Some(Binding::Node(node)) = self.binding(var).cloned() => self.node(&node),
            ExprKind::Var(var) => self.variable(var),
            ExprKind::Param(name) => self.given(name),
            ExprKind::Convert(_, from) if from.ty.nodes().is_some() => self.first_text(from),
            ExprKind::Convert(_, from) if from.ty == Type::Value(Scalar::Boolean) => self.boolean(from),
            ExprKind::Convert(_, from) if self.is_whole(from) && !matches!(from.kind, ExprKind::Lookup { .. }) => {
                self.digits(from)
            }
            ExprKind::Call(function, args) => match self.function(expr, *function, args) {
                Computed::Expression(code) => code,
                Computed::Instructions(write) => self.fragment("text", write),
            },
            ExprKind::Convert(..) | ExprKind::If(..) | ExprKind::Regex(_) => {
                self.fragment("text", |this| this.write_string(expr))
            }
            _ => self.fail(),
        }
    }

    /// Something whose string is the value of the first node of a set, or empty.
    pub(super) fn first_text(&mut self, nodes: &'p Expr) -> Code {
        self.first_of(nodes, None)
    }

    /// The same, or else a function of that node.
    pub(super) fn first_of(&mut self, nodes: &'p Expr, function: Option<&str>) -> Code {
        let property = |node: Code| function.into_iter().fold(node, |node, function| call(function, [node]));
        if let Some(nodes) = self.plain_set(nodes) {
            return property(nodes);
        }
        let item = plain("item").holding([value_of(&property(Code::atom(".")))]);
        let items = self.tree("items", |this| this.each(nodes, &Pass::IN_ORDER, &|this| this.emit(item.clone())));
        call("string", [step(items, "item")])
    }

    pub(super) fn write_string(&mut self, expr: &'p Expr) {
        match &expr.kind {
            ExprKind::String(text) => self.emit(Node::Text(text.clone())),
            ExprKind::Convert(_, from) if self.is_whole(from) => self.write_whole(from),
            ExprKind::Convert(_, from) if from.ty == Type::Value(Scalar::Number) => {
                let text = self.encoded(from);
                self.emit(value_of(&call("substring-before", [text, literal(" ")])));
            }
            ExprKind::Convert(_, from) if from.ty == Type::Value(Scalar::Date) => {
                let day = self.number(from);
                self.emit(call_template("date-text", [("day", day)]));
            }
            ExprKind::Regex(search) => self.write_plain_search(search),
            ExprKind::If(test, yes, no) => {
                let test = self.condition(test);
                self.choose(&test, |this| this.write_string(yes), |this| this.write_string(no));
            }
            ExprKind::Call(Function::Concat, parts)
                if parts.len() > 3 || self.attempt(|it| it.loose(expr)).is_none() =>
            {
                parts.iter().for_each(|part| self.write_string(part));
            }
            ExprKind::Call(function, args) => match self.function(expr, *function, args) {
                Computed::Expression(text) => self.emit(value_of(&text)),
                Computed::Instructions(write) => write(self),
            },
            ExprKind::Convert(_, from) if from.ty.nodes().is_none() && from.ty != Type::Value(Scalar::Boolean) => {
                self.unknown(expr.span);
            }
            _ => {
                let text = self.loose(expr);
                self.emit(value_of(&text));
            }
        }
    }

    pub(super) fn write_joined(&mut self, list: &'p Expr, separator: &'p Expr) {
        let between = match &separator.kind {
            ExprKind::String(text) => Node::Text(text.clone()),
            _ => {
                let text = self.string(separator);
                value_of(&self.fixed("separator", text)).into()
            }
        };
        let items = self.items(list);
        self.visit(&items, Home::Other, &Pass::IN_ORDER, &|this| {
            if !matches!(&between, Node::Text(text) if text.is_empty()) {
                this.only_if(&Code::atom("position() > 1"), |this| this.emit(between.clone()));
            }
            this.emit(value_of(&Code::atom(".")));
        });
    }
}
