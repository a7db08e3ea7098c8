//! `--format html`: one page that needs nothing else. The findings are data in it, of which its script shows a
//! screenful at a time.

use std::fmt::Write as _;
use std::io::{self, Write};

use patc_events::Event;
use patc_xml::Error;
use serde_json::{Value, json};

use super::json::Members;
use super::tally::Counts;
use super::{Context, Section, Tally, Writer, file_of, is_rule};
use crate::html::inert;

/// The lines that are shown before and after that of a finding.
const CONTEXT: usize = 2;

pub struct Html<'a> {
    context: Context<'a>,
    findings: Members,
    faults: Vec<Value>,
}

impl<'a> Html<'a> {
    pub fn new(context: Context<'a>) -> Self {
        Self { context, findings: Members::default(), faults: Vec::new() }
    }
}

struct Findings {
    pattern: String,
}

impl<'a> Writer<'a> for Html<'a> {
    fn section(&self, _: String) -> Box<dyn Section + 'a> {
        Box::new(Findings { pattern: String::new() })
    }

    fn start(&mut self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{}<script type=\"application/json\" id=\"findings-data\">[", include_str!("page.html"))
    }

    fn write(&mut self, text: &str, out: &mut dyn Write) -> io::Result<()> {
        self.findings.write(text, out)
    }

    fn fault(&mut self, fault: &Error, _: &mut dyn Write) -> io::Result<()> {
        let line = fault.place.as_ref().map(|place| format!(":{}:{}", place.line, place.column)).unwrap_or_default();
        self.faults.push(format!("{}{line}: {}", fault.file, fault.message).into());
        Ok(())
    }

    fn finish(&mut self, tally: &Tally, out: &mut dyn Write) -> io::Result<()> {
        let row = |(name, counts): (&String, &Counts)| {
            let findings = counts.errors + counts.warnings + counts.infos;
            let mut rule =
                json!({ "name": name, "checked": counts.checked, "failed": counts.failed, "findings": findings });
            counts.gap().into_iter().for_each(|gap| rule["gap"] = gap.describe().into());
            rule
        };
        let queries = self.context.plan.queries.iter().zip(&tally.counts).filter(|(query, _)| is_rule(query));
        let rules: Vec<Value> = match self.context.outline {
            Some(_) => tally.assertions.iter().map(row).collect(),
            None => queries.map(|(query, counts)| row((&query.name, counts))).collect(),
        };
        let mut summary =
            json!({ "documents": tally.documents, "known": tally.known, "faults": self.faults, "rules": rules });
        self.context.omission().into_iter().for_each(|omission| summary["omission"] = omission.into());
        writeln!(
            out,
            "\n]</script>\n<script type=\"application/json\" id=\"summary-data\">{}</script>",
            inert(&summary)
        )?;
        writeln!(out, "<script type=\"module\">\n{}</script>", include_str!("page.js"))
    }
}

impl Section for Findings {
    fn event(&mut self, event: Event<'_>, out: &mut String) {
        match event {
            Event::Query(query) => self.pattern.clone_from(&query.name),
            Event::Finding(finding) => {
                let (place, (above, below)) = (finding.place(), finding.neighbours(CONTEXT));
                let (line, marked) = (&place.excerpt, place.marked.clone());
                let parts = [&line[..marked.start], &line[marked.clone()], &line[marked.end..]];
                let (file, severity) = (file_of(&finding), finding.severity.name());
                let data = json!([
                    finding.rule(&self.pattern),
                    severity,
                    finding.message,
                    file,
                    place.line,
                    place.column,
                    above,
                    parts,
                    below
                ]);
                let _ = write!(out, ",\n{}", inert(&data));
            }
            _ => {}
        }
    }
}
