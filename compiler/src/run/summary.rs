//! What a run has found, in numbers.

use patc_ir::Severity;

use crate::report::tally::{Counts, Tally};

/// What a run has found, in numbers.
#[derive(Clone, Debug)]
pub struct Summary {
    tally: Tally,
    fail_on: Option<Severity>,
    is_complete: bool,
}

impl Summary {
    pub(super) fn new(tally: Tally, fail_on: Option<Severity>, is_complete: bool) -> Self {
        Self { tally, fail_on, is_complete }
    }

    /// The documents that were checked.
    pub fn documents(&self) -> usize {
        self.tally.documents
    }

    /// The documents that could not be checked, and the files of a [split](crate::Run::split) that could not be written.
    pub fn faults(&self) -> usize {
        self.tally.faults
    }

    /// The findings of one severity, without those that the baseline hides.
    pub fn findings(&self, severity: Severity) -> usize {
        let count = |counts: &Counts| match severity {
            Severity::Error => counts.errors,
            Severity::Warning => counts.warnings,
            Severity::Info => counts.infos,
        };
        self.tally.counts.iter().map(count).sum()
    }

    /// The findings that the baseline hides.
    pub fn known(&self) -> usize {
        self.tally.known
    }

    /// Whether there is a [fault](Self::faults), or a finding as severe as [`Run::fail_on`](crate::Run::fail_on) says.
    pub fn has_failed(&self) -> bool {
        let fails = |severity| self.fail_on.is_some_and(|least| severity >= least) && self.findings(severity) > 0;
        self.faults() > 0 || [Severity::Error, Severity::Warning, Severity::Info].into_iter().any(fails)
    }

    /// Whether the run came to its end. If not, the numbers cover only a part, and no baseline was updated.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }
}
