//! Lists: how they are written, and what is done to each member.

use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Aggregate, Arithmetic, Comparison, Function, Scalar, Type};
use patc_ir::{Diagnostic, Span};

use super::Lower;
use super::env::Env;
use super::types::{Operand, describe};
use crate::syntax::ast::{Expr, ExprKind};

impl<'db> Lower<'db> {
    /// `(a, b)`
    pub fn written_list(&mut self, items: &'db [Expr], span: Span, env: &Env<'db>) -> Option<Id> {
        let operands = self.operands_of_list(items, env)?;
        self.list_of(&operands, span)
    }

    /// The items of a list, but for `()` beside others.
    pub fn operands_of_list(&mut self, items: &'db [Expr], env: &Env<'db>) -> Option<Vec<Operand>> {
        let is_empty = |item: &&Expr| item.kind == ExprKind::Parens(Vec::new());
        let given = items.iter().filter(|item| !is_empty(item) || items.iter().all(|it| is_empty(&it)));
        self.all(given, |lower, item| lower.operand(item, env))
    }

    /// Values, lists and sets as one list. A set gives the values of its nodes, in the type of the others.
    pub fn list_of(&mut self, operands: &[Operand], span: Span) -> Option<Id> {
        let typed = operands.iter().find_map(|&(id, span)| Some((self.graph.ty(id).scalar()?, id, span)));
        let mut parts = Vec::new();
        for &(id, span) in operands {
            match (self.graph.ty(id), typed) {
                (Type::Nodes(_), None) => parts.push(self.list(Scalar::String, (id, span))?),
                (Type::Nodes(_), Some((scalar, ..))) if scalar != Scalar::Boolean => {
                    parts.push(self.list(scalar, (id, span))?)
                }
                (ty, Some((scalar, first, first_span))) if ty.scalar() != Some(scalar) => {
                    let error = Diagnostic::error("the members of a list have one type");
                    let error = error.at(span, format!("this is {}", describe(ty)));
                    return self.fail(error.at(first_span, format!("this is {}", describe(self.graph.ty(first)))));
                }
                _ if let Op::List(members) = self.graph.op(id) => parts.extend(members),
                _ => parts.push(id),
            }
        }
        self.of_one_kind(&mut parts);
        let varies = |op: &Op| matches!(op, Op::Root | Op::Input { .. } | Op::Variable { .. }) || op.bound().is_some();
        let is_fixed =
            |&part: &Id| !self.graph.is_list(part) && !self.graph.below(part).any(|it| varies(self.graph.op(it)));
        Some(match parts[..] {
            _ if parts.iter().all(is_fixed) => self.graph.add(Op::List(parts), span),
            [only] => self.graph.as_list(only),
            _ => self.graph.add(Op::Concatenation(parts), span),
        })
    }

    /// A list with what `change` makes of each member.
    pub fn map_members(&mut self, list: Id, mut change: impl FnMut(&mut Self, Id) -> Option<Id>) -> Option<Id> {
        if let Op::List(members) = self.graph.op(list).clone() {
            let members = self.all(members, change)?;
            return Some(self.graph.replace(list, Op::List(members)));
        }
        let member = self.graph.node_of(list);
        let value = change(self, member)?;
        Some(self.graph.map(list, member, value))
    }

    /// Whether a list is written out, and a member can be missing.
    pub fn has_gaps(&self, list: Id) -> bool {
        let can_fail = |part: Id| match *self.graph.op(part) {
            Op::Convert(to, _) => to != Scalar::String,
            Op::Arithmetic { operator, .. } => matches!(operator, Arithmetic::Divide | Arithmetic::Modulo),
            Op::Call(..) => self.graph.ty(part) != Type::Value(Scalar::String),
            _ => false,
        };
        matches!(self.graph.op(list), Op::List(_)) && self.graph.below(list).any(can_fail)
    }

    /// What `change` makes of a value, or of each member of a list.
    pub fn map_values(&mut self, values: Id, change: impl Fn(&mut Self, Id) -> Id) -> Id {
        match self.graph.is_list(values) {
            true => self.map_members(values, |lower, member| Some(change(lower, member))).unwrap_or(values),
            false => change(self, values),
        }
    }

    /// The first member of a list, and anything else as it is.
    pub fn one_value(&mut self, id: Id) -> Id {
        match self.graph.as_singleton(id) {
            Some(only) => only,
            None if self.graph.is_list(id) => self.graph.call(Function::First, &[id]),
            None => id,
        }
    }

    /// A list as it is, the texts of a set, or the list of one value.
    pub fn any_list(&mut self, id: Id) -> Id {
        if self.graph.is_set(id) { self.graph.apply(Op::Each(Scalar::String, id)) } else { self.graph.as_list(id) }
    }

    /// The nodes or members whose position meets the conditions that `tests` makes of it.
    fn by_position(&mut self, items: Id, tests: impl FnOnce(&mut Self, Id) -> Vec<Id>) -> Id {
        let item = self.node_of(items);
        let position = self.graph.apply(Op::Position(item));
        let tests = tests(self, position);
        self.graph.filter(items, item, &tests)
    }

    /// A set or a list with only its first node or member, and a value as it is.
    pub fn at_most_one(&mut self, items: Id) -> Id {
        if !self.graph.ty(items).is_many() {
            return items;
        }
        self.by_position(items, |lower, position| {
            let one = lower.graph.add(Op::Number(1.0), lower.graph.span(items));
            vec![lower.graph.compare(Comparison::Equal, position, one)]
        })
    }

    pub fn subsequence(&mut self, items: Id, start: Id, length: Option<Id>) -> Id {
        self.by_position(items, |lower, position| {
            let graph = &mut lower.graph;
            let start = graph.call(Function::Round, &[start]);
            let mut tests = vec![graph.compare(Comparison::GreaterOrEqual, position, start)];
            if let Some(length) = length {
                let (left, right) = (graph.duplicate(start), graph.call(Function::Round, &[length]));
                let end = graph.apply(Op::Arithmetic { operator: Arithmetic::Add, left, right });
                tests.push(graph.compare(Comparison::Less, position, end));
            }
            tests
        })
    }

    pub fn index_of(&mut self, list: Operand, value: Operand, span: Span, env: &Env<'db>) -> Option<Id> {
        let scalar = self.common_type(Comparison::Equal, list, value, env)?;
        let arguments = [self.members(scalar, list)?, self.convert(scalar, value).map(|it| self.exact(it))?];
        Some(self.graph.add(Op::Call(Function::IndexOf, arguments.into()), span))
    }

    /// A list that is written out has a known length, unless a member can be missing.
    pub fn count(&mut self, items: Id, span: Span) -> Id {
        let is_there = |&member: &Id| {
            let op = self.graph.op(member);
            op.is_literal() || matches!(op, Op::Param { .. }) || self.graph.ty(member) == Type::Value(Scalar::String)
        };
        match self.graph.op(items) {
            Op::List(members) if members.iter().all(is_there) => self.graph.add(Op::Number(members.len() as f64), span),
            _ => self.graph.add(Op::Call(Function::Count, vec![items]), span),
        }
    }

    /// The earliest or the latest of a list of dates, times or datetimes.
    pub fn extreme(&mut self, which: Aggregate, moments: Id) -> Id {
        let ordinal = |lower: &mut Self, moment| lower.graph.call(Function::Ordinal, &[moment]);
        let ordinals = self.map_values(moments, ordinal);
        let extreme = self.graph.call(Function::Aggregate(which), &[ordinals]);
        if self.graph.ty(moments) == Type::List(Scalar::Date) {
            return self.graph.call(Function::DateOf, &[extreme]);
        }
        let moments = self.graph.duplicate(moments);
        let moment = self.graph.node_of(moments);
        let own = ordinal(self, moment);
        let is_extreme = self.graph.compare(Comparison::Equal, own, extreme);
        let all = self.graph.filter(moments, moment, &[is_extreme]);
        self.one_value(all)
    }

    /// An `if` of which one branch is a list, or `()`. Each branch comes with the outcome of `test` that chooses it.
    pub fn choose_members(&mut self, test: Id, branches: &[(Operand, bool)], span: Span) -> Option<Id> {
        let scalar = branches.iter().find_map(|&((id, _), _)| self.graph.ty(id).scalar())?;
        let parts = self.all(branches, |lower, &((values, span), when)| {
            let values = if lower.graph.is_set(values) { lower.list(scalar, (values, span))? } else { values };
            let test = lower.graph.duplicate(test);
            let test = if when { test } else { lower.graph.not(test) };
            let only_if = lower.graph.apply(Op::Where(test));
            Some((lower.graph.collect(vec![only_if], values), span))
        })?;
        self.list_of(&parts, span)
    }
}
