//! The commands of the tutorial work, and print what it says.
#![cfg(unix)]

mod support;

use std::path::Path;
use std::process::Command;

use support::{Folder, Outcome};

const TUTORIAL: &str = include_str!("../../docs/tutorial.md");

fn blocks(language: &str) -> Vec<&'static str> {
    let fenced = TUTORIAL.split("\n```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

/// Runs `script` in a copy of the examples, by way of `launcher`.
fn shell(launcher: &[&str], script: &str) -> (Folder, Outcome) {
    let folder = Folder::with(&[("steps.sh", script)]);
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/examples");
    for name in ["checks.pat", "people.xml", "records/o1.xml", "records/o2.xml"] {
        folder.put(name, std::fs::read(examples.join(name)).unwrap());
    }
    let own = Path::new(env!("CARGO_BIN_EXE_patc")).parent().unwrap().display();
    let mut command = Command::new("env");
    command
        .env("PATH", format!("{own}:{}", std::env::var("PATH").unwrap()))
        .args(launcher)
        .args(["bash", "-e", "steps.sh"]);
    let outcome = Folder::finish(folder.spawn(&mut command), "");
    assert_eq!(outcome.status, 0, "{outcome:?}");
    (folder, outcome)
}

#[test]
fn the_steps_without_an_engine() {
    let steps = blocks("sh");
    let (folder, outcome) = shell(&[], &steps[..steps.len() - 1].join("\n"));
    assert_eq!(folder.get("checks.pat").unwrap().trim(), blocks("pat")[0]);
    assert!(
        outcome.out.contains(blocks("text")[0]) && outcome.out.contains("3 findings in the baseline"),
        "{}",
        outcome.out
    );
    assert!(folder.get("report.html").unwrap().contains("object o2 has no title"));

    folder.put(
        "checks.pat",
        format!("schema 'records.xsd'\n{}\npattern slip = mandatory(/object, titel)", blocks("pat")[0]),
    );
    let warnings = folder.patc(&["check", "checks.pat"]).err;
    assert!(warnings.matches("warning:").count() == 1 && warnings.contains("`title`"), "{warnings}");
}

#[test]
#[ignore = "needs BaseX, Saxon, xsltproc and PostgreSQL"]
fn the_step_on_each_engine() {
    // Debian's wrapper starts a server for the one command, and removes it afterwards.
    let (_, outcome) = shell(&["pg_virtualenv", "-t"], blocks("sh").last().unwrap());
    for message in ["object o2 has no title", "is not a date", "refers to nothing"] {
        assert_eq!(outcome.out.matches(message).count(), 4, "{}", outcome.out);
    }
}
