//! Calls of built-in functions, which are checked and converted as their rows in the table say.

use patc_ir::functions::{Arity, Builtin, Meaning, Takes};
use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Aggregate, Comparison, Function, Scalar, Type};
use patc_ir::value::PartialDate;
use patc_ir::{Diagnostic, Span};

use super::Lower;
use super::env::{self, Env, Focus, Row};
use super::types::Operand;
use crate::db::Options;
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::spell;

impl<'db> Lower<'db> {
    /// A call of the function `name`, whose rows are `overloads`.
    pub fn function(
        &mut self,
        name: &str,
        overloads: &[&'static Builtin],
        args: &'db [Expr],
        span: Span,
        env: &Env<'db>,
    ) -> Option<Id> {
        let takes_formal = overloads.iter().any(|row| row.takes().next() == Some(Takes::PathFormal));
        let lowered = self.all(args, |lower, arg| match takes_formal {
            true => lower.spelling(name, arg, env),
            false => lower.operand(arg, env),
        });
        let mut rows = overloads.iter().copied().filter(|row| row.arity().contains(&args.len()));
        let Some(first) = rows.clone().next() else {
            let signatures: Vec<String> = overloads.iter().map(|row| row.signature()).collect();
            return self.wrong_count(name, &signatures, args.len(), span);
        };
        let args = lowered?;
        let fits = |row: &&Builtin| row.takes().zip(&args).all(|(takes, &(arg, _))| takes.fits(self.graph.ty(arg)));
        let row = rows.find(fits).unwrap_or(first);
        self.apply(name, row, args, span, env)
    }

    /// A call of one row, with a number of arguments that it takes.
    pub fn apply(
        &mut self,
        name: &str,
        row: &Builtin,
        mut args: Vec<Operand>,
        span: Span,
        env: &Env<'db>,
    ) -> Option<Id> {
        if row.params.get(args.len()).is_some_and(|param| param.arity == Arity::OrContext) {
            args.push((self.focus(span, ".", env)?, span));
        }
        let args = self.all(row.takes().zip(args), |lower, (takes, arg)| {
            if takes.first_only() {
                lower.check_single(name, arg, env);
            }
            Some((lower.argument(takes, arg)?, arg.1))
        })?;
        self.meaning(row.meaning, &args, span, env)
    }

    /// An argument, converted to what its parameter takes.
    fn argument(&mut self, takes: Takes, arg: Operand) -> Option<Id> {
        match takes {
            Takes::Items if self.graph.is_list(arg.0) => Some(arg.0),
            Takes::Items if !self.graph.is_set(arg.0) => self.mismatch("nodes or a list", arg, None),
            Takes::Nodes | Takes::FirstNode | Takes::Items => self.nodes(arg),
            Takes::Value(scalar) => self.convert(scalar, arg).map(|value| self.exact(value)),
            Takes::AnyNumber => self.number(arg),
            Takes::DateText => {
                let one = self.one_value(arg.0);
                self.date_text((one, arg.1))
            }
            Takes::AnyMember(scalar) => self.members(scalar, arg),
            Takes::List(scalar) => self.list(scalar, arg),
            Takes::ExactList(scalar) => self.list(scalar, arg).map(|list| self.exact(list)),
            Takes::AnyList => Some(self.any_list(arg.0)),
            Takes::MaybeMissing if self.graph.is_list(arg.0) => {
                let first = self.one_value(arg.0);
                self.argument(takes, (first, arg.1))
            }
            Takes::MaybeMissing | Takes::Moment | Takes::Moments if takes.fits(self.graph.ty(arg.0)) => Some(arg.0),
            Takes::MaybeMissing => {
                let hint = "convert it first, as in `missing(number(…))`";
                self.mismatch("a number, date, time or datetime", arg, Some(hint))
            }
            Takes::Moment | Takes::Moments => self.mismatch("a date, time or datetime", arg, None),
            Takes::Member | Takes::Anything | Takes::Literal | Takes::PathFormal => Some(arg.0),
        }
    }

    fn meaning(&mut self, meaning: Meaning, args: &[Operand], span: Span, env: &Env<'db>) -> Option<Id> {
        let ids: Vec<Id> = args.iter().map(|&(id, _)| id).collect();
        Some(match meaning {
            Meaning::Call(Function::Count) => self.count(ids[0], span),
            Meaning::Call(Function::IndexOf) => self.index_of(args[0], args[1], span, env)?,
            Meaning::Call(Function::Distinct) | Meaning::DistinctValues => {
                let items = self.exact(ids[0]);
                self.graph.add(Op::Call(Function::Distinct, vec![items]), span)
            }
            Meaning::Call(function) => {
                let result = self.graph.add(Op::Call(function, ids), span);
                if function == Function::Aggregate(Aggregate::Sum) { self.in_range(result) } else { result }
            }
            Meaning::Argument => ids[0],
            Meaning::Boolean(truth) => self.graph.add(Op::Boolean(truth), span),
            Meaning::Position => self.position(false, span, env)?,
            Meaning::Last => self.position(true, span, env)?,
            Meaning::Empty => {
                let present = self.graph.is_present(ids[0]);
                self.graph.not(present)
            }

            Meaning::Matches => self.matches(ids[0], args[1], args.get(2).copied(), span)?,
            Meaning::Replace => self.replace(ids[0], args[1], ids[2], args.get(3).copied(), span)?,
            Meaning::Split => self.split(ids[0], args[1], args.get(2).copied(), span)?,
            Meaning::Subsequence => self.subsequence(ids[0], ids[1], ids.get(2).copied()),
            Meaning::Extreme(which) => self.extreme(which, ids[0]),
            Meaning::Exists => self.graph.is_present(ids[0]),
            Meaning::Truth => self.truth(args[0])?,
            Meaning::Data if self.graph.is_set(ids[0]) => self.any_list(ids[0]),
            Meaning::Data => ids[0],
            Meaning::Cast(to) => self.cast(to, args[0])?,
            Meaning::Current => self.current(span, env)?,
            Meaning::JoinClosely => {
                let nothing = self.concat(&[], span);
                self.graph.add(Op::Call(Function::Join, vec![ids[0], nothing]), span)
            }
            Meaning::RoundHalfToEven => {
                let places = ids.get(1).copied().unwrap_or_else(|| self.graph.add(Op::Number(0.0), span));
                let mode = self.graph.add(Op::String("half-to-even".into()), span);
                self.round_to(ids[0], places, Some((mode, span)), span)?
            }
            Meaning::RoundToPlaces => self.round_to(ids[0], ids[1], args.get(2).copied(), span)?,
            Meaning::FormatNumber => self.format_number(ids[0], args[1], span)?,
            Meaning::Today => {
                let op = match Options::get(self.db).today(self.db) {
                    Some(day) => Op::Convert(Scalar::Date, self.graph.add(Op::String(day.into()), span)),
                    None => Op::Call(Function::CurrentDate, Vec::new()),
                };
                self.graph.add(op, span)
            }
        })
    }

    fn date_text(&mut self, (id, span): Operand) -> Option<Id> {
        match (self.graph.ty(id), self.graph.op(id)) {
            (Type::Value(Scalar::DateTime), _) => {
                let day = self.day_of(id);
                return self.string((day, span));
            }
            (Type::Value(Scalar::Time | Scalar::Boolean), _) => {
                return self.mismatch("a date, a datetime or text", (id, span), None);
            }
            (_, Op::String(text)) if PartialDate::parse(text).is_none() => {
                self.warn_of_missing(id, Scalar::Date, "2026-01-31, 1450-06 or 1450");
            }
            _ => {}
        }
        self.string((id, span))
    }

    pub fn wrong_count<T>(&mut self, name: &str, signatures: &[String], given: usize, span: Span) -> Option<T> {
        let given = if given == 1 { "1 argument".into() } else { format!("{given} arguments") };
        let error = Diagnostic::error(format!("`{name}` cannot take {given}")).at(span, "in this call");
        self.fail(error.hint(format!("it is called as `{}`", signatures.join("` or `"))))
    }

    /// The argument of a `path` formal as it was written.
    fn spelling(&mut self, function: &str, formal: &Expr, env: &Env<'db>) -> Option<Operand> {
        let meaning = if let ExprKind::Var(name) = &formal.kind { env.find(name) } else { None };
        match meaning {
            Some(env::Meaning::Path(path, _)) => {
                Some((self.graph.add(Op::String(spell::path(path)), formal.span), formal.span))
            }
            Some(env::Meaning::Unknown) => None,
            _ => {
                let error = Diagnostic::error(format!("`{function}` takes a `path` formal"));
                self.fail(error.at(formal.span, format!("as in `{function}($field)`")))
            }
        }
    }

    pub fn concat(&mut self, parts: &[Id], span: Span) -> Id {
        match parts {
            [] => self.graph.add(Op::String(String::new()), span),
            [only] => *only,
            _ => self.graph.add(Op::Call(Function::Concat, parts.into()), span),
        }
    }

    /// `position()`, or else `last()`.
    fn position(&mut self, is_last: bool, span: Span, env: &Env<'db>) -> Option<Id> {
        let op = if is_last { Op::Last } else { Op::Position };
        Some(match (env.focus, env.row) {
            (Focus::Broken, _) => return None,
            (Focus::Predicate(variable), _) => self.graph.add(op(variable), span),
            (Focus::Step(_, set), _) if is_last => {
                let set = self.graph.duplicate(set);
                self.count(set, span)
            }
            (Focus::Step(node, set), _) => self.position_in(node, set),
            (_, Some(Row { variable, limit: Some(limit) })) if is_last => {
                let (no, limit) = (self.graph.add(Op::Last(variable), span), self.graph.duplicate(limit));
                let (condition, limit) = (self.graph.compare(Comparison::Less, limit, no), self.graph.duplicate(limit));
                let yes = self.graph.call(Function::Floor, &[limit]);
                self.graph.add(Op::If { condition, yes, no }, span)
            }
            (_, Some(Row { variable, .. })) => self.graph.add(op(variable), span),
            (_, None) => {
                let error =
                    Diagnostic::error("there is no position here").at(span, "not inside `[…]`, `return` or `report`");
                return self.fail(error.hint("to keep only the first rows, write `limit 10` before `return`"));
            }
        })
    }

    fn current(&mut self, span: Span, env: &Env<'db>) -> Option<Id> {
        if env.current.is_some() || matches!(env.focus, Focus::Broken) {
            return env.current;
        }
        let error =
            Diagnostic::error("there is no current node here").at(span, "only marks and template rules have one");
        self.fail(error.hint("bind the node to a variable with `$x in …`, and write that"))
    }
}
