//! Checks what frontends and passes promise to backends.

use super::{Graph, Id, Keep, Op, QueryGraph};
use crate::functions::Takes;
use crate::plan::{Axis, Comparison, Count, Function, Kinds, NodeTest, Scalar, Type};

/// The first broken promise, if there is one.
pub fn verify(query: &QueryGraph) -> Result<(), String> {
    let graph = &query.graph;
    if let Some(&variable) = graph.free(query.root).first() {
        return Err(format!("{} is used where it is not bound", graph.text(variable)));
    }
    if *graph.op(query.root) != Op::Query {
        return Err("the root is no query".into());
    }
    check(graph, query.root, &mut Vec::new())
}

fn check(graph: &Graph, id: Id, bound: &mut Vec<Id>) -> Result<(), String> {
    let args = graph.args(id);
    if !Rules(graph).hold(graph.op(id), &args) {
        return Err(format!("wrong arguments in {}", graph.text(id)));
    }
    let outside = bound.len();
    if graph.op(id).binds() {
        if bound.contains(&args[0]) {
            return Err(format!("a variable is bound twice in {}", graph.text(id)));
        }
        bound.push(args[0]);
    }
    for arg in args {
        check(graph, arg, bound)?;
        if graph.op(arg).binds_onward() {
            bound.push(graph.arg(arg, 0));
        }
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

    fn set_of(&self, id: Id, kinds: Kinds) -> bool {
        self.set(id) && self.0.set(id).kinds.within(kinds)
    }

    fn one(&self, id: Id) -> bool {
        self.set(id) && self.0.set(id).count == Count::One
    }

    fn variable(&self, id: Id) -> bool {
        matches!(self.0.op(id), Op::Variable { .. })
    }

    fn each_is(&self, ids: &[Id], test: impl Fn(&Op) -> bool) -> bool {
        ids.iter().all(|&id| test(self.0.op(id)))
    }

    fn content(&self, id: Id) -> bool {
        *self.0.op(id) == Op::Sequence
            && self.each_is(&self.0.args(id), |op| {
                use Op::{Choose, Copy, Edited, Element, File, Finding, For, Text, Value};
                matches!(op, Text | Copy | Edited | Element | For | Choose | Value | Finding(_) | File)
            })
    }

    fn attributes(&self, id: Id) -> bool {
        *self.0.op(id) == Op::Sequence
            && self.each_is(&self.0.args(id), |op| matches!(op, Op::Attribute | Op::CopyAttributes))
    }

    fn name(&self, id: Id) -> bool {
        matches!(self.0.op(id), Op::FixedName(_) | Op::ComputedName { .. } | Op::NameOf)
    }

    fn hold(&self, op: &Op, args: &[Id]) -> bool {
        use Scalar::{Boolean, Number, String};
        let graph = self.0;
        match (op, args) {
            (Op::Root | Op::Input { .. } | Op::Param(..) | Op::Variable { .. } | Op::FixedName(_), []) => true,
            (Op::String(_) | Op::Boolean(_), []) | (Op::Sequence, _) => true,
            (Op::Number(number), []) => number.is_finite(),
            (Op::List, [first, ..]) => self.members(*first).is_some_and(|scalar| self.all(args, scalar)),
            (Op::Step(axis, test), [from, predicates @ ..]) => {
                let slashes = *graph.op(*from) == Op::Step(Axis::DescendantOrSelf, NodeTest::Node);
                self.set(*from)
                    && self.each_is(predicates, |op| *op == Op::Predicate)
                    && predicates.last().is_none_or(|&last| graph.is_positional(last))
                    && (*test != NodeTest::Node || matches!(axis, Axis::Parent | Axis::DescendantOrSelf))
                    && (!slashes || matches!(axis, Axis::Child | Axis::Attribute))
            }
            (Op::Filter, [set, predicate]) => self.set(*set) && *graph.op(*predicate) == Op::Predicate,
            (Op::Predicate, [variable, test]) => {
                self.variable(*variable) && self.one(*variable) && self.is(*test, Boolean)
            }
            (Op::Position | Op::Last, [variable]) => self.variable(*variable),
            (Op::Union, [_, _, ..]) => args.iter().all(|&arg| self.set(arg)),
            (Op::Convert(String), [from]) => self.set(*from) || self.is(*from, Number) || self.is(*from, Boolean),
            (Op::Convert(to), [from]) => *to != Boolean && (self.set(*from) || self.is(*from, String)),
            (Op::Each(to), [from]) => *to != Boolean && self.set(*from),
            (Op::And | Op::Or, [_, _, ..]) | (Op::Not | Op::Where, [_]) => self.all(args, Boolean),
            (Op::Compare(comparison), [left, right]) => self.comparable(*comparison, *left, *right),
            (Op::Matches { .. }, [text]) => self.members(*text) == Some(String),
            (Op::Arithmetic(_), [_, _]) => self.all(args, Number),
            (Op::Call(function), _) => self.call(*function, args),
            (Op::If, [test, yes, no]) => {
                self.is(*test, Boolean) && self.members(*yes).is_some_and(|scalar| self.all(&[*yes, *no], scalar))
            }
            (Op::Scan, [variable, set]) => self.variable(*variable) && self.one(*variable) && self.set(*set),
            (Op::Let, [variable, value]) => {
                self.variable(*variable)
                    && !matches!(self.ty(*value), None | Some(Type::List(_)))
                    && !(self.variable(*value) && self.ty(*value) == Some(Type::Index))
                    && (self.ty(*variable) == self.ty(*value) || self.set(*variable) && self.set(*value))
            }
            (Op::Exists | Op::Count, _) => self.each_is(args, Op::is_clause),
            (Op::Forall, [scope @ .., test]) => self.each_is(scope, Op::is_clause) && self.is(*test, Boolean),
            (Op::Aggregate(_), [scope @ .., value]) => self.each_is(scope, Op::is_clause) && self.is(*value, Number),
            (Op::Index(keep), [scan, keys, extra @ ..]) => {
                (graph.op(*scan), graph.op(*keys)) == (&Op::Scan, &Op::Keys)
                    && extra.len() == usize::from(matches!(keep, Keep::Values(_) | Keep::Number { .. }))
            }
            (Op::Keys, [_, ..]) => args.iter().all(|&key| self.set(key) || self.members(key).is_some()),
            (Op::PerGroup, [group, value]) => self.variable(*group) && self.is(*value, Number),
            (Op::Lookup(_), [index, keys, ..]) => self.ty(*index) == Some(Type::Index) && *graph.op(*keys) == Op::Keys,
            _ => self.builds(op, args),
        }
    }

    fn builds(&self, op: &Op, args: &[Id]) -> bool {
        use Scalar::{Boolean, String};
        match (op, args) {
            (Op::Text | Op::Value | Op::ComputedName { .. }, [text]) => self.is(*text, String),
            (Op::Copy, [set]) => self.set_of(*set, Kinds::ELEMENT),
            (Op::CopyAttributes, [set]) => self.set_of(*set, Kinds::ATTRIBUTE),
            (Op::NameOf, [element]) => self.one(*element),
            (Op::Edited, [element, edits @ ..]) => self.one(*element) && self.each_is(edits, |op| *op == Op::Edit),
            (Op::Edit, [set, change @ ..]) => self.set(*set) && self.each_is(change, |op| matches!(op, Op::Change(_))),
            (Op::Change(_), [variable, attributes, before, after]) => {
                self.variable(*variable)
                    && self.attributes(*attributes)
                    && self.content(*before)
                    && self.content(*after)
            }
            (Op::Element, [name, attributes, content]) => {
                self.name(*name) && self.attributes(*attributes) && self.content(*content)
            }
            (Op::Attribute, [name, value, test @ ..]) => {
                self.name(*name) && self.is(*value, String) && test.len() < 2 && self.all(test, Boolean)
            }
            (Op::For, [head @ .., body]) => {
                let clauses = head.iter().take_while(|&&arg| self.0.op(arg).is_clause()).count();
                self.each_is(&head[clauses..], |op| matches!(op, Op::SortKey { .. })) && self.content(*body)
            }
            (Op::SortKey { .. }, [key]) => {
                self.set(*key) || matches!(self.ty(*key), Some(Type::Value(it)) if it != Boolean)
            }
            (Op::Choose, [test, yes, no]) => self.is(*test, Boolean) && self.content(*yes) && self.content(*no),
            (Op::Finding(_), [set, message]) => self.set(*set) && self.is(*message, String),
            (Op::File, [name, items]) => self.is(*name, String) && self.content(*items),
            (Op::Query, [shared @ .., items]) => self.each_is(shared, |op| *op == Op::Let) && self.content(*items),
            _ => false,
        }
    }

    fn comparable(&self, comparison: Comparison, left: Id, right: Id) -> bool {
        if comparison.of_nodes() {
            return self.set(left) && self.set(right);
        }
        let ordered = !matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        self.members(left) == self.members(right)
            && self.members(left).is_some_and(|it| !(ordered && matches!(it, Scalar::String | Scalar::Boolean)))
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
        QueryGraph { name: "q".into(), wrapped: true, root: graph.apply(Op::Query, &[items]), graph }
    }

    #[test]
    fn a_set_where_a_string_belongs_is_found() {
        let broken = query(|graph| {
            let root = graph.apply(Op::Root, &[]);
            graph.apply(Op::Value, &[root])
        });
        assert_eq!(verify(&broken), Err("wrong arguments in value(root)".into()));
    }

    #[test]
    fn an_unbound_variable_is_found() {
        let broken = query(|graph| {
            let stray = graph.variable("x", true, Type::Value(Scalar::String), Span::default());
            graph.apply(Op::Value, &[stray])
        });
        assert_eq!(verify(&broken), Err("$x is used where it is not bound".into()));
    }
}
