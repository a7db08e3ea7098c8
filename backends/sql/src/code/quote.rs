//! Text as a literal or an identifier.

use std::collections::HashMap;

use super::Sql;

/// PostgreSQL cuts an identifier after this many bytes.
pub const LONGEST_IDENTIFIER: usize = 63;

/// The words that cannot name a table or a column without quotes.
const RESERVED: &str = "all analyse analyze and any array as asc asymmetric authorization binary both case cast check \
    collate collation column concurrently constraint create cross current_catalog current_date current_role \
    current_schema current_time current_timestamp current_user default deferrable desc distinct do else end except \
    false fetch for foreign freeze from full grant group having ilike in initially inner intersect into is isnull \
    join lateral leading left like limit localtime localtimestamp natural not notnull null offset on only or order \
    outer overlaps placing primary recursive references returning right select session_user similar some symmetric \
    system_user table tablesample then to trailing true union unique user using variadic verbose when where window with";

pub fn identifier(name: &str) -> String {
    let is_plain = name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_')
        && !RESERVED.split(' ').any(|word| word == name);
    let quoted = name.replace('"', "\"\"");
    if is_plain {
        quoted
    } else if name.contains(is_unseen) {
        format!("U&\"{}\"", escape(&quoted, |c| format!("\\{:04X}", u32::from(c))))
    } else {
        format!("\"{quoted}\"")
    }
}

/// A literal that means the same whatever `standard_conforming_strings` says.
pub fn string(text: &str) -> String {
    let quoted = text.replace('\'', "''");
    if !text.contains(|c| c == '\\' || is_unseen(c)) {
        return format!("'{quoted}'");
    }
    let spell = |c| match c {
        '\t' => "\\t".into(),
        '\n' => "\\n".into(),
        '\r' => "\\r".into(),
        _ => format!("\\u{:04X}", u32::from(c)),
    };
    format!("E'{}'", escape(&quoted, spell))
}

fn is_unseen(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}')
}

fn escape(text: &str, spell: impl Fn(char) -> String) -> String {
    text.replace('\\', "\\\\").chars().map(|c| if is_unseen(c) { spell(c) } else { c.into() }).collect()
}

/// An expression of XPath 1.0, which has no escapes.
pub fn xpath_string(text: &str) -> String {
    if text.contains('"') {
        format!("concat(\"{}\")", text.replace('"', "\", '\"', \""))
    } else {
        format!("\"{text}\"")
    }
}

/// Hands out identifiers that differ, also after PostgreSQL has cut them.
#[derive(Clone, Default)]
pub struct Names(HashMap<String, usize>);

impl Names {
    pub fn without<'n>(taken: impl IntoIterator<Item = &'n str>) -> Self {
        Self(taken.into_iter().map(|name| (name.to_owned(), 1)).collect())
    }

    pub fn fresh(&mut self, wish: &str) -> Sql {
        let fits = wish.len() <= LONGEST_IDENTIFIER;
        let stem = &wish[..wish.floor_char_boundary(LONGEST_IDENTIFIER - 8)];
        let mut name = if fits { wish } else { stem }.to_owned();
        while self.0.contains_key(&name) {
            let count = self.0.entry(stem.to_owned()).or_insert(1);
            *count += 1;
            name = format!("{stem}_{count}");
        }
        self.0.insert(name.clone(), 1);
        Sql::name(&name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        assert_eq!(
            ["a_1", "order", "A\"b", "a\n\\"].map(identifier),
            ["a_1", "\"order\"", "\"A\"\"b\"", r#"U&"a\000A\\""#]
        );
        assert_eq!(["it's", "\\'\n"].map(string), ["'it''s'", r"E'\\''\n'"]);
        assert_eq!(xpath_string("a\"'"), r#"concat("a", '"', "'")"#);
    }

    #[test]
    fn long_names_stay_apart() {
        let (mut names, long) = (Names::default(), "é".repeat(40));
        let [first, second] = ["a", "b"].map(|end| names.fresh(&format!("{long}{end}")).render());
        assert!(first != second && second.len() <= LONGEST_IDENTIFIER + 2);
    }
}
