//! Checks what frontends and passes promise to backends.

use super::{Graph, Id, Keep, Op, QueryGraph, Search, paths};
use crate::functions::Takes;
use crate::plan::{Arithmetic, Axis, Comparison, Function, Kinds, NodeTest, Scalar, Type};
use crate::value::Number;

/// The first broken promise, if there is one.
pub fn verify(query: &QueryGraph) -> Result<(), String> {
    let graph = &query.graph;
    if let Some(&variable) = graph.free(query.root).first() {
        return Err(format!("{} is used where it is not bound", graph.text(variable)));
    }
    if !matches!(graph.op(query.root), Op::Query { .. }) {
        return Err("the root is no query".into());
    }
    check(graph, query.root, &mut Vec::new())
}

fn check(graph: &Graph, id: Id, bound: &mut Vec<Id>) -> Result<(), String> {
    if !Rules(graph).hold(graph.op(id)) || !Rules(graph).keep_numbers_apart(id) {
        return Err(format!("wrong operands in {}", graph.text(id)));
    }
    if graph.op(id).bound().is_some_and(|variable| bound.contains(&variable)) {
        return Err(format!("a variable is bound twice in {}", graph.text(id)));
    }
    let outside = bound.len();
    bound.extend(graph.op(id).bound());
    for operand in graph.operands(id) {
        check(graph, operand, bound)?;
        bound.extend(graph.op(operand).bound_onward());
    }
    bound.truncate(outside);
    Ok(())
}

struct Rules<'a>(&'a Graph);

impl Rules<'_> {
    fn ty(&self, id: Id) -> Option<Type> {
        self.0.is_expr(id).then(|| self.0.ty(id))
    }

    fn is(&self, id: Id, scalar: Scalar) -> bool {
        self.ty(id) == Some(Type::Value(scalar))
    }

    fn all(&self, ids: &[Id], scalar: Scalar) -> bool {
        ids.iter().all(|&id| self.is(id, scalar))
    }

    fn members(&self, id: Id) -> Option<Scalar> {
        self.ty(id)?.scalar()
    }

    fn set(&self, id: Id) -> bool {
        self.ty(id).and_then(Type::nodes).is_some()
    }

    fn items(&self, id: Id) -> bool {
        self.set(id) || self.0.is_list(id)
    }

    /// Whether `variable` holds one node or one value.
    fn item(&self, variable: Id) -> bool {
        self.variable(variable) && (self.one(variable) || matches!(self.ty(variable), Some(Type::Value(_))))
    }

    fn set_of(&self, id: Id, kinds: Kinds) -> bool {
        self.set(id) && self.0.set(id).kinds.within(kinds)
    }

    fn one(&self, id: Id) -> bool {
        self.set(id) && self.0.is_one(id)
    }

    fn variable(&self, id: Id) -> bool {
        matches!(self.0.op(id), Op::Variable { .. })
    }

    fn each_is(&self, ids: &[Id], test: impl Fn(&Op) -> bool) -> bool {
        ids.iter().all(|&id| test(self.0.op(id)))
    }

    fn scope(&self, clauses: &[Id]) -> bool {
        self.each_is(clauses, Op::is_clause) && !clauses.iter().any(|&clause| self.0.scans_groups(clause))
    }

    /// The scope of a `For`, which may have groups for its only loop.
    fn rows(&self, clauses: &[Id]) -> bool {
        let scans = clauses.iter().filter(|&&clause| matches!(self.0.op(clause), Op::Scan { .. }));
        self.scope(clauses) || self.each_is(clauses, Op::is_clause) && scans.count() == 1
    }

    fn sort_key(&self, key: Id) -> bool {
        matches!(self.ty(key), Some(Type::Value(it)) if it != Scalar::Boolean)
    }

    fn keys(&self, keys: &[Id]) -> bool {
        !keys.is_empty() && keys.iter().all(|&key| self.set(key) || self.members(key).is_some())
    }

    fn sequence(&self, id: Id, test: impl Fn(&Op) -> bool) -> bool {
        matches!(self.0.op(id), Op::Sequence(members) if self.each_is(members, test))
    }

    fn content(&self, id: Id) -> bool {
        self.sequence(id, |op| {
            matches!(op, Op::Text(_) | Op::Copy(_) | Op::Edited { .. } | Op::Element { .. } | Op::For { .. })
                || matches!(op, Op::Choose { .. } | Op::Value(_) | Op::Finding { .. } | Op::File { .. })
                || matches!(op, Op::Transform { .. } | Op::Apply { .. } | Op::Assertion { .. })
        })
    }

    fn attributes(&self, id: Id) -> bool {
        self.sequence(id, |op| matches!(op, Op::Attribute { .. } | Op::CopyAttributes(_)))
    }

    fn name(&self, id: Id) -> bool {
        matches!(self.0.op(id), Op::FixedName(_) | Op::ComputedName { .. } | Op::NameOf(_) | Op::Like(_))
    }

    fn hold(&self, op: &Op) -> bool {
        use Scalar::{Boolean, Number, String};
        let graph = self.0;
        let is_predicate = |op: &Op| matches!(op, Op::Predicate { .. });
        match *op {
            Op::Root | Op::Input { .. } | Op::Param { .. } | Op::Variable { .. } | Op::FixedName(_) => true,
            Op::String(_) | Op::Boolean(_) | Op::Sequence(_) | Op::Captured(_) => true,
            Op::Number(number) => number.is_finite(),
            Op::List(ref members) => {
                members.first().and_then(|&first| self.members(first)).is_some_and(|scalar| self.all(members, scalar))
            }
            Op::Concatenation(ref parts) => {
                parts.len() >= 2
                    && parts.iter().all(|&it| self.members(it).is_some_and(|it| self.members(parts[0]) == Some(it)))
            }
            Op::Collect { ref scope, value } => self.scope(scope) && self.members(value).is_some(),
            Op::Groups { ref scope, ref keys, ref gathered, ref names } => {
                self.scope(scope)
                    && self.keys(keys)
                    && keys.iter().all(|&key| self.sort_key(key) && !graph.is_approximate(key))
                    && names.len() == keys.len() + gathered.len()
            }
            Op::Field { group, .. } => self.variable(group),
            Op::Row { variable, body } => self.variable(variable) && self.content(body),
            Op::Regex { text, action, ref pieces, .. } => {
                let is_piece = |&piece: &Id| self.is(piece, String) || matches!(graph.op(piece), Op::Captured(_));
                self.is(text, String) && pieces.iter().all(is_piece) && (action == Search::Replace || pieces.is_empty())
            }
            Op::Step { from, axis, ref test, ref predicates } => {
                self.set(from)
                    && self.each_is(predicates, is_predicate)
                    && predicates.last().is_none_or(|&last| graph.is_positional(last))
                    && (*test != NodeTest::Node || matches!(axis, Axis::Parent | Axis::DescendantOrSelf))
                    && (paths::before_slashes(graph, from).is_none() || matches!(axis, Axis::Child | Axis::Attribute))
            }
            Op::Filter { set, predicate } => {
                self.items(set)
                    && is_predicate(graph.op(predicate))
                    && self.members(graph.predicate_parts(predicate).0) == self.members(set)
            }
            Op::Predicate { variable, condition } => self.item(variable) && self.is(condition, Boolean),
            Op::Position(variable) | Op::Last(variable) => self.variable(variable),
            Op::Union(ref sets) => sets.len() >= 2 && sets.iter().all(|&set| self.set(set)),
            Op::Convert(String, from) => {
                self.set(from) || [Number, Boolean, Scalar::Date].iter().any(|&it| self.is(from, it))
            }
            Op::Convert(to, from) => to != Boolean && (self.set(from) || self.is(from, String)),
            Op::Each(to, from) => to != Boolean && self.set(from),
            Op::And(ref parts) | Op::Or(ref parts) => parts.len() >= 2 && self.all(parts, Boolean),
            Op::Not(condition) | Op::Where(condition) => self.is(condition, Boolean),
            Op::Compare { comparison, left, right } => self.comparable(comparison, left, right),
            Op::Matches { text, .. } => self.members(text) == Some(String),
            Op::Arithmetic { left, right, .. } => self.all(&[left, right], Number),
            Op::Call(function, ref arguments) => self.call(function, arguments),
            Op::If { condition, yes, no } => {
                self.is(condition, Boolean) && self.members(yes).is_some_and(|scalar| self.all(&[yes, no], scalar))
            }
            Op::Scan { variable, set } if matches!(graph.op(set), Op::Groups { .. }) => self.variable(variable),
            Op::Scan { variable, set } => {
                self.item(variable) && self.items(set) && self.members(variable) == self.members(set)
            }
            Op::Let { variable, value } => {
                self.variable(variable)
                    && self.ty(value).is_some()
                    && !matches!(graph.op(value), Op::Groups { .. })
                    && !(self.variable(value) && self.ty(value) == Some(Type::Index))
                    && (self.ty(variable) == self.ty(value) || self.set(variable) && self.set(value))
            }
            Op::Exists { ref scope } | Op::Count { ref scope } => self.scope(scope),
            Op::Forall { ref scope, condition } => self.scope(scope) && self.is(condition, Boolean),
            Op::Aggregate { ref scope, value, .. } => self.scope(scope) && self.is(value, Number),
            Op::Index { scan, ref keys, keep } => {
                let is_kept = match keep {
                    Keep::Records | Keep::Presence | Keep::Others => true,
                    Keep::Values { comparison, values } => self.comparable(comparison, values, values),
                    Keep::Number { per_group, .. } => matches!(graph.op(per_group), Op::PerGroup { .. }),
                    Keep::Running { comparison, order, aggregate } => {
                        (if comparison.of_nodes() { self.one(order) } else { self.is(order, Number) })
                            && aggregate.is_none_or(|(_, value)| self.is(value, Number))
                    }
                };
                matches!(graph.op(scan), Op::Scan { .. }) && self.keys(keys) && is_kept
            }
            Op::PerGroup { group, value } => self.variable(group) && self.is(value, Number),
            Op::Lookup { index, ref keys, .. } => self.ty(index) == Some(Type::Index) && self.keys(keys),

            Op::Text(text) | Op::Value(text) | Op::ComputedName { local: text, .. } => self.is(text, String),
            Op::Copy(set) => self.set_of(set, Kinds::ELEMENT | Kinds::COMMENT | Kinds::PROCESSING_INSTRUCTION),
            Op::CopyAttributes(set) => self.set_of(set, Kinds::ATTRIBUTE),
            Op::NameOf(element) | Op::Like(element) => self.one(element),
            Op::Edited { element, ref edits } => {
                self.one(element) && self.each_is(edits, |op| matches!(op, Op::Edit { .. }))
            }
            Op::Edit { set, change } => {
                self.set(set) && self.each_is(change.as_slice(), |op| matches!(op, Op::Change { .. }))
            }
            Op::Change { variable, attributes, before, after, .. } => {
                self.variable(variable) && self.attributes(attributes) && self.content(before) && self.content(after)
            }
            Op::Element { name, attributes, content } => {
                self.name(name) && self.attributes(attributes) && self.content(content)
            }
            Op::Attribute { name, value, condition } => {
                self.name(name) && self.is(value, String) && self.all(condition.as_slice(), Boolean)
            }
            Op::For { ref scope, ref order, body } => {
                let is_row =
                    || self.sequence(body, |op| matches!(op, Op::Row { .. })) && graph.members(body).len() == 1;
                self.rows(scope)
                    && self.each_is(order, |op| matches!(op, Op::SortKey { .. }))
                    && (self.content(body) || is_row())
            }
            Op::SortKey { key, .. } => self.set(key) || self.sort_key(key),
            Op::Choose { condition, yes, no } => self.is(condition, Boolean) && self.content(yes) && self.content(no),
            Op::Finding { node, message, .. } => self.set(node) && self.is(message, String),
            Op::Assertion { ref heading, node, message, ref notes } => {
                self.set(node)
                    && self.is(message, String)
                    && self.all(notes, String)
                    && notes.len() == heading.notes.len()
            }
            Op::File { name, items } => self.is(name, String) && self.content(items),
            Op::Transform { ref modes, start, ref rules } => {
                self.content(start)
                    && self.each_is(rules, |op| matches!(op, Op::Rule { mode, .. } if *mode < modes.len()))
            }
            Op::Rule { variable, condition, body, .. } => {
                self.one(variable) && self.is(condition, Boolean) && self.content(body)
            }
            Op::Apply { node, position, last, .. } => {
                self.one(node) && self.all(position.as_slice(), Number) && self.all(last.as_slice(), Number)
            }
            Op::Query { ref shared, items } => {
                self.each_is(shared, |op| matches!(op, Op::Let { .. })) && self.content(items)
            }
        }
    }

    /// Whether approximate numbers stand only where they are taken, and never beside exact ones.
    fn keep_numbers_apart(&self, id: Id) -> bool {
        let graph = self.0;
        let is_exact = |&operand: &Id| !graph.is_approximate(operand);
        let alike = |one: Id, other: Id| graph.is_approximate(one) == graph.is_approximate(other);
        match *graph.op(id) {
            Op::Arithmetic { operator: Arithmetic::Divide, left, right } if is_exact(&left) => {
                matches!(*graph.op(right), Op::Number(divisor) if Number::from_literal(divisor).reciprocal().is_some())
            }
            Op::Arithmetic { left: one, right: other, .. } | Op::If { yes: one, no: other, .. } => alike(one, other),
            Op::Let { variable, value } | Op::Scan { variable, set: value } => alike(variable, value),
            Op::Filter { set, predicate } => alike(set, graph.predicate_parts(predicate).0),
            Op::Call(Function::Distinct | Function::IndexOf, ref arguments) => arguments.iter().all(is_exact),
            Op::List(ref members) | Op::Concatenation(ref members) => members.iter().all(|&member| alike(member, id)),
            Op::Call(function, ref arguments) => {
                function.builtin().takes().zip(arguments).all(|(takes, it)| takes.keeps_approximate() || is_exact(it))
            }
            Op::Index { ref keys, .. } | Op::Lookup { ref keys, .. } => keys.iter().all(is_exact),
            Op::Aggregate { .. } | Op::PerGroup { .. } | Op::Collect { .. } | Op::Groups { .. } => true,
            Op::Position(_) | Op::Last(_) => true,
            _ => graph.operands(id).iter().all(is_exact),
        }
    }

    fn comparable(&self, comparison: Comparison, left: Id, right: Id) -> bool {
        if comparison.of_nodes() {
            return self.set(left) && self.set(right);
        }
        let ordered = !matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        self.members(left) == self.members(right)
            && self.members(left).is_some_and(|it| !(ordered && it == Scalar::Boolean))
    }

    fn call(&self, function: Function, args: &[Id]) -> bool {
        let fits = |(takes, &arg): (Takes, &Id)| self.ty(arg).is_some_and(|ty| takes.fits(ty));
        function.with(args).is_some() && function.builtin().takes().zip(args).all(fits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Span;

    fn query(item: impl FnOnce(&mut Graph) -> Id) -> QueryGraph {
        let mut graph = Graph::default();
        let item = item(&mut graph);
        let items = graph.sequence(&[item]);
        QueryGraph {
            name: "q".into(),
            wrapped: true,
            root: graph.apply(Op::Query { shared: Vec::new(), items }),
            graph,
        }
    }

    #[test]
    fn a_set_where_a_string_belongs_is_found() {
        let broken = query(|graph| {
            let root = graph.apply(Op::Root);
            graph.apply(Op::Value(root))
        });
        assert_eq!(verify(&broken), Err("wrong operands in value(root)".into()));
    }

    #[test]
    fn an_unbound_variable_is_found() {
        let broken = query(|graph| {
            let stray = graph.variable("x", true, Type::Value(Scalar::String), Span::default());
            graph.apply(Op::Value(stray))
        });
        assert_eq!(verify(&broken), Err("$x is used where it is not bound".into()));
    }
}
