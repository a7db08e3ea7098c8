//! `patc graph`.

use std::path::PathBuf;

use super::{Console, Stop, program};
use crate::db::Database;
use crate::graph::{self, Form};

#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "\
Examples:
  patc graph rules.pat -o rules.svg             draw every pattern and view
  patc graph rules.pat --format json > g.json   write the program as data
  patc graph g.json --format pat                and back")]
pub struct Args {
    /// The program
    file: PathBuf,
    /// What to print [default: what the name after -o ends in, else svg]
    #[arg(long)]
    format: Option<Form>,
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    program: program::Args,
}

pub fn main(db: &mut Database, args: &Args, console: &mut Console) -> Result<(), Stop> {
    let file = args.program.open(db, &args.file);
    let form = args.format.unwrap_or(match args.output.as_ref().and_then(|path| path.extension()?.to_str()) {
        Some("dot" | "gv") => Form::Dot,
        Some("mmd") => Form::Mermaid,
        Some("json") => Form::Json,
        Some("pat") => Form::Pat,
        Some(ending @ ("png" | "jpg" | "pdf")) if args.format.is_none() => {
            return Err(console.fail(format!("patc writes no .{ending} file; write an .svg file, and convert that")));
        }
        _ => Form::Svg,
    });
    match form {
        Form::Json | Form::Pat => drop(program::check(db, file, console)?),
        _ => program::require_queries(db, file, console)?,
    }
    let text = graph::print(db, file, form).map_err(|cause| console.fail(cause))?;
    program::deliver(db, &text, args.output.as_deref(), console)
}
