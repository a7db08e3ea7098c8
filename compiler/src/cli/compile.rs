//! `patc --backend …`: prints code, or the IR.

use std::path::PathBuf;
use std::sync::Arc;

use clap::{Arg, ArgAction, ArgMatches};
use patc_ir::Backend;
use patc_ir::graph::QueryGraph;

use super::{Console, Stop, program, watch};
use crate::backends::offering;
use crate::db::{Database, Db, File};
use crate::stages::Indexes;
use crate::suggest::one_of;
use crate::{Target, header, stages};

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// The program: a .pat file, a pattern graph in JSON, or an XSD with marks
    #[arg(value_name = "FILE", required = true)]
    file: Option<PathBuf>,
    #[arg(long, value_name = "NAME", required_unless_present = "emit")]
    backend: Option<String>,
    /// The variant of the target language
    #[arg(long, value_name = "D")]
    dialect: Option<String>,
    /// Print the IR in the place of code
    #[arg(long, value_name = "FORM")]
    emit: Option<Emit>,
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Compile again whenever the program, a file that it uses or its schema changes
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    program: program::Args,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Emit {
    Ir,
    Dot,
}

/// Adds the backends' names and their own options.
pub fn with_backends(mut command: clap::Command, backends: &[Arc<dyn Backend>]) -> clap::Command {
    let names: Vec<&str> = backends.iter().map(|backend| backend.name()).collect();
    command = command.mut_arg("backend", |arg| arg.help(format!("The target language: {}", one_of(&names))));
    for option in backends.iter().flat_map(|backend| backend.options()) {
        if command.get_arguments().all(|known| known.get_long() != Some(option.name)) {
            let arg = Arg::new(id_of(option.name)).long(option.name).help(option.help);
            let arg = arg.help_heading(format!("Options of --backend {}", one_of(&offering(backends, option.name))));
            command = command.arg(match option.value {
                Some(value) => arg.value_name(value),
                None => arg.action(ArgAction::Set).num_args(0).default_missing_value(""),
            });
        }
    }
    command
}

fn id_of(option: &str) -> String {
    format!("backend-{option}")
}

pub fn main(db: &mut Database, args: &Args, matches: &ArgMatches, console: &mut Console) -> Result<(), Stop> {
    let file = args.program.open(db, &args.file.clone().unwrap_or_default());
    let work = |db: &Database, console: &mut Console| compile(db, file, args, matches, console);
    if args.watch { watch::repeat((db, file), &watch::Data::default(), console, work) } else { work(db, console) }
}

fn compile(db: &Database, file: File, args: &Args, matches: &ArgMatches, console: &mut Console) -> Result<(), Stop> {
    let text = match args.emit {
        Some(form) => {
            program::require_queries(db, file, console)?;
            let print = if let Emit::Ir = form { QueryGraph::text } else { QueryGraph::dot };
            let indexes = indexes_of(db, args.backend.as_deref(), args.dialect.as_deref(), console)?;
            stages::queries(db, file, indexes).into_iter().map(print).collect::<Vec<_>>().join("\n")
        }
        None => {
            let target = target(db, args, matches);
            // A fault of the call comes before those of the program.
            target.resolve(db.backends()).map_err(|error| console.error(&error))?;
            program::check(db, file, console)?.code(target).map_err(|error| console.error(&error))?
        }
    };
    if let Some(out) = args.output.as_deref().and_then(|out| out.canonicalize().ok())
        && let inputs = &header::header(db, file).inputs
        && let Some(input) = inputs.iter().find(|input| input.path.canonicalize().is_ok_and(|path| path == out))
    {
        return Err(console.fail(format!("`-o` would overwrite the input `${}`", input.name)));
    }
    program::deliver(db, &text, args.output.as_deref(), console)
}

/// The indexes that a backend takes, or without one those of `patc run`.
pub fn indexes_of(
    db: &Database,
    backend: Option<&str>,
    dialect: Option<&str>,
    console: &mut Console,
) -> Result<Indexes, Stop> {
    let Some(backend) = backend else { return Ok(Indexes::Sorted) };
    let target = dialect.into_iter().fold(Target::new(backend), Target::dialect);
    let (place, settings) = target.resolve(db.backends()).map_err(|error| console.error(&error))?;
    Ok(Indexes::of(&*db.backends()[place], &settings))
}

fn target(db: &Database, args: &Args, matches: &ArgMatches) -> Target {
    let target = args.dialect.iter().fold(Target::new(args.backend.clone().unwrap_or_default()), Target::dialect);
    let options = db.backends().iter().flat_map(|backend| backend.options());
    let given = options.filter_map(|it| Some((it.name, matches.try_get_one::<String>(&id_of(it.name)).ok()??)));
    given.fold(target, |target, (name, value)| target.option(name, value))
}
