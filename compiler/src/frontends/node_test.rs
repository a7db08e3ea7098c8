//! Turns the set of all that a pattern of XSLT matches into tests of one node.
//!
//! ```text
//! set:  //list[@n]/item
//! test: self::item and parent::list[@n]
//! ```

use patc_ir::graph::{Graph, Id, Op, paths};
use patc_ir::plan::{Axis, Comparison, Kinds, NodeTest};
use patc_ir::{Diagnostic, Span};

/// Unions inside a path multiply.
const MOST_ALTERNATIVES: usize = 1000;

/// One alternative of a rule's path: the parts of an [`Op::Rule`].
#[derive(Clone)]
pub struct Pattern {
    pub variable: Id,
    pub test: NodeTest,
    pub condition: Id,
    /// Whether it matches only the outermost element.
    pub is_outermost: bool,
    /// The number of steps and predicates, and how much the last step asks for.
    pub specificity: (usize, u8),
}

#[derive(Clone)]
struct Step {
    /// Whether `//` stands before it.
    deep: bool,
    axis: Axis,
    test: NodeTest,
    /// Up to the last predicate that asks for a position.
    counted: Vec<Id>,
    filters: Vec<Id>,
    span: Span,
}

impl Pattern {
    /// Every node of some kinds.
    pub fn of_kinds(graph: &mut Graph, name: &str, (kinds, test): (Kinds, NodeTest), span: Span) -> Self {
        let (variable, condition) = (graph.node_of_kinds(name, kinds, span), graph.and(&[]));
        Self { variable, test, condition, is_outermost: false, specificity: (0, 0) }
    }

    pub fn is_unconditional(&self, graph: &Graph) -> bool {
        *graph.op(self.condition) == Op::Boolean(true)
    }
}

/// The kinds of node that `node()` finds.
pub fn children() -> Kinds {
    Kinds::ELEMENT | Kinds::TEXT | Kinds::COMMENT | Kinds::PROCESSING_INSTRUCTION
}

/// One pattern for each alternative of a set. `current` stands for the node in its predicates.
pub fn of_set(graph: &mut Graph, set: Id, current: Id, span: Span) -> Result<Vec<Pattern>, Diagnostic> {
    Ok(chains(graph, set)?.iter().map(|steps| pattern(graph, steps, current, span)).collect())
}

pub fn no_pattern(span: Span) -> Diagnostic {
    Diagnostic::error("the path of a rule has only steps to children and attributes")
        .at(span, "this is something else")
        .hint("anything else can stand in a predicate, as in `item[ancestor::list]` or `*[. = $name]`")
}

/// The ways from the root to the nodes of a set.
fn chains(graph: &Graph, set: Id) -> Result<Vec<Vec<Step>>, Diagnostic> {
    let span = graph.span(set);
    let all = match graph.op(set) {
        op if op.is_main_root() => vec![Vec::new()],
        Op::Union(sets) => sets.iter().map(|&it| chains(graph, it)).collect::<Result<Vec<_>, _>>()?.concat(),
        &Op::Filter { set, predicate } if !graph.is_positional(predicate) => {
            let mut all = chains(graph, set)?;
            for steps in &mut all {
                steps.last_mut().ok_or_else(|| no_pattern(span))?.filters.push(predicate);
            }
            all
        }
        Op::Step { from, axis: axis @ (Axis::Child | Axis::Attribute | Axis::Descendant), test, predicates }
            if *axis != Axis::Descendant || predicates.is_empty() =>
        {
            let above = paths::before_slashes(graph, *from);
            let (deep, counted) = (above.is_some() || *axis == Axis::Descendant, predicates.clone());
            let axis = if *axis == Axis::Attribute { Axis::Attribute } else { Axis::Child };
            let step = Step { deep, axis, test: test.clone(), counted, filters: Vec::new(), span };
            let mut all = chains(graph, above.unwrap_or(*from))?;
            all.retain(|steps| steps.last().is_none_or(|parent| kinds(parent).meets(Kinds::ELEMENT)));
            if all.is_empty() {
                let error = Diagnostic::error("this rule can never match");
                return Err(error.at(span, "only elements have nodes below them"));
            }
            all.iter_mut().for_each(|steps| steps.push(step.clone()));
            all
        }
        _ => return Err(no_pattern(span)),
    };
    if all.len() > MOST_ALTERNATIVES {
        return Err(
            Diagnostic::error(format!("this has more than {MOST_ALTERNATIVES} alternatives")).at(span, "too large")
        );
    }
    Ok(all)
}

fn kinds(step: &Step) -> Kinds {
    match step.test {
        _ if step.axis == Axis::Attribute => Kinds::ATTRIBUTE,
        NodeTest::Text => Kinds::TEXT,
        NodeTest::Comment => Kinds::COMMENT,
        NodeTest::ProcessingInstruction(_) => Kinds::PROCESSING_INSTRUCTION,
        NodeTest::AnyKind => children(),
        _ => Kinds::ELEMENT,
    }
}

fn pattern(graph: &mut Graph, steps: &[Step], current: Id, span: Span) -> Pattern {
    let Some(last) = steps.last() else { return Pattern::of_kinds(graph, "root", (Kinds::ROOT, NodeTest::Node), span) };
    let (name, strictness) = match &last.test {
        NodeTest::Name(name) => (name.local.as_str(), 3),
        NodeTest::ProcessingInstruction(Some(_)) => ("node", 3),
        NodeTest::Local(name) => (name.as_str(), 2),
        NodeTest::Namespace(_) => ("node", 2),
        other => ("node", u8::from(*other != NodeTest::AnyKind)),
    };
    let variable = graph.node_of_kinds(name, kinds(last), last.span);
    let conditions = conditions(graph, steps, variable);
    let condition = graph.and(&conditions);
    let parts = steps.iter().map(|step| 1 + step.counted.len() + step.filters.len()).sum::<usize>();
    Pattern {
        variable,
        test: last.test.clone(),
        condition: graph.substitute(condition, current, variable),
        is_outermost: steps.len() == 1 && !last.deep && kinds(last) == Kinds::ELEMENT,
        specificity: (parts + usize::from(!steps[0].deep), strictness),
    }
}

/// Predicates for the nearest ancestor that matches the steps after the last `//`, if there are steps before that.
///
/// No other ancestor has more nodes above it. To try them all would multiply the time by the depth for each `//`.
fn nearest(graph: &mut Graph, steps: &[Step]) -> Vec<Id> {
    let Some(start @ 1..) = steps.iter().rposition(|step| step.deep) else { return Vec::new() };
    let span = steps[start].span;
    let [candidate, counted] = [(); 2].map(|()| graph.node_of_kinds("ancestor", Kinds::ELEMENT, span));
    let own = conditions(graph, &steps[start..], candidate);
    let matching = (!own.is_empty()).then(|| (candidate, graph.and(&own)));
    let [position, one] = [Op::Position(counted), Op::Number(1.0)].map(|op| graph.add(op, span));
    let first = (counted, graph.compare(Comparison::Equal, position, one));
    let predicate = |(variable, condition)| graph.add(Op::Predicate { variable, condition }, span);
    matching.into_iter().chain([first]).map(predicate).collect()
}

/// What must hold of `node`, which passes the test of the last step.
fn conditions(graph: &mut Graph, steps: &[Step], node: Id) -> Vec<Id> {
    let Some((last, above)) = steps.split_last() else { return Vec::new() };
    let mut all = Vec::new();
    if !last.counted.is_empty() {
        let parent = graph.step(node, Axis::Parent, NodeTest::Node, &[], last.span);
        let counted: Vec<Id> = last.counted.iter().map(|&predicate| graph.duplicate(predicate)).collect();
        let chosen = graph.step(parent, last.axis, last.test.clone(), &counted, last.span);
        all.push(graph.compare(Comparison::Is, node, chosen));
    }
    for &filter in &last.filters {
        let (variable, condition) = graph.predicate_parts(filter);
        all.push(graph.instantiate(condition, variable, node));
    }
    match above.last() {
        Some(parent) => {
            let test = if parent.test == NodeTest::AnyKind { NodeTest::Any } else { parent.test.clone() };
            let nearest = if last.deep { nearest(graph, above) } else { Vec::new() };
            let axis = if last.deep { Axis::Ancestor } else { Axis::Parent };
            let found = graph.step(node, axis, test, &nearest, parent.span);
            let variable = graph.node_of(found);
            let further = conditions(graph, above, variable);
            let found = graph.filter(found, variable, &further);
            all.push(graph.non_empty(found));
        }
        None if last.deep => {}
        None => {
            let parent = graph.step(node, Axis::Parent, NodeTest::Any, &[], last.span);
            let has_parent = graph.non_empty(parent);
            all.push(graph.not(has_parent));
        }
    }
    all
}
