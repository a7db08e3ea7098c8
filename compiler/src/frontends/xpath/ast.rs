//! The syntax tree of XPath. The instructions of an `xsl:function` are translated to it too.

use std::ops::Range;
use std::rc::Rc;

use patc_ir::Span;
use patc_ir::plan::{Arithmetic, Axis, Comparison, Name, NodeTest};
use patc_ir::value::Number;

use super::types::{Kind, SequenceType};
use super::{Problem, Source};
use crate::limits;

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub source: Rc<Source>,
    bytes: Range<usize>,
    depth: usize,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// What could not be read. It matters only to the assertions that need it.
    Broken(Problem),
    String(String),
    Number(Number, Kind),
    Variable(String),
    Context,
    Root,
    Step(Axis, Test, Vec<Expr>),
    /// `left/right`, or with `true` `left//right`.
    Path(Box<Expr>, bool, Box<Expr>),
    Filter(Box<Expr>, Box<Expr>),
    /// `left ! right`.
    Map(Box<Expr>, Box<Expr>),
    Call(Name, Vec<Expr>),
    Sequence(Vec<Expr>),
    Or(Vec<Expr>),
    And(Vec<Expr>),
    /// `=` and its like, and the comparisons of nodes.
    General(Comparison, Box<Expr>, Box<Expr>),
    /// `eq` and its like.
    Value(Comparison, Box<Expr>, Box<Expr>),
    /// Without an operator it is `idiv`.
    Arithmetic(Option<Arithmetic>, Box<Expr>, Box<Expr>),
    /// With `true` it is `-`, and otherwise `+`.
    Sign(bool, Box<Expr>),
    Range(Box<Expr>, Box<Expr>),
    Union(Vec<Expr>),
    /// With `true` it is `intersect`, and otherwise `except`.
    Intersect(bool, Box<Expr>, Box<Expr>),
    If(Box<[Expr; 3]>),
    /// The variable, its value or the items that it ranges over, and what sees it.
    Bind(Binder, String, Box<Expr>, Box<Expr>),
    Typed(TypeOperator, Box<Expr>, SequenceType),
    /// A new text node with the strings of some items, and a separator between them.
    Text(Box<Expr>, Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binder {
    For,
    Let,
    Some,
    Every,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TypeOperator {
    Cast,
    Castable,
    Instance,
    /// `treat as`, and the `as` of XSLT.
    Require,
}

/// A node test, with the kinds that the IR tells apart by their axis.
#[derive(Clone, Debug)]
pub enum Test {
    Plain(NodeTest),
    Element(NodeTest),
    Attribute(NodeTest),
    Document,
}

impl Expr {
    pub fn new(kind: ExprKind, source: &Rc<Source>, bytes: Range<usize>) -> Self {
        let mut expr = Self { kind, source: Rc::clone(source), bytes, depth: 1 };
        expr.depth += expr.children().map(|(child, _)| child.depth).max().unwrap_or(0);
        if expr.depth > limits::DEPTH {
            let problem = expr.unsupported(format!("an expression that is more than {} levels deep", limits::DEPTH));
            (expr.kind, expr.depth) = (ExprKind::Broken(problem), 1);
        }
        expr
    }

    /// An expression that stands for all of a source.
    pub fn of(kind: ExprKind, source: &Rc<Source>) -> Self {
        Self::new(kind, source, 0..source.text.len())
    }

    /// Another expression at the same place.
    pub fn like(&self, kind: ExprKind) -> Self {
        Self::new(kind, &self.source, self.bytes.clone())
    }

    pub fn span(&self) -> Span {
        self.source.span(self.bytes.clone())
    }

    pub fn written(&self) -> &str {
        &self.source.text[self.bytes.clone()]
    }

    /// All of the attribute in which it stands, on one line.
    pub fn text(&self) -> String {
        on_one_line(&self.source.text)
    }

    /// As a message quotes it.
    pub fn quoted(&self) -> String {
        const LONGEST: usize = 80;
        let text = on_one_line(self.written());
        let end = text.floor_char_boundary(LONGEST);
        format!("`{}{}`", &text[..end], if end < text.len() { "…" } else { "" })
    }

    pub fn unsupported(&self, what: impl Into<String>) -> Problem {
        Problem::Unsupported(self.span(), what.into())
    }

    /// Its operands, each with whether it has the same focus.
    fn children(&self) -> impl Iterator<Item = (&Self, bool)> {
        use ExprKind as E;
        let (pair, many, same): ([Option<&Self>; 2], &[Self], bool) = match &self.kind {
            E::Broken(_) | E::String(_) | E::Number(..) | E::Variable(_) | E::Context | E::Root => {
                ([None; 2], &[], true)
            }
            E::Step(_, _, predicates) => ([None; 2], predicates, false),
            E::Path(left, _, right) | E::Filter(left, right) | E::Map(left, right) => {
                ([Some(left), None], std::slice::from_ref(right), false)
            }
            E::Call(_, all) | E::Sequence(all) | E::Or(all) | E::And(all) | E::Union(all) => ([None; 2], all, true),
            E::If(all) => ([None; 2], &all[..], true),
            E::General(_, left, right) | E::Value(_, left, right) | E::Arithmetic(_, left, right) => {
                ([Some(left), Some(right)], &[], true)
            }
            E::Range(left, right)
            | E::Intersect(_, left, right)
            | E::Bind(_, _, left, right)
            | E::Text(left, right) => ([Some(left), Some(right)], &[], true),
            E::Sign(_, only) | E::Typed(_, only, _) => ([Some(only), None], &[], true),
        };
        pair.into_iter().flatten().map(|child| (child, true)).chain(many.iter().map(move |child| (child, same)))
    }

    /// Its arguments, if it calls the standard function of this name.
    pub fn as_call(&self, wanted: &str) -> Option<&[Self]> {
        match &self.kind {
            ExprKind::Call(name, arguments) if name.local == wanted && name.namespace == super::FUNCTIONS => {
                Some(arguments)
            }
            _ => None,
        }
    }

    /// Whether it asks for the position of its focus, or for `last()`.
    pub fn uses_position(&self) -> bool {
        self.as_call("position").or(self.as_call("last")).is_some()
            || self.children().any(|(child, same)| same && child.uses_position())
    }

    pub fn uses_current(&self) -> bool {
        self.as_call("current").is_some() || self.children().any(|(child, _)| child.uses_current())
    }

    /// Whether it is made of steps alone, and so can start at a whole set as well as at each of its nodes.
    pub fn is_relative_path(&self) -> bool {
        match &self.kind {
            ExprKind::Step(..) | ExprKind::Context => true,
            ExprKind::Path(left, _, right) => left.is_relative_path() && right.is_relative_path(),
            ExprKind::Union(all) => all.iter().all(Self::is_relative_path),
            _ => false,
        }
    }

    /// Whether, as a predicate, it surely does not depend on positions.
    pub fn is_plain_condition(&self) -> bool {
        use ExprKind as E;
        let is_test = matches!(self.kind, E::Or(_) | E::And(_) | E::General(..) | E::Value(..));
        (is_test || self.as_call("not").is_some() || self.is_relative_path()) && !self.uses_position()
    }
}

fn on_one_line(text: &str) -> String {
    text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}
