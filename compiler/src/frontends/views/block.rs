//! What a block gives as content.

use patc_ir::graph::{Graph, Id, Op};
use patc_ir::plan::{Axis, Comparison, Kinds, Name, NodeTest};

use super::attributes::{self, Found};
use super::document_order::{self, Target};
use super::hops::{self, Hop};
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

enum Output<'a> {
    Node(&'a Mark, Home),
    /// An empty element for the attributes that these hops find on the node, with its name if that is known.
    Owner(&'a Mark, Vec<Hop>, Option<Name>),
}

pub fn content(graph: &mut Graph, block: &Block, node: Id, home: Home) -> Vec<Id> {
    // Any other `in` is the same as its path before those of its marks.
    let opens = |mark: &Mark| mark.order.is_empty() && mark.block.content.is_empty() && !mark.block.is_sorted();
    let is_sorted = block.is_sorted();
    let mut parts: Vec<(&Mark, Vec<Target<Output>>)> = Vec::new();
    for mark in &block.marks {
        let mut flats = Vec::new();
        mark.flatten(&[], opens, &mut flats);
        let mut own = Vec::new();
        for target in targets(graph, flats, node, home) {
            let shares_owner = |other: &Target<Output>| {
                matches!((&target.output, &other.output), (Output::Owner(..), Output::Owner(..)))
                    && hops::same(graph, &target.hops, &other.hops)
            };
            let earlier = parts.iter_mut().find(|(_, others)| is_sorted && others.iter().any(shares_owner));
            earlier.filter(|_| mark.order.is_empty()).map_or(&mut own, |(_, others)| others).push(target);
        }
        parts.push((mark, own));
    }
    if !is_sorted {
        return document_order::visit(
            graph,
            node,
            parts.into_iter().flat_map(|(_, targets)| targets).collect(),
            &at_node,
        );
    }
    let part = |(mark, targets): (&Mark, Vec<_>)| match mark.order.is_empty() {
        true => document_order::visit(graph, node, targets, &at_node),
        false => sorted(graph, mark, node, targets).into_iter().collect(),
    };
    parts.into_iter().flat_map(part).collect()
}

/// The content of marks that need no `order by`.
pub fn in_document_order(graph: &mut Graph, flats: Vec<Flat>, node: Id) -> Vec<Id> {
    let targets = targets(graph, flats, node, Home::Here);
    document_order::visit(graph, node, targets, &at_node)
}

pub fn added(graph: &mut Graph, pieces: &[Id], variable: Id, node: Id) -> Vec<Id> {
    pieces.iter().map(|&piece| graph.instantiate(piece, variable, node)).collect()
}

fn targets<'a>(graph: &mut Graph, flats: Vec<Flat<'a>>, node: Id, home: Home) -> Vec<Target<Output<'a>>> {
    let home_at = |hops: &[Hop]| match home {
        Home::Here if hops::stays(hops) => Home::Here,
        _ if !hops::may_stay(hops) => Home::Elsewhere,
        Home::Here => Home::Perhaps(node),
        other => other,
    };
    let mut all = Vec::new();
    for Flat { hops, mark } in flats.into_iter().filter(|flat| flat.mark.lifted().is_none()) {
        if !mark.stays_attribute() {
            all.push(Target { output: Output::Node(mark, home_at(&hops)), hops, conditions: Vec::new() });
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
            let output = Output::Owner(mark, from_owner, only_name(&to_owner));
            all.push(Target { hops: to_owner, conditions: Vec::new(), output });
        }
    }
    all
}

/// The loop of a mark with `order by`.
fn sorted(graph: &mut Graph, mark: &Mark, start: Id, mut targets: Vec<Target<Output>>) -> Option<Id> {
    let is_owner = matches!(targets.first()?.output, Output::Owner(..));
    let mut paths: Vec<Vec<Hop>> = Vec::new();
    for target in &targets {
        if paths.iter().all(|path| !hops::same(graph, path, &target.hops)) {
            paths.push(target.hops.clone());
        }
    }
    let sets: Vec<Id> = paths.iter().map(|path| hops::follow(graph, start, path)).collect();
    let set = graph.union(&sets);
    let node = graph.node_of(set);
    let mut scope = vec![graph.apply(Op::Scan { variable: node, set })];
    for target in &mut targets {
        let path = std::mem::take(&mut target.hops);
        if paths.len() > 1 {
            let found = hops::follow(graph, start, &path);
            target.conditions.push(graph.compare(Comparison::Is, node, found));
        }
    }
    let mut keyed = node;
    if is_owner {
        let own =
            targets.iter().filter(|target| matches!(target.output, Output::Owner(own, ..) if std::ptr::eq(own, mark)));
        let sets: Vec<Id> = own.filter_map(|target| found_on(graph, node, target)).map(|found| found.set).collect();
        let all = graph.union(&sets);
        let first = document_order::first(graph, all);
        keyed = graph.node_of(first);
        scope.push(graph.apply(Op::Scan { variable: keyed, set: first }));
    }
    let keys = added(graph, &mark.order, mark.node, keyed);
    let body = document_order::visit(graph, node, targets, &at_node);
    Some(graph.for_matches(scope, keys, &body))
}

/// The attributes that a target finds on their owner.
fn found_on<'a>(graph: &mut Graph, owner: Id, target: &Target<Output<'a>>) -> Option<Found<'a>> {
    let Output::Owner(mark, from_owner, _) = &target.output else { return None };
    let all = hops::follow(graph, owner, from_owner);
    let conditions: Vec<Id> = target.conditions.iter().map(|&condition| graph.duplicate(condition)).collect();
    let each = graph.node_of(all);
    Some(Found { mark, set: graph.filter(all, each, &conditions) })
}

fn at_node(graph: &mut Graph, node: Id, targets: Vec<Target<Output>>) -> Vec<Id> {
    let mut content = Vec::new();
    for target in &targets {
        if let Output::Node(mark, home) = target.output {
            let given = as_kind(graph, node, mark, &|graph, node| give(graph, mark, node, home));
            content.extend(document_order::only_if(graph, &target.conditions, given));
        }
    }
    let found: Vec<Found> = targets.iter().filter_map(|target| found_on(graph, node, target)).collect();
    if !found.is_empty() {
        let has_one = |found: &Found| {
            let set = graph.duplicate(found.set);
            graph.non_empty(set)
        };
        let tests: Vec<Id> = found.iter().map(has_one).collect();
        let has_any = graph.or(&tests);
        let known = targets.iter().find_map(|target| match &target.output {
            Output::Owner(_, _, Some(name)) if target.conditions.is_empty() => Some(name.clone()),
            _ => None,
        });
        let name = match known {
            Some(name) => graph.add(Op::FixedName(name), found[0].mark.span),
            None => graph.add(Op::NameOf(node), found[0].mark.span),
        };
        let attributes = attributes::build(graph, &found, false);
        let owner = graph.element(name, &attributes, &[]);
        content.extend(document_order::only_if(graph, &[has_any], vec![owner]));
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
        (Some(Rename::Element(name)), _) => graph.add(Op::FixedName(name.clone()), mark.span),
        (None, MarkKind::Mark) if is_element => match only_name(&mark.hops) {
            Some(name) => graph.add(Op::FixedName(name), mark.span),
            None => graph.add(Op::NameOf(node), mark.span),
        },
        _ => return vec![text(graph, node)],
    };
    let own_text = match mark.keeps_text {
        _ if !is_element || mark.kind == MarkKind::Value => vec![text(graph, node)],
        Some(always) if *graph.op(always) == Op::Boolean(true) => vec![text(graph, node)],
        Some(condition) => {
            let (condition, text) = (graph.instantiate(condition, mark.node, node), text(graph, node));
            document_order::only_if(graph, &[condition], vec![text])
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
    let value = graph.string(node);
    graph.apply(Op::Text(value))
}
