//! Programs with notes in their comments, and a call of the command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use patc::Cli;

/// A folder of the test suite.
pub fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

/// What a call of the command line gave.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The exit status.
    pub status: u8,
    /// Standard output.
    pub out: String,
    /// Standard error.
    pub err: String,
}

/// Calls the command line in this process.
pub fn patc<A: Into<OsString>>(cli: &Cli, args: impl IntoIterator<Item = A>) -> Outcome {
    let (mut out, mut err) = (Vec::new(), Vec::new());
    let status = cli.run(args, &mut out, &mut err);
    Outcome { status, out: String::from_utf8_lossy(&out).into(), err: String::from_utf8_lossy(&err).into() }
}

/// A `.pat` file, a marked XSD or a Schematron file. Comments such as `# data: FILE` say how to run it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The file's name without its ending.
    pub name: String,
    /// The file.
    pub path: PathBuf,
    /// Its text.
    pub text: String,
}

impl Case {
    /// The program in a file.
    pub fn at(path: PathBuf) -> std::io::Result<Self> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
        Ok(Self { name, text: String::from_utf8_lossy(&std::fs::read(&path)?).into(), path })
    }

    /// The programs in a folder of the test suite, by name.
    ///
    /// # Panics
    /// If the folder cannot be read or has none.
    pub fn all(name: &str) -> Vec<Self> {
        let entries = std::fs::read_dir(folder(name))
            .expect("the folder exists")
            .map(|entry| entry.expect("it can be listed").path());
        let mut paths: Vec<PathBuf> = entries
            .filter(|path| path.extension().is_some_and(|it| it == "pat" || it == "xsd" || it == "sch"))
            .collect();
        paths.sort();
        assert!(!paths.is_empty(), "{name} has no case");
        paths.into_iter().map(|path| Self::at(path).expect("a case can be read")).collect()
    }

    /// The words after `key:` in a comment at the start of a line.
    pub fn note(&self, key: &str) -> Vec<&str> {
        let comments = self.text.lines().filter_map(|line| line.strip_prefix("# ").or(line.strip_prefix("<!-- ")));
        let notes = comments.filter_map(|comment| comment.strip_prefix(key)?.strip_prefix(':'));
        notes.flat_map(|note| note.trim_end_matches("-->").split_whitespace()).collect()
    }

    fn beside(&self, name: &str) -> PathBuf {
        self.path.parent().unwrap_or(&self.path).join(name)
    }

    /// The main document.
    pub fn document(&self) -> Option<PathBuf> {
        self.note("data").first().map(|name| self.beside(name))
    }

    /// The folder whose documents it takes together, in the place of the main document.
    pub(crate) fn together(&self) -> Option<PathBuf> {
        self.note("together").first().map(|name| self.beside(name))
    }

    /// Each further input: its name, its place, and whether it is a collection.
    pub fn inputs(&self) -> Vec<(String, PathBuf, bool)> {
        let input = |line: &str| {
            let (name, source) = line.strip_prefix("input $")?.split_once(" = ")?;
            Some((name.into(), self.beside(source.split('"').nth(1)?), source.starts_with("collection")))
        };
        self.text.lines().filter_map(input).collect()
    }

    /// Calls the command line with `args`, the case's own `flags:` and its file.
    pub fn call(&self, cli: &Cli, args: &[&str]) -> Outcome {
        let together = self.together().map(|folder| format!("--input=documents={}", folder.display()));
        let mut flags = self.note("flags");
        flags.extend(together.iter().flat_map(|input| ["--together", input]));
        patc(cli, args.iter().chain(&flags).map(OsString::from).chain([self.path.clone().into()]))
    }

    /// Compares a result with the `.xml`, `.txt` or `.html` file of the case's name.
    pub fn judge(&self, result: &str) -> Result<(), String> {
        let expected = |ending| std::fs::read_to_string(self.path.with_extension(ending));
        let (got, wanted) = match (expected("xml"), expected("txt"), expected("html")) {
            (Ok(xml), ..) => (crate::canonical(result)?, crate::canonical(&xml)?),
            (_, Ok(text), _) => (result.into(), text),
            // Engines break lines in HTML as they like.
            (.., Ok(html)) => (result.replace('\n', ""), html.replace('\n', "")),
            _ => return Err("the case has no expected result".into()),
        };
        if got == wanted { Ok(()) } else { Err(crate::canonical::difference(&got, &wanted)) }
    }
}
