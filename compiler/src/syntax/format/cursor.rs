//! Hands out a declaration's tokens in order, as they were written, with the comments between them.

use pretty::{Arena, Doc, DocAllocator, DocBuilder};

use crate::syntax::lexer::Token;

pub type Piece<'a> = DocBuilder<'a, Arena<'a>>;

/// What stands between two tokens unless a comment does.
#[derive(Clone, Copy, PartialEq)]
pub enum Gap {
    Nothing,
    Space,
    /// A space, or a new line if the group is too long or the author started one here.
    Line,
    /// A new line, after an empty one if the author left one.
    Break,
}

pub struct Cursor<'a> {
    pub arena: &'a Arena<'a>,
    text: &'a str,
    tokens: &'a [(usize, Token, usize)],
    /// The text before this is laid out.
    at: usize,
}

/// The comment after the code of a line, with the space that aligns it.
pub fn trailing(rest_of_line: &str) -> String {
    let comment = rest_of_line.trim_end();
    if comment.starts_with('#') { format!(" {comment}") } else { comment.into() }
}

/// A line break takes the indentation of what follows it. The empty text makes that its own.
fn new_line<'a>(arena: &'a Arena<'a>) -> Piece<'a> {
    arena.hardline().append(arena.alloc(Doc::BorrowedText("")))
}

impl<'a> Cursor<'a> {
    pub fn new(arena: &'a Arena<'a>, text: &'a str, tokens: &'a [(usize, Token, usize)]) -> Self {
        Self { arena, text, tokens, at: 0 }
    }

    pub fn peek(&self) -> Option<&'a Token> {
        self.tokens.first().map(|token| &token.1)
    }

    /// Takes the text before the next token.
    pub fn blank(&mut self) -> &'a str {
        let start = self.at;
        self.at = self.tokens.first().map_or(start, |token| token.0);
        &self.text[start..self.at]
    }

    /// The next token, and the comments before it that no gap has taken.
    pub fn token(&mut self) -> Piece<'a> {
        let before = self.gap(Gap::Nothing);
        let Some(((start, token, end), rest)) = self.tokens.split_first() else { return before };
        (self.tokens, self.at) = (rest, *end);
        let written = &self.text[*start..*end];
        before.append(match token {
            Token::Axis(_) | Token::Test(_) | Token::EndTag => {
                self.arena.text(written.replace(patc_ir::value::is_space, ""))
            }
            _ => self.verbatim(written),
        })
    }

    /// The next token and a space.
    pub fn word(&mut self) -> Piece<'a> {
        self.token().append(self.gap(Gap::Space))
    }

    /// The next `count` tokens, with spaces between them.
    pub fn words(&mut self, count: usize) -> Piece<'a> {
        (1..count).fold(self.arena.nil(), |all, _| all.append(self.word())).append(self.token())
    }

    /// All tokens up to `end`, untouched.
    pub fn through(&mut self, end: usize) -> Piece<'a> {
        let before = self.gap(Gap::Nothing);
        self.tokens = &self.tokens[self.tokens.partition_point(|token| token.0 < end)..];
        let start = std::mem::replace(&mut self.at, end);
        before.append(self.verbatim(&self.text[start..end]))
    }

    /// Text whose further lines keep their own indentation.
    pub fn verbatim(&self, text: &'a str) -> Piece<'a> {
        self.arena.intersperse(text.split('\n'), self.bare_line())
    }

    fn bare_line(&self) -> Piece<'a> {
        let arena = self.arena;
        arena.nesting(move |indent| new_line(arena).nest(-indent.cast_signed()).into_doc())
    }

    pub fn gap(&mut self, gap: Gap) -> Piece<'a> {
        let (comments, end) = self.split_gap(gap);
        comments.append(end)
    }

    /// A gap as its comments and its last space or new line, which before a closing brace are indented differently.
    pub fn split_gap(&mut self, gap: Gap) -> (Piece<'a>, Piece<'a>) {
        let (arena, blank) = (self.arena, self.blank());
        let mut lines = blank.split('\n');
        let after_code = arena.alloc(Doc::OwnedText(trailing(lines.next().unwrap_or_default()).into()));
        // A long comment is no reason to break the code before it.
        let mut comments = DocBuilder(arena, Doc::RenderLen(0, after_code).into());
        let mut empty = 0;
        for line in lines.map(str::trim) {
            if line.is_empty() {
                empty += 1;
                continue;
            }
            if std::mem::take(&mut empty) > 0 && gap == Gap::Break {
                comments = comments.append(self.bare_line());
            }
            comments = comments.append(new_line(arena)).append(line);
        }
        let end = match gap {
            Gap::Break if empty > 1 => self.bare_line().append(new_line(arena)),
            Gap::Break => new_line(arena),
            _ if blank.contains('#') => new_line(arena),
            Gap::Line if blank.contains('\n') => new_line(arena),
            Gap::Line => arena.line(),
            Gap::Space => arena.space(),
            Gap::Nothing => arena.nil(),
        };
        (comments, end)
    }
}
