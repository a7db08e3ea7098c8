//! `--format short`: a line for each item, in the form that editors and `grep` know.

use std::fmt::Write;
use std::io;

use patc_events::{Event, Printer};
use patc_ir::plan::Output;

use super::{Context, Section, Tally, Writer, file_of};
use crate::diagnostic::one_line;

pub struct Short<'a>(pub Context<'a>);

impl<'a> Writer<'a> for Short<'a> {
    fn section(&self, file: String) -> Box<dyn Section + 'a> {
        Box::new(Lines::new(file))
    }

    fn finish(&mut self, _: &Tally, out: &mut dyn io::Write) -> io::Result<()> {
        self.0.omission().map_or(Ok(()), |omission| writeln!(out, "{omission}"))
    }
}

pub struct Lines {
    pub file: String,
    pub pattern: String,
    /// The element or file at hand, as XML.
    printer: Printer,
    item: String,
    depth: usize,
}

impl Lines {
    pub fn new(file: String) -> Self {
        Self { file, pattern: String::new(), printer: Printer::file(Output::Xml), item: String::new(), depth: 0 }
    }

    fn result(&self, text: &str, out: &mut String) {
        out.extend([&one_line(&self.file), ": ", &one_line(text), " [", &self.pattern, "]\n"]);
    }
}

impl Section for Lines {
    fn event(&mut self, event: Event<'_>, out: &mut String) {
        match event {
            Event::Query(query) => self.pattern.clone_from(&query.name),
            Event::EndQuery => {}
            Event::Value(text) if self.depth == 0 => self.result(text, out),
            Event::Finding(finding) => {
                let (file, place) = (file_of(&finding), finding.place());
                let (file, severity, message) = (one_line(&file), finding.severity.name(), one_line(finding.message));
                let _ = writeln!(
                    out,
                    "{file}:{}:{}: {severity}: {message} [{}]",
                    place.line,
                    place.column,
                    one_line(finding.rule(&self.pattern))
                );
            }
            _ => {
                self.printer.event(event, &mut self.item);
                self.depth += usize::from(matches!(event, Event::Start(_) | Event::File(_)));
                self.depth -= usize::from(matches!(event, Event::End | Event::EndFile));
                if self.depth == 0 {
                    self.result(&self.item, out);
                    self.item.clear();
                }
            }
        }
    }
}
