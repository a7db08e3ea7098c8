//! Calls of built-in functions, which are checked and converted as their rows in the table say.

use patc_ir::functions::{Arity, Builtin, Meaning, Takes};
use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Aggregate, Function, Scalar, Type};
use patc_ir::value::PartialDate;
use patc_ir::{Diagnostic, Span};
use patc_regex::Regex;

use super::Lower;
use super::env::{self, Env, Focus};
use super::types::Operand;
use crate::db::Options;
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::spell;

/// What to write for a function that XPath or XQuery has and the language has not.
pub fn instead_of(name: &str) -> Option<&'static str> {
    Some(match name {
        "exists" | "boolean" => "a path is a condition itself; a graph stands in braces: `exists { $x in … }`",
        "empty" => "write `not path`",
        "distinct-values" => "write `distinct(nodes)`",
        "string-join" => "write `join(nodes, separator)`",
        "lower-case" | "upper-case" => "use `translate(text, from, to)`, or `matches` with the flag \"i\"",
        "doc" | "document" | "collection" => "declare it at the top of the file: `input $name = \"file.xml\"`",
        "node" | "comment" | "processing-instruction" => {
            "paths find elements (`*`), attributes (`@*`) and text (`text()`)"
        }
        "current" => "bind the node to a variable with `$x in …`",
        _ => return None,
    })
}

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
        let mut args = lowered?;
        let fits = |row: &&Builtin| row.takes().zip(&args).all(|(takes, &(arg, _))| takes.fits(self.graph.ty(arg)));
        let row = rows.find(fits).unwrap_or(first);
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
            Takes::Nodes | Takes::FirstNode | Takes::Items => self.nodes(arg),
            Takes::Value(scalar) => self.convert(scalar, arg).map(|value| self.exact(value)),
            Takes::AnyNumber => self.number(arg),
            Takes::DateText => self.date_text(arg),
            Takes::AnyMember(scalar) => self.members(scalar, arg),
            Takes::List(scalar) | Takes::ExactList(scalar) => self.list(scalar, arg),
            Takes::MaybeMissing | Takes::Moment if takes.fits(self.graph.ty(arg.0)) => Some(arg.0),
            Takes::MaybeMissing => {
                let hint = "convert it first, as in `missing(number(…))`";
                self.mismatch("a number, date, time or datetime", arg, Some(hint))
            }
            Takes::Moment => self.mismatch("a date, time or datetime", arg, None),
            Takes::AnyList | Takes::Member | Takes::Anything => self.mismatch("a list", arg, None),
            Takes::Literal | Takes::PathFormal => Some(arg.0),
        }
    }

    fn meaning(&mut self, meaning: Meaning, args: &[Operand], span: Span, env: &Env<'db>) -> Option<Id> {
        let ids: Vec<Id> = args.iter().map(|&(id, _)| id).collect();
        Some(match meaning {
            Meaning::Call(function) => {
                let result = self.graph.add(Op::Call(function, ids), span);
                if function == Function::Aggregate(Aggregate::Sum) { self.in_range(result) } else { result }
            }
            Meaning::Argument => ids[0],
            Meaning::Boolean(truth) => self.graph.add(Op::Boolean(truth), span),
            Meaning::Position => self.position(Op::Position, span, env)?,
            Meaning::Last => self.position(Op::Last, span, env)?,
            Meaning::Empty => {
                let present = self.graph.non_empty(ids[0]);
                self.graph.not(present)
            }

            Meaning::Matches => self.matches(ids[0], args[1], args.get(2).copied(), span)?,
            Meaning::RoundToPlaces => self.round_to(ids[0], ids[1], args.get(2).copied(), span)?,
            Meaning::FormatNumber => self.format_number(ids[0], args[1], span)?,
            Meaning::Today => {
                let op = match Options::get(self.db).today(self.db) {
                    Some(day) => Op::Convert(Scalar::Date, self.graph.add(Op::String(day.into()), span)),
                    None => Op::Call(Function::CurrentDate, Vec::new()),
                };
                self.graph.add(op, span)
            }
            _ => return None,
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

    fn position(&mut self, op: fn(Id) -> Op, span: Span, env: &Env<'db>) -> Option<Id> {
        match env.focus {
            Focus::Predicate(variable) => Some(self.graph.add(op(variable), span)),
            Focus::Broken => None,
            _ => self.fail(Diagnostic::error("only a predicate has positions").at(span, "not inside `[…]`")),
        }
    }

    fn matches(&mut self, text: Id, (regex, written): Operand, flag: Option<Operand>, span: Span) -> Option<Id> {
        let ignore_case = match flag.map(|(flag, span)| (self.graph.op(flag), span)) {
            None => false,
            Some((Op::String(flag), _)) if flag == "i" || flag.is_empty() => flag == "i",
            Some((_, span)) => {
                return self
                    .fail(Diagnostic::error("the only flag is \"i\", which ignores case").at(span, "unknown flag"));
            }
        };
        let literals = if let Op::List(members) = self.graph.op(regex) { members.clone() } else { vec![regex] };
        let patterns = self.all(literals, |lower, literal| lower.regex(literal, written, ignore_case))?;
        let test = |pattern| {
            let text = self.graph.duplicate(text);
            self.graph.add(Op::Matches { text, pattern, ignore_case }, span)
        };
        let tests: Vec<Id> = patterns.into_iter().map(test).collect();
        Some(self.graph.or(&tests))
    }

    fn regex(&mut self, literal: Id, written: Span, ignore_case: bool) -> Option<String> {
        let Op::String(pattern) = self.graph.op(literal) else {
            let error = Diagnostic::error("a regular expression is a string literal").at(written, "this is computed");
            return self.fail(error.hint("it is checked and translated when the program is compiled"));
        };
        let Err(error) = Regex::parse(pattern, ignore_case) else { return Some(pattern.clone()) };
        let mut span = self.graph.span(literal);
        // With a doubled quote in it, offsets in the pattern are not those in the source.
        if span.bytes().len() == pattern.len() + 2 {
            let start = span.bytes().start + 1;
            span = Span::new(span.origin(), start + error.bytes.start..start + error.bytes.end);
        }
        self.fail(Diagnostic::error("this regular expression is not valid").at(span, error.message).hints(error.hint))
    }
}
