//! Copies an element with the edits that find its nodes. Open elements are a stack, not recursion.

use std::borrow::Cow;

use patc_xml::{Document, Kind};
use smallvec::SmallVec;

use super::content::Sink;
use super::cost::charge;
use super::set::Order;
use super::{Eval, Flow, GO_ON, NodeId};
use crate::code::{Change, Edit};
use crate::{Event, Tag};

/// The nodes that edits find, in document order, each with its change or `None` for a drop.
struct Found<'a>(Vec<(u32, Option<&'a Change>)>);

impl<'a> Found<'a> {
    fn at(&self, node: u32) -> impl Iterator<Item = Option<&'a Change>> {
        let first = self.0.partition_point(|(id, _)| *id < node);
        self.0[first..].iter().take_while(move |(id, _)| *id == node).map(|(_, change)| *change)
    }

    fn drops(&self, node: u32) -> bool {
        self.at(node).any(|change| change.is_none())
    }
}

impl<'a> Eval<'a> {
    pub(super) fn copy(&mut self, top: NodeId, edits: &'a [Edit], sink: Sink<'_>) -> Flow {
        let (document, found) = (self.document(top), self.find(top, edits));
        let mut open = SmallVec::<[u32; 8]>::new();
        let mut next = top.node;
        while next < document.node(top.node).end {
            let (id, node) = (next, document.node(next));
            let text = document.text(node.value);
            charge(1);
            next += 1;
            match node.kind() {
                _ if id != top.node && found.drops(id) => next = node.end,
                Kind::Element => {
                    self.start_copy(NodeId { node: id, ..top }, id == top.node, &found, sink)?;
                    open.push(id);
                    if !text.is_empty() {
                        sink(Event::Text(text))?;
                    }
                }
                Kind::Text | Kind::HiddenText => sink(Event::Text(text))?,
                Kind::Comment => sink(Event::Comment(text))?,
                Kind::Instruction => {
                    let target = document.name_of(id).map_or("", |name| &name.written);
                    sink(Event::Instruction(&[target, if text.is_empty() { "" } else { " " }, text].concat()))?;
                }
                Kind::Root | Kind::Attribute | Kind::Namespace => {}
            }
            while let Some(&id) = open.last().filter(|&&id| document.node(id).end <= next) {
                for change in found.at(id).flatten() {
                    self.slots[change.slot].node = NodeId { node: id, ..top };
                    self.emit(&change.after, sink)?;
                }
                open.pop();
                sink(Event::End)?;
            }
        }
        GO_ON
    }

    fn find(&mut self, top: NodeId, edits: &'a [Edit]) -> Found<'a> {
        let mut found = Vec::new();
        for edit in edits {
            let _ = self.each(&edit.nodes, Order::Any, &mut |_, id| {
                found.extend((id.document == top.document).then_some((id.node, edit.change.as_ref())));
                GO_ON
            });
        }
        found.sort_by_key(|(id, _)| *id);
        Found(found)
    }

    fn start_copy(&mut self, id: NodeId, is_top: bool, found: &Found<'a>, sink: Sink<'_>) -> Flow {
        let document = self.document(id);
        let mut tag = Tag::new(match found.at(id.node).find_map(|change| change?.name.as_ref()) {
            Some(name) => self.name(name),
            None => document.name(document.node(id.node)).into(),
        });
        for (attribute, node) in document.in_tag(id.node) {
            match node.kind() {
                Kind::Namespace => tag.namespaces.push(document.declaration(node)),
                _ if found.drops(attribute) => {}
                _ => tag.attributes.push((document.name(node).into(), Cow::Borrowed(document.text(node.value)))),
            }
        }
        if is_top {
            inherit_namespaces(document, id.node, &mut tag);
        }
        for change in found.at(id.node).flatten() {
            self.slots[change.slot].node = id;
            self.add_attributes(&change.attributes, &mut tag);
        }
        self.send(sink, Event::Start(&tag))?;
        found.at(id.node).flatten().try_for_each(|change| self.emit(&change.before, sink))
    }
}

/// Values such as that of `xsi:type` can use prefixes that are declared further up.
#[inline(never)]
pub(super) fn inherit_namespaces<'a>(document: &'a Document, element: u32, tag: &mut Tag<'a>) {
    for (prefix, uri) in document.ancestors(element).flat_map(|ancestor| document.declarations(ancestor)) {
        if tag.namespaces.iter().all(|(nearer, _)| *nearer != prefix) {
            tag.namespaces.push((prefix, uri));
        }
    }
}
