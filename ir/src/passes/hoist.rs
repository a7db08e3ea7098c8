//! Computes once, outside a loop, what does not depend on it.
//!
//! ```text
//! before: match $o in //object where $o/price > avg(//price)
//! after:  match $avg-price = avg(//price), $o in //object where $o/price > $avg-price
//! ```

use rustc_hash::FxHashMap;

use crate::graph::{Graph, Id, Keep, Op, paths};
use crate::plan::{Axis, Function, Scalar, Type};

pub(super) fn run(graph: &mut Graph, root: Id) -> Id {
    Hoist { graph, only_indexes: false, visible: Vec::new() }.inside(root)
}

/// Moves only the indexes, and the names that they need.
pub(super) fn indexes(graph: &mut Graph, root: Id) -> Id {
    let has_index = graph.below(root).any(|id| is_index(graph, id));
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
        let result = if self.graph.op(id).clauses().is_some() { self.scope(id) } else { self.operands(id) };
        self.visible.truncate(outside);
        result
    }

    fn operands(&mut self, id: Id) -> Id {
        let bound = self.graph.op(id).bound_inside();
        let repeats = bound.is_some() || is_index(self.graph, id);
        self.visible.extend(bound);
        let mut operands = self.graph.few_operands(id);
        for operand in &mut operands {
            let body = if repeats { self.with_own_scope(*operand) } else { *operand };
            *operand = self.inside(body);
            self.visible.extend(self.graph.op(*operand).bound_onward());
        }
        self.graph.with_operands(id, &operands)
    }

    /// The body of a predicate, a key or a change has no scope for a `let`, so it gets one if it needs one.
    fn with_own_scope(&mut self, id: Id) -> Id {
        let is_attribute = |&it: &Id| matches!(self.graph.op(it), Op::Attribute { .. } | Op::CopyAttributes(_));
        let is_content = matches!(self.graph.op(id), Op::Sequence(members) if !members.iter().any(is_attribute));
        let is_condition = self.graph.is_expr(id) && self.graph.ty(id) == Type::Value(Scalar::Boolean);
        if !is_content && !is_condition {
            return id;
        }
        let (mut scope, visible) = (Vec::new(), self.visible.len());
        // Anything else is too small a gain for the scope that it would take.
        let only_indexes = std::mem::replace(&mut self.only_indexes, true);
        let body = self.extract(id, false, &mut scope);
        self.only_indexes = only_indexes;
        self.visible.truncate(visible);
        if scope.is_empty() {
            return id;
        }
        if is_content {
            let once = self.graph.apply(Op::For { scope, order: Vec::new(), body });
            return self.graph.sequence(&[once]);
        }
        scope.push(self.graph.apply(Op::Where(body)));
        self.graph.apply(Op::Exists { scope })
    }

    /// Takes the clauses and then the results in turn, and puts before each the `let`s that can stand there.
    fn scope(&mut self, id: Id) -> Id {
        let (mut pending, mut done) = (self.graph.operands(id), Vec::new());
        let is_query = matches!(self.graph.op(id), Op::Query { .. });
        while !pending.is_empty() {
            let (mut lets, visible) = (Vec::new(), self.visible.len());
            let first = pending.remove(0);
            let first = match *self.graph.op(first) {
                // Two lets turned out to have one value. An index cannot have a second name.
                Op::Let { variable, value } if matches!(self.graph.op(value), Op::Variable { .. }) => {
                    pending = self.graph.substitute_all(&pending, variable, value);
                    continue;
                }
                Op::Let { variable, value } => self.extract_from_let(first, variable, value, &mut lets),
                _ => self.extract(first, false, &mut lets),
            };
            match *self.graph.op(first) {
                Op::Scan { set, .. } => pending = self.extract_all(&pending, self.graph.is_many(set), &mut lets),
                // No clause can follow a sort key, or the first key of a group.
                ref op if !op.is_clause() => pending = self.extract_all(&pending, false, &mut lets),
                _ => {}
            }
            pending.insert(0, first);
            self.visible.truncate(visible);
            if is_query {
                pending = reuse(self.graph, &pending, &lets);
            }
            if lets.is_empty() {
                let clause = self.inside(pending.remove(0));
                self.visible.extend(self.graph.op(clause).bound_onward());
                done.push(clause);
            } else {
                pending.splice(0..0, lets);
            }
        }
        self.graph.with_operands(id, &done)
    }

    /// A `let` that is in its place keeps its value, and gives up only what loops inside that repeat.
    fn extract_from_let(&mut self, clause: Id, variable: Id, value: Id, lets: &mut Vec<Id>) -> Id {
        let value = self.extract_parts(value, false, lets);
        self.graph.replace(clause, Op::Let { variable, value })
    }

    fn is_ready(&self, id: Id) -> bool {
        self.graph.free(id).iter().all(|variable| self.visible.contains(variable))
    }

    /// `id` with a variable for each part that is ready and worth it; `lets` gains their bindings.
    fn extract(&mut self, id: Id, in_loop: bool, lets: &mut Vec<Id>) -> Id {
        if self.graph.size(id) == 1 {
            return id;
        }
        let is_worth_it = || is_index(self.graph, id) || in_loop && !self.only_indexes && is_costly(self.graph, id);
        if !(self.is_ready(id) && is_worth_it()) {
            return self.extract_parts(id, in_loop, lets);
        }
        let mut known = lets.iter().filter_map(|&known| self.graph.op(known).as_binding());
        if let Some((variable, _)) = known.find(|&(_, value)| self.graph.same(value, id)) {
            return variable;
        }
        let variable = variable_for(self.graph, id);
        lets.push(self.graph.apply(Op::Let { variable, value: id }));
        self.visible.push(variable);
        variable
    }

    fn extract_parts(&mut self, id: Id, in_loop: bool, lets: &mut Vec<Id>) -> Id {
        let repeats = in_loop || self.graph.op(id).bound_inside().is_some();
        let operands = self.extract_all(&self.graph.few_operands(id), repeats, lets);
        self.graph.with_operands(id, &operands)
    }

    fn extract_all(&mut self, operands: &[Id], mut in_loop: bool, lets: &mut Vec<Id>) -> Vec<Id> {
        let mut kept = Vec::new();
        for &operand in operands {
            match *self.graph.op(operand) {
                Op::Let { .. } if !self.is_ready(operand) => kept.push(self.extract_parts(operand, in_loop, lets)),
                // It moves whole, and so keeps the user's name. A second copy of it would bind that twice.
                Op::Let { variable, .. } if in_loop || self.graph.free(operand).is_empty() => {
                    if !self.visible.contains(&variable) {
                        self.visible.push(variable);
                        lets.push(operand);
                    }
                }
                Op::Let { variable, value } => kept.push(self.extract_from_let(operand, variable, value, lets)),
                _ => kept.push(self.extract(operand, in_loop, lets)),
            }
            in_loop |= matches!(*self.graph.op(operand), Op::Scan { set, .. } if self.graph.is_many(set));
        }
        kept
    }
}

fn is_index(graph: &Graph, id: Id) -> bool {
    matches!(graph.op(id), Op::Index { .. })
}

/// Whether it is an expression that walks over nodes, and that a variable can hold.
fn is_costly(graph: &Graph, id: Id) -> bool {
    let walks = |part: Id| match graph.op(part) {
        Op::Step { axis, .. } => !matches!(axis, Axis::Attribute | Axis::Itself | Axis::Parent),
        Op::Filter { .. } | Op::Scan { .. } | Op::Each(..) | Op::Call(Function::Distinct | Function::Count, _) => true,
        Op::Call(Function::Tokenize | Function::StringToCodepoints | Function::Aggregate(_) | Function::Join, list) => {
            !matches!(graph.op(list[0]), Op::List(_))
        }
        Op::Regex { .. } => true,
        _ => false,
    };
    // A count reads better than its string.
    let prints_number = matches!(*graph.op(id), Op::Convert(Scalar::String, from) if graph.ty(from).nodes().is_none());
    graph.is_expr(id)
        && !prints_number
        && !matches!(graph.op(id), Op::Each(..) | Op::List(_) | Op::Groups { .. })
        && paths::before_slashes(graph, id).is_none()
        && graph.below(id).any(walks)
}

/// A new variable for `value`, named after it.
pub(crate) fn variable_for(graph: &mut Graph, value: Id) -> Id {
    let name = match graph.op(value) {
        Op::Index { keys, keep, .. } => {
            let keys: Vec<String> = keys.iter().map(|&key| key_noun(graph, key)).collect();
            let what = match *keep {
                Keep::Values { values, .. } => graph.noun(values),
                Keep::Number { per_group, .. } if let Op::PerGroup { value, .. } = *graph.op(per_group) => {
                    describe(graph, value)
                }
                _ => graph.noun(value),
            };
            match (keep, &keys[..]) {
                (Keep::Running { comparison, .. }, [only]) if only == "value" && comparison.of_nodes() => {
                    format!("{what}-in-order")
                }
                (Keep::Running { order, .. }, [only]) if only == "value" => format!("{what}-by-{}", graph.noun(*order)),
                _ => format!("{what}-by-{}", keys.join("-and-")),
            }
        }
        _ => describe(graph, value),
    };
    graph.variable_for(value, &name, false, graph.span(value))
}

fn key_noun(graph: &Graph, key: Id) -> String {
    let has_step = || graph.below(key).any(|it| matches!(graph.op(it), Op::Step { .. }));
    match graph.ty(key) {
        Type::Nodes(_) if graph.size(key) == 1 => "identity".into(),
        _ if graph.size(key) <= 2 && !has_step() => "value".into(),
        _ => graph.noun(key),
    }
}

fn describe(graph: &Graph, value: Id) -> String {
    let noun = graph.noun(value);
    match graph.op(value) {
        Op::Count { .. } | Op::Call(Function::Count, _) => format!("{noun}-count"),
        Op::Aggregate { aggregate, .. } | Op::Call(Function::Aggregate(aggregate), _) => {
            format!("{}-{noun}", aggregate.name())
        }
        Op::Call(Function::Significant | Function::InRange, number) => describe(graph, number[0]),
        Op::Exists { .. } | Op::Call(Function::NonEmpty, _) => format!("has-{noun}"),
        _ if graph.ty(value).is_many() && graph.free(value).is_empty() => format!("all-{noun}"),
        _ => noun,
    }
}

/// Each of `all` with the variable of a `Let` wherever it computes that value, but for indexes, which want to see their paths.
pub(super) fn reuse(graph: &mut Graph, all: &[Id], lets: &[Id]) -> Vec<Id> {
    fn inside(graph: &mut Graph, id: Id, named: &FxHashMap<u64, Vec<(Id, Id)>>) -> Id {
        match named.get(&graph.shape(id)).and_then(|alike| alike.iter().find(|(_, value)| graph.same(id, *value))) {
            Some(&(variable, _)) => variable,
            None if is_index(graph, id) => id,
            None => graph.map_operands(id, |graph, operand| inside(graph, operand, named)),
        }
    }
    let mut named: FxHashMap<u64, Vec<(Id, Id)>> = FxHashMap::default();
    for (variable, value) in lets.iter().filter_map(|&clause| graph.op(clause).as_binding()) {
        named.entry(graph.shape(value)).or_default().push((variable, value));
    }
    if named.is_empty() { all.into() } else { all.iter().map(|&id| inside(graph, id, &named)).collect() }
}
