//! Reads XML 1.0 with namespaces. All of a file is checked, but only what the program can reach is kept.
//!
//! The tokenizers on offer leave out the DTD and most rules of well-formedness, and the tree builders keep every
//! node, which costs six times the file's size.

mod build;
mod content;
mod cursor;
pub(crate) mod decode;
mod dtd;
mod entity;
mod names;
mod tag;

use std::io::Read;

use crate::Error;
use crate::document::{Document, place_in};
use crate::reach::Reach;

/// The most bytes of a document, after unpacking and as UTF-8. Offsets are 32 bits, and decoded values need room too.
const MOST_BYTES: usize = 2 << 30;

/// What is wrong at an offset of the decoded text. It is boxed to keep the reader's results small.
#[derive(Debug)]
struct Fault(Box<(usize, String, Option<String>)>);

type Result<T> = std::result::Result<T, Fault>;

impl Fault {
    #[cold]
    fn new(at: usize, message: impl Into<String>) -> Self {
        Self(Box::new((at, message.into(), None)))
    }

    fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.2 = Some(hint.into());
        self
    }

    fn located(self, file: &str, source: &str) -> Error {
        let (at, message, hint) = *self.0;
        Error { place: Some(Box::new(place_in(source, at))), hint, ..Error::new(file, message) }
    }
}

fn too_large(file: &str) -> Error {
    let hint = Some("split it into several files, and run the program on their folder".into());
    Error { hint, ..Error::new(file, format!("the document is larger than the limit of {} GiB", MOST_BYTES >> 30)) }
}

/// All bytes of a stream that holds about `expected`.
pub(crate) fn bytes(file: &str, stream: impl Read, expected: u64) -> std::result::Result<Vec<u8>, Error> {
    if expected > MOST_BYTES as u64 {
        return Err(too_large(file));
    }
    let mut bytes = Vec::with_capacity(expected as usize + 1);
    stream.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|cause| Error::unreadable(file, &cause))?;
    Ok(bytes)
}

pub(crate) fn read(file: &str, bytes: Vec<u8>, reach: &Reach, role: usize) -> std::result::Result<Document, Error> {
    let source = decode::decode(file, bytes)?;
    let tree = content::parse(&source, reach, role).map_err(|fault| fault.located(file, &source))?;
    Ok(Document { file: file.into(), role, source, ..tree })
}
