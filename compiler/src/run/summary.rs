//! What a run has found, in numbers.

use patc_ir::Severity;
use patc_ir::plan::Plan;

use crate::Diagnostic;
use crate::report::tally::{Counts, Tally};

/// What a run has found, in numbers.
#[derive(Clone, Debug)]
pub struct Summary {
    /// The patterns and views, in the order of their counts.
    names: Vec<String>,
    tally: Tally,
    fail_on: Option<Severity>,
    /// Only a run that came to its end has them.
    warnings: Option<Vec<Diagnostic>>,
}

impl Summary {
    pub(super) fn new(plan: &Plan, tally: Tally, fail_on: Option<Severity>, warnings: Option<Vec<Diagnostic>>) -> Self {
        Self { names: plan.queries.iter().map(|query| query.name.clone()).collect(), tally, fail_on, warnings }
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

    /// The nodes that a rule looked at in all documents. It is `None` if no rule of that name ran on a document.
    pub fn checked(&self, rule: &str) -> Option<usize> {
        self.names.iter().zip(&self.tally.counts).find(|(name, _)| *name == rule)?.1.checked
    }

    /// What the program did not really check, such as a rule that looked at no node. The run has given these before.
    ///
    /// ```
    /// use patc::{Options, Program, Source};
    ///
    /// let program = Program::from_text("p.pat", "use std\npattern titled = mandatory(//Book, title)", &Options::new())?;
    /// let summary = program.run([Source::bytes("books.xml", "<books><book/></books>")]).entries()?.finish()?;
    /// assert_eq!(summary.checked("titled"), Some(0));
    /// assert_eq!(summary.warnings()[0].hints(), ["did you mean `book`?"]);
    /// # Ok::<(), patc::Error>(())
    /// ```
    pub fn warnings(&self) -> &[Diagnostic] {
        self.warnings.as_deref().unwrap_or_default()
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
        self.warnings.is_some()
    }
}
