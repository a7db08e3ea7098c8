//! A place in a program or a document, with the text that is needed to show it.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use codespan_reporting::diagnostic::{self as shown, LabelStyle};
use codespan_reporting::files::{self, Files as _, SimpleFile};
use patc_xml::Place;

use super::one_line;

/// A remark on a place. Lines and columns count from 1, and columns count code points.
#[derive(Clone)]
pub struct Label {
    source: Arc<SourceText>,
    bytes: Range<usize>,
    text: String,
}

/// A whole file, or an excerpt of one line.
pub(crate) struct SourceText {
    file: SimpleFile<String, Arc<str>>,
    /// The line and column at which the text starts.
    start: (usize, usize),
}

impl SourceText {
    pub fn whole(name: String, text: Arc<str>) -> Arc<Self> {
        Arc::new(Self { file: SimpleFile::new(name, text), start: (1, 1) })
    }

    fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let at = self.file.location((), offset).map_or((0, 0), |at| (at.line_number - 1, at.column_number - 1));
        (self.start.0 + at.0, self.start.1 + at.1)
    }
}

impl Label {
    pub(crate) fn new(source: Arc<SourceText>, bytes: Range<usize>, text: String) -> Self {
        Self { source, bytes, text }
    }

    pub(crate) fn in_document(file: &str, place: &Place) -> Self {
        // The stand-in for a control character is as long as it, so that the label stays in its place.
        let harmless = |c: char| match c {
            _ if c == '\t' || !c.is_control() => c,
            _ if c.is_ascii() => ' ',
            _ => '·',
        };
        let mut excerpt = String::with_capacity(place.excerpt.len());
        excerpt.extend(place.excerpt.chars().map(harmless));
        let start = (place.line, place.column.saturating_sub(excerpt[..place.marked.start].chars().count()));
        let source = SourceText { file: SimpleFile::new(file.into(), excerpt.into()), start };
        Self::new(Arc::new(source), place.marked.clone(), String::new())
    }

    /// The file's name, which for a program's file is relative to the current folder if it lies below that.
    pub fn file(&self) -> &str {
        self.source.file.name()
    }

    /// The line in which it starts.
    pub fn line(&self) -> usize {
        self.source.line_and_column(self.bytes.start).0
    }

    /// The column at which it starts.
    pub fn column(&self) -> usize {
        self.source.line_and_column(self.bytes.start).1
    }

    /// The line and column just after it.
    pub fn end(&self) -> (usize, usize) {
        self.source.line_and_column(self.bytes.end)
    }

    /// What is said about the place. It may be empty.
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl fmt::Debug for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{} {:?}", self.file(), self.line(), self.column(), self.text)
    }
}

/// The files of one diagnostic. The id of each is the index of its first label.
pub(super) struct Files<'a>(pub &'a [Label]);

impl Files<'_> {
    pub fn labels(&self) -> Vec<shown::Label<usize>> {
        let convert = |(index, label): (usize, &Label)| {
            let id = self.0.iter().position(|first| Arc::ptr_eq(&first.source, &label.source)).unwrap_or(index);
            let style = if index == 0 { LabelStyle::Primary } else { LabelStyle::Secondary };
            shown::Label::new(style, id, label.bytes.clone()).with_message(&label.text)
        };
        self.0.iter().enumerate().map(convert).collect()
    }
}

impl<'a> files::Files<'a> for Files<'_> {
    type FileId = usize;
    type Name = Cow<'a, str>;
    type Source = &'a str;

    fn name(&'a self, id: usize) -> Result<Cow<'a, str>, files::Error> {
        Ok(one_line(self.0[id].file()))
    }

    fn source(&'a self, id: usize) -> Result<&'a str, files::Error> {
        Ok(self.0[id].source.file.source())
    }

    fn line_index(&'a self, id: usize, offset: usize) -> Result<usize, files::Error> {
        self.0[id].source.file.line_index((), offset)
    }

    fn line_number(&'a self, id: usize, index: usize) -> Result<usize, files::Error> {
        Ok(self.0[id].source.start.0 + index)
    }

    fn column_number(&'a self, id: usize, _: usize, offset: usize) -> Result<usize, files::Error> {
        Ok(self.0[id].source.line_and_column(offset).1)
    }

    fn line_range(&'a self, id: usize, index: usize) -> Result<Range<usize>, files::Error> {
        self.0[id].source.file.line_range((), index)
    }
}
