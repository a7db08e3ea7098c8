//! Expressions of the graph in the words of the language.

use super::Explainer;
use crate::graph::{Id, Op};
use crate::plan::{Axis, Function, NodeTest};

impl Explainer<'_> {
    /// Much as the user would write it, with `focus` as `.`.
    pub fn spell(&self, id: Id, focus: Option<Id>) -> String {
        let part = |part: Id| self.spell(part, focus);
        let parts = |all: &[Id], between: &str| all.iter().map(|&it| part(it)).collect::<Vec<_>>().join(between);
        match *self.graph.op(id) {
            Op::Variable { .. } if Some(id) == focus => ".".into(),
            Op::Variable { written: false, .. } if let Some(value) = self.loops.value(id) => self.spell(value, None),
            Op::Variable { ref name, written: false } => name.clone(),
            Op::Variable { ref name, .. } | Op::Input { ref name, .. } | Op::Param { ref name, .. } => {
                format!("${name}")
            }
            Op::Root => "/".into(),
            Op::Step { from, axis, ref test, ref predicates } => {
                let from = part(from);
                let step = match (axis, test) {
                    (Axis::Child, _) => test.to_string(),
                    (Axis::Descendant, _) => format!("/{test}"),
                    (Axis::Attribute, _) => format!("@{test}"),
                    (Axis::Parent, NodeTest::Node) => "..".into(),
                    (Axis::DescendantOrSelf, NodeTest::Node) => return format!("{}//", from.trim_end_matches('/')),
                    _ => format!("{}::{test}", axis.name()),
                } + if predicates.is_empty() { "" } else { "[…]" };
                match from {
                    _ if from == "." && axis != Axis::Descendant => step,
                    _ if from.ends_with('/') => from + &step,
                    _ => format!("{from}/{step}"),
                }
            }
            Op::Filter { set, .. } => format!("{}[…]", part(set).trim_end_matches("[…]")),
            Op::Union(ref sets) => format!("({})", parts(sets, " | ")),
            Op::Convert(_, value) | Op::Each(_, value) => part(value),
            Op::Lookup { .. } => "what an index finds".into(),
            Op::String(_) | Op::Number(_) => self.graph.text(id),
            Op::Arithmetic { operator, left, right } => format!("{} {} {}", part(left), operator.symbol(), part(right)),
            Op::Call(
                Function::Approximate
                | Function::Significant
                | Function::Shortest
                | Function::InRange
                | Function::Ordinal,
                ref number,
            ) => parts(number, ""),
            Op::Call(function, ref arguments) if let Some(name) = function.builtin().name => {
                format!("{name}({})", parts(arguments, ", "))
            }
            Op::Aggregate { aggregate, ref scope, .. } if let Some(&scan) = scope.first() => {
                format!("{}({})", aggregate.name(), part(scan))
            }
            Op::Scan { set, .. } => part(set),
            Op::Field { group, place, .. }
                if let Some(Op::Groups { names, .. }) = self.loops.range(group).map(|it| self.graph.op(it)) =>
            {
                format!("${}", names[place])
            }
            _ if self.graph.is_list(id) => "a list".into(),
            _ => "a computed value".into(),
        }
    }
}
