//! XPath's axes on the flat array.

use std::ops::ControlFlow;

use patc_ir::plan::Axis;
use patc_xml::{Document, NodeFilter, Tags};

use super::cost::charge;

/// Visits the nodes on an axis that pass a test, nearest first.
#[inline(always)]
pub(super) fn walk(
    document: &Document,
    from: u32,
    axis: Axis,
    filter: NodeFilter,
    mut visit: impl FnMut(u32) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let tag = match document.tags(filter) {
        Tags::None => return ControlFlow::Continue(()),
        Tags::One(tag) => Some(tag),
        Tags::Several => None,
    };
    let (mut next, end) = (from as usize + 1, document.node(from).end as usize);
    match (tag, axis) {
        (Some(tag), Axis::Child | Axis::Attribute) => {
            let nodes = &document.nodes()[..end];
            while let Some(node) = nodes.get(next) {
                charge(1);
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
            while let Some(skipped) = document.nodes()[next..end].iter().position(|node| node.tag == tag) {
                charge(skipped + 1);
                next += skipped + 1;
                visit(next as u32 - 1)?;
            }
            charge(end - next);
        }
        (None, Axis::Descendant) => {
            let found = |&id: &u32| {
                charge(1);
                document.passes(id, filter)
            };
            (next as u32..end as u32).filter(found).try_for_each(visit)?;
        }
        _ => walk_any(document, from, axis, filter, &mut visit)?,
    }
    ControlFlow::Continue(())
}

fn walk_any(
    document: &Document,
    from: u32,
    axis: Axis,
    filter: NodeFilter,
    visit: &mut dyn FnMut(u32) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let node = document.node(from);
    let mut offer = |id| {
        charge(1);
        if finds(document, from, id, filter) { visit(id) } else { ControlFlow::Continue(()) }
    };
    match axis {
        Axis::Child => document.children(from).try_for_each(offer),
        Axis::Attribute => document.in_tag(from).try_for_each(|(id, _)| offer(id)),
        Axis::Descendant => (from + 1..node.end).try_for_each(offer),
        Axis::DescendantOrSelf => (from..node.end).try_for_each(offer),
        Axis::Following => (node.end..document.node(0).end).try_for_each(offer),
        Axis::Itself => offer(from),
        Axis::Parent => document.ancestors(from).take(1).try_for_each(offer),
        Axis::Ancestor => document.ancestors(from).try_for_each(offer),
        Axis::AncestorOrSelf => std::iter::once(from).chain(document.ancestors(from)).try_for_each(offer),
        Axis::FollowingSibling | Axis::PrecedingSibling if node.is_in_tag() => ControlFlow::Continue(()),
        Axis::FollowingSibling => document.siblings(node.end, document.node(node.parent).end).try_for_each(offer),
        Axis::PrecedingSibling => {
            std::iter::successors(previous_sibling(document, from), |&id| previous_sibling(document, id))
                .try_for_each(offer)
        }
        Axis::Preceding => (0..from).rev().filter(|&id| document.node(id).end <= from).try_for_each(offer),
    }
}

/// Whether a node on an axis from `from` passes a test. `node()` finds an attribute only from itself.
#[inline(always)]
pub(super) fn finds(document: &Document, from: u32, node: u32, filter: NodeFilter) -> bool {
    document.passes(node, filter) || node == from && filter == NodeFilter::AnyKind
}

fn previous_sibling(document: &Document, id: u32) -> Option<u32> {
    let parent = document.node(id).parent;
    let before = id.checked_sub(1).filter(|&before| before != parent)?;
    std::iter::once(before).chain(document.ancestors(before)).find(|&id| document.node(id).parent == parent)
}
