//! Refuses what is valid XPath, but too much for an engine or answered differently by them.

use crate::Error;
use crate::tree::{Kind, Node, Quantifier};

/// The most ranges of characters that an expression may hold once its repeats are written out. `\w` has about 800.
const MOST_RANGES: u64 = 1_000_000;
/// The most characters and classes, counted in the same way.
const MOST_ATOMS: u64 = 100_000;

pub(crate) fn too_large(pattern: &str) -> Error {
    Error::new(0..pattern.len(), "the regular expression is too large once its repeats are written out")
        .hint("test a length with `string-length`, and a long list of words with `= (\"a\", \"b\")`")
}

pub(crate) fn size(tree: &Node, pattern: &str) -> Result<(), Error> {
    let fits = weight(tree, &|_| 1) <= MOST_ATOMS && weight(tree, &|ranges| ranges) <= MOST_RANGES;
    if fits { Ok(()) } else { Err(too_large(pattern)) }
}

fn weight(node: &Node, of_set: &impl Fn(u64) -> u64) -> u64 {
    match &node.kind {
        Kind::Set(set) => of_set(set.ranges().len() as u64),
        Kind::Repeat(body, Quantifier { least, most, .. }) => {
            weight(body, of_set).saturating_mul(most.unwrap_or(*least).max(1).into())
        }
        _ => node.children().iter().map(|child| weight(child, of_set)).fold(0, u64::saturating_add),
    }
    .max(1)
}

/// The groups that back-references mention. Each is sure to have matched when its reference is reached.
///
/// XPath lets a reference to a group without a match stand for nothing, while other engines fail there.
pub(crate) fn back_references(tree: &mut Node) -> Result<Vec<usize>, Error> {
    let mut referenced = Vec::new();
    collect(tree, &mut referenced);
    if !referenced.is_empty() {
        visit(tree, &referenced, &mut Vec::new())?;
    }
    Ok(referenced)
}

fn collect(node: &Node, referenced: &mut Vec<usize>) {
    match node.kind {
        Kind::BackReference(number) if !referenced.contains(&number) => referenced.push(number),
        _ => node.children().iter().for_each(|child| collect(child, referenced)),
    }
}

fn visit(node: &mut Node, referenced: &[usize], matched: &mut Vec<usize>) -> Result<(), Error> {
    // `(x)?` becomes `((?:x)?)`, which always matches.
    if let Kind::Repeat(body, optional @ Quantifier { least: 0, most: Some(1), .. }) = &node.kind
        && let Kind::Group(Some(number), inside) = &body.kind
        && referenced.contains(number)
    {
        let part = |kind| Box::new(Node { kind, bytes: inside.bytes.clone() });
        node.kind = Kind::Group(Some(*number), part(Kind::Repeat(part(Kind::Group(None, inside.clone())), *optional)));
    }
    let before = matched.len();
    match &mut node.kind {
        Kind::BackReference(number) if !matched.contains(number) => {
            let message = format!("group {number} may have taken no part in the match, and engines differ on that");
            return Err(Error::new(node.bytes.clone(), message).hint("put the choice inside the group, as in `(a|)`"));
        }
        Kind::Sequence(pieces) => pieces.iter_mut().try_for_each(|piece| visit(piece, referenced, matched))?,
        Kind::Choice(branches) => {
            for branch in branches {
                visit(branch, referenced, matched)?;
                matched.truncate(before);
            }
        }
        Kind::Group(number, inside) => {
            visit(inside, referenced, matched)?;
            matched.extend(*number);
        }
        Kind::Repeat(body, Quantifier { least, .. }) => {
            visit(body, referenced, matched)?;
            if *least == 0 {
                matched.truncate(before);
            }
        }
        Kind::Set(_) | Kind::Start | Kind::End | Kind::BackReference(_) => {}
    }
    Ok(())
}
