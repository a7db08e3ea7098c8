//! `replace` and `tokenize`, and `matches` with the flag `m`.

use patc_ir::plan::{Expr, ExprKind, Piece, RegexAction, RegexCall};
use patc_regex::Regex;

use crate::{Code, Host, Level, Printer, call};

impl<'p, H: Host> Printer<'p, H> {
    pub(crate) fn regex(&mut self, whole: &Expr, search: &'p RegexCall) -> Code {
        let Ok(regex) = Regex::parse_with(&search.pattern, search.ignore_case, search.multiline) else {
            return self.refuse(whole.span);
        };
        let groups = regex.groups();
        let Some((mut pattern, ignore_case)) = self.host.pattern(&regex.capturing()) else {
            return self.refuse(whole.span);
        };
        let text = self.text(&search.text);
        let (function, replacement) = match &search.action {
            RegexAction::Test => ("matches", None),
            RegexAction::Split => ("tokenize", None),
            RegexAction::Replace(pieces) => {
                // `$1` before a digit would be another group. No digit can extend the number of a last, empty one.
                let is_ambiguous = |pair: &[Piece]| matches!(pair, [Piece::Group(group), next] if group * 10 <= groups + 1 && may_start_with_digit(next));
                let separator = pieces.windows(2).any(is_ambiguous).then_some(groups + 1);
                if separator.is_some() {
                    pattern.insert_str(0, "(?:");
                    pattern.push_str(")()");
                }
                ("replace", Some(self.replacement(pieces, separator)))
            }
            _ => return self.refuse(whole.span),
        };
        let flags: String =
            [(ignore_case, 'i'), (search.multiline, 'm')].iter().filter(|it| it.0).map(|it| it.1).collect();
        let flags = (!flags.is_empty()).then(|| Code::atom(H::literal(&flags)));
        let args = [text, Code::atom(self.host.text(&pattern))].into_iter().chain(replacement).chain(flags);
        self.host.call(function, args.collect())
    }

    /// `separator` is an empty group that follows each of the others.
    fn replacement(&mut self, pieces: &'p [Piece], separator: Option<usize>) -> Code {
        let (mut parts, mut literal) = (Vec::new(), String::new());
        for piece in pieces {
            match piece {
                Piece::Group(group) => literal.extend([*group].into_iter().chain(separator).map(|it| format!("${it}"))),
                Piece::Text(Expr { kind: ExprKind::String(text), .. }) => {
                    literal.push_str(&text.replace('\\', r"\\").replace('$', r"\$"));
                }
                Piece::Text(text) => {
                    parts.extend(
                        (!literal.is_empty()).then(|| Code::atom(self.host.text(&std::mem::take(&mut literal)))),
                    );
                    let escapes = [r"[\\$]", r"\\$0"].map(|it| Code::atom(H::literal(it)));
                    parts.push(call("replace", [self.text(text)].into_iter().chain(escapes)));
                }
            }
        }
        parts.extend((!literal.is_empty() || parts.is_empty()).then(|| Code::atom(self.host.text(&literal))));
        Code::chain(Level::Concat, "||", parts)
    }
}

fn may_start_with_digit(piece: &Piece) -> bool {
    match piece {
        Piece::Group(_) => false,
        Piece::Text(Expr { kind: ExprKind::String(text), .. }) => text.starts_with(|c: char| c.is_ascii_digit()),
        Piece::Text(_) => true,
    }
}
