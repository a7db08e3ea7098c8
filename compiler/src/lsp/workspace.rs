//! The files as the editor sees them: an open buffer takes the place of the file on disk.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use lsp_types::{Location, Uri};
use patc_ir::uri::Platform;
use tempfile::TempDir;

use super::position;
use crate::db::{Database, Db, File};
use crate::frontends::{json, marked_xsd};
use crate::{files, names};

pub struct Workspace {
    pub db: Database,
    buffers: BTreeMap<PathBuf, Buffer>,
    /// What each file on disk looked like just before it was last read.
    stamps: BTreeMap<PathBuf, Option<files::Stamp>>,
    /// An editor can only show files, so going to a rule of `std` goes to a copy.
    std_copy: OnceLock<Option<TempDir>>,
}

pub struct Buffer {
    pub uri: Uri,
    pub version: i32,
    pub line_ending: &'static str,
}

impl Workspace {
    pub fn new(db: Database) -> Self {
        Self { db, buffers: BTreeMap::new(), stamps: BTreeMap::new(), std_copy: OnceLock::new() }
    }

    pub fn edit(&mut self, uri: Uri, version: i32, text: &str) {
        let path = path_of(&uri);
        self.db.set_text(&path, Ok(files::given(text)));
        self.buffers.insert(path, Buffer { uri, version, line_ending: files::line_ending(text) });
    }

    pub fn close(&mut self, uri: &Uri) {
        let path = path_of(uri);
        self.buffers.remove(&path);
        self.db.set_text(&path, files::read(&path));
    }

    /// Reads again what has changed on disk, and tells whether anything has.
    pub fn refresh(&mut self) -> bool {
        let mut changed = false;
        for path in self.db.paths().into_iter().filter(|path| !self.buffers.contains_key(path)) {
            let stamp = files::stamp(&path);
            if self.stamps.insert(path.clone(), stamp) != Some(stamp) {
                changed |= self.db.set_text(&path, files::read(&path));
            }
        }
        changed
    }

    pub fn buffers(&self) -> impl Iterator<Item = (File, &Buffer)> {
        self.buffers.iter().map(|(path, buffer)| (self.db.file(path), buffer))
    }

    /// The `.pat` program that is open at `uri`, and its text.
    pub fn program(&self, uri: &Uri) -> Option<(File, Arc<str>)> {
        let path = path_of(uri);
        let file = self.buffers.contains_key(&path).then(|| self.db.file(&path))?;
        let text = file.text(&self.db).clone().ok()?;
        (!marked_xsd::is_schema(&path, &text) && !json::is_json(&path, &text)).then_some((file, text))
    }

    pub fn location(&self, file: File, bytes: Range<usize>) -> Option<Location> {
        let (path, text) = (file.path(&self.db), file.text(&self.db).as_deref().ok()?);
        let uri = match self.buffers.get(path) {
            Some(buffer) => buffer.uri.clone(),
            None if names::is_std(&self.db, file) => {
                let write = || TempDir::new().ok().filter(|it| std::fs::write(it.path().join("std.pat"), text).is_ok());
                uri_of(&self.std_copy.get_or_init(write).as_ref()?.path().join("std.pat"))?
            }
            None => uri_of(path)?,
        };
        Some(Location::new(uri, position::range(text, bytes)))
    }
}

/// The path under which the database has a buffer.
///
/// A buffer that is no file, such as an old version under `git:`, gets a name of its own, so that it never stands in for
/// the file with the same path. It keeps its folder, where it finds the files that it names, and its extension.
fn path_of(uri: &Uri) -> PathBuf {
    let whole = uri.as_str().split(['?', '#']).next().unwrap_or_default();
    if let Some(path) = Platform::HOST.path(whole) {
        return files::locate(Path::new(&path));
    }
    let namesake = PathBuf::from(Platform::HOST.path(&format!("file:{}", uri.path().as_str())).unwrap_or_default());
    let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(uri.as_str());
    let name = format!("buffer-{hash:016x}-{}", namesake.file_name().unwrap_or_default().display());
    files::locate(&namesake.with_file_name(name))
}

fn uri_of(path: &Path) -> Option<Uri> {
    patc_ir::plan::file_uri(path).parse().ok()
}
