//! Lists and groups: how they are built, and taken apart again.

use super::{Graph, Id, Op};
use crate::plan::{Count, Function, Nodes, Type};

impl Graph {
    /// The list of what `value` gives for each match of a scope.
    pub fn collect(&mut self, scope: Vec<Id>, value: Id) -> Id {
        self.add(Op::Collect { scope, value }, self.span(value))
    }

    /// A list as it is, and a value as the list of itself.
    pub fn as_list(&mut self, values: Id) -> Id {
        if self.is_list(values) { values } else { self.collect(Vec::new(), values) }
    }

    /// The list of what `value` gives for each node or member of `items`, as `variable`.
    pub fn map(&mut self, items: Id, variable: Id, value: Id) -> Id {
        if value == variable {
            return items;
        }
        let scan = self.add(Op::Scan { variable, set: items }, self.span(items));
        self.collect(vec![scan], value)
    }

    /// The value of which `list` is the list.
    pub fn as_singleton(&self, list: Id) -> Option<Id> {
        match *self.op(list) {
            Op::Collect { ref scope, value } if scope.is_empty() && !self.is_list(value) => Some(value),
            _ => None,
        }
    }

    /// Whether a set has a node, a list has a member, or a value is not missing.
    pub fn is_present(&mut self, id: Id) -> Id {
        match self.ty(id) {
            Type::Value(scalar) if scalar.can_be_missing() => {
                let missing = self.call(Function::Missing, &[id]);
                self.not(missing)
            }
            Type::Value(_) => self.and(&[]),
            _ => self.non_empty(id),
        }
    }

    /// Clauses that bind `variable` to each member of a list, or to a value unless that is missing.
    pub fn bind_each(&mut self, variable: Id, values: Id) -> Vec<Id> {
        match *self.op(values) {
            Op::Collect { ref scope, value } => [scope.clone(), self.bind_each(variable, value)].concat(),
            _ if let Type::Value(scalar) = self.ty(values) => {
                let mut clauses = vec![self.apply(Op::Let { variable, value: values })];
                if scalar.can_be_missing() {
                    let present = self.is_present(variable);
                    clauses.push(self.apply(Op::Where(present)));
                }
                clauses
            }
            _ => vec![self.apply(Op::Scan { variable, set: values })],
        }
    }

    /// The key or the gathered values at `place`, of a variable that ranges over `groups`.
    pub fn field(&mut self, group: Id, groups: Id, place: usize) -> Id {
        let (value, ty) = (self.grouped(groups, place), self.field_type(groups, place));
        self.add(Op::Field { group, place, ty, approximate: self.is_approximate(value) }, self.span(value))
    }

    /// What one match gives for the field at `place`.
    pub fn grouped(&self, groups: Id, place: usize) -> Id {
        self.as_scope(groups).expect("groups have a scope").result[place]
    }

    pub(super) fn field_type(&self, groups: Id, place: usize) -> Type {
        match self.ty(self.grouped(groups, place)) {
            ty if matches!(self.op(groups), Op::Groups { keys, .. } if place < keys.len()) => ty,
            Type::Nodes(nodes) => Type::Nodes(Nodes { count: Count::Many, flat: false, ..nodes }),
            ty => ty.scalar().map_or(ty, Type::List),
        }
    }

    /// Whether a clause binds each group in turn.
    pub fn scans_groups(&self, clause: Id) -> bool {
        matches!(*self.op(clause), Op::Scan { set, .. } if matches!(self.op(set), Op::Groups { .. }))
    }

    /// Whether a `For` has groups or numbered rows, so that its scope cannot be merged with another.
    pub fn has_rows(&self, id: Id) -> bool {
        let Op::For { scope, body, .. } = self.op(id) else { return false };
        scope.iter().any(|&clause| self.scans_groups(clause))
            || self.members(*body).iter().any(|&content| matches!(self.op(content), Op::Row { .. }))
    }
}
