//! Sequences of XPath, and the sets, lists and values of the IR that stand for them.

use patc_ir::graph::{Id, Op, paths};
use patc_ir::plan::{Arithmetic, Axis, Comparison, Count, Function, Kinds, NodeTest, Scalar, Type};

use super::types::Kind;
use super::{Lower, Problem, Result};

/// The items of some parts, one after the other.
#[derive(Clone, Debug)]
pub struct Sequence {
    pub(super) parts: Vec<Part>,
    pub(super) count: Count,
    /// Whether it is meant as nodes in document order, each once, which its parts need not be yet.
    pub(super) is_path: bool,
}

/// Items of one kind, for each match of a scope.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub scope: Vec<Id>,
    /// A set, a list or a value. A list of the IR has no place for NaN, so a list of strings can stand for doubles.
    pub items: Id,
    pub kind: Kind,
    /// For a value, the condition without which there is no item. The value is then `""`, false or missing.
    pub present: Option<Id>,
}

/// At most one item, as a value that is `""`, false or missing if there is none.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub value: Id,
    pub kind: Kind,
    pub present: Id,
}

impl Part {
    pub fn new(kind: Kind, items: Id) -> Self {
        Self { scope: Vec::new(), items, kind, present: None }
    }

    /// The same for each match of a scope.
    pub fn inside(self, scope: &[Id]) -> Self {
        Self { scope: [scope, &self.scope].concat(), ..self }
    }
}

impl Sequence {
    pub(super) fn empty() -> Self {
        Self { parts: Vec::new(), count: Count::Optional, is_path: false }
    }

    pub(super) fn of(part: Part, count: Count) -> Self {
        Self { is_path: part.kind == Kind::Node && part.scope.is_empty(), parts: vec![part], count }
    }

    pub(super) fn one(kind: Kind, value: Id) -> Self {
        Self::of(Part::new(kind, value), Count::One)
    }

    pub(super) fn many(kind: Kind, list: Id) -> Self {
        Self::of(Part::new(kind, list), Count::Many)
    }

    pub(super) fn all_are(&self, test: impl Fn(Kind) -> bool) -> bool {
        self.parts.iter().all(|part| test(part.kind))
    }

    /// The last of its kinds in their order. Of numbers that is the widest.
    pub(super) fn widest(&self) -> Option<Kind> {
        self.parts.iter().map(|part| part.kind).max()
    }

    /// Its only part, if that has no scope.
    pub(super) fn as_plain(&self) -> Option<&Part> {
        if let [only] = &self.parts[..] { Some(only).filter(|it| it.scope.is_empty()) } else { None }
    }

    pub(super) fn atomised(mut self) -> Self {
        self.parts.iter_mut().for_each(|part| part.kind = part.kind.max(Kind::Untyped));
        Self { is_path: false, ..self }
    }
}

impl Lower<'_> {
    pub fn nodes(&self, set: Id) -> Sequence {
        Sequence::of(Part::new(Kind::Node, set), self.graph.set(set).count)
    }

    pub(super) fn optional(&mut self, Item { value, kind, present }: Item) -> Sequence {
        match self.known_truth(present) {
            Some(true) => Sequence::one(kind, value),
            _ => {
                // This is as good, and does not grow with each operator.
                let present = if kind.is_exact() { self.graph.is_present(value) } else { present };
                Sequence::of(Part { present: Some(present), ..Part::new(kind, value) }, Count::Optional)
            }
        }
    }

    pub(super) fn is_value(&self, id: Id) -> bool {
        matches!(self.graph.ty(id), Type::Value(_))
    }

    /// Whether a loop gives some of the items.
    pub(super) fn is_looped(&self, items: &Sequence) -> bool {
        items.parts.iter().any(|part| self.has_scan(&part.scope))
    }

    /// Whether a part has an item in one match of its scope.
    pub(super) fn has_item(&mut self, part: &Part) -> Id {
        match part.present {
            Some(present) => present,
            None if self.is_value(part.items) => self.boolean(true),
            None => self.non_empty(part.items),
        }
    }

    pub(super) fn exists(&mut self, items: &Sequence) -> Id {
        if items.count == Count::One {
            return self.boolean(true);
        }
        let test = |part: &Part| {
            let has_item = self.has_item(part);
            self.within(&part.scope, has_item)
        };
        let tests: Vec<Id> = items.parts.iter().map(test).collect();
        self.any(&tests)
    }

    /// The number of items of parts that are [settled](Self::settle).
    pub(super) fn count(&mut self, parts: &[Part]) -> Id {
        let count = |part: &Part| match self.is_value(part.items) {
            true if part.scope.is_empty() && part.present.is_none() => self.number(1.0),
            false if part.scope.is_empty() => self.call(Function::Count, &[part.items]),
            _ => {
                let (scope, _) = self.each(part);
                self.op(Op::Count { scope: self.needed(&scope, &[]) })
            }
        };
        let counts: Vec<Id> = parts.iter().map(count).collect();
        let sum = counts.into_iter().reduce(|sum, count| self.calculate(Arithmetic::Add, sum, count));
        sum.unwrap_or_else(|| self.number(0.0))
    }

    /// A new variable for one node or member.
    pub fn member_of(&mut self, items: Id) -> Id {
        let variable = self.graph.node_of(items);
        self.origins.insert(variable, items);
        variable
    }

    /// A member of a part's list as an item of its kind.
    pub(super) fn decoded(&mut self, kind: Kind, member: Id) -> Id {
        let is_encoded = kind == Kind::Double && self.graph.ty(member) == Type::Value(Scalar::String);
        if is_encoded { self.op(Op::Convert(Scalar::Number, member)) } else { member }
    }

    /// A scope that has a match for each item of a part, and the item.
    pub(super) fn each(&mut self, part: &Part) -> (Vec<Id>, Id) {
        let mut scope = part.scope.clone();
        if self.is_value(part.items) || self.graph.is_one(part.items) {
            scope.extend(part.present.iter().flat_map(|&present| self.only_if(present)).collect::<Vec<_>>());
            return (scope, part.items);
        }
        let variable = self.member_of(part.items);
        scope.push(self.op(Op::Scan { variable, set: part.items }));
        (scope, self.decoded(part.kind, variable))
    }

    /// The values of some parts of one kind as a list, without NaN.
    pub(super) fn list(&mut self, parts: &[Part], scalar: Scalar) -> Id {
        let values = |part: &Part| {
            let (scope, values) = match self.graph.ty(part.items) {
                Type::Nodes(_) => (part.scope.clone(), self.graph.each(Scalar::String, part.items)),
                Type::List(own) if own == scalar => (part.scope.clone(), part.items),
                Type::Value(Scalar::Number) => (part.scope.clone(), part.items),
                _ => self.each(part),
            };
            if scope.is_empty() { values } else { self.collect(&scope, values) }
        };
        let mut all: Vec<Id> = parts.iter().map(values).collect();
        self.make_alike(&mut all);
        match all[..] {
            [] => {
                let (never, nothing) = (self.boolean(false), self.nothing(scalar));
                let scope = self.only_if(never);
                self.collect(&scope, nothing)
            }
            _ if all.iter().all(|&it| self.graph.op(it).is_literal()) => self.op(Op::List(all)),
            [only] => self.graph.as_list(only),
            _ => self.op(Op::Concatenation(all)),
        }
    }

    /// Parts of one kind that are no nodes, as one part that is a list with a member for each item.
    pub(super) fn as_one_list(&mut self, parts: &[Part], kind: Kind) -> Part {
        let may_be_nan = |part: &Part| {
            self.graph.ty(part.items) != Type::List(Scalar::Number) && !self.graph.op(part.items).is_literal()
        };
        if kind != Kind::Double || !parts.iter().any(may_be_nan) {
            return Part::new(kind, self.list(parts, kind.scalar()));
        }
        self.encoded(parts)
    }

    /// Parts of doubles as one list of their strings, in which NaN has a place too.
    pub(super) fn encoded(&mut self, parts: &[Part]) -> Part {
        let encode = |part: &Part| {
            let (scope, number) = self.each(part);
            let number = self.exact(number);
            Part::new(Kind::String, self.graph.string(number)).inside(&scope)
        };
        let texts: Vec<Part> = parts.iter().map(encode).collect();
        Part::new(Kind::Double, self.list(&texts, Scalar::String))
    }

    /// The same with the nodes of a path in order, and one list for neighbours of one kind.
    pub(super) fn settle(&mut self, items: Sequence) -> Result<Sequence> {
        if items.is_path && !items.parts.is_empty() {
            let set = self.set(&items)?;
            return Ok(Sequence { count: items.count.min(self.graph.set(set).count), ..self.nodes(set) });
        }
        let mut parts = Vec::new();
        for run in items.parts.chunk_by(|one, next| one.kind == next.kind && one.kind != Kind::Node) {
            parts.push(if let [only] = run { only.clone() } else { self.as_one_list(run, run[0].kind) });
        }
        Ok(Sequence { parts, ..items })
    }

    /// Nodes in document order. They become one set at once, unless that would take a search.
    pub(super) fn path_of(&mut self, parts: Vec<Part>, count: Count) -> Result<Sequence> {
        let path = Sequence { parts, count, is_path: true };
        if self.is_looped(&path) { Ok(path) } else { self.settle(path) }
    }

    /// The nodes among some items.
    pub fn set(&mut self, items: &Sequence) -> Result<Id> {
        let parts = items.parts.iter().filter(|part| part.kind == Kind::Node);
        let sets = parts.map(|part| self.set_of(part)).collect::<Result<Vec<Id>>>()?;
        if sets.is_empty() {
            let root = self.op(Op::Root);
            return Ok(self.graph.step(root, Axis::Parent, NodeTest::Any, &[], self.span));
        }
        Ok(self.graph.union(&sets))
    }

    /// Works the clauses of a part into its set, from the inside out.
    pub(super) fn set_of(&mut self, part: &Part) -> Result<Id> {
        let mut set = part.items;
        for (place, &clause) in part.scope.iter().enumerate().rev() {
            set = match *self.graph.op(clause) {
                Op::Where(condition) => {
                    let node = self.member_of(set);
                    self.graph.filter(set, node, &[condition])
                }
                Op::Let { variable, value } => self.graph.substitute(set, variable, value),
                Op::Scan { variable, set: starts } if paths::from(&self.graph, set, variable).is_some() => {
                    paths::restart(&mut self.graph, set, variable, starts)
                }
                _ => return self.search(&part.scope[..=place], set),
            };
        }
        Ok(set)
    }

    /// The nodes that a set has for some match of a scope, as a filter on their whole document.
    fn search(&mut self, scope: &[Id], set: Id) -> Result<Id> {
        let Some(root) = self.known_root(set) else {
            return Err(Problem::Unsupported(
                self.span,
                "sorting the nodes that a loop finds in several documents".into(),
            ));
        };
        let (kinds, span) = (self.graph.set(set).kinds, self.span);
        let mut candidates = Vec::new();
        if kinds.meets(Kinds::ATTRIBUTE) {
            let owners = self.graph.step(root, Axis::Descendant, NodeTest::Any, &[], span);
            candidates.push(self.graph.step(owners, Axis::Attribute, NodeTest::Any, &[], span));
        }
        if kinds != Kinds::ATTRIBUTE {
            let (axis, test) = match kinds {
                Kinds::ELEMENT => (Axis::Descendant, NodeTest::Any),
                _ => (Axis::DescendantOrSelf, NodeTest::AnyKind),
            };
            candidates.push(self.graph.step(root, axis, test, &[], span));
        }
        let candidates = self.graph.union(&candidates);
        let node = self.member_of(candidates);
        let is_there = self.compare(Comparison::Is, node, set);
        let is_found = self.within(scope, is_there);
        Ok(self.graph.filter(candidates, node, &[is_found]))
    }

    /// The first item of some parts of one kind.
    pub(super) fn first(&mut self, parts: &[Part], kind: Kind, count: Count) -> Item {
        let present = self.exists(&Sequence { parts: parts.into(), count, is_path: false });
        let is_guarded_value = |part: &Part| self.is_value(part.items) && self.as_conditions(&part.scope).is_some();
        let value = match parts {
            [only] if only.scope.is_empty() && self.is_value(only.items) => only.items,
            _ if parts.iter().all(is_guarded_value) => {
                let (mut value, mut rest) = (self.nothing(kind.scalar()), parts);
                if let (Count::One, [earlier @ .., last]) = (count, parts) {
                    (value, rest) = (last.items, earlier);
                }
                for part in rest.iter().rev() {
                    let has_item = self.has_item(part);
                    let is_chosen = self.within(&part.scope, has_item);
                    value = self.choose(is_chosen, part.items, value);
                }
                value
            }
            _ => {
                let list = if count == Count::Many {
                    self.as_one_list(parts, kind).items
                } else {
                    self.list(parts, kind.scalar())
                };
                let first = self.call(Function::First, &[list]);
                self.decoded(kind, first)
            }
        };
        Item { value, kind, present }
    }

    /// The items as what follows some `Let`s.
    pub(super) fn after_lets(&mut self, lets: &[Id], items: Sequence) -> Result<Sequence> {
        if let Some(part) = items.as_plain().filter(|part| self.is_value(part.items)) {
            let (kind, present) = (part.kind, self.has_item(part));
            let (value, present) = (self.after(lets, part.items), self.within(lets, present));
            return Ok(self.optional(Item { value, kind, present }));
        }
        let enclose = |part: Part| {
            let used: Vec<Id> = part.scope.iter().copied().chain([part.items]).chain(part.present).collect();
            part.inside(&self.needed(lets, &used))
        };
        let parts = items.parts.into_iter().map(enclose).collect();
        if items.is_path { self.path_of(parts, items.count) } else { Ok(Sequence { parts, ..items }) }
    }
}
