//! The `FROM` and `WHERE` of a query that is still being put together.

use super::{Sql, all, commas, separated, sql};

/// The planner orders longer lists of tables at random, unless they are written as joins.
const LONGEST_LIST: usize = 6;

/// Without a table there is one row, or none if a filter fails.
#[derive(Clone, Default)]
pub struct Rows {
    /// Each with whether it is a subquery.
    tables: Vec<(Sql, bool)>,
    filters: Vec<Sql>,
}

impl Rows {
    /// The rows of a named table or a function.
    pub fn of(table: &Sql, alias: &Sql) -> Self {
        Self { tables: vec![(sql!("$0 AS $1", table, alias), false)], filters: Vec::new() }
    }

    pub fn of_query(query: &Sql, alias: &Sql) -> Self {
        Self { tables: vec![(sql!("($0) AS $1", query, alias), true)], filters: Vec::new() }
    }

    /// Goes through `inner` for each row.
    pub fn join(&mut self, inner: Self) {
        self.tables.extend(inner.tables);
        self.filters.extend(inner.filters);
    }

    pub fn filter(&mut self, condition: Sql) {
        self.filters.push(condition);
    }

    pub fn has_tables(&self) -> bool {
        !self.tables.is_empty()
    }

    pub fn select(&self, columns: &Sql) -> Sql {
        self.query(sql!("SELECT $0", indented(columns)), None)
    }

    /// With `ORDER BY` or the like.
    pub fn select_with(&self, columns: &Sql, tail: Sql) -> Sql {
        self.query(sql!("SELECT $0", indented(columns)), Some(tail))
    }

    fn query(&self, head: Sql, tail: Option<Sql>) -> Sql {
        let table = |(place, (table, is_query)): (usize, &(Sql, bool))| {
            if *is_query && place > 0 { sql!("LATERAL $0", table) } else { table.clone() }
        };
        let tables: Vec<Sql> = self.tables.iter().enumerate().map(table).collect();
        let list = if tables.len() > LONGEST_LIST { separated("CROSS JOIN", &tables) } else { commas(&tables) };
        let from = self.has_tables().then(|| sql!("FROM $0", if tables.len() > 1 { list.nested() } else { list }));
        let condition = if self.filters.len() > 1 { all(&self.filters).nested() } else { all(&self.filters) };
        let filter = (!self.filters.is_empty()).then(|| sql!("WHERE $0", condition));
        separated("", &[Some(head), from, filter, tail].into_iter().flatten().collect::<Vec<_>>())
    }

    /// `value` for the only row, or `NULL` without one.
    pub fn only(&self, value: &Sql) -> Sql {
        match (self.has_tables(), self.filters.is_empty()) {
            (false, true) => value.clone(),
            (false, false) => sql!("CASE WHEN $0 THEN $1 END", all(&self.filters), value),
            (true, _) => sql!("($0)", self.select(value)),
        }
    }

    pub fn exist(&self) -> Sql {
        match (self.has_tables(), self.filters.is_empty()) {
            (false, true) => Sql::word("true"),
            (false, false) => all(&self.filters),
            (true, _) => sql!("EXISTS ($0)", self.query(sql!("SELECT"), None)),
        }
    }

    pub fn none(&self) -> Sql {
        if self.has_tables() { sql!("NOT $0", self.exist()) } else { sql!("@0 IS NOT TRUE", self.exist()) }
    }

    pub fn count(&self) -> Sql {
        sql!("($0)", self.select(&sql!("count(*)")))
    }
}

/// A list goes on further in than the keyword before it.
fn indented(columns: &Sql) -> Sql {
    if columns.level == super::Level::Or { columns.clone().nested() } else { columns.clone() }
}

impl Sql {
    pub fn nested(self) -> Self {
        Self { doc: self.doc.nest(super::INDENT), ..self }
    }
}
