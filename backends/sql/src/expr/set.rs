//! Sets of nodes, as rows that have each node's number once, in any order.

use patc_ir::plan::{Axis, Expr, ExprKind, Function, Kinds, Name, NodeTest, Predicate, Scalar};

use crate::code::{Rows, Sql, commas, separated, sql};
use crate::printer::{Binding, Printer};
use crate::tree::{Class, Field, Layout, Node, Origin, Tree};

pub struct Set {
    pub rows: Rows,
    pub node: Node,
    /// Whether the rows also have elements that lack the attribute which the node stands for.
    pub(super) has_gaps: bool,
}

impl Set {
    pub fn new(rows: Rows, node: Node) -> Self {
        Self { rows, node, has_gaps: false }
    }

    pub fn of(node: Node) -> Self {
        Self::new(Rows::default(), node)
    }

    pub(super) fn numbers(&self) -> Sql {
        sql!("$0 AS n", self.node.number)
    }
}

/// What the code around a set does with it.
#[derive(Clone, Copy, Default)]
pub(super) struct Use<'u> {
    /// The name for its table.
    pub name: Option<&'u str>,
    /// Whether it only goes on down to named elements, so that a node without one of those needs no row.
    pub passes: bool,
}

/// A predicate that picks one position.
#[derive(Clone, Copy)]
pub enum Place {
    At(u32),
    Last,
}

impl Place {
    pub fn of(predicate: &Predicate) -> Option<Self> {
        match predicate.place()?.kind {
            ExprKind::Number(at) => (at >= 1.0).then_some(Self::At(at as u32)),
            _ => Some(Self::Last),
        }
    }

    pub(super) fn limit(self) -> Sql {
        match self {
            Self::At(place @ 2..) => sql!("OFFSET $0 LIMIT 1", Sql::number(place - 1)),
            _ => sql!("LIMIT 1"),
        }
    }
}

impl<'p> Printer<'p> {
    pub fn set(&mut self, nodes: &'p Expr) -> Set {
        self.used_set(nodes, Use::default())
    }

    pub fn named_set(&mut self, nodes: &'p Expr, name: &str) -> Set {
        self.used_set(nodes, Use { name: Some(name), passes: false })
    }

    pub(super) fn used_set(&mut self, nodes: &'p Expr, usage: Use) -> Set {
        let mut set = self.set_with_gaps(nodes, usage);
        if std::mem::take(&mut set.has_gaps) {
            let value = self.text_of(&set.node);
            set.rows.filter(sql!("@0 IS NOT NULL", value));
        }
        set
    }

    /// For code that reads the values, and skips `NULL`.
    pub(super) fn set_with_gaps(&mut self, nodes: &'p Expr, usage: Use) -> Set {
        let name = usage.name.unwrap_or_else(|| noun(nodes));
        if let Some(table) = self.direct_table(nodes, name) {
            return table;
        }
        match &nodes.kind {
            _ if nodes.ty.nodes().is_some_and(|ty| ty.kinds == Kinds::NONE) => empty(),
            ExprKind::Root => Set::of(Node { number: Sql::number(1), origin: Origin::of(Tree::Main, Class::Root) }),
            ExprKind::Var(var) => match self.variables.get(&var.id).cloned() {
                Some(Binding::Node(node)) => Set::of(node),
                Some(Binding::Path(path)) => self.set_with_gaps(path, usage),
                Some(Binding::Table(table, origin)) => self.table(&table, origin, name),
                Some(Binding::Array(array, origin)) => {
                    self.subquery(&sql!("SELECT unnest($0) AS n", array), origin, name)
                }
                _ => self.unknown_set(nodes),
            },
            ExprKind::Input(_) | ExprKind::Step(..) => match self.rooted(nodes, usage.passes) {
                Some((table, origin)) => self.table(&table, origin, name),
                None => self.computed_path(nodes, usage),
            },
            ExprKind::Filter(inner, predicate) => {
                let name = usage.name.or(predicate.var.written.then_some(&predicate.var.name));
                let set = self.used_set(inner, Use { name, passes: false });
                self.filtered(set, predicate, false)
            }
            ExprKind::Union(parts) => self.union(parts, name),
            ExprKind::Call(Function::Distinct, args) => self.distinct(&args[0], name),
            ExprKind::Lookup { index, keys, .. } => {
                self.records(index, keys, name).unwrap_or_else(|| self.unknown_set(nodes))
            }
            _ => self.unknown_set(nodes),
        }
    }

    fn unknown_set(&mut self, nodes: &Expr) -> Set {
        self.refuse(nodes.span);
        empty()
    }

    /// The set of a table in the statement's `WITH`.
    pub fn table(&mut self, table: &Sql, origin: Origin, name: &str) -> Set {
        let alias = self.alias(name);
        self.direct.add_alias(&alias);
        Set::new(Rows::of(table, &alias), Node { number: alias.column("n"), origin })
    }

    /// The set whose numbers are the column `n` of a query.
    pub(super) fn subquery(&mut self, query: &Sql, origin: Origin, name: &str) -> Set {
        let alias = self.alias(name);
        Set::new(Rows::of_query(query, &alias), Node { number: alias.column("n"), origin })
    }

    /// What a subquery has to select so that the set's nodes can still be read.
    fn columns(&self, set: &Set) -> Sql {
        self.direct.alias_of(&set.node).map_or_else(|| set.numbers(), |alias| sql!("$0.*", alias))
    }

    /// The set in a subquery that ends in `tail`.
    pub(super) fn fenced(&mut self, set: Set, tail: Sql, name: &str) -> Set {
        let query = set.rows.select_with(&self.columns(&set), tail);
        self.rows_of(&query, set.node, name)
    }

    /// The set of a query that has the [`columns`](Self::columns) for `node`.
    fn rows_of(&mut self, query: &Sql, node: Node, name: &str) -> Set {
        let alias = self.alias(name);
        if self.direct.alias_of(&node).is_some() {
            self.direct.add_alias(&alias);
        }
        Set::new(Rows::of_query(query, &alias), node.at(alias.column("n")))
    }

    fn distinct(&mut self, nodes: &'p Expr, name: &str) -> Set {
        let set = self.set(nodes);
        let value = super::sortable(Scalar::String, &self.text_of(&set.node));
        if self.direct.alias_of(&set.node).is_some() {
            let columns = sql!("DISTINCT ON ($0) $1", value, self.columns(&set));
            let query = set.rows.select_with(&columns, sql!("ORDER BY $0, $1", value, set.node.number));
            return self.rows_of(&query, set.node, name);
        }
        let members = set.rows.select(&commas(&[set.numbers(), sql!("$0 AS value", value)]));
        self.subquery(&sql!("SELECT min(n) AS n FROM ($0) AS node GROUP BY value", members), set.node.origin, name)
    }

    fn computed_path(&mut self, nodes: &'p Expr, usage: Use) -> Set {
        match &nodes.kind {
            ExprKind::Step(from, axis, test, predicates) => self.step(from, *axis, test, predicates, usage),
            ExprKind::Input(name)
                if let Some(place) = self.plan.inputs.iter().position(|input| input.name == *name) =>
            {
                let sources = self.array(Tree::Inputs, Field::Source);
                let roots = sql!("SELECT unnest(array_positions($0, $1)) AS n", sources, Sql::index(place + 1));
                self.subquery(&roots, Origin::of(Tree::Inputs, Class::Root), name)
            }
            _ => self.unknown_set(nodes),
        }
    }

    /// The table for a path from a root without predicates. It is named after the path, and all queries share it.
    fn rooted(&mut self, nodes: &'p Expr, passes: bool) -> Option<(Sql, Origin)> {
        let path = spelled(nodes)?;
        if !self.paths.contains_key(&path) && !passes {
            let set = self.computed_path(nodes, Use::default());
            let mut rows = set.rows.clone();
            if set.has_gaps {
                rows.filter(sql!("@0 IS NOT NULL", self.text_of(&set.node)));
            }
            let table = self.define(&path, &rows.select(&set.numbers()));
            self.paths.insert(path.clone(), (table, set.node.origin));
        }
        self.paths.get(&path).cloned()
    }

    pub(super) fn shared_set(&mut self, nodes: &'p Expr, name: &str) -> Binding<'p> {
        let (table, origin) = self.rooted(nodes, false).unwrap_or_else(|| {
            let set = self.set(nodes);
            self.outgrown |= self.layout == Layout::Direct && self.direct.alias_of(&set.node).is_none();
            (self.define(name, &set.rows.select(&self.columns(&set))), set.node.origin)
        });
        Binding::Table(table, origin)
    }

    /// Positions count in the whole set: against document order if `is_reverse`.
    pub(super) fn filtered(&mut self, mut set: Set, predicate: &'p Predicate, is_reverse: bool) -> Set {
        let order =
            |backwards: bool| sql!(if backwards { "ORDER BY @0 + 0 DESC" } else { "ORDER BY @0 + 0" }, set.node.number);
        if let Some(place) = Place::of(predicate) {
            let order = if set.rows.has_tables() {
                let backwards = is_reverse != matches!(place, Place::Last);
                sql!(if backwards { "ORDER BY n DESC $0" } else { "ORDER BY n $0" }, place.limit())
            } else {
                place.limit()
            };
            return self.fenced(set, order, "picked");
        }
        if predicate.positional {
            let counted = sql!("row_number() OVER ($0) AS position, count(*) OVER () AS last", order(is_reverse));
            let alias = self.alias("counted");
            self.positions.insert(predicate.var.id, (alias.column("position"), alias.column("last")));
            let query = set.rows.select(&commas(&[set.numbers(), counted]));
            set = Set::new(Rows::of_query(&query, &alias), set.node.at(alias.column("n")));
        }
        self.variables.insert(predicate.var.id, Binding::Node(set.node.clone()));
        set.rows.filter(self.expr(&predicate.condition));
        set
    }

    fn union(&mut self, parts: &'p [Expr], name: &str) -> Set {
        self.outgrown |= self.layout == Layout::Direct;
        let sets: Vec<Set> = parts.iter().map(|part| self.set(part)).collect();
        let mut origin = sets[0].node.origin.clone();
        for other in sets[1..].iter().map(|set| &set.node.origin) {
            origin.tree = origin.tree.with(other.tree);
            origin
                .classes
                .extend(other.classes.iter().filter(|it| !origin.classes.contains(it)).cloned().collect::<Vec<_>>());
            if origin.attribute != other.attribute {
                self.outgrown |= self.layout != Layout::Attributes;
                origin.attribute = None;
            }
        }
        let query = |set: &Set| set.rows.select(&sql!("$0 AS n", set.node.number_in(origin.tree)));
        self.subquery(&separated("UNION", &sets.iter().map(query).collect::<Vec<_>>()), origin, name)
    }
}

fn empty() -> Set {
    let mut rows = Rows::default();
    rows.filter(Sql::word("false"));
    Set::new(
        rows,
        Node { number: sql!("NULL::int"), origin: Origin { tree: Tree::Main, classes: Vec::new(), attribute: None } },
    )
}

/// The name that all nodes of a path have.
pub fn common_name(path: &Expr) -> Option<&Name> {
    match &path.kind {
        ExprKind::Step(_, _, NodeTest::Name(name), _) => Some(name),
        ExprKind::Filter(nodes, _) => common_name(nodes),
        _ => None,
    }
}

/// What to call the table of a set or a list.
pub fn noun(nodes: &Expr) -> &str {
    match &nodes.kind {
        ExprKind::Step(_, _, test, _) => test_noun(test),
        ExprKind::Filter(inner, _) => noun(inner),
        ExprKind::Call(Function::Tokenize, _) | ExprKind::Regex(_) => "token",
        ExprKind::Var(var) => &var.name,
        ExprKind::Input(name) => name,
        _ => "found",
    }
}

pub(super) fn test_noun(test: &NodeTest) -> &str {
    match test {
        NodeTest::Name(name) => &name.local,
        NodeTest::Local(local) => local,
        NodeTest::Text => "text",
        NodeTest::Comment => "comment",
        NodeTest::ProcessingInstruction(_) => "instruction",
        _ => "found",
    }
}

/// A path from a root without predicates, as the user may have written it.
fn spelled(nodes: &Expr) -> Option<String> {
    match &nodes.kind {
        ExprKind::Root => Some(String::new()),
        ExprKind::Input(name) => Some(format!("${name}")),
        ExprKind::Step(from, axis, test, predicates) if predicates.is_empty() => Some(match axis {
            Axis::Child => format!("{}/{test}", spelled(from)?),
            Axis::Descendant => format!("{}//{test}", spelled(from)?),
            Axis::Attribute => format!("{}/@{test}", spelled(from)?),
            _ => format!("{}/{}::{test}", spelled(from)?, axis.name()),
        }),
        _ => None,
    }
}
