//! Moves each condition to the earliest element at which it is ready, also out of nested scopes.
//!
//! ```text
//! before: match $a in //a, $b in $a/b where $b/@x = 1 and exists { $c in //c where $a/@y = 2 }
//! after:  match $a in //a[@y = 2], $b in $a/b[@x = 1] where //c
//! ```

use crate::graph::{Filtered, Graph, Id, Op, RuleId, Scope};
use crate::pattern::{Kind, Pattern};

/// The largest value that is written out again so that a join can be seen through its name.
const INLINE_AT_MOST: usize = 60;

pub(super) fn run(graph: &mut Graph, root: Id) -> Id {
    graph.settle(root, RuleId::PushPredicates, |graph, id| {
        out_of_filter(graph, id).or_else(|| out_of_body(graph, id)).or_else(|| {
            let scope = graph.as_scope(id).filter(|_| graph.op(id).has_pattern())?;
            let pattern = Pattern::of(graph, &scope.clauses);
            let mut pushdown = Pushdown { graph, id, scope, pattern };
            (pushdown.through_names())
                .or_else(|| pushdown.schedule_conditions())
                .or_else(|| pushdown.out_of_exists())
                .or_else(|| pushdown.onto_scan())
        })
    })
}

/// Only [`out_of_filter`], for the filters that the join passes make.
pub(super) fn out_of_filters(graph: &mut Graph, root: Id) -> Id {
    graph.settle(root, RuleId::OutOfFilters, out_of_filter)
}

/// `X[a and b]` has a node if `a` holds and `X[b]` has one, where `a` is not about the node.
fn out_of_filter(graph: &mut Graph, id: Id) -> Option<Id> {
    let Filtered { set, variable, conditions } = graph.as_filtered(graph.as_non_empty(id)?)?;
    if conditions.iter().all(|&condition| graph.mentions(condition, variable)) {
        return None;
    }
    let pattern = Pattern::of_element(graph, variable, &conditions);
    let rest = graph.filter(set, variable, pattern.conditions(variable));
    let has_node = graph.non_empty(rest);
    Some(graph.and(&[pattern.initial_conditions(), &[has_node]].concat()))
}

/// A loop whose body is only `if c then x else ()` has the condition `c`.
fn out_of_body(graph: &mut Graph, id: Id) -> Option<Id> {
    let Op::For { ref scope, ref order, body } = *graph.op(id) else { return None };
    let [choice] = *graph.members(body) else { return None };
    let Op::Choose { condition, yes, no } = *graph.op(choice) else { return None };
    if !graph.members(no).is_empty() {
        return None;
    }
    let (mut scope, order) = (scope.clone(), order.clone());
    scope.push(graph.apply(Op::Where(condition)));
    Some(graph.replace(id, Op::For { scope, order, body: yes }))
}

/// A node that has a scope. Each method gives the node after one kind of change, if that applies.
struct Pushdown<'g> {
    graph: &'g mut Graph,
    id: Id,
    scope: Scope,
    pattern: Pattern,
}

impl Pushdown<'_> {
    fn with_clauses(&mut self, clauses: Vec<Id>) -> Id {
        self.graph.with_scope(self.id, &Scope { clauses, result: self.scope.result.clone() })
    }

    /// The clauses without those for `conditions`.
    fn without(&self, conditions: &[Id]) -> Vec<Id> {
        let stays = |clause: &Id| self.graph.as_where(*clause).is_none_or(|it| !conditions.contains(&it));
        self.scope.clauses.iter().copied().filter(stays).collect()
    }

    /// Writes out a named value in the conditions that relate its element to another, so that they can move onto it.
    fn through_names(&mut self) -> Option<Id> {
        let (graph, pattern) = (&*self.graph, &self.pattern);
        let is_element = |variable: &Id| pattern.kind(*variable) == Kind::Element;
        let (variable, value, place) = self.scope.clauses.iter().rev().find_map(|&clause| {
            let Op::Let { variable, value } = *graph.op(clause) else { return None };
            let earlier_elements = pattern.variables().take_while(|&it| it != variable).filter(is_element).count();
            let is_in_loop = !graph.free(self.id).is_empty() || earlier_elements > 1;
            if !is_in_loop || !pattern.needs(variable).any(|it| is_element(&it)) {
                return None;
            }
            let fits = |&clause: &Id| {
                graph.as_where(clause).is_some()
                    && (1..=INLINE_AT_MOST).contains(&(graph.size(value) * graph.uses(clause, variable)))
            };
            Some((variable, value, self.scope.clauses.iter().position(fits)?))
        })?;
        let mut clauses = self.scope.clauses.clone();
        clauses[place] = self.graph.substitute(clauses[place], variable, value);
        Some(self.with_clauses(clauses))
    }

    /// Puts each condition right after the last binding that it mentions. The methods below count on that.
    fn schedule_conditions(&mut self) -> Option<Id> {
        let scheduled = self.pattern.schedule(self.graph, &self.scope.clauses);
        (scheduled != self.scope.clauses).then(|| self.with_clauses(scheduled))
    }

    /// The conditions of an `exists` that need none of its variables belong to the scope around it.
    fn out_of_exists(&mut self) -> Option<Id> {
        let mut conditions = self.pattern.initial_conditions().to_vec();
        if conditions.is_empty() || !matches!(self.graph.op(self.id), Op::Exists { .. }) {
            return None;
        }
        let rest = self.without(&conditions);
        if !rest.is_empty() {
            conditions.push(self.with_clauses(rest));
        }
        Some(self.graph.and(&conditions))
    }

    /// Makes the conditions of an element a predicate of its set.
    ///
    /// A condition with loops of its own stays a clause of the outermost loop, where it reads better and gains nothing.
    fn onto_scan(&mut self) -> Option<Id> {
        let graph = &*self.graph;
        let has_loop = |it: Id| graph.below(it).any(|it| *graph.op(it) == Op::Root || graph.op(it).bound().is_some());
        let mut outermost = matches!(graph.op(self.id), Op::For { .. }) && graph.free(self.id).is_empty();
        let (scan, variable, set, moving) = self.scope.clauses.iter().find_map(|&scan| {
            let Op::Scan { variable, set } = *graph.op(scan) else { return None };
            let conditions = self.pattern.conditions(variable).iter().copied();
            let stays = |it: Id| graph.scans_groups(scan) || outermost && has_loop(it);
            let moving: Vec<Id> = conditions.filter(|&it| !stays(it)).collect();
            outermost = false;
            (!moving.is_empty()).then_some((scan, variable, set, moving))
        })?;
        let node = self.graph.fresh_like(variable);
        let conditions = self.graph.substitute_all(&moving, variable, node);
        let set = self.graph.filter(set, node, &conditions);
        let narrowed = self.graph.replace(scan, Op::Scan { variable, set });
        let clauses = self.without(&moving).into_iter().map(|it| if it == scan { narrowed } else { it }).collect();
        Some(self.with_clauses(clauses))
    }
}
