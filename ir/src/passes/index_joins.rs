//! Turns a correlated `=` or `is` into an index that is built once and probed.
//!
//! ```text
//! before: match $c in //city return count(//object[kind = "map" and place = $c and year > $c/@since])
//! after:  match $by-place = index of //object[kind = "map"] by place,
//!               $c in //city return count(lookup($by-place, $c)[year > $c/@since])
//! ```
//!
//! It looks at filters, which is what pushing predicates makes of every `where`, and takes the comparisons in their
//! pattern graphs for keys. Each index is left where it is used; hoisting moves it out of the loops.

use super::join_keys::{self, JoinConditions, Key};
use super::loops::{self, DOCUMENT, Level, Loops};
use super::{COPY_AT_MOST, neighbours};
use crate::graph::{Filtered, Graph, Id, Keep, Op, paths};
use crate::pattern::Pattern;
use crate::plan::{Aggregate, Axis, Comparison, Function, Kinds, NodeTest, Scalar};

pub(super) fn run(graph: &mut Graph, root: Id) -> Id {
    let mut tried = Vec::new();
    loops::walk(graph, root, &mut |graph: &mut Graph, loops: &Loops, id, later: &[Id]| {
        let mut joins = Joins { graph, loops };
        match *joins.graph.op(id) {
            Op::Filter { .. } => {
                let Filtered { set, variable, conditions } = joins.graph.as_filtered(id)?;
                let join = joins.join(set, variable, &conditions, &[]);
                join.or_else(|| joins.among_neighbours(set, variable, &conditions))
            }
            Op::Step { .. } => joins.before_position(id),
            Op::Compare { comparison, left, right } => joins.comparison(id, comparison, left, right).or_else(|| {
                (comparison == Comparison::Equal && left != right).then(|| joins.with_neighbours(id, [left, right]))?
            }),
            Op::Scan { variable, set } if !tried.contains(&variable) && joins.graph.is_set(set) => {
                tried.push(variable);
                let set = joins.semi_join(variable, set, later)?;
                Some(graph.replace(id, Op::Scan { variable, set }))
            }
            _ => None,
        }
    })
}

struct Joins<'a> {
    graph: &'a mut Graph,
    loops: &'a Loops,
}

impl Joins<'_> {
    /// The records of `set` that meet `conditions`, by way of an index.
    ///
    /// `hints` are tested later anyway: they may give a key, and a record that fails one may stay.
    fn join(&mut self, set: Id, record: Id, conditions: &[Id], hints: &[Id]) -> Option<Id> {
        let level = self.loops.level(self.graph, set);
        let varies = |&condition: &Id| self.loops.level_without(self.graph, condition, record) > level;
        if !self.graph.is_many(set) || !conditions.iter().chain(hints).any(varies) {
            return None;
        }
        let mut join = self.classify(level, record, conditions);
        if self.graph.is_list(set) {
            return self.in_list(set, record, join);
        }
        let unused = [&join.residual[..], hints].concat();
        if join.keys.is_empty() {
            join.keys = self.classify(level, record, hints).keys;
        }
        if join.keys.is_empty() {
            let rewritten = unused.iter().find_map(|&condition| {
                let others: Vec<Id> = conditions.iter().copied().filter(|&other| other != condition).collect();
                self.alternatives(set, record, condition, &others)
                    .or_else(|| self.by_child(set, record, condition, &others))
            });
            if rewritten.is_some() {
                return rewritten;
            }
            let implied: Vec<Id> = unused.iter().flat_map(|&it| join_keys::implied(self.graph, record, it)).collect();
            let links = join_keys::equijoins(self.graph, self.loops, level, record, &implied);
            join.keys = links.into_iter().map(Key::from).collect();
        }
        (!join.keys.is_empty()).then(|| self.lookup(set, record, &join))
    }

    /// The members of a list that one value finds. Those of several values could not be put back in order.
    fn in_list(&mut self, list: Id, record: Id, mut join: JoinConditions) -> Option<Id> {
        for key in &mut join.keys {
            match *self.graph.op(key.probe) {
                Op::Each(scalar, node) if !self.graph.is_many(node) => {
                    key.probe = self.graph.replace(key.probe, Op::Convert(scalar, node));
                    let node = self.graph.duplicate(node);
                    join.residual.push(self.graph.non_empty(node));
                }
                _ if self.graph.is_list(key.probe) => return None,
                _ => {}
            }
        }
        let is_worth_it = !join.keys.is_empty() && self.loops.is_large(self.graph, list);
        (is_worth_it && !self.graph.is_approximate(list)).then(|| self.lookup(list, record, &join))
    }

    fn classify(&mut self, level: Level, record: Id, conditions: &[Id]) -> JoinConditions {
        JoinConditions::of(self.graph, self.loops, level, record, conditions)
    }

    fn lookup(&mut self, set: Id, record: Id, join: &JoinConditions) -> Id {
        let records = self.graph.filter(set, record, &join.invariant);
        let records = self.written_out(records);
        let (keys, probes) = join.sides();
        let index = self.graph.index(record, records, &keys, Keep::Records);
        let index = self.graph.duplicate(index);
        let found = self.graph.lookup(index, &probes, None);
        self.graph.filter(found, record, &join.residual)
    }

    /// `set` with the path itself for a name at its start: some targets can index only a path from the root.
    fn written_out(&mut self, set: Id) -> Id {
        let (start, _) = paths::split(self.graph, set);
        let is_short_path = |&value: &Id| {
            matches!(self.graph.op(value), Op::Step { .. } | Op::Filter { .. })
                && self.graph.size(value) <= COPY_AT_MOST
                && self.loops.level(self.graph, value) <= DOCUMENT
        };
        let Some(value) = self.loops.value(start).filter(is_short_path) else { return set };
        let value = self.graph.duplicate(value);
        let set = paths::restart(self.graph, set, start, value);
        self.written_out(set)
    }

    /// `X[a or b]` is `X[a] | X[b]`, which pays if each is a join or does not change from one probe to the next.
    fn alternatives(&mut self, set: Id, record: Id, condition: Id, others: &[Id]) -> Option<Id> {
        let Op::Or(choices) = self.graph.op(condition).clone() else { return None };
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
        let Filtered { set: children, variable: child, conditions: tests } =
            join_keys::as_quantifier(self.graph, condition)?;
        let axes = paths::from(self.graph, children, record).filter(|axes| paths::are_direct(axes))?;
        if self.graph.set(set).kinds != Kinds::ELEMENT {
            return None;
        }
        let up = |graph: &mut Graph, from: Id| {
            let steps = axes.iter().filter(|&&axis| axis != Axis::Itself);
            steps.fold(from, |from, _| graph.step(from, Axis::Parent, NodeTest::Any, &[], graph.span(children)))
        };
        let level = self.loops.level(self.graph, set);
        let (invariant, residual): (Vec<Id>, Vec<Id>) =
            others.iter().partition(|&&it| self.loops.level_without(self.graph, it, record) <= level);
        let records = self.graph.filter(set, record, &invariant);
        let records = self.graph.duplicate(records);
        let all = paths::restart(self.graph, children, record, records);
        let owner = up(self.graph, child);
        let tests = self.graph.substitute_all(&tests, record, owner);
        let found = self.join(all, child, &tests, &[])?;
        let owners = up(self.graph, found);
        Some(self.graph.filter(owners, record, &residual))
    }

    /// In `$o in X, $c in $o/creator where $c = $p`, only the `$o` that have such a creator need a look.
    ///
    /// Gives a narrower set for `element`, which ranges over `source` and is followed by `later`.
    fn semi_join(&mut self, element: Id, source: Id, later: &[Id]) -> Option<Id> {
        let clauses: Vec<Id> = later.iter().copied().filter(|&it| self.graph.op(it).is_clause()).collect();
        if clauses.is_empty() || clauses.iter().map(|&clause| self.graph.size(clause)).sum::<usize>() > COPY_AT_MOST {
            return None;
        }
        let mut required = self.required_for_a_match(&clauses);
        required.retain(|&it| self.graph.mentions(it, element));
        let fresh = self.graph.fresh_like(element);
        let Filtered { set, variable: record, conditions } = self.graph.filtered_or_whole(source, fresh);
        let hints: Vec<Id> = required.into_iter().map(|it| self.graph.instantiate(it, element, record)).collect();
        self.join(set, record, &conditions, &[]).or_else(|| self.join(set, record, &conditions, &hints))
    }

    /// Conditions on outer variables without which `clauses` have no match.
    ///
    /// From the last variable of the pattern graph to the first, what is required of each becomes a condition on those
    /// that it is bound from.
    fn required_for_a_match(&mut self, clauses: &[Id]) -> Vec<Id> {
        let pattern = Pattern::of(self.graph, clauses);
        let mut required: Vec<Id> = Vec::new();
        for &clause in clauses.iter().rev() {
            let Some((variable, value)) = self.graph.op(clause).as_binding() else { continue };
            required.extend(pattern.conditions(variable).iter().rev());
            let own: Vec<Id> = required.extract_if(.., |it| self.graph.mentions(*it, variable)).collect();
            if let Op::Scan { .. } = self.graph.op(clause) {
                let mut found = self.graph.filtered_or_whole(value, variable);
                found.conditions.extend(self.graph.substitute_all(&own, variable, found.variable));
                let matches = self.graph.filter(found.set, found.variable, &found.conditions);
                required.push(self.graph.non_empty(matches));
            } else {
                required.extend(self.graph.substitute_all(&own, variable, value));
            }
            required.retain(|&it| self.graph.size(it) <= COPY_AT_MOST);
        }
        required.extend(pattern.initial_conditions().iter().rev());
        required
    }

    /// `$r/@ref = //person/@id`: a comparison with a set that changes less often than the other side.
    fn comparison(&mut self, id: Id, comparison: Comparison, left: Id, right: Id) -> Option<Id> {
        let is_flipped = self.loops.level(self.graph, left) > self.loops.level(self.graph, right);
        let (searched, comparison, probe) =
            if is_flipped { (right, comparison.flipped(), left) } else { (left, comparison, right) };
        let (scalar, set) = match *self.graph.op(searched) {
            _ if comparison == Comparison::Is => (None, searched),
            Op::Each(scalar, set) => (Some(scalar), set),
            _ if self.graph.is_list(searched) => return self.among_members(id, comparison, searched, probe),
            _ => return None,
        };
        if !self.loops.is_searched_again(self.graph, set, probe) {
            return None;
        }
        if matches!(comparison, Comparison::Equal | Comparison::Is) {
            let record = self.graph.node_of(set);
            let of_record = scalar.map_or(record, |scalar| self.graph.each(scalar, record));
            let join = JoinConditions { keys: vec![Key { of_record, probe }], ..JoinConditions::default() };
            let found = self.lookup(set, record, &join);
            return Some(self.graph.non_empty(found));
        }
        let extreme = self.extreme(comparison, scalar?, searched)?;
        Some(self.graph.replace(id, Op::Compare { comparison, left: extreme, right: probe }))
    }

    /// `$id = //object/tokenize(@refs)`: the same for a list.
    fn among_members(&mut self, id: Id, comparison: Comparison, list: Id, probe: Id) -> Option<Id> {
        let scalar = self.graph.ty(list).scalar().filter(|&scalar| scalar != Scalar::Boolean)?;
        if !self.loops.is_large(self.graph, list)
            || self.loops.level(self.graph, probe) <= self.loops.level(self.graph, list)
        {
            return None;
        }
        if comparison != Comparison::Equal {
            let extreme = self.extreme(comparison, scalar, list)?;
            return Some(self.graph.replace(id, Op::Compare { comparison, left: extreme, right: probe }));
        }
        let member = self.graph.node_of(list);
        let index = self.graph.index(member, list, &[member], Keep::Presence);
        Some(self.graph.lookup(index, &[probe], None))
    }

    /// The one number of a list that decides whether some member is less or greater than a value.
    fn extreme(&mut self, comparison: Comparison, scalar: Scalar, list: Id) -> Option<Id> {
        let aggregate = match (comparison, scalar) {
            (Comparison::Less | Comparison::LessOrEqual, Scalar::Number) => Aggregate::Min,
            (Comparison::Greater | Comparison::GreaterOrEqual, Scalar::Number) => Aggregate::Max,
            _ => return None,
        };
        Some(self.graph.call(Function::Aggregate(aggregate), &[list]))
    }

    /// `object[city = $c][1]`: the join comes first, and positions count among the children of one parent.
    fn before_position(&mut self, id: Id) -> Option<Id> {
        let Op::Step { from, axis: axis @ (Axis::Child | Axis::Descendant), test, predicates } =
            self.graph.op(id).clone()
        else {
            return None;
        };
        let (&first, later) = predicates.split_first()?;
        let is_one = !self.graph.is_many(from);
        if self.graph.is_positional(first) || !is_one && axis != Axis::Child || self.graph.size(id) > COPY_AT_MOST {
            return None;
        }
        let all = self.graph.step(from, axis, test, &[], self.graph.span(id));
        let (record, condition) = self.graph.predicate_parts(first);
        let mut conditions = self.graph.conjuncts(condition);
        let found = self.join(all, record, &conditions, &[])?;
        let narrow = |graph: &mut Graph, set| {
            later.iter().fold(set, |set, &predicate| graph.apply(Op::Filter { set, predicate }))
        };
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
        neighbours::first_step(self.graph, self.loops, set)?;
        let has_key = !self.classify(DOCUMENT, record, conditions).keys.is_empty();
        let everywhere = has_key.then(|| neighbours::as_search(self.graph, self.loops, set, record))??;
        self.join(everywhere.set, record, &[conditions, &everywhere.conditions].concat(), &[])
    }

    /// `$a/k = $a/following-sibling::x/k` asks whether `$a/following-sibling::x[k = $a/k]` has a node.
    fn with_neighbours(&mut self, id: Id, sides: [Id; 2]) -> Option<Id> {
        let (side, scalar, path, head) = sides.into_iter().find_map(|side| {
            let Op::Each(scalar, path) = *self.graph.op(side) else { return None };
            let mut prefixes = std::iter::successors(Some(path), |&it| paths::prefix(self.graph, it));
            let step = prefixes.find_map(|it| neighbours::first_step(self.graph, self.loops, it))?;
            let mut longer = std::iter::successors(Some(path), |&it| paths::prefix(self.graph, it));
            let filter = longer.find(|&it| self.graph.unfiltered(it) == Some(step));
            (!neighbours::is_field(self.graph, self.loops, path)).then_some((
                side,
                scalar,
                path,
                filter.unwrap_or(step),
            ))
        })?;
        let fresh = self.graph.node_of(head);
        let Filtered { set, variable, mut conditions } = self.graph.filtered_or_whole(head, fresh);
        let tail = paths::restart(self.graph, path, head, variable);
        let own = self.graph.each(scalar, tail);
        conditions.push(self.graph.with_operand(id, side, own));
        let found = self.among_neighbours(set, variable, &conditions)?;
        Some(self.graph.non_empty(found))
    }
}
