//! Shorthands for nodes of the IR. They fold constants at once, since most conditions here always or never hold.

use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Arithmetic, Comparison, Function, Scalar, Type};
use patc_ir::value::Number;

use super::Lower;

/// An expression with more nodes than this gets a name before it is used twice.
pub(super) const SMALL: usize = 8;

impl Lower<'_> {
    pub fn op(&mut self, op: Op) -> Id {
        self.graph.add(op, self.span)
    }

    pub fn text(&mut self, text: impl Into<String>) -> Id {
        self.op(Op::String(text.into()))
    }

    pub(super) fn number(&mut self, number: f64) -> Id {
        self.op(Op::Number(number))
    }

    pub(super) fn long_number(&mut self, number: &Number) -> Id {
        match number.as_literal() {
            Some(literal) => self.number(literal),
            None => {
                let digits = self.text(number.to_string());
                self.op(Op::Convert(Scalar::Number, digits))
            }
        }
    }

    pub(super) fn boolean(&mut self, truth: bool) -> Id {
        self.op(Op::Boolean(truth))
    }

    /// The value of an item that is not there.
    pub(super) fn nothing(&mut self, scalar: Scalar) -> Id {
        let empty = self.text("");
        match scalar {
            Scalar::String => empty,
            Scalar::Boolean => self.boolean(false),
            _ => self.op(Op::Convert(scalar, empty)),
        }
    }

    pub fn call(&mut self, function: Function, arguments: &[Id]) -> Id {
        self.op(Op::Call(function, arguments.into()))
    }

    pub(super) fn known_truth(&self, condition: Id) -> Option<bool> {
        if let Op::Boolean(truth) = *self.graph.op(condition) { Some(truth) } else { None }
    }

    pub fn known_text(&self, text: Id) -> Option<&str> {
        if let Op::String(text) = self.graph.op(text) { Some(text) } else { None }
    }

    pub fn not(&mut self, condition: Id) -> Id {
        match *self.graph.op(condition) {
            Op::Boolean(truth) => self.boolean(!truth),
            Op::Not(opposite) => opposite,
            _ => self.op(Op::Not(condition)),
        }
    }

    pub fn all(&mut self, conditions: &[Id]) -> Id {
        self.connect(conditions, true)
    }

    pub fn any(&mut self, conditions: &[Id]) -> Id {
        self.connect(conditions, false)
    }

    fn connect(&mut self, conditions: &[Id], neutral: bool) -> Id {
        let open: Vec<Id> = conditions.iter().copied().filter(|&it| self.known_truth(it) != Some(neutral)).collect();
        match open.iter().find(|&&it| self.known_truth(it).is_some()) {
            Some(&decisive) => decisive,
            None if neutral => self.graph.and(&open),
            None => self.graph.or(&open),
        }
    }

    pub fn compare(&mut self, comparison: Comparison, left: Id, right: Id) -> Id {
        match (self.graph.op(left), self.graph.op(right)) {
            (Op::Number(left), Op::Number(right)) if let Some(order) = left.partial_cmp(right) => {
                self.boolean(comparison.holds(order))
            }
            _ => self.op(Op::Compare { comparison, left, right }),
        }
    }

    pub(super) fn compare_with(&mut self, comparison: Comparison, number: Id, literal: f64) -> Id {
        let literal = self.number(literal);
        self.compare(comparison, number, literal)
    }

    pub(super) fn calculate(&mut self, operator: Arithmetic, left: Id, right: Id) -> Id {
        self.op(Op::Arithmetic { operator, left, right })
    }

    pub(super) fn is_missing(&mut self, number: Id) -> Id {
        match *self.graph.op(number) {
            Op::Number(_) | Op::Position(_) | Op::Last(_) | Op::Count { .. } => self.boolean(false),
            Op::Call(function, _) if function.counts() => self.boolean(false),
            _ => self.call(Function::Missing, &[number]),
        }
    }

    pub fn non_empty(&mut self, items: Id) -> Id {
        if self.graph.is_one(items) { self.boolean(true) } else { self.call(Function::NonEmpty, &[items]) }
    }

    pub(super) fn choose(&mut self, condition: Id, yes: Id, no: Id) -> Id {
        let mut both = [yes, no];
        self.make_alike(&mut both);
        match self.known_truth(condition) {
            Some(holds) => both[usize::from(!holds)],
            None if self.known_truth(no) == Some(false) => self.all(&[condition, yes]),
            None => self.op(Op::If { condition, yes: both[0], no: both[1] }),
        }
    }

    pub fn concat(&mut self, texts: &[Id]) -> Id {
        let mut joined: Vec<Id> = Vec::new();
        for &text in texts {
            match (joined.last().and_then(|&last| self.known_text(last)), self.known_text(text)) {
                (_, Some("")) => {}
                (Some(before), Some(after)) => {
                    let (both, _) = (format!("{before}{after}"), joined.pop());
                    joined.push(self.text(both));
                }
                _ => joined.push(text),
            }
        }
        match joined[..] {
            [] => self.text(""),
            [only] => only,
            _ => self.call(Function::Concat, &joined),
        }
    }

    /// A number, or a list of them, as doubles.
    pub(super) fn approximate(&mut self, numbers: Id) -> Id {
        if self.graph.is_approximate(numbers) {
            return numbers;
        } else if !self.graph.is_list(numbers) {
            return self.call(Function::Approximate, &[numbers]);
        }
        let number = self.graph.node_of(numbers);
        let double = self.approximate(number);
        self.graph.map(numbers, number, double)
    }

    /// A number that compares and rounds as this one does.
    pub(super) fn exact(&mut self, number: Id) -> Id {
        if self.graph.is_approximate(number) { self.call(Function::Shortest, &[number]) } else { number }
    }

    /// Makes all of the values doubles if one is.
    pub(super) fn make_alike(&mut self, values: &mut [Id]) {
        if values.iter().any(|&value| self.graph.is_approximate(value)) {
            values.iter_mut().for_each(|value| *value = self.approximate(*value));
        }
    }

    /// The clauses that keep the matches for which a condition holds.
    pub fn only_if(&mut self, condition: Id) -> Vec<Id> {
        if self.known_truth(condition) == Some(true) { Vec::new() } else { vec![self.op(Op::Where(condition))] }
    }

    /// The conditions of a scope that has nothing else.
    pub(super) fn as_conditions(&self, scope: &[Id]) -> Option<Vec<Id>> {
        scope.iter().map(|&clause| self.graph.as_where(clause)).collect()
    }

    pub(super) fn has_scan(&self, scope: &[Id]) -> bool {
        scope.iter().any(|&clause| matches!(self.graph.op(clause), Op::Scan { .. }))
    }

    /// A scope without the `Let`s that neither it nor the results use.
    pub fn needed(&self, scope: &[Id], results: &[Id]) -> Vec<Id> {
        let mut kept: Vec<Id> = Vec::new();
        for &clause in scope.iter().rev() {
            let is_used = |variable| kept.iter().chain(results).any(|&later| self.graph.mentions(later, variable));
            if !matches!(*self.graph.op(clause), Op::Let { variable, .. } if !is_used(variable)) {
                kept.push(clause);
            }
        }
        kept.reverse();
        kept
    }

    /// Whether a condition holds for some match of a scope.
    pub(super) fn within(&mut self, scope: &[Id], condition: Id) -> Id {
        let scope = self.needed(scope, &[condition]);
        match self.as_conditions(&scope) {
            _ if self.known_truth(condition) == Some(false) => condition,
            Some(conditions) => self.all(&[&conditions[..], &[condition]].concat()),
            None => {
                let scope = [scope, self.only_if(condition)].concat();
                self.op(Op::Exists { scope })
            }
        }
    }

    /// A value or a list for each match of a scope, as one list.
    pub(super) fn collect(&mut self, scope: &[Id], value: Id) -> Id {
        let scope = self.needed(scope, &[value]);
        match (&scope[..], self.graph.op(value)) {
            ([], _) => self.graph.as_list(value),
            (&[only], &Op::Convert(scalar, node))
                if let Op::Scan { variable, set } = *self.graph.op(only)
                    && variable == node
                    && self.graph.is_set(set) =>
            {
                self.op(Op::Each(scalar, set))
            }
            (_, Op::Collect { scope: inner, value }) => {
                self.op(Op::Collect { scope: [&scope[..], inner].concat(), value: *value })
            }
            _ => self.op(Op::Collect { scope, value }),
        }
    }

    /// A value that needs some `Let`s, and nothing else.
    pub(super) fn after(&mut self, lets: &[Id], value: Id) -> Id {
        let lets = self.needed(lets, &[value]);
        if lets.is_empty() || self.graph.ty(value) == Type::Value(Scalar::Boolean) {
            return self.within(&lets, value);
        }
        let list = self.op(Op::Collect { scope: lets, value });
        self.call(Function::First, &[list])
    }

    /// A variable for a value unless that is small. `scope` gains its `Let`.
    pub(super) fn name(&mut self, value: Id, scope: &mut Vec<Id>) -> Id {
        if self.graph.size(value) <= SMALL {
            return value;
        }
        let variable = self.graph.variable_for(value, &self.graph.noun(value), false, self.span);
        scope.push(self.op(Op::Let { variable, value }));
        self.origins.insert(variable, value);
        variable
    }
}
