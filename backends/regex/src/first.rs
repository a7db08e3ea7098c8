//! How a match can begin, which tells whether the next character decides between two ways to go on.

use regex_syntax::hir::ClassUnicode;

use crate::tree::{Kind, Node};

/// The ways in which the rest of a match can begin, and perhaps more.
#[derive(Clone)]
pub(crate) struct First {
    chars: ClassUnicode,
    /// Whether it can be empty at the end of the text.
    empty_at_end: bool,
    /// Whether it can be empty elsewhere.
    empty_inside: bool,
}

impl First {
    /// At the end of the expression.
    pub fn done() -> Self {
        Self { chars: ClassUnicode::empty(), empty_at_end: true, empty_inside: true }
    }

    /// Of `node` followed by `self`.
    pub fn after(&self, node: &Node, multiline: bool) -> Self {
        match &node.kind {
            Kind::Set(set) => Self { chars: set.clone(), empty_at_end: false, empty_inside: false },
            Kind::End if !multiline => Self { chars: ClassUnicode::empty(), empty_inside: false, ..*self },
            Kind::Start | Kind::End | Kind::BackReference(_) => self.clone(),
            Kind::Sequence(pieces) => {
                let reach = pieces.iter().position(|piece| !piece.is_nullable()).map_or(pieces.len(), |at| at + 1);
                pieces[..reach].iter().rfold(self.clone(), |rest, piece| rest.after(piece, multiline))
            }
            Kind::Choice(branches) => {
                let each = branches.iter().map(|branch| self.after(branch, multiline));
                each.reduce(|all, one| all.or(&one)).unwrap_or_else(|| self.clone())
            }
            Kind::Group(_, inside) => self.after(inside, multiline),
            Kind::Repeat(body, quantifier) if quantifier.least == 0 => self.after(body, multiline).or(self),
            Kind::Repeat(body, _) => self.after(body, multiline),
        }
    }

    pub fn or(mut self, other: &Self) -> Self {
        self.chars.union(&other.chars);
        self.empty_at_end |= other.empty_at_end;
        self.empty_inside |= other.empty_inside;
        self
    }

    /// Whether this way gives the longer match wherever both it and `other` give one.
    pub fn outruns(&self, other: &Self) -> bool {
        !(self.empty_inside || self.empty_at_end && other.empty_at_end || meet(&self.chars, &other.chars))
    }
}

/// Whether two branches differ in one of the single characters with which they start, as `this` and `that` do.
pub(crate) fn differ(left: &Node, right: &Node) -> bool {
    let sets = left.children().iter().zip(right.children()).map_while(|pair| match (&pair.0.kind, &pair.1.kind) {
        (Kind::Set(left), Kind::Set(right)) => Some((left, right)),
        _ => None,
    });
    sets.into_iter().any(|(left, right)| !meet(left, right))
}

fn meet(left: &ClassUnicode, right: &ClassUnicode) -> bool {
    let mut both = left.clone();
    both.intersect(right);
    !both.ranges().is_empty()
}
