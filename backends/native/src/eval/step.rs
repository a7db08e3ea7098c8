//! One step of a path. Its nodes are passed on as they are found wherever that keeps them in order and apart.

use hashbrown::HashSet;
use patc_ir::plan::Axis;
use patc_xml::NodeFilter;
use smallvec::SmallVec;

use super::axis::{finds, walk};
use super::set::{Order, tidy};
use super::{Eval, Flow, GO_ON, NodeId, Nodes, STOP, Visitor};
use crate::code::{Set, Shape, Step};

impl<'a> Eval<'a> {
    pub(super) fn step(&mut self, step: &'a Step, order: Order, visit: Visitor<'_, 'a, NodeId>) -> Flow {
        if !self.code.is_watched && self.lacks(step.filter) {
            return GO_ON;
        }
        let streams = match (step.axis, step.shape) {
            (Axis::Itself | Axis::Attribute, _) | (Axis::Parent, Shape::Single) => true,
            (axis, Shape::Single) => order == Order::Any || !axis.is_reverse(),
            (Axis::Child | Axis::Descendant | Axis::DescendantOrSelf, Shape::Flat) => true,
            (Axis::Child, _) => order == Order::Any,
            _ => false,
        };
        match (&step.from, step.axis) {
            (Set::Slot(slot), _) if streams => self.step_from(self.slots[*slot].node, step, visit),
            _ if streams => self.each(&step.from, order, &mut |this, from| this.step_from(from, step, visit)),
            _ if !step.predicates.is_empty() => self.sorted_step(step, visit),
            // An attribute finds itself, although it lies below the start that covers it.
            (_, Axis::DescendantOrSelf) if step.filter == NodeFilter::AnyKind => self.sorted_step(step, visit),
            (_, Axis::Descendant | Axis::DescendantOrSelf) => {
                let mut covered = NodeId::default();
                self.each(&step.from, Order::Document, &mut |this, from| {
                    if from < covered {
                        return GO_ON;
                    }
                    covered = NodeId { node: this.document(from).node(from.node).end, ..from };
                    this.step_from(from, step, visit)
                })
            }
            (_, Axis::Following | Axis::Preceding | Axis::FollowingSibling | Axis::PrecedingSibling)
                if order == Order::Any || step.axis == Axis::Following =>
            {
                let mut starts = self.collect(&step.from);
                self.drop_redundant(&mut starts, step.axis);
                starts.into_iter().try_for_each(|start| self.step_from(start, step, visit))
            }
            _ => self.sorted_step(step, visit),
        }
    }

    fn sorted_step(&mut self, step: &'a Step, visit: Visitor<'_, 'a, NodeId>) -> Flow {
        let mut starts = self.collect(&step.from);
        let plain = step.predicates.is_empty();
        if plain {
            self.drop_redundant(&mut starts, step.axis);
        }
        let climbs = plain && matches!(step.axis, Axis::Ancestor | Axis::AncestorOrSelf);
        let (mut found, mut tidied, mut previous) = (Nodes::new(), 1024, NodeId::default());
        for start in starts {
            if climbs {
                // An ancestor before the previous start is also an ancestor of that.
                let document = self.document(start);
                let own = (step.axis == Axis::AncestorOrSelf).then_some(start.node);
                let line = own.into_iter().chain(document.ancestors(start.node)).map(|node| NodeId { node, ..start });
                let unseen = line.take_while(|id| *id >= previous);
                found.extend(unseen.filter(|id| finds(document, start.node, id.node, step.filter)));
                previous = start;
            } else {
                let _ = self.step_from(start, step, &mut |_, node| {
                    found.push(node);
                    GO_ON
                });
            }
            if found.len() > 4 * tidied {
                tidy(&mut found);
                tidied = tidied.max(found.len());
            }
        }
        tidy(&mut found);
        self.visit_all(&found, visit)
    }

    /// Leaves out the starts from which the axis finds nothing that it does not find from another.
    ///
    /// On the axes that go sideways, no two of those that remain find the same node.
    fn drop_redundant(&self, starts: &mut Nodes, axis: Axis) {
        let node = |id: NodeId| self.document(id).node(id.node);
        let documents = starts.chunk_by(|a, b| a.document == b.document);
        match axis {
            Axis::Following => {
                *starts = documents.filter_map(|all| all.iter().copied().min_by_key(|&id| node(id).end)).collect();
            }
            Axis::Preceding => *starts = documents.filter_map(|all| all.last().copied()).collect(),
            Axis::FollowingSibling | Axis::PrecedingSibling if starts.len() > 1 => {
                if axis == Axis::PrecedingSibling {
                    starts.reverse();
                }
                let mut parents = HashSet::new();
                starts.retain(|id| {
                    id.node > 0 && !node(*id).is_in_tag() && parents.insert((id.document, node(*id).parent))
                });
            }
            _ => {}
        }
    }

    /// Visits what the step finds from one node, in the order of its axis.
    #[inline]
    fn step_from(&mut self, from: NodeId, step: &'a Step, visit: Visitor<'_, 'a, NodeId>) -> Flow {
        if step.predicates.is_empty() {
            walk(self.document(from), from.node, step.axis, step.filter, |node| visit(self, NodeId { node, ..from }))
        } else {
            self.step_with_predicates(from, step, visit)
        }
    }

    fn step_with_predicates(&mut self, from: NodeId, step: &'a Step, visit: Visitor<'_, 'a, NodeId>) -> Flow {
        // What `last()` gives in each predicate is found by a walk with the predicates before it.
        let mut lasts = SmallVec::<[u32; 4]>::new();
        for predicate in &step.predicates {
            let mut last = 0;
            if predicate.needs_last {
                let _ = self.filtered_walk(from, step, &lasts, &mut |_, _| {
                    last += 1;
                    GO_ON
                });
            }
            lasts.push(last);
        }
        self.filtered_walk(from, step, &lasts, visit)
    }

    /// Applies as many of the step's predicates as there are `lasts`.
    fn filtered_walk(&mut self, from: NodeId, step: &'a Step, lasts: &[u32], visit: Visitor<'_, 'a, NodeId>) -> Flow {
        // For each predicate: the position that it has seen last, and the last that can pass.
        let mut positions = SmallVec::<[(u32, u32); 4]>::from_elem((0, 0), lasts.len());
        let mut flow = GO_ON;
        let _ = walk(self.document(from), from.node, step.axis, step.filter, |node| {
            let node = NodeId { node, ..from };
            let mut exhausted = false;
            let mut predicates = step.predicates.iter().zip(&mut positions).zip(lasts);
            let passes = predicates.all(|((predicate, (position, last_chance)), last)| {
                if *position == 0 {
                    *last_chance = *self.chances(predicate, *last).end();
                }
                *position += 1;
                exhausted |= *position >= *last_chance;
                self.passes(predicate, node, *position, *last)
            });
            if passes {
                flow = visit(self, node);
            }
            if exhausted { STOP } else { flow }
        });
        flow
    }
}
