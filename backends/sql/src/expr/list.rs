//! Lists of values, and the tests that hold for some member.

use patc_ir::plan::{Comparison, Expr, ExprKind, Scalar, Type};

use super::compared;
use super::set::{Use, noun};
use crate::code::{Rows, Sql, commas, sql};
use crate::printer::{Binding, Printer};

/// A row for each member of a list. A member that is `NULL` counts as absent.
pub struct Members {
    pub rows: Rows,
    pub value: Sql,
    /// Columns of the rows that put them in order.
    pub order: Vec<Sql>,
}

impl Members {
    pub fn only(value: Sql) -> Self {
        Self { rows: Rows::default(), value, order: Vec::new() }
    }

    /// The members in order, as the column `value`.
    pub fn query(&self) -> Sql {
        let column = sql!("$0 AS value", self.value);
        if self.order.is_empty() {
            self.rows.select(&column)
        } else {
            self.rows.select_with(&column, sql!("ORDER BY $0", commas(&self.order)))
        }
    }

    /// The members, which are text, with a separator between them. `NULL` if there is none.
    pub fn joined(&self, separator: &Sql) -> Sql {
        if self.order.is_empty() {
            return self.rows.only(&self.value);
        }
        self.rows.only(&sql!("string_agg($0, $1 ORDER BY $2)", self.value, separator, commas(&self.order)))
    }
}

impl<'p> Printer<'p> {
    /// The members of a list, or a value as the only one.
    pub fn members(&mut self, list: &'p Expr) -> Members {
        match &list.kind {
            ExprKind::Each(to, nodes) => {
                let texts = self.direct_members(nodes).unwrap_or_else(|| {
                    let set = self.set_with_gaps(nodes, Use::default());
                    let order = Vec::from_iter(set.rows.has_tables().then(|| set.node.number.clone()));
                    Members { value: self.text_of(&set.node), rows: set.rows, order }
                });
                Members { value: self.parse(*to, texts.value), ..texts }
            }
            _ if matches!(list.ty, Type::List(_)) => {
                let (array, alias) = (self.array_of(list), self.alias(noun(list)));
                let table = sql!("unnest($0) WITH ORDINALITY", array);
                let rows = Rows::of(&table, &sql!("$0 (value, n)", alias));
                Members { rows, value: alias.column("value"), order: vec![alias.column("n")] }
            }
            _ => Members::only(self.value(list)),
        }
    }

    pub(super) fn array_of(&mut self, list: &'p Expr) -> Sql {
        match &list.kind {
            ExprKind::Var(var) if let Some(Binding::Value(array)) = self.variables.get(&var.id) => array.clone(),
            ExprKind::Each(..) => sql!("ARRAY($0)", self.members(list).query()),
            ExprKind::List(members) => {
                let members: Vec<Sql> = members.iter().map(|member| self.expr(member)).collect();
                sql!("ARRAY[$0]::$1[]", commas(&members), type_name(list))
            }
            _ => self.refuse(list.span),
        }
    }

    /// Whether `test` holds for some members of two lists or values.
    pub(super) fn some_pair(
        &mut self,
        left: &'p Expr,
        right: &'p Expr,
        test: impl FnOnce(&mut Self, Sql, Sql) -> Sql,
    ) -> Sql {
        let mut side = |side: &'p Expr| match side.ty {
            Type::Value(Scalar::Number) => Members::only(self.expr(side)),
            _ => self.members(side),
        };
        let (Members { mut rows, value, .. }, right) = (side(left), side(right));
        rows.join(right.rows);
        rows.filter(test(self, value, right.value));
        rows.exist()
    }

    pub(super) fn compare(&mut self, comparison: Comparison, left: &'p Expr, right: &'p Expr) -> Sql {
        let is_array =
            |side: &Expr| matches!((side.ty, &side.kind), (Type::List(_), ExprKind::List(_) | ExprKind::Var(_)));
        let (other, array) = if is_array(right) { (left, right) } else { (right, left) };
        if comparison == Comparison::Equal && is_array(array) {
            let Members { mut rows, value, .. } = self.members(other);
            // The cast keeps a subquery that gives the array from being read as a list of rows.
            let cast = if matches!(array.kind, ExprKind::Var(_)) { "@0 = ANY (#1::$2[])" } else { "@0 = ANY ($1)" };
            rows.filter(sql!(cast, value, self.array_of(array), type_name(array)));
            return rows.exist();
        }
        let ty = left.ty.scalar().unwrap_or(Scalar::String);
        self.some_pair(left, right, |_, left, right| compared(comparison, ty, &left, &right))
    }
}

/// The type that holds a value, or each member of a list.
pub(super) fn type_name(values: &Expr) -> Sql {
    Sql::word(match values.ty.scalar() {
        _ if values.approximate => "float8",
        Some(Scalar::String) | None => "text",
        Some(Scalar::Boolean) => "boolean",
        Some(Scalar::Number | Scalar::Date | Scalar::Time | Scalar::DateTime) => "numeric",
    })
}
