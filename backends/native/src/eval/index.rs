//! Indexes as hash tables. Each different key is a *group*, and what is kept for the groups lies in flat arrays.

use std::cmp::Ordering;

use hashbrown::HashSet;
use patc_ir::plan::{Aggregate, Comparison};
use patc_ir::value::Number;
use smallvec::SmallVec;

use super::buckets::Buckets;
use super::compare::{Witnesses, holds};
use super::cost::charge;
use super::groups::Groups;
use super::list::Atoms;
use super::rows::key_order;
use super::scope::{Gathered, Gathering};
use super::set::{Order, tidy};
use super::value::accumulate;
use super::{Atom, Eval, Flow, GO_ON, Known, NodeId, STOP, Traced, Visitor, stop_if};
use crate::code::{Index, Lookup, Members, Running, Summary};

pub(crate) struct Table<'a> {
    groups: Groups<'a>,
    kept: Kept<'a>,
}

enum Kept<'a> {
    Records(Gathered<'a>),
    Presence,
    /// The only record, or `None` if there are several.
    Others(Vec<Option<NodeId>>),
    Values(Comparison, Vec<Witnesses<'a>>),
    /// With the answer for a key that is not there.
    Numbers(Vec<Option<Number>>, Option<Number>),
    Running(&'a Running, Buckets<Total<'a>>),
}

/// What a record is sorted by, and the aggregate of the records up to it.
type Total<'a> = (Option<Atom<'a>>, Option<Number>);

/// The entry for a group, which may be the next one.
fn entry<T>(all: &mut Vec<T>, group: usize, new: T) -> &mut T {
    if group == all.len() {
        all.push(new);
    }
    &mut all[group]
}

type KeyVisitor<'v, 'a> = &'v mut dyn FnMut(&mut Eval<'a>, &[Atom<'a>]) -> Flow;

impl<'a> Eval<'a> {
    pub(super) fn bag(&mut self, members: &'a Members) -> Table<'a> {
        let mut groups = Groups::new();
        let _ = self.members(members, Order::Any, &mut |_, member| {
            groups.add(&[member]);
            GO_ON
        });
        Table { groups, kept: Kept::Presence }
    }

    pub(super) fn index(&mut self, index: &'a Index) -> Table<'a> {
        let mut groups = Groups::new();
        let kept = match &index.summary {
            Summary::Presence => {
                self.file_records(index, &mut groups, |_, _, _| ());
                Kept::Presence
            }
            Summary::Others => {
                let mut only = Vec::new();
                self.file_records(index, &mut groups, |this, group, _| {
                    let record = this.slots[index.record].node;
                    entry(&mut only, group, Some(record)).take_if(|only| *only != record);
                });
                Kept::Others(only)
            }
            Summary::Values(comparison, values) => {
                let (mut all, mut last, mut own) = (Vec::new(), None, Witnesses::default());
                self.file_records(index, &mut groups, |this, group, record| {
                    if last.replace(record) != Some(record) {
                        own = this.witnesses(*comparison, values);
                    }
                    entry(&mut all, group, Witnesses::default()).merge(*comparison, &own);
                });
                Kept::Values(*comparison, all)
            }
            Summary::Records => Kept::Records(self.grouped(index, &mut groups)),
            Summary::Number { group, value, otherwise } => {
                let records = self.grouped(index, &mut groups);
                let numbers = (0..groups.len()).map(|i| {
                    self.known[*group] = Some(records.of(i));
                    self.number(value)
                });
                Kept::Numbers(numbers.collect(), otherwise.map(Number::from_literal))
            }
            Summary::Running(running) => Kept::Running(running, self.running(index, running, &mut groups)),
        };
        Table { groups, kept }
    }

    /// Tells `file` each group of each record, and the number of the record, while that is bound.
    fn file_records(&mut self, index: &'a Index, groups: &mut Groups<'a>, mut file: impl FnMut(&mut Self, usize, u32)) {
        let mut record = 0;
        let _ = self.bind_each(index.record, &index.records, Order::Document, &mut |this| {
            record += 1;
            this.keys(&index.keys, &mut |this, key| {
                file(this, groups.add(key), record);
                GO_ON
            })
        });
    }

    /// As [`file_records`](Self::file_records), but only once for a record that has a key twice.
    fn file_once(&mut self, index: &'a Index, groups: &mut Groups<'a>, mut file: impl FnMut(&mut Self, usize)) {
        let mut latest = Vec::new();
        self.file_records(index, groups, |this, group, record| {
            if std::mem::replace(entry(&mut latest, group, 0), record) != record {
                file(this, group);
            }
        });
    }

    fn grouped(&mut self, index: &'a Index, groups: &mut Groups<'a>) -> Gathered<'a> {
        let mut records = Gathering::new(&index.records);
        self.file_once(index, groups, |this, group| records.add(group, this, index.record));
        records.finish(groups.len())
    }

    /// Sorts the records of each key so that those which compare with any one value come first.
    fn running(&mut self, index: &'a Index, running: &'a Running, groups: &mut Groups<'a>) -> Buckets<Total<'a>> {
        let mut totals = Vec::new();
        self.file_once(index, groups, |this, group| {
            if let Some(order) = this.first_member(&running.order)
                && let Some(number) = this.number(&running.value)
            {
                totals.push((group as u32, (Some(order), Some(number))));
            }
        });
        let mut totals = Buckets::new(groups.len(), totals);
        let descending = running.comparison.holds(Ordering::Greater);
        for group in 0..groups.len() {
            let (records, mut so_far) = (totals.of_mut(group), None);
            records.sort_by(|(a, _), (b, _)| key_order(a, b, descending));
            for (_, total) in records {
                so_far = total.take().and_then(|number| accumulate(running.aggregate, so_far.take(), number));
                total.clone_from(&so_far);
            }
        }
        totals
    }

    /// Visits each combination of one member from each part.
    #[inline(always)]
    fn keys(&mut self, parts: &'a [Members], visit: &mut impl FnMut(&mut Self, &[Atom<'a>]) -> Flow) -> Flow {
        match parts {
            [only] => self.members(only, Order::Any, &mut |this, member| visit(this, &[member])),
            _ => self.combinations(parts, visit),
        }
    }

    fn combinations(&mut self, parts: &'a [Members], visit: KeyVisitor<'_, 'a>) -> Flow {
        let mut lists: SmallVec<[Atoms<'a>; 3]> = parts.iter().map(|part| self.list(part)).collect();
        for list in lists.iter_mut().filter(|list| list.spilled()) {
            let mut seen = HashSet::new();
            list.retain(|member| seen.insert(member.clone()));
        }
        self.combine(&lists, &mut Atoms::new(), visit)
    }

    fn combine(&mut self, lists: &[Atoms<'a>], key: &mut Atoms<'a>, visit: KeyVisitor<'_, 'a>) -> Flow {
        let Some((list, rest)) = lists.split_first() else { return visit(self, key) };
        list.iter().try_for_each(|member| {
            charge(1);
            key.push(member.clone());
            let flow = self.combine(rest, key, visit);
            key.pop();
            flow
        })
    }

    #[inline(always)]
    fn probe(
        &mut self,
        table: &Table<'a>,
        lookup: &'a Lookup,
        mut visit: impl FnMut(&mut Self, usize) -> Flow,
    ) -> Flow {
        self.keys(&lookup.keys, &mut |this, key| table.groups.find(key).map_or(GO_ON, |group| visit(this, group)))
    }

    /// The answer of an index that gives booleans.
    pub(super) fn finds(&mut self, lookup: &'a Lookup) -> bool {
        let Known::Index(table) = &*self.known(lookup.index) else { return false };
        let found = self.probe(table, lookup, |this, group| match (&table.kept, &lookup.with) {
            (Kept::Others(only), Some(with)) => {
                stop_if(only[group].is_none_or(|only| this.any(with, |with| *with != Atom::Node(only))))
            }
            (Kept::Values(comparison, all), Some(with)) => {
                stop_if(this.any(with, |with| all[group].hold(*comparison, with)))
            }
            _ => STOP,
        });
        found.is_break()
    }

    pub(super) fn summarised(&mut self, lookup: &'a Lookup) -> Option<Number> {
        let Known::Index(table) = &*self.known(lookup.index) else { return None };
        let mut found = None;
        let _ = self.probe(table, lookup, |_, group| {
            found = Some(group);
            STOP
        });
        match &table.kept {
            Kept::Numbers(numbers, otherwise) => found.map_or(otherwise, |group| &numbers[group]).clone(),
            Kept::Running(running, totals) => {
                let last = found.and_then(|group| {
                    let (records, with) = (totals.of(group), self.first_member(lookup.with.as_ref()?)?);
                    let compares = |order: &Atom<'a>| holds(running.comparison, order, &with);
                    records[..records.partition_point(|(order, _)| order.as_ref().is_some_and(compares))].last()
                });
                last.map_or_else(|| (running.aggregate == Aggregate::Sum).then(|| 0.into()), |(_, total)| total.clone())
            }
            _ => None,
        }
    }

    /// Gives `then` the members that an index on a list finds.
    pub(super) fn with_members<T>(
        &mut self,
        lookup: &'a Lookup,
        then: impl FnOnce(&mut Self, &[Traced<'a>]) -> T,
    ) -> T {
        let Known::Index(table) = &*self.known(lookup.index) else { return then(self, &[]) };
        let Kept::Records(Gathered::Members(members)) = &table.kept else { return then(self, &[]) };
        let mut found = &[][..];
        let _ = self.probe(table, lookup, |_, group| {
            found = members.of(group);
            STOP
        });
        then(self, found)
    }

    pub(super) fn records(&mut self, lookup: &'a Lookup, visit: Visitor<'_, 'a, NodeId>) -> Flow {
        self.with_records(lookup, |this, records| this.visit_all(records, visit))
    }

    pub(super) fn count_records(&mut self, lookup: &'a Lookup) -> usize {
        self.with_records(lookup, |_, records| records.len())
    }

    fn with_records<T>(&mut self, lookup: &'a Lookup, then: impl FnOnce(&mut Self, &[NodeId]) -> T) -> T {
        let Known::Index(table) = &*self.known(lookup.index) else { return then(self, &[]) };
        let Kept::Records(Gathered::Nodes(records)) = &table.kept else { return then(self, &[]) };
        let mut groups = SmallVec::<[usize; 4]>::new();
        let _ = self.probe(table, lookup, |_, group| {
            groups.push(group);
            GO_ON
        });
        groups.sort_unstable();
        groups.dedup();
        if let [only] = groups[..] {
            return then(self, records.of(only));
        }
        let mut found = groups.iter().flat_map(|&group| records.of(group)).copied().collect();
        tidy(&mut found);
        then(self, &found)
    }
}
