//! Cuts one declaration into tokens. No word is reserved: what came before tells a keyword from a name.

use std::ops::Range;

use patc_ir::plan::Axis;
use patc_ir::value::{is_space, is_xml_char};
use patc_ir::{Diagnostic, Origin, Span};

use super::rules::Applying;
use super::words::{self, DECLARATIONS};
use crate::limits::NESTING;
use crate::suggest::did_you_mean;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    /// A keyword or a punctuation mark.
    Fixed(&'static str),
    Var(String),
    Name(String),
    /// A node test that is no name.
    Test(String),
    Axis(Axis),
    String(String),
    Number(patc_ir::value::Number),
    /// `/` with no step after it.
    Root,
    Text(String),
    TagOpen,
    TagEnd,
    EndTag,
    TemplateOpen,
    TemplateEnd,
    /// It has no length.
    ApplyEnd,
}

/// What a word or `*` or `<` would be at this point.
#[derive(Clone, Copy, PartialEq)]
enum Expect {
    Operand,
    /// An operand in which even `not` and `if` are names.
    Name,
    Operator,
    /// The first word in braces, which may start a query.
    Query,
}

pub(super) type Lexed<T = ()> = Result<T, Diagnostic>;

pub(super) struct Lexer<'a> {
    pub text: &'a str,
    pub at: usize,
    pub origin: Origin,
    pub tokens: Vec<(usize, Token, usize)>,
    /// The first string that runs over the end of a line: the likely cause if an error follows.
    pub long_string: Option<usize>,
    /// The number of open `[`.
    pub predicates: usize,
    depth: usize,
}

const PUNCTUATION: [&str; 19] =
    ["//", "..", "!=", "<=", ">=", "<<", ">>", "/", ".", "@", ",", ":", "=", "<", ">", "+", "-", "*", "|"];

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, origin: Origin) -> Self {
        Self { text, at: 0, origin, tokens: Vec::new(), long_string: None, predicates: 0, depth: 0 }
    }

    /// Reads up to the next declaration.
    pub fn declaration(&mut self) -> Lexed {
        self.code(None, Expect::Operator)
    }

    /// Reads all the text as one expression.
    pub fn expression(&mut self) -> Lexed {
        self.code(None, Expect::Operand)
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn span(&self, bytes: Range<usize>) -> Span {
        Span::new(self.origin, bytes)
    }

    /// Adds a token for the next `length` bytes.
    pub fn take(&mut self, length: usize, token: Token) {
        self.tokens.push((self.at, token, self.at + length));
        self.at += length;
    }

    fn fixed(&mut self, text: &'static str) {
        self.take(text.len(), Token::Fixed(text));
    }

    /// The token `back` places before the last, if it is fixed.
    pub fn previous(&self, back: usize) -> Option<&'static str> {
        match self.tokens.iter().rev().nth(back) {
            Some((_, Token::Fixed(text), _)) => Some(text),
            _ => None,
        }
    }

    /// Runs `read` one level deeper.
    pub fn nested(&mut self, read: impl FnOnce(&mut Self) -> Lexed) -> Lexed {
        let outside = self.depth;
        self.descend()?;
        read(self)?;
        self.depth = outside;
        Ok(())
    }

    fn descend(&mut self) -> Lexed {
        self.depth += 1;
        if self.depth <= NESTING {
            return Ok(());
        }
        let here = self.span(self.at..self.at);
        Err(Diagnostic::error(format!("this is nested more than {NESTING} levels deep")).at(here, "too deep"))
    }

    /// Reads `{ … }` in an element or a template.
    pub fn braces(&mut self) -> Lexed {
        self.bracketed("{", "}", Expect::Query)
    }

    fn bracketed(&mut self, open: &'static str, close: &'static str, expect: Expect) -> Lexed {
        let start = self.at;
        self.fixed(open);
        let first = words::skip_blank(self.rest());
        let compares = first.starts_with(['=', '<', '>']) || first.starts_with("!=");
        let is = first.strip_prefix("is").is_some_and(|after| words::skip_blank(after).starts_with('$'));
        let implied = open == "[" && (compares || is);
        if implied {
            self.take(0, Token::Fixed("."));
        }
        self.predicates += usize::from(open == "[");
        self.nested(|lexer| lexer.code(Some((start, close)), if implied { Expect::Operator } else { expect }))?;
        self.predicates -= usize::from(open == "[");
        Ok(())
    }

    fn code(&mut self, open: Option<(usize, &'static str)>, mut expect: Expect) -> Lexed {
        let mut level = self.depth;
        // The depth without the `not`s and signs before the operand that is being read.
        let mut unsigned = level;
        // Whether the next string is the message of a finding.
        let mut reports = false;
        let mut applying = Applying::default();
        loop {
            self.at = self.text.len() - words::skip_blank(self.rest()).len();
            let (rest, word) = (self.rest(), words::name(self.rest()));
            let started = !self.tokens.is_empty() && self.previous(0) != Some("default");
            let follows = open.is_none() && expect == Expect::Operator && DECLARATIONS.contains(&word);
            let starts_line = self.text[..self.at].ends_with('\n') && words::is_header(rest);
            let Some(c) = rest.chars().next().filter(|_| !(started && (follows || starts_line))) else {
                return open.map_or(Ok(()), |(start, close)| Err(self.unclosed(start, close)));
            };
            if matches!(c, ')' | ']' | '}') {
                self.end_apply(&mut applying);
                return self.close(open);
            }
            if matches!(c, '"' | '\'') && (std::mem::take(&mut reports) || self.previous(0) == Some("into")) {
                self.template(false)?;
                expect = Expect::Operator;
                continue;
            }
            expect = self.token(c, expect)?;
            self.follow_apply(&mut applying);
            reports |= self.previous(0) == Some("report");
            // `if`, `for`, `not` and `-` nest without brackets.
            match self.previous(0) {
                Some("not" | "-") => self.descend()?,
                Some("if") => {
                    self.descend()?;
                    unsigned = self.depth;
                }
                Some("for" | "some" | "every") => {
                    self.descend()?;
                    (level, unsigned) = (self.depth, self.depth);
                }
                Some("," | "add" | "where" | "return" | "rule") => (self.depth, unsigned) = (level, level),
                _ => self.depth = unsigned,
            }
        }
    }

    fn unclosed(&self, start: usize, close: &str) -> Diagnostic {
        let end = self.tokens.last().map_or(start, |token| token.2);
        Diagnostic::error(format!("this `{}` is never closed", &self.text[start..=start]))
            .at(self.span(start..start + 1), "opened here")
            .at(self.span(end..end), format!("`{close}` is missing here, or earlier"))
    }

    fn close(&mut self, open: Option<(usize, &'static str)>) -> Lexed {
        match open {
            Some((_, close)) if self.rest().starts_with(close) => {
                self.fixed(close);
                Ok(())
            }
            Some((start, close)) => Err(self.unclosed(start, close)),
            None => Err(Diagnostic::error(format!("this `{}` closes nothing", &self.rest()[..1]))
                .at(self.span(self.at..self.at + 1), "no bracket is open here")),
        }
    }

    /// Fails at a habit from another language, or at what a word processor has put in.
    pub fn refuse_foreign(&self) -> Lexed {
        let Some(error) = words::foreign(self.rest()) else { return Ok(()) };
        Err(Diagnostic::error(error.message).at(self.span(self.at..self.at + error.length), "here").hint(error.hint))
    }

    fn token(&mut self, c: char, expect: Expect) -> Lexed<Expect> {
        let rest = self.rest();
        let operand = expect != Expect::Operator;
        let after = &rest[c.len_utf8()..];
        if rest.starts_with("=>") && self.in_transform() && self.predicates == 0 {
            self.fixed("=>");
            return Ok(Expect::Operand);
        }
        self.refuse_foreign()?;
        match c {
            '(' => self.bracketed("(", ")", Expect::Operand)?,
            '[' => self.bracketed("[", "]", Expect::Operand)?,
            '{' => self.bracketed("{", "}", if operand { Expect::Query } else { Expect::Operator })?,
            '?' if self.previous(1) == Some("as") => self.fixed("?"),
            '"' | '\'' => self.string(c)?,
            '<' if operand && words::starts_tag(rest) => self.nested(Self::element)?,
            '$' if !words::name(after).is_empty() => {
                let name = words::name(after);
                self.take(1 + name.len(), Token::Var(name.into()));
            }
            '*' if operand => {
                let local = after.strip_prefix(':').map_or("", words::name);
                let length = if local.is_empty() { 1 } else { 2 + local.len() };
                self.take(length, Token::Test(rest[..length].into()));
            }
            '/' if operand && !after.starts_with('/') && (!words::starts_step(after) || self.follows_root(after)) => {
                self.take(1, Token::Root)
            }
            _ if rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) => self.number()?,
            _ if words::is_name_start(c) => return self.word(expect),
            _ => {
                let mark = PUNCTUATION.into_iter().find(|mark| rest.starts_with(mark)).ok_or_else(|| self.stray(c))?;
                self.fixed(mark);
                return Ok(match mark {
                    "." | ".." => Expect::Operator,
                    "/" | "//" | "@" | ":" | "|" => Expect::Name,
                    _ => Expect::Operand,
                });
            }
        }
        Ok(Expect::Operator)
    }

    fn stray(&self, c: char) -> Diagnostic {
        let here = self.span(self.at..self.at + c.len_utf8());
        match c {
            '$' => Diagnostic::error("`$` needs a name right after it").at(here, "as in `$record`"),
            '?' => Diagnostic::error("`?` means nothing here")
                .at(here, "unexpected")
                .hint("the language has no maps and arrays to look into; take a step with `/`"),
            '!'..='~' => Diagnostic::error(format!("`{c}` means nothing here")).at(here, "unexpected"),
            _ => Diagnostic::error(format!("the character U+{:04X} means nothing here", u32::from(c)))
                .at(here, "unexpected"),
        }
    }

    fn word(&mut self, expect: Expect) -> Lexed<Expect> {
        let rest = self.rest();
        let word = words::name(rest);
        let after = &rest[word.len()..];
        if expect != Expect::Name
            && let Some(word) = self.rule_word(word, after, expect != Expect::Operator)
        {
            self.fixed(word);
            return Ok(match word {
                "order" => Expect::Operator,
                "otherwise" | "rule" | "mode" => Expect::Name,
                _ => Expect::Operand,
            });
        }
        if let Some(keyword) = words::all().find(|&it| it == word)
            && self.is_keyword(keyword, after, expect)
        {
            self.fixed(keyword);
            return Ok(match keyword {
                "desc" | "order" | "group" | "cast" | "castable" | "default" | "exists" | "forall" | "count"
                | "sum" | "min" | "max" | "avg" => Expect::Operator,
                "in" if matches!(self.tokens.iter().rev().nth(1), Some((_, Token::Var(_), _))) => Expect::Operand,
                "in" | "mark" | "value" | "copy" | "drop" | "as" | "report" => Expect::Name,
                _ if DECLARATIONS.contains(&keyword) => Expect::Name,
                _ => Expect::Operand,
            });
        }
        if let Some(step) = after.trim_start_matches(is_space).strip_prefix("::") {
            let axis = self.axis(word)?;
            self.take(rest.len() - step.len(), Token::Axis(axis));
            return Ok(Expect::Name);
        }
        // In `def node()` and `pattern all = node()` the word is a name.
        let is_second = self.tokens.len() == 1 && self.previous(0).is_some_and(|first| DECLARATIONS.contains(&first));
        let is_declared = is_second || self.tokens.len() == 3 && self.previous(2) == Some("pattern");
        match words::kind_test(rest) {
            Some((length, test)) if !is_declared => self.take(length, Token::Test(test)),
            _ if after.starts_with(":*") => self.take(word.len() + 2, Token::Test(format!("{word}:*"))),
            _ => self.qualified_name(),
        }
        Ok(Expect::Operator)
    }

    pub fn qualified_name(&mut self) {
        let name = words::qualified_name(self.rest());
        self.take(name.len(), Token::Name(name.into()));
    }

    fn is_keyword(&self, word: &str, after: &str, expect: Expect) -> bool {
        let next = words::skip_blank(after);
        if after.starts_with(':') {
            return false;
        }
        match (expect, word) {
            (Expect::Name, _) => false,
            (_, "exists" | "forall" | "count" | "sum" | "min" | "max" | "avg") => {
                let in_view = matches!(self.tokens.first(), Some((_, Token::Fixed("view"), _)));
                next.strip_prefix('{').is_some_and(|inside| !in_view || words::skip_blank(inside).starts_with('$'))
            }
            (Expect::Operator, _) | (_, "not" | "if") => true,
            (_, "attributes") => self.previous(0) == Some("add") && words::starts_operand(after),
            (Expect::Query, "match") => next.starts_with('$'),
            (_, "for" | "some" | "every") => next.starts_with('$'),
            (Expect::Query, "limit") => next.starts_with(|c: char| c == '$' || c.is_ascii_digit()),
            (Expect::Query, "order" | "group") => words::name(next) == "by",
            (Expect::Query, "report") => matches!(words::name(next), "error" | "warning" | "info"),
            (Expect::Query, "return") => words::starts_operand(after),
            _ => false,
        }
    }

    fn axis(&self, name: &str) -> Lexed<Axis> {
        words::AXES.into_iter().find(|axis| axis.name() == name).ok_or_else(|| {
            let hint = match name {
                "namespace" => Some("`namespace-uri(node)` gives the namespace of a node".into()),
                _ => did_you_mean(name, words::AXES.map(Axis::name), ""),
            };
            Diagnostic::error(format!("there is no axis `{name}`"))
                .at(self.span(self.at..self.at + name.len()), "unknown axis")
                .hints(hint)
        })
    }

    fn number(&mut self) -> Lexed {
        let rest = self.rest();
        let digits = |text: &'a str| text.trim_start_matches(|c: char| c.is_ascii_digit());
        let mut end = digits(rest);
        end = end.strip_prefix('.').map_or(end, digits);
        if let Some(exponent) = end.strip_prefix(['e', 'E']).map(|it| it.strip_prefix(['+', '-']).unwrap_or(it))
            && digits(exponent).len() < exponent.len()
        {
            end = digits(exponent);
        }
        let length = rest.len() - end.len();
        let number = patc_ir::value::Number::parse(&rest[..length]).ok_or_else(|| {
            Diagnostic::error("this number is too large")
                .at(self.span(self.at..self.at + length), "beyond about 1.8e308")
        })?;
        self.take(length, Token::Number(number));
        Ok(())
    }

    fn string(&mut self, quote: char) -> Lexed {
        let start = self.at;
        let mut content = String::new();
        self.at += 1;
        while let Some(c) = self.quoted_char(start, quote)? {
            content.push(c);
        }
        self.tokens.push((start, Token::String(content), self.at));
        Ok(())
    }

    /// The next character of the string that starts at `start`, or `None` after its closing quote.
    pub fn quoted_char(&mut self, start: usize, quote: char) -> Lexed<Option<char>> {
        let c = self.next_char()?.ok_or_else(|| self.unclosed_string(start))?;
        if c == '\n' {
            self.long_string.get_or_insert(start);
        }
        if c == quote {
            if !self.rest().starts_with(quote) {
                return Ok(None);
            }
            self.at += 1;
        }
        Ok(Some(c))
    }

    /// The next character of the user's text, which XML must be able to hold.
    pub fn next_char(&mut self) -> Lexed<Option<char>> {
        let Some(c) = self.rest().chars().next() else { return Ok(None) };
        let bytes = self.at..self.at + c.len_utf8();
        self.at = bytes.end;
        if is_xml_char(c) { Ok(Some(c)) } else { Err(not_xml(u32::from(c)).at(self.span(bytes), "here")) }
    }

    pub fn unclosed_string(&self, start: usize) -> Diagnostic {
        let quote = &self.text[start..=start];
        let line = self.text[start..].lines().next().unwrap_or_default();
        let hint = if line.contains(['”', '“', '’']) {
            format!("a typographic quote does not close it: use {quote}")
        } else {
            format!("end it with {quote}; to put that quote inside a string, double it")
        };
        Diagnostic::error("this string is never closed").at(self.span(start..start + 1), "it starts here").hint(hint)
    }
}

pub fn not_xml(code: u32) -> Diagnostic {
    Diagnostic::error(format!("XML cannot hold the character U+{code:04X}"))
}
