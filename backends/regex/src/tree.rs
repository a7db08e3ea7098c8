//! A regular expression after parsing.

use std::ops::Range;

use regex_syntax::hir::ClassUnicode;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub kind: Kind,
    pub bytes: Range<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// One character of a set, in which the flag `i` is already applied.
    Set(ClassUnicode),
    Start,
    End,
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    /// Parentheses, with their number if they capture.
    Group(Option<usize>, Box<Node>),
    /// At least and at most so many times.
    Repeat(Box<Node>, u32, Option<u32>),
    BackReference(usize),
}

impl Node {
    pub fn children(&self) -> &[Node] {
        match &self.kind {
            Kind::Sequence(all) | Kind::Choice(all) => all,
            Kind::Group(_, only) | Kind::Repeat(only, ..) => std::slice::from_ref(only),
            Kind::Set(_) | Kind::Start | Kind::End | Kind::BackReference(_) => &[],
        }
    }
}
