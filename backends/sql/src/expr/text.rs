//! Functions on strings.

use patc_ir::Diagnostic;
use patc_ir::plan::{Expr, ExprKind, Function};
use patc_ir::value::round;
use patc_regex::Regex;

use super::Members;
use crate::code::{Sql, concat, sql};
use crate::printer::Printer;

impl<'p> Printer<'p> {
    pub(super) fn text_function(&mut self, function: Function, args: &'p [Expr]) -> Option<Sql> {
        use Function as F;
        Some(match (function, args) {
            (F::Contains, [a, b]) => self.some_pair(a, b, |_, text, part| sql!("strpos($0, $1) > 0", text, part)),
            (F::StartsWith, [a, b]) => self.some_pair(a, b, |_, text, part| sql!("starts_with($0, $1)", text, part)),
            (F::EndsWith, [a, b]) => self.some_pair(a, b, |this, text, part| {
                this.reusing([part], true, |[part]| sql!("right($0, length($1)) = @1", text, part))
            }),
            (F::StringLength, [text]) => sql!("length($0)", self.expr(text)),
            (F::NormalizeSpace, [text]) => {
                sql!("btrim(regexp_replace($0, $1, ' ', 'g'))", self.expr(text), Sql::text("[ \t\r\n]+"))
            }
            (F::Concat, parts) => concat(&parts.iter().map(|part| self.expr(part)).collect::<Vec<_>>()),
            (F::Substring, [text, start, length @ ..]) => self.substring(text, start, length.first()),
            (F::SubstringBefore, [text, part]) => {
                let (text, part) = (self.expr(text), self.expr(part));
                self.reusing([text], true, |[text]| sql!("left($0, greatest(strpos($0, $1) - 1, 0))", text, part))
            }
            (F::SubstringAfter, [text, part]) => {
                let both = [self.expr(text), self.expr(part)];
                self.reusing(both, true, |[text, part]| {
                    sql!("coalesce(substr($0, nullif(strpos($0, $1), 0) + length($1)), '')", text, part)
                })
            }
            (F::Translate, [text, from, to]) => {
                sql!("translate($0, $1, $2)", self.expr(text), self.expr(from), self.expr(to))
            }
            (F::Join, [list, separator]) => sql!("coalesce($0, '')", self.members(list).joined(&self.expr(separator))),
            (F::ElementName, [text]) => as_name(&self.expr(text), "^(?![A-Za-z_])"),
            (F::AttributeName, [text]) => as_name(&self.expr(text), "^(?![A-Za-z_])|^(?=xmlns$)"),
            _ => return None,
        })
    }

    pub(super) fn matches(&mut self, text: &'p Expr, pattern: &str, ignore_case: bool) -> Sql {
        let Members { mut rows, value, .. } = self.members(text);
        match Regex::parse(pattern, ignore_case) {
            Ok(regex) => rows.filter(sql!("#0 ~ $1", value, Sql::text(&regex.to_postgres()))),
            Err(error) => self.refused.push(Diagnostic::error(error.message).at(text.span, "matched here")),
        }
        rows.exist()
    }

    fn substring(&mut self, text: &'p Expr, start: &'p Expr, length: Option<&'p Expr>) -> Sql {
        let text = self.expr(text);
        let small = |number: &Expr| match number.kind {
            ExprKind::Number(number) if (0.0..1e9).contains(&number) => Some(Sql::number(round(number))),
            _ => None,
        };
        // `substr` takes an `int`, and no text has 1e9 characters.
        let from =
            |text: &Sql, start: &Sql| sql!("substr($0, least(greatest(coalesce($1, 1e9), 1), 1e9)::int)", text, start);
        match (small(start), length.map(|length| (small(length), length))) {
            (Some(start), None) => sql!("substr($0, $1)", text, start),
            (Some(start), Some((Some(length), _))) => sql!("substr($0, $1, $2)", text, start, length),
            (_, None) => from(&text, &self.round(start)),
            (_, Some((_, length))) => {
                let (start, length) = (self.round(start), self.round(length));
                self.reusing([start], true, |[start]| {
                    let end = sql!("(least(greatest(#0 / 2 + #1 / 2, 0.5), 5e8) * 2 - 1)::int", start, length);
                    from(&sql!("left($0, $1)", text, end), start)
                })
            }
        }
    }
}

/// Any text as a name. `_` is put where `bad_start` matches.
fn as_name(text: &Sql, bad_start: &str) -> Sql {
    sql!("regexp_replace(regexp_replace($0, '[^A-Za-z0-9_.-]', '_', 'g'), $1, '_')", text, Sql::text(bad_start))
}
