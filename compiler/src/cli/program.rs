//! The options of every command that reads a program, and the check that comes before all else.

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use patc_ir::passes::Pass;
use patc_ir::{Diagnostic, Severity};

use super::{Console, Stop};
use crate::db::{Database, Db, File};
use crate::places::Places;
use crate::{Options, Program, files};

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// -O0 runs no pass
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 1, hide_default_value = true)]
    level: u8,
    /// Switch one pass off
    #[arg(long, value_name = "PASS", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(Pass::ALL.iter().map(|pass| pass.name())))]
    skip_pass: Vec<String>,
    /// Take only this pattern or view; may be repeated
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    /// Set a param
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    param: Vec<(String, String)>,
    /// Say where an input lies
    #[arg(long, value_name = "NAME=PATH", value_parser = assignment)]
    input: Vec<(String, String)>,
    /// Fix the day that `current-date()` gives
    #[arg(long, value_name = "YYYY-MM-DD")]
    today: Option<String>,
    /// Trust that documents are valid, so that `//` can become steps to children
    #[arg(long)]
    assume_valid: bool,
    /// Let / be the roots of all documents, and give one result
    #[arg(long)]
    together: bool,
    /// Take the Schematron rules in a file that is also something else, such as an XSD with marks
    #[arg(long, help_heading = "Schematron")]
    schematron: bool,
    /// Run only the patterns of this phase
    #[arg(long, value_name = "ID", help_heading = "Schematron")]
    phase: Option<String>,
    /// Leave out the assertions that patc does not support, and say how many
    #[arg(long, help_heading = "Schematron")]
    skip_unsupported: bool,
    #[command(flatten)]
    schema: SchemaArgs,
}

#[derive(clap::Args)]
#[group(skip)]
pub struct SchemaArgs {
    /// An OASIS catalog that says where remote schemas lie; may be repeated
    #[arg(long, value_name = "FILE")]
    catalog: Vec<PathBuf>,
    /// The root element of an XSD with marks
    #[arg(long, value_name = "NAME")]
    pub root: Option<String>,
}

impl SchemaArgs {
    fn options(&self) -> Options {
        let options = self.catalog.iter().fold(Options::new(), Options::catalog);
        self.root.iter().fold(options, Options::root)
    }

    pub fn apply(&self, db: &mut Database) {
        self.options().apply(db);
    }
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected a name, `=` and a value")?;
    Ok((name.trim_start_matches('$').into(), value.into()))
}

impl Args {
    /// Gives the options to the database, and opens the program.
    pub fn open(&self, db: &mut Database, path: &Path) -> File {
        let options =
            self.schema.options().optimise(self.level > 0).assume_valid(self.assume_valid).together(self.together);
        let options = self.skip_pass.iter().fold(options, Options::skip_pass);
        let options = self.phase.iter().fold(options, Options::phase);
        let options = options.schematron(self.schematron).skip_unsupported(self.skip_unsupported);
        let options = self.today.iter().fold(options, Options::today);
        let options = self.only.iter().fold(options, Options::only);
        let options = self.param.iter().fold(options, |options, (name, value)| options.param(name, value));
        self.input.iter().fold(options, |options, (name, path)| options.input(name, path)).apply(db);
        db.file(&files::locate(path))
    }
}

/// Prints diagnostics about a program, and stops if one is an error.
pub fn show(db: &Database, file: File, diagnostics: Vec<Diagnostic>, console: &mut Console) -> Result<(), Stop> {
    let failed = diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
    console.show(&Places::resolve(db, file, diagnostics));
    if failed { Err(Stop::Fault) } else { Ok(()) }
}

/// Checks a program, and prints its diagnostics.
pub fn check(db: &Database, file: File, console: &mut Console) -> Result<Program, Stop> {
    let program = Program::check(db, file).map_err(|error| console.error(&error))?;
    console.show(program.warnings());
    Ok(program)
}

/// Checks a program that is to give a result. After this, `stages::queries` is the whole program.
pub fn require_queries(db: &Database, file: File, console: &mut Console) -> Result<(), Stop> {
    check(db, file, console)?.with_queries(|_, _| Ok(())).map_err(|error| console.error(&error))
}

/// Prints `text`, or writes it to a file that is none of the program's own.
pub fn deliver(db: &Database, text: &str, output: Option<&Path>, console: &mut Console) -> Result<(), Stop> {
    if let Some(out) = output.and_then(files::resolve)
        && db.files().iter().any(|source| files::resolve(source.path(db)).is_some_and(|source| source == out))
    {
        return Err(console.fail(format!("`-o` would overwrite {}, which is part of the program", files::shown(&out))));
    }
    console.deliver(text, output)
}
