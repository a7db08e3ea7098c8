//! Steps that give values and no nodes: `title/lower-case(.)`, and such an argument for a `path` formal.

use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Arithmetic, Comparison, Scalar, Type};
use patc_ir::{Diagnostic, functions};

use super::Lower;
use super::env::{Env, Focus};
use super::path::is_relative;
use crate::syntax::ast::{Expr, ExprKind, StepKind};

/// The outermost relative paths from which a value is computed. `None` stands for a function that takes `.` by default.
pub fn relative_parts<'e>(value: &'e Expr, env: &Env) -> Vec<Option<&'e Expr>> {
    let takes_focus = |row: &&functions::Builtin| row.params.len() == 1 && row.arity().contains(&0);
    let inside = match &value.kind {
        _ if is_relative(value, env) => return vec![Some(value)],
        ExprKind::Call(name, args) if args.is_empty() && functions::overloads(&name.text).iter().any(takes_focus) => {
            return vec![None];
        }
        ExprKind::Path(false, steps) if let StepKind::Expr(start) = &steps[0].kind => vec![start],
        ExprKind::Path(..) => Vec::new(),
        // All that follows the first binding may need its variable.
        _ if let Some(graph) = value.graph() => graph.exprs().take(1).collect(),
        _ => value.children(),
    };
    inside.into_iter().flat_map(|part| relative_parts(part, env)).collect()
}

impl<'db> Lower<'db> {
    /// The list of what `value`, narrowed by `predicates`, gives with each node of `from` as `.`.
    ///
    /// With `needs_nodes`, a node from which none of the value's relative paths finds anything gives nothing.
    pub fn value_step(
        &mut self,
        from: Option<Id>,
        value: &'db Expr,
        predicates: &'db [Expr],
        needs_nodes: bool,
        env: &Env<'db>,
    ) -> Option<Id> {
        let is_variable = |&from: &Id| self.graph.size(from) == 1 && self.graph.is_one(from);
        let node = from.filter(is_variable).or_else(|| Some(self.node_of(from?)));
        let env = env.focused(node.zip(from).map_or(Focus::Broken, |(node, from)| Focus::Step(node, from)));
        let values = self.expr(value, &env);
        let values = self.filtered(values, predicates, &env);
        let (from, node, values) = (from?, node?, values?);
        let hint = match self.graph.ty(values) {
            Type::Nodes(_) if node == from => return Some(values),
            Type::Nodes(_) => Some("bind each node first with `$x in …`, or write the steps of a path"),
            _ if matches!(&value.kind, ExprKind::Call(name, _) if name.text == "last") => {
                Some("to count the nodes, write `count(…)`, and for the last of them `(…)[last()]`")
            }
            Type::Value(Scalar::Number) if !self.graph.mentions(values, node) => Some("to divide, write `div`"),
            _ => None,
        };
        if let Some(hint) = hint {
            return self.fail(Diagnostic::error("this is no step").at(value.span, "after `/`").hint(hint));
        }
        let mut scope =
            Vec::from_iter((node != from).then(|| self.graph.apply(Op::Scan { variable: node, set: from })));
        if needs_nodes && let Some(paths) = relative_parts(value, &env).into_iter().collect::<Option<Vec<_>>>() {
            let found = self.all(paths, |lower, path| lower.expr(path, &env))?;
            let tests: Vec<Id> =
                found.into_iter().filter(|&it| it != node).map(|it| self.graph.is_present(it)).collect();
            if !tests.is_empty() {
                let some = self.graph.or(&tests);
                scope.push(self.graph.apply(Op::Where(some)));
            }
        }
        Some(self.graph.collect(scope, values))
    }

    /// The position of a node in a set.
    pub fn position_in(&mut self, node: Id, set: Id) -> Id {
        let set = self.graph.duplicate(set);
        let other = self.graph.node_of(set);
        let is_earlier = self.graph.compare(Comparison::Before, other, node);
        let earlier = self.graph.filter(set, other, &[is_earlier]);
        let (left, right) = (self.count(earlier, self.graph.span(set)), self.graph.apply(Op::Number(1.0)));
        self.graph.apply(Op::Arithmetic { operator: Arithmetic::Add, left, right })
    }

    /// The nodes from which a list is computed: those that it tests for last, or else the last that it loops over.
    pub fn origin_of(&self, list: Id) -> Option<Id> {
        let Op::Collect { scope, .. } = self.graph.op(list) else { return None };
        let nodes = |&clause: &Id| match *self.graph.op(clause) {
            Op::Scan { variable, .. } => Some(variable),
            Op::Where(test) => self.graph.as_non_empty(test),
            _ => None,
        };
        scope.iter().rev().filter_map(nodes).find(|&nodes| self.graph.is_set(nodes))
    }
}
