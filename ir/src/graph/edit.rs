//! Copying, substituting, comparing and rewriting subgraphs.

use rustc_hash::FxHashMap;

use super::{Graph, Id, Op, Scope};

/// The rules that are applied in rounds. What one gives depends on nothing but the node.
#[derive(Clone, Copy)]
pub(crate) enum RuleId {
    Simplify = 1,
    MergePaths = 2,
    PushPredicates = 4,
    OutOfFilters = 8,
}

impl Graph {
    /// A node that does `op` at the place of `id`, which is `id` if it already does.
    pub fn replace(&mut self, id: Id, op: Op) -> Id {
        if *self.op(id) == op { id } else { self.add(op, self.span(id)) }
    }

    /// The same node with what `change` makes of each operand.
    pub fn map_operands(&mut self, id: Id, mut change: impl FnMut(&mut Self, Id) -> Id) -> Id {
        let (mut operands, mut is_changed) = (self.few_operands(id), false);
        for operand in &mut operands {
            let new = change(self, *operand);
            is_changed |= std::mem::replace(operand, new) != new;
        }
        if is_changed { self.with_operands(id, &operands) } else { id }
    }

    /// The same node with `new` for its operand `old`.
    pub fn with_operand(&mut self, id: Id, old: Id, new: Id) -> Id {
        self.map_operands(id, |_, operand| if operand == old { new } else { operand })
    }

    /// The counterpart of [`operands`](Self::operands). Only the clauses of a scope may be more or fewer than before.
    pub fn with_operands(&mut self, id: Id, operands: &[Id]) -> Id {
        let before = self.few_operands(id);
        if before[..] == *operands {
            return id;
        }
        let mut op = self.op(id).clone();
        if let Some(clauses) = op.clauses_mut() {
            clauses.resize(clauses.len() + operands.len() - before.len(), id);
        }
        let mut operands = operands.iter();
        op.map_operands(|_| *operands.next().expect("the operands are as many as before"));
        self.add(op, self.span(id))
    }

    /// The same node with another scope.
    pub fn with_scope(&mut self, id: Id, scope: &Scope) -> Id {
        self.with_operands(id, &[&scope.clauses[..], &scope.result].concat())
    }

    /// `id` with new variables for all that it binds, so that it can stand in a second place.
    pub fn duplicate(&mut self, id: Id) -> Id {
        self.copy(id, &mut Vec::new())
    }

    fn copy(&mut self, id: Id, renamed: &mut Vec<(Id, Id)>) -> Id {
        if self.size(id) == 1 {
            return renamed.iter().rev().find(|(old, _)| *old == id).map_or(id, |&(_, new)| new);
        }
        let (mut op, outside) = (self.op(id).clone(), renamed.len());
        let binding = op.bound().map(|old| (old, self.fresh_like(old)));
        renamed.extend(binding.filter(|_| op.bound_inside().is_some()));
        op.map_operands(|operand| self.copy(operand, renamed));
        renamed.truncate(outside);
        renamed.extend(binding.filter(|_| op.bound_onward().is_some()));
        if let Some((_, new)) = binding {
            op.rebind(new);
        }
        self.replace(id, op)
    }

    /// A new graph with only a [duplicate](Self::duplicate) of `id`, which has no free variable.
    pub fn unfolded(&self, id: Id) -> (Self, Id) {
        let mut new = Self::default();
        let root = self.unfold(id, &mut new, &mut Vec::new());
        (new, root)
    }

    fn unfold(&self, id: Id, new: &mut Self, renamed: &mut Vec<(Id, Id)>) -> Id {
        if let Some(&(_, variable)) = renamed.iter().rev().find(|(old, _)| *old == id) {
            return variable;
        }
        let (mut op, outside) = (self.op(id).clone(), renamed.len());
        let binding = op.bound().map(|old| (old, new.variable_like(self, old)));
        renamed.extend(binding.filter(|_| op.bound_inside().is_some()));
        op.map_operands(|operand| self.unfold(operand, new, renamed));
        renamed.truncate(outside);
        renamed.extend(binding.filter(|_| op.bound_onward().is_some()));
        if let Some((_, variable)) = binding {
            op.rebind(variable);
        }
        new.add(op, self.span(id))
    }

    /// `id` with a duplicate of `value` for each use of `variable`.
    pub fn substitute(&mut self, id: Id, variable: Id, value: Id) -> Id {
        if id == variable {
            return self.duplicate(value);
        }
        if !self.mentions(id, variable) {
            return id;
        }
        self.map_operands(id, |graph, operand| graph.substitute(operand, variable, value))
    }

    pub fn substitute_all(&mut self, ids: &[Id], variable: Id, value: Id) -> Vec<Id> {
        ids.iter().map(|&id| self.substitute(id, variable, value)).collect()
    }

    /// A duplicate of `id` with `value` for `variable`.
    pub fn instantiate(&mut self, id: Id, variable: Id, value: Id) -> Id {
        let copy = self.duplicate(id);
        self.substitute(copy, variable, value)
    }

    /// Takes the binding at `place` out of a scope, and writes its value wherever its variable was used.
    pub fn inline(&mut self, scope: &mut Scope, place: usize) {
        let Some((variable, value)) = self.op(scope.clauses[place]).as_binding() else { return };
        scope.after_mut(place).for_each(|later| *later = self.substitute(*later, variable, value));
        scope.clauses.remove(place);
    }

    /// How often `variable` is used in `id`.
    pub fn uses(&self, id: Id, variable: Id) -> usize {
        match id == variable {
            true => 1,
            false if self.mentions(id, variable) => {
                self.few_operands(id).iter().map(|&it| self.uses(it, variable)).sum()
            }
            false => 0,
        }
    }

    /// Whether two subgraphs differ only in their spans and in the variables that they bind.
    pub fn same(&self, left: Id, right: Id) -> bool {
        self.shape(left) == self.shape(right)
            && self.free(left) == self.free(right)
            && (left == right || self.same_given(left, right, &mut Vec::new()))
    }

    fn same_given(&self, left: Id, right: Id, paired: &mut Vec<(Id, Id)>) -> bool {
        let (one, other) = (self.op(left), self.op(right));
        if let Op::Variable { .. } = one {
            return left == right || paired.contains(&(left, right));
        }
        let without_nodes = |op: &Op| {
            let mut op = op.clone();
            op.map_operands(|_| Id::end());
            op.rebind(Id::end());
            op
        };
        let is_alike = match (one, other) {
            (Op::String(one), Op::String(other)) => one == other,
            (Op::Step { axis, test, .. }, Op::Step { axis: other_axis, test: other_test, .. }) => {
                axis == other_axis && test == other_test
            }
            _ => without_nodes(one) == without_nodes(other),
        };
        if self.size(left) != self.size(right) || !is_alike {
            return false;
        }
        paired.extend(one.bound().zip(other.bound()));
        self.few_operands(left).into_iter().zip(self.few_operands(right)).all(|(a, b)| self.same_given(a, b, paired))
    }

    /// Applies `rule` from the leaves up, and again to what it gives, until it applies nowhere.
    pub fn rewrite(&mut self, root: Id, rule: &mut impl FnMut(&mut Self, Id) -> Option<Id>) -> Id {
        self.rewrite_once(root, rule, &mut FxHashMap::default())
    }

    /// As [`rewrite`](Self::rewrite), but what an earlier round of this rule has left as it is gets no second look.
    pub(crate) fn settle(&mut self, mut id: Id, name: RuleId, rule: fn(&mut Self, Id) -> Option<Id>) -> Id {
        while self.nodes[id].settled & name as u8 == 0 {
            id = self.map_operands(id, |graph, operand| graph.settle(operand, name, rule));
            match rule(self, id) {
                Some(next) => id = next,
                None => self.nodes[id].settled |= name as u8,
            }
        }
        id
    }

    fn rewrite_once<R>(&mut self, id: Id, rule: &mut R, done: &mut FxHashMap<Id, Id>) -> Id
    where
        R: FnMut(&mut Self, Id) -> Option<Id>,
    {
        let mut current = id;
        while !done.contains_key(&current) {
            current = self.map_operands(current, |graph, operand| graph.rewrite_once(operand, rule, done));
            match rule(self, current) {
                Some(next) => current = next,
                None => _ = done.insert(current, current),
            }
        }
        let result = done[&current];
        done.insert(id, result);
        result
    }
}
