//! XPath's dynamic errors. Each is a list that has the error's message if it occurs, and is empty otherwise.
//!
//! The value of an expression that fails is of no concern, since no assertion looks at it then.

use indexmap::IndexMap;
use patc_ir::graph::{Id, Op};

use super::ast::Expr;
use super::sequence::Sequence;
use super::{Lower, Result};

impl Lower<'_> {
    /// Raises an error for each match of a scope in which a condition holds.
    pub(super) fn raise(&mut self, scope: &[Id], condition: Id, message: impl FnOnce(&mut Self) -> Id) {
        if self.known_truth(condition) != Some(false) {
            let (scope, message) = ([scope, &self.only_if(condition)].concat(), message(self));
            let error = self.collect(&scope, message);
            self.add_error(error);
        }
    }

    /// Raises an error that says what an expression should have given, and quotes the text that it gave.
    pub(super) fn raise_about(&mut self, scope: &[Id], condition: Id, (expr, problem): (&Expr, &str), text: Id) {
        self.raise(scope, condition, |this| {
            let parts = [this.text(format!("{} {problem}: \"", expr.quoted())), text, this.text("\"")];
            this.concat(&parts)
        });
    }

    /// Raises an error that has no value to show.
    pub(super) fn raise_plain(&mut self, condition: Id, expr: &Expr, problem: &str) {
        self.raise(&[], condition, |this| this.text(format!("{} {problem}", expr.quoted())));
    }

    pub(super) fn require_some(&mut self, items: &Sequence, expr: &Expr) {
        let exists = self.exists(items);
        let is_empty = self.not(exists);
        self.raise_plain(is_empty, expr, "gives nothing, where a value is needed");
    }

    /// An error that an earlier part of the expression has too is left out.
    pub(super) fn add_error(&mut self, error: Id) {
        if !self.errors.iter().any(|&earlier| self.graph.same(earlier, error)) {
            self.errors.push(error);
        }
    }

    /// What `lower` gives, and the errors that it has raised, which are no longer raised.
    pub fn catch<T>(&mut self, lower: impl FnOnce(&mut Self) -> Result<T>) -> Result<(T, Option<Id>)> {
        let before = self.errors.len();
        let result = lower(self);
        let errors = self.errors.split_off(before);
        Ok((result?, self.in_turn(errors)))
    }

    /// Several errors as one.
    fn in_turn(&mut self, errors: Vec<Id>) -> Option<Id> {
        if errors.len() > 1 { Some(self.op(Op::Concatenation(errors))) } else { errors.first().copied() }
    }

    /// Lowers something that is evaluated once for each match of a scope.
    pub fn under<T>(&mut self, scope: &[Id], lower: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if scope.is_empty() {
            return lower(self);
        }
        let (result, errors) = self.catch(lower)?;
        errors.into_iter().for_each(|errors| self.raise_for_each(scope, errors));
        Ok(result)
    }

    /// Raises errors for each match of a scope.
    ///
    /// Those that depend on different variables get loops of their own. Otherwise an error about the rule's node
    /// would have all records of a join searched again for each such node.
    pub(super) fn raise_for_each(&mut self, scope: &[Id], errors: Id) {
        let all = match self.graph.op(errors) {
            Op::Concatenation(all) if self.has_scan(scope) => all.clone(),
            _ => vec![errors],
        };
        let mut groups: IndexMap<Vec<Id>, Vec<Id>> = IndexMap::new();
        all.into_iter().for_each(|error| groups.entry(self.graph.free(error).into()).or_default().push(error));
        for errors in groups.into_values() {
            let Some(errors) = self.in_turn(errors) else { continue };
            let is_bound =
                |&clause: &Id| self.graph.op(clause).bound().is_some_and(|it| self.graph.mentions(errors, it));
            let mut scope = scope.to_vec();
            if !scope.iter().any(is_bound) {
                let always = self.boolean(true);
                let has_match = self.within(&scope, always);
                scope = self.only_if(has_match);
            }
            let errors = self.collect(&scope, errors);
            self.add_error(errors);
        }
    }

    /// Lowers something that is evaluated only if a condition holds.
    pub(super) fn given<T>(&mut self, condition: Id, lower: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.known_truth(condition) == Some(false) {
            return self.catch(lower).map(|(result, _)| result);
        }
        let scope = self.only_if(condition);
        self.under(&scope, lower)
    }
}
