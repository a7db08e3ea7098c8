//! Scopes, as loops and as quantifiers.

use patc_ir::plan::{Clause, Expr, ExprKind, Predicate, SortKey, Var};

use crate::path::needed_inside;
use crate::{Code, Doc, Host, Level, Printer, Rewrite, call, conjuncts};

/// A clause with its parts printed.
enum Line {
    Scan(String, Code),
    Let(String, Code),
    Filter(Code),
}

impl<'p, H: Host> Printer<'p, H> {
    fn lines(&mut self, scope: &'p [Clause]) -> Vec<Line> {
        let mut lines = Vec::new();
        for clause in scope {
            match clause {
                Clause::Scan(var, nodes) => self.scan(var, nodes, &mut lines),
                Clause::Let(var, value) => lines.push(Line::Let(self.variable(var), self.value(value))),
                Clause::Index(var, index) => {
                    let value = H::index(self, var, index);
                    lines.extend(value.map(|value| Line::Let(self.variable(var), value)));
                }
                Clause::Filter(test) => lines.extend(self.tests(test).into_iter().map(Line::Filter)),
                _ => lines.push(Line::Filter(self.refuse(patc_ir::Span::default()))),
            }
        }
        lines
    }

    /// A predicate that would need a name for its node reads better as a condition on the loop's variable.
    fn scan(&mut self, var: &Var, nodes: &'p Expr, lines: &mut Vec<Line>) {
        match &nodes.kind {
            ExprKind::Filter(all, predicate) if wants_name(predicate) => {
                lines.push(Line::Scan(self.variable(var), self.value(all)));
                self.alias(&predicate.var, self.variable(var));
                lines.extend(self.tests(&predicate.condition).into_iter().map(Line::Filter));
            }
            _ => lines.push(Line::Scan(self.variable(var), self.value(nodes))),
        }
    }

    /// `body` for each match of a scope. Only a host with [`Host::FLWOR`] can have `order`.
    pub fn repeat(&mut self, scope: &'p [Clause], order: &'p [SortKey], body: impl FnOnce(&mut Self) -> Code) -> Code {
        let mut lines = self.lines(scope);
        let first_binding = lines.iter().position(|line| !matches!(line, Line::Filter(_)));
        let mut clauses = lines.split_off(first_binding.filter(|_| H::FLWOR).unwrap_or(lines.len()));
        let order = self.order_by(if clauses.iter().any(|line| matches!(line, Line::Scan(..))) { order } else { &[] });
        let mut code = body(self);
        if self.rewrites.has(scope, Rewrite::IfForWhere) {
            let only_if = |test, code| Code::choice(test, code, Code::atom("()"));
            while let Some(place) = clauses.iter().rposition(|line| matches!(line, Line::Filter(_)))
                && let Line::Filter(test) = clauses.remove(place)
            {
                match order {
                    Some(_) => clauses.insert(place, Line::Scan(self.fresh("kept"), only_if(test, Code::atom("1")))),
                    None => code = only_if(test, flwor(clauses.split_off(place), None, code)),
                }
            }
        }
        let code = flwor(clauses, order, code);
        lines.into_iter().rev().fold(code, |inner, line| match line {
            Line::Scan(name, nodes) => then(binding("for", &name, "in", nodes), "return", inner),
            Line::Let(name, value) => then(binding("let", &name, ":=", value), "return", inner),
            Line::Filter(test) => Code::choice(test, inner, Code::atom("()")),
        })
    }

    /// `body` if `condition` holds, and else nothing.
    pub fn only_if(&mut self, condition: &'p Expr, body: impl FnOnce(&mut Self) -> Code) -> Code {
        let tests = self.tests(condition);
        tests.into_iter().rfold(body(self), |inner, test| Code::choice(test, inner, Code::atom("()")))
    }

    /// Tests that all hold if `condition` does.
    fn tests(&mut self, condition: &'p Expr) -> Vec<Code> {
        let is_split = self.rewrites.has(condition, Rewrite::Split);
        let parts = is_split.then(|| conjuncts(condition, true)).filter(|parts| parts.len() > 1);
        let print = |(part, outcome): (&'p Expr, bool)| {
            let test = if part.ty.nodes().is_some() { self.non_empty(part) } else { self.test(part) };
            if outcome { test } else { call("not", [test]) }
        };
        parts.unwrap_or_else(|| vec![(condition, true)]).into_iter().map(print).collect()
    }

    fn order_by(&mut self, order: &'p [SortKey]) -> Option<Doc> {
        let key = |by: &'p SortKey| {
            let key = if by.key.ty.nodes().is_some() { self.first(&by.key) } else { self.value(&by.key) };
            let direction = if by.descending { " descending empty least" } else { " empty greatest" };
            Code::new(Level::Single, key.at(Level::Or).append(direction))
        };
        let keys: Vec<Code> = order.iter().map(key).collect();
        (!keys.is_empty()).then(|| Doc::text("stable order by ").append(crate::commas(keys).nest(2).group()))
    }

    pub(crate) fn exists(&mut self, scope: &'p [Clause]) -> Code {
        let lines = self.lines(scope);
        some(lines)
    }

    /// Whether a set has a node.
    pub(crate) fn non_empty(&mut self, nodes: &'p Expr) -> Code {
        match &nodes.kind {
            ExprKind::Filter(_, predicate) if wants_name(predicate) => {
                let mut lines = Vec::new();
                self.scan(&predicate.var, nodes, &mut lines);
                some(lines)
            }
            _ => {
                let nodes = self.value(nodes);
                self.host.condition(nodes)
            }
        }
    }

    /// `every` has no `where`, so a scope with more than loops is printed as `not(some …)` in any case.
    pub(crate) fn forall(&mut self, scope: &'p [Clause], required: &'p Expr, as_not_some: bool) -> Code {
        let (mut lines, required) = (self.lines(scope), self.test(required));
        let every = lines.iter().rev().try_fold(required.clone(), |inner, line| match line {
            Line::Scan(name, nodes) => Some(then(binding("every", name, "in", nodes.clone()), "satisfies", inner)),
            _ => None,
        });
        every.filter(|_| !as_not_some).unwrap_or_else(|| {
            lines.push(Line::Filter(call("not", [required])));
            call("not", [some(lines)])
        })
    }

    /// `some $name in items satisfies test`.
    pub fn some(&self, name: &str, items: Code, test: Code) -> Code {
        some(vec![Line::Scan(name.into(), items), Line::Filter(test)])
    }
}

fn flwor(clauses: Vec<Line>, order: Option<Doc>, body: Code) -> Code {
    if clauses.is_empty() {
        return body;
    }
    let breaks = if clauses.len() > 1 || order.is_some() { Doc::hardline() } else { Doc::line() };
    let clause = |line| match line {
        Line::Scan(name, nodes) => binding("for", &name, "in", nodes),
        Line::Let(name, value) => binding("let", &name, ":=", value),
        Line::Filter(test) => Doc::text("where ").append(indented(test)),
    };
    let all = clauses.into_iter().map(clause).chain(order).chain([Doc::text("return ").append(indented(body))]);
    Code::new(Level::Single, Doc::intersperse(all, breaks).group())
}

/// Whether a loop over the nodes that meet this predicate is printed with a `where` in its place.
pub fn wants_name(predicate: &Predicate) -> bool {
    !predicate.positional && !needed_inside(predicate).is_empty()
}

fn some(lines: Vec<Line>) -> Code {
    let holds = lines.into_iter().rev().fold(None, |inner: Option<Code>, line| {
        Some(match (line, inner) {
            (Line::Scan(_, nodes), None) => call("exists", [nodes]),
            (Line::Let(..), None) => return None,
            (Line::Filter(test), None) => test,
            (Line::Scan(name, nodes), Some(inner)) => then(binding("some", &name, "in", nodes), "satisfies", inner),
            (Line::Let(name, value), Some(inner)) => then(binding("let", &name, ":=", value), "return", inner),
            (Line::Filter(test), Some(inner)) => Code::chain(Level::And, "and", vec![test, inner]),
        })
    });
    holds.unwrap_or_else(|| call("true", []))
}

/// A loop or a choice inside a clause stands out from the clauses around it.
fn indented(code: Code) -> Doc {
    if code.level == Level::Single { code.doc.nest(2) } else { code.doc }
}

fn binding(keyword: &str, name: &str, link: &str, value: Code) -> Doc {
    Doc::text(format!("{keyword} {name} {link} ")).append(indented(value))
}

fn then(head: Doc, keyword: &str, body: Code) -> Code {
    Code::new(Level::Single, head.append(Doc::line()).append(format!("{keyword} ")).append(indented(body)).group())
}
