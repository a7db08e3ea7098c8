//! Counts and sums of the records that a search finds, as differences of what indexes keep for each key.

use super::join_keys::Key;
use super::search::{Search, Summaries};
use crate::graph::{Id, Keep, Op, paths};
use crate::pattern::Link;
use crate::plan::{Aggregate, Arithmetic, Axis, Comparison, Count, Function, Kinds, NodeTest, Nodes, Type};

/// The name of the records above or below a node, which `preceding` and `following` leave out. There are seldom any.
pub(super) const NESTED: &str = "nested";

impl Summaries<'_> {
    /// The nodes that `condition` says the record is not: one node, or those above or below one.
    pub fn excluded(&mut self, search: &Search, condition: Id) -> Option<Id> {
        let Link { comparison, own, other, .. } = Link::of(self.graph, self.graph.as_not(condition)?, search.record)?;
        let above = |set: Id| paths::as_bare_step(self.graph, set).filter(|(_, axis, _)| *axis == Axis::Ancestor);
        if comparison != Comparison::Is {
            return None;
        }
        if own == search.record {
            return (self.graph.is_one(other) || above(other).is_some()).then_some(other);
        }
        let (_, _, test) = paths::as_bare_step(self.graph, self.graph.filtered_or_whole(search.records, own).set)?;
        let is_element = self.graph.set(search.records).kinds == Kinds::ELEMENT;
        let is_above = above(own).is_some_and(|(from, _, name)| from == search.record && name == NodeTest::Any);
        (is_element && is_above && self.graph.is_one(other) && !self.graph.set(other).kinds.meets(Kinds::ROOT))
            .then(|| self.graph.step(other, Axis::Descendant, test, &[], self.graph.span(condition)))
    }

    /// The nodes that the records must not be, if there are any, and the other residual conditions.
    pub fn without_exclusion(&mut self, search: &Search) -> (Option<Id>, Vec<Id>) {
        let mut residual = search.join.residual.clone();
        let found = residual.iter().enumerate().find_map(|(place, &it)| Some((place, self.excluded(search, it)?)));
        found.inspect(|&(place, _)| _ = residual.remove(place));
        (found.map(|(_, nodes)| nodes), residual)
    }

    /// How many records the search finds, or the sum of their `weight`, which only a search with bounds can have.
    ///
    /// It is right only [for single keys](Self::for_single_keys).
    pub fn counted(&mut self, search: &Search, weight: Option<Id>) -> Option<Id> {
        let (excluded, residual) = self.without_exclusion(search);
        let mut all = search.with_residual(Vec::new());
        let mut failing = all.clone();
        match residual[..] {
            [] => {}
            [_] if let (Some(bound), None) = (search.failed, weight) => failing.bounds.push(bound),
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
        let mut counts = Vec::new();
        for search in [Some(&all), (!residual.is_empty()).then_some(&failing)].into_iter().flatten() {
            counts.push(if search.bounds.is_empty() {
                self.count_per_key(search)
            } else {
                self.between(search, weight)?
            });
        }
        counts.extend(excluded.map(|nodes| self.found_among(&search.with_residual(residual), nodes, weight)));
        counts.into_iter().reduce(|left, right| self.calculate(left, Arithmetic::Subtract, right))
    }

    /// Whether the search finds a record. `whole` asks the same without a summary.
    pub fn some_by_count(&mut self, search: &Search, whole: Id) -> Option<Id> {
        let (count, none) = (self.counted(search, None)?, self.graph.apply(Op::Number(0.0)));
        let some = self.graph.compare(Comparison::Greater, count, none);
        self.for_single_keys(search, some, whole)
    }

    pub fn calculate(&mut self, left: Id, operator: Arithmetic, right: Id) -> Id {
        self.graph.apply(Op::Arithmetic { operator, left, right })
    }

    /// The number of the nodes of a set, or the sum of their `weight`, which is about `record`.
    pub fn weigh(&mut self, record: Id, set: Id, weight: Option<Id>) -> Id {
        let Some(value) = weight else { return self.graph.call(Function::Count, &[set]) };
        let set = self.graph.duplicate(set);
        let scope = vec![self.graph.apply(Op::Scan { variable: record, set })];
        let sum = self.graph.apply(Op::Aggregate { aggregate: Aggregate::Sum, scope, value });
        self.graph.duplicate(sum)
    }

    /// What `nodes` add to the count or the sum of the search.
    fn found_among(&mut self, search: &Search, nodes: Id, weight: Option<Id>) -> Id {
        if self.graph.is_one(nodes) && weight.is_none() {
            let condition = self.finds(search, nodes, self.loops.range(nodes));
            let [yes, no] = [1.0, 0.0].map(|number| self.graph.apply(Op::Number(number)));
            return self.graph.apply(Op::If { condition, yes, no });
        }
        let node = self.graph.named_node_of(NESTED, false, nodes, self.graph.span(nodes));
        let condition = self.finds(search, node, self.loops.range(nodes).or(Some(nodes)));
        let found = self.graph.filter(nodes, node, &[condition]);
        let sum = self.weigh(search.record, found, weight);
        self.fallbacks.insert(sum);
        sum
    }

    /// Whether the search finds `node`, which is one of `range`.
    fn finds(&mut self, search: &Search, node: Id, range: Option<Id>) -> Id {
        let mut conditions = [&search.join.invariant[..], &search.join.residual].concat();
        conditions.extend(search.bounds.iter().map(|bound| bound.condition));
        for &Key { of_record, probe } in &search.join.keys {
            let is_node = self.graph.ty(of_record).nodes().is_some();
            let comparison = if is_node { Comparison::Is } else { Comparison::Equal };
            conditions.push(self.graph.compare(comparison, of_record, probe));
        }
        let records = self.graph.filtered_or_whole(search.records, search.record);
        match [search.records, records.set].map(|set| range.is_some_and(|range| self.lies_in(range, set))) {
            [true, _] => {}
            [_, true] => {
                conditions.extend(self.graph.substitute_all(&records.conditions, records.variable, search.record))
            }
            _ => {
                let by_identity = search.by(vec![Key { of_record: search.record, probe: node }]);
                conditions.push(self.ask(&by_identity, Keep::Presence, None));
            }
        }
        let all = self.graph.and(&conditions);
        self.graph.instantiate(all, search.record, node)
    }

    /// Whether each node of `set` is sure to be one of `records`.
    fn lies_in(&self, set: Id, records: Id) -> bool {
        let graph = &*self.graph;
        let is_everywhere = |set: Id| match (graph.op(set), paths::as_bare_step(graph, records)) {
            (Op::Step { axis, test, .. }, Some((root, Axis::Descendant, name))) => {
                *axis != Axis::Attribute
                    && *test == name
                    && name.is_name_test()
                    && self.loops.home(graph, set).is_some_and(|home| graph.same(home, root))
            }
            _ => false,
        };
        std::iter::successors(Some(set), |&it| graph.unfiltered(it))
            .any(|it| graph.same(it, records) || is_everywhere(it))
    }

    fn count_per_key(&mut self, search: &Search) -> Id {
        let group = self.group(search);
        let count = self.graph.call(Function::Count, &[group]);
        self.per_key(search, group, count, Some(0.0))
    }

    /// A variable for the records with one key.
    pub fn group(&mut self, search: &Search) -> Id {
        let ty = match self.graph.ty(search.records) {
            Type::Nodes(nodes) => Type::Nodes(Nodes { count: Count::Many, ..nodes }),
            list => list,
        };
        self.graph.variable(&self.graph.noun(search.records), false, ty, self.graph.span(search.records))
    }

    pub fn per_key(&mut self, search: &Search, group: Id, value: Id, otherwise: Option<f64>) -> Id {
        let per_group = self.graph.apply(Op::PerGroup { group, value });
        self.ask(search, Keep::Number { per_group, otherwise }, None)
    }
}
