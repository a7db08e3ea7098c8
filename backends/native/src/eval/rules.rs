//! Applies template rules. A rule can be entered again while it is at work, so it puts its variables aside first.

use std::rc::Rc;

use patc_xml::{Document, Kind, NodeFilter};

use super::content::Sink;
use super::cost::charge;
use super::{Binding, Eval, Flow, GO_ON, Known, NodeId, Traced};
use crate::code::{Apply, Rule, Value};

/// More stack is taken when less than this is left, which is enough for the deepest content of one rule.
const RESERVE: usize = if cfg!(debug_assertions) { 16 << 20 } else { 4 << 20 };

/// What the rules that are at work have put aside.
#[derive(Default)]
pub(super) struct Frames<'a> {
    slots: Vec<(Binding, Traced<'a>)>,
    known: Vec<Option<Rc<Known<'a>>>>,
}

impl<'a> Eval<'a> {
    pub(super) fn apply(&mut self, apply: &'a Apply, sink: Sink<'_>) -> Flow {
        let Some(node) = self.first(&apply.node) else { return GO_ON };
        let (mode, document) = (&self.code.modes[apply.mode], self.document(node));
        let first = if document.node(node.node).kind() == Kind::Text { mode.for_text } else { 0 };
        let Some(rule) = mode.rules[first..].iter().find(|rule| self.is_rule_for(rule, document, node)) else {
            return GO_ON;
        };
        let binding = Binding { node, position: self.place(&apply.position), last: self.place(&apply.last) };
        if !rule.applies {
            self.slots[rule.slots.start] = binding;
            return self.emit(&rule.body, sink);
        }
        self.put_aside(rule);
        self.slots[rule.slots.start] = binding;
        let flow = stacker::maybe_grow(RESERVE, 8 * RESERVE, || self.emit(&rule.body, sink));
        self.take_back(rule);
        flow
    }

    #[inline]
    fn is_rule_for(&mut self, rule: &'a Rule, document: &Document, id: NodeId) -> bool {
        charge(1);
        let is_root = || document.node(id.node).kind() == Kind::Root;
        let passes = match rule.filter {
            None => is_root(),
            Some(filter) => document.passes(id.node, filter) && !(filter == NodeFilter::AnyKind && is_root()),
        };
        passes
            && rule.condition.as_ref().is_none_or(|(slot, test)| {
                self.slots[*slot].node = id;
                self.test(test)
            })
    }

    fn place(&mut self, number: &'a Option<Value>) -> u32 {
        let whole = number.as_ref().and_then(|number| self.value(number)?.into_number()?.to_whole());
        whole.and_then(|whole| whole.try_into().ok()).unwrap_or(0)
    }

    fn put_aside(&mut self, rule: &Rule) {
        let slots = rule.slots.clone().map(|slot| (self.slots[slot], std::mem::take(&mut self.bound_members[slot])));
        self.frames.slots.extend(slots);
        self.frames.known.extend(rule.names.iter().map(|&named| self.known[named].take()));
    }

    fn take_back(&mut self, rule: &Rule) {
        for slot in rule.slots.clone().rev() {
            (self.slots[slot], self.bound_members[slot]) = self.frames.slots.pop().unwrap_or_default();
        }
        for &named in rule.names.iter().rev() {
            self.known[named] = self.frames.known.pop().flatten();
        }
    }
}
