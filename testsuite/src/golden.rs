//! Golden files. They show that output changed; only an [`engine`](crate::engine) shows that it is right.

use std::path::Path;
use std::sync::Arc;

use libtest_mimic::Trial;
use patc::Cli;

use crate::{Case, folder};

/// A trial that compares `text()` with the file `group/name.snap` below `golden`.
pub fn snapshot(golden: &Path, group: &str, name: &str, text: impl FnOnce() -> String + Send + 'static) -> Trial {
    let (place, file) = (golden.join(group), name.to_owned());
    Trial::test(format!("{group}::{name}"), move || {
        let mut settings = insta::Settings::new();
        settings.set_snapshot_path(place);
        settings.set_prepend_module_to_snapshot(false);
        settings.set_omit_expression(true);
        let text = without_checkout(&text());
        settings.bind(|| insta::assert_snapshot!(file, text));
        Ok(())
    })
}

/// Generated code names its inputs by absolute paths or URIs, and a diagnostic may.
fn without_checkout(text: &str) -> String {
    let suite = folder("").canonicalize().unwrap_or_default().display().to_string();
    let mut parts = text.split("file:///");
    let first = parts.next().unwrap_or_default().to_owned();
    let in_data = |part: &str| format!("file:///…{}", part.find("/data/").map_or(part, |at| &part[at..]));
    (first + &parts.map(in_data).collect::<String>()).replace(&format!("{suite}/"), "")
}

/// For each case, a trial of what the command line prints with `flags`: its code, or its refusal.
pub fn code(cli: &Arc<Cli>, golden: &Path, group: &str, flags: &'static [&'static str]) -> Vec<Trial> {
    let trial = |case: Case| {
        let cli = cli.clone();
        snapshot(golden, group, &case.name.clone(), move || {
            let outcome = case.call(&cli, flags);
            assert!(matches!(outcome.status, 0 | 3), "{}", outcome.err);
            if outcome.status == 0 { outcome.out } else { outcome.err }
        })
    };
    Case::all("cases").into_iter().map(trial).collect()
}
