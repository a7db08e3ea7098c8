//! What the passes that keep summaries share: a search for records taken apart, and lookups that answer a question about it.

use rustc_hash::FxHashSet as HashSet;

use super::join_keys::{self, JoinConditions, Key};
use super::loops::{self, DOCUMENT, Level, Loops};
use super::{COPY_AT_MOST, neighbours};
use crate::graph::{Graph, Id, IndexParts, Keep, Op, paths};
use crate::pattern::Link;
use crate::plan::{Comparison, Function, Scalar, Type};

/// Applies `rule` to each node, from the outside in. A name for a search that `is_wanted` is written out first.
pub(super) fn walk(
    graph: &mut Graph,
    root: Id,
    is_wanted: fn(&mut Summaries, Search) -> bool,
    rule: fn(&mut Summaries, Id) -> Option<Id>,
) -> Id {
    let mut fallbacks = HashSet::default();
    loops::walk(graph, root, &mut |graph: &mut Graph, loops: &Loops, id, _: &[Id]| {
        let is_left = fallbacks.contains(&id);
        let mut summaries = Summaries { graph, loops, fallbacks: &mut fallbacks };
        summaries.through_name(id, is_wanted).or_else(|| if is_left { None } else { rule(&mut summaries, id) })
    })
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
pub(super) fn as_lookup_of_records(graph: &Graph, id: Id) -> Option<(Id, IndexParts, Vec<Id>)> {
    let Op::Lookup { index, keys, .. } = graph.op(id) else { return None };
    Some((*index, graph.as_index(*index).filter(|parts| parts.keep == Keep::Records)?, keys.clone()))
}

/// A lookup of records and what is then asked of each, all in terms of `record`.
#[derive(Clone)]
pub(super) struct Search {
    pub record: Id,
    pub records: Id,
    pub join: JoinConditions,
    /// Further conditions, which a sorted index answers.
    pub bounds: Vec<Link>,
    /// A bound that the records must fail. It is one of the residual conditions, under `not`.
    pub failed: Option<Link>,
    /// That of the loop in which its index is built.
    pub level: Level,
}

impl Search {
    fn new(record: Id, records: Id, level: Level) -> Self {
        Self { record, records, join: JoinConditions::default(), bounds: Vec::new(), failed: None, level }
    }

    pub fn with_residual(&self, residual: Vec<Id>) -> Self {
        Self { join: JoinConditions { residual, ..self.join.clone() }, ..self.clone() }
    }

    /// A search of the same records by these keys alone.
    pub fn by(&self, keys: Vec<Key>) -> Self {
        Self { join: JoinConditions { keys, ..JoinConditions::default() }, bounds: Vec::new(), failed: None, ..*self }
    }
}

pub(super) struct Summaries<'a> {
    pub graph: &'a mut Graph,
    pub loops: &'a Loops,
    /// What is left as it was, for the cases that a summary does not cover.
    pub fallbacks: &'a mut HashSet<Id>,
}

impl Summaries<'_> {
    /// Writes out a name for the records of a search, if they are only ever tested, counted or added up.
    fn through_name(&mut self, id: Id, is_wanted: fn(&mut Summaries, Search) -> bool) -> Option<Id> {
        let mut scope = self.graph.as_scope(id).filter(|_| self.graph.op(id).has_pattern())?;
        let place = (0..scope.clauses.len()).find(|&place| {
            let Op::Let { variable, value } = *self.graph.op(scope.clauses[place]) else { return false };
            let uses: usize = scope.after(place).map(|later| self.graph.uses(later, variable)).sum();
            self.graph.is_set(value) | self.graph.is_list(value)
                && uses * self.graph.size(value) <= COPY_AT_MOST
                && scope.after(place).all(|later| is_only_aggregated(self.graph, later, variable, false))
                && self.search(value).is_some_and(|(search, _)| is_wanted(self, search))
        })?;
        self.graph.inline(&mut scope, place);
        Some(self.graph.with_scope(id, &scope))
    }

    /// The search with which `path` starts, and the rest of the path from its record.
    pub fn search(&mut self, path: Id) -> Option<(Search, Id)> {
        let mut longer = Vec::new();
        let mut head = path;
        let mut search = loop {
            if let Some(search) = self.search_of(head, path) {
                break search;
            }
            longer.push(head);
            head = paths::prefix(self.graph, head)?;
        };
        while let Some(filter) = longer.last().and_then(|&filter| self.graph.as_filtered(filter)) {
            let conditions = self.graph.substitute_all(&filter.conditions, filter.variable, search.record);
            self.require(&mut search, &conditions);
            head = longer.pop()?;
        }
        let tail = paths::restart(self.graph, path, head, search.record);
        Some((search, tail))
    }

    /// The search that `head` is, at the start of `path`.
    ///
    /// A set that stays the same while it is searched in a loop is a lookup with no keys.
    fn search_of(&mut self, head: Id, path: Id) -> Option<Search> {
        let (graph, loops) = (&mut *self.graph, self.loops);
        if let Some((index, parts, probes)) = as_lookup_of_records(graph, head) {
            let keys = parts.keys.into_iter().zip(probes).map(|(of_record, probe)| Key { of_record, probe }).collect();
            return Some(Search::new(parts.record, parts.records, loops.level(graph, index)).by(keys));
        }
        if !graph.is_set(head) || !graph.is_many(head) || paths::before_slashes(graph, head).is_some() {
            return None;
        }
        let (level, record) = (loops.level(graph, head), graph.node_of(head));
        if level <= DOCUMENT || loops.is_searched_again(graph, head, path) {
            return Some(Search::new(record, head, level.max(DOCUMENT)));
        }
        // An order is kept only of the nodes that the step itself finds.
        let step = neighbours::first_step(graph, loops, head)?;
        if step != head && matches!(*graph.op(step), Op::Step { axis, .. } if neighbours::is_sideways(axis)) {
            return None;
        }
        let everywhere = neighbours::as_search(graph, loops, head, record)?;
        let mut search = Search::new(record, everywhere.set, DOCUMENT);
        self.require(&mut search, &everywhere.conditions);
        Some(search)
    }

    /// The search of which the condition `id` asks whether it finds a record.
    ///
    /// `lookup(…)/country != $a/country` asks whether some record has such a country.
    pub fn question(&mut self, id: Id) -> Option<Search> {
        if let Some(set) = self.graph.as_non_empty(id) {
            let (mut search, tail) = self.search(set)?;
            // A walk that asks for nothing but a name ends at the first node that has it.
            let step = neighbours::first_step(self.graph, self.loops, set);
            if step.is_some() && self.graph.below(set).all(|it| self.graph.unfiltered(it).is_none()) {
                return None;
            }
            if tail != search.record {
                let condition = self.graph.non_empty(tail);
                self.require(&mut search, &[condition]);
            }
            return Some(search);
        }
        let Op::Compare { comparison, left, right } = *self.graph.op(id) else { return None };
        let mut sides = [left, right];
        let (mut search, side, scalar, tail) = sides.iter_mut().find_map(|side| {
            let Op::Each(scalar, set) = *self.graph.op(*side) else { return None };
            // As with `$o/../title`, nearly always a field and no search.
            if neighbours::is_field(self.graph, self.loops, set) {
                return None;
            }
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
        Some(search)
    }

    pub fn require(&mut self, search: &mut Search, conditions: &[Id]) {
        search.join.extend(self.graph, self.loops, search.level, search.record, conditions);
    }

    /// A lookup in an index of the search that keeps `keep`. It leaves out the residual conditions.
    pub fn ask(&mut self, search: &Search, keep: Keep, with: Option<Id>) -> Id {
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

    /// `test`, if it is `!=` or an order, and the index can hold the record's side of it.
    pub fn inequality(&self, search: &Search, test: Id) -> Option<Link> {
        Link::of(self.graph, test, search.record).filter(|link| {
            link.comparison != Comparison::Equal
                && !link.comparison.of_nodes()
                && self.graph.ty(link.own).scalar() != Some(Scalar::Boolean)
                && self.loops.level_without(self.graph, link.own, search.record) <= search.level
        })
    }

    /// A copy of `id` that this pass leaves alone.
    pub fn fallback(&mut self, id: Id) -> Option<Id> {
        let copy = (self.graph.size(id) <= COPY_AT_MOST).then(|| self.graph.duplicate(id))?;
        self.fallbacks.insert(copy);
        Some(copy)
    }

    /// `summary` where each probe is a single value; else `whole`, for a record that has two of them counts once.
    pub fn for_single_keys(&mut self, search: &Search, summary: Id, whole: Id) -> Option<Id> {
        let mut probes: Vec<(Id, bool)> = search.join.keys.iter().map(|key| (key.probe, false)).collect();
        for &condition in &search.join.residual {
            if self.excluded(search, condition).is_some() {
                continue;
            }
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
            let is_count = self.graph.ty(whole) == Type::Value(Scalar::Number);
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
