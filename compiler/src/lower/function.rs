//! The built-in functions.

use std::ops::RangeInclusive;

use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Aggregate, Arithmetic, Function, Scalar, Type};
use patc_ir::{Diagnostic, Span, value};
use patc_regex::Regex;

use super::Lower;
use super::env::{Env, Focus};
use super::types::Operand;
use crate::syntax::ast::{Expr, Word};

/// Each function with its arguments. Those in brackets are optional; `[node]` and `[text]` alone default to `.`.
pub const FUNCTIONS: [(&str, &str); 35] = [
    ("contains", "text, part"),
    ("starts-with", "text, start"),
    ("ends-with", "text, end"),
    ("matches", "text, regex, [flag]"),
    ("string", "[text]"),
    ("number", "[text]"),
    ("date", "[text]"),
    ("time", "[text]"),
    ("datetime", "[text]"),
    ("missing", "value"),
    ("name", "[node]"),
    ("local-name", "[node]"),
    ("namespace-uri", "[node]"),
    ("distinct", "nodes"),
    ("string-length", "[text]"),
    ("normalize-space", "[text]"),
    ("concat", "text, text, …"),
    ("substring", "text, start, [length]"),
    ("substring-before", "text, part"),
    ("substring-after", "text, part"),
    ("translate", "text, from, to"),
    ("join", "nodes, separator"),
    ("count", "nodes"),
    ("sum", "nodes"),
    ("min", "nodes"),
    ("max", "nodes"),
    ("avg", "nodes"),
    ("abs", "number"),
    ("floor", "number"),
    ("ceiling", "number"),
    ("round", "number, [digits]"),
    ("position", ""),
    ("last", ""),
    ("true", ""),
    ("false", ""),
];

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

fn arity(signature: &str) -> RangeInclusive<usize> {
    let formals = || signature.split(", ").filter(|formal| !formal.is_empty());
    match signature.ends_with('…') {
        true => 1..=usize::MAX,
        false => formals().filter(|formal| !formal.starts_with('[')).count()..=formals().count(),
    }
}

impl<'db> Lower<'db> {
    pub(super) fn function(
        &mut self,
        name: &Word,
        signature: &str,
        args: &'db [Expr],
        span: Span,
        env: &Env<'db>,
    ) -> Option<Id> {
        use Function as F;
        let name = name.text.as_str();
        let lowered = self.all(args, |lower, arg| lower.operand(arg, env));
        if !arity(signature).contains(&args.len()) {
            return self.wrong_count(name, signature, args.len(), span);
        }
        let mut args = lowered?;
        if args.is_empty() && !signature.is_empty() {
            args.push((self.focus(span, ".", env)?, span));
        }
        self.check_single(name, &args, env);
        let strings = |lower: &mut Self| lower.all(args.iter().copied(), Self::string);
        let members =
            |lower: &mut Self| lower.all(args.iter().copied(), |lower, arg| lower.members(Scalar::String, arg));
        let numbers = |lower: &mut Self| Some(vec![lower.list(Scalar::Number, args[0])?]);
        let (function, ids) = match name {
            "true" | "false" => return Some(self.graph.add(Op::Boolean(name == "true"), &[], span)),
            "position" => return self.position(Op::Position, span, env),
            "last" => return self.position(Op::Last, span, env),
            "string" => return self.string(args[0]),
            "number" => return self.number(args[0]),
            "date" => return self.convert(Scalar::Date, args[0]),
            "time" => return self.convert(Scalar::Time, args[0]),
            "datetime" => return self.convert(Scalar::DateTime, args[0]),
            "missing" => return self.missing(args[0]),
            "matches" => return self.matches(&args, span),
            "concat" => return strings(self).map(|parts| self.concat(&parts, span)),
            "round" if args.len() == 2 => return self.round_to(args[0], args[1], span),
            "count" if *self.graph.op(args[0].0) == Op::List => {
                return Some(self.graph.add(Op::Number(self.graph.args(args[0].0).len() as f64), &[], span));
            }
            "contains" => (F::Contains, members(self)?),
            "starts-with" => (F::StartsWith, members(self)?),
            "ends-with" => (F::EndsWith, members(self)?),
            "name" => (F::Name, vec![self.nodes(args[0])?]),
            "local-name" => (F::LocalName, vec![self.nodes(args[0])?]),
            "namespace-uri" => (F::NamespaceUri, vec![self.nodes(args[0])?]),
            "distinct" => (F::Distinct, vec![self.nodes(args[0])?]),
            "count" => (F::Count, vec![self.nodes(args[0])?]),
            "string-length" => (F::StringLength, strings(self)?),
            "normalize-space" => (F::NormalizeSpace, strings(self)?),
            "substring-before" => (F::SubstringBefore, strings(self)?),
            "substring-after" => (F::SubstringAfter, strings(self)?),
            "translate" => (F::Translate, strings(self)?),
            "substring" => {
                let (text, numbers) = (self.string(args[0]), self.all(args[1..].iter().copied(), Self::number));
                (F::Substring, [vec![text?], numbers?].concat())
            }
            "join" => (F::Join, vec![self.list(Scalar::String, args[0])?, self.string(args[1])?]),
            "sum" => (F::Aggregate(Aggregate::Sum), numbers(self)?),
            "min" => (F::Aggregate(Aggregate::Min), numbers(self)?),
            "max" => (F::Aggregate(Aggregate::Max), numbers(self)?),
            "avg" => (F::Aggregate(Aggregate::Avg), numbers(self)?),
            "abs" => (F::Abs, vec![self.number(args[0])?]),
            "floor" => (F::Floor, vec![self.number(args[0])?]),
            "ceiling" => (F::Ceiling, vec![self.number(args[0])?]),
            _ => (F::Round, vec![self.number(args[0])?]),
        };
        Some(self.graph.add(Op::Call(function), &ids, span))
    }

    pub(super) fn wrong_count<T>(&mut self, name: &str, signature: &str, given: usize, span: Span) -> Option<T> {
        let given = if given == 1 { "1 argument".into() } else { format!("{given} arguments") };
        let error = Diagnostic::error(format!("`{name}` cannot take {given}")).at(span, "in this call");
        self.fail(error.hint(format!("it is called as `{name}({signature})`")))
    }

    pub(super) fn concat(&mut self, parts: &[Id], span: Span) -> Id {
        match parts {
            [] => self.graph.add(Op::String(String::new()), &[], span),
            [only] => *only,
            _ => self.graph.add(Op::Call(Function::Concat), parts, span),
        }
    }

    fn position(&mut self, op: Op, span: Span, env: &Env<'db>) -> Option<Id> {
        match env.focus {
            Focus::Predicate(variable) => Some(self.graph.add(op, &[variable], span)),
            Focus::Broken => None,
            _ => self.fail(Diagnostic::error("only a predicate has positions").at(span, "not inside `[…]`")),
        }
    }

    fn missing(&mut self, (id, span): Operand) -> Option<Id> {
        match self.graph.ty(id) {
            Type::Value(scalar) if scalar == Scalar::Number || scalar.is_moment() => {
                Some(self.graph.call(Function::Missing, &[id]))
            }
            Type::Nodes(_) => {
                let present = self.graph.non_empty(id);
                Some(self.graph.not(present))
            }
            _ => self.mismatch(
                "a number, date, time or datetime",
                (id, span),
                Some("convert it first, as in `missing(number(…))`"),
            ),
        }
    }

    /// `round(x * 10^digits) div 10^digits`, which every engine computes alike.
    fn round_to(&mut self, number: Operand, digits: Operand, span: Span) -> Option<Id> {
        let ids = self.all([number, digits], Self::number)?;
        let mut steps = [Arithmetic::Multiply, Arithmetic::Divide];
        let scale = if let Op::Number(digits) = *self.graph.op(ids[1]) {
            if digits < 0.0 {
                steps.reverse();
            }
            let power = value::parse_number(&format!("1e{}", digits.floor().abs().min(308.0)))?;
            self.graph.add(Op::Number(power), &[], span)
        } else {
            let whole = self.graph.call(Function::Floor, &[ids[1]]);
            let parts = [self.graph.add(Op::String("1e".into()), &[], span), self.string((whole, span))?];
            let text = self.concat(&parts, span);
            self.number((text, span))?
        };
        let scaled = self.graph.add(Op::Arithmetic(steps[0]), &[ids[0], scale], span);
        let back = [self.graph.call(Function::Round, &[scaled]), self.graph.duplicate(scale)];
        Some(self.graph.add(Op::Arithmetic(steps[1]), &back, span))
    }

    fn matches(&mut self, args: &[Operand], span: Span) -> Option<Id> {
        let text = self.members(Scalar::String, args[0]);
        let ignore_case = match args.get(2).map(|&(flag, span)| (self.graph.op(flag), span)) {
            None => false,
            Some((Op::String(flag), _)) if flag == "i" || flag.is_empty() => flag == "i",
            Some((_, span)) => {
                return self
                    .fail(Diagnostic::error("the only flag is \"i\", which ignores case").at(span, "unknown flag"));
            }
        };
        let (regex, written) = args[1];
        let literals = if *self.graph.op(regex) == Op::List { self.graph.args(regex) } else { vec![regex] };
        let patterns = self.all(literals, |lower, literal| lower.regex(literal, written, ignore_case))?;
        let text = text?;
        let test = |pattern| {
            let text = self.graph.duplicate(text);
            self.graph.add(Op::Matches { pattern, ignore_case }, &[text], span)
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
