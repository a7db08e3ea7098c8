//! The places in a plan at which the evaluator takes notes.
//!
//! A site is named by the step that its text comes from. That step keeps its place whatever the passes do, and it is
//! the user's own argument where the conversion stands in a ready-made rule.

use std::ops::Index;

use hashbrown::{HashMap, HashSet};
use patc_ir::plan::{Axis, Clause, Content, Expr, ExprKind, Function, Part, Plan, Query, Scalar, Summary, Type};
use patc_ir::{Origin, Span};

pub(crate) type SiteId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Site {
    pub place: Span,
    pub action: Action,
    /// Whether it stands in a ready-made rule, whose text the user cannot change.
    pub is_ready_made: bool,
    /// Whether `missing` tests it.
    pub is_asked: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    Convert(Scalar),
    /// `earliest`, `year` and their like.
    PartialDate,
    FirstValue,
    /// `name` or one of its like.
    FirstName(Function),
}

impl Action {
    /// What `missing` must have asked of a node for this to pass over it in silence.
    pub fn scalar(self) -> Option<Scalar> {
        match self {
            Self::Convert(scalar) => Some(scalar),
            Self::PartialDate => Some(Scalar::Date),
            Self::FirstValue | Self::FirstName(_) => None,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Sites {
    all: Vec<Site>,
    /// By the address of an expression in the plan: the one that converts, or the set whose first node is taken.
    by_address: HashMap<usize, SiteId>,
    ready_made: HashSet<Origin>,
    /// For each probe, the sites whose notes it takes again.
    pub probes: Vec<Vec<SiteId>>,
}

impl Index<SiteId> for Sites {
    type Output = Site;

    fn index(&self, id: SiteId) -> &Site {
        &self.all[id as usize]
    }
}

impl Sites {
    pub fn new(plan: &Plan, probes: usize, ready_made: &[Origin]) -> Self {
        let mut sites = Self { ready_made: ready_made.iter().copied().collect(), ..Self::default() };
        let mut ids = HashMap::new();
        for (at, query) in plan.queries.iter().enumerate() {
            let is_probe = at + probes >= plan.queries.len();
            let mut own = Vec::new();
            let (bindings, is_transform) = (bindings(query), query.transform().is_some());
            let asked = if is_probe { HashSet::new() } else { asked(query, &bindings) };
            for expr in exprs(query).filter(|expr| !is_probe || expr.span == query.span) {
                for (watched, operand, action) in actions(expr) {
                    let (place, is_ready_made) = sites.source(expr, operand, &bindings);
                    let is_asked = action.scalar().is_some() && asked.contains(&address(expr));
                    // No step leads to the node of a template rule.
                    let otherwise = if is_transform { expr.span } else { query.span };
                    let site = Site { place: place.unwrap_or(otherwise), action, is_ready_made, is_asked };
                    let id = *ids.entry((site.place, action, is_asked)).or_insert_with(|| {
                        sites.all.push(site);
                        sites.all.len() as SiteId - 1
                    });
                    sites.by_address.insert(address(watched), id);
                    own.push(id);
                }
            }
            sites.probes.extend(is_probe.then_some(own));
        }
        sites
    }

    pub fn of(&self, expr: &Expr) -> Option<SiteId> {
        self.by_address.get(&address(expr)).copied()
    }

    pub fn is_ready_made(&self, span: Span) -> bool {
        self.ready_made.contains(&span.origin())
    }

    /// The user's last step on the way to an operand, and whether a ready-made rule does what `whole` does with it.
    fn source(&self, whole: &Expr, operand: &Expr, bindings: &Bindings<'_>) -> (Option<Span>, bool) {
        let way = || std::iter::successors(Some(operand), |expr| comes_from(expr, bindings));
        let step = way().find(|expr| matches!(expr.kind, ExprKind::Step(..)) && !self.is_ready_made(expr.span));
        let variable = way().find(|expr| matches!(&expr.kind, ExprKind::Var(var) if var.written));
        (step.map(|step| step.span), variable.into_iter().chain([whole]).any(|expr| self.is_ready_made(expr.span)))
    }
}

/// For each variable of a query, the value or the set that it gets.
type Bindings<'p> = HashMap<usize, &'p Expr>;

fn address(expr: &Expr) -> usize {
    std::ptr::from_ref(expr).addr()
}

fn exprs(query: &Query) -> impl Iterator<Item = &Expr> {
    query.walk().filter_map(|part| if let Part::Expr(expr) = part { Some(expr) } else { None })
}

fn bindings(query: &Query) -> Bindings<'_> {
    let mut all = Bindings::new();
    for part in query.walk() {
        match part {
            Part::Clause(Clause::Scan(var, value) | Clause::Let(var, value)) => all.extend([(var.id, value)]),
            Part::Clause(Clause::Index(var, index)) => {
                let group = if let Summary::Number { group, .. } = &index.summary { Some(group) } else { None };
                all.extend([var, &index.record].into_iter().chain(group).map(|var| (var.id, &index.records)));
            }
            Part::Clause(Clause::Group(by)) => {
                all.extend(by.keys.iter().chain(&by.gathered).map(|(var, it)| (var.id, it)))
            }
            Part::Expr(Expr { kind: ExprKind::Filter(set, by), .. }) => all.extend([(by.var.id, &**set)]),
            Part::Expr(step @ Expr { kind: ExprKind::Step(.., predicates), .. }) => {
                all.extend(predicates.iter().map(|by| (by.var.id, step)));
            }
            Part::Content(Content::Edited(_, edits)) => {
                all.extend(edits.iter().filter_map(|edit| Some((edit.change.as_ref()?.var.id, &edit.nodes))));
            }
            _ => {}
        }
    }
    all
}

/// The expression from which one gets its nodes or its text.
fn comes_from<'p>(expr: &'p Expr, bindings: &Bindings<'p>) -> Option<&'p Expr> {
    match &expr.kind {
        ExprKind::Var(var) | ExprKind::Lookup { index: var, .. } => bindings.get(&var.id).copied(),
        ExprKind::Step(from, ..) | ExprKind::Filter(from, _) | ExprKind::Convert(_, from) | ExprKind::Each(_, from) => {
            Some(from)
        }
        ExprKind::If(_, yes, no) => Some(if matches!(yes.kind, ExprKind::String(_)) { no } else { yes }),
        ExprKind::Union(all) | ExprKind::Concatenation(all) | ExprKind::Call(_, all) => {
            all.iter().find(|it| !matches!(it.kind, ExprKind::String(_) | ExprKind::List(_)))
        }
        ExprKind::Collect(_, each) => Some(each),
        ExprKind::Regex(call) => Some(&call.text),
        _ => None,
    }
}

/// The addresses of the values that `missing` tests, with those that they are computed from.
fn asked<'p>(query: &'p Query, bindings: &Bindings<'p>) -> HashSet<usize> {
    let tests = exprs(query).filter(|expr| matches!(expr.kind, ExprKind::Call(Function::Missing, _)));
    let (mut waiting, mut asked): (Vec<&Expr>, _) = (tests.collect(), HashSet::new());
    while let Some(expr) = waiting.pop() {
        if expr.ty.nodes().is_some() || !asked.insert(address(expr)) {
            continue;
        }
        if let ExprKind::Var(var) = &expr.kind {
            waiting.extend(bindings.get(&var.id));
        }
        let operands = Part::Expr(expr).children().into_iter();
        waiting.extend(operands.filter_map(|part| match part {
            Part::Expr(operand) if operand.ty != Type::Value(Scalar::Boolean) => Some(operand),
            _ => None,
        }));
    }
    asked
}

/// What an expression can miss: the expression to watch, the operand, and what is done with that.
fn actions(expr: &Expr) -> impl Iterator<Item = (&Expr, &Expr, Action)> {
    use Function::{Day, Earliest, FileName, Latest, LocalName, Month, Name, NamespaceUri, Year};
    let (operand, converts, takes_first) = match &expr.kind {
        ExprKind::Convert(to, from) => (Some(&**from), Some(Action::Convert(*to)), Some(Action::FirstValue)),
        ExprKind::Each(to, from) => (Some(&**from), Some(Action::Convert(*to)), None),
        ExprKind::Call(Earliest | Latest | Year | Month | Day, all) => (all.first(), Some(Action::PartialDate), None),
        ExprKind::Call(part @ (Name | LocalName | NamespaceUri | FileName), all) => {
            (all.first(), None, Some(Action::FirstName(*part)))
        }
        _ => (None, None, None),
    };
    let converts = operand.zip(converts.filter(|action| *action != Action::Convert(Scalar::String)));
    let takes_first =
        operand.filter(|set| set.ty.nodes().is_some() && set.ty.is_many() && !is_search(set)).zip(takes_first);
    let converts = converts.map(|(operand, action)| (expr, operand, action));
    converts.into_iter().chain(takes_first.map(|(set, action)| (set, set, action)))
}

/// Whether a set is a search for the next node that meets a condition. To look for a second could take quadratic time.
fn is_search(set: &Expr) -> bool {
    let has = |wanted: fn(&ExprKind) -> bool| Part::Expr(set).exprs().any(|part| wanted(&part.kind));
    has(|kind| matches!(kind, ExprKind::Step(_, Axis::Following | Axis::FollowingSibling, ..)))
        && has(|kind| matches!(kind, ExprKind::Filter(..)))
}
