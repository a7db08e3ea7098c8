//! Operators and `if`.

use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Aggregate, Comparison, Function, Scalar, Type};
use patc_ir::{Diagnostic, Span, value};

use super::Lower;
use super::env::Env;
use super::types::{Operand, describe};
use crate::syntax::ast::{Expr, ExprKind, Operator};

impl<'db> Lower<'db> {
    pub fn expr(&mut self, expr: &'db Expr, env: &Env<'db>) -> Option<Id> {
        let id = self.bounded(expr.span, |lower| lower.unbounded(expr, env))?;
        self.annotate_value(expr.span, id);
        self.shallow(id, expr.span)
    }

    fn unbounded(&mut self, expr: &'db Expr, env: &Env<'db>) -> Option<Id> {
        let span = expr.span;
        let op = match &expr.kind {
            ExprKind::Var(name) => return self.variable(name, span, env),
            ExprKind::Text(text) => Op::String(text.clone()),
            ExprKind::String(text) => {
                self.check_braces(text, span, env);
                Op::String(text.clone())
            }
            ExprKind::Number(number) => return Some(self.number_literal(number, span)),
            ExprKind::Parens(items) if items.len() == 1 => return self.expr(&items[0], env),
            ExprKind::Parens(items) if !items.is_empty() => return self.written_list(items, span, env),
            ExprKind::Loop(kind, graph, last) => return self.xpath_loop(*kind, graph, last, span, env),
            ExprKind::Cast(cast) => return self.cast_as(cast, span, env),
            ExprKind::Call(name, args) => return self.call(name, args, span, env),
            ExprKind::Path(absolute, steps) => return self.path(*absolute, steps, span, env),
            ExprKind::Chain(first, rest) => return self.chain(first, rest, span, env),
            ExprKind::Not(operand) => Op::Not(self.lower_as(operand, env, Self::condition)?),
            ExprKind::Negate(operand) => match &operand.kind {
                ExprKind::Number(number) => return Some(self.number_literal(&number.negate(), span)),
                _ => Op::Call(Function::Negate, vec![self.lower_as(operand, env, Self::number)?]),
            },
            ExprKind::If(test, yes, no) => return self.conditional(test, [yes, no], span, env),
            ExprKind::Exists(graph) => Op::Exists { scope: self.scope(graph, env).0? },
            ExprKind::Count(graph) => Op::Count { scope: self.scope(graph, env).0? },
            ExprKind::Forall(graph, test) => {
                let (scope, condition) = self.scope_with(graph, test, env, Self::condition)?;
                Op::Forall { scope, condition }
            }
            ExprKind::Aggregate(aggregate, graph, value) => {
                let (scope, value) = self.scope_with(graph, value, env, Self::number)?;
                let result = self.graph.add(Op::Aggregate { aggregate: *aggregate, scope, value }, span);
                return Some(if *aggregate == Aggregate::Sum { self.in_range(result) } else { result });
            }
            ExprKind::Parens(_)
            | ExprKind::Element(_)
            | ExprKind::Query(_)
            | ExprKind::Braces(_)
            | ExprKind::Apply(_) => {
                let error = Diagnostic::error("expected an expression, found content").at(span, "this builds a result");
                return self.fail(error.hint(match expr.kind {
                    ExprKind::Apply(_) => "for a child called `apply`, write `./apply`",
                    _ => "content stands after `return`, `add` or `=>`, or in an element",
                }));
            }
            ExprKind::Error => return None,
        };
        Some(self.graph.add(op, span))
    }

    /// Warns of `"{$x}"` where it is a plain string and no template.
    fn check_braces(&mut self, text: &str, span: Span, env: &Env<'db>) {
        let mentions_variable = |hole: &str| {
            let names = hole.split('$').skip(1).filter_map(|rest| rest.split(|c| !value::is_name_char(c)).next());
            names.into_iter().any(|name| self.is_visible(name, env))
        };
        let mut holes = text.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0));
        if let Some(hole) = holes.find(|hole| mentions_variable(hole)) {
            let warning = Diagnostic::warning(format!("`{{{hole}}}` is not filled in here")).at(span, "a plain string");
            let hint =
                format!("only messages, attribute values and `into` are templates; write `{hole}` or `concat(…)`");
            self.report(warning.hint(hint));
        }
    }

    fn chain(&mut self, first: &'db Expr, rest: &'db [(Operator, Expr)], span: Span, env: &Env<'db>) -> Option<Id> {
        let operator = rest.first()?.0;
        let want = match operator {
            Operator::Compare(_) | Operator::CompareValues(_) => |_: &mut Self, (id, _)| Some(id),
            Operator::To => |lower: &mut Self, end| lower.number(end).map(|end| lower.exact(end)),
            Operator::Arithmetic(_) | Operator::IntegerDivide => return self.arithmetic(first, rest, span, env),
            Operator::Union | Operator::Intersect | Operator::Except => Self::nodes,
            _ => Self::condition,
        };
        let exprs = [first].into_iter().chain(rest.iter().map(|(_, expr)| expr));
        let mut operands = self.all(exprs, |lower, expr| lower.lower_as(expr, env, want))?;
        let op = match (operator, rest) {
            (Operator::And, _) => Op::And(operands),
            (Operator::Or, _) => Op::Or(operands),
            (Operator::Union, _) => Op::Union(operands),
            (Operator::Implies, _) => {
                for premise in &mut operands[..rest.len()] {
                    *premise = self.graph.not(*premise);
                }
                Op::Or(operands)
            }
            (Operator::Compare(how), [(_, second)]) => {
                return self.compare(how, (operands[0], first.span), (operands[1], second.span), span, env);
            }
            (Operator::CompareValues(how), [(_, second)]) => {
                return self.compare_values(how, (operands[0], first.span), (operands[1], second.span), span, env);
            }
            (Operator::To, [_]) => Op::Call(Function::Range, operands),
            (Operator::To, _) => {
                return self.fail(Diagnostic::error("a range has two ends").at(span, "more than one `to`"));
            }
            (Operator::Intersect | Operator::Except, _) => {
                return rest.iter().zip(&operands[1..]).try_fold(operands[0], |left, ((operator, _), &right)| {
                    let id = self.intersection(left, right, *operator == Operator::Intersect);
                    self.shallow(id, span)
                });
            }
            (Operator::Compare(_) | Operator::CompareValues(_), _) => {
                let error = Diagnostic::error("comparisons do not chain").at(span, "more than one comparison");
                return self.fail(error.hint("join them with `and`, as in `1 < $x and $x < 5`"));
            }
            _ => {
                return rest.iter().zip(&operands[1..]).try_fold(operands[0], |left, ((operator, _), &right)| {
                    let comparison = if *operator == Operator::Iff { Comparison::Equal } else { Comparison::NotEqual };
                    let id = self.graph.add(Op::Compare { comparison, left, right }, span);
                    self.shallow(id, span)
                });
            }
        };
        Some(self.graph.add(op, span))
    }

    fn conditional(&mut self, test: &'db Expr, branches: [&'db Expr; 2], span: Span, env: &Env<'db>) -> Option<Id> {
        let test = self.lower_as(test, env, Self::condition);
        let given = branches.into_iter().zip([true, false]).filter(|(it, _)| it.kind != ExprKind::Parens(Vec::new()));
        let given = self.all(given, |lower, (branch, when)| Some((lower.operand(branch, env)?, when)))?;
        let test = test?;
        let types: Vec<Type> = given.iter().map(|((id, _), _)| self.graph.ty(*id)).collect();
        let scalar = match types[..] {
            [Type::Nodes(_)] | [Type::Nodes(_), Type::Nodes(_)] => return Some(self.choose_nodes(test, &given)),
            [_] | [Type::List(_), _] | [_, Type::List(_)] => return self.choose_members(test, &given, span),
            [Type::Value(one), Type::Value(other)] if one == other => one,
            [Type::Value(scalar), Type::Nodes(_)] | [Type::Nodes(_), Type::Value(scalar)] => scalar,
            [Type::Value(Scalar::String), Type::Value(other)] | [Type::Value(other), Type::Value(Scalar::String)]
                if !matches!(other, Scalar::Time | Scalar::DateTime) =>
            {
                Scalar::String
            }
            _ => {
                let error = Diagnostic::error("the branches of `if` give two sets, or values or lists of one type");
                let labelled = given
                    .iter()
                    .zip(types)
                    .fold(error, |error, (it, ty)| error.at(it.0.1, format!("this is {}", describe(ty))));
                return self.fail(labelled.at(span, "in this `if`"));
            }
        };
        let mut values = self.all(given, |lower, (branch, _)| match scalar {
            Scalar::Boolean => lower.condition(branch),
            _ => lower.convert(scalar, branch),
        })?;
        self.of_one_kind(&mut values);
        Some(self.graph.add(Op::If { condition: test, yes: values[0], no: values[1] }, span))
    }

    /// A choice between sets is a union of filters, which every target has.
    fn choose_nodes(&mut self, test: Id, branches: &[(Operand, bool)]) -> Id {
        let chosen = |&((set, _), when): &(Operand, bool)| {
            let test = self.graph.duplicate(test);
            let test = if when { test } else { self.graph.not(test) };
            let node = self.graph.node_of(set);
            self.graph.filter(set, node, &[test])
        };
        let sets: Vec<Id> = branches.iter().map(chosen).collect();
        self.graph.union(&sets)
    }
}
