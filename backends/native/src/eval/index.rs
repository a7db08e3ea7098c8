//! Indexes as hash tables. Each different key is a *group*, and what is kept for the groups lies in flat arrays.

use std::rc::Rc;

use hashbrown::HashSet;
use patc_ir::plan::Comparison;
use patc_ir::value::Number;
use smallvec::SmallVec;

use super::compare::Witnesses;
use super::groups::Groups;
use super::set::{Order, tidy};
use super::value::Atoms;
use super::{Atom, Eval, Flow, GO_ON, Known, NodeId, Nodes, STOP, Visitor, stop_if};
use crate::code::{Index, Lookup, Members, Summary};

pub(crate) struct Table<'a> {
    groups: Groups<'a>,
    kept: Kept<'a>,
}

enum Kept<'a> {
    Records(Records),
    Presence,
    /// The only record, or `None` if there are several.
    Others(Vec<Option<NodeId>>),
    Values(Comparison, Vec<Witnesses<'a>>),
    /// With the answer for a key that is not there.
    Numbers(Vec<Option<Number>>, Option<Number>),
}

struct Records {
    /// Where the nodes of each group start, and where the last end.
    starts: Vec<usize>,
    nodes: Vec<NodeId>,
}

impl Records {
    /// Sorts by group, keeping the order in each.
    fn new(groups: usize, mut pairs: Vec<(u32, NodeId)>) -> Self {
        let mut starts = vec![0; groups + 1];
        pairs.iter().for_each(|(group, _)| starts[*group as usize] += 1);
        (1..=groups).for_each(|group| starts[group] += starts[group - 1]);
        let mut nodes = vec![NodeId::default(); pairs.len()];
        while let Some((group, node)) = pairs.pop() {
            starts[group as usize] -= 1;
            nodes[starts[group as usize]] = node;
        }
        Self { starts, nodes }
    }

    fn of(&self, group: usize) -> &[NodeId] {
        &self.nodes[self.starts[group]..self.starts[group + 1]]
    }
}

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
                self.file_records(index, &mut groups, |_, group, record| {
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
                    self.known[*group] = Some(Rc::new(Known::Set(Nodes::from_slice(records.of(i)))));
                    self.number(value)
                });
                Kept::Numbers(numbers.collect(), otherwise.map(Number::from_literal))
            }
        };
        Table { groups, kept }
    }

    /// Tells `file` each group of each record, while the record is bound.
    fn file_records(
        &mut self,
        index: &'a Index,
        groups: &mut Groups<'a>,
        mut file: impl FnMut(&mut Self, usize, NodeId),
    ) {
        let _ = self.each(&index.records, Order::Document, &mut |this, record| {
            this.slots[index.record].node = record;
            this.keys(&index.keys, &mut |this, key| {
                file(this, groups.add(key), record);
                GO_ON
            })
        });
    }

    fn grouped(&mut self, index: &'a Index, groups: &mut Groups<'a>) -> Records {
        let (mut pairs, mut latest) = (Vec::new(), Vec::new());
        self.file_records(index, groups, |_, group, record| {
            if entry(&mut latest, group, None).replace(record) != Some(record) {
                pairs.push((group as u32, record));
            }
        });
        Records::new(groups.len(), pairs)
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
        let Kept::Numbers(numbers, otherwise) = &table.kept else { return None };
        let mut answer = otherwise;
        let _ = self.probe(table, lookup, |_, group| {
            answer = &numbers[group];
            STOP
        });
        answer.clone()
    }

    pub(super) fn records(&mut self, lookup: &'a Lookup, visit: Visitor<'_, 'a, NodeId>) -> Flow {
        self.with_records(lookup, |this, records| this.visit_all(records, visit))
    }

    pub(super) fn count_records(&mut self, lookup: &'a Lookup) -> usize {
        self.with_records(lookup, |_, records| records.len())
    }

    fn with_records<T>(&mut self, lookup: &'a Lookup, then: impl FnOnce(&mut Self, &[NodeId]) -> T) -> T {
        let Known::Index(table) = &*self.known(lookup.index) else { return then(self, &[]) };
        let Kept::Records(records) = &table.kept else { return then(self, &[]) };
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
