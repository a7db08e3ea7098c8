//! The work for one document: read it, run the program, and hand each event to those who want it.

use std::collections::HashSet;
use std::ops::ControlFlow;

use patc_ir::plan::{ExprKind, Part, Plan, Query};
use patc_native::{Error, Event, NameSurvey, Program, Runner};

use super::baseline::{Baseline, Seen};
use super::format::{Section, reports};
use super::sources::Source;
use super::split::Splitter;
use super::tally::Tally;

/// How much text gathers before it is put out early.
const CHUNK: usize = 1 << 20;

pub struct Job<'a> {
    pub plan: &'a Plan,
    pub program: &'a Program<'a>,
    pub runner: Runner<'a>,
    pub split: bool,
    pub baseline: Option<&'a Baseline>,
    /// Whether the program has a query for the population of each rule, after those of `plan`.
    pub counts_records: bool,
    /// The rules that run only on the first document that can be read.
    pub once: Vec<&'a str>,
}

/// Whether a pattern reports on inputs alone, and so finds the same with every document.
pub fn is_rule_on_inputs(query: &Query) -> bool {
    let has =
        |wanted: fn(&ExprKind) -> bool| query.walk().any(|part| matches!(part, Part::Expr(it) if wanted(&it.kind)));
    reports(query) && has(|kind| matches!(kind, ExprKind::Input(_))) && !has(|kind| *kind == ExprKind::Root)
}

pub struct Outcome {
    pub name: String,
    /// What has not been put out yet.
    pub text: String,
    /// The name and content of each file for `--split`.
    pub files: Vec<(String, String)>,
    pub tally: Tally,
    pub survey: NameSurvey,
    pub seen: Seen,
    pub fault: Option<Error>,
}

impl Job<'_> {
    /// `put_out` takes text early, and tells whether it wants more.
    pub fn run(
        &self,
        source: &Source,
        is_first: bool,
        mut section: Box<dyn Section + '_>,
        mut put_out: Option<&mut dyn FnMut(&str) -> bool>,
    ) -> Outcome {
        let (text, files, survey, seen) = Default::default();
        let mut outcome =
            Outcome { name: source.name(), text, files, tally: Tally::new(self.plan), survey, seen, fault: None };
        let document = match source.read(self.program) {
            Ok(document) => document,
            Err(fault) => return Outcome { fault: Some(fault), ..outcome },
        };
        let Outcome { text, files, tally, seen, .. } = &mut outcome;
        let mut splitter = self.split.then(|| Splitter::new(self.plan.output, files));
        let (mut begun, mut queries, mut pattern) = (false, 0, String::new());
        let mut failed = HashSet::new();
        let done = if is_first { &[][..] } else { &self.once };
        let ran = self.runner.run_without(done, &document, |event| {
            match event {
                Event::Query(query) => {
                    queries += 1;
                    pattern.clone_from(&query.name);
                    failed.clear();
                }
                Event::Value(count) if queries > self.plan.queries.len() => {
                    let rule = self.plan.queries.iter().position(|query| query.name == pattern);
                    rule.into_iter().for_each(|rule| tally.counts[rule].checked = count.parse().ok());
                }
                Event::Finding(finding) if self.baseline.is_some_and(|it| it.hides(&pattern, &finding, seen)) => {
                    tally.known += 1;
                    return ControlFlow::Continue(());
                }
                Event::Finding(finding) if self.counts_records => {
                    tally.counts[queries - 1].failed += usize::from(failed.insert(finding.identity()));
                }
                _ => {}
            }
            if queries > self.plan.queries.len() {
                return ControlFlow::Continue(());
            }
            tally.count(event);
            if !done.contains(&pattern.as_str()) && !splitter.as_mut().is_some_and(|splitter| splitter.takes(event)) {
                section.event(event, text);
            }
            if text.len() >= CHUNK
                && let Some(put_out) = &mut put_out
            {
                begun = true;
                let wants_more = put_out(text);
                text.clear();
                return if wants_more { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
            }
            ControlFlow::Continue(())
        });
        section.finish(text);
        outcome.survey = NameSurvey::of(self.program, &document);
        match ran {
            Ok(()) => outcome.tally.documents = 1,
            Err(fault) => {
                outcome.fault = Some(fault);
                outcome.files.clear();
                if !begun {
                    (outcome.text, outcome.tally) = (String::new(), Tally::new(self.plan));
                }
            }
        }
        outcome
    }
}
