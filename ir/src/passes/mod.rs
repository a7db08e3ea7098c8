//! The optimiser. Each pass keeps the program's answer, whichever others run, on valid and invalid documents alike.

mod hoist;
mod merge_paths;
mod paths;
mod push_predicates;
mod simplify;

use crate::graph::{Graph, Id, QueryGraph, verify};

/// A rewrite of the graph that can be switched off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pass {
    Simplify,
    MergePaths,
    PushPredicates,
    Hoist,
}

impl Pass {
    pub const ALL: &[Self] = &[Self::Simplify, Self::MergePaths, Self::PushPredicates, Self::Hoist];

    pub fn name(self) -> &'static str {
        match self {
            Self::Simplify => "simplify",
            Self::MergePaths => "merge-paths",
            Self::PushPredicates => "push-predicates",
            Self::Hoist => "hoist",
        }
    }
}

/// Each of the first three passes uncovers work for the others; nearly every program is done after two rounds.
const MOST_ROUNDS: usize = 6;

/// Runs those of the passes that are in `chosen`, in their fixed order.
pub fn optimise(query: &mut QueryGraph, chosen: &[Pass]) {
    let mut run = |pass: Pass, rewrite: fn(&mut Graph, Id) -> Id| {
        let before = query.root;
        if chosen.contains(&pass) {
            query.root = rewrite(&mut query.graph, before);
            debug_assert_eq!(verify(query), Ok(()), "after {}", pass.name());
        }
        query.root != before
    };
    for _ in 0..MOST_ROUNDS {
        let changed = run(Pass::Simplify, simplify::run)
            | run(Pass::MergePaths, merge_paths::run)
            | run(Pass::PushPredicates, push_predicates::run);
        if !changed {
            break;
        }
    }
    run(Pass::MergePaths, merge_paths::share);
    run(Pass::Hoist, hoist::run);
    query.compact();
}
