//! Text to syntax trees. Each declaration is read alone, so an error in one never hides or changes another.

pub mod ast;
mod embedded;
mod errors;
mod format;
mod lexer;
mod markup;
mod precedence;
mod print;
mod rules;
pub mod spell;
pub mod unfinished;
pub mod words;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, missing_docs)]
    grammar,
    "/syntax/grammar.rs"
);

use std::collections::HashMap;
use std::path::Path;

use patc_ir::{Diagnostic, Origin, Span};

use ast::{Decl, Word};
pub use embedded::Embedded;
pub use format::format;
use lexer::Lexer;
pub use lexer::not_xml;
pub use print::Printer;

/// A declaration and where it stands. Its spans count from `offset`.
pub struct Parsed {
    pub origin: Origin,
    pub offset: usize,
    pub decl: Decl,
    pub errors: Vec<Diagnostic>,
}

/// More errors than this in one declaration mostly follow from the first.
const ERRORS_SHOWN: usize = 3;

pub fn parse_file(path: &Path, text: &str) -> Vec<Parsed> {
    let mut all = Vec::new();
    let mut seen: HashMap<(&str, &str), usize> = HashMap::new();
    let mut rest = words::skip_blank(text);
    while !rest.is_empty() {
        let keyword = words::name(rest);
        let after = words::skip_blank(&rest[keyword.len()..]).trim_start_matches('$');
        let name = words::name(after);
        let namesakes = seen.entry((keyword, name)).or_default();
        let origin = Origin::of((path, keyword, name, *namesakes));
        *namesakes += 1;

        let mut lexer = Lexer::new(rest, origin);
        let lexed = lexer.declaration();
        let mut recovered = Vec::new();
        let parsed = grammar::DeclParser::new().parse(origin, &mut recovered, lexer.tokens.iter().cloned().map(Ok));
        let (decl, errors) = outcome(&lexer, lexed.clone(), parsed, recovered);
        let sure_of_end = lexed.is_ok() && (errors.is_empty() || lexer.long_string.is_none());
        let start = rest.len() - after.len();
        let name =
            (!name.is_empty()).then(|| Word { text: name.into(), span: Span::new(origin, start..start + name.len()) });
        all.push(Parsed {
            origin,
            offset: text.len() - rest.len(),
            decl: decl.unwrap_or(Decl::Broken { name }),
            errors,
        });
        rest = if sure_of_end { lexer.rest() } else { next_header(rest) };
    }
    all
}

/// The tree, if there is one, and the errors that are likely to be the real ones.
fn outcome<T>(
    lexer: &Lexer,
    lexed: Result<(), Diagnostic>,
    parsed: Result<T, errors::Error>,
    recovered: Vec<lalrpop_util::ErrorRecovery<usize, lexer::Token, ()>>,
) -> (Option<T>, Vec<Diagnostic>) {
    let mut faults: Vec<errors::Error> = recovered.into_iter().map(|recovery| recovery.error).collect();
    let tree = parsed.map_err(|error| faults.push(error)).ok();
    if lexed.is_err() {
        faults.retain(|fault| errors::position(fault).is_some());
    }
    faults.dedup_by_key(|fault| errors::position(fault));
    let first = faults.first().and_then(errors::position).unwrap_or(lexer.at);
    let errors = match (lexer.long_string, lexed) {
        (_, Ok(())) if faults.is_empty() => Vec::new(),
        (Some(start), _) if start <= first => vec![lexer.unclosed_string(start)],
        (_, Err(error)) if faults.is_empty() => vec![error],
        _ => faults.into_iter().take(ERRORS_SHOWN).map(|fault| errors::explain(lexer, fault)).collect(),
    };
    (tree, errors)
}

/// `text` from the next line that starts a declaration.
fn next_header(text: &str) -> &str {
    let lines = text.match_indices('\n').map(|(end, _)| text[end + 1..].trim_start_matches([' ', '\t']));
    lines.into_iter().find(|line| words::is_header(line)).unwrap_or_default()
}
