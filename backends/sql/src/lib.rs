//! The SQL/XML backend of patc: one read-only `SELECT` for PostgreSQL.
//!
//! ```text
//! document ─ XMLTABLE ─ a row for each node in play ─ arrays by node number ─┐
//!                        GROUP BY key ─ a jsonb object for each index ───────┴─ subqueries ─ result
//! ```
//!
//! A node is its number in document order, an axis is a range of numbers, and a scope is a chain of lateral
//! subqueries. The planner knows nothing of the rows that `XMLTABLE` gives, and would join them in nested loops.
//! So it is left no join to choose: what a row needs from others is an array's member or an object's field.
//!
//! A program that only looks around the nodes of a path or two needs no walk: it reads the columns of an `XMLTABLE`.

mod code;
mod content;
mod expr;
mod printer;
mod source;
mod statement;
mod table;
mod tree;

use patc_ir::plan::{Plan, Query};
use patc_ir::{Backend, BackendOption, Diagnostic, Dialect, Failure, Settings};

/// `--backend sql`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sql;

impl Backend for Sql {
    fn name(&self) -> &'static str {
        "sql"
    }

    fn dialects(&self) -> Vec<Dialect> {
        vec![Dialect::new("postgres", &["transforms"])]
    }

    fn options(&self) -> Vec<BackendOption> {
        vec![
            BackendOption::value("table", "[SCHEMA.]NAME", "The table that holds the documents [default: documents]"),
            BackendOption::value("column", "NAME", "Its column of type xml [default: doc]"),
            BackendOption::value("key", "NAME", "Its column that tells the rows apart [default: id]"),
            BackendOption::switch("rows", "Give a row for each returned item or finding, not for each document"),
        ]
    }

    fn plan_version(&self) -> u32 {
        patc_ir::plan::VERSION
    }

    fn takes_sorted_indexes(&self, _dialect: &str) -> bool {
        true
    }

    fn generate(&self, plan: &Plan, settings: &Settings) -> Result<String, Failure> {
        patc_ir::plan::require_engine_functions(plan)?;
        let refusal = |query: &Query| {
            let error = Diagnostic::error("SQL has no template rules").at(query.span, "this transform needs them");
            error.hint("compile it with `--backend xslt` or `--backend xquery`, and the others with `--only NAME`")
        };
        let refusals: Vec<_> = plan.queries.iter().filter(|query| query.transform().is_some()).map(refusal).collect();
        if !refusals.is_empty() {
            return Err(Failure::Refused(refusals));
        }
        statement::statement(plan, settings).map(|statement| statement.render() + ";\n")
    }
}
