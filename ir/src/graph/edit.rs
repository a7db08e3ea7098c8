//! Copying, substituting, comparing and rewriting subgraphs.

use std::collections::HashMap;

use super::{Graph, Id, Op};

impl Graph {
    /// `id` with new variables for all that it binds, so that it can stand in a second place.
    pub fn duplicate(&mut self, id: Id) -> Id {
        self.copy(id, &mut Vec::new())
    }

    fn copy(&mut self, id: Id, renamed: &mut Vec<(Id, Id)>) -> Id {
        let (mut args, outside) = (self.args(id), renamed.len());
        if args.is_empty() {
            return renamed.iter().rev().find(|(old, _)| *old == id).map_or(id, |&(_, new)| new);
        }
        let binding = self.op(id).binds().then(|| (args[0], self.twin(args[0])));
        let onward = self.op(id).binds_onward();
        renamed.extend(binding.filter(|_| !onward));
        for arg in &mut args {
            *arg = self.copy(*arg, renamed);
        }
        renamed.truncate(outside);
        if let Some(binding) = binding.filter(|_| onward) {
            args[0] = binding.1;
            renamed.push(binding);
        }
        self.with_args(id, &args)
    }

    /// `id` with a duplicate of `value` for each use of `variable`.
    pub fn substitute(&mut self, id: Id, variable: Id, value: Id) -> Id {
        if id == variable {
            return self.duplicate(value);
        }
        if !self.mentions(id, variable) {
            return id;
        }
        self.map_args(id, |graph, arg| graph.substitute(arg, variable, value))
    }

    pub fn substitute_all(&mut self, ids: &[Id], variable: Id, value: Id) -> Vec<Id> {
        ids.iter().map(|&id| self.substitute(id, variable, value)).collect()
    }

    pub fn map_args(&mut self, id: Id, mut change: impl FnMut(&mut Self, Id) -> Id) -> Id {
        let args: Vec<Id> = self.args(id).into_iter().map(|arg| change(self, arg)).collect();
        self.with_args(id, &args)
    }

    /// How often `variable` is used in `id`.
    pub fn uses(&self, id: Id, variable: Id) -> usize {
        match id == variable {
            true => 1,
            false if self.mentions(id, variable) => self.args(id).into_iter().map(|arg| self.uses(arg, variable)).sum(),
            false => 0,
        }
    }

    /// Whether two subgraphs differ only in their spans and in the variables that they bind.
    pub fn same(&self, left: Id, right: Id) -> bool {
        self.same_given(left, right, &mut Vec::new())
    }

    fn same_given(&self, left: Id, right: Id, paired: &mut Vec<(Id, Id)>) -> bool {
        if let Op::Variable { .. } = self.op(left) {
            return left == right || paired.contains(&(left, right));
        }
        if self.size(left) != self.size(right) || self.op(left) != self.op(right) {
            return false;
        }
        let (lefts, rights) = (self.args(left), self.args(right));
        if self.op(left).binds() {
            paired.push((lefts[0], rights[0]));
        }
        lefts.len() == rights.len() && lefts.into_iter().zip(rights).all(|(a, b)| self.same_given(a, b, paired))
    }

    /// Applies `rule` from the leaves up, and again to what it gives, until it applies nowhere.
    pub fn rewrite(&mut self, root: Id, rule: &mut impl FnMut(&mut Self, Id) -> Option<Id>) -> Id {
        self.rewrite_once(root, rule, &mut HashMap::new())
    }

    fn rewrite_once<R>(&mut self, id: Id, rule: &mut R, done: &mut HashMap<Id, Id>) -> Id
    where
        R: FnMut(&mut Self, Id) -> Option<Id>,
    {
        let mut current = id;
        while !done.contains_key(&current) {
            current = self.map_args(current, |graph, arg| graph.rewrite_once(arg, rule, done));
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
