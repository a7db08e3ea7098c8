//! Turns the pieces of a result into events.

use std::borrow::Cow;

use super::copy::inherit_namespaces;
use super::set::Order;
use super::{Eval, Flow, GO_ON, NodeId, STOP};
use crate::code::{Attribute, NewName, Piece};
use crate::{Event, Finding, QName, Tag};

pub(super) type Sink<'s> = &'s mut dyn FnMut(Event<'_>) -> Flow;

impl<'a> Eval<'a> {
    pub fn emit(&mut self, pieces: &'a [Piece], sink: Sink<'_>) -> Flow {
        pieces.iter().try_for_each(|piece| self.piece(piece, sink))
    }

    /// Nothing is passed on that rests on an answer which was not found.
    pub(super) fn send(&self, sink: Sink<'_>, event: Event<'_>) -> Flow {
        if self.gave_up { STOP } else { sink(event) }
    }

    fn piece(&mut self, piece: &'a Piece, sink: Sink<'_>) -> Flow {
        match piece {
            Piece::Text(text) => match &*self.string(text) {
                "" => GO_ON,
                text => self.send(sink, Event::Text(text)),
            },
            Piece::Copy(elements, edits) => {
                self.each(elements, Order::Document, &mut |this, element| this.copy(element, edits, sink))
            }
            Piece::Element(name, attributes, content) => {
                let mut tag = Tag::new(self.name(name));
                let model = if let NewName::Like(element) = name { self.first(element) } else { None };
                model.into_iter().for_each(|element| self.add_namespaces(element, &mut tag));
                self.add_attributes(attributes, &mut tag);
                self.send(sink, Event::Start(&tag))?;
                self.emit_in(model, content, sink)?;
                sink(Event::End)
            }
            Piece::For(repeated) => self.rows(repeated, sink),
            Piece::If(test, yes, no) => {
                let chosen = if self.test(test) { yes } else { no };
                self.emit(chosen, sink)
            }
            Piece::Value(text) => {
                let text = self.string(text);
                self.send(sink, Event::Value(&text))
            }
            Piece::Finding(severity, nodes, message) => {
                let id = self.first(nodes).unwrap_or_default();
                let (message, document) = (&self.string(message), self.document(id));
                self.send(sink, Event::Finding(Finding::new(*severity, message, document, id.node)))
            }
            Piece::Assertion(assertion) => {
                let (heading, nodes, message, notes) = &**assertion;
                let (id, message) = (self.first(nodes).unwrap_or_default(), self.string(message));
                let notes: Vec<Cow<'a, str>> = notes.iter().map(|note| self.string(note)).collect();
                let finding = Finding::new(heading.severity, &message, self.document(id), id.node);
                self.send(sink, Event::Finding(finding.under(heading, &notes)))
            }
            Piece::File(name, items) => {
                let name = self.string(name);
                self.send(sink, Event::File(&name))?;
                self.emit_in(None, items, sink)?;
                sink(Event::EndFile)
            }
            Piece::Sequence(pieces) => self.emit(pieces, sink),
            Piece::Apply(apply) => self.apply(apply, sink),
        }
    }

    /// Emits the content of something that has the namespaces of `model`.
    fn emit_in(&mut self, model: Option<NodeId>, content: &'a [Piece], sink: Sink<'_>) -> Flow {
        let outer = std::mem::replace(&mut self.copied, model);
        let flow = self.emit(content, sink);
        self.copied = outer;
        flow
    }

    fn add_namespaces(&self, element: NodeId, tag: &mut Tag<'a>) {
        let document = self.document(element);
        tag.namespaces.extend(document.declarations(element.node));
        if self.copied != Some(NodeId { node: document.node(element.node).parent, ..element }) {
            inherit_namespaces(document, element.node, tag);
        }
    }

    pub(super) fn name(&mut self, name: &'a NewName) -> QName<'a> {
        match name {
            NewName::Fixed(name) => {
                QName { prefix: &name.prefix, local: Cow::Borrowed(&name.local), namespace: &name.namespace }
            }
            NewName::Computed(namespace, local) => QName { prefix: "", local: self.string(local), namespace },
            NewName::Of(element) | NewName::Like(element) => {
                let id = self.first(element).unwrap_or_default();
                let document = self.document(id);
                document.name(document.node(id.node)).into()
            }
        }
    }

    pub(super) fn add_attributes(&mut self, attributes: &'a [Attribute], tag: &mut Tag<'a>) {
        for attribute in attributes {
            match attribute {
                Attribute::New(new) => {
                    let (name, value, condition) = &**new;
                    if condition.as_ref().is_none_or(|condition| self.test(condition)) {
                        tag.set(self.name(name), self.string(value));
                    }
                }
                Attribute::Copy(set) => {
                    let _ = self.each(set, Order::Document, &mut |this, id| {
                        let document = this.document(id);
                        tag.set(document.name(document.node(id.node)).into(), document.value(id.node));
                        GO_ON
                    });
                }
            }
        }
    }
}
