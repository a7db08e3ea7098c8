//! A regular expression, compiled for the quickest engine that can run it.

use std::ops::Range;

use patc_ir::plan::{RegexAction, RegexCall};
use patc_ir::{Diagnostic, Span};
use patc_regex::Regex;

/// Above what the largest expression needs that `patc-regex` lets through.
const MOST_BYTES: usize = 256 << 20;
const MOST_BACKTRACKING: usize = 10_000_000;

pub(crate) enum Matcher {
    Linear(regex::Regex),
    Backtracking(fancy_regex::Regex),
}

impl Matcher {
    pub fn new(parsed: Result<Regex, patc_regex::Error>, span: Span) -> Result<Self, Diagnostic> {
        let compiled = parsed.map_err(|error| error.message).and_then(|parsed| Self::compile(&parsed));
        compiled.map_err(|cause| Diagnostic::error("this regular expression cannot be compiled").at(span, cause))
    }

    pub fn of(call: &RegexCall, span: Span) -> Result<Self, Diagnostic> {
        let parsed = Regex::parse_with(&call.pattern, call.ignore_case, call.multiline);
        Self::new(if call.action == RegexAction::Test { parsed } else { parsed.map(Regex::capturing) }, span)
    }

    pub fn compile(parsed: &Regex) -> Result<Self, String> {
        let rust = parsed.to_rust();
        if parsed.needs_fancy_regex() {
            let mut builder = fancy_regex::RegexBuilder::new(&rust);
            builder.backtrack_limit(MOST_BACKTRACKING).delegate_size_limit(MOST_BYTES);
            builder.build().map(Self::Backtracking).map_err(|error| error.to_string())
        } else {
            let built = regex::RegexBuilder::new(&rust).size_limit(MOST_BYTES).build();
            built.map(Self::Linear).map_err(|error| error.to_string())
        }
    }

    /// `None` if back-references make the search too long.
    pub fn is_match(&self, text: &str) -> Option<bool> {
        match self {
            Self::Linear(regex) => Some(regex.is_match(text)),
            Self::Backtracking(regex) => regex.is_match(text).ok(),
        }
    }

    /// The bytes of each match. `None` if back-references make the search too long.
    pub fn find_all(&self, text: &str) -> Option<Vec<Range<usize>>> {
        match self {
            Self::Linear(regex) => Some(regex.find_iter(text).map(|found| found.range()).collect()),
            Self::Backtracking(regex) => regex.find_iter(text).map(|found| Some(found.ok()?.range())).collect(),
        }
    }

    /// The bytes of each group of the match that starts at `start`. A group that took no part has none.
    pub fn groups_at(&self, text: &str, start: usize) -> Option<Vec<Range<usize>>> {
        Some(match self {
            Self::Linear(regex) => {
                regex.captures_at(text, start)?.iter().map(|group| group.map_or(0..0, |it| it.range())).collect()
            }
            Self::Backtracking(regex) => {
                let groups = regex.captures_from_pos(text, start).ok()??;
                groups.iter().map(|group| group.map_or(0..0, |it| it.range())).collect()
            }
        })
    }
}
