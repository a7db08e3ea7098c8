//! Types and names.

use std::fmt;

/// What an expression gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    /// A set of nodes in document order. The main document comes first, then the inputs in their order.
    Nodes(Nodes),
    /// One value.
    Value(Scalar),
    /// Any number of values, in order. A missing one counts as absent.
    List(Scalar),
    /// An [`Index`](super::Index): only a variable has this type.
    Index,
}

impl Type {
    /// The type of the value, or of the list's members.
    pub fn scalar(self) -> Option<Scalar> {
        match self {
            Self::Value(scalar) | Self::List(scalar) => Some(scalar),
            Self::Nodes(_) | Self::Index => None,
        }
    }

    /// What is known of the nodes, if it is a set.
    pub fn nodes(self) -> Option<Nodes> {
        match self {
            Self::Nodes(nodes) => Some(nodes),
            _ => None,
        }
    }

    /// Whether there can be more than one node or value.
    pub fn is_many(self) -> bool {
        matches!(self, Self::List(_) | Self::Nodes(Nodes { count: Count::Many, .. }))
    }
}

/// The type of one value. Numbers, dates, times and datetimes can be missing; strings and booleans cannot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    /// Compared and sorted by code point.
    String,
    /// A decimal of any length, or a finite double where it is [approximate](super::Expr::approximate).
    Number,
    /// True or false.
    Boolean,
    /// A day from -9999-01-01 to 9999-12-31. There is no year 0.
    Date,
    /// A time of day, with a fraction of any length.
    Time,
    /// An instant, with a fraction of any length.
    DateTime,
}

impl Scalar {
    /// The word for it in the language.
    pub fn name(self) -> &'static str {
        match self {
            Self::String => "string",
            Self::Number => "number",
            Self::Boolean => "boolean",
            Self::Date => "date",
            Self::Time => "time",
            Self::DateTime => "datetime",
        }
    }

    /// Whether it is a date, a time or a datetime.
    pub fn is_moment(self) -> bool {
        matches!(self, Self::Date | Self::Time | Self::DateTime)
    }

    pub(crate) fn can_be_missing(self) -> bool {
        self == Self::Number || self.is_moment()
    }
}

/// What holds of a set of nodes on every document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Nodes {
    /// The kinds that its nodes can have.
    pub kinds: Kinds,
    /// How many there can be.
    pub count: Count,
    /// Whether no node of it lies below another.
    pub flat: bool,
}

/// How many nodes a set can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Count {
    /// Exactly one.
    One,
    /// One or none.
    Optional,
    /// Any number.
    Many,
}

/// A set of node kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kinds(u8);

impl Kinds {
    /// No kind: the set is empty.
    pub const NONE: Self = Self(0);
    /// The root of a document.
    pub const ROOT: Self = Self(1);
    /// An element.
    pub const ELEMENT: Self = Self(2);
    /// An attribute.
    pub const ATTRIBUTE: Self = Self(4);
    /// A text node: all the text, CDATA sections included, between two tags, comments or processing instructions.
    pub const TEXT: Self = Self(8);
    /// A comment outside the DTD. Since version 3.
    pub const COMMENT: Self = Self(16);
    /// A processing instruction outside the DTD. Its name is its target. Since version 3.
    pub const PROCESSING_INSTRUCTION: Self = Self(32);
    /// The kinds that never have a node below them.
    #[doc(hidden)]
    pub const LEAVES: Self = Self(4 | 8 | 16 | 32);

    /// Whether the two have a kind in common.
    pub fn meets(self, other: Self) -> bool {
        self & other != Self::NONE
    }

    /// Whether `other` has every kind of this.
    pub fn within(self, other: Self) -> bool {
        self & other == self
    }
}

impl std::ops::BitOr for Kinds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl std::ops::BitAnd for Kinds {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

/// An expanded name. The prefix does not count in comparisons.
///
/// In a plan, a prefix is `xml` or one of [`Plan::namespaces`](super::Plan::namespaces). Only the name of a
/// constructed element can have a namespace and no prefix.
#[derive(Clone, Debug, Eq)]
#[non_exhaustive]
pub struct Name {
    /// The prefix, or empty.
    pub prefix: String,
    /// The namespace URI, or empty.
    pub namespace: String,
    /// The local name.
    pub local: String,
}

impl Name {
    /// The namespace of the prefix `xml`.
    pub const XML: &str = "http://www.w3.org/XML/1998/namespace";

    /// A name in a namespace.
    pub fn new(prefix: impl Into<String>, namespace: impl Into<String>, local: impl Into<String>) -> Self {
        Self { prefix: prefix.into(), namespace: namespace.into(), local: local.into() }
    }

    /// A name in no namespace.
    pub fn plain(local: impl Into<String>) -> Self {
        Self::new("", "", local)
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.local == other.local && self.namespace == other.namespace
    }
}

impl std::hash::Hash for Name {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (&self.namespace, &self.local).hash(state);
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.prefix.is_empty() { f.write_str(&self.local) } else { write!(f, "{}:{}", self.prefix, self.local) }
    }
}
