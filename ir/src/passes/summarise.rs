//! Keeps a summary for each key and not its records, so that a key with 5,000 records costs no more than one with two.
//!
//! ```text
//! before: lookup(records by city, $a/city)[country != $a/country] has a node
//! after:  lookup(two countries by city, $a/city) != $a/country
//! ```

use std::collections::HashSet;

use super::loops::{self, DOCUMENT, Level, Loops};
use super::{COPY_AT_MOST, keys, paths};
use crate::graph::{Graph, Id, Keep, Op};
use crate::plan::{Aggregate, Arithmetic, Comparison, Count, Function, Scalar, Type};

pub(super) fn run(graph: &mut Graph, root: Id) -> Id {
    let mut plain = HashSet::new();
    loops::walk(graph, root, &mut |graph: &mut Graph, loops: &Loops, id, _: &[Id]| {
        let op = graph.op(id).clone();
        let named = op.has_scope().then(|| through_name(graph, id)).flatten();
        if named.is_some() || plain.contains(&id) {
            return named;
        }
        let mut summaries = Summaries { graph, loops, plain: &mut plain };
        match op {
            Op::Call(Function::NonEmpty) => summaries.non_empty(id),
            Op::Compare(_) => summaries.comparison(id),
            Op::Call(Function::Count) => summaries.count(id).or_else(|| summaries.number(id)),
            Op::Call(Function::Aggregate(_)) | Op::Count | Op::Aggregate(_) => summaries.number(id),
            _ => None,
        }
    })
}

/// Writes out a name for the records of a lookup, if they are only ever tested, counted or added up.
fn through_name(graph: &mut Graph, id: Id) -> Option<Id> {
    fn only_summed(graph: &Graph, id: Id, variable: Id, summed: bool) -> bool {
        let sums = |place: usize| match graph.op(id) {
            Op::Step(..) | Op::Filter | Op::Each(_) => summed && place == 0,
            Op::Scan => summed && place == 1,
            Op::Count | Op::Aggregate(_) => place == 0,
            Op::Compare(comparison) => !comparison.of_nodes(),
            Op::Call(function) => matches!(function, Function::NonEmpty | Function::Count | Function::Aggregate(_)),
            _ => false,
        };
        let parts = || graph.args(id).into_iter().enumerate();
        if id == variable {
            summed
        } else {
            !graph.mentions(id, variable) || parts().all(|(place, it)| only_summed(graph, it, variable, sums(place)))
        }
    }
    let args = graph.args(id);
    let place = (0..args.len()).find(|&place| {
        let Some((variable, value)) = (*graph.op(args[place]) == Op::Let).then(|| graph.pair(args[place])) else {
            return false;
        };
        let uses: usize = args[place + 1..].iter().map(|&later| graph.uses(later, variable)).sum();
        is_lookup(graph, paths::split(graph, value).0)
            && uses * graph.size(value) <= COPY_AT_MOST
            && args[place + 1..].iter().all(|&later| only_summed(graph, later, variable, false))
    })?;
    let (variable, value) = graph.pair(args[place]);
    let later = graph.substitute_all(&args[place + 1..], variable, value);
    Some(graph.with_args(id, &[&args[..place], &later].concat()))
}

fn is_lookup(graph: &Graph, id: Id) -> bool {
    matches!(graph.op(id), Op::Lookup(_)) && *graph.op(graph.arg(id, 0)) == Op::Index(Keep::Records)
}

/// A lookup of records and what is then asked of each, all in terms of `record`.
#[derive(Clone)]
struct Search {
    record: Id,
    records: Id,
    /// What the index can decide once.
    fixed: Vec<Id>,
    keys: Vec<Id>,
    probes: Vec<Id>,
    /// What is left to ask of each record that is found.
    rest: Vec<Id>,
    level: Level,
}

struct Summaries<'a> {
    graph: &'a mut Graph,
    loops: &'a Loops,
    /// What is left as it was, for the cases that a summary does not cover.
    plain: &'a mut HashSet<Id>,
}

impl Summaries<'_> {
    /// The search with which `path` starts, and the rest of the path from its record.
    ///
    /// A set that never changes, searched in a loop, is a lookup with no keys.
    fn search(&mut self, path: Id) -> Option<(Search, Id)> {
        let is_head = |&it: &Id| is_lookup(self.graph, it) || self.loops.level(self.graph, it) <= DOCUMENT;
        let chain = |&it: &Id| {
            (matches!(self.graph.op(it), Op::Step(..)) || self.graph.as_filter(it).is_some())
                .then(|| self.graph.arg(it, 0))
        };
        let mut above: Vec<Id> = std::iter::successors(Some(path), chain).collect();
        above.truncate(above.iter().position(is_head)? + 1);
        let mut head = above.pop()?;
        let mut search = if is_lookup(self.graph, head) {
            let (index, probes) = self.graph.pair(head);
            let (scan, keys) = self.graph.pair(index);
            let (record, records) = self.graph.pair(scan);
            let (keys, probes, level) =
                (self.graph.args(keys), self.graph.args(probes), self.loops.level(self.graph, index));
            Search { record, records, fixed: Vec::new(), keys, probes, rest: Vec::new(), level }
        } else if paths::is_many(self.graph, head) && !paths::is_slashes(self.graph, head) {
            let record = self.graph.node_of(head);
            Search {
                record,
                records: head,
                fixed: Vec::new(),
                keys: Vec::new(),
                probes: Vec::new(),
                rest: Vec::new(),
                level: DOCUMENT,
            }
        } else {
            return None;
        };
        while let Some((_, variable, conditions)) = above.last().and_then(|&filter| self.graph.as_filter(filter)) {
            for condition in self.graph.substitute_all(&conditions, variable, search.record) {
                self.require(&mut search, condition);
            }
            head = above.pop()?;
        }
        let tail = paths::restart(self.graph, path, head, search.record);
        Some((search, tail))
    }

    fn require(&mut self, search: &mut Search, condition: Id) {
        if self.loops.level_without(self.graph, condition, search.record) <= search.level {
            return search.fixed.push(condition);
        }
        let flat = keys::flatten(self.graph, search.record, condition);
        match keys::as_key(self.graph, self.loops, search.level, search.record, flat) {
            Some(key) => {
                search.keys.push(key.of_record);
                search.probes.push(key.probe);
            }
            None => search.rest.push(flat),
        }
    }

    /// A lookup in an index of the search that keeps `keep`. It leaves out `search.rest`.
    fn ask(&mut self, search: &Search, keep: Keep, extra: Option<Id>, with: Option<Id>) -> Id {
        let all = [self.graph.apply(Op::String(String::new()), &[])];
        let (keys, probes) =
            if search.keys.is_empty() { (&all[..], &all[..]) } else { (&search.keys[..], &search.probes[..]) };
        let (set, variable, mut fixed) =
            self.graph.as_filter(search.records).unwrap_or((search.records, search.record, Vec::new()));
        fixed.extend(self.graph.substitute_all(&search.fixed, search.record, variable));
        let records = self.graph.filter(set, variable, &fixed);
        let records = self.graph.duplicate(records);
        let index = self.graph.index(keep, search.record, records, keys, extra);
        let lookup = self.graph.lookup(index, probes, with);
        self.graph.duplicate(lookup)
    }

    fn non_empty(&mut self, id: Id) -> Option<Id> {
        let (mut search, tail) = self.search(self.graph.arg(id, 0))?;
        if tail != search.record {
            let condition = self.graph.non_empty(tail);
            self.require(&mut search, condition);
        }
        self.some(&search, id)
    }

    /// `lookup(…)/country != $a/country` asks whether some record has such a country.
    fn comparison(&mut self, id: Id) -> Option<Id> {
        let mut sides = self.graph.args(id);
        let (mut search, place, scalar, tail) = (0..2).find_map(|place| {
            let Op::Each(scalar) = *self.graph.op(sides[place]) else { return None };
            let (search, tail) = self.search(self.graph.arg(sides[place], 0))?;
            Some((search, place, scalar, tail))
        })?;
        if search.keys.is_empty() && *self.graph.op(id) == Op::Compare(Comparison::Equal) {
            return None;
        }
        sides[place] = self.graph.each(scalar, tail);
        let condition = self.graph.with_args(id, &sides);
        self.require(&mut search, condition);
        self.some(&search, id)
    }

    /// Whether the search finds a record. `whole` asks the same without a summary.
    fn some(&mut self, search: &Search, whole: Id) -> Option<Id> {
        let (other, rest) = self.without_identity(search);
        match (other, &rest[..]) {
            (_, []) if search.keys.is_empty() => None,
            (None, []) => Some(self.ask(search, Keep::Presence, None, None)),
            (Some(node), []) => Some(self.ask(search, Keep::Others, None, Some(node))),
            (_, &[test]) if let Some((comparison, values, with)) = self.inequality(search, test) => {
                let some = self.ask(search, Keep::Values(comparison), Some(values), Some(with));
                let Some(node) = other else { return Some(some) };
                // The summary may owe its answer to the very node that does not count.
                let itself = self.of_node(search, &[test], node);
                let either = [self.graph.not(itself), self.unchanged(whole)?];
                let sure = self.graph.or(&either);
                Some(self.graph.and(&[some, sure]))
            }
            _ => {
                let (count, none) = (self.counted(search)?, self.graph.apply(Op::Number(0.0), &[]));
                let some = self.graph.compare(Comparison::Greater, count, none);
                self.guarded(search, some, whole)
            }
        }
    }

    /// The node that the records must not be, if there is one, and the other conditions.
    fn without_identity(&self, search: &Search) -> (Option<Id>, Vec<Id>) {
        let excluded = |&condition: &Id| match paths::oriented(
            self.graph,
            self.graph.operand(condition, &Op::Not)?,
            search.record,
        )? {
            (Comparison::Is, side, node) if side == search.record && self.graph.set(node).count == Count::One => {
                Some(node)
            }
            _ => None,
        };
        let mut rest = search.rest.clone();
        let place = rest.iter().position(|condition| excluded(condition).is_some());
        (place.and_then(|place| excluded(&rest.remove(place))), rest)
    }

    fn inequality(&self, search: &Search, test: Id) -> Option<(Comparison, Id, Id)> {
        paths::oriented(self.graph, test, search.record).filter(|&(comparison, values, _)| {
            comparison != Comparison::Equal
                && !comparison.of_nodes()
                && self.graph.ty(values).scalar() != Some(Scalar::Boolean)
                && self.loops.level_without(self.graph, values, search.record) <= search.level
        })
    }

    /// Whether `conditions` hold with `node` as the record.
    fn of_node(&mut self, search: &Search, conditions: &[Id], node: Id) -> Id {
        let all = self.graph.and(conditions);
        let all = self.graph.duplicate(all);
        self.graph.substitute(all, search.record, node)
    }

    fn unchanged(&mut self, id: Id) -> Option<Id> {
        let copy = (self.graph.size(id) <= COPY_AT_MOST).then(|| self.graph.duplicate(id))?;
        self.plain.insert(copy);
        Some(copy)
    }

    fn count(&mut self, id: Id) -> Option<Id> {
        let (search, tail) = self.search(self.graph.arg(id, 0))?;
        if tail != search.record || search.rest.is_empty() {
            return None;
        }
        let count = self.counted(&search)?;
        self.guarded(&search, count, id)
    }

    /// How many records the search finds, as a difference of counts for each key. It needs [`guarded`](Self::guarded).
    fn counted(&mut self, search: &Search) -> Option<Id> {
        let (other, rest) = self.without_identity(search);
        let mut all = Search { rest: Vec::new(), ..search.clone() };
        let mut excluded = all.clone();
        let mut counts = Vec::new();
        match rest[..] {
            [] => {}
            [test] if let Some(equal) = self.graph.operand(test, &Op::Not) => self.require(&mut excluded, equal),
            // All records with a value, but for those whose only value is this.
            [test] if let Some((Comparison::NotEqual, values, with)) = self.inequality(search, test) => {
                all.fixed.push(self.graph.compare(Comparison::Equal, values, values));
                let mixed = self.graph.compare(Comparison::NotEqual, values, values);
                let conditions = [self.graph.not(mixed), self.graph.compare(Comparison::Equal, values, with)];
                conditions.into_iter().for_each(|condition| self.require(&mut excluded, condition));
            }
            _ => return None,
        }
        if !excluded.rest.is_empty() {
            return None;
        }
        for search in [Some(&all), (!rest.is_empty()).then_some(&excluded)].into_iter().flatten() {
            let group = self.group(search);
            let count = self.graph.call(Function::Count, &[group]);
            counts.push(self.per_key(search, group, count, Some(0.0)));
        }
        if let Some(node) = other {
            let found = self.finds(&Search { rest, ..search.clone() }, node);
            let [one, none] = [1.0, 0.0].map(|number| self.graph.apply(Op::Number(number), &[]));
            counts.push(self.graph.apply(Op::If, &[found, one, none]));
        }
        counts.into_iter().reduce(|left, right| self.graph.apply(Op::Arithmetic(Arithmetic::Subtract), &[left, right]))
    }

    /// Whether the search finds `node`.
    fn finds(&mut self, search: &Search, node: Id) -> Id {
        let mut conditions = [&search.fixed[..], &search.rest].concat();
        for (&key, &probe) in search.keys.iter().zip(&search.probes) {
            let comparison = if self.graph.ty(key).nodes().is_some() { Comparison::Is } else { Comparison::Equal };
            conditions.push(self.graph.compare(comparison, key, probe));
        }
        let mut range = self.loops.range(node);
        while let Some(set) = range.filter(|&set| !self.graph.same(set, search.records)) {
            range = self.graph.operand(set, &Op::Filter);
        }
        if range.is_none() {
            let by_identity =
                Search { fixed: Vec::new(), keys: vec![search.record], probes: vec![node], ..search.clone() };
            conditions.push(self.ask(&by_identity, Keep::Presence, None, None));
        }
        self.of_node(search, &conditions, node)
    }

    fn group(&mut self, search: &Search) -> Id {
        let records = crate::plan::Nodes { count: Count::Many, ..self.graph.set(search.records) };
        self.graph.variable(
            &self.graph.noun(search.records),
            false,
            Type::Nodes(records),
            self.graph.span(search.records),
        )
    }

    fn per_key(&mut self, search: &Search, group: Id, value: Id, otherwise: Option<f64>) -> Id {
        let per_group = self.graph.apply(Op::PerGroup, &[group, value]);
        self.ask(search, Keep::Number { otherwise }, Some(per_group), None)
    }

    /// A count, sum, minimum, maximum or average that depends on the loop only through its keys.
    fn number(&mut self, id: Id) -> Option<Id> {
        let first = *self.graph.args(id).first()?;
        let path = match self.graph.op(first) {
            Op::Each(_) => self.graph.arg(first, 0),
            Op::Scan => self.graph.arg(first, 1),
            _ if self.graph.is_expr(first) => first,
            _ => return None,
        };
        let inner = self.graph.operand(path, &Op::Call(Function::Distinct)).unwrap_or(path);
        let (search, tail) = self.search(inner)?;
        if search.keys.is_empty() || !search.rest.is_empty() {
            return None;
        }
        let group = self.group(&search);
        let from_group = paths::restart(self.graph, tail, search.record, group);
        let from_group = paths::restart(self.graph, path, inner, from_group);
        let mut args = self.graph.args(id);
        args[0] = self.graph.map_args(first, |_, arg| if arg == path { from_group } else { arg });
        if first == path {
            args[0] = from_group;
        }
        let value = self.graph.with_args(id, &args);
        if self.loops.level_without(self.graph, value, group) > search.level {
            return None;
        }
        let of_nothing = match self.graph.op(id) {
            Op::Aggregate(aggregate) | Op::Call(Function::Aggregate(aggregate)) if *aggregate != Aggregate::Sum => None,
            _ => Some(0.0),
        };
        let summary = self.per_key(&search, group, value, of_nothing);
        self.guarded(&search, summary, id)
    }

    /// `summary` where each probe is a single value; else `whole`, for a record that has two of them counts once.
    fn guarded(&mut self, search: &Search, summary: Id, whole: Id) -> Option<Id> {
        let mut probes: Vec<(Id, bool)> = search.probes.iter().map(|&probe| (probe, false)).collect();
        for &condition in &search.rest {
            let test = self.graph.operand(condition, &Op::Not).unwrap_or(condition);
            let test = keys::flatten(self.graph, search.record, test);
            let (comparison, _, probe) = paths::oriented(self.graph, test, search.record)?;
            probes.push((probe, comparison == Comparison::NotEqual));
        }
        let (mut several, mut present) = (Vec::new(), Vec::new());
        for (probe, must_have_value) in probes {
            let probe = self.graph.duplicate(probe);
            if must_have_value && self.graph.ty(probe) != Type::Value(Scalar::String) {
                let again = [self.graph.duplicate(probe), self.graph.duplicate(probe)];
                present.push(self.graph.compare(Comparison::Equal, again[0], again[1]));
            }
            let nodes = match self.graph.op(probe) {
                Op::Each(_) => self.graph.arg(probe, 0),
                Op::List => return None,
                _ => probe,
            };
            if self.graph.ty(nodes).is_many() {
                let (count, one) = (self.graph.call(Function::Count, &[nodes]), self.graph.apply(Op::Number(1.0), &[]));
                several.push(self.graph.compare(Comparison::Greater, count, one));
            }
        }
        let mut result = summary;
        if !present.is_empty() {
            // Nothing differs from no value.
            let nothing =
                if *self.graph.op(whole) == Op::Call(Function::Count) { Op::Number(0.0) } else { Op::Boolean(false) };
            let args = [self.graph.and(&present), result, self.graph.apply(nothing, &[])];
            result = self.graph.apply(Op::If, &args);
        }
        if !several.is_empty() {
            let args = [self.graph.or(&several), self.unchanged(whole)?, result];
            result = self.graph.apply(Op::If, &args);
        }
        Some(result)
    }
}
