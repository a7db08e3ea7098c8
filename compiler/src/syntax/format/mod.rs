//! The one layout of a program. Only the space between tokens changes, so the meaning cannot.

mod cursor;
mod layout;

use std::path::Path;

use patc_ir::{Diagnostic, Origin};
use pretty::Arena;

use super::lexer::{Lexer, Token};
use super::{Parsed, parse_file};
use cursor::Cursor;

const WIDTH: usize = 120;

/// The program in its layout, or its syntax errors. Lines end in line feeds, before and after.
pub fn format(path: &Path, text: &str) -> Result<String, Vec<Diagnostic>> {
    let all = parse_file(path, text);
    let errors: Vec<Diagnostic> = all.iter().flat_map(|parsed| parsed.errors.clone()).collect();
    if !errors.is_empty() {
        return Err(errors);
    }
    let (mut out, mut at) = (String::new(), 0);
    for parsed in &all {
        between(&mut out, &text[at..parsed.offset]);
        let (laid_out, length) = declaration(parsed, &text[parsed.offset..]);
        out.push_str(&laid_out);
        at = parsed.offset + length;
    }
    between(&mut out, &text[at..]);
    if out.ends_with("\n\n") {
        out.pop();
    }
    Ok(out)
}

/// Ends the line of a declaration, and adds the comments and single empty lines before the next.
fn between(out: &mut String, blank: &str) {
    let mut lines = blank.split('\n');
    if !out.is_empty() {
        out.push_str(&cursor::trailing(lines.next().unwrap_or_default()));
        out.push('\n');
    }
    let mut lines = lines.map(str::trim).peekable();
    while let Some(line) = lines.next() {
        let separates = lines.peek().is_some() && !out.is_empty() && !out.ends_with("\n\n");
        if !line.is_empty() || separates {
            out.extend([line, "\n"]);
        }
    }
}

/// The declaration at the start of `text` in its layout, and its length in `text`.
fn declaration(parsed: &Parsed, text: &str) -> (String, usize) {
    let before = tokens(text);
    let length = before.last().map_or(0, |token| token.2);
    let arena = Arena::new();
    let doc = Cursor::new(&arena, text, &before).declaration(&parsed.decl);
    let laid_out = doc.1.pretty(WIDTH).to_string();
    // In a few corners, such as `/ * 2`, white space tells a name from an operator. There the author's stays.
    let same = tokens(&laid_out).iter().map(|token| &token.1).eq(before.iter().map(|token| &token.1));
    (if same { laid_out } else { text[..length].into() }, length)
}

fn tokens(text: &str) -> Vec<(usize, Token, usize)> {
    let mut lexer = Lexer::new(text, Origin::default());
    lexer.declaration().map(|()| lexer.tokens).unwrap_or_default()
}
