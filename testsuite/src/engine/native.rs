//! `patc run`. It needs nothing installed, so plain `cargo test` runs every case on it.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use libtest_mimic::Trial;
use patc::Cli;

use crate::Case;

/// The result of a case's program on a document. `flags` are such as `-O0`.
pub fn answer(cli: &Cli, case: &Case, document: &Path, flags: &[&str]) -> Result<String, String> {
    let (mut words, folder) = ([&["run", "--format", "xml"], flags, &case.note("flags")].concat(), case.together());
    words.extend(folder.is_some().then_some("--together"));
    let files = [case.path.as_path(), folder.as_deref().unwrap_or(document)].map(OsString::from);
    let outcome = crate::patc(cli, words.into_iter().map(OsString::from).chain(files));
    // Status 1 only says that there is an error finding.
    if outcome.status <= 1 { Ok(outcome.out) } else { Err(outcome.err) }
}

/// For each case, a trial with all passes and one with none.
pub fn trials(cli: &Arc<Cli>) -> Vec<Trial> {
    trials_of(cli, &Case::all("cases"))
}

/// The same for cases from another folder.
#[doc(hidden)]
pub fn trials_of(cli: &Arc<Cli>, cases: &[Case]) -> Vec<Trial> {
    let each = |case: &Case| {
        ["-O1", "-O0"].map(|level| {
            let (cli, case) = (cli.clone(), case.clone());
            Trial::test(format!("run::{}{level}", case.name), move || {
                let document = case.document().ok_or("the case has no `data:`")?;
                Ok(case.judge(&answer(&cli, &case, &document, &[level])?)?)
            })
        })
    };
    cases.iter().flat_map(each).collect()
}
