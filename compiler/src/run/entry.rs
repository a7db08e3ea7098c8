//! The results of a run as values that the caller owns.

use patc_events::{Event, Printer};
use patc_ir::Severity;
use patc_ir::plan::Output;

use crate::Diagnostic;
use crate::report::{Section, file_of};

/// One thing that a run gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Entry {
    /// What a `report` says about a node.
    Finding(Finding),
    /// What a `return` or a view gives.
    Item(Item),
    /// An error for a file that cannot be read or written, or a warning about the whole run.
    Diagnostic(Diagnostic),
}

/// What a `report` says about a node.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The name of the rule, or in Schematron of the assertion.
    pub pattern: String,
    /// How much it matters.
    pub severity: Severity,
    /// The filled-in template.
    pub message: String,
    /// The document or the input that holds the node.
    pub file: String,
    /// From 1.
    pub line: usize,
    /// From 1, in code points.
    pub column: usize,
}

/// A value or an element that a `return` or a view gives.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Item {
    /// The name of the pattern or view.
    pub pattern: String,
    /// The document on which it ran. For one result of all documents, it is the only source, or else the program.
    pub file: String,
    /// The value, or all text in the element.
    pub text: String,
    /// The element as XML, unless the item is a value.
    pub xml: Option<String>,
    /// The file that `into` names for it. With [`Run::split`](crate::Run::split) such items are written instead.
    pub into_file: Option<String>,
}

/// Turns the events of one document into entries.
pub(super) struct Collector {
    file: String,
    pattern: String,
    into_file: Option<String>,
    /// The element at hand: its text, its XML, and how many elements are open.
    text: String,
    xml: String,
    depth: usize,
    printer: Printer,
}

impl Collector {
    pub fn new(file: String) -> Self {
        let (pattern, into_file, text, xml, depth) = Default::default();
        Self { file, pattern, into_file, text, xml, depth, printer: Printer::file(Output::Xml) }
    }

    fn item(&self, text: String, xml: Option<String>) -> Entry {
        let (pattern, file, into_file) = (self.pattern.clone(), self.file.clone(), self.into_file.clone());
        Entry::Item(Item { pattern, file, text, xml, into_file })
    }
}

impl Section<Vec<Entry>> for Collector {
    fn event(&mut self, event: Event<'_>, out: &mut Vec<Entry>) {
        match event {
            Event::Query(query) => self.pattern.clone_from(&query.name),
            Event::EndQuery => {}
            Event::File(name) if self.depth == 0 => self.into_file = Some(name.into()),
            Event::EndFile if self.depth == 0 => self.into_file = None,
            Event::Value(text) if self.depth == 0 => out.push(self.item(text.into(), None)),
            Event::Finding(finding) => {
                let place = finding.place();
                out.push(Entry::Finding(Finding {
                    pattern: finding.rule(&self.pattern).into(),
                    severity: finding.severity,
                    message: finding.message.into(),
                    file: file_of(&finding).into(),
                    line: place.line,
                    column: place.column,
                }));
            }
            _ => {
                self.printer.event(event, &mut self.xml);
                match event {
                    Event::Start(_) => self.depth += 1,
                    Event::End => self.depth -= 1,
                    Event::Value(text) | Event::Text(text) => self.text.push_str(text),
                    _ => {}
                }
                if self.depth == 0 {
                    let (text, xml) = (std::mem::take(&mut self.text), std::mem::take(&mut self.xml));
                    out.push(self.item(text, Some(xml)));
                }
            }
        }
    }
}
