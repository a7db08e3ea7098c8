//! Generated code against queries written by hand and against `-O0`, on each engine, with the results compared.
//!
//! Arguments: a number of objects, names of engines and names of programs, in any order.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use patc::Cli;
use patc_testsuite::engine::{self, Answer, Engine};
use patc_testsuite::{Case, canonical, folder};

use crate::catalog::catalog;

/// Without passes the joins are quadratic, so that comparison has a size of its own.
const UNOPTIMISED_OBJECTS: usize = 2000;

/// An engine, or `None` for `patc run`.
type Runner = Option<Arc<dyn Engine>>;

fn name(runner: &Runner) -> &'static str {
    runner.as_ref().map_or("run", |engine| engine.name())
}

pub fn main(args: &[String]) -> Result<(), String> {
    let objects = args.iter().find_map(|arg| arg.parse().ok()).unwrap_or(200_000);
    let installed = engine::all().into_iter().filter(|engine| engine.is_installed());
    let runners = chosen(installed.map(Some).chain([None]).collect(), args, |runner| name(runner));
    let programs = chosen(Case::all("benches/programs"), args, |case| &case.name);
    let scratch = tempfile::tempdir().map_err(|error| error.to_string())?;
    let [large, small, tiny] = [objects, objects / 10, UNOPTIMISED_OBJECTS].map(|size| Site::new(scratch.path(), size));
    let sites = [large?, small?, tiny?];

    println!(
        "| program | engine | {objects} objects | by hand | ratio | growth from a tenth | -O0 / optimised at {UNOPTIMISED_OBJECTS} |"
    );
    println!("|---|---|---:|---:|---:|---:|---:|");
    for program in &programs {
        let mut results = [None, None, None];
        for runner in &runners {
            let row = row(program, runner, &sites, &mut results)
                .map_err(|error| format!("{} on {}: {error}", program.name, name(runner)))?;
            println!("| {} | {} | {row} |", program.name, name(runner));
        }
    }
    Ok(())
}

/// Those that the arguments name, or all if they name none.
fn chosen<T>(mut all: Vec<T>, args: &[String], name: impl Fn(&T) -> &str) -> Vec<T> {
    let is_named = |it: &T| args.iter().any(|arg| arg == name(it));
    if all.iter().any(is_named) {
        all.retain(is_named);
    }
    all
}

/// `results` has the first answer at each size, with which all later ones must agree.
fn row(
    program: &Case,
    runner: &Runner,
    sites: &[Site; 3],
    results: &mut [Option<String>; 3],
) -> Result<String, String> {
    let mut seconds = |size: usize, runs: usize, run: &dyn Fn(&Site) -> Result<Answer, String>| {
        let mut best = f64::INFINITY;
        for _ in 0..runs {
            let answer = run(&sites[size])?;
            let result = canonical(&answer.text)?;
            if *results[size].get_or_insert_with(|| result.clone()) != result {
                return Err("the results differ".to_owned());
            }
            best = best.min(answer.time.as_secs_f64());
        }
        Ok(best)
    };
    let optimised = |site: &Site| site.answer(program, runner, "-O1");
    let (large, small, tiny) = (seconds(0, 2, &optimised)?, seconds(1, 2, &optimised)?, seconds(2, 1, &optimised)?);
    let plain = seconds(2, 1, &|site| site.answer(program, runner, "-O0"))?;
    let against = match by_hand(program, runner) {
        Some((engine, code)) => {
            let hand = seconds(0, 2, &|site| engine.execute(&code, &site.document, program))?;
            format!("{hand:.2} s | {:.2}", large / hand)
        }
        None => " | ".into(),
    };
    Ok(format!("{large:.2} s | {against} | {:.1} | {:.1}", large / small, plain / tiny))
}

/// The query written by hand, and what runs it. `patc run` is measured against XQuery on Saxon.
fn by_hand(program: &Case, runner: &Runner) -> Option<(Arc<dyn Engine>, String)> {
    let saxon = || engine::all().into_iter().find(|engine| engine.name() == "saxon" && engine.is_installed());
    let engine = runner.clone().or_else(saxon)?;
    let ending = match engine.flags()[1] {
        "xquery" => "xq",
        "xslt" => "xsl",
        other => other,
    };
    let code = std::fs::read_to_string(folder("benches/by-hand").join(&program.name).with_extension(ending));
    Some((engine, code.ok()?))
}

/// A folder with a catalogue of one size. Programs are copied into it, where `catalog.xml` is their input.
struct Site {
    document: PathBuf,
}

impl Site {
    fn new(scratch: &Path, objects: usize) -> Result<Self, String> {
        let place = scratch.join(objects.to_string());
        let document = place.join("catalog.xml");
        let schema = folder("benches/catalog.xsd");
        std::fs::create_dir_all(&place)
            .and_then(|()| std::fs::write(&document, catalog(objects)))
            .and_then(|()| std::fs::copy(schema, scratch.join("catalog.xsd")))
            .map_err(|error| error.to_string())?;
        Ok(Self { document })
    }

    fn answer(&self, program: &Case, runner: &Runner, level: &str) -> Result<Answer, String> {
        let path = self.document.with_file_name("program.pat");
        let case =
            std::fs::write(&path, &program.text).and_then(|()| Case::at(path)).map_err(|error| error.to_string())?;
        let Some(engine) = runner else {
            let mut command: Command = crate::patc()?;
            return Answer::of(command.args(["run", "--format", "xml", level]).arg(&case.path).arg(&self.document));
        };
        let compiled = case.call(&Cli::new(), &[engine.flags(), &[level]].concat());
        if compiled.status == 0 { engine.execute(&compiled.out, &self.document, &case) } else { Err(compiled.err) }
    }
}
