//! A rule set with its inclusions, abstract patterns and abstract rules written out, and only the patterns of one phase.

use patc_ir::{Severity, Span};

use crate::frontends::xpath::ast::Expr;
use crate::frontends::xpath::{Library, Variable};
use crate::outline;

#[derive(Default)]
pub struct Schema {
    pub title: Option<String>,
    pub phase: Option<String>,
    pub namespaces: Vec<(String, String)>,
    pub library: Library,
    /// Those of the phase, then those of the schema.
    pub variables: Vec<Variable>,
    pub patterns: Vec<Pattern>,
    pub strays: Vec<Stray>,
    /// The ids of assertions in the patterns that the phase leaves out.
    pub idle: Vec<String>,
}

/// An assertion inside a foreign element, which may be meant to run only sometimes, or one without a namespace.
pub struct Stray {
    pub name: String,
    pub span: Span,
    /// The outermost element around it that is none of Schematron, or itself.
    pub foreign: Span,
}

pub struct Pattern {
    pub name: String,
    /// The documents to which it applies, unless that is the main one.
    pub documents: Option<Expr>,
    pub variables: Vec<Variable>,
    pub rules: Vec<Rule>,
    /// Whether only the first rule that matches a node applies to it.
    pub is_exclusive: bool,
}

pub struct Rule {
    /// An XML name that no other rule has.
    pub name: String,
    pub span: Span,
    pub context: Expr,
    pub role: Option<String>,
    pub flag: Option<String>,
    pub variables: Vec<Variable>,
    pub assertions: Vec<Assertion>,
}

pub struct Assertion {
    pub outline: outline::Assertion,
    pub span: Span,
    pub severity: Severity,
    pub test: Expr,
    /// The node that a finding is about, if that is not the rule's.
    pub subject: Option<Expr>,
    pub message: Text,
    pub notes: Vec<Note>,
}

/// A diagnostic or a property.
pub struct Note {
    pub kind: &'static str,
    pub id: String,
    pub text: Text,
}

pub type Text = Vec<Piece>;

pub enum Piece {
    Text(String),
    Value(Expr),
}
