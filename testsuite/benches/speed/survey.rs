//! What it costs `patc run` to count the nodes of each rule and to look for warnings.
//!
//! Arguments: a number of objects for the single catalogue.

use std::path::Path;

use patc_testsuite::engine::Answer;

use crate::catalog::catalog;

const RUNS: usize = 7;
/// Programs for the catalogue, one for each thing that the survey does.
const ON_ONE_FILE: [(&str, &str); 5] = [
    ("records", "pattern p = mandatory(//object, title)"),
    ("values", "pattern p = range(//object, year, 1401, 2026)"),
    ("dates", "pattern p = before(//person, born[1], born[last()])"),
    ("unique", "pattern p = unique(//object, inventory)"),
    ("rows", "pattern p { match $o in //object return <row title='{$o/title}' maker='{$o/creator/@ref}'/> }"),
];

pub fn main(args: &[String]) -> Result<(), String> {
    let objects = args.iter().find_map(|arg| arg.parse().ok()).unwrap_or(200_000);
    let scratch = tempfile::tempdir().map_err(|error| error.to_string())?;
    let place = scratch.path();
    crate::collection::write_files(place).map_err(|error| error.to_string())?;
    std::fs::write(place.join("catalog.xml"), catalog(objects)).map_err(|error| error.to_string())?;

    println!("| program | with the survey | without | ratio |\n|---|---:|---:|---:|");
    row("collection", "records", place)?;
    ON_ONE_FILE.into_iter().try_for_each(|(name, pattern)| {
        let program = place.join(name).with_extension("pat");
        std::fs::write(program, format!("use std\n{pattern}")).map_err(|error| error.to_string())?;
        row(name, "catalog.xml", place)
    })
}

/// The two kinds of run take turns, so that other work on the machine slows both alike.
fn row(name: &str, documents: &str, place: &Path) -> Result<(), String> {
    let run = |flags: &[&str]| {
        let args = [documents, "--format", "short", "--fail-on", "never"];
        Answer::of(crate::patc()?.arg("run").arg(format!("{name}.pat")).args(args).args(flags).current_dir(place))
    };
    let (mut with, mut without) = (f64::MAX, f64::MAX);
    for _ in 0..RUNS {
        let (surveyed, plain) = (run(&[])?, run(&["--no-survey"])?);
        if surveyed.text != plain.text {
            return Err(format!("{name}: the results differ"));
        }
        (with, without) = (with.min(surveyed.time.as_secs_f64()), without.min(plain.time.as_secs_f64()));
    }
    println!("| {name} | {with:.3} s | {without:.3} s | {:.2} |", with / without);
    Ok(())
}
