//! `patc explain`.

use std::path::PathBuf;

use patc_ir::passes::{Remark, explain};

use super::{Console, Stop, program};
use crate::db::Database;
use crate::places::Places;
use crate::stages;

#[derive(clap::Args)]
pub struct Args {
    /// The program
    file: PathBuf,
    #[command(flatten)]
    program: program::Args,
}

pub fn main(db: &mut Database, args: &Args, console: &mut Console) -> Result<(), Stop> {
    let file = args.program.open(db, &args.file);
    program::require_queries(db, file, console)?;
    let places = Places::new(db, file);
    let line = |Remark { text, slow }: Remark| match slow {
        None => format!("  {text}\n"),
        Some((how, span)) => {
            format!("  {how}{}: {text}\n", places.describe(span).map(|at| format!(" at {at}")).unwrap_or_default())
        }
    };
    let paragraph = |query| {
        let mut remarks = explain(query);
        remarks.sort_by_key(|remark| remark.slow.is_some());
        let lines: String = remarks.into_iter().map(line).collect();
        format!("{}\n{}", query.name, if lines.is_empty() { "  reads no document\n" } else { &lines })
    };
    console.print(&stages::queries(db, file).into_iter().map(paragraph).collect::<Vec<_>>().join("\n"))
}
