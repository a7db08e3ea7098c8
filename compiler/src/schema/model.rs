//! The components of a schema, as they were written.

use std::fmt;
use std::ops::{Add, Mul};

use patc_ir::Span;
use patc_ir::plan::Name;

pub const XSD: &str = "http://www.w3.org/2001/XMLSchema";
pub const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
pub const MARKS: &str = "urn:patc:marks";

/// A component of one schema. The same files give the same ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub(super) usize);

impl Id {
    /// The root of a document, whose children are the global elements.
    pub const ROOT: Self = Self(0);
    /// Any text node.
    pub const TEXT: Self = Self(1);
    /// Any element that the schema does not declare.
    pub const OTHER_ELEMENT: Self = Self(2);
    /// Any attribute that the schema does not declare.
    pub const OTHER_ATTRIBUTE: Self = Self(3);
    pub(super) const ANY_TYPE: Self = Self(4);
    pub(super) const ANY_SIMPLE_TYPE: Self = Self(5);
}

/// What a component is. Each kind has names of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Root,
    Text,
    Element,
    Attribute,
    Type,
    Group,
    AttributeGroup,
}

impl Kind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Root => "root",
            Self::Text => "text",
            Self::Element => "element",
            Self::Attribute => "attribute",
            Self::Type => "type",
            Self::Group => "group",
            Self::AttributeGroup => "attribute group",
        }
    }
}

/// A declaration, a reference to one, a type or a group.
#[derive(Debug)]
pub struct Component {
    pub kind: Kind,
    /// With the prefix that the schema's files use. The local part is empty if it has no name.
    pub name: Name,
    /// Its start tag's `name` or `ref`; or, while it is undefined, its first mention.
    pub span: Span,
    /// The text of its `xs:documentation`, a line for each.
    pub documentation: String,
    pub marks: Option<Box<Marks>>,
    pub(super) body: Body,
}

impl Component {
    pub(super) fn new(kind: Kind, name: Name, span: Span, body: Body) -> Self {
        Self { kind, name, span, documentation: String::new(), marks: None, body }
    }

    /// The components that must be unfolded before this one can be. A declaration does not wait for its type.
    pub(super) fn needs(&self) -> Vec<Id> {
        match &self.body {
            Body::Declaration(declaration) => declaration.heads.clone(),
            Body::Definition(definition) => {
                definition.base.into_iter().chain(definition.parts.iter().map(|part| part.id)).collect()
            }
            _ => Vec::new(),
        }
    }
}

#[derive(Debug)]
pub(super) enum Body {
    /// Mentioned, and not defined so far.
    Undefined,
    /// Defined in a file that was not found: an index into the schema's gaps.
    Absent(usize),
    Declaration(Declaration),
    /// `ref="…"`, which has documentation and marks of its own.
    Reference(Id),
    Definition(Definition),
    Wildcard(Wildcard),
}

/// An element or an attribute.
#[derive(Debug, Default)]
pub(super) struct Declaration {
    pub ty: Option<Id>,
    /// The elements that it may stand in for.
    pub heads: Vec<Id>,
    pub is_abstract: bool,
}

/// A type, or a group of elements or attributes.
#[derive(Debug, Default)]
pub(super) struct Definition {
    pub base: Option<Id>,
    pub extends: bool,
    pub text: bool,
    /// Whether only one of the parts occurs.
    pub choice: bool,
    pub parts: Vec<Part>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    pub id: Id,
    pub occurs: Occurs,
}

/// The namespaces that `xs:any` or `xs:anyAttribute` lets in. The empty one stands for no namespace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Wildcard {
    Only(Vec<String>),
    Except(Vec<String>),
}

impl Wildcard {
    pub const ANY: Self = Self::Except(Vec::new());

    pub fn admits(&self, namespace: &str) -> bool {
        match self {
            Self::Only(listed) => listed.iter().any(|uri| uri == namespace),
            Self::Except(listed) => listed.iter().all(|uri| uri != namespace),
        }
    }
}

impl fmt::Display for Wildcard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Except(listed) if listed.is_empty() => f.write_str("any namespace"),
            Self::Except(_) => f.write_str("other namespaces"),
            Self::Only(listed) => {
                let names: Vec<_> =
                    listed.iter().map(|uri| if uri.is_empty() { "no namespace" } else { uri }).collect();
                f.write_str(&names.join(" or "))
            }
        }
    }
}

/// How often something occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurs {
    pub min: u32,
    /// [`Occurs::UNBOUNDED`] for no limit.
    pub max: u32,
}

impl Occurs {
    pub const UNBOUNDED: u32 = u32::MAX;
    pub const NEVER: Self = Self { min: 0, max: 0 };
    pub const OPTIONAL: Self = Self { min: 0, max: 1 };
    pub const ONCE: Self = Self { min: 1, max: 1 };
    pub const ANY: Self = Self { min: 0, max: Self::UNBOUNDED };

    /// As often as this, or as `other`.
    pub fn or(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }
}

impl Add for Occurs {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { min: self.min.saturating_add(other.min), max: self.max.saturating_add(other.max) }
    }
}

impl Mul for Occurs {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self { min: self.min.saturating_mul(other.min), max: self.max.saturating_mul(other.max) }
    }
}

impl fmt::Display for Occurs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self { min, max: Self::UNBOUNDED } => write!(f, "{min}..*"),
            Self { min, max } if min == max => write!(f, "{min}"),
            Self { min, max } => write!(f, "{min}..{max}"),
        }
    }
}

/// The attributes in [`MARKS`] on one declaration or reference.
#[derive(Debug)]
pub struct Marks {
    /// Of the first of them.
    pub span: Span,
    pub mark: Option<Written>,
    pub condition: Option<Written>,
    pub order: Option<Written>,
    pub rename: Option<Written>,
    /// The prefixes in scope there, with their URIs.
    pub namespaces: Vec<(String, String)>,
}

/// The value of an attribute in an XSD.
#[derive(Clone, Debug)]
pub struct Written {
    pub text: String,
    pub span: Span,
}

/// An import or include whose file was not found.
#[derive(Debug)]
pub(super) struct Gap {
    pub namespace: String,
    pub location: Option<String>,
    pub span: Span,
}

impl Gap {
    pub fn subject(&self) -> String {
        match &self.location {
            Some(location) => format!("the schema `{location}`"),
            None => format!("the schema for `{}`", self.namespace),
        }
    }

    pub fn remedy(&self) -> String {
        match self.location.as_deref().map(super::catalog::file_name) {
            Some(file) => format!(
                "patc never uses the network: save it as `{file}` beside this file, \
                 or map it in an OASIS catalog and pass `--catalog FILE`"
            ),
            None => "add a `schemaLocation`, or map the namespace in an OASIS catalog and pass `--catalog FILE`".into(),
        }
    }
}
