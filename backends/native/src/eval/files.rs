//! Documents whose names are computed at run time.

use std::path::{Path, PathBuf};

use hashbrown::HashMap;
use patc_ir::plan::file_uri;
use patc_ir::uri::Platform;
use patc_xml::{Document, Projection};
use typed_arena::Arena;

use super::set::{Order, tidy};
use super::{Eval, GO_ON, NodeId, Nodes};
use crate::code::{Members, Value};

/// The files that have been opened for one result.
pub(crate) struct Files<'a> {
    arena: &'a Arena<Document>,
    projection: &'a Projection,
    role: usize,
    /// They are numbered after the inputs.
    pub(super) documents: Vec<&'a Document>,
    /// The place among `documents` of each file that was asked for, unless it is broken.
    places: HashMap<PathBuf, Option<usize>>,
}

impl<'a> Files<'a> {
    pub fn new(arena: &'a Arena<Document>, projection: &'a Projection, role: usize) -> Self {
        Self { arena, projection, role, documents: Vec::new(), places: HashMap::new() }
    }

    /// A document can name any file, so only those below the `folders` are read, with links resolved.
    fn open(&mut self, uri: &str, folders: &[PathBuf]) -> Option<usize> {
        let path = Path::new(&Platform::HOST.path(uri.split('#').next()?)?).canonicalize().ok()?;
        if !path.is_file() || !folders.iter().any(|folder| path.starts_with(folder)) {
            return None;
        }
        *self.places.entry(path).or_insert_with_key(|path| {
            self.documents.push(self.arena.alloc(Document::open(path, self.projection, self.role).ok()?));
            Some(self.documents.len() - 1)
        })
    }
}

fn absolute(document: &Document) -> PathBuf {
    std::path::absolute(document.file()).unwrap_or_default()
}

pub(super) fn uri_of(document: &Document) -> String {
    file_uri(&absolute(document))
}

impl<'a> Eval<'a> {
    pub(super) fn documents(&mut self, uris: &'a Members, folder: &'a Value) -> Nodes {
        let homes = self.mains.iter().filter_map(|main| Some(absolute(main).parent()?.to_owned()));
        let folders = homes.chain([".".into(), (*self.string(folder)).into()]);
        let folders: Vec<PathBuf> = folders.filter_map(|folder| folder.canonicalize().ok()).collect();
        let (mut roots, first) = (Nodes::new(), self.mains.len() + self.inputs.len());
        let _ = self.members(uris, Order::Document, &mut |this, uri| {
            let place = this.files.as_mut().and_then(|files| files.open(uri.text(), &folders));
            roots.extend(place.map(|place| NodeId { document: (first + place) as u32, node: 0 }));
            GO_ON
        });
        tidy(&mut roots);
        roots
    }
}
