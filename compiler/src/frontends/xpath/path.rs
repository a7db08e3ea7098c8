//! Paths, predicates, and the operators on sets of nodes.

use patc_ir::graph::{Id, Op, paths};
use patc_ir::plan::{Arithmetic, Axis, Comparison, Count, Kinds, NodeTest};

use super::ast::{Expr, ExprKind, Test};
use super::cast::How;
use super::sequence::{Item, Part, Sequence};
use super::types::Kind;
use super::{Env, Focus, Lower, Result};

/// The positions before those of a part, and the size of the whole sequence.
type Offset = Option<(Id, Id)>;

impl Lower<'_> {
    /// The parts that are nodes. Any other item is an error.
    pub(super) fn only_nodes(&mut self, mut items: Sequence, expr: &Expr) -> Result<Sequence> {
        if !items.all_are(|kind| kind != Kind::Text) {
            return Err(expr.unsupported("a path into nodes that the rules have made"));
        }
        let others: Vec<Part> = items.parts.extract_if(.., |part| part.kind != Kind::Node).collect();
        if let Some(kind) = others.first().map(|part| part.kind) {
            let exists = self.exists(&Sequence { parts: others, count: Count::Many, is_path: false });
            self.raise_plain(exists, expr, &format!("needs nodes, and gets {}", kind.describe()));
            items.count = items.count.max(Count::Optional);
        }
        Ok(items)
    }

    /// The root of all nodes of a set, if that is one document and known at compile time.
    pub(super) fn known_root(&mut self, set: Id) -> Option<Id> {
        if !self.has_other_documents {
            return Some(self.op(Op::Root));
        }
        let start = paths::split(&self.graph, set).0;
        match self.graph.op(start).clone() {
            Op::Root | Op::Input { .. } => Some(start),
            Op::Variable { .. } => self.known_root(*self.origins.get(&start)?),
            Op::Filter { set, .. } => self.known_root(set),
            Op::Union(sets) => {
                let roots = sets.into_iter().map(|set| self.known_root(set)).collect::<Option<Vec<Id>>>()?;
                roots.iter().all(|&root| self.graph.same(root, roots[0])).then(|| roots[0])
            }
            _ => None,
        }
    }

    /// The root of at most one node.
    pub(super) fn root_of(&mut self, node: Sequence, expr: &Expr) -> Result<Sequence> {
        let node = self.only_nodes(node, expr)?;
        let set = self.set(&node)?;
        match self.known_root(set) {
            _ if self.graph.set(set).kinds == Kinds::ROOT => Ok(self.nodes(set)),
            Some(root) if self.graph.is_one(set) => Ok(self.nodes(root)),
            _ => self.template("$a/ancestor-or-self::node()[last()]", vec![node], expr, &Env::default()),
        }
    }

    /// `from/step`, or with `deep` `from//step`.
    pub(super) fn along(&mut self, from: Sequence, deep: bool, step: &Expr, env: &Env) -> Result<Sequence> {
        let mut from = self.only_nodes(from, step)?;
        // A last step that gives values takes its nodes as they come.
        if deep || step.is_relative_path() {
            from = self.path_of(from.parts, from.count)?;
        }
        let is_direct = matches!(step.kind, ExprKind::Step(Axis::Child | Axis::Attribute, ..));
        match &step.kind {
            ExprKind::Path(left, deeper, right) if left.is_relative_path() && !right.uses_position() => {
                let from = self.along(from, deep, left, env)?;
                return self.along(from, *deeper, right, env);
            }
            ExprKind::Union(all) if step.is_relative_path() => {
                let sets = all.iter().map(|step| self.along(from.clone(), deep, step, env)).collect::<Result<_>>()?;
                return self.union(sets, step);
            }
            ExprKind::Filter(nodes, predicate) if nodes.is_relative_path() && predicate.is_plain_condition() => {
                let nodes = self.along(from, deep, nodes, env)?;
                return self.filter(nodes, predicate, env);
            }
            _ if deep => {
                let test = if is_direct { NodeTest::Node } else { NodeTest::AnyKind };
                for part in &mut from.parts {
                    part.items = self.graph.step(part.items, Axis::DescendantOrSelf, test.clone(), &[], self.span);
                }
                from.count = Count::Many;
            }
            _ => {}
        }
        match &step.kind {
            ExprKind::Context => Ok(from),
            ExprKind::Step(axis, test, predicates) => {
                let mut count = if self.is_looped(&from) { Count::Many } else { Count::One };
                for part in &mut from.parts {
                    part.items =
                        self.under(&part.scope, |this| this.step(part.items, (*axis, test), predicates, step, env))?;
                    count = count.max(self.graph.set(part.items).count);
                }
                self.path_of(from.parts, count.max(from.count))
            }
            _ => match self.map(from, step, env)? {
                found if found.all_are(|kind| kind == Kind::Node) => self.path_of(found.parts, found.count),
                values => Ok(values),
            },
        }
    }

    fn step(
        &mut self,
        from: Id,
        (axis, test): (Axis, &Test),
        predicates: &[Expr],
        step: &Expr,
        env: &Env,
    ) -> Result<Id> {
        let test = match (axis, test) {
            (Axis::Attribute, Test::Plain(NodeTest::AnyKind)) => NodeTest::Any,
            (Axis::Parent, Test::Plain(NodeTest::AnyKind)) => NodeTest::Node,
            (Axis::Attribute, Test::Attribute(test)) | (_, Test::Plain(test)) => test.clone(),
            (_, Test::Element(test)) if axis != Axis::Attribute => test.clone(),
            (Axis::Itself, Test::Attribute(_) | Test::Document) if predicates.is_empty() => {
                let node = self.member_of(from);
                let passes = self.passes_test(node, test, step)?;
                return Ok(self.graph.filter(from, node, &[passes]));
            }
            _ => return Err(step.unsupported("this kind of node on this axis")),
        };
        let (mut lowered, span) = (Vec::new(), step.span());
        for predicate in predicates {
            let with = |this: &mut Self, last: Option<Id>| {
                let all: Vec<Id> = lowered.iter().copied().chain(last).collect();
                this.graph.step(from, axis, test.clone(), &all, span)
            };
            let predicate = self.predicate((Kind::Node, None), predicate, env, with)?;
            lowered.push(predicate);
        }
        Ok(self.graph.step(from, axis, test, &lowered, span))
    }

    /// Whether one node passes a test of its kind.
    pub(super) fn passes_test(&mut self, node: Id, test: &Test, expr: &Expr) -> Result<Id> {
        let span = self.span;
        let parent = self.graph.step(node, Axis::Parent, NodeTest::Node, &[], span);
        Ok(match test {
            Test::Plain(NodeTest::AnyKind) => self.boolean(true),
            Test::Plain(test) | Test::Element(test) => {
                let itself = self.graph.step(node, Axis::Itself, test.clone(), &[], expr.span());
                self.non_empty(itself)
            }
            Test::Attribute(test) => {
                let attributes = self.graph.step(parent, Axis::Attribute, test.clone(), &[], span);
                self.compare(Comparison::Is, node, attributes)
            }
            Test::Document => {
                let has_parent = self.non_empty(parent);
                self.not(has_parent)
            }
        })
    }

    /// An [`Op::Predicate`]. `with` gives the items to which it applies, and with a predicate those that meet that.
    fn predicate(
        &mut self,
        (kind, offset): (Kind, Offset),
        predicate: &Expr,
        env: &Env,
        with: impl Fn(&mut Self, Option<Id>) -> Id,
    ) -> Result<Id> {
        let candidates = with(self, None);
        let variable = self.member_of(candidates);
        let own = [self.op(Op::Position(variable)), self.op(Op::Last(variable))];
        let (position, last) = match offset {
            Some((before, size)) => (self.calculate(Arithmetic::Add, own[0], before), size),
            None => own.into(),
        };
        let item = Sequence::one(kind, self.decoded(kind, variable));
        let mut inner = env.focused(Focus { item: item.clone(), position, last });
        inner.current = if env.in_pattern { Some(item) } else { inner.current };
        let (mut condition, errors) = self.catch(|this| match this.expr(predicate, &inner)? {
            place if place.all_are(Kind::is_numeric) && !place.parts.is_empty() => {
                let place = this.single(place, Kind::Double, How::Implicit, predicate)?.value;
                let place = this.exact(place);
                Ok(this.compare(Comparison::Equal, position, place))
            }
            items => this.truth(&items, predicate),
        })?;
        if let Some(errors) = errors {
            let fails = self.non_empty(errors);
            let failing = self.op(Op::Predicate { variable, condition: fails });
            if self.graph.is_positional(failing) {
                let failing = with(self, Some(failing));
                let (scope, item) = self.each(&Part::new(kind, failing));
                let (always, text) = (self.boolean(true), self.printed(item, kind, predicate)?);
                self.raise_about(&scope, always, (predicate, "has an error at"), text);
            } else {
                let scan = self.op(Op::Scan { variable, set: candidates });
                self.raise_for_each(&[scan], errors);
            }
            if env.in_pattern {
                let succeeds = self.not(fails);
                condition = self.all(&[condition, succeeds]);
            }
        }
        Ok(self.op(Op::Predicate { variable, condition }))
    }

    pub(super) fn filter(&mut self, items: Sequence, predicate: &Expr, env: &Env) -> Result<Sequence> {
        let is_plain = predicate.is_plain_condition();
        let mut items = if is_plain && items.is_path { items } else { self.settle(items)? };
        for part in &mut items.parts {
            match part.kind {
                Kind::Node if is_plain || part.scope.is_empty() => {}
                Kind::Node if !self.has_scan(&part.scope) => *part = Part::new(Kind::Node, self.set_of(part)?),
                Kind::Node => return Err(predicate.unsupported("a position among the nodes that a loop gives")),
                kind => *part = self.as_one_list(std::slice::from_ref(part), kind),
            }
        }
        let whole = items.parts.clone();
        for (place, part) in items.parts.iter_mut().enumerate() {
            let offset = (whole.len() > 1 && !is_plain).then(|| (self.count(&whole[..place]), self.count(&whole)));
            let set = part.items;
            let with =
                |this: &mut Self, it: Option<Id>| it.map_or(set, |predicate| this.op(Op::Filter { set, predicate }));
            let predicate =
                self.under(&part.scope, |this| this.predicate((part.kind, offset), predicate, env, with))?;
            part.items = with(self, Some(predicate));
        }
        let picks_one = matches!(predicate.kind, ExprKind::Number(..)) || predicate.as_call("last").is_some();
        Ok(Sequence { count: if picks_one { Count::Optional } else { items.count.max(Count::Optional) }, ..items })
    }

    pub(super) fn union(&mut self, sets: Vec<Sequence>, expr: &Expr) -> Result<Sequence> {
        let sets = sets.into_iter().map(|set| self.only_nodes(set, expr)).collect::<Result<Vec<_>>>()?;
        self.path_of(sets.into_iter().flat_map(|set| set.parts).collect(), Count::Many)
    }

    fn operand_set(&mut self, expr: &Expr, env: &Env) -> Result<Id> {
        let items = self.expr(expr, env)?;
        let nodes = self.only_nodes(items, expr)?;
        self.set(&nodes)
    }

    pub(super) fn intersection(&mut self, inside: bool, [left, right]: [&Expr; 2], env: &Env) -> Result<Sequence> {
        let (left, right) = (self.operand_set(left, env)?, self.operand_set(right, env)?);
        let node = self.member_of(left);
        let is_there = self.compare(Comparison::Is, node, right);
        let test = if inside { is_there } else { self.not(is_there) };
        let set = self.graph.filter(left, node, &[test]);
        Ok(self.nodes(set))
    }

    pub(super) fn compare_nodes(&mut self, how: Comparison, sides: [&Expr; 2], env: &Env) -> Result<Sequence> {
        let (mut sets, mut present) = (Vec::new(), Vec::new());
        for side in sides {
            let set = self.operand_set(side, env)?;
            self.require_single(&self.nodes(set), side)?;
            present.push(self.non_empty(set));
            sets.push(set);
        }
        let (value, present) = (self.compare(how, sets[0], sets[1]), self.all(&present));
        Ok(self.optional(Item { value, kind: Kind::Boolean, present }))
    }
}
