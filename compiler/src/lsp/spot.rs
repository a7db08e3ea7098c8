//! The word at the cursor, in a program that is mended just enough to be understood.

use std::ops::Range;
use std::path::Path;

use lsp_types::TextDocumentPositionParams;
use patc_ir::Span;

use super::position;
use super::workspace::Workspace;
use crate::db::{Database, File};
use crate::frontends::{self, Annotation};
use crate::stages::{self, Item};
use crate::syntax::{self, unfinished, words};

pub struct Spot<'a> {
    pub db: &'a Database,
    pub file: File,
    /// The declaration around the word, or before it.
    pub item: Item<'a>,
    /// The mended text, which up to the word is what the editor has.
    pub text: &'a str,
    /// The word as the editor has it: a name with its prefix or its `$`. It may be empty.
    pub word: &'a str,
    /// Where the word starts in the text.
    pub start: usize,
    /// The part of the word before the cursor.
    pub typed: &'a str,
}

/// Stands in for the word while it is completed.
pub const BLANK: &str = "_";

/// Answers a question about the word at a position. With `blank`, the question is what could stand there.
pub fn ask<T>(
    workspace: &mut Workspace,
    at: &TextDocumentPositionParams,
    blank: bool,
    question: impl FnOnce(&Spot) -> Option<T>,
) -> Option<T> {
    let (file, text) = workspace.program(&at.text_document.uri)?;
    let cursor = position::offset(&text, at.position);
    let bytes = word_at(&text, cursor, blank);
    let (word, path) = (&text[bytes.clone()], file.path(&workspace.db).to_owned());
    let stand_in = if blank { format!("{}{BLANK}", if word.starts_with('$') { "$" } else { "" }) } else { word.into() };
    let whole = [&text[..bytes.start], &stand_in, &text[bytes.end..]].concat();
    // The bracket after a name is what makes it a call.
    let end = bytes.start + stand_in.len() + usize::from(!blank && text[bytes.end..].starts_with('('));
    let mended = mend(&path, whole, bytes.start..end);

    // Only the one declaration differs, so only that is lowered again.
    workspace.db.set_text(&path, Ok(mended.as_str().into()));
    let (db, start) = (&workspace.db, bytes.start);
    let item = stages::parse(db, file).iter().rfind(|item| item.offset(db) <= start);
    let typed = &text[start..cursor];
    let answer = item.and_then(|&item| question(&Spot { db, file, item, text: &mended, word, start, typed }));
    workspace.db.set_text(&path, Ok(text));
    answer
}

/// To complete, the cursor is a gap between characters. Otherwise it may lie on the `$` that starts a word.
fn word_at(text: &str, cursor: usize, completing: bool) -> Range<usize> {
    let inside = cursor + usize::from(!completing && text[cursor..].starts_with('$'));
    let before = text[..inside].trim_end_matches(words::is_name_char);
    let prefix = before.strip_suffix(':').map(|rest| rest.trim_end_matches(words::is_name_char));
    // The colon of `param $n:` and those of an axis follow no prefix.
    let before = prefix.filter(|rest| rest.len() + 1 < before.len() && !rest.ends_with('$')).unwrap_or(before);
    let start = inside - text[before.len()..inside].trim_start_matches(|c| !words::is_name_start(c)).len();
    let end = inside.max(start + words::qualified_name(&text[start..]).len());
    start - usize::from(text[..start].ends_with('$'))..end
}

/// If the declaration around `word` does not parse, it is cut off after the word and closed.
fn mend(path: &Path, text: String, word: Range<usize>) -> String {
    let all = syntax::parse_file(path, &text);
    let Some(broken) = all.iter().rfind(|it| it.offset <= word.start).filter(|it| !it.errors.is_empty()) else {
        return text;
    };
    let next = all.iter().map(|it| it.offset).find(|&offset| offset >= word.end && offset > broken.offset);
    let closed = unfinished::closed(&text[broken.offset..word.end]);
    [&text[..broken.offset], &closed, "\n", &text[next.unwrap_or(text.len())..]].concat()
}

impl<'a> Spot<'a> {
    /// Where the word starts in its declaration.
    pub fn inner(&self) -> usize {
        self.start - self.item.offset(self.db)
    }

    pub fn is_in(&self, span: Span) -> bool {
        span.bytes().contains(&self.inner())
    }

    /// The annotations on the smallest part that has any.
    pub fn annotations(&self) -> Vec<&'a (Span, Annotation)> {
        let mut around: Vec<_> =
            frontends::annotations(self.db, self.item).iter().filter(|it| self.is_in(it.0)).collect();
        let smallest = around.iter().map(|(span, _)| span.bytes().len()).min();
        around.retain(|(span, _)| Some(span.bytes().len()) == smallest);
        around
    }
}
