//! The lexer's other half: elements and templates, in which text is the rule and code the exception.

use patc_ir::Diagnostic;
use patc_ir::value::{is_space, is_xml_char};

use super::lexer::{Lexed, Lexer, Token, not_xml};
use super::words;

fn tag_name(text: &str) -> &str {
    if text.starts_with('.') { "." } else { words::qualified_name(text) }
}

impl Lexer<'_> {
    /// Reads a template from its opening quote. In an attribute value, references are decoded.
    pub(super) fn template(&mut self, in_tag: bool) -> Lexed {
        self.template_to(self.rest().chars().next(), in_tag)
    }

    /// Without a quote, all the text is the template.
    pub(super) fn template_to(&mut self, quote: Option<char>, in_tag: bool) -> Lexed {
        let (start, width) = (self.at, quote.map_or(0, char::len_utf8));
        self.take(width, Token::TemplateOpen);
        loop {
            let (from, mut text) = (self.at, String::new());
            let closed = loop {
                if self.starts_code() {
                    break false;
                }
                match self.escape(in_tag)? {
                    Some(c) => text.push(c),
                    None => {
                        match if let Some(quote) = quote { self.quoted_char(start, quote)? } else { self.next_char()? }
                        {
                            Some(c) => text.push(c),
                            None => break true,
                        }
                    }
                }
            };
            let end = self.at - if closed { width } else { 0 };
            if !text.is_empty() {
                self.tokens.push((from, Token::Text(text), end));
            }
            if closed {
                self.tokens.push((end, Token::TemplateEnd, self.at));
                return Ok(());
            }
            self.braces()?;
        }
    }

    fn starts_code(&self) -> bool {
        self.rest().starts_with('{') && !self.rest().starts_with("{{")
    }

    /// The character that a doubled brace or a reference stands for, if one comes next.
    fn escape(&mut self, references: bool) -> Lexed<Option<char>> {
        let rest = self.rest();
        if rest.starts_with("{{") || rest.starts_with("}}") {
            self.at += 2;
            return Ok(rest.chars().next());
        }
        if rest.starts_with('}') {
            let here = self.span(self.at..self.at + 1);
            return Err(Diagnostic::error("this `}` closes nothing")
                .at(here, "in text")
                .hint("write `}}` for a brace"));
        }
        if references && rest.starts_with('&') { self.reference().map(Some) } else { Ok(None) }
    }

    fn reference(&mut self) -> Lexed<char> {
        let after = &self.rest()[1..];
        let name = &after[..after.find(|c: char| !c.is_alphanumeric() && c != '#').unwrap_or(after.len())];
        let closed = after[name.len()..].starts_with(';');
        let bytes = self.at..self.at + if closed { name.len() + 2 } else { 1 };
        let code = match name {
            _ if !closed => None,
            "lt" => Some(u32::from('<')),
            "gt" => Some(u32::from('>')),
            "amp" => Some(u32::from('&')),
            "quot" => Some(u32::from('"')),
            "apos" => Some(u32::from('\'')),
            _ => match name.strip_prefix("#x") {
                Some(digits) => u32::from_str_radix(digits, 16).ok(),
                None => name.strip_prefix('#').and_then(|digits| digits.parse().ok()),
            },
        };
        self.at = bytes.end;
        let code = code.ok_or_else(|| {
            Diagnostic::error("this is no reference that XML knows")
                .at(self.span(bytes.clone()), "here")
                .hint("write `&amp;` for `&`, and any other character as itself or by number, as in `&#160;`")
        })?;
        char::from_u32(code).filter(|&c| is_xml_char(c)).ok_or_else(|| not_xml(code).at(self.span(bytes), "here"))
    }

    /// Reads an element from its `<`.
    pub(super) fn element(&mut self) -> Lexed {
        let start = self.at;
        self.take(1, Token::TagOpen);
        let name = tag_name(self.rest());
        let tag = self.span(start..self.at + name.len());
        if name == "." {
            self.take(1, Token::Fixed("."));
        }
        loop {
            self.at = self.text.len() - self.rest().trim_start_matches(is_space).len();
            match self.rest().chars().next() {
                Some('{') => self.braces()?,
                Some('=') => self.take(1, Token::Fixed("=")),
                Some('"' | '\'') => self.template(true)?,
                Some(c) if words::is_name_start(c) => self.qualified_name(),
                Some('/') if self.rest().starts_with("/>") => {
                    self.take(1, Token::TagEnd);
                    self.take(1, Token::EndTag);
                    return Ok(());
                }
                Some('>') => break,
                _ => {
                    self.refuse_foreign()?;
                    return Err(Diagnostic::error("this start tag is never closed")
                        .at(tag, "it starts here")
                        .at(self.span(self.at..self.at), "expected an attribute, `>` or `/>`"));
                }
            }
        }
        self.take(1, Token::TagEnd);
        let unclosed = || {
            Diagnostic::error("this element is never closed")
                .at(tag, "it starts here")
                .hint(format!("end it with `</{name}>`, or write `/>` if it is empty"))
        };
        if !self.children(name)? {
            return Err(unclosed());
        }
        let closing = tag_name(&self.rest()[2..]);
        let after = self.rest()[2 + closing.len()..].trim_start_matches(is_space);
        let length = self.rest().len() - after.len() + usize::from(after.starts_with('>'));
        let end_tag = self.span(self.at..self.at + length);
        if !closing.is_empty() && closing != name {
            return Err(unclosed().at(end_tag, format!("this closes `{closing}`")));
        }
        if !after.starts_with('>') {
            return Err(Diagnostic::error("this end tag is never closed").at(end_tag, "expected `>` after this"));
        }
        self.take(length, Token::EndTag);
        Ok(())
    }

    /// Reads the content of an element, and tells whether an end tag follows.
    fn children(&mut self, name: &str) -> Lexed<bool> {
        loop {
            let (from, mut text, mut blank) = (self.at, String::new(), true);
            while !self.starts_code() {
                let rest = self.rest();
                if let Some((inside, _)) = rest.strip_prefix("<!--").and_then(|it| it.split_once("-->")) {
                    self.at += inside.len() + "<!---->".len();
                } else if let Some((inside, _)) = rest.strip_prefix("<![CDATA[").and_then(|it| it.split_once("]]>")) {
                    self.at += "<![CDATA[".len();
                    for _ in inside.chars() {
                        text.extend(self.next_char()?);
                    }
                    (self.at, blank) = (self.at + "]]>".len(), false);
                } else if rest.starts_with('<') {
                    break;
                } else if rest.is_empty()
                    || rest.starts_with('}') && !rest.starts_with("}}") && !self.closes_later(name)
                {
                    return Ok(false);
                } else if let Some(c) = self.escape(true)? {
                    text.push(c);
                    blank = false;
                } else if let Some(c) = self.next_char()? {
                    text.push(c);
                    blank &= is_space(c);
                }
            }
            if !blank {
                self.tokens.push((from, Token::Text(text), self.at));
            }
            match self.rest().strip_prefix('<') {
                None => self.braces()?,
                Some(after) if after.starts_with('/') => return Ok(true),
                Some(_) if words::starts_tag(self.rest()) => self.nested(Self::element)?,
                Some(_) => {
                    let here = self.span(self.at..self.at + 1);
                    return Err(Diagnostic::error("this `<` starts no tag")
                        .at(here, "in text")
                        .hint("write `&lt;` for `<`"));
                }
            }
        }
    }

    /// Tells a stray `}` in text from the `}` of a pattern whose element was left open.
    fn closes_later(&self, name: &str) -> bool {
        let end_tag = format!("</{name}");
        self.rest().lines().take_while(|line| !words::is_header(line)).any(|line| line.contains(&end_tag))
    }
}
