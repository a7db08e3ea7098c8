//! The benchmark: `cargo bench -p patc-testsuite`, or with `-- PART` for one part. `docs/speed.md` has the method.

mod catalog;
mod collection;
mod compile;
mod queries;
mod rows;
mod schema;
mod schematron;
mod survey;
mod transform;

use std::process::Command;
use std::time::{Duration, Instant};

/// A part gets the arguments after its name, and prints a table.
type Part = fn(&[String]) -> Result<(), String>;

const PARTS: &[(&str, Part)] = &[
    ("compile", compile::main),
    ("schema", schema::main),
    ("collection", collection::main),
    ("survey", survey::main),
    ("queries", queries::main),
    ("transform", transform::main),
    ("rows", rows::main),
    ("schematron", schematron::main),
];

/// With this as its first argument, the benchmark is `patc` itself.
const AS_PATC: &str = "--as-patc";

/// The command line in a process of its own, from the same build as the benchmark.
fn patc() -> Result<Command, String> {
    let mut command = Command::new(std::env::current_exe().map_err(|error| error.to_string())?);
    command.arg(AS_PATC);
    Ok(command)
}

fn main() -> Result<(), String> {
    if std::env::args().nth(1).is_some_and(|first| first == AS_PATC) {
        let status = patc::Cli::new().run(std::env::args_os().skip(2), &mut std::io::stdout(), &mut std::io::stderr());
        std::process::exit(status.into());
    }
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let Some((name, rest)) = args.split_first() else { return PARTS.iter().try_for_each(|(_, part)| part(&[])) };
    let names = || PARTS.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
    PARTS.iter().find(|(known, _)| known == name).ok_or_else(|| format!("the parts are {}", names()))?.1(rest)
}

/// The shortest of several runs.
fn best_of(runs: usize, mut work: impl FnMut() -> Result<(), String>) -> Result<Duration, String> {
    let timed = |_| {
        let start = Instant::now();
        work().map(|()| start.elapsed())
    };
    Ok((0..runs).map(timed).collect::<Result<Vec<_>, _>>()?.into_iter().min().unwrap_or_default())
}
