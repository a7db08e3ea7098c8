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
pub struct Wish<T> {
    pub hops: Vec<Hop>,
    /// Conditions on the nodes passed so far.
    pub guards: Vec<Id>,
    pub what: T,
}

/// Builds the content for a node from the wishes that end at it, in their order.
pub type Arrive<'a, T> = &'a dyn Fn(&mut Graph, Id, Vec<Wish<T>>) -> Vec<Id>;

pub fn visit<T>(graph: &mut Graph, node: Id, mut wishes: Vec<Wish<T>>, arrive: Arrive<T>) -> Vec<Id> {
    let common = take_guards(graph, node, &mut wishes);
    // A node comes before its attributes, and those before all that lies below it.
    let region = |wish: &Wish<T>| match &wish.hops[..] {
        [] => Some(0),
        hops if hops::starts_on(hops, &[Axis::Attribute]) => Some(1),
        hops => hops::starts_on(hops, &[Axis::Child, Axis::Descendant]).then_some(2),
    };
    let regions: Option<Vec<usize>> = wishes.iter().map(region).collect();
    let tests: Option<Vec<_>> = wishes.iter().map(|wish| hops::child_tests(wish.hops.first()?)).collect();
    let content = match (regions, tests) {
        (Some(regions), _) if regions.iter().all(|&region| region == 0) => arrive(graph, node, wishes),
        (Some(regions), _) if regions.iter().any(|&region| region != regions[0]) => {
            let mut parts: [Vec<Wish<T>>; 3] = Default::default();
            regions.into_iter().zip(wishes).for_each(|(region, wish)| parts[region].push(wish));
            parts.into_iter().flat_map(|part| visit(graph, node, part, arrive)).collect()
        }
        (_, Some(tests)) => vec![children(graph, node, wishes, &tests, arrive)],
        _ => vec![united(graph, node, wishes, arrive)],
    };
    guarded(graph, &common, content)
}

pub fn guarded(graph: &mut Graph, guards: &[Id], content: Vec<Id>) -> Vec<Id> {
    if guards.is_empty() || content.is_empty() {
        return content;
    }
    let condition = graph.and(guards);
    vec![graph.choose(condition, &content, &[])]
}

/// Turns the hops that stay at `node` into guards, and takes out the guards that all wishes have.
fn take_guards<T>(graph: &mut Graph, node: Id, wishes: &mut [Wish<T>]) -> Vec<Id> {
    for wish in wishes.iter_mut() {
        let staying = wish.hops.iter().take_while(|&hop| hops::stays(std::slice::from_ref(hop))).count();
        for hop in wish.hops.drain(..staying) {
            wish.guards.push(if let Hop::Filter(predicate) = hop {
                let (variable, condition) = graph.pair(predicate);
                hops::put(graph, condition, variable, node)
            } else {
                let itself = hops::follow(graph, node, &[hop]);
                graph.non_empty(itself)
            });
        }
    }
    let mut common = wishes.first().map(|wish| wish.guards.clone()).unwrap_or_default();
    common.retain(|&guard| wishes.iter().all(|wish| wish.guards.iter().any(|&own| graph.same(own, guard))));
    for wish in wishes {
        wish.guards.retain(|&own| common.iter().all(|&guard| !graph.same(own, guard)));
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

/// The wishes that may want the same child, by their places, and the tests for such a child.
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

/// One loop over the children of `parent`. `tests` are those of each wish's first hop.
fn children<T>(
    graph: &mut Graph,
    parent: Id,
    mut wishes: Vec<Wish<T>>,
    tests: &[Vec<NodeTest>],
    arrive: Arrive<T>,
) -> Id {
    if wishes.iter().all(|wish| hops::same(graph, &wish.hops[..1], &wishes[0].hops[..1])) {
        let set = hops::follow(graph, parent, &wishes[0].hops[..1]);
        let child = graph.node_of(set);
        wishes.iter_mut().for_each(|wish| _ = wish.hops.remove(0));
        let body = visit(graph, child, wishes, arrive);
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

    let mut wishes: Vec<Option<Wish<T>>> = wishes.into_iter().map(Some).collect();
    let mut arms = Vec::new();
    for branch in &branches {
        let mut members = Vec::new();
        for &place in &branch.places {
            let Some(mut wish) = wishes[place].take() else { continue };
            let first = wish.hops.remove(0);
            if matches!(&first, Hop::Step(_, _, predicates, _) if !predicates.is_empty()) {
                let found = hops::follow(graph, parent, &[first]);
                wish.guards.push(graph.compare(Comparison::Is, child, found));
            } else if tests[place] != branch.tests {
                wish.guards.push(passes(graph, child, &tests[place]));
            }
            members.push(wish);
        }
        arms.push((branch.tests.clone(), visit(graph, child, members, arrive)));
    }
    let mut body = dispatch(graph, child, arms);
    if !scanned.iter().all(|test| wanted.contains(test)) {
        let is_wanted = passes(graph, child, &wanted);
        body = guarded(graph, &[is_wanted], body);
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

/// One loop over all that the wishes find from `start`.
fn united<T>(graph: &mut Graph, start: Id, wishes: Vec<Wish<T>>, arrive: Arrive<T>) -> Id {
    let mut paths: Vec<Vec<Hop>> = Vec::new();
    let mut ends = Vec::new();
    for mut wish in wishes {
        let hops = std::mem::take(&mut wish.hops);
        let known = paths.iter().position(|path| hops::same(graph, path, &hops));
        ends.push((known.unwrap_or(paths.len()), wish));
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
        let mut members: Vec<Vec<Wish<T>>> = paths.iter().map(|_| Vec::new()).collect();
        ends.into_iter().for_each(|(place, wish)| members[place].push(wish));
        let arms = tests.into_iter().zip(members).map(|(tests, members)| (tests, visit(graph, node, members, arrive)));
        let arms = arms.collect();
        dispatch(graph, node, arms)
    } else {
        for (place, wish) in ends.iter_mut().filter(|_| paths.len() > 1) {
            wish.guards.push(if by_name[*place] {
                passes(graph, node, &tests[*place])
            } else {
                let found = graph.duplicate(sets[*place]);
                graph.compare(Comparison::Is, node, found)
            });
        }
        visit(graph, node, ends.into_iter().map(|(_, wish)| wish).collect(), arrive)
    };
    graph.for_each(node, set, &body)
}

/// The first node of a set.
pub fn first(graph: &mut Graph, set: Id) -> Id {
    let node = graph.node_of(set);
    let sides = [graph.apply(Op::Position, &[node]), graph.apply(Op::Number(1.0), &[])];
    let is_first = graph.compare(Comparison::Equal, sides[0], sides[1]);
    graph.filter(set, node, &[is_first])
}
