//! The type of a node, from those of its operands.

use super::{Graph, Id, Keep, Op, Search};
use crate::functions::Returns;
use crate::plan::{Aggregate, Axis, Comparison, Count, Kinds, NodeTest, Nodes, Scalar, Type};

pub(super) fn infer(graph: &Graph, op: &Op) -> Option<Type> {
    let nodes = |kinds, count, flat: bool| Type::Nodes(Nodes { kinds, count, flat: flat || count != Count::Many });
    Some(match op {
        Op::Root | Op::Input { collection: false, .. } => nodes(Kinds::ROOT, Count::One, true),
        Op::Input { .. } => nodes(Kinds::ROOT, Count::Many, true),
        Op::Param { scalar, .. } | Op::Convert(scalar, _) => Type::Value(*scalar),
        Op::Each(scalar, _) => Type::List(*scalar),
        Op::List(members) | Op::Concatenation(members) => Type::List(graph.ty(*members.first()?).scalar()?),
        Op::Collect { value, .. } => Type::List(graph.ty(*value).scalar()?),
        Op::Filter { set, .. } if graph.is_list(*set) => graph.ty(*set),
        Op::Regex { action: Search::Test, .. } => Type::Value(Scalar::Boolean),
        Op::Regex { action: Search::Split, .. } => Type::List(Scalar::String),
        Op::Regex { action: Search::Replace, .. } => Type::Value(Scalar::String),
        Op::Step { from, axis, test, predicates } => {
            let from = graph.set(*from);
            let kinds = step_kinds(from.kinds, *axis, test);
            let single = is_single(from.kinds, *axis, test) || predicates.iter().any(|&it| picks_one(graph, it));
            let count = if single && from.count != Count::Many { Count::Optional } else { Count::Many };
            let keeps_flat = from.flat && matches!(axis, Axis::Child | Axis::Itself);
            nodes(kinds, count, keeps_flat || kinds.within(Kinds::LEAVES))
        }
        Op::Filter { set, predicate } => {
            let from = graph.set(*set);
            let single = from.count != Count::Many || picks_one(graph, *predicate);
            nodes(from.kinds, if single { Count::Optional } else { Count::Many }, from.flat)
        }
        Op::Union(sets) => {
            let kinds = sets.iter().fold(Kinds::NONE, |kinds, &set| kinds | graph.set(set).kinds);
            nodes(kinds, Count::Many, kinds.within(Kinds::LEAVES))
        }
        Op::Call(function, arguments) => function.builtin().returns.ty(arguments.first().map(|&it| graph.ty(it)))?,
        Op::If { yes, .. } => graph.ty(*yes),
        Op::String(_) => Type::Value(Scalar::String),
        Op::Number(_) | Op::Position(_) | Op::Last(_) | Op::Arithmetic { .. } => Type::Value(Scalar::Number),
        Op::Count { .. } | Op::Aggregate { .. } => Type::Value(Scalar::Number),
        Op::Boolean(_) | Op::And(_) | Op::Or(_) | Op::Not(_) => Type::Value(Scalar::Boolean),
        Op::Compare { .. } | Op::Matches { .. } | Op::Exists { .. } | Op::Forall { .. } => Type::Value(Scalar::Boolean),
        // Like an index, groups are a table that no expression can take apart.
        Op::Index { .. } | Op::Groups { .. } => Type::Index,
        Op::Lookup { answer: ty, .. } | Op::Field { ty, .. } => *ty,
        _ => return None,
    })
}

pub(super) fn is_approximate(graph: &Graph, op: &Op) -> bool {
    let like = match *op {
        Op::Aggregate { aggregate: Aggregate::Avg, .. } => return true,
        Op::Call(function, ref arguments) => match function.builtin().returns {
            Returns::Approximate => return true,
            Returns::NumberLikeArgument | Returns::Subset | Returns::ListLikeArgument | Returns::Member => {
                arguments.first().copied()
            }
            Returns::Value(_) | Returns::Count | Returns::List(_) | Returns::Roots => None,
        },
        Op::Field { approximate, .. } => return approximate,
        Op::List(ref members) | Op::Concatenation(ref members) => members.first().copied(),
        Op::Collect { value, .. } | Op::Filter { set: value, .. } => Some(value),
        Op::Arithmetic { left: value, .. } | Op::If { yes: value, .. } | Op::Aggregate { value, .. } => Some(value),
        Op::PerGroup { value, .. } | Op::Index { keep: Keep::Number { per_group: value, .. }, .. } => Some(value),
        Op::Lookup { index, .. } => Some(index),
        _ => None,
    };
    like.is_some_and(|like| graph.is_approximate(like))
}

/// What a lookup in `index` gives.
pub(super) fn answer_of(graph: &Graph, index: Id) -> Type {
    match graph.as_index(index).map(|index| (index.keep, index.records)) {
        Some((Keep::Records, records)) if graph.is_list(records) => graph.ty(records),
        Some((Keep::Records, records)) => Type::Nodes(Nodes { count: Count::Many, ..graph.set(records) }),
        Some((Keep::Number { .. } | Keep::Running { .. }, _)) => Type::Value(Scalar::Number),
        _ => Type::Value(Scalar::Boolean),
    }
}

fn step_kinds(from: Kinds, axis: Axis, test: &NodeTest) -> Kinds {
    let inside = Kinds::ELEMENT | Kinds::TEXT | Kinds::COMMENT | Kinds::PROCESSING_INSTRUCTION;
    let reached = match axis {
        Axis::Attribute => Kinds::ATTRIBUTE,
        Axis::Itself => from,
        Axis::DescendantOrSelf => from | inside,
        Axis::Parent if from.within(Kinds::ROOT | Kinds::ATTRIBUTE | Kinds::TEXT) => Kinds::ELEMENT,
        Axis::Parent | Axis::Ancestor => Kinds::ROOT | Kinds::ELEMENT,
        Axis::AncestorOrSelf => from | Kinds::ROOT | Kinds::ELEMENT,
        _ => inside,
    };
    match test {
        // What only `//` passes through has no children and no attributes.
        NodeTest::Node => reached & (from | Kinds::ROOT | Kinds::ELEMENT | Kinds::TEXT),
        NodeTest::AnyKind => reached,
        NodeTest::Comment => reached & Kinds::COMMENT,
        NodeTest::ProcessingInstruction(_) => reached & Kinds::PROCESSING_INSTRUCTION,
        NodeTest::Text => reached & Kinds::TEXT,
        _ if axis == Axis::Attribute => reached,
        _ => reached & Kinds::ELEMENT,
    }
}

/// Whether the step finds at most one node from each.
fn is_single(from: Kinds, axis: Axis, test: &NodeTest) -> bool {
    match axis {
        Axis::Itself | Axis::Parent => true,
        Axis::Attribute => matches!(test, NodeTest::Name(_)),
        Axis::Child => from == Kinds::ROOT && (test.is_name_test() || *test == NodeTest::Text),
        _ => false,
    }
}

/// Whether a predicate is `[n]` or `[last()]`.
fn picks_one(graph: &Graph, predicate: Id) -> bool {
    let (variable, condition) = graph.predicate_parts(predicate);
    let Op::Compare { comparison: Comparison::Equal, left, right } = *graph.op(condition) else { return false };
    *graph.op(left) == Op::Position(variable) && matches!(graph.op(right), Op::Number(_) | Op::Last(_))
}
