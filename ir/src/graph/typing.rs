//! The type of a node, from those of its arguments.

use super::{Graph, Id, Keep, Op};
use crate::plan::{Axis, Comparison, Count, Kinds, NodeTest, Nodes, Scalar, Type};

pub(super) fn infer(graph: &Graph, op: &Op, args: &[Id]) -> Option<Type> {
    let set = |kinds, count, flat: bool| Type::Nodes(Nodes { kinds, count, flat: flat || count != Count::Many });
    Some(match op {
        Op::Root | Op::Input { collection: false, .. } => set(Kinds::ROOT, Count::One, true),
        Op::Input { .. } => set(Kinds::ROOT, Count::Many, true),
        Op::Param(_, scalar) | Op::Convert(scalar) => Type::Value(*scalar),
        Op::Each(scalar) => Type::List(*scalar),
        Op::List => Type::List(graph.ty(args[0]).scalar()?),
        Op::Step(axis, test) => {
            let from = graph.set(args[0]);
            let kinds = step_kinds(from.kinds, *axis, test);
            let single = is_single(from.kinds, *axis, test) || args[1..].iter().any(|&it| picks_one(graph, it));
            let count = if single && from.count != Count::Many { Count::Optional } else { Count::Many };
            let keeps_flat = from.flat && matches!(axis, Axis::Child | Axis::Itself);
            set(kinds, count, keeps_flat || kinds.within(Kinds::ATTRIBUTE | Kinds::TEXT))
        }
        Op::Filter => {
            let from = graph.set(args[0]);
            let single = from.count != Count::Many || picks_one(graph, args[1]);
            set(from.kinds, if single { Count::Optional } else { Count::Many }, from.flat)
        }
        Op::Union => {
            let kinds = args.iter().fold(Kinds::NONE, |kinds, &arg| kinds | graph.set(arg).kinds);
            set(kinds, Count::Many, kinds.within(Kinds::ATTRIBUTE | Kinds::TEXT))
        }
        Op::Call(function) => function.builtin().returns.ty(args.first().map(|&first| graph.ty(first)))?,
        Op::If => graph.ty(args[1]),
        Op::String(_) => Type::Value(Scalar::String),
        Op::Number(_) | Op::Position | Op::Last | Op::Arithmetic(_) | Op::Count | Op::Aggregate(_) => {
            Type::Value(Scalar::Number)
        }
        Op::Boolean(_) | Op::And | Op::Or | Op::Not | Op::Compare(_) | Op::Matches { .. } | Op::Exists | Op::Forall => {
            Type::Value(Scalar::Boolean)
        }
        Op::Index(_) => Type::Index,
        Op::Lookup(answer) => *answer,
        _ => return None,
    })
}

/// What a lookup in `index` gives.
pub(super) fn answer_of(graph: &Graph, index: Id) -> Type {
    match graph.op(index) {
        Op::Index(Keep::Records) => {
            Type::Nodes(Nodes { count: Count::Many, ..graph.set(graph.arg(graph.arg(index, 0), 1)) })
        }
        Op::Index(Keep::Number { .. }) => Type::Value(Scalar::Number),
        _ => Type::Value(Scalar::Boolean),
    }
}

fn step_kinds(from: Kinds, axis: Axis, test: &NodeTest) -> Kinds {
    let inside = Kinds::ELEMENT | Kinds::TEXT;
    let reached = match axis {
        Axis::Attribute => Kinds::ATTRIBUTE,
        Axis::Itself => from,
        Axis::DescendantOrSelf => from | inside,
        Axis::Parent if !from.meets(Kinds::ELEMENT) => Kinds::ELEMENT,
        Axis::Parent | Axis::Ancestor => Kinds::ROOT | Kinds::ELEMENT,
        Axis::AncestorOrSelf => from | Kinds::ROOT | Kinds::ELEMENT,
        _ => inside,
    };
    match test {
        NodeTest::Node => reached,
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
        Axis::Child => from == Kinds::ROOT,
        _ => false,
    }
}

/// Whether a predicate is `[n]` or `[last()]`.
fn picks_one(graph: &Graph, predicate: Id) -> bool {
    let (variable, condition) = graph.pair(predicate);
    if *graph.op(condition) != Op::Compare(Comparison::Equal) {
        return false;
    }
    let (left, right) = graph.pair(condition);
    *graph.op(left) == Op::Position
        && graph.arg(left, 0) == variable
        && matches!(graph.op(right), Op::Number(_) | Op::Last)
}
