//! XPath 3.1 regular expressions, checked once and printed for each engine.
//!
//! Classes are resolved to ranges of code points here, so no engine's locale or idea of `\w` matters.
//! The printed forms tell only *whether* a text has a match, unless the expression is made [`Regex::capturing`].
//!
//! ```
//! let regex = patc_regex::Regex::parse("^[a-e-[bd]]+$", false)?;
//! assert_eq!(regex.to_rust(), r"\A[ace]+\z");
//! assert_eq!(regex.to_postgres(), "^[ace]+$");
//! # Ok::<(), patc_regex::Error>(())
//! ```

mod backtracking;
mod check;
mod class;
mod first;
mod flags;
mod parse;
mod portable;
mod postgres;
mod print;
mod replacement;
mod tree;

use std::fmt;
use std::ops::Range;

pub use backtracking::{Backtracking, Step};
pub use flags::{Flagged, with_flags};
pub use postgres::PostgresPattern;
pub use replacement::{Insertion, replacement};

/// A valid regular expression with its flags.
#[derive(Clone, Debug)]
pub struct Regex {
    source: String,
    ignore_case: bool,
    multiline: bool,
    capturing: bool,
    tree: tree::Node,
    /// The groups that a back-reference mentions.
    referenced: Vec<usize>,
}

/// Why a text is not a regular expression.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The place in the pattern.
    pub bytes: Range<usize>,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
}

impl Regex {
    /// Reads `pattern`, with the flag `i` if `ignore_case`.
    ///
    /// Expressions that are too large or too deeply nested for the engines are refused too.
    pub fn parse(pattern: &str, ignore_case: bool) -> Result<Self, Error> {
        Self::parse_with(pattern, ignore_case, false)
    }

    /// As [`parse`](Self::parse), with the flag `m` if `multiline`.
    ///
    /// Then `^` also matches after each U+000A but one that ends the text, and `$` before each U+000A. As in Saxon and
    /// BaseX, `$` matches at the end of the text even after a U+000A.
    pub fn parse_with(pattern: &str, ignore_case: bool, multiline: bool) -> Result<Self, Error> {
        let mut tree = parse::parse(pattern, ignore_case)?;
        check::size(&tree, pattern)?;
        let referenced = check::back_references(&mut tree)?;
        Ok(Self { source: pattern.into(), ignore_case, multiline, capturing: false, tree, referenced })
    }

    /// The same expression for replacing and splitting: its printed forms find the match that XPath finds, and keep the
    /// numbers of all groups. PostgreSQL has [its own](Self::to_postgres_capturing).
    #[must_use]
    pub fn capturing(self) -> Self {
        Self { capturing: true, ..self }
    }

    /// The number of capturing groups.
    pub fn groups(&self) -> usize {
        self.tree.groups().len()
    }

    /// Whether it can match zero characters, which XPath forbids for `replace` and `tokenize`.
    pub fn matches_empty(&self) -> bool {
        self.tree.is_nullable()
    }

    /// Whether [`to_rust`](Self::to_rust) needs `fancy-regex`: for a back-reference, or to keep the `^` of the flag `m`
    /// from matching at the end of the text.
    pub fn needs_fancy_regex(&self) -> bool {
        self.has_back_references() || self.multiline && self.tree.may_end_with_start()
    }

    /// Whether it has a back-reference such as `\1`.
    pub fn has_back_references(&self) -> bool {
        !self.referenced.is_empty()
    }

    /// For the crate `regex`, or `fancy-regex` if it [needs that](Self::needs_fancy_regex). It needs no flag.
    pub fn to_rust(&self) -> String {
        print::print(self, print::Syntax::Rust)
    }

    /// For PostgreSQL's operator `~`, also with the flag `i`. It is printable ASCII, and not yet quoted for SQL.
    pub fn to_postgres(&self) -> String {
        print::print(self, print::Syntax::Postgres)
    }

    /// For PostgreSQL's functions that replace and split. Only `groups` are captured, of which 0 is the whole match.
    ///
    /// It finds the match that XPath finds, with the same groups. There is no such pattern:
    ///
    /// - for a back-reference;
    /// - for a loop around something that can be empty, as in `(a*|b)+`;
    /// - for one of `groups` that a round of a loop can leave out, as the second in `((a)|b)+`;
    /// - if it would grow too large for PostgreSQL.
    ///
    /// [`to_backtracking`](Self::to_backtracking) takes those too.
    pub fn to_postgres_capturing(&self, groups: &[usize]) -> Option<PostgresPattern> {
        postgres::pattern(self, groups)
    }

    /// The search for XPath's match, step by step. Of the groups, 0 and `groups` are captured.
    pub fn to_backtracking(&self, groups: &[usize]) -> Backtracking {
        backtracking::program(self, groups)
    }

    /// A pattern for RumbleDB's `fn:matches`, which has XPath's syntax and Java's meaning. It needs no flag.
    ///
    /// Java's `$` also matches before a last line end. So in the text, U+000A, U+000D, U+0085, U+2028 and U+2029
    /// must first be replaced by U+FDD0 to U+FDD4. There is no pattern for the flag `m`, nor for a
    /// back-reference that ignores case.
    pub fn to_rumble(&self) -> Option<String> {
        let possible = !(self.multiline || self.ignore_case && self.has_back_references());
        possible.then(|| print::print(self, print::Syntax::Rumble))
    }

    /// A pattern for `fn:matches` that BaseX and Saxon both read by XPath's rules, and whether it needs the flag `i`.
    ///
    /// The caller adds the flag `m`. Only the parts that one of them gets wrong are rewritten. The pattern can hold any character of XML.
    /// One fault is beyond rewriting: in BaseX, `$` also matches before a last U+0085, U+2028 or U+2029.
    pub fn to_portable_xpath(&self) -> (String, bool) {
        portable::rewrite(self)
    }
}

impl Error {
    fn new(bytes: Range<usize>, message: impl Into<String>) -> Self {
        Self { bytes, message: message.into(), hint: None }
    }

    fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
