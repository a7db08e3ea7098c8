//! What the guards ask of a query: its parts with what lies around them, and what its variables stand for.

use std::collections::{HashMap, HashSet};

use patc_ir::plan::{
    Arithmetic, Clause, Content, Expr, ExprKind, Function, NodeTest, Part, Predicate, Query, Scalar, Type, Var,
};

use crate::folding::Folding;

/// What lies around a part.
#[derive(Clone, Copy, Default)]
pub(crate) struct Context<'p> {
    /// The variable of the innermost loop.
    pub scanned: Option<&'p Var>,
    pub in_predicate: bool,
    /// Whether it lies in a clause, a predicate or a comparison, and so is more than a part of the result.
    pub in_search: bool,
    /// Whether it lies in an `or`, or in something of which an optimiser may make one.
    pub in_alternative: bool,
    /// How many `not` there are.
    pub negations: usize,
}

pub(crate) struct Analysis<'p> {
    /// Every part, each before its children.
    pub parts: Vec<(Part<'p>, Context<'p>)>,
    pub folding: Folding,
    /// The value of each variable of a `let`, by its id.
    values: HashMap<usize, &'p Expr>,
    /// The set from which each variable of a loop, a predicate or an index takes its nodes.
    ranges: HashMap<usize, &'p Expr>,
    /// The variables for which [`is_count`](Self::is_count) holds.
    counts: HashSet<usize>,
}

impl<'p> Analysis<'p> {
    pub fn of(query: &'p Query) -> Self {
        let (values, ranges, counts) = Default::default();
        let mut known = Self { parts: Vec::new(), folding: Folding::of(query), values, ranges, counts };
        let top = query.shared.iter().map(Part::Clause).chain(query.items.iter().map(Part::Content));
        let mut stack: Vec<_> = top.rev().map(|part| (part, Context::default())).collect();
        while let Some((part, context)) = stack.pop() {
            known.note_variables(part);
            known.parts.push((part, context));
            stack.extend(children(part, context).into_iter().rev());
        }
        known
    }

    fn note_variables(&mut self, part: Part<'p>) {
        match part {
            Part::Clause(Clause::Let(var, value)) => {
                self.counts.extend(self.is_count(value).then_some(var.id));
                self.values.insert(var.id, value);
            }
            Part::Clause(Clause::Scan(var, set)) => _ = self.ranges.insert(var.id, set),
            Part::Clause(Clause::Group(it)) => {
                self.ranges.extend(it.gathered.iter().map(|(var, value)| (var.id, value)))
            }
            Part::Clause(Clause::Index(_, index)) => _ = self.ranges.insert(index.record.id, &index.records),
            Part::Expr(Expr { kind: ExprKind::Filter(set, by), .. }) => _ = self.ranges.insert(by.var.id, set),
            Part::Expr(step @ Expr { kind: ExprKind::Step(.., predicates), .. }) => {
                self.ranges.extend(predicates.iter().map(|by| (by.var.id, step)));
            }
            _ => {}
        }
    }

    pub fn exprs(&self) -> impl Iterator<Item = (&'p Expr, Context<'p>)> {
        self.parts
            .iter()
            .filter_map(|&(part, context)| if let Part::Expr(it) = part { Some((it, context)) } else { None })
    }

    /// The scopes that are printed as loops and not as quantifiers, each with the part that it belongs to.
    pub fn loops(&self) -> impl Iterator<Item = (&'p [Clause], Part<'p>, Context<'p>)> {
        self.parts.iter().filter_map(|&(part, context)| match part {
            Part::Content(Content::For(scope, ..))
            | Part::Expr(Expr {
                kind: ExprKind::Count(scope) | ExprKind::Aggregate(_, scope, _) | ExprKind::Collect(scope, _),
                ..
            }) => Some((&scope[..], part, context)),
            Part::Clause(Clause::Group(grouping)) => Some((&grouping.scope[..], part, context)),
            _ => None,
        })
    }

    /// What `expr` names, or itself.
    pub fn resolve(&self, mut expr: &'p Expr) -> &'p Expr {
        while let ExprKind::Var(var) = &expr.kind
            && let Some(value) = self.values.get(&var.id)
        {
            expr = value;
        }
        expr
    }

    /// The parts of `exprs` as an optimiser may see them: with the value of each `let` that they mention.
    pub fn inlined(&self, exprs: impl IntoIterator<Item = &'p Expr>) -> Vec<&'p Expr> {
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        let mut stack: Vec<&Expr> = exprs.into_iter().collect();
        while let Some(expr) = stack.pop() {
            if !seen.insert(std::ptr::from_ref(expr)) {
                continue;
            }
            found.push(expr);
            match &expr.kind {
                ExprKind::Var(var) => stack.extend(self.values.get(&var.id)),
                _ => stack.extend(operands(expr)),
            }
        }
        found
    }

    /// `set`, the set that it is taken from, and so on to the start of its path, also by way of variables.
    pub fn path_to(&self, set: &'p Expr) -> impl Iterator<Item = &'p Expr> {
        std::iter::successors(Some(set), |set| match &set.kind {
            ExprKind::Step(from, ..) | ExprKind::Filter(from, _) => Some(from),
            ExprKind::Var(var) => self.values.get(&var.id).or(self.ranges.get(&var.id)).copied(),
            _ => None,
        })
    }

    /// The test of the last step to the nodes from which a value is computed.
    pub fn source(&self, mut value: &'p Expr) -> Option<&'p NodeTest> {
        loop {
            let is_source = |part: &&Expr| matches!(part.kind, ExprKind::Step(..) | ExprKind::Var(_));
            match &Part::Expr(value).exprs().find(is_source)?.kind {
                ExprKind::Step(_, _, test, _) => return Some(test),
                ExprKind::Var(var) => value = self.values.get(&var.id).or(self.ranges.get(&var.id))?,
                _ => return None,
            }
        }
    }

    /// Whether a number is like a count: whole, never missing, and far below 2³¹.
    pub fn is_count(&self, number: &Expr) -> bool {
        match &number.kind {
            ExprKind::Number(number) => number.fract() == 0.0 && number.abs() < 1e8,
            ExprKind::Position(_) | ExprKind::Last(_) | ExprKind::Count(_) => true,
            ExprKind::Call(
                Function::Negate | Function::Abs | Function::Floor | Function::Ceiling | Function::Round,
                args,
            ) => self.is_count(&args[0]),
            ExprKind::Call(function, _) => function.counts(),
            ExprKind::Arithmetic(Arithmetic::Add | Arithmetic::Subtract, one, other) | ExprKind::If(_, one, other) => {
                self.is_count(one) && self.is_count(other)
            }
            ExprKind::Var(var) => self.counts.contains(&var.id),
            _ => false,
        }
    }
}

/// The predicates that belong to this very set.
pub(crate) fn predicates(set: &Expr) -> &[Predicate] {
    match &set.kind {
        ExprKind::Step(.., predicates) => predicates,
        ExprKind::Filter(_, predicate) => std::slice::from_ref(predicate),
        _ => &[],
    }
}

/// The values that an expression is computed from, without the conditions inside its sets and scopes.
fn operands(expr: &Expr) -> impl Iterator<Item = &Expr> {
    let children = if expr.ty.nodes().is_some() { Vec::new() } else { Part::Expr(expr).children() };
    children.into_iter().filter_map(|part| if let Part::Expr(operand) = part { Some(operand) } else { None })
}

fn children<'p>(part: Part<'p>, mut context: Context<'p>) -> Vec<(Part<'p>, Context<'p>)> {
    let kind = if let Part::Expr(expr) = part { Some(&expr.kind) } else { None };
    match (part, kind) {
        (Part::Clause(clause), _) => {
            context.in_search = true;
            context.in_alternative |= clause.var().is_some_and(|var| var.ty == Type::Value(Scalar::Boolean));
        }
        (_, Some(ExprKind::Filter(..) | ExprKind::Compare(..))) => context.in_search = true,
        (_, Some(ExprKind::Or(_) | ExprKind::Union(_) | ExprKind::If(..))) => context.in_alternative = true,
        (_, Some(ExprKind::Not(_))) => context.negations += 1,
        (_, Some(ExprKind::Forall(..))) => context.negations += 2,
        _ => {}
    }
    let with_context = |child: Part<'p>| {
        let own = context;
        if let Part::Clause(Clause::Scan(var, _)) = child {
            context.scanned = Some(var);
        }
        // All children of a path but the first are predicates.
        if matches!(kind, Some(ExprKind::Step(..) | ExprKind::Filter(..))) {
            (context.in_predicate, context.in_search) = (true, true);
        }
        (child, own)
    };
    part.children().into_iter().map(with_context).collect()
}
