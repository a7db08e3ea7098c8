//! XPath's spellings, each written with what the language has.

use patc_ir::functions::{self, Cast};
use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Comparison, Function, Scalar, Type};
use patc_ir::{Diagnostic, Span};

use super::Lower;
use super::env::Env;
use super::types::Operand;
use crate::suggest::one_of;
use crate::syntax::ast::{self, Expr, Graph, Loop};

impl<'db> Lower<'db> {
    /// `for`, `some` or `every`.
    pub fn xpath_loop(
        &mut self,
        kind: Loop,
        graph: &'db Graph,
        last: &'db Expr,
        span: Span,
        env: &Env<'db>,
    ) -> Option<Id> {
        let (scope, env) = self.hiding_scope(graph, env);
        let last = self.operand(last, &env);
        let (mut scope, last) = (scope?, last?);
        let op = match kind {
            Loop::For if self.graph.is_set(last.0) => Op::Collect { scope, value: self.any_list(last.0) },
            Loop::For => Op::Collect { scope, value: last.0 },
            Loop::Every => Op::Forall { scope, condition: self.condition(last)? },
            Loop::Some => {
                let condition = self.condition(last)?;
                scope.push(self.graph.apply(Op::Where(condition)));
                Op::Exists { scope }
            }
        };
        Some(self.graph.add(op, span))
    }

    /// `eq` and its like take one node or member of each side, and order text as strings.
    pub fn compare_values(
        &mut self,
        how: Comparison,
        left: Operand,
        right: Operand,
        span: Span,
        env: &Env<'db>,
    ) -> Option<Id> {
        let sides = [left, right].map(|(id, span)| (self.at_most_one(id), span));
        let is_text = |lower: &mut Self, (id, _): Operand| {
            lower.moment_kind(id, env).is_none() && lower.graph.ty(id).scalar().is_none_or(|it| it == Scalar::String)
        };
        if !sides.iter().all(|&side| is_text(self, side)) {
            return self.compare(how, sides[0], sides[1], span, env);
        }
        let sides = self.all(sides, |lower, side| lower.members(Scalar::String, side))?;
        Some(self.graph.add(Op::Compare { comparison: how, left: sides[0], right: sides[1] }, span))
    }

    /// The nodes of `left` that are in `right`, or else those that are not.
    pub fn intersection(&mut self, left: Id, right: Id, inside: bool) -> Id {
        let node = self.node_of(left);
        let test = self.graph.compare(Comparison::Is, node, right);
        let test = if inside { test } else { self.graph.not(test) };
        self.graph.filter(left, node, &[test])
    }

    /// XPath's effective boolean value.
    pub fn truth(&mut self, (id, span): Operand) -> Option<Id> {
        let nothing = match self.graph.ty(id) {
            Type::Value(Scalar::String) => Op::String(String::new()),
            Type::Value(Scalar::Number) => Op::Number(0.0),
            _ => return self.condition((id, span)),
        };
        let (value, nothing) = (self.exact(id), self.graph.add(nothing, span));
        Some(self.graph.compare(Comparison::NotEqual, value, nothing))
    }

    pub fn cast(&mut self, to: Cast, (id, span): Operand) -> Option<Id> {
        let id = self.one_value(id);
        let is_text = matches!(self.graph.ty(id), Type::Nodes(_) | Type::Value(Scalar::String));
        let [one, zero] = [1.0, 0.0].map(|number| self.graph.add(Op::Number(number), span));
        let number = match to {
            Cast::Boolean if is_text => return self.is_one_of((id, span), &["true", "1"]),
            Cast::Boolean => return self.truth((id, span)),
            _ if self.graph.ty(id) == Type::Value(Scalar::Boolean) => {
                self.graph.apply(Op::If { condition: id, yes: one, no: zero })
            }
            Cast::Decimal if is_text => return self.number_without((id, span), "eE"),
            Cast::Integer if is_text => return self.number_without((id, span), ".eE"),
            _ => self.number((id, span))?,
        };
        Some(match to {
            Cast::Double => self.approximate(number),
            Cast::Integer => {
                let number = self.exact(number);
                self.graph.call(Function::IntegerDivide, &[number, one])
            }
            _ => self.exact(number),
        })
    }

    /// The number that a text spells, which is missing if the text has one of the characters.
    fn number_without(&mut self, (text, span): Operand, characters: &str) -> Option<Id> {
        let spoilt = [characters.into(), "?".repeat(characters.len())].map(|it| self.graph.add(Op::String(it), span));
        let text = self.string((text, span))?;
        let text = self.graph.call(Function::Translate, &[text, spoilt[0], spoilt[1]]);
        self.number((text, span))
    }

    fn is_one_of(&mut self, (text, span): Operand, words: &[&str]) -> Option<Id> {
        let text = self.string((text, span))?;
        let text = self.graph.call(Function::NormalizeSpace, &[text]);
        let words = words.iter().map(|&word| self.graph.add(Op::String(word.into()), span)).collect();
        let words = self.graph.add(Op::List(words), span);
        Some(self.graph.compare(Comparison::Equal, text, words))
    }

    /// `cast as` and `castable as`.
    pub fn cast_as(&mut self, cast: &'db ast::Cast, span: Span, env: &Env<'db>) -> Option<Id> {
        let operand = self.operand(&cast.operand, env);
        let types = || functions::named().filter(|(name, _)| name.starts_with("xs:"));
        let Some((name, row)) = types().find(|(name, _)| *name == cast.ty.text) else {
            let names: Vec<String> = types().map(|(name, _)| format!("`{name}`")).collect();
            let error = Diagnostic::error(format!("the language has no type `{}`", cast.ty.text))
                .at(cast.ty.span, "unknown type");
            return self.fail(error.hint(format!("write {}, or test the text with `matches`", one_of(&names))));
        };
        let (items, written) = operand?;
        if !cast.is_test {
            return self.apply(name, row, vec![(items, written)], span, env);
        }
        let value = self.apply(name, row, vec![(items, written)], span, env)?;
        let items = self.graph.duplicate(items);
        let mut tests = vec![match self.graph.ty(value) {
            Type::Value(Scalar::Boolean) if self.graph.ty(items).scalar().is_none_or(|it| it == Scalar::String) => {
                self.is_one_of((items, written), &["true", "false", "1", "0"])?
            }
            Type::Value(Scalar::String | Scalar::Boolean) => self.graph.is_present(items),
            _ => self.graph.is_present(value),
        }];
        if self.graph.ty(items).is_many() {
            let items = self.graph.duplicate(items);
            let (count, one) = (self.count(items, span), self.graph.add(Op::Number(1.0), span));
            tests.push(self.graph.compare(Comparison::Equal, count, one));
        }
        let mut choices = vec![self.graph.and(&tests)];
        if cast.optional {
            let items = self.graph.duplicate(items);
            let present = self.graph.is_present(items);
            choices.push(self.graph.not(present));
        }
        Some(self.graph.or(&choices))
    }
}
