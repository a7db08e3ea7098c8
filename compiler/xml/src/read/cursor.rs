//! The small pieces of XML's grammar that content and the DTD share.

use super::{Fault, Result};
use crate::Strictness;
use crate::chars::{is_char, is_name_char, is_name_start};

/// A place in the source, or in the text of an entity.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'t> {
    pub text: &'t str,
    pub at: usize,
    /// In an entity: the offset in the source of the outermost reference.
    pub origin: Option<usize>,
}

pub(super) enum Reference<'t> {
    Char(char),
    Entity(&'t str),
}

/// The bytes that can be part of a name. Those outside ASCII are checked later, once for each name.
const IN_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = matches!(byte as u8, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b':' | b'_' | b'-' | b'.' | 0x80..);
        byte += 1;
    }
    table
};

/// Whether it is a name with at most one colon, which stands between two names.
pub(super) fn is_name(text: &str) -> bool {
    text.chars().all(is_name_char)
        && text.split(':').enumerate().all(|(i, part)| i < 2 && part.starts_with(is_name_start))
}

/// The fault of a word that is no name.
pub(super) fn not_a_name(at: usize, word: &str) -> Fault {
    match word.chars().find(|&c| !is_name_char(c)) {
        Some(c) => Fault::new(at, format!("`{word}` is not a name: U+{:04X} cannot stand in one", u32::from(c))),
        None if word.contains(':') => {
            Fault::new(at, format!("`{word}` is not a name: one colon may stand between two names"))
        }
        None => Fault::new(at, format!("`{word}` is not a name")),
    }
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, at: 0, origin: None }
    }

    /// A cursor in the text of an entity whose reference is at `offset`.
    pub fn in_entity(text: &'t str, offset: usize) -> Self {
        Self { text, at: 0, origin: Some(offset) }
    }

    /// Lets a function that is not inlined move a copy, so that the cursor itself can stay in registers.
    #[inline(always)]
    pub fn lend<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let mut copy = *self;
        let result = read(&mut copy);
        self.at = copy.at;
        result
    }

    /// The offset in the source to which a fault or a node here belongs.
    #[inline]
    pub fn offset(&self) -> usize {
        self.origin.unwrap_or(self.at)
    }

    #[inline]
    pub fn rest(&self) -> &'t [u8] {
        &self.text.as_bytes()[self.at..]
    }

    #[inline]
    pub fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    #[inline(always)]
    pub fn sees(&self, text: &str) -> bool {
        self.rest().starts_with(text.as_bytes())
    }

    #[inline(always)]
    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.sees(text);
        if found {
            self.at += text.len();
        }
        found
    }

    pub fn fault(self, message: impl Into<String>) -> Fault {
        Fault::new(self.offset(), message)
    }

    #[cold]
    pub fn expected(self, what: &str) -> Fault {
        let found = match self.text[self.at..].chars().next() {
            None if self.origin.is_some() => "the end of the entity".into(),
            None => "the end of the file".into(),
            Some(' ' | '\t' | '\n') => "white space".into(),
            Some(c) if c.is_ascii_graphic() => format!("`{c}`"),
            Some(c) => format!("`{c}` (U+{:04X})", u32::from(c)),
        };
        self.fault(format!("expected {what}, found {found}"))
    }

    #[inline(always)]
    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Skips white space, and tells whether there was any.
    #[inline(always)]
    pub fn space(&mut self) -> bool {
        let start = self.at;
        while matches!(self.peek(), Some(b' ' | b'\t' | b'\n' | b'\r')) {
            self.at += 1;
        }
        self.at > start
    }

    pub fn need_space(&mut self) -> Result<()> {
        if self.space() { Ok(()) } else { Err(self.expected("white space")) }
    }

    #[inline(always)]
    pub fn equals(&mut self) -> Result<()> {
        if !self.eat("=") {
            self.space();
            self.expect("=")?;
        }
        self.space();
        Ok(())
    }

    /// What may be a name. It can be empty.
    #[inline]
    pub fn word(&mut self) -> &'t str {
        let start = self.at;
        let rest = self.rest();
        self.at += rest.iter().position(|&byte| !IN_NAME[usize::from(byte)]).unwrap_or(rest.len());
        &self.text[start..self.at]
    }

    /// Moves on to `rest`, which is an end of the text.
    #[inline(always)]
    pub fn go_to(&mut self, rest: &[u8]) {
        self.at = self.text.len() - rest.len();
    }

    pub fn name(&mut self) -> Result<&'t str> {
        let start = self.offset();
        match self.word() {
            "" => Err(self.expected("a name")),
            word if is_name(word) => Ok(word),
            word => Err(not_a_name(start, word)),
        }
    }

    /// The name of an entity, a notation or a processing instruction.
    pub fn name_without_colon(&mut self) -> Result<&'t str> {
        let start = self.offset();
        let name = self.name()?;
        if name.contains(':') {
            Err(Fault::new(start, format!("`{name}` may not have a colon here")))
        } else {
            Ok(name)
        }
    }

    /// What `name` reads or, in lenient reading, any word.
    pub fn name_or_word(&mut self, strictness: Strictness, name: fn(&mut Self) -> Result<&'t str>) -> Result<&'t str> {
        match strictness {
            Strictness::Strict => name(self),
            Strictness::Lenient => Ok(self.word()),
        }
    }

    /// The text up to `end`, which is skipped. `what` began at `start`.
    pub fn until(&mut self, end: &str, start: usize, what: &str) -> Result<&'t str> {
        let Some(len) = memchr::memmem::find(self.rest(), end.as_bytes()) else {
            return Err(Fault::new(start, format!("this {what} is never closed with `{end}`")));
        };
        let text = &self.text[self.at..self.at + len];
        self.at += len + end.len();
        Ok(text)
    }

    /// A cursor over the inside of a quoted literal, which this one skips.
    pub fn quoted(&mut self) -> Result<Self> {
        let start = self.offset();
        let Some(quote) = ["\"", "'"].into_iter().find(|quote| self.eat(quote)) else {
            return Err(self.expected("a value in quotes"));
        };
        let at = self.at;
        self.until(quote, start, "value")?;
        Ok(Self { text: &self.text[..self.at - 1], at, origin: self.origin })
    }

    pub fn remainder(&self) -> &'t str {
        &self.text[self.at..]
    }

    /// The text of the comment that starts here.
    pub fn comment(&mut self) -> Result<&'t str> {
        let start = self.offset();
        self.at += "<!--".len();
        let text = self.until("-->", start, "comment")?;
        match text.find("--").or(text.strip_suffix('-').map(str::len)) {
            Some(i) => Err(Fault::new(self.origin.unwrap_or(start + 4 + i), "`--` cannot stand inside a comment")),
            None => Ok(text),
        }
    }

    /// The target and data of the processing instruction that starts here.
    pub fn instruction(&mut self, strictness: Strictness) -> Result<&'t str> {
        let start = self.offset();
        self.at += "<?".len();
        let first = self.at;
        if self.name_or_word(strictness, Self::name_without_colon)?.eq_ignore_ascii_case("xml") {
            let fault = Fault::new(start, "the XML declaration can only stand at the very start of the file");
            return Err(fault.hint("write `<?xml` in lower case with nothing before it, not even an empty line"));
        }
        if strictness == Strictness::Strict && !self.sees("?>") {
            self.need_space()?;
        }
        self.until("?>", start, "processing instruction")?;
        Ok(&self.text[first..self.at - 2])
    }

    /// The reference that starts here with `&`.
    pub fn reference(&mut self) -> Result<Reference<'t>> {
        let start = self.offset();
        self.at += 1;
        if !self.eat("#") {
            let name = self.word();
            if !is_name(name) || !self.eat(";") {
                return Err(Fault::new(start, "this `&` starts no reference").hint("write `&amp;` for the character"));
            }
            return Ok(Reference::Entity(name));
        }
        let radix = if self.eat("x") { 16 } else { 10 };
        let digits = self.word();
        if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) || !self.eat(";") {
            return Err(Fault::new(start, "this is not a character reference").hint("write `&#233;` or `&#xE9;`"));
        }
        let c = u32::from_str_radix(digits, radix).ok().and_then(char::from_u32).filter(|&c| is_char(c));
        c.map(Reference::Char).ok_or_else(|| Fault::new(start, "this refers to a character that XML does not allow"))
    }

    /// The XML declaration, if there is one.
    pub fn declaration(&mut self, strictness: Strictness) -> Result<()> {
        let is_lenient = strictness == Strictness::Lenient;
        if is_lenient {
            // Some tools put a byte-order mark before the one that is there.
            self.eat("\u{FEFF}");
        }
        if !["<?xml ", "<?xml\t", "<?xml\n"].iter().any(|start| self.eat(start)) {
            return Ok(());
        }
        if is_lenient {
            return self.until("?>", 0, "XML declaration").map(drop);
        }
        self.space();
        self.expect("version")?;
        self.setting("`1.0`", |version| {
            version
                .strip_prefix("1.")
                .is_some_and(|minor| !minor.is_empty() && minor.bytes().all(|b| b.is_ascii_digit()))
        })?;
        let mut spaced = self.space();
        if spaced && self.eat("encoding") {
            self.setting("the name of an encoding", |name| {
                name.starts_with(|c: char| c.is_ascii_alphabetic())
                    && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
            })?;
            spaced = self.space();
        }
        if spaced && self.eat("standalone") {
            self.setting("`yes` or `no`", |answer| matches!(answer, "yes" | "no"))?;
            self.space();
        }
        self.expect("?>")
    }

    fn setting(&mut self, what: &str, valid: fn(&str) -> bool) -> Result<()> {
        self.equals()?;
        let value = self.quoted()?;
        if valid(value.remainder()) { Ok(()) } else { Err(value.fault(format!("expected {what}"))) }
    }
}
