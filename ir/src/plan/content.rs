//! What builds the result.

use super::{Apply, Clause, Expr, Name, Transform, Var};
use crate::Severity;

/// A piece of the result. Neighbouring text is joined with nothing between.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Content {
    /// A string, as text.
    Text(Expr),
    /// Each element of a set of elements, whole: with its comments and processing instructions.
    ///
    /// In a [`Transform`] the set can also hold comments and processing instructions.
    Copy(Expr),
    /// Exactly one element, copied but for the edits that find it, its descendants or their attributes.
    Edited(Expr, Vec<Edit>),
    /// A new element.
    Element(Box<Element>),
    /// Content for each match of a scope, in the stable order of the keys.
    For(Vec<Clause>, Vec<SortKey>, Vec<Content>),
    /// A boolean, then the content if it holds and the content if not.
    If(Expr, Vec<Content>, Vec<Content>),
    /// An item that is a string. Not in [`Plan::result`](super::Plan::result).
    Value(Expr),
    /// An item that reports a string about the first node of a set. Not in [`Plan::result`](super::Plan::result).
    Finding(Severity, Expr, Expr),
    /// A finding of one of several rules in a query. Not in [`Plan::result`](super::Plan::result). Since version 3.
    Assertion(Box<Assertion>),
    /// An item that is a file: its name as a string, and its items. In a result only if that was asked for.
    File(Expr, Vec<Content>),
    /// The string value of some content, then a line feed. Only in the result of `output text`, where nothing
    /// but `For`, `If` and `File` stands around it.
    Line(Vec<Content>),
    /// What template rules make of a document. Since version 3.
    Transform(Box<Transform>),
    /// Only inside a [`Transform`].
    Apply(Box<Apply>),
}

/// A finding that names its rule, since its query has several.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Assertion {
    /// Its rule, and how much it matters.
    pub heading: Heading,
    /// A set, whose first node it is about.
    pub node: Expr,
    /// A string.
    pub message: Expr,
    /// A string for each of [`Heading::notes`].
    pub notes: Vec<Expr>,
}

/// What is known of an [`Assertion`] at compile time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Heading {
    /// The place of the rule among those of the program.
    pub number: usize,
    /// The name of the rule. Others may have it too.
    pub name: String,
    /// How much it matters.
    pub severity: Severity,
    /// Whether it is what the rule has found. If not, it says why the rule could not be checked.
    pub is_verdict: bool,
    /// What kind of further text each note is, as an XML name such as `diagnostic`, and its own name.
    pub notes: Vec<(&'static str, String)>,
}

impl Heading {
    /// That of the error for a rule that could not be checked.
    #[doc(hidden)]
    pub fn of_failure(number: usize, name: String) -> Self {
        Self { number, name, severity: Severity::Error, is_verdict: false, notes: Vec::new() }
    }
}

/// A new element.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Element {
    /// Its name.
    pub name: NodeName,
    /// Of two with one name the later wins.
    pub attributes: Vec<Attribute>,
    /// Its children.
    pub content: Vec<Content>,
}

/// The name of a new element or attribute.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum NodeName {
    /// Known at compile time.
    Fixed(Name),
    /// A namespace URI, which is empty for an attribute, and a string that is always a valid local name.
    Computed(String, Expr),
    /// The name of exactly one element. Only a new element has this.
    Of(Expr),
    /// The same, and the new element also gets the namespaces that are declared there. Only inside a [`Transform`].
    Like(Expr),
}

/// Attributes of a new or edited element.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "most attributes are new ones")]
pub enum Attribute {
    /// One attribute.
    New {
        /// Its name.
        name: NodeName,
        /// A string.
        value: Expr,
        /// A boolean without which there is no attribute.
        condition: Option<Expr>,
    },
    /// Each attribute of a set of attributes, in document order.
    Copy(Expr),
}

/// A key of `order by`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SortKey {
    /// A value that is no boolean, or a set, which stands for the string value of its first node.
    ///
    /// A missing value and an empty set come last in both directions.
    pub key: Expr,
    /// Whether the greatest comes first.
    pub descending: bool,
}

/// What happens to some nodes of a copy.
///
/// A node that any edit drops is left out. Otherwise all changes that find an element apply, in their order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edit {
    /// The set that the edit finds, usually a downward path from the copied element.
    pub nodes: Expr,
    /// What to do with its elements. `None` drops its elements, attributes and text nodes, but never the copied
    /// element itself.
    pub change: Option<Change>,
}

/// A change to an element of a copy. It mentions no variable from outside but those of
/// [`Query::shared`](super::Query::shared).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// The element as it is in the document.
    pub var: Var,
    /// A new name. The first wins.
    pub name: Option<Name>,
    /// They follow the element's own, and so win over them.
    pub attributes: Vec<Attribute>,
    /// Content before the element's own.
    pub before: Vec<Content>,
    /// Content after the element's own.
    pub after: Vec<Content>,
}
