//! Every case on every engine, against its expected result.

use std::sync::Arc;

use patc_testsuite::engine;

fn main() -> std::process::ExitCode {
    let cli = Arc::new(patc::Cli::new());
    let mut trials = engine::native::trials(&cli);
    trials.extend(engine::all().iter().flat_map(|engine| engine::trials(&cli, engine)));
    patc_testsuite::run(trials)
}
