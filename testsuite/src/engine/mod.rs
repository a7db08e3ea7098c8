//! Real engines, and the trials that run the cases on them.

pub mod native;
pub mod postgres;
mod saxon_c;
mod xquery;
pub mod xslt;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, Instant};

use libtest_mimic::{Completion, Trial};
use patc::Cli;

use crate::Case;

/// Something that runs generated code.
pub trait Engine: Send + Sync {
    /// The word for it in the names of tests and after `refuses:`.
    fn name(&self) -> &'static str;

    /// The flags that make the command line compile for it.
    fn flags(&self) -> &'static [&'static str];

    /// Whether this machine has it.
    fn is_installed(&self) -> bool;

    /// Whether it is for a backend from outside, of which the cases' `refuses:` notes know nothing.
    /// A case that such a backend refuses is reported as ignored.
    fn may_refuse(&self) -> bool {
        false
    }

    /// The [version of the plan](patc_ir::Backend::plan_version) that its backend takes. A case whose `plan:` note
    /// names a later one is reported as ignored.
    fn plan_version(&self) -> u32 {
        1
    }

    /// Runs code, generated or written by hand, on a document. `case` has the further inputs.
    fn execute(&self, code: &str, document: &Path, case: &Case) -> Result<Answer, String>;
}

/// What an engine printed, and how long that took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The result.
    pub text: String,
    /// From start to end of the engine's work.
    pub time: Duration,
}

impl Answer {
    /// Runs a command that prints the result.
    pub fn of(command: &mut Command) -> Result<Self, String> {
        let start = Instant::now();
        let output = command.output().map_err(|error| format!("{command:?}: {error}"))?;
        let time = start.elapsed();
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).chars().take(2000).collect());
        }
        Ok(Self { text: String::from_utf8(output.stdout).map_err(|error| error.to_string())?, time })
    }

    /// Saves `code` as `name` in a temporary folder, and runs the command that `command` makes for that file.
    pub fn of_file(name: &str, code: &str, command: impl FnOnce(&Path) -> Command) -> Result<Self, String> {
        let folder = tempfile::tempdir().map_err(|error| error.to_string())?;
        let file = folder.path().join(name);
        std::fs::write(&file, code).map_err(|error| error.to_string())?;
        Self::of(&mut command(&file))
    }
}

/// The engines for the built-in backends.
pub fn all() -> Vec<Arc<dyn Engine>> {
    let mut all: Vec<Arc<dyn Engine>> = vec![Arc::new(xquery::BaseX), Arc::new(xquery::Saxon)];
    all.extend(xslt::Processor::ALL.map(|processor| Arc::new(processor) as _));
    all.extend([saxon_c::SaxonC::XQuery, saxon_c::SaxonC::Xslt].map(|saxon| Arc::new(saxon) as _));
    all.push(Arc::new(postgres::Postgres));
    all
}

/// The virtual environment with the engines that are Python packages, which `.ci/install-engines` makes.
#[doc(hidden)]
pub fn python_environment() -> PathBuf {
    let usual = || std::env::home_dir().unwrap_or_default().join(".cache/patc/rumble");
    std::env::var_os("PATC_RUMBLE").map_or_else(usual, PathBuf::from)
}

/// A command for a class in a Java archive.
pub(crate) fn java(jar: &str, class: &str) -> Command {
    let mut command = Command::new("java");
    if cfg!(debug_assertions) {
        // A test is over before the better compiler pays. The benchmark is a release build, and gets the defaults.
        command.args(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]);
    }
    command.args(["-Dfile.encoding=UTF-8", "-cp", jar, class]);
    command
}

/// A trial that needs an engine. It runs only with `cargo test -- --ignored`, and stays ignored if the engine is
/// absent, unless `PATC_REQUIRE_ENGINES` is set: then it fails.
pub fn trial(
    name: String,
    engine: Arc<dyn Engine>,
    test: impl FnOnce(&dyn Engine) -> Result<(), String> + Send + 'static,
) -> Trial {
    ignorable(name, engine, |engine| test(engine).map(|()| Completion::Completed))
}

fn ignorable(
    name: String,
    engine: Arc<dyn Engine>,
    test: impl FnOnce(&dyn Engine) -> Result<Completion, String> + Send + 'static,
) -> Trial {
    let asked = engine.clone();
    needing(name, engine.name(), move || asked.is_installed(), move || test(&*engine))
}

/// A trial that needs the program `what`, by the rules of [`trial`].
pub(crate) fn needing(
    name: String,
    what: &'static str,
    is_installed: impl FnOnce() -> bool + Send + 'static,
    test: impl FnOnce() -> Result<Completion, String> + Send + 'static,
) -> Trial {
    let run = move || {
        let absent = format!("{what} is not installed");
        match is_installed() {
            true => Ok(test()?),
            false if std::env::var_os("PATC_REQUIRE_ENGINES").is_some() => Err(absent.into()),
            false => Ok(Completion::ignored_with(absent)),
        }
    };
    Trial::ignorable_test(name, run).with_ignored_flag(true)
}

/// For each case, a trial on `engine` with all passes and one with none.
pub fn trials(cli: &Arc<Cli>, engine: &Arc<dyn Engine>) -> Vec<Trial> {
    trials_of(cli, engine, &Case::all("cases"))
}

/// The same for cases from another folder.
#[doc(hidden)]
pub fn trials_of(cli: &Arc<Cli>, engine: &Arc<dyn Engine>, cases: &[Case]) -> Vec<Trial> {
    let each = |case: &Case| {
        ["-O1", "-O0"].map(|level| {
            let (cli, case) = (cli.clone(), case.clone());
            ignorable(format!("{}::{}{level}", engine.name(), case.name), engine.clone(), move |engine| {
                check(&cli, engine, &case, level)
            })
        })
    };
    cases.iter().flat_map(each).collect()
}

fn check(cli: &Cli, engine: &dyn Engine, case: &Case, level: &str) -> Result<Completion, String> {
    if case.note("plan").iter().any(|version| version.parse().is_ok_and(|it: u32| it > engine.plan_version())) {
        return Ok(Completion::ignored_with("the case is for a later version of the plan"));
    }
    // A note about one engine holds for all that run the same dialect.
    let alike = all().into_iter().filter(|other| other.flags() == engine.flags()).map(|other| other.name());
    let names: Vec<&str> = alike.chain([engine.name()]).collect();
    let notes = |key| names.iter().any(|name| case.note(key).contains(name));
    if notes("skips") {
        return Ok(Completion::ignored_with("the case goes beyond what this engine's dialect promises"));
    }
    let compiled = case.call(cli, &[engine.flags(), &[level]].concat());
    match (compiled.status, notes("refuses")) {
        (3, true) => Ok(Completion::Completed),
        (3, false) if engine.may_refuse() => Ok(Completion::ignored_with(compiled.err.lines().next().unwrap_or(""))),
        (0, false) => {
            let answer = engine.execute(&compiled.out, &case.document().ok_or("the case has no `data:`")?, case)?;
            case.judge(&answer.text).map(|()| Completion::Completed)
        }
        (0, true) => Err("the case says that this engine's dialect refuses it, but it compiled".into()),
        _ => Err(compiled.err),
    }
}
