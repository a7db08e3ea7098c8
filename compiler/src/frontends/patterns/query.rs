//! Queries: what a pattern returns or reports for each match.

use patc_ir::graph::{Id, Op};
use patc_ir::plan::Name;
use patc_ir::{Diagnostic, Severity};

use crate::frontends::expressions::{Env, Lower, Meaning, Place};
use crate::suggest::did_you_mean;
use crate::syntax::ast::{Action, Expr, Override, Query, Template, Word};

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
        let (clauses, env) = match &query.graph {
            Some(graph) => self.scope(graph, env),
            None => (Some(Vec::new()), env.clone()),
        };
        let order = self.order_by(&query.order, &env);
        let body = match &query.action {
            Action::Return { content, into: None } => self.contents(content, &env, place),
            Action::Return { content, into: Some(name) } => {
                self.file(content, name, &env, place).map(|file| vec![file])
            }
            Action::Report { severity, node, message } => {
                self.finding(severity, node, message, &env, place, reporting).map(|finding| vec![finding])
            }
        };
        Some(self.graph.for_matches(clauses?, order?, &body?))
    }

    fn file(&mut self, content: &'db [Expr], name: &'db Template, env: &Env<'db>, place: Place) -> Option<Id> {
        let inside = if place == Place::Result { Place::File } else { Place::Element };
        let (content, name) = (self.contents(content, env, inside), self.template(name, env));
        if place != Place::Result {
            return Some(self.labelled("file", "name", name?, &content?));
        }
        let items = self.graph.sequence(&content?);
        Some(self.graph.apply(Op::File { name: name?, items }))
    }

    fn finding(
        &mut self,
        severity: &'db Word,
        node: &Word,
        message: &'db Template,
        env: &Env<'db>,
        place: Place,
        reporting: Option<Reporting<'db>>,
    ) -> Option<Id> {
        let severity = self.severity(reporting.as_ref().map_or(severity, |it| &it.change.severity));
        let node = self.variable(&node.text, node.span, env).and_then(|id| self.nodes((id, node.span)));
        let message = match reporting.as_ref().and_then(|it| Some((it.change.message.as_ref()?, &it.env))) {
            Some(((name, message), env)) => {
                self.template(message, &env.with(&name.text, node.map_or(Meaning::Unknown, Meaning::Value)))
            }
            None => self.template(message, env),
        };
        let (severity, node, message) = (severity?, node?, message?);
        if place == Place::Result {
            return Some(self.graph.apply(Op::Finding { severity, node, message }));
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
