//! Compiling from Rust.

use std::fmt;
use std::path::Path;

use crate::cli::{Console, Stop, Target};
use crate::db::Database;
use crate::{backends, files, limits};

/// Why [`compile`] gave no code. It displays as the diagnostics that the command line would print.
#[derive(Clone, Debug)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.trim_end())
    }
}

impl std::error::Error for Error {}

/// Compiles a program with all passes, for the default dialect of a built-in backend.
///
/// File names in the program are relative to the current folder.
pub fn compile(program: &str, backend: &str) -> Result<String, Error> {
    let (mut out, mut err) = (std::io::sink(), Vec::new());
    let code = limits::with_stack(|| -> Result<String, Stop> {
        let db = Database::new(backends::built_in());
        let file = db.file_with(&files::locate(Path::new("program.pat")), || Ok(files::with_line_feeds(program)));
        let mut console = Console::captured(&mut out, &mut err);
        let target = Target::choose(&db, backend, None, &mut console)?;
        target.code(&db, file, &mut console)
    });
    code.map_err(|error| Error(error.to_string()))?.map_err(|_| Error(String::from_utf8_lossy(&err).into_owned()))
}
