//! Where Saxon needs a rewrite. The [table](crate::table) says what goes wrong without it.

use std::collections::{HashMap, HashSet};

use patc_ir::plan::{
    Axis, Clause, Comparison, Content, Count, Expr, ExprKind, Function, Kinds, NodeTest, Part, Predicate, Var,
};
use patc_xpath::{Rewrite, Rewrites, conjuncts, wants_name};

use crate::analysis::{Analysis, predicates};

/// Saxon is told at once of a set that is empty, so that it does not find out late.
pub(crate) fn empty_set<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    for (set, _) in query.exprs().filter(|(set, _)| query.folding.is_empty(set)) {
        rewrites.add(set, Rewrite::Empty);
    }
}

/// A stylesheet also makes predicates of the filters of a scope, and of the parts of an `and`.
pub(crate) fn refuted_predicate<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    let mut conditions: Vec<&Expr> = Vec::new();
    for (part, _) in &query.parts {
        match part {
            Part::Clause(Clause::Filter(condition)) => conditions.push(condition),
            Part::Expr(Expr { kind: ExprKind::And(all), .. }) => conditions.extend(all),
            Part::Expr(set) => conditions.extend(predicates(set).iter().map(|by| &by.condition)),
            _ => {}
        }
    }
    for condition in conditions.into_iter().filter(|condition| query.folding.may_be_refuted(condition)) {
        rewrites.add(condition, Rewrite::Irrefutable);
    }
}

/// Nodes that are found by different names cannot be the same.
pub(crate) fn unlike_names<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    for (condition, _) in query.exprs() {
        if let ExprKind::Compare(Comparison::Is, left, right) = &condition.kind
            && let (Some(NodeTest::Name(one)), Some(NodeTest::Name(other))) = (query.source(left), query.source(right))
            && one != other
        {
            rewrites.add(condition, Rewrite::Irrefutable);
        }
    }
}

/// The predicate that is printed as a `where` after this clause, if there is one.
fn named_predicate(clause: &Clause) -> Option<&Predicate> {
    match clause {
        Clause::Scan(_, Expr { kind: ExprKind::Filter(_, by), .. }) if wants_name(by) => Some(by),
        _ => None,
    }
}

/// Saxon rewrites a loop whose `where` depends on the focus. If an earlier rewrite has left that mark on a condition,
/// it does so without end, or breaks its own tree. A `let` that is used once counts as a part of the condition.
pub(crate) fn where_with_focus<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    // Saxon moves the parts of a predicate that do not need its node out of it.
    let is_split =
        |by: &Predicate| conjuncts(&by.condition, true).iter().any(|(it, _)| !Part::Expr(it).mentions(&by.var));
    let has_focus = |part: Part| {
        part.exprs()
            .any(|it| it.kind == ExprKind::Root || query.folding.is_empty(it) || predicates(it).iter().any(is_split))
    };
    let is_risky = |clause: &Clause| match clause {
        Clause::Scan(..) => named_predicate(clause).is_some_and(|by| has_focus(Part::Expr(&by.condition))),
        _ => has_focus(Part::Clause(clause)),
    };
    for (scope, _, context) in query.loops() {
        if context.in_predicate || scope.iter().any(is_risky) {
            rewrites.add(scope, Rewrite::IfForWhere);
        }
    }
}

/// Saxon puts the value of a `let` in the place of its only use, even if that lies in a `where` inside a loop.
pub(crate) fn inlined_focus<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    let mut uses: HashMap<usize, usize> = HashMap::new();
    query.exprs().filter_map(|(expr, _)| used(expr)).for_each(|id| *uses.entry(id).or_default() += 1);
    // A use beside an empty set may be dropped.
    let has_empty = query.exprs().any(|(set, _)| query.folding.is_empty(set));
    let clauses = query.loops().filter(|(scope, ..)| keeps_its_where(scope)).flat_map(|(scope, ..)| scope);
    let mut in_where: HashSet<usize> = clauses.flat_map(|it| Part::Clause(it).exprs()).filter_map(used).collect();
    for (part, _) in query.parts.iter().rev() {
        if let Part::Clause(Clause::Let(var, _) | Clause::Index(var, _)) = part
            && in_where.contains(&var.id)
            && (has_empty || uses.get(&var.id) == Some(&1))
        {
            in_where.extend(part.exprs().filter_map(used));
            let roots = part.exprs().filter(|expr| expr.kind == ExprKind::Root);
            roots.for_each(|root| rewrites.add(root, Rewrite::NamedRoot));
        }
    }
}

/// The id of the variable that an expression itself uses.
fn used(expr: &Expr) -> Option<usize> {
    if let ExprKind::Var(var) | ExprKind::Lookup { index: var, .. } = &expr.kind { Some(var.id) } else { None }
}

/// Saxon makes a predicate of a `where`, unless that needs a `let`, or a loop's node where `.` is another.
fn keeps_its_where(scope: &[Clause]) -> bool {
    let needs_name =
        |by: &Predicate| scope.iter().filter_map(Clause::var).any(|it| Part::Expr(&by.condition).mentions(it));
    let is_in_the_way = |clause: &Clause| match clause {
        Clause::Scan(..) => false,
        Clause::Filter(condition) => Part::Expr(condition).exprs().flat_map(predicates).any(needs_name),
        _ => true,
    };
    scope.iter().any(|clause| named_predicate(clause).is_some())
        || scope.iter().any(|clause| matches!(clause, Clause::Filter(_))) && scope.iter().any(is_in_the_way)
}

pub(crate) fn hoisted_conjuncts<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    let has_two_movable = |condition: &Expr, var: &Var| {
        let is_movable = |part: &Expr| !Part::Expr(part).mentions(var) || query.folding.may_be_refuted(part);
        conjuncts(condition, true).into_iter().filter(|(part, _)| is_movable(part)).count() > 1
    };
    for (part, context) in &query.parts {
        let condition = match (part, context.scanned) {
            (Part::Clause(Clause::Filter(condition)), Some(_)) => condition,
            (Part::Content(Content::If(condition, ..)), Some(var)) if has_two_movable(condition, var) => condition,
            (Part::Expr(Expr { kind: ExprKind::Filter(_, by), .. }), _) if has_two_movable(&by.condition, &by.var) => {
                &by.condition
            }
            _ => continue,
        };
        rewrites.add(condition, Rewrite::Split);
    }
}

pub(crate) fn nested_parents<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    for (step, _) in query.exprs() {
        if let ExprKind::Step(from, Axis::Parent | Axis::FollowingSibling | Axis::PrecedingSibling, ..) = &step.kind
            && from.ty.nodes().is_some_and(|it| it.count == Count::Many && it.kinds.within(Kinds::LEAVES))
        {
            rewrites.add(step, Rewrite::Sorted);
        }
    }
}

pub(crate) fn large_position<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    for (expr, _) in query.exprs() {
        let ExprKind::Compare(_, left, right) = &expr.kind else { continue };
        for (position, other) in [(left, &**right), (right, left)] {
            if matches!(position.kind, ExprKind::Position(_)) && !query.is_count(other) {
                // XSLT 1.0 compares with each member of a list, and may write a variable out.
                let numbers = match &query.resolve(other).kind {
                    ExprKind::List(members) => members.iter().collect(),
                    _ if other.ty.is_many() => Vec::new(),
                    _ => vec![other, query.resolve(other)],
                };
                numbers.into_iter().for_each(|number| rewrites.add(number, Rewrite::Clamped));
            }
        }
    }
}

/// The start and the length in each `substring`.
fn places<'p>(query: &Analysis<'p>) -> impl Iterator<Item = &'p Expr> {
    query.exprs().flat_map(|(expr, _)| match &expr.kind {
        ExprKind::Call(Function::Substring, args) => &args[1..],
        _ => &[],
    })
}

pub(crate) fn fractional_place<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    places(query).for_each(|place| rewrites.add(place, Rewrite::Rounded));
}

/// XSLT 1.0 rounds by way of `floor`, also the places in `substring`.
pub(crate) fn floor_of_count<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    let rounded = query.exprs().filter_map(|(expr, _)| match &expr.kind {
        ExprKind::Call(Function::Floor | Function::Ceiling | Function::Round, args) => args.first(),
        _ => None,
    });
    rounded.chain(places(query)).for_each(|number| rewrites.add(number, Rewrite::Double));
}

/// The rewrite changes only the start tags that hold a brace.
pub(crate) fn doubled_braces<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    for (part, _) in &query.parts {
        if let Part::Content(Content::Element(element)) = part {
            rewrites.add(&**element, Rewrite::BraceReferences);
        }
    }
}

pub(crate) fn final_sigma<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    for (call, _) in query.exprs().filter(|(it, _)| matches!(it.kind, ExprKind::Call(Function::LowerCase, _))) {
        rewrites.add(call, Rewrite::FinalSigma);
    }
}
