//! A path as the arrows and boxes that stand for its steps.

use patc_ir::plan::Axis;

use crate::syntax::Printer;
use crate::syntax::ast::{Expr, ExprKind, StepKind};

#[derive(PartialEq)]
pub enum Start<'a> {
    Root,
    Variable(&'a str),
    Focus,
}

pub struct Hop<'a> {
    /// For the arrow.
    pub axis: String,
    /// For the box.
    pub test: String,
    pub predicates: &'a [Expr],
}

/// `None` unless it is a path whose steps all go along axes. The printer has the paths that formals stand for.
pub fn route<'a>(path: &'a Expr, printer: &Printer<'a>) -> Option<(Start<'a>, Vec<Hop<'a>>)> {
    let (mut start, steps) = match &path.bare().kind {
        ExprKind::Var(name) if let Some(given) = printer.arguments.get(name.as_str()) => {
            return route(given, &Printer::default());
        }
        ExprKind::Var(name) => return Some((Start::Variable(name), Vec::new())),
        ExprKind::Path(absolute, steps) => (if *absolute { Start::Root } else { Start::Focus }, steps),
        _ => return None,
    };
    let mut hops = Vec::new();
    for (place, step) in steps.iter().enumerate() {
        let (axis, test) = match &step.kind {
            StepKind::Current if step.predicates.is_empty() && !step.deep => continue,
            StepKind::Current => (Axis::Itself, ".".into()),
            StepKind::Parent => (Axis::Parent, "..".into()),
            StepKind::Axis(Axis::Attribute, test) => (Axis::Attribute, format!("@{}", test.text)),
            StepKind::Axis(axis, test) => (*axis, test.text.clone()),
            StepKind::Expr(inner) => {
                let (from, more) = route(inner, printer).filter(|_| step.predicates.is_empty() && !step.deep)?;
                if from != Start::Focus {
                    start = (place == 0 && start == Start::Focus).then_some(from)?;
                }
                hops.extend(more);
                continue;
            }
        };
        let axis = match (step.deep, axis) {
            (true, Axis::Child) => Axis::Descendant.name().into(),
            (true, axis) => format!("{}, at any depth", axis.name()),
            (false, axis) => axis.name().into(),
        };
        hops.push(Hop { axis, test, predicates: &step.predicates });
    }
    Some((start, hops))
}
