//! Cuts XPath into tokens. What a word means depends on whether an operand or an operator is due.

use patc_ir::Diagnostic;
use patc_ir::plan::{Axis, Name, NodeTest};
use patc_ir::value::{self, Number};

use super::ast::{ExprKind, Test, TypeOperator};
use super::types::{self, ItemType, Kind, SequenceType};
use super::{FUNCTIONS, Namespaces, Problem, Result, SCHEMA, Source};
use crate::syntax::words::AXES;

#[derive(Clone, Debug)]
pub enum Token {
    Literal(ExprKind),
    Variable(String),
    /// The name before a `(`.
    Function(Name),
    Test(Test),
    Axis(Axis),
    /// `cast as` or its like, with the type.
    Typed(TypeOperator, SequenceType),
    /// A `/` that no step follows.
    Root,
    Symbol(&'static str),
}

const SYMBOLS: &[&str] = &[
    "//", "..", "!=", "<=", ">=", "<<", ">>", "||", "=>", ":=", "/", ".", "@", "(", ")", "[", "]", ",", "|", "=", "<",
    ">", "+", "-", "*", "!",
];

const OPERATORS: &[&str] = &[
    "and",
    "or",
    "div",
    "idiv",
    "mod",
    "eq",
    "ne",
    "lt",
    "le",
    "gt",
    "ge",
    "is",
    "to",
    "union",
    "intersect",
    "except",
    "in",
    "return",
    "satisfies",
    "then",
    "else",
];

pub struct Lexer<'s> {
    source: &'s Source,
    namespaces: Namespaces<'s>,
    at: usize,
    /// Where the token at hand starts.
    start: usize,
    after_operand: bool,
}

impl Iterator for Lexer<'_> {
    type Item = Result<(usize, Token, usize)>;

    fn next(&mut self) -> Option<Self::Item> {
        self.skip_space();
        self.start = self.at;
        let token = self.rest().chars().next().map(|first| self.token(first))?;
        self.after_operand = match &token {
            Ok(Token::Symbol(symbol)) => matches!(*symbol, ")" | "]" | "." | ".."),
            other => !matches!(other, Ok(Token::Function(_) | Token::Axis(_))),
        };
        Some(token.map(|token| (self.start, token, self.at)))
    }
}

impl<'s> Lexer<'s> {
    pub fn new(source: &'s Source, namespaces: Namespaces<'s>) -> Self {
        Self { source, namespaces, at: 0, start: 0, after_operand: false }
    }

    fn rest(&self) -> &'s str {
        &self.source.text[self.at..]
    }

    fn invalid<T>(&self, message: impl Into<String>, label: &str) -> Result<T> {
        Err(Diagnostic::error(message).at(self.source.span(self.start..self.at), label).into())
    }

    fn unsupported<T>(&self, what: impl Into<String>) -> Result<T> {
        Err(Problem::Unsupported(self.source.span(self.start..self.at), what.into()))
    }

    /// White space and comments, which nest. A comment that does not end is left for the parser to stumble over.
    fn skip_space(&mut self) {
        let (mut at, mut open) = (self.at, 0);
        while let [first, rest @ ..] = &self.source.text.as_bytes()[at..] {
            match (first, rest.first()) {
                (b'(', Some(b':')) => (at, open) = (at + 2, open + 1),
                (b':', Some(b')')) if open > 0 => (at, open) = (at + 2, open - 1),
                _ if open > 0 || value::is_space(char::from(*first)) => at += 1,
                _ => break,
            }
            if open == 0 {
                self.at = at;
            }
        }
    }

    /// Whether this text comes next, after any white space.
    fn precedes(&mut self, text: &str) -> bool {
        let before = self.at;
        self.skip_space();
        let rest = self.rest();
        self.at = before;
        rest.starts_with(text)
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.precedes(text);
        if is_next {
            self.skip_space();
            self.at += text.len();
        }
        is_next
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'s str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn token(&mut self, first: char) -> Result<Token> {
        let second = self.rest().chars().nth(1);
        match first {
            '"' | '\'' => return self.string(first).map(|text| Token::Literal(ExprKind::String(text))),
            '0'..='9' => return self.number(),
            '.' if second.is_some_and(|it| it.is_ascii_digit()) => return self.number(),
            '$' => {
                self.at += 1;
                self.skip_space();
                let name = self.written_name();
                return if name.is_empty() {
                    self.invalid("`$` needs a name", "")
                } else {
                    Ok(Token::Variable(name.into()))
                };
            }
            '*' if !self.after_operand => return self.name_test().map(|test| Token::Test(Test::Plain(test))),
            _ if value::is_name_start(first) => return if self.after_operand { self.operator() } else { self.word() },
            _ => {}
        }
        let Some(symbol) = SYMBOLS.iter().find(|symbol| self.rest().starts_with(**symbol)) else {
            self.at += first.len_utf8();
            return match first {
                '?' | '{' | '#' => self.unsupported("maps, arrays and functions as values"),
                _ => self.invalid(format!("XPath has no `{first}`"), "unexpected"),
            };
        };
        self.at += symbol.len();
        Ok(match *symbol {
            "[" if !self.after_operand => return self.unsupported("arrays"),
            "/" if !self.after_operand && !self.starts_step() => Token::Root,
            symbol => Token::Symbol(symbol),
        })
    }

    fn starts_step(&self) -> bool {
        let mut rest = self.rest().trim_start_matches(value::is_space).chars();
        rest.next().is_some_and(|c| value::is_name_start(c) || "*@.($'\"".contains(c))
    }

    fn string(&mut self, quote: char) -> Result<String> {
        let mut text = String::new();
        loop {
            self.at += 1;
            text.push_str(self.take_while(|c| c != quote));
            if self.rest().is_empty() {
                return self.invalid("this string does not end", "it lacks its closing quote");
            }
            self.at += 1;
            if !self.rest().starts_with(quote) {
                return Ok(text);
            }
            text.push(quote);
        }
    }

    fn number(&mut self) -> Result<Token> {
        let mut kind = if self.take_while(|c| c.is_ascii_digit() || c == '.').contains('.') {
            Kind::Decimal
        } else {
            Kind::Integer
        };
        if let Some(exponent) = self.rest().strip_prefix(['e', 'E']).map(|it| it.strip_prefix(['+', '-']).unwrap_or(it))
            && exponent.starts_with(|c: char| c.is_ascii_digit())
        {
            (self.at, kind) = (self.source.text.len() - exponent.len(), Kind::Double);
            self.take_while(|c| c.is_ascii_digit());
        }
        let text = &self.source.text[self.start..self.at];
        let number = if kind == Kind::Double {
            value::parse_number(text).map(Number::from_literal)
        } else {
            Number::parse(text)
        };
        match number {
            Some(number) => Ok(Token::Literal(ExprKind::Number(number, kind))),
            None => self.invalid("this is no number", "not valid, or too large"),
        }
    }

    /// A name with its prefix.
    fn written_name(&mut self) -> &'s str {
        let start = self.at;
        self.take_while(value::is_name_char);
        if self.rest().strip_prefix(':').is_some_and(|local| local.starts_with(value::is_name_start)) {
            self.at += 1;
            self.take_while(value::is_name_char);
        }
        &self.source.text[start..self.at]
    }

    fn qualified(&self, prefix: &str, local: &str) -> Result<Name> {
        let usual = match prefix {
            "xml" => Some(Name::XML),
            "xs" | "xsd" => Some(SCHEMA),
            "fn" => Some(FUNCTIONS),
            _ => None,
        };
        let Some(uri) = (self.namespaces)(prefix).or(usual.map(String::from)) else {
            let error = Diagnostic::error(format!("the prefix `{prefix}` is not declared"));
            let hint = format!("add `<ns prefix=\"{prefix}\" uri=\"…\"/>` to the schema");
            return Err(error.at(self.source.span(self.start..self.at), "unknown prefix").hint(hint).into());
        };
        Ok(Name::new(prefix, uri, local))
    }

    /// A name, which without a prefix is in the namespace `default`.
    pub fn name(&mut self, default: &str) -> Result<Name> {
        self.skip_space();
        if self.eat("Q{") {
            let uri = self.take_while(|c| c != '}');
            self.eat("}");
            return Ok(Name::new("", uri, self.take_while(value::is_name_char)));
        }
        match self.written_name() {
            "" => self.invalid("a name is missing here", ""),
            name if let Some((prefix, local)) = name.split_once(':') => self.qualified(prefix, local),
            name => Ok(Name::new("", default, name)),
        }
    }

    fn name_test(&mut self) -> Result<NodeTest> {
        if self.eat("*:") {
            return Ok(NodeTest::Local(self.name("")?.local));
        } else if self.eat("*") {
            return Ok(NodeTest::Any);
        }
        let name = self.name("")?;
        if self.rest().starts_with(":*") {
            self.at += 2;
            return self.qualified(&name.local, "*").map(NodeTest::Namespace);
        }
        Ok(NodeTest::Name(name))
    }

    fn operator(&mut self) -> Result<Token> {
        let word = self.take_while(value::is_name_char);
        if let Some(operator) = OPERATORS.iter().find(|operator| **operator == word) {
            return Ok(Token::Symbol(operator));
        }
        let operator = match word {
            "cast" if self.eat("as") => TypeOperator::Cast,
            "castable" if self.eat("as") => TypeOperator::Castable,
            "treat" if self.eat("as") => TypeOperator::Require,
            "instance" if self.eat("of") => TypeOperator::Instance,
            _ => return self.invalid(format!("`{word}` is no operator"), "expected an operator, such as `and` or `=`"),
        };
        let is_single = matches!(operator, TypeOperator::Cast | TypeOperator::Castable);
        Ok(Token::Typed(operator, self.sequence_type(is_single)?))
    }

    fn word(&mut self) -> Result<Token> {
        let word = self.written_name();
        if self.eat("::") {
            return match AXES.iter().find(|axis| axis.name() == word) {
                Some(&axis) => Ok(Token::Axis(axis)),
                None if word == "namespace" => self.unsupported("the axis `namespace`"),
                None => self.invalid(format!("there is no axis `{word}`"), "unknown axis"),
            };
        }
        let keywords = [("for", "$"), ("some", "$"), ("every", "$"), ("let", "$"), ("if", "(")];
        if let Some((keyword, _)) = keywords.iter().find(|(keyword, next)| *keyword == word && self.precedes(next)) {
            return Ok(Token::Symbol(keyword));
        }
        if let Some(test) = self.kind_test(word)? {
            return Ok(Token::Test(test));
        }
        self.at = self.start;
        let test = self.name_test()?;
        if !self.precedes("(") {
            return Ok(Token::Test(Test::Plain(test)));
        }
        self.at = self.start;
        self.name(FUNCTIONS).map(Token::Function)
    }

    /// The rest of a test such as `text()`, if `word` starts one.
    fn kind_test(&mut self, word: &str) -> Result<Option<Test>> {
        let before = self.at;
        if !self.eat("(") {
            return Ok(None);
        }
        let has_argument = !self.precedes(")");
        let test = match word {
            "node" => Test::Plain(NodeTest::AnyKind),
            "text" => Test::Plain(NodeTest::Text),
            "comment" => Test::Plain(NodeTest::Comment),
            "document-node" => Test::Document,
            "element" => Test::Element(if has_argument { self.name_test()? } else { NodeTest::Any }),
            "attribute" => Test::Attribute(if has_argument { self.name_test()? } else { NodeTest::Any }),
            "processing-instruction" => {
                let name = self.take_while(|c| c != ')').trim_matches(|c| value::is_space(c) || "'\"".contains(c));
                if !name.chars().all(value::is_name_char) {
                    return self.invalid(format!("`{name}` is no name"), "");
                }
                Test::Plain(NodeTest::ProcessingInstruction(has_argument.then(|| name.into())))
            }
            "function" | "map" | "array" => return self.unsupported("maps, arrays and functions as values"),
            "namespace-node" | "schema-element" | "schema-attribute" => return self.unsupported(format!("`{word}()`")),
            _ => {
                self.at = before;
                return Ok(None);
            }
        };
        if self.eat(")") { Ok(Some(test)) } else { self.unsupported(format!("this form of `{word}()`")) }
    }

    /// With `is_single`, a `*` or `+` after it is an operator.
    pub fn sequence_type(&mut self, is_single: bool) -> Result<SequenceType> {
        self.skip_space();
        let start = self.at;
        let item = match self.written_name() {
            word @ ("item" | "empty-sequence") if self.eat("(") && self.eat(")") => {
                if word == "item" {
                    ItemType::Item
                } else {
                    ItemType::Nothing
                }
            }
            word if let Some(test) = self.kind_test(word)? => ItemType::Node(test),
            _ => {
                self.at = start;
                let name = self.name("")?;
                match types::named(&name.local).filter(|_| name.namespace == SCHEMA) {
                    Some(item) => item,
                    None => return self.unsupported(format!("the type `{name}`")),
                }
            }
        };
        let indicators = if is_single { &["?"][..] } else { &["?", "*", "+"] };
        let indicator = indicators.iter().find(|it| self.eat(it)).copied();
        let optional = matches!(indicator, Some("?" | "*")) || matches!(item, ItemType::Nothing);
        Ok(SequenceType { item, optional, many: matches!(indicator, Some("*" | "+")) })
    }
}
