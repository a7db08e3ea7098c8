//! The documents that the arguments name, found as they are needed.

use std::path::{Path, PathBuf};

use patc_native::{Document, Error, Program};
use patc_xml::files_below;

pub const STANDARD_INPUT: &str = "<stdin>";

pub const ENDINGS: [&str; 4] = [".xml", ".XML", ".xml.gz", ".XML.gz"];

/// The results of one batch are in memory together.
const BATCH_FILES: usize = 512;
const BATCH_BYTES: u64 = 32 << 20;

pub enum Source {
    StandardInput,
    File(PathBuf),
    /// A folder that cannot be listed or has no documents.
    Missing(Error),
}

impl Source {
    pub fn name(&self) -> String {
        match self {
            Self::StandardInput => STANDARD_INPUT.into(),
            Self::File(path) => path.display().to_string(),
            Self::Missing(fault) => fault.file.clone(),
        }
    }

    pub fn read(&self, program: &Program<'_>) -> Result<Document, Error> {
        match self {
            Self::StandardInput => program.read(&self.name(), std::io::stdin().lock()),
            Self::File(path) => program.read_file(path),
            Self::Missing(fault) => Err(fault.clone()),
        }
    }

    fn size(&self) -> u64 {
        if let Self::File(path) = self { path.metadata().map_or(0, |file| file.len()) } else { 0 }
    }
}

/// The form of the output depends on the call alone, not on how many files a folder happens to hold.
pub fn are_several(arguments: &[PathBuf]) -> bool {
    arguments.len() > 1 || arguments.iter().any(|path| is_folder(path))
}

/// Whether a file below a folder would be read.
pub fn is_document(path: &Path) -> bool {
    ENDINGS.iter().any(|ending| path.as_os_str().as_encoded_bytes().ends_with(ending.as_bytes()))
}

fn is_folder(path: &Path) -> bool {
    path != Path::new("-") && path.is_dir()
}

pub fn all(arguments: &[PathBuf]) -> impl Iterator<Item = Source> {
    arguments.iter().flat_map(|path| {
        let mut files = is_folder(path).then(|| files_below(path, &ENDINGS).peekable());
        let itself = match &mut files {
            None if path == Path::new("-") => Some(Source::StandardInput),
            None => Some(Source::File(path.clone())),
            Some(files) => files.peek().is_none().then(|| {
                Source::Missing(Error::new(path.display(), "this folder has no file that ends in .xml or .xml.gz"))
            }),
        };
        itself
            .into_iter()
            .chain(files.into_iter().flatten().map(|file| file.map_or_else(Source::Missing, Source::File)))
    })
}

/// Runs of documents that are worked on at the same time.
pub fn batches(mut sources: impl Iterator<Item = Source>) -> impl Iterator<Item = Vec<Source>> {
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    std::iter::from_fn(move || {
        let (mut batch, mut bytes) = (Vec::new(), 0);
        while (batch.len() < threads || batch.len() < BATCH_FILES && bytes < BATCH_BYTES)
            && let Some(source) = sources.next()
        {
            bytes += source.size();
            batch.push(source);
        }
        (!batch.is_empty()).then_some(batch)
    })
}
