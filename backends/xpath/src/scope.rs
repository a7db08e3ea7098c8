//! Scopes, as loops and as quantifiers.

use patc_ir::plan::{Clause, Expr, ExprKind, Grouping, Predicate, SortKey, Var};

use crate::path::needed_inside;
use crate::{Code, Doc, Host, Level, Printer, Rewrite, call, conjuncts};

/// A clause with its parts printed.
#[derive(Clone)]
enum Line {
    Scan(String, Code),
    Let(String, Code),
    Filter(Code),
    /// A clause that only a FLWOR has, such as `order by`.
    Other(Doc),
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
                Clause::Group(grouping) if H::FLWOR => self.group(grouping, &mut lines),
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

    /// `group by`. A variable that is gathered under its own name needs no clause.
    fn group(&mut self, grouping: &'p Grouping, lines: &mut Vec<Line>) {
        let inner = self.lines(&grouping.scope);
        self.extend(lines, inner, &grouping.scope, true);
        lines.push(Line::Other(Doc::text(format!("count {}", self.fresh("match")))));
        let is_itself = |var: &Var, value: &Expr| matches!(&value.kind, ExprKind::Var(own) if own.name == var.name && self.context.focus != Some(own.id));
        let plain: Vec<bool> = grouping.gathered.iter().map(|(var, value)| is_itself(var, value)).collect();
        let renamed = grouping.gathered.iter().zip(&plain).filter(|it| !it.1).map(|it| it.0);
        for (var, _) in grouping.keys.iter().chain(renamed.clone()) {
            if grouping.scope.iter().filter_map(Clause::var).any(|inner| inner.name == var.name) {
                self.alias(var, self.fresh(&format!("{}-of-group", var.name)));
            }
        }
        for (var, value) in renamed {
            lines.push(Line::Let(self.variable(var), self.value(value)));
        }
        let key = |(var, value): &'p (Var, Expr)| {
            Code::new(
                Level::Single,
                Doc::text(format!("{} := ", self.variable(var))).append(indented(self.value(value))),
            )
        };
        let keys: Vec<Code> = grouping.keys.iter().map(key).collect();
        lines.push(Line::Other(Doc::text("group by ").append(crate::commas(keys).nest(2).group())));
        let mut scanned = grouping.scope.iter().filter(|it| matches!(it, Clause::Scan(..))).filter_map(Clause::var);
        let only = scanned.next().filter(|_| scanned.next().is_none());
        for (var, value) in grouping.gathered.iter().filter(|(var, _)| var.ty.nodes().is_some()) {
            if !matches!(&value.kind, ExprKind::Var(own) if Some(own) == only) {
                let name = self.variable(var);
                lines.push(Line::Let(name.clone(), Code::new(Level::Path, Doc::text(name + "/."))));
            }
        }
    }

    /// Adds the lines of `scope`. If a clause that sees all matches follows, `where` can only give way to a loop.
    fn extend(&self, lines: &mut Vec<Line>, more: Vec<Line>, scope: &[Clause], sees_all: bool) {
        let avoids_where = sees_all && self.rewrites.has(scope, Rewrite::IfForWhere);
        lines.extend(more.into_iter().map(|line| match line {
            Line::Filter(test) if avoids_where => Line::Scan(self.fresh("kept"), only_if(test, Code::atom("1"))),
            line => line,
        }));
    }

    /// `body` for each match of a scope. Only a host with [`Host::FLWOR`] can have `order`, groups and rows.
    pub fn repeat(&mut self, whole: &'p [Clause], order: &'p [SortKey], body: impl FnOnce(&mut Self) -> Code) -> Code {
        let (row, scope) = match whole.split_last() {
            Some((Clause::Row(row), scope)) if H::FLWOR => (Some(row), scope),
            _ => (None, whole),
        };
        let mut lines = self.lines(scope);
        let is_grouped = scope.iter().any(|clause| matches!(clause, Clause::Group(_)));
        // `group by` would gather the names before it too.
        let starts = |line: &Line| {
            if is_grouped { matches!(line, Line::Scan(..) | Line::Other(_)) } else { !matches!(line, Line::Filter(_)) }
        };
        let start = lines.iter().position(starts).filter(|_| H::FLWOR);
        let own = lines.split_off(start.unwrap_or(lines.len()));
        let loops = own.iter().any(|line| matches!(line, Line::Scan(..)));
        let first_match = is_grouped.then(|| Code::atom(self.fresh("match") + "[1]"));
        let order = self.order_by(if loops { order } else { &[] }, first_match.clone());
        let mut clauses = Vec::new();
        if (is_grouped || row.is_some()) && !matches!(own.first(), Some(Line::Scan(..) | Line::Let(..))) {
            clauses.push(Line::Scan(self.fresh("once"), Code::atom("1")));
        }
        self.extend(&mut clauses, own, whole, order.is_some() || row.is_some());
        if let Some(row) = row.filter(|row| self.counted_rows.contains(&row.id)) {
            // BaseX loses the group of a missing key if nothing else of it is used.
            let each = first_match.unwrap_or_else(|| Code::atom("1"));
            let needed = clauses.iter().rposition(|line| !matches!(line, Line::Let(..))).map_or(0, |last| last + 1);
            let count = call("count", [flwor(clauses[..needed].to_vec(), each)]);
            lines.push(Line::Let(self.focus_part(row, "last"), count));
        }
        clauses.extend(order);
        clauses.extend(row.map(|row| Line::Other(Doc::text(format!("count {}", self.variable(row))))));
        self.rows.extend(row.map(|row| row.id));
        let mut code = body(self);
        if self.rewrites.has(whole, Rewrite::IfForWhere) {
            while let Some(place) = clauses.iter().rposition(|line| matches!(line, Line::Filter(_)))
                && let Line::Filter(test) = clauses.remove(place)
            {
                code = only_if(test, flwor(clauses.split_off(place), code));
            }
        }
        let code = flwor(clauses, code);
        lines.into_iter().rev().fold(code, |inner, line| match line {
            Line::Scan(name, nodes) => then(binding("for", &name, "in", nodes), "return", inner),
            Line::Let(name, value) => then(binding("let", &name, ":=", value), "return", inner),
            Line::Filter(test) => only_if(test, inner),
            Line::Other(_) => inner,
        })
    }

    /// `body` if `condition` holds, and else nothing.
    pub fn only_if(&mut self, condition: &'p Expr, body: impl FnOnce(&mut Self) -> Code) -> Code {
        let tests = self.tests(condition);
        tests.into_iter().rfold(body(self), |inner, test| only_if(test, inner))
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

    /// `then` decides where the keys do not.
    fn order_by(&mut self, order: &'p [SortKey], then: Option<Code>) -> Option<Line> {
        let key = |by: &'p SortKey| {
            let key = if by.key.ty.nodes().is_some() { self.first(&by.key) } else { self.value(&by.key) };
            let direction = if by.descending { " descending empty least" } else { " empty greatest" };
            Code::new(Level::Single, key.at(Level::Or).append(direction))
        };
        let keys: Vec<Code> = order.iter().map(key).chain(then).collect();
        (!keys.is_empty())
            .then(|| Line::Other(Doc::text("stable order by ").append(crate::commas(keys).nest(2).group())))
    }

    pub(crate) fn exists(&mut self, scope: &'p [Clause]) -> Code {
        let lines = self.lines(scope);
        some(lines)
    }

    /// Whether a set has a node.
    pub(crate) fn non_empty(&mut self, nodes: &'p Expr) -> Code {
        match &nodes.kind {
            _ if nodes.ty.nodes().is_none() => call("exists", [self.value(nodes)]),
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

fn only_if(test: Code, code: Code) -> Code {
    Code::choice(test, code, Code::atom("()"))
}

fn flwor(clauses: Vec<Line>, body: Code) -> Code {
    if clauses.is_empty() {
        return body;
    }
    let breaks = if clauses.len() > 1 { Doc::hardline() } else { Doc::line() };
    let clause = |line| match line {
        Line::Scan(name, nodes) => binding("for", &name, "in", nodes),
        Line::Let(name, value) => binding("let", &name, ":=", value),
        Line::Filter(test) => Doc::text("where ").append(indented(test)),
        Line::Other(clause) => clause,
    };
    let all = clauses.into_iter().map(clause).chain([Doc::text("return ").append(indented(body))]);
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
            (Line::Other(_), inner) => return inner,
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
