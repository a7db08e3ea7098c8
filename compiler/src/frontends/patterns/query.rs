//! Queries: what a pattern returns or reports for each match.

use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Comparison, Name, Scalar, Type};
use patc_ir::{Diagnostic, Severity};

use super::bindings::mentions;
use crate::frontends::expressions::{Env, Lower, Meaning, Place, Row};
use crate::suggest::did_you_mean;
use crate::syntax::ast::{Action, Expr, ExprKind, Override, Query, StepKind, Template, Word};

/// What an instance says about the findings of its generic pattern, and what names mean there.
pub struct Reporting<'db> {
    pub change: &'db Override,
    pub env: Env<'db>,
}

impl<'db> Lower<'db> {
    pub fn query(
        &mut self,
        query: &'db Query,
        env: &Env<'db>,
        place: Place,
        reporting: Option<Reporting<'db>>,
    ) -> Option<Id> {
        let matches = match &query.graph {
            Some(graph) => self.scope(graph, env),
            None => (Some(Vec::new()), env.clone()),
        };
        let limit = query.limit.as_ref().map(|limit| self.limit(limit, query, env));
        let (clauses, env) = match &query.group {
            Some(group) => self.groups(query, group, matches, env),
            None => matches,
        };
        let order = self.order_by(&query.order, &env.in_row(None));
        let variable = self.graph.variable("row", false, Type::Value(Scalar::Number), Default::default());
        let row = Row { variable, limit: limit.flatten() };
        // In a rule, a block without `match` only adds `into` or `report`, and has no rows of its own to count.
        let env = if query.graph.is_none() && self.rules.is_some() { env } else { env.in_row(Some(row)) };
        let body = match &query.action {
            Action::Return { content, into: None } => self.contents(content, &env, place),
            Action::Return { content, into: Some(name) } => {
                self.file(content, name, &env, place).map(|file| vec![file])
            }
            Action::Report { severity, node, message } => {
                self.finding(severity, node, message, &env, place, reporting).map(|finding| vec![finding])
            }
        };
        let body = self.numbered(row, body.filter(|_| limit != Some(None))?);
        Some(self.graph.for_matches(clauses?, order?, &body))
    }

    /// The number after `limit`, which is the same for all rows.
    fn limit(&mut self, limit: &'db Expr, query: &Query, outer: &Env<'db>) -> Option<Id> {
        let own = query.graph.iter().chain(&query.group).flat_map(|graph| &graph.bindings).map(|it| &it.name);
        let mentioned = mentions(limit);
        if let Some(name) =
            own.into_iter().find(|it| mentioned.contains(it.text.as_str()) && !self.is_visible(&it.text, outer))
        {
            let error = Diagnostic::error("a limit is one number for all rows")
                .at(limit.span, format!("this needs `${}`", name.text));
            return self.fail(
                error
                    .at(name.span, "which belongs to a row")
                    .hint("write a number, a param, or a variable from outside the query"),
            );
        }
        self.lower_as(limit, &outer.in_row(None), Self::number).map(|limit| self.exact(limit))
    }

    /// The content of a row, cut off at the limit, and numbered if anything asks for its position.
    fn numbered(&mut self, Row { variable, limit }: Row, mut body: Vec<Id>) -> Vec<Id> {
        if let Some(limit) = limit {
            let position = self.graph.add(Op::Position(variable), self.graph.span(limit));
            let is_within = self.graph.compare(Comparison::LessOrEqual, position, limit);
            body = vec![self.graph.choose(is_within, &body, &[])];
        }
        if !body.iter().any(|&content| self.graph.mentions(content, variable)) {
            return body;
        }
        let body = self.graph.sequence(&body);
        vec![self.graph.add(Op::Row { variable, body }, self.graph.span(body))]
    }

    /// The nodes of which the first is reported: those of a path, or else those of the variable at which it starts.
    fn reported(&mut self, node: &'db Expr, env: &Env<'db>) -> Option<Id> {
        let id = self.expr(node, env)?;
        let nodes = match self.origins.get(&id) {
            Some(&origin) => self.graph.duplicate(origin),
            None if !self.graph.is_set(id) => {
                return self.mismatch(
                    "nodes",
                    (id, node.span),
                    Some("a finding points at a node; report the one that this comes from"),
                );
            }
            None => id,
        };
        let ExprKind::Path(_, steps) = &node.kind else { return Some(nodes) };
        let StepKind::Expr(variable) = &steps[0].kind else { return Some(nodes) };
        let start = self.lower_as(variable, env, Self::nodes)?;
        Some(self.or_else(nodes, start))
    }

    fn file(&mut self, content: &'db [Expr], name: &'db Template, env: &Env<'db>, place: Place) -> Option<Id> {
        let inside = if place == Place::Result { Place::File } else { Place::Element };
        let (content, name) = (self.contents(content, env, inside), self.template(name, env));
        if place != Place::Result && self.rules.is_none() {
            return Some(self.labelled("file", "name", name?, &content?));
        }
        let items = self.graph.sequence(&content?);
        Some(self.graph.apply(Op::File { name: name?, items }))
    }

    fn finding(
        &mut self,
        severity: &'db Word,
        node: &'db Expr,
        message: &'db Template,
        env: &Env<'db>,
        place: Place,
        reporting: Option<Reporting<'db>>,
    ) -> Option<Id> {
        let written = severity.span;
        let severity = self.severity(reporting.as_ref().map_or(severity, |it| &it.change.severity));
        let (node, row) = (self.reported(node, env), env.row);
        let message = match reporting.as_ref().and_then(|it| Some((it.change.message.as_ref()?, &it.env))) {
            Some(((name, message), env)) => {
                self.template(message, &env.in_row(row).with(&name.text, node.map_or(Meaning::Unknown, Meaning::Value)))
            }
            None => self.template(message, env),
        };
        let (severity, node, message) = (severity?, node?, message?);
        if place == Place::Result {
            return Some(self.graph.apply(Op::Finding { severity, node, message }));
        }
        if self.rules.is_some() {
            let warning = Diagnostic::warning("in a transform, `report` only writes an element");
            self.report(
                warning.at(written, "this sets no exit status").hint("for a finding, write a pattern beside it"),
            );
        }
        let severity = self.graph.apply(Op::String(severity.name().into()));
        let text = self.graph.apply(Op::Text(message));
        Some(self.labelled("finding", "severity", severity, &[text]))
    }

    fn severity(&mut self, word: &Word) -> Option<Severity> {
        let all = [Severity::Error, Severity::Warning, Severity::Info];
        all.into_iter().find(|severity| severity.name() == word.text).or_else(|| {
            let error =
                Diagnostic::error("a finding is an `error`, a `warning` or an `info`").at(word.span, "none of them");
            self.fail(error.hints(did_you_mean(&word.text, all.map(Severity::name), "")))
        })
    }

    /// An element with one attribute.
    fn labelled(&mut self, element: &str, attribute: &str, value: Id, content: &[Id]) -> Id {
        let [element, attribute] = [element, attribute].map(|name| self.graph.apply(Op::FixedName(Name::plain(name))));
        let attribute = self.graph.apply(Op::Attribute { name: attribute, value, condition: None });
        self.graph.element(element, &[attribute], content)
    }
}
