//! Guards against the faults of XQuery and XSLT engines: the step between the plan and its printing.
//!
//! Each row of [`GUARDS`] is one fault. Its function looks at a query, and says where one of the printers'
//! [rewrites](patc_xpath::Rewrite) keeps the engine from going wrong. A rewrite never changes what the code means,
//! so a guard may apply more often than it must.
//!
//! This crate serves the built-in backends only, and changes without notice.
#![doc(hidden)]
#![allow(missing_docs)]

mod analysis;
mod basex;
mod folding;
mod saxon;
mod table;

use patc_ir::plan::Query;
use patc_ir::{BackendOption, Settings};
use patc_xpath::Rewrites;

use analysis::Analysis;
pub use table::{Engine, GUARDS, Guard, Target};

/// The option that switches all guards off. Tests give it the name of one guard as a value, to switch off only that.
pub const NO_GUARDS: &str = "no-guards";

pub fn option() -> BackendOption {
    BackendOption::switch(NO_GUARDS, "Print the plain code, on which some engines give wrong answers or crash")
}

/// The rewrites that `query` needs. They hold for this very query, and not for a clone of it.
pub fn rewrites<'p>(query: &'p Query, target: Target, settings: &Settings) -> Rewrites<'p> {
    let is_off = |guard: &Guard| settings.option(NO_GUARDS).is_some_and(|name| name.is_empty() || name == guard.name);
    let (analysis, mut rewrites) = (Analysis::of(query), Rewrites::default());
    for guard in GUARDS.iter().filter(|guard| guard.targets.contains(&target) && !is_off(guard)) {
        (guard.apply)(&analysis, &mut rewrites);
    }
    rewrites
}
