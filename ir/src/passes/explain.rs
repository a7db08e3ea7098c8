//! Says in plain words what an optimised query scans and indexes, and what stays slow.

use super::loops::{self, DOCUMENT, Loops};
use crate::Span;
use crate::graph::{Graph, Id, IndexParts, Keep, Op, QueryGraph, paths};
use crate::pattern::Pattern;
use crate::plan::{Axis, Comparison, Function, NodeTest};

const ONLY_EQUALITY: &str = "only `=` and `is` can use an index";

/// One sentence about a query.
#[derive(Clone, Debug, PartialEq)]
pub struct Remark {
    pub text: String,
    /// If it is about work that can grow faster than the document: how, and where that is written.
    pub slow: Option<(&'static str, Span)>,
}

pub fn explain(query: &QueryGraph) -> Vec<Remark> {
    let mut remarks: Vec<Remark> = Vec::new();
    // Prefixes of a path that a remark on the whole path has covered, and what only runs for records with several keys.
    let (mut covered, mut rare) = (Vec::new(), Vec::new());
    loops::walk(&mut query.graph.clone(), query.root, &mut |graph: &mut Graph, loops: &Loops, id, later: &[Id]| {
        let explainer = Explainer { graph, loops };
        rare.extend(fallback_of(graph, id).into_iter().flat_map(|fallback| graph.below(fallback)));
        let mut new = Vec::new();
        if !rare.contains(&id) {
            let is_indexed = graph.unfiltered(id).is_some_and(|set| matches!(graph.op(set), Op::Lookup { .. }));
            let how = if is_indexed { "slow if thousands share a key" } else { "quadratic" };
            new.extend(explainer.quadratic(id, later).map(|(text, span)| Remark { text, slow: Some((how, span)) }));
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
        Op::If { yes, no, .. } if graph.below(no).any(is_summary) => Some(yes),
        Op::Or(ref parts) if let [test, fallback] = parts[..] => is_about_itself(test).then_some(fallback),
        _ => None,
    }
}

struct Explainer<'a> {
    graph: &'a Graph,
    loops: &'a Loops,
}

impl Explainer<'_> {
    /// A scan of a document or the building of an index, and the path that it walks.
    fn work(&self, id: Id) -> Option<(String, Id)> {
        if let Some(index) = self.graph.as_index(id) {
            return Some((self.indexing(id, &index), index.records));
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
            Keep::Running { aggregate, .. } => format!("a running {}", aggregate.map_or("count", |(it, _)| it.name())),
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

    /// Whether `set` can be large, and stays the same while a loop around this place goes on.
    fn is_large_and_invariant(&self, set: Id) -> bool {
        let (graph, level) = (self.graph, self.loops.level(self.graph, set));
        let whole = self.loops.value(set).unwrap_or(set);
        graph.ty(set).nodes().is_some()
            && graph.is_many(set)
            && (level <= DOCUMENT || paths::split(graph, whole).1.contains(&Axis::Descendant))
            && level.max(DOCUMENT) < self.loops.depth
    }

    /// Work that grows with the square of the document, and where that is written.
    fn quadratic(&self, id: Id, later: &[Id]) -> Option<(String, Span)> {
        let graph = self.graph;
        match *graph.op(id) {
            Op::Filter { set, predicate } => self.repeated_search(set, predicate),
            Op::Scan { variable, set } if self.is_large_and_invariant(set) => {
                let pattern = Pattern::of(graph, &[&[id], later].concat());
                let reason = match pattern.conditions(variable).first() {
                    Some(&condition) => self.reason(&pattern, variable, condition),
                    None => "no condition relates it to the variables before it".into(),
                };
                let text = format!("pairs each match so far with all of {}: {reason}", self.spell(set, None));
                Some((text, graph.span(variable)))
            }
            Op::Step {
                axis: axis @ (Axis::Following | Axis::Preceding | Axis::FollowingSibling | Axis::PrecedingSibling),
                ..
            } if self.loops.level(graph, id) > DOCUMENT && graph.ty(id).is_many() => {
                Some((format!("walks the whole {} axis for each {}", axis.name(), self.outer(id)), graph.span(id)))
            }
            Op::Compare { .. } => self.repeated_comparison(id),
            Op::Call(function, _) if function.tests_members() => self.repeated_comparison(id),
            _ => None,
        }
    }

    fn repeated_search(&self, set: Id, predicate: Id) -> Option<(String, Span)> {
        let (graph, is_invariant) = (self.graph, self.is_large_and_invariant(set));
        let text = match graph.op(set) {
            Op::Lookup { .. } => "tests each record that the index finds".into(),
            _ if is_invariant => {
                format!("searches all of {} again for each {}", self.spell(set, None), self.outer(predicate))
            }
            _ => return None,
        };
        let (record, condition) = graph.predicate_parts(predicate);
        let pattern = Pattern::of_element(graph, record, &graph.conjuncts(condition));
        let level = if is_invariant { self.loops.level(graph, set).max(DOCUMENT) } else { DOCUMENT };
        let link =
            *pattern.conditions(record).iter().find(|&&it| self.loops.level_without(graph, it, record) > level)?;
        Some((format!("{text}: {}", self.reason(&pattern, record, link)), graph.span(link)))
    }

    fn repeated_comparison(&self, id: Id) -> Option<(String, Span)> {
        let graph = self.graph;
        let nodes = |side: Id| if let Op::Each(_, set) = *graph.op(side) { set } else { side };
        let set = graph.operands(id).into_iter().map(nodes).find(|&set| {
            self.is_large_and_invariant(set) && self.loops.level(graph, id) > self.loops.level(graph, set).max(DOCUMENT)
        })?;
        let (each, all) = (self.outer(id), self.spell(set, None));
        Some((format!("compares each {each} with all of {all}: {}", self.why_no_index(id)), graph.span(id)))
    }

    /// Why no index answers a condition on `element`.
    fn reason(&self, pattern: &Pattern, element: Id, condition: Id) -> String {
        match pattern.comparisons(element).find(|(_, link)| link.condition == condition) {
            Some((Some(other), link)) if !matches!(link.comparison, Comparison::Equal | Comparison::Is) => {
                let (symbol, other) = (link.comparison.symbol(), self.outer(other));
                format!("`{symbol}` relates it to {other}, and {ONLY_EQUALITY}")
            }
            _ => self.why_no_index(condition),
        }
    }

    fn why_no_index(&self, condition: Id) -> String {
        let what = match self.graph.op(condition) {
            Op::Compare { comparison: Comparison::Equal | Comparison::Is, .. } => {
                return "an index needs one side of `=` about the record alone, and the other not about it".into();
            }
            Op::Or(_) => return "an index needs an `=` on every side of the `or`".into(),
            Op::Compare { comparison, .. } => comparison.symbol(),
            Op::Not(_) => "not",
            Op::Matches { .. } => "matches",
            Op::Call(function, _) if let Some(name) = function.builtin().name => name,
            _ => return "the condition has no `=` between the two".into(),
        };
        format!("the condition is `{what}`, and {ONLY_EQUALITY}")
    }

    /// Much as the user would write it, with `focus` as `.`.
    fn spell(&self, id: Id, focus: Option<Id>) -> String {
        let part = |part: Id| self.spell(part, focus);
        let parts = |all: &[Id], between: &str| all.iter().map(|&it| part(it)).collect::<Vec<_>>().join(between);
        match *self.graph.op(id) {
            Op::Variable { .. } if Some(id) == focus => ".".into(),
            Op::Variable { written: false, .. } if let Some(value) = self.loops.value(id) => self.spell(value, None),
            Op::Variable { ref name, written: false } => name.clone(),
            Op::Variable { ref name, .. } | Op::Input { ref name, .. } | Op::Param { ref name, .. } => {
                format!("${name}")
            }
            Op::Root => "/".into(),
            Op::Step { from, axis, ref test, ref predicates } => {
                let from = part(from);
                let step = match (axis, test) {
                    (Axis::Child, _) => test.to_string(),
                    (Axis::Descendant, _) => format!("/{test}"),
                    (Axis::Attribute, _) => format!("@{test}"),
                    (Axis::Parent, NodeTest::Node) => "..".into(),
                    (Axis::DescendantOrSelf, NodeTest::Node) => return format!("{}//", from.trim_end_matches('/')),
                    _ => format!("{}::{test}", axis.name()),
                } + if predicates.is_empty() { "" } else { "[…]" };
                match from {
                    _ if from == "." && axis != Axis::Descendant => step,
                    _ if from.ends_with('/') => from + &step,
                    _ => format!("{from}/{step}"),
                }
            }
            Op::Filter { set, .. } => format!("{}[…]", part(set).trim_end_matches("[…]")),
            Op::Union(ref sets) => format!("({})", parts(sets, " | ")),
            Op::Convert(_, value) | Op::Each(_, value) => part(value),
            Op::Lookup { .. } => "what an index finds".into(),
            Op::String(_) | Op::Number(_) => self.graph.text(id),
            Op::Arithmetic { operator, left, right } => format!("{} {} {}", part(left), operator.symbol(), part(right)),
            Op::Call(Function::Approximate | Function::Significant | Function::InRange, ref number) => {
                parts(number, "")
            }
            Op::Call(function, ref arguments) if let Some(name) = function.builtin().name => {
                format!("{name}({})", parts(arguments, ", "))
            }
            _ => "a computed value".into(),
        }
    }
}
