//! Visits the nodes of a set.

use std::hash::Hash;

use hashbrown::HashSet;
use patc_ir::plan::Axis;
use smallvec::SmallVec;

use super::axis::walk;
use super::cost::charge;
use super::{Eval, Flow, GO_ON, Known, NodeId, Nodes, STOP, Visitor};
use crate::code::Set;

/// The order in which a visitor needs the nodes. Each comes once either way.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    Document,
    Any,
}

pub(super) fn tidy(nodes: &mut Nodes) {
    charge(nodes.len());
    if !nodes.is_sorted_by(|a, b| a < b) {
        // The stable sort is quicker on the sorted runs that sets consist of.
        nodes.sort();
        nodes.dedup();
    }
}

/// A set of values that takes no memory while it is small.
pub(super) enum Seen<T> {
    Few(SmallVec<[T; 8]>),
    Many(HashSet<T>),
}

impl<T: Hash + Eq> Seen<T> {
    pub fn new() -> Self {
        Self::Few(SmallVec::new())
    }

    /// Whether the value is new.
    pub fn insert(&mut self, value: T) -> bool {
        match self {
            Self::Many(values) => return values.insert(value),
            Self::Few(values) if values.contains(&value) => return false,
            Self::Few(values) if values.len() < values.inline_size() => values.push(value),
            Self::Few(values) => *self = Self::Many(values.drain(..).chain([value]).collect()),
        }
        true
    }
}

impl<'a> Eval<'a> {
    /// The commonest sets are found in line, where the visitor is known too.
    #[inline(always)]
    pub(super) fn each(
        &mut self,
        set: &'a Set,
        order: Order,
        visit: &mut impl FnMut(&mut Self, NodeId) -> Flow,
    ) -> Flow {
        match set {
            Set::Slot(slot) => visit(self, self.slots[*slot].node),
            Set::Below(slot, axis, filter) => {
                let from = self.slots[*slot].node;
                walk(self.document(from), from.node, *axis, *filter, |node| visit(self, NodeId { node, ..from }))
            }
            _ => self.each_of_any(set, order, visit),
        }
    }

    fn each_of_any(&mut self, set: &'a Set, order: Order, mut visit: Visitor<'_, 'a, NodeId>) -> Flow {
        match set {
            Set::Slot(_) | Set::Below(..) => self.each(set, order, &mut visit),
            Set::Step(step) => self.step(step, order, visit),
            Set::Roots(role) => {
                self.roles[*role].clone().try_for_each(|document| visit(self, NodeId { document, node: 0 }))
            }
            Set::Named(named) => match &*self.known(*named) {
                Known::Set(nodes) => self.visit_all(nodes, visit),
                _ => GO_ON,
            },
            Set::Filter(nodes, predicate) if predicate.positional => self.nodes_by_position(nodes, predicate, visit),
            Set::Filter(nodes, predicate) => self.each(nodes, order, &mut |this, node| {
                this.slots[predicate.slot].node = node;
                if this.test(&predicate.test) { visit(this, node) } else { GO_ON }
            }),
            Set::Union(sets) => {
                let mut nodes = Nodes::new();
                sets.iter().for_each(|set| self.gather(set, Order::Any, &mut nodes));
                tidy(&mut nodes);
                self.visit_all(&nodes, visit)
            }
            Set::Distinct(nodes) => {
                let mut seen = Seen::new();
                self.each(nodes, Order::Document, &mut |this, id| {
                    if seen.insert(this.text(id)) { visit(this, id) } else { GO_ON }
                })
            }
            Set::Documents(call) => {
                let roots = self.documents(&call.0, &call.1);
                self.visit_all(&roots, visit)
            }
            Set::Lookup(lookup) => self.records(lookup, visit),
        }
    }

    pub(super) fn visit_all(&mut self, nodes: &[NodeId], visit: Visitor<'_, 'a, NodeId>) -> Flow {
        nodes.iter().inspect(|_| charge(1)).try_for_each(|node| visit(self, *node))
    }

    pub(super) fn gather(&mut self, set: &'a Set, order: Order, nodes: &mut Nodes) {
        let _ = self.each(set, order, &mut |_, node| {
            nodes.push(node);
            GO_ON
        });
    }

    pub(super) fn collect(&mut self, set: &'a Set) -> Nodes {
        let mut nodes = Nodes::new();
        self.gather(set, Order::Document, &mut nodes);
        nodes
    }

    #[inline]
    pub(super) fn first(&mut self, set: &'a Set) -> Option<NodeId> {
        let mut first = None;
        let _ = self.each(set, Order::Document, &mut |_, node| {
            first = Some(node);
            STOP
        });
        first
    }

    pub(super) fn count(&mut self, set: &'a Set) -> usize {
        match set {
            Set::Named(named) if let Known::Set(nodes) = &*self.known(*named) => nodes.len(),
            Set::Lookup(lookup) => self.count_records(lookup),
            Set::Below(slot, axis, filter) => {
                let (from, mut count) = (self.slots[*slot].node, 0);
                let _ = walk(self.document(from), from.node, *axis, *filter, |_| {
                    count += 1;
                    GO_ON
                });
                count
            }
            // No two nodes share a child or an attribute, so these are counted without a visit.
            Set::Step(step) if step.predicates.is_empty() && matches!(step.axis, Axis::Child | Axis::Attribute) => {
                let mut count = 0;
                let _ = self.each(&step.from, Order::Any, &mut |this, from| {
                    walk(this.document(from), from.node, step.axis, step.filter, |_| {
                        count += 1;
                        GO_ON
                    })
                });
                count
            }
            _ => {
                let mut count = 0;
                let _ = self.each(set, Order::Any, &mut |_, _| {
                    count += 1;
                    GO_ON
                });
                count
            }
        }
    }
}
