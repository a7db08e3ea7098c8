//! The IR and the code of every case, each pass alone, and every diagnostic.

use std::sync::Arc;

use libtest_mimic::Trial;
use patc::Cli;
use patc_ir::passes::Pass;
use patc_testsuite::golden::{code, snapshot};
use patc_testsuite::{Case, folder};

fn main() -> std::process::ExitCode {
    let (cli, golden) = (Arc::new(Cli::new()), folder("golden"));
    let groups: [(&str, &[&str]); _] = [
        ("ir-before", &["--emit", "ir", "-O0"]),
        ("ir-after", &["--emit", "ir"]),
        ("explain", &["explain"]),
        ("sql", &["--backend", "sql"]),
        ("xquery", &["--backend", "xquery"]),
        ("xslt-1.0", &["--backend", "xslt"]),
        ("xslt-3.0", &["--backend", "xslt", "--dialect", "3.0"]),
    ];
    let mut trials: Vec<Trial> =
        groups.into_iter().flat_map(|(group, flags)| code(&cli, &golden, group, flags)).collect();
    trials.extend(
        Case::all("passes")
            .into_iter()
            .map(|case| snapshot(&golden, "passes", &case.name.clone(), move || pass(&case))),
    );
    trials.extend(
        Case::all("errors")
            .into_iter()
            .map(|case| snapshot(&golden, "errors", &case.name.clone(), move || error(&case))),
    );
    patc_testsuite::run(trials)
}

/// The IR without and with the pass that the case is named after. `after:` names the passes that run in both.
fn pass(case: &Case) -> String {
    let ir = |with_own: bool| {
        let is_on = |pass: &&str| case.note("after").contains(pass) || with_own && *pass == case.name;
        let skipped =
            Pass::ALL.iter().map(|pass| pass.name()).filter(|pass| !is_on(pass)).flat_map(|pass| ["--skip-pass", pass]);
        let outcome = case.call(&Cli::new(), &["--emit", "ir"].into_iter().chain(skipped).collect::<Vec<_>>());
        assert_eq!(outcome.status, 0, "{}", outcome.err);
        outcome.out
    };
    let (before, after) = (ir(false), ir(true));
    let pairs = before.split("\n\n").zip(after.split("\n\n"));
    pairs.map(|(before, after)| format!("before: {}\nafter:  {}\n\n", before.trim_end(), after.trim_end())).collect()
}

fn error(case: &Case) -> String {
    let outcome = case.call(&Cli::new(), if case.note("flags").contains(&"--backend") { &[] } else { &["check"] });
    assert!(!outcome.err.is_empty(), "no diagnostic");
    format!("{}exit status {}", outcome.err, outcome.status)
}
