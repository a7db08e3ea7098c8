//! Reports: the forms in which a run is printed, and baselines. A new form is a file here, and a variant of [`Format`].
//!
//! They take the events of `patc-events`, and know neither the compiler nor the evaluator.

pub mod baseline;
mod csv;
mod html;
pub mod indent;
mod json;
mod junit;
mod pretty;
mod result;
mod sarif;
mod short;
mod svrl;
pub mod tally;

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use indexmap::IndexSet;
use patc_events::{Event, Finding};
use patc_ir::Severity;
use patc_ir::plan::{Content, Part, Plan, Query};
use patc_xml::Error;

use crate::outline::Outline;
use tally::Tally;

/// The form of a [report](crate::Run::report), as after `--format`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Each finding with its source line, then a count for each pattern.
    Pretty,
    /// A line for each finding and item, in the form that editors know.
    Short,
    /// The program's result, as the other backends give it.
    Xml,
    /// The text of each item, a line each.
    Text,
    /// An array with an object for each item.
    Json,
    /// A row for each item.
    Csv,
    /// The findings, as one page to share.
    Html,
    /// The findings as SARIF 2.1.0.
    Sarif,
    /// A test case for each document and rule.
    Junit,
    /// The findings in the Schematron Validation Report Language.
    Svrl,
}

/// What a format may know before the run.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub plan: &'a Plan,
    /// Only a rule set has one. Its queries have several rules each.
    pub outline: Option<&'a Outline>,
    /// Whether the call names a folder or more than one document, and each gives a result.
    pub several: bool,
    pub colour: bool,
    pub indents: bool,
    /// The least severity that fails the run.
    pub fail_on: Option<Severity>,
}

/// The output of a whole run.
pub trait Writer<'a>: Sync {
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

/// Turns the events of one document into text, or into another kind of output.
pub trait Section<Out = String> {
    fn event(&mut self, event: Event<'_>, out: &mut Out);

    /// `tally` is that of this document.
    fn finish(self: Box<Self>, _tally: &Tally, _out: &mut Out) {}
}

impl Context<'_> {
    /// A sentence on the assertions that were left out, if any were.
    fn omission(self) -> Option<String> {
        self.outline?.omission()
    }
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Pretty,
        Self::Short,
        Self::Xml,
        Self::Text,
        Self::Json,
        Self::Csv,
        Self::Html,
        Self::Sarif,
        Self::Junit,
        Self::Svrl,
    ];

    /// The word after `--format`.
    pub fn name(self) -> &'static str {
        self.name_and_help().0
    }

    /// The format with this [name](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name() == name)
    }

    pub(crate) fn name_and_help(self) -> (&'static str, &'static str) {
        match self {
            Self::Pretty => ("pretty", "Each finding with its source line, then a count for each pattern"),
            Self::Short => ("short", "FILE:LINE:COL: SEVERITY: MESSAGE [PATTERN]"),
            Self::Xml => ("xml", "The program's result, as the other backends give it"),
            Self::Text => ("text", "The text of each item, a line each"),
            Self::Json => ("json", "An array with an object for each item"),
            Self::Csv => ("csv", "A row for each item"),
            Self::Html => ("html", "A report of the findings, as one page to share"),
            Self::Sarif => ("sarif", "The findings as SARIF 2.1.0"),
            Self::Junit => ("junit", "A test case for each document and rule"),
            Self::Svrl => ("svrl", "The findings as SVRL, as a Schematron validator gives them"),
        }
    }

    pub(crate) fn shows_only_findings(self) -> bool {
        matches!(self, Self::Html | Self::Sarif | Self::Junit | Self::Svrl)
    }

    /// Whether each document gets all of its result, as from an engine.
    pub(crate) fn shows_whole_results(self) -> bool {
        matches!(self, Self::Xml | Self::Text)
    }

    pub(crate) fn writer<'a>(self, context: Context<'a>) -> Box<dyn Writer<'a> + 'a> {
        match self {
            Self::Pretty => Box::new(pretty::Pretty(context)),
            Self::Short => Box::new(short::Short(context)),
            Self::Xml => Box::new(result::Exact(context)),
            Self::Text => Box::new(result::Text),
            Self::Json => Box::new(json::Json::default()),
            Self::Csv => Box::new(csv::Csv::new(context)),
            Self::Html => Box::new(html::Html::new(context)),
            Self::Sarif => Box::new(sarif::Sarif::new(context)),
            Self::Junit => Box::new(junit::Junit(context)),
            Self::Svrl => Box::new(svrl::Svrl::new(context)),
        }
    }
}

/// Whether a pattern has `report`.
pub fn is_rule(query: &Query) -> bool {
    query.walk().any(|part| matches!(part, Part::Content(Content::Finding(..) | Content::Assertion(_))))
}

/// The names that the findings of a program can have.
pub fn rule_names<'a>(plan: &'a Plan, outline: Option<&'a Outline>) -> IndexSet<&'a str> {
    let of_patterns = || plan.queries.iter().filter(|query| is_rule(query)).map(|query| query.name.as_str()).collect();
    outline.map_or_else(of_patterns, Outline::names)
}

/// The file that holds a finding's node: a main document as the call names it, or an input.
pub fn file_of<'a>(finding: &Finding<'a>) -> Cow<'a, str> {
    let file = finding.document.file();
    if finding.document.role() == 0 { file.into() } else { crate::files::shown(Path::new(file)).into() }
}
