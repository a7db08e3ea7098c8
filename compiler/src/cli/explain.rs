//! `patc explain`.

use std::path::PathBuf;

use patc_ir::passes::{Remark, explain};

use super::{Console, Stop, compile, program};
use crate::db::Database;
use crate::places::Places;
use crate::stages::{self, Indexes};

#[derive(clap::Args)]
pub struct Args {
    /// The program
    file: PathBuf,
    /// Explain the code for this target, and not `patc run`
    #[arg(long, value_name = "NAME")]
    backend: Option<String>,
    /// The variant of the target language
    #[arg(long, value_name = "D", requires = "backend")]
    dialect: Option<String>,
    #[command(flatten)]
    program: program::Args,
}

pub fn main(db: &mut Database, args: &Args, console: &mut Console) -> Result<(), Stop> {
    let file = args.program.open(db, &args.file);
    let indexes = compile::indexes_of(db, args.backend.as_deref(), args.dialect.as_deref(), console)?;
    program::require_queries(db, file, console)?;
    let places = Places::new(db, file);
    let line = |Remark { text, slow }: Remark| match slow {
        None => format!("  {text}\n"),
        Some((how, span)) => {
            format!("  {how}{}: {text}\n", places.describe(span).map(|at| format!(" at {at}")).unwrap_or_default())
        }
    };
    let paragraph = |query| {
        let mut remarks = explain(query, indexes == Indexes::Sorted);
        remarks.sort_by_key(|remark| remark.slow.is_some());
        let lines: String = remarks.into_iter().map(line).collect();
        format!("{}\n{}", query.name, if lines.is_empty() { "  reads no document\n" } else { &lines })
    };
    console.print(&stages::queries(db, file, indexes).into_iter().map(paragraph).collect::<Vec<_>>().join("\n"))
}
