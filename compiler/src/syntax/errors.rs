//! Says in words what the parser stumbled over.

use lalrpop_util::ParseError;
use patc_ir::Diagnostic;

use super::lexer::{Lexer, Token};
use super::words::{DECLARATIONS, OPERATORS, XPATH_OPERATORS};
use crate::suggest::{did_you_mean, one_of};

pub(super) type Error = ParseError<usize, Token, ()>;

/// Where the parser stopped, unless it ran out of tokens.
pub(super) fn position(error: &Error) -> Option<usize> {
    match error {
        ParseError::UnrecognizedToken { token, .. } | ParseError::ExtraToken { token } => Some(token.0),
        _ => None,
    }
}

pub(super) fn explain(lexer: &Lexer, error: Error) -> Diagnostic {
    let (token, expected) = match error {
        ParseError::UnrecognizedToken { token, expected } => (Some(token), expected),
        ParseError::ExtraToken { token } => (Some(token), Vec::new()),
        ParseError::UnrecognizedEof { expected, .. } => (None, expected),
        ParseError::InvalidToken { .. } | ParseError::User { .. } => (None, Vec::new()),
    };
    let expected: Vec<&str> = expected.iter().map(|name| name.trim_matches('"')).collect();
    let wanted = wanted(&expected);
    let Some((start, token, end)) = token else {
        let end = lexer.tokens.last().map_or(0, |token| token.2);
        return Diagnostic::error("this declaration is not complete")
            .at(lexer.span(end..end), format!("expected {wanted}"));
    };
    let written = &lexer.text[start..end];
    let found = match token {
        Token::String(_) | Token::TemplateOpen => "a string".into(),
        Token::TagOpen => "a tag".into(),
        Token::Text(_) => "text".into(),
        Token::ApplyEnd => "the end of the `apply`".into(),
        _ => format!("`{written}`"),
    };
    let before = lexer.tokens.iter().rev().find(|token| token.2 <= start).map_or("", |it| &lexer.text[it.0..it.2]);
    Diagnostic::error(format!("expected {wanted}, found {found}"))
        .at(lexer.span(start..end), "unexpected")
        .hints(hint(before, written, &token, &expected))
}

/// The few things that could have come, without the operators that can follow any operand.
fn wanted(expected: &[&str]) -> String {
    let has = |token| expected.contains(&token);
    if has("pattern") {
        return "a declaration such as `pattern`, `view` or `def`".into();
    }
    if has("NUMBER") {
        return if has("ROOT") { "an expression" } else { "the name of a step" }.into();
    }
    if has("mark") {
        return "a mark such as `mark`, `in` or `copy`, or `}`".into();
    }
    let after_operand = has("|");
    let describe = |&token: &&str| match token {
        "VAR" => Some("a variable".into()),
        "NAME" => Some("a name".into()),
        "STRING" | "TEMPLATE_OPEN" => Some("a string".into()),
        "TAG_END" => Some("`>`".into()),
        "TEST" | "APPLY_END" => None,
        "order" | "group" => Some(format!("`{token} by`")),
        "," | ")" | "]" | "}" => Some(format!("`{token}`")),
        _ if after_operand
            && (OPERATORS.contains(&token)
                || XPATH_OPERATORS.contains(&token)
                || !token.starts_with(char::is_alphabetic)) =>
        {
            None
        }
        _ => Some(format!("`{token}`")),
    };
    let choices: Vec<String> = expected.iter().filter_map(describe).collect();
    if choices.is_empty() { "the end of the declaration".into() } else { one_of(&choices) }
}

fn hint(before: &str, written: &str, token: &Token, expected: &[&str]) -> Option<String> {
    let has = |token| expected.contains(&token);
    let advice = match (before, written) {
        ("let", _) | (_, "let") => {
            "the language has no `let`; name a value among the bindings, as in `for $x in …, $y = … return …`"
        }
        (_, "instance") => {
            "the language has no `instance of`; test a node with `self::name` or `self::text()`, and text with `castable as`"
        }
        (_, "treat") => "the language has no `treat as`; types are known when the program is compiled, so leave it out",
        ("map" | "array", "{") => {
            "the language has no maps and arrays; compare with `=`, and the compiler builds an index"
        }
        (_, "[") if has("NUMBER") => "the language has no arrays; write a list in parentheses, as in `(1, 2)`",
        ("Q", "{") => "declare a prefix at the top of the file: `namespace p = \"…\"`",
        (_, "at") if has("in") => "a binding has no `at`; `position()` in `return` is the number of the row",
        (_, "order" | "group" | "limit") if has("return") && !has("report") => {
            "`for` only gives a list; to sort, group or limit, write a nested query: `{ match $x in … order by … return … }`"
        }
        (_, "apply") => "`apply` is content, and stands alone; for an element of that name, write `./apply`",
        ("apply", _) if matches!(token, Token::Name(_) | Token::Fixed("@" | "..")) => {
            "`apply` is a word only inside a transform"
        }
        ("rule" | "mode" | "order", _) if matches!(token, Token::ApplyEnd | Token::Fixed("}")) => {
            return Some(format!("for a child called `{before}`, write `./{before}`"));
        }
        (_, "otherwise") => "`otherwise` stands first in a transform, before the rules",
        (_, "=" | "->" | "{" | "return") if has("=>") => "a rule is written `rule path => content`",
        (_, "mode") if has("=>") => "`mode` stands before `priority`",
        (_, "having") => "the condition on groups starts with `where`",
        (_, "for" | "some" | "every") | ("for" | "some" | "every", _) if !has("match") => {
            return Some("put the whole `for`, `some` or `every` in parentheses".into());
        }
        ("exists" | "forall", _) => "the graph stands in braces, as in `exists { $x in … }`",
        ("where" | "and" | "or" | "in" | "=" | "return" | "match", _) if has("|") => {
            return Some(format!("something is missing before `{before}`"));
        }
        (_, "for") => "bind variables with `match $x in …, $y = …`",
        (_, "satisfies") => "write `where`",
        ("by", _) if has("VAR") && !has("NUMBER") => "name each key, as in `group by $key = …`",
        (_, "descending" | "ascending" | "asc") => "keys sort upward unless `desc` follows",
        (_, "if") if has("NUMBER") => "put the `if` in parentheses, or write `./if` for an element of that name",
        (_, "not") if has("NUMBER") => "put the `not` in parentheses",
        (_, "where") if has("return") || has("}") => {
            "a graph has one `where`, after its bindings; join conditions with `and`"
        }
        (_, "where") if has("require") => "`forall` ends in `require` and its condition",
        (_, "}") if has("require") => "`forall` ends in `require` and its condition",
        (_, "}") if has("return") => "say what each match gives, as in `return $x`",
        ("error" | "warning" | "info", _) if has("VAR") && written.starts_with(['"', '\'']) => {
            "name the reported node first, as in `report error $x \"…\"`"
        }
        ("not" | "if", _) => return Some(format!("for an element called `{before}`, write `./{before}`")),
        _ if has("else") => "`if` needs an `else`; in content, `else ()` gives nothing",
        _ if matches!(token, Token::Var(_)) && has(",") => "is a comma missing before this?",
        _ if matches!(token, Token::Var(_)) && has("match") => "a pattern starts with `match`",
        _ if matches!(token, Token::Name(_)) && has("VAR") && !has("NAME") => {
            return Some(format!("a variable starts with `$`: `${written}`"));
        }
        _ => {
            let ends = expected.is_empty() || !has("}") && has("|");
            let words = expected.iter().copied().chain(DECLARATIONS.into_iter().filter(|_| ends));
            return did_you_mean(
                written,
                words.filter(|word| word.starts_with(char::is_lowercase) && *word != written),
                "",
            );
        }
    };
    Some(advice.into())
}
