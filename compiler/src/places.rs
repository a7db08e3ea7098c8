//! Finds the file and the bytes that a span means.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use patc_ir::{Diagnostic, Origin, Span};

use crate::db::{Database, File};
use crate::diagnostic::{Label, SourceText};
use crate::{files, names, stages};

/// Where the spans of a program, of the files that it uses and of its schemas lie.
pub struct Places<'db> {
    db: &'db Database,
    origins: HashMap<Origin, (File, usize)>,
}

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

    /// The diagnostics of a program as the library gives them: [arranged](Self::arrange), and with their source text.
    pub fn resolve(db: &Database, program: File, diagnostics: Vec<Diagnostic>) -> Vec<crate::Diagnostic> {
        if diagnostics.is_empty() {
            return Vec::new();
        }
        let (places, mut sources) = (Places::new(db, program), HashMap::new());
        let mut label = |label: patc_ir::Label| {
            let (file, bytes) = places.find(label.span)?;
            let text = file.text(db).clone().ok()?;
            let source = sources.entry(file).or_insert_with(|| SourceText::whole(files::shown(file.path(db)), text));
            Some(Label::new(source.clone(), bytes, label.text))
        };
        let resolve = |Diagnostic { severity, message, labels, hints, .. }| {
            crate::Diagnostic::new(severity, message, labels.into_iter().filter_map(&mut label).collect(), hints)
        };
        places.arrange(diagnostics).into_iter().map(resolve).collect()
    }
}
