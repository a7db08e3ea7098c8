//! A mark's path, taken apart so that it can be joined to another, cut, and started anywhere.

use patc_ir::Span;
use patc_ir::graph::{Graph, Id, Op};
use patc_ir::plan::{Axis, Comparison, Kinds, NodeTest};

#[derive(Clone)]
pub enum Hop {
    /// With the predicates up to the last positional one.
    Step(Axis, NodeTest, Vec<Id>, Span),
    /// A predicate without positions.
    Filter(Id),
    Either(Vec<Vec<Hop>>),
    /// A set that cannot be cut, such as `(//a)[1]`: the variable that it starts at, the set, and hops that find its
    /// nodes among others.
    Whole(Id, Id, Vec<Hop>),
}

/// The hops from the variable `start` to `set`, if it is a path from there.
pub fn trace(graph: &Graph, set: Id, start: Id) -> Option<Vec<Hop>> {
    if set == start {
        return Some(Vec::new());
    }
    let stands_alone = |predicate: &Id| !graph.mentions(*predicate, start);
    let after = |from: Id, hop: Hop| Some(trace(graph, from, start)?.into_iter().chain([hop]).collect());
    let through = match *graph.op(set) {
        Op::Union(ref members) => {
            let branches = members.iter().map(|&member| trace(graph, member, start));
            return Some(vec![Hop::Either(branches.collect::<Option<_>>()?)]);
        }
        Op::Step { from, axis, ref test, ref predicates } if predicates.iter().all(stands_alone) => {
            return after(from, Hop::Step(axis, test.clone(), predicates.clone(), graph.span(set)));
        }
        Op::Filter { set, predicate } if stands_alone(&predicate) && !graph.is_positional(predicate) => {
            return after(set, Hop::Filter(predicate));
        }
        Op::Step { from, axis, ref test, .. } => {
            after(from, Hop::Step(axis, test.clone(), Vec::new(), graph.span(set)))
        }
        _ => trace(graph, graph.superset(set)?, start),
    };
    Some(vec![Hop::Whole(start, set, through?)])
}

/// The nodes that the hops lead to from those of `from`.
pub fn follow(graph: &mut Graph, from: Id, hops: &[Hop]) -> Id {
    hops.iter().fold(from, |from, hop| match hop {
        Hop::Step(axis, test, predicates, span) => {
            let predicates: Vec<Id> = predicates.iter().map(|&predicate| graph.duplicate(predicate)).collect();
            graph.step(from, *axis, test.clone(), &predicates, *span)
        }
        Hop::Filter(predicate) => {
            let predicate = graph.duplicate(*predicate);
            graph.apply(Op::Filter { set: from, predicate })
        }
        Hop::Either(branches) => {
            let branch = |hops: &Vec<Hop>| {
                let from = graph.duplicate(from);
                follow(graph, from, hops)
            };
            let members: Vec<Id> = branches.iter().map(branch).collect();
            graph.union(&members)
        }
        Hop::Whole(start, set, _) if !graph.ty(from).is_many() || graph.ty(*start).is_many() => {
            graph.instantiate(*set, *start, from)
        }
        Hop::Whole(start, set, through) => {
            let (candidates, from) = (follow(graph, from, through), graph.duplicate(from));
            let (node, each) = (graph.node_of(candidates), graph.node_of(from));
            let found = graph.instantiate(*set, *start, each);
            let is_found = graph.compare(Comparison::Is, node, found);
            let scope = vec![graph.apply(Op::Scan { variable: each, set: from }), graph.apply(Op::Where(is_found))];
            let from_some = graph.apply(Op::Exists { scope });
            graph.filter(candidates, node, &[from_some])
        }
    })
}

/// A hop that keeps those nodes like the nodes of `like` for which `test` holds.
pub fn keeping(graph: &mut Graph, like: Id, test: impl FnOnce(&mut Graph, Id) -> Id) -> Hop {
    let node = graph.node_of(like);
    let test = test(graph, node);
    Hop::Filter(graph.apply(Op::Predicate { variable: node, condition: test }))
}

pub fn same(graph: &Graph, left: &[Hop], right: &[Hop]) -> bool {
    let same_hop = |pair: (&Hop, &Hop)| match pair {
        (Hop::Step(axis, test, own, _), Hop::Step(other_axis, other_test, others, _)) => {
            (axis, test, own.len()) == (other_axis, other_test, others.len())
                && own.iter().zip(others).all(|(&a, &b)| graph.same(a, b))
        }
        (Hop::Filter(a), Hop::Filter(b)) | (Hop::Whole(_, a, _), Hop::Whole(_, b, _)) => graph.same(*a, *b),
        (Hop::Either(a), Hop::Either(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(graph, a, b)),
        _ => false,
    };
    left.len() == right.len() && left.iter().zip(right).all(same_hop)
}

/// How many ways lead through the unions of the hops.
pub fn ways(hops: &[Hop]) -> usize {
    let through = |hop: &Hop| match hop {
        Hop::Step(..) | Hop::Filter(_) => 1,
        Hop::Either(branches) => branches.iter().map(|branch| ways(branch)).fold(0, usize::saturating_add),
        // From many nodes, it needs the path so far twice.
        Hop::Whole(.., through) => ways(through).saturating_mul(2),
    };
    hops.iter().map(through).fold(1, usize::saturating_mul)
}

/// The first step that does not lead downward.
pub fn first_not_downward(hops: &[Hop]) -> Option<Span> {
    hops.iter().find_map(|hop| match hop {
        Hop::Step(Axis::Child | Axis::Descendant | Axis::DescendantOrSelf | Axis::Attribute | Axis::Itself, ..) => None,
        Hop::Step(.., span) => Some(*span),
        Hop::Filter(_) => None,
        Hop::Either(branches) => branches.iter().find_map(|branch| first_not_downward(branch)),
        Hop::Whole(.., through) => first_not_downward(through),
    })
}

/// Whether the hops can find the node that they start at.
pub fn may_stay(hops: &[Hop]) -> bool {
    hops.iter().all(|hop| match hop {
        Hop::Step(axis, ..) => matches!(axis, Axis::Itself | Axis::DescendantOrSelf),
        Hop::Filter(_) => true,
        Hop::Either(branches) => branches.iter().any(|branch| may_stay(branch)),
        Hop::Whole(.., through) => may_stay(through),
    })
}

/// Whether the hops can find nothing but the node that they start at.
pub fn stays(hops: &[Hop]) -> bool {
    hops.iter().all(|hop| matches!(hop, Hop::Filter(_) | Hop::Step(Axis::Itself, ..)))
}

/// Whether each branch of the hops starts on one of these axes.
pub fn starts_on(hops: &[Hop], axes: &[Axis]) -> bool {
    match hops.first() {
        Some(Hop::Step(axis, ..)) => axes.contains(axis),
        Some(Hop::Either(branches)) => branches.iter().all(|branch| starts_on(branch, axes)),
        Some(Hop::Whole(.., through)) => starts_on(through, axes),
        _ => false,
    }
}

/// The tests of a hop that is one step to children, or a union of bare ones.
pub fn child_tests(hop: &Hop) -> Option<Vec<NodeTest>> {
    let bare = |branch: &Vec<Hop>| match &branch[..] {
        [Hop::Step(Axis::Child, test, predicates, _)] if predicates.is_empty() => Some(test.clone()),
        _ => None,
    };
    match hop {
        Hop::Step(Axis::Child, test, ..) => Some(vec![test.clone()]),
        Hop::Either(branches) => branches.iter().map(bare).collect(),
        _ => None,
    }
}

/// The hops without the filters at their end, and those.
fn before_filters(hops: &[Hop]) -> (&[Hop], &[Hop]) {
    hops.split_at(hops.iter().rposition(|hop| !matches!(hop, Hop::Filter(_))).map_or(0, |last| last + 1))
}

/// Tests of which each element or text that the hops find passes one. There are none for attributes.
pub fn last_tests(hops: &[Hop]) -> Vec<NodeTest> {
    match before_filters(hops).0.last() {
        Some(Hop::Step(Axis::Attribute, ..)) => Vec::new(),
        Some(Hop::Step(_, test, ..)) => vec![test.clone()],
        Some(Hop::Either(branches)) => branches.iter().flat_map(|branch| last_tests(branch)).collect(),
        Some(Hop::Whole(.., through)) => last_tests(through),
        _ => vec![NodeTest::Node],
    }
}

/// Whether one node can pass a test of each list.
pub fn overlap(left: &[NodeTest], right: &[NodeTest]) -> bool {
    use NodeTest::{Local, Name, Namespace, Node, Text};
    let both = |pair: (&NodeTest, &NodeTest)| match pair {
        (Node, _) | (_, Node) => true,
        (Text, other) | (other, Text) => *other == Text,
        (Name(a), Name(b)) => a == b,
        (Name(a) | Namespace(a), Namespace(b)) | (Namespace(a), Name(b)) => a.namespace == b.namespace,
        (Name(name), Local(local)) | (Local(local), Name(name)) => name.local == *local,
        (Local(a), Local(b)) => a == b,
        _ => true,
    };
    left.iter().any(|a| right.iter().any(|b| both((a, b))))
}

/// The same nodes as several paths, none of which ends in a union.
pub fn branches(hops: &[Hop]) -> Vec<Vec<Hop>> {
    match before_filters(hops) {
        ([before @ .., Hop::Either(all)], filters) => {
            all.iter().flat_map(|branch| branches(branch)).map(|branch| [before, &branch, filters].concat()).collect()
        }
        _ => vec![hops.into()],
    }
}

/// The same nodes as one path for each kind of node, as far as that can be told apart.
pub fn by_kind(graph: &mut Graph, start: Id, hops: &[Hop]) -> Vec<(Kinds, Vec<Hop>)> {
    let mut kinds_of = |hops: &[Hop]| {
        let set = follow(graph, start, hops);
        graph.set(set).kinds
    };
    let all = kinds_of(hops);
    if [Kinds::ELEMENT, Kinds::ATTRIBUTE, Kinds::TEXT].into_iter().any(|kind| all.within(kind)) {
        return vec![(all, hops.into())];
    }
    let mut sorted: Vec<(Kinds, Vec<Vec<Hop>>)> = Vec::new();
    for branch in branches(hops) {
        let kinds = kinds_of(&branch);
        match sorted.iter_mut().find(|(known, _)| *known == kinds) {
            Some((_, same_kind)) => same_kind.push(branch),
            None => sorted.push((kinds, vec![branch])),
        }
    }
    let join = |mut all: Vec<Vec<Hop>>| if all.len() == 1 { all.remove(0) } else { vec![Hop::Either(all)] };
    sorted.into_iter().map(|(kinds, all)| (kinds, join(all))).collect()
}

/// A path cut at the parents of its nodes.
pub struct Cut {
    pub to_parent: Vec<Hop>,
    pub from_parent: Vec<Hop>,
    /// If not, the two together find other nodes too.
    pub exact: bool,
}

/// One cut for each branch, unless one ends in a step that can stay where it is.
pub fn cuts(hops: &[Hop]) -> Option<Vec<Cut>> {
    let mut all = Vec::new();
    for branch in branches(hops) {
        let (steps, filters) = before_filters(&branch);
        let (last, before) = steps.split_last()?;
        let mut to_parent = before.to_vec();
        let (step, exact) = match last {
            Hop::Step(Axis::Child | Axis::Attribute, ..) => (last.clone(), true),
            Hop::Step(Axis::Descendant, test, predicates, span) => {
                to_parent.push(Hop::Step(Axis::DescendantOrSelf, NodeTest::Any, Vec::new(), *span));
                (Hop::Step(Axis::Child, test.clone(), Vec::new(), *span), predicates.is_empty())
            }
            Hop::Whole(.., through) => {
                all.extend(cuts(&[before, through].concat())?.into_iter().map(|cut| Cut { exact: false, ..cut }));
                continue;
            }
            _ => return None,
        };
        if let Some(Hop::Step(_, test @ NodeTest::Node, ..)) = to_parent.last_mut() {
            *test = NodeTest::Any;
        }
        all.push(Cut { to_parent, from_parent: [&[step], filters].concat(), exact });
    }
    Some(all)
}

/// The steps of each branch, without predicates.
pub fn outlines(hops: &[Hop]) -> Vec<Vec<(Axis, NodeTest)>> {
    hops.iter().fold(vec![Vec::new()], |starts, hop| {
        let ends = match hop {
            Hop::Step(axis, test, ..) => vec![vec![(*axis, test.clone())]],
            Hop::Filter(_) => return starts,
            Hop::Either(branches) => branches.iter().flat_map(|branch| outlines(branch)).collect(),
            Hop::Whole(.., through) => outlines(through),
        };
        starts.iter().flat_map(|start| ends.iter().map(move |end| [&start[..], end].concat())).collect()
    })
}
