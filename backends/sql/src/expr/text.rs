//! Words, case, code points and substrings.

use patc_ir::plan::{Expr, ExprKind};
use patc_ir::value::round;

use super::Members;
use crate::code::{Sql, sql};
use crate::printer::Printer;

/// Only ICU's root locale changes case by Unicode's rules, whatever the database's locale is.
pub(super) const UNICODE: &str = "COLLATE \"und-x-icu\"";

impl<'p> Printer<'p> {
    /// The words of a text, as an array.
    pub(super) fn words(&mut self, text: &'p Expr) -> Sql {
        sql!("array_remove(string_to_array(translate($0, $1, '   '), ' '), '')", self.expr(text), Sql::text("\t\r\n"))
    }

    /// ICU's collation must not spread, as it would clash with `"C"`.
    pub(super) fn in_case(&mut self, function: &str, text: &'p Expr) -> Sql {
        sql!("$0(#1 $2)", Sql::word(function), self.expr(text), Sql::word(UNICODE)).collated()
    }

    /// The text with these code points, as far as they are characters of XML.
    pub(super) fn characters(&mut self, numbers: &'p Expr) -> Sql {
        let Members { rows, value, order } = self.members(numbers);
        let value = self.reusing([value], false, |[code]| {
            sql!(
                "CASE WHEN @0 = floor($0) AND #0::numeric <@ $1::nummultirange THEN chr(#0::int) END",
                code,
                Sql::text("{[9,10], [13,13], [32,55295], [57344,65533], [65536,1114111]}")
            )
        });
        sql!("coalesce($0, '')", Members { rows, value, order }.joined(&Sql::text("")))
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
