//! Computes once, outside a loop, what does not depend on it.
//!
//! ```text
//! before: match $o in //object where $o/price > avg(//price)
//! after:  match $avg-price = avg(//price), $o in //object where $o/price > $avg-price
//! ```

use super::paths;
use crate::graph::{Graph, Id, Keep, Op};
use crate::plan::{Axis, Function, Scalar, Type};

pub(super) fn run(graph: &mut Graph, root: Id) -> Id {
    Hoist { graph, only_indexes: false, visible: Vec::new() }.inside(root)
}

/// Moves only the indexes, and the names that they need.
pub(super) fn indexes(graph: &mut Graph, root: Id) -> Id {
    let has_index = graph.below(root).any(|id| matches!(graph.op(id), Op::Index(_)));
    if has_index { Hoist { graph, only_indexes: true, visible: Vec::new() }.inside(root) } else { root }
}

struct Hoist<'a> {
    graph: &'a mut Graph,
    only_indexes: bool,
    /// The variables that are bound at the place to which things are being moved.
    visible: Vec<Id>,
}

impl Hoist<'_> {
    /// Works from the outside in, so that everything moves as far out as it can.
    fn inside(&mut self, id: Id) -> Id {
        let outside = self.visible.len();
        let mut args = self.graph.args(id);
        let op = self.graph.op(id).clone();
        let result = if op.has_scope() || op == Op::Query {
            self.scope(id, args)
        } else {
            let bound = usize::from(op.binds());
            if op.binds() && !op.binds_onward() {
                self.visible.push(args[0]);
            }
            for arg in &mut args[bound..] {
                if op.binds() && !op.binds_onward() || matches!(op, Op::Index(_)) {
                    *arg = self.with_own_scope(*arg);
                }
                *arg = self.inside(*arg);
                if self.graph.op(*arg).binds_onward() {
                    self.visible.push(self.graph.arg(*arg, 0));
                }
            }
            self.graph.with_args(id, &args)
        };
        self.visible.truncate(outside);
        result
    }

    /// The body of a predicate, a key or a change has no scope for a `let`, so it gets one if it needs one.
    fn with_own_scope(&mut self, id: Id) -> Id {
        let op = self.graph.op(id).clone();
        if op == Op::Keys {
            let keys: Vec<Id> = self.graph.args(id).into_iter().map(|key| self.with_own_scope(key)).collect();
            return self.graph.with_args(id, &keys);
        }
        let is_content = op == Op::Sequence && self.graph.args(id).iter().all(|&it| !is_attribute(self.graph.op(it)));
        let scalar = self.graph.is_expr(id).then(|| self.graph.ty(id));
        let mut lets = Vec::new();
        let visible = self.visible.len();
        // Anything else is too small a gain for the scope that it would take.
        let only_indexes = std::mem::replace(&mut self.only_indexes, true);
        let can_have_scope = is_content || scalar == Some(Type::Value(Scalar::Boolean));
        let body = if can_have_scope { self.extract(id, false, &mut lets) } else { id };
        self.only_indexes = only_indexes;
        self.visible.truncate(visible);
        if lets.is_empty() {
            return id;
        }
        if is_content {
            lets.push(body);
            let once = self.graph.apply(Op::For, &lets);
            return self.graph.sequence(&[once]);
        }
        lets.push(self.graph.apply(Op::Where, &[body]));
        self.graph.apply(Op::Exists, &lets)
    }

    fn scope(&mut self, id: Id, mut args: Vec<Id>) -> Id {
        let mut done = Vec::new();
        let is_query = *self.graph.op(id) == Op::Query;
        while !args.is_empty() {
            let (mut lets, visible) = (Vec::new(), self.visible.len());
            let first = args.remove(0);
            if *self.graph.op(first) == Op::Let
                && matches!(self.graph.op(self.graph.arg(first, 1)), Op::Variable { .. })
            {
                // Two lets turned out to have one value. An index cannot have a second name.
                let (second, variable) = self.graph.pair(first);
                args = self.graph.substitute_all(&args, second, variable);
                continue;
            }
            let first = match *self.graph.op(first) {
                Op::Let => self.extract_from_let(first, &mut lets),
                _ => self.extract(first, false, &mut lets),
            };
            match self.graph.op(first) {
                Op::Scan => {
                    args = self.extract_all(&args, paths::is_many(self.graph, self.graph.arg(first, 1)), &mut lets)
                }
                // No clause can follow a sort key.
                Op::SortKey { .. } => args = self.extract_all(&args, false, &mut lets),
                _ => {}
            }
            args.insert(0, first);
            self.visible.truncate(visible);
            for &new in lets.iter().filter(|_| is_query) {
                let (variable, value) = self.graph.pair(new);
                args = args.iter().map(|&arg| replace(self.graph, arg, value, variable)).collect();
            }
            if lets.is_empty() {
                let clause = self.inside(args.remove(0));
                if self.graph.op(clause).binds_onward() {
                    self.visible.push(self.graph.arg(clause, 0));
                }
                done.push(clause);
            } else {
                args.splice(0..0, lets);
            }
        }
        self.graph.with_args(id, &done)
    }

    /// A `let` that is in its place keeps its value, and gives up only what loops inside that repeat.
    fn extract_from_let(&mut self, clause: Id, lets: &mut Vec<Id>) -> Id {
        let (variable, value) = self.graph.pair(clause);
        let parts = self.extract_parts(value, false, lets);
        self.graph.with_args(clause, &[variable, parts])
    }

    fn is_ready(&self, id: Id) -> bool {
        self.graph.free(id).iter().all(|variable| self.visible.contains(variable))
    }

    /// `id` with a variable for each part that is ready and worth it; `lets` gains their bindings.
    fn extract(&mut self, id: Id, in_loop: bool, lets: &mut Vec<Id>) -> Id {
        let is_index = matches!(self.graph.op(id), Op::Index(_));
        if !(self.is_ready(id) && (is_index || in_loop && !self.only_indexes && is_costly(self.graph, id))) {
            return self.extract_parts(id, in_loop, lets);
        }
        if let Some(&known) = lets.iter().find(|&&known| self.graph.same(self.graph.arg(known, 1), id)) {
            return self.graph.arg(known, 0);
        }
        let variable = variable_for(self.graph, id);
        lets.push(self.graph.apply(Op::Let, &[variable, id]));
        self.visible.push(variable);
        variable
    }

    fn extract_parts(&mut self, id: Id, in_loop: bool, lets: &mut Vec<Id>) -> Id {
        let op = self.graph.op(id);
        let repeats = in_loop || op.binds() && !op.binds_onward();
        let args = self.extract_all(&self.graph.args(id), repeats, lets);
        self.graph.with_args(id, &args)
    }

    fn extract_all(&mut self, args: &[Id], mut in_loop: bool, lets: &mut Vec<Id>) -> Vec<Id> {
        let mut kept = Vec::new();
        for &arg in args {
            if *self.graph.op(arg) == Op::Let && self.is_ready(arg) && (in_loop || self.graph.free(arg).is_empty()) {
                // It moves whole, and so keeps the user's name. A second copy of it would bind that twice.
                if !self.visible.contains(&self.graph.arg(arg, 0)) {
                    self.visible.push(self.graph.arg(arg, 0));
                    lets.push(arg);
                }
                continue;
            }
            kept.push(match self.graph.op(arg) {
                Op::Let if !self.is_ready(arg) => self.extract_parts(arg, in_loop, lets),
                Op::Let => self.extract_from_let(arg, lets),
                _ => self.extract(arg, in_loop, lets),
            });
            in_loop |= *self.graph.op(arg) == Op::Scan && paths::is_many(self.graph, self.graph.arg(arg, 1));
        }
        kept
    }
}

fn is_attribute(op: &Op) -> bool {
    matches!(op, Op::Attribute | Op::CopyAttributes)
}

/// Whether it is an expression that walks over nodes, and that a variable can hold.
fn is_costly(graph: &Graph, id: Id) -> bool {
    let walks = |part: Id| match graph.op(part) {
        Op::Step(axis, _) => !matches!(axis, Axis::Attribute | Axis::Itself | Axis::Parent),
        Op::Filter | Op::Scan | Op::Each(_) | Op::Call(Function::Distinct | Function::Count) => true,
        _ => false,
    };
    // A count reads better than its string.
    let prints_number = *graph.op(id) == Op::Convert(Scalar::String) && graph.ty(graph.arg(id, 0)).nodes().is_none();
    graph.is_expr(id)
        && !prints_number
        && !matches!(graph.ty(id), Type::List(_))
        && !paths::is_slashes(graph, id)
        && graph.below(id).any(walks)
}

/// A new variable for `value`, named after it.
pub(super) fn variable_for(graph: &mut Graph, value: Id) -> Id {
    let noun = graph.noun(value);
    let name = match graph.op(value) {
        Op::Index(keep) => {
            let keys: Vec<String> =
                graph.args(graph.arg(value, 1)).into_iter().map(|key| key_noun(graph, key)).collect();
            let what = match keep {
                Keep::Values(_) => graph.noun(graph.arg(value, 2)),
                Keep::Number { .. } => {
                    let number = graph.arg(graph.arg(value, 2), 1);
                    describe(graph, number, &graph.noun(number))
                }
                _ => noun,
            };
            format!("{what}-by-{}", keys.join("-and-"))
        }
        _ => describe(graph, value, &noun),
    };
    graph.variable(&name, false, graph.ty(value), graph.span(value))
}

fn key_noun(graph: &Graph, key: Id) -> String {
    match graph.ty(key) {
        Type::Nodes(_) if graph.size(key) == 1 => "identity".into(),
        _ if graph.size(key) <= 2 && graph.below(key).all(|it| !matches!(graph.op(it), Op::Step(..))) => "value".into(),
        _ => graph.noun(key),
    }
}

fn describe(graph: &Graph, value: Id, noun: &str) -> String {
    match graph.op(value) {
        Op::Count | Op::Call(Function::Count) => format!("{noun}-count"),
        Op::Aggregate(aggregate) | Op::Call(Function::Aggregate(aggregate)) => format!("{}-{noun}", aggregate.name()),
        Op::Exists | Op::Call(Function::NonEmpty) => format!("has-{noun}"),
        _ if graph.ty(value).is_many() && graph.free(value).is_empty() => format!("all-{noun}"),
        _ => noun.into(),
    }
}

/// `id` with `variable` wherever it computes `value`, but for indexes, which want to see their paths.
pub(super) fn replace(graph: &mut Graph, id: Id, value: Id, variable: Id) -> Id {
    if graph.same(id, value) {
        variable
    } else if graph.size(id) <= graph.size(value) || matches!(graph.op(id), Op::Index(_)) {
        id
    } else {
        graph.map_args(id, |graph, arg| replace(graph, arg, value, variable))
    }
}
