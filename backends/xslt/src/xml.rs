//! A stylesheet as a tree, and its layout.

use std::collections::HashSet;

use patc_ir::value::is_space;
use patc_xpath::{Code, Doc};

/// The width of an expression, which leaves room for the tag before it.
const EXPRESSION_WIDTH: usize = 90;

#[derive(Clone, PartialEq)]
pub(crate) enum Node {
    Tag(Tag),
    Text(String),
}

#[derive(Clone, PartialEq)]
pub(crate) struct Tag {
    name: String,
    /// The default namespace that it needs, if it cares.
    namespace: Option<String>,
    /// The values have been through [`escape`], and a line feed in them is layout.
    attributes: Vec<(String, String)>,
    children: Vec<Node>,
}

pub(crate) fn xsl(instruction: &str) -> Tag {
    Tag::new(format!("xsl:{instruction}"))
}

/// An element of a temporary tree.
pub(crate) fn plain(name: &str) -> Tag {
    Tag::new(name).in_namespace("")
}

pub(crate) fn value_of(code: &Code) -> Tag {
    xsl("value-of").code("select", code)
}

/// One branch of an `xsl:choose`, as [`Tag::branches`] gives it.
pub(crate) fn branch((test, body): (Option<&str>, &[Node])) -> Tag {
    test.map_or_else(|| xsl("otherwise"), |test| xsl("when").escaped("test", test.into())).holding(body.to_vec())
}

/// The text of an expression.
pub(crate) fn show(code: &Code) -> String {
    code.doc.pretty(EXPRESSION_WIDTH).to_string()
}

impl Tag {
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), namespace: None, attributes: Vec::new(), children: Vec::new() }
    }

    pub fn in_namespace(self, namespace: &str) -> Self {
        Self { namespace: Some(namespace.into()), ..self }
    }

    pub fn with(self, name: &str, text: &str) -> Self {
        self.escaped(name, escape(text))
    }

    pub fn code(self, name: &str, code: &Code) -> Self {
        self.escaped(name, show(code))
    }

    pub fn escaped(mut self, name: &str, value: String) -> Self {
        self.attributes.push((name.into(), value));
        self
    }

    pub fn holding(mut self, children: impl IntoIterator<Item = impl Into<Node>>) -> Self {
        self.children.extend(children.into_iter().map(Into::into));
        self
    }

    pub fn children(&self) -> &[Node] {
        &self.children
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// The branches of an `xsl:choose` or an `xsl:if`: each with its test, or none for `xsl:otherwise`.
    pub fn branches(&self) -> Option<Vec<(Option<&str>, &[Node])>> {
        match self.name.as_str() {
            "xsl:if" | "xsl:when" | "xsl:otherwise" => Some(vec![(self.attribute("test"), &self.children)]),
            "xsl:choose" => Some(self.children.iter().filter_map(Node::branches).flatten().collect()),
            _ => None,
        }
    }

    /// Adds every name that it may mention. A variable's has its `$`.
    pub fn mentions(&self, found: &mut HashSet<String>) {
        let declares = ["xsl:variable", "xsl:param", "xsl:key"].contains(&self.name.as_str());
        for (_, value) in self.attributes.iter().filter(|(name, _)| !(declares && name == "name")) {
            found.extend(words(value).map(String::from));
        }
        self.children.iter().for_each(|child| child.mentions(found));
    }

    /// `namespace` is the default namespace around it.
    pub fn doc(&self, namespace: &str) -> Doc {
        let inner = self.namespace.as_deref().unwrap_or(namespace);
        let start = self.start((inner != namespace).then_some(inner));
        let end = format!("</{}>", self.name);
        let is_result = !self.name.starts_with("xsl:");
        match &self.children[..] {
            [] => start.append("/>"),
            [Node::Text(text)] if !text.chars().all(is_space) => start.append(">").append(in_text(text)).append(end),
            children => {
                let is_short = matches!(children, [Node::Tag(only)] if only.children.is_empty() || is_result);
                let line = if is_short { Doc::line_() } else { Doc::hardline() };
                let inside = Doc::concat(children.iter().map(|child| line.clone().append(child.doc(inner))));
                start.append(">").append(inside.nest(2)).append(line).append(end).group()
            }
        }
    }

    /// The start tag without its `>`.
    pub fn start(&self, xmlns: Option<&str>) -> Doc {
        let xmlns = xmlns.map(|uri| ("xmlns".to_owned(), escape(uri)));
        let attributes = xmlns.iter().chain(&self.attributes).enumerate().map(|(place, (name, value))| {
            let value = value.replace('<', "&lt;").replace('"', "&quot;");
            let lines = Doc::intersperse(value.lines().map(|line| Doc::text(line.to_owned())), Doc::hardline());
            (if place == 0 { Doc::space() } else { Doc::line() })
                .append(format!("{name}=\""))
                .append(lines)
                .append("\"")
        });
        Doc::text(format!("<{}", self.name)).append(Doc::concat(attributes).nest(4).group())
    }
}

impl From<Tag> for Node {
    fn from(tag: Tag) -> Self {
        Self::Tag(tag)
    }
}

impl Node {
    pub fn as_instruction(&self, name: &str) -> Option<&Tag> {
        if let Self::Tag(tag) = self { (tag.name.strip_prefix("xsl:") == Some(name)).then_some(tag) } else { None }
    }

    pub fn branches(&self) -> Option<Vec<(Option<&str>, &[Node])>> {
        if let Self::Tag(tag) = self { tag.branches() } else { None }
    }

    pub fn mentions(&self, found: &mut HashSet<String>) {
        if let Self::Tag(tag) = self {
            tag.mentions(found);
        }
    }

    /// The variable or the key that it declares, as [`mentions`](Self::mentions) would find it.
    pub fn declared(&self) -> Option<String> {
        match self {
            Self::Tag(tag) if tag.name == "xsl:variable" => tag.attribute("name").map(|name| format!("${name}")),
            Self::Tag(tag) if tag.name == "xsl:key" => tag.attribute("name").map(String::from),
            _ => None,
        }
    }

    pub fn doc(&self, namespace: &str) -> Doc {
        match self {
            Self::Tag(tag) => tag.doc(namespace),
            Self::Text(text) => Doc::text(format!("<xsl:text>{}</xsl:text>", in_text(text))),
        }
    }
}

/// The names in an expression. Those in its strings count too, as the names of keys stand there.
pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && !"$_.-:".contains(c));
    parts.flat_map(|part| [part, part.rfind('$').map_or("", |at| &part[at..])]).filter(|word| !word.is_empty())
}

/// `text` with references for `&` and for all that a parser might take for layout.
pub(crate) fn escape(text: &str) -> String {
    patc_xpath::escape(text, |_| None)
}

fn in_text(text: &str) -> String {
    escape(text).replace('<', "&lt;").replace('>', "&gt;")
}
