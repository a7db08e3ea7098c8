//! Finds the place of each diagnostic, and prints it with its source lines.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use codespan_reporting::diagnostic as shown;
use codespan_reporting::files::SimpleFiles;
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Config};
use patc_ir::{Diagnostic, Origin, Severity, Span};

use crate::db::{Database, File};
use crate::{files, names, stages};

/// Where the spans of a program, of the files that it uses and of its schemas lie.
pub struct Places<'db> {
    db: &'db Database,
    origins: HashMap<Origin, (File, usize)>,
}

/// Printing more than this buries the first, which matter most.
const MOST_SHOWN: usize = 100;

impl<'db> Places<'db> {
    pub fn new(db: &'db Database, program: File) -> Self {
        let items = names::sources(db, program).iter().flat_map(|&source| stages::parse(db, source));
        let items = items.map(|item| (item.origin(db), (item.file(db), item.offset(db))));
        let whole = db.files().into_iter().map(|file| (Origin::of(file.path(db)), (file, 0)));
        Self { db, origins: items.chain(whole).collect() }
    }

    pub fn find(&self, span: Span) -> Option<(File, Range<usize>)> {
        let &(file, offset) = self.origins.get(&span.origin())?;
        let bytes = span.bytes();
        let text = file.text(self.db).as_deref().ok()?;
        Some((file, text.floor_char_boundary(offset + bytes.start)..text.ceil_char_boundary(offset + bytes.end)))
    }

    /// `FILE:LINE:COLUMN`.
    pub fn describe(&self, span: Span) -> Option<String> {
        let (file, bytes) = self.find(span)?;
        let before = &file.text(self.db).as_deref().ok()?[..bytes.start];
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        Some(format!("{}:{}:{column}", files::shown(file.path(self.db)), before.matches('\n').count() + 1))
    }

    /// In the order of the source, and each once: a fault in a def is met again at each of its calls.
    pub fn arrange(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        diagnostics.sort_by_cached_key(|diagnostic| {
            let place = diagnostic.labels.first().and_then(|label| self.find(label.span));
            (place.map(|(file, bytes)| (file.path(self.db), bytes.start)), diagnostic.labels.len())
        });
        let mut seen = HashSet::new();
        diagnostics.retain(|it| seen.insert((it.message.clone(), it.labels.first().map(|label| label.span))));
        diagnostics
    }

    pub fn render(&self, diagnostics: Vec<Diagnostic>, colour: bool) -> String {
        let diagnostics = self.arrange(diagnostics);
        let mut out = if colour { Buffer::ansi() } else { Buffer::no_color() };
        let (mut sources, mut ids) = (SimpleFiles::new(), HashMap::new());
        for diagnostic in diagnostics.iter().take(MOST_SHOWN) {
            let mut labels = Vec::new();
            for label in &diagnostic.labels {
                let Some((file, bytes)) = self.find(label.span) else { continue };
                let text = file.text(self.db).as_deref().unwrap_or_default();
                let id = *ids.entry(file).or_insert_with(|| sources.add(files::shown(file.path(self.db)), text));
                let style = if labels.is_empty() { shown::LabelStyle::Primary } else { shown::LabelStyle::Secondary };
                labels.push(shown::Label::new(style, id, bytes).with_message(&label.text));
            }
            let severity = match diagnostic.severity {
                Severity::Error => shown::Severity::Error,
                Severity::Warning => shown::Severity::Warning,
                Severity::Info => shown::Severity::Note,
            };
            let hints = diagnostic.hints.iter().map(|hint| format!("hint: {hint}")).collect();
            let message = shown::Diagnostic::new(severity).with_message(&diagnostic.message);
            // Writing to memory fails only for a label outside its file, which `find` rules out.
            let _ = term::emit_to_write_style(
                &mut out,
                &Config::default(),
                &sources,
                &message.with_labels(labels).with_notes(hints),
            );
        }
        let mut text = String::from_utf8_lossy(out.as_slice()).into_owned();
        if let Some(more @ 1..) = diagnostics.len().checked_sub(MOST_SHOWN) {
            text.push_str(&format!("… and {more} more\n"));
        }
        text
    }
}
