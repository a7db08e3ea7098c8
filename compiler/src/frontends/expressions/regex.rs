//! `matches`, `replace` and `tokenize`, whose regular expressions and flags are checked at compile time.

use patc_ir::graph::{Id, Op, Search};
use patc_ir::plan::Function;
use patc_ir::{Diagnostic, Span};
use patc_regex::{Insertion, Regex};

use super::Lower;
use super::types::Operand;

/// A regular expression with the flags `s` and `x` worked in.
struct Checked {
    pattern: String,
    ignore_case: bool,
    multiline: bool,
    regex: Regex,
}

impl Checked {
    fn on(self, text: Id, action: Search, pieces: Vec<Id>) -> Op {
        let Self { pattern, ignore_case, multiline, .. } = self;
        Op::Regex { text, pattern, ignore_case, multiline, action, pieces }
    }
}

impl Lower<'_> {
    pub fn matches(&mut self, text: Id, (regex, written): Operand, flags: Option<Operand>, span: Span) -> Option<Id> {
        let flags = self.flags(flags)?;
        let literals = if let Op::List(members) = self.graph.op(regex) { members.clone() } else { vec![regex] };
        let checked = self.all(literals, |lower, literal| lower.regex((literal, written), &flags))?;
        let test = |checked: Checked| {
            let text = self.graph.duplicate(text);
            if !checked.multiline {
                return self
                    .graph
                    .add(Op::Matches { text, pattern: checked.pattern, ignore_case: checked.ignore_case }, span);
            }
            if !self.graph.is_list(text) {
                return self.graph.add(checked.on(text, Search::Test, Vec::new()), span);
            }
            let member = self.graph.node_of(text);
            let test = self.graph.add(checked.on(member, Search::Test, Vec::new()), span);
            let matching = self.graph.filter(text, member, &[test]);
            self.graph.non_empty(matching)
        };
        let tests: Vec<Id> = checked.into_iter().map(test).collect();
        Some(self.graph.or(&tests))
    }

    pub fn split(&mut self, text: Id, regex: Operand, flags: Option<Operand>, span: Span) -> Option<Id> {
        let checked = self.advancing(regex, flags)?;
        Some(self.graph.add(checked.on(text, Search::Split, Vec::new()), span))
    }

    pub fn replace(
        &mut self,
        text: Id,
        regex: Operand,
        replacement: Id,
        flags: Option<Operand>,
        span: Span,
    ) -> Option<Id> {
        let checked = self.advancing(regex, flags)?;
        let parts = match self.graph.op(replacement) {
            Op::Call(Function::Concat, parts) => parts.clone(),
            _ => vec![replacement],
        };
        let pieces = self.all(parts, |lower, part| lower.pieces(part, checked.regex.groups()))?.concat();
        Some(self.graph.add(checked.on(text, Search::Replace, pieces), span))
    }

    /// A part of a replacement. Only in a literal are `$` and `\` special.
    fn pieces(&mut self, part: Id, groups: usize) -> Option<Vec<Id>> {
        let (Op::String(literal), span) = (self.graph.op(part).clone(), self.graph.span(part)) else {
            return Some(vec![part]);
        };
        let insertions = match patc_regex::replacement(&literal, groups) {
            Ok(insertions) => insertions,
            Err(c) => {
                let error =
                    Diagnostic::error("this replacement is not valid").at(span, format!("a `{c}` stands alone"));
                return self.fail(
                    error.hint("`$1` is what the first group matched; write `\\$` and `\\\\` for the characters"),
                );
            }
        };
        let piece = |insertion| match insertion {
            Insertion::Text(text) => Some(self.graph.add(Op::String(text), span)),
            Insertion::Group(group) if group <= groups => Some(self.graph.add(Op::Captured(group), span)),
            Insertion::Group(group) => {
                let warning = Diagnostic::warning(format!("the regular expression has no group {group}"));
                self.report(
                    warning.at(span, format!("`${group}` gives nothing")).hint("write `\\$` for a dollar sign"),
                );
                None
            }
        };
        Some(insertions.into_iter().filter_map(piece).collect())
    }

    fn flags(&mut self, flags: Option<Operand>) -> Option<String> {
        let Some((flags, span)) = flags else { return Some(String::new()) };
        match self.graph.op(flags) {
            Op::String(flags) if flags.chars().all(|flag| "ismx".contains(flag)) => Some(flags.clone()),
            _ => {
                let error = Diagnostic::error("the flags are a string literal of `i`, `s`, `m` and `x`")
                    .at(span, "unknown flag");
                let hint = "`i` ignores case, `s` lets `.` match a line end, `m` lets `^` and `$` match at each line, and `x` ignores white space";
                self.fail(error.hint(hint))
            }
        }
    }

    /// A regular expression of which each match has a character.
    fn advancing(&mut self, regex: Operand, flags: Option<Operand>) -> Option<Checked> {
        let flags = self.flags(flags)?;
        let checked = self.regex(regex, &flags)?;
        if !checked.regex.matches_empty() {
            return Some(checked);
        }
        let error = Diagnostic::error("this regular expression can match the empty string")
            .at(regex.1, "an empty match has no place");
        self.fail(error.hint("let it take at least one character, as with `+` for `*`"))
    }

    fn regex(&mut self, (literal, written): Operand, flags: &str) -> Option<Checked> {
        let Op::String(source) = self.graph.op(literal) else {
            let error = Diagnostic::error("a regular expression is a string literal").at(written, "this is computed");
            return self.fail(error.hint("it is checked and translated when the program is compiled"));
        };
        let [ignore_case, multiline, dot_all, extended] = ['i', 'm', 's', 'x'].map(|flag| flags.contains(flag));
        let pattern = patc_regex::with_flags(source, dot_all, extended);
        let error = match Regex::parse_with(&pattern, ignore_case, multiline) {
            Ok(regex) => return Some(Checked { pattern, ignore_case, multiline, regex }),
            Err(error) => error,
        };
        let mut span = self.graph.span(literal);
        // With a doubled quote in it, offsets in the pattern are not those in the source.
        if pattern == *source && span.bytes().len() == pattern.len() + 2 {
            let start = span.bytes().start + 1;
            span = Span::new(span.origin(), start + error.bytes.start..start + error.bytes.end);
        }
        self.fail(Diagnostic::error("this regular expression is not valid").at(span, error.message).hints(error.hint))
    }
}
