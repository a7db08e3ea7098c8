//! The optimiser. Each pass keeps the program's answer, whichever others run, on valid and invalid documents alike.
//!
//! Each [`Pass`] is the file of its name. `explain` tells the user what they made of a program, and the other files are
//! what several passes share.

mod counts;
mod explain;
mod hoist;
mod index_joins;
mod join_keys;
mod lists;
mod loops;
mod merge_paths;
mod neighbours;
mod push_predicates;
mod search;
mod simplify;
mod sort_joins;
mod summarise;

pub use explain::{Remark, explain};
pub(crate) use hoist::variable_for;

use crate::graph::{Graph, Id, QueryGraph, verify};

/// A rewrite of the graph that can be switched off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pass {
    Simplify,
    MergePaths,
    PushPredicates,
    IndexJoins,
    SortJoins,
    Summarise,
    Hoist,
}

impl Pass {
    pub const ALL: &[Self] = &[
        Self::Simplify,
        Self::MergePaths,
        Self::PushPredicates,
        Self::IndexJoins,
        Self::SortJoins,
        Self::Summarise,
        Self::Hoist,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Simplify => "simplify",
            Self::MergePaths => "merge-paths",
            Self::PushPredicates => "push-predicates",
            Self::IndexJoins => "index-joins",
            Self::SortJoins => "sort-joins",
            Self::Summarise => "summarise",
            Self::Hoist => "hoist",
        }
    }
}

/// Rewrites that copy a set or a condition are tried only up to this many nodes, so that they cannot multiply.
const COPY_AT_MOST: usize = 400;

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
    for (pass, rewrite) in [
        (Pass::IndexJoins, index_joins::run as fn(&mut Graph, Id) -> Id),
        (Pass::SortJoins, sort_joins::run),
        (Pass::Summarise, summarise::run),
    ] {
        if run(pass, rewrite) {
            run(Pass::Simplify, simplify::run);
            run(Pass::PushPredicates, push_predicates::out_of_filters);
        }
    }
    run(Pass::MergePaths, merge_paths::share);
    run(Pass::Hoist, hoist::run);
    if !chosen.contains(&Pass::Hoist) {
        // Backends expect each index to have a name.
        query.root = hoist::indexes(&mut query.graph, query.root);
        debug_assert_eq!(verify(query), Ok(()), "after placing indexes");
    }
    query.compact();
}
