//! The loops of a result: their matches are sorted and numbered.

use std::cmp::Ordering;
use std::rc::Rc;

use super::content::Sink;
use super::set::Order;
use super::{Atom, Eval, Flow, GO_ON, Known, NodeId, STOP, Traced};
use crate::code::{Clause, Grouping, Items, Loop, Named};

/// What the clauses of a scope have bound for each match. Named values are computed again if they are needed.
#[derive(Default)]
struct Saved<'a> {
    matches: usize,
    nodes: Vec<NodeId>,
    members: Vec<Traced<'a>>,
    of_groups: Vec<Option<Rc<Known<'a>>>>,
}

/// The share of one match in what all have saved.
fn share<T>(all: &[T], row: usize, matches: usize) -> std::slice::Iter<'_, T> {
    all[row * (all.len() / matches)..].iter()
}

fn variables(grouping: &Grouping) -> impl Iterator<Item = Named> {
    grouping.keys.iter().map(|(named, _)| *named).chain(grouping.gathered.iter().map(|(named, _)| *named))
}

impl<'a> Eval<'a> {
    pub(super) fn rows(&mut self, repeated: &'a Loop, sink: Sink<'_>) -> Flow {
        let Loop { scope, order, row, body } = repeated;
        let (mut position, mut flow) = (0, GO_ON);
        let mut next = |this: &mut Self, last: usize| {
            let Some(row) = row else {
                flow = this.emit(body, sink);
                return flow;
            };
            position += 1;
            (this.slots[row.slot].position, this.slots[row.slot].last) = (position, last as u32);
            flow = this.emit(body, sink);
            if position >= row.last_chance { STOP } else { flow }
        };
        let _ = if order.is_empty() && !row.as_ref().is_some_and(|row| row.needs_last) {
            self.matches(scope, Order::Document, &mut |this, ()| next(this, 0))
        } else {
            let (saved, rows) = self.sorted(repeated);
            rows.into_iter().try_for_each(|row| {
                self.restore(scope, &saved, row);
                next(self, saved.matches)
            })
        };
        flow
    }

    /// All matches, and their numbers in the order of the sort keys.
    fn sorted(&mut self, Loop { scope, order, .. }: &'a Loop) -> (Saved<'a>, Vec<usize>) {
        let (mut saved, mut keys) = (Saved::default(), Vec::new());
        let _ = self.matches(scope, Order::Document, &mut |this, ()| {
            this.save(scope, &mut saved);
            keys.extend(order.iter().map(|(key, _)| this.value(key)));
            GO_ON
        });
        let mut rows: Vec<usize> = (0..saved.matches).collect();
        let keys_of = |row: usize| &keys[row * order.len()..][..order.len()];
        rows.sort_by(|&a, &b| {
            let pairs = keys_of(a).iter().zip(keys_of(b));
            let mut orders = order.iter().zip(pairs).map(|((_, down), (a, b))| key_order(a, b, *down));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        });
        (saved, rows)
    }

    fn save(&self, scope: &[Clause], saved: &mut Saved<'a>) {
        saved.matches += 1;
        for clause in scope {
            match clause {
                Clause::Scan(slot, Items::Nodes(_)) => saved.nodes.push(self.slots[*slot].node),
                Clause::Scan(slot, Items::Members(_)) => saved.members.push(self.bound_members[*slot].clone()),
                Clause::Group(by) => saved.of_groups.extend(variables(by).map(|named| self.known[named].clone())),
                Clause::Forget(_) | Clause::Filter(_) => {}
            }
        }
    }

    /// A name is stale only if an item before it has changed, so that an index on the outer loop is kept.
    fn restore(&mut self, scope: &[Clause], saved: &Saved<'a>, row: usize) {
        let mut nodes = share(&saved.nodes, row, saved.matches);
        let mut members = share(&saved.members, row, saved.matches);
        let mut changed = false;
        for clause in scope {
            match clause {
                Clause::Scan(slot, Items::Nodes(_)) if let Some(&node) = nodes.next() => {
                    changed |= std::mem::replace(&mut self.slots[*slot].node, node) != node;
                }
                Clause::Scan(slot, Items::Members(_)) if let Some(member) = members.next() => {
                    changed |= std::mem::replace(&mut self.bound_members[*slot], member.clone()).atom != member.atom;
                }
                Clause::Group(by) => {
                    let values = share(&saved.of_groups, row, saved.matches);
                    variables(by).zip(values).for_each(|(named, value)| self.known[named].clone_from(value));
                    changed = true;
                }
                Clause::Forget(named) if changed => self.known[*named] = None,
                _ => {}
            }
        }
    }
}

/// Missing values come last in both directions.
pub(super) fn key_order<'a>(a: &Option<Atom<'a>>, b: &Option<Atom<'a>>, descending: bool) -> Ordering {
    match (a, b) {
        (Some(a), Some(b)) if descending => b.order(a),
        (Some(a), Some(b)) => a.order(b),
        _ => a.is_none().cmp(&b.is_none()),
    }
}
