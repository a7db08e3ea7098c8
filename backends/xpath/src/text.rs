//! Strings.

use patc_ir::plan::{Count, Expr, ExprKind, Scalar, Type};

use crate::{Code, Helper, Host, Printer, call};

impl<'p, H: Host> Printer<'p, H> {
    /// A string for a place that takes a node, a number or nothing for one as well.
    pub fn loose(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            ExprKind::Convert(Scalar::String, from)
                if matches!(from.ty, Type::Value(Scalar::Boolean | Scalar::Number)) =>
            {
                self.value(from)
            }
            _ => self.text(expr),
        }
    }

    /// A string for a place that takes a node or nothing for one as well.
    pub(crate) fn text(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            ExprKind::Convert(Scalar::String, from) if from.ty.nodes().is_some() => self.first(from),
            _ => self.value(expr),
        }
    }

    /// An `xs:string`.
    pub(crate) fn string(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            ExprKind::String(text) => Code::atom(self.host.text(text)),
            ExprKind::Convert(_, from) if from.ty == Type::Value(Scalar::Date) => {
                let day = self.value(from);
                self.helper(Helper::DateText, [day])
            }
            ExprKind::Convert(_, from) if from.ty == Type::Value(Scalar::Number) && !self.is_integer(from) => {
                let number = self.value(from);
                self.host.call("string", vec![number])
            }
            ExprKind::Convert(_, from) if from.ty.nodes().is_some_and(|nodes| nodes.count != Count::One) => {
                let node = self.first(from);
                self.host.call("string", vec![node])
            }
            ExprKind::Convert(..) => call("string", [self.loose(expr)]),
            ExprKind::Call(function, args) => self.function(expr, *function, args),
            _ => self.refuse(expr.span),
        }
    }
}
