//! A walk from the outside in that knows how deep in loops each variable is bound.

use rustc_hash::FxHashMap;

use crate::graph::{Graph, Id, Op, paths};
use crate::plan::{Axis, Function, Kinds, NodeTest};

/// How often a value changes: 0 never, 1 with the main document, and from 2 on with each loop further in.
pub(super) type Level = usize;

pub(super) const DOCUMENT: Level = 1;

/// The variables around a node.
pub(super) struct Loops {
    /// The level of the innermost loop.
    pub depth: Level,
    /// The innermost level that comes once for a document. A rule for the root or the outermost element adds one.
    pub once: Level,
    variables: FxHashMap<Id, Bound>,
    /// The main document or the input that the query reads, if it reads no other.
    only_source: Option<Id>,
}

struct Bound {
    level: Level,
    /// The set that it ranges over, or the value that it names.
    source: Option<Id>,
    is_name: bool,
}

/// Gives a node to stand for the one at hand. The last argument is its later siblings.
pub(super) trait Rule: FnMut(&mut Graph, &Loops, Id, &[Id]) -> Option<Id> {}
impl<T: FnMut(&mut Graph, &Loops, Id, &[Id]) -> Option<Id>> Rule for T {}

/// Applies `rule` to each node until it gives nothing, then goes on to that node's operands.
pub(super) fn walk(graph: &mut Graph, root: Id, rule: &mut impl Rule) -> Id {
    let is_named = |id| matches!(graph.op(id), Op::Root | Op::Input { .. });
    let is_computed = |id| matches!(graph.op(id), Op::Call(Function::Documents, _));
    let mut sources = graph.below(root).filter(|&id| is_named(id) || is_computed(id));
    let only_source =
        sources.next().filter(|&first| is_named(first) && sources.all(|other| graph.op(other) == graph.op(first)));
    drop(sources);
    Loops { depth: DOCUMENT, once: DOCUMENT, variables: FxHashMap::default(), only_source }.visit(
        graph,
        root,
        &[],
        None,
        rule,
    )
}

impl Loops {
    pub fn level(&self, graph: &Graph, id: Id) -> Level {
        self.level_without(graph, id, None)
    }

    /// The level of all that `id` depends on beside `own`.
    pub fn level_without(&self, graph: &Graph, id: Id, own: impl Into<Option<Id>>) -> Level {
        let own = own.into();
        let of = |variable| self.variables.get(variable).map_or(Level::MAX, |bound| bound.level);
        let levels = graph.free(id).iter().filter(|&&variable| Some(variable) != own).map(of);
        levels.fold(if graph.reads_main(id) { DOCUMENT } else { 0 }, Level::max)
    }

    /// The set that a variable ranges over.
    pub fn range(&self, variable: Id) -> Option<Id> {
        self.variables.get(&variable).filter(|bound| !bound.is_name)?.source
    }

    /// The value that a variable names.
    pub fn value(&self, variable: Id) -> Option<Id> {
        self.variables.get(&variable).filter(|bound| bound.is_name)?.source
    }

    /// Whether the length of a list can grow with the document.
    pub fn is_large(&self, graph: &Graph, list: Id) -> bool {
        graph.below(list).any(|part| match graph.op(part) {
            Op::Root | Op::Input { .. } | Op::Step { axis: Axis::Descendant, .. } => true,
            Op::Field { ty, .. } => ty.is_many(),
            _ => self.value(part).is_some_and(|value| graph.ty(value).is_many() && self.is_large(graph, value)),
        })
    }

    /// Whether `set` is worth an index when it is compared with `probe`.
    ///
    /// It is not if it is a field of an outer record, and the inner loop runs over other records.
    pub fn is_searched_again(&self, graph: &Graph, set: Id, probe: Id) -> bool {
        let level = self.level(graph, set);
        let whole = self.value(set).unwrap_or(set);
        let (start, axes) = paths::split(graph, whole);
        let is_sibling = |&variable: &Id| {
            self.level(graph, variable) > level
                && self.range(variable).is_some_and(|range| {
                    let (from, axes) = paths::split(graph, self.value(range).unwrap_or(range));
                    // A node has few ancestors.
                    from == start && !matches!(axes[..], [Axis::Ancestor | Axis::AncestorOrSelf])
                })
        };
        let is_large = level <= DOCUMENT
            || axes.contains(&Axis::Descendant)
            || matches!(graph.op(self.value(start).unwrap_or(start)), Op::Field { .. })
            || graph.free(probe).iter().any(is_sibling);
        graph.is_many(set) && self.level(graph, probe) > level && is_large
    }

    /// The main document or the input in which all nodes of a set lie, if that is known.
    pub fn home(&self, graph: &Graph, set: Id) -> Option<Id> {
        self.only_source.or_else(|| match *graph.op(set) {
            Op::Root | Op::Input { .. } => Some(set),
            Op::Step { from, .. } => self.home(graph, from),
            Op::Variable { .. } => self.home(graph, self.variables.get(&set)?.source?),
            Op::Lookup { index, .. } => self.home(graph, graph.as_index(index)?.records),
            Op::Field { group, place, .. } => self.home(graph, graph.grouped(self.range(group)?, place)),
            Op::Union(ref sets) => {
                let homes: Vec<Id> = sets.iter().map(|&part| self.home(graph, part)).collect::<Option<_>>()?;
                homes.windows(2).all(|pair| graph.same(pair[0], pair[1])).then(|| homes[0])
            }
            _ => self.home(graph, graph.superset(set)?),
        })
    }

    fn enter(&mut self, graph: &Graph, variable: Id, source: Option<Id>) {
        self.depth += usize::from(source.is_none_or(|set| graph.is_many(set)));
        self.variables.insert(variable, Bound { level: self.depth, source, is_name: false });
    }

    /// `over` is the set that the node would be a predicate of.
    fn visit(&mut self, graph: &mut Graph, mut id: Id, later: &[Id], over: Option<Id>, rule: &mut impl Rule) -> Id {
        if graph.size(id) == 1 {
            return id;
        }
        while let Some(next) = rule(graph, self, id, later) {
            id = next;
        }
        let (mut operands, outside) = (graph.few_operands(id), (self.depth, self.once));
        self.once += usize::from(is_rule_for_top(graph, graph.op(id)));
        if let Some(variable) = graph.op(id).bound_inside() {
            self.enter(graph, variable, over);
        }
        // A step or a filter has its set before its predicates.
        let mut filtered = None;
        for place in 0..operands.len() {
            let operand = self.visit(graph, operands[place], &operands[place + 1..], filtered, rule);
            operands[place] = operand;
            match (graph.op(id), graph.op(operand)) {
                (Op::Filter { .. }, _) => filtered = filtered.or(Some(operand)),
                (Op::Step { axis, test, predicates, .. }, _) if filtered.is_none() && !predicates.is_empty() => {
                    filtered = Some(graph.step(operand, *axis, test.clone(), &[], graph.span(id)));
                }
                (_, &Op::Scan { variable, set }) => self.enter(graph, variable, Some(set)),
                (_, &Op::Let { variable, value }) => {
                    let level = self.level(graph, value);
                    self.variables.insert(variable, Bound { level, source: Some(value), is_name: true });
                }
                _ => {}
            }
        }
        (self.depth, self.once) = outside;
        graph.with_operands(id, &operands)
    }
}

fn is_rule_for_top(graph: &Graph, op: &Op) -> bool {
    let Op::Rule { variable, condition, .. } = *op else { return false };
    let is_outermost = |test: Id| {
        let absent = graph.as_not(test).and_then(|it| graph.as_non_empty(it)).map(|it| graph.op(it));
        matches!(absent, Some(Op::Step { from, axis: Axis::Parent, test: NodeTest::Any, .. }) if *from == variable)
    };
    graph.set(variable).kinds == Kinds::ROOT || graph.conjuncts(condition).into_iter().any(is_outermost)
}
