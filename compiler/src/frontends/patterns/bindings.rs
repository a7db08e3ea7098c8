//! Bindings in any order become the clauses of a scope.

use std::collections::BTreeSet;

use patc_ir::Diagnostic;
use patc_ir::graph::{Id, Op};
use patc_ir::pattern::{Kind, Pattern, Wait};
use patc_ir::plan::{Comparison, Type};

use crate::frontends::expressions::{Env, Lower, Meaning, Operand};
use crate::limits;
use crate::syntax::ast::{Binding, Expr, ExprKind, Graph};

impl<'db> Lower<'db> {
    /// The clauses, and what names mean after them.
    pub fn scope(&mut self, graph: &'db Graph, outer: &Env<'db>) -> (Option<Vec<Id>>, Env<'db>) {
        let (ordered, waiting) = self.order(&graph.bindings, outer);
        let mut env = outer.clone();
        let mut clauses = Vec::new();
        let mut named: Vec<&Binding> = Vec::new();
        for binding in ordered {
            let earlier = named.iter().find(|earlier| earlier.name.text == binding.name.text).copied();
            clauses.push(match self.is_visible(&binding.name.text, &env) {
                true => self.bound_again(binding, earlier, &env).map(|test| vec![test]),
                false => self.binding(binding, false, &mut env),
            });
            named.push(binding);
        }
        for binding in waiting {
            clauses.push(None);
            env = env.with(&binding.name.text, Meaning::Unknown);
        }
        (self.with_condition(clauses, graph, &env), env)
    }

    /// The same for XPath's loops, whose bindings are taken as written and hide other variables of their names.
    pub fn hiding_scope(&mut self, graph: &'db Graph, outer: &Env<'db>) -> (Option<Vec<Id>>, Env<'db>) {
        let mut env = outer.clone();
        if self.has_too_many(&graph.bindings) {
            return (None, env);
        }
        let clauses = graph.bindings.iter().map(|binding| self.binding(binding, true, &mut env)).collect();
        (self.with_condition(clauses, graph, &env), env)
    }

    /// The clauses of the bindings, then that of the graph's condition.
    pub fn with_condition(
        &mut self,
        mut clauses: Vec<Option<Vec<Id>>>,
        graph: &'db Graph,
        env: &Env<'db>,
    ) -> Option<Vec<Id>> {
        if let Some(condition) = &graph.condition {
            let condition = self.lower_as(condition, env, Self::condition);
            clauses.push(condition.map(|condition| vec![self.graph.apply(Op::Where(condition))]));
        }
        Some(clauses.into_iter().collect::<Option<Vec<_>>>()?.concat())
    }

    /// The clauses, then `last` as `want` makes it.
    pub fn scope_with(
        &mut self,
        graph: &'db Graph,
        last: &'db Expr,
        env: &Env<'db>,
        want: fn(&mut Self, Operand) -> Option<Id>,
    ) -> Option<(Vec<Id>, Id)> {
        let (clauses, env) = self.scope(graph, env);
        let last = self.lower_as(last, &env, want);
        clauses.zip(last)
    }

    /// The test that a second binding of a variable stands for.
    fn bound_again(&mut self, binding: &'db Binding, earlier: Option<&Binding>, env: &Env<'db>) -> Option<Id> {
        let Binding { name, each, value } = binding;
        let value = self.operand(value, env);
        let bound = self.variable(&name.text, name.span, env)?;
        self.annotate_value(name.span, bound);
        if *each && earlier.is_none_or(|earlier| earlier.each) && self.graph.is_set(bound) {
            let right = self.nodes(value?)?;
            let same = self.graph.add(Op::Compare { comparison: Comparison::Is, left: bound, right }, name.span);
            return Some(self.graph.apply(Op::Where(same)));
        }
        let error =
            Diagnostic::error(format!("`${}` already has a value", name.text)).at(name.span, "bound again here");
        let error = earlier.iter().fold(error, |error, earlier| error.at(earlier.name.span, "first bound here"));
        self.fail(error.hint("choose another name; only a node can be bound twice, with `in`, and that tests it"))
    }

    /// The clauses of a binding. With `takes_value`, `in` may be followed by a single value, as in XPath.
    pub fn binding(&mut self, binding: &'db Binding, takes_value: bool, env: &mut Env<'db>) -> Option<Vec<Id>> {
        let Binding { name, each, value } = binding;
        let value = self.operand(value, env).and_then(|value| match self.graph.ty(value.0) {
            Type::Value(_) if *each && !takes_value => {
                self.mismatch("nodes or a list", value, Some("`in` binds each in turn; name one value with `=`"))
            }
            _ => Some(value.0),
        });
        let bound = value.map(|value| match each {
            // Written lists and literals are needed whole: for their members, or as a regular expression.
            false if matches!(self.graph.op(value), Op::List(_)) || self.graph.op(value).is_literal() => {
                (value, Vec::new())
            }
            false => {
                let variable = self.graph.variable_for(value, &name.text, true, name.span);
                self.shapes.bind(variable, value);
                (variable, vec![self.graph.apply(Op::Let { variable, value })])
            }
            true => {
                let variable = self.graph.named_node_of(&name.text, true, value, name.span);
                self.shapes.bind(variable, value);
                let origin = self.origin_of(value);
                self.origins.extend(origin.map(|origin| (variable, origin)));
                (variable, self.graph.bind_each(variable, value))
            }
        });
        *env = env.with(&name.text, bound.as_ref().map_or(Meaning::Unknown, |&(meant, _)| Meaning::Value(meant)));
        let (meant, clauses) = bound?;
        self.annotate_value(name.span, meant);
        Some(clauses)
    }

    pub fn has_too_many(&mut self, bindings: &[Binding]) -> bool {
        let Some(extra) = bindings.get(limits::BINDINGS) else { return false };
        let error = Diagnostic::error(format!("a graph has at most {} bindings", limits::BINDINGS));
        self.report(error.at(extra.name.span, "this is one too many"));
        true
    }

    /// The bindings as written, but each after the variables it mentions; and those that can never be taken.
    fn order(&mut self, bindings: &'db [Binding], outer: &Env<'db>) -> (Vec<&'db Binding>, Vec<&'db Binding>) {
        if self.has_too_many(bindings) {
            return (Vec::new(), bindings.iter().take(limits::BINDINGS).collect());
        }
        // Types are not known yet, so this pattern graph has names for vertices and no more than mentions for edges.
        let mut pattern = Pattern::default();
        for Binding { name, each, value } in bindings {
            let needed = mentions(value).into_iter().filter(|name| !self.is_visible(name, outer));
            pattern.bind(name.text.as_str(), if *each { Kind::Element } else { Kind::Named }, needed);
        }
        let order = pattern.order();
        order.cycles.iter().for_each(|cycle| self.report(deadlock(bindings, cycle)));
        let written = |numbers: Vec<usize>| numbers.into_iter().map(|number| &bindings[number]).collect();
        (written(order.taken), written(order.blocked))
    }
}

fn deadlock(bindings: &[Binding], cycle: &[Wait<&str>]) -> Diagnostic {
    let message = if cycle.len() == 1 { "this binding waits for itself" } else { "these bindings wait for each other" };
    let label = |error: Diagnostic, wait: &Wait<&str>| {
        error.at(bindings[wait.binding].name.span, format!("needs `${}`", wait.needs))
    };
    let first = &bindings[cycle[0].binding].name.text;
    cycle
        .iter()
        .fold(Diagnostic::error(message), label)
        .hint(format!("add a binding that starts at the root, as in `${first} in //…`"))
}

/// The variables that `expr` uses or binds: a nested graph that binds an outer variable tests it.
pub fn mentions(expr: &Expr) -> BTreeSet<&str> {
    let (mut names, mut stack) = (BTreeSet::new(), vec![expr]);
    while let Some(expr) = stack.pop() {
        if let ExprKind::Var(name) = &expr.kind {
            names.insert(name.as_str());
        }
        if let ExprKind::Loop(_, graph, last) = &expr.kind {
            let mut inside: BTreeSet<&str> = graph.condition.iter().chain([&**last]).flat_map(mentions).collect();
            for binding in graph.bindings.iter().rev() {
                inside.remove(binding.name.text.as_str());
                inside.extend(mentions(&binding.value));
            }
            names.extend(inside);
            continue;
        }
        names.extend(expr.graph().into_iter().flat_map(|graph| &graph.bindings).map(|it| it.name.text.as_str()));
        stack.extend(expr.children());
    }
    names
}
