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
    Repeat(Box<Node>, Quantifier),
    BackReference(usize),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Quantifier {
    pub least: u32,
    pub most: Option<u32>,
    /// Whether fewer repeats are tried first.
    pub reluctant: bool,
}

impl Node {
    pub fn children(&self) -> &[Node] {
        match &self.kind {
            Kind::Sequence(all) | Kind::Choice(all) => all,
            Kind::Group(_, only) | Kind::Repeat(only, ..) => std::slice::from_ref(only),
            Kind::Set(_) | Kind::Start | Kind::End | Kind::BackReference(_) => &[],
        }
    }

    /// The numbers of the capturing groups, in order.
    pub fn groups(&self) -> Vec<usize> {
        let own = if let Kind::Group(number, _) = self.kind { number } else { None };
        own.into_iter().chain(self.children().iter().flat_map(Self::groups)).collect()
    }

    /// Whether it may match zero characters.
    pub fn is_nullable(&self) -> bool {
        match &self.kind {
            Kind::Set(_) => false,
            Kind::Choice(branches) => branches.iter().any(Self::is_nullable),
            Kind::Repeat(_, Quantifier { least: 0, .. }) => true,
            _ => self.children().iter().all(Self::is_nullable),
        }
    }

    /// Whether it never matches a character.
    pub fn is_zero_width(&self) -> bool {
        !matches!(self.kind, Kind::Set(_) | Kind::BackReference(_)) && self.children().iter().all(Self::is_zero_width)
    }

    /// Whether a `^` may be the last thing that it matches.
    pub fn may_end_with_start(&self) -> bool {
        match &self.kind {
            Kind::Start => true,
            Kind::Sequence(pieces) => {
                let last_solid = pieces.iter().rposition(|piece| !piece.is_nullable());
                pieces[last_solid.unwrap_or(0)..].iter().any(Self::may_end_with_start)
            }
            _ => self.children().iter().any(Self::may_end_with_start),
        }
    }
}
