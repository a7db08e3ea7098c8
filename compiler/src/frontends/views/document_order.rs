//! Visits the nodes of several paths in document order.
//!
//! Where the paths start with steps to children, that is one loop over the children, and the same again in each.
//! Engines need not merge anything for it. Other paths are united, and each node is asked which of them found it.

use patc_ir::graph::{Graph, Id, Op};
use patc_ir::plan::{Axis, Comparison, Kinds, NodeTest};

use super::hops::{self, Hop};

/// The longest chain of `else if`. More tests stand in chains side by side, which keeps the graph shallow.
const CHAIN: usize = 24;

/// A path, and what is wanted at its end.
pub struct Target<T> {
    pub hops: Vec<Hop>,
    /// Conditions on the nodes passed so far.
    pub conditions: Vec<Id>,
    pub output: T,
}

/// Builds the content for a node from the targets that end at it, in their order.
pub type Build<'a, T> = &'a dyn Fn(&mut Graph, Id, Vec<Target<T>>) -> Vec<Id>;

pub fn visit<T>(graph: &mut Graph, node: Id, mut targets: Vec<Target<T>>, at_node: Build<T>) -> Vec<Id> {
    let common = take_conditions(graph, node, &mut targets);
    // A node comes before its attributes, and those before all that lies below it.
    let region = |target: &Target<T>| match &target.hops[..] {
        [] => Some(0),
        hops if hops::starts_on(hops, &[Axis::Attribute]) => Some(1),
        hops => hops::starts_on(hops, &[Axis::Child, Axis::Descendant]).then_some(2),
    };
    let regions: Option<Vec<usize>> = targets.iter().map(region).collect();
    let tests: Option<Vec<_>> = targets.iter().map(|target| hops::child_tests(target.hops.first()?)).collect();
    let content = match (regions, tests) {
        (Some(regions), _) if regions.iter().all(|&region| region == 0) => at_node(graph, node, targets),
        (Some(regions), _) if regions.iter().any(|&region| region != regions[0]) => {
            let mut parts: [Vec<Target<T>>; 3] = Default::default();
            regions.into_iter().zip(targets).for_each(|(region, target)| parts[region].push(target));
            parts.into_iter().flat_map(|part| visit(graph, node, part, at_node)).collect()
        }
        (_, Some(tests)) => vec![children(graph, node, targets, &tests, at_node)],
        _ => vec![united(graph, node, targets, at_node)],
    };
    only_if(graph, &common, content)
}

pub fn only_if(graph: &mut Graph, conditions: &[Id], content: Vec<Id>) -> Vec<Id> {
    if conditions.is_empty() || content.is_empty() {
        return content;
    }
    let condition = graph.and(conditions);
    vec![graph.choose(condition, &content, &[])]
}

/// Turns the hops that stay at `node` into conditions, and takes out the conditions that all targets have.
fn take_conditions<T>(graph: &mut Graph, node: Id, targets: &mut [Target<T>]) -> Vec<Id> {
    for target in targets.iter_mut() {
        let staying = target.hops.iter().take_while(|&hop| hops::stays(std::slice::from_ref(hop))).count();
        for hop in target.hops.drain(..staying) {
            target.conditions.push(if let Hop::Filter(predicate) = hop {
                let (variable, condition) = graph.predicate_parts(predicate);
                graph.instantiate(condition, variable, node)
            } else {
                let itself = hops::follow(graph, node, &[hop]);
                graph.non_empty(itself)
            });
        }
    }
    let mut common = targets.first().map(|target| target.conditions.clone()).unwrap_or_default();
    common.retain(|&condition| {
        targets.iter().all(|target| target.conditions.iter().any(|&own| graph.same(own, condition)))
    });
    for target in targets {
        target.conditions.retain(|&own| common.iter().all(|&condition| !graph.same(own, condition)));
    }
    common
}

/// Whether a node passes one of some tests.
pub fn passes(graph: &mut Graph, node: Id, tests: &[NodeTest]) -> Id {
    let one = |test: &NodeTest| {
        let itself = graph.step(node, Axis::Itself, test.clone(), &[], graph.span(node));
        graph.non_empty(itself)
    };
    let each: Vec<Id> = tests.iter().map(one).collect();
    graph.or(&each)
}

/// The targets that may want the same child, by their places, and the tests for such a child.
#[derive(Default)]
struct Branch {
    places: Vec<usize>,
    tests: Vec<NodeTest>,
}

fn branches(tests: &[Vec<NodeTest>]) -> Vec<Branch> {
    let mut all: Vec<Branch> = Vec::new();
    for (place, own) in tests.iter().enumerate() {
        let mut places = vec![place];
        places.extend(all.extract_if(.., |known| hops::overlap(&known.tests, own)).flat_map(|known| known.places));
        places.sort_unstable();
        let mut branch = Branch { places, tests: Vec::new() };
        for test in branch.places.iter().flat_map(|&place| &tests[place]) {
            if !branch.tests.contains(test) {
                branch.tests.push(test.clone());
            }
        }
        if branch.tests.contains(&NodeTest::Any) {
            branch.tests.retain(|test| matches!(test, NodeTest::Any | NodeTest::Text));
        }
        all.push(branch);
    }
    all.sort_by_key(|branch| branch.places[0]);
    all
}

/// One loop over the children of `parent`. `tests` are those of each target's first hop.
fn children<T>(
    graph: &mut Graph,
    parent: Id,
    mut targets: Vec<Target<T>>,
    tests: &[Vec<NodeTest>],
    at_node: Build<T>,
) -> Id {
    if targets.iter().all(|target| hops::same(graph, &target.hops[..1], &targets[0].hops[..1])) {
        let set = hops::follow(graph, parent, &targets[0].hops[..1]);
        let child = graph.node_of(set);
        targets.iter_mut().for_each(|target| _ = target.hops.remove(0));
        let body = visit(graph, child, targets, at_node);
        return graph.for_each(child, set, &body);
    }
    let branches = branches(tests);
    let wanted: Vec<NodeTest> = branches.iter().flat_map(|branch| branch.tests.clone()).collect();
    let scanned = match &wanted[..] {
        [_] => wanted.clone(),
        _ => [NodeTest::Any].into_iter().chain(wanted.contains(&NodeTest::Text).then_some(NodeTest::Text)).collect(),
    };
    let span = graph.span(parent);
    let sets: Vec<Id> = scanned.iter().map(|test| graph.step(parent, Axis::Child, test.clone(), &[], span)).collect();
    let set = graph.union(&sets);
    let child = graph.node_of(set);

    let mut targets: Vec<Option<Target<T>>> = targets.into_iter().map(Some).collect();
    let mut arms = Vec::new();
    for branch in &branches {
        let mut members = Vec::new();
        for &place in &branch.places {
            let Some(mut target) = targets[place].take() else { continue };
            let first = target.hops.remove(0);
            if matches!(&first, Hop::Step(_, _, predicates, _) if !predicates.is_empty()) {
                let found = hops::follow(graph, parent, &[first]);
                target.conditions.push(graph.compare(Comparison::Is, child, found));
            } else if tests[place] != branch.tests {
                target.conditions.push(passes(graph, child, &tests[place]));
            }
            members.push(target);
        }
        arms.push((branch.tests.clone(), visit(graph, child, members, at_node)));
    }
    let mut body = dispatch(graph, child, arms);
    if !scanned.iter().all(|test| wanted.contains(test)) {
        let is_wanted = passes(graph, child, &wanted);
        body = only_if(graph, &[is_wanted], body);
    }
    graph.for_each(child, set, &body)
}

/// The content of the one arm whose tests `node` passes.
fn dispatch(graph: &mut Graph, node: Id, arms: Vec<(Vec<NodeTest>, Vec<Id>)>) -> Vec<Id> {
    let mut content = Vec::new();
    for chain in arms.chunks(CHAIN) {
        let (tested, otherwise) = match chain {
            [tested @ .., (_, last)] if arms.len() <= CHAIN => (tested, last.clone()),
            _ => (chain, Vec::new()),
        };
        content.extend(tested.iter().rev().fold(otherwise, |otherwise, (tests, body)| {
            let condition = passes(graph, node, tests);
            vec![graph.choose(condition, body, &otherwise)]
        }));
    }
    content
}

/// One loop over all that the targets find from `start`.
fn united<T>(graph: &mut Graph, start: Id, targets: Vec<Target<T>>, at_node: Build<T>) -> Id {
    let mut paths: Vec<Vec<Hop>> = Vec::new();
    let mut ends = Vec::new();
    for mut target in targets {
        let hops = std::mem::take(&mut target.hops);
        let known = paths.iter().position(|path| hops::same(graph, path, &hops));
        ends.push((known.unwrap_or(paths.len()), target));
        paths.extend(known.is_none().then_some(hops));
    }
    let sets: Vec<Id> = paths.iter().map(|path| hops::follow(graph, start, path)).collect();
    let set = graph.union(&sets);
    let node =
        if sets.len() == 1 { graph.node_of(set) } else { graph.named_node_of("node", false, set, graph.span(set)) };

    let tests: Vec<_> = paths.iter().map(|path| hops::last_tests(path)).collect();
    let names_tell = |place: usize| {
        let is_named = !graph.set(sets[place]).kinds.meets(Kinds::ATTRIBUTE);
        is_named
            && (0..tests.len()).all(|other| other == place || !hops::overlap(&tests[place], &tests[other]))
            && !tests[place].contains(&NodeTest::Node)
    };
    let by_name: Vec<bool> = (0..paths.len()).map(names_tell).collect();
    let body = if by_name.iter().all(|&told| told) {
        let mut members: Vec<Vec<Target<T>>> = paths.iter().map(|_| Vec::new()).collect();
        ends.into_iter().for_each(|(place, target)| members[place].push(target));
        let arms = tests.into_iter().zip(members).map(|(tests, members)| (tests, visit(graph, node, members, at_node)));
        let arms = arms.collect();
        dispatch(graph, node, arms)
    } else {
        for (place, target) in ends.iter_mut().filter(|_| paths.len() > 1) {
            target.conditions.push(if by_name[*place] {
                passes(graph, node, &tests[*place])
            } else {
                let found = graph.duplicate(sets[*place]);
                graph.compare(Comparison::Is, node, found)
            });
        }
        visit(graph, node, ends.into_iter().map(|(_, target)| target).collect(), at_node)
    };
    graph.for_each(node, set, &body)
}

/// The first node of a set.
pub fn first(graph: &mut Graph, set: Id) -> Id {
    let node = graph.node_of(set);
    let sides = [graph.apply(Op::Position(node)), graph.apply(Op::Number(1.0))];
    let is_first = graph.compare(Comparison::Equal, sides[0], sides[1]);
    graph.filter(set, node, &[is_first])
}
