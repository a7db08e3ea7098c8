//! Counts what a run has found.

use patc_events::Event;
use patc_ir::Severity;
use patc_ir::plan::Plan;

#[derive(Clone, Debug)]
pub struct Tally {
    /// For each query.
    pub counts: Vec<Counts>,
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

    pub fn gap(&self) -> Option<Gap> {
        (self.most < self.needed).then_some(if self.most == 0 { Gap::NoNode } else { Gap::NoPair })
    }
}

impl Tally {
    pub fn new(plan: &Plan) -> Self {
        Self {
            counts: vec![Counts::default(); plan.queries.len()],
            documents: 0,
            faults: 0,
            known: 0,
            query: 0,
            depth: 0,
        }
    }

    /// Takes the events of one document.
    pub fn count(&mut self, event: Event<'_>) {
        let Some(counts) = self.counts.get_mut(self.query) else { return };
        match event {
            Event::EndQuery => self.query += 1,
            Event::Finding(finding) => match finding.severity {
                Severity::Error => counts.errors += 1,
                Severity::Warning => counts.warnings += 1,
                Severity::Info => counts.infos += 1,
            },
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
        for (counts, more) in self.counts.iter_mut().zip(&other.counts) {
            counts.errors += more.errors;
            counts.warnings += more.warnings;
            counts.infos += more.infos;
            counts.results += more.results;
            counts.failed += more.failed;
            (counts.most, counts.needed) = (counts.most.max(more.most), counts.needed.max(more.needed));
            counts.checked = more.checked.map(|more| more + counts.checked.unwrap_or(0)).or(counts.checked);
        }
    }
}
