//! Paths and their predicates.
//!
//! `from` is `None` throughout if the path so far had an error: its later names and predicates are still checked.

use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Axis, Comparison, Kinds, Name, NodeTest, Scalar, Type};
use patc_ir::{Diagnostic, Span};

use super::Lower;
use super::env::{Env, Focus, Meaning};
use crate::names::{callables, names};
use crate::syntax::ast::{Expr, ExprKind, Operator, Step, StepKind, Word};
use crate::syntax::spell;

/// Whether `expr` is steps that can follow any node.
pub fn is_relative(expr: &Expr, env: &Env) -> bool {
    match &expr.kind {
        ExprKind::Path(false, steps) => match &steps[0].kind {
            StepKind::Expr(first) => is_relative(first, env),
            _ => true,
        },
        ExprKind::Var(name) => matches!(env.find(name), Some(Meaning::Path(..) | Meaning::Unknown)),
        ExprKind::Parens(items) => !items.is_empty() && items.iter().all(|item| is_relative(item, env)),
        ExprKind::Chain(_, rest) => {
            rest[0].0 == Operator::Union && expr.children().iter().all(|it| is_relative(it, env))
        }
        _ => false,
    }
}

impl<'db> Lower<'db> {
    pub fn path(&mut self, absolute: bool, steps: &'db [Step], span: Span, env: &Env<'db>) -> Option<Id> {
        match steps {
            [first, ..] if absolute && env.is_mark && (first.deep || self.is_at_root(env)) => {
                let start = self.focus(span, "/", env);
                self.steps(start, false, steps, env)
            }
            _ if absolute => {
                let root = self.root(span);
                self.steps(Some(root), false, steps, env)
            }
            [Step { kind: StepKind::Expr(start), predicates, .. }, rest @ ..] => {
                let start = match &start.kind {
                    ExprKind::Parens(items) if items.len() > 1 => {
                        self.sequence(items, start.span, predicates, !rest.is_empty(), env)
                    }
                    _ => {
                        let start = self.expr(start, env);
                        self.filtered(start, predicates, env)
                    }
                };
                self.steps(start, false, rest, env)
            }
            // A def may have the name of a kind of node.
            [Step { kind: StepKind::Axis(Axis::Child, test), predicates, .. }, rest @ ..]
                if let Some(name) = test.text.strip_suffix("()").filter(|&name| name != "text")
                    && !callables(self.db, env.file, name).is_empty() =>
            {
                let start = self.call(&Word { text: name.into(), span: test.span }, &[], test.span, env);
                let start = self.filtered(start, predicates, env);
                self.steps(start, false, rest, env)
            }
            _ => {
                let start = self.focus(span, &steps.first().map(spell::step).unwrap_or_default(), env);
                self.steps(start, false, steps, env)
            }
        }
    }

    /// `(a, b)` at the start of a path. Of sets, `[1]` picks a node, and steps start at their union. All else is a list.
    fn sequence(
        &mut self,
        items: &'db [Expr],
        span: Span,
        predicates: &'db [Expr],
        has_steps: bool,
        env: &Env<'db>,
    ) -> Option<Id> {
        let operands = self.operands_of_list(items, env)?;
        let sets: Vec<Id> = operands.iter().map(|&(id, _)| id).filter(|&id| self.graph.is_set(id)).collect();
        let (start, predicates) = match predicates {
            _ if sets.len() < operands.len() => (self.list_of(&operands, span), predicates),
            [Expr { kind: ExprKind::Number(place), .. }, later @ ..] if place.as_literal() == Some(1.0) => {
                (self.first_of_sets(&sets, span), later)
            }
            [] if has_steps => (Some(self.graph.union(&sets)), predicates),
            _ => (self.list_of(&operands, span), predicates),
        };
        self.filtered(start, predicates, env)
    }

    /// The first node of the first set that has one.
    fn first_of_sets(&mut self, sets: &[Id], span: Span) -> Option<Id> {
        let (&last, earlier) = sets.split_last()?;
        let chosen = earlier.iter().rev().try_fold(last, |otherwise, &set| {
            let either = self.or_else(set, otherwise);
            self.shallow(either, span)
        })?;
        Some(self.at_most_one(chosen))
    }

    /// The nodes of `set`, or those of `otherwise` if there are none.
    pub fn or_else(&mut self, set: Id, otherwise: Id) -> Id {
        let (again, node) = (self.graph.duplicate(set), self.node_of(otherwise));
        let found = self.graph.non_empty(again);
        let none = self.graph.not(found);
        let otherwise = self.graph.filter(otherwise, node, &[none]);
        self.graph.union(&[set, otherwise])
    }

    /// What `/` stands for.
    pub fn root(&mut self, span: Span) -> Id {
        let all = |name: &str| Op::Input { name: name.into(), collection: true, together: true };
        self.graph.add(self.main_documents.map_or(Op::Root, all), span)
    }

    fn is_at_root(&self, env: &Env<'db>) -> bool {
        matches!(env.focus, Focus::Node(node) if self.graph.set(node).kinds == Kinds::ROOT)
    }

    /// With `deep`, `//` stands before the first step.
    pub fn steps(&mut self, mut from: Option<Id>, mut deep: bool, steps: &'db [Step], env: &Env<'db>) -> Option<Id> {
        for step in steps {
            deep |= step.deep;
            if step.kind == StepKind::Current && step.predicates.is_empty() {
                continue;
            }
            if step.kind != StepKind::Current || deep {
                from = from.and_then(|from| self.nodes((from, self.graph.span(from))));
            }
            let next = self.bounded(step.span, |lower| lower.step(from, std::mem::take(&mut deep), step, env));
            from = next.and_then(|id| self.shallow(id, step.span));
        }
        if deep { self.nodes((from?, self.graph.span(from?))).map(|from| self.all_below(from)) } else { from }
    }

    fn step(&mut self, from: Option<Id>, deep: bool, step: &'db Step, env: &Env<'db>) -> Option<Id> {
        let (axis, found) = match &step.kind {
            StepKind::Axis(axis, test) => (*axis, self.look_up((from, deep), (*axis, test), step.span, env)),
            StepKind::Parent => (Axis::Parent, Some((NodeTest::Node, None))),
            StepKind::Current => {
                let nodes = self.steps(from, deep, &[], env);
                return self.filtered_alone(nodes, &step.predicates, env);
            }
            StepKind::Expr(value) if !is_relative(value, env) && !matches!(value.kind, ExprKind::Var(_)) => {
                let from = self.steps(from, deep, &[], env);
                return self.value_step(from, value, &step.predicates, false, env);
            }
            StepKind::Expr(inner) => {
                let nodes = self.relative(from, deep, inner, env);
                return self.filtered_after(from, nodes, step, env);
            }
        };
        let (test, shape) = found.map_or((None, None), |(test, shape)| (Some(test), shape));
        let from = from.map(|from| match axis {
            _ if !deep => from,
            Axis::Child | Axis::Attribute => {
                self.graph.step(from, Axis::DescendantOrSelf, NodeTest::Node, &[], step.span)
            }
            _ => self.all_below(from),
        });
        let bare = from.zip(test.clone()).map(|(from, test)| self.graph.step(from, axis, test, &[], step.span));
        self.shapes.note(&self.graph, bare, shape.as_ref());
        let predicates = self.all(&step.predicates, |lower, predicate| lower.predicate(bare, predicate, env))?;
        let nodes = self.graph.step(from?, axis, test?, &predicates, step.span);
        self.shapes.note(&self.graph, Some(nodes), shape.as_ref());
        Some(nodes)
    }

    /// What `//` stands for before a step that is not to a child or an attribute.
    fn all_below(&mut self, from: Id) -> Id {
        let below = [NodeTest::Any, NodeTest::Text].map(|test| {
            let from = self.graph.duplicate(from);
            self.graph.step(from, Axis::Descendant, test, &[], self.graph.span(from))
        });
        self.graph.union(&[from, below[0], below[1]])
    }

    pub fn node_test(&mut self, axis: Axis, test: &Word, env: &Env<'db>) -> Option<NodeTest> {
        let default = names(self.db, env.file).declared.default_namespace.as_deref();
        let unprefixed = default.filter(|_| axis != Axis::Attribute).unwrap_or_default();
        Some(match test.text.as_str() {
            "*" => NodeTest::Any,
            "text()" => NodeTest::Text,
            "comment()" => NodeTest::Comment,
            "node()" if axis == Axis::Attribute => NodeTest::Any,
            "node()" if axis == Axis::Parent => NodeTest::Node,
            "node()" => NodeTest::AnyKind,
            text if let Some(target) =
                text.strip_prefix("processing-instruction(").and_then(|it| it.strip_suffix(')')) =>
            {
                NodeTest::ProcessingInstruction(Some(target.into()).filter(|_| !target.is_empty()))
            }
            // A marked XSD gives its names in full.
            text if let Some((namespace, name)) = text.strip_prefix('{').and_then(|rest| rest.rsplit_once('}')) => {
                let (prefix, local) = name.split_once(':').unwrap_or(("", name));
                NodeTest::Name(Name::new(prefix, namespace, local))
            }
            text if let Some(local) = text.strip_prefix("*:") => NodeTest::Local(local.into()),
            text if text.ends_with('*') => NodeTest::Namespace(self.name(test, "", env)?),
            _ => NodeTest::Name(self.name(test, unprefixed, env)?),
        })
    }

    /// A path formal, or paths in parentheses, as a step.
    pub fn relative(&mut self, from: Option<Id>, deep: bool, path: &'db Expr, env: &Env<'db>) -> Option<Id> {
        self.bounded(path.span, |lower| match &path.kind {
            ExprKind::Var(name) => lower.follow(from, deep, name, path.span, env),
            _ if !is_relative(path, env) => {
                let from = lower.steps(from, deep, &[], env);
                lower.value_step(from, path, &[], true, env)
            }
            ExprKind::Path(_, steps) => lower.steps(from, deep, steps, env),
            _ => {
                let members = lower.all(path.children(), |lower, member| {
                    let from = from.map(|from| lower.graph.duplicate(from));
                    Some((lower.relative(from, deep, member, env)?, member.span))
                })?;
                match members[..] {
                    [(only, _)] => Some(only),
                    _ => lower.all(members, Self::nodes).map(|sets| lower.graph.union(&sets)),
                }
            }
        })
    }

    /// The path formal `name` as a step.
    pub fn follow(&mut self, from: Option<Id>, deep: bool, name: &str, span: Span, env: &Env<'db>) -> Option<Id> {
        if let Some(Meaning::Path(path, written)) = env.find(name) {
            return self.relative(from, deep, path, written);
        }
        self.variable(name, span, env)?;
        let error = Diagnostic::error(format!("`${name}` is no step")).at(span, "it holds a value, not a path");
        self.fail(
            error.hint(format!("only a formal declared as `${name}: path` can follow `/`; to divide, write `div`")),
        )
    }

    fn predicate(&mut self, nodes: Option<Id>, test: &'db Expr, env: &Env<'db>) -> Option<Id> {
        let variable = nodes.map(|nodes| self.node_of(nodes));
        let (value, span) = self.operand(test, &env.focused(variable.map_or(Focus::Broken, Focus::Predicate)))?;
        let condition = if self.graph.ty(value) == Type::Value(Scalar::Number) {
            let position = self.graph.add(Op::Position(variable?), span);
            let value = self.exact(value);
            self.graph.compare(Comparison::Equal, position, value)
        } else {
            if self.graph.ty(value) == Type::List(Scalar::Number) {
                let warning = Diagnostic::warning("this list is a condition, and no position")
                    .at(span, "it holds if it has a member");
                self.report(warning.hint("write `position() = …` for positions, or `exists(…)` for the condition"));
            }
            self.condition((value, span))?
        };
        Some(self.graph.add(Op::Predicate { variable: variable?, condition }, span))
    }

    /// Predicates whose positions count in all of a set or a list. They make a list of a value.
    pub fn filtered(&mut self, nodes: Option<Id>, tests: &'db [Expr], env: &Env<'db>) -> Option<Id> {
        let nodes = nodes.map(|it| if tests.is_empty() || self.graph.is_set(it) { it } else { self.graph.as_list(it) });
        let predicates = self.all(tests, |lower, test| lower.predicate(nodes, test, env))?;
        predicates.into_iter().try_fold(nodes?, |nodes, predicate| {
            let filtered = self.graph.apply(Op::Filter { set: nodes, predicate });
            self.shallow(filtered, self.graph.span(predicate))
        })
    }

    /// Predicates on `.`, which is alone in its set.
    fn filtered_alone(&mut self, nodes: Option<Id>, tests: &'db [Expr], env: &Env<'db>) -> Option<Id> {
        let nodes = nodes?;
        if !self.graph.is_set(nodes) || !self.graph.is_many(nodes) {
            return self.filtered(Some(nodes), tests, env);
        }
        let node = self.node_of(nodes);
        let kept = self.filtered(Some(node), tests, env)?;
        let test = self.graph.non_empty(kept);
        Some(self.graph.filter(nodes, node, &[test]))
    }

    /// Predicates after a step that is a whole path. From one node their positions have one meaning; from many, two.
    fn filtered_after(&mut self, from: Option<Id>, nodes: Option<Id>, step: &'db Step, env: &Env<'db>) -> Option<Id> {
        let filtered = self.filtered(nodes, &step.predicates, env)?;
        let mut filters =
            std::iter::successors(Some(filtered), |&it| self.graph.unfiltered(it)).take(step.predicates.len());
        let positional = filters.any(|filter| self.graph.as_filtered(filter).is_none());
        if positional && (step.deep || self.graph.ty(from?).is_many()) {
            let error = Diagnostic::error("a position after this step needs a single node before it");
            let hint = "bind the node first with `$x in …`, or put the whole path in parentheses";
            return self.fail(error.at(step.span, "it starts at many nodes").hint(hint));
        }
        Some(filtered)
    }
}
