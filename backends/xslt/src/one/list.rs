//! Lists, and values as text: the only form in which one comes out of a template or stands in a temporary tree.
//!
//! A number is then two numbers whose sum it is, of which the first is how an exact one prints. Equal exact values have
//! equal text, and a missing value is empty.

use patc_ir::plan::{Count, Expr, ExprKind, Scalar, Type};
use patc_xpath::{Code, Level, call};

use super::function::Computed;
use super::number::conversion;
use super::path::step;
use super::set::Pass;
use super::text::literal;
use super::{Focus, Home, One};
use crate::sheet::call_template;
use crate::version::{Style, Version};
use crate::xml::{Tag, plain, value_of};

/// A longer list of literals becomes a tree, if there can be one.
pub(super) const LONGEST_CHAIN: usize = 16;

/// A member of a list, in a form that can be printed with any context node.
#[derive(Clone)]
pub(super) enum Member<'p> {
    Expr(&'p Expr),
    Value(Code),
    /// The text for a value.
    Text(Scalar, Code),
    /// A node that holds the text for a value.
    Node(Scalar, Focus),
}

pub(super) type Visitor<'a, 'p, T> = &'a dyn Fn(&mut One<'p>, &Member<'p>) -> T;

/// The value that `text` stands for.
pub(super) fn decode(scalar: Scalar, text: Code) -> Code {
    let part = |function| call(function, [text.clone(), literal(" ")]);
    match scalar {
        Scalar::Number => part("substring-before").binary(Level::Sum, "+", part("substring-after")),
        Scalar::Date => call("number", [text]),
        Scalar::Boolean => text.binary(Level::Comparison, "=", literal("true")),
        _ => call("string", [text]),
    }
}

/// The instruction that writes the text for a value of the kind of `like`.
pub(super) fn encode(like: &Expr, value: Code) -> Tag {
    match scalar(like) {
        Scalar::Number if like.approximate => call_template("double", [("value", value)]),
        Scalar::Number => call_template("exact", [("value", value)]),
        Scalar::Date => {
            value_of(&call("translate", [call("format-number", [value, literal("0")]), literal("Na"), literal("")]))
        }
        _ => value_of(&value),
    }
}

/// An item with the text of the context node.
pub(super) fn own_item() -> Tag {
    plain("item").holding([value_of(&Code::atom("."))])
}

pub(super) fn are_literals(items: &[Expr]) -> bool {
    items.iter().all(|item| matches!(item.kind, ExprKind::String(_) | ExprKind::Number(_)))
}

pub(super) fn scalar(expr: &Expr) -> Scalar {
    expr.ty.scalar().unwrap_or(Scalar::String)
}

impl<'p> One<'p> {
    pub(super) fn member(&mut self, member: &Member<'p>) -> Code {
        match member {
            Member::Expr(expr) if expr.ty == Type::Value(Scalar::String) => self.strings(expr),
            Member::Expr(expr) => self.value(expr),
            Member::Value(code) => code.clone(),
            Member::Text(scalar, text) => decode(*scalar, text.clone()),
            Member::Node(Scalar::String, node) => self.node(node),
            Member::Node(scalar, node) => decode(*scalar, self.node(node)),
        }
    }

    /// The text for a member of `list`.
    pub(super) fn member_text(&mut self, list: &Expr, member: &Member<'p>) -> Code {
        match member {
            _ if scalar(list) == Scalar::String => self.member(member),
            Member::Text(_, text) => text.clone(),
            Member::Node(_, node) => self.node(node),
            Member::Expr(expr) if scalar(list) == Scalar::Number => self.encoded(expr),
            _ => {
                let value = self.member(member);
                self.fragment(scalar(list).name(), |this| this.emit(encode(list, value)))
            }
        }
    }

    /// One value. If it needs instructions, they run now and not in a loop further in.
    pub(super) fn hold(&mut self, expr: &'p Expr) -> Member<'p> {
        match &expr.kind {
            _ if !self.can_emit() || self.attempt(|this| this.value(expr)).is_some() => Member::Expr(expr),
            _ if matches!(scalar(expr), Scalar::Number)
                || matches!(expr.kind, ExprKind::Convert(to, _) if to != Scalar::String) =>
            {
                Member::Text(scalar(expr), self.encoded(expr))
            }
            _ => {
                let value = self.value(expr);
                Member::Value(self.fixed(scalar(expr).name(), value))
            }
        }
    }

    fn converted(&mut self, scalar: Scalar, text: Code) -> Member<'p> {
        Member::Text(scalar, self.fragment(scalar.name(), |this| this.emit(conversion(scalar, text))))
    }

    /// The context node as a member of a list.
    fn own_value(&mut self, scalar: Scalar) -> Member<'p> {
        if scalar == Scalar::String { self.own_text(scalar) } else { self.converted(scalar, Code::atom(".")) }
    }

    pub(super) fn own_text(&self, scalar: Scalar) -> Member<'p> {
        Member::Node(scalar, self.focus.clone())
    }

    /// The member of a list or a value, if it can be had without a loop. It may be missing.
    fn only_member(&mut self, list: &'p Expr) -> Option<Member<'p>> {
        match &list.kind {
            _ if !list.ty.is_many() => Some(self.hold(list)),
            ExprKind::Each(scalar, node) if *scalar != Scalar::String && !node.ty.is_many() => {
                let text = self.nodes(node);
                Some(self.converted(*scalar, text))
            }
            _ => None,
        }
    }

    /// Whether `test` holds for some member of a list, or for a value.
    pub(super) fn some(&mut self, list: &'p Expr, test: Visitor<'_, 'p, Code>) -> Code {
        let list = self.expand(list);
        if let Some(member) = self.only_member(list) {
            return test(self, &member);
        }
        let test_own = |this: &mut Self| test(this, &this.own_text(scalar(list)));
        match &list.kind {
            ExprKind::List(items) if items.is_empty() => call("false", []),
            ExprKind::List(items) if items.len() <= LONGEST_CHAIN || !self.can_emit() => {
                Code::chain(Level::Or, "or", items.iter().map(|item| self.some(item, test)).collect())
            }
            ExprKind::Each(scalar, nodes) => self.any(nodes, &|this| {
                let member = this.own_value(*scalar);
                test(this, &member)
            }),
            _ => {
                let nodes = self.items(list);
                self.any_of(nodes, Home::Other, &test_own)
            }
        }
    }

    /// Runs `body` for each member of a list, or for a value, missing or not.
    pub(super) fn each_member(&mut self, list: &'p Expr, style: Style, body: Visitor<'_, 'p, ()>) {
        let (list, pass) = (self.expand(list), Pass { style, ..Pass::IN_ORDER });
        if let Some(member) = self.only_member(list) {
            return body(self, &member);
        }
        match &list.kind {
            ExprKind::List(items) if items.len() <= 2 => items.iter().for_each(|it| self.each_member(it, style, body)),
            ExprKind::Each(scalar, nodes) => self.each(nodes, &pass, &|this| {
                let member = this.own_value(*scalar);
                body(this, &member);
            }),
            ExprKind::Collect(scope, value) => self.matches(scope, style, &|this| this.each_member(value, style, body)),
            _ => self.each(list, &pass, &|this| body(this, &this.own_text(scalar(list)))),
        }
    }

    /// Emits an element with the text for each member that is not missing.
    pub(super) fn write_members(&mut self, list: &'p Expr, element: &str) {
        self.write_members_in(Style::InPlace, list, element);
    }

    fn write_members_in(&mut self, style: Style, list: &'p Expr, element: &str) {
        let (list, scalar) = (self.expand(list), scalar(list));
        let gives_items = list.ty.is_many() && element == "item";
        let write = |this: &mut Self, member: &Member<'p>| {
            let text = this.member_text(list, member);
            this.unless_missing(scalar, &text, |this| this.emit(plain(element).holding([value_of(&text)])));
        };
        match &list.kind {
            ExprKind::List(parts) | ExprKind::Concatenation(parts) => {
                parts.iter().for_each(|part| self.write_members_in(style, part, element));
            }
            ExprKind::Collect(scope, value) => {
                self.matches(scope, style, &|this| this.write_members_in(style, value, element));
            }
            ExprKind::Regex(search) if gives_items => self.write_plain_search(search),
            ExprKind::Call(function, args) if gives_items => match self.function(list, *function, args) {
                Computed::Instructions(write) => write(self),
                Computed::Expression(_) => self.unknown(list.span),
            },
            // What cannot be missing needs no variable.
            _ if list.ty == Type::Value(Scalar::String) || matches!(list.kind, ExprKind::Number(_)) => {
                self.inside(plain(element), |this| this.write_encoded(list));
            }
            _ => self.each_member(list, style, &write),
        }
    }

    pub(super) fn unless_missing(&mut self, scalar: Scalar, text: &Code, body: impl FnOnce(&mut Self)) {
        match scalar {
            Scalar::String | Scalar::Boolean => body(self),
            _ => self.only_if(&call("string", [text.clone()]), body),
        }
    }

    /// Nodes that hold the text for each member that is not missing.
    pub(super) fn items(&mut self, list: &'p Expr) -> Code {
        let list = self.expand(list);
        match &list.kind {
            ExprKind::List(members) if are_literals(members) => self.globally(|this| this.copied(list, Style::InPlace)),
            ExprKind::Var(var) if list.ty.is_many() && self.search(list).is_none() => self.variable(var),
            ExprKind::Each(Scalar::String, nodes) if let Some(nodes) = self.plain_set(nodes) => nodes,
            ExprKind::Filter(all, predicate)
                if !self.can_emit() || self.attempt(|this| this.predicate(predicate, Home::Other)).is_some() =>
            {
                let all = self.items(all);
                self.narrowed(all, Home::Other, predicate, false)
            }
            _ => self.copied(list, Style::InPlace),
        }
    }

    fn copied(&mut self, list: &'p Expr, style: Style) -> Code {
        step(self.tree("items", |this| this.write_members_in(style, list, "item")), "item")
    }

    /// As [`items`](Self::items), but numbers are neighbours, as a sum needs them.
    pub(super) fn list(&mut self, list: &'p Expr) -> Code {
        match self.expand(list).kind {
            ExprKind::Filter(..) if scalar(list) == Scalar::Number => self.copied(list, Style::InPlace),
            _ => self.items(list),
        }
    }

    /// The same for an aggregate, to which the order of exact numbers is nothing.
    pub(super) fn terms(&mut self, numbers: &'p Expr) -> Code {
        match self.expand(numbers).kind {
            ExprKind::Each(..) | ExprKind::Collect(..) if !numbers.approximate => self.copied(numbers, Style::EachOnce),
            _ => self.list(numbers),
        }
    }

    /// A string or a list of strings for one side of `=`, where a node stands for its string.
    pub(super) fn strings(&mut self, texts: &'p Expr) -> Code {
        match &texts.kind {
            ExprKind::Convert(_, node) if node.ty.nodes().is_some_and(|it| it.count == Count::One) => self.nodes(node),
            ExprKind::Var(_) if !texts.ty.is_many() => self.loose(texts),
            _ if texts.ty.is_many() => self.items(texts),
            _ => self.string(texts),
        }
    }
}
