//! Where BaseX needs a rewrite. The [table](crate::table) says what goes wrong without it.

use std::collections::HashMap;

use patc_ir::plan::{
    Axis, Clause, Comparison, Content, Count, Expr, ExprKind, Function, Kinds, NodeTest, Part, Scalar, Type, Var,
};
use patc_xpath::{Rewrite, Rewrites, wants_name};

use crate::analysis::Analysis;

/// BaseX answers an `=` on text from an index only on a path that starts at a document which it knows. It gets that
/// right for a constant on a plain path, so only a query with one of the shapes below hides its documents.
pub(crate) fn index_lookup<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    let equalities: Vec<_> =
        query.exprs().filter_map(|(it, context)| Some((Equality::of(query, it)?, context))).collect();
    // In a document of fewer than 20 nodes, it expects a computed value to be found exactly once.
    let has_join = equalities.iter().any(|(equality, _)| equality.is_join);
    // It looks up each part of an `or` with what it has noted of the part before.
    let alternatives: Vec<Kinds> = equalities
        .iter()
        .filter(|(_, context)| context.in_alternative || context.negations > 1)
        .map(|(equality, _)| equality.kinds)
        .collect();
    let is_mixed = alternatives.len() > 1
        && ![Kinds::ATTRIBUTE, Kinds::ELEMENT, Kinds::TEXT]
            .iter()
            .any(|kind| alternatives.iter().all(|kinds| kinds == kind));
    // It walks the path backwards from what it found, seeks attributes among the children, and loses each `-or-self`.
    let has_odd_step = query.exprs().any(|(step, context)| match &step.kind {
        ExprKind::Step(from, Axis::DescendantOrSelf | Axis::AncestorOrSelf, ..) => !is_document(from),
        ExprKind::Step(from, axis, ..) => {
            context.in_search && may_be_attribute(from) && (axis.is_reverse() || *axis == Axis::Following)
        }
        _ => false,
    });
    if equalities.is_empty() || !(has_join || has_odd_step || is_mixed) {
        return;
    }
    for (expr, _) in query.exprs() {
        match &expr.kind {
            ExprKind::Step(from, ..) if is_document(from) => rewrites.add(&**from, Rewrite::ViaElement),
            // A step would sort a collection.
            _ if is_document(expr) && !expr.ty.is_many() => rewrites.add(expr, Rewrite::ViaElement),
            _ => {}
        }
    }
}

/// An `=` on the text of nodes.
struct Equality {
    /// The kinds of those nodes.
    kinds: Kinds,
    /// Whether the other side is neither a constant, nor text from the same record.
    is_join: bool,
}

impl Equality {
    fn of<'p>(query: &Analysis<'p>, expr: &'p Expr) -> Option<Self> {
        let ExprKind::Compare(Comparison::Equal, left, right) = &expr.kind else { return None };
        let sides = [left, right].map(|side| query.resolve(side));
        let sets = sides.map(|side| match &side.kind {
            ExprKind::Each(Scalar::String, set) | ExprKind::Convert(Scalar::String, set) => {
                set.ty.nodes().map(|nodes| (&**set, nodes.kinds))
            }
            _ => None,
        });
        let kinds = sets.iter().flatten().map(|(_, kinds)| *kinds).reduce(|one, other| one | other)?;
        let record = |set: &'p Expr| {
            query.path_to(set).find_map(|it| if let ExprKind::Var(var) = &it.kind { Some(var) } else { None })
        };
        let [one, other] = sets.map(|set| record(set?.0).filter(|var| !var.ty.is_many()).map(|var| var.id));
        let is_constant =
            |side: &&Expr| matches!(side.kind, ExprKind::String(_) | ExprKind::Param(_) | ExprKind::List(_));
        Some(Self { kinds, is_join: !(sides.iter().any(is_constant) || one.is_some() && one == other) })
    }
}

fn is_document(set: &Expr) -> bool {
    matches!(set.kind, ExprKind::Root | ExprKind::Input(_))
}

fn may_be_attribute(set: &Expr) -> bool {
    set.ty.nodes().is_some_and(|nodes| nodes.kinds.meets(Kinds::ATTRIBUTE))
}

/// A comparison that bounds a number from one side.
struct Bound<'p> {
    comparison: &'p Expr,
    /// The least and the greatest that the limit can be.
    limit: (f64, f64),
    is_many: bool,
    may_be_alternative: bool,
}

/// BaseX makes one range of a lower and an upper bound on one expression, wherever in the query they were written.
/// For an `and` that is wrong if there are several values. For an `or` that leaves no gap it is wrong if there is none.
pub(crate) fn merged_ranges<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    let mut by_source: HashMap<&NodeTest, (Vec<Bound>, Vec<Bound>)> = HashMap::new();
    for (expr, context) in query.exprs() {
        let ExprKind::Compare(how, left, right) = &expr.kind else { continue };
        for (how, value, limit) in [(*how, left, right), (how.flipped(), right, left)] {
            // While a limit is still to be computed, BaseX turns `a[count(b) > $n]` into `a ! count(b) > $n`.
            let is_late = !matches!(limit.kind, ExprKind::Number(_) | ExprKind::Param(_) | ExprKind::List(_));
            let is_many = match &query.resolve(value).kind {
                _ if is_late && context.in_search => true,
                ExprKind::Each(_, set) => set.ty.is_many(),
                _ => value.ty.is_many(),
            };
            // Dates and times are printed as numbers. Exactly one number is safe.
            if !value.ty.scalar().is_some_and(|it| it == Scalar::Number || it.is_moment())
                || !is_many && query.is_count(value)
            {
                continue;
            }
            let Some((limit, source)) = constant_range(query, limit).zip(query.source(value)) else { continue };
            let may_be_alternative = context.in_alternative || context.negations > 0;
            let (lower, upper) = by_source.entry(source).or_default();
            let bound = Bound { comparison: expr, limit, is_many, may_be_alternative };
            match how {
                Comparison::Greater | Comparison::GreaterOrEqual => lower.push(bound),
                Comparison::Less | Comparison::LessOrEqual => upper.push(bound),
                _ => {}
            }
        }
    }
    for (lower, upper) in by_source.values() {
        let many: Vec<&Bound> = lower.iter().filter(|bound| bound.is_many).collect();
        let mut alternatives: Vec<&Bound> = lower.iter().filter(|bound| bound.may_be_alternative).collect();
        alternatives.sort_by(|one, other| one.limit.0.total_cmp(&other.limit.0));
        for bound in upper {
            // One comparison can bound each of its sides.
            let is_other = |other: &&&Bound| !std::ptr::eq(other.comparison, bound.comparison);
            let leaves_no_gap = alternatives.iter().find(is_other).is_some_and(|least| least.limit.0 <= bound.limit.1);
            if bound.is_many && many.iter().any(|it| is_other(&it)) || bound.may_be_alternative && leaves_no_gap {
                rewrites.add(bound.comparison, Rewrite::Opaque);
            }
        }
    }
}

/// The range in which a number lies, if BaseX may know it before it runs the query. It knows params, and some counts.
fn constant_range<'p>(query: &Analysis<'p>, number: &'p Expr) -> Option<(f64, f64)> {
    match &query.resolve(number).kind {
        ExprKind::Number(number) => Some((*number, *number)),
        ExprKind::List(all) => {
            all.iter().filter_map(|it| constant_range(query, it)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        }
        ExprKind::Each(_, set) | ExprKind::Convert(_, set) if set.ty.nodes().is_some() => None,
        _ => Some((f64::NEG_INFINITY, f64::INFINITY)),
    }
}

/// BaseX keeps an `exists` on what it does not know to be nodes: values, the matches of a scope, the entries of a map.
/// It also makes one of `not(empty(…))` and of `count(…) > 0`.
pub(crate) fn merged_exists<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    let is_from_map = |set: &'p Expr| {
        let mut sets = query.path_to(set).take_while(|set| !matches!(set.kind, ExprKind::Step(..)));
        sets.any(|set| matches!(set.kind, ExprKind::Lookup { .. }))
    };
    let counts_items = |number: &'p Expr| match &query.resolve(number).kind {
        ExprKind::Call(Function::Count, sets) => is_from_map(&sets[0]),
        kind => matches!(kind, ExprKind::Count(_)),
    };
    let is_one_key = |key: &Expr| match key.ty {
        Type::Nodes(nodes) => nodes.count == Count::One,
        ty => matches!(ty, Type::Value(Scalar::String | Scalar::Boolean)),
    };
    let is_exists = |expr: &&'p Expr| match &expr.kind {
        ExprKind::Call(Function::Missing, _) => true,
        ExprKind::Lookup { keys, with: None, .. } => {
            expr.ty == Type::Value(Scalar::Boolean) && !keys.iter().all(is_one_key)
        }
        ExprKind::Exists(scope) => matches!(scope.last(), Some(Clause::Scan(_, set)) if is_from_map(set)),
        ExprKind::Compare(_, left, right) => counts_items(left) || counts_items(right),
        _ => false,
    };
    // One alone has nothing to be merged with.
    query.exprs().map(|(expr, _)| expr).filter(is_exists).skip(1).for_each(|it| rewrites.add(it, Rewrite::Opaque));
}

/// BaseX turns `for $a in //a return $a/k` into `//a/k` once the variable is used for nothing else.
pub(crate) fn merged_loops<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    // A use beside an empty set may be dropped.
    let keeps_the_loop = |part: Part, var: &Var| {
        matches!(part, Part::Content(Content::Element(_) | Content::Line(_) | Content::File(..)))
            && part.mentions(var)
            && !part.exprs().any(|set| query.folding.is_empty(set))
    };
    for (scope, whole, _) in
        query.loops().filter(|(_, whole, _)| !matches!(whole, Part::Expr(Expr { kind: ExprKind::Count(_), .. })))
    {
        for clause in scope {
            if let Clause::Scan(var, set) = clause
                && set.ty.nodes().is_some_and(|nodes| nodes.count == Count::Many && !nodes.flat)
                && !whole.walk().any(|part| keeps_the_loop(part, var))
                && whole.walk().any(|part| goes_down(part, var))
            {
                match &set.kind {
                    ExprKind::Filter(all, predicate) if wants_name(predicate) => rewrites.add(&**all, Rewrite::Opaque),
                    _ => rewrites.add(set, Rewrite::Opaque),
                }
            }
        }
    }
}

fn goes_down(part: Part, var: &Var) -> bool {
    let path = match part {
        Part::Clause(Clause::Scan(_, path) | Clause::Let(_, path)) | Part::Content(Content::Copy(path)) => path,
        Part::Expr(Expr { kind: ExprKind::Collect(_, path), .. }) => path,
        _ => return false,
    };
    let is_child =
        |expr: &Expr| matches!(&expr.kind, ExprKind::Step(from, Axis::Child, ..) if Part::Expr(from).mentions(var));
    Part::Expr(path).exprs().any(is_child)
}

/// BaseX takes a step to start where its whole path does: when it adds a predicate to the step, and when it replaces
/// the variable at the start of the path. It drops the `-or-self` if that start is no element.
pub(crate) fn dropped_self<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    let may_be_no_element = |set: &Expr| set.ty.nodes().is_some_and(|nodes| !nodes.kinds.within(Kinds::ELEMENT));
    for (step, _) in query.exprs() {
        let ExprKind::Step(from, Axis::DescendantOrSelf | Axis::AncestorOrSelf, test, _) = &step.kind else { continue };
        if *test != NodeTest::Node {
            rewrites.add(step, Rewrite::Opaque);
        }
        if query.path_to(from).skip(1).any(|set| matches!(set.kind, ExprKind::Var(_)) && may_be_no_element(set)) {
            rewrites.add(&**from, Rewrite::Opaque);
        }
    }
}

pub(crate) fn attribute_siblings<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    for (step, _) in query.exprs() {
        if let ExprKind::Step(from, Axis::FollowingSibling | Axis::PrecedingSibling, ..)
        | ExprKind::Step(from, Axis::Following, NodeTest::AnyKind, ..) = &step.kind
            && may_be_attribute(from)
        {
            rewrites.add(step, Rewrite::SkipAttributes);
        }
    }
}

/// BaseX can tell from a document's statistics that a set has at most one node, so no `forall` is safe.
pub(crate) fn empty_every<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    for (forall, _) in query.exprs().filter(|(expr, _)| matches!(expr.kind, ExprKind::Forall(..))) {
        rewrites.add(forall, Rewrite::NotSome);
    }
}

pub(crate) fn reversed_order<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    for (part, _) in &query.parts {
        let Part::Content(Content::For(_, order, _)) = part else { continue };
        for by in order.iter().filter(|by| by.descending && is_a_variable(&by.key)) {
            rewrites.add(&by.key, Rewrite::Opaque);
        }
    }
}

/// Whether an optimiser may find a set to be no more than a variable's nodes.
fn is_a_variable(set: &Expr) -> bool {
    match &set.kind {
        ExprKind::Step(from, Axis::Itself, ..) | ExprKind::Filter(from, _) => is_a_variable(from),
        kind => matches!(kind, ExprKind::Var(_)) && set.ty.nodes().is_some(),
    }
}

/// BaseX gets to `count(…) <= $n` from the other three comparisons too. `$n` may hold an outer position.
pub(crate) fn count_at_most<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    use Comparison::{Greater, GreaterOrEqual, Less, LessOrEqual};
    let is_count = |expr: &&Expr| matches!(expr.kind, ExprKind::Count(_) | ExprKind::Call(Function::Count, _));
    for (expr, _) in query.exprs() {
        let ExprKind::Compare(Less | LessOrEqual | Greater | GreaterOrEqual, left, right) = &expr.kind else {
            continue;
        };
        for (limit, other) in [(&**left, &**right), (right, left)] {
            let rewrite = match (&query.resolve(limit).kind, &limit.kind) {
                // A list of consecutive numbers becomes a range.
                (ExprKind::List(_), _) => Rewrite::Opaque,
                (_, ExprKind::Var(_) | ExprKind::Position(_) | ExprKind::Last(_)) => Rewrite::Double,
                _ => continue,
            };
            if query.is_count(other) && query.inlined([other]).iter().any(is_count) {
                rewrites.add(limit, rewrite);
            }
        }
    }
}

pub(crate) fn compared_choice<'p>(query: &Analysis<'p>, rewrites: &mut Rewrites<'p>) {
    let comparisons = query.exprs().map(|(expr, _)| expr).filter(|expr| matches!(expr.kind, ExprKind::Compare(..)));
    for choice in query.inlined(comparisons).into_iter().filter(|expr| matches!(expr.kind, ExprKind::If(..))) {
        rewrites.add(choice, Rewrite::Opaque);
    }
}
