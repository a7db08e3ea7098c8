//! Regular expressions that are plain text, which XPath 1.0 can search for.

use patc_ir::plan::{Expr, ExprKind, Piece, RegexAction, RegexCall};
use patc_xpath::{Code, call};

use super::One;
use super::text::literal;
use crate::sheet::call_template;
use crate::version::Version;

const SPECIAL: &str = r"\|.?*+(){}[]^$";

/// The only text that a regular expression matches, if it just spells that.
fn plain_text(pattern: &str, ignore_case: bool) -> Option<String> {
    let (mut text, mut rest) = (String::new(), pattern.chars());
    while let Some(next) = rest.next() {
        text.push(match next {
            '\\' => match rest.next()? {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                escaped if escaped == '-' || SPECIAL.contains(escaped) => escaped,
                _ => return None,
            },
            _ if SPECIAL.contains(next) => return None,
            _ => next,
        });
    }
    (!ignore_case || text.to_lowercase() == text.to_uppercase()).then_some(text)
}

/// The call as a message names it, if `expr` needs a real regular expression.
pub(super) fn needed_by(expr: &Expr) -> Option<&'static str> {
    let (pattern, ignore_case, action) = match &expr.kind {
        ExprKind::Matches { pattern, ignore_case, .. } => (pattern, *ignore_case, &RegexAction::Test),
        ExprKind::Regex(search) => (&search.pattern, search.ignore_case, &search.action),
        _ => return None,
    };
    plain_text(pattern, ignore_case).is_none().then_some(match action {
        RegexAction::Split => "this `tokenize`",
        RegexAction::Replace(_) => "this `replace`",
        _ => "this `matches`",
    })
}

impl<'p> One<'p> {
    pub(super) fn has_plain_match(&mut self, texts: &'p Expr, pattern: &str, ignore_case: bool) -> Code {
        let Some(part) = plain_text(pattern, ignore_case) else { return self.fail() };
        self.some(texts, &|this, text| call("contains", [this.member(text), literal(&part)]))
    }

    /// Emits the items that a text is split into, or the text with its replacements.
    pub(super) fn write_plain_search(&mut self, search: &'p RegexCall) {
        let Some(old) = plain_text(&search.pattern, search.ignore_case) else { return self.unknown(search.text.span) };
        let (text, old) = (("text", self.string(&search.text)), literal(&old));
        let RegexAction::Replace(pieces) = &search.action else {
            return self.emit(call_template("split", [text, ("at", old)]));
        };
        let piece = |piece: &'p Piece| match piece {
            Piece::Group(_) => old.clone(),
            Piece::Text(text) => self.string(text),
        };
        let mut pieces: Vec<Code> = pieces.iter().map(piece).collect();
        let new = if pieces.len() > 1 { call("concat", pieces) } else { pieces.pop().unwrap_or_else(|| literal("")) };
        self.emit(call_template("replace", [text, ("old", old), ("new", new)]));
    }
}
