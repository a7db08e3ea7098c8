//! XPath 1.0 and 2.0, with XPath's own meaning, lowered to the IR.
//!
//! ```text
//! source ─ lexer ─ grammar ─ syntax tree ─ Lower ─┬─ a sequence, as expressions of the IR
//!                                                 └─ its errors, as lists of messages
//! ```
//!
//! Nothing in the IR can fail, and each of its expressions has one type. So a [`Sequence`](sequence::Sequence) is a row of parts that each
//! have one kind of item, and where XPath would raise an error, a second expression finds that error's message.

mod arithmetic;
pub mod ast;
mod build;
mod cast;
mod compare;
mod dates;
mod errors;
mod expr;
mod functions;
mod lexer;
mod parse;
mod path;
pub mod pattern;
mod sequence;
mod source;
pub mod types;
mod variables;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, missing_docs, unused)]
    grammar,
    "/frontends/xpath/grammar.rs"
);

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use patc_ir::graph::{Graph, Id};
use patc_ir::plan::Name;
use patc_ir::{Diagnostic, Span};

use ast::Expr;
pub use lexer::Lexer;
pub use parse::parse;
pub use source::Source;
use types::SequenceType;
pub use variables::{Env, Focus};

pub const FUNCTIONS: &str = "http://www.w3.org/2005/xpath-functions";
const SCHEMA: &str = "http://www.w3.org/2001/XMLSchema";

/// Gives the URI of a prefix.
pub type Namespaces<'n> = &'n dyn Fn(&str) -> Option<String>;

/// Why an expression has no code.
#[derive(Clone, Debug)]
pub enum Problem {
    /// It is wrong.
    Invalid(Box<Diagnostic>),
    /// It has something that patc lacks, which is named here.
    Unsupported(Span, String),
}

impl From<Diagnostic> for Problem {
    fn from(error: Diagnostic) -> Self {
        Self::Invalid(Box::new(error))
    }
}

pub type Result<T> = std::result::Result<T, Problem>;

/// What all expressions of a program can refer to.
#[derive(Default)]
pub struct Library {
    /// Whether the rules are those of XPath 1.0: the first node stands for a set, and every conversion succeeds.
    pub is_version_1: bool,
    pub functions: Vec<Function>,
    pub keys: Vec<Key>,
    /// Whether an `xsl:decimal-format` changes what `format-number` does.
    pub has_decimal_format: bool,
    pub today: Option<String>,
    /// The program's own file.
    pub file: PathBuf,
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub value: Expr,
}

/// An `xsl:function`.
pub struct Function {
    pub name: Name,
    pub params: Vec<(String, Option<SequenceType>)>,
    pub result: Option<SequenceType>,
    pub body: Expr,
}

/// An `xsl:key`.
pub struct Key {
    pub name: String,
    pub nodes: Expr,
    pub value: Expr,
}

/// A file that an expression names with a literal.
#[derive(Clone, Debug)]
pub struct Input {
    pub name: String,
    pub path: PathBuf,
    pub span: Span,
}

/// Builds the graph of one query.
pub struct Lower<'l> {
    pub graph: Graph,
    library: &'l Library,
    /// The global variables by level: those of the first hide those of the later ones.
    globals: &'l [&'l [Variable]],
    inputs: &'l mut Vec<Input>,
    /// The `Let`s of the global variables that have been used.
    pub shared: Vec<Id>,
    /// By level and place. One that is being lowered has no value yet.
    known: HashMap<(usize, usize), Option<Result<variables::Binding>>>,
    /// The errors of what has been lowered and is sure to be evaluated, each a list of messages.
    errors: Vec<Id>,
    /// For each variable of nodes, the set that they are from.
    origins: HashMap<Id, Id>,
    /// Whether any node can lie in another document than the main one.
    has_other_documents: bool,
    /// The functions that are being written out.
    calls: Vec<usize>,
    /// The graph may not grow beyond this many nodes.
    budget: usize,
    /// The expression at hand.
    span: Span,
}

impl<'l> Lower<'l> {
    pub fn new(library: &'l Library, globals: &'l [&'l [Variable]], inputs: &'l mut Vec<Input>) -> Self {
        let (graph, shared, known, errors, origins, calls, span) = Default::default();
        Self {
            graph,
            library,
            globals,
            inputs,
            shared,
            known,
            errors,
            origins,
            has_other_documents: false,
            calls,
            budget: usize::MAX,
            span,
        }
    }

    fn folder(&self) -> &'l Path {
        self.library.file.parent().unwrap_or(&self.library.file)
    }
}
