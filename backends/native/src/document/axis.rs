//! XPath's axes on the flat array.

use std::ops::ControlFlow;

use patc_ir::plan::Axis;

use super::{Document, Kind, Namesakes, Node};
use crate::reach::{NameTest, Pick};

impl Document {
    /// Visits the nodes on an axis that pass a test, nearest first.
    #[inline(always)]
    pub(crate) fn walk(
        &self,
        from: u32,
        axis: Axis,
        pick: Pick,
        mut visit: impl FnMut(u32) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        // Mostly a document spells a name in one way, and then one number stands for the whole test.
        let tag = match pick {
            Pick::Named(kind, NameTest { local: Some(local), namespace }) => match self.by_local.get(local.index()) {
                Some(&Namesakes::One(name, its)) if namespace.is_none_or(|it| it == its) => Some(Node::tag(kind, name)),
                Some(Namesakes::Several) => None,
                _ => return ControlFlow::Continue(()),
            },
            _ => None,
        };
        let (mut next, end) = (from as usize + 1, self.node(from).end as usize);
        match (tag, axis) {
            (Some(tag), Axis::Child | Axis::Attribute) => {
                let nodes = &self.nodes[..end];
                while let Some(node) = nodes.get(next) {
                    if node.tag == tag {
                        visit(next as u32)?;
                    }
                    if axis == Axis::Attribute && (node.tag == tag || !node.is_in_tag()) {
                        break;
                    }
                    next = node.end as usize;
                }
            }
            (Some(tag), Axis::Descendant) => {
                while let Some(skipped) = self.nodes[next..end].iter().position(|node| node.tag == tag) {
                    next += skipped + 1;
                    visit(next as u32 - 1)?;
                }
            }
            _ => self.walk_any(from, axis, pick, &mut visit)?,
        }
        ControlFlow::Continue(())
    }

    fn walk_any(
        &self,
        from: u32,
        axis: Axis,
        pick: Pick,
        visit: &mut dyn FnMut(u32) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let node = self.node(from);
        let mut offer = |id| if self.passes(id, pick) { visit(id) } else { ControlFlow::Continue(()) };
        match axis {
            Axis::Child => self.siblings(from + 1, node.end).try_for_each(offer),
            Axis::Attribute => self.in_tag(from).try_for_each(|(id, _)| offer(id)),
            Axis::Descendant => (from + 1..node.end).try_for_each(offer),
            Axis::DescendantOrSelf => (from..node.end).try_for_each(offer),
            Axis::Following => (node.end..self.node(0).end).try_for_each(offer),
            Axis::Itself => offer(from),
            Axis::Parent => self.ancestors(from).take(1).try_for_each(offer),
            Axis::Ancestor => self.ancestors(from).try_for_each(offer),
            Axis::AncestorOrSelf => std::iter::once(from).chain(self.ancestors(from)).try_for_each(offer),
            Axis::FollowingSibling | Axis::PrecedingSibling if node.is_in_tag() => ControlFlow::Continue(()),
            Axis::FollowingSibling => self.siblings(node.end, self.node(node.parent).end).try_for_each(offer),
            Axis::PrecedingSibling => {
                std::iter::successors(self.previous_sibling(from), |&id| self.previous_sibling(id)).try_for_each(offer)
            }
            Axis::Preceding => (0..from).rev().filter(|&id| self.node(id).end <= from).try_for_each(offer),
        }
    }

    #[inline]
    pub(crate) fn passes(&self, id: u32, pick: Pick) -> bool {
        let node = self.node(id);
        match pick {
            Pick::Named(kind, test) => node.kind() == kind && test.accepts(self.name(node)),
            Pick::Text => node.kind() == Kind::Text,
            Pick::Parent => matches!(node.kind(), Kind::Root | Kind::Element),
            Pick::Nothing => false,
        }
    }

    pub(crate) fn ancestors(&self, id: u32) -> impl Iterator<Item = u32> {
        let parent = |&id: &u32| (id > 0).then(|| self.node(id).parent);
        std::iter::successors(parent(&id), parent)
    }

    #[inline]
    fn siblings(&self, mut next: u32, end: u32) -> impl Iterator<Item = u32> {
        std::iter::from_fn(move || {
            let id = (next < end).then_some(next)?;
            next = self.node(id).end;
            Some(id)
        })
    }

    fn previous_sibling(&self, id: u32) -> Option<u32> {
        let parent = self.node(id).parent;
        let before = id.checked_sub(1).filter(|&before| before != parent)?;
        std::iter::once(before).chain(self.ancestors(before)).find(|&id| self.node(id).parent == parent)
    }
}
