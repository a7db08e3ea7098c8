//! The typed view of the IR that backends read: plain trees, with every choice about joins already made.
//!
//! Nothing in a plan can fail or has an effect, so a backend may evaluate any part early, late or never.
//! Enums that will grow are `#[non_exhaustive]`: a backend refuses what it does not know, with [`unknown`].

mod content;
mod expr;
mod index;
mod regex;
mod result;
mod rules;
mod types;
mod walk;

pub use content::{Assertion, Attribute, Change, Content, Edit, Element, Heading, NodeName, SortKey};
pub use expr::{Aggregate, Arithmetic, Axis, Clause, Comparison, Expr, ExprKind, Grouping, NodeTest, Predicate, Var};
pub use index::{Index, Running, Summary};
pub use regex::{Piece, RegexAction, RegexCall};
pub use rules::{Apply, Mode, Rule, Transform};
pub use types::{Count, Kinds, Name, Nodes, Scalar, Type};
pub use walk::Part;

#[doc(inline)]
pub use crate::functions::Function;
use crate::{Diagnostic, Span};

/// The latest version of the plan, which these pages describe.
///
/// A backend gets the version that [`Backend::plan_version`](crate::Backend::plan_version) names. What that version lacks
/// is written with what it has where possible, and otherwise the program is refused before the backend sees it.
///
/// | version | what is new |
/// |---|---|
/// | 1 | Every number is a double, which prints with 15 significant digits. |
/// | 2 | Numbers are exact unless they are [approximate](Expr::approximate). Dates print, and strings have an order. The functions that say so. |
/// | 3 | Lists come from documents, and are scanned, named, filtered and indexed as sets are. Groups and rows. Comments and processing instructions as nodes. Template rules. Assertions. All else that says so. |
pub const VERSION: u32 = 3;

/// A whole program.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// How the result is printed.
    pub output: Output,
    /// A prefix and its URI for each namespace that a [`Name`] or [`NodeTest`] mentions, but for `xml`.
    ///
    /// These prefixes are left free for backends: `xs`, `xsi`, `fn`, `map`, `array`, `math`, `err`, `local`,
    /// `output`, `xsl`, `exsl`, `jn` and `patc`. One of them stands here only with its usual URI.
    pub namespaces: Vec<(String, String)>,
    /// The declared params.
    pub params: Vec<Param>,
    /// The further inputs that the queries use, in the order of their declarations.
    pub inputs: Vec<Input>,
    /// The patterns and views, in order. Their names differ.
    pub queries: Vec<Query>,
}

/// How the result is printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Output {
    /// One element, not indented.
    #[default]
    Xml,
    /// The items, by the rules of HTML.
    Html,
    /// A line for each item.
    Text,
}

/// A value that the caller may set.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Param {
    /// Without `$`.
    pub name: String,
    /// String, number or date.
    pub ty: Scalar,
    /// Text that converts to `ty`: a number has no exponent, and a date is exactly `YYYY-MM-DD`.
    /// Without it the caller must give a value.
    pub default: Option<String>,
    /// The declaration.
    pub span: Span,
}

/// A further document, or a folder of them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Input {
    /// Without `$`.
    pub name: String,
    /// The default place, as an absolute path.
    pub path: std::path::PathBuf,
    /// Whether this is all `.xml` files below a folder, ordered by the code points of their `/`-separated paths.
    pub collection: bool,
    /// Whether it is the collection of all main documents, for which `/` stands under `--together`. The plan then has no
    /// [`ExprKind::Root`], and gives one result. It is the first input.
    pub together: bool,
    /// The declaration.
    pub span: Span,
}

impl Input {
    /// [`path`](Self::path) as a `file:` URI.
    pub fn uri(&self) -> String {
        file_uri(&self.path)
    }
}

/// An absolute path as a `file:` URI.
pub fn file_uri(path: &std::path::Path) -> String {
    crate::uri::Platform::HOST.uri(&path.to_string_lossy())
}

/// One pattern, view or transform.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Query {
    /// An XML name without a colon.
    pub name: String,
    /// What is computed once for a document: only [`Clause::Let`] and [`Clause::Index`].
    pub shared: Vec<Clause>,
    /// Gives the items: inside its `For`, `If` and `File`, each piece gives one, so a `Copy` there is of exactly
    /// one element and there is no `Text`. [`Plan::result`] puts them in their printed form.
    pub items: Vec<Content>,
    /// Whether the items stand in an element named after the query. If not, there is at most one: an element.
    pub wrapped: bool,
    /// The name in the declaration.
    pub span: Span,
}

/// The refusal for a construct that is newer than the backend.
pub fn unknown(span: Span) -> Diagnostic {
    Diagnostic::error("this backend does not know this construct").at(span, "newer than the backend")
}

/// Refuses what only `patc run` has: no engine can compile a computed regular expression, or open a computed file, with
/// the same answer and without the risk of an error.
#[doc(hidden)]
pub fn require_engine_functions(plan: &Plan) -> Result<(), crate::Failure> {
    use Function::{Documents, IsRegex, MatchesComputed, ReplaceComputed, ResolveUri, SplitComputed};
    let refusal = |part: Part<'_>| {
        let Part::Expr(Expr { kind: ExprKind::Call(function, _), span, .. }) = part else { return None };
        let what = match function {
            Documents | ResolveUri => "the name of a file",
            IsRegex | MatchesComputed | ReplaceComputed | SplitComputed => "a regular expression",
            _ => return None,
        };
        let error = Diagnostic::error(format!("generated code cannot compute {what}")).at(*span, "this is computed");
        Some(error.hint("write it as a literal, or use `patc run`"))
    };
    let refusals: Vec<Diagnostic> = plan.queries.iter().flat_map(Query::walk).filter_map(refusal).collect();
    if refusals.is_empty() { Ok(()) } else { Err(crate::Failure::Refused(refusals)) }
}
