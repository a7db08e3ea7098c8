//! `group by`: the matches of a query become groups, and its variables all that they hold in one group.

use std::collections::BTreeSet;

use patc_ir::Diagnostic;
use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Comparison, Scalar, Type};

use super::bindings::mentions;
use crate::frontends::expressions::{Env, Lower, Meaning};
use crate::syntax::ast::{Graph, Query, Word};

impl<'db> Lower<'db> {
    /// The clauses that bind and test each group, and what names mean after them.
    ///
    /// `scope` gives the matches, `inner` is what names mean in a match, and `outer` what they mean around the query.
    pub fn groups(
        &mut self,
        query: &'db Query,
        group: &'db Graph,
        (scope, inner): (Option<Vec<Id>>, Env<'db>),
        outer: &Env<'db>,
    ) -> (Option<Vec<Id>>, Env<'db>) {
        let mut names: Vec<&'db Word> = group.bindings.iter().map(|key| &key.name).collect();
        let keys = self.keys(group, &inner);

        let mut used: BTreeSet<&str> = query.exprs_after_keys().into_iter().flat_map(mentions).collect();
        used.retain(|&name| names.iter().all(|key| key.text != name) && !self.is_visible(name, outer));
        let bound = query.graph.iter().flat_map(|graph| &graph.bindings).map(|binding| &binding.name);
        names.extend(bound.filter(|name| used.remove(name.text.as_str())));
        let gathered =
            self.all(&names[group.bindings.len()..], |lower, name| lower.variable(&name.text, name.span, &inner));

        let mut env = names.iter().fold(outer.clone(), |env, name| env.with(&name.text, Meaning::Unknown));
        let scan = scope.zip(keys).zip(gathered).map(|((scope, keys), gathered)| {
            let is_boolean: Vec<bool> =
                keys.iter().map(|&key| self.graph.ty(key) == Type::Value(Scalar::Boolean)).collect();
            let keys =
                keys.iter().zip(&is_boolean).map(|(&key, &is)| if is { self.graph.string(key) } else { key }).collect();
            let (span, texts) = (names[0].span, names.iter().map(|name| name.text.clone()).collect());
            let groups = self.graph.add(Op::Groups { scope, keys, gathered, names: texts }, span);
            let variable = self.graph.variable("group", false, Type::Index, span);
            for (place, name) in names.iter().enumerate() {
                let mut field = self.graph.field(variable, groups, place);
                self.shapes.bind(field, self.graph.grouped(groups, place));
                if is_boolean.get(place) == Some(&true) {
                    let truth = self.graph.add(Op::String("true".into()), name.span);
                    field = self.graph.compare(Comparison::Equal, field, truth);
                }
                if place < is_boolean.len() {
                    self.annotate_value(name.span, field);
                }
                env = env.with(&name.text, Meaning::Value(field));
            }
            vec![self.graph.add(Op::Scan { variable, set: groups }, span)]
        });
        (self.with_condition(vec![scan], group, &env), env)
    }

    /// One exact value for each key. A later key may mention an earlier one.
    fn keys(&mut self, group: &'db Graph, inner: &Env<'db>) -> Option<Vec<Id>> {
        if self.has_too_many(&group.bindings) {
            return None;
        }
        let mut env = inner.clone();
        self.all(group.bindings.iter().enumerate(), |lower, (place, key)| {
            let value = lower.expr(&key.value, &env).map(|value| match lower.one_value(value) {
                set if lower.graph.is_set(set) => lower.graph.string(set),
                value => lower.exact(value),
            });
            env = env.with(&key.name.text, value.map_or(Meaning::Unknown, Meaning::Value));
            let Some(earlier) = group.bindings[..place].iter().find(|it| it.name.text == key.name.text) else {
                return value;
            };
            let error = Diagnostic::error(format!("there are two keys `${}`", key.name.text));
            lower.fail(error.at(key.name.span, "the second").at(earlier.name.span, "the first"))
        })
    }
}
