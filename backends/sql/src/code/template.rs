//! Turns a template into a document that breaks its lines where SQL's structure allows.

use super::{Doc, INDENT, Level, Sql, join};

const CLAUSES: [&str; 11] =
    ["SELECT", "FROM", "WHERE", "GROUP", "HAVING", "ORDER", "UNION", "OFFSET", "COLUMNS", "WHEN", "ELSE"];

/// Fills the holes of `template`, which is never a user's text.
///
/// `$0` stands for the first part as it is, `@0` for it as an operand of a comparison, and `#0` for it as one term.
pub fn fill(template: &str, parts: &[&Sql]) -> Sql {
    let mut reader = Reader { rest: template, parts };
    let (doc, level) = reader.clauses();
    Sql::new(doc.group(), level)
}

struct Reader<'t> {
    rest: &'t str,
    parts: &'t [&'t Sql],
}

impl<'t> Reader<'t> {
    /// Reads up to the end of the enclosing bracket or `CASE`.
    fn clauses(&mut self) -> (Doc, Level) {
        let (mut clauses, mut clause, mut level, mut last) = (Vec::new(), Doc::nil(), Level::Primary, "");
        let mut has_keyword = false;
        loop {
            let spaced = self.rest.starts_with([' ', '\n']) && !last.is_empty();
            self.rest = self.rest.trim_start();
            let token = self.peek();
            if ["", ")", "]", "END"].contains(&token) {
                clauses.push(clause.group());
                return (join(&clauses, &Doc::line()), level);
            }
            if spaced {
                level = level.min(looseness(token)).min(looseness(last));
                if CLAUSES.contains(&token) {
                    clauses.push(std::mem::replace(&mut clause, Doc::nil()).group());
                } else if last == "," {
                    clause = clause.append(Doc::line().nest(if has_keyword { INDENT } else { 0 }));
                } else if ["AND", "OR", "THEN", "||"].contains(&token) {
                    clause = clause.append(Doc::line().nest(INDENT));
                } else {
                    clause = clause.append(" ");
                }
            }
            self.rest = &self.rest[token.len()..];
            clause = clause.append(self.term(token));
            has_keyword |= CLAUSES.contains(&token);
            last = token;
        }
    }

    fn term(&mut self, token: &'t str) -> Doc {
        let (gap, close, before_close) = match token.as_bytes() {
            b"(" => (Doc::line_(), ")", Doc::nil()),
            b"[" => (Doc::line_(), "]", Doc::nil()),
            b"CASE" => (Doc::line(), "END", Doc::line()),
            [sign @ (b'$' | b'@' | b'#'), digit @ b'0'..=b'9'] => {
                let level = match sign {
                    b'$' => Level::Or,
                    b'@' => Level::Operator,
                    _ => Level::Primary,
                };
                return self.parts[usize::from(digit - b'0')].at(level);
            }
            _ => return Doc::text(token.to_owned()),
        };
        let (inside, _) = self.clauses();
        self.rest = self.rest.strip_prefix(close).unwrap_or(self.rest);
        Doc::text(token.to_owned()).append(gap.append(inside).nest(INDENT)).append(before_close).append(close).group()
    }

    fn peek(&self) -> &'t str {
        let run = |more: fn(char) -> bool| self.rest.find(|c| !more(c)).unwrap_or(self.rest.len());
        let length = match self.rest.as_bytes() {
            [] => 0,
            [b'$' | b'@' | b'#', b'0'..=b'9', ..] => 2,
            [quote @ (b'\'' | b'"'), ..] => {
                self.rest[1..].find(char::from(*quote)).map_or(self.rest.len(), |end| end + 2)
            }
            [first, ..] if first.is_ascii_alphanumeric() => run(|c| c.is_ascii_alphanumeric() || c == '_'),
            [b'<' | b'>' | b'=' | b'|' | b'-', ..] => run(|c| "<>=|-".contains(c)),
            _ => 1,
        };
        &self.rest[..length]
    }
}

/// How loosely something binds that has this token beside a space.
fn looseness(token: &str) -> Level {
    match token {
        "OR" => Level::Or,
        "AND" => Level::And,
        "=" | "<>" | "<" | "<=" | ">" | ">=" | "IS" | "IN" | "NOT" | "~" => Level::Comparison,
        _ => Level::Operator,
    }
}

#[cfg(test)]
mod tests {
    use crate::code::{Sql, sql};

    #[test]
    fn brackets_follow_precedence() {
        let (sum, test) = (sql!("a + b"), sql!("a = 1 OR b"));
        assert_eq!(sql!("#0 * 2 > @0", sum).render(), "(a + b) * 2 > a + b");
        assert_eq!(sql!("@0 IS TRUE", test).render(), "(a = 1 OR b) IS TRUE");
        assert_eq!(
            sql!("#0::text", sql!("CASE WHEN $0 THEN 1 END", test)).render(),
            "CASE WHEN a = 1 OR b THEN 1 END::text"
        );
    }

    #[test]
    fn no_line_breaks_inside_a_quoted_name() {
        let long = Sql::word("a".repeat(200));
        assert!(sql!("$0 AS \"last()\"", long).render().ends_with(" AS \"last()\""));
    }

    #[test]
    fn neither_literals_nor_parts_are_read_as_templates() {
        assert_eq!(sql!("f('$0 (', $0)", Sql::text("#0')")).render(), "f('$0 (', '#0'')')");
    }
}
