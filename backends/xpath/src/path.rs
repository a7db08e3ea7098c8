//! Sets of nodes.

use patc_ir::plan::{Axis, Count, Expr, ExprKind, NodeTest, Part, Predicate, Var};

use crate::{Code, Doc, Host, Level, Printer, Rewrite};

/// Words that a parser may take for the start of something else when they begin a path.
const KEYWORDS: &[&str] = &[
    "for",
    "let",
    "some",
    "every",
    "if",
    "then",
    "else",
    "return",
    "satisfies",
    "where",
    "order",
    "group",
    "count",
    "stable",
    "and",
    "or",
    "div",
    "mod",
    "is",
    "to",
    "in",
    "union",
    "intersect",
    "except",
    "element",
    "attribute",
    "namespace",
    "processing-instruction",
    "copy",
    "delete",
    "insert",
    "rename",
    "replace",
];

impl<'p, H: Host> Printer<'p, H> {
    pub(crate) fn nodes(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            _ if self.rewrites.has(expr, Rewrite::Empty) => Code::atom("()"),
            ExprKind::Root | ExprKind::Input(_) => self.root(expr),
            ExprKind::Step(from, axis, test, predicates) => self.step(expr, from, *axis, test, predicates),
            ExprKind::Filter(nodes, predicate) => {
                let whole = predicate.positional && !counts_as_whole(nodes);
                let nodes = self.value(nodes);
                let level = if whole { Level::Primary } else { nodes.level.max(Level::Path) };
                Code::new(level, nodes.at(level).append(self.predicate(predicate)))
            }
            ExprKind::Union(sets) => Code::chain(Level::Union, "|", sets.iter().map(|set| self.value(set)).collect()),
            ExprKind::Call(function, args) => self.function(expr, *function, args),
            _ => self.lookup(expr),
        }
    }

    /// Whether `set` is the root of the main document, and can be written as `/`.
    fn is_slash(&self, set: &Expr) -> bool {
        set.kind == ExprKind::Root && self.context.in_main && !self.rewrites.has(set, Rewrite::NamedRoot)
    }

    /// The root of the main document, or the roots of an input.
    fn root(&mut self, root: &'p Expr) -> Code {
        let plain = match &root.kind {
            ExprKind::Input(name) => H::input(self, name),
            _ if self.is_slash(root) => Code::atom("(/)"),
            _ => {
                self.uses_main = true;
                Code::atom("$local:main")
            }
        };
        if !self.rewrites.has(root, Rewrite::ViaElement) {
            return plain;
        }
        Code::new(Level::Path, if self.is_slash(root) { Doc::nil() } else { plain.doc }.append("/*/.."))
    }

    /// The first node of a set, if it has one.
    pub fn first(&mut self, nodes: &'p Expr) -> Code {
        self.end_of(nodes, "[1]")
    }

    pub(crate) fn end_of(&mut self, nodes: &'p Expr, pick: &'static str) -> Code {
        let code = self.value(nodes);
        if !nodes.ty.is_many() {
            return code;
        }
        let level = if counts_as_whole(nodes) { Level::Path } else { Level::Primary };
        Code::new(level, code.at(level).append(pick))
    }

    fn step(&mut self, whole: &Expr, from: &'p Expr, axis: Axis, test: &NodeTest, predicates: &'p [Predicate]) -> Code {
        let (from, mut deep) = match &from.kind {
            ExprKind::Step(inner, Axis::DescendantOrSelf, NodeTest::Node, _) => (&**inner, true),
            _ => (from, false),
        };
        let test = match test {
            NodeTest::Name(name)
                if self.context.default_namespace && name.namespace.is_empty() && axis != Axis::Attribute =>
            {
                format!("Q{{}}{}", name.local)
            }
            _ => test.to_string(),
        };
        let step = match axis {
            Axis::Child => test,
            Axis::Descendant if predicates.is_empty() => {
                deep = true;
                test
            }
            Axis::Attribute => format!("@{test}"),
            Axis::Parent if test == "node()" => "..".into(),
            Axis::Following if self.rewrites.has(whole, Rewrite::SkipAttributes) => {
                format!("following::{test}[not(self::attribute())]")
            }
            _ if self.rewrites.has(whole, Rewrite::SkipAttributes) => {
                format!("self::node()[not(self::attribute())]/{}::{test}", axis.name())
            }
            _ => format!("{}::{test}", axis.name()),
        };
        let step = match axis.is_reverse() && !predicates.is_empty() && !self.host.counts_backwards() {
            true => format!("./reverse(./{step})"),
            false => step,
        };
        if self.rewrites.has(whole, Rewrite::Sorted) {
            let from = self.value(from).at(Level::Map).append(format!(" ! {step}"));
            let each = from
                .append(Doc::concat(predicates.iter().map(|predicate| self.predicate(predicate)).collect::<Vec<_>>()));
            return Code::new(Level::Path, Doc::text("(").append(each).append(")/."));
        }
        let slash = if deep { "//" } else { "/" };
        let start = match &from.kind {
            _ if self.is_slash(from) && !self.rewrites.has(from, Rewrite::ViaElement) => Doc::text(slash),
            ExprKind::Var(var) if self.context.focus == Some(var.id) && !deep && !KEYWORDS.contains(&step.as_str()) => {
                Doc::nil()
            }
            _ => self.value(from).at(Level::Path).append(slash),
        };
        let predicates: Vec<Doc> = predicates.iter().map(|predicate| self.predicate(predicate)).collect();
        Code::new(Level::Path, start.append(step).append(Doc::concat(predicates)))
    }

    /// `[…]`
    pub fn predicate(&mut self, predicate: &'p Predicate) -> Doc {
        let Predicate { var, condition, .. } = predicate;
        let inside = self.focused(var, |printer| {
            if let Some(place) = predicate.place().filter(|_| !printer.rewrites.has(condition, Rewrite::Irrefutable)) {
                return printer.value(place).doc;
            }
            let mut bindings: Vec<Code> = Vec::new();
            for kind in needed_inside(predicate) {
                let (name, value) = match kind {
                    ExprKind::Position(_) => (printer.focus_part(var, "position"), "position()"),
                    ExprKind::Last(_) => (printer.focus_part(var, "last"), "last()"),
                    _ => (printer.variable(var), "."),
                };
                bindings.push(Code::atom(format!("{name} := {value}")));
            }
            let test =
                if var.ty.nodes().is_some() { printer.test_of_focus(condition) } else { printer.test(condition) }.doc;
            match bindings.is_empty() {
                true => test,
                false => Doc::text("let ")
                    .append(crate::commas(bindings).group())
                    .append(Doc::line())
                    .append("return ")
                    .append(test)
                    .group(),
            }
        });
        Doc::text("[").append(inside.nest(2)).append("]")
    }

    /// A condition in a predicate.
    pub fn test_of_focus(&mut self, condition: &'p Expr) -> Code {
        let test = self.test(condition);
        self.rewrites.in_predicate(condition, test)
    }

    /// The variable for `position()` or `last()` of a row or an outer predicate.
    pub fn focus_part(&self, var: &Var, part: &str) -> String {
        self.fresh(&format!("{}-{part}", var.name))
    }
}

/// Whether a position written after `nodes` counts in all of it, in document order.
fn counts_as_whole(nodes: &Expr) -> bool {
    match &nodes.kind {
        ExprKind::Step(from, axis, ..) => {
            from.ty.nodes().is_some_and(|from| from.count != Count::Many)
                && matches!(axis, Axis::Child | Axis::FollowingSibling)
        }
        ExprKind::Filter(inner, predicate) => predicate.positional || counts_as_whole(inner),
        _ => true,
    }
}

/// The uses of a predicate's node, position and size that lie in a predicate within it: one of each.
pub(crate) fn needed_inside(predicate: &Predicate) -> Vec<&ExprKind> {
    uses_inside(&predicate.var, &predicate.condition)
}

pub(crate) fn uses_inside<'e>(focus: &Var, expr: &'e Expr) -> Vec<&'e ExprKind> {
    let mut found: Vec<&ExprKind> = Vec::new();
    let mut stack = vec![(Part::Expr(expr), false)];
    while let Some((part, inside)) = stack.pop() {
        let kind = if let Part::Expr(expr) = part { Some(&expr.kind) } else { None };
        if let Some(kind @ (ExprKind::Var(var) | ExprKind::Position(var) | ExprKind::Last(var))) = kind
            && inside
            && var.id == focus.id
            && !found.contains(&kind)
        {
            found.push(kind);
        }
        let has_predicates = matches!(kind, Some(ExprKind::Step(..) | ExprKind::Filter(..)));
        stack.extend(
            part.children()
                .into_iter()
                .enumerate()
                .map(|(place, child)| (child, inside || has_predicates && place > 0)),
        );
    }
    found
}
