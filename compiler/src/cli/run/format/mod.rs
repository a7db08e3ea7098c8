//! The forms in which a run is printed. A new one is a file here, and a variant of [`Choice`].

mod csv;
mod html;
mod json;
mod junit;
mod pretty;
mod result;
mod sarif;
mod short;

use std::io::{self, Write};

use patc_ir::Severity;
use patc_ir::plan::{Content, Part, Plan, Query};
use patc_native::{Error, Event};

use super::tally::Tally;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Choice {
    /// Each finding with its source line, then a count for each pattern
    Pretty,
    /// FILE:LINE:COL: SEVERITY: MESSAGE [PATTERN]
    Short,
    /// The program's result, as the other backends give it
    Xml,
    /// The text of each item, a line each
    Text,
    /// An array with an object for each item
    Json,
    /// A row for each item
    Csv,
    /// A report of the findings, as one page to share
    Html,
    /// The findings as SARIF 2.1.0
    Sarif,
    /// A test case for each document and rule
    Junit,
}

/// What a format may know before the run.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub plan: &'a Plan,
    /// Whether the call names a folder or more than one document.
    pub several: bool,
    pub colour: bool,
    /// The least severity that fails the run.
    pub fail_on: Option<Severity>,
}

/// The output of a whole run.
pub trait Format<'a>: Sync {
    /// What prints one document. It is called and used on a worker thread.
    fn section(&self, file: String) -> Box<dyn Section + 'a>;

    fn start(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    /// Takes the text of all sections in order, cut only between events.
    fn write(&mut self, text: &str, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(text.as_bytes())
    }

    /// Takes a file that could not be read or written, in its place among the sections.
    fn fault(&mut self, _fault: &Error, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn finish(&mut self, _tally: &Tally, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

/// Turns the events of one document into text.
pub trait Section {
    fn event(&mut self, event: Event<'_>, out: &mut String);

    fn finish(self: Box<Self>, _out: &mut String) {}
}

impl Choice {
    pub fn default_for(plan: &Plan) -> Self {
        if plan.queries.iter().any(reports) { Self::Pretty } else { Self::Xml }
    }

    pub fn shows_only_findings(self) -> bool {
        matches!(self, Self::Html | Self::Sarif | Self::Junit)
    }

    /// Whether each document gets all of its result, as from an engine.
    pub fn shows_whole_results(self) -> bool {
        matches!(self, Self::Xml | Self::Text)
    }

    pub fn format<'a>(self, setting: Setting<'a>) -> Box<dyn Format<'a> + 'a> {
        match self {
            Self::Pretty => Box::new(pretty::Pretty(setting)),
            Self::Short => Box::new(short::Short),
            Self::Xml => Box::new(result::Exact(setting)),
            Self::Text => Box::new(result::Text),
            Self::Json => Box::new(json::Json::default()),
            Self::Csv => Box::new(csv::Csv::new(setting)),
            Self::Html => Box::new(html::Html::new(setting.plan)),
            Self::Sarif => Box::new(sarif::Sarif::new(setting.plan)),
            Self::Junit => Box::new(junit::Junit(setting)),
        }
    }
}

pub fn reports(query: &Query) -> bool {
    query.walk().any(|part| matches!(part, Part::Content(Content::Finding(..))))
}
