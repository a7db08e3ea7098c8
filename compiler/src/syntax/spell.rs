//! A path in few words, for messages about it.

use patc_ir::plan::Axis;

use super::ast::{Expr, ExprKind, Operator, Step, StepKind};

/// The steps of a path, without their predicates.
pub fn path(expr: &Expr) -> String {
    match &expr.kind {
        ExprKind::Path(absolute, steps) => {
            let slash = |place: usize, step: &Step| match step.deep {
                true => "//",
                false if place > 0 || *absolute => "/",
                false => "",
            };
            steps.iter().enumerate().map(|(place, it)| format!("{}{}", slash(place, it), step(it))).collect()
        }
        ExprKind::Var(name) => format!("${name}"),
        ExprKind::Call(name, args) => {
            format!("{}({})", name.text, args.iter().map(path).collect::<Vec<_>>().join(", "))
        }
        ExprKind::String(text) => format!("\"{text}\""),
        ExprKind::Number(number) => number.to_string(),
        ExprKind::Chain(first, rest) => {
            let operand = |it: &Expr| if let ExprKind::Parens(_) = it.kind { nested(it) } else { path(it) };
            rest.iter()
                .fold(operand(first), |all, (operator, next)| format!("{all} {} {}", operator.symbol(), operand(next)))
        }
        ExprKind::Parens(items) => items.iter().map(path).collect::<Vec<_>>().join(", "),
        _ => "the value".into(),
    }
}

/// Parentheses inside a chain. Those of a union within a union say nothing.
fn nested(parens: &Expr) -> String {
    let has_operator = |it: &&Expr| matches!(&it.kind, ExprKind::Chain(_, rest) if rest[0].0 != Operator::Union);
    if parens.children().iter().any(has_operator) { format!("({})", path(parens)) } else { path(parens) }
}

pub fn step(step: &Step) -> String {
    match &step.kind {
        StepKind::Axis(Axis::Child, test) => test.text.clone(),
        StepKind::Axis(Axis::Attribute, test) => format!("@{}", test.text),
        StepKind::Axis(axis, test) => format!("{}::{}", axis.name(), test.text),
        StepKind::Current => ".".into(),
        StepKind::Parent => "..".into(),
        StepKind::Expr(expr @ Expr { kind: ExprKind::Parens(_), .. }) => format!("({})", path(expr)),
        StepKind::Expr(expr) => path(expr),
    }
}
