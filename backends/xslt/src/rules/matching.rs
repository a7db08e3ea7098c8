//! The `match` of a template rule, from the test that the plan has for its node.

use patc_ir::plan::{Axis, Comparison, Expr, ExprKind, Function, Kinds, NodeTest, Part, Predicate, Rule, Var};
use patc_xpath::{Code, Doc, Level, call};

use crate::pattern::{conjuncts, portable};
use crate::version::Version;
use crate::xml::escape;

/// Which nodes a template is for.
pub(super) struct Match {
    pub pattern: Code,
    /// What the pattern asks of a name.
    pub test: NodeTest,
    /// Whether it matches just the rule's nodes. If not, the template has to ask.
    pub is_exact: bool,
}

impl Match {
    pub fn of<'p, V: Version<'p>>(version: &mut V, rule: &'p Rule, near: Option<&'p Expr>) -> Self {
        let test = match &rule.test {
            NodeTest::Local(_) if V::NUMBER == "1.0" => NodeTest::Any,
            // In a pattern of libxslt, `@k` also matches `@x:k`.
            NodeTest::Name(name)
                if V::NUMBER == "1.0" && rule.axis() == Axis::Attribute && name.namespace.is_empty() =>
            {
                NodeTest::Local(name.local.clone())
            }
            test => test.clone(),
        };
        let head = match (rule.kinds(), rule.axis(), &test) {
            (Kinds::ROOT, ..) => "/".into(),
            (_, Axis::Attribute, NodeTest::Any) => "@*".into(),
            (_, Axis::Attribute, _) => format!("@{}", rule.test),
            _ => portable(&test),
        };
        let tests = rule.condition.iter().flat_map(conjuncts).map(|test| (&rule.var, test)).collect();
        let last = Step { head: head.clone(), test: &rule.test, tests };
        let whole = (test == rule.test).then(|| last.pattern(version, &rule.var, near)).flatten();
        let is_exact = whole.is_some();
        Self { pattern: Code::new(Level::Path, whole.unwrap_or_else(|| Doc::text(head))), test, is_exact }
    }
}

/// A step of a pattern, with booleans about its node.
struct Step<'p> {
    head: String,
    test: &'p NodeTest,
    tests: Vec<(&'p Var, &'p Expr)>,
}

impl<'p> Step<'p> {
    /// Turns the tests that look upward back into steps before this one. `node` is the variable of the rule.
    fn pattern<V: Version<'p>>(mut self, version: &mut V, node: &Var, near: Option<&'p Expr>) -> Option<Doc> {
        let test = self.test;
        let counted = self.take(|var, it| positions(var, test, it).filter(|all| all.iter().all(|it| is_own(it, node))));
        let before = match self.take(|var, it| above(var, it, node)) {
            Some((step, slash)) => step.pattern(version, node, near)?.append(slash),
            None => Doc::text(self.take(|var, it| is_outermost(var, it).then_some("/")).unwrap_or_default()),
        };
        let counted: Vec<&Predicate> = counted.into_iter().flatten().collect();
        // For a predicate on anything else, libxslt searches the whole document.
        let is_element = !self.head.starts_with('@') && matches!(test, NodeTest::Name(_) | NodeTest::Any);
        if V::NUMBER == "1.0" && !is_element && (!counted.is_empty() || !self.tests.is_empty()) {
            return None;
        }
        Some(before.append(self.head).append(version.in_pattern(&counted, &self.tests, near)?))
    }

    /// Removes the last test that `read` can read.
    fn take<T>(&mut self, read: impl Fn(&'p Var, &'p Expr) -> Option<T>) -> Option<T> {
        let found = |(place, &(var, test)): (usize, &(&'p Var, &'p Expr))| Some((place, read(var, test)?));
        let (place, value) = self.tests.iter().enumerate().rev().find_map(found)?;
        self.tests.remove(place);
        Some(value)
    }
}

/// Whether a predicate does without the node of the rule and of any later step.
fn is_own(predicate: &Predicate, node: &Var) -> bool {
    !Part::Expr(&predicate.condition).mentions(node)
}

fn is(expr: &Expr, var: &Var) -> bool {
    matches!(&expr.kind, ExprKind::Var(it) if it == var)
}

fn non_empty(condition: &Expr) -> Option<&Expr> {
    if let ExprKind::Call(Function::NonEmpty, args) = &condition.kind { args.first() } else { None }
}

/// The predicates in `. is ../test[…]`.
fn positions<'p>(var: &Var, test: &NodeTest, condition: &'p Expr) -> Option<&'p [Predicate]> {
    let ExprKind::Compare(Comparison::Is, node, chosen) = &condition.kind else { return None };
    let ExprKind::Step(parent, Axis::Child, same, predicates) = &chosen.kind else { return None };
    let ExprKind::Step(from, Axis::Parent, NodeTest::Node, none) = &parent.kind else { return None };
    let is_element = var.ty.nodes().is_some_and(|nodes| !nodes.kinds.meets(Kinds::ATTRIBUTE));
    let are_own = predicates.iter().all(|it| is_own(it, var));
    (is(node, var) && is(from, var) && same == test && none.is_empty() && is_element && are_own).then_some(predicates)
}

/// The step and the slash for `parent::name[…]` or `ancestor::name[…]`.
fn above<'p>(var: &Var, condition: &'p Expr, node: &Var) -> Option<(Step<'p>, &'static str)> {
    let (mut set, mut tests) = (non_empty(condition)?, Vec::new());
    while let ExprKind::Filter(all, predicate) = &set.kind {
        if predicate.positional || !is_own(predicate, node) || !is_own(predicate, var) {
            return None;
        }
        tests.splice(..0, conjuncts(&predicate.condition).into_iter().map(|test| (&predicate.var, test)));
        set = all;
    }
    let ExprKind::Step(from, axis, test, none) = &set.kind else { return None };
    let slash = match axis {
        Axis::Parent => "/",
        // For libxslt, the `*` in `*//name` is also the root.
        Axis::Ancestor if matches!(test, NodeTest::Name(_)) => "//",
        _ => return None,
    };
    let is_portable = matches!(test, NodeTest::Name(_) | NodeTest::Namespace(_) | NodeTest::Any);
    (is(from, var) && none.is_empty() && is_portable).then(|| (Step { head: test.to_string(), test, tests }, slash))
}

/// Whether a test is `not(parent::*)`.
fn is_outermost(var: &Var, condition: &Expr) -> bool {
    let ExprKind::Not(inner) = &condition.kind else { return false };
    let parent = non_empty(inner).map(|it| &it.kind);
    matches!(parent, Some(ExprKind::Step(from, Axis::Parent, NodeTest::Any, none)) if is(from, var) && none.is_empty())
}

/// What is left to ask about the kind and the name of a context node that has one of `kinds` and passes `known`.
pub(super) fn name_test(rule: &Rule, kinds: Kinds, known: &NodeTest) -> Option<Code> {
    if kinds.within(rule.kinds()) && rule.test.covers(known) {
        return None;
    }
    let has = |function: &str, text: &str| {
        let (text, quote) = (escape(text), if text.contains('\'') { '"' } else { '\'' });
        call(function, []).binary(Level::Comparison, "=", Code::atom(format!("{quote}{text}{quote}")))
    };
    let tests = match (&rule.test, rule.axis()) {
        (NodeTest::Local(local), _) if kinds.within(rule.kinds()) => vec![has("local-name", local)],
        (NodeTest::Local(local), _) => vec![Code::atom("self::*"), has("local-name", local)],
        (NodeTest::Name(name), Axis::Attribute) if name.namespace.is_empty() => vec![has("name", &name.local)],
        (NodeTest::Name(name), Axis::Attribute) => {
            vec![has("local-name", &name.local), has("namespace-uri", &name.namespace)]
        }
        (NodeTest::Namespace(name), Axis::Attribute) => vec![has("namespace-uri", &name.namespace)],
        (test, _) => vec![Code::atom(format!("self::{}", portable(test)))],
    };
    Some(Code::chain(Level::And, "and", tests))
}
