//! Keeps a summary for each key and not its records, so that a key with 5,000 records costs no more than one with two.
//!
//! ```text
//! before: lookup(records by city, $a/city)[country != $a/country] has a node
//! after:  lookup(two countries by city, $a/city) != $a/country
//! ```

use super::search::{self, Search, Summaries};
use crate::functions::Call;
use crate::graph::{Graph, Id, Keep, Op, paths};
use crate::pattern::Link;
use crate::plan::{Aggregate, Function};

pub(super) fn run(graph: &mut Graph, root: Id) -> Id {
    search::walk(
        graph,
        root,
        |_, search| !search.join.keys.is_empty(),
        |summaries, id| match (summaries.graph.as_call(id), summaries.graph.op(id)) {
            (Some(Call::Count(&set)), _) => summaries.count(id, set).or_else(|| summaries.number(id, id)),
            (Some(Call::Aggregate(_, &numbers)), _) => summaries.number(id, numbers),
            (_, Op::Count { scope } | Op::Aggregate { scope, .. }) => summaries.number(id, *scope.first()?),
            _ => summaries.question(id).and_then(|search| summaries.some(&search, id)),
        },
    )
}

impl Summaries<'_> {
    /// Whether the search finds a record. `whole` asks the same without a summary.
    fn some(&mut self, search: &Search, whole: Id) -> Option<Id> {
        let (excluded, residual) = self.without_exclusion(search);
        if self.graph.is_list(search.records) && !residual.is_empty() {
            return None;
        }
        match (excluded, &residual[..]) {
            (_, []) if search.join.keys.is_empty() => None,
            (None, []) => Some(self.ask(search, Keep::Presence, None)),
            (Some(nodes), _) if !self.graph.is_one(nodes) => self.some_by_count(search, whole),
            (Some(node), []) => Some(self.ask(search, Keep::Others, Some(node))),
            (_, &[test]) if let Some(Link { comparison, own, other, .. }) = self.inequality(search, test) => {
                let some = self.ask(search, Keep::Values { comparison, values: own }, Some(other));
                let Some(node) = excluded else { return Some(some) };
                // The summary may owe its answer to the very node that does not count.
                let itself = self.graph.instantiate(test, search.record, node);
                let either = [self.graph.not(itself), self.fallback(whole)?];
                let sure = self.graph.or(&either);
                Some(self.graph.and(&[some, sure]))
            }
            _ => self.some_by_count(search, whole),
        }
    }

    fn count(&mut self, id: Id, set: Id) -> Option<Id> {
        let (search, tail) = self.search(set)?;
        if tail != search.record || search.join.residual.is_empty() || self.graph.is_list(set) {
            return None;
        }
        let count = self.counted(&search, None)?;
        self.for_single_keys(&search, count, id)
    }

    /// A count, sum, minimum, maximum or average that depends on the loop only through its keys.
    ///
    /// `reader` is the part of `id` that goes through the records, or `id` itself.
    fn number(&mut self, id: Id, reader: Id) -> Option<Id> {
        let set = match (self.graph.as_call(reader), self.graph.op(reader)) {
            (Some(Call::Count(set)), _) | (_, Op::Each(_, set) | Op::Scan { set, .. }) => *set,
            _ => return None,
        };
        let path = if let Some(Call::Distinct(&path)) = self.graph.as_call(set) { path } else { set };
        let (search, tail) = self.search(path)?;
        if search.join.keys.is_empty() || !search.join.residual.is_empty() {
            return None;
        }
        let group = self.group(&search);
        let from_group = paths::restart(self.graph, tail, search.record, group);
        let swap = |graph: &mut Graph, whole: Id, old: Id, new: Id| match whole == old {
            true => new,
            false => graph.with_operand(whole, old, new),
        };
        let set_of_group = swap(self.graph, set, path, from_group);
        let reader_of_group = swap(self.graph, reader, set, set_of_group);
        let value = swap(self.graph, id, reader, reader_of_group);
        if self.loops.level_without(self.graph, value, group) > search.level {
            return None;
        }
        let of_nothing = match self.graph.op(id) {
            Op::Aggregate { aggregate, .. } | Op::Call(Function::Aggregate(aggregate), _) => {
                (*aggregate == Aggregate::Sum).then_some(0.0)
            }
            _ => Some(0.0),
        };
        let summary = self.per_key(&search, group, value, of_nothing);
        self.for_single_keys(&search, summary, id)
    }
}
