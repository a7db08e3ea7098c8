//! The cases of patc on this backend.

use std::path::Path;
use std::process::{Command, ExitCode};
use std::sync::Arc;

use patc_testsuite::engine::{self, Answer, Engine};
use patc_testsuite::{Case, golden};

struct CPython;

impl Engine for CPython {
    fn name(&self) -> &'static str {
        "python"
    }

    fn flags(&self) -> &'static [&'static str] {
        &["--backend", "python"]
    }

    fn is_installed(&self) -> bool {
        Command::new("python3").arg("--version").output().is_ok()
    }

    fn may_refuse(&self) -> bool {
        true
    }

    fn execute(&self, code: &str, document: &Path, _: &Case) -> Result<Answer, String> {
        Answer::of_file("query.py", code, |script| {
            let mut command = Command::new("python3");
            command.arg(script).arg(document);
            command
        })
    }
}

fn main() -> ExitCode {
    let cli = Arc::new(patc::Cli::new().backend(patc_python::Python));
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden");
    let mut trials = golden::code(&cli, &folder, "python", CPython.flags());
    // Each script repeats the runtime, so the golden files are one script and one refusal.
    trials.retain(|trial| ["python::pattern-generic", "python::input-document"].contains(&trial.name()));
    trials.extend(engine::trials(&cli, &(Arc::new(CPython) as Arc<dyn Engine>)));
    patc_testsuite::run(trials)
}
