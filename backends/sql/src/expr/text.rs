//! Regular expressions and substrings.

use patc_ir::Diagnostic;
use patc_ir::plan::{Expr, ExprKind};
use patc_ir::value::round;
use patc_regex::Regex;

use super::Members;
use crate::code::{Sql, sql};
use crate::printer::Printer;

impl<'p> Printer<'p> {
    pub(super) fn matches(&mut self, text: &'p Expr, pattern: &str, ignore_case: bool) -> Sql {
        let Members { mut rows, value, .. } = self.members(text);
        match Regex::parse(pattern, ignore_case) {
            Ok(regex) => rows.filter(sql!("#0 ~ $1", value, Sql::text(&regex.to_postgres()))),
            Err(error) => self.refused.push(Diagnostic::error(error.message).at(text.span, "matched here")),
        }
        rows.exist()
    }

    pub(super) fn substring(&mut self, text: &'p Expr, start: &'p Expr, length: Option<&'p Expr>) -> Sql {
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
                    let end = sql!("(least(greatest(#0 + #1, 1), 1e9) - 1)::int", start, length);
                    from(&sql!("left($0, $1)", text, end), start)
                })
            }
        }
    }
}
