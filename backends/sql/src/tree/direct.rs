//! The layout for a program that looks only around the nodes of a path or two, as a person would write it:
//!
//! ```sql
//! XMLTABLE('/catalog/people/person' PASSING d.doc COLUMNS n FOR ORDINALITY, "@id" text PATH '@id')
//! ```

use std::collections::HashMap;

use patc_ir::plan::{Axis, Expr, ExprKind, NodeTest};

use super::xpath::{axis_prefix, name_test, xmltable};
use super::{Class, Layout, Node, Origin, Tree};
use crate::code::{Names, Sql, commas, sql, xpath_string};
use crate::expr::{Members, Place, Set};
use crate::printer::{Binding, Printer};
use crate::source::Source;

/// Each table parses the document, and a third parse costs more than numbering the nodes.
const MOST_PARSES: usize = 2;

/// Every column is computed for every row, even for one that a filter drops.
const MOST_COLUMNS: usize = 24;

const OWN_VALUE: &str = "string()";
const OTHERS: &str = "position() > 1";

#[derive(Default)]
pub struct Direct<'p> {
    tables: Vec<Table<'p>>,
    /// The aliases that have all columns of a table, by the code for their numbers.
    aliases: HashMap<String, Sql>,
    /// Sets inside a path that are being scanned, and the row that stands for each.
    scanned: Vec<(&'p Expr, Node)>,
}

struct Table<'p> {
    name: Sql,
    /// The input, if it is not of the main document.
    input: Option<&'p str>,
    path: String,
    /// The name, the type and the path of each column.
    columns: Vec<(Sql, &'static str, String)>,
    names: Names,
}

impl Direct<'_> {
    pub fn forget_aliases(&mut self) {
        self.aliases.clear();
    }

    /// The alias whose row a node is.
    pub fn alias_of(&self, node: &Node) -> Option<&Sql> {
        matches!(node.origin.tree, Tree::Table(_)).then(|| self.aliases.get(&node.number.render()))?
    }

    /// How many [`scan_start`](Printer::scan_start)s there have been.
    pub fn scan_starts(&self) -> usize {
        self.scanned.len()
    }

    /// The input that a table is made of.
    pub(super) fn input_of(&self, table: usize) -> Option<&str> {
        self.tables[table].input
    }

    pub fn add_alias(&mut self, alias: &Sql) {
        self.aliases.insert(alias.column("n").render(), alias.clone());
    }
}

enum Start<'p> {
    /// Of an input, or of the main document.
    Root(Option<&'p str>),
    Row(Node),
}

/// A set as XPath.
struct Path<'p> {
    start: Start<'p>,
    steps: Vec<String>,
    is_many: bool,
    leaves_subtree: bool,
}

/// A set as XPath from a row's node.
pub struct Relative {
    row: Node,
    steps: Vec<String>,
    pub is_many: bool,
    leaves_subtree: bool,
}

impl Relative {
    fn text(&self) -> String {
        self.steps.join("/")
    }

    fn ends_in_attribute(&self) -> bool {
        self.steps.last().is_some_and(|step| step.starts_with('@'))
    }
}

impl<'p> Printer<'p> {
    fn path(&self, nodes: &'p Expr) -> Option<Path<'p>> {
        let at = |start| Some(Path { start, steps: Vec::new(), is_many: false, leaves_subtree: false });
        match &nodes.kind {
            _ if self.layout != Layout::Direct => None,
            ExprKind::Root => at(Start::Root(None)),
            ExprKind::Input(name) if !nodes.ty.is_many() => at(Start::Root(Some(name))),
            ExprKind::Var(var) => match self.variables.get(&var.id)? {
                Binding::Path(path) => self.path(path),
                Binding::Node(node) => at(Start::Row(node.clone())),
                _ => None,
            },
            ExprKind::Filter(..) => {
                at(Start::Row(self.direct.scanned.iter().rfind(|(set, _)| std::ptr::eq(*set, nodes))?.1.clone()))
            }
            ExprKind::Step(from, axis, test, predicates) => {
                let mut path = self.path(from)?;
                let places = predicates.iter().map(Place::of).collect::<Option<Vec<_>>>()?;
                let is_first = matches!(path.start, Start::Root(_)) && path.steps.is_empty();
                // Merging what a step finds from several nodes takes libxml2 quadratic time. So does looking through
                // the siblings of every row.
                let is_linear = match axis {
                    Axis::Attribute | Axis::Itself => true,
                    Axis::Child => !path.leaves_subtree,
                    Axis::Descendant | Axis::DescendantOrSelf => !path.leaves_subtree && !path.is_many,
                    Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf => !path.is_many,
                    Axis::FollowingSibling | Axis::PrecedingSibling | Axis::Following | Axis::Preceding => false,
                };
                let mut step = match test {
                    _ if !is_linear => return None,
                    NodeTest::Name(name) => name_test(*axis, name),
                    NodeTest::Any => format!("{}*", axis_prefix(*axis)),
                    NodeTest::Local(local) => {
                        format!("{}*[local-name() = {}]", axis_prefix(*axis), xpath_string(local))
                    }
                    NodeTest::Node if *axis == Axis::Parent => "parent::node()".into(),
                    _ => return None,
                };
                for place in &places {
                    step += &if let Place::At(place) = place { format!("[{place}]") } else { "[last()]".into() };
                }
                path.is_many |= places.is_empty()
                    && match axis {
                        Axis::Itself | Axis::Parent => false,
                        Axis::Attribute => !matches!(test, NodeTest::Name(_)),
                        Axis::Child => !is_first,
                        _ => true,
                    };
                path.leaves_subtree |= axis.is_reverse();
                path.steps.push(step);
                Some(path)
            }
            _ => None,
        }
    }

    /// Whether a set can be printed as XPath wherever it is used.
    pub fn is_path(&self, nodes: &'p Expr) -> bool {
        self.path(nodes).is_some()
    }

    pub fn relative(&self, nodes: &'p Expr) -> Option<Relative> {
        match self.path(nodes)? {
            Path { start: Start::Row(row), steps, is_many, leaves_subtree } if !steps.is_empty() => {
                Some(Relative { row, steps, is_many, leaves_subtree })
            }
            _ => None,
        }
    }

    /// For `//a[…]/@b`, scans `//a[…]`, from whose row the whole is then [`relative`](Self::relative).
    pub fn scan_start(&mut self, nodes: &'p Expr) -> Option<Set> {
        let (mut start, mut keeps_order) = (nodes, true);
        while let ExprKind::Step(from, axis, ..) = &start.kind {
            keeps_order &= *axis == Axis::Attribute || *axis == Axis::Child && from.ty.nodes()?.flat;
            start = from;
        }
        let is_inside = matches!(start.kind, ExprKind::Filter(..)) && !std::ptr::eq(start, nodes);
        (self.layout == Layout::Direct && is_inside && keeps_order).then(|| {
            let set = self.set(start);
            self.direct.scanned.push((start, set.node.clone()));
            set
        })
    }

    /// The table for a path from a root.
    pub fn direct_table(&mut self, nodes: &'p Expr, name: &str) -> Option<Set> {
        let Path { start: Start::Root(input), steps, .. } = self.path(nodes).filter(|it| !it.steps.is_empty())? else {
            return None;
        };
        let path = format!("/{}", steps.join("/"));
        let known = self.direct.tables.iter().position(|table| table.input == input && table.path == path);
        let place = known.unwrap_or_else(|| {
            let name = self.table_name(&format!("{}{}", input.unwrap_or_default(), path.replace("descendant::", "/")));
            self.direct.tables.push(Table { name, input, path, columns: Vec::new(), names: Names::without(["n"]) });
            self.direct.tables.len() - 1
        });
        self.outgrown |= self.direct.tables.iter().filter(|table| table.input.is_none()).count() > MOST_PARSES;
        let table = self.direct.tables[place].name.clone();
        Some(self.table(&table, Origin::of(Tree::Table(place), Class::AnyElement), name))
    }

    /// The definitions of the tables, now that their columns are known.
    pub fn direct_tables(&self, document: &Sql) -> Vec<Sql> {
        let (mut parsed, mut derived) = (Vec::new(), Vec::new());
        for table in &self.direct.tables {
            let define = |rows: Sql| sql!("$0 AS MATERIALIZED ($1)", table.name, rows);
            match self.direct.tables.iter().find_map(|above| self.rows_below(above, table)) {
                Some(rows) => derived.push(define(rows)),
                None => parsed.push(define(self.parsed_rows(table, document))),
            }
        }
        [parsed, derived].concat()
    }

    fn parsed_rows(&self, table: &Table, document: &Sql) -> Sql {
        let declare =
            |(name, ty, path): &(Sql, &str, String)| sql!("$0 $1 PATH $2", name, Sql::word(*ty), Sql::text(path));
        let columns = Vec::from_iter([sql!("n FOR ORDINALITY")].into_iter().chain(table.columns.iter().map(declare)));
        let document = table.input.map(Source::named).map_or(document.clone(), |input| input.only(&input.document()));
        sql!("SELECT * FROM $0", xmltable(self.plan, &table.path, &document, &commas(&columns)))
    }

    /// The rows of a table that has only values, if the columns of `above` hold those already. That spares a parse.
    fn rows_below(&self, above: &Table, table: &Table) -> Option<Sql> {
        // With only steps to children, no row of `above` lies inside another.
        let is_flat = above.input == table.input && !above.path.contains("::");
        let steps = table.path.strip_prefix(&above.path).filter(|_| is_flat)?.strip_prefix('/')?;
        let [(value, "text", own)] = &table.columns[..] else { return None };
        let column = |position: &str| {
            let found = above.columns.iter().find(|(.., path)| own == OWN_VALUE && *path == at(steps, position));
            found.map(|(name, ..)| sql!("node.$0", name))
        };
        Some(sql!(
            "SELECT row_number() OVER (ORDER BY node.n, part.n) AS n, part.value AS $0
             FROM $1 AS node, LATERAL ($2) AS part WHERE part.value IS NOT NULL",
            value,
            above.name,
            self.first_and_others(&column("1")?, &column(OTHERS)?, "/*/*")
        ))
    }

    /// A column of a row. It is named after its path.
    pub(super) fn column(&mut self, row: &Node, ty: &'static str, path: &str) -> Sql {
        let (Tree::Table(table), Some(alias)) = (row.origin.tree, self.direct.alias_of(row).cloned()) else {
            return self.outgrow();
        };
        let Table { columns, names, .. } = &mut self.direct.tables[table];
        let place = columns.iter().position(|(_, known, same)| *known == ty && same == path).unwrap_or_else(|| {
            columns.push((names.fresh(if path == OWN_VALUE { "value" } else { path }), ty, path.into()));
            columns.len() - 1
        });
        self.outgrown |= place >= MOST_COLUMNS;
        sql!("$0.$1", alias, columns[place].0).cheap()
    }

    /// The column for a function of XPath.
    pub fn column_of(&mut self, function: &str, ty: &'static str, path: &Relative) -> Sql {
        self.column(&path.row, ty, &format!("{function}({})", path.text()))
    }

    /// The value of the node at `position`, or `NULL`.
    pub fn text_column(&mut self, path: &Relative, position: &str) -> Sql {
        self.column(&path.row, "text", &if path.is_many { at(&path.text(), position) } else { path.text() })
    }

    pub fn markup_column(&mut self, path: &Relative) -> Sql {
        sql!("$0::text", self.column(&path.row, "xml", &path.text()))
    }

    pub fn finds(&mut self, path: &Relative) -> Sql {
        // Its value is short, and most often read anyway.
        if path.ends_in_attribute() {
            return sql!("$0 IS NOT NULL", self.text_column(path, "1"));
        }
        self.column_of("boolean", "boolean", path)
    }

    /// The values of a path from a row's node. Few paths find a second node, so the first has a column of its own
    /// and only the others are cut out and parsed again.
    pub fn direct_members(&mut self, nodes: &'p Expr) -> Option<Members> {
        let mut path = self.relative(nodes)?;
        let first = self.text_column(&path, "1");
        if !path.is_many {
            return Some(Members::only(first));
        }
        let attribute = path.steps.pop_if(|step| step.starts_with('@'));
        let (owners, inside) = match attribute {
            // Ancestors are too large to cut out, and a column cannot hold several attributes.
            _ if path.leaves_subtree => return None,
            Some(step) if step.starts_with("@*") => return None,
            Some(step) => (format!("{}[{step}]", path.text()), format!("/*/*/{step}")),
            None => (path.text(), "/*/*".into()),
        };
        let others = self.column(&path.row, "xml", &at(&owners, OTHERS));
        let alias = self.alias(crate::expr::noun(nodes));
        Some(Members::of_query(&self.first_and_others(&first, &others, &inside), &alias))
    }

    /// A query for `n` and `value`: the first value, then those at the path `inside` in the others.
    fn first_and_others(&self, first: &Sql, others: &Sql, inside: &str) -> Sql {
        let wrapped = sql!("xmlelement(NAME others, $0)", others);
        let parsed = xmltable(self.plan, inside, &wrapped, &sql!("n FOR ORDINALITY, value text PATH 'string()'"));
        sql!("SELECT 0 AS n, $0 AS value UNION ALL SELECT n, value FROM $1 WHERE $2 IS NOT NULL", first, parsed, others)
    }
}

fn at(path: &str, position: &str) -> String {
    format!("({path})[{position}]")
}
