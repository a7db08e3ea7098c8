//! Holds `patc explain` against the steps that the evaluator counts: what it does not call slow is not quadratic.

use std::fmt::Write;

use libtest_mimic::Trial;
use patc::Cli;
use patc_ir::plan::Plan;
use patc_ir::{Backend, Dialect, Failure, Settings};
use patc_testsuite::generate::Batch;
use patc_testsuite::{Case, folder};

/// The larger document is so many times the smaller.
const SCALE: usize = 4;

/// Work that grows by more than this is not linear. The square would give 16.
const MOST_GROWTH: f64 = 7.0;

fn main() -> std::process::ExitCode {
    let mut trials = vec![
        Trial::test("linear_idioms", || Ok(idioms("linear.pat", |query| !query.is_called_slow() && !query.grows())?)),
        Trial::test("slow_idioms", || Ok(idioms("slow.pat", |query| query.is_called_slow() && query.grows())?)),
    ];
    for seed in Batch::seeds(0..2) {
        trials.push(Trial::test(format!("joins::{seed}"), move || Ok(generated(&Batch::joins(seed, 50))?)));
        trials.push(Trial::test(format!("rules::{seed}"), move || Ok(generated(&Batch::rules(seed, 50))?)));
    }
    // A release build counts no steps.
    patc_testsuite::run(trials.into_iter().map(|trial| trial.with_ignored_flag(!cfg!(debug_assertions))).collect())
}

fn idioms(name: &str, is_right: fn(&Measured) -> bool) -> Result<(), String> {
    let case = Case::at(folder("idioms").join(name)).map_err(|error| error.to_string())?;
    check(&case, [100, 100 * SCALE].map(catalogue), is_right)
}

fn generated(batch: &Batch) -> Result<(), String> {
    let saved = batch.save()?;
    let document = std::fs::read_to_string(&saved.document).map_err(|error| error.to_string())?;
    let (start, rest) = document.split_at(document.find('>').ok_or("no root")? + 1);
    let repeated = |times: usize| format!("{start}{}</r>", rest.trim_end_matches("</r>").repeat(times));
    // A query that lists pairs cannot take less time than its result.
    let is_right = |query: &Measured| query.is_called_slow() || !query.grows() || query.work < query.result;
    check(&saved.case, [3, 3 * SCALE].map(repeated), is_right)
}

/// What `explain` says of a query, and how much longer its work and its result are on the larger document.
struct Measured<'a> {
    explanation: &'a str,
    work: f64,
    result: f64,
}

impl Measured<'_> {
    fn is_called_slow(&self) -> bool {
        self.explanation.contains("\n  quadratic") || self.explanation.contains("\n  slow")
    }

    fn grows(&self) -> bool {
        self.work > MOST_GROWTH
    }
}

fn check(case: &Case, documents: [String; 2], is_right: fn(&Measured) -> bool) -> Result<(), String> {
    let cli = Cli::new().backend(Counter(documents));
    let [explained, counted] = [&["explain"][..], &["--backend", "steps"]].map(|words| case.call(&cli, words));
    if counted.status != 0 {
        return Err(counted.err);
    }
    let mut wrong = String::new();
    for (explanation, growth) in explained.out.split("\n\n").zip(counted.out.lines()) {
        let (work, result) = growth.split_once(' ').ok_or("two numbers")?;
        let [work, result] = [work, result].map(|number| number.parse().expect("a number"));
        let query = Measured { explanation, work, result };
        if !is_right(&query) {
            let start = format!("pattern {} ", explanation.lines().next().unwrap_or_default());
            let source = case.text.lines().find(|line| line.starts_with(&start)).unwrap_or_default();
            let _ = writeln!(wrong, "{source}\ntakes {work:.1} times the steps: {explanation}\n");
        }
    }
    if wrong.is_empty() { Ok(()) } else { Err(wrong) }
}

/// Prints a line for each query, with the growth of its steps and of its result from one of these documents to the other.
struct Counter([String; 2]);

impl Backend for Counter {
    fn name(&self) -> &'static str {
        "steps"
    }

    fn dialects(&self) -> Vec<Dialect> {
        vec![Dialect::new("1", &[])]
    }

    fn plan_version(&self) -> u32 {
        patc_ir::plan::VERSION
    }

    fn takes_sorted_indexes(&self, _: &str) -> bool {
        true
    }

    fn generate(&self, plan: &Plan, _: &Settings) -> Result<String, Failure> {
        let mut alone = plan.clone();
        let lines = plan.queries.iter().map(|query| {
            alone.queries = vec![query.clone()];
            let [small, large] = self.0.each_ref().map(|document| {
                let before = patc_native::steps_taken();
                let result = patc_native::evaluate(&alone, document).expect("the document is well-formed");
                [(patc_native::steps_taken() - before + 1) as f64, result.len() as f64]
            });
            format!("{} {}\n", large[0] / small[0], large[1] / small[1])
        });
        Ok(lines.collect())
    }
}

/// A museum's catalogue. Many objects share a kind or a country, and few share anything else.
fn catalogue(objects: usize) -> String {
    let mut dice = fastrand::Rng::with_seed(1);
    let mut below = |limit: usize| dice.usize(..limit);
    let (mut people, mut all, mut loans) = (String::new(), String::new(), String::new());
    for i in 0..objects {
        let (born, city, day) = (1000 + below(1000), below(objects / 4), 10 + below(10));
        let _ =
            write!(people, "<person id='p{i}'><name>N{i}</name><born>{born}</born><died>{}</died></person>", born + 1);
        let _ = write!(loans, "<loan from='{born}-01-{day}' to='{born}-02-{day}'/>");
        let _ = write!(
            all,
            "<object id='o{i}' n='{}' kind='k{}' see='o{} o{}'><inventory>I-{}</inventory><title>Title {}.</title>\
             <place><city>City {city}</city><country>Country {}</country></place><year>{}</year><price>{}</price>\
             <creator ref='p{}'/><note>oil on w{}</note></object>",
            below(objects),
            below(3),
            below(objects * 2),
            below(objects),
            below(objects * 20),
            below(objects * 20),
            city % 3,
            1000 + below(1000),
            below(objects),
            below(objects * 2),
            below(objects),
        );
    }
    format!("<catalog><people>{people}</people><objects>{all}<break/></objects><loans>{loans}</loans></catalog>")
}
