//! Lists. A missing member is the empty sequence, and so is left out by itself.

use patc_ir::plan::{Clause, Expr, ExprKind, Part, Scalar, Type, Var};

use crate::path::uses_inside;
use crate::{Code, Context, Helper, Host, Level, Printer, Rewrite, call};

impl<'p, H: Host> Printer<'p, H> {
    /// A list that is not written out, and not the values of a set.
    pub(crate) fn list(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            _ if self.rewrites.has(expr, Rewrite::Empty) => Code::atom("()"),
            ExprKind::Collect(scope, value) => match &scope[..] {
                [Clause::Scan(var, items)] if self.can_be_focus(var, value) => {
                    let items = self.value(items).at(Level::Map);
                    let each = self.focused(var, |printer| printer.value(value));
                    Code::new(Level::Map, items.append(" ! ").append(each.at(Level::Path)))
                }
                _ => self.repeat(scope, &[], |printer| printer.value(value)),
            },
            ExprKind::Filter(list, predicate) => {
                Code::new(Level::Primary, self.value(list).at(Level::Primary).append(self.predicate(predicate)))
            }
            ExprKind::Call(function, args) => self.function(expr, *function, args),
            _ => self.lookup(expr),
        }
    }

    /// Whether `value` can have `.` for a variable that the user did not name, so that neither needs another focus.
    fn can_be_focus(&self, var: &Var, value: &Expr) -> bool {
        let needs_outer_focus = Part::Expr(value).exprs().any(|expr| match &expr.kind {
            ExprKind::Var(it) | ExprKind::Position(it) | ExprKind::Last(it) => self.context.focus == Some(it.id),
            _ => false,
        });
        !var.written && !needs_outer_focus && uses_inside(var, value).is_empty()
    }

    /// The context in which `.` is `var`. A value has no root.
    pub(crate) fn context_of(&self, var: &Var) -> Context {
        Context { focus: Some(var.id), in_main: !self.has_inputs && var.ty.nodes().is_some(), ..self.context }
    }

    pub(crate) fn first_member(&mut self, list: &'p Expr) -> Code {
        let first = self.value(list).filtered("1");
        match list.ty {
            Type::List(Scalar::String) => call("string", [first]),
            Type::List(Scalar::Boolean) => call("boolean", [first]),
            _ => first,
        }
    }

    pub(crate) fn range(&mut self, from: &'p Expr, to: &'p Expr) -> Code {
        let is_small = |end: &Expr| matches!(end.kind, ExprKind::Number(it) if it.fract() == 0.0 && it.abs() < 5e6);
        let ends = [self.value(from), self.value(to)];
        if !is_small(from) || !is_small(to) {
            return self.helper(Helper::Range, ends);
        }
        let [from, to] = ends;
        from.binary(Level::Range, "to", to)
    }

    pub(crate) fn index_of(&mut self, list: &'p Expr, value: &'p Expr) -> Code {
        let args = [self.value(list), self.value(value)];
        match value.ty {
            Type::Value(Scalar::String | Scalar::Boolean) => call("index-of", args),
            _ if self.is_integer(value) => call("index-of", args),
            _ => self.helper(Helper::IndexOf, args),
        }
    }
}
