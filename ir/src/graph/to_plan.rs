//! Reads verified graphs out as a [`Plan`], and settles the names of variables and prefixes on the way.

use std::collections::{HashMap, HashSet};

use super::{Graph, Id, Keep, Op, QueryGraph};
use crate::Span;
use crate::plan::{
    Attribute, Change, Clause, Content, Edit, Element, Expr, ExprKind, Index, Input, Name, NodeName, NodeTest, Output,
    Param, Plan, Predicate, Query, Scalar, SortKey, Summary, Var,
};

/// What a program declares beside its queries.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Header {
    pub output: Output,
    pub params: Vec<Param>,
    pub inputs: Vec<Input>,
}

impl Header {
    pub fn add_param(&mut self, name: String, ty: Scalar, default: Option<String>, span: Span) {
        self.params.push(Param { name, ty, default, span });
    }

    pub fn add_input(&mut self, name: String, path: std::path::PathBuf, collection: bool, span: Span) {
        self.inputs.push(Input { name, path, collection, span });
    }

    pub fn plan(&self, queries: &[&QueryGraph]) -> Plan {
        let mut program = Program::default();
        let queries = queries.iter().map(|query| {
            let taken = self.params.iter().map(|it| &it.name).chain(self.inputs.iter().map(|it| &it.name)).cloned();
            let graph = &query.graph;
            let written = graph.nodes.node_weights().filter_map(|node| match &node.op {
                Op::Variable { name, written: true } => Some(name.as_str()),
                _ => None,
            });
            let mut reader = Reader {
                graph,
                program: &mut program,
                visible: taken.collect(),
                written: written.collect(),
                vars: HashMap::new(),
                next: 0,
            };
            let (shared, items) = reader.scope(query.root, |reader, rest| reader.sequence(rest[0]));
            Query { name: query.name.clone(), shared, items, wrapped: query.wrapped, span: graph.span(query.root) }
        });
        let queries = queries.collect();
        Plan {
            output: self.output,
            params: self.params.clone(),
            inputs: self.inputs.iter().filter(|input| program.inputs.contains(&input.name)).cloned().collect(),
            namespaces: program.namespaces,
            queries,
        }
    }
}

#[derive(Default)]
struct Program {
    namespaces: Vec<(String, String)>,
    inputs: HashSet<String>,
}

const RESERVED: [&str; 13] =
    ["xs", "xsi", "fn", "map", "array", "math", "err", "local", "output", "xsl", "exsl", "jn", "patc"];

impl Program {
    /// `name` with the one prefix that the plan has for its namespace.
    fn prefixed(&mut self, name: &Name) -> Name {
        let prefix = match name.namespace.as_str() {
            "" => String::new(),
            Name::XML => "xml".into(),
            uri => match self.namespaces.iter().find(|(_, known)| known == uri) {
                Some((prefix, _)) => prefix.clone(),
                None => self.declare(&name.prefix, uri),
            },
        };
        Name { prefix, ..name.clone() }
    }

    fn declare(&mut self, wish: &str, uri: &str) -> String {
        let usual = (wish, uri) == ("xsi", "http://www.w3.org/2001/XMLSchema-instance");
        let unfit = wish.is_empty() || wish.to_lowercase().starts_with("xml") || RESERVED.contains(&wish) && !usual;
        let prefix = unused(if unfit { "ns" } else { wish }, |it| self.namespaces.iter().any(|(known, _)| known == it));
        self.namespaces.push((prefix.clone(), uri.into()));
        prefix
    }
}

fn unused(wish: &str, taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{wish}{number}"));
    std::iter::once(wish.to_owned()).chain(numbered).find(|name| !taken(name)).unwrap_or_default()
}

struct Reader<'a> {
    graph: &'a Graph,
    program: &'a mut Program,
    visible: Vec<String>,
    written: HashSet<&'a str>,
    vars: HashMap<Id, Var>,
    next: usize,
}

impl Reader<'_> {
    fn bind(&mut self, variable: Id) -> Var {
        let Op::Variable { name, written } = self.graph.op(variable) else { unreachable!("a binder binds a variable") };
        // A made-up name gives way to all that the user wrote, so that those stay as they are.
        let is_users = |name: &str| !written && self.written.contains(name);
        let name = unused(name, |name| is_users(name) || self.visible.iter().any(|visible| visible == name));
        let var = Var { id: self.next, name, written: *written, ty: self.graph.ty(variable) };
        self.next += 1;
        self.visible.push(var.name.clone());
        self.vars.insert(variable, var.clone());
        var
    }

    /// Runs `read`, and forgets the variables that it binds.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let outside = self.visible.len();
        let result = read(self);
        self.visible.truncate(outside);
        result
    }

    fn scope<T>(&mut self, id: Id, rest: impl FnOnce(&mut Self, &[Id]) -> T) -> (Vec<Clause>, T) {
        let (clauses, others) = self.graph.scope(id);
        self.nested(|reader| (clauses.into_iter().map(|clause| reader.clause(clause)).collect(), rest(reader, &others)))
    }

    fn clause(&mut self, id: Id) -> Clause {
        if *self.graph.op(id) == Op::Where {
            return Clause::Filter(self.expr(self.graph.arg(id, 0)));
        }
        let (variable, value) = self.graph.pair(id);
        if let Op::Index(keep) = self.graph.op(value) {
            let index = self.nested(|reader| reader.index(value, *keep));
            return Clause::Index(self.bind(variable), Box::new(index));
        }
        let value = self.expr(value);
        let var = self.bind(variable);
        if *self.graph.op(id) == Op::Scan { Clause::Scan(var, value) } else { Clause::Let(var, value) }
    }

    fn index(&mut self, id: Id, keep: Keep) -> Index {
        let args = self.graph.args(id);
        let (record, records) = self.graph.pair(args[0]);
        let records = self.expr(records);
        let record = self.bind(record);
        let keys = self.exprs(&self.graph.args(args[1]));
        let summary = match keep {
            Keep::Records => Summary::Records,
            Keep::Presence => Summary::Presence,
            Keep::Others => Summary::Others,
            Keep::Values(comparison) => Summary::Values(comparison, self.expr(args[2])),
            Keep::Number { otherwise } => {
                let (group, value) = self.graph.pair(args[2]);
                Summary::Number { group: self.bind(group), value: self.expr(value), otherwise }
            }
        };
        Index { record, records, keys, summary }
    }

    fn predicate(&mut self, id: Id) -> Predicate {
        let (variable, condition) = self.graph.pair(id);
        let positional = self.graph.is_positional(id);
        self.nested(|reader| Predicate { var: reader.bind(variable), condition: reader.expr(condition), positional })
    }

    fn exprs(&mut self, ids: &[Id]) -> Vec<Expr> {
        ids.iter().map(|&id| self.expr(id)).collect()
    }

    fn boxed(&mut self, id: Id) -> Box<Expr> {
        Box::new(self.expr(id))
    }

    fn expr(&mut self, id: Id) -> Expr {
        use ExprKind as E;
        let args = self.graph.args(id);
        let kind = match self.graph.op(id) {
            Op::Root => E::Root,
            Op::Input { name, .. } => {
                self.program.inputs.insert(name.clone());
                E::Input(name.clone())
            }
            Op::Param(name, _) => E::Param(name.clone()),
            Op::Variable { .. } => E::Var(self.vars[&id].clone()),
            Op::String(text) => E::String(text.clone()),
            Op::Number(number) => E::Number(*number),
            Op::Boolean(truth) => E::Boolean(*truth),
            Op::List => E::List(self.exprs(&args)),
            Op::Step(axis, test) => {
                let from = self.boxed(args[0]);
                let test = match test {
                    NodeTest::Name(name) => NodeTest::Name(self.program.prefixed(name)),
                    NodeTest::Namespace(name) => NodeTest::Namespace(self.program.prefixed(name)),
                    other => other.clone(),
                };
                E::Step(from, *axis, test, args[1..].iter().map(|&it| self.predicate(it)).collect())
            }
            Op::Filter => E::Filter(self.boxed(args[0]), Box::new(self.predicate(args[1]))),
            Op::Position => E::Position(self.vars[&args[0]].clone()),
            Op::Last => E::Last(self.vars[&args[0]].clone()),
            Op::Union => E::Union(self.exprs(&args)),
            Op::Convert(scalar) => E::Convert(*scalar, self.boxed(args[0])),
            Op::Each(scalar) => E::Each(*scalar, self.boxed(args[0])),
            Op::And => E::And(self.exprs(&args)),
            Op::Or => E::Or(self.exprs(&args)),
            Op::Not => E::Not(self.boxed(args[0])),
            Op::Compare(comparison) => E::Compare(*comparison, self.boxed(args[0]), self.boxed(args[1])),
            Op::Matches { pattern, ignore_case } => {
                E::Matches { text: self.boxed(args[0]), pattern: pattern.clone(), ignore_case: *ignore_case }
            }
            Op::Arithmetic(operator) => E::Arithmetic(*operator, self.boxed(args[0]), self.boxed(args[1])),
            Op::Call(function) => E::Call(*function, self.exprs(&args)),
            Op::If => E::If(self.boxed(args[0]), self.boxed(args[1]), self.boxed(args[2])),
            Op::Exists => E::Exists(self.scope(id, |_, _| ()).0),
            Op::Count => E::Count(self.scope(id, |_, _| ()).0),
            Op::Forall => {
                let (scope, condition) = self.scope(id, |reader, rest| reader.boxed(rest[0]));
                E::Forall(scope, condition)
            }
            Op::Aggregate(aggregate) => {
                let (scope, value) = self.scope(id, |reader, rest| reader.boxed(rest[0]));
                E::Aggregate(*aggregate, scope, value)
            }
            Op::Lookup(_) => E::Lookup {
                index: self.vars[&args[0]].clone(),
                keys: self.exprs(&self.graph.args(args[1])),
                with: args.get(2).map(|&with| self.boxed(with)),
            },
            other => unreachable!("{other:?} is no expression"),
        };
        Expr { kind, ty: self.graph.ty(id), span: self.graph.span(id) }
    }

    fn sequence(&mut self, id: Id) -> Vec<Content> {
        self.graph.args(id).into_iter().map(|content| self.content(content)).collect()
    }

    fn content(&mut self, id: Id) -> Content {
        let args = self.graph.args(id);
        match self.graph.op(id) {
            Op::Text => Content::Text(self.expr(args[0])),
            Op::Copy => Content::Copy(self.expr(args[0])),
            Op::Edited => Content::Edited(self.expr(args[0]), args[1..].iter().map(|&edit| self.edit(edit)).collect()),
            Op::Element => Content::Element(Box::new(Element {
                name: self.name(args[0], true),
                attributes: self.attributes(args[1]),
                content: self.sequence(args[2]),
            })),
            Op::For => {
                let (scope, (order, body)) = self.scope(id, |reader, rest| {
                    let (order, body) = rest.split_at(rest.len() - 1);
                    (order.iter().map(|&key| reader.sort_key(key)).collect(), reader.sequence(body[0]))
                });
                Content::For(scope, order, body)
            }
            Op::Choose => Content::If(self.expr(args[0]), self.sequence(args[1]), self.sequence(args[2])),
            Op::Value => Content::Value(self.expr(args[0])),
            Op::Finding(severity) => Content::Finding(*severity, self.expr(args[0]), self.expr(args[1])),
            Op::File => Content::File(self.expr(args[0]), self.sequence(args[1])),
            other => unreachable!("{other:?} is no content"),
        }
    }

    fn sort_key(&mut self, id: Id) -> SortKey {
        let descending = *self.graph.op(id) == Op::SortKey { descending: true };
        SortKey { key: self.expr(self.graph.arg(id, 0)), descending }
    }

    fn edit(&mut self, id: Id) -> Edit {
        let args = self.graph.args(id);
        let nodes = self.expr(args[0]);
        let change = args.get(1).map(|&change| {
            let Op::Change(name) = self.graph.op(change) else { unreachable!("an edit ends in its change") };
            let parts = self.graph.args(change);
            self.nested(|reader| Change {
                var: reader.bind(parts[0]),
                name: name.as_ref().map(|name| reader.fixed(name, true)),
                attributes: reader.attributes(parts[1]),
                before: reader.sequence(parts[2]),
                after: reader.sequence(parts[3]),
            })
        });
        Edit { nodes, change }
    }

    fn fixed(&mut self, name: &Name, of_element: bool) -> Name {
        let by_default = of_element && name.prefix.is_empty() && name.namespace != Name::XML;
        if by_default { name.clone() } else { self.program.prefixed(name) }
    }

    fn name(&mut self, id: Id, of_element: bool) -> NodeName {
        match self.graph.op(id) {
            Op::FixedName(name) => NodeName::Fixed(self.fixed(name, of_element)),
            Op::ComputedName { namespace } => NodeName::Computed(namespace.clone(), self.expr(self.graph.arg(id, 0))),
            _ => NodeName::Of(self.expr(self.graph.arg(id, 0))),
        }
    }

    fn attributes(&mut self, id: Id) -> Vec<Attribute> {
        let graph = self.graph;
        let attribute = |id| match graph.args(id)[..] {
            [name, value, ref condition @ ..] => Attribute::New {
                name: self.name(name, false),
                value: self.expr(value),
                condition: condition.first().map(|&condition| self.expr(condition)),
            },
            _ => Attribute::Copy(self.expr(self.graph.arg(id, 0))),
        };
        graph.args(id).into_iter().map(attribute).collect()
    }
}
