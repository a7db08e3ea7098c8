//! Reads verified graphs out as a [`Plan`], and settles the names of variables and prefixes on the way.

use std::collections::{HashMap, HashSet};

use super::{Graph, Id, IndexParts, Keep, Op, QueryGraph, Search};
use crate::Span;
use crate::plan::{
    Apply, Assertion, Attribute, Change, Clause, Content, Edit, Element, Expr, ExprKind, Grouping, Index, Input, Mode,
    Name, NodeName, NodeTest, Output, Param, Piece, Plan, Predicate, Query, RegexAction, RegexCall, Rule, Running,
    Scalar, SortKey, Summary, Transform, Type, Var,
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
        self.inputs.push(Input { name, path, collection, together: false, span });
    }

    /// Adds the collection for which `/` stands under `--together`.
    pub fn add_main_documents(&mut self, name: String, folder: std::path::PathBuf, span: Span) {
        self.inputs.insert(0, Input { name, path: folder, collection: true, together: true, span });
    }

    pub fn plan(&self, queries: &[&QueryGraph]) -> Plan {
        let mut program = Program::default();
        let queries = queries.iter().map(|query| {
            let taken = self.params.iter().map(|it| &it.name).chain(self.inputs.iter().map(|it| &it.name)).cloned();
            let graph = &query.graph;
            let written = graph.nodes.node_weights().flat_map(|node| match &node.op {
                Op::Variable { name, written: true } => std::slice::from_ref(name),
                Op::Groups { names, .. } => names,
                _ => &[],
            });
            let mut reader = Reader {
                graph,
                program: &mut program,
                visible: taken.collect(),
                written: written.map(String::as_str).collect(),
                vars: HashMap::new(),
                fields: HashMap::new(),
                next: 0,
            };
            let Op::Query { shared, items } = graph.op(query.root) else { unreachable!("the root is a query") };
            let (shared, items) = reader.scope(shared, |reader| reader.sequence(*items));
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

    fn test(&mut self, test: &NodeTest) -> NodeTest {
        match test {
            NodeTest::Name(name) => NodeTest::Name(self.prefixed(name)),
            NodeTest::Namespace(name) => NodeTest::Namespace(self.prefixed(name)),
            other => other.clone(),
        }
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
    /// For each variable that ranges over groups.
    fields: HashMap<Id, Vec<Var>>,
    next: usize,
}

impl Reader<'_> {
    fn bind(&mut self, variable: Id) -> Var {
        let Op::Variable { name, written } = self.graph.op(variable) else { unreachable!("a binder binds a variable") };
        let var = self.declare(name, *written, self.graph.ty(variable));
        self.vars.insert(variable, var.clone());
        var
    }

    fn declare(&mut self, name: &str, written: bool, ty: Type) -> Var {
        // A made-up name gives way to all that the user wrote, so that those stay as they are.
        let is_users = |name: &str| !written && self.written.contains(name);
        let name = unused(name, |name| is_users(name) || self.visible.iter().any(|visible| visible == name));
        let var = Var { id: self.next, name, written, ty };
        self.next += 1;
        self.visible.push(var.name.clone());
        var
    }

    /// Runs `read`, and forgets the variables that it binds.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let outside = self.visible.len();
        let result = read(self);
        self.visible.truncate(outside);
        result
    }

    /// Reads the clauses, and then what sees their variables.
    fn scope<T>(&mut self, clauses: &[Id], result: impl FnOnce(&mut Self) -> T) -> (Vec<Clause>, T) {
        self.nested(|reader| (clauses.iter().map(|&clause| reader.clause(clause)).collect(), result(reader)))
    }

    /// A binding's value is read first, since it does not see the variable.
    fn clause(&mut self, id: Id) -> Clause {
        match *self.graph.op(id) {
            Op::Where(condition) => Clause::Filter(self.expr(condition)),
            Op::Scan { variable, set } if let Op::Groups { scope, keys, gathered, names } = self.graph.op(set) => {
                let (scope, values) = self.scope(scope, |reader| reader.exprs(&[&keys[..], gathered].concat()));
                let declare =
                    |(place, name): (usize, &String)| self.declare(name, true, self.graph.field_type(set, place));
                let fields: Vec<Var> = names.iter().enumerate().map(declare).collect();
                let mut pairs: Vec<(Var, Expr)> = fields.iter().cloned().zip(values).collect();
                self.fields.insert(variable, fields);
                Clause::Group(Box::new(Grouping { scope, gathered: pairs.split_off(keys.len()), keys: pairs }))
            }
            Op::Scan { variable, set } => {
                let set = self.expr(set);
                Clause::Scan(self.bind(variable), set)
            }
            Op::Let { variable, value } if let Some(index) = self.graph.as_index(value) => {
                let index = self.nested(|reader| reader.index(index));
                Clause::Index(self.bind(variable), Box::new(index))
            }
            Op::Let { variable, value } => {
                let value = self.expr(value);
                Clause::Let(self.bind(variable), value)
            }
            ref other => unreachable!("{other:?} is no clause"),
        }
    }

    fn index(&mut self, index: IndexParts) -> Index {
        let records = self.expr(index.records);
        let record = self.bind(index.record);
        let keys = self.exprs(&index.keys);
        let summary = match index.keep {
            Keep::Records => Summary::Records,
            Keep::Presence => Summary::Presence,
            Keep::Others => Summary::Others,
            Keep::Values { comparison, values } => Summary::Values(comparison, self.expr(values)),
            Keep::Number { per_group, otherwise } => {
                let Op::PerGroup { group, value } = *self.graph.op(per_group) else { unreachable!("it is verified") };
                Summary::Number { group: self.bind(group), value: self.expr(value), otherwise }
            }
            Keep::Running { comparison, order, aggregate } => Summary::Running(Box::new(Running {
                comparison,
                order: self.expr(order),
                aggregate: aggregate.map(|(aggregate, value)| (aggregate, self.expr(value))),
            })),
        };
        Index { record, records, keys, summary }
    }

    fn predicate(&mut self, id: Id) -> Predicate {
        let (variable, condition) = self.graph.predicate_parts(id);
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
        let kind = match *self.graph.op(id) {
            Op::Root => E::Root,
            Op::Input { ref name, .. } => {
                self.program.inputs.insert(name.clone());
                E::Input(name.clone())
            }
            Op::Param { ref name, .. } => E::Param(name.clone()),
            Op::Variable { .. } => E::Var(self.vars[&id].clone()),
            Op::String(ref text) => E::String(text.clone()),
            Op::Number(number) => E::Number(number),
            Op::Boolean(truth) => E::Boolean(truth),
            Op::List(ref members) => E::List(self.exprs(members)),
            Op::Concatenation(ref parts) => E::Concatenation(self.exprs(parts)),
            Op::Field { group, place, .. } => E::Var(self.fields[&group][place].clone()),
            Op::Collect { ref scope, value } => {
                let (scope, value) = self.scope(scope, |reader| reader.boxed(value));
                E::Collect(scope, value)
            }
            Op::Regex { text, ref pattern, ignore_case, multiline, action, ref pieces } => {
                let text = self.expr(text);
                let action = match action {
                    Search::Test => RegexAction::Test,
                    Search::Split => RegexAction::Split,
                    Search::Replace => RegexAction::Replace(pieces.iter().map(|&piece| self.piece(piece)).collect()),
                };
                E::Regex(Box::new(RegexCall { text, pattern: pattern.clone(), ignore_case, multiline, action }))
            }
            Op::Step { from, axis, ref test, ref predicates } => {
                let from = self.boxed(from);
                let test = self.program.test(test);
                E::Step(from, axis, test, predicates.iter().map(|&it| self.predicate(it)).collect())
            }
            Op::Filter { set, predicate } => E::Filter(self.boxed(set), Box::new(self.predicate(predicate))),
            Op::Position(variable) => E::Position(self.vars[&variable].clone()),
            Op::Last(variable) => E::Last(self.vars[&variable].clone()),
            Op::Union(ref sets) => E::Union(self.exprs(sets)),
            Op::Convert(scalar, value) => E::Convert(scalar, self.boxed(value)),
            Op::Each(scalar, set) => E::Each(scalar, self.boxed(set)),
            Op::And(ref parts) => E::And(self.exprs(parts)),
            Op::Or(ref parts) => E::Or(self.exprs(parts)),
            Op::Not(condition) => E::Not(self.boxed(condition)),
            Op::Compare { comparison, left, right } => E::Compare(comparison, self.boxed(left), self.boxed(right)),
            Op::Matches { text, ref pattern, ignore_case } => {
                E::Matches { text: self.boxed(text), pattern: pattern.clone(), ignore_case }
            }
            Op::Arithmetic { operator, left, right } => E::Arithmetic(operator, self.boxed(left), self.boxed(right)),
            Op::Call(function, ref arguments) => E::Call(function, self.exprs(arguments)),
            Op::If { condition, yes, no } => E::If(self.boxed(condition), self.boxed(yes), self.boxed(no)),
            Op::Exists { ref scope } => E::Exists(self.scope(scope, |_| ()).0),
            Op::Count { ref scope } => E::Count(self.scope(scope, |_| ()).0),
            Op::Forall { ref scope, condition } => {
                let (scope, condition) = self.scope(scope, |reader| reader.boxed(condition));
                E::Forall(scope, condition)
            }
            Op::Aggregate { aggregate, ref scope, value } => {
                let (scope, value) = self.scope(scope, |reader| reader.boxed(value));
                E::Aggregate(aggregate, scope, value)
            }
            Op::Lookup { index, ref keys, with, .. } => E::Lookup {
                index: self.vars[&index].clone(),
                keys: self.exprs(keys),
                with: with.map(|with| self.boxed(with)),
            },
            ref other => unreachable!("{other:?} is no expression"),
        };
        Expr { kind, ty: self.graph.ty(id), approximate: self.graph.is_approximate(id), span: self.graph.span(id) }
    }

    fn piece(&mut self, id: Id) -> Piece {
        if let Op::Captured(group) = *self.graph.op(id) { Piece::Group(group) } else { Piece::Text(self.expr(id)) }
    }

    fn sequence(&mut self, id: Id) -> Vec<Content> {
        self.graph.members(id).iter().map(|&content| self.content(content)).collect()
    }

    fn content(&mut self, id: Id) -> Content {
        match *self.graph.op(id) {
            Op::Text(text) => Content::Text(self.expr(text)),
            Op::Copy(set) => Content::Copy(self.expr(set)),
            Op::Edited { element, ref edits } => {
                Content::Edited(self.expr(element), edits.iter().map(|&edit| self.edit(edit)).collect())
            }
            Op::Element { name, attributes, content } => Content::Element(Box::new(Element {
                name: self.name(name, true),
                attributes: self.attributes(attributes),
                content: self.sequence(content),
            })),
            Op::For { ref scope, ref order, body } => {
                let (mut scope, (order, row, body)) = self.scope(scope, |reader| {
                    let order = order.iter().map(|&key| reader.sort_key(key)).collect();
                    match reader.graph.members(body) {
                        &[only] if let Op::Row { variable, body } = *reader.graph.op(only) => {
                            (order, Some(reader.bind(variable)), reader.sequence(body))
                        }
                        _ => (order, None, reader.sequence(body)),
                    }
                });
                scope.extend(row.map(Clause::Row));
                Content::For(scope, order, body)
            }
            Op::Choose { condition, yes, no } => {
                Content::If(self.expr(condition), self.sequence(yes), self.sequence(no))
            }
            Op::Value(text) => Content::Value(self.expr(text)),
            Op::Finding { severity, node, message } => Content::Finding(severity, self.expr(node), self.expr(message)),
            Op::Assertion { ref heading, node, message, ref notes } => Content::Assertion(Box::new(Assertion {
                heading: (**heading).clone(),
                node: self.expr(node),
                message: self.expr(message),
                notes: self.exprs(notes),
            })),
            Op::File { name, items } => Content::File(self.expr(name), self.sequence(items)),
            Op::Transform { ref modes, start, ref rules } => {
                let start = self.sequence(start);
                let mut modes: Vec<Mode> =
                    modes.iter().map(|it| Mode { name: it.clone(), rules: Vec::new() }).collect();
                rules.iter().for_each(|&rule| self.nested(|reader| reader.rule(rule, &mut modes)));
                Content::Transform(Box::new(Transform { start, modes }))
            }
            Op::Apply { mode, node, position, last } => {
                let [position, last] = [position, last].map(|number| Some(self.expr(number?)));
                Content::Apply(Box::new(Apply { mode, node: self.expr(node), position, last }))
            }
            ref other => unreachable!("{other:?} is no content"),
        }
    }

    fn rule(&mut self, id: Id, modes: &mut [Mode]) {
        let Op::Rule { mode, variable, ref test, condition, body } = *self.graph.op(id) else {
            unreachable!("it is a rule")
        };
        modes[mode].rules.push(Rule {
            var: self.bind(variable),
            test: self.program.test(test),
            condition: (*self.graph.op(condition) != Op::Boolean(true)).then(|| self.expr(condition)),
            content: self.sequence(body),
            span: self.graph.span(id),
        });
    }

    fn sort_key(&mut self, id: Id) -> SortKey {
        let Op::SortKey { key, descending } = *self.graph.op(id) else { unreachable!("it is a sort key") };
        SortKey { key: self.expr(key), descending }
    }

    fn edit(&mut self, id: Id) -> Edit {
        let Op::Edit { set, change } = *self.graph.op(id) else { unreachable!("it is an edit") };
        Edit { nodes: self.expr(set), change: change.map(|change| self.change(change)) }
    }

    fn change(&mut self, id: Id) -> Change {
        let Op::Change { variable, ref name, attributes, before, after } = *self.graph.op(id) else {
            unreachable!("it is a change")
        };
        self.nested(|reader| Change {
            var: reader.bind(variable),
            name: name.as_ref().map(|name| reader.fixed(name, true)),
            attributes: reader.attributes(attributes),
            before: reader.sequence(before),
            after: reader.sequence(after),
        })
    }

    fn fixed(&mut self, name: &Name, of_element: bool) -> Name {
        let by_default = of_element && name.prefix.is_empty() && name.namespace != Name::XML;
        if by_default { name.clone() } else { self.program.prefixed(name) }
    }

    fn name(&mut self, id: Id, of_element: bool) -> NodeName {
        match self.graph.op(id) {
            Op::FixedName(name) => NodeName::Fixed(self.fixed(name, of_element)),
            Op::ComputedName { namespace, local } => NodeName::Computed(namespace.clone(), self.expr(*local)),
            Op::NameOf(element) => NodeName::Of(self.expr(*element)),
            Op::Like(element) => NodeName::Like(self.expr(*element)),
            other => unreachable!("{other:?} is no name"),
        }
    }

    fn attributes(&mut self, id: Id) -> Vec<Attribute> {
        let graph = self.graph;
        let attribute = |&id: &Id| match *graph.op(id) {
            Op::Attribute { name, value, condition } => Attribute::New {
                name: self.name(name, false),
                value: self.expr(value),
                condition: condition.map(|condition| self.expr(condition)),
            },
            Op::CopyAttributes(set) => Attribute::Copy(self.expr(set)),
            ref other => unreachable!("{other:?} is no attribute"),
        };
        graph.members(id).iter().map(attribute).collect()
    }
}
