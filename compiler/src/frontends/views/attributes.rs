//! The attributes of a marked element.

use patc_ir::graph::{Graph, Id, Op};
use patc_ir::plan::{Axis, Comparison, Name, NodeTest};

use super::hops::{self, Hop};
use super::{Flat, Mark, Rename, block};
use crate::syntax::ast::MarkKind;

/// The nodes of a mark that become attributes of one element.
pub struct Found<'a> {
    pub mark: &'a Mark,
    pub set: Id,
}

impl Found<'_> {
    fn new_name(&self) -> Option<&Name> {
        if let Some(Rename::Attribute(name)) = &self.mark.rename { Some(name) } else { None }
    }
}

pub fn of_marked(graph: &mut Graph, mark: &Mark, node: Id) -> Vec<Id> {
    let mut flats = Vec::new();
    mark.block.marks.iter().for_each(|inner| inner.flatten(&[], |_| true, &mut flats));
    let found = found(graph, &flats, node);
    let mut attributes = build(graph, &found, mark.block.is_sorted());
    let mut sets = Vec::new();
    added_by_ins(graph, mark, node, &[], &mut sets);
    sets.extend(block::added(graph, &mark.block.attributes, mark.node, node));
    attributes.extend(sets.into_iter().map(|set| graph.apply(Op::CopyAttributes(set))));
    attributes
}

fn added_by_ins(graph: &mut Graph, outer: &Mark, node: Id, before: &[Hop], sets: &mut Vec<Id>) {
    for mark in outer.block.marks.iter().filter(|mark| mark.kind == MarkKind::In) {
        let here = [before, &mark.hops].concat();
        added_by_ins(graph, mark, node, &here, sets);
        for &set in &mark.block.attributes {
            let path = hops::trace(graph, set, mark.node).map(|onward| [&here[..], &onward].concat());
            sets.extend(path.map(|path| hops::follow(graph, node, &path)));
        }
    }
}

/// What some marks put on the marked element `node`.
pub fn found<'a>(graph: &mut Graph, flats: &[Flat<'a>], node: Id) -> Vec<Found<'a>> {
    let mut all = Vec::new();
    for &Flat { ref hops, mark } in flats {
        if mark.lifted().is_some() {
            all.push(Found { mark, set: hops::follow(graph, node, hops) });
        } else if mark.stays_attribute() {
            for (mut to_owner, from_owner) in owners(graph, hops, node) {
                match &to_owner[..] {
                    hops if !hops::may_stay(hops) => continue,
                    hops if hops::stays(hops) => {}
                    [Hop::Step(Axis::DescendantOrSelf, test, predicates, span)] if predicates.is_empty() => {
                        to_owner = vec![Hop::Step(Axis::Itself, test.clone(), Vec::new(), *span)];
                    }
                    _ => to_owner.push(hops::keeping(graph, node, |graph, it| graph.compare(Comparison::Is, it, node))),
                }
                all.push(Found { mark, set: hops::follow(graph, node, &[to_owner, from_owner].concat()) });
            }
        }
    }
    all
}

/// A path of attributes from `start`, as pairs of the way to the owners and the way from an owner.
pub fn owners(graph: &mut Graph, path: &[Hop], start: Id) -> Vec<(Vec<Hop>, Vec<Hop>)> {
    let pair = |mut cut: hops::Cut| {
        if !cut.exact {
            let all = hops::follow(graph, start, path);
            cut.from_parent.push(hops::keeping(graph, all, |graph, it| graph.compare(Comparison::Is, it, all)));
        }
        (cut.to_parent, cut.from_parent)
    };
    hops::cuts(path).unwrap_or_default().into_iter().map(pair).collect()
}

/// Of several nodes with one name the first wins: the first in the document, or that of the first mark.
pub fn build(graph: &mut Graph, found: &[Found], as_written: bool) -> Vec<Id> {
    let mut all: Vec<(Option<&Name>, Vec<Id>)> = Vec::new();
    for one in found {
        let name = one.new_name();
        match all.iter_mut().find(|(known, _)| name.is_some() && *known == name) {
            Some((_, sets)) => sets.push(one.set),
            None => all.push((name, vec![one.set])),
        }
    }
    // In a start tag the later wins, and an element's own attributes come before all else in it.
    let may_be = |set: Id, name: &Name| match graph.op(set) {
        Op::Step { test: NodeTest::Name(own), .. } => own == name,
        _ => true,
    };
    let names: Vec<&Name> = all.iter().filter_map(|(name, _)| *name).collect();
    all.sort_by_cached_key(|(name, sets)| name.is_none() && names.iter().any(|name| may_be(sets[0], name)));

    let mut attributes = Vec::new();
    for (name, sets) in all {
        let Some(name) = name else {
            attributes.extend(sets.into_iter().map(|set| graph.apply(Op::CopyAttributes(set))));
            continue;
        };
        for set in if as_written { sets.into_iter().rev().collect() } else { vec![graph.union(&sets)] } {
            let (name, again) = (graph.add(Op::FixedName(name.clone()), graph.span(set)), graph.duplicate(set));
            let (value, condition) = (graph.string(set), Some(graph.non_empty(again)));
            attributes.push(graph.apply(Op::Attribute { name, value, condition }));
        }
    }
    attributes
}
