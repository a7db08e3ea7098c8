//! Queries that do one conversion of a pattern again, on exactly the nodes that the conditions before it let through.
//!
//! ```text
//! pattern: match $r in //ref, $o in //o where $o/@id = $r and $o/size > 5 …
//! probe:   match $o in //o where exists { $r in //ref where $o/@id = $r } return missing(number($o/size))
//! ```
//!
//! The passes may test the size of every `o` before the join. That keeps the answer, but it converts text which the
//! pattern, as it is written, never looks at. A probe has the conversion in its result, which no pass moves.

use super::{Graph, Id, Op, QueryGraph, paths};
use crate::plan::{Axis, Function, Scalar};

/// A pattern with more conversions gets no probes, since each is optimised by itself.
const MOST: usize = 32;

impl QueryGraph {
    /// For a lowered pattern in which a pass may move a conversion before a condition, a probe for each conversion.
    ///
    /// In a probe, the conversion has the span of the query. Taking the first node of a set counts as one.
    pub fn probes(&self) -> Vec<Self> {
        let mut finder = Finder { graph: self.graph.clone(), context: Vec::new(), found: Vec::new() };
        finder.visit(self.root);
        let Finder { mut graph, found, .. } = finder;
        if found.len() > MOST {
            return Vec::new();
        }
        let span = graph.span(self.root);
        let probes: Vec<(Id, bool)> = found.into_iter().filter_map(|it| it.probe(&mut graph, span)).collect();
        if !probes.iter().any(|&(_, can_move)| can_move) {
            return Vec::new();
        }
        let query = |(matches, _)| {
            let items = graph.sequence(&[matches]);
            let root = graph.add(Op::Query { shared: Vec::new(), items }, span);
            let mut query = Self { name: self.name.clone(), wrapped: true, graph: graph.clone(), root };
            query.compact();
            query
        };
        probes.into_iter().map(query).collect()
    }
}

struct Conversion {
    op: Op,
    /// The bindings and the conditions under which it is done.
    context: Vec<Id>,
}

struct Finder {
    graph: Graph,
    context: Vec<Id>,
    found: Vec<Conversion>,
}

impl Finder {
    fn visit(&mut self, id: Id) {
        let (op, outside) = (self.graph.op(id).clone(), self.context.len());
        if converts(&self.graph, &op) && self.found.len() <= MOST {
            self.found.push(Conversion { op: op.clone(), context: self.context.clone() });
        }
        match op {
            // A name is computed where it is used, under conditions that are not known here.
            Op::Let { .. } => {}
            Op::And(ref parts) | Op::Or(ref parts) => parts.iter().for_each(|&part| {
                self.visit(part);
                self.assume(part, matches!(op, Op::And(_)));
            }),
            Op::If { condition, yes, no } | Op::Choose { condition, yes, no } => {
                self.visit(condition);
                for (branch, holds) in [(yes, true), (no, false)] {
                    self.assume(condition, holds);
                    self.visit(branch);
                    self.context.truncate(outside);
                }
            }
            Op::Filter { set, predicate } if !self.graph.is_positional(predicate) => {
                self.visit(set);
                let (variable, condition) = self.graph.predicate_parts(predicate);
                self.context.push(self.graph.apply(Op::Scan { variable, set }));
                self.visit(condition);
            }
            _ => self.graph.operands(id).into_iter().for_each(|operand| {
                self.visit(operand);
                self.context.extend(self.graph.op(operand).is_clause().then_some(operand));
            }),
        }
        self.context.truncate(outside);
    }

    fn assume(&mut self, condition: Id, holds: bool) {
        let condition = if holds { condition } else { self.graph.not(condition) };
        self.context.push(self.graph.apply(Op::Where(condition)));
    }
}

fn converts(graph: &Graph, op: &Op) -> bool {
    use Function::{Day, Earliest, Latest, LocalName, Month, Name, NamespaceUri, Year};
    let is_many = |id: &Id| graph.ty(*id).nodes().is_some() && graph.is_many(*id);
    match op {
        Op::Convert(Scalar::String, from) => is_many(from),
        Op::Convert(..) | Op::Call(Earliest | Latest | Year | Month | Day, _) => true,
        Op::Each(scalar, _) => *scalar != Scalar::String,
        Op::Call(Name | LocalName | NamespaceUri, sets) => sets.iter().any(is_many),
        _ => false,
    }
}

impl Conversion {
    /// The probe's content, and whether its conditions look beyond the records of the conversion.
    ///
    /// There is none unless it goes through the main document once, and stays near each record.
    fn probe(mut self, graph: &mut Graph, span: crate::Span) -> Option<(Id, bool)> {
        if self.context.iter().any(|&clause| graph.scans_groups(clause)) {
            return None;
        }
        if let Op::Each(scalar, set) = self.op {
            let (set, variable) = (self.unnest(graph, set), graph.node_of(set));
            self.context.push(graph.apply(Op::Scan { variable, set }));
            self.op = Op::Convert(scalar, variable);
        }
        let conversion = graph.add(self.op, span);
        let (mut scope, others) = graph.bindings_for(&self.context, conversion);
        let (&first, later) = scope.split_first()?;
        let has = |id: Id, wanted: fn(&Op) -> bool| graph.below(id).any(|part| wanted(graph.op(part)));
        if !graph.reads_main(first) || later.iter().chain([&conversion]).any(|&it| has(it, reaches_far)) {
            return None;
        }
        let can_move = others.iter().any(|&it| matches!(graph.op(it), Op::Scan { .. }) || has(it, reaches_far));
        if !others.is_empty() {
            let reached = graph.apply(Op::Exists { scope: others });
            scope.push(graph.apply(Op::Where(reached)));
        }
        let text = match graph.ty(conversion).scalar()? {
            Scalar::String => conversion,
            _ => {
                let missing = graph.call(Function::Missing, &[conversion]);
                graph.string(missing)
            }
        };
        let value = graph.apply(Op::Value(text));
        let matches = graph.for_matches(scope, Vec::new(), &[value]);
        graph.free(matches).is_empty().then(|| (graph.duplicate(matches), can_move))
    }

    /// Moves the join in `//o[@id = $r]/size` into the context, and gives the rest of the path.
    fn unnest(&mut self, graph: &mut Graph, path: Id) -> Id {
        let is_join = |id: &Id| graph.unfiltered(*id).is_some_and(|set| graph.free(set).is_empty());
        let prefixes = std::iter::successors(Some(path), |&it| paths::prefix(graph, it));
        let join = prefixes.take_while(|&it| !graph.free(it).is_empty()).find(is_join);
        let Some((join, filtered)) = join.and_then(|join| Some((join, graph.as_filtered(join)?))) else { return path };
        let condition = graph.and(&filtered.conditions);
        self.context.push(graph.apply(Op::Scan { variable: filtered.variable, set: filtered.set }));
        self.context.push(graph.apply(Op::Where(condition)));
        paths::restart(graph, path, join, filtered.variable)
    }
}

fn reaches_far(op: &Op) -> bool {
    use Axis::{Attribute, Child, Descendant, DescendantOrSelf, Itself};
    match op {
        Op::Step { axis, .. } => !matches!(axis, Attribute | Child | Descendant | DescendantOrSelf | Itself),
        _ => matches!(op, Op::Root | Op::Input { .. }),
    }
}
