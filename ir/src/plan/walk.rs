//! Visits the parts of a plan, for analyses that care about few of them.

use super::{Attribute, Clause, Content, Expr, ExprKind, NodeName, Piece, Query, RegexAction, Summary, Var};

/// A reference to something that holds expressions.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Part<'a> {
    /// An expression.
    Expr(&'a Expr),
    /// A line of a scope.
    Clause(&'a Clause),
    /// A piece of the result.
    Content(&'a Content),
}

impl<'a> Part<'a> {
    /// The parts directly inside this one, in order.
    pub fn children(self) -> Vec<Part<'a>> {
        let mut parts = Parts(Vec::new());
        match self {
            Self::Expr(expr) => parts.inside_expr(expr),
            Self::Clause(clause) => parts.inside_clause(clause),
            Self::Content(content) => parts.inside_content(content),
        };
        parts.0
    }

    /// This part and all inside it, each before its children.
    pub fn walk(self) -> impl Iterator<Item = Part<'a>> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let part = stack.pop()?;
            stack.extend(part.children().into_iter().rev());
            Some(part)
        })
    }

    /// The expressions among [`walk`](Self::walk).
    pub fn exprs(self) -> impl Iterator<Item = &'a Expr> {
        self.walk().filter_map(|part| if let Part::Expr(expr) = part { Some(expr) } else { None })
    }

    /// Whether `var` is used anywhere in this part.
    pub fn mentions(self, var: &Var) -> bool {
        self.exprs().any(|expr| match &expr.kind {
            ExprKind::Var(used) | ExprKind::Position(used) | ExprKind::Last(used) => used.id == var.id,
            ExprKind::Lookup { index, .. } => index.id == var.id,
            _ => false,
        })
    }
}

impl Query {
    /// Every part of the query, each before its children.
    pub fn walk(&self) -> impl Iterator<Item = Part<'_>> {
        self.shared.iter().map(Part::Clause).chain(self.items.iter().map(Part::Content)).flat_map(Part::walk)
    }

    /// The variables that it binds or uses, some of them several times.
    #[doc(hidden)]
    pub fn variables(&self) -> impl Iterator<Item = &Var> {
        self.walk().flat_map(|part| match part {
            Part::Clause(Clause::Group(it)) => it.keys.iter().chain(&it.gathered).map(|(var, _)| var).collect(),
            Part::Clause(clause) => Vec::from_iter(clause.var()),
            Part::Expr(Expr { kind: ExprKind::Var(var), .. }) => vec![var],
            _ => Vec::new(),
        })
    }
}

struct Parts<'a>(Vec<Part<'a>>);

impl<'a> Parts<'a> {
    fn exprs(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) -> &mut Self {
        self.0.extend(exprs.into_iter().map(Part::Expr));
        self
    }

    fn expr(&mut self, expr: &'a Expr) -> &mut Self {
        self.exprs([expr])
    }

    fn scope(&mut self, clauses: &'a [Clause]) -> &mut Self {
        self.0.extend(clauses.iter().map(Part::Clause));
        self
    }

    fn content(&mut self, content: &'a [Content]) -> &mut Self {
        self.0.extend(content.iter().map(Part::Content));
        self
    }

    fn name(&mut self, name: &'a NodeName) -> &mut Self {
        match name {
            NodeName::Fixed(_) => self,
            NodeName::Computed(_, expr) | NodeName::Of(expr) | NodeName::Like(expr) => self.expr(expr),
        }
    }

    fn attributes(&mut self, attributes: &'a [Attribute]) -> &mut Self {
        for attribute in attributes {
            match attribute {
                Attribute::New { name, value, condition } => self.name(name).expr(value).exprs(condition),
                Attribute::Copy(nodes) => self.expr(nodes),
            };
        }
        self
    }

    fn inside_expr(&mut self, expr: &'a Expr) -> &mut Self {
        use ExprKind as E;
        match &expr.kind {
            E::Root | E::Input(_) | E::Param(_) | E::Var(_) | E::Position(_) | E::Last(_) => self,
            E::String(_) | E::Number(_) | E::Boolean(_) => self,
            E::List(all) | E::Union(all) | E::And(all) | E::Or(all) | E::Call(_, all) => self.exprs(all),
            E::Step(from, _, _, predicates) => self.expr(from).exprs(predicates.iter().map(|p| &p.condition)),
            E::Filter(nodes, predicate) => self.expr(nodes).expr(&predicate.condition),
            E::Convert(_, only) | E::Each(_, only) | E::Not(only) | E::Matches { text: only, .. } => self.expr(only),
            E::Concatenation(all) => self.exprs(all),
            E::Regex(call) => {
                let pieces = if let RegexAction::Replace(pieces) = &call.action { &pieces[..] } else { &[] };
                let texts = pieces.iter().filter_map(|it| if let Piece::Text(text) = it { Some(text) } else { None });
                self.expr(&call.text).exprs(texts)
            }
            E::Compare(_, left, right) | E::Arithmetic(_, left, right) => self.expr(left).expr(right),
            E::If(test, yes, no) => self.expr(test).expr(yes).expr(no),
            E::Exists(scope) | E::Count(scope) => self.scope(scope),
            E::Forall(scope, body) | E::Aggregate(_, scope, body) | E::Collect(scope, body) => {
                self.scope(scope).expr(body)
            }
            E::Lookup { keys, with, .. } => self.exprs(keys).exprs(with.as_deref()),
        }
    }

    fn inside_clause(&mut self, clause: &'a Clause) -> &mut Self {
        match clause {
            Clause::Scan(_, expr) | Clause::Let(_, expr) | Clause::Filter(expr) => self.expr(expr),
            Clause::Index(_, index) => {
                self.expr(&index.records).exprs(&index.keys);
                match &index.summary {
                    Summary::Values(_, value) | Summary::Number { value, .. } => self.expr(value),
                    Summary::Running(it) => self.expr(&it.order).exprs(it.aggregate.iter().map(|(_, value)| value)),
                    Summary::Records | Summary::Presence | Summary::Others => self,
                }
            }
            Clause::Group(it) => self.scope(&it.scope).exprs(it.keys.iter().chain(&it.gathered).map(|(_, expr)| expr)),
            Clause::Row(_) => self,
        }
    }

    fn inside_content(&mut self, content: &'a Content) -> &mut Self {
        match content {
            Content::Text(expr) | Content::Copy(expr) | Content::Value(expr) => self.expr(expr),
            Content::Edited(element, edits) => {
                self.expr(element);
                for edit in edits {
                    self.expr(&edit.nodes);
                    if let Some(change) = &edit.change {
                        self.attributes(&change.attributes).content(&change.before).content(&change.after);
                    }
                }
                self
            }
            Content::Element(new) => self.name(&new.name).attributes(&new.attributes).content(&new.content),
            Content::For(scope, order, body) => self.scope(scope).exprs(order.iter().map(|by| &by.key)).content(body),
            Content::If(test, yes, no) => self.expr(test).content(yes).content(no),
            Content::Finding(_, node, message) => self.expr(node).expr(message),
            Content::Assertion(it) => self.expr(&it.node).expr(&it.message).exprs(&it.notes),
            Content::File(name, items) => self.expr(name).content(items),
            Content::Line(content) => self.content(content),
            Content::Apply(apply) => self.expr(&apply.node).exprs(&apply.position).exprs(&apply.last),
            Content::Transform(transform) => {
                let rules = transform.modes.iter().flat_map(|mode| &mode.rules);
                rules
                    .fold(self.content(&transform.start), |all, rule| all.exprs(&rule.condition).content(&rule.content))
            }
        }
    }
}
