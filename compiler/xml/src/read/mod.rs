//! Reads XML 1.0 with namespaces. All of a file is checked, but only what a projection asks for is kept.
//!
//! The tokenizers on offer leave out the DTD and most rules of well-formedness, and the tree builders keep every
//! node, which costs six times the file's size.

mod build;
mod content;
mod cursor;
mod dtd;
mod entity;
mod names;
mod tag;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::chars::is_char;
use crate::decode::decode_document;
use crate::document::place_in;
use crate::{Document, Error, Projection, Strictness};

/// The most bytes of a document, after unpacking and as UTF-8. Offsets are 32 bits, and decoded values need room too.
pub(crate) const MOST_BYTES: usize = 2 << 30;

/// What is wrong at an offset of the decoded text. It is boxed to keep the reader's results small.
#[derive(Debug)]
pub(crate) struct Fault(Box<(usize, String, Option<String>)>);

type Result<T, E = Fault> = std::result::Result<T, E>;

impl Fault {
    #[cold]
    pub fn new(at: usize, message: impl Into<String>) -> Self {
        Self(Box::new((at, message.into(), None)))
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.2 = Some(hint.into());
        self
    }

    pub fn located(self, file: &str, source: &str) -> Error {
        let (at, message, hint) = *self.0;
        Error { place: Some(Box::new(place_in(source, at))), hint, ..Error::new(file, message) }
    }
}

pub(crate) fn too_large(file: &str) -> Error {
    Error::new(file, format!("the document is larger than the limit of {} GiB", MOST_BYTES >> 30))
        .with_hint("split it into several files, and run the program on their folder")
}

impl Document {
    /// Reads what `projection` keeps of a document in that role. `file` is what errors and places call it.
    pub fn from_bytes(file: &str, bytes: Vec<u8>, projection: &Projection, role: usize) -> Result<Self, Error> {
        parse(file, decode_document(file, bytes)?, projection, role, Strictness::Strict)
    }

    /// As [`from_bytes`](Self::from_bytes), for all bytes of a stream.
    pub fn read(file: &str, stream: impl Read, projection: &Projection, role: usize) -> Result<Self, Error> {
        Self::from_bytes(file, all_bytes(file, stream, 0)?, projection, role)
    }

    /// As [`from_bytes`](Self::from_bytes), for a file.
    pub fn open(path: &Path, projection: &Projection, role: usize) -> Result<Self, Error> {
        let name = path.to_string_lossy();
        let opened = File::open(path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let (size, file) = opened.map_err(|cause| Error::unreadable(&name, &cause))?;
        Self::from_bytes(&name, all_bytes(&name, file, size)?, projection, role)
    }
}

/// All bytes of a stream that holds about `expected`.
fn all_bytes(file: &str, stream: impl Read, expected: u64) -> Result<Vec<u8>, Error> {
    if expected > MOST_BYTES as u64 {
        return Err(too_large(file));
    }
    let mut bytes = Vec::with_capacity(expected as usize + 1);
    stream.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|cause| Error::unreadable(file, &cause))?;
    Ok(bytes)
}

pub(crate) fn parse(
    file: &str,
    source: String,
    projection: &Projection,
    role: usize,
    strictness: Strictness,
) -> Result<Document, Error> {
    if source.len() > MOST_BYTES {
        return Err(too_large(file));
    }
    let tree = match forbidden_char(&source) {
        Some((at, c)) => Err(Fault::new(at, format!("XML does not allow the character U+{:04X}", u32::from(c)))),
        None => content::parse(&source, projection, role, strictness),
    };
    let tree = tree.map_err(|fault| fault.located(file, &source))?;
    Ok(Document { file: file.into(), role, source, ..tree })
}

fn forbidden_char(text: &str) -> Option<(usize, char)> {
    const BLOCK: usize = 128;
    // U+FFFE and U+FFFF start with 0xEF. Without a branch, the test of a block is vectorised.
    let suspect = |byte: u8| (byte < 0x20) & (byte != b'\n') & (byte != b'\t') | (byte == 0xEF);
    let blocks = text.as_bytes().chunks(BLOCK).enumerate();
    blocks.filter(|(_, block)| block.iter().fold(false, |any, &byte| any | suspect(byte))).find_map(|(i, _)| {
        let start = text.ceil_char_boundary(i * BLOCK);
        let mut chars = text[start..].char_indices().take(BLOCK);
        chars.find(|(_, c)| !is_char(*c)).map(|(at, c)| (start + at, c))
    })
}
