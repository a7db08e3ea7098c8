//! Regular expressions that do more than [`ExprKind::Matches`](super::ExprKind::Matches).

use super::Expr;

/// A regular expression at work on one string.
///
/// Of several matches at one place, the one counts that a backtracking search finds first, as in XPath.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RegexCall {
    /// The string.
    pub text: Expr,
    /// A valid XPath regular expression. Only for [`RegexAction::Test`] can it match the empty string.
    pub pattern: String,
    /// Whether the flag `i` is set.
    pub ignore_case: bool,
    /// Whether the flag `m` is set. The flags `s` and `x` are worked into the pattern.
    pub multiline: bool,
    /// What is done with the matches.
    pub action: RegexAction,
}

/// What a [`RegexCall`] gives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum RegexAction {
    /// Whether there is a match.
    Test,
    /// The list of the strings before, between and after the matches, empty ones included. Of `""` it has no member.
    Split,
    /// The string with these pieces in the place of each match.
    Replace(Vec<Piece>),
}

/// A part of a replacement.
#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    /// What the group of this number matched, or `""`. The pattern has that group; 0 is the whole match.
    Group(usize),
    /// A string, in which no character is special.
    Text(Expr),
}
