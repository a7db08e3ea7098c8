//! Lowers one rule to one query: a scan of its nodes, and for each node all of its assertions.

use patc_ir::graph::{Id, Op, QueryGraph};
use patc_ir::plan::{Arithmetic, Axis, Comparison, Function, Heading, Kinds, NodeTest};
use patc_ir::value;

use super::model::{Assertion, Pattern, Piece, Rule, Text};
use crate::frontends::node_test;
use crate::frontends::xpath::pattern::{alternatives, may_overlap};
use crate::frontends::xpath::{Env, Lower, Result};

/// How much of an error's message is shown. It quotes text of any length.
const LONGEST_ERROR: f64 = 400.0;

/// A rule whose nodes and variables have been lowered, and to which assertions can be added.
pub struct Scan<'r> {
    rule: &'r Rule,
    /// The clauses that bind each node to which it applies, and its variables.
    scope: Vec<Id>,
    node: Id,
    env: Env,
    /// The errors of the pattern's `documents`.
    fatal: Option<Id>,
    /// Errors that keep a node from matching.
    unmatched: Option<Id>,
    /// The clauses that find a node of its context.
    candidates: Vec<Id>,
    heading: Option<Heading>,
    body: Vec<Id>,
}

impl<'r> Scan<'r> {
    pub fn new(lower: &mut Lower<'_>, pattern: &'r Pattern, place: usize) -> Result<Self> {
        let (rule, mut root, mut scope, mut fatal) = (&pattern.rules[place], lower.op(Op::Root), Vec::new(), None);
        if let Some(names) = &pattern.documents {
            let env = lower.at_root(root);
            let (roots, errors) = lower.catch(|lower| lower.subordinate_documents(names, &env))?;
            root = lower.member_of(roots);
            scope.push(lower.op(Op::Scan { variable: root, set: roots }));
            fatal = errors;
        }
        let (nodes, unmatched) =
            lower.catch(|lower| lower.under(&scope, |lower| lower.matching(&rule.context, root)))?;
        let node = lower.member_of(nodes);
        scope.push(lower.graph.apply(Op::Scan { variable: node, set: nodes }));
        let candidates = scope.clone();

        let own_tests = tests_of(lower, nodes);
        let earlier = pattern.rules[..place].iter().filter(|_| pattern.is_exclusive);
        for rival in earlier.flat_map(|rule| alternatives(&rule.context)).filter(|it| may_overlap(it, &rule.context)) {
            let (rivals, _) = lower.catch(|lower| lower.matching(rival, root))?;
            let is_taken = is_among(lower, node, own_tests.as_deref(), rivals);
            let is_free = lower.not(is_taken);
            scope.extend(lower.only_if(is_free));
        }
        let mut env = focus_on(lower, node);
        for variable in &rule.variables {
            env = lower.bounded(|lower| lower.declare(&variable.name, &variable.value, &env, &mut scope))?;
        }
        Ok(Self { rule, scope, node, env, fatal, unmatched, candidates, heading: None, body: Vec::new() })
    }

    pub fn add(&mut self, lower: &mut Lower<'_>, assertion: &Assertion, number: usize) -> Result<()> {
        let heading = Heading::of_failure(number, assertion.outline.name.clone());
        let (holds, errors) = lower.catch(|lower| lower.condition(&assertion.test, &self.env))?;
        let (finding, in_finding) = lower.catch(|lower| self.finding(lower, assertion, heading.clone()))?;
        let finding = unless_error(lower, in_finding, &heading, self.node, &[finding]);
        let is_found = if assertion.outline.is_report { holds } else { lower.not(holds) };
        let verdict = lower.graph.choose(is_found, &finding, &[]);
        self.body.extend(unless_error(lower, errors, &heading, self.node, &[verdict]));
        self.heading.get_or_insert(heading);
        Ok(())
    }

    fn finding(&self, lower: &mut Lower<'_>, assertion: &Assertion, mut heading: Heading) -> Result<Id> {
        let mut node = self.node;
        if let Some(subject) = &assertion.subject {
            let items = lower.expr(subject, &self.env)?;
            let (found, itself) = (lower.set(&items)?, lower.member_of(node));
            let is_found = lower.non_empty(found);
            let is_missing = lower.not(is_found);
            let otherwise = lower.graph.filter(node, itself, &[is_missing]);
            node = lower.graph.union(&[found, otherwise]);
        }
        let mut message = self.text(lower, &assertion.message)?;
        if lower.known_text(message) == Some("") {
            let outcome = if assertion.outline.is_report { "holds" } else { "fails" };
            message = lower.text(format!("{} {outcome}", assertion.test.quoted()));
        }
        let notes = assertion.notes.iter().map(|note| self.text(lower, &note.text)).collect::<Result<_>>()?;
        (heading.severity, heading.is_verdict) = (assertion.severity, true);
        heading.notes = assertion.notes.iter().map(|note| (note.kind, note.id.clone())).collect();
        Ok(lower.graph.add(Op::Assertion { heading: Box::new(heading), node, message, notes }, assertion.span))
    }

    /// With its white space normalised.
    fn text(&self, lower: &mut Lower<'_>, text: &Text) -> Result<Id> {
        let mut parts = Vec::new();
        for piece in text {
            parts.push(match piece {
                Piece::Text(text) => lower.text(folded(text)),
                Piece::Value(expr) => lower.shown(expr, &self.env)?,
            });
        }
        let whole = lower.concat(&parts);
        Ok(match lower.known_text(whole).map(folded) {
            Some(text) => lower.text(text.trim_matches(' ')),
            None => lower.call(Function::NormalizeSpace, &[whole]),
        })
    }

    /// `None` if it has no assertion.
    pub fn query(&self, lower: &mut Lower<'_>) -> Option<QueryGraph> {
        let (root, scope) = (lower.op(Op::Root), lower.needed(&self.scope, &self.body));
        let findings = lower.graph.for_matches(scope, Vec::new(), &self.body);
        let items = unless_error(lower, self.fatal, self.heading.as_ref()?, root, &[findings]);
        Some(self.finish(lower, &items))
    }

    /// A query with a value for each node that its context fails on, if there can be one.
    pub fn unmatched(&self, lower: &mut Lower<'_>) -> Option<QueryGraph> {
        let message = lower.member_of(self.unmatched?);
        let value = lower.op(Op::Value(message));
        let values = lower.graph.for_each(message, self.unmatched?, &[value]);
        Some(self.finish(lower, &[values]))
    }

    /// A query with a value if its context matches a node.
    pub fn applies(&self, lower: &mut Lower<'_>) -> QueryGraph {
        let (exists, nothing) = (lower.op(Op::Exists { scope: self.candidates.clone() }), lower.text(""));
        let value = lower.op(Op::Value(nothing));
        let answer = lower.graph.choose(exists, &[value], &[]);
        self.finish(lower, &[answer])
    }

    fn finish(&self, lower: &mut Lower<'_>, items: &[Id]) -> QueryGraph {
        let (shared, items) = (lower.needed(&lower.shared, items), lower.graph.sequence(items));
        let root = lower.graph.add(Op::Query { shared, items }, self.rule.span);
        // An expression and its errors share nodes, and so variables, which no pass expects.
        let (mut graph, root) = lower.graph.unfolded(root);
        let root = graph.name_repeats(root);
        let query = QueryGraph { name: self.rule.name.clone(), wrapped: true, graph, root };
        debug_assert_eq!(patc_ir::graph::verify(&query), Ok(()));
        query
    }
}

/// With one space for each run of white space.
fn folded(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    for c in text.chars().map(|c| if value::is_space(c) { ' ' } else { c }) {
        folded.extend((c != ' ' || !folded.ends_with(' ')).then_some(c));
    }
    folded
}

/// A node's position is that among the elements of its parent.
fn focus_on(lower: &mut Lower<'_>, node: Id) -> Env {
    let one = lower.op(Op::Number(1.0));
    let plus = |lower: &mut Lower<'_>, left, axis| {
        let siblings = lower.graph.step(node, axis, NodeTest::Any, &[], lower.graph.span(node));
        let right = lower.call(Function::Count, &[siblings]);
        lower.op(Op::Arithmetic { operator: Arithmetic::Add, left, right })
    };
    let position = plus(lower, one, Axis::PrecedingSibling);
    let last = plus(lower, position, Axis::FollowingSibling);
    lower.at_node(node, position, last)
}

/// The tests of one node for a context, unless that is more than steps downward.
fn tests_of(lower: &mut Lower<'_>, nodes: Id) -> Option<Vec<node_test::Pattern>> {
    let (current, span) = (lower.member_of(nodes), lower.graph.span(nodes));
    node_test::of_set(&mut lower.graph, nodes, current, span).ok()
}

/// Whether a node, which passes one of its `own` tests, is among those that an earlier rule matches.
fn is_among(lower: &mut Lower<'_>, node: Id, own: Option<&[node_test::Pattern]>, rivals: Id) -> Id {
    let (kinds, span) = (lower.graph.set(node).kinds, lower.graph.span(rivals));
    let Some(others) = tests_of(lower, rivals).filter(|_| kinds == Kinds::ELEMENT || kinds == Kinds::ATTRIBUTE) else {
        return lower.compare(Comparison::Is, node, rivals);
    };
    let mut tests = Vec::new();
    for other in others.iter().filter(|other| lower.graph.set(other.variable).kinds.meets(kinds)).collect::<Vec<_>>() {
        let has_name = match kinds {
            _ if own.is_some_and(|own| own.iter().all(|own| other.test.covers(&own.test))) => lower.all(&[]),
            Kinds::ELEMENT => {
                let itself = lower.graph.step(node, Axis::Itself, other.test.clone(), &[], span);
                lower.non_empty(itself)
            }
            _ => {
                let owner = lower.graph.step(node, Axis::Parent, NodeTest::Node, &[], span);
                let named = lower.graph.step(owner, Axis::Attribute, other.test.clone(), &[], span);
                lower.compare(Comparison::Is, node, named)
            }
        };
        let meets_condition = lower.graph.instantiate(other.condition, other.variable, node);
        tests.push(lower.all(&[has_name, meets_condition]));
    }
    lower.any(&tests)
}

/// A finding for the first of some errors, and without one some content.
fn unless_error(lower: &mut Lower<'_>, errors: Option<Id>, heading: &Heading, node: Id, content: &[Id]) -> Vec<Id> {
    let Some(errors) = errors else { return content.into() };
    let first = lower.call(Function::First, &[errors]);
    let variable = lower.graph.variable_for(first, "error", false, lower.graph.span(first));
    let [start, length] = [1.0, LONGEST_ERROR].map(|number| lower.op(Op::Number(number)));
    let text = lower.call(Function::NormalizeSpace, &[variable]);
    let parts = [lower.text("cannot be checked: "), lower.call(Function::Substring, &[text, start, length])];
    let (message, nothing) = (lower.concat(&parts), lower.text(""));
    let finding = lower.op(Op::Assertion { heading: Box::new(heading.clone()), node, message, notes: Vec::new() });
    let has_error = lower.compare(Comparison::NotEqual, variable, nothing);
    let (named, verdict) =
        (lower.op(Op::Let { variable, value: first }), lower.graph.choose(has_error, &[finding], content));
    vec![lower.graph.for_matches(vec![named], Vec::new(), &[verdict])]
}
