//! `patc fmt` keeps the comments and the IR of every program, and a second run changes nothing.

use std::path::Path;

use libtest_mimic::Trial;
use patc::Cli;
use patc_testsuite::generate::Batch;
use patc_testsuite::golden::snapshot;
use patc_testsuite::{Case, folder, patc};

fn main() -> std::process::ExitCode {
    let folders = ["cases", "passes", "benches/programs", "format", "../docs/examples"];
    let cases = folders.into_iter().flat_map(Case::all).filter(|case| case.path.extension() == Some("pat".as_ref()));
    let mut trials: Vec<Trial> =
        cases.map(|case| Trial::test(format!("format::{}", case.name), move || Ok(check(&case)?))).collect();
    trials.extend(Case::all("format").into_iter().map(|case| {
        snapshot(&folder("golden"), "format", &case.name.clone(), move || formatted(&case.text).expect("no error"))
    }));
    trials.push(Trial::test("generated::patterns", || Ok(generated(Batch::patterns)?)));
    trials.push(Trial::test("generated::lists", || Ok(generated(Batch::lists)?)));
    trials.push(Trial::test("generated::transforms", || Ok(generated(Batch::transforms)?)));
    trials.push(Trial::test("generated::views", || Ok(generated(Batch::views)?)));
    patc_testsuite::run(trials)
}

/// Each program as it is, and with comments in it.
fn generated(batch: fn(u64, usize) -> Batch) -> Result<(), String> {
    const PROGRAMS: u64 = 100;
    let mut commented = 0;
    for seed in 0..PROGRAMS {
        let saved = batch(seed, 1).save()?;
        check(&saved.case)?;
        let mut case = saved.case.clone();
        case.text = with_comments(&case.text, seed);
        // A comment may have landed where none can stand, as in a start tag.
        if ir(&case, &case.text).is_ok() {
            check(&case)?;
            commented += 1;
        }
    }
    if commented > PROGRAMS / 2 { Ok(()) } else { Err(format!("only {commented} programs took comments")) }
}

/// Puts comments and line breaks in the place of some spaces of the last declaration.
fn with_comments(text: &str, seed: u64) -> String {
    let mut dice = fastrand::Rng::with_seed(seed);
    let (before, last) = text.split_at(text.trim_end().rfind('\n').unwrap_or(0));
    let mut gap = || match dice.u8(..24) {
        0 => " # after\n ",
        1 => "\n\n # alone\n # twice\n\n ",
        2 => "#tight\n ",
        3 => "\n ",
        _ => " ",
    };
    // The keyword stays beside the name, where `ir` and `check` look for it.
    let (keyword, rest) = last.split_once(' ').unwrap_or_default();
    format!("{before}{keyword} ") + &rest.split(' ').flat_map(|word| [word, gap()]).collect::<String>()
}

fn formatted(text: &str) -> Result<String, String> {
    let file = tempfile::NamedTempFile::new().map_err(|error| error.to_string())?;
    std::fs::write(&file, text).map_err(|error| error.to_string())?;
    let outcome = patc(&Cli::new(), [Path::new("fmt"), file.path()]);
    if outcome.status == 0 { std::fs::read_to_string(&file).map_err(|it| it.to_string()) } else { Err(outcome.err) }
}

/// The IR that `text` has in the place of the case's own.
fn ir(case: &Case, text: &str) -> Result<String, String> {
    let home = case.path.parent().ok_or("no folder")?.display();
    let anchored = ["schema \"", "use \""]
        .into_iter()
        .fold(format!("\n{text}"), |text, start| text.replace(&format!("\n{start}"), &format!("\n{start}{home}/")));
    let file = tempfile::NamedTempFile::new().map_err(|error| error.to_string())?;
    std::fs::write(&file, anchored).map_err(|error| error.to_string())?;
    let copy = Case::at(file.path().into()).map_err(|error| error.to_string())?;
    let outcome = copy.call(&Cli::new(), &["--emit", "ir", "-O0"]);
    if outcome.status == 0 { Ok(outcome.out) } else { Err(outcome.err) }
}

fn check(case: &Case) -> Result<(), String> {
    // A declaration that was left as it stood would keep these spaces.
    let spaced = case.text.replace("\npattern ", "\npattern  ").replace("\nview ", "\nview  ");
    let once = formatted(&spaced)?;
    let visible = |text: &str| text.replace(char::is_whitespace, "");
    let comments = |text: &str| text.lines().filter(|line| line.contains('#')).count();
    let is_spaced = |line: &str| (line.starts_with("pattern  ") || line.starts_with("view  ")) && !line.contains("  #");
    let faults = [
        (once.lines().any(is_spaced), "a declaration was not laid out"),
        (visible(&once) != visible(&case.text), "more than white space changed"),
        (comments(&once) < comments(&case.text), "comments were joined"),
        (ir(case, &once)? != ir(case, &case.text)?, "the IR changed"),
        (formatted(&once)? != once, "a second run changes it again"),
    ];
    match faults.into_iter().find(|(found, _)| *found) {
        Some((_, fault)) => Err(format!("{fault}:\n{}\nbecame\n{once}\nand then\n{}", case.text, formatted(&once)?)),
        None => Ok(()),
    }
}
