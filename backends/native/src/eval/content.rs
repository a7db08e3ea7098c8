//! Turns the pieces of a result into events.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::set::Order;
use super::{Atom, Eval, Flow, GO_ON, STOP};
use crate::code::{Attribute, Clause, NewName, Piece, Value};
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
                self.add_attributes(attributes, &mut tag);
                self.send(sink, Event::Start(&tag))?;
                self.emit(content, sink)?;
                sink(Event::End)
            }
            Piece::For(scope, keys, body) if keys.is_empty() => {
                self.matches(scope, &mut |this, ()| this.emit(body, sink))
            }
            Piece::For(scope, keys, body) => self.sorted(scope, keys, body, sink),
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
                self.send(sink, Event::Finding(Finding { severity: *severity, message, document, node: id.node }))
            }
            Piece::File(name, items) => {
                let name = self.string(name);
                self.send(sink, Event::File(&name))?;
                self.emit(items, sink)?;
                sink(Event::EndFile)
            }
        }
    }

    /// Only the scanned nodes and the keys of each match are kept. Named values are computed again if needed.
    fn sorted(&mut self, scope: &'a [Clause], keys: &'a [(Value, bool)], body: &'a [Piece], sink: Sink<'_>) -> Flow {
        let slots =
            || scope.iter().filter_map(|clause| if let Clause::Scan(slot, _) = clause { Some(*slot) } else { None });
        let (mut nodes, mut values) = (Vec::new(), Vec::new());
        self.matches(scope, &mut |this, ()| {
            nodes.extend(slots().map(|slot| this.slots[slot].node));
            values.extend(keys.iter().map(|(key, _)| this.value(key)));
            GO_ON
        })?;
        let mut rows: Vec<_> = values.chunks(keys.len()).enumerate().collect();
        rows.sort_by(|(_, a), (_, b)| {
            let mut orders = keys.iter().zip(a.iter().zip(*b)).map(|((_, down), (a, b))| key_order(a, b, *down));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        });
        let width = slots().count();
        rows.into_iter().try_for_each(|(row, _)| {
            // A name is stale only if a node before it has changed, so that an index on the outer loop is kept.
            let (mut nodes, mut changed) = (nodes[row * width..].iter(), false);
            for clause in scope {
                match clause {
                    Clause::Scan(slot, _) if let Some(&node) = nodes.next() => {
                        changed |= std::mem::replace(&mut self.slots[*slot].node, node) != node;
                    }
                    Clause::Forget(named) if changed => self.known[*named] = None,
                    _ => {}
                }
            }
            self.emit(body, sink)
        })
    }

    pub(super) fn name(&mut self, name: &'a NewName) -> QName<'a> {
        match name {
            NewName::Fixed(name) => {
                QName { prefix: &name.prefix, local: Cow::Borrowed(&name.local), namespace: &name.namespace }
            }
            NewName::Computed(namespace, local) => QName { prefix: "", local: self.string(local), namespace },
            NewName::Of(element) => {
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

fn key_order<'a>(a: &Option<Atom<'a>>, b: &Option<Atom<'a>>, descending: bool) -> Ordering {
    match (a, b) {
        (Some(a), Some(b)) if descending => b.order(a),
        (Some(a), Some(b)) => a.order(b),
        _ => a.is_none().cmp(&b.is_none()),
    }
}
