//! Shows a place in a document as the compiler shows one in a program.

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;

use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Config};
use patc_native::{Error, Finding, Place};

use super::format::Choice;

/// Text from a document can neither break a line nor steer a terminal.
pub fn one_line(text: &str) -> Cow<'_, str> {
    let unsafe_char = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    if text.contains(unsafe_char) { text.replace(unsafe_char, " ").into() } else { text.into() }
}

/// The file that holds a finding's node: the main document `main` as the call names it, or an input.
pub fn file_of<'a>(finding: &Finding<'_>, main: &'a str) -> Cow<'a, str> {
    match finding.document.file() {
        file if file == main => main.into(),
        input => crate::files::shown(Path::new(input)).into(),
    }
}

pub fn render(diagnostic: Diagnostic<()>, file: &str, place: Option<&Place>, colour: bool) -> String {
    let mut out = if colour { Buffer::ansi() } else { Buffer::no_color() };
    let (excerpt, marked) = place.map(|place| (place.excerpt.as_str(), place.marked.clone())).unwrap_or_default();
    // The stand-in for a control character is as long as it, so that the label stays in its place.
    let harmless = |c: char| {
        if c == '\t' || !c.is_control() {
            c
        } else if c.is_ascii() {
            ' '
        } else {
            '·'
        }
    };
    let text = excerpt.chars().map(harmless).collect();
    let (line, column) = place.map(|place| (place.line, place.column)).unwrap_or_default();
    let diagnostic = diagnostic.with_labels_iter(place.map(|_| Label::primary((), marked)));
    // Writing to memory fails only for a label outside the excerpt.
    let excerpt = Excerpt { file: &one_line(file), text, line, column };
    let _ = term::emit_to_write_style(&mut out, &Config::default(), &excerpt, &diagnostic);
    String::from_utf8_lossy(out.as_slice()).into_owned()
}

/// A broken file, for standard error.
pub fn fault(fault: &Error, format: Choice, colour: bool) -> String {
    let Error { file, place, message, hint, .. } = fault;
    if format == Choice::Short {
        let place = place.as_ref().map(|place| format!(":{}:{}", place.line, place.column)).unwrap_or_default();
        let hint = hint.as_ref().map(|hint| format!(" ({hint})")).unwrap_or_default();
        return one_line(&format!("{file}{place}: error: {message}{hint}")).into_owned() + "\n";
    }
    let title = if place.is_some() { message.clone() } else { format!("{file}: {message}") };
    let diagnostic = Diagnostic::error().with_message(one_line(&title));
    render(diagnostic.with_notes_iter(hint.iter().map(|hint| format!("hint: {hint}"))), file, place.as_deref(), colour)
}

/// One line of a file, under its real number.
struct Excerpt<'a> {
    file: &'a str,
    text: String,
    line: usize,
    column: usize,
}

impl<'a> Files<'a> for Excerpt<'_> {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(self.file)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(&self.text)
    }

    fn line_index(&'a self, (): (), _: usize) -> Result<usize, files::Error> {
        Ok(0)
    }

    fn line_number(&'a self, (): (), _: usize) -> Result<usize, files::Error> {
        Ok(self.line)
    }

    fn column_number(&'a self, (): (), _: usize, _: usize) -> Result<usize, files::Error> {
        Ok(self.column)
    }

    fn line_range(&'a self, (): (), given: usize) -> Result<Range<usize>, files::Error> {
        if given == 0 { Ok(0..self.text.len()) } else { Err(files::Error::LineTooLarge { given, max: 0 }) }
    }
}
