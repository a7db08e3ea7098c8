//! What a block gives as content.

use patc_ir::graph::{Graph, Id, Op};
use patc_ir::plan::{Axis, Comparison, Kinds, Name, NodeTest, Scalar};

use super::attributes::{self, Found};
use super::hops::{self, Hop};
use super::order::{self, Wish};
use super::{Block, Flat, Mark, Rename, copy};
use crate::syntax::ast::MarkKind;

/// Where the nearest marked element is, seen from a block's node. Its attributes need no element of their own.
#[derive(Clone, Copy)]
pub enum Home {
    Here,
    /// It is this variable, which the node may be too.
    Perhaps(Id),
    Elsewhere,
}

enum Gives<'a> {
    Node(&'a Mark, Home),
    /// An empty element for the attributes that these hops find on the node, with its name if that is known.
    Owner(&'a Mark, Vec<Hop>, Option<Name>),
}

pub fn content(graph: &mut Graph, block: &Block, node: Id, home: Home) -> Vec<Id> {
    // Any other `in` is the same as its path before those of its marks.
    let opens = |mark: &Mark| mark.order.is_empty() && mark.block.content.is_empty() && !mark.block.is_sorted();
    let is_sorted = block.is_sorted();
    let mut parts: Vec<(&Mark, Vec<Wish<Gives>>)> = Vec::new();
    for mark in &block.marks {
        let mut flats = Vec::new();
        mark.flatten(&[], opens, &mut flats);
        let mut own = Vec::new();
        for wish in wishes(graph, flats, node, home) {
            let shares_owner = |other: &Wish<Gives>| {
                matches!((&wish.what, &other.what), (Gives::Owner(..), Gives::Owner(..)))
                    && hops::same(graph, &wish.hops, &other.hops)
            };
            let earlier = parts.iter_mut().find(|(_, others)| is_sorted && others.iter().any(shares_owner));
            earlier.filter(|_| mark.order.is_empty()).map_or(&mut own, |(_, others)| others).push(wish);
        }
        parts.push((mark, own));
    }
    if !is_sorted {
        return order::visit(graph, node, parts.into_iter().flat_map(|(_, wishes)| wishes).collect(), &arrive);
    }
    let part = |(mark, wishes): (&Mark, Vec<_>)| match mark.order.is_empty() {
        true => order::visit(graph, node, wishes, &arrive),
        false => sorted(graph, mark, node, wishes).into_iter().collect(),
    };
    parts.into_iter().flat_map(part).collect()
}

/// The content of marks that need no `order by`.
pub fn in_document_order(graph: &mut Graph, flats: Vec<Flat>, node: Id) -> Vec<Id> {
    let wishes = wishes(graph, flats, node, Home::Here);
    order::visit(graph, node, wishes, &arrive)
}

pub fn added(graph: &mut Graph, pieces: &[Id], variable: Id, node: Id) -> Vec<Id> {
    pieces.iter().map(|&piece| hops::put(graph, piece, variable, node)).collect()
}

fn wishes<'a>(graph: &mut Graph, flats: Vec<Flat<'a>>, node: Id, home: Home) -> Vec<Wish<Gives<'a>>> {
    let home_at = |hops: &[Hop]| match home {
        Home::Here if hops::stays(hops) => Home::Here,
        _ if !hops::may_stay(hops) => Home::Elsewhere,
        Home::Here => Home::Perhaps(node),
        other => other,
    };
    let mut all = Vec::new();
    for Flat { hops, mark } in flats.into_iter().filter(|flat| flat.mark.lifted().is_none()) {
        if !mark.stays_attribute() {
            all.push(Wish { what: Gives::Node(mark, home_at(&hops)), hops, guards: Vec::new() });
            continue;
        }
        for (mut to_owner, from_owner) in attributes::owners(graph, &hops, node) {
            match (home_at(&to_owner), &mut to_owner[..]) {
                (Home::Here, _) => continue,
                (Home::Elsewhere, _) => {}
                (Home::Perhaps(home), [Hop::Step(axis @ Axis::DescendantOrSelf, _, predicates, _)])
                    if home == node && predicates.is_empty() =>
                {
                    *axis = Axis::Descendant;
                }
                (Home::Perhaps(home), _) => to_owner.push(hops::keeping(graph, home, |graph, owner| {
                    let is_home = graph.compare(Comparison::Is, owner, home);
                    graph.not(is_home)
                })),
            }
            let what = Gives::Owner(mark, from_owner, only_name(&to_owner));
            all.push(Wish { hops: to_owner, guards: Vec::new(), what });
        }
    }
    all
}

/// The loop of a mark with `order by`.
fn sorted(graph: &mut Graph, mark: &Mark, start: Id, mut wishes: Vec<Wish<Gives>>) -> Option<Id> {
    let is_owner = matches!(wishes.first()?.what, Gives::Owner(..));
    let mut paths: Vec<Vec<Hop>> = Vec::new();
    for wish in &wishes {
        if paths.iter().all(|path| !hops::same(graph, path, &wish.hops)) {
            paths.push(wish.hops.clone());
        }
    }
    let sets: Vec<Id> = paths.iter().map(|path| hops::follow(graph, start, path)).collect();
    let set = graph.union(&sets);
    let node = graph.node_of(set);
    let mut args = vec![graph.apply(Op::Scan, &[node, set])];
    for wish in &mut wishes {
        let path = std::mem::take(&mut wish.hops);
        if paths.len() > 1 {
            let found = hops::follow(graph, start, &path);
            wish.guards.push(graph.compare(Comparison::Is, node, found));
        }
    }
    let mut keyed = node;
    if is_owner {
        let own = wishes.iter().filter(|wish| matches!(wish.what, Gives::Owner(own, ..) if std::ptr::eq(own, mark)));
        let sets: Vec<Id> = own.filter_map(|wish| found_on(graph, node, wish)).map(|found| found.set).collect();
        let all = graph.union(&sets);
        let first = order::first(graph, all);
        keyed = graph.node_of(first);
        args.push(graph.apply(Op::Scan, &[keyed, first]));
    }
    args.extend(added(graph, &mark.order, mark.node, keyed));
    let body = order::visit(graph, node, wishes, &arrive);
    args.push(graph.sequence(&body));
    Some(graph.apply(Op::For, &args))
}

/// The attributes that a wish finds on their owner.
fn found_on<'a>(graph: &mut Graph, owner: Id, wish: &Wish<Gives<'a>>) -> Option<Found<'a>> {
    let Gives::Owner(mark, from_owner, _) = &wish.what else { return None };
    let all = hops::follow(graph, owner, from_owner);
    let guards: Vec<Id> = wish.guards.iter().map(|&guard| graph.duplicate(guard)).collect();
    let each = graph.node_of(all);
    Some(Found { mark, set: graph.filter(all, each, &guards) })
}

fn arrive(graph: &mut Graph, node: Id, wishes: Vec<Wish<Gives>>) -> Vec<Id> {
    let mut content = Vec::new();
    for wish in &wishes {
        if let Gives::Node(mark, home) = wish.what {
            let given = as_kind(graph, node, mark, &|graph, node| give(graph, mark, node, home));
            content.extend(order::guarded(graph, &wish.guards, given));
        }
    }
    let found: Vec<Found> = wishes.iter().filter_map(|wish| found_on(graph, node, wish)).collect();
    if !found.is_empty() {
        let has_one = |found: &Found| {
            let set = graph.duplicate(found.set);
            graph.non_empty(set)
        };
        let tests: Vec<Id> = found.iter().map(has_one).collect();
        let has_any = graph.or(&tests);
        let known = wishes.iter().find_map(|wish| match &wish.what {
            Gives::Owner(_, _, Some(name)) if wish.guards.is_empty() => Some(name.clone()),
            _ => None,
        });
        let name = match known {
            Some(name) => graph.add(Op::FixedName(name), &[], found[0].mark.span),
            None => graph.add(Op::NameOf, &[node], found[0].mark.span),
        };
        let attributes = attributes::build(graph, &found, false);
        let owner = graph.element(name, &attributes, &[]);
        content.extend(order::guarded(graph, &[has_any], vec![owner]));
    }
    content
}

/// In a loop over nodes of several kinds, binds the node again with the kind that the mark was checked for.
fn as_kind(graph: &mut Graph, node: Id, mark: &Mark, build: &dyn Fn(&mut Graph, Id) -> Vec<Id>) -> Vec<Id> {
    let is_plain_text = mark.block.is_empty() && (mark.finds != Kinds::ELEMENT || mark.kind == MarkKind::Value);
    if graph.set(node).kinds.within(mark.finds) || is_plain_text {
        return build(graph, node);
    }
    let span = mark.span;
    let mut sets = Vec::new();
    for (kind, test) in [(Kinds::ELEMENT, NodeTest::Any), (Kinds::TEXT, NodeTest::Text)] {
        sets.extend(mark.finds.meets(kind).then(|| graph.step(node, Axis::Itself, test, &[], span)));
    }
    if mark.finds.meets(Kinds::ATTRIBUTE) {
        let owner = graph.step(node, Axis::Parent, NodeTest::Node, &[], span);
        let all = graph.step(owner, Axis::Attribute, NodeTest::Any, &[], span);
        let itself = hops::keeping(graph, all, |graph, each| graph.compare(Comparison::Is, each, node));
        sets.push(hops::follow(graph, all, &[itself]));
    }
    if mark.finds.meets(Kinds::ROOT) || sets.is_empty() {
        return build(graph, node);
    }
    let set = graph.union(&sets);
    let typed = graph.node_of(set);
    let body = build(graph, typed);
    vec![graph.for_each(typed, set, &body)]
}

/// What a mark gives for one node.
fn give(graph: &mut Graph, mark: &Mark, node: Id, home: Home) -> Vec<Id> {
    let is_element = mark.finds == Kinds::ELEMENT;
    let mut added = added(graph, &mark.block.content, mark.node, node);
    let name = match (&mark.rename, mark.kind) {
        (_, MarkKind::In) => return [content(graph, &mark.block, node, home), added].concat(),
        (_, MarkKind::Copy) if is_element => return vec![copy::copy(graph, mark, node)],
        (Some(Rename::Element(name)), _) => graph.add(Op::FixedName(name.clone()), &[], mark.span),
        (None, MarkKind::Mark) if is_element => match only_name(&mark.hops) {
            Some(name) => graph.add(Op::FixedName(name), &[], mark.span),
            None => graph.add(Op::NameOf, &[node], mark.span),
        },
        _ => return vec![text(graph, node)],
    };
    let own_text = match mark.keeps_text {
        _ if !is_element || mark.kind == MarkKind::Value => vec![text(graph, node)],
        Some(always) if *graph.op(always) == Op::Boolean(true) => vec![text(graph, node)],
        Some(condition) => {
            let (condition, text) = (hops::put(graph, condition, mark.node, node), text(graph, node));
            order::guarded(graph, &[condition], vec![text])
        }
        None => Vec::new(),
    };
    let marked = content(graph, &mark.block, node, Home::Here);
    // In the document, an element's own attributes come before its text.
    let text_is_last = mark.block.marks.iter().all(|inner| hops::starts_on(&inner.hops, &[Axis::Attribute]));
    let mut content = if text_is_last { [marked, own_text] } else { [own_text, marked] }.concat();
    content.append(&mut added);
    let attributes = attributes::of_marked(graph, mark, node);
    vec![graph.element(name, &attributes, &content)]
}

/// The name of all elements that the hops find.
fn only_name(hops: &[Hop]) -> Option<Name> {
    if let [NodeTest::Name(name)] = &hops::last_tests(hops)[..] { Some(name.clone()) } else { None }
}

fn text(graph: &mut Graph, node: Id) -> Id {
    let value = graph.apply(Op::Convert(Scalar::String), &[node]);
    graph.apply(Op::Text, &[value])
}
