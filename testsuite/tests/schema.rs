//! `patc schema`: its trees, and inferred schemas under xmllint.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use libtest_mimic::Trial;
use patc::Cli;
use patc_testsuite::engine::{self, Answer, Engine};
use patc_testsuite::golden::snapshot;
use patc_testsuite::{Case, folder, patc};

const CALLS: [(&str, &str); 13] = [
    ("tree", "data/manual.xsd"),
    ("depth", "data/manual.xsd --depth 1"),
    ("path", "data/manual.xsd manual/m:section --depth 1"),
    ("wrong-path", "data/manual.xsd manual/sektion"),
    ("views", "cases/view-reshape.pat"),
    ("deep-views", "cases/view-recursion.pat manual/section --depth 1"),
    ("marked-xsd", "cases/view-marks-in-xsd.xsd"),
    ("root", "errors/view-two-roots.xsd --root book"),
    ("remote", "data/remote/site.xsd"),
    ("catalog", "data/remote/site.xsd --catalog data/remote/catalog.xml"),
    ("infer", "--infer data/courses.xml"),
    ("infer-namespaces", "--infer data/manual.xml"),
    ("infer-broken", "--infer errors/schema-broken.xsd"),
];

const SAMPLES: [&str; 5] = [
    "data/courses.xml data/courses-invalid.xml",
    "data/dirty.xml",
    "data/groups.xml data/rooms/a.xml data/rooms/b.xml",
    "data/manual.xml",
    "data/awkward.xml",
];

fn arguments(line: &str) -> Vec<PathBuf> {
    let is_file = |word: &str| ["data/", "cases/", "errors/"].iter().any(|folder| word.starts_with(folder));
    line.split(' ').map(|word| if is_file(word) { folder(word) } else { word.into() }).collect()
}

fn call(args: Vec<PathBuf>) -> patc_testsuite::Outcome {
    patc(&Cli::new(), ["schema".into()].into_iter().chain(args))
}

struct Xmllint;

impl Engine for Xmllint {
    fn name(&self) -> &'static str {
        "xmllint"
    }

    fn flags(&self) -> &'static [&'static str] {
        &[]
    }

    fn is_installed(&self) -> bool {
        Command::new("xmllint").arg("--version").output().is_ok()
    }

    /// `code` is the path of a schema.
    fn execute(&self, code: &str, document: &Path, _: &Case) -> Result<Answer, String> {
        Answer::of(Command::new("xmllint").args(["--nonet", "--noout", "--schema", code]).arg(document))
    }
}

/// Infers a schema, as one file or as a file for each namespace. The samples are valid against it, and patc reads it.
fn infer(xmllint: &dyn Engine, samples: &str, several_files: bool) -> Result<(), String> {
    let place = tempfile::tempdir().map_err(|error| error.to_string())?;
    let xsd = place.path().join("my schema.xsd");
    let output = if several_files { vec!["-o".into(), xsd.clone()] } else { Vec::new() };
    let inferred = call([output, arguments(&format!("--infer {samples}"))].concat());
    assert_eq!(inferred.status, 0, "{}", inferred.err);
    if !several_files {
        std::fs::write(&xsd, inferred.out).map_err(|error| error.to_string())?;
    }
    let case = Case::at(xsd.clone()).map_err(|error| error.to_string())?;
    let validate = |document: &PathBuf| xmllint.execute(&xsd.to_string_lossy(), document, &case).map(drop);
    arguments(samples).iter().try_for_each(validate)?;
    assert!(validate(&folder("data/courses.xsd")).is_err(), "it accepts a document of another kind");
    assert_eq!(call(vec![xsd.clone()]).status, 0);
    Ok(())
}

fn main() -> std::process::ExitCode {
    let printed = |(name, line): (&str, &'static str)| {
        snapshot(&folder("golden"), "schema", name, move || {
            let outcome = call(arguments(line));
            format!("{}{}exit status {}", outcome.out, outcome.err, outcome.status)
        })
    };
    let mut trials: Vec<Trial> = CALLS.map(printed).into();
    for (samples, several_files) in SAMPLES.into_iter().flat_map(|samples| [(samples, false), (samples, true)]) {
        let name = format!("xmllint::{samples}{}", if several_files { " -o" } else { "" });
        trials.push(engine::trial(name, Arc::new(Xmllint), move |xmllint| infer(xmllint, samples, several_files)));
    }
    patc_testsuite::run(trials)
}
