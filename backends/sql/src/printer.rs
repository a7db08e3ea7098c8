//! What is known while a plan is printed: variables, names in use, and what the code needs of the documents.

use std::collections::HashMap;

use patc_ir::plan::{Expr, Plan, unknown};
use patc_ir::{Diagnostic, Span};

use crate::code::{Cost, Names, Rows, Sql, commas, sql};
use crate::source::Source;
use crate::tree::{Direct, Layout, Needs, Node, Origin};

/// The aliases that templates use around their holes.
const ALIASES: [&str; 9] = ["d", "t", "node", "walk", "answer", "part", "piece", "unit", "bits"];

#[derive(Clone)]
pub enum Binding<'p> {
    Node(Node),
    /// A table of the statement's `WITH`, with the numbers of a set in its column `n`.
    Table(Sql, Origin),
    /// An array with the numbers of a set.
    Array(Sql, Origin),
    /// A set that is printed where it is used.
    Path(&'p Expr),
    /// A value, or a list as an array.
    Value(Sql),
    /// A `jsonb` object, and where its records come from if they are nodes.
    Index(Sql, Option<Origin>, &'p patc_ir::plan::Index),
}

impl Binding<'_> {
    /// The expression that it stands for, if it is one.
    pub fn code(&mut self) -> Option<&mut Sql> {
        match self {
            Self::Node(node) => Some(&mut node.number),
            Self::Array(code, _) | Self::Value(code) | Self::Index(code, ..) => Some(code),
            Self::Table(..) | Self::Path(_) => None,
        }
    }
}

pub struct Printer<'p> {
    pub plan: &'p Plan,
    pub source: &'p Source,
    pub layout: Layout,
    /// The query at hand, for what has no place of its own.
    pub span: Span,
    /// Set when the program needs more than the layout has. The code is then thrown away.
    pub outgrown: bool,
    /// Of the main document, and of the further inputs.
    pub needs: [Needs; 2],
    pub direct: Direct<'p>,
    pub variables: HashMap<usize, Binding<'p>>,
    /// The position and the size for the variable of a predicate or a row.
    pub positions: HashMap<usize, (Sql, Sql)>,
    /// The statement's `WITH`.
    pub tables: Vec<Sql>,
    /// Those among them that hold a path from a root, by that path.
    pub paths: HashMap<String, (Sql, Origin)>,
    pub refused: Vec<Diagnostic>,
    table_names: Names,
    aliases: Names,
}

impl<'p> Printer<'p> {
    pub fn new(plan: &'p Plan, source: &'p Source, layout: Layout) -> Self {
        Self {
            plan,
            source,
            layout,
            span: Span::default(),
            outgrown: false,
            needs: Default::default(),
            direct: Direct::default(),
            variables: HashMap::new(),
            positions: HashMap::new(),
            tables: Vec::new(),
            paths: HashMap::new(),
            refused: Vec::new(),
            table_names: Names::without(plan.inputs.iter().map(|input| input.name.as_str()).chain(["inputs"])),
            aliases: Names::without(ALIASES),
        }
    }

    /// Forgets the variables of the query before.
    pub fn start_query(&mut self, span: Span) {
        self.span = span;
        self.variables.clear();
        self.direct.forget_aliases();
        self.aliases = Names::without(ALIASES);
    }

    pub fn alias(&mut self, wish: &str) -> Sql {
        self.aliases.fresh(wish)
    }

    pub fn table_name(&mut self, wish: &str) -> Sql {
        self.table_names.fresh(wish)
    }

    /// Names a query that runs when it is first read: once for a document, or once in all if it reads only inputs.
    pub fn define(&mut self, wish: &str, query: &Sql) -> Sql {
        let name = self.table_name(wish);
        self.tables.push(sql!("$0 AS MATERIALIZED ($1)", name, query));
        name
    }

    /// `body`, which mentions each of `values` several times. Constants are hidden from the planner too, unless
    /// `constants_are_safe`.
    pub fn reusing<const N: usize>(
        &mut self,
        values: [Sql; N],
        constants_are_safe: bool,
        body: impl FnOnce(&[Sql; N]) -> Sql,
    ) -> Sql {
        let (rows, named) = self.given(values, constants_are_safe);
        rows.only(&body(&named))
    }

    /// One row in which those of `values` are computed that [`reusing`](Self::reusing) would not repeat.
    pub fn given<const N: usize>(&mut self, values: [Sql; N], constants_are_safe: bool) -> (Rows, [Sql; N]) {
        let stays = |value: &Sql| value.cost == Cost::Cheap || constants_are_safe && value.cost == Cost::Constant;
        if values.iter().all(stays) {
            return (Rows::default(), values);
        }
        let (alias, mut columns, mut letters) = (self.alias("given"), Vec::new(), 'x'..);
        let named = values.map(|value| {
            if stays(&value) {
                return value;
            }
            let name = String::from_iter(letters.next());
            columns.push(sql!("$0 AS $1", value, Sql::name(&name)));
            alias.column(&name)
        });
        (Rows::of_query(&sql!("SELECT $0 OFFSET 0", commas(&columns)), &alias), named)
    }

    /// Stands for code that cannot be printed in this layout.
    pub fn outgrow(&mut self) -> Sql {
        self.outgrown = true;
        Sql::word("NULL")
    }

    pub fn refuse(&mut self, span: Span) -> Sql {
        self.refused.push(unknown(span));
        Sql::word("NULL")
    }
}
