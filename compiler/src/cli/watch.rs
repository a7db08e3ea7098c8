//! `--watch`: does a command's work again whenever a file that it reads has changed.
//!
//! It watches folders, not files: many editors save by putting a new file in the place of the old.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use notify::event::{AccessKind, AccessMode};
use notify::{Event, EventKind, RecursiveMode, Watcher};
use patc_ir::Severity;

use super::{Console, Stop};
use crate::db::{Database, File};
use crate::{files, header, stages};

/// One save is often several events. Work starts after this long without one, or at the latest after `PATIENCE`.
const QUIET: Duration = Duration::from_millis(50);
const PATIENCE: Duration = Duration::from_secs(2);

/// What a command reads beside the program's own files, and what it writes.
#[derive(Default)]
pub struct Data<'a> {
    /// The files and folders of a command that runs the program, and so reads its inputs too.
    pub documents: Option<&'a [PathBuf]>,
    /// The folder of files whose changes are the command's own doing.
    pub written: Option<&'a Path>,
}

/// Ends only when nobody reads the output any more, or the files cannot be watched.
pub fn repeat(
    (db, file): (&mut Database, File),
    data: &Data,
    console: &mut Console,
    work: impl Fn(&Database, &mut Console) -> Result<(), Stop>,
) -> Result<(), Stop> {
    if data.documents.into_iter().flatten().any(|path| path == Path::new("-")) {
        return Err(console.fail("`--watch` cannot read standard input again; name a file"));
    }
    loop {
        // Watching starts before the work, so that a change during it is not lost.
        let watch = loop {
            let watch =
                Watch::new(db, file, data).map_err(|it| console.fail(format!("cannot watch the files: {it}")))?;
            if !reread(db) {
                break watch;
            }
        };
        let status = match work(db, console) {
            Err(Stop::ClosedPipe) => return Ok(()),
            outcome => outcome.map_or_else(|stop| stop as u8, |()| 0),
        };
        console.say(&format!("note: ended with status {status}; watching for changes\n"));
        while !(watch.wait().map_err(|it| console.fail(format!("cannot watch the files: {it}")))? | reread(db)) {}
    }
}

/// Whether the text of one of the program's files has changed.
fn reread(db: &mut Database) -> bool {
    db.paths().iter().filter(|path| db.set_text(path, files::read(path))).count() > 0
}

struct Watch {
    sources: Vec<PathBuf>,
    documents: Vec<PathBuf>,
    written: Option<PathBuf>,
    events: mpsc::Receiver<notify::Result<Event>>,
    _watcher: notify::RecommendedWatcher,
}

impl Watch {
    fn new(db: &Database, file: File, data: &Data) -> notify::Result<Self> {
        let is_sound = stages::diagnostics(db, file).iter().all(|it| it.severity != Severity::Error);
        let mut documents = data.documents.unwrap_or_default().to_vec();
        if is_sound && data.documents.is_some() {
            let inputs = header::header(db, file).inputs.iter().filter(|input| !input.together);
            documents.extend(inputs.map(|input| input.path.clone()));
        }
        let (sources, documents) = (with_targets(&db.paths()), with_targets(&documents));
        let (sender, events) = mpsc::channel();
        let mut watcher = notify::recommended_watcher(sender)?;
        let trees: BTreeSet<&Path> = documents.iter().map(PathBuf::as_path).filter(|path| path.is_dir()).collect();
        // Where a folder does not exist yet, its making shows in the nearest one that does.
        let around = sources.iter().chain(&documents).filter_map(|it| it.ancestors().skip(1).find(|it| it.is_dir()));
        for folder in around.collect::<BTreeSet<_>>() {
            if trees.iter().all(|tree| !folder.starts_with(tree)) {
                watcher.watch(folder, RecursiveMode::NonRecursive)?;
            }
        }
        trees.into_iter().try_for_each(|tree| watcher.watch(tree, RecursiveMode::Recursive))?;
        Ok(Self { sources, documents, written: data.written.map(files::locate), events, _watcher: watcher })
    }

    /// Waits until a file was touched. If it tells `false`, that was only a source, whose text may be the same.
    fn wait(&self) -> notify::Result<bool> {
        let (mut first, mut certain) = (None::<Instant>, false);
        while first.is_none_or(|first| first.elapsed() < PATIENCE) {
            let event = match first {
                None => self.events.recv().map_err(|_| notify::Error::generic("the watcher has stopped"))??,
                Some(_) => match self.events.recv_timeout(QUIET) {
                    Ok(event) => event?,
                    Err(_) => break,
                },
            };
            // Reading is an event too.
            if matches!(event.kind, EventKind::Access(how) if how != AccessKind::Close(AccessMode::Write)) {
                continue;
            }
            certain |= event.need_rescan() || event.paths.iter().any(|path| self.matters(path));
            if certain || event.paths.iter().any(|path| self.sources.contains(path)) {
                first.get_or_insert_with(Instant::now);
            }
        }
        Ok(certain)
    }

    /// Whether `path` is a document, or a folder that holds or is to hold something that is read.
    fn matters(&self, path: &Path) -> bool {
        let is_above = |wanted: &PathBuf| wanted != path && wanted.starts_with(path);
        let is_own = |tree: &Path| self.written.as_ref().is_some_and(|it| it.starts_with(tree) && path.starts_with(it));
        let is_below = self.documents.iter().any(|tree| path.starts_with(tree) && !is_own(tree))
            && (crate::run::is_document(path) || path.is_dir() || path.extension().is_none() && !is_scratch(path));
        self.documents.iter().any(|document| document.starts_with(path))
            || self.sources.iter().any(is_above)
            || is_below
    }
}

/// A file that is gone may have been a folder. One that is there, or is hidden, was not.
fn is_scratch(path: &Path) -> bool {
    path.is_file() || path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// Each path, and what it points to if it is a link.
fn with_targets(paths: &[PathBuf]) -> Vec<PathBuf> {
    paths.iter().flat_map(|path| [Some(files::locate(path)), files::resolve(path)]).flatten().collect()
}
