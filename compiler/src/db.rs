//! The query database: the files that were read, and the options that stages depend on.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use patc_ir::passes::Pass;
use patc_ir::{Backend, Diagnostic};
use salsa::{Accumulator, Setter};

use crate::files::{self, Text};

/// What `use std` reads.
pub const STD: &str = "<std>";
pub const STD_TEXT: &str = include_str!("std.pat");

#[salsa::input(debug)]
pub struct File {
    #[returns(deref)]
    pub path: PathBuf,
    #[returns(ref)]
    pub text: Text,
}

/// What the caller says about the program. Each stage depends only on the fields that it reads.
#[salsa::input(singleton)]
pub struct Options {
    #[default]
    #[returns(deref)]
    pub passes: Vec<Pass>,
    #[default]
    #[returns(deref)]
    pub only: Vec<String>,
    #[default]
    #[returns(deref)]
    pub params: Vec<(String, String)>,
    #[default]
    #[returns(deref)]
    pub inputs: Vec<(String, PathBuf)>,
    #[default]
    #[returns(deref)]
    pub catalogs: Vec<PathBuf>,
    /// The root element of a marked XSD.
    #[default]
    #[returns(as_deref)]
    pub root: Option<String>,
    /// What `current-date()` gives, if that is fixed.
    #[default]
    #[returns(as_deref)]
    pub today: Option<String>,
    #[default]
    #[returns(copy)]
    pub assume_valid: bool,
    /// Whether `/` is the roots of all documents.
    #[default]
    #[returns(copy)]
    pub together: bool,
    /// Whether the program is the Schematron in its file, whatever else that is.
    #[default]
    #[returns(copy)]
    pub schematron: bool,
    #[default]
    #[returns(as_deref)]
    pub phase: Option<String>,
    #[default]
    #[returns(copy)]
    pub skip_unsupported: bool,
}

/// Diagnostics gather beside the stages' results.
#[salsa::accumulator]
pub struct Reported(pub Diagnostic);

pub fn report(db: &dyn Db, diagnostic: Diagnostic) {
    Reported(diagnostic).accumulate(db);
}

#[salsa::db]
pub trait Db: salsa::Database {
    /// The file at `path`, read on first use.
    fn file(&self, path: &Path) -> File;

    fn backends(&self) -> &[Arc<dyn Backend>];
}

#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Self>,
    files: Arc<Mutex<BTreeMap<PathBuf, File>>>,
    backends: Vec<Arc<dyn Backend>>,
}

impl Database {
    /// A database in which all passes are on.
    pub fn new(backends: Vec<Arc<dyn Backend>>) -> Self {
        Self::with_storage(salsa::Storage::default(), backends)
    }

    /// A database that tells `observer` all that it does.
    #[cfg(test)]
    pub fn observed(observer: impl Fn(salsa::Event) + Send + Sync + 'static) -> Self {
        Self::with_storage(salsa::Storage::new(Some(Box::new(observer))), Vec::new())
    }

    fn with_storage(storage: salsa::Storage<Self>, backends: Vec<Arc<dyn Backend>>) -> Self {
        let db = Self { storage, files: Arc::default(), backends };
        let _ = Options::builder().passes(Pass::ALL.to_vec()).new(&db);
        db
    }

    /// Every file that was asked for so far.
    pub fn files(&self) -> Vec<File> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner).values().copied().collect()
    }

    /// The places on disk of [`files`](Self::files).
    pub fn paths(&self) -> Vec<PathBuf> {
        let all = self.files().into_iter().map(|file| file.path(self).to_owned());
        all.filter(|path| path != Path::new(STD)).collect()
    }

    /// Gives a file a text, and tells whether it had another. Only then does any stage run again.
    pub fn set_text(&mut self, path: &Path, text: Text) -> bool {
        let file = self.file_with(path, || text.clone());
        let differs = *file.text(self) != text;
        if differs {
            _ = file.set_text(self).to(text);
        }
        differs
    }

    /// The file at `path`, which has `text` if it was not read before.
    pub fn file_with(&self, path: &Path, text: impl FnOnce() -> Text) -> File {
        let mut files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        *files.entry(path.into()).or_insert_with(|| File::new(self, path.into(), text()))
    }
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn file(&self, path: &Path) -> File {
        self.file_with(path, || if path == Path::new(STD) { Ok(STD_TEXT.into()) } else { files::read(path) })
    }

    fn backends(&self) -> &[Arc<dyn Backend>] {
        &self.backends
    }
}
