//! A loop that BaseX 9 gets wrong.
//!
//! It turns `for $a in //a return $a/k` into `//a/k`, which has another order if one `a` lies inside another. That
//! happens once the variable is used for nothing else. It leaves a set alone that has been through an array.

use std::collections::HashSet;

use patc_ir::plan::{Axis, Clause, Content, Count, Expr, ExprKind, Part, Query, Var};

/// The variables of such loops.
pub(crate) fn at_risk(query: &Query) -> HashSet<usize> {
    let mut variables = HashSet::new();
    for part in query.walk() {
        let (Part::Content(Content::For(scope, ..)) | Part::Expr(Expr { kind: ExprKind::Aggregate(_, scope, _), .. })) =
            part
        else {
            continue;
        };
        for clause in scope {
            if let Clause::Scan(var, nodes) = clause
                && nodes.ty.nodes().is_some_and(|nodes| nodes.count == Count::Many && !nodes.flat)
                && !part.walk().any(|part| keeps_the_loop(part, var))
                && part.walk().any(|part| goes_down(part, var))
            {
                variables.insert(var.id);
            }
        }
    }
    variables
}

fn keeps_the_loop(part: Part, var: &Var) -> bool {
    matches!(part, Part::Content(Content::Element(_) | Content::Value(_) | Content::Finding(..) | Content::File(..)))
        && part.mentions(var)
}

fn goes_down(part: Part, var: &Var) -> bool {
    let (Part::Clause(Clause::Scan(_, path) | Clause::Let(_, path)) | Part::Content(Content::Copy(path))) = part else {
        return false;
    };
    let is_child =
        |expr: &Expr| matches!(&expr.kind, ExprKind::Step(from, Axis::Child, ..) if Part::Expr(from).mentions(var));
    Part::Expr(path).exprs().any(is_child)
}
