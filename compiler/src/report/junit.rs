//! `--format junit`: a test suite for each document, with a test case for each pattern that reports.
//!
//! A rule of Schematron is one case if it has no findings, and otherwise each of its assertions that has some is one.

use std::fmt::Write as _;
use std::io::{self, Write};

use indexmap::IndexMap;
use patc_events::Event;
use patc_ir::Severity;
use patc_ir::plan::Plan;
use patc_xml::Error;

use super::result::escape;
use super::short::Lines;
use super::{Context, Section, Tally, Writer, is_rule};

pub struct Junit<'a>(pub Context<'a>);

/// A suite's tag has its counts, so its cases wait until the document is done.
struct Suite<'a> {
    plan: &'a Plan,
    lines: Lines,
    fail_on: Option<Severity>,
    /// The number of the query at hand.
    query: usize,
    /// Of each rule: the number of its query, its name, and what its case holds.
    cases: Vec<(usize, String, String)>,
    failures: usize,
    /// Of each rule of the query at hand: how many findings fail it, and the lines of all.
    open: IndexMap<String, (usize, String)>,
}

impl<'a> Writer<'a> for Junit<'a> {
    fn section(&self, file: String) -> Box<dyn Section + 'a> {
        Box::new(Suite {
            lines: Lines::new(file),
            fail_on: self.0.fail_on,
            plan: self.0.plan,
            query: 0,
            cases: Vec::new(),
            failures: 0,
            open: IndexMap::new(),
        })
    }

    fn start(&mut self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"patc\">")
    }

    fn fault(&mut self, fault: &Error, out: &mut dyn Write) -> io::Result<()> {
        let line = fault.place.as_ref().map(|place| format!("line {}: ", place.line)).unwrap_or_default();
        let (file, message) = (escape(&fault.file), escape(&(line + &fault.message)));
        writeln!(out, "<testsuite name=\"{file}\" tests=\"1\" failures=\"0\" errors=\"1\">")?;
        writeln!(
            out,
            "<testcase classname=\"{file}\" name=\"read\"><error message=\"{message}\"/></testcase>\n</testsuite>"
        )
    }

    fn finish(&mut self, _: &Tally, out: &mut dyn Write) -> io::Result<()> {
        if let Some((outline, omission)) = self.0.outline.zip(self.0.omission()) {
            let count = outline.left_out.len();
            writeln!(
                out,
                "<testsuite name=\"{omission}\" tests=\"{count}\" failures=\"0\" errors=\"0\" skipped=\"{count}\">"
            )?;
            for name in outline.left_out.iter().map(|name| escape(name)) {
                writeln!(
                    out,
                    "<testcase classname=\"left out\" name=\"{name}\"><skipped>not supported</skipped></testcase>"
                )?;
            }
            writeln!(out, "</testsuite>")?;
        }
        writeln!(out, "</testsuites>")
    }
}

impl Section for Suite<'_> {
    fn event(&mut self, event: Event<'_>, _: &mut String) {
        match event {
            Event::Query(query) => {
                self.lines.pattern.clone_from(&query.name);
                self.query = self.plan.queries.iter().position(|it| it.name == query.name).unwrap_or_default();
            }
            Event::Finding(finding) => {
                let (failing, lines) = self.open.entry(finding.rule(&self.lines.pattern).into()).or_default();
                *failing += usize::from(self.fail_on.is_some_and(|least| finding.severity >= least));
                self.lines.event(event, lines);
            }
            Event::EndQuery => {
                if self.open.is_empty() && is_rule(&self.plan.queries[self.query]) {
                    self.cases.push((self.query, self.lines.pattern.clone(), String::new()));
                }
                for (name, (failing, lines)) in self.open.drain(..) {
                    let lines: String = lines.lines().map(|line| escape(line) + "\n").collect();
                    let inside = match failing {
                        0 => format!("<system-out>{lines}</system-out>"),
                        1 => format!("<failure message=\"1 finding\">{lines}</failure>"),
                        _ => format!("<failure message=\"{failing} findings\">{lines}</failure>"),
                    };
                    self.cases.push((self.query, escape(&name), inside));
                    self.failures += usize::from(failing > 0);
                }
            }
            _ => {}
        }
    }

    fn finish(self: Box<Self>, tally: &Tally, out: &mut String) {
        let (file, tests, failures) = (escape(&self.lines.file), self.cases.len(), self.failures);
        let (mut cases, mut skipped) = (String::new(), 0);
        for (query, pattern, mut inside) in self.cases {
            if let Some(gap) = tally.counts[query].gap().filter(|_| inside.is_empty()) {
                inside = format!("<skipped>the rule {}</skipped>", gap.describe());
                skipped += 1;
            }
            let _ = writeln!(cases, "<testcase classname=\"{file}\" name=\"{pattern}\">{inside}</testcase>");
        }
        let skipped = if skipped > 0 { format!(" skipped=\"{skipped}\"") } else { String::new() };
        let _ = writeln!(
            out,
            "<testsuite name=\"{file}\" tests=\"{tests}\" failures=\"{failures}\" errors=\"0\"{skipped}>\n{cases}</testsuite>"
        );
    }
}
