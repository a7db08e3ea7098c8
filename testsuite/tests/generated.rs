//! Generated programs give one answer: under `patc run` with any passes, and on every engine.
//!
//! `PATC_SEEDS=100..200` runs other batches than the usual few, and `PATC_BATCH=500` larger ones on the engines.
//! `PATC_SHRINK` is how many runs shrinking may take.

use std::ops::Range;
use std::path::Path;

use libtest_mimic::Trial;
use patc::Cli;
use patc_ir::passes::Pass;
use patc_ir::plan::{Clause, Plan, Summary};
use patc_ir::{Backend, Dialect, Failure, Settings};
use patc_testsuite::Case;
use patc_testsuite::engine::{self, Engine, native};
use patc_testsuite::generate::Batch;

/// How many runs shrinking usually takes.
const SHRINK_NATIVELY: usize = 1000;

fn setting(name: &str, usual: usize) -> usize {
    std::env::var(name).map_or(usual, |number| number.parse().expect("a number"))
}

/// Makes a number of queries from a seed.
type Generator = fn(u64, usize) -> Batch;

/// Each with the seeds that it gets natively, and on an engine.
const GENERATORS: [(&str, Generator, Range<u64>, Range<u64>); 6] = [
    ("patterns", Batch::patterns, 0..6, 4..5),
    ("lists", Batch::lists, 0..4, 0..1),
    ("joins", Batch::joins, 0..3, 0..1),
    ("rules", Batch::rules, 0..2, 0..1),
    ("views", Batch::views, 3..5, 3..4),
    ("transforms", Batch::transforms, 0..2, 0..1),
];

fn natively(flags: &[&str]) -> impl Fn(&Case, &Path) -> Result<String, String> {
    move |case, document| native::answer(&Cli::new(), case, document, flags)
}

fn main() -> std::process::ExitCode {
    let mut trials = vec![
        Trial::test("most_results_are_not_empty", || Ok(most_results_are_not_empty()?)),
        Trial::test("a_broken_pass_is_caught", || Ok(a_broken_pass_is_caught()?)),
    ];
    for (kind, generate, natively, on_engines) in GENERATORS {
        for seed in Batch::seeds(natively) {
            trials.push(Trial::test(format!("passes::{kind}::{seed}"), move || Ok(passes_agree(generate(seed, 50))?)));
        }
        for engine in engine::all().into_iter().filter(|it| kind != "transforms" || it.name() != "postgres") {
            for seed in Batch::seeds(on_engines.clone()) {
                let test = move |engine: &dyn Engine| engine_agrees(engine, generate(seed, setting("PATC_BATCH", 100)));
                trials.push(engine::trial(format!("{}::{kind}::{seed}", engine.name()), engine.clone(), test));
            }
        }
    }
    patc_testsuite::run(trials)
}

/// No pass, against all passes, each alone, and all but each.
fn passes_agree(batch: Batch) -> Result<(), String> {
    let all_but =
        |own: &str| Pass::ALL.iter().map(|pass| pass.name()).filter(|pass| *pass != own).collect::<Vec<_>>().join(",");
    let skipped = Pass::ALL.iter().map(|pass| pass.name()).flat_map(|pass| [all_but(pass), pass.to_owned()]);
    let mut choices = [vec![]].into_iter().chain(skipped.map(|passes| vec![format!("--skip-pass={passes}")]));
    let expected = batch.results(&natively(&["-O0"]));
    choices.try_for_each(|flags: Vec<String>| {
        let flags: Vec<&str> = flags.iter().map(String::as_str).collect();
        if expected.is_ok() && batch.results(&natively(&flags)) == expected {
            return Ok(());
        }
        let compared = batch.compare(&natively(&["-O0"]), &natively(&flags), setting("PATC_SHRINK", SHRINK_NATIVELY));
        compared.map_err(|report| format!("with {flags:?}\n{report}"))
    })
}

fn engine_agrees(engine: &dyn Engine, batch: Batch) -> Result<(), String> {
    let cli = Cli::new();
    let is_xslt_1 = engine.flags() == ["--backend", "xslt"];
    let refused = ["matches(", "replace(", "fn:tokenize(", "file-name(", "$many"];
    let batch = if is_xslt_1 { batch.without(&refused).with_short_numbers() } else { batch };
    // In SQL, the name of a document is the key of its row.
    let batch = if engine.name() == "postgres" { batch.without(&["file-name("]) } else { batch };
    ["-O1", "-O0"].into_iter().try_for_each(|level| {
        let on_engine = |case: &Case, document: &Path| {
            let compiled = case.call(&cli, &[engine.flags(), &[level]].concat());
            if compiled.status != 0 {
                return Err(compiled.err);
            }
            Ok(engine.execute(&compiled.out, document, case)?.text)
        };
        batch
            .compare(&natively(&["-O0"]), &on_engine, setting("PATC_SHRINK", 40))
            .map_err(|report| format!("with {level}\n{report}"))
    })
}

/// Empty results agree whatever a pass does.
fn most_results_are_not_empty() -> Result<(), String> {
    for (kind, generate, ..) in GENERATORS {
        let results =
            (0..6).map(|seed| generate(seed, 50).results(&natively(&[]))).collect::<Result<Vec<_>, _>>()?.concat();
        let full =
            results.iter().filter(|result| result.split_once('>').is_some_and(|(_, rest)| rest != "</>")).count();
        println!("{full} of {} {kind} give something", results.len());
        if full * 3 < results.len() * 2 {
            return Err(format!("only {full} of {} {kind} give something", results.len()));
        }
    }
    Ok(())
}

/// Runs one more pass, which forgets `not … is` in summaries, and prints the result on this document.
struct Forgetful(String);

impl Backend for Forgetful {
    fn name(&self) -> &'static str {
        "forgetful"
    }

    fn dialects(&self) -> Vec<Dialect> {
        vec![Dialect::new("1", &[])]
    }

    fn plan_version(&self) -> u32 {
        patc_ir::plan::VERSION
    }

    fn generate(&self, plan: &Plan, _: &Settings) -> Result<String, Failure> {
        let mut plan = plan.clone();
        for clause in plan.queries.iter_mut().flat_map(|query| &mut query.shared) {
            match clause {
                Clause::Index(_, index) if index.summary == Summary::Others => index.summary = Summary::Presence,
                _ => {}
            }
        }
        Ok(patc_native::evaluate(&plan, &self.0).expect("the document is well-formed"))
    }
}

fn a_broken_pass_is_caught() -> Result<(), String> {
    let broken = |case: &Case, document: &Path| {
        let cli = Cli::new().backend(Forgetful(std::fs::read_to_string(document).map_err(|error| error.to_string())?));
        Ok(case.call(&cli, &["--backend", "forgetful"]).out)
    };
    let caught = (0..12).find_map(|seed| Batch::patterns(seed, 50).compare(&natively(&["-O0"]), &broken, 400).err());
    let report = caught.ok_or("the broken pass went unnoticed")?;
    let query = report.lines().next().unwrap_or_default();
    let is_the_fault = (query.contains(" is ") || query.contains("repeated(")) && !report.contains("FAILED");
    if is_the_fault && query.len() < 300 {
        Ok(())
    } else {
        Err(format!("this is not the fault, made small:\n{report}"))
    }
}
