//! Finds the work that can grow with the square of the document, and says why no index avoids it.

use super::{Explainer, Remark, is_about};
use crate::Span;
use crate::graph::{Id, Op, paths};
use crate::passes::loops::DOCUMENT;
use crate::passes::{neighbours, sort_joins};
use crate::pattern::Pattern;
use crate::plan::{Axis, Comparison, Function, Kinds};

const ONLY_EQUALITY: &str = "only `=` and `is` can use an index";
const SHARED_PARENT: &str = "quadratic if thousands share a parent";

impl Explainer<'_> {
    /// `stops_early` tells that only the first node of `id` is needed.
    pub fn slow(&self, id: Id, later: &[Id], stops_early: bool) -> Option<Remark> {
        let remark = |how: &'static str, (text, span)| Remark { text, slow: Some((how, span)) };
        match *self.graph.op(id) {
            Op::Step { .. } => self.walk(id, stops_early).map(|(how, text)| remark(how, (text, self.graph.span(id)))),
            Op::Filter { predicate, .. } if is_about(self.graph, predicate, sort_joins::INVERTED) => {
                let text =
                    "tests the records one by one where a range ends before it begins, or must enclose another".into();
                let span = self.graph.span(self.graph.predicate_parts(predicate).1);
                Some(remark("slow if thousands of ranges are inverted or nested", (text, span)))
            }
            Op::Filter { set, predicate } if matches!(self.graph.op(set), Op::Lookup { .. }) => {
                self.repeated_search(set, predicate).map(|it| remark("quadratic if thousands share a key", it))
            }
            Op::Convert(_, set) | Op::Each(_, set) if self.is_above_elements(set) => {
                let text =
                    format!("reads all the text of {} again for each {}", self.spell(set, None), self.outer(set));
                Some(remark(SHARED_PARENT, (text, self.graph.span(set))))
            }
            Op::Filter { set, .. } | Op::Scan { set, .. } if self.is_field(set) => {
                self.quadratic(id, later).map(|it| remark(SHARED_PARENT, it))
            }
            _ => self.quadratic(id, later).map(|it| remark("quadratic", it)),
        }
    }

    /// Whether `set` holds children of the elements of a loop.
    fn is_field(&self, set: Id) -> bool {
        let axes = paths::split(self.graph, self.loops.value(set).unwrap_or(set)).1;
        !axes.is_empty() && paths::are_direct(&axes) && self.loops.level(self.graph, set) > DOCUMENT
    }

    /// Whether `set` is the parent or an ancestor of the elements of a loop.
    fn is_above_elements(&self, set: Id) -> bool {
        let Op::Step { from, axis: Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf, .. } = *self.graph.op(set)
        else {
            return false;
        };
        self.graph.set(from).kinds.meets(Kinds::ELEMENT) && self.loops.level(self.graph, set) > DOCUMENT
    }

    /// Whether a predicate takes the one item at a computed place, as `$all[$i]` does.
    fn takes_one_place(&self, predicate: Id) -> bool {
        let (item, condition) = self.graph.predicate_parts(predicate);
        let Op::Compare { comparison: Comparison::Equal, left, right } = *self.graph.op(condition) else {
            return false;
        };
        *self.graph.op(left) == Op::Position(item) && !self.graph.is_list(right) && !self.graph.mentions(right, item)
    }

    /// A step that passes the same nodes for many starts.
    fn walk(&self, id: Id, stops_early: bool) -> Option<(&'static str, String)> {
        let graph = self.graph;
        let Op::Step { from, axis, ref test, ref predicates } = *graph.op(id) else { return None };
        if self.loops.level(graph, id) <= DOCUMENT && !graph.is_many(from) {
            return None;
        }
        let each = if graph.is_many(from) { self.spell(from, None) } else { self.outer(id) };
        let counts_all = |&predicate: &Id| graph.below(predicate).any(|it| matches!(graph.op(it), Op::Last(_)));
        let is_fixed = |&predicate: &Id| self.loops.level(graph, predicate) <= DOCUMENT && !counts_all(&predicate);
        let is_nearest = (stops_early || !graph.is_many(id)) && predicates.iter().all(is_fixed);
        match axis {
            _ if neighbours::is_sideways(axis) && is_nearest => {
                Some(("slow if thousands of nodes lie between", format!("walks to the nearest {test} for each {each}")))
            }
            _ if neighbours::is_sideways(axis) => {
                Some(("quadratic", format!("walks the whole {} axis for each {each}", axis.name())))
            }
            Axis::Child
                if !graph.is_many(id)
                    && is_nearest
                    && !predicates.is_empty()
                    && neighbours::is_shared(graph, self.loops, from) =>
            {
                Some(("slow if thousands of nodes lie before", format!("walks to one {test} for each {each}")))
            }
            Axis::Child | Axis::Descendant | Axis::DescendantOrSelf
                if self.loops.level(graph, id) > DOCUMENT && neighbours::is_shared(graph, self.loops, from) =>
            {
                let text = format!("looks through {} again for each {}", self.spell(from, None), self.outer(id));
                let is_first = !matches!(
                    graph.op(from),
                    Op::Step { axis: Axis::Child | Axis::Descendant | Axis::DescendantOrSelf, .. }
                );
                is_first.then_some((SHARED_PARENT, text))
            }
            Axis::Child | Axis::Descendant | Axis::DescendantOrSelf
                if self.loops.level(graph, id) > DOCUMENT && self.loops.level(graph, from) <= DOCUMENT =>
            {
                let (all, each) = (self.spell(id, None), self.outer(id));
                Some(("quadratic", format!("counts positions in {all} again for each {each}")))
            }
            _ => None,
        }
    }

    /// Whether a set or a list can be large, and stays the same while the loops of `user` go on.
    fn is_large_and_invariant(&self, items: Id, user: Id) -> bool {
        let (graph, level) = (self.graph, self.loops.level(self.graph, items));
        let is_large = match graph.is_list(items) {
            true => self.loops.is_large(graph, items),
            false => {
                let whole = self.loops.value(items).unwrap_or(items);
                graph.is_set(items)
                    && graph.is_many(items)
                    && (level <= DOCUMENT
                        || paths::split(graph, whole).1.contains(&Axis::Descendant)
                        || self.loops.is_searched_again(graph, items, user))
            }
        };
        is_large && level.max(self.loops.once) < self.loops.depth
    }

    /// Work that grows with the square of the document, and where that is written.
    fn quadratic(&self, id: Id, later: &[Id]) -> Option<(String, Span)> {
        let graph = self.graph;
        match *graph.op(id) {
            Op::Filter { predicate, .. } if self.takes_one_place(predicate) => None,
            Op::Filter { set, predicate } => self.repeated_search(set, predicate),
            Op::Union(_) | Op::Concatenation(_) | Op::Call(Function::Join, _) => {
                let (all, each) = (self.spell(self.repeated_operand(id)?, None), self.outer(id));
                Some((format!("goes through all of {all} again for each {each}"), graph.span(id)))
            }
            Op::Call(Function::Range, _) => {
                let counts_far = |&end: &Id| {
                    let range =
                        self.loops.range(end).filter(|&it| matches!(graph.op(it), Op::Call(Function::Range, _)));
                    range.is_some_and(|range| self.loops.is_large(graph, range))
                };
                let end = graph.free(id).iter().copied().find(counts_far)?;
                Some((format!("counts through a range again for each {}", self.spell(end, None)), graph.span(id)))
            }
            Op::Scan { variable, set } if self.is_large_and_invariant(set, id) => {
                let pattern = Pattern::of(graph, &[&[id], later].concat());
                let reason = match pattern.conditions(variable).first() {
                    Some(&condition) => self.reason(&pattern, variable, condition),
                    None => "no condition relates it to the variables before it".into(),
                };
                let text = format!("pairs each match so far with all of {}: {reason}", self.spell(set, None));
                Some((text, graph.span(variable)))
            }
            Op::Compare { .. } => self.repeated_comparison(id),
            Op::Call(function, _) if function.tests_members() || function == Function::IndexOf => {
                self.repeated_comparison(id)
            }
            _ => None,
        }
    }

    fn repeated_search(&self, set: Id, predicate: Id) -> Option<(String, Span)> {
        let (graph, is_invariant) = (self.graph, self.is_large_and_invariant(set, predicate));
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

    /// The large operand that stays the same while `id` is computed again and again.
    fn repeated_operand(&self, id: Id) -> Option<Id> {
        let graph = self.graph;
        let nodes = |side: Id| if let Op::Each(_, set) = *graph.op(side) { set } else { side };
        graph.operands(id).into_iter().map(nodes).find(|&set| {
            self.is_large_and_invariant(set, id)
                && self.loops.level(graph, id) > self.loops.level(graph, set).max(DOCUMENT)
        })
    }

    fn repeated_comparison(&self, id: Id) -> Option<(String, Span)> {
        let (graph, set) = (self.graph, self.repeated_operand(id)?);
        let (each, all) = (self.outer(id), self.spell(set, None));
        Some((format!("compares each {each} with all of {all}: {}", self.why_no_index(id)), graph.span(id)))
    }

    /// Why no index answers a condition on `element`.
    fn reason(&self, pattern: &Pattern, element: Id, condition: Id) -> String {
        match pattern.comparisons(element).find(|(_, link)| link.condition == condition) {
            Some((Some(other), link)) if !matches!(link.comparison, Comparison::Equal | Comparison::Is) => {
                let (symbol, other) = (link.comparison.symbol(), self.outer(other));
                format!("`{symbol}` relates it to {other}, and {}", self.why_not_sorted(link.comparison))
            }
            _ => self.why_no_index(condition),
        }
    }

    fn why_not_sorted(&self, comparison: Comparison) -> &'static str {
        match comparison {
            Comparison::NotEqual => ONLY_EQUALITY,
            _ if self.sorts => {
                "a sorted index only counts, adds up or tests for the numbers, dates or nodes in a range"
            }
            _ => "this target keeps no sorted index",
        }
    }

    fn why_no_index(&self, condition: Id) -> String {
        let what = match self.graph.op(condition) {
            Op::Compare { comparison: Comparison::Equal | Comparison::Is, .. } => {
                return "an index needs one side of `=` about the record alone, and the other not about it".into();
            }
            Op::Or(_) => return "an index needs an `=` on every side of the `or`".into(),
            Op::Compare { comparison, .. } => {
                return format!("the condition is `{}`, and {}", comparison.symbol(), self.why_not_sorted(*comparison));
            }
            Op::Not(_) => "not",
            Op::Matches { .. } => "matches",
            Op::Call(function, _) if let Some(name) = function.builtin().name => name,
            _ => return "the condition has no `=` between the two".into(),
        };
        format!("the condition is `{what}`, and {ONLY_EQUALITY}")
    }
}
