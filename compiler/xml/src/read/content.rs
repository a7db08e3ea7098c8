//! The document's structure: the prolog, the elements and their text. Open elements are a stack, not recursion.

use wide::u8x16;

use super::build::{Builder, Frame};
use super::cursor::{Cursor, Reference};
use super::dtd::{self, AttributeLists};
use super::entity::{Entities, predefined};
use super::names::{After, Names, Word};
use super::tag::Tag;
use super::{Fault, Result};
use crate::Strictness;
use crate::document::{Document, Kind, place_in};
use crate::projection::{Projection, State, States};

const MOST_DEPTH: usize = 10_000;

pub(super) fn parse(source: &str, projection: &Projection, role: usize, strictness: Strictness) -> Result<Document> {
    let (states, state) = States::new(projection, role);
    let (tree, frame) = Builder::new(source, &projection.symbols, state);
    let mut reader = Reader {
        source,
        strictness,
        most_depth: if strictness == Strictness::Strict { MOST_DEPTH } else { usize::MAX },
        keeps_declarations: projection.keeps_declarations,
        states,
        tree,
        names: Names::new(&projection.symbols, strictness),
        entities: Entities::new(source.len(), strictness),
        lists: AttributeLists::new(),
        tag: Tag::default(),
        top: Open { frame, written: 0, scope: 0, at: 0 },
        around: Vec::new(),
        last_tag: (0, After::StartTag),
    };
    let first_tag = reader.document(&mut Cursor::new(source))?;
    Ok(Document { outline: reader.states.into_outline(), ..reader.tree.finish(reader.names.all, first_tag) })
}

#[derive(Clone, Copy)]
struct Open {
    frame: Frame,
    written: Word,
    scope: usize,
    at: usize,
}

struct Reader<'a> {
    source: &'a str,
    strictness: Strictness,
    most_depth: usize,
    keeps_declarations: bool,
    states: States<'a>,
    tree: Builder<'a>,
    names: Names<'a>,
    entities: Entities,
    lists: AttributeLists,
    tag: Tag,
    top: Open,
    around: Vec<Open>,
    last_tag: (Word, After),
}

impl Reader<'_> {
    /// Gives the offset of the root element.
    fn document(&mut self, cursor: &mut Cursor<'_>) -> Result<usize> {
        cursor.declaration(self.strictness)?;
        self.misc(cursor)?;
        if cursor.eat("<!DOCTYPE") {
            self.lists = dtd::doctype(cursor, &mut self.entities, self.strictness)?;
            self.misc(cursor)?;
        }
        let first_tag = cursor.at;
        if cursor.text.is_empty() {
            return Err(cursor.fault("the file is empty"));
        }
        if !cursor.sees("<") || cursor.sees("<!") || cursor.sees("</") {
            return Err(cursor.expected("the root element").hint("is this an XML file?"));
        }
        self.start_tag(cursor)?;
        if !self.around.is_empty() {
            self.content(cursor, 0)?;
        }
        self.misc(cursor)?;
        match cursor.peek() {
            None => Ok(first_tag),
            Some(_) => Err(cursor
                .fault("there is more after the end of the root element")
                .hint("a document has one root element: put one around all records")),
        }
    }

    /// The comments and processing instructions outside the root element.
    fn misc(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        cursor.space();
        while cursor.sees("<!--") || cursor.sees("<?") {
            self.other_markup(cursor)?;
            cursor.space();
        }
        Ok(())
    }

    /// Reads to the end of the root element, or to the end of an entity that began inside `floor` elements.
    fn content(&mut self, outer: &mut Cursor<'_>, floor: usize) -> Result<()> {
        let mut cursor = *outer;
        loop {
            let (at, start) = (cursor.offset(), cursor.at);
            match cursor.rest() {
                [b'<', b'/', ..] if self.around.len() == floor => {
                    return Err(cursor.fault("this entity closes an element that it did not open"));
                }
                [b'<', b'/', rest @ ..] => {
                    self.end_tag(&mut cursor, rest)?;
                    if self.around.is_empty() {
                        break;
                    }
                }
                [b'<', b'?' | b'!', ..] => cursor.lend(|cursor| self.other_markup(cursor))?,
                [b'<', ..] => self.start_tag(&mut cursor)?,
                [b'&', ..] => cursor.lend(|cursor| self.reference(cursor))?,
                [b']', b']', b'>', ..] => {
                    return Err(cursor.fault("`]]>` cannot stand in text").hint("write `]]&gt;`"));
                }
                [_, rest @ ..] => {
                    cursor.at += 1 + text_len(rest);
                    if self.top.frame.wants_text() {
                        self.tree.text(&self.top.frame, &cursor.text[start..cursor.at], at);
                    }
                }
                [] if self.around.len() == floor => break,
                [] => {
                    let what = if cursor.origin.is_some() { "entity" } else { "file" };
                    return Err(cursor.fault(format!("the {what} ends inside {}", self.open_element())));
                }
            }
        }
        outer.at = cursor.at;
        Ok(())
    }

    /// What starts with `<?` or `<!`.
    #[inline(never)]
    fn other_markup(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let (at, parent) = (cursor.offset(), &self.top.frame);
        if cursor.sees("<?") {
            self.tree.instruction(parent, cursor.instruction(self.strictness)?, at);
        } else if cursor.sees("<!--") {
            self.tree.comment(parent, cursor.comment()?, at);
        } else if cursor.eat("<![CDATA[") {
            self.tree.text(parent, cursor.until("]]>", at, "CDATA section")?, at);
        } else {
            return Err(cursor.fault("only `<!--` and `<![CDATA[` can start with `<!` inside an element"));
        }
        Ok(())
    }

    fn open_element(&self) -> String {
        format!("`<{}>` of line {}", self.names.text(self.top.written), place_in(self.source, self.top.at).line)
    }

    #[inline(never)]
    fn reference(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let at = cursor.offset();
        let c = match cursor.reference()? {
            Reference::Char(c) => c,
            Reference::Entity(name) if let Some(c) = predefined(name) => c,
            Reference::Entity(name) => {
                let text = self.entities.enter(name, at)?;
                self.content(&mut Cursor::in_entity(&text, at), self.around.len())?;
                self.entities.leave();
                return Ok(());
            }
        };
        self.tree.text(&self.top.frame, c.encode_utf8(&mut [0; 4]), at);
        Ok(())
    }

    #[inline(always)]
    fn start_tag(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        let at = cursor.offset();
        cursor.at += 1;
        let Some(written) = self.names.read(cursor, self.last_tag)? else {
            return Err(Fault::new(at, "this `<` starts no tag").hint("write `&lt;` for the character"));
        };
        if self.around.len() == self.most_depth {
            return Err(Fault::new(at, format!("elements are nested deeper than the limit of {MOST_DEPTH}")));
        }
        if cursor.peek() != Some(b'>') || !self.lists.is_empty() {
            return cursor.lend(|cursor| self.rest_of_tag(cursor, written, at));
        }
        cursor.at += 1;
        let frame = self.begin(written, at)?;
        self.descend(Open { frame, written, scope: self.names.scope(), at });
        Ok(())
    }

    /// What follows the name in a tag that may have attributes. It stays out of line to keep the main loop small.
    #[inline(never)]
    fn rest_of_tag(&mut self, cursor: &mut Cursor<'_>, written: Word, at: usize) -> Result<()> {
        let scope = self.names.scope();
        let empty = self.tag.read(written, cursor, &mut self.names, &mut self.entities)?;
        if !self.lists.is_empty()
            && let Some(list) = self.lists.get(self.names.text(written))
        {
            self.tag.apply(list, cursor.text, at, &mut self.names, &mut self.entities)?;
        }
        self.tag.resolve(cursor.text, &mut self.names)?;
        let mut frame = self.begin(written, at)?;
        if frame.state.is(State::LIVE) {
            self.keep_attributes(&mut frame, cursor.text);
        }
        let open = Open { frame, written, scope, at };
        if empty {
            self.close(open)
        } else {
            self.descend(open)
        }
        Ok(())
    }

    #[inline(always)]
    fn begin(&mut self, written: Word, at: usize) -> Result<Frame> {
        let name = self.names.resolve(written, false, at)?.id;
        let state = self.states.child(self.top.frame.state, name, &self.names.all[name as usize], at);
        Ok(self.tree.start(&self.top.frame, state, name, at))
    }

    #[inline(always)]
    fn descend(&mut self, open: Open) {
        self.last_tag = (open.written, After::StartTag);
        self.around.push(std::mem::replace(&mut self.top, open));
    }

    #[inline(always)]
    fn close(&mut self, open: Open) {
        self.last_tag = (open.written, After::EndTag);
        self.tree.end(&open.frame);
        self.names.restore(open.scope);
    }

    #[inline]
    fn keep_attributes(&mut self, owner: &mut Frame, text: &str) {
        for attribute in &self.tag.attributes {
            let name = attribute.name.id;
            let (kind, kept) = match self.names.declared_by(attribute.written) {
                Some(_) => (Kind::Namespace, self.keeps_declarations),
                None => (
                    Kind::Attribute,
                    self.states.keeps_attribute(owner.state, name, &self.names.all[name as usize], attribute.at),
                ),
            };
            if kept {
                self.tree.in_tag(owner, kind, name, self.tag.value(attribute, text), attribute.at);
            }
        }
    }

    /// `rest` follows the `</`.
    #[inline(always)]
    fn end_tag(&mut self, cursor: &mut Cursor<'_>, rest: &[u8]) -> Result<()> {
        match self.names.strip(self.top.written, rest) {
            Some([b'>', rest @ ..]) => cursor.go_to(rest),
            _ => cursor.lend(|cursor| self.unusual_end_tag(cursor))?,
        }
        self.close(self.top);
        self.top = self.around.pop().unwrap_or(self.top);
        Ok(())
    }

    #[cold]
    fn unusual_end_tag(&self, cursor: &mut Cursor<'_>) -> Result<()> {
        let at = cursor.offset();
        cursor.at += "</".len();
        let found = cursor.name()?;
        if found != self.names.text(self.top.written) {
            return Err(Fault::new(at, format!("`</{found}>` does not close {}", self.open_element())));
        }
        cursor.space();
        cursor.expect(">")
    }
}

/// The number of bytes before the first `<`, `&` or `]]>`.
#[inline(always)]
fn text_len(bytes: &[u8]) -> usize {
    // Most text is short, and ends before a call of `memchr` would have begun to search.
    if let Some(block) = bytes.first_chunk::<16>() {
        let [tag, reference, bracket] = b"<&]".map(|byte| u8x16::from_array(*block).simd_eq(u8x16::splat(byte)));
        let len = (tag | reference | bracket).to_bitmask().trailing_zeros() as usize;
        if block.get(len).is_some_and(|&byte| byte != b']') {
            return len;
        }
    }
    let mut ends = memchr::memchr3_iter(b'<', b'&', b']', bytes);
    ends.find(|&at| bytes[at] != b']' || bytes[at..].starts_with(b"]]>")).unwrap_or(bytes.len())
}
