//! `patc --backend …`: prints code, or the IR.

use std::path::PathBuf;
use std::sync::Arc;

use clap::{Arg, ArgAction, ArgMatches};
use patc_ir::graph::QueryGraph;
use patc_ir::{Backend, Failure, Settings};

use super::{Console, Stop, program, watch};
use crate::db::{Database, Db, File};
use crate::suggest::one_of;
use crate::{header, stages};

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// The program: a .pat file, or an XSD with marks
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

/// The names of the backends that have an option. They share one flag, which the first describes.
fn offering(backends: &[Arc<dyn Backend>], option: &str) -> Vec<&'static str> {
    let offers = |backend: &&Arc<dyn Backend>| backend.options().iter().any(|it| it.name == option);
    backends.iter().filter(offers).map(|backend| backend.name()).collect()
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
            stages::queries(db, file).into_iter().map(print).collect::<Vec<_>>().join("\n")
        }
        None => {
            let target =
                Target::choose(db, args.backend.as_deref().unwrap_or_default(), args.dialect.as_deref(), console)?;
            target.with_options(db, matches, console)?.code(db, file, console)?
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

/// A backend with its dialect and options.
pub struct Target {
    backend: usize,
    settings: Settings,
}

impl Target {
    pub fn choose(db: &Database, name: &str, dialect: Option<&str>, console: &mut Console) -> Result<Self, Stop> {
        let names: Vec<&str> = db.backends().iter().map(|backend| backend.name()).collect();
        let Some(backend) = names.iter().position(|known| *known == name) else {
            return Err(console.fail(format!("there is no backend `{name}`; choose {}", one_of(&names))));
        };
        let dialects: Vec<&str> = db.backends()[backend].dialects().iter().map(|dialect| dialect.name).collect();
        match dialect.or(dialects.first().copied()).unwrap_or_default() {
            known if dialects.contains(&known) => Ok(Self { backend, settings: Settings::new(known) }),
            other => Err(console.fail(format!("`{name}` has no dialect `{other}`; choose {}", one_of(&dialects)))),
        }
    }

    fn with_options(mut self, db: &Database, matches: &ArgMatches, console: &mut Console) -> Result<Self, Stop> {
        let own = db.backends()[self.backend].options();
        for backend in db.backends() {
            for name in backend.options().iter().map(|option| option.name) {
                let Ok(Some(value)) = matches.try_get_one::<String>(&id_of(name)) else { continue };
                if own.iter().all(|option| option.name != name) {
                    let owners = offering(db.backends(), name).into_iter().map(|it| format!("`--backend {it}`"));
                    let owners = one_of(&owners.collect::<Vec<_>>());
                    return Err(console.fail(format!("`--{name}` is an option of {owners}")));
                }
                self.settings = self.settings.with(name, value);
            }
        }
        Ok(self)
    }

    /// Checks the program, and compiles it.
    pub fn code(&self, db: &Database, file: File, console: &mut Console) -> Result<String, Stop> {
        program::require_queries(db, file, console)?;
        let (diagnostics, stop) = match stages::code(db, file, self.backend, self.settings.clone()) {
            Ok(code) => return Ok(code.clone()),
            Err(Failure::Refused(diagnostics)) => (diagnostics.clone(), Stop::Refused),
            Err(Failure::Invalid(diagnostics)) => (diagnostics.clone(), Stop::Fault),
            Err(_) => (Vec::new(), Stop::Fault),
        };
        let _ = program::show(db, file, diagnostics, console);
        Err(stop)
    }
}
