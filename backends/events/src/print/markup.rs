//! Writes tags and text as XML or HTML, and declares the namespaces that names need.

use std::borrow::Cow;

use patc_ir::html::{self, END_TAG, RAW, VOID};

use crate::{QName, Tag};

/// HTML's attributes that are written without a value if that is their name.
const SWITCHES: [&str; 13] = [
    "checked", "compact", "declare", "defer", "disabled", "ismap", "multiple", "nohref", "noresize", "noshade",
    "nowrap", "readonly", "selected",
];

/// What XSLT and XQuery put first in a page's `head`, in the place of any other statement of its encoding.
const ENCODING: &str = r#"<meta http-equiv="Content-Type" content="text/html; charset=UTF-8">"#;

#[derive(Debug, Default)]
pub(super) struct Markup {
    html: bool,
    open: Vec<Open>,
    /// The names of the open elements, one after the other.
    names: String,
    /// The prefixes and URIs that the open elements declare.
    scope: Vec<(String, String)>,
    /// Whether the last start tag still lacks its `>`.
    in_tag: bool,
    /// The text so far of the open script or style, and the number of open elements in it, whose tags are left out.
    raw: Option<(String, usize)>,
}

#[derive(Debug)]
struct Open {
    name: usize,
    scope: usize,
    rules: Rules,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Rules {
    Xml,
    Html,
    Void,
    Head,
    /// The text of `script` and `style` is not escaped.
    Raw,
}

impl Markup {
    pub fn new(html: bool) -> Self {
        Self { html, ..Self::default() }
    }

    pub fn start(&mut self, tag: &Tag<'_>, out: &mut String) {
        if let Some((_, inside)) = &mut self.raw {
            *inside += 1;
            return;
        }
        self.close_tag(out);
        let (name, scope, rules) = (self.names.len(), self.scope.len(), self.rules(&tag.name));
        let in_head = self.open.last().is_some_and(|parent| parent.rules == Rules::Head);
        self.open.push(Open { name, scope, rules });
        if in_head && rules == Rules::Void && states_encoding(tag) {
            return;
        }
        push_name(&mut self.names, tag.name.prefix, &tag.name.local);
        out.push('<');
        out.push_str(&self.names[name..]);
        if !(tag.name.namespace.is_empty() && self.scope.is_empty()) {
            self.declare(tag.name.prefix, tag.name.namespace, out);
        }
        for (prefix, uri) in tag.namespaces.iter().filter(|(prefix, _)| *prefix != tag.name.prefix) {
            self.declare(prefix, uri, out);
        }
        for (name, value) in &tag.attributes {
            let prefix = self.attribute_prefix(name, out);
            out.push(' ');
            push_name(out, &prefix, &name.local);
            if rules == Rules::Xml || !value.eq_ignore_ascii_case(&name.local) || !SWITCHES.contains(&&*name.local) {
                push_value(out, value);
            }
        }
        self.in_tag = true;
        self.raw = (rules == Rules::Raw).then(Default::default);
        if rules == Rules::Head {
            self.close_tag(out);
            out.push_str(ENCODING);
        }
    }

    fn rules(&self, name: &QName<'_>) -> Rules {
        let is = |names: &[&str]| html::is_among(names, name.namespace, &name.local);
        if !self.html || !html::is_html(name.namespace) {
            Rules::Xml
        } else if is(&VOID) {
            Rules::Void
        } else if is(&RAW) {
            Rules::Raw
        } else if is(&["head"]) {
            Rules::Head
        } else {
            Rules::Html
        }
    }

    fn uri(&self, prefix: &str) -> &str {
        match prefix {
            "xml" => patc_ir::plan::Name::XML,
            _ => self.scope.iter().rev().find(|(known, _)| same(known, prefix)).map_or("", |(_, uri)| uri),
        }
    }

    fn declare(&mut self, prefix: &str, uri: &str, out: &mut String) {
        if !same(self.uri(prefix), uri) {
            out.extend([" xmlns", if prefix.is_empty() { "" } else { ":" }, prefix]);
            push_value(out, uri);
            self.scope.push((prefix.into(), uri.into()));
        }
    }

    /// The attribute's own prefix, unless that stands for another namespace here.
    fn attribute_prefix<'n>(&mut self, name: &QName<'n>, out: &mut String) -> Cow<'n, str> {
        if name.namespace.is_empty() {
            return "".into();
        }
        let mut prefix = Cow::Borrowed(name.prefix);
        for number in 1.. {
            if !prefix.is_empty() && ["", name.namespace].contains(&self.uri(&prefix)) {
                break;
            }
            prefix = format!("{}_{number}", name.prefix).into();
        }
        self.declare(&prefix, name.namespace, out);
        prefix
    }

    fn close_tag(&mut self, out: &mut String) {
        if std::mem::take(&mut self.in_tag) {
            out.push('>');
        }
    }

    pub fn end(&mut self, out: &mut String) {
        if let Some((_, inside @ 1..)) = &mut self.raw {
            *inside -= 1;
            return;
        }
        if let Some((text, _)) = self.raw.take() {
            self.close_tag(out);
            out.push_str(&text.replace(END_TAG.0, END_TAG.1));
        }
        let Some(open) = self.open.pop() else { return };
        match (std::mem::take(&mut self.in_tag), open.rules) {
            (true, Rules::Xml) => out.push_str("/>"),
            (true, Rules::Void) => out.push('>'),
            (false, Rules::Void) => {}
            (in_tag, _) => out.extend([if in_tag { "></" } else { "</" }, &self.names[open.name..], ">"]),
        }
        self.names.truncate(open.name);
        self.scope.truncate(open.scope);
    }

    pub fn end_all(&mut self, out: &mut String) {
        while !self.open.is_empty() {
            self.end(out);
        }
    }

    pub fn text(&mut self, text: &str, out: &mut String) {
        if let Some((raw, _)) = &mut self.raw {
            raw.push_str(text);
        } else if !text.is_empty() {
            self.close_tag(out);
            match memchr::memchr(b'\r', text.as_bytes()) {
                None => escape(out, text, |rest| memchr::memchr3(b'&', b'<', b'>', rest)),
                Some(_) => escape(out, text, |rest| rest.iter().position(|byte| b"&<>\r".contains(byte))),
            }
        }
    }

    pub fn comment(&mut self, text: &str, out: &mut String) {
        if self.raw.is_some() {
            return;
        }
        self.close_tag(out);
        // HTML ends a comment at `<!-->` and `<!--->`.
        let gap = if self.html && (text.starts_with('>') || text.starts_with("->")) { " " } else { "" };
        out.extend(["<!--", gap, text, "-->"]);
    }

    pub fn instruction(&mut self, text: &str, out: &mut String) {
        if self.raw.is_some() {
            return;
        }
        self.close_tag(out);
        if self.html {
            out.extend(["<?", &text.replace('>', "&gt;"), ">"]);
        } else {
            out.extend(["<?", text, "?>"]);
        }
    }
}

/// `==` on two empty strings hands `memcmp` a dangling address, which costs some processors a hundred nanoseconds.
fn same(a: &str, b: &str) -> bool {
    a.len() == b.len() && (a.is_empty() || a == b)
}

fn states_encoding(tag: &Tag<'_>) -> bool {
    let mut attributes = tag.attributes.iter();
    tag.name.local.eq_ignore_ascii_case("meta")
        && attributes.any(|(name, value)| name.local == "http-equiv" && value.eq_ignore_ascii_case("content-type"))
}

fn push_name(out: &mut String, prefix: &str, local: &str) {
    if !prefix.is_empty() {
        out.extend([prefix, ":"]);
    }
    out.push_str(local);
}

fn push_value(out: &mut String, value: &str) {
    out.push_str("=\"");
    let is_special = |byte: &u8| matches!(byte, b'&' | b'<' | b'>' | b'"' | b'\t' | b'\n' | b'\r');
    escape(out, value, |rest| rest.iter().position(is_special));
    out.push('"');
}

fn escape(out: &mut String, mut text: &str, next_special: impl Fn(&[u8]) -> Option<usize>) {
    while let Some(at) = next_special(text.as_bytes()) {
        out.push_str(&text[..at]);
        out.push_str(match text.as_bytes()[at] {
            b'&' => "&amp;",
            b'<' => "&lt;",
            b'>' => "&gt;",
            b'"' => "&quot;",
            b'\t' => "&#x9;",
            b'\n' => "&#xA;",
            _ => "&#xD;",
        });
        text = &text[at + 1..];
    }
    out.push_str(text);
}
