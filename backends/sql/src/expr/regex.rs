//! Regular expressions.

use patc_ir::Diagnostic;
use patc_ir::plan::{Expr, ExprKind, Piece, RegexAction, RegexCall};
use patc_regex::{PostgresPattern, Regex};

use super::Members;
use super::backtracking::Search;
use crate::code::{Rows, Sql, commas, concat, sql};
use crate::printer::Printer;

impl<'p> Printer<'p> {
    pub(super) fn matches(&mut self, text: &'p Expr, pattern: &str, ignore_case: bool, multiline: bool) -> Sql {
        let Members { mut rows, value, .. } = self.members(text);
        match Regex::parse_with(pattern, ignore_case, multiline) {
            Ok(regex) => rows.filter(sql!("#0 ~ $1", value, Sql::text(&regex.to_postgres()))),
            Err(error) => self.refused.push(Diagnostic::error(error.message).at(text.span, "matched here")),
        }
        rows.exist()
    }

    /// A value, or a list as an array.
    pub(super) fn regex(&mut self, call: &'p RegexCall) -> Sql {
        match (&call.action, Regex::parse_with(&call.pattern, call.ignore_case, call.multiline)) {
            (RegexAction::Test, _) => self.matches(&call.text, &call.pattern, call.ignore_case, call.multiline),
            (RegexAction::Split, Ok(regex)) => self.split(call, &regex),
            (RegexAction::Replace(pieces), Ok(regex)) => self.replace(call, &regex, pieces),
            _ => self.refuse(call.text.span),
        }
    }

    fn split(&mut self, call: &'p RegexCall, regex: &Regex) -> Sql {
        let text = self.expr(&call.text);
        if let Some(pattern) = regex.to_postgres_capturing(&[]) {
            return sql!(
                "coalesce(regexp_split_to_array(nullif($0, ''), $1), '{}')",
                text,
                Sql::text(pattern.as_str())
            );
        }
        let (mut rows, [text]) = self.given([text], true);
        let alias = self.alias("matched");
        rows.join(Rows::of_query(&self.searched(call, regex, &text, &[0]), &alias));
        rows.filter(sql!("@0 <> ''", text));
        sql!("ARRAY($0)", Members { rows, value: alias.column("before"), order: vec![alias.column("n")] }.query())
    }

    fn replace(&mut self, call: &'p RegexCall, regex: &Regex, pieces: &'p [Piece]) -> Sql {
        let group = |piece: &Piece| if let Piece::Group(group @ 1..) = piece { Some(*group) } else { None };
        let groups: Vec<usize> = pieces.iter().filter_map(group).collect();
        // `regexp_replace` knows only `\1` to `\9`, and cannot choose among the copies of a group.
        let is_enough =
            |pattern: &PostgresPattern| groups.iter().all(|it| matches!(pattern.copies(*it)[..], [] | [..=9]));
        let Some(pattern) = regex.to_postgres_capturing(&groups).filter(is_enough) else {
            return self.replace_by_rows(call, regex, pieces, &[&[0], &groups[..]].concat());
        };
        let (mut parts, mut literal) = (Vec::new(), String::new());
        for piece in pieces {
            match piece {
                Piece::Group(0) => literal.push_str(r"\&"),
                Piece::Group(group) => literal.extend(pattern.copies(*group).iter().map(|copy| format!(r"\{copy}"))),
                Piece::Text(Expr { kind: ExprKind::String(text), .. }) => literal.push_str(&text.replace('\\', r"\\")),
                Piece::Text(text) => {
                    parts.extend((!literal.is_empty()).then(|| Sql::text(&std::mem::take(&mut literal))));
                    parts.push(sql!("replace($0, $1, $2)", self.expr(text), Sql::text(r"\"), Sql::text(r"\\")));
                }
            }
        }
        parts.extend((!literal.is_empty()).then(|| Sql::text(&literal)));
        sql!("regexp_replace($0, $1, $2, 'g')", self.expr(&call.text), Sql::text(pattern.as_str()), concat(&parts))
    }

    /// Puts the text together from a row for each match.
    fn replace_by_rows(&mut self, call: &'p RegexCall, regex: &Regex, pieces: &'p [Piece], groups: &[usize]) -> Sql {
        let text = self.expr(&call.text);
        let (mut rows, [text]) = self.given([text], true);
        let (pattern, alias) = (regex.to_postgres_capturing(groups), self.alias("matched"));
        rows.join(match &pattern {
            Some(pattern) => {
                let both = "ROWS FROM (regexp_split_to_table($0, $1), regexp_matches($0, $1, 'g')) WITH ORDINALITY";
                Rows::of(&sql!(both, text, Sql::text(pattern.as_str())), &sql!("$0 (before, groups, n)", alias))
            }
            None => Rows::of_query(&self.searched(call, regex, &text, groups), &alias),
        });
        let found = alias.column("groups");
        let parts = pieces.iter().map(|piece| match piece {
            Piece::Text(text) => self.expr(text),
            Piece::Group(group) => {
                let own = || Vec::from_iter(groups.iter().position(|known| known == group).map(|place| place + 1));
                let places = pattern.as_ref().map_or_else(own, |pattern| pattern.copies(*group));
                let copies = places.into_iter().rev().map(|place| sql!("$0[$1]", found, Sql::index(place)));
                sql!("coalesce($0)", commas(&Vec::from_iter(copies.chain([Sql::text("")]))))
            }
        });
        let replacement = concat(&parts.collect::<Vec<_>>());
        let value = sql!("concat($0.before, CASE WHEN $1 IS NOT NULL THEN $2 END)", alias, found, replacement);
        Members { rows, value, order: vec![alias.column("n")] }.joined(&Sql::text(""))
    }

    fn searched(&mut self, call: &RegexCall, regex: &Regex, text: &Sql, groups: &[usize]) -> Sql {
        let (program, alias) = (&regex.to_backtracking(groups), &self.alias("search"));
        Search { program, ignore_case: call.ignore_case, text, alias }.query(groups)
    }
}
