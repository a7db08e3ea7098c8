//! The work for one result: read its document, run the program, and hand each event to those who want it.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::path::Path;

use patc_events::Event;
use patc_ir::graph::Population;
use patc_ir::plan::{ExprKind, Part, Plan, Query};
use patc_native::{Program, Runner, Survey};
use patc_xml::{Document, Error};

use super::contexts::Contexts;
use super::sink::Buffer;
use super::source::Unread;
use super::split::Splitter;
use crate::frontends::schematron::RuleSet;
use crate::report::baseline::{Baseline, Seen};
use crate::report::tally::Tally;
use crate::report::{Section, is_rule};

pub struct Job<'a> {
    pub plan: &'a Plan,
    pub program: &'a Program<'a>,
    pub runner: Runner<'a>,
    /// The folder for the files that `into` names.
    pub split: Option<&'a Path>,
    pub indents: bool,
    pub baseline: Option<&'a Baseline>,
    /// The program has a query for each of these, after those of `plan`.
    pub populations: &'a [Population],
    /// For a rule set, the program has the queries on its contexts instead.
    pub rules: Option<&'a RuleSet>,
    /// Whether to count the different nodes that have findings.
    pub counts_failed: bool,
    /// The rules that run only on the first document that can be read.
    pub once: Vec<&'a str>,
}

/// Whether a pattern reports on inputs alone, and so finds the same with every document.
pub fn is_rule_on_inputs(query: &Query) -> bool {
    let has =
        |wanted: fn(&ExprKind) -> bool| query.walk().any(|part| matches!(part, Part::Expr(it) if wanted(&it.kind)));
    is_rule(query) && has(|kind| matches!(kind, ExprKind::Input(_))) && !has(|kind| *kind == ExprKind::Root)
}

pub struct Outcome<B> {
    pub name: String,
    /// What has not been passed on yet.
    pub buffer: B,
    /// The name and content of each file for `--split`.
    pub files: Vec<(String, String)>,
    pub tally: Tally,
    pub survey: Survey,
    pub contexts: Contexts,
    pub seen: Seen,
    pub fault: Option<Error>,
}

/// Empties a buffer, and tells whether more is wanted.
pub type Flush<'f, B> = &'f mut dyn FnMut(&mut B) -> bool;

impl Job<'_> {
    /// With `flush`, results are passed on before the document is done.
    pub fn run<B: Buffer>(
        &self,
        unread: Unread,
        is_first: bool,
        section: Box<dyn Section<B> + '_>,
        flush: Option<Flush<'_, B>>,
    ) -> Outcome<B> {
        let name = unread.name();
        match unread.read(self.program) {
            Ok(document) => self.evaluate(name, &[document], is_first, section, flush),
            Err(fault) => Outcome { fault: Some(fault), ..self.nothing(name) },
        }
    }

    fn nothing<B: Buffer>(&self, name: String) -> Outcome<B> {
        let (buffer, files, survey, contexts, seen) = Default::default();
        Outcome { name, buffer, files, tally: Tally::new(self.plan), survey, contexts, seen, fault: None }
    }

    /// One result, for as many documents as the runner was made for.
    pub fn evaluate<B: Buffer>(
        &self,
        name: String,
        documents: &[Document],
        is_first: bool,
        mut section: Box<dyn Section<B> + '_>,
        mut flush: Option<Flush<'_, B>>,
    ) -> Outcome<B> {
        let mut outcome: Outcome<B> = self.nothing(name);
        let Outcome { name, buffer, files, tally, contexts, seen, .. } = &mut outcome;
        let mut splitter = self.split.map(|_| Splitter::new(self.plan.output, self.indents, files));
        let (mut begun, mut queries, mut pattern) = (false, 0, String::new());
        let mut failed = HashSet::new();
        let done = if is_first { &[][..] } else { &self.once };
        let ran = self.runner.run_without(done, name, documents, |event| {
            match event {
                Event::Query(query) => {
                    queries += 1;
                    pattern.clone_from(&query.name);
                    failed.clear();
                }
                Event::Value(value) if let Some(rules) = self.rules => {
                    let wants_more = contexts.take(rules, queries - self.plan.queries.len() - 1, name, value);
                    if !wants_more {
                        return ControlFlow::Break(());
                    }
                }
                Event::Value(count) if queries > self.plan.queries.len() => {
                    let needed = self.populations[queries - self.plan.queries.len() - 1].needed;
                    let rule = self.plan.queries.iter().position(|query| query.name == pattern);
                    if let Some((rule, nodes)) = rule.zip(count.parse().ok()) {
                        tally.counts[rule].looked_at(nodes, needed);
                    }
                }
                Event::Finding(finding)
                    if self.baseline.is_some_and(|it| it.hides(finding.rule(&pattern), &finding, seen)) =>
                {
                    tally.known += 1;
                    return ControlFlow::Continue(());
                }
                Event::Finding(finding) if self.counts_failed => {
                    let is_new = failed.insert((finding.heading.map(|it| it.number), finding.identity()));
                    tally.of_rule(queries - 1, &finding).failed += usize::from(is_new);
                }
                _ => {}
            }
            if queries > self.plan.queries.len() {
                return ControlFlow::Continue(());
            }
            tally.count(event);
            if !done.contains(&pattern.as_str()) && !splitter.as_mut().is_some_and(|splitter| splitter.takes(event)) {
                section.event(event, buffer);
            }
            if buffer.is_full()
                && let Some(flush) = &mut flush
            {
                begun = true;
                return if flush(buffer) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
            }
            ControlFlow::Continue(())
        });
        section.finish(tally, buffer);
        if self.rules.is_some() && ran.is_ok() {
            contexts.finish(name);
        }
        match ran {
            Ok(survey) => (outcome.tally.documents, outcome.survey) = (1, survey),
            Err(fault) => {
                outcome.fault = Some(fault);
                outcome.files.clear();
                if !begun {
                    (outcome.buffer, outcome.tally) = (B::default(), Tally::new(self.plan));
                }
            }
        }
        outcome
    }
}
