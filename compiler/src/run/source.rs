//! The documents of a run, found as they are needed.

use std::iter::once;
use std::path::{Path, PathBuf};

use patc_native::Program;
use patc_xml::{Document, Error, files_below};

use crate::report::baseline::STANDARD_INPUT;

pub const ENDINGS: [&str; 4] = [".xml", ".XML", ".xml.gz", ".XML.gz"];

/// One or more documents to run a program on. Each may be packed with gzip.
///
/// A path converts to a source. It names a file, or a folder and so all files below it that end in `.xml` or `.xml.gz`.
///
/// ```
/// use patc::{Options, Program, Source};
/// # let folder = tempfile::tempdir()?;
/// # let records = folder.path();
/// # std::fs::write(records.join("a.xml"), "<a/>")?;
///
/// let program = Program::from_text("p.pat", "pattern p { return count(//a) }", &Options::new())?;
/// let rows = (0..1000).map(|row| (format!("row {row}"), b"<a/>".to_vec()));
/// let sources = [records.into(), Source::bytes("one", "<a/>"), Source::stream(rows)];
/// assert_eq!(program.run(sources).entries()?.finish()?.documents(), 1002);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Source(Kind);

enum Kind {
    Path(PathBuf),
    One(Unread),
    Stream(Documents),
}

type Documents = Box<dyn Iterator<Item = Unread> + Send>;

/// One document that is still to be read.
pub enum Unread {
    StandardInput,
    File(PathBuf),
    Bytes(String, Vec<u8>),
    /// A folder that cannot be listed or has no documents.
    Missing(Error),
}

impl Source {
    /// A document in memory. Findings, diagnostics and baselines take `name` as its path.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self(Kind::One(Unread::Bytes(name.into(), bytes.into())))
    }

    /// Names and bytes of documents, which the run takes a few hundred at a time and on a thread of its own.
    pub fn stream(documents: impl Iterator<Item = (String, Vec<u8>)> + Send + 'static) -> Self {
        Self(Kind::Stream(Box::new(documents.fuse().map(|(name, bytes)| Unread::Bytes(name, bytes)))))
    }

    /// The document on the standard input of this process.
    pub fn stdin() -> Self {
        Self(Kind::One(Unread::StandardInput))
    }

    pub(super) fn path(&self) -> Option<&Path> {
        if let Kind::Path(path) = &self.0 { Some(path) } else { None }
    }

    /// What the call names it, unless it is a stream.
    pub(super) fn name(&self) -> Option<String> {
        match &self.0 {
            Kind::Path(path) => Some(path.display().to_string()),
            Kind::One(document) => Some(document.name()),
            Kind::Stream(_) => None,
        }
    }

    fn documents(self) -> Documents {
        match self.0 {
            Kind::Path(folder) if folder.is_dir() => {
                let mut files = files_below(&folder, &ENDINGS).peekable();
                let message = "this folder has no file that ends in .xml or .xml.gz";
                let empty = files.peek().is_none().then(|| Err(Error::new(folder.display(), message)));
                Box::new(files.chain(empty).map(|file| file.map_or_else(Unread::Missing, Unread::File)))
            }
            Kind::Path(file) => Box::new(once(Unread::File(file))),
            Kind::One(document) => Box::new(once(document)),
            Kind::Stream(documents) => documents,
        }
    }
}

impl<P: AsRef<Path>> From<P> for Source {
    fn from(path: P) -> Self {
        Self(Kind::Path(path.as_ref().into()))
    }
}

impl Unread {
    pub fn name(&self) -> String {
        match self {
            Self::StandardInput => STANDARD_INPUT.into(),
            Self::File(path) => path.display().to_string(),
            Self::Bytes(name, _) => name.clone(),
            Self::Missing(fault) => fault.file.clone(),
        }
    }

    pub fn read(self, program: &Program<'_>) -> Result<Document, Error> {
        match self {
            Self::StandardInput => program.read(STANDARD_INPUT, std::io::stdin().lock()),
            Self::File(path) => program.read_file(&path),
            Self::Bytes(name, bytes) => program.read_bytes(&name, bytes),
            Self::Missing(fault) => Err(fault),
        }
    }

    pub fn size(&self) -> u64 {
        match self {
            Self::File(path) => path.metadata().map_or(0, |file| file.len()),
            Self::Bytes(_, bytes) => bytes.len() as u64,
            Self::StandardInput | Self::Missing(_) => 0,
        }
    }
}

/// The form of the output depends on the call alone, not on how many files a folder happens to hold.
pub fn are_several(sources: &[Source]) -> bool {
    let is_many = |source: &Source| matches!(source.0, Kind::Stream(_)) || source.path().is_some_and(Path::is_dir);
    sources.len() > 1 || sources.iter().any(is_many)
}

/// How many documents the sources have, if they are [several](are_several).
pub fn count_documents(sources: Vec<Source>) -> Option<usize> {
    are_several(&sources).then(|| expand(sources).count())
}

/// Whether a file below a folder would be read.
pub fn is_document(path: &Path) -> bool {
    ENDINGS.iter().any(|ending| path.as_os_str().as_encoded_bytes().ends_with(ending.as_bytes()))
}

pub fn expand(sources: Vec<Source>) -> impl Iterator<Item = Unread> + Send {
    sources.into_iter().flat_map(Source::documents)
}
