//! Messages about programs and documents with their places resolved, and how they are printed.

mod label;

use std::borrow::Cow;
use std::fmt;

use codespan_reporting::diagnostic as shown;
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Config};
use patc_ir::Severity;

pub use label::Label;
pub(crate) use label::SourceText;

/// Printing more than this buries the first, which matter most.
const MOST_SHOWN: usize = 100;

/// A message about a program or a document. It displays with its source lines, as on the command line.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    labels: Vec<Label>,
    hints: Vec<String>,
    /// A document that is at fault as a whole.
    whole_file: Option<String>,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, message: String, labels: Vec<Label>, hints: Vec<String>) -> Self {
        Self { severity, message, labels, hints, whole_file: None }
    }

    /// A document that cannot be used.
    pub(crate) fn of_fault(fault: &patc_xml::Error) -> Self {
        Self {
            severity: Severity::Error,
            message: one_line(&fault.message).into(),
            labels: fault.place.iter().map(|place| Label::in_document(&fault.file, place)).collect(),
            hints: fault.hint.iter().cloned().collect(),
            whole_file: fault.place.is_none().then(|| fault.file.clone()),
        }
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The file of its first label, or else the document that is at fault as a whole.
    pub fn file(&self) -> Option<&str> {
        self.labels.first().map(Label::file).or(self.whole_file.as_deref())
    }

    /// The line of its first label, from 1.
    pub fn line(&self) -> Option<usize> {
        self.labels.first().map(Label::line)
    }

    /// The column of its first label, from 1 and in code points.
    pub fn column(&self) -> Option<usize> {
        self.labels.first().map(Label::column)
    }

    /// The places that it is about. The first is the main one.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// What to do about it.
    pub fn hints(&self) -> &[String] {
        &self.hints
    }

    /// With its source lines and an empty line after them. A `code` stands in brackets after the severity.
    pub(crate) fn render(&self, code: Option<&str>, colour: bool) -> String {
        let mut diagnostic = shown::Diagnostic::new(match self.severity {
            Severity::Error => shown::Severity::Error,
            Severity::Warning => shown::Severity::Warning,
            Severity::Info => shown::Severity::Note,
        });
        let subject = self.whole_file.as_deref().map(|file| format!("{}: ", one_line(file)));
        diagnostic.message = subject.unwrap_or_default() + &self.message;
        diagnostic.code = code.map(Into::into);
        diagnostic.notes = self.hints.iter().map(|hint| format!("hint: {hint}")).collect();
        let files = label::Files(&self.labels);
        diagnostic.labels = files.labels();
        let mut out = if colour { Buffer::ansi() } else { Buffer::no_color() };
        // Writing to memory fails only for a label outside its text.
        let _ = term::emit_to_write_style(&mut out, &Config::default(), &files, &diagnostic);
        String::from_utf8(out.into_inner()).unwrap_or_default()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(None, false).trim_end())
    }
}

pub(crate) fn render_all(diagnostics: &[Diagnostic], colour: bool) -> String {
    let mut text: String = diagnostics.iter().take(MOST_SHOWN).map(|it| it.render(None, colour)).collect();
    if let Some(more @ 1..) = diagnostics.len().checked_sub(MOST_SHOWN) {
        text.push_str(&format!("… and {more} more\n"));
    }
    text
}

/// Text from a document can neither break a line nor steer a terminal.
pub(crate) fn one_line(text: &str) -> Cow<'_, str> {
    let unsafe_char = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    if text.contains(unsafe_char) { text.replace(unsafe_char, " ").into() } else { text.into() }
}
