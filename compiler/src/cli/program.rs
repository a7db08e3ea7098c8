//! The options of every command that reads a program, and the check that comes before all else.

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use patc_ir::passes::Pass;
use patc_ir::{Diagnostic, Severity};
use salsa::Setter;

use super::{Console, Stop};
use crate::db::{Database, Db, File, Options};
use crate::render::Places;
use crate::{files, stages};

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
    /// Trust that documents are valid, so that `//` can become steps to children
    #[arg(long)]
    assume_valid: bool,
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
    pub fn apply(&self, db: &mut Database) {
        let options = Options::get(db);
        let catalogs: Vec<PathBuf> = self.catalog.iter().map(|path| files::locate(path)).collect();
        // Setting a field, even to its value, would have every schema read again.
        if options.catalogs(db) != catalogs {
            options.set_catalogs(db).to(catalogs);
        }
        options.set_root(db).to(self.root.clone());
    }
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected a name, `=` and a value")?;
    Ok((name.trim_start_matches('$').into(), value.into()))
}

impl Args {
    /// Gives the options to the database, and opens the program.
    pub fn open(&self, db: &mut Database, path: &Path) -> File {
        let is_on = |pass: &Pass| self.level > 0 && !self.skip_pass.iter().any(|name| name == pass.name());
        let options = Options::get(db);
        options.set_passes(db).to(Pass::ALL.iter().copied().filter(is_on).collect());
        options.set_only(db).to(self.only.clone());
        options.set_params(db).to(self.param.clone());
        options.set_inputs(db).to(self.input.clone());
        options.set_assume_valid(db).to(self.assume_valid && self.level > 0);
        self.schema.apply(db);
        db.file(&files::locate(path))
    }
}

/// Prints diagnostics about a program, and stops if one is an error.
pub fn show(db: &Database, file: File, diagnostics: Vec<Diagnostic>, console: &mut Console) -> Result<(), Stop> {
    let failed = diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
    if !diagnostics.is_empty() {
        console.say(&Places::new(db, file).render(diagnostics, console.colour));
    }
    if failed { Err(Stop::Fault) } else { Ok(()) }
}

/// Checks a program that is to give a result. After this, [`stages::plan`] is the whole program.
pub fn require_queries(db: &Database, file: File, console: &mut Console) -> Result<(), Stop> {
    show(db, file, stages::diagnostics(db, file), console)?;
    if !stages::queries(db, file).is_empty() {
        return Ok(());
    }
    let empty =
        Diagnostic::error(format!("{} has no pattern or view that gives a result", files::shown(file.path(db))));
    show(
        db,
        file,
        vec![empty.hint("a generic pattern gives none until `pattern name = generic(…)` fills it in")],
        console,
    )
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
