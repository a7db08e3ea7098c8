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
            clauses.push(self.binding(binding, earlier, &mut env));
            if let Some(&Meaning::Value(variable)) = env.find(&binding.name.text) {
                self.annotate_value(binding.name.span, variable);
            }
            named.push(binding);
        }
        for binding in waiting {
            clauses.push(None);
            env = env.with(&binding.name.text, Meaning::Unknown);
        }
        if let Some(condition) = &graph.condition {
            let condition = self.lower_as(condition, &env, Self::condition);
            clauses.push(condition.map(|condition| self.graph.apply(Op::Where(condition))));
        }
        let clauses: Option<Vec<Id>> = clauses.into_iter().collect();
        let is_clause = |id: &Id| self.graph.op(*id).is_clause();
        (clauses.map(|clauses| clauses.into_iter().filter(is_clause).collect()), env)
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

    /// The binding's clause; for a list or a literal, which needs none, that.
    fn binding(&mut self, binding: &'db Binding, earlier: Option<&Binding>, env: &mut Env<'db>) -> Option<Id> {
        let Binding { name, each, value } = binding;
        let value = self.operand(value, env).and_then(|value| match self.graph.ty(value.0) {
            Type::Nodes(_) => Some(value.0),
            _ if *each => self.mismatch("nodes", value, Some("`in` binds nodes; name a value or a list with `=`")),
            _ => Some(value.0),
        });
        if self.is_visible(&name.text, env) {
            let bound = self.variable(&name.text, name.span, env)?;
            if *each && earlier.is_none_or(|earlier| earlier.each) && self.graph.ty(bound).nodes().is_some() {
                let same =
                    self.graph.add(Op::Compare { comparison: Comparison::Is, left: bound, right: value? }, name.span);
                return Some(self.graph.apply(Op::Where(same)));
            }
            let error =
                Diagnostic::error(format!("`${}` already has a value", name.text)).at(name.span, "bound again here");
            let error = earlier.iter().fold(error, |error, earlier| error.at(earlier.name.span, "first bound here"));
            return self
                .fail(error.hint("choose another name; only a node can be bound twice, with `in`, and that tests it"));
        }
        let Some(value) = value else {
            *env = env.with(&name.text, Meaning::Unknown);
            return None;
        };
        // Lists and literals are needed whole: for their members, or as a regular expression.
        if matches!(self.graph.op(value), Op::List(_)) || self.graph.op(value).is_literal() {
            *env = env.with(&name.text, Meaning::Value(value));
            return Some(value);
        }
        let variable = match each {
            true => self.graph.named_node_of(&name.text, true, value, name.span),
            false => self.graph.variable_for(value, &name.text, true, name.span),
        };
        self.shapes.bind(variable, value);
        *env = env.with(&name.text, Meaning::Value(variable));
        Some(self.graph.apply(if *each { Op::Scan { variable, set: value } } else { Op::Let { variable, value } }))
    }

    /// The bindings as written, but each after the variables it mentions; and those that can never be taken.
    fn order(&mut self, bindings: &'db [Binding], outer: &Env<'db>) -> (Vec<&'db Binding>, Vec<&'db Binding>) {
        if let Some(extra) = bindings.get(limits::BINDINGS) {
            let error = Diagnostic::error(format!("a graph has at most {} bindings", limits::BINDINGS));
            self.report(error.at(extra.name.span, "this is one too many"));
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
fn mentions(expr: &Expr) -> BTreeSet<&str> {
    let (mut names, mut stack) = (BTreeSet::new(), vec![expr]);
    while let Some(expr) = stack.pop() {
        if let ExprKind::Var(name) = &expr.kind {
            names.insert(name.as_str());
        }
        names.extend(expr.graph().into_iter().flat_map(|graph| &graph.bindings).map(|it| it.name.text.as_str()));
        stack.extend(expr.children());
    }
    names
}
