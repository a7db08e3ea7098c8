//! Says in plain words what an optimised query scans and indexes, and what stays slow.

use super::loops::{self, DOCUMENT, Loops};
use super::paths;
use crate::Span;
use crate::graph::{Graph, Id, Keep, Op, QueryGraph};
use crate::plan::{Axis, Comparison, Function, NodeTest};

/// One sentence about a query.
#[derive(Clone, Debug, PartialEq)]
pub struct Remark {
    pub text: String,
    /// If it is about work that can grow faster than the document: how, and where that is written.
    pub slow: Option<(&'static str, Span)>,
}

pub fn explain(query: &QueryGraph) -> Vec<Remark> {
    let mut remarks: Vec<Remark> = Vec::new();
    // Parts of a path that a remark on the whole path has covered, and what only runs for records with several keys.
    let (mut covered, mut rare) = (Vec::new(), Vec::new());
    loops::walk(&mut query.graph.clone(), query.root, &mut |graph: &mut Graph, loops: &Loops, id, later: &[Id]| {
        let words = Words { graph, loops };
        let is_summarised =
            |id: Id| graph.below(id).any(|it| matches!(graph.op(it), Op::Lookup(ty) if ty.nodes().is_none()));
        match (graph.op(id), &graph.args(id)[..]) {
            (Op::If, &[_, plain, summary]) if is_summarised(summary) => rare.extend(graph.below(plain)),
            (Op::Or, &[itself, plain]) if is_about_itself(graph, itself) => rare.extend(graph.below(plain)),
            _ => {}
        }
        let mut new = Vec::new();
        if !rare.contains(&id) {
            let is_indexed = graph.operand(id, &Op::Filter).is_some_and(|set| matches!(graph.op(set), Op::Lookup(_)));
            let how = if is_indexed { "slow if thousands share a key" } else { "quadratic" };
            new.extend(words.quadratic(id, later).map(|(text, span)| Remark { text, slow: Some((how, span)) }));
        }
        if !covered.contains(&id) {
            let text = words.work(id);
            let path = if let Op::Index(_) = graph.op(id) { graph.arg(graph.arg(id, 0), 1) } else { id };
            covered.extend(std::iter::successors(text.as_ref().map(|_| path), |&it| graph.args(it).first().copied()));
            new.extend(text.map(|text| Remark { text, slow: None }));
        }
        new.retain(|remark| !remarks.contains(remark));
        remarks.extend(new);
        None
    });
    remarks
}

/// Whether `test` is `not x != x`, with which a summary is trusted.
fn is_about_itself(graph: &Graph, test: Id) -> bool {
    let comparison = graph.operand(test, &Op::Not).filter(|&it| matches!(graph.op(it), Op::Compare(_)));
    comparison.map(|it| graph.pair(it)).is_some_and(|(left, right)| graph.same(left, right))
}

struct Words<'a> {
    graph: &'a Graph,
    loops: &'a Loops,
}

impl Words<'_> {
    /// A scan of a document, or the building of an index.
    fn work(&self, id: Id) -> Option<String> {
        let level = self.loops.level(self.graph, id);
        let Op::Index(keep) = self.graph.op(id) else {
            let starts_at_root = matches!(self.graph.op(paths::split(self.graph, id).0), Op::Root | Op::Input { .. });
            let is_scan = matches!(self.graph.op(id), Op::Step(..) | Op::Filter) && starts_at_root;
            return is_scan.then(|| format!("scans {}", self.spell(id, None)));
        };
        let args = self.graph.args(id);
        let (record, records) = self.graph.pair(args[0]);
        let keys: Vec<String> = self.graph.args(args[1]).into_iter().map(|key| self.key(key, record)).collect();
        let kept = match keep {
            Keep::Records => "the records".into(),
            Keep::Presence => "only that it occurs".into(),
            Keep::Others => "two records".into(),
            Keep::Values(Comparison::NotEqual) => format!("two different values{}", self.of(args[2], record)),
            Keep::Values(Comparison::Less | Comparison::LessOrEqual) => {
                format!("the least value{}", self.of(args[2], record))
            }
            Keep::Values(_) => format!("the greatest value{}", self.of(args[2], record)),
            Keep::Number { .. } => match self.graph.op(self.graph.arg(args[2], 1)) {
                Op::Aggregate(it) | Op::Call(Function::Aggregate(it)) => format!("the {}", it.name()),
                _ => "the count".into(),
            },
        };
        let when = if level > DOCUMENT { format!(" for each {}", self.outer(id)) } else { String::new() };
        Some(match &keys[..] {
            [only] if only == "\"\"" => {
                format!("goes through {}{when} once, and keeps {kept}", self.spell(records, None))
            }
            _ => format!(
                "indexes {}{when} by {}, and keeps {kept} for each key",
                self.spell(records, None),
                keys.join(" and ")
            ),
        })
    }

    fn key(&self, key: Id, record: Id) -> String {
        match self.spell(key, Some(record)).as_str() {
            "." => if key == record { "identity" } else { "value" }.into(),
            ".." => "parent".into(),
            other => other.into(),
        }
    }

    fn of(&self, values: Id, record: Id) -> String {
        Some(self.spell(values, Some(record))).filter(|it| it != ".").map(|it| format!(" of {it}")).unwrap_or_default()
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

    fn quadratic(&self, id: Id, later: &[Id]) -> Option<(String, Span)> {
        let graph = self.graph;
        let is_steady = |set: Id| {
            let whole = self.loops.value(set).unwrap_or(set);
            let is_large =
                self.loops.level(graph, set) <= DOCUMENT || paths::split(graph, whole).1.contains(&Axis::Descendant);
            graph.ty(set).nodes().is_some()
                && paths::is_many(graph, set)
                && is_large
                && self.loops.level(graph, set).max(DOCUMENT) < self.loops.depth
        };
        match graph.op(id) {
            Op::Filter => {
                let (set, predicate) = graph.pair(id);
                let (record, condition) = graph.pair(predicate);
                let level = self.loops.level(graph, set).max(DOCUMENT);
                let changes = |&it: &Id| {
                    self.loops.level_without(graph, it, record) > if is_steady(set) { level } else { DOCUMENT }
                };
                let link =
                    graph.conjuncts(condition).into_iter().filter(|&it| graph.mentions(it, record)).find(changes)?;
                let text = match graph.op(set) {
                    Op::Lookup(_) => "tests each record that the index finds".into(),
                    _ if is_steady(set) => {
                        format!("searches all of {} again for each {}", self.spell(set, None), self.outer(predicate))
                    }
                    _ => return None,
                };
                Some((format!("{text}: {}", self.reason(link)), graph.span(link)))
            }
            Op::Scan if is_steady(graph.arg(id, 1)) => {
                let (variable, set) = graph.pair(id);
                let link = later
                    .iter()
                    .filter_map(|&it| graph.operand(it, &Op::Where))
                    .find(|&it| graph.mentions(it, variable));
                let reason = link.map_or("no `=` relates it to the variables before it", |link| self.reason(link));
                Some((
                    format!("pairs each match so far with all of {}: {reason}", self.spell(set, None)),
                    graph.span(variable),
                ))
            }
            Op::Step(
                axis @ (Axis::Following | Axis::Preceding | Axis::FollowingSibling | Axis::PrecedingSibling),
                _,
            ) if self.loops.level(graph, id) > DOCUMENT && graph.ty(id).is_many() => {
                Some((format!("walks the whole {} axis for each {}", axis.name(), self.outer(id)), graph.span(id)))
            }
            Op::Compare(_) | Op::Call(Function::Contains | Function::StartsWith | Function::EndsWith) => {
                let sides = graph
                    .args(id)
                    .into_iter()
                    .map(|it| if let Op::Each(_) = graph.op(it) { graph.arg(it, 0) } else { it });
                let set = sides.into_iter().find(|&side| {
                    is_steady(side) && self.loops.level(graph, id) > self.loops.level(graph, side).max(DOCUMENT)
                })?;
                let text = format!(
                    "compares each {} with all of {}: {}",
                    self.outer(id),
                    self.spell(set, None),
                    self.reason(id)
                );
                Some((text, graph.span(id)))
            }
            _ => None,
        }
    }

    fn reason(&self, link: Id) -> &'static str {
        match self.graph.op(link) {
            Op::Compare(Comparison::Equal | Comparison::Is) => {
                "a key needs one side of `=` about the record alone, and the other not about it"
            }
            Op::Compare(Comparison::NotEqual) | Op::Not => "a difference is no key",
            Op::Compare(_) => "an order is no key",
            Op::Call(Function::Contains | Function::StartsWith | Function::EndsWith) | Op::Matches { .. } => {
                "a part of a text is no key"
            }
            Op::Or => "not every side of the `or` is an `=`",
            _ => "the condition has no `=` between the two",
        }
    }

    /// Much as the user would write it, with `focus` as `.`.
    fn spell(&self, id: Id, focus: Option<Id>) -> String {
        let args = self.graph.args(id);
        let part = |place: usize| self.spell(args[place], focus);
        match self.graph.op(id) {
            Op::Variable { .. } if Some(id) == focus => ".".into(),
            Op::Variable { written: false, .. } if let Some(value) = self.loops.value(id) => self.spell(value, None),
            Op::Variable { name, written: false } => name.clone(),
            Op::Variable { name, .. } | Op::Input { name, .. } | Op::Param(name, _) => format!("${name}"),
            Op::Root => "/".into(),
            Op::Step(axis, test) => {
                let step = match (axis, test) {
                    (Axis::Child, _) => test.to_string(),
                    (Axis::Descendant, _) => format!("/{test}"),
                    (Axis::Attribute, _) => format!("@{test}"),
                    (Axis::Parent, NodeTest::Node) => "..".into(),
                    (Axis::DescendantOrSelf, NodeTest::Node) => return format!("{}//", part(0).trim_end_matches('/')),
                    _ => format!("{}::{test}", axis.name()),
                } + if args.len() > 1 { "[…]" } else { "" };
                match part(0) {
                    from if from == "." && *axis != Axis::Descendant => step,
                    from if from.ends_with('/') => from + &step,
                    from => format!("{from}/{step}"),
                }
            }
            Op::Filter => format!("{}[…]", part(0).trim_end_matches("[…]")),
            Op::Union => format!("({})", (0..args.len()).map(part).collect::<Vec<_>>().join(" | ")),
            Op::Convert(_) | Op::Each(_) => part(0),
            Op::Lookup(_) => "what an index finds".into(),
            Op::String(_) | Op::Number(_) => self.graph.text(id),
            Op::Arithmetic(operator) => format!("{} {} {}", part(0), operator.symbol(), part(1)),
            Op::Call(_) => {
                let function = self.graph.text(id).split('(').next().unwrap_or_default().to_owned();
                format!("{function}({})", (0..args.len()).map(part).collect::<Vec<_>>().join(", "))
            }
            _ => "a computed value".into(),
        }
    }
}
