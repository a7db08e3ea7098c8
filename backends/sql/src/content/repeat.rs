//! Content for each match of a scope: sorted, and numbered if it asks for the place of its row.

use patc_ir::plan::{Clause, Content, Expr, ExprKind, Part, Scalar, SortKey, Type, Var};

use super::Spot;
use crate::code::{Cost, Names, Rows, Sql, commas, sql};
use crate::expr::{Members, Scope, row_number, sortable};
use crate::printer::{Binding, Printer};

impl<'p> Printer<'p> {
    pub(super) fn repeat(
        &mut self,
        clauses: &'p [Clause],
        keys: &'p [SortKey],
        body: &'p [Content],
        spot: &Spot,
    ) -> Sql {
        let (scope, value) = match (clauses, body) {
            // A last scan that only copies its nodes is the copy of its set, which can be one column.
            ([before @ .., Clause::Scan(var, nodes)], [Content::Copy(Expr { kind: ExprKind::Var(copied), .. })])
                if copied.id == var.id && keys.iter().all(|by| !Part::Expr(&by.key).mentions(var)) =>
            {
                (self.sorted(before, keys), self.copy(nodes, spot))
            }
            ([before @ .., Clause::Row(row)], _) => {
                let scope = if shares_much(before, body) {
                    self.looked_up_rows(before, keys, row)
                } else {
                    self.numbered_rows(before, keys, row, body)
                };
                (scope, self.text(body, spot))
            }
            _ => (self.sorted(clauses, keys), self.text(body, spot)),
        };
        Members { value, rows: scope.rows, order: scope.order }.joined(&Sql::text(""))
    }

    fn sorted(&mut self, clauses: &'p [Clause], keys: &'p [SortKey]) -> Scope {
        let scope = self.scope(clauses);
        Scope { order: self.sort_order(&scope, keys), ..scope }
    }

    fn sort_order(&mut self, scope: &Scope, keys: &'p [SortKey]) -> Vec<Sql> {
        let keys = if scope.order.is_empty() { &[] } else { keys };
        keys.iter().map(|key| self.sort_key(key)).chain(scope.order.iter().cloned()).collect()
    }

    fn sort_key(&mut self, SortKey { key, descending, .. }: &'p SortKey) -> Sql {
        let value = match key.ty {
            Type::Value(ty) => sortable(ty, &self.value(key)),
            _ => sortable(Scalar::String, &self.first_text(key)),
        };
        if *descending { sql!("$0 DESC NULLS LAST", value) } else { value }
    }

    /// The matches in a subquery that numbers them, and that has a column for each variable which `body` needs.
    fn numbered_rows(&mut self, clauses: &'p [Clause], keys: &'p [SortKey], row: &Var, body: &'p [Content]) -> Scope {
        let starts = self.direct.scan_starts();
        let (scope, alias) = (self.sorted(clauses, keys), self.alias("numbered"));
        // The row at which a path starts has no variable that could be passed on.
        self.outgrown |= self.direct.scan_starts() > starts;

        let mut columns = vec![sql!("$0 AS \"position()\"", row_number(&scope.order))];
        let mut readers: Vec<Part> = body.iter().map(Part::Content).collect();
        let is_last = |expr: &Expr| matches!(&expr.kind, ExprKind::Last(var) if var.id == row.id);
        if readers.iter().flat_map(|part| part.exprs()).any(is_last) {
            columns.push(sql!("count(*) OVER () AS \"last()\""));
        }
        let (mut names, mut has_table) = (Names::default(), false);
        for var in clauses.iter().flat_map(bound).rev() {
            let Some(mut binding) = self.variables.get(&var.id).cloned() else { continue };
            if !readers.iter().any(|part| part.mentions(var)) {
                continue;
            }
            match &mut binding {
                Binding::Path(path) => readers.push(Part::Expr(path)),
                Binding::Node(node) if let Some(table) = self.direct.alias_of(node) => {
                    // The columns of two tables would have the same names.
                    self.outgrown |= std::mem::replace(&mut has_table, true);
                    columns.push(sql!("$0.*", table));
                    self.direct.add_alias(&alias);
                    node.number = alias.column("n");
                }
                other => {
                    if let Some(code) = other.code().filter(|code| code.cost != Cost::Constant) {
                        let name = names.fresh(&format!("${}", var.name));
                        columns.push(sql!("$0 AS $1", code, name));
                        *code = sql!("$0.$1", alias, name).cheap();
                    }
                }
            }
            self.variables.insert(var.id, binding);
        }
        self.positions.insert(row.id, (alias.column("position()"), alias.column("last()")));
        let rows = Rows::of_query(&scope.rows.select(&commas(&columns)), &alias);
        Scope { rows, order: vec![alias.column("position()")] }
    }

    /// The matches, each of which looks up its place in an object that an earlier run through the scope has made.
    fn looked_up_rows(&mut self, clauses: &'p [Clause], keys: &'p [SortKey], row: &Var) -> Scope {
        let key = |scope: &Scope| sql!("ARRAY[$0]::numeric[]::text", commas(&scope.order));
        let (first, alias) = (self.scope(clauses), self.alias("places"));
        let places = sql!("$0 AS key, $1 AS n", key(&first), row_number(&self.sort_order(&first, keys)));
        let query = "SELECT jsonb_object_agg(key, n) AS value, count(*) AS last FROM ($0) AS piece";
        let rows = Rows::of_query(&sql!(query, first.rows.select(&places)), &alias);

        let scope = self.scope_after(rows, (row, alias.column("last")), clauses);
        let place = sql!("($0 -> $1)::int", alias.column("value"), key(&scope));
        self.positions.insert(row.id, (place.clone(), alias.column("last")));
        Scope { rows: scope.rows, order: vec![place] }
    }
}

/// The variables that a clause binds for the clauses after it.
fn bound(clause: &Clause) -> Vec<&Var> {
    match clause {
        Clause::Group(grouping) => grouping.keys.iter().chain(&grouping.gathered).map(|(var, _)| var).collect(),
        other => Vec::from_iter(other.var()),
    }
}

/// Whether `body` needs an index, a set or a list that many matches share. A sort would copy that for each of them.
fn shares_much(clauses: &[Clause], body: &[Content]) -> bool {
    let loops = |clause: &Clause| match clause {
        Clause::Scan(_, items) => items.ty.is_many(),
        other => matches!(other, Clause::Group(_)),
    };
    let outer = &clauses[..clauses.iter().rposition(loops).unwrap_or(0)];
    let large = outer.iter().filter_map(|clause| match clause {
        Clause::Index(var, _) => Some(var),
        Clause::Let(var, value) if value.ty.is_many() => Some(var),
        _ => None,
    });
    large.into_iter().any(|var| body.iter().any(|piece| Part::Content(piece).mentions(var)))
}
