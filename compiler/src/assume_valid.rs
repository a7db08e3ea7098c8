//! The pass of `--assume-valid`: turns `//` into steps to children, where a valid document has no other way.
//!
//! ```text
//! before: match $p in //phone return $p//text()
//! after:  match $p in /faculty/course/phone return $p//text()
//! ```
//!
//! It stands here and not with the other passes, as those know no schema.

use std::collections::BTreeSet;

use patc_ir::graph::paths::as_bare_step;
use patc_ir::graph::{Graph, Id, Op, QueryGraph, verify};
use patc_ir::plan::{Axis, NodeTest};

use crate::schema::{self, Kind, Schema, Shape, Tracker};

/// The most steps that stand for one `//`.
const DEEPEST: usize = 16;
/// The most depths at which the name may occur. Each adds a path to a union, which engines must merge.
const PATHS: usize = 3;

pub fn run(query: &mut QueryGraph, schema: &Schema) {
    let mut tracker = Tracker::default();
    let graph = &mut query.graph;
    for id in graph.below(query.root) {
        match *graph.op(id) {
            Op::Scan { variable, set } | Op::Let { variable, value: set } => tracker.bind(variable, set),
            Op::Filter { set, predicate } => tracker.bind(graph.predicate_parts(predicate).0, set),
            _ => {}
        }
    }
    query.root = graph.rewrite(query.root, &mut |graph, id| {
        let (from, Axis::Descendant, test) = as_bare_step(graph, id)? else { return None };
        let shape = tracker.shape(schema, graph, from);
        let paths = (shape.checked && matches!(test, NodeTest::Name(_))).then(|| paths(schema, &shape, &test))??;
        let span = graph.span(id);
        let follow = |path: Vec<NodeTest>| {
            let start = graph.duplicate(from);
            path.into_iter().fold(start, |set, test| Graph::step(graph, set, Axis::Child, test, &[], span))
        };
        let sets: Vec<Id> = paths.into_iter().map(follow).collect();
        Some(graph.union(&sets))
    });
    debug_assert_eq!(verify(query), Ok(()), "after assume-valid");
}

/// For each depth at which elements pass the test, the tests of the steps that lead to all of them.
fn paths(schema: &Schema, from: &Shape, test: &NodeTest) -> Option<Vec<Vec<NodeTest>>> {
    let children =
        |id| schema.content(id).children.iter().map(|child| child.id).filter(|&id| schema[id].kind == Kind::Element);
    let mut level: BTreeSet<schema::Id> = from.places().collect();
    let mut levels = Vec::new();
    while !level.is_empty() {
        if levels.len() > DEEPEST || level.iter().any(|&id| schema.content(id).is_open()) {
            return None;
        }
        level = level.into_iter().flat_map(children).collect();
        levels.push(level.clone());
    }
    let mut paths = Vec::new();
    for (depth, level) in levels.iter().enumerate() {
        let mut wanted: BTreeSet<_> =
            level.iter().copied().filter(|&id| schema.passes(id, Kind::Element, test)).collect();
        let mut path = vec![test.clone()];
        for above in levels[..depth].iter().rev() {
            wanted = above.iter().copied().filter(|&id| children(id).any(|child| wanted.contains(&child))).collect();
            let name = wanted
                .first()
                .map(|&id| &schema[id].name)
                .filter(|name| wanted.iter().all(|&id| schema[id].name == **name));
            path.insert(0, name.map_or(NodeTest::Any, |name| NodeTest::Name(name.clone())));
        }
        paths.extend((!wanted.is_empty()).then_some(path));
    }
    (1..=PATHS).contains(&paths.len()).then_some(paths)
}
