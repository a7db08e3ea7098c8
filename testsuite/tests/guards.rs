//! Holds the table of guards to account: each guard changes the code of its case, and its engine needs that.

use std::sync::Arc;

use libtest_mimic::Trial;
use patc::Cli;
use patc_guards::{GUARDS, Guard, NO_GUARDS, Target};
use patc_ir::plan::Plan;
use patc_ir::{Backend, Dialect, Failure, Settings};
use patc_testsuite::engine::{self, Engine};
use patc_testsuite::{Case, folder};

const LEVELS: [&str; 2] = ["-O1", "-O0"];

/// Rules that must need no guard.
const EVERYDAY: [&str; 7] = [
    "../docs/examples/rules.pat",
    "../docs/examples/checks.pat",
    "benches/programs/dependency.pat",
    "benches/programs/group.pat",
    "benches/programs/local.pat",
    "benches/programs/reference.pat",
    "benches/programs/unique.pat",
];

fn main() -> std::process::ExitCode {
    let mut trials = vec![
        Trial::test("the_manual_has_the_table", || Ok(the_manual_has_the_table()?)),
        Trial::test("everyday_rules_have_no_guard", || Ok(everyday_rules_have_no_guard()?)),
        Trial::test("the_option_switches_guards_off", || Ok(the_option_switches_guards_off()?)),
    ];
    for guard in GUARDS {
        trials.push(Trial::test(format!("applies::{}", guard.name), || Ok(applies(guard)?)));
        for engine in guard.engines.iter().map(|&engine| runner(engine, guard)) {
            trials.push(engine::trial(format!("needed::{}::{}", guard.name, engine.name()), engine, |it| {
                is_needed(guard, it)
            }));
        }
    }
    for (name, faulty) in [("xsltproc", None), ("saxonche-xslt", Some(patc_guards::Engine::Saxon13))] {
        trials.push(engine::trial(format!("plain::{name}"), engine_named(name), move |it| {
            plain_code_is_right(it, faulty)
        }));
    }
    patc_testsuite::run(trials)
}

/// What runs the first of a guard's targets on an engine.
fn runner(engine: patc_guards::Engine, guard: &Guard) -> Arc<dyn Engine> {
    engine_named(match (engine, guard.targets[0]) {
        (patc_guards::Engine::BaseX9, _) => "basex",
        (patc_guards::Engine::Saxon9, Target::XQuery) => "saxon",
        (patc_guards::Engine::Saxon9, Target::Xslt3) => "saxon-xslt",
        (patc_guards::Engine::Saxon9, Target::Xslt1) => "saxon-xslt1",
        (patc_guards::Engine::Saxon13, Target::XQuery) => "saxonche",
        (patc_guards::Engine::Saxon13, _) => "saxonche-xslt",
    })
}

fn engine_named(name: &str) -> Arc<dyn Engine> {
    engine::all().into_iter().find(|engine| engine.name() == name).expect("the harness has this engine")
}

/// A built-in backend without one guard.
struct Without(&'static Guard);

impl Backend for Without {
    fn name(&self) -> &'static str {
        "without"
    }

    fn dialects(&self) -> Vec<Dialect> {
        vec![Dialect::new("1", &[])]
    }

    fn plan_version(&self) -> u32 {
        patc_ir::plan::VERSION
    }

    fn generate(&self, plan: &Plan, _: &Settings) -> Result<String, Failure> {
        let (backend, dialect): (&dyn Backend, _) = match self.0.targets[0] {
            Target::XQuery => (&patc_xquery::XQuery, "3.1"),
            Target::Xslt1 => (&patc_xslt::Xslt, "1.0"),
            Target::Xslt3 => (&patc_xslt::Xslt, "3.0"),
        };
        backend.generate(plan, &Settings::new(dialect).with(NO_GUARDS, self.0.name))
    }
}

fn program(path: &str) -> Result<Case, String> {
    Case::at(folder(path)).map_err(|error| format!("{path}: {error}"))
}

fn case_of(guard: &Guard) -> Result<Case, String> {
    program(&format!("cases/{}.pat", guard.case))
}

fn code(case: &Case, cli: &Cli, flags: &[&str]) -> Result<String, String> {
    let compiled = case.call(cli, flags);
    if compiled.status == 0 { Ok(compiled.out) } else { Err(compiled.err) }
}

/// The code of a guard's case without that guard, at each level at which it differs from the usual code.
fn unguarded(guard: &'static Guard) -> Result<Vec<String>, String> {
    let (case, cli, mut differing) = (case_of(guard)?, Cli::new().backend(Without(guard)), Vec::new());
    for level in LEVELS {
        let usual = code(&case, &cli, &[runner(guard.engines[0], guard).flags(), &[level]].concat())?;
        differing.extend(Some(code(&case, &cli, &["--backend", "without", level])?).filter(|code| *code != usual));
    }
    Ok(differing)
}

fn applies(guard: &'static Guard) -> Result<(), String> {
    if unguarded(guard)?.is_empty() { Err(format!("it changes nothing in {}", guard.case)) } else { Ok(()) }
}

/// With the guard, the case is run as every other is.
fn is_needed(guard: &'static Guard, engine: &dyn Engine) -> Result<(), String> {
    let case = case_of(guard)?;
    let fault = unguarded(guard)?.iter().find_map(|code| run(code, &case, engine).err());
    println!(
        "{}: {:.300}",
        guard.name,
        fault.ok_or(format!("{} gets {} right without it", engine.name(), guard.case))?
    );
    Ok(())
}

/// A guard must not hide a mistake of a printer. Only the cases that show the faults of `faulty` are left out.
fn plain_code_is_right(engine: &dyn Engine, faulty: Option<patc_guards::Engine>) -> Result<(), String> {
    let shows_fault = |case: &Case| {
        GUARDS.iter().any(|it| it.case == case.name && faulty.is_some_and(|faulty| it.engines.contains(&faulty)))
    };
    let is_noted = |case: &Case| ["refuses", "skips"].iter().any(|key| case.note(key).contains(&engine.name()));
    let cases = Case::all("cases").into_iter().filter(|it| !is_noted(it) && !shows_fault(it));
    let failure = |case: Case| {
        let outcomes = LEVELS.map(|level| {
            let code = code(&case, &Cli::new(), &[engine.flags(), &[level, "--no-guards"]].concat())?;
            run(&code, &case, engine)
        });
        outcomes.into_iter().find_map(Result::err).map(|error| format!("{}: {error}\n", case.name))
    };
    let failures: String = cases.filter_map(failure).collect();
    if failures.is_empty() { Ok(()) } else { Err(failures) }
}

fn run(code: &str, case: &Case, engine: &dyn Engine) -> Result<(), String> {
    case.judge(&engine.execute(code, &case.document().ok_or("the case has no `data:`")?, case)?.text)
}

fn everyday_rules_have_no_guard() -> Result<(), String> {
    EVERYDAY.into_iter().try_for_each(|path| {
        let (case, cli) = (program(path)?, Cli::new());
        let usual = code(&case, &cli, &["--backend", "xquery"])?;
        let is_plain = usual == code(&case, &cli, &["--backend", "xquery", "--no-guards"])?;
        if is_plain { Ok(()) } else { Err(format!("{path} has a guard:\n{usual}")) }
    })
}

fn the_option_switches_guards_off() -> Result<(), String> {
    let (case, cli) = (program("cases/found-empty-sets.pat")?, Cli::new());
    for (backend, dialect) in [("xquery", "3.1"), ("xslt", "1.0"), ("xslt", "3.0")] {
        let flags = ["--backend", backend, "--dialect", dialect, "-O0", "--no-guards"];
        let has_guard = |flags| code(&case, &cli, flags).map(|code| code.contains("generate-id() = ''"));
        if (has_guard(&flags[..5])?, has_guard(&flags)?) != (true, false) {
            return Err(format!("{flags:?} does not switch the guard off"));
        }
    }
    Ok(())
}

fn the_manual_has_the_table() -> Result<(), String> {
    let row = |guard: &Guard| {
        let target = |target: &Target| match target {
            Target::XQuery => "XQuery",
            Target::Xslt1 => "XSLT 1.0",
            Target::Xslt3 => "XSLT 3.0",
        };
        let Guard { name, form, fault, .. } = guard;
        let targets: Vec<&str> = guard.targets.iter().map(target).collect();
        let engines: Vec<&str> = guard.engines.iter().map(|engine| engine.title()).collect();
        format!("| {name} | {form} | {} | {fault} | {} |\n", engines.join(", "), targets.join(", "))
    };
    let rows: String = GUARDS.iter().map(row).collect();
    let table = format!(
        "\n\n| guard | in the code | engine | without the guard, it | targets |\n|---|---|---|---|---|\n{rows}\n"
    );
    let manual = std::fs::read_to_string(folder("../docs/xquery.md")).map_err(|error| error.to_string())?;
    if manual.contains(&table) { Ok(()) } else { Err(format!("docs/xquery.md must have this table:{table}")) }
}
