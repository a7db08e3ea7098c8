//! Runs that give one result: under `--together`, and of a program that reads no main document.

use patc_ir::graph::QueryGraph;
use patc_xml::{Document, Error};
use rayon::prelude::*;

use super::schedule::batches;
use super::source::{Source, Unread};
use crate::db::{Db, File, Options};
use crate::{files, header, limits, stages};

/// Whether the program has a path from `/`. No pass changes the answer.
pub fn reads_documents(db: &dyn Db, file: File) -> bool {
    let reads = |query: &QueryGraph| query.graph.reads_main(query.root);
    stages::written(db, file).any(reads)
}

pub fn gives_one_result(db: &dyn Db, file: File, sources: &[Source]) -> bool {
    let needs_none = sources.is_empty() || !header::header(db, file).inputs.is_empty();
    Options::get(db).together(db) || needs_none && !reads_documents(db, file)
}

/// The documents of such a run.
#[derive(Default)]
pub struct Together {
    /// The file that an item of the result names: the only source, or else the program.
    pub name: String,
    /// Those that could be read. They are kept only if the program looks into them.
    pub documents: Vec<Document>,
    pub names: Vec<String>,
    pub faults: Vec<Error>,
}

impl Together {
    pub fn read(
        (db, file): (&dyn Db, File),
        program: &patc_native::Program<'_>,
        sources: Vec<Source>,
        on_document: &(dyn Fn() + Sync),
    ) -> Self {
        let only = if let [only] = &sources[..] { only.name() } else { None };
        let mut all = Self { name: only.unwrap_or_else(|| files::shown(file.path(db))), ..Self::default() };
        let read = |unread: Unread| {
            let mut document = unread.read(program);
            document.iter_mut().for_each(Document::shrink_to_fit);
            on_document();
            document
        };
        let (keeps, mut pool) = (reads_documents(db, file), None);
        for batch in batches(super::source::expand(sources)) {
            if batch.len() > 1 && pool.is_none() {
                pool = limits::thread_pool();
            }
            let outcomes: Vec<_> = match &pool {
                Some(pool) => pool.install(|| batch.into_par_iter().map(read).collect()),
                None => batch.into_iter().map(read).collect(),
            };
            for outcome in outcomes {
                match outcome {
                    Ok(document) => {
                        all.names.push(document.file().into());
                        all.documents.extend(keeps.then_some(document));
                    }
                    Err(fault) => all.faults.push(fault),
                }
            }
        }
        all
    }
}
