//! Follows every path of a plan, on descriptions of sets instead of on nodes.

use hashbrown::HashMap;
use patc_ir::Span;
use patc_ir::functions::Returns;
use patc_ir::plan::{
    Axis, Clause, Content, Expr, ExprKind, Kinds, Name, NodeName, NodeTest, Part, Plan, Predicate, Rule, Summary, Var,
};
use patc_xml::{Kind, NameTest, Need, NodeFilter, Projection, Symbols};

use super::{NameStep, NameUse, Reach, computed_role, node_filter, role_of};

/// A set with more paths than this is described by its last test alone, so that descriptions stay small.
const MOST_PATHS: usize = 32;

/// The plan has been compiled with `symbols`, so it holds nothing unknown.
pub(crate) fn analyse(plan: &Plan, symbols: Symbols) -> Reach {
    let reach = Reach { projection: Projection::new(symbols, computed_role(plan) + 1), names: Vec::new() };
    let mut analysis = Analysis {
        plan,
        reach,
        vars: HashMap::new(),
        recorded: HashMap::new(),
        query: Span::default(),
        applied: Vec::new(),
    };
    for query in &plan.queries {
        analysis.query = query.span;
        query.shared.iter().for_each(|clause| analysis.clause(clause));
        query.items.iter().for_each(|item| analysis.content(item));
    }
    analysis.reach
}

struct Analysis<'a> {
    plan: &'a Plan,
    reach: Reach,
    vars: HashMap<usize, Vec<usize>>,
    /// Where each name of each role stands in [`Reach::names`].
    recorded: HashMap<(usize, NodeFilter), usize>,
    query: Span,
    /// The roles of the documents to which the transform at hand applies its rules.
    applied: Vec<usize>,
}

impl Analysis<'_> {
    fn inside(&mut self, part: Part<'_>) {
        for child in part.children() {
            match child {
                Part::Expr(expr) => drop(self.expr(expr)),
                Part::Clause(clause) => self.clause(clause),
                Part::Content(content) => self.content(content),
                _ => {}
            }
        }
    }

    fn bind(&mut self, var: &Var, paths: &[usize]) {
        self.vars.insert(var.id, paths.to_vec());
    }

    fn clause(&mut self, clause: &Clause) {
        match clause {
            Clause::Scan(var, expr) | Clause::Let(var, expr) => {
                let paths = self.expr(expr);
                self.bind(var, &paths);
            }
            Clause::Index(var, index) => {
                let records = self.expr(&index.records);
                self.bind(var, &records);
                self.bind(&index.record, &records);
                if let Summary::Number { group, .. } = &index.summary {
                    self.bind(group, &records);
                }
                for part in Part::Clause(clause).children().into_iter().skip(1) {
                    if let Part::Expr(expr) = part {
                        self.expr(expr);
                    }
                }
            }
            Clause::Group(grouping) => {
                grouping.scope.iter().for_each(|clause| self.clause(clause));
                for (var, expr) in grouping.keys.iter().chain(&grouping.gathered) {
                    let paths = self.expr(expr);
                    self.bind(var, &paths);
                }
            }
            _ => self.inside(Part::Clause(clause)),
        }
    }

    fn content(&mut self, content: &Content) {
        match content {
            Content::Copy(elements) => drop(self.needed(elements, Need::Whole)),
            Content::Edited(element, edits) => {
                self.needed(element, Need::Whole);
                for edit in edits {
                    let found = self.expr(&edit.nodes);
                    edit.change.iter().for_each(|change| self.bind(&change.var, &found));
                }
                for part in Part::Content(content).children().into_iter().skip(1) {
                    match part {
                        Part::Expr(expr) => drop(self.expr(expr)),
                        Part::Content(added) => self.content(added),
                        _ => {}
                    }
                }
            }
            Content::For(scope, order, body) => {
                scope.iter().for_each(|clause| self.clause(clause));
                order.iter().for_each(|by| drop(self.needed(&by.key, Need::Value)));
                body.iter().for_each(|piece| self.content(piece));
            }
            Content::Element(new) if let NodeName::Like(element) = &new.name => {
                self.needed(element, Need::Whole);
                self.inside(Part::Content(content));
            }
            Content::Apply(apply) => {
                let paths = self.expr(&apply.node);
                for role in self.roots(&paths) {
                    self.applied.extend((!self.applied.contains(&role)).then_some(role));
                }
            }
            Content::Transform(transform) => {
                self.applied.clear();
                transform.start.iter().for_each(|piece| self.content(piece));
                let mut done = 0;
                while let Some(&role) = self.applied.get(done) {
                    transform.modes.iter().flat_map(|mode| &mode.rules).for_each(|rule| self.rule(rule, role));
                    done += 1;
                }
            }
            _ => self.inside(Part::Content(content)),
        }
    }

    /// A rule may meet its nodes anywhere in a document.
    fn rule(&mut self, rule: &Rule, role: usize) {
        let mut found = vec![role];
        if rule.kinds() != Kinds::ROOT
            && let Some(filter) = node_filter(&mut self.reach.projection.symbols, rule.axis(), &rule.test)
        {
            found = match rule.axis() {
                Axis::Attribute => self.step(&found, Axis::DescendantOrSelf, NodeFilter::Parent),
                _ => found,
            };
            found = self.extend(&found, rule.axis() == Axis::Child, filter, Need::Node);
            self.record_name(&found, filter, &rule.test, rule.span);
        }
        self.bind(&rule.var, &found);
        rule.condition.iter().for_each(|condition| drop(self.expr(condition)));
        rule.content.iter().for_each(|piece| self.content(piece));
    }

    fn needed(&mut self, expr: &Expr, need: Need) -> Vec<usize> {
        let paths = self.expr(expr);
        self.need(&paths, need);
        paths
    }

    fn need(&mut self, paths: &[usize], need: Need) {
        paths.iter().for_each(|&path| self.reach.projection.need(path, need));
    }

    /// The paths that describe a set. A value has none.
    fn expr(&mut self, expr: &Expr) -> Vec<usize> {
        match &expr.kind {
            ExprKind::Root | ExprKind::Input(_) => Vec::from_iter(role_of(self.plan, expr)),
            ExprKind::Var(var) => self.vars.get(&var.id).cloned().unwrap_or_default(),
            ExprKind::Step(from, axis, test, predicates) => {
                let from = self.expr(from);
                let filter =
                    node_filter(&mut self.reach.projection.symbols, *axis, test).unwrap_or(NodeFilter::Nothing);
                let found = self.step(&from, *axis, filter);
                self.record_name(&found, filter, test, expr.span);
                predicates.iter().for_each(|predicate| self.predicate(predicate, &found));
                found
            }
            ExprKind::Filter(nodes, predicate) => {
                let found = self.expr(nodes);
                self.predicate(predicate, &found);
                found
            }
            ExprKind::Union(sets) => tidy(sets.iter().flat_map(|set| self.expr(set)).collect()),
            ExprKind::Call(function, sets) if function.builtin().returns == Returns::Subset => {
                sets.iter().flat_map(|set| self.needed(set, Need::Value)).collect()
            }
            ExprKind::Call(function, _) if function.builtin().returns == Returns::Roots => {
                self.inside(Part::Expr(expr));
                vec![computed_role(self.plan)]
            }
            ExprKind::Convert(_, nodes) | ExprKind::Each(_, nodes) => {
                self.needed(nodes, Need::Value);
                Vec::new()
            }
            ExprKind::Lookup { index, .. } if expr.ty.nodes().is_some() => {
                self.inside(Part::Expr(expr));
                self.vars.get(&index.id).cloned().unwrap_or_default()
            }
            _ => {
                self.inside(Part::Expr(expr));
                Vec::new()
            }
        }
    }

    fn predicate(&mut self, predicate: &Predicate, nodes: &[usize]) {
        self.bind(&predicate.var, nodes);
        self.expr(&predicate.condition);
    }

    fn record_name(&mut self, found: &[usize], filter: NodeFilter, test: &NodeTest, span: Span) {
        let (kind, tested, name) = match (filter, test) {
            (NodeFilter::Named(kind, tested), NodeTest::Name(name)) => (kind, tested, name.clone()),
            (NodeFilter::Named(kind, tested), NodeTest::Local(local)) => (kind, tested, Name::plain(local)),
            _ => return,
        };
        for &path in found {
            let (role, names) = (self.reach.projection.role(path), &mut self.reach.names);
            let at = *self.recorded.entry((role, filter)).or_insert_with(|| {
                names.push(NameUse { role, kind, test: tested, name: name.clone(), steps: Vec::new() });
                names.len() - 1
            });
            match names[at].steps.iter_mut().rfind(|step| step.span == span) {
                Some(step) if step.paths.contains(&path) => {}
                Some(step) => step.paths.push(path),
                None => names[at].steps.push(NameStep { span, query: self.query, paths: vec![path] }),
            }
        }
    }

    fn step(&mut self, from: &[usize], axis: Axis, filter: NodeFilter) -> Vec<usize> {
        let roots = self.roots(from);
        let climbs = matches!(axis, Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf);
        let need = if climbs || filter == NodeFilter::Parent { Need::Nothing } else { Need::Node };
        let mut found = match axis {
            Axis::Child | Axis::Attribute => self.extend(from, false, filter, need),
            Axis::Descendant | Axis::DescendantOrSelf => self.extend(from, true, filter, need),
            Axis::Itself => Vec::new(),
            Axis::Parent => self.parents(from, filter),
            Axis::FollowingSibling | Axis::PrecedingSibling => {
                let parents = self.parents(from, NodeFilter::Parent);
                self.extend(&parents, false, filter, need)
            }
            Axis::Ancestor | Axis::AncestorOrSelf if filter == NodeFilter::AnyKind => {
                [self.extend(&roots, true, NodeFilter::Parent, need), roots.clone()].concat()
            }
            Axis::Ancestor | Axis::AncestorOrSelf | Axis::Following | Axis::Preceding => {
                self.extend(&roots, true, filter, need)
            }
        };
        if matches!(axis, Axis::Itself | Axis::DescendantOrSelf | Axis::AncestorOrSelf) {
            found.extend(from);
        }
        let found = tidy(found);
        if found.len() <= MOST_PATHS || axis == Axis::Attribute {
            return found;
        }
        let mut anywhere = self.extend(&roots, true, filter, Need::Nothing);
        anywhere.extend(roots.iter().filter(|_| matches!(filter, NodeFilter::Parent | NodeFilter::AnyKind)));
        anywhere
    }

    fn roots(&self, paths: &[usize]) -> Vec<usize> {
        tidy(paths.iter().map(|&path| self.reach.projection.role(path)).collect())
    }

    fn parents(&mut self, paths: &[usize], filter: NodeFilter) -> Vec<usize> {
        let mut parents = Vec::new();
        for &path in paths {
            if let Some((before, deep)) = self.reach.projection.before(path) {
                parents.push(before);
                if deep {
                    parents.extend(self.extend(&[before], true, filter, Need::Nothing));
                }
            }
        }
        tidy(parents)
    }

    fn extend(&mut self, from: &[usize], deep: bool, filter: NodeFilter, need: Need) -> Vec<usize> {
        let filter =
            if filter == NodeFilter::Parent { NodeFilter::Named(Kind::Element, NameTest::default()) } else { filter };
        let found: Vec<usize> = from.iter().map(|&before| self.reach.projection.extend(before, deep, filter)).collect();
        self.need(&found, need);
        found
    }
}

fn tidy(mut paths: Vec<usize>) -> Vec<usize> {
    paths.sort_unstable();
    paths.dedup();
    paths
}
