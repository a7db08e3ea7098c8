//! The language's words, and the look-ahead that decides what one of them is.

use patc_ir::plan::Axis;
use patc_ir::value::is_space;

pub const DECLARATIONS: [&str; 11] =
    ["pattern", "view", "transform", "def", "param", "input", "namespace", "default", "schema", "use", "output"];
pub const OPERATORS: [&str; 9] = ["and", "or", "xor", "iff", "implies", "is", "div", "idiv", "mod"];
/// The operators that only XPath's spellings need. After `/` each is a step, with or without a space.
pub const XPATH_OPERATORS: [&str; 12] =
    ["to", "eq", "ne", "lt", "le", "gt", "ge", "union", "intersect", "except", "cast", "castable"];
pub const MARKS: [&str; 7] = ["in", "mark", "value", "copy", "drop", "add", "as"];
/// The words that only a transform has.
pub const RULE_WORDS: [&str; 5] = ["otherwise", "rule", "mode", "priority", "apply"];
pub const KEYWORDS: [&str; 27] = [
    "match",
    "where",
    "order",
    "by",
    "desc",
    "return",
    "into",
    "report",
    "require",
    "then",
    "else",
    "if",
    "not",
    "exists",
    "forall",
    "count",
    "sum",
    "min",
    "max",
    "avg",
    "attributes",
    "group",
    "limit",
    "for",
    "some",
    "every",
    "satisfies",
];
pub const AXES: [Axis; 12] = [
    Axis::Child,
    Axis::Descendant,
    Axis::DescendantOrSelf,
    Axis::Attribute,
    Axis::Itself,
    Axis::Parent,
    Axis::Ancestor,
    Axis::AncestorOrSelf,
    Axis::FollowingSibling,
    Axis::PrecedingSibling,
    Axis::Following,
    Axis::Preceding,
];

/// Every word that can be a keyword or an operator.
pub fn all() -> impl Iterator<Item = &'static str> {
    KEYWORDS.into_iter().chain(MARKS).chain(RULE_WORDS).chain(OPERATORS).chain(XPATH_OPERATORS).chain(DECLARATIONS)
}

/// The length of the test of a kind of node with which `text` starts, and that test in its plainest spelling.
pub fn kind_test(text: &str) -> Option<(usize, String)> {
    let kind = name(text);
    let inside = text[kind.len()..].trim_start_matches(is_space).strip_prefix('(')?.trim_start_matches(is_space);
    let (target, rest) = match kind {
        "text" | "comment" | "node" => ("", inside),
        "processing-instruction" => match inside.strip_prefix(['"', '\'']) {
            Some(quoted) => (
                name(quoted),
                quoted[name(quoted).len()..].strip_prefix(&inside[..1]).filter(|_| !name(quoted).is_empty())?,
            ),
            None => inside.split_at(name(inside).len()),
        },
        _ => return None,
    };
    let after = rest.trim_start_matches(is_space).strip_prefix(')')?;
    Some((text.len() - after.len(), format!("{kind}({target})")))
}

/// A byte-order mark in the midst of a program is a fault, though XML allows it in a name.
pub fn is_name_start(c: char) -> bool {
    c != '\u{FEFF}' && patc_ir::value::is_name_start(c)
}

pub fn is_name_char(c: char) -> bool {
    c != '\u{FEFF}' && patc_ir::value::is_name_char(c)
}

/// The name without a colon with which `text` starts, or `""`.
pub fn name(text: &str) -> &str {
    if text.starts_with(is_name_start) { &text[..text.find(|c| !is_name_char(c)).unwrap_or(text.len())] } else { "" }
}

/// The name with an optional prefix with which `text` starts, or `""`.
pub fn qualified_name(text: &str) -> &str {
    let first = name(text);
    match text[first.len()..].strip_prefix(':').map(name) {
        Some(local) if !first.is_empty() && !local.is_empty() => &text[..first.len() + 1 + local.len()],
        _ => first,
    }
}

/// `text` after its leading white space and comments.
pub fn skip_blank(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(is_space);
        match text.strip_prefix('#') {
            Some(comment) => text = &comment[comment.find('\n').unwrap_or(comment.len())..],
            None => return text,
        }
    }
}

/// Whether `text` starts as only a declaration does. After an error, reading goes on at such a line.
pub fn is_header(text: &str) -> bool {
    let keyword = name(text);
    let next = text[keyword.len()..].trim_start_matches([' ', '\t']);
    let second = name(next);
    let third = next[second.len()..].trim_start_matches(is_space);
    match keyword {
        "pattern" | "view" | "def" | "namespace" => {
            !second.is_empty() && !continues(second) && third.starts_with(['{', '(', '='])
        }
        "transform" => !second.is_empty() && !continues(second) && third.starts_with('{'),
        "param" | "input" => next.starts_with('$'),
        "schema" | "use" => next.starts_with(['"', '\'']) || second == "std",
        "output" => matches!(second, "xml" | "html" | "text"),
        "default" => second == "namespace",
        _ => false,
    }
}

/// Whether `word` goes on after an operand.
fn continues(word: &str) -> bool {
    OPERATORS.contains(&word)
        || MARKS.contains(&word)
        || matches!(word, "where" | "order" | "desc" | "return" | "into" | "report" | "require" | "then" | "else")
}

/// Whether a step follows a leading `/`, so that it is not the root alone.
pub fn starts_step(after: &str) -> bool {
    let next = skip_blank(after);
    let groups = name(next) == "group" && name(skip_blank(&next["group".len()..])) == "by";
    let is_keyword =
        next.len() < after.len() && (continues(name(next)) || groups || is_header(next) || next.starts_with("* "));
    next.starts_with(|c| is_name_start(c) || "@*.$(".contains(c)) && !is_keyword
}

/// Whether `text` starts with `<` and the name of an element, which may be computed or be `.`.
pub fn starts_tag(text: &str) -> bool {
    let is_current =
        |name: &str| name.strip_prefix('.').is_some_and(|it| it.starts_with(|c| "/>{".contains(c) || is_space(c)));
    text.strip_prefix('<').is_some_and(|name| name.starts_with(|c| c == '{' || is_name_start(c)) || is_current(name))
}

/// Whether an operand follows a word, which is then a keyword and no step.
pub fn starts_operand(after: &str) -> bool {
    let next = skip_blank(after);
    let spaced = next.len() < after.len();
    match next.chars().next() {
        Some('$' | '(' | '"' | '\'' | '{' | '@') => true,
        Some('<') => starts_tag(next),
        Some('/' | '-' | '.' | '*' | '0'..='9') => spaced,
        Some(c) if is_name_start(c) => {
            // In `return value`, what follows the second word shows that it is a step.
            let word = name(next);
            let then = &next[word.len()..];
            !continues(word) || then.starts_with(['/', '[']) || skip_blank(then).starts_with(['}', ','])
        }
        _ => false,
    }
}

/// Something that other languages or word processors put in a file.
pub struct Foreign {
    pub length: usize,
    pub message: String,
    pub hint: &'static str,
}

pub fn foreign(text: &str) -> Option<Foreign> {
    const HABITS: [(&str, &str); 10] = [
        ("==", "compare with `=`"),
        ("<>", "write `!=`"),
        ("=>", "write the function around its argument, as in `upper-case(title)`; for at least, write `>=`"),
        ("&&", "write `and`"),
        ("||", "write `or`; to join strings, use `concat(a, b)`"),
        (":=", "name a value with `$name = …`"),
        ("(:", "a comment starts with `#`"),
        ("<!--", "a comment starts with `#`"),
        (";", "declarations need nothing between them, and bindings a comma"),
        ("%", "write `mod`"),
    ];
    if let Some((written, hint)) = HABITS.into_iter().find(|(written, _)| text.starts_with(written)) {
        return Some(Foreign { length: written.len(), message: format!("the language has no `{written}`"), hint });
    }
    let c = text.chars().next()?;
    let (what, hint) = match c {
        '!' if !text.starts_with("!=") => (
            "the language has no `!`",
            "write `not` to negate; for XPath's map, write `path/value` or `for $x in … return …`",
        ),
        '“' | '”' | '„' | '«' | '»' | '‘' | '’' | '‚' | '`' | '´' => {
            ("this is a typographic quote", "strings stand in straight quotes, \" or '")
        }
        '–' | '—' | '−' => ("this is a typographic dash", "write `-`"),
        '\u{A0}' | '\u{202F}' => ("this is a no-break space", "replace it with an ordinary space"),
        '\u{2000}'..='\u{200B}' | '\u{3000}' | '\u{FEFF}' => {
            ("this is a special or invisible space", "replace it with an ordinary space")
        }
        _ => return None,
    };
    Some(Foreign { length: c.len_utf8(), message: what.into(), hint })
}
