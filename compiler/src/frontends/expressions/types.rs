//! The rules for values: what converts to what, and how two sides compare.

use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Comparison, Function, Scalar, Type};
use patc_ir::{Diagnostic, Span, value};

use super::Lower;
use super::env::Env;
use crate::syntax::ast::Expr;

/// A lowered expression and where it was written. The node's own span may lie in a def or a binding.
pub type Operand = (Id, Span);

pub fn describe(ty: Type) -> String {
    match ty {
        Type::Value(scalar) => format!("a {}", scalar.name()),
        Type::List(scalar) => format!("a list of {}s", scalar.name()),
        _ => "a set of nodes".into(),
    }
}

impl<'db> Lower<'db> {
    pub fn mismatch<T>(&mut self, wanted: &str, (id, span): Operand, hint: Option<&str>) -> Option<T> {
        let found = describe(self.graph.ty(id));
        let error = Diagnostic::error(format!("expected {wanted}, found {found}")).at(span, format!("this is {found}"));
        self.fail(error.hints(hint.map(String::from)))
    }

    pub fn operand(&mut self, expr: &'db Expr, env: &Env<'db>) -> Option<Operand> {
        Some((self.expr(expr, env)?, expr.span))
    }

    /// Lowers `expr`, then checks or converts it with `want`.
    pub fn lower_as(
        &mut self,
        expr: &'db Expr,
        env: &Env<'db>,
        want: fn(&mut Self, Operand) -> Option<Id>,
    ) -> Option<Id> {
        let operand = self.operand(expr, env)?;
        want(self, operand)
    }

    pub fn nodes(&mut self, operand: Operand) -> Option<Id> {
        match self.graph.ty(operand.0) {
            Type::Nodes(_) => Some(operand.0),
            // A ready-made rule names the node of a value, also where it was given a computed one.
            _ if self.is_in_std()
                && let Some(&origin) = self.origins.get(&operand.0) =>
            {
                Some(self.graph.duplicate(origin))
            }
            Type::List(_) => {
                self.mismatch("nodes", operand, Some("a list holds values; to unite sets of nodes, write `a | b`"))
            }
            _ => self.mismatch("nodes", operand, None),
        }
    }

    pub fn condition(&mut self, (id, span): Operand) -> Option<Id> {
        let hint = match self.graph.ty(id) {
            Type::Value(Scalar::Boolean) => return Some(id),
            // That `title/contains(., "x")` holds for every title would be no answer that anyone wants.
            Type::List(Scalar::Boolean) => {
                let right = self.graph.add(Op::Boolean(true), span);
                return Some(self.graph.add(Op::Compare { comparison: Comparison::Equal, left: id, right }, span));
            }
            Type::Nodes(_) | Type::List(_) => {
                return Some(self.graph.add(Op::Call(Function::NonEmpty, vec![id]), span));
            }
            Type::Value(Scalar::String) => "compare it, as in `… != \"\"`",
            Type::Value(Scalar::Number) => "compare it, as in `… > 0`",
            _ => "compare it, or test it with `not missing(…)`",
        };
        self.mismatch("a condition", (id, span), Some(hint))
    }

    pub fn string(&mut self, operand: Operand) -> Option<Id> {
        self.convert(Scalar::String, operand)
    }

    pub fn number(&mut self, operand: Operand) -> Option<Id> {
        self.convert(Scalar::Number, operand)
    }

    /// One value of the type `to`. A set gives that of its first node, and a list its first member.
    pub fn convert(&mut self, to: Scalar, (id, span): Operand) -> Option<Id> {
        let id = self.one_value(id);
        let hint = match self.graph.ty(id) {
            Type::Value(from) if from == to => return Some(id),
            Type::Nodes(_) | Type::Value(Scalar::String) if to != Scalar::Boolean => {
                self.check_literal(to, (id, span));
                return Some(self.graph.add(Op::Convert(to, id), span));
            }
            Type::Value(Scalar::Number | Scalar::Boolean | Scalar::Date) if to == Scalar::String => {
                let id = self.exact(id);
                return Some(self.graph.add(Op::Convert(to, id), span));
            }
            Type::Value(from) if from.is_moment() && to == Scalar::String => {
                Some("to print one, print the node that it came from")
            }
            Type::Value(Scalar::Number) if to == Scalar::Date => Some("write a date in quotes: `date(\"2026-01-31\")`"),
            Type::Value(Scalar::Boolean) if to == Scalar::Number => Some("write `if … then 1 else 0`"),
            _ => None,
        };
        self.mismatch(&describe(Type::Value(to)), (id, span), hint)
    }

    fn check_literal(&mut self, to: Scalar, (id, _): Operand) {
        let Op::String(text) = self.graph.op(id) else { return };
        let (valid, form) = match to {
            Scalar::Number => (value::parse_number(text).is_some(), "12, -0.5 or 1e6"),
            Scalar::Date => (value::parse_moment(to, text).is_some(), "2026-01-31"),
            Scalar::Time => (value::parse_moment(to, text).is_some(), "09:30:00"),
            _ => (value::parse_moment(to, text).is_some(), "2026-01-31T09:30:00"),
        };
        if !valid {
            self.warn_of_missing(id, to, form);
        }
    }

    /// The literal itself is the place to mend, also where it is the argument of a def.
    pub fn warn_of_missing(&mut self, literal: Id, to: Scalar, form: &str) {
        let missing = Diagnostic::warning(format!("this is no {}, so it is missing", to.name()));
        let missing = missing.at(self.graph.span(literal), "every comparison with it is false");
        self.report(missing.hint(format!("a {} looks like {form}", to.name())));
    }

    /// All members of a set or a list, or one value, as `to`: what comparisons and tests take. Numbers are exact.
    pub fn members(&mut self, to: Scalar, operand: Operand) -> Option<Id> {
        let members = self.converted_members(to, operand)?;
        Some(self.exact(members))
    }

    fn converted_members(&mut self, to: Scalar, (id, span): Operand) -> Option<Id> {
        match self.graph.ty(id) {
            Type::Nodes(_) if to != Scalar::Boolean => Some(self.graph.each(to, id)),
            Type::List(from) if from == to => Some(id),
            Type::List(_) if let Op::Each(Scalar::String, set) = *self.graph.op(id) => self.list(to, (set, span)),
            // A missing member must not become an empty text.
            Type::List(from) if to == Scalar::String && from != to && self.has_gaps(id) => {
                let member = self.graph.node_of(id);
                self.convert(to, (member, span)).map(|text| self.graph.map(id, member, text))
            }
            Type::List(_) => self.map_members(id, |lower, member| lower.convert(to, (member, span))),
            _ => self.convert(to, (id, span)),
        }
    }

    /// The members of a set or a list, or one value, as a list of `to`.
    pub fn list(&mut self, to: Scalar, (id, span): Operand) -> Option<Id> {
        match self.graph.ty(id) {
            Type::Nodes(_) if to != Scalar::Boolean => Some(self.graph.add(Op::Each(to, id), span)),
            _ => self.converted_members(to, (id, span)).map(|values| self.graph.as_list(values)),
        }
    }

    /// Whether a value is a date, a time or a datetime, or the schema says so of all nodes of a set.
    pub fn moment_kind(&mut self, id: Id, env: &Env<'db>) -> Option<Scalar> {
        match self.graph.ty(id) {
            Type::Nodes(_) => self.declared_moment(id, env),
            ty => ty.scalar().filter(|scalar| scalar.is_moment()),
        }
    }

    pub fn compare(
        &mut self,
        how: Comparison,
        left: Operand,
        right: Operand,
        span: Span,
        env: &Env<'db>,
    ) -> Option<Id> {
        let sides = if how.of_nodes() {
            self.all([left, right], Self::nodes)?
        } else {
            let scalar = self.common_type(how, left, right, env)?;
            self.check_declared(scalar, [left, right], env);
            self.all([left, right], |lower, side| lower.members(scalar, side))?
        };
        Some(self.graph.add(Op::Compare { comparison: how, left: sides[0], right: sides[1] }, span))
    }

    pub fn common_type(&mut self, how: Comparison, left: Operand, right: Operand, env: &Env<'db>) -> Option<Scalar> {
        use Scalar::{Boolean, Number, String};
        let ordered = !matches!(how, Comparison::Equal | Comparison::NotEqual);
        let (left_type, right_type) = (self.graph.ty(left.0), self.graph.ty(right.0));
        let is_converted = |side: Operand| matches!(self.graph.op(side.0), Op::Convert(Number, _));
        let hint = match (left_type.scalar(), right_type.scalar()) {
            (Some(Boolean), Some(Boolean)) if !ordered => return Some(Boolean),
            (Some(Boolean), _) | (_, Some(Boolean)) => {
                "a boolean is a condition itself; join conditions with `and`, `or` or `iff`"
            }
            (None | Some(String), None | Some(String)) if !ordered => return Some(String),
            (None | Some(String), None | Some(String)) => return Some(self.order_of_texts(left.0, right.0, env)),
            (None | Some(String), Some(other)) | (Some(other), None | Some(String)) => return Some(other),
            (Some(one), Some(other)) if one == other => return Some(one),
            (Some(Number), _) | (_, Some(Number)) if !is_converted(left) && !is_converted(right) => {
                "write a date in quotes: `date(\"2026-01-31\")`"
            }
            _ => "convert both sides with the same function",
        };
        let (one, other) = (describe(left_type), describe(right_type));
        let error = Diagnostic::error(format!("`{}` cannot compare {one} with {other}", how.symbol()));
        self.fail(error.at(left.1, format!("this is {one}")).at(right.1, format!("this is {other}")).hint(hint))
    }

    /// What `<` and its like make of two sides that are each a set or strings.
    fn order_of_texts(&mut self, left: Id, right: Id, env: &Env<'db>) -> Scalar {
        match (self.moment_kind(left, env), self.moment_kind(right, env)) {
            (Some(kind), None) | (None, Some(kind)) => return kind,
            (Some(kind), Some(other)) if kind == other => return kind,
            _ => {}
        }
        let word = [left, right].into_iter().find_map(|side| match self.graph.op(side) {
            Op::String(text) if value::parse_number(text).is_none() => Some((side, text)),
            _ => None,
        });
        let has_set = [left, right].iter().any(|&side| self.graph.is_set(side));
        let literals = [left, right].iter().filter(|&&side| matches!(self.graph.op(side), Op::String(_))).count();
        match word {
            Some((literal, text)) if has_set && value::parse_moment(Scalar::Date, text).is_some() => {
                let warning = Diagnostic::warning("this is compared as a string, also with text that is no date");
                let hint = format!("to compare dates, write `date(\"{text}\")`");
                self.report(warning.at(self.graph.span(literal), "it looks like a date").hint(hint));
                Scalar::String
            }
            // `normalize-space(total) > "9"` compares numbers in released programs.
            None if has_set || literals == 1 => Scalar::Number,
            _ => Scalar::String,
        }
    }
}
