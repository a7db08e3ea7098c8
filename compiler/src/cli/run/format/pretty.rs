//! `--format pretty`: each finding with its source line, then a count for each pattern.

use std::io::{self, Write};

use codespan_reporting::diagnostic::Diagnostic;
use patc_ir::Severity;
use patc_native::Event;

use super::short::Lines;
use super::{Format, Section, Setting, Tally, reports};
use crate::cli::run::snippet::{self, file_of, one_line};
use crate::cli::run::tally::Counts;

pub struct Pretty<'a>(pub Setting<'a>);

/// Items that are no findings have no place, and get a line each.
struct Snippets {
    lines: Lines,
    colour: bool,
    /// Whether such a line was the last thing printed.
    after_line: bool,
}

impl<'a> Format<'a> for Pretty<'a> {
    fn section(&self, file: String) -> Box<dyn Section + 'a> {
        Box::new(Snippets { lines: Lines::new(file), colour: self.0.colour, after_line: false })
    }

    fn finish(&mut self, tally: &Tally, out: &mut dyn Write) -> io::Result<()> {
        let queries = &self.0.plan.queries;
        if tally.documents == 0 {
            return Ok(());
        }
        let width = queries.iter().map(|query| query.name.chars().count()).max().unwrap_or(0);
        for (query, counts) in queries.iter().zip(&tally.counts) {
            let nothing = if reports(query) { "no findings" } else { "no results" };
            writeln!(out, "{:width$}  {}", query.name, describe(counts).as_deref().unwrap_or(nothing))?;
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
                let diagnostic = match finding.severity {
                    Severity::Error => Diagnostic::error(),
                    Severity::Warning => Diagnostic::warning(),
                    Severity::Info => Diagnostic::note(),
                };
                let diagnostic = diagnostic.with_code(&self.lines.pattern).with_message(one_line(finding.message));
                let file = file_of(&finding, &self.lines.file);
                let shown = snippet::render(diagnostic, &file, Some(&finding.place()), self.colour);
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
