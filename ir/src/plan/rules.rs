//! Template rules. Since version 3.

use super::{Axis, Content, Expr, Kinds, NodeTest, Part, Query, Var};
use crate::Span;

/// Template rules, and the content that applies them first.
///
/// It is the only content of the only item of its query, an element that has the query's name.
/// [`Plan::result`](super::Plan::result) leaves that element out unless it stands beside other results in XML.
///
/// Rules mention no variable from outside but those of [`Query::shared`]. Their content is that of an element, but for
/// [`Content::File`], which can stand anywhere in it. No cycle of [`Apply`]s comes back to the same node.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transform {
    /// Applies the first mode to the root.
    pub start: Vec<Content>,
    /// The first is the unnamed one.
    pub modes: Vec<Mode>,
}

/// The rules among which an [`Apply`] chooses.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mode {
    /// An XML name without a colon, or empty.
    pub name: String,
    /// The first that matches a node wins. If none does, the node gives nothing.
    pub rules: Vec<Rule>,
}

/// What some nodes give.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// The node, which must have one of the kinds of its type. In the content, [`Position`](super::ExprKind::Position) and
    /// [`Last`](super::ExprKind::Last) of it are what the [`Apply`] gave.
    pub var: Var,
    /// What the node must pass: on the attribute axis if it is an attribute, and otherwise as a child. For the root it is
    /// [`NodeTest::Node`].
    pub test: NodeTest,
    /// A boolean that must hold too.
    pub condition: Option<Expr>,
    /// What the node gives.
    pub content: Vec<Content>,
    /// The last step of its path.
    pub span: Span,
}

/// Gives what the rule for a node gives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Apply {
    /// The place in [`Transform::modes`].
    pub mode: usize,
    /// Exactly one node.
    pub node: Expr,
    /// Its position, if a rule of the mode asks for that or for the size.
    pub position: Option<Expr>,
    /// The size, if a rule of the mode asks for it.
    pub last: Option<Expr>,
}

impl Query {
    /// Its template rules, if it is a transform.
    pub fn transform(&self) -> Option<&Transform> {
        let is_outer = |part: &Part| matches!(part, Part::Content(Content::Element(_) | Content::Line(_)));
        let first = self.items.first().map(Part::Content);
        match std::iter::successors(first, |part| part.children().first().copied()).find(|part| !is_outer(part))? {
            Part::Content(Content::Transform(transform)) => Some(transform),
            _ => None,
        }
    }
}

#[doc(hidden)]
impl Transform {
    pub fn applies(&self) -> impl Iterator<Item = &Apply> {
        let rules = self.modes.iter().flat_map(|mode| &mode.rules).flat_map(|rule| &rule.content);
        self.start.iter().chain(rules).flat_map(|content| Part::Content(content).walk()).filter_map(|part| match part {
            Part::Content(Content::Apply(apply)) => Some(&**apply),
            _ => None,
        })
    }
}

#[doc(hidden)]
impl Rule {
    pub fn kinds(&self) -> Kinds {
        self.var.ty.nodes().map_or(Kinds::NONE, |nodes| nodes.kinds)
    }

    pub fn axis(&self) -> Axis {
        if self.kinds() == Kinds::ATTRIBUTE { Axis::Attribute } else { Axis::Child }
    }

    /// Whether a node can have the kind and the name that both rules ask for.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.kinds().meets(other.kinds()) && self.test.overlaps(&other.test)
    }

    /// Whether every node that has the kind and the name that `other` asks for has those that this asks for.
    pub fn covers(&self, other: &Self) -> bool {
        other.kinds().within(self.kinds()) && self.test.covers(&other.test)
    }
}

#[doc(hidden)]
impl NodeTest {
    /// Whether every name that passes `other` passes this. Kinds of node do not count.
    pub fn covers(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Namespace(wanted), Self::Name(name)) => wanted.namespace == name.namespace,
            (Self::Local(wanted), Self::Name(name)) => *wanted == name.local,
            (Self::Name(_) | Self::Namespace(_) | Self::Local(_) | Self::ProcessingInstruction(Some(_)), _) => {
                self == other
            }
            _ => true,
        }
    }

    /// Whether a name can pass both. Kinds of node do not count.
    pub fn overlaps(&self, other: &Self) -> bool {
        let are_crossed =
            matches!((self, other), (Self::Namespace(_), Self::Local(_)) | (Self::Local(_), Self::Namespace(_)));
        are_crossed || self.covers(other) || other.covers(self)
    }
}
