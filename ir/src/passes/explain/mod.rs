//! Says in plain words what an optimised query scans and indexes, and what stays slow.

mod slow;
mod spell;

use super::counts;
use super::loops::{self, DOCUMENT, Loops};
use crate::Span;
use crate::graph::{Graph, Id, IndexParts, Keep, Op, QueryGraph, paths};
use crate::plan::{Comparison, Function};

/// One sentence about a query.
#[derive(Clone, Debug, PartialEq)]
pub struct Remark {
    pub text: String,
    /// If it is about work that can grow faster than the document: how, and where that is written.
    pub slow: Option<(&'static str, Span)>,
}

/// `sorts` tells whether the target takes sorted indexes.
pub fn explain(query: &QueryGraph, sorts: bool) -> Vec<Remark> {
    let mut remarks: Vec<Remark> = Vec::new();
    // Prefixes of a path that a remark on the whole path has covered, and what only runs for records with several keys.
    let (mut covered, mut rare) = (Vec::new(), Vec::new());
    // Sets of which only the first node is needed.
    let mut tested = Vec::new();
    loops::walk(&mut query.graph.clone(), query.root, &mut |graph: &mut Graph, loops: &Loops, id, later: &[Id]| {
        let explainer = Explainer { graph, loops, sorts };
        if let Some(fallback) = fallback_of(graph, id) {
            let others = graph.operands(id).into_iter().filter(|&it| it != fallback);
            let always: Vec<Id> = others.flat_map(|it| graph.below(it)).collect();
            rare.extend(graph.below(fallback).filter(|it| !always.contains(it)));
        }
        tested.extend(graph.as_non_empty(id));
        let mut new = Vec::new();
        if !rare.contains(&id) {
            new.extend(explainer.slow(id, later, tested.contains(&id)));
        }
        if !covered.contains(&id)
            && let Some((text, path)) = explainer.work(id)
        {
            covered.extend(std::iter::successors(Some(path), |&it| paths::prefix(graph, it).or(graph.superset(it))));
            new.push(Remark { text, slow: None });
        }
        new.retain(|remark| !remarks.contains(remark));
        remarks.extend(new);
        None
    });
    remarks
}

/// The search that `id` makes only where a summary does not give the answer.
fn fallback_of(graph: &Graph, id: Id) -> Option<Id> {
    let is_summary = |it: Id| matches!(graph.op(it), Op::Lookup { answer, .. } if answer.nodes().is_none());
    // A summary is trusted with `not x != x`.
    let is_about_itself = |test: Id| {
        graph
            .as_not(test)
            .is_some_and(|it| matches!(*graph.op(it), Op::Compare { left, right, .. } if graph.same(left, right)))
    };
    match *graph.op(id) {
        // A record seldom has several keys, but a search often finds several nodes.
        Op::If { condition, yes, no } if graph.below(no).any(is_summary) => {
            (!graph.below(condition).any(|it| matches!(graph.op(it), Op::Lookup { .. }))).then_some(yes)
        }
        Op::Filter { predicate, .. } if is_about(graph, predicate, counts::NESTED) => Some(predicate),
        Op::Or(ref parts) if let [test, fallback] = parts[..] => is_about_itself(test).then_some(fallback),
        _ => None,
    }
}

/// Whether a pass made this predicate, for the records that it calls `records`.
fn is_about(graph: &Graph, predicate: Id, records: &str) -> bool {
    matches!(graph.op(graph.predicate_parts(predicate).0), Op::Variable { name, written: false } if name == records)
}

struct Explainer<'a> {
    graph: &'a Graph,
    loops: &'a Loops,
    sorts: bool,
}

impl Explainer<'_> {
    /// A scan of a document or the building of an index, and the path that it walks.
    fn work(&self, id: Id) -> Option<(String, Id)> {
        if let Some(index) = self.graph.as_index(id) {
            return Some((self.indexing(id, &index), index.records));
        }
        if let Op::Groups { keys, names, .. } = self.graph.op(id) {
            let names: Vec<String> = names[..keys.len()].iter().map(|name| format!("${name}")).collect();
            return Some((format!("groups the matches by {}", names.join(" and ")), id));
        }
        if let Op::Transform { .. } = self.graph.op(id) {
            return Some(("applies the rules from the root down".into(), id));
        }
        let starts_at_root = matches!(self.graph.op(paths::split(self.graph, id).0), Op::Root | Op::Input { .. });
        let is_scan = matches!(self.graph.op(id), Op::Step { .. } | Op::Filter { .. }) && starts_at_root;
        is_scan.then(|| (format!("scans {}", self.spell(id, None)), id))
    }

    fn indexing(&self, id: Id, index: &IndexParts) -> String {
        let keys: Vec<String> = index.keys.iter().map(|&key| self.key(key, index.record)).collect();
        let kept = match index.keep {
            Keep::Records => "the records".into(),
            Keep::Presence => "only that it occurs".into(),
            Keep::Others => "two records".into(),
            Keep::Values { comparison: Comparison::Before, .. } => "the first record".into(),
            Keep::Values { comparison: Comparison::After, .. } => "the last record".into(),
            Keep::Values { comparison, values } => {
                let which = match comparison {
                    Comparison::NotEqual => "two different values",
                    Comparison::Less | Comparison::LessOrEqual => "the least value",
                    _ => "the greatest value",
                };
                match self.spell(values, Some(index.record)).as_str() {
                    "." => which.into(),
                    field => format!("{which} of {field}"),
                }
            }
            Keep::Running { comparison, order, aggregate } => {
                let what = aggregate.map_or("count", |(it, _)| it.name());
                match comparison.of_nodes() {
                    true => format!("a running {what} in document order"),
                    false => format!("a running {what} in the order of {}", self.spell(order, Some(index.record))),
                }
            }
            Keep::Number { per_group, .. } => {
                let Op::PerGroup { value, .. } = *self.graph.op(per_group) else { unreachable!("it is verified") };
                match self.graph.op(value) {
                    Op::Aggregate { aggregate, .. } | Op::Call(Function::Aggregate(aggregate), _) => {
                        format!("the {}", aggregate.name())
                    }
                    _ => "the count".into(),
                }
            }
        };
        let is_in_loop = self.loops.level(self.graph, id) > DOCUMENT;
        let when = if is_in_loop { format!(" for each {}", self.outer(id)) } else { String::new() };
        let records = self.spell(index.records, None);
        match &keys[..] {
            [only] if only == "\"\"" => format!("goes through {records}{when} once, and keeps {kept}"),
            _ => format!("indexes {records}{when} by {}, and keeps {kept} for each key", keys.join(" and ")),
        }
    }

    fn key(&self, key: Id, record: Id) -> String {
        match self.spell(key, Some(record)).as_str() {
            "." => if key == record { "identity" } else { "value" }.into(),
            ".." => "parent".into(),
            other => other.into(),
        }
    }

    /// The variable of the innermost loop that `id` depends on.
    fn outer(&self, id: Id) -> String {
        let innermost = self.graph.free(id).iter().max_by_key(|&&variable| self.loops.level(self.graph, variable));
        match innermost {
            Some(&name) if let Some(value) = self.loops.value(name) => self.outer(value),
            Some(&variable) => self.spell(variable, None),
            None => "match".into(),
        }
    }
}
