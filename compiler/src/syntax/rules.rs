//! The lexer's knowledge of transforms: their words, and where an `apply` ends.

use super::lexer::{Lexer, Token};
use super::words::{self, RULE_WORDS};

/// How far an `apply` has come. A token of no length ends it, so that the commas of its sort keys are its own.
#[derive(Clone, Copy, Default)]
pub(super) struct Applying {
    is_open: bool,
    is_sorting: bool,
    /// The `if`s in its keys that still lack their `else`.
    choices: usize,
}

impl Lexer<'_> {
    pub(super) fn in_transform(&self) -> bool {
        matches!(self.tokens.first(), Some((_, Token::Fixed("transform"), _)))
    }

    /// The word of a transform that `word` is. `is_operand` tells whether a step could stand here.
    pub(super) fn rule_word(&self, word: &str, after: &str, is_operand: bool) -> Option<&'static str> {
        let is_quoted = words::skip_blank(after).starts_with(['"', '\'']);
        let mut all = RULE_WORDS.into_iter().chain(["order", "else", "into"]);
        let word = all.find(|&it| it == word && self.in_transform() && !after.starts_with(':'))?;
        let is_word = match word {
            // MathML has an element of that name.
            "apply" => self.predicates == 0,
            "rule" | "mode" | "order" | "else" => !is_operand || self.previous(0) == Some("apply"),
            "into" => is_quoted && self.previous(0) == Some("apply"),
            _ => !is_operand,
        };
        is_word.then_some(word)
    }

    /// Whether `after`, which follows a leading `/`, goes on with a word of a transform and not with a step.
    pub(super) fn follows_root(&self, after: &str) -> bool {
        let next = words::skip_blank(after);
        self.in_transform() && next.len() < after.len() && matches!(words::name(next), "rule" | "mode" | "priority")
    }

    /// Notes the last token, and ends an open `apply` before it if it cannot belong to that.
    pub(super) fn follow_apply(&mut self, state: &mut Applying) {
        let starts_content =
            |text: &str| words::starts_tag(text) || text.starts_with('{') || words::name(text) == "apply";
        let ends = match self.previous(0) {
            Some(",") => !state.is_sorting || starts_content(words::skip_blank(self.rest())),
            Some("else") => state.choices.checked_sub(1).map(|left| state.choices = left).is_none(),
            word => matches!(word, Some("rule" | "into" | "otherwise")),
        };
        if ends && let Some(last) = self.tokens.pop() {
            self.end_apply(state);
            self.tokens.push(last);
        }
        match self.previous(0) {
            Some("apply") => *state = Applying { is_open: true, ..Applying::default() },
            Some("order") => state.is_sorting = true,
            Some("if") => state.choices += 1,
            _ => {}
        }
    }

    pub(super) fn end_apply(&mut self, state: &mut Applying) {
        if std::mem::take(state).is_open {
            let end = self.tokens.last().map_or(0, |token| token.2);
            self.tokens.push((end, Token::ApplyEnd, end));
        }
    }
}
