//! Visits the matches of a scope, and the groups of those.

use std::rc::Rc;

use super::buckets::Buckets;
use super::groups::Groups;
use super::list::Atoms;
use super::set::{Order, tidy};
use super::{Atom, Eval, Flow, GO_ON, Known, NodeId, Nodes, Traced, Visitor};
use crate::code::{Clause, Grouping, Items, Slot};

/// What one expression has given so far, each item with the number of its group.
pub(super) enum Gathering<'a> {
    Nodes(Vec<(u32, NodeId)>),
    Members(Vec<(u32, Traced<'a>)>),
}

/// The same, sorted by group.
pub(super) enum Gathered<'a> {
    Nodes(Buckets<NodeId>),
    Members(Buckets<Traced<'a>>),
}

impl<'a> Gathering<'a> {
    pub fn new(items: &Items) -> Self {
        match items {
            Items::Nodes(_) => Self::Nodes(Vec::new()),
            Items::Members(_) => Self::Members(Vec::new()),
        }
    }

    /// Adds the item that is bound to a slot.
    #[inline]
    pub fn add(&mut self, group: usize, eval: &Eval<'a>, slot: Slot) {
        match self {
            Self::Nodes(nodes) => nodes.push((group as u32, eval.slots[slot].node)),
            Self::Members(members) => members.push((group as u32, eval.bound_members[slot].clone())),
        }
    }

    pub fn finish(self, groups: usize) -> Gathered<'a> {
        match self {
            Self::Nodes(nodes) => Gathered::Nodes(Buckets::new(groups, nodes)),
            Self::Members(members) => Gathered::Members(Buckets::new(groups, members)),
        }
    }
}

impl<'a> Gathered<'a> {
    /// The set or the list of one group.
    pub fn of(&self, group: usize) -> Rc<Known<'a>> {
        Rc::new(match self {
            Self::Nodes(all) => {
                let mut nodes = Nodes::from_slice(all.of(group));
                tidy(&mut nodes);
                Known::Set(nodes)
            }
            Self::Members(all) => Known::List(all.of(group).to_vec()),
        })
    }
}

impl<'a> Eval<'a> {
    pub(super) fn matches(&mut self, scope: &'a [Clause], order: Order, visit: Visitor<'_, 'a, ()>) -> Flow {
        for (i, clause) in scope.iter().enumerate() {
            let mut go_on = |this: &mut Self| this.matches(&scope[i + 1..], order, visit);
            match clause {
                Clause::Forget(named) => self.known[*named] = None,
                Clause::Filter(test) if self.test(test) => {}
                Clause::Filter(_) => return GO_ON,
                Clause::Scan(slot, items) => return self.bind_each(*slot, items, order, &mut go_on),
                Clause::Group(grouping) => return self.bind_each_group(grouping, &mut go_on),
            }
        }
        visit(self, ())
    }

    /// Puts each node or member in a slot in turn.
    #[inline(always)]
    pub(super) fn bind_each(
        &mut self,
        slot: Slot,
        items: &'a Items,
        order: Order,
        visit: &mut impl FnMut(&mut Self) -> Flow,
    ) -> Flow {
        match items {
            Items::Nodes(set) => self.each(set, order, &mut |this, node| {
                this.slots[slot].node = node;
                visit(this)
            }),
            Items::Members(list) => self.each_traced(list, order, &mut |this, member| {
                this.bound_members[slot] = member;
                visit(this)
            }),
        }
    }

    #[inline(never)]
    fn bind_each_group(&mut self, grouping: &'a Grouping, visit: &mut dyn FnMut(&mut Self) -> Flow) -> Flow {
        let (mut groups, mut keys) = (Groups::new(), Vec::new());
        let mut gathering: Vec<_> = grouping.gathered.iter().map(|(_, items)| Gathering::new(items)).collect();
        self.matches(&grouping.scope, Order::Document, &mut |this, ()| {
            let (known, first) = (groups.len(), keys.len());
            keys.extend(grouping.keys.iter().map(|(_, key)| this.traced(key)));
            // No key is a boolean, so one can stand for a missing value.
            let key: Atoms<'a> =
                keys[first..].iter().map(|it| it.atom.clone().unwrap_or(Atom::Boolean(false))).collect();
            let group = groups.add(&key);
            if group < known {
                keys.truncate(first);
            }
            grouping.gathered.iter().zip(&mut gathering).try_for_each(|((_, items), so_far)| {
                this.bind_each(grouping.slot, items, Order::Document, &mut |this| {
                    so_far.add(group, this, grouping.slot);
                    GO_ON
                })
            })
        })?;
        let gathered: Vec<_> = gathering.into_iter().map(|it| it.finish(groups.len())).collect();
        let mut keys = keys.into_iter();
        (0..groups.len()).try_for_each(|group| {
            for ((named, _), key) in grouping.keys.iter().zip(&mut keys) {
                self.known[*named] = Some(Rc::new(Known::Value(key)));
            }
            for ((named, _), all) in grouping.gathered.iter().zip(&gathered) {
                self.known[*named] = Some(all.of(group));
            }
            visit(self)
        })
    }
}
