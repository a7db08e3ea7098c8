//! Calls of built-in functions.

use patc_ir::functions::Call;
use patc_ir::plan::{Expr, Function};
use patc_ir::value::Halves;

use super::moment;
use super::read::NamePart;
use crate::code::{Sql, concat, sql};
use crate::printer::Printer;
use crate::tree::local_part;

impl<'p> Printer<'p> {
    /// The value of a call. For a set or a list, see [`set`](Self::set) and [`members`](Self::members).
    pub(super) fn function(&mut self, function: Function, args: &'p [Expr]) -> Option<Sql> {
        Some(match function.with(args)? {
            Call::NonEmpty(nodes) => match self.relative(nodes) {
                Some(path) => self.finds(&path),
                None => self.items(nodes).exist(),
            },
            Call::Count(nodes) if nodes.ty.nodes().is_some() => self.count(nodes),
            Call::Count(list) => self.length(list),
            Call::First(list) => self.first_member(list),
            Call::Distinct(_)
            | Call::Tokenize(_)
            | Call::StringToCodepoints(_)
            | Call::Range(..)
            | Call::Reverse(_)
            | Call::IndexOf(..) => return None,
            Call::FileName(nodes) | Call::DocumentUri(nodes) => self.file_name(nodes),
            Call::Name(nodes) => self.name_of_first(NamePart::Written, nodes),
            Call::LocalName(nodes) => local_part(&self.name_of_first(NamePart::Written, nodes)),
            Call::NamespaceUri(nodes) => self.name_of_first(NamePart::Namespace, nodes),
            Call::Missing(value) => sql!("@0 IS NULL", self.expr(value)),
            Call::Contains(text, part) => {
                self.some_pair(text, part, |_, text, part| sql!("strpos($0, $1) > 0", text, part))
            }
            Call::StartsWith(text, start) => {
                self.some_pair(text, start, |_, text, start| sql!("starts_with($0, $1)", text, start))
            }
            Call::EndsWith(text, end) => self.some_pair(text, end, |this, text, end| {
                this.reusing([end], true, |[end]| sql!("right($0, length($1)) = @1", text, end))
            }),
            Call::StringLength(text) => sql!("length($0)", self.expr(text)),
            Call::NormalizeSpace(text) => {
                sql!("btrim(regexp_replace($0, $1, ' ', 'g'))", self.expr(text), Sql::text("[ \t\r\n]+"))
            }
            Call::LowerCase(text) => self.in_case("lower", text),
            Call::UpperCase(text) => self.in_case("upper", text),
            Call::CodepointsToString(numbers) => self.characters(numbers),
            Call::Concat(parts) => concat(&parts.iter().map(|part| self.expr(part)).collect::<Vec<_>>()),
            Call::Substring(text, start, length) => self.substring(text, start, length),
            Call::SubstringBefore(text, part) => {
                let (text, part) = (self.expr(text), self.expr(part));
                self.reusing([text], true, |[text]| sql!("left($0, greatest(strpos($0, $1) - 1, 0))", text, part))
            }
            Call::SubstringAfter(text, part) => {
                let both = [self.expr(text), self.expr(part)];
                self.reusing(both, true, |[text, part]| {
                    sql!("coalesce(substr($0, nullif(strpos($0, $1), 0) + length($1)), '')", text, part)
                })
            }
            Call::Translate(text, from, to) => {
                sql!("translate($0, $1, $2)", self.expr(text), self.expr(from), self.expr(to))
            }
            Call::Join(texts, separator) => sql!("coalesce($0, '')", self.members(texts).joined(&self.expr(separator))),
            Call::ElementName(text) => as_name(&self.expr(text), "^(?![A-Za-z_])"),
            Call::AttributeName(text) => as_name(&self.expr(text), "^(?![A-Za-z_])|^(?=xmlns$)"),
            Call::Negate(number) => sql!("- #0", self.value(number)),
            Call::Abs(number) => sql!("abs($0)", self.value(number)),
            Call::Floor(number) => sql!("floor($0)", self.value(number)),
            Call::Ceiling(number) => sql!("ceiling($0)", self.value(number)),
            Call::Round(number) => self.round(number),
            Call::Approximate(number) => self.approximate(number),
            // This cast rounds to 15 digits.
            Call::Significant(number) => sql!("#0::numeric", self.value(number)),
            Call::Shortest(number) => sql!("#0::text::numeric", self.value(number)),
            Call::BinaryValue(number) => self.binary_value(number),
            // These have been refused.
            Call::ResolveUri(..)
            | Call::Documents(..)
            | Call::IsRegex(..)
            | Call::MatchesComputed(..)
            | Call::ReplaceComputed(..)
            | Call::SplitComputed(..) => return None,
            Call::InRange(number) => self.in_range(number),
            Call::IntegerDivide(dividend, divisor) => {
                sql!("div($0, nullif($1, 0))", self.value(dividend), self.expr(divisor))
            }
            Call::RoundHalfUp(number, places) => self.round_to(number, places, Halves::Up),
            Call::RoundHalfAwayFromZero(number, places) => self.round_to(number, places, Halves::AwayFromZero),
            Call::RoundHalfToEven(number, places) => self.round_to(number, places, Halves::ToEven),
            Call::FormatNumber(number, picture) => self.format_number(number, &picture.picture()?),
            Call::Ordinal(moment) => sql!("#0::numeric", self.expr(moment)),
            Call::DateOf(days) => {
                let days = self.value(days);
                self.reusing([days], false, |[days]| moment::date_of(days))
            }
            Call::CurrentDate() => moment::today(),
            Call::Earliest(text) => moment::earliest(&self.expr(text)),
            Call::Latest(text) => moment::latest(&self.expr(text)),
            Call::Year(text) => moment::partial(&self.expr(text), "year::numeric"),
            Call::Month(text) => moment::partial(&self.expr(text), "month::numeric"),
            Call::Day(text) => moment::partial(&self.expr(text), "day::numeric"),
            Call::Aggregate(aggregate, numbers) => {
                let members = self.members(numbers);
                self.aggregate(aggregate, members, numbers.approximate)
            }
        })
    }
}

/// Any text as a name. `_` is put where `bad_start` matches.
fn as_name(text: &Sql, bad_start: &str) -> Sql {
    sql!("regexp_replace(regexp_replace($0, '[^A-Za-z0-9_.-]', '_', 'g'), $1, '_')", text, Sql::text(bad_start))
}
