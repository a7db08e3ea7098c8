//! Booleans.

use patc_ir::plan::{Comparison, Count, Expr, ExprKind, Function, Scalar, Type};
use patc_regex::Regex;

use crate::{Code, Host, Level, Printer, Rewrite, call};

/// A longer list of strings is searched by way of a map.
const LONGEST_LIST: usize = 32;

impl<'p, H: Host> Printer<'p, H> {
    /// An `xs:boolean`.
    pub(crate) fn boolean(&mut self, expr: &'p Expr) -> Code {
        let test = self.plain_test(expr);
        let may_be_nodes = match &expr.kind {
            ExprKind::Compare(comparison, ..) => comparison.of_nodes(),
            ExprKind::Call(Function::NonEmpty, items) if items[0].ty.nodes().is_none() => false,
            ExprKind::Call(Function::NonEmpty, _)
            | ExprKind::Exists(_)
            | ExprKind::Forall(..)
            | ExprKind::Lookup { .. } => true,
            _ => false,
        };
        if may_be_nodes { call("boolean", [test]) } else { test }
    }

    /// A boolean or nodes, whose effective boolean value is that of `expr`.
    pub fn test(&mut self, expr: &'p Expr) -> Code {
        let test = self.plain_test(expr);
        self.wrapped(expr, test)
    }

    fn plain_test(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            ExprKind::Var(_) | ExprKind::If(..) | ExprKind::Regex(_) => self.plain_value(expr),
            ExprKind::Boolean(truth) => call(&truth.to_string(), []),
            ExprKind::And(all) => Code::chain(Level::And, "and", all.iter().map(|it| self.test(it)).collect()),
            ExprKind::Or(all) => Code::chain(Level::Or, "or", all.iter().map(|it| self.test(it)).collect()),
            ExprKind::Not(operand) => call("not", [self.test(operand)]),
            ExprKind::Compare(comparison, left, right) => self.compare(*comparison, left, right),
            ExprKind::Matches { text, pattern, ignore_case } => self.matches(expr, text, pattern, *ignore_case),
            ExprKind::Call(function, args) => self.function(expr, *function, args),
            ExprKind::Exists(scope) => self.exists(scope),
            ExprKind::Forall(scope, required) => {
                self.forall(scope, required, self.rewrites.has(expr, Rewrite::NotSome))
            }
            _ => self.lookup(expr),
        }
    }

    /// One side of a general comparison, in which nodes stand for their strings.
    pub fn members(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            ExprKind::Each(Scalar::String, nodes) => self.value(nodes),
            ExprKind::Convert(Scalar::String, node) if node.ty.nodes().is_some_and(|it| it.count == Count::One) => {
                self.value(node)
            }
            _ => self.value(expr),
        }
    }

    fn compare(&mut self, comparison: Comparison, left: &'p Expr, right: &'p Expr) -> Code {
        let is_one = |side: &Expr| match side.ty {
            Type::Value(Scalar::Number) => self.is_integer(side),
            ty => matches!(ty, Type::Value(Scalar::String | Scalar::Boolean)),
        };
        let is_general = !(comparison.of_nodes() || is_one(left) && is_one(right));
        let (left, right) = match (comparison, &right.kind) {
            (Comparison::Is, _) if left.ty.is_many() || right.ty.is_many() => {
                let both = self.value(left).binary(Level::Intersect, "intersect", self.value(right));
                return self.host.condition(both);
            }
            (Comparison::Before, _) => (self.first(left), self.end_of(right, "[last()]")),
            (Comparison::After, _) => (self.end_of(left, "[last()]"), self.first(right)),
            (Comparison::Equal, ExprKind::List(items))
                if items.len() > LONGEST_LIST && items.iter().all(|item| matches!(item.kind, ExprKind::String(_))) =>
            {
                return self.among(left, right);
            }
            _ if left.ty.scalar() == Some(Scalar::Number) => (self.compared(left), self.compared(right)),
            _ => (self.members(left), self.members(right)),
        };
        if is_general {
            self.host.general(comparison, left, right)
        } else {
            left.binary(Level::Comparison, comparison.symbol(), right)
        }
    }

    fn among(&mut self, texts: &'p Expr, list: &'p Expr) -> Code {
        let name = format!("local:list{}", self.constants.len() + 1);
        let entries = self.value(list).binary(Level::Map, "!", Code::atom("map:entry(., true())"));
        self.constants.push((name.clone(), call("map:merge", [entries])));
        self.for_some(texts, "text", |_, text| {
            call("map:contains", [Code::atom(format!("${name}")), call("string", [text])])
        })
    }

    /// `test` on a string, or on some member of a list.
    fn for_some(&mut self, texts: &'p Expr, wish: &str, test: impl FnOnce(&mut Self, Code) -> Code) -> Code {
        if !texts.ty.is_many() {
            let text = self.text(texts);
            return test(self, text);
        }
        let (name, all) = (self.fresh(wish), self.members(texts));
        let test = test(self, Code::atom(name.clone()));
        self.some(&name, all, test)
    }

    pub(crate) fn search(&mut self, function: &str, texts: &'p Expr, parts: &'p Expr) -> Code {
        match (&texts.kind, &parts.kind) {
            // No node counts as `""`, in which only `""` is found.
            (ExprKind::Each(_, node), ExprKind::String(part)) if !node.ty.is_many() && !part.is_empty() => {
                call(function, [self.value(node), self.value(parts)])
            }
            _ => self.for_some(texts, "text", |printer, text| {
                printer.for_some(parts, "part", |_, part| call(function, [text, part]))
            }),
        }
    }

    fn matches(&mut self, whole: &Expr, texts: &'p Expr, pattern: &str, ignore_case: bool) -> Code {
        let printed = Regex::parse(pattern, ignore_case).ok().and_then(|regex| self.host.pattern(&regex));
        let Some((pattern, flag)) = printed else { return self.refuse(whole.span) };
        let rest =
            [Some(self.host.text(&pattern)), flag.then(|| H::literal("i"))].into_iter().flatten().map(Code::atom);
        self.for_some(texts, "text", |printer, text| {
            printer.host.call("matches", [text].into_iter().chain(rest).collect())
        })
    }
}
