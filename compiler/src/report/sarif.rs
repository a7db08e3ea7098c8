//! `--format sarif`: SARIF 2.1.0, with a rule for each pattern that reports and a result for each finding.

use std::fmt::Write as _;
use std::io::{self, Write};

use patc_events::Event;
use patc_ir::Severity;
use patc_ir::uri::Platform;
use patc_xml::{Error, Place};
use serde_json::{Value, json};

use super::json::Members;
use super::{Context, Section, Tally, Writer, file_of, rule_names};

pub struct Sarif<'a> {
    context: Context<'a>,
    results: Members,
    faults: Vec<Value>,
}

impl<'a> Sarif<'a> {
    pub fn new(context: Context<'a>) -> Self {
        Self { context, results: Members::default(), faults: Vec::new() }
    }
}

struct Results {
    pattern: String,
}

impl<'a> Writer<'a> for Sarif<'a> {
    fn section(&self, _: String) -> Box<dyn Section + 'a> {
        Box::new(Results { pattern: String::new() })
    }

    fn start(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let rules: Vec<Value> =
            rule_names(self.context.plan, self.context.outline).iter().map(|name| json!({ "id": name })).collect();
        let tool = json!({ "driver": { "name": "patc", "version": env!("CARGO_PKG_VERSION"), "rules": rules } });
        write!(out, r#"{{"version":"2.1.0","runs":[{{"tool":{tool},"columnKind":"unicodeCodePoints","results":["#)
    }

    fn write(&mut self, text: &str, out: &mut dyn Write) -> io::Result<()> {
        self.results.write(text, out)
    }

    fn fault(&mut self, fault: &Error, _: &mut dyn Write) -> io::Result<()> {
        let locations = [location(&fault.file, fault.place.as_deref())];
        self.faults.push(json!({ "level": "error", "message": message(&fault.message), "locations": locations }));
        Ok(())
    }

    fn finish(&mut self, tally: &Tally, out: &mut dyn Write) -> io::Result<()> {
        let gaps = self.context.plan.queries.iter().zip(&tally.counts).filter_map(|(rule, counts)| {
            let text = format!("the rule `{}` {}", rule.name, counts.gap()?.describe());
            Some(json!({ "level": "warning", "message": message(&text), "associatedRule": { "id": rule.name } }))
        });
        let omission = self.context.omission().map(|text| json!({ "level": "warning", "message": message(&text) }));
        let notifications: Vec<Value> = self.faults.iter().cloned().chain(gaps).chain(omission).collect();
        let call =
            json!({ "executionSuccessful": self.faults.is_empty(), "toolExecutionNotifications": notifications });
        writeln!(out, "\n],\"invocations\":[{call}]}}]}}")
    }
}

impl Section for Results {
    fn event(&mut self, event: Event<'_>, out: &mut String) {
        match event {
            Event::Query(query) => self.pattern.clone_from(&query.name),
            Event::Finding(finding) => {
                let result = json!({
                    "ruleId": finding.rule(&self.pattern),
                    "level": if finding.severity == Severity::Info { "note" } else { finding.severity.name() },
                    "message": message(finding.message),
                    "locations": [location(&file_of(&finding), Some(&finding.place()))],
                });
                let _ = write!(out, ",\n{result}");
            }
            _ => {}
        }
    }
}

/// In a message, braces would be read as a placeholder, and `[a](b)` as a link.
fn message(text: &str) -> Value {
    let mut text = text.replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    }
    json!({ "text": text })
}

fn location(file: &str, place: Option<&Place>) -> Value {
    let mut physical = json!({ "artifactLocation": { "uri": Platform::HOST.reference(file) } });
    if let Some(Place { line, column, excerpt, marked, .. }) = place {
        let text = &excerpt[marked.clone()];
        let end = column + text.chars().count();
        physical["region"] =
            json!({ "startLine": line, "startColumn": column, "endColumn": end, "snippet": { "text": text } });
    }
    json!({ "physicalLocation": physical })
}
