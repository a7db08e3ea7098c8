//! A path in few words, for messages about it.

use patc_ir::plan::Axis;

use super::ast::{Expr, ExprKind, Step, StepKind};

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
        _ => expr.children().into_iter().map(path).collect::<Vec<_>>().join(" | "),
    }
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
