//! The cases of patc, and what runs them: against golden files, and on real engines.
//!
//! A case is a program in `cases/` beside its expected result, so adding one needs no Rust. A backend from outside
//! can run the same cases: see [`golden::code`] and [`engine::trials`].

pub mod browser;
mod canonical;
mod case;
pub mod engine;
pub mod generate;
pub mod golden;

pub use canonical::canonical;
pub use case::{Case, Outcome, folder, patc};

/// Runs the trials with the arguments of this process, as `cargo test` expects.
pub fn run(trials: Vec<libtest_mimic::Trial>) -> std::process::ExitCode {
    libtest_mimic::run(&libtest_mimic::Arguments::from_args(), trials).exit_code()
}
