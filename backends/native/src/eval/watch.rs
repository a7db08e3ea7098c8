//! Takes notes for the survey. On clean data, only the look for a second node costs anything.

use std::borrow::Cow;

use patc_ir::value::is_space;
use patc_xml::Kind;

use super::set::Order;
use super::{Eval, GO_ON, NodeId, stop_if};
use crate::code::{Set, Value, Watch};
use crate::survey::{Detail, SiteId};

/// After so many nodes with one value, the rest are taken to have it too.
const MOST_EQUAL: usize = 16;

impl<'a> Eval<'a> {
    /// What `convert` makes of a string.
    #[inline(always)]
    pub(super) fn converted<T>(
        &mut self,
        from: &'a Value,
        watch: Watch,
        convert: impl FnOnce(&str) -> Option<T>,
    ) -> Option<T> {
        self.last_read.set(None);
        let text = self.string(from);
        let converted = convert(&text);
        if converted.is_none() {
            self.passed_over(watch, &text);
        }
        converted
    }

    /// Notes text that did not convert, at the node that was read last. Blank text says no more than an absent node.
    #[cold]
    pub(super) fn passed_over(&mut self, watch: Watch, text: &str) {
        if let Some((site, id)) = watch.zip(self.last_read.get())
            && !text.chars().all(is_space)
        {
            let id = self.whole_element(id);
            let document = self.document(id);
            self.notes
                .add(site, id, || if document.value(id.node) == text { Detail::Own } else { Detail::computed(text) });
        }
    }

    /// For a text node that is all of its element, the element, so that `year` and `year/text()` are one value.
    fn whole_element(&self, id: NodeId) -> NodeId {
        let (document, node) = (self.document(id), self.document(id).node(id.node));
        let is_last = || document.node(node.parent).end == node.end;
        let is_whole = node.kind() == Kind::Text && is_last() && document.value(node.parent) == document.value(id.node);
        if is_whole { NodeId { node: node.parent, ..id } } else { id }
    }

    /// The first node of a set. It is noted if `read` gives something else for a later one.
    #[inline]
    pub(super) fn first_of_several(
        &mut self,
        set: &'a Set,
        site: SiteId,
        read: impl Fn(&Self, NodeId) -> Cow<'a, str>,
    ) -> Option<NodeId> {
        let (mut first, mut equal) = (None, 0);
        let _ = self.each(set, Order::Document, &mut |this, node| {
            let Some((taken, _)) = first else {
                first = Some((node, this.gave_up));
                return GO_ON;
            };
            let differs = read(this, taken) != read(this, node);
            if differs {
                this.notes.add(site, taken, || Detail::Left(node));
            }
            equal += 1;
            stop_if(differs || equal == MOST_EQUAL)
        });
        // The answer does not rest on what came after the first node.
        let (first, gave_up) = first?;
        self.gave_up = gave_up;
        Some(first)
    }
}
