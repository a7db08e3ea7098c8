//! Finds the shapes that an engine's optimiser gets wrong, so that they can be written in another way.

use std::collections::HashSet;

use patc_ir::Span;
use patc_ir::plan::{
    Axis, Clause, Comparison, Content, Count, Expr, ExprKind, Function, Kinds, NodeTest, Part, Predicate, Query, Var,
};

use crate::Foresight;

/// What one query must guard against in XQuery.
#[derive(Default)]
pub(crate) struct Risks {
    pub merged_loops: HashSet<usize>,
    pub movable: HashSet<usize>,
    pub several_missing: bool,
    pub compared_choice: bool,
    pub hidden_comparisons: HashSet<Span>,
}

impl Risks {
    pub fn of(query: &Query, foresight: &Foresight) -> Self {
        Self {
            merged_loops: merged_loops(query, foresight),
            movable: may_be_moved(query, foresight),
            several_missing: has_several_missing(query),
            compared_choice: compares_a_choice(query),
            hidden_comparisons: crate::disjunction::hidden(query),
        }
    }
}

/// Whether a `where` in this scope could crash Saxon 9.9.
///
/// It rewrites a loop whose `where` depends on the focus. If an earlier rewrite has left that mark on a condition, it
/// does so without end, or breaks its own tree. A `let` that is used once counts as a part of the condition.
pub(crate) fn where_is_risky(scope: &[Clause], in_predicate: bool, foresight: &Foresight) -> bool {
    // Saxon moves the parts of a predicate that do not need its node out of it.
    let is_split = |predicate: &Predicate| {
        conjuncts(&predicate.condition, true).iter().any(|(part, _)| !Part::Expr(part).mentions(&predicate.var))
    };
    let has_focus = |part: Part| {
        part.exprs().any(|expr| match &expr.kind {
            _ if foresight.is_empty(expr) => true,
            ExprKind::Step(.., predicates) => predicates.iter().any(is_split),
            ExprKind::Filter(_, predicate) => is_split(predicate),
            kind => *kind == ExprKind::Root,
        })
    };
    let is_risky = |clause: &Clause| match clause {
        Clause::Scan(_, Expr { kind: ExprKind::Filter(_, by), .. }) => {
            crate::scope::wants_name(by) && has_focus(Part::Expr(&by.condition))
        }
        Clause::Scan(..) => false,
        _ => has_focus(Part::Clause(clause)),
    };
    in_predicate || scope.iter().any(is_risky)
}

/// The names whose values Saxon may move into a `where`, and which must therefore not depend on the focus.
fn may_be_moved(query: &Query, foresight: &Foresight) -> HashSet<usize> {
    let is_where = |clause: &Clause| match clause {
        Clause::Scan(_, Expr { kind: ExprKind::Filter(_, by), .. }) => crate::scope::wants_name(by),
        _ => matches!(clause, Clause::Filter(_)),
    };
    let (mut once, mut seen, mut has_where) = (HashSet::new(), HashSet::new(), false);
    for part in query.walk() {
        match part {
            Part::Expr(Expr { kind: ExprKind::Var(var) | ExprKind::Lookup { index: var, .. }, .. }) => {
                _ = if seen.insert(var.id) { once.insert(var.id) } else { once.remove(&var.id) };
            }
            Part::Content(Content::For(scope, ..))
            | Part::Expr(Expr { kind: ExprKind::Count(scope) | ExprKind::Aggregate(_, scope, _), .. }) => {
                has_where |= scope.iter().any(is_where);
            }
            _ => {}
        }
    }
    // A use beside an empty set may be dropped.
    let has_empty = || query.walk().any(|part| matches!(part, Part::Expr(set) if foresight.is_empty(set)));
    match has_where {
        true if has_empty() => seen,
        true => once,
        false => HashSet::new(),
    }
}

/// The parts that must each have their outcome for `condition` to have this one. A set holds if it has a node.
///
/// Saxon 9.9 breaks its own tree when it moves two parts of one `and` out of a loop, so they are tested one by one.
pub(crate) fn conjuncts(condition: &Expr, outcome: bool) -> Vec<(&Expr, bool)> {
    match (&condition.kind, outcome) {
        (ExprKind::Not(inner), _) => conjuncts(inner, !outcome),
        (ExprKind::Call(Function::NonEmpty, sets), false) if matches!(sets[0].kind, ExprKind::Union(_)) => {
            conjuncts(&sets[0], false)
        }
        (ExprKind::And(all), true) | (ExprKind::Or(all) | ExprKind::Union(all), false) => {
            all.iter().flat_map(|part| conjuncts(part, outcome)).collect()
        }
        _ => vec![(condition, outcome)],
    }
}

/// BaseX 9 turns `exists(a) and exists(b)` into `exists((a, b))` if those are no nodes, and gets there from `empty` too.
fn has_several_missing(query: &Query) -> bool {
    let is_missing = |part: &Part| matches!(part, Part::Expr(Expr { kind: ExprKind::Call(Function::Missing, _), .. }));
    query.walk().filter(is_missing).nth(1).is_some()
}

/// BaseX 9 takes a comparison of `if (a) then b else c` with `b` for `a` or its opposite, whatever `c` is.
fn compares_a_choice(query: &Query) -> bool {
    let mut named = HashSet::new();
    let has_choice = |value: &Expr, named: &HashSet<usize>| {
        Part::Expr(value).exprs().any(|part| match &part.kind {
            ExprKind::Var(var) => named.contains(&var.id),
            kind => matches!(kind, ExprKind::If(..)),
        })
    };
    query.walk().any(|part| match part {
        Part::Clause(Clause::Let(var, value)) if has_choice(value, &named) => {
            named.insert(var.id);
            false
        }
        Part::Expr(Expr { kind: ExprKind::Compare(_, left, right), .. }) => {
            has_choice(left, &named) || has_choice(right, &named)
        }
        _ => false,
    })
}

/// Whether BaseX 9 gets a step wrong once a condition applies to it.
///
/// It drops the `-or-self` when it adds a predicate, and when it answers a comparison from an index by walking the path
/// backwards. On that walk it also seeks an attribute among the children.
pub(crate) fn is_misread(step: &Expr) -> bool {
    let ExprKind::Step(from, axis, ..) = &step.kind else { return false };
    match (axis, &from.kind) {
        (Axis::DescendantOrSelf | Axis::AncestorOrSelf, _) => true,
        (Axis::Attribute, ExprKind::Step(top, Axis::DescendantOrSelf, NodeTest::Node, _)) => {
            !matches!(top.kind, ExprKind::Root | ExprKind::Input(_))
        }
        _ => may_be_attribute(from) && (axis.is_reverse() || *axis == Axis::Following),
    }
}

/// Whether BaseX 9 may find a set by way of its index of texts. It then takes each node on the rest of the path for a
/// text, and so drops a later `-or-self`.
pub(crate) fn may_come_from_index(set: &Expr) -> bool {
    Part::Expr(set).exprs().any(|part| match part.kind {
        ExprKind::Var(_) => part.ty.is_many(),
        ExprKind::Compare(comparison, ..) => comparison == Comparison::Equal,
        _ => false,
    })
}

pub(crate) fn may_be_attribute(nodes: &Expr) -> bool {
    nodes.ty.nodes().is_some_and(|nodes| nodes.kinds.meets(Kinds::ATTRIBUTE))
}

/// Whether an optimiser may find a set to be no more than a variable's nodes.
pub(crate) fn is_a_variable(set: &Expr) -> bool {
    match &set.kind {
        ExprKind::Step(from, Axis::Itself, ..) | ExprKind::Filter(from, _) => is_a_variable(from),
        kind => matches!(kind, ExprKind::Var(_)) && set.ty.nodes().is_some(),
    }
}

/// The variables of the loops that BaseX 9 would merge wrongly.
///
/// It turns `for $a in //a return $a/k` into `//a/k`, which has another order if one `a` lies inside another. That
/// happens once the variable is used for nothing else. It leaves a set alone that has been through an array.
fn merged_loops(query: &Query, foresight: &Foresight) -> HashSet<usize> {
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
                && !part.walk().any(|part| keeps_the_loop(part, var, foresight))
                && part.walk().any(|part| goes_down(part, var))
            {
                variables.insert(var.id);
            }
        }
    }
    variables
}

/// A use beside an empty set may be dropped.
fn keeps_the_loop(part: Part, var: &Var, foresight: &Foresight) -> bool {
    matches!(part, Part::Content(Content::Element(_) | Content::Value(_) | Content::Finding(..) | Content::File(..)))
        && part.mentions(var)
        && !part.exprs().any(|set| foresight.is_empty(set))
}

fn goes_down(part: Part, var: &Var) -> bool {
    let (Part::Clause(Clause::Scan(_, path) | Clause::Let(_, path)) | Part::Content(Content::Copy(path))) = part else {
        return false;
    };
    let is_child =
        |expr: &Expr| matches!(&expr.kind, ExprKind::Step(from, Axis::Child, ..) if Part::Expr(from).mentions(var));
    Part::Expr(path).exprs().any(is_child)
}
