//! Sorted indexes. For each key, the records are so ordered that those which a lookup asks for come first, and each
//! place has the answer for all up to it.

use patc_ir::plan::{Aggregate, Comparison, Expr, Running, Scalar};

use super::compared;
use crate::code::{Sql, sql};
use crate::printer::Printer;
use crate::tree::{Node, Origin};

/// The `jsonb` object for `entries`, a table with the columns `key`, `bound` and, for an aggregate, `value`.
pub(super) fn running_object(running: &Running, entries: &Sql) -> Sql {
    let ascends = matches!(running.comparison, Comparison::Less | Comparison::LessOrEqual | Comparison::Before);
    let order = sql!(if ascends { "ORDER BY bound" } else { "ORDER BY bound DESC" });
    let total = match &running.aggregate {
        Some((aggregate, _)) => sql!("$0($0(value))", Sql::word(aggregate.name())),
        None => sql!("sum(count(*))"),
    };
    let totals = sql!(
        "SELECT key, bound, $0 OVER (PARTITION BY key $1) AS total
         FROM $2 WHERE key IS NOT NULL AND bound IS NOT NULL GROUP BY key, bound",
        total,
        order,
        entries
    );
    let fields = sql!(
        "SELECT key, 1 << floor(log(2, count(*)))::int AS step, array_agg(bound $0) AS bounds, array_agg(total $0) AS totals
         FROM ($1) AS piece GROUP BY key",
        order,
        totals
    );
    sql!(
        "(SELECT jsonb_object_agg(key, jsonb_build_object('step', step, 'bounds', bounds, 'totals', totals))
          FROM ($0) AS part)",
        fields
    )
}

impl<'p> Printer<'p> {
    /// The answer for one key, by a binary search. `width_bucket` takes linear time on an array of `numeric`.
    pub(super) fn search(
        &mut self,
        running: &Running,
        [object, key]: [Sql; 2],
        origin: Option<Origin>,
        with: &'p Expr,
    ) -> Sql {
        let own = with.ty.nodes().map(|_| self.first(with));
        let with = own.as_ref().map_or_else(|| self.value(with), |own| own.number.clone());
        let ((rows, [key, with]), half) = (self.given([key, with], true), self.alias("half"));
        let (place, step) = (half.column("place"), half.column("step"));
        let bound = sql!("jsonb_extract_path($0, $1, 'bounds', ($2 + $3)::text)::numeric", object, key, place, step);
        let (bound, with) = match own.zip(origin) {
            Some((own, origin)) => self.comparable(&Node { number: bound, origin }, &own.at(with)),
            None => (bound, with),
        };
        let halves = sql!(
            "SELECT -1, jsonb_extract_path($0, $1, 'step')::int
             UNION ALL SELECT $2 + CASE WHEN $4 THEN $3 ELSE 0 END, $3 / 2 FROM \"/2\" AS $5 WHERE $3 > 0",
            object,
            key,
            place,
            step,
            compared(running.comparison, Scalar::Number, &bound, &with),
            half
        );
        let found = rows.only(&sql!(
            "(WITH RECURSIVE \"/2\" (place, step) AS ($0)
              SELECT jsonb_extract_path_text($1, $2, 'totals', $3::text)::numeric
              FROM \"/2\" AS $4 WHERE $5 = 0 AND $3 >= 0)",
            halves,
            object,
            key,
            place,
            half,
            step
        ));
        match running.aggregate {
            None | Some((Aggregate::Sum, _)) => sql!("coalesce($0, 0)", found),
            Some(_) => found,
        }
    }
}
