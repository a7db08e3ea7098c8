//! `patc check`.

use std::path::PathBuf;

use super::{Console, Stop, program};
use crate::db::Database;

#[derive(clap::Args)]
pub struct Args {
    /// The programs
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    program: program::Args,
}

pub fn main(db: &mut Database, args: &Args, console: &mut Console) -> Result<(), Stop> {
    let mut outcome = Ok(());
    for path in &args.files {
        let file = args.program.open(db, path);
        outcome = outcome.and(program::check(db, file, console).map(drop));
    }
    outcome
}
