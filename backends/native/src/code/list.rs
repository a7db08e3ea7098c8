//! Compiles lists, and sets and values in the place of one.

use patc_ir::plan::{Expr, ExprKind, Scalar, Type};

use super::compile::{Compiler, Result, Storage};
use super::function::Called;
use super::{Matcher, Members, Set, Value};

impl Compiler<'_> {
    pub fn members(&mut self, expr: &Expr) -> Result<Members> {
        Ok(match (&expr.kind, expr.ty) {
            (_, Type::Value(_)) => Members::One(self.value(expr)?),
            (_, Type::Nodes(_)) => match self.set(expr)? {
                Set::Slot(slot) => Members::One(Value::Node(slot)),
                set => Members::Nodes(set),
            },
            (ExprKind::List(all) | ExprKind::Concatenation(all), _) => Members::List(self.each(all, Self::members)?),
            (ExprKind::Each(Scalar::String, set), _) if !set.ty.is_many() => Members::One(Value::First(self.set(set)?)),
            (ExprKind::Each(scalar, set), _) => Members::Each(*scalar, self.set(set)?, self.watch(expr)),
            (ExprKind::Var(var), _) if let Storage::Named(named) = self.var(var)? => Members::Named(named),
            (ExprKind::Collect(scope, each), _) => Members::Matches(self.scope(scope)?, Box::new(self.members(each)?)),
            (ExprKind::Filter(list, by), _) => {
                Members::Filter(Box::new(self.members(list)?), Box::new(self.predicate(by)?))
            }
            (ExprKind::Regex(call), _) => {
                Members::Split(self.value(&call.text)?, Box::new(Matcher::of(call, expr.span)?))
            }
            (ExprKind::Call(function, arguments), _)
                if let Called::List(list) = self.function(expr, *function, arguments)? =>
            {
                list
            }
            _ => Members::Lookup(self.lookup(expr)?),
        })
    }
}
