//! Shorthands that build common shapes in their one canonical form, and take them apart again.

use super::{Graph, Id, Keep, Op, typing};
use crate::Span;
use crate::plan::{Axis, Comparison, Count, Function, NodeTest, Nodes, Scalar, Type};

impl Graph {
    /// Adds a node at the place of its first argument.
    pub fn apply(&mut self, op: Op, args: &[Id]) -> Id {
        let span = args.first().map(|&arg| self.span(arg)).unwrap_or_default();
        self.add(op, args, span)
    }

    /// The same node with other arguments.
    pub fn with_args(&mut self, id: Id, args: &[Id]) -> Id {
        if self.args(id) == args { id } else { self.add(self.op(id).clone(), args, self.span(id)) }
    }

    pub fn call(&mut self, function: Function, args: &[Id]) -> Id {
        self.apply(Op::Call(function), args)
    }

    pub fn not(&mut self, condition: Id) -> Id {
        self.apply(Op::Not, &[condition])
    }

    pub fn non_empty(&mut self, set: Id) -> Id {
        self.call(Function::NonEmpty, &[set])
    }

    pub fn compare(&mut self, comparison: Comparison, left: Id, right: Id) -> Id {
        self.apply(Op::Compare(comparison), &[left, right])
    }

    pub fn and(&mut self, conditions: &[Id]) -> Id {
        self.connect(Op::And, conditions, true)
    }

    pub fn or(&mut self, conditions: &[Id]) -> Id {
        self.connect(Op::Or, conditions, false)
    }

    fn connect(&mut self, op: Op, conditions: &[Id], neutral: bool) -> Id {
        match conditions {
            [] => self.apply(Op::Boolean(neutral), &[]),
            [only] => *only,
            _ => self.apply(op, conditions),
        }
    }

    /// The union of one or more sets.
    pub fn union(&mut self, sets: &[Id]) -> Id {
        if let [only] = sets { *only } else { self.apply(Op::Union, sets) }
    }

    /// The values of all nodes of a set: a list, or one value where that means the same in a comparison.
    pub fn each(&mut self, scalar: Scalar, set: Id) -> Id {
        let single = match self.set(set).count {
            Count::One => true,
            Count::Optional => scalar != Scalar::String,
            Count::Many => false,
        };
        self.apply(if single { Op::Convert(scalar) } else { Op::Each(scalar) }, &[set])
    }

    /// A new variable for one node of `set`, named after the set.
    pub fn node_of(&mut self, set: Id) -> Id {
        let name = self.noun(set);
        self.named_node_of(&name, false, set, self.span(set))
    }

    pub fn named_node_of(&mut self, name: &str, written: bool, set: Id, span: Span) -> Id {
        let one = Nodes { count: Count::One, flat: true, ..self.set(set) };
        self.variable(name, written, Type::Nodes(one), span)
    }

    /// A new variable like `variable`.
    pub fn twin(&mut self, variable: Id) -> Id {
        let Op::Variable { name, written } = self.op(variable).clone() else { return variable };
        self.variable(&name, written, self.ty(variable), self.span(variable))
    }

    /// A word for what an expression is about, to name variables that the user did not write.
    pub fn noun(&self, id: Id) -> String {
        match self.op(id) {
            Op::Step(_, NodeTest::Name(name)) => name.local.clone(),
            Op::Step(_, NodeTest::Local(name)) | Op::Variable { name, .. } | Op::Input { name, .. } => name.clone(),
            Op::Step(_, NodeTest::Any | NodeTest::Namespace(_)) => "node".into(),
            Op::Step(Axis::Parent, _) => "parent".into(),
            Op::Scan | Op::Let => self.noun(self.arg(id, 1)),
            _ => self
                .args(id)
                .into_iter()
                .find(|&arg| !self.op(arg).is_literal())
                .map_or("value".into(), |arg| self.noun(arg)),
        }
    }

    /// A step with predicates, of which those after the last positional one become filters.
    pub fn step(&mut self, from: Id, axis: Axis, test: NodeTest, predicates: &[Id], span: Span) -> Id {
        let kept = predicates.iter().rposition(|&it| self.is_positional(it)).map_or(0, |last| last + 1);
        let after_slashes = *self.op(from) == Op::Step(Axis::DescendantOrSelf, NodeTest::Node);
        let (from, axis) = match axis {
            Axis::Child if after_slashes && kept == 0 => (self.arg(from, 0), Axis::Descendant),
            _ => (from, axis),
        };
        let step = self.add(Op::Step(axis, test), &[&[from], &predicates[..kept]].concat(), span);
        predicates[kept..].iter().fold(step, |set, &predicate| self.add(Op::Filter, &[set, predicate], span))
    }

    /// The nodes of `set` that, as `variable`, meet all conditions.
    pub fn filter(&mut self, set: Id, variable: Id, conditions: &[Id]) -> Id {
        if conditions.is_empty() {
            return set;
        }
        let condition = self.and(conditions);
        let predicate = self.add(Op::Predicate, &[variable, condition], self.span(condition));
        self.apply(Op::Filter, &[set, predicate])
    }

    /// An index of `records`; `extra` is what `keep` asks for.
    pub fn index(&mut self, keep: Keep, record: Id, records: Id, keys: &[Id], extra: Option<Id>) -> Id {
        let mut args = vec![self.add(Op::Scan, &[record, records], self.span(records)), self.apply(Op::Keys, keys)];
        args.extend(extra);
        self.apply(Op::Index(keep), &args)
    }

    pub fn lookup(&mut self, index: Id, keys: &[Id], with: Option<Id>) -> Id {
        let mut args = vec![index, self.apply(Op::Keys, keys)];
        args.extend(with);
        self.apply(Op::Lookup(typing::answer_of(self, index)), &args)
    }

    pub fn sequence(&mut self, content: &[Id]) -> Id {
        self.apply(Op::Sequence, content)
    }

    /// A new element.
    pub fn element(&mut self, name: Id, attributes: &[Id], content: &[Id]) -> Id {
        let args = [name, self.sequence(attributes), self.sequence(content)];
        self.apply(Op::Element, &args)
    }

    /// `body` for each node of `set`, as `variable`.
    pub fn for_each(&mut self, variable: Id, set: Id, body: &[Id]) -> Id {
        let args = [self.add(Op::Scan, &[variable, set], self.span(set)), self.sequence(body)];
        self.apply(Op::For, &args)
    }

    pub fn choose(&mut self, condition: Id, yes: &[Id], no: &[Id]) -> Id {
        let args = [condition, self.sequence(yes), self.sequence(no)];
        self.apply(Op::Choose, &args)
    }

    /// Whether a predicate asks for the position of its node, or for `last()`.
    pub fn is_positional(&self, predicate: Id) -> bool {
        let (variable, condition) = self.pair(predicate);
        let mut stack = vec![condition];
        while let Some(id) = stack.pop() {
            if self.mentions(id, variable) {
                if matches!(self.op(id), Op::Position | Op::Last) {
                    return true;
                }
                stack.extend(self.args(id));
            }
        }
        false
    }

    /// The conditions that all must hold for `condition` to.
    pub fn conjuncts(&self, condition: Id) -> Vec<Id> {
        match self.op(condition) {
            Op::And => self.args(condition).into_iter().flat_map(|part| self.conjuncts(part)).collect(),
            _ => vec![condition],
        }
    }

    /// The set, the variable and the conditions of a filter that is not positional.
    pub fn as_filter(&self, id: Id) -> Option<(Id, Id, Vec<Id>)> {
        let (set, predicate) = (*self.op(id) == Op::Filter).then(|| self.pair(id))?;
        let (variable, condition) = self.pair(predicate);
        (!self.is_positional(predicate)).then(|| (set, variable, self.conjuncts(condition)))
    }

    /// The only argument, if `id` is an `op`.
    pub fn operand(&self, id: Id, op: &Op) -> Option<Id> {
        (self.op(id) == op).then(|| self.arg(id, 0))
    }

    /// The set that `id` tests for a node.
    pub fn as_non_empty(&self, id: Id) -> Option<Id> {
        self.operand(id, &Op::Call(Function::NonEmpty))
    }

    /// The clauses with which the arguments start, and the other arguments.
    pub fn scope(&self, id: Id) -> (Vec<Id>, Vec<Id>) {
        let mut clauses = self.args(id);
        let rest = clauses.split_off(clauses.iter().take_while(|&&arg| self.op(arg).is_clause()).count());
        (clauses, rest)
    }
}
