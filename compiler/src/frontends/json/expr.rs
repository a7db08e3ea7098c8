//! Expressions and graphs in JSON.

use jsonc_parser::ast::Value;
use patc_ir::Span;
use patc_ir::plan::{Aggregate, Axis};
use patc_ir::value::Number;

use super::fields::{Fields, Json, Read};
use crate::syntax::ast::{Binding, Expr, ExprKind, Graph, Operator, Precedence, Step, StepKind, Word};
use crate::syntax::words::AXES;

pub fn graph(fields: &Fields) -> Read<Graph> {
    let bindings = fields.required("elements")?.several(|it| binding(it, &["element", "set", "value"]))?;
    Ok(Graph { bindings, condition: fields.optional("where", expr)? })
}

pub fn binding(json: Json, kinds: &[&'static str]) -> Read<Binding> {
    let (kind, name) = json.kind("something to bind", kinds)?;
    let key = if kind == "element" { "in" } else { "is" };
    let value = expr(json.fields(&[kind, key])?.required(key)?)?;
    Ok(Binding { name: name.local_name()?, each: kind == "element", value })
}

pub fn expr(json: Json) -> Read<Expr> {
    let span = json.span();
    let kind = match json.value {
        Value::StringLit(_) => return json.parse(|text| text.expr()),
        Value::BooleanLit(truth) => call(&truth.value.to_string(), Vec::new(), span),
        Value::NumberLit(number) => {
            let size = Number::parse(number.value.trim_start_matches('-'));
            let size =
                ExprKind::Number(size.ok_or_else(|| json.error("this number is too large", "beyond about 1.8e308"))?);
            if number.value.starts_with('-') { ExprKind::Negate(Box::new(Expr { kind: size, span })) } else { size }
        }
        _ => match json
            .kind("an expression", &["axis", "property", "operator", "formula", "quantifier", "function", "string"])?
        {
            ("axis", axis) => relation(&json.fields(&["from", "axis", "test", "deep", "where"])?, axis)?,
            ("property", which) => property(json, which)?,
            ("quantifier", which) => quantified(json, which)?,
            ("function" | "operator", name) if matches!(&*name.string()?.text, "and" | "or" | "not") => {
                return Err(name.error("this joins conditions", "write it as a `formula`, with `operands`"));
            }
            ("function", name) => {
                let arguments = json.fields(&["function", "arguments"])?.optional("arguments", |it| it.array(expr))?;
                ExprKind::Call(name.name()?, arguments.unwrap_or_default())
            }
            ("string", text) => ExprKind::String(json.fields(&["string"]).and_then(|_| text.string())?.text),
            (key, which) => operation(key, which, json.fields(&[key, "operands"])?.required("operands")?)?,
        },
    };
    Ok(Expr { kind, span })
}

fn call(name: &str, arguments: Vec<Expr>, span: Span) -> ExprKind {
    ExprKind::Call(Word { text: name.into(), span }, arguments)
}

fn relation(fields: &Fields, axis: Json) -> Read<ExprKind> {
    let (from, axis) = (expr(fields.required("from")?)?, axis.choice("axis", AXES.map(|it| (it.name(), it)))?);
    let test = node_test(fields.required("test")?)?;
    let predicates = fields.optional("where", |all| all.array(expr))?.unwrap_or_default();
    let deep = fields.optional("deep", Json::boolean)? == Some(true);
    // Without positions, `//name` says the same.
    let is_short = axis == Axis::Descendant && predicates.is_empty() && !deep;
    let (span, axis) = (test.span, if is_short { Axis::Child } else { axis });
    Ok(continued(from, Step { deep: deep || is_short, kind: StepKind::Axis(axis, test), predicates, span }))
}

fn node_test(json: Json) -> Read<Word> {
    let Word { text, span } = json.string()?;
    let step = crate::syntax::Embedded { text: &format!("@{text}"), origin: json.origin, place: &|at| at }.expr();
    match step.as_ref().map(|it| &it.kind) {
        Ok(ExprKind::Path(_, steps))
            if let [Step { kind: StepKind::Axis(_, test), predicates, .. }] = &steps[..]
                && predicates.is_empty() =>
        {
            Ok(Word { text: test.text.clone(), span })
        }
        _ => Err(json.error("expected a name, a wildcard or a kind of node", "such as `title`, `p:*` or `text()`")),
    }
}

fn continued(from: Expr, step: Step) -> ExprKind {
    match from.kind {
        ExprKind::Path(absolute, mut steps) => {
            steps.push(step);
            ExprKind::Path(absolute, steps)
        }
        _ => {
            let start = Step {
                deep: false,
                span: from.span,
                predicates: Vec::new(),
                kind: StepKind::Expr(from.above(Precedence::Path)),
            };
            ExprKind::Path(false, vec![start, step])
        }
    }
}

fn property(json: Json, which: Json) -> Read<ExprKind> {
    let function =
        which.choice("property", [("value", Some("string")), ("name", Some("name")), ("attribute", None)])?;
    let fields = json.fields(if function.is_some() { &["property", "of"] } else { &["property", "of", "name"] })?;
    let owner = expr(fields.required("of")?)?;
    let Some(function) = function else {
        let test = node_test(fields.required("name")?)?;
        let step =
            Step { deep: false, span: test.span, kind: StepKind::Axis(Axis::Attribute, test), predicates: Vec::new() };
        return Ok(continued(owner, step));
    };
    Ok(call(function, vec![owner], which.span()))
}

/// An operator takes the value of each node itself, and as the type that it needs.
fn operand(json: Json) -> Read<Expr> {
    let is_value = json.member("property").is_some_and(|it| it.string().is_ok_and(|it| it.text == "value"));
    match expr(json)? {
        Expr { kind: ExprKind::Call(_, mut owner), .. } if is_value => Ok(owner.remove(0)),
        other => Ok(other),
    }
}

fn operation(key: &str, which: Json, operands: Json) -> Read<ExprKind> {
    let is_formula = key == "formula";
    let operators = Operator::all().filter(|it| it.is_connective() == is_formula).map(|it| (it.symbol(), Some(it)));
    let operator = which.choice(key, operators.chain(is_formula.then_some(("not", None))))?;
    let mut all = operands.several(if is_formula { expr } else { operand })?.into_iter();
    let (first, others) = (all.next().unwrap_or_else(|| unreachable!("there are several")), all.len());
    match (operator, others) {
        (None, 0) => Ok(ExprKind::Not(Box::new(first.above(Precedence::And)))),
        (None, _) => Err(operands.error("`not` takes one operand", "these are more")),
        (Some(Operator::And | Operator::Or), 0) => Ok(first.kind),
        (Some(operator), 0) => {
            Err(operands.error(format!("`{}` needs two operands", operator.symbol()), "this is one"))
        }
        (Some(operator), _) => {
            let rest = all.map(|next| (operator, next.above(operator.precedence()))).collect();
            Ok(ExprKind::Chain(Box::new(first.above(operator.precedence())), rest))
        }
    }
}

fn quantified(json: Json, which: Json) -> Read<ExprKind> {
    let aggregates =
        [Aggregate::Sum, Aggregate::Min, Aggregate::Max, Aggregate::Avg].map(|it| (it.name(), ("return", Some(it))));
    let others = [("exists", ("", None)), ("count", ("", None)), ("forall", ("require", None))];
    let (last, aggregate) = which.choice("quantifier", others.into_iter().chain(aggregates))?;
    let fields = json.fields(&["quantifier", "elements", "where", last][..3 + usize::from(!last.is_empty())])?;
    let (graph, last) = (Box::new(graph(&fields)?), || fields.required(last).and_then(expr).map(Box::new));
    Ok(match (which.string()?.text.as_str(), aggregate) {
        (_, Some(aggregate)) => ExprKind::Aggregate(aggregate, graph, last()?),
        ("exists", _) => ExprKind::Exists(graph),
        ("count", _) => ExprKind::Count(graph),
        _ => ExprKind::Forall(graph, last()?),
    })
}
