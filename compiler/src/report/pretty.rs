//! `--format pretty`: each finding with its source line, then a count for each pattern.

use std::io::{self, Write};

use patc_events::Event;
use patc_ir::Severity;

use super::short::Lines;
use super::tally::{Counts, Gap};
use super::{Context, Section, Tally, Writer, file_of, is_rule};
use crate::diagnostic::{Diagnostic, Label, one_line};

pub struct Pretty<'a>(pub Context<'a>);

/// Items that are no findings have no place, and get a line each.
struct Snippets {
    lines: Lines,
    colour: bool,
    /// Whether such a line was the last thing printed.
    after_line: bool,
}

impl<'a> Writer<'a> for Pretty<'a> {
    fn section(&self, file: String) -> Box<dyn Section + 'a> {
        Box::new(Snippets { lines: Lines::new(file), colour: self.0.colour, after_line: false })
    }

    fn finish(&mut self, tally: &Tally, out: &mut dyn Write) -> io::Result<()> {
        let queries = &self.0.plan.queries;
        if tally.documents == 0 {
            return Ok(());
        }
        // A rule set has too many assertions for a line each.
        let rows: Vec<(&String, &Counts, bool)> = match self.0.outline {
            Some(_) => tally.assertions.iter().map(|(name, counts)| (name, counts, true)).collect(),
            None => {
                queries.iter().zip(&tally.counts).map(|(query, counts)| (&query.name, counts, is_rule(query))).collect()
            }
        };
        let width = rows.iter().map(|(name, ..)| name.chars().count()).max().unwrap_or(0);
        for (name, counts, is_rule) in rows {
            let nothing = if is_rule { "no findings" } else { "no results" };
            let found = describe(counts).unwrap_or_else(|| nothing.into());
            let outcome = match (counts.gap(), counts.checked) {
                (Some(gap @ Gap::NoNode), _) => gap.describe().into(),
                (Some(gap), Some(nodes)) => format!("{found} in {}, but {}", amount(nodes, "node"), gap.describe()),
                (None, Some(nodes @ 1..)) => format!("{found} in {}", amount(nodes, "node")),
                _ => found,
            };
            writeln!(out, "{:width$}  {outcome}", one_line(name))?;
        }
        if let Some(outline) = self.0.outline {
            let passed = outline.assertions.iter().filter(|it| !tally.assertions.contains_key(&it.name)).count();
            writeln!(out, "{} without findings", amount(passed, "assertion"))?;
        }
        if let Some(omission) = self.0.omission() {
            writeln!(out, "{omission}")?;
        }
        if tally.known > 0 {
            writeln!(out, "{} in the baseline", amount(tally.known, "finding"))?;
        }
        match tally.faults {
            0 => writeln!(out, "{} checked", amount(tally.documents, "document")),
            faults => {
                writeln!(out, "{} checked, {} failed", amount(tally.documents, "document"), amount(faults, "file"))
            }
        }
    }
}

impl Section for Snippets {
    fn event(&mut self, event: Event<'_>, out: &mut String) {
        match event {
            Event::Finding(finding) => {
                let label = Label::in_document(&file_of(&finding), &finding.place());
                let notes = finding.notes().map(|(_, _, text)| one_line(text).into());
                let diagnostic =
                    Diagnostic::new(finding.severity, one_line(finding.message).into(), vec![label], notes.collect());
                let shown = diagnostic.render(Some(&one_line(finding.rule(&self.lines.pattern))), self.colour);
                // The renderer has no severity called `info`.
                out.push_str(&if finding.severity == Severity::Info {
                    shown.replacen("note", "info", 1)
                } else {
                    shown
                });
            }
            Event::EndQuery if std::mem::take(&mut self.after_line) => out.push('\n'),
            _ => {
                let before = out.len();
                self.lines.event(event, out);
                self.after_line |= out.len() > before;
            }
        }
    }
}

fn describe(counts: &Counts) -> Option<String> {
    let all =
        [(counts.errors, "error"), (counts.warnings, "warning"), (counts.infos, "info"), (counts.results, "result")];
    let parts: Vec<String> =
        all.iter().filter(|(count, _)| *count > 0).map(|(count, what)| amount(*count, what)).collect();
    (!parts.is_empty()).then(|| parts.join(", "))
}

fn amount(count: usize, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}
