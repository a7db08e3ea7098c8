//! The frontend for template rules. What happens without a rule is lowered to rules too, so backends know no default.

mod apply;
mod defaults;
mod pattern;
mod termination;

use std::cmp::Reverse;

use patc_ir::graph::{Id, Op, QueryGraph};
use patc_ir::plan::{Kinds, Name, NodeTest};
use patc_ir::value::Number;
use patc_ir::{Diagnostic, Span};

use super::expressions::{Env, Focus, Lower, Place, Row};
use super::node_test::Pattern;
use crate::suggest::did_you_mean;
use crate::syntax::ast::{Expr, ExprKind, Rule, Word};
use defaults::Otherwise;

/// What the content of a rule needs to know of the whole transform.
pub struct Rules {
    otherwise: Otherwise,
    /// The first is the unnamed one.
    modes: Vec<String>,
    /// The patterns of the written rules, each with its mode.
    patterns: Vec<(usize, Pattern)>,
    /// The `apply`s that would copy an attribute, and have not yet met an element for it.
    homeless: Vec<Id>,
}

/// One alternative of a written rule, or a default.
struct Lowered {
    mode: usize,
    pattern: Pattern,
    body: Vec<Id>,
}

impl<'db> Lower<'db> {
    pub fn transform(
        &mut self,
        name: &Word,
        otherwise: Option<&Word>,
        written: &'db [Rule],
        env: &Env<'db>,
    ) -> Option<QueryGraph> {
        let otherwise = otherwise.map_or(Some(Otherwise::Text), |word| self.otherwise(word)).unwrap_or(Otherwise::Text);
        let (mut modes, mut ranked) = (vec![String::new()], Vec::new());
        for (place, rule) in written.iter().enumerate() {
            let mode = rule.mode.as_ref().map_or(0, |mode| self.declare_mode(mode, &mut modes));
            let priority = rule.priority.as_ref().and_then(|it| self.priority(it)).unwrap_or(Number::from_literal(0.0));
            let patterns = self.patterns(&rule.path, env).unwrap_or_default();
            ranked.extend(patterns.into_iter().map(|it| ((priority.clone(), it.specificity, place), mode, it, rule)));
        }
        ranked.sort_by_key(|(rank, ..)| Reverse(rank.clone()));
        let patterns = ranked.iter().map(|(_, mode, pattern, _)| (*mode, pattern.clone())).collect();
        self.rules = Some(Rules { otherwise, modes, patterns, homeless: Vec::new() });

        let mut rules = self.all(ranked, |lower, (_, mode, pattern, rule)| {
            let env = env.focused(Focus::Node(pattern.variable));
            let env = env.in_row(Some(Row { variable: pattern.variable, limit: None }));
            Some(Lowered { mode, pattern, body: lower.contents(&rule.content, &env, Place::Element)? })
        })?;
        self.warn_of_lost_attributes();
        for mode in 0..self.rules.as_ref()?.modes.len() {
            rules.extend(self.defaults(otherwise, mode, name.span));
        }
        let root = self.root(name.span);
        let start = self.apply_to_each(root, 0);
        let modes = self.rules.take()?.modes;
        if let Some(error) = termination::check(&self.graph, &rules) {
            return self.fail(error);
        }
        let transform = self.assemble(modes, start, rules, name.span)?;
        let element = self.graph.add(Op::FixedName(Name::plain(&name.text)), name.span);
        let item = self.graph.element(element, &[], &[transform]);
        self.finish(name, &[item], false)
    }

    fn assemble(&mut self, modes: Vec<String>, start: Id, rules: Vec<Lowered>, span: Span) -> Option<Id> {
        let rule = |Lowered { mode, pattern: Pattern { variable, test, condition, .. }, body }| {
            let body = self.graph.sequence(&body);
            self.graph.apply(Op::Rule { mode, variable, test, condition, body })
        };
        let rules = rules.into_iter().map(rule).collect();
        let start = self.graph.sequence(&[start]);
        let transform = self.graph.add(Op::Transform { modes, start, rules }, span);
        let transform = self.shallow(transform, span)?;
        Some(apply::settle(&mut self.graph, transform))
    }

    fn declare_mode(&mut self, name: &Word, modes: &mut Vec<String>) -> usize {
        if name.text.contains(':') {
            self.report(Diagnostic::error("this name cannot have a prefix").at(name.span, "remove the colon"));
        }
        modes.iter().position(|known| *known == name.text).unwrap_or_else(|| {
            modes.push(name.text.clone());
            modes.len() - 1
        })
    }

    /// A mode without rules is allowed, as its defaults give the text or a copy.
    fn mode(&mut self, name: &Word) -> Option<usize> {
        let mut modes = std::mem::take(&mut self.rules.as_mut()?.modes);
        if !modes.contains(&name.text) {
            let warning = Diagnostic::warning(format!("no rule has the mode `{}`", name.text));
            let hint = did_you_mean(&name.text, modes[1..].iter().map(String::as_str), "");
            self.report(warning.at(name.span, "so only `otherwise` applies").hints(hint));
        }
        let mode = self.declare_mode(name, &mut modes);
        self.rules.as_mut()?.modes = modes;
        Some(mode)
    }

    fn priority(&mut self, written: &Expr) -> Option<Number> {
        match &written.kind {
            ExprKind::Number(number) => Some(number.clone()),
            ExprKind::Negate(number) => self.priority(number).map(|it| it.negate()),
            _ => self
                .fail(Diagnostic::error("a priority is a number").at(written.span, "write it out, as in `priority 2`")),
        }
    }

    /// The name in `<.>`.
    pub fn name_of_rule(&mut self, span: Span, env: &Env<'db>) -> Option<Id> {
        let Some(node) = env.current.filter(|_| self.rules.is_some()) else {
            let error =
                Diagnostic::error("`<.>` stands only in a rule of a transform").at(span, "there is no rule's node");
            return self.fail(error.hint("elsewhere, compute the name, as in `<{local-name($x)}>`"));
        };
        match self.graph.set(node).kinds {
            Kinds::ELEMENT => Some(self.graph.add(Op::Like(node), span)),
            Kinds::ATTRIBUTE => Some(self.graph.add(Op::NameOf(node), span)),
            _ => {
                let error =
                    Diagnostic::error("`<.>` needs a node that has a name").at(span, "this rule can meet others");
                self.fail(error.hint("write the rule for `*`, which is every element"))
            }
        }
    }
}

/// The test that the nodes of a set are known to pass.
fn known_test(graph: &patc_ir::graph::Graph, set: Id) -> NodeTest {
    match graph.op(set) {
        Op::Step { test, .. } => test.clone(),
        Op::Filter { set, .. } => known_test(graph, *set),
        _ => NodeTest::AnyKind,
    }
}
