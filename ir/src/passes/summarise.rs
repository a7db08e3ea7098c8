//! Keeps a summary for each key and not its records, so that a key with 5,000 records costs no more than one with two.
//!
//! ```text
//! before: lookup(records by city, $a/city)[country != $a/country] has a node
//! after:  lookup(two countries by city, $a/city) != $a/country
//! ```

use std::collections::HashSet;

use super::COPY_AT_MOST;
use super::join_keys::{self, JoinConditions, Key};
use super::loops::{self, DOCUMENT, Level, Loops};
use crate::functions::Call;
use crate::graph::{Graph, Id, IndexParts, Keep, Op, paths};
use crate::pattern::Link;
use crate::plan::{Aggregate, Arithmetic, Comparison, Count, Function, Nodes, Scalar, Type};

pub(super) fn run(graph: &mut Graph, root: Id) -> Id {
    let mut fallbacks = HashSet::new();
    loops::walk(graph, root, &mut |graph: &mut Graph, loops: &Loops, id, _: &[Id]| {
        let inlined = through_name(graph, id);
        if inlined.is_some() || fallbacks.contains(&id) {
            return inlined;
        }
        let mut summaries = Summaries { graph, loops, fallbacks: &mut fallbacks };
        match (summaries.graph.as_call(id), summaries.graph.op(id)) {
            (Some(Call::NonEmpty(&set)), _) => summaries.non_empty(id, set),
            (Some(Call::Count(&set)), _) => summaries.count(id, set).or_else(|| summaries.number(id, id)),
            (Some(Call::Aggregate(_, &numbers)), _) => summaries.number(id, numbers),
            (_, Op::Count { scope } | Op::Aggregate { scope, .. }) => summaries.number(id, *scope.first()?),
            (_, &Op::Compare { comparison, left, right }) => summaries.comparison(id, comparison, [left, right]),
            _ => None,
        }
    })
}

/// Writes out a name for the records of a lookup, if they are only ever tested, counted or added up.
fn through_name(graph: &mut Graph, id: Id) -> Option<Id> {
    let mut scope = graph.as_scope(id).filter(|_| graph.op(id).has_pattern())?;
    let place = (0..scope.clauses.len()).find(|&place| {
        let Op::Let { variable, value } = *graph.op(scope.clauses[place]) else { return false };
        let uses: usize = scope.after(place).map(|later| graph.uses(later, variable)).sum();
        as_lookup_of_records(graph, paths::split(graph, value).0).is_some()
            && uses * graph.size(value) <= COPY_AT_MOST
            && scope.after(place).all(|later| is_only_aggregated(graph, later, variable, false))
    })?;
    graph.inline(&mut scope, place);
    Some(graph.with_scope(id, &scope))
}

/// Whether `id` only tests, counts or adds up the nodes of `variable`. `aggregated` tells that of `id` itself.
fn is_only_aggregated(graph: &Graph, id: Id, variable: Id, aggregated: bool) -> bool {
    let aggregates = |operand: Id| match *graph.op(id) {
        Op::Step { from: set, .. } | Op::Filter { set, .. } | Op::Each(_, set) | Op::Scan { set, .. } => {
            aggregated && operand == set
        }
        Op::Count { ref scope } | Op::Aggregate { ref scope, .. } => scope.first() == Some(&operand),
        Op::Compare { comparison, .. } => !comparison.of_nodes(),
        Op::Call(function, _) => matches!(function, Function::NonEmpty | Function::Count | Function::Aggregate(_)),
        _ => false,
    };
    if id == variable {
        return aggregated;
    }
    !graph.mentions(id, variable)
        || graph.operands(id).into_iter().all(|it| is_only_aggregated(graph, it, variable, aggregates(it)))
}

/// The index of a lookup that gives records, its parts, and the lookup's keys.
fn as_lookup_of_records(graph: &Graph, id: Id) -> Option<(Id, IndexParts, Vec<Id>)> {
    let Op::Lookup { index, keys, .. } = graph.op(id) else { return None };
    Some((*index, graph.as_index(*index).filter(|parts| parts.keep == Keep::Records)?, keys.clone()))
}

/// A lookup of records and what is then asked of each, all in terms of `record`.
#[derive(Clone)]
struct Search {
    record: Id,
    records: Id,
    join: JoinConditions,
    /// That of the loop in which its index is built.
    level: Level,
}

impl Search {
    fn with_residual(&self, residual: Vec<Id>) -> Self {
        Self { join: JoinConditions { residual, ..self.join.clone() }, ..*self }
    }
}

struct Summaries<'a> {
    graph: &'a mut Graph,
    loops: &'a Loops,
    /// What is left as it was, for the cases that a summary does not cover.
    fallbacks: &'a mut HashSet<Id>,
}

impl Summaries<'_> {
    /// The search with which `path` starts, and the rest of the path from its record.
    ///
    /// A set that never changes, searched in a loop, is a lookup with no keys.
    fn search(&mut self, path: Id) -> Option<(Search, Id)> {
        let is_head =
            |&it: &Id| as_lookup_of_records(self.graph, it).is_some() || self.loops.level(self.graph, it) <= DOCUMENT;
        let mut longer: Vec<Id> = std::iter::successors(Some(path), |&it| paths::prefix(self.graph, it)).collect();
        longer.truncate(longer.iter().position(is_head)? + 1);
        let mut head = longer.pop()?;
        let mut search = if let Some((index, parts, probes)) = as_lookup_of_records(self.graph, head) {
            let keys = parts.keys.into_iter().zip(probes).map(|(of_record, probe)| Key { of_record, probe }).collect();
            let join = JoinConditions { keys, ..JoinConditions::default() };
            Search { record: parts.record, records: parts.records, join, level: self.loops.level(self.graph, index) }
        } else if self.graph.is_set(head)
            && self.graph.is_many(head)
            && paths::before_slashes(self.graph, head).is_none()
        {
            Search { record: self.graph.node_of(head), records: head, join: JoinConditions::default(), level: DOCUMENT }
        } else {
            return None;
        };
        while let Some(filter) = longer.last().and_then(|&filter| self.graph.as_filtered(filter)) {
            let conditions = self.graph.substitute_all(&filter.conditions, filter.variable, search.record);
            self.require(&mut search, &conditions);
            head = longer.pop()?;
        }
        let tail = paths::restart(self.graph, path, head, search.record);
        Some((search, tail))
    }

    fn require(&mut self, search: &mut Search, conditions: &[Id]) {
        search.join.extend(self.graph, self.loops, search.level, search.record, conditions);
    }

    /// A lookup in an index of the search that keeps `keep`. It leaves out the residual conditions.
    fn ask(&mut self, search: &Search, keep: Keep, with: Option<Id>) -> Id {
        let (mut keys, mut probes) = search.join.sides();
        if keys.is_empty() {
            keys.push(self.graph.apply(Op::String(String::new())));
            probes.clone_from(&keys);
        }
        let mut kept = self.graph.filtered_or_whole(search.records, search.record);
        kept.conditions.extend(self.graph.substitute_all(&search.join.invariant, search.record, kept.variable));
        let records = self.graph.filter(kept.set, kept.variable, &kept.conditions);
        let records = self.graph.duplicate(records);
        let index = self.graph.index(search.record, records, &keys, keep);
        let lookup = self.graph.lookup(index, &probes, with);
        self.graph.duplicate(lookup)
    }

    fn non_empty(&mut self, id: Id, set: Id) -> Option<Id> {
        let (mut search, tail) = self.search(set)?;
        if tail != search.record {
            let condition = self.graph.non_empty(tail);
            self.require(&mut search, &[condition]);
        }
        self.some(&search, id)
    }

    /// `lookup(…)/country != $a/country` asks whether some record has such a country.
    fn comparison(&mut self, id: Id, comparison: Comparison, mut sides: [Id; 2]) -> Option<Id> {
        let (mut search, side, scalar, tail) = sides.iter_mut().find_map(|side| {
            let Op::Each(scalar, set) = *self.graph.op(*side) else { return None };
            let (search, tail) = self.search(set)?;
            Some((search, side, scalar, tail))
        })?;
        if search.join.keys.is_empty() && comparison == Comparison::Equal {
            return None;
        }
        *side = self.graph.each(scalar, tail);
        let [left, right] = sides;
        let condition = self.graph.replace(id, Op::Compare { comparison, left, right });
        self.require(&mut search, &[condition]);
        self.some(&search, id)
    }

    /// Whether the search finds a record. `whole` asks the same without a summary.
    fn some(&mut self, search: &Search, whole: Id) -> Option<Id> {
        let (excluded, residual) = self.without_identity(search);
        if self.graph.is_list(search.records) && !residual.is_empty() {
            return None;
        }
        match (excluded, &residual[..]) {
            (_, []) if search.join.keys.is_empty() => None,
            (None, []) => Some(self.ask(search, Keep::Presence, None)),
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
            _ => {
                let (count, none) = (self.counted(search)?, self.graph.apply(Op::Number(0.0)));
                let some = self.graph.compare(Comparison::Greater, count, none);
                self.for_single_keys(search, some, whole)
            }
        }
    }

    /// The node that the records must not be, if there is one, and the other residual conditions.
    fn without_identity(&self, search: &Search) -> (Option<Id>, Vec<Id>) {
        let excluded = |condition: Id| {
            let link = Link::of(self.graph, self.graph.as_not(condition)?, search.record)?;
            let is_identity = link.comparison == Comparison::Is && link.own == search.record;
            (is_identity && self.graph.is_one(link.other)).then_some(link.other)
        };
        let mut residual = search.join.residual.clone();
        let place = residual.iter().position(|&condition| excluded(condition).is_some());
        (place.and_then(|place| excluded(residual.remove(place))), residual)
    }

    /// `test`, if it is `!=` or an order, and the index can hold the record's side of it.
    fn inequality(&self, search: &Search, test: Id) -> Option<Link> {
        Link::of(self.graph, test, search.record).filter(|link| {
            link.comparison != Comparison::Equal
                && !link.comparison.of_nodes()
                && self.graph.ty(link.own).scalar() != Some(Scalar::Boolean)
                && self.loops.level_without(self.graph, link.own, search.record) <= search.level
        })
    }

    /// A copy of `id` that this pass leaves alone.
    fn fallback(&mut self, id: Id) -> Option<Id> {
        let copy = (self.graph.size(id) <= COPY_AT_MOST).then(|| self.graph.duplicate(id))?;
        self.fallbacks.insert(copy);
        Some(copy)
    }

    fn count(&mut self, id: Id, set: Id) -> Option<Id> {
        let (search, tail) = self.search(set)?;
        if tail != search.record || search.join.residual.is_empty() || self.graph.is_list(set) {
            return None;
        }
        let count = self.counted(&search)?;
        self.for_single_keys(&search, count, id)
    }

    /// How many records the search finds, as a difference of counts for each key.
    ///
    /// It is right only [for single keys](Self::for_single_keys).
    fn counted(&mut self, search: &Search) -> Option<Id> {
        let (excluded, residual) = self.without_identity(search);
        let mut all = search.with_residual(Vec::new());
        let mut failing = all.clone();
        let mut counts = Vec::new();
        match residual[..] {
            [] => {}
            [test] if let Some(equal) = self.graph.as_not(test) => self.require(&mut failing, &[equal]),
            // All records with a value, but for those whose only value is this.
            [test]
                if let Some(Link { comparison: Comparison::NotEqual, own, other, .. }) =
                    self.inequality(search, test) =>
            {
                all.join.invariant.push(self.graph.compare(Comparison::Equal, own, own));
                let mixed = self.graph.compare(Comparison::NotEqual, own, own);
                let conditions = [self.graph.not(mixed), self.graph.compare(Comparison::Equal, own, other)];
                self.require(&mut failing, &conditions);
            }
            _ => return None,
        }
        if !failing.join.residual.is_empty() {
            return None;
        }
        for search in [Some(&all), (!residual.is_empty()).then_some(&failing)].into_iter().flatten() {
            let group = self.group(search);
            let count = self.graph.call(Function::Count, &[group]);
            counts.push(self.per_key(search, group, count, Some(0.0)));
        }
        if let Some(node) = excluded {
            let condition = self.finds(&search.with_residual(residual), node);
            let [yes, no] = [1.0, 0.0].map(|number| self.graph.apply(Op::Number(number)));
            counts.push(self.graph.apply(Op::If { condition, yes, no }));
        }
        let operator = Arithmetic::Subtract;
        counts.into_iter().reduce(|left, right| self.graph.apply(Op::Arithmetic { operator, left, right }))
    }

    /// Whether the search finds `node`.
    fn finds(&mut self, search: &Search, node: Id) -> Id {
        let mut conditions = [&search.join.invariant[..], &search.join.residual].concat();
        for &Key { of_record, probe } in &search.join.keys {
            let is_node = self.graph.ty(of_record).nodes().is_some();
            let comparison = if is_node { Comparison::Is } else { Comparison::Equal };
            conditions.push(self.graph.compare(comparison, of_record, probe));
        }
        let mut supersets = std::iter::successors(self.loops.range(node), |&set| self.graph.unfiltered(set));
        if !supersets.any(|set| self.graph.same(set, search.records)) {
            let keys = vec![Key { of_record: search.record, probe: node }];
            let by_identity = Search { join: JoinConditions { keys, ..JoinConditions::default() }, ..*search };
            conditions.push(self.ask(&by_identity, Keep::Presence, None));
        }
        let all = self.graph.and(&conditions);
        self.graph.instantiate(all, search.record, node)
    }

    /// A variable for the records with one key.
    fn group(&mut self, search: &Search) -> Id {
        let ty = match self.graph.ty(search.records) {
            Type::Nodes(nodes) => Type::Nodes(Nodes { count: Count::Many, ..nodes }),
            list => list,
        };
        self.graph.variable(&self.graph.noun(search.records), false, ty, self.graph.span(search.records))
    }

    fn per_key(&mut self, search: &Search, group: Id, value: Id, otherwise: Option<f64>) -> Id {
        let per_group = self.graph.apply(Op::PerGroup { group, value });
        self.ask(search, Keep::Number { per_group, otherwise }, None)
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
            false => graph.map_operands(whole, |_, operand| if operand == old { new } else { operand }),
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

    /// `summary` where each probe is a single value; else `whole`, for a record that has two of them counts once.
    fn for_single_keys(&mut self, search: &Search, summary: Id, whole: Id) -> Option<Id> {
        let mut probes: Vec<(Id, bool)> = search.join.keys.iter().map(|key| (key.probe, false)).collect();
        for &condition in &search.join.residual {
            let test = self.graph.as_not(condition).unwrap_or(condition);
            let test = join_keys::flatten(self.graph, search.record, test);
            let link = Link::of(self.graph, test, search.record)?;
            probes.push((link.other, link.comparison == Comparison::NotEqual));
        }
        let (mut several, mut present) = (Vec::new(), Vec::new());
        for (probe, must_have_value) in probes {
            let probe = self.graph.duplicate(probe);
            if must_have_value && self.graph.ty(probe) != Type::Value(Scalar::String) {
                let (left, right) = (self.graph.duplicate(probe), self.graph.duplicate(probe));
                present.push(self.graph.compare(Comparison::Equal, left, right));
            }
            let nodes = match *self.graph.op(probe) {
                Op::Each(_, nodes) => nodes,
                Op::List(_) => return None,
                _ => probe,
            };
            if self.graph.ty(nodes).is_many() {
                let (count, one) = (self.graph.call(Function::Count, &[nodes]), self.graph.apply(Op::Number(1.0)));
                several.push(self.graph.compare(Comparison::Greater, count, one));
            }
        }
        let mut result = summary;
        if !present.is_empty() {
            // Nothing differs from no value.
            let is_count = matches!(self.graph.op(whole), Op::Call(Function::Count, _));
            let no = self.graph.apply(if is_count { Op::Number(0.0) } else { Op::Boolean(false) });
            let condition = self.graph.and(&present);
            result = self.graph.apply(Op::If { condition, yes: result, no });
        }
        if !several.is_empty() {
            let (condition, yes) = (self.graph.or(&several), self.fallback(whole)?);
            result = self.graph.apply(Op::If { condition, yes, no: result });
        }
        Some(result)
    }
}
