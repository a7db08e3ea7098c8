//! Visits the nodes of a set.

use std::borrow::Cow;

use hashbrown::HashSet;
use patc_ir::plan::Axis;
use smallvec::SmallVec;

use super::axis::walk;
use super::{Binding, Eval, Flow, GO_ON, Known, NodeId, Nodes, STOP, Visitor};
use crate::code::{Predicate, Set};

/// The order in which a visitor needs the nodes. Each comes once either way.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    Document,
    Any,
}

pub(super) fn tidy(nodes: &mut Nodes) {
    if !nodes.is_sorted_by(|a, b| a < b) {
        // The stable sort is quicker on the sorted runs that sets consist of.
        nodes.sort();
        nodes.dedup();
    }
}

/// A set of texts that takes no memory while it is small.
enum Seen<'a> {
    Few(SmallVec<[Cow<'a, str>; 8]>),
    Many(HashSet<Cow<'a, str>>),
}

impl<'a> Seen<'a> {
    /// Whether the text is new.
    fn insert(&mut self, text: Cow<'a, str>) -> bool {
        match self {
            Self::Many(texts) => return texts.insert(text),
            Self::Few(texts) if texts.contains(&text) => return false,
            Self::Few(texts) if texts.len() < texts.inline_size() => texts.push(text),
            Self::Few(texts) => *self = Self::Many(texts.drain(..).chain([text]).collect()),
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
            Set::Filter(nodes, predicate) if predicate.positional => self.by_position(nodes, predicate, visit),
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
                let mut seen = Seen::Few(SmallVec::new());
                self.each(nodes, Order::Document, &mut |this, id| {
                    if seen.insert(this.text(id)) { visit(this, id) } else { GO_ON }
                })
            }
            Set::Lookup(lookup) => self.records(lookup, visit),
        }
    }

    pub(super) fn visit_all(&mut self, nodes: &[NodeId], visit: Visitor<'_, 'a, NodeId>) -> Flow {
        nodes.iter().try_for_each(|node| visit(self, *node))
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

    #[inline]
    pub(super) fn passes(&mut self, predicate: &'a Predicate, node: NodeId, position: u32, last: u32) -> bool {
        self.slots[predicate.slot] = Binding { node, position, last };
        self.test(&predicate.test)
    }

    fn by_position(&mut self, nodes: &'a Set, predicate: &'a Predicate, visit: Visitor<'_, 'a, NodeId>) -> Flow {
        let last = if predicate.needs_last { self.count(nodes) as u32 } else { 0 };
        let (mut position, mut flow) = (0, GO_ON);
        let _ = self.each(nodes, Order::Document, &mut |this, node| {
            position += 1;
            if this.passes(predicate, node, position, last) {
                flow = visit(this, node);
            }
            if position >= predicate.last_chance { STOP } else { flow }
        });
        flow
    }
}
