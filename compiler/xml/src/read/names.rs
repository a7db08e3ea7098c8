//! Interns names and resolves their prefixes. A name's syntax is checked only when it is first met.

use std::sync::Arc;

use hashbrown::HashMap;

use super::cursor::{Cursor, is_name, not_a_name};
use super::{Fault, Result};
use crate::{Name, Strictness, Symbols, XML_NAMESPACE};

/// An interned string: a name as it is written, a prefix, a local name or a URI.
pub(super) type Word = u32;

const EMPTY: Word = 0;
const XML: Word = 1;
const XMLNS: Word = 2;
const XML_URI: Word = 3;
const XMLNS_URI: Word = 4;
const FIRST_WORDS: [&str; 5] = ["", "xml", "xmlns", XML_NAMESPACE, "http://www.w3.org/2000/xmlns/"];

struct Entry {
    text: Arc<str>,
    /// As a prefix: its URI at present.
    bound: Word,
    /// As a written name: its prefix and local name.
    parts: Option<(Word, Word)>,
    /// As the written name of an element and of an attribute: the URI that it had last, and the name that it was then.
    last: [Option<(Word, u32)>; 2],
    /// The first 16 bytes, and a mask for as many as there are.
    head: (u128, u128),
    /// The written name that came next the last time, for each [`After`].
    followers: [Word; 3],
}

/// Where a name stands relative to the one before it. Records repeat, so that mostly tells which name it is.
#[derive(Clone, Copy)]
pub(super) enum After {
    StartTag,
    EndTag,
    /// In the same tag.
    Name,
}

/// A name with its prefix resolved.
#[derive(Clone, Copy, Default)]
pub(super) struct Resolved {
    /// Its index in [`Names::all`].
    pub id: u32,
    /// Its URI and local name.
    pub expanded: (Word, Word),
}

pub(super) struct Names<'a> {
    symbols: &'a Symbols,
    strictness: Strictness,
    words: HashMap<Arc<str>, Word>,
    entries: Vec<Entry>,
    ids: HashMap<(Word, Word), u32>,
    /// Each prefix that an open element has declared, with the URI that it had before.
    shadowed: Vec<(Word, Word)>,
    pub all: Vec<Name>,
}

impl<'a> Names<'a> {
    pub fn new(symbols: &'a Symbols, strictness: Strictness) -> Self {
        let mut names = Self {
            symbols,
            strictness,
            words: HashMap::with_capacity(56),
            entries: Vec::with_capacity(56),
            ids: HashMap::with_capacity(28),
            shadowed: Vec::new(),
            all: Vec::with_capacity(28),
        };
        for text in FIRST_WORDS {
            names.word(text);
        }
        names.entries[XML as usize].bound = XML_URI;
        names
    }

    #[inline]
    fn word(&mut self, text: &str) -> Word {
        match self.words.get(text) {
            Some(word) => *word,
            None => self.new_word(text.into()),
        }
    }

    #[cold]
    fn new_word(&mut self, text: Arc<str>) -> Word {
        self.words.insert(Arc::clone(&text), self.entries.len() as Word);
        self.new_entry(text)
    }

    fn new_entry(&mut self, text: Arc<str>) -> Word {
        let word = self.entries.len() as Word;
        let (mut head, mut mask, len) = ([0; 16], [0; 16], text.len().min(16));
        head[..len].copy_from_slice(&text.as_bytes()[..len]);
        mask[..len].fill(0xFF);
        let head = (u128::from_ne_bytes(head), u128::from_ne_bytes(mask));
        self.entries.push(Entry { text, bound: EMPTY, parts: None, last: [None; 2], head, followers: [EMPTY; 3] });
        word
    }

    #[inline]
    pub fn text(&self, word: Word) -> &str {
        &self.entries[word as usize].text
    }

    /// What follows, if `bytes` start with this name.
    #[inline(always)]
    pub fn strip<'t>(&self, written: Word, bytes: &'t [u8]) -> Option<&'t [u8]> {
        let Entry { text, head: (head, mask), .. } = &self.entries[written as usize];
        match bytes.first_chunk() {
            Some(chunk) if text.len() <= 16 => {
                (u128::from_ne_bytes(*chunk) & mask == *head).then(|| &bytes[text.len()..])
            }
            _ => bytes.strip_prefix(text.as_bytes()),
        }
    }

    /// Reads the name of an element or an attribute, or nothing if none starts here.
    #[inline(always)]
    pub fn read(&mut self, cursor: &mut Cursor<'_>, (previous, after): (Word, After)) -> Result<Option<Word>> {
        let guess = self.entries[previous as usize].followers[after as usize];
        if guess != EMPTY
            && let Some(rest @ [b'>' | b' ' | b'=' | b'/' | b'\n', ..]) = self.strip(guess, cursor.rest())
        {
            cursor.go_to(rest);
            return Ok(Some(guess));
        }
        cursor.lend(|cursor| self.read_unexpected(cursor, previous, after))
    }

    #[inline(never)]
    fn read_unexpected(&mut self, cursor: &mut Cursor<'_>, previous: Word, after: After) -> Result<Option<Word>> {
        let (at, text) = (cursor.offset(), cursor.word());
        if text.is_empty() {
            return Ok(None);
        }
        let written = self.written(text, at)?;
        self.entries[previous as usize].followers[after as usize] = written;
        Ok(Some(written))
    }

    /// The word for the name of an element or an attribute.
    pub fn written(&mut self, text: &str, at: usize) -> Result<Word> {
        let word = self.word(text);
        if self.entries[word as usize].parts.is_none() {
            self.entries[word as usize].parts = Some(self.split(word, text, at)?);
        }
        Ok(word)
    }

    #[cold]
    fn split(&mut self, word: Word, text: &str, at: usize) -> Result<(Word, Word)> {
        match text.split_once(':') {
            Some(("", local)) if self.strictness == Strictness::Lenient && is_name(local) => {
                Ok((EMPTY, self.word(local)))
            }
            _ if !is_name(text) => Err(not_a_name(at, text)),
            None => Ok((EMPTY, word)),
            Some((prefix, local)) => Ok((self.word(prefix), self.word(local))),
        }
    }

    /// The prefix that an attribute of this name declares, if it is a declaration.
    #[inline]
    pub fn declared_by(&self, written: Word) -> Option<Word> {
        match self.entries[written as usize].parts? {
            (EMPTY, XMLNS) => Some(EMPTY),
            (XMLNS, prefix) => Some(prefix),
            _ => None,
        }
    }

    pub fn declare(&mut self, prefix: Word, uri: &str, at: usize) -> Result<()> {
        let (uri, is_strict) = (self.word(uri), self.strictness == Strictness::Strict);
        let fault = match (prefix, uri) {
            (XML, XML_URI) => return Ok(()),
            (XML, _) | (_, XML_URI) => "the prefix `xml` and its namespace belong only to each other",
            (XMLNS, _) if !is_strict => return Ok(()),
            (XMLNS, _) | (_, XMLNS_URI) => "the prefix `xmlns` and its namespace cannot be declared",
            (1.., EMPTY) if is_strict => "a prefix cannot be declared with an empty namespace",
            _ => {
                // A prefix that is bound to `EMPTY` counts as undeclared, so an empty URI gets a word of its own.
                let uri = if prefix != EMPTY && uri == EMPTY { self.new_entry("".into()) } else { uri };
                self.shadowed.push((prefix, std::mem::replace(&mut self.entries[prefix as usize].bound, uri)));
                return Ok(());
            }
        };
        Err(Fault::new(at, fault))
    }

    /// What to give to [`restore`](Self::restore) to undo all later declarations.
    pub fn scope(&self) -> usize {
        self.shadowed.len()
    }

    #[inline]
    pub fn restore(&mut self, scope: usize) {
        while self.shadowed.len() > scope
            && let Some((prefix, uri)) = self.shadowed.pop()
        {
            self.entries[prefix as usize].bound = uri;
        }
    }

    #[inline(always)]
    pub fn resolve(&mut self, written: Word, attribute: bool, at: usize) -> Result<Resolved> {
        let entry = &self.entries[written as usize];
        let (prefix, local) = entry.parts.unwrap_or_default();
        let uri = match (prefix, local) {
            (EMPTY, XMLNS) | (XMLNS, _) if attribute => XMLNS_URI,
            (EMPTY, _) if attribute => EMPTY,
            _ => self.entries[prefix as usize].bound,
        };
        if uri == EMPTY && prefix != EMPTY {
            return Err(self.undeclared(prefix, at));
        }
        let id = match entry.last[usize::from(attribute)] {
            Some((last, id)) if last == uri => id,
            _ => self.name(written, local, uri, attribute),
        };
        Ok(Resolved { id, expanded: (uri, local) })
    }

    #[cold]
    fn undeclared(&self, prefix: Word, at: usize) -> Fault {
        let prefix = self.text(prefix);
        let hint = format!("add `xmlns:{prefix}=\"…\"` to this element or to one around it");
        Fault::new(at, format!("the prefix `{prefix}` is not declared")).hint(hint)
    }

    #[cold]
    fn name(&mut self, written: Word, local: Word, uri: Word, attribute: bool) -> u32 {
        let id = *self.ids.entry((written, uri)).or_insert_with(|| {
            let [written, local, namespace] =
                [written, local, uri].map(|word| self.entries[word as usize].text.clone());
            let (local_symbol, namespace_symbol) = (self.symbols.get(&local), self.symbols.get(&namespace));
            let (on_element, on_attribute) = (false, false);
            self.all.push(Name { written, local, namespace, local_symbol, namespace_symbol, on_element, on_attribute });
            self.all.len() as u32 - 1
        });
        let name = &mut self.all[id as usize];
        *if attribute { &mut name.on_attribute } else { &mut name.on_element } = true;
        self.entries[written as usize].last[usize::from(attribute)] = Some((uri, id));
        id
    }
}
