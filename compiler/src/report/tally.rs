//! Counts what a run has found.

use std::collections::BTreeMap;

use patc_events::{Event, Finding};
use patc_ir::Severity;
use patc_ir::plan::Plan;

#[derive(Clone, Debug)]
pub struct Tally {
    /// For each query.
    pub counts: Vec<Counts>,
    /// For each name of an assertion that has findings. They count for their query too.
    pub assertions: BTreeMap<String, Counts>,
    /// The documents that gave a result.
    pub documents: usize,
    /// The documents that gave none, and the files that could not be written.
    pub faults: usize,
    /// The findings that the baseline hides.
    pub known: usize,
    /// The query at hand, and how many elements and files are open in it.
    query: usize,
    depth: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub errors: usize,
    pub warnings: usize,
    pub infos: usize,
    /// The items that are no findings.
    pub results: usize,
    /// The nodes that a rule looked at, and the most in one document.
    pub checked: Option<usize>,
    most: usize,
    /// How many a document must have for the rule to check anything.
    needed: usize,
    /// The nodes that it reported, if the format wants them.
    pub failed: usize,
}

/// Why a rule has not really checked anything.
#[derive(Clone, Copy, Debug)]
pub enum Gap {
    NoNode,
    /// It compares records with each other, and no document had two.
    NoPair,
}

impl Gap {
    pub fn describe(self) -> &'static str {
        match self {
            Self::NoNode => "looked at no node",
            Self::NoPair => "had no two records to compare",
        }
    }
}

impl Counts {
    /// Takes the population of a rule in one document.
    pub fn looked_at(&mut self, nodes: usize, needed: usize) {
        (self.checked, self.most, self.needed) = (Some(nodes), nodes, needed);
    }

    fn add_finding(&mut self, severity: Severity) {
        match severity {
            Severity::Error => self.errors += 1,
            Severity::Warning => self.warnings += 1,
            Severity::Info => self.infos += 1,
        }
    }

    fn add(&mut self, more: &Self) {
        self.errors += more.errors;
        self.warnings += more.warnings;
        self.infos += more.infos;
        self.results += more.results;
        self.failed += more.failed;
        (self.most, self.needed) = (self.most.max(more.most), self.needed.max(more.needed));
        self.checked = more.checked.map(|more| more + self.checked.unwrap_or(0)).or(self.checked);
    }

    pub fn gap(&self) -> Option<Gap> {
        (self.most < self.needed).then_some(if self.most == 0 { Gap::NoNode } else { Gap::NoPair })
    }
}

impl Tally {
    pub fn new(plan: &Plan) -> Self {
        Self {
            counts: vec![Counts::default(); plan.queries.len()],
            assertions: BTreeMap::new(),
            documents: 0,
            faults: 0,
            known: 0,
            query: 0,
            depth: 0,
        }
    }

    /// The counts of a finding's assertion, or else of its query.
    pub fn of_rule(&mut self, query: usize, finding: &Finding<'_>) -> &mut Counts {
        match finding.heading {
            Some(heading) => self.assertions.entry(heading.name.clone()).or_default(),
            None => &mut self.counts[query],
        }
    }

    /// Takes the events of one document.
    pub fn count(&mut self, event: Event<'_>) {
        let Some(counts) = self.counts.get_mut(self.query) else { return };
        match event {
            Event::EndQuery => self.query += 1,
            Event::Finding(finding) => {
                counts.add_finding(finding.severity);
                if finding.heading.is_some() {
                    self.of_rule(self.query, &finding).add_finding(finding.severity);
                }
            }
            Event::Value(_) => counts.results += usize::from(self.depth == 0),
            Event::Start(_) | Event::File(_) => {
                counts.results += usize::from(self.depth == 0);
                self.depth += 1;
            }
            Event::End | Event::EndFile => self.depth -= 1,
            _ => {}
        }
    }

    pub fn add(&mut self, other: &Self) {
        self.documents += other.documents;
        self.known += other.known;
        self.counts.iter_mut().zip(&other.counts).for_each(|(counts, more)| counts.add(more));
        other.assertions.iter().for_each(|(name, more)| self.assertions.entry(name.clone()).or_default().add(more));
    }
}
