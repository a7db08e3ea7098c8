//! Predicates that ask for a position. A visit ends at the last position that can pass.

use std::ops::RangeInclusive;

use super::cost::charge;
use super::set::Order;
use super::{Binding, Eval, Flow, GO_ON, Known, NodeId, STOP, Traced, Visitor};
use crate::code::{Members, Predicate, Set, Test};

/// The part of `all` at some positions, each item with its position.
fn within<T>(all: &[T], positions: RangeInclusive<u32>) -> impl Iterator<Item = (&T, u32)> {
    all.iter().skip((*positions.start() as usize).saturating_sub(1)).zip(positions).inspect(|_| charge(1))
}

impl<'a> Eval<'a> {
    /// The positions that can pass a predicate, out of `last` if it needs that.
    #[inline]
    pub(super) fn chances(&mut self, predicate: &'a Predicate, last: u32) -> RangeInclusive<u32> {
        match &predicate.test {
            Test::Numbers(_, sides) if predicate.has_place => {
                self.slots[predicate.slot].last = last;
                let place = self.number(&sides[1]).and_then(|place| u32::try_from(place.to_whole()?).ok());
                place.unwrap_or(0).max(1)..=place.unwrap_or(0)
            }
            _ => 1..=predicate.last_chance,
        }
    }

    #[inline]
    pub(super) fn passes(&mut self, predicate: &'a Predicate, node: NodeId, position: u32, last: u32) -> bool {
        self.slots[predicate.slot] = Binding { node, position, last };
        self.test(&predicate.test)
    }

    pub(super) fn nodes_by_position(
        &mut self,
        nodes: &'a Set,
        predicate: &'a Predicate,
        visit: Visitor<'_, 'a, NodeId>,
    ) -> Flow {
        let last = if predicate.needs_last { self.count(nodes) as u32 } else { 0 };
        let mut offer = |this: &mut Self, node, position| {
            if this.passes(predicate, node, position, last) { visit(this, node) } else { GO_ON }
        };
        if let Set::Named(named) = nodes
            && let Known::Set(nodes) = &*self.known(*named)
            && !nodes.is_empty()
        {
            return within(nodes, self.chances(predicate, last)).try_for_each(|(node, at)| offer(self, *node, at));
        }
        let mut count = Count::new(predicate, last);
        let _ = self.each(nodes, Order::Document, &mut |this, node| count.next(this, |this, at| offer(this, node, at)));
        count.flow
    }

    /// Serves the predicates that ask for no position too.
    pub(super) fn members_by_position(
        &mut self,
        list: &'a Members,
        predicate: &'a Predicate,
        visit: Visitor<'_, 'a, Traced<'a>>,
    ) -> Flow {
        let last = if predicate.needs_last { self.count_members(list) as u32 } else { 0 };
        let mut offer = |this: &mut Self, member: Traced<'a>, position| {
            this.bound_members[predicate.slot] = member;
            if !this.passes(predicate, NodeId::default(), position, last) {
                return GO_ON;
            }
            let member = std::mem::take(&mut this.bound_members[predicate.slot]);
            visit(this, member)
        };
        if let Members::Named(named) = list
            && let Known::List(members) = &*self.known(*named)
            && !members.is_empty()
        {
            return within(members, self.chances(predicate, last)).try_for_each(|(it, at)| offer(self, it.clone(), at));
        }
        let mut count = Count::new(predicate, last);
        let _ =
            self.each_traced(list, Order::Document, &mut |this, it| count.next(this, |this, at| offer(this, it, at)));
        count.flow
    }
}

/// Counts the items that come to a predicate.
struct Count<'a> {
    predicate: &'a Predicate,
    last: u32,
    position: u32,
    last_chance: u32,
    /// What the visitor said last.
    flow: Flow,
}

impl<'a> Count<'a> {
    fn new(predicate: &'a Predicate, last: u32) -> Self {
        Self { predicate, last, position: 0, last_chance: 0, flow: GO_ON }
    }

    /// Offers the next item, and tells whether more are wanted.
    #[inline]
    fn next(&mut self, eval: &mut Eval<'a>, offer: impl FnOnce(&mut Eval<'a>, u32) -> Flow) -> Flow {
        if self.position == 0 {
            self.last_chance = *eval.chances(self.predicate, self.last).end();
        }
        self.position += 1;
        self.flow = offer(eval, self.position);
        if self.position >= self.last_chance { STOP } else { self.flow }
    }
}
