//! `patc fmt`.

use std::path::{Path, PathBuf};

use super::{Console, Stop, program};
use crate::db::Database;
use crate::frontends::json;
use crate::{files, syntax};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  patc fmt rules.pat            rewrite one program
  patc fmt --check rules/       list the programs below a folder that would change; exit status 1 if any would
  patc fmt - < rules.pat        read standard input, and print")]
pub struct Args {
    /// Programs, folders of them, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Change nothing, but list the files that would change
    #[arg(long)]
    check: bool,
}

pub fn main(db: &Database, args: &Args, console: &mut Console) -> Result<(), Stop> {
    let mut worst = None;
    for path in args.files.iter().flat_map(|path| programs(path)) {
        let outcome = path.map_err(|error| console.fail(error)).and_then(|path| one(db, &path, args.check, console));
        worst = worst.into_iter().chain(outcome.err()).max_by_key(|&stop| stop as u8);
    }
    worst.map_or(Ok(()), Err)
}

/// `path`, or the `.pat` files below it.
fn programs(path: &Path) -> Vec<Result<PathBuf, String>> {
    if !path.is_dir() {
        return vec![Ok(path.into())];
    }
    let is_program = |entry: &walkdir::DirEntry| entry.path().extension().is_some_and(|it| it == "pat");
    let entries = walkdir::WalkDir::new(path).sort_by_file_name().into_iter();
    let wanted = entries.filter(|entry| entry.as_ref().map_or(true, |it| is_program(it) && it.path().is_file()));
    wanted.map(|entry| entry.map(walkdir::DirEntry::into_path).map_err(|error| error.to_string())).collect()
}

fn one(db: &Database, path: &Path, check: bool, console: &mut Console) -> Result<(), Stop> {
    let piped = path == Path::new("-");
    let name = if piped { "<stdin>".into() } else { path.display().to_string() };
    let bytes = if piped { files::bytes_of(std::io::stdin()) } else { files::bytes(path) };
    let read = bytes.and_then(|bytes| Ok((files::decode(&bytes)?, bytes)));
    let (saved, bytes) = read.map_err(|cause| console.fail(format!("cannot read {name}: {cause}")))?;
    if saved.trim_start().starts_with('<') {
        return Err(console.fail(format!("{name} is XML, and `fmt` lays out only .pat programs")));
    }
    if json::is_json(path, &saved) {
        return Err(console.fail(format!("{name} is JSON; `patc graph` with `--format json` or `pat` lays it out")));
    }
    let text = files::with_line_feeds(&saved);
    let formatted = match syntax::format(&files::locate(Path::new(&name)), &text) {
        Ok(formatted) => formatted.replace('\n', files::line_ending(&saved)),
        Err(errors) => {
            let file = db.file_with(&files::locate(Path::new(&name)), || Ok(text));
            return program::show(db, file, errors, console);
        }
    };
    match (check, formatted == saved) {
        (false, _) if piped => console.print(&formatted),
        (_, true) => Ok(()),
        (true, false) => console.print(&format!("{name}\n")).and(Err(Stop::Failed)),
        (false, false) => files::replace(path, &patc_xml::encode_like(&bytes, &formatted))
            .map_err(|error| console.fail(format!("cannot write {name}: {}", files::cause(&error)))),
    }
}
