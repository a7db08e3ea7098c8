//! `--format xml` and `--format text`: the result as the language defines it.

use std::io::{self, Write};

use patc_events::{Event, Printer};
use patc_ir::plan::Output;
use patc_ir::value::is_xml_char;

use super::indent::indent;
use super::{Context, Section, Tally, Writer};

pub struct Exact<'a>(pub Context<'a>);

pub struct Text;

struct Printed {
    printer: Printer,
    /// What is still to be printed before the result, and what follows it.
    before: String,
    after: &'static str,
    /// The result so far, if it is to be indented.
    held: Option<String>,
}

impl Exact<'_> {
    /// Several results in XML need one root.
    fn is_wrapped(&self) -> bool {
        self.0.several && self.0.plan.output == Output::Xml
    }
}

impl<'a> Writer<'a> for Exact<'a> {
    fn section(&self, file: String) -> Box<dyn Section + 'a> {
        let (before, after) = match self.0.plan.output {
            _ if self.is_wrapped() => (format!("<document file=\"{}\">", escape(&file)), "</document>\n"),
            Output::Text => (String::new(), ""),
            _ => (String::new(), "\n"),
        };
        Box::new(Printed { printer: Printer::new(self.0.plan), before, after, held: self.0.indents.then(String::new) })
    }

    fn start(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.is_wrapped() { writeln!(out, "<documents>") } else { Ok(()) }
    }

    fn finish(&mut self, _: &Tally, out: &mut dyn Write) -> io::Result<()> {
        if self.is_wrapped() { writeln!(out, "</documents>") } else { Ok(()) }
    }
}

impl<'a> Writer<'a> for Text {
    fn section(&self, _: String) -> Box<dyn Section + 'a> {
        Box::new(Printed { printer: Printer::file(Output::Text), before: String::new(), after: "", held: None })
    }
}

impl Section for Printed {
    fn event(&mut self, event: Event<'_>, out: &mut String) {
        if !self.before.is_empty() {
            out.push_str(&std::mem::take(&mut self.before));
        }
        self.printer.event(event, self.held.as_mut().unwrap_or(out));
    }

    fn finish(mut self: Box<Self>, _: &Tally, out: &mut String) {
        self.printer.finish(self.held.as_mut().unwrap_or(out));
        out.extend(self.held.as_deref().map(indent));
        out.push_str(self.after);
    }
}

/// For an attribute value or for text.
pub fn escape(text: &str) -> String {
    let escape = |c: char| match c {
        '&' | '<' | '>' | '"' | '\t' | '\n' | '\r' => format!("&#{};", u32::from(c)),
        _ if is_xml_char(c) => c.into(),
        _ => char::REPLACEMENT_CHARACTER.into(),
    };
    text.chars().map(escape).collect()
}
