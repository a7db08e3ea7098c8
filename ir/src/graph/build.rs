//! Shorthands that build common shapes in their one canonical form.

use super::{Graph, Id, Keep, Op, Search, paths, typing};
use crate::Span;
use crate::plan::{Axis, Comparison, Count, Function, Kinds, NodeTest, Nodes, Scalar, Type};

impl Graph {
    /// Adds a node at the place of its variable, or else of its first operand.
    pub fn apply(&mut self, op: Op) -> Id {
        let mut first = op.bound();
        op.for_each_operand(|_, operand| _ = first.get_or_insert(operand));
        self.add(op, first.map(|first| self.span(first)).unwrap_or_default())
    }

    pub fn call(&mut self, function: Function, arguments: &[Id]) -> Id {
        self.apply(Op::Call(function, arguments.into()))
    }

    pub fn not(&mut self, condition: Id) -> Id {
        self.apply(Op::Not(condition))
    }

    pub fn non_empty(&mut self, set: Id) -> Id {
        self.call(Function::NonEmpty, &[set])
    }

    pub fn compare(&mut self, comparison: Comparison, left: Id, right: Id) -> Id {
        self.apply(Op::Compare { comparison, left, right })
    }

    pub fn and(&mut self, conditions: &[Id]) -> Id {
        self.connect(Op::And, conditions, true)
    }

    pub fn or(&mut self, conditions: &[Id]) -> Id {
        self.connect(Op::Or, conditions, false)
    }

    fn connect(&mut self, op: fn(Vec<Id>) -> Op, conditions: &[Id], neutral: bool) -> Id {
        match conditions {
            [] => self.apply(Op::Boolean(neutral)),
            [only] => *only,
            _ => self.apply(op(conditions.into())),
        }
    }

    /// The union of one or more sets.
    pub fn union(&mut self, sets: &[Id]) -> Id {
        if let [only] = sets { *only } else { self.apply(Op::Union(sets.into())) }
    }

    /// The values of all nodes of a set: a list, or one value where that means the same in a comparison.
    pub fn each(&mut self, scalar: Scalar, set: Id) -> Id {
        let single = match self.set(set).count {
            Count::One => true,
            Count::Optional => scalar != Scalar::String,
            Count::Many => false,
        };
        self.apply(if single { Op::Convert(scalar, set) } else { Op::Each(scalar, set) })
    }

    /// A value, or the first node of a set, as a string.
    pub fn string(&mut self, value: Id) -> Id {
        self.apply(Op::Convert(Scalar::String, value))
    }

    /// A new variable for one node of a set or one member of a list, named after the set.
    pub fn node_of(&mut self, set: Id) -> Id {
        let name = self.noun(set);
        self.named_node_of(&name, false, set, self.span(set))
    }

    pub fn named_node_of(&mut self, name: &str, written: bool, set: Id, span: Span) -> Id {
        let one = Nodes { count: Count::One, flat: true, ..self.set(set) };
        let variable = self.variable(name, written, self.ty(set).scalar().map_or(Type::Nodes(one), Type::Value), span);
        self.nodes[variable].approximate = self.is_approximate(set);
        variable
    }

    /// A new variable for one node.
    pub fn node_of_kinds(&mut self, name: &str, kinds: Kinds, span: Span) -> Id {
        self.variable(name, false, Type::Nodes(Nodes { kinds, count: Count::One, flat: true }), span)
    }

    /// A new variable with the name and the type of `variable`.
    pub fn fresh_like(&mut self, variable: Id) -> Id {
        let Op::Variable { name, written } = self.op(variable).clone() else { return variable };
        self.variable_for(variable, &name, written, self.span(variable))
    }

    /// A word for what an expression is about, to name variables that the user did not write.
    pub fn noun(&self, id: Id) -> String {
        match self.op(id) {
            Op::Step { test: NodeTest::Name(name), .. } => name.local.clone(),
            Op::Step { test: NodeTest::Local(name), .. } | Op::Variable { name, .. } | Op::Input { name, .. } => {
                name.clone()
            }
            Op::Step { test: NodeTest::Any | NodeTest::Namespace(_), .. } => "node".into(),
            Op::Step { test: NodeTest::AnyKind, .. } => "node".into(),
            Op::Step { test: NodeTest::Comment, .. } => "comment".into(),
            Op::Step { test: NodeTest::ProcessingInstruction(_), .. } => "instruction".into(),
            Op::Call(Function::Tokenize, _) | Op::Regex { action: Search::Split, .. } => "token".into(),
            Op::Call(Function::Range | Function::StringToCodepoints, _) => "number".into(),
            Op::Field { .. } => "member".into(),
            Op::Step { axis: Axis::Parent, .. } => "parent".into(),
            op if let Some((_, value)) = op.as_binding() => self.noun(value),
            _ => self
                .operands(id)
                .into_iter()
                .find(|&operand| !self.op(operand).is_literal())
                .map_or("value".into(), |operand| self.noun(operand)),
        }
    }

    /// A step with predicates, of which those after the last positional one become filters.
    pub fn step(&mut self, from: Id, axis: Axis, test: NodeTest, predicates: &[Id], span: Span) -> Id {
        let kept = predicates.iter().rposition(|&it| self.is_positional(it)).map_or(0, |last| last + 1);
        let (from, axis) = match paths::before_slashes(self, from) {
            Some(top) if axis == Axis::Child && kept == 0 => (top, Axis::Descendant),
            _ => (from, axis),
        };
        let step = self.add(Op::Step { from, axis, test, predicates: predicates[..kept].into() }, span);
        predicates[kept..].iter().fold(step, |set, &predicate| self.add(Op::Filter { set, predicate }, span))
    }

    /// The nodes of `set` that, as `variable`, meet all conditions.
    pub fn filter(&mut self, set: Id, variable: Id, conditions: &[Id]) -> Id {
        if conditions.is_empty() {
            return set;
        }
        let condition = self.and(conditions);
        let predicate = self.add(Op::Predicate { variable, condition }, self.span(condition));
        self.apply(Op::Filter { set, predicate })
    }

    pub fn index(&mut self, record: Id, records: Id, keys: &[Id], keep: Keep) -> Id {
        let scan = self.add(Op::Scan { variable: record, set: records }, self.span(records));
        self.apply(Op::Index { scan, keys: keys.into(), keep })
    }

    pub fn lookup(&mut self, index: Id, keys: &[Id], with: Option<Id>) -> Id {
        self.apply(Op::Lookup { index, keys: keys.into(), with, answer: typing::answer_of(self, index) })
    }

    pub fn sequence(&mut self, members: &[Id]) -> Id {
        self.apply(Op::Sequence(members.into()))
    }

    /// A new element.
    pub fn element(&mut self, name: Id, attributes: &[Id], content: &[Id]) -> Id {
        let (attributes, content) = (self.sequence(attributes), self.sequence(content));
        self.apply(Op::Element { name, attributes, content })
    }

    /// `body` for each match of a scope, in the order of the sort keys.
    pub fn for_matches(&mut self, scope: Vec<Id>, order: Vec<Id>, body: &[Id]) -> Id {
        let body = self.sequence(body);
        self.apply(Op::For { scope, order, body })
    }

    /// `body` for each node of `set`, as `variable`.
    pub fn for_each(&mut self, variable: Id, set: Id, body: &[Id]) -> Id {
        let scan = self.add(Op::Scan { variable, set }, self.span(set));
        self.for_matches(vec![scan], Vec::new(), body)
    }

    pub fn choose(&mut self, condition: Id, yes: &[Id], no: &[Id]) -> Id {
        let (yes, no) = (self.sequence(yes), self.sequence(no));
        self.apply(Op::Choose { condition, yes, no })
    }
}
