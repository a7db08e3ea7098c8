//! Finds the edits of a `copy` that give one element two names.

use patc_ir::Diagnostic;
use patc_ir::graph::Graph;
use patc_ir::plan::{Axis, Kinds, Name, NodeTest};

use super::hops::{self, Hop};
use super::{Mark, Rename};

/// The most pairs of paths that are compared.
const MOST_PAIRS: usize = 100_000;

struct Renaming<'m> {
    mark: &'m Mark,
    name: &'m Name,
    /// From the copied element.
    hops: Vec<Hop>,
    outlines: Vec<Vec<(Axis, NodeTest)>>,
}

/// A warning for each new name that an earlier one can take the place of.
///
/// Two paths that both have predicates, and not the same, are taken to mean different elements.
pub fn rivals(graph: &Graph, copy: &Mark) -> Vec<Diagnostic> {
    let mut all = Vec::new();
    collect(copy, Vec::new(), &mut all);
    if all.iter().map(|it| it.outlines.len()).sum::<usize>().pow(2) > MOST_PAIRS {
        return Vec::new();
    }
    let are_rivals = |one: &Renaming, other: &Renaming| {
        let are_told_apart =
            has_predicate(&one.hops) && has_predicate(&other.hops) && !hops::same(graph, &one.hops, &other.hops);
        one.name != other.name
            && !are_told_apart
            && one.outlines.iter().any(|steps| other.outlines.iter().any(|others| can_meet(steps, others)))
    };
    let warning = |(place, later): (usize, &Renaming)| {
        let first = all[..place].iter().find(|first| are_rivals(first, later))?;
        let warning =
            Diagnostic::warning(format!("an element can be renamed both `{}` and `{}`", first.name, later.name));
        let warning =
            warning.at(later.mark.span, "this loses where both find it").at(first.mark.span, "the first wins");
        Some(warning.hint("remove one of them, or give each a predicate that excludes the other"))
    };
    all.iter().enumerate().filter_map(warning).collect()
}

fn collect<'m>(mark: &'m Mark, hops: Vec<Hop>, all: &mut Vec<Renaming<'m>>) {
    if let (Some(Rename::Element(name)), Kinds::ELEMENT) = (&mark.rename, mark.finds) {
        all.push(Renaming { mark, name, outlines: hops::outlines(&hops), hops: hops.clone() });
    }
    mark.block.marks.iter().for_each(|inner| collect(inner, [&hops[..], &inner.hops].concat(), all));
}

fn has_predicate(hops: &[Hop]) -> bool {
    hops.iter().any(|hop| match hop {
        Hop::Step(_, _, predicates, _) => !predicates.is_empty(),
        Hop::Either(branches) => branches.iter().all(|branch| has_predicate(branch)),
        Hop::Filter(_) | Hop::Whole(..) => true,
    })
}

/// Whether two paths from one element can end at the same.
fn can_meet(one: &[(Axis, NodeTest)], other: &[(Axis, NodeTest)]) -> bool {
    match (one, other) {
        ([before @ .., (Axis::Itself, _)], others) | (others, [before @ .., (Axis::Itself, _)]) => {
            can_meet(before, others)
        }
        ([before @ .., (axis, test)], [others @ .., (other_axis, other_test)]) => {
            test.overlaps(other_test)
                && (*axis != Axis::Child || *other_axis != Axis::Child || can_meet(before, others))
        }
        _ => one.is_empty() && other.is_empty(),
    }
}
