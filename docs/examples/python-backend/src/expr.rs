//! Expressions and scopes. A set or a list is a Python list, a missing value is `None`, and a scope is a comprehension.

use patc_ir::plan::*;

use crate::syntax::{Doc, brackets, call, conditional, lambda, list, string, variable};
use crate::{Printed, refuse};

pub fn expr(it: &Expr) -> Printed {
    use ExprKind as E;
    Ok(match &it.kind {
        E::Root => Doc::text("root"),
        E::Param(name) => Doc::text("params[").append(string(name)).append("]"),
        E::Var(var) => variable(var),
        E::String(text) => string(text),
        E::Number(number) => Doc::text(format!("{number:?}")),
        E::Boolean(holds) => Doc::text(if *holds { "True" } else { "False" }),
        E::List(items) => list(all(items)?),
        E::Step(from, axis, test, predicates) => {
            let head = [expr(from), Ok(string(axis.name())), node_test(test, it)];
            call("step", head.into_iter().chain(predicates.iter().map(predicate)).collect::<Printed<Vec<_>>>()?)
        }
        E::Filter(nodes, test) => call("keep", [expr(nodes)?, predicate(test)?]),
        E::Position(var) => variable(var).append("_position"),
        E::Last(var) => variable(var).append("_last"),
        E::Union(sets) => call("union", [list(all(sets)?)]),
        E::Convert(to, from) => call(to.name(), [expr(from)?]),
        E::Each(to, nodes) => call("each", [Doc::text(to.name()), expr(nodes)?]),
        E::And(tests) => brackets("(", Doc::intersperse(all(tests)?, Doc::line().append("and ")), ")"),
        E::Or(tests) => brackets("(", Doc::intersperse(all(tests)?, Doc::line().append("or ")), ")"),
        E::Not(test) => brackets("(", Doc::text("not ").append(expr(test)?), ")"),
        E::Compare(how, left, right) => call("compare", [expr(left)?, string(how.symbol()), expr(right)?]),
        E::Arithmetic(how, left, right) => call("calculate", [expr(left)?, string(how.symbol()), expr(right)?]),
        E::Call(name, args) => call(function(*name, it)?, all(args)?),
        E::If(test, yes, no) => conditional(expr(test)?, expr(yes)?, expr(no)?),
        E::Exists(scope) => call("any", [for_each(scope, Doc::text("True"))?]),
        E::Forall(scope, test) => call("all", [for_each(scope, expr(test)?)?]),
        E::Count(scope) => call("count", [for_each(scope, Doc::text("True"))?]),
        E::Aggregate(how, scope, value) => call(aggregate(*how), [for_each(scope, expr(value)?)?]),
        E::Lookup { index, keys, with } => {
            let with = with.as_deref().map(expr).transpose()?;
            variable(index).append(call("", [list(all(keys)?)].into_iter().chain(with)))
        }
        E::Input(_) => return refuse("inputs", it.span),
        E::Matches { .. } => return refuse("`matches`", it.span),
        _ => return Err(unknown(it.span)),
    })
}

fn all(exprs: &[Expr]) -> Printed<Vec<Doc>> {
    exprs.iter().map(expr).collect()
}

/// The list of `body` for each match of a scope.
pub fn for_each(scope: &[Clause], body: Doc) -> Printed {
    let bind = |var, values| Doc::text("for ").append(variable(var)).append(" in ").append(values);
    let mut lines = vec![body];
    if matches!(scope.first(), None | Some(Clause::Filter(_))) {
        lines.push(Doc::text("for _ in [0]"));
    }
    for clause in scope {
        lines.push(match clause {
            Clause::Scan(var, nodes) => bind(var, call("singly", [expr(nodes)?])),
            Clause::Let(var, value) => bind(var, list([expr(value)?])),
            Clause::Index(var, it) => bind(var, list([index(it)?])),
            Clause::Filter(test) => Doc::text("if ").append(expr(test)?),
            _ => return Err(unknown(Default::default())),
        });
    }
    Ok(brackets("[", Doc::intersperse(lines, Doc::line()), "]"))
}

/// The simplest index that is right: it keeps all records, and works out each summary from those that are found.
fn index(index: &Index) -> Printed {
    let (record, found) = ([variable(&index.record)], || Doc::text("found"));
    let summary = match &index.summary {
        Summary::Records => Doc::text("list"),
        Summary::Presence => Doc::text("bool"),
        Summary::Others => Doc::text("has_other"),
        Summary::Values(how, values) => {
            call("has_value", [lambda(record.clone(), expr(values)?), string(how.symbol())])
        }
        Summary::Number { group, value, otherwise } => {
            let otherwise = Doc::text(otherwise.map_or("None".into(), |number| format!("{number:?}")));
            let value = brackets("(", lambda([variable(group)], expr(value)?), ")").append("(found)");
            lambda([found()], conditional(found(), value, otherwise))
        }
        _ => return Err(unknown(index.records.span)),
    };
    Ok(call("index", [expr(&index.records)?, lambda(record, list(all(&index.keys)?)), summary]))
}

fn predicate(predicate: &Predicate) -> Printed {
    let formals = ["", "_position", "_last"].map(|suffix| variable(&predicate.var).append(suffix));
    Ok(lambda(formals, expr(&predicate.condition)?))
}

fn node_test(test: &NodeTest, step: &Expr) -> Printed {
    let any = || Doc::text("None");
    Ok(match test {
        NodeTest::Name(name) => call("named", [string(&name.namespace), string(&name.local)]),
        NodeTest::Namespace(name) => call("named", [string(&name.namespace), any()]),
        NodeTest::Local(local) => call("named", [any(), string(local)]),
        NodeTest::Any => call("named", [any(), any()]),
        NodeTest::Text => Doc::text("is_text"),
        NodeTest::Node => Doc::text("is_node"),
        _ => return Err(unknown(step.span)),
    })
}

fn aggregate(how: Aggregate) -> &'static str {
    match how {
        Aggregate::Sum => "total",
        Aggregate::Min => "least",
        Aggregate::Max => "greatest",
        Aggregate::Avg => "average",
    }
}

fn function(function: Function, call: &Expr) -> Printed<&'static str> {
    Ok(match function {
        Function::NonEmpty => "bool",
        Function::Count => "count",
        Function::Distinct => "distinct",
        Function::Name => "qualified_name",
        Function::LocalName => "local_name",
        Function::NamespaceUri => "namespace_uri",
        Function::Missing => "missing",
        Function::Contains => "contains",
        Function::StartsWith => "starts_with",
        Function::EndsWith => "ends_with",
        Function::StringLength => "count",
        Function::NormalizeSpace => "normalize_space",
        Function::Concat => "concat",
        Function::Substring => "substring",
        Function::SubstringBefore => "substring_before",
        Function::SubstringAfter => "substring_after",
        Function::Translate => "translate",
        Function::Join => "join",
        Function::ElementName => "element_name",
        Function::AttributeName => "attribute_name",
        Function::Aggregate(how) => aggregate(how),
        Function::Negate => "negate",
        Function::Abs => "absolute",
        Function::Floor => "floor",
        Function::Ceiling => "ceiling",
        Function::Round => "nearest",
        _ => return Err(unknown(call.span)),
    })
}
