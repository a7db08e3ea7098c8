//! Recognises common shapes, and takes them apart.

use smallvec::{SmallVec, smallvec};

use super::{Graph, Id, Keep, Op};
use crate::functions::{Call, Returns};

/// A filter that asks for no position.
pub struct Filtered {
    pub set: Id,
    pub variable: Id,
    /// All of them must hold.
    pub conditions: Vec<Id>,
}

/// An [`Op::Index`] with its scan taken apart.
pub struct IndexParts {
    pub record: Id,
    pub records: Id,
    pub keys: Vec<Id>,
    pub keep: Keep,
}

/// The operands of a node that has a scope.
#[derive(Clone, PartialEq)]
pub struct Scope {
    pub clauses: Vec<Id>,
    /// What is computed for each match, such as sort keys and a body.
    pub result: Vec<Id>,
}

impl Scope {
    /// All that sees the variable of the clause at `place`.
    pub fn after(&self, place: usize) -> impl Iterator<Item = Id> {
        self.clauses[place + 1..].iter().chain(&self.result).copied()
    }

    pub fn after_mut(&mut self, place: usize) -> impl Iterator<Item = &mut Id> {
        self.clauses[place + 1..].iter_mut().chain(&mut self.result)
    }
}

impl Graph {
    pub fn as_scope(&self, id: Id) -> Option<Scope> {
        let count = self.op(id).clauses()?.len();
        let mut clauses = self.operands(id);
        Some(Scope { result: clauses.split_off(count), clauses })
    }

    pub fn as_call(&self, id: Id) -> Option<Call<'_, Id>> {
        if let Op::Call(function, arguments) = self.op(id) { function.with(arguments) } else { None }
    }

    /// The set that `id` tests for a node.
    pub fn as_non_empty(&self, id: Id) -> Option<Id> {
        if let Call::NonEmpty(&set) = self.as_call(id)? { Some(set) } else { None }
    }

    /// The condition that `id` negates.
    pub fn as_not(&self, id: Id) -> Option<Id> {
        if let Op::Not(condition) = *self.op(id) { Some(condition) } else { None }
    }

    /// The condition of a `Where`.
    pub fn as_where(&self, clause: Id) -> Option<Id> {
        if let Op::Where(condition) = *self.op(clause) { Some(condition) } else { None }
    }

    /// The set that a filter narrows.
    pub fn unfiltered(&self, id: Id) -> Option<Id> {
        if let Op::Filter { set, .. } = *self.op(id) { Some(set) } else { None }
    }

    /// The set of which a filter, or a function such as `distinct`, keeps some nodes.
    pub fn superset(&self, id: Id) -> Option<Id> {
        match self.op(id) {
            Op::Call(function, arguments) if function.builtin().returns == Returns::Subset => {
                arguments.first().copied()
            }
            _ => self.unfiltered(id),
        }
    }

    pub fn as_filtered(&self, id: Id) -> Option<Filtered> {
        let Op::Filter { set, predicate } = *self.op(id) else { return None };
        let (variable, condition) = self.predicate_parts(predicate);
        (!self.is_positional(predicate)).then(|| Filtered { set, variable, conditions: self.conjuncts(condition) })
    }

    /// As [`as_filtered`](Self::as_filtered), but any other set is taken as one without conditions on `variable`.
    pub fn filtered_or_whole(&self, set: Id, variable: Id) -> Filtered {
        self.as_filtered(set).unwrap_or(Filtered { set, variable, conditions: Vec::new() })
    }

    pub fn as_index(&self, id: Id) -> Option<IndexParts> {
        let Op::Index { scan, keys, keep } = self.op(id) else { return None };
        let (record, records) = self.op(*scan).as_binding()?;
        Some(IndexParts { record, records, keys: keys.clone(), keep: *keep })
    }

    /// The variable and the condition of a node that is a `Predicate`.
    pub fn predicate_parts(&self, predicate: Id) -> (Id, Id) {
        let Op::Predicate { variable, condition } = *self.op(predicate) else { unreachable!("it is a predicate") };
        (variable, condition)
    }

    /// The members of a node that is a `Sequence` or a `List`.
    pub fn members(&self, id: Id) -> &[Id] {
        let (Op::Sequence(members) | Op::List(members)) = self.op(id) else { unreachable!("it has members") };
        members
    }

    /// Whether a predicate asks for the position of its node, or for `last()`.
    pub fn is_positional(&self, predicate: Id) -> bool {
        let (variable, condition) = self.predicate_parts(predicate);
        let mut stack: SmallVec<[Id; 16]> = smallvec![condition];
        while let Some(id) = stack.pop() {
            if self.mentions(id, variable) {
                if matches!(self.op(id), Op::Position(_) | Op::Last(_)) {
                    return true;
                }
                self.op(id).for_each_operand(|_, operand| stack.push(operand));
            }
        }
        false
    }

    /// The conditions that all must hold for `condition` to.
    pub fn conjuncts(&self, condition: Id) -> Vec<Id> {
        match self.op(condition) {
            Op::And(parts) => parts.iter().flat_map(|&part| self.conjuncts(part)).collect(),
            _ => vec![condition],
        }
    }
}
