//! Turns a correlated `=` or `is` into an index that is built once and probed.
//!
//! ```text
//! before: match $c in //city return count(//object[kind = "map" and place = $c and year > $c/@since])
//! after:  match $by-place = index of //object[kind = "map"] by place,
//!               $c in //city return count(lookup($by-place, $c)[year > $c/@since])
//! ```
//!
//! It looks at filters, which is what pushing predicates makes of every `where`. Each index is left where it is
//! used; hoisting moves it out of the loops.

use super::keys::{self, Key};
use super::loops::{self, DOCUMENT, Level, Loops};
use super::{COPY_AT_MOST, paths};
use crate::graph::{Graph, Id, Keep, Op};
use crate::plan::{Aggregate, Axis, Comparison, Count, Function, Kinds, NodeTest, Scalar};

pub(super) fn run(graph: &mut Graph, root: Id) -> Id {
    let one_document = graph.below(root).all(|id| !matches!(graph.op(id), Op::Input { .. }));
    let mut tried = Vec::new();
    loops::walk(graph, root, &mut |graph: &mut Graph, loops: &Loops, id, later: &[Id]| {
        let mut joins = Joins { graph, loops };
        match joins.graph.op(id) {
            Op::Filter => {
                let (set, record, conditions) = joins.graph.as_filter(id)?;
                let join = joins.join(set, record, &conditions, &[]);
                join.or_else(|| one_document.then(|| joins.among_neighbours(set, record, &conditions))?)
            }
            Op::Step(..) => joins.before_position(id),
            Op::Compare(_) => joins.comparison(id),
            Op::Scan if !tried.contains(&joins.graph.arg(id, 0)) => {
                tried.push(joins.graph.arg(id, 0));
                joins.by_later_clauses(id, later)
            }
            _ => None,
        }
    })
}

struct Joins<'a> {
    graph: &'a mut Graph,
    loops: &'a Loops,
}

/// The conditions on a record, by what an index can do with them.
#[derive(Default)]
struct Sorted {
    /// They hold or fail once and for all, so the index leaves out the records that fail.
    fixed: Vec<Id>,
    keys: Vec<Key>,
    /// They are tested on the records that a lookup finds.
    rest: Vec<Id>,
}

impl Joins<'_> {
    /// The records of `set` that meet `conditions`, by way of an index.
    ///
    /// `hints` are tested later anyway: they may give a key, and a record that fails one may stay.
    fn join(&mut self, set: Id, record: Id, conditions: &[Id], hints: &[Id]) -> Option<Id> {
        let level = self.loops.level(self.graph, set);
        let changes = |&condition: &Id| self.loops.level_without(self.graph, condition, record) > level;
        if !paths::is_many(self.graph, set) || !conditions.iter().chain(hints).any(changes) {
            return None;
        }
        let mut sorted = self.sort(level, record, conditions);
        let unsorted = [&sorted.rest[..], hints].concat();
        if sorted.keys.is_empty() {
            sorted.keys = self.sort(level, record, hints).keys;
        }
        if sorted.keys.is_empty() {
            let rewritten = unsorted.iter().find_map(|&condition| {
                let others: Vec<Id> = conditions.iter().copied().filter(|&other| other != condition).collect();
                self.alternatives(set, record, condition, &others)
                    .or_else(|| self.by_child(set, record, condition, &others))
            });
            if rewritten.is_some() {
                return rewritten;
            }
            let implied: Vec<Id> = unsorted.iter().flat_map(|&it| keys::implied(self.graph, record, it)).collect();
            sorted.keys =
                implied.iter().filter_map(|&test| keys::as_key(self.graph, self.loops, level, record, test)).collect();
        }
        (!sorted.keys.is_empty()).then(|| self.lookup(set, record, &sorted))
    }

    fn sort(&mut self, level: Level, record: Id, conditions: &[Id]) -> Sorted {
        let mut sorted = Sorted::default();
        for &condition in conditions {
            if self.loops.level_without(self.graph, condition, record) <= level {
                sorted.fixed.push(condition);
                continue;
            }
            let flat = keys::flatten(self.graph, record, condition);
            match keys::as_key(self.graph, self.loops, level, record, flat) {
                Some(key) => sorted.keys.push(key),
                None => sorted.rest.push(flat),
            }
        }
        sorted
    }

    fn lookup(&mut self, set: Id, record: Id, sorted: &Sorted) -> Id {
        let records = self.graph.filter(set, record, &sorted.fixed);
        let records = self.written_out(records);
        let (of_record, probes): (Vec<Id>, Vec<Id>) = sorted.keys.iter().map(|key| (key.of_record, key.probe)).unzip();
        let index = self.graph.index(Keep::Records, record, records, &of_record, None);
        let index = self.graph.duplicate(index);
        let found = self.graph.lookup(index, &probes, None);
        self.graph.filter(found, record, &sorted.rest)
    }

    /// `set` with the path itself for a name at its start: some targets can index only a path from the root.
    fn written_out(&mut self, set: Id) -> Id {
        let (start, _) = paths::split(self.graph, set);
        match self.loops.value(start).filter(|&value| matches!(self.graph.op(value), Op::Step(..) | Op::Filter)) {
            Some(value)
                if self.graph.size(value) <= COPY_AT_MOST && self.loops.level(self.graph, value) <= DOCUMENT =>
            {
                let value = self.graph.duplicate(value);
                let set = paths::restart(self.graph, set, start, value);
                self.written_out(set)
            }
            _ => set,
        }
    }

    /// `X[a or b]` is `X[a] | X[b]`, which pays if each is a join or does not change from one probe to the next.
    fn alternatives(&mut self, set: Id, record: Id, condition: Id, others: &[Id]) -> Option<Id> {
        let choices = (*self.graph.op(condition) == Op::Or).then(|| self.graph.args(condition))?;
        let copied = self.graph.size(set) + others.iter().map(|&other| self.graph.size(other)).sum::<usize>();
        if copied * choices.len() > COPY_AT_MOST {
            return None;
        }
        let (level, mut joined, mut parts) = (self.loops.level(self.graph, set), false, Vec::new());
        for choice in choices {
            let conditions = [self.graph.conjuncts(choice), others.to_vec()].concat();
            let is_plain =
                !self.graph.mentions(choice, record) || self.loops.level_without(self.graph, choice, record) <= level;
            let part = if is_plain {
                self.graph.filter(set, record, &conditions)
            } else {
                self.join(set, record, &conditions, &[])?
            };
            joined |= !is_plain;
            parts.push(self.graph.duplicate(part));
        }
        joined.then(|| self.graph.union(&parts))
    }

    /// If a key is computed from each child, or made of several parts of one, the children are indexed, and the
    /// records are the parents of those found.
    fn by_child(&mut self, set: Id, record: Id, condition: Id, others: &[Id]) -> Option<Id> {
        let (children, child, tests) = keys::as_quantifier(self.graph, condition)?;
        let axes = paths::from(self.graph, children, record).filter(|axes| paths::are_direct(axes))?;
        if self.graph.set(set).kinds != Kinds::ELEMENT {
            return None;
        }
        let up = |graph: &mut Graph, from: Id| {
            let steps = axes.iter().filter(|&&axis| axis != Axis::Itself);
            steps.fold(from, |from, _| graph.step(from, Axis::Parent, NodeTest::Any, &[], graph.span(children)))
        };
        let level = self.loops.level(self.graph, set);
        let (fixed, rest): (Vec<Id>, Vec<Id>) =
            others.iter().partition(|&&it| self.loops.level_without(self.graph, it, record) <= level);
        let records = self.graph.filter(set, record, &fixed);
        let records = self.graph.duplicate(records);
        let all = paths::restart(self.graph, children, record, records);
        let owner = up(self.graph, child);
        let tests = self.graph.substitute_all(&tests, record, owner);
        let found = self.join(all, child, &tests, &[])?;
        let owners = up(self.graph, found);
        Some(self.graph.filter(owners, record, &rest))
    }

    /// In `$o in X, $c in $o/creator where $c = $p`, only the `$o` that have such a creator need a look.
    fn by_later_clauses(&mut self, scan: Id, later: &[Id]) -> Option<Id> {
        let (variable, source) = self.graph.pair(scan);
        let clauses: Vec<Id> = later.iter().copied().take_while(|&it| self.graph.op(it).is_clause()).collect();
        let size: usize = clauses.iter().map(|&clause| self.graph.size(clause)).sum();
        if clauses.is_empty() || size > COPY_AT_MOST {
            return None;
        }
        let mut needed: Vec<Id> = Vec::new();
        for &clause in clauses.iter().rev() {
            let parts = self.graph.args(clause);
            let (about, others): (Vec<Id>, Vec<Id>) = needed.iter().partition(|&&it| self.graph.mentions(it, parts[0]));
            needed = others;
            match self.graph.op(clause) {
                Op::Where => needed.extend(about.into_iter().chain(parts)),
                Op::Scan => {
                    let (set, node, mut tests) =
                        self.graph.as_filter(parts[1]).unwrap_or((parts[1], parts[0], Vec::new()));
                    tests.extend(self.graph.substitute_all(&about, parts[0], node));
                    let matches = self.graph.filter(set, node, &tests);
                    needed.push(self.graph.non_empty(matches));
                }
                _ => needed.extend(self.graph.substitute_all(&about, parts[0], parts[1])),
            }
            needed.retain(|&it| self.graph.size(it) <= COPY_AT_MOST);
        }
        let twin = self.graph.twin(variable);
        let (set, record, conditions) = self.graph.as_filter(source).unwrap_or((source, twin, Vec::new()));
        needed.retain(|&it| self.graph.mentions(it, variable));
        let hints: Vec<Id> = needed.into_iter().map(|it| self.graph.duplicate(it)).collect();
        let hints = self.graph.substitute_all(&hints, variable, record);
        let found = self.join(set, record, &conditions, &[]).or_else(|| self.join(set, record, &conditions, &hints))?;
        Some(self.graph.with_args(scan, &[variable, found]))
    }

    /// `$r/@ref = //person/@id`: a comparison with a set that changes less often than the other side.
    fn comparison(&mut self, id: Id) -> Option<Id> {
        let Op::Compare(mut comparison) = *self.graph.op(id) else { return None };
        let (mut steady, mut probe) = self.graph.pair(id);
        if self.loops.level(self.graph, steady) > self.loops.level(self.graph, probe) {
            (steady, probe, comparison) = (probe, steady, comparison.flipped());
        }
        let (scalar, set) = match *self.graph.op(steady) {
            _ if comparison == Comparison::Is => (None, steady),
            Op::Each(scalar) => (Some(scalar), self.graph.arg(steady, 0)),
            _ => return None,
        };
        if !self.is_searched_again(set, probe) {
            return None;
        }
        let extreme = match (comparison, scalar) {
            (Comparison::Equal | Comparison::Is, _) => {
                let record = self.graph.node_of(set);
                let of_record = scalar.map_or(record, |scalar| self.graph.each(scalar, record));
                let found =
                    self.lookup(set, record, &Sorted { keys: vec![Key { of_record, probe }], ..Sorted::default() });
                return Some(self.graph.non_empty(found));
            }
            (Comparison::Less | Comparison::LessOrEqual, Some(Scalar::Number)) => Aggregate::Min,
            (Comparison::Greater | Comparison::GreaterOrEqual, Some(Scalar::Number)) => Aggregate::Max,
            _ => return None,
        };
        let extreme = self.graph.call(Function::Aggregate(extreme), &[steady]);
        Some(self.graph.add(Op::Compare(comparison), &[extreme, probe], self.graph.span(id)))
    }

    /// Whether `set` is worth an index when it is compared with `probe`.
    ///
    /// It is not if it is a field of an outer record, and the inner loop runs over other records.
    fn is_searched_again(&self, set: Id, probe: Id) -> bool {
        let level = self.loops.level(self.graph, set);
        let whole = self.loops.value(set).unwrap_or(set);
        let (start, axes) = paths::split(self.graph, whole);
        let is_sibling =
            |&variable: &Id| self.loops.range(variable).is_some_and(|range| paths::split(self.graph, range).0 == start);
        let is_large =
            level <= DOCUMENT || axes.contains(&Axis::Descendant) || self.graph.free(probe).iter().any(is_sibling);
        paths::is_many(self.graph, set) && self.loops.level(self.graph, probe) > level && is_large
    }

    /// `object[city = $c][1]`: the join comes first, and positions count among the children of one parent.
    fn before_position(&mut self, id: Id) -> Option<Id> {
        let Op::Step(axis @ (Axis::Child | Axis::Descendant), test) = self.graph.op(id).clone() else { return None };
        let args = self.graph.args(id);
        let (from, first) = (args[0], *args.get(1)?);
        let is_one = !paths::is_many(self.graph, from);
        if self.graph.is_positional(first) || !is_one && axis != Axis::Child || self.graph.size(id) > COPY_AT_MOST {
            return None;
        }
        let all = self.graph.step(from, axis, test, &[], self.graph.span(id));
        let (record, condition) = self.graph.pair(first);
        let mut conditions = self.graph.conjuncts(condition);
        let found = self.join(all, record, &conditions, &[])?;
        let narrow =
            |graph: &mut Graph, set| args[2..].iter().fold(set, |set, &it| graph.apply(Op::Filter, &[set, it]));
        if is_one {
            return Some(narrow(self.graph, found));
        }
        let node = self.graph.node_of(all);
        conditions.push(self.same_parent(record, node));
        let siblings = self.graph.filter(all, record, &conditions);
        let siblings = self.graph.duplicate(siblings);
        let chosen = narrow(self.graph, siblings);
        let is_chosen = self.graph.compare(Comparison::Is, node, chosen);
        Some(self.graph.filter(found, node, &[is_chosen]))
    }

    fn same_parent(&mut self, one: Id, other: Id) -> Id {
        let [one, other] =
            [one, other].map(|it| self.graph.step(it, Axis::Parent, NodeTest::Node, &[], self.graph.span(it)));
        self.graph.compare(Comparison::Is, one, other)
    }

    /// `$a/preceding-sibling::x[k = $a/k]` is a join with all `x` of the document, whose parent is one more key.
    fn among_neighbours(&mut self, set: Id, record: Id, conditions: &[Id]) -> Option<Id> {
        let Op::Step(axis, test @ NodeTest::Name(_)) = self.graph.op(set).clone() else { return None };
        let [mut node] = self.graph.args(set)[..] else { return None };
        if axis == Axis::Child {
            node = self
                .graph
                .operand(node, &Op::Step(Axis::Parent, NodeTest::Node))
                .filter(|_| self.graph.size(node) == 2)?;
        }
        let is_element = self.graph.set(node).count == Count::One && self.graph.set(node).kinds == Kinds::ELEMENT;
        if !is_element || self.sort(DOCUMENT, record, conditions).keys.is_empty() {
            return None;
        }
        let not_above = |graph: &mut Graph, upper: Id, lower: Id| {
            let ancestors = graph.step(lower, Axis::Ancestor, NodeTest::Any, &[], graph.span(set));
            let is_above = graph.compare(Comparison::Is, upper, ancestors);
            graph.not(is_above)
        };
        let (order, kinship) = match axis {
            Axis::Child => (None, self.same_parent(record, node)),
            Axis::PrecedingSibling => (Some(Comparison::Before), self.same_parent(record, node)),
            Axis::FollowingSibling => (Some(Comparison::After), self.same_parent(record, node)),
            Axis::Preceding => (Some(Comparison::Before), not_above(self.graph, record, node)),
            Axis::Following => (Some(Comparison::After), not_above(self.graph, node, record)),
            _ => return None,
        };
        let mut all = conditions.to_vec();
        all.extend(order.map(|order| self.graph.compare(order, record, node)).into_iter().chain([kinship]));
        let root = self.graph.add(Op::Root, &[], self.graph.span(set));
        let everywhere = self.graph.step(root, Axis::Descendant, test, &[], self.graph.span(set));
        self.join(everywhere, record, &all, &[])
    }
}
