//! What it costs `patc run` to count the nodes of each rule and to look for warnings.
//!
//! Arguments: a number of objects for the single catalogue.

use std::path::Path;

use patc_testsuite::engine::Answer;
use patc_testsuite::folder;

use crate::catalog::catalog;

const RUNS: usize = 7;
/// Programs that read only the catalogue.
const ON_ONE_FILE: [&str; 4] = ["local", "unique", "reference", "group"];

pub fn main(args: &[String]) -> Result<(), String> {
    let objects = args.iter().find_map(|arg| arg.parse().ok()).unwrap_or(200_000);
    let scratch = tempfile::tempdir().map_err(|error| error.to_string())?;
    let place = scratch.path();
    crate::collection::write_files(place).map_err(|error| error.to_string())?;
    std::fs::write(place.join("catalog.xml"), catalog(objects)).map_err(|error| error.to_string())?;

    println!("| program | with the survey | without | ratio |\n|---|---:|---:|---:|");
    row("collection", Path::new("collection.pat"), "records", place)?;
    ON_ONE_FILE.into_iter().try_for_each(|name| {
        row(name, &folder("benches/programs").join(name).with_extension("pat"), "catalog.xml", place)
    })
}

/// The two kinds of run take turns, so that other work on the machine slows both alike.
fn row(name: &str, program: &Path, documents: &str, place: &Path) -> Result<(), String> {
    let run = |flags: &[&str]| {
        let args = [documents, "--format", "short", "--fail-on", "never"];
        Answer::of(crate::patc()?.arg("run").arg(program).args(args).args(flags).current_dir(place))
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
