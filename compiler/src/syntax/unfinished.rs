//! A declaration that is still being typed: what may come next, and how to end it so that it parses.

use lalrpop_util::ParseError;
use patc_ir::Origin;

use super::grammar::DeclParser;
use super::lexer::{Lexer, Token};
use crate::limits::NESTING;

/// Where the last word of a declaration stands.
pub struct Slot<'a> {
    /// The tokens before it, as written.
    pub before: Vec<&'a str>,
    /// The grammar's names of the tokens that can stand there. None are listed if the declaration can end there.
    pub expected: Vec<String>,
}

/// The slot of the name or variable in which `text` ends. There is none in a comment, a string or an element's text.
pub fn last_word(text: &str) -> Option<Slot<'_>> {
    let lexer = lexed(text);
    let ((_, last, end), before) = lexer.tokens.split_last()?;
    (matches!(last, Token::Name(_) | Token::Var(_)) && *end == text.len())
        .then(|| Slot { before: before.iter().map(|it| &text[it.0..it.2]).collect(), expected: expected(before) })
}

/// What to write for a token, those that lead to the end soonest first.
const ENDINGS: [(&str, &str); 18] = [
    ("END_TAG", "</>"),
    ("TAG_END", "/>"),
    ("]", " ]"),
    (")", " )"),
    ("}", " }"),
    ("then", " then"),
    ("else", " else"),
    ("require", " require"),
    ("satisfies", " satisfies"),
    ("return", " return"),
    ("NUMBER", " 0"),
    ("TEMPLATE_OPEN", " ''"),
    ("in", " in"),
    ("=", " ="),
    ("VAR", " $_"),
    ("by", " by"),
    ("NAME", " _"),
    ("as", " as"),
];

/// `text` with all that is open in it closed, as far as that can be done.
pub fn closed(text: &str) -> String {
    let mut text = text.to_owned();
    for _ in 0..NESTING {
        let lexer = lexed(&text);
        let expected = expected(&lexer.tokens);
        let has = |name: &str| expected.iter().any(|it| it == name);
        let ending = match open_quote(&lexer) {
            Some(quote) if has("TEMPLATE_END") => Some(quote),
            _ => ENDINGS.into_iter().find(|(name, _)| has(name)).map(|(_, written)| written),
        };
        let Some(ending) = ending.filter(|_| lexer.rest().is_empty()) else { break };
        text.push_str(ending);
    }
    text
}

fn lexed(text: &str) -> Lexer<'_> {
    let mut lexer = Lexer::new(text, Origin::default());
    // An unfinished declaration always ends in an error. The tokens before it are good.
    let _ = lexer.declaration();
    lexer
}

fn open_quote(lexer: &Lexer) -> Option<&'static str> {
    let mut open = Vec::new();
    for (start, token, _) in &lexer.tokens {
        match token {
            Token::TemplateOpen => open.push(if lexer.text[*start..].starts_with('"') { "\"" } else { "'" }),
            Token::TemplateEnd => _ = open.pop(),
            _ => {}
        }
    }
    open.pop()
}

fn expected(tokens: &[(usize, Token, usize)]) -> Vec<String> {
    let mut recovered = Vec::new();
    let parsed = DeclParser::new().parse(Origin::default(), &mut recovered, tokens.iter().cloned().map(Ok));
    let mut faults = recovered.into_iter().map(|recovery| recovery.error).chain(parsed.err());
    let at_end = faults.find_map(|fault| match fault {
        ParseError::UnrecognizedEof { expected, .. } => Some(expected),
        _ => None,
    });
    at_end.unwrap_or_default().iter().map(|name| name.trim_matches('"').into()).collect()
}
