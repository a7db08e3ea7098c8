//! The grammar of XML Schema's regular expressions, with the additions of XPath 3.1.

use regex_syntax::hir::ClassUnicode;

use crate::tree::{Kind, Node, Quantifier};
use crate::{Error, class};

/// `fancy-regex` stops at 64, and printing can add a few levels.
const MOST_DEPTH: usize = 50;
/// Bounds the memory that resolved classes take before the size of the whole is known.
const MOST_RANGES: usize = 2_000_000;

pub(crate) fn parse(pattern: &str, ignore_case: bool) -> Result<Node, Error> {
    let mut parser = Parser { pattern, at: 0, ignore_case, depth: 0, closed: Vec::new(), ranges: 0 };
    let tree = parser.choice()?;
    if parser.eat(")") {
        return Err(parser.error(parser.at - 1, "this `)` closes nothing").hint(r"write `\)` for the character"));
    }
    Ok(tree)
}

struct Parser<'a> {
    pattern: &'a str,
    at: usize,
    ignore_case: bool,
    depth: usize,
    /// For each capturing group so far, whether its `)` has been read.
    closed: Vec<bool>,
    ranges: usize,
}

/// What a character or an escape stands for.
enum Item {
    Char(char),
    Set(ClassUnicode),
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        &self.pattern[self.at..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn next(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.at += c.len_utf8())
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    fn error(&self, start: usize, message: impl Into<String>) -> Error {
        Error::new(start..self.at, message)
    }

    fn node(&self, start: usize, kind: Kind) -> Node {
        Node { kind, bytes: start..self.at }
    }

    fn nested<T>(&mut self, start: usize, read: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        if self.depth == MOST_DEPTH {
            return Err(self.error(start, format!("the regular expression is nested more than {MOST_DEPTH} deep")));
        }
        self.depth += 1;
        let inside = read(self);
        self.depth -= 1;
        inside
    }

    fn choice(&mut self) -> Result<Node, Error> {
        let start = self.at;
        let first = self.sequence()?;
        if self.peek() != Some('|') {
            return Ok(first);
        }
        let mut branches = vec![first];
        while self.eat("|") {
            branches.push(self.sequence()?);
        }
        Ok(self.node(start, Kind::Choice(branches)))
    }

    fn sequence(&mut self) -> Result<Node, Error> {
        let start = self.at;
        let mut pieces = Vec::new();
        while let Some(first) = self.peek().filter(|c| !"|)".contains(*c)) {
            let atom = self.atom(first)?;
            pieces.push(self.quantified(atom)?);
        }
        Ok(self.node(start, Kind::Sequence(pieces)))
    }

    fn atom(&mut self, first: char) -> Result<Node, Error> {
        let start = self.at;
        self.next();
        let kind = match first {
            '^' => Kind::Start,
            '$' => Kind::End,
            '.' => Kind::Set(class::of(r"[^\n\r]")),
            '(' => self.group(start)?,
            '[' => Kind::Set(self.class(start)?),
            '\\' if matches!(self.peek(), Some('1'..='9')) => self.back_reference(start)?,
            '\\' => match self.escape(start)? {
                Item::Char(c) => Kind::Set(self.range(c, c)),
                Item::Set(set) => Kind::Set(set),
            },
            '?' | '*' | '+' | '{' => {
                let or = if first == '*' { ", or `.*` for any text" } else { "" };
                let error = self.error(start, format!("there is nothing here for `{first}` to repeat"));
                return Err(error.hint(format!(r"write `\{first}` for the character{or}")));
            }
            ']' | '}' => {
                let error = self.error(start, format!("this `{first}` closes nothing"));
                return Err(error.hint(format!(r"write `\{first}` for the character")));
            }
            c => Kind::Set(self.range(c, c)),
        };
        if let Kind::Set(set) = &kind {
            self.ranges += set.ranges().len();
            if self.ranges > MOST_RANGES {
                return Err(crate::check::too_large(self.pattern));
            }
        }
        Ok(self.node(start, kind))
    }

    fn range(&self, first: char, last: char) -> ClassUnicode {
        if self.ignore_case { class::caseless(first, last) } else { class::range(first, last) }
    }

    fn quantified(&mut self, atom: Node) -> Result<Node, Error> {
        let start = self.at;
        let (least, most) = match self.next() {
            Some('?') => (0, Some(1)),
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some('{') => self.bounds(start)?,
            _ => {
                self.at = start;
                return Ok(atom);
            }
        };
        let reluctant = self.eat("?");
        if matches!(self.peek(), Some('?' | '*' | '+' | '{')) {
            self.next();
            let hint = "XPath has no possessive quantifiers; to repeat a repetition, put it in parentheses";
            return Err(self.error(start, "one quantifier follows another").hint(hint));
        }
        Ok(self.node(atom.bytes.start, Kind::Repeat(Box::new(atom), Quantifier { least, most, reluctant })))
    }

    fn bounds(&mut self, start: usize) -> Result<(u32, Option<u32>), Error> {
        let least = self.count();
        let most = if self.eat(",") { self.count() } else { least };
        match (least, self.eat("}")) {
            (Some(least), true) if most.is_some_and(|most| most < least) => {
                Err(self.error(start, "the least number of repeats is above the greatest"))
            }
            (Some(least), true) => Ok((least, most)),
            _ => Err(self
                .error(start, "this is not a number of repeats")
                .hint(r"write `{3}`, `{3,}` or `{0,3}` without spaces, or `\{` for the character")),
        }
    }

    fn count(&mut self) -> Option<u32> {
        let digits = &self.rest()[..self.rest().bytes().take_while(u8::is_ascii_digit).count()];
        self.at += digits.len();
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX))
    }

    fn group(&mut self, start: usize) -> Result<Kind, Error> {
        let number = if self.eat("?:") {
            None
        } else if self.eat("?") {
            return Err(self.foreign_group(start));
        } else {
            self.closed.push(false);
            Some(self.closed.len())
        };
        let inside = self.nested(start, Self::choice)?;
        if !self.eat(")") {
            return Err(Error::new(start..start + 1, "this `(` is never closed").hint(r"write `\(` for the character"));
        }
        if let Some(number) = number {
            self.closed[number - 1] = true;
        }
        Ok(Kind::Group(number, Box::new(inside)))
    }

    fn foreign_group(&mut self, start: usize) -> Error {
        let (what, hint) = if ["=", "!", "<=", "<!"].iter().any(|mark| self.eat(mark)) {
            ("look-ahead or look-behind", "join two tests instead, as in `matches(., \"a\") and not matches(., \"b\")`")
        } else if ["<", "P<", "'"].iter().any(|mark| self.eat(mark)) {
            ("named groups", r"write `(…)`, and refer to it by its number, as in `\1`")
        } else if self.eat("i") {
            ("flags inside the pattern", "give the flag as a third argument: `matches(…, \"…\", \"i\")`")
        } else {
            ("such group", "only `(…)` and `(?:…)` exist")
        };
        self.error(start, format!("XPath's regular expressions have no {what}")).hint(hint)
    }

    fn back_reference(&mut self, start: usize) -> Result<Kind, Error> {
        let mut number = 0;
        // A further digit belongs to the number only if so many groups have been opened.
        while let Some(digit) = self.peek().and_then(|c| c.to_digit(10)) {
            let longer = number * 10 + digit as usize;
            if number > 0 && longer > self.closed.len() {
                break;
            }
            number = longer;
            self.next();
        }
        match self.closed.get(number - 1) {
            Some(true) => Ok(Kind::BackReference(number)),
            Some(false) => Err(self.error(start, format!("this refers to group {number} from inside it"))),
            None => Err(self.error(start, format!("there is no group {number} before this back-reference"))),
        }
    }

    /// What follows a backslash.
    fn escape(&mut self, start: usize) -> Result<Item, Error> {
        let Some(letter) = self.next() else {
            return Err(self.error(start, "the pattern ends in a backslash").hint(r"write `\\` for the character"));
        };
        Ok(match letter {
            'n' => Item::Char('\n'),
            'r' => Item::Char('\r'),
            't' => Item::Char('\t'),
            'p' => Item::Set(self.property(start)?),
            'P' => Item::Set(class::negated(self.property(start)?)),
            _ if r"\|.?*+(){}-[]^$".contains(letter) => Item::Char(letter),
            _ => Item::Set(class::escape(letter).ok_or_else(|| {
                self.error(start, format!(r"XPath's regular expressions have no `\{letter}`")).hint(instead_of(letter))
            })?),
        })
    }

    fn property(&mut self, start: usize) -> Result<ClassUnicode, Error> {
        let Some((name, _)) = self.rest().strip_prefix('{').and_then(|rest| rest.split_once('}')) else {
            return Err(self.error(start, "a name in braces must follow").hint(r"as in `\p{Lu}`"));
        };
        self.at += name.len() + 2;
        class::property(name).ok_or_else(|| {
            let hint = if class::property(&format!("Is{name}")).is_some() {
                format!("write `Is{name}` for the block of that name")
            } else {
                r"categories look like `\p{L}` or `\p{Lu}`, and blocks like `\p{IsBasicLatin}`".into()
            };
            self.error(start, format!("`{name}` is no Unicode category or block")).hint(hint)
        })
    }

    /// What follows a `[`.
    fn class(&mut self, open: usize) -> Result<ClassUnicode, Error> {
        let negative = self.eat("^");
        let first = self.at;
        let mut set = ClassUnicode::empty();
        while self.peek() != Some(']') && !self.rest().starts_with("-[") {
            set.union(&self.class_part(open, first)?);
        }
        if self.at == first {
            self.next();
            return Err(self
                .error(open, "this class is empty")
                .hint(r"inside a class, write `\]` and `\[` for brackets"));
        }
        if negative {
            set.negate();
        }
        if self.eat("-[") {
            let start = self.at - 1;
            set.difference(&self.nested(start, |parser| parser.class(start))?);
        }
        if !self.eat("]") {
            return Err(self
                .error(open, "a `]` must follow the class that is subtracted")
                .hint("as in `[a-z-[aeiou]]`"));
        }
        Ok(set)
    }

    fn class_part(&mut self, open: usize, first: usize) -> Result<ClassUnicode, Error> {
        let start = self.at;
        let low = self.class_item(open, first)?;
        let is_range = self.peek() == Some('-') && !["-]", "-[", "--["].iter().any(|end| self.rest().starts_with(end));
        if !is_range {
            return Ok(match low {
                Item::Char(c) => self.range(c, c),
                Item::Set(set) => set,
            });
        }
        self.next();
        let bare_hyphen = self.pattern[start..].starts_with('-') || self.peek() == Some('-');
        match (low, self.class_item(open, first)?) {
            (Item::Char(low), Item::Char(high)) if low > high => Err(self.error(start, "this range runs backwards")),
            (Item::Char(low), Item::Char(high)) if !bare_hyphen => Ok(self.range(low, high)),
            _ => Err(self.error(start, "this is not a range of characters").hint(r"write `\-` for a hyphen")),
        }
    }

    fn class_item(&mut self, open: usize, first: usize) -> Result<Item, Error> {
        let start = self.at;
        match self.next() {
            None => Err(Error::new(open..open + 1, "this `[` is never closed").hint(r"write `\[` for the character")),
            Some('\\') => self.escape(start),
            Some('[') if self.peek() == Some(':') => Err(self
                .error(start, "XPath's regular expressions have no POSIX classes")
                .hint(r"write `\p{L}` for letters, `\d` for digits and `\s` for white space")),
            Some('[') => Err(self.error(start, "a `[` stands inside a class").hint(r"write `\[` for the character")),
            Some('-')
                if start != first && !matches!(self.peek(), None | Some(']')) && !self.rest().starts_with("-[") =>
            {
                Err(self.error(start, "this `-` is in no range").hint(r"write `\-`, or put it last in the class"))
            }
            Some(c) => Ok(Item::Char(c)),
        }
    }
}

fn instead_of(letter: char) -> String {
    match letter {
        'b' | 'B' | '<' | '>' => r"for a whole word, write `(^|\W)word(\W|$)`".into(),
        'A' => "write `^` for the start of the text".into(),
        'z' | 'Z' => "write `$` for the end of the text".into(),
        'u' | 'U' | 'x' | '0' => r"write the character itself, or a category such as `\p{Zs}`".into(),
        'h' => r"write `[ \t]` for a space or a tab".into(),
        'Q' | 'E' => "to find fixed text, use `contains`".into(),
        '1'..='9' => "a back-reference cannot stand in a class".into(),
        _ if letter.is_alphanumeric() => r"write `\\` for a backslash".into(),
        _ => format!("`{letter}` needs no backslash"),
    }
}
