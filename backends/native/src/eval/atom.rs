//! One value that is not missing.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use patc_ir::plan::Scalar;
use patc_ir::value::{self, Moment, Number};

use super::NodeId;

/// Only atoms of one variant are ever compared.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub(crate) enum Atom<'a> {
    Text(Cow<'a, str>),
    Number(Number),
    /// By the number of its day.
    Date(i64),
    Boolean(bool),
    /// A time or a datetime.
    Moment(Box<Moment>),
    Node(NodeId),
}

impl<'a> Atom<'a> {
    #[inline]
    pub fn convert(scalar: Scalar, text: &str) -> Option<Self> {
        match scalar {
            Scalar::String => Some(Self::Text(text.to_owned().into())),
            Scalar::Number => Number::parse(text).map(Self::Number),
            Scalar::Date => value::parse_moment(scalar, text).map(|it| Self::Date(it.seconds / value::SECONDS_A_DAY)),
            _ => value::parse_moment(scalar, text).map(Box::new).map(Self::Moment),
        }
    }

    /// A missing value prints as nothing.
    #[inline]
    pub fn print(atom: Option<Self>) -> Cow<'a, str> {
        match atom {
            Some(Self::Text(text)) => text,
            Some(Self::Number(number)) => number.to_string().into(),
            Some(Self::Date(day)) => value::format_date(day).into(),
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

    #[inline]
    pub fn count(count: usize) -> Self {
        Self::Number((count as i64).into())
    }

    #[inline]
    pub fn into_number(self) -> Option<Number> {
        if let Self::Number(number) = self { Some(number) } else { None }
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
            Self::Number(number) => number.hash(state),
            Self::Date(day) => day.hash(state),
            Self::Boolean(truth) => truth.hash(state),
            Self::Moment(moment) => moment.hash(state),
            Self::Node(node) => node.hash(state),
        }
    }
}
