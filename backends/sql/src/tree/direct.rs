//! The layout for a program that looks only around the nodes of one path, as a person would write it:
//!
//! ```sql
//! XMLTABLE('/catalog/people/person' PASSING d.doc COLUMNS n FOR ORDINALITY, "@id" text PATH 'string(@id)') AS p
//! ```

use patc_ir::plan::{Axis, Count, Expr, ExprKind, NodeTest};

use super::xpath::{axis_prefix, name_test, xmltable};
use super::{Class, Layout, Node, Origin, Tree};
use crate::code::{Names, Rows, Sql, commas, sql, xpath_string};
use crate::expr::{Members, Place, Set};
use crate::printer::{Binding, Printer};

/// Every column is computed for every row, even for one that a filter drops.
const MOST_COLUMNS: usize = 24;

/// The columns are known only after the code that reads them, so the program is printed twice.
#[derive(Default)]
pub struct Direct {
    pub document: Option<Sql>,
    /// The alias of the table, once it is printed.
    alias: Option<Sql>,
    /// The name, the type and the path of each column.
    columns: Vec<(Sql, &'static str, String)>,
    /// How many of them the printed table has.
    declared: usize,
    names: Names,
}

impl Direct {
    pub fn is_complete(&self) -> bool {
        self.declared == self.columns.len()
    }

    pub fn again(self) -> Self {
        Self { alias: None, ..self }
    }
}

/// XPath for a set, from the root or from the row's node.
struct Path {
    is_rooted: bool,
    steps: Vec<String>,
}

impl Path {
    fn text(&self) -> String {
        format!("{}{}", if self.is_rooted { "/" } else { "" }, self.steps.join("/"))
    }
}

impl<'p> Printer<'p> {
    fn path(&self, nodes: &Expr) -> Option<Path> {
        match &nodes.kind {
            _ if self.layout != Layout::Direct => None,
            ExprKind::Root => Some(Path { is_rooted: true, steps: Vec::new() }),
            ExprKind::Var(var) => match self.variables.get(&var.id)? {
                Binding::Path(path) => self.path(path),
                Binding::Node(node) if self.is_row(node) => Some(Path { is_rooted: false, steps: Vec::new() }),
                _ => None,
            },
            ExprKind::Step(from, axis, test, predicates) => {
                let mut path = self.path(from)?;
                // Steps whose results libxml2 has to merge take quadratic time.
                let is_single = from.ty.nodes()?.count != Count::Many
                    || path.is_rooted && path.steps.len() == 1 && !path.steps[0].contains("::");
                let mut step = match (axis, test) {
                    (Axis::Following | Axis::Preceding, _) => return None,
                    _ if !is_single && !matches!(axis, Axis::Child | Axis::Attribute | Axis::Itself) => return None,
                    (_, NodeTest::Name(name)) => name_test(*axis, name),
                    (_, NodeTest::Any) => format!("{}*", axis_prefix(*axis)),
                    (_, NodeTest::Local(local)) => {
                        format!("{}*[local-name() = {}]", axis_prefix(*axis), xpath_string(local))
                    }
                    (Axis::Parent, NodeTest::Node) => "parent::node()".into(),
                    _ => return None,
                };
                for predicate in predicates {
                    step += &match Place::of(predicate)? {
                        Place::At(place) => format!("[{place}]"),
                        Place::Last => "[last()]".into(),
                    };
                }
                path.steps.push(step);
                Some(path)
            }
            _ => None,
        }
    }

    /// Whether a set can be printed as XPath wherever it is used.
    pub fn is_path(&self, nodes: &Expr) -> bool {
        self.path(nodes).is_some()
    }

    /// XPath for a set that starts at the row's node and leaves it.
    pub fn relative_path(&self, nodes: &Expr) -> Option<String> {
        self.path(nodes).filter(|path| !path.is_rooted && !path.steps.is_empty()).map(|path| path.text())
    }

    /// The table, if `nodes` is a path from the root and the first.
    pub fn direct_table(&mut self, nodes: &Expr, name: &str) -> Option<Set> {
        let path = self.path(nodes).filter(|path| path.is_rooted && !path.steps.is_empty())?;
        let document = self.direct.document.clone().filter(|_| self.direct.alias.is_none())?;
        let alias = self.alias(name);
        let declare =
            |(name, ty, path): &(Sql, &str, String)| sql!("$0 $1 PATH $2", name, Sql::word(*ty), Sql::text(path));
        let columns =
            Vec::from_iter([sql!("n FOR ORDINALITY")].into_iter().chain(self.direct.columns.iter().map(declare)));
        (self.direct.alias, self.direct.declared) = (Some(alias.clone()), self.direct.columns.len());
        let rows = Rows::of(&xmltable(self.plan, &path.text(), &document, &commas(&columns)), &alias);
        Some(Set::new(rows, Node { number: alias.column("n"), origin: Origin::of(Tree::Main, Class::AnyElement) }))
    }

    fn is_row(&self, node: &Node) -> bool {
        self.direct.alias.as_ref().is_some_and(|alias| alias.column("n").render() == node.number.render())
    }

    /// A column for a node, which has to be the row's.
    pub(super) fn own_column(&mut self, node: &Node, ty: &'static str, path: &str) -> Sql {
        if self.is_row(node) { self.column(ty, path) } else { self.outgrow() }
    }

    /// A column of the table. It is named after its path.
    pub fn column(&mut self, ty: &'static str, path: &str) -> Sql {
        let direct = &mut self.direct;
        let place =
            direct.columns.iter().position(|(_, known, same)| *known == ty && same == path).unwrap_or_else(|| {
                let inner = path.strip_prefix("string(").and_then(|rest| rest.strip_suffix(')'));
                let name = direct.names.fresh(match inner.unwrap_or(path) {
                    "" => "value",
                    "n" => "./n",
                    other => other,
                });
                direct.columns.push((name, ty, path.into()));
                direct.columns.len() - 1
            });
        match direct.alias.as_ref().filter(|_| place < MOST_COLUMNS) {
            Some(alias) => sql!("$0.$1", alias, direct.columns[place].0).cheap(),
            None => self.outgrow(),
        }
    }

    /// The values of a path from the row's node. Few paths find a second node, so the first has a column of its own
    /// and only the others are cut out and parsed again.
    pub fn direct_members(&mut self, nodes: &Expr) -> Option<Members> {
        let mut path = self.path(nodes).filter(|path| !path.is_rooted && !path.steps.is_empty())?;
        let ty = nodes.ty.nodes()?;
        if ty.count != Count::Many {
            return Some(Members::only(self.column("text", &path.text())));
        }
        let first = format!("({})[1]", path.text());
        let attribute = path.steps.pop_if(|step| step.starts_with('@'));
        if path.steps.is_empty()
            || path.steps.iter().any(|step| step.starts_with("parent::") || step.starts_with("anc"))
        {
            return None;
        }
        let (owners, inside) = match attribute {
            Some(step) if step.starts_with("@*") => return None,
            Some(step) => (format!("{}[{step}]", path.text()), format!("/*/*/{step}")),
            None => (path.text(), "/*/*".into()),
        };
        let (first, others) = (self.column("text", &first), self.column("xml", &format!("({owners})[position() > 1]")));
        let wrapped = sql!("xmlelement(NAME others, $0)", others);
        let parsed = xmltable(self.plan, &inside, &wrapped, &sql!("n FOR ORDINALITY, value text PATH 'string()'"));
        let alias = self.alias("each");
        let query = sql!(
            "SELECT 0 AS n, $0 AS value UNION ALL SELECT n, value FROM $1 WHERE $2 IS NOT NULL",
            first,
            parsed,
            others
        );
        Some(Members {
            rows: Rows::of_query(&query, &alias),
            value: alias.column("value"),
            order: vec![alias.column("n")],
        })
    }
}
