//! Answers counts, sums and tests about a join on `<`, on a range or on document order from records that are sorted once.
//!
//! ```text
//! before: match $a in //object return count(//object[year < $a/year])
//! after:  match $sorted = running count of //object by min(year), $a in //object return lookup($sorted, max($a/year))
//! ```
//!
//! It runs only for backends that [take sorted indexes](crate::Backend::takes_sorted_indexes).

use super::search::{self, Search, Summaries};
use crate::functions::Call;
use crate::graph::{Graph, Id, Keep, Op, paths};
use crate::pattern::Link;
use crate::plan::{Aggregate, Arithmetic, Comparison, Function, Scalar};

/// The name of the records whose range ends before it begins, which no sorted index counts.
pub(super) const INVERTED: &str = "inverted";

pub(super) fn run(graph: &mut Graph, root: Id) -> Id {
    search::walk(
        graph,
        root,
        |summaries, search| summaries.with_bounds(search).is_some(),
        |summaries, id| summaries.sorted_number(id).or_else(|| summaries.sorted_test(id)),
    )
}

/// A bound with one exact number or one node on each side: `order comparison with`.
#[derive(Clone, Copy)]
struct Bound {
    order: Id,
    comparison: Comparison,
    with: Id,
}

fn is_upper(comparison: Comparison) -> bool {
    matches!(comparison, Comparison::Less | Comparison::LessOrEqual | Comparison::Before)
}

fn is_strict(comparison: Comparison) -> bool {
    matches!(comparison, Comparison::Less | Comparison::Greater)
}

impl Summaries<'_> {
    /// The search with its bounds apart from its residual conditions, if it has one or two, or one that must fail.
    fn with_bounds(&mut self, mut search: Search) -> Option<Search> {
        let bound = |&condition: &Id| self.as_bound(&search, condition);
        let mut bounds: Vec<Link> = search.join.residual.iter().filter_map(bound).collect();
        bounds.sort_by_key(|bound| (!bound.comparison.of_nodes(), !is_upper(bound.comparison)));
        search.join.residual.retain(|&condition| bounds.iter().all(|bound| bound.condition != condition));
        let failed = |&condition: &Id| self.as_bound(&search, self.graph.as_not(condition)?);
        search.failed = search.join.residual.iter().find_map(failed).filter(|_| bounds.is_empty());
        search.bounds = bounds;
        let is_bounded = matches!(search.bounds.len(), 1 | 2) || search.failed.is_some();
        (is_bounded && self.graph.is_set(search.records)).then_some(search)
    }

    fn as_bound(&self, search: &Search, condition: Id) -> Option<Link> {
        let graph = &*self.graph;
        let in_document_order = |link: &Link| {
            // Between documents, engines do not agree with the order of a collection.
            let in_one_document = self.loops.home(graph, search.records).is_some_and(|home| graph.is_one(home))
                || search.join.keys.iter().any(|key| graph.is_set(key.probe));
            matches!(link.comparison, Comparison::Before | Comparison::After)
                && link.own == search.record
                && graph.is_one(link.other)
                && in_one_document
        };
        let by_value = |link: &Link| {
            link.comparison != Comparison::NotEqual && graph.ty(link.own).scalar() != Some(Scalar::String)
        };
        let link = Link::of(graph, condition, search.record).filter(in_document_order);
        link.or_else(|| self.inequality(search, condition).filter(by_value))
    }

    /// Some value lies below some other if the least lies below the greatest.
    fn bound(&mut self, link: Link) -> Bound {
        let Link { comparison, own, other, .. } = link;
        if comparison.of_nodes() {
            return Bound { order: own, comparison, with: other };
        }
        let [low, high] = [Aggregate::Min, Aggregate::Max];
        let (mine, theirs) = if is_upper(comparison) { (low, high) } else { (high, low) };
        Bound { order: self.extreme(mine, own), comparison, with: self.extreme(theirs, other) }
    }

    /// The least or the greatest of numbers, dates or times, as a number.
    fn extreme(&mut self, aggregate: Aggregate, values: Id) -> Id {
        let values = self.graph.duplicate(values);
        let scalar = self.graph.ty(values).scalar();
        match (self.graph.is_list(values), scalar == Some(Scalar::Number)) {
            (false, true) => values,
            (false, false) => self.graph.call(Function::Ordinal, &[values]),
            (true, true) => self.graph.call(Function::Aggregate(aggregate), &[values]),
            (true, false) => {
                let set = if let Op::Each(_, set) = *self.graph.op(values) { set } else { values };
                let variable = self.graph.node_of(set);
                let moment = scalar.filter(|_| set != values).map_or(variable, |it| self.graph.each(it, variable));
                let value = self.graph.call(Function::Ordinal, &[moment]);
                let scope = vec![self.graph.apply(Op::Scan { variable, set })];
                self.graph.apply(Op::Aggregate { aggregate, scope, value })
            }
        }
    }

    fn running(&mut self, search: &Search, bound: Bound, aggregate: Option<(Aggregate, Id)>) -> Id {
        let Bound { order, comparison, with } = bound;
        self.ask(search, Keep::Running { comparison, order, aggregate }, Some(with))
    }

    fn sorted_test(&mut self, id: Id) -> Option<Id> {
        let search = self.question(id)?;
        let search = self.with_bounds(search)?;
        match (&search.bounds[..], search.join.residual.is_empty()) {
            // For that, the least or the greatest value is enough.
            ([only], _) if !only.comparison.of_nodes() && self.without_exclusion(&search).1.is_empty() => None,
            ([only], true) => Some(self.ask(
                &search,
                Keep::Values { comparison: only.comparison, values: only.own },
                Some(only.other),
            )),
            (&[first, second], true) if !second.comparison.of_nodes() => {
                let (first, second) = (self.bound(first), self.bound(second));
                let best = if is_upper(second.comparison) { Aggregate::Min } else { Aggregate::Max };
                let best = self.running(&search, first, Some((best, second.order)));
                let some = self.graph.compare(second.comparison, best, second.with);
                self.for_single_keys(&search, some, id)
            }
            _ => self.some_by_count(&search, id),
        }
    }

    fn sorted_number(&mut self, id: Id) -> Option<Id> {
        let graph = &*self.graph;
        let scanned =
            |scope: &[Id]| if let Op::Scan { set, .. } = *graph.op(*scope.first()?) { Some(set) } else { None };
        let (aggregate, reader, path) = match (graph.as_call(id), graph.op(id)) {
            (Some(Call::Count(&set)), _) => (Aggregate::Sum, id, set),
            (Some(Call::Aggregate(aggregate, &all)), _) if let Op::Each(_, set) = *graph.op(all) => {
                (aggregate, all, set)
            }
            (_, Op::Count { scope }) => (Aggregate::Sum, *scope.first()?, scanned(scope)?),
            (_, Op::Aggregate { aggregate, scope, .. }) => (*aggregate, *scope.first()?, scanned(scope)?),
            _ => return None,
        };
        if graph.is_approximate(id) {
            return None;
        }
        let (search, tail) = self.search(path)?;
        let search = self.with_bounds(search)?;
        // The same question about one record, where no other record can lead to the same nodes.
        let of_record = self.graph.with_operand(reader, path, tail);
        let value = if reader == id { of_record } else { self.graph.with_operand(id, reader, of_record) };
        let is_own = paths::are_direct(&paths::split(self.graph, tail).1) || aggregate != Aggregate::Sum;
        if !is_own || self.loops.level_without(self.graph, value, search.record) > search.level {
            return None;
        }
        let number = match (aggregate, &search.bounds[..]) {
            (Aggregate::Sum, _) => self.counted(&search, (reader != id || tail != search.record).then_some(value))?,
            (_, &[only]) if search.join.residual.is_empty() => {
                let bound = self.bound(only);
                self.running(&search, bound, Some((aggregate, value)))
            }
            _ => return None,
        };
        self.for_single_keys(&search, number, id)
    }

    /// How many records lie within the bounds of a search that has no residual conditions, or the sum of their `weight`.
    pub fn between(&mut self, search: &Search, weight: Option<Id>) -> Option<Id> {
        let sum = weight.map(|weight| (Aggregate::Sum, weight));
        match search.bounds[..] {
            [only] => {
                let bound = self.bound(only);
                Some(self.running(search, bound, sum))
            }
            [upper, lower]
                if !upper.comparison.of_nodes() && is_upper(upper.comparison) && !is_upper(lower.comparison) =>
            {
                let (upper, lower) = (self.bound(upper), self.bound(lower));
                self.in_range(search, upper, lower, weight)
            }
            _ => None,
        }
    }

    /// The records that begin early enough, less those that end too early.
    ///
    /// The latter are among the former, unless the range of a record or the range asked for ends before it begins. Those are
    /// rare, and are searched as the program says.
    fn in_range(&mut self, search: &Search, upper: Bound, lower: Bound, weight: Option<Id>) -> Option<Id> {
        use Comparison::{Greater, GreaterOrEqual, Less, LessOrEqual};
        // Under `<` and `>`, a record without length fails both bounds of a range without length.
        let both_strict = is_strict(upper.comparison) && is_strict(lower.comparison);
        let is_point = self.graph.same(search.bounds[0].other, search.bounds[1].other);
        let order = |strict: bool| if strict { [Less, GreaterOrEqual] } else { [LessOrEqual, Greater] };
        let compared = |graph: &mut Graph, comparison, begin, end| {
            let test = graph.compare(comparison, begin, end);
            graph.duplicate(test)
        };
        let [proper, inverted] =
            order(both_strict && is_point).map(|it| compared(self.graph, it, upper.order, lower.order));
        let [fits, is_inverted] =
            order(both_strict && !is_point).map(|it| compared(self.graph, it, lower.with, upper.with));

        let with = |condition: Id| {
            let mut narrower = search.clone();
            narrower.join.invariant.push(condition);
            narrower
        };
        let sum = weight.map(|weight| (Aggregate::Sum, weight));
        let too_early = Bound { comparison: if is_strict(lower.comparison) { LessOrEqual } else { Less }, ..lower };
        let (begun, ended) = (self.running(&with(proper), upper, sum), self.running(&with(proper), too_early, sum));
        let mut total = self.calculate(begun, Arithmetic::Subtract, ended);
        let is_one_value = self.graph.same(search.bounds[0].own, search.bounds[1].own);
        if !is_one_value || both_strict && is_point {
            let rest = self.one_by_one(&with(inverted), weight)?;
            total = self.calculate(total, Arithmetic::Add, rest);
        }
        if is_point {
            return Some(total);
        }
        let (yes, no) = (self.one_by_one(search, weight)?, self.graph.apply(Op::Number(0.0)));
        let no = self.graph.apply(Op::If { condition: fits, yes: total, no });
        Some(self.graph.apply(Op::If { condition: is_inverted, yes, no }))
    }

    /// The count or the sum of a search, from a test of each record that has the keys.
    fn one_by_one(&mut self, search: &Search, weight: Option<Id>) -> Option<Id> {
        let found = self.ask(search, Keep::Records, None);
        let record = self.graph.named_node_of(INVERTED, false, found, self.graph.span(search.records));
        let tests: Vec<Id> =
            search.bounds.iter().map(|bound| self.graph.instantiate(bound.condition, search.record, record)).collect();
        let found = self.graph.filter(found, record, &tests);
        let total = self.weigh(search.record, found, weight);
        self.fallback(total)
    }
}
