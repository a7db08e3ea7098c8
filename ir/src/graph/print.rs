//! The graph as text and as DOT. Both are for reading, and are no formats.

use std::collections::HashMap;

use petgraph::dot::Dot;
use pretty::RcDoc;

use super::{Graph, Id, Keep, Op, QueryGraph};
use crate::plan::{Axis, Function, Name, NodeTest};

type Doc = RcDoc<'static>;

impl QueryGraph {
    pub fn text(&self) -> String {
        let body = Printer { graph: &self.graph, names: HashMap::new() }.node(self.root);
        format!("{}\n", Doc::text(format!("{} = ", self.name)).append(body).pretty(110))
    }

    pub fn dot(&self) -> String {
        format!("// {}\n{}", self.name, Dot::new(&self.graph.nodes.map(|_, node| label(&node.op), |_, name| name)))
    }
}

impl Graph {
    /// A subgraph as text.
    pub fn text(&self, id: Id) -> String {
        Printer { graph: self, names: HashMap::new() }.node(id).pretty(110).to_string()
    }
}

struct Printer<'a> {
    graph: &'a Graph,
    /// The variables of each name so far: all but the first get a number.
    names: HashMap<&'a str, Vec<Id>>,
}

impl Printer<'_> {
    fn node(&mut self, id: Id) -> Doc {
        let op = self.graph.op(id);
        match *op {
            Op::Variable { ref name, .. } => {
                let namesakes = self.names.entry(name).or_default();
                if !namesakes.contains(&id) {
                    namesakes.push(id);
                }
                match namesakes.iter().position(|&other| other == id) {
                    Some(number @ 1..) => Doc::text(format!("${name}#{}", number + 1)),
                    _ => Doc::text(format!("${name}")),
                }
            }
            Op::Step { from, ref predicates, .. } => {
                self.node(from).append("/").append(label(op)).append(Doc::concat(self.all(predicates)))
            }
            Op::Filter { set, predicate } => {
                Doc::text("filter(").append(self.node(set)).append(")").append(self.node(predicate))
            }
            Op::Predicate { variable, condition } => {
                bracket("[", self.node(variable).append(": ").append(self.node(condition)), "]")
            }
            Op::Scan { variable, set } => {
                Doc::text("scan ").append(self.node(variable)).append(" in ").append(self.node(set))
            }
            Op::Let { variable, value } => {
                Doc::text("let ").append(self.node(variable)).append(" = ").append(self.node(value))
            }
            Op::Where(condition) => Doc::text("where ").append(self.node(condition)),
            Op::Sequence(ref members) => bracket("{", commas(self.all(members)), "}"),
            Op::Index { scan: first, ref keys, .. } | Op::Lookup { index: first, ref keys, .. } => {
                let mut parts = vec![self.node(first), applied("keys".into(), self.all(keys))];
                parts.extend(self.all(&self.graph.operands(id)[1 + keys.len()..]));
                applied(label(op), parts)
            }
            _ => applied(label(op), self.all(&[op.bound().as_slice(), &self.graph.operands(id)].concat())),
        }
    }

    fn all(&mut self, ids: &[Id]) -> Vec<Doc> {
        ids.iter().map(|&id| self.node(id)).collect()
    }
}

fn applied(label: String, operands: Vec<Doc>) -> Doc {
    if operands.is_empty() { Doc::text(label) } else { Doc::text(label).append(bracket("(", commas(operands), ")")) }
}

fn commas(items: Vec<Doc>) -> Doc {
    Doc::intersperse(items, Doc::text(",").append(Doc::line()))
}

fn bracket(open: &'static str, inside: Doc, close: &'static str) -> Doc {
    Doc::text(open).append(Doc::line_().append(inside).nest(2)).append(close).group()
}

fn expanded(name: &Name) -> String {
    if name.namespace.is_empty() { name.local.clone() } else { format!("{{{}}}{}", name.namespace, name.local) }
}

/// The name of a variant: `NormalizeSpace` as `normalize-space`.
fn kebab(name: impl std::fmt::Debug) -> String {
    let mut words = String::new();
    for c in format!("{name:?}").chars().take_while(char::is_ascii_alphabetic) {
        if c.is_uppercase() && !words.is_empty() {
            words.push('-');
        }
        words.push(c.to_ascii_lowercase());
    }
    words
}

fn label(op: &Op) -> String {
    match op {
        Op::Input { name, .. } => format!("input ${name}"),
        Op::Param { name, .. } => format!("param ${name}"),
        Op::Variable { name, .. } => format!("${name}"),
        Op::String(text) => format!("{text:?}"),
        Op::Number(number) => number.to_string(),
        Op::Boolean(truth) => truth.to_string(),
        Op::Step { axis, test, .. } => {
            let test = match test {
                NodeTest::Name(name) | NodeTest::Namespace(name) => expanded(name),
                other => other.to_string(),
            };
            match axis {
                Axis::Child => test,
                Axis::Attribute => format!("@{test}"),
                _ => format!("{}::{test}", axis.name()),
            }
        }
        Op::Convert(scalar, _) => scalar.name().into(),
        Op::Each(scalar, _) => format!("{}s", scalar.name()),
        Op::Compare { comparison, .. } => kebab(comparison),
        Op::Matches { pattern, ignore_case, .. } => {
            format!("matches {pattern:?}{}", if *ignore_case { " i" } else { "" })
        }
        Op::Arithmetic { operator, .. } => kebab(operator),
        Op::Call(Function::Aggregate(aggregate), _) => aggregate.name().into(),
        Op::Call(function, _) => kebab(function),
        Op::Regex { pattern, ignore_case, multiline, action, .. } => {
            let flags = [(*ignore_case, " i"), (*multiline, " m")].map(|(is_set, flag)| if is_set { flag } else { "" });
            format!("{} {pattern:?}{}", kebab(action), flags.concat())
        }
        Op::Rule { mode, test, .. } => format!("rule {test} in mode {mode}"),
        Op::Apply { mode, .. } => format!("apply mode {mode}"),
        Op::Captured(group) => format!("captured {group}"),
        Op::Groups { names, .. } => format!("groups of {}", names.join(" ")),
        Op::Field { place, .. } => format!("field {}", place + 1),
        Op::Index { keep: Keep::Running { comparison, aggregate, .. }, .. } => {
            format!("index running {} {}", aggregate.map_or("count", |(it, _)| it.name()), kebab(comparison))
        }
        Op::Count { .. } => "count-matches".into(),
        Op::Aggregate { aggregate, .. } => format!("{}-matches", aggregate.name()),
        Op::Index { keep: Keep::Values { comparison, .. }, .. } => format!("index values {}", kebab(comparison)),
        Op::Index { keep, .. } => format!("index {}", kebab(keep)),
        Op::Change { name: Some(name), .. } => format!("change to {}", expanded(name)),
        Op::FixedName(name) => format!("<{}>", expanded(name)),
        Op::ComputedName { namespace, .. } => expanded(&Name::new("", namespace, "computed-name")),
        Op::SortKey { descending, .. } => if *descending { "descending" } else { "ascending" }.into(),
        Op::Finding { severity, .. } => format!("finding {}", severity.name()),
        Op::Assertion { heading, .. } => format!("finding {} of {}", heading.severity.name(), heading.name),
        plain => kebab(plain),
    }
}
