//! Sets that a pattern of a template rule or of a key can describe.

use std::collections::{HashMap, HashSet};

use patc_ir::plan::{Axis, Clause, Expr, ExprKind, Function, Index, Kinds, NodeTest, Part, Predicate, Query};
use patc_xpath::{Code, Doc, Level};

/// What the variables of a query stand for, by their ids.
#[derive(Default)]
pub(crate) struct Definitions<'p> {
    pub lets: HashMap<usize, &'p Expr>,
    pub scans: HashMap<usize, &'p Expr>,
    indexes: HashMap<usize, &'p Index>,
    /// The nodes of template rules.
    pub rules: HashSet<usize>,
    pub has_inputs: bool,
}

/// Steps downward from a set that is no such step itself.
pub(crate) struct Path<'p> {
    pub start: &'p Expr,
    pub steps: Vec<Step<'p>>,
}

#[derive(Clone)]
pub(crate) struct Step<'p> {
    /// Whether it follows `//`.
    pub deep: bool,
    pub attribute: bool,
    pub test: &'p NodeTest,
    pub predicates: Vec<&'p Predicate>,
}

impl<'p> Definitions<'p> {
    pub fn of(query: &'p Query) -> Self {
        let mut all = Self::default();
        for part in query.walk() {
            match part {
                Part::Clause(Clause::Let(var, value)) => _ = all.lets.insert(var.id, value),
                Part::Clause(Clause::Scan(var, nodes)) => _ = all.scans.insert(var.id, nodes),
                Part::Clause(Clause::Index(var, index)) => _ = all.indexes.insert(var.id, index),
                Part::Expr(Expr { kind: ExprKind::Input(_), .. }) => all.has_inputs = true,
                _ => {}
            }
        }
        let modes = query.transform().into_iter().flat_map(|transform| &transform.modes);
        all.rules.extend(modes.flat_map(|mode| &mode.rules).map(|rule| rule.var.id));
        all
    }

    /// What `expr` names, or itself.
    pub fn resolve(&self, expr: &'p Expr) -> &'p Expr {
        match &expr.kind {
            ExprKind::Var(var) if let Some(value) = self.lets.get(&var.id) => self.resolve(value),
            _ => expr,
        }
    }

    pub fn path(&self, nodes: &'p Expr) -> Path<'p> {
        let nodes = self.resolve(nodes);
        match &nodes.kind {
            ExprKind::Step(from, axis @ (Axis::Child | Axis::Attribute | Axis::Descendant), test, predicates)
                if *axis != Axis::Descendant || predicates.is_empty() =>
            {
                let (from, deep) = match &self.resolve(from).kind {
                    ExprKind::Step(inner, Axis::DescendantOrSelf, NodeTest::Node, _) => (inner, true),
                    _ => (from, *axis == Axis::Descendant),
                };
                let mut path = self.path(from);
                let predicates = predicates.iter().collect();
                path.steps.push(Step { deep, attribute: *axis == Axis::Attribute, test, predicates });
                return path;
            }
            ExprKind::Filter(all, predicate) if !predicate.positional => {
                let mut path = self.path(all);
                if let Some(last) = path.steps.last_mut() {
                    last.predicates.push(predicate);
                    return path;
                }
            }
            _ => {}
        }
        Path { start: nodes, steps: Vec::new() }
    }

    /// A pattern without predicates that matches at least the nodes of a set.
    pub fn cover(&self, nodes: &'p Expr) -> String {
        let kinds = nodes.ty.nodes().map_or(Kinds::NONE, |nodes| nodes.kinds);
        match &self.resolve(nodes).kind {
            ExprKind::Step(_, axis, test @ (NodeTest::Name(_) | NodeTest::Namespace(_)), _) => {
                if *axis == Axis::Attribute { format!("@{test}") } else { test.to_string() }
            }
            ExprKind::Filter(all, _) => self.cover(all),
            ExprKind::Call(Function::Distinct, args) => self.cover(&args[0]),
            ExprKind::Var(var) if let Some(all) = self.scans.get(&var.id) => self.cover(all),
            ExprKind::Lookup { index, .. } if let Some(index) = self.indexes.get(&index.id) => {
                self.cover(&index.records)
            }
            _ if kinds == Kinds::NONE => "*".into(),
            _ => {
                let children = Kinds::ELEMENT | Kinds::TEXT | Kinds::COMMENT | Kinds::PROCESSING_INSTRUCTION;
                let all: &[_] = match children.within(kinds) {
                    true => &[(Kinds::ROOT, "/"), (Kinds::ATTRIBUTE, "@*"), (children, "node()")],
                    false => &[
                        (Kinds::ROOT, "/"),
                        (Kinds::ELEMENT, "*"),
                        (Kinds::ATTRIBUTE, "@*"),
                        (Kinds::TEXT, "text()"),
                        (Kinds::COMMENT, "comment()"),
                        (Kinds::PROCESSING_INSTRUCTION, "processing-instruction()"),
                    ],
                };
                all.iter().filter(|(kind, _)| kinds.meets(*kind)).map(|it| it.1).collect::<Vec<_>>().join(" | ")
            }
        }
    }
}

impl<'p> Path<'p> {
    /// Whether it has a step, and starts at the root of a document.
    pub fn is_absolute(&self) -> bool {
        !self.steps.is_empty() && matches!(self.start.kind, ExprKind::Root | ExprKind::Input(_))
    }

    pub fn predicates(&self) -> impl Iterator<Item = &'p Predicate> {
        self.steps.iter().flat_map(|step| step.predicates.iter().copied())
    }
}

/// The pattern for steps from a root. `qualified` gives a step's test and predicates.
pub(crate) fn pattern<'p>(steps: &[Step<'p>], mut qualified: impl FnMut(&Step<'p>) -> Option<Doc>) -> Option<Code> {
    let mut doc = Doc::nil();
    for (place, step) in steps.iter().enumerate() {
        let slash = match (step.deep, place) {
            (true, 0) => "",
            (true, _) => "//",
            (false, _) => "/",
        };
        doc = doc.append(slash).append(if step.attribute { "@" } else { "" }).append(qualified(step)?);
    }
    Some(Code::new(Level::Path, doc))
}

/// A node test other than `*:name` as both versions of XPath read it.
pub(crate) fn portable(test: &NodeTest) -> String {
    match test {
        NodeTest::ProcessingInstruction(Some(name)) => format!("processing-instruction('{name}')"),
        _ => test.to_string(),
    }
}

pub(crate) fn conjuncts(test: &Expr) -> Vec<&Expr> {
    if let ExprKind::And(all) = &test.kind { all.iter().collect() } else { vec![test] }
}

/// Whether two sets are plainly the same, wherever they were written.
pub(crate) fn is_same(one: &Expr, other: &Expr) -> bool {
    match (&one.kind, &other.kind) {
        (ExprKind::Step(from, axis, test, predicates), ExprKind::Step(from2, axis2, test2, predicates2)) => {
            (axis, test, predicates) == (axis2, test2, predicates2) && is_same(from, from2)
        }
        (one, other) => one == other,
    }
}
