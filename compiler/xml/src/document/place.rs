//! Turns offsets into lines and columns, at a cost that does not grow with the length of a line.

use std::ops::Range;

use super::{Document, Kind};

/// The bytes between two checkpoints.
const STRIDE: usize = 1024;
/// The most bytes of a line that an excerpt shows on each side of a place's start.
const CONTEXT: usize = 100;
/// The bytes on each side of a place in which other lines are looked for.
const NEARBY: usize = 2000;

/// A place in a file, with enough of its line to show it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The bytes before it in the decoded text.
    pub offset: usize,
    /// From 1.
    pub line: usize,
    /// From 1, in code points.
    pub column: usize,
    /// The line, or the part of a long line around the place with `…` where it is cut.
    pub excerpt: String,
    /// The bytes of the excerpt that are meant.
    pub marked: Range<usize>,
}

/// The line and column of an offset, from 0.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LineColumn {
    line: u32,
    column: u32,
}

impl LineColumn {
    fn after(self, bytes: &[u8]) -> Self {
        let width = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u32;
        match memchr::memrchr(b'\n', bytes) {
            Some(last) => Self {
                line: self.line + memchr::memchr_iter(b'\n', bytes).count() as u32,
                column: width(&bytes[last + 1..]),
            },
            None => Self { column: self.column + width(bytes), ..self },
        }
    }

    fn place(self, source: &str, at: usize, len: impl FnOnce(&str) -> usize) -> Place {
        let before = &source[source.floor_char_boundary(at.saturating_sub(CONTEXT))..at];
        let after = &source[at..source.floor_char_boundary(at + CONTEXT)];
        let (open, before) = match before.rsplit_once('\n') {
            Some((_, line)) => ("", line),
            None => (if before.len() < at { "…" } else { "" }, before),
        };
        let (after, close) = match after.split_once('\n') {
            Some((line, _)) => (line, ""),
            None => (after, if at + after.len() < source.len() { "…" } else { "" }),
        };
        let start = open.len() + before.len();
        Place {
            offset: at,
            line: self.line as usize + 1,
            column: self.column as usize + 1,
            excerpt: [open, before, after, close].concat(),
            marked: start..start + len(after),
        }
    }
}

/// The place of one character.
pub(crate) fn place_in(source: &str, at: usize) -> Place {
    let at = source.floor_char_boundary(at);
    LineColumn::default().after(&source.as_bytes()[..at]).place(source, at, |rest| rest.ceil_char_boundary(1))
}

impl Document {
    /// The lines around that of a node. They are looked for only nearby, so a very long line has none.
    pub fn neighbours(&self, id: u32, count: usize) -> (Vec<String>, Vec<String>) {
        let (source, at): (&str, _) = (&self.source, self.node(id).at as usize);
        let start = source.floor_char_boundary(at.saturating_sub(NEARBY));
        let cut = |line: &str| match line.floor_char_boundary(2 * CONTEXT) {
            end if end < line.len() => format!("{}…", &line[..end]),
            _ => line.to_owned(),
        };
        let mut above: Vec<&str> = source[start..at].rsplit('\n').skip(1).take(count + 1).collect();
        // The last is one too many, or may have lost its start.
        above.truncate(if start > 0 { above.len().saturating_sub(1) } else { count });
        let below = source[at..source.floor_char_boundary(at + NEARBY)].lines().skip(1).take(count);
        (above.into_iter().rev().map(cut).collect(), below.map(cut).collect())
    }

    /// The place of a node: its start tag, the node itself, or the reference to the entity that holds it.
    pub fn place(&self, id: u32) -> Place {
        let source = self.source.as_bytes();
        let checkpoints = self.checkpoints.get_or_init(|| {
            let mut checkpoints = vec![LineColumn::default()];
            for block in source.chunks(STRIDE) {
                checkpoints.push(checkpoints[checkpoints.len() - 1].after(block));
            }
            checkpoints
        });
        let at = self.node(id).at as usize;
        checkpoints[at / STRIDE]
            .after(&source[at - at % STRIDE..at])
            .place(&self.source, at, |rest| self.len_in(id, rest))
    }

    /// The line, from 1, of an offset in the decoded text.
    pub fn line_at(&self, offset: usize) -> usize {
        place_in(&self.source, offset).line
    }

    /// All that [`place`](Self::place) points at, as it is written.
    pub fn written(&self, id: u32) -> &str {
        let rest = &self.source[self.node(id).at as usize..];
        &rest[..self.len_in(id, rest)]
    }

    /// How much of `rest`, which starts at a node, is that node's.
    fn len_in(&self, id: u32, rest: &str) -> usize {
        let end = match self.node(id).kind() {
            Kind::Text => rest.bytes().skip(1).position(|byte| byte == b'<').map(|end| end + 1),
            _ if rest.starts_with('&') => rest.find(';').map(|last| last + 1),
            Kind::Comment => rest.match_indices("-->").find(|(at, _)| *at >= "<!--".len()).map(|(at, _)| at + 3),
            Kind::Instruction => rest.find("?>").map(|at| at + 2),
            _ => markup_end(rest),
        };
        end.unwrap_or(rest.len())
    }
}

/// The length of the tag or attribute with which `text` starts.
fn markup_end(text: &str) -> Option<usize> {
    let mut quote = None;
    let last = text.bytes().position(|byte| match (quote, byte) {
        (None, b'"' | b'\'') => {
            quote = Some(byte);
            false
        }
        (Some(open), _) if open == byte => {
            quote = None;
            !text.starts_with('<')
        }
        _ => quote.is_none() && byte == b'>',
    });
    last.map(|last| last + 1)
}
