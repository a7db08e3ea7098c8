//! The command line. Each command has a file of its own.

mod backends;
mod check;
mod compile;
mod completions;
mod console;
mod explain;
mod fmt;
mod graph;
mod infer;
mod lsp;
mod program;
mod rules;
mod run;
mod schema;
mod watch;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;
use std::sync::Arc;

use clap::{ArgMatches, CommandFactory, FromArgMatches};
use patc_ir::Backend;

use console::{Console, Stop};

use crate::db::Database;
use crate::limits;

/// Compiles pattern graphs and marked XML Schemas to XQuery, XSLT and SQL/XML, or runs them
#[derive(clap::Parser)]
#[command(name = "patc", version, args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(arg_required_else_help = true, after_help = EXAMPLES)]
struct Args {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    compile: compile::Args,
}

const EXAMPLES: &str = "\
Examples:
  patc run rules.pat records/                   check every XML file below a folder
  patc --backend xquery rules.pat               print the rules as XQuery
  patc run --watch rules.pat record.xml         run again after each change
  patc schema records.xsd --html -o page.html   mark a schema by clicking
  patc check rules.pat                          only look for errors
  patc schema catalog.xsd                       see what a view can mark

Exit status: 0; 1 if `run` made an error finding; 2 for a fault in the program, a document or the call;
3 if the backend cannot express the program.";

#[derive(clap::Subcommand)]
enum Command {
    /// Evaluate a program on documents, without an engine
    Run(run::Args),
    /// Look for errors in programs without compiling them
    Check(check::Args),
    /// Say what each pattern scans and indexes, and which joins stay quadratic
    Explain(explain::Args),
    /// Draw the patterns and views of a program, or print it as JSON
    Graph(graph::Args),
    /// Print the tree of a schema with what a program marks in it, or infer a schema from samples
    Schema(schema::Args),
    /// Lay out programs in the usual way
    Fmt(fmt::Args),
    /// Serve an editor over standard input and output
    Lsp(lsp::Args),
    /// List the backends, their dialects and what each refuses
    Backends,
    /// Print a script that completes these commands in a shell
    Completions(completions::Args),
    /// List the ready-made rules of `use std`
    Std(rules::Args),
}

/// The whole `patc` command line.
pub struct Cli {
    backends: Vec<Arc<dyn Backend>>,
}

impl Default for Cli {
    fn default() -> Self {
        Self::new()
    }
}

impl Cli {
    /// With the built-in backends.
    pub fn new() -> Self {
        Self { backends: crate::backends::built_in() }
    }

    /// Adds a backend. It takes the place of one with the same name.
    #[must_use]
    pub fn backend(mut self, backend: impl Backend + 'static) -> Self {
        crate::backends::add(&mut self.backends, backend);
        self
    }

    /// Runs with the arguments and the standard streams of this process.
    pub fn main(&self) -> ExitCode {
        let (mut out, mut err) = (std::io::stdout(), std::io::stderr());
        ExitCode::from(self.execute(std::env::args_os().collect(), Console::standard(&mut out, &mut err)))
    }

    /// Runs with `args`, which do not include the program's name, and gives the exit status.
    pub fn run<A: Into<OsString>>(
        &self,
        args: impl IntoIterator<Item = A>,
        out: &mut (dyn Write + Send),
        err: &mut (dyn Write + Send),
    ) -> u8 {
        let args = std::iter::once("patc".into()).chain(args.into_iter().map(Into::into));
        self.execute(args.collect(), Console::captured(out, err))
    }

    fn command(&self) -> clap::Command {
        compile::with_backends(Args::command(), &self.backends)
    }

    fn execute(&self, args: Vec<OsString>, mut console: Console) -> u8 {
        let mut command = self.command();
        let outcome = limits::with_stack(|| match command.try_get_matches_from_mut(args) {
            // A program with a backend of its own has a name of its own, which the call has just shown.
            Ok(matches) => self.dispatch(command.get_bin_name().unwrap_or("patc"), &matches, &mut console),
            Err(usage) => console.usage(&usage),
        });
        let outcome = outcome.unwrap_or_else(|error| Err(console.error(&error)));
        outcome.map_or_else(|stop| stop as u8, |()| 0)
    }

    fn dispatch(&self, name: &str, matches: &ArgMatches, console: &mut Console) -> Result<(), Stop> {
        let args = match Args::from_arg_matches(matches) {
            Ok(args) => args,
            Err(usage) => return console.usage(&usage),
        };
        let db = &mut Database::new(self.backends.clone());
        match args.command {
            None => compile::main(db, &args.compile, matches, console),
            Some(Command::Run(args)) => run::main(db, &args, console),
            Some(Command::Check(args)) => check::main(db, &args, console),
            Some(Command::Std(args)) => rules::main(&args, console),
            Some(Command::Explain(args)) => explain::main(db, &args, console),
            Some(Command::Graph(args)) => graph::main(db, &args, console),
            Some(Command::Schema(args)) => schema::main(db, &args, console),
            Some(Command::Fmt(args)) => fmt::main(db, &args, console),
            Some(Command::Lsp(args)) => lsp::main(Database::new(self.backends.clone()), &args, console),
            Some(Command::Backends) => backends::main(db, console),
            Some(Command::Completions(args)) => {
                completions::main(self.command().bin_name(name), &self.backends, &args, console)
            }
        }
    }
}
