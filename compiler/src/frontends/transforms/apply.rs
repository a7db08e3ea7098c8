//! `apply` is a loop, whose body hands each node to the rules.
//!
//! No rule gives an attribute. Those that `otherwise copy` copies are found here, and go into the start tag of the
//! element around the `apply`. So none can come after content, on which engines differ.

use std::collections::HashSet;

use patc_ir::graph::{Graph, Id, Op};
use patc_ir::plan::{Axis, Comparison, Function, Kinds, NodeTest, Scalar, Type};
use patc_ir::{Diagnostic, Span};

use super::{Otherwise, Pattern, known_test};
use crate::frontends::expressions::{Env, Focus, Lower};
use crate::syntax::ast::Apply;

/// The parts of a loop that is an `apply`.
#[derive(Clone, Copy)]
pub struct Applied {
    pub set: Id,
    pub mode: usize,
    scan: Id,
    node: Id,
}

pub fn as_apply(graph: &Graph, id: Id) -> Option<Applied> {
    let Op::For { scope, body, .. } = graph.op(id) else { return None };
    let (&[scan], &[only]) = (&scope[..], graph.members(*body)) else { return None };
    let Op::Apply { mode, node, .. } = *graph.op(only) else { return None };
    Some(Applied { set: graph.op(scan).as_binding()?.1, mode, scan, node })
}

/// The members of a union, or the set itself.
pub fn parts(graph: &Graph, set: Id) -> Vec<Id> {
    if let Op::Union(sets) = graph.op(set) { sets.iter().flat_map(|&it| parts(graph, it)).collect() } else { vec![set] }
}

impl<'db> Lower<'db> {
    pub fn apply_rules(&mut self, apply: &'db Apply, span: Span, env: &Env<'db>) -> Option<Id> {
        let set = match &apply.path {
            Some(path) => self.lower_as(path, env, Self::nodes),
            None => self.focus(span, ".", env).map(|it| self.graph.step(it, Axis::Child, NodeTest::AnyKind, &[], span)),
        };
        let mode = apply.mode.as_ref().map_or(Some(0), |name| self.mode(name));
        let node = set.map(|set| self.node_of(set));
        let mut for_keys = env.focused(node.zip(set).map_or(Focus::Broken, |(node, set)| Focus::Step(node, set)));
        for_keys.row = None;
        let order = self.order_by(&apply.order, &for_keys);
        let applied = each(&mut self.graph, (node?, set?), order?, mode?, span);
        if !self.copied_attributes(applied).is_empty() {
            self.rules.as_mut()?.homeless.push(applied);
        }
        Some(applied)
    }

    pub(super) fn apply_to_each(&mut self, set: Id, mode: usize) -> Id {
        let (node, span) = (self.graph.node_of(set), self.graph.span(set));
        each(&mut self.graph, (node, set), Vec::new(), mode, span)
    }

    fn written(&self, mode: usize) -> impl Iterator<Item = &Pattern> {
        self.rules.iter().flat_map(|rules| &rules.patterns).filter(move |it| it.0 == mode).map(|it| &it.1)
    }

    /// Whether one written rule takes every node that has one of some kinds and passes a test.
    pub(super) fn is_always_matched(&self, mode: usize, kinds: Kinds, test: &NodeTest) -> bool {
        self.written(mode).any(|it| {
            kinds.within(self.graph.set(it.variable).kinds) && it.test.covers(test) && it.is_unconditional(&self.graph)
        })
    }

    /// What the `apply`s directly in an element add to its start tag.
    pub fn applied_attributes(&mut self, content: &[Id]) -> Vec<Id> {
        let sets = content.iter().flat_map(|&piece| self.attribute_sets(piece)).collect::<Vec<_>>();
        sets.into_iter().map(|set| self.graph.apply(Op::CopyAttributes(set))).collect()
    }

    fn attribute_sets(&mut self, content: Id) -> Vec<Id> {
        let Some(rules) = &mut self.rules else { return Vec::new() };
        rules.homeless.retain(|&applied| applied != content);
        let Op::Choose { condition, yes, no } = *self.graph.op(content) else { return self.copied_attributes(content) };
        let mut sets = Vec::new();
        for (branch, holds) in [(yes, true), (no, false)] {
            for piece in self.graph.members(branch).to_vec() {
                for set in self.attribute_sets(piece) {
                    let (test, node) = (self.graph.duplicate(condition), self.graph.node_of(set));
                    let test = if holds { test } else { self.graph.not(test) };
                    sets.push(self.graph.filter(set, node, &[test]));
                }
            }
        }
        sets
    }

    /// The attributes that an `apply` copies, as no written rule matches them.
    fn copied_attributes(&mut self, content: Id) -> Vec<Id> {
        let copies = self.rules.as_ref().is_some_and(|rules| rules.otherwise == Otherwise::Copy);
        let Some(Applied { set, mode, .. }) = as_apply(&self.graph, content).filter(|_| copies) else {
            return Vec::new();
        };
        let mut sets = Vec::new();
        for part in parts(&self.graph, set) {
            let (kinds, test) = (self.graph.set(part).kinds, known_test(&self.graph, part));
            if !kinds.meets(Kinds::ATTRIBUTE) || self.is_always_matched(mode, Kinds::ATTRIBUTE, &test) {
                continue;
            }
            let part = self.graph.duplicate(part);
            let attributes = if kinds == Kinds::ATTRIBUTE { part } else { only_attributes(&mut self.graph, part) };
            let is_rival =
                |it: &&Pattern| self.graph.set(it.variable).kinds == Kinds::ATTRIBUTE && it.test.overlaps(&test);
            let rivals: Vec<Pattern> = self.written(mode).filter(is_rival).cloned().collect();
            let node = self.graph.node_of(attributes);
            let unmatched: Vec<Id> = rivals.iter().map(|it| fails(&mut self.graph, it, node)).collect();
            sets.push(self.graph.filter(attributes, node, &unmatched));
        }
        sets
    }

    pub(super) fn warn_of_lost_attributes(&mut self) {
        for applied in self.rules.as_mut().map(|rules| std::mem::take(&mut rules.homeless)).unwrap_or_default() {
            let warning = Diagnostic::warning("an attribute without a rule is left out here");
            let hint = "to copy it, put the `apply` directly into an element; otherwise write a rule for `@*`";
            self.report(warning.at(self.graph.span(applied), "there is no start tag to copy it into").hint(hint));
        }
    }
}

fn each(graph: &mut Graph, (node, set): (Id, Id), order: Vec<Id>, mode: usize, span: Span) -> Id {
    let scan = graph.add(Op::Scan { variable: node, set }, graph.span(set));
    let call = graph.add(Op::Apply { mode, node, position: None, last: None }, span);
    let body = graph.sequence(&[call]);
    graph.add(Op::For { scope: vec![scan], order, body }, span)
}

/// The attributes in a set that can hold other nodes too.
fn only_attributes(graph: &mut Graph, set: Id) -> Id {
    let span = graph.span(set);
    let owners = graph.step(set, Axis::Parent, NodeTest::Node, &[], span);
    let all = graph.step(owners, Axis::Attribute, NodeTest::Any, &[], span);
    let (node, again) = (graph.node_of(all), graph.duplicate(set));
    let is_among = graph.compare(Comparison::Is, node, again);
    graph.filter(all, node, &[is_among])
}

/// Whether an attribute does not match a pattern for attributes.
fn fails(graph: &mut Graph, pattern: &Pattern, attribute: Id) -> Id {
    let wanted = match &pattern.test {
        NodeTest::Name(name) if name.namespace.is_empty() => vec![(Function::Name, &name.local)],
        NodeTest::Name(name) => vec![(Function::LocalName, &name.local), (Function::NamespaceUri, &name.namespace)],
        NodeTest::Namespace(name) => vec![(Function::NamespaceUri, &name.namespace)],
        NodeTest::Local(local) => vec![(Function::LocalName, local)],
        _ => Vec::new(),
    };
    let mut tests = Vec::new();
    for (function, text) in wanted {
        let (part, text) = (graph.call(function, &[attribute]), graph.apply(Op::String(text.clone())));
        tests.push(graph.compare(Comparison::Equal, part, text));
    }
    if !pattern.is_unconditional(graph) {
        tests.push(graph.instantiate(pattern.condition, pattern.variable, attribute));
    }
    let matches = graph.and(&tests);
    graph.not(matches)
}

/// Fits each `apply` to the rules of its mode: it counts only if they ask, and leaves out attributes that give nothing.
pub fn settle(graph: &mut Graph, transform: Id) -> Id {
    let (mut counts, mut sizes, mut wants_attributes) = (HashSet::new(), HashSet::new(), HashSet::new());
    for rule in graph.operands(transform) {
        let Op::Rule { mode, variable, body, .. } = *graph.op(rule) else { continue };
        let has = |wanted: Op| graph.below(body).any(|it| *graph.op(it) == wanted);
        sizes.extend(has(Op::Last(variable)).then_some(mode));
        counts.extend((has(Op::Position(variable)) || sizes.contains(&mode)).then_some(mode));
        let is_for_attributes = graph.set(variable).kinds == Kinds::ATTRIBUTE;
        wants_attributes.extend((is_for_attributes && !graph.members(body).is_empty()).then_some(mode));
    }
    graph.rewrite(transform, &mut |graph, id| {
        let is_idle = |graph: &Graph, set: Id, mode: usize| {
            graph.set(set).kinds == Kinds::ATTRIBUTE && !wants_attributes.contains(&mode)
        };
        if let Op::Sequence(members) = graph.op(id) {
            let is_needed = |it: &Id| !as_apply(graph, *it).is_some_and(|it| is_idle(graph, it.set, it.mode));
            let kept: Vec<Id> = members.iter().copied().filter(is_needed).collect();
            return (kept.len() < members.len()).then(|| graph.sequence(&kept));
        }
        let Applied { set, mode, scan, node } = as_apply(graph, id).filter(|it| !is_idle(graph, it.set, it.mode))?;
        let Op::For { body, .. } = *graph.op(id) else { return None };
        if counts.contains(&mode) {
            let row = graph.variable("row", false, Type::Value(Scalar::Number), graph.span(id));
            let position = Some(graph.apply(Op::Position(row)));
            let last = sizes.contains(&mode).then(|| graph.apply(Op::Last(row)));
            let call = graph.add(Op::Apply { mode, node, position, last }, graph.span(id));
            let inside = graph.sequence(&[call]);
            let numbered = graph.apply(Op::Row { variable: row, body: inside });
            let numbered = graph.sequence(&[numbered]);
            return Some(graph.with_operand(id, body, numbered));
        }
        let (idle, kept): (Vec<Id>, Vec<Id>) = parts(graph, set).into_iter().partition(|&it| is_idle(graph, it, mode));
        let narrowed = (!idle.is_empty()).then(|| graph.union(&kept))?;
        let narrowed = graph.with_operand(scan, set, narrowed);
        Some(graph.with_operand(id, scan, narrowed))
    })
}
