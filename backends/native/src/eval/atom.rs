//! One value that is not missing.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use patc_ir::plan::Scalar;
use patc_ir::value::{self, Moment};

use super::NodeId;

/// Only atoms of one variant are ever compared.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub(crate) enum Atom<'a> {
    Text(Cow<'a, str>),
    /// Never NaN.
    Number(f64),
    Boolean(bool),
    Moment(Box<Moment>),
    Node(NodeId),
}

impl<'a> Atom<'a> {
    #[inline]
    pub fn parse(scalar: Scalar, text: Cow<'a, str>) -> Option<Self> {
        match scalar {
            Scalar::String => Some(Self::Text(text)),
            Scalar::Number => value::parse_number(&text).map(Self::Number),
            _ => value::parse_moment(scalar, &text).map(Box::new).map(Self::Moment),
        }
    }

    /// A missing value prints as nothing.
    #[inline]
    pub fn print(atom: Option<Self>) -> Cow<'a, str> {
        match atom {
            Some(Self::Text(text)) => text,
            Some(Self::Number(number)) => value::format_number(number).into(),
            Some(Self::Boolean(truth)) => if truth { "true" } else { "false" }.into(),
            Some(Self::Moment(_) | Self::Node(_)) | None => "".into(),
        }
    }

    /// A copy that shares the text.
    #[inline]
    pub fn borrowed(&self) -> Atom<'_> {
        match self {
            Self::Text(text) => Atom::Text(Cow::Borrowed(text)),
            other => other.clone(),
        }
    }

    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    #[inline]
    pub fn text(&self) -> &str {
        if let Self::Text(text) = self { text } else { "" }
    }

    #[inline]
    pub fn order(&self, other: &Self) -> Ordering {
        self.partial_cmp(other).unwrap_or(Ordering::Equal)
    }
}

impl Eq for Atom<'_> {}

impl Hash for Atom<'_> {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Text(text) => text.hash(state),
            // Adding zero turns -0 into 0.
            Self::Number(number) => (number + 0.0).to_bits().hash(state),
            Self::Boolean(truth) => truth.hash(state),
            Self::Moment(moment) => moment.hash(state),
            Self::Node(node) => node.hash(state),
        }
    }
}
