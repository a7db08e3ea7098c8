//! Strings.

use patc_ir::plan::{Count, Expr, ExprKind, Function, Scalar, Type};

use crate::{Code, Helper, Host, Printer, call};

impl<'p, H: Host> Printer<'p, H> {
    /// A string for a place that takes a node, an integer or nothing for one as well.
    pub fn loose(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            ExprKind::Convert(Scalar::String, from)
                if from.ty == Type::Value(Scalar::Boolean) || self.is_integer(from) =>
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
            ExprKind::Convert(_, from) if from.ty == Type::Value(Scalar::Number) && !self.is_integer(from) => {
                let number = self.value(from);
                self.helper(Helper::Plain, [number])
            }
            ExprKind::Convert(_, from) if from.ty.nodes().is_some_and(|nodes| nodes.count != Count::One) => {
                let node = self.first(from);
                self.host.call("string", vec![node])
            }
            ExprKind::Convert(..) => call("string", [self.loose(expr)]),
            ExprKind::Call(function, args) => self.string_call(expr, *function, args),
            _ => self.refuse(expr.span),
        }
    }

    fn string_call(&mut self, whole: &Expr, function: Function, args: &'p [Expr]) -> Code {
        match function {
            Function::Name => {
                let node = self.first(&args[0]);
                self.host.call("name", vec![node])
            }
            Function::LocalName => call("local-name", [self.first(&args[0])]),
            Function::NamespaceUri => call("string", [call("namespace-uri", [self.first(&args[0])])]),
            Function::NormalizeSpace => {
                let text = self.text(&args[0]);
                self.host.call("normalize-space", vec![text])
            }
            Function::Concat => call("concat", args.iter().map(|arg| self.loose(arg))),
            Function::SubstringBefore => call("substring-before", args.iter().map(|arg| self.text(arg))),
            Function::SubstringAfter => call("substring-after", args.iter().map(|arg| self.text(arg))),
            Function::Translate => call("translate", [self.text(&args[0]), self.value(&args[1]), self.value(&args[2])]),
            Function::Join if args[1].kind == ExprKind::String(String::new()) => {
                call("string-join", [self.members(&args[0])])
            }
            Function::Join => call("string-join", [self.members(&args[0]), self.value(&args[1])]),
            Function::Substring => {
                let text = self.text(&args[0]);
                // `number(())` is NaN, with which nothing is taken. Saxon fails if it has to round 0.1 itself.
                let place = |arg: &'p Expr| {
                    if self.is_integer(arg) {
                        self.value(arg)
                    } else {
                        call("round", [call("number", [self.value(arg)])])
                    }
                };
                let args = [text].into_iter().chain(args[1..].iter().map(place)).collect();
                self.host.call("substring", args)
            }
            Function::ElementName => {
                let text = self.value(&args[0]);
                self.helper(Helper::Name, [text])
            }
            Function::AttributeName => {
                let text = self.value(&args[0]);
                call("replace", [self.helper(Helper::Name, [text]), Code::atom("'^xmlns$'"), Code::atom("'_xmlns'")])
            }
            _ => self.refuse(whole.span),
        }
    }
}
