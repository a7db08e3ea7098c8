//! The statement around the result: the table that it reads, and the layout in which it reads each document.

use patc_ir::plan::{Output, Plan};
use patc_ir::{Diagnostic, Failure, Settings};

use crate::code::{Sql, commas, sql};
use crate::printer::Printer;
use crate::source::Source;
use crate::table;
use crate::tree::{Layout, Tree};

pub fn statement(plan: &Plan, settings: &Settings) -> Result<Sql, Failure> {
    check_params(plan)?;
    let source = Source::main(settings)?;
    let as_items = settings.option("rows").map(|_| as_items(plan));
    let plan = as_items.as_ref().unwrap_or(plan);

    let (mut columns, mut from, result) = if plan.inputs.iter().any(|input| input.together) {
        (vec![sql!("NULL AS id")], Vec::new(), result(plan, &source, &sql!("NULL::xml"))?)
    } else {
        let document = source.document();
        let result = sql!("CASE WHEN $0 IS NOT NULL THEN $1 END", document, result(plan, &source, &document)?);
        (vec![source.id()], vec![source.rows()], result)
    };

    // The planner guesses a huge cost for nested subqueries, and would then spend seconds on compiling them.
    let answer = sql!("LATERAL (VALUES (true, $0), (false, NULL)) AS answer (kept, result)", result);
    from.push(answer.noted("In VALUES the planner counts no cost, so it starts no JIT compilation."));
    if as_items.is_some() {
        let (items, item_columns) = table::items(plan);
        columns.extend(item_columns);
        from.push(items);
    } else {
        columns.push(sql!("answer.result"));
    }
    Ok(sql!("SELECT $0 FROM $1 WHERE answer.kept", commas(&columns).nested(), commas(&from).nested()))
}

/// The result for one document, in the first layout that is enough for the program.
fn result(plan: &Plan, source: &Source, document: &Sql) -> Result<Sql, Failure> {
    let results: Vec<_> = plan.queries.iter().map(|query| plan.result(query, false)).collect();
    let print = |layout| {
        let mut printer = Printer::new(plan, source, layout);
        let body = printer.whole(&results);
        (printer, body)
    };
    let fitting = [Layout::Direct, Layout::Elements].into_iter().map(print).find(|(printer, _)| !printer.outgrown);
    let (mut printer, body) = fitting.unwrap_or_else(|| print(Layout::Attributes));
    if !printer.refused.is_empty() {
        return Err(Failure::Refused(printer.refused));
    }
    let inputs = printer.arrays(Tree::Inputs, document).map(|arrays| sql!("inputs AS MATERIALIZED ($0)", arrays));
    let tables: Vec<Sql> =
        inputs.into_iter().chain(printer.direct_tables(document)).chain(printer.tables.drain(..)).collect();
    let body = if tables.is_empty() { body } else { sql!("(WITH $0 SELECT $1)", commas(&tables).nested(), body) };
    Ok(match printer.arrays(Tree::Main, document) {
        // The body reads the table of an input, which a query of that name would hide.
        Some(arrays) if plan.inputs.iter().any(|input| source.of(input).table.render() == "t") => {
            sql!("(WITH \"/\" AS ($1) SELECT $0 FROM \"/\" AS t)", body, arrays)
        }
        Some(arrays) => sql!("(WITH t AS ($1) SELECT $0 FROM t)", body, arrays),
        None => body,
    })
}

/// The same program with every item as an element, two levels below the root or, with one query, one.
fn as_items(plan: &Plan) -> Plan {
    let mut plan = plan.clone();
    plan.output = Output::Xml;
    plan.queries.iter_mut().for_each(|query| query.wrapped = true);
    plan
}

fn check_params(plan: &Plan) -> Result<(), Failure> {
    let open = plan.params.iter().filter(|param| param.default.is_none());
    let faults: Vec<Diagnostic> = open
        .map(|param| {
            Diagnostic::error(format!("the param `${}` has no value", param.name))
                .at(param.span, "SQL has its params compiled in")
                .hint(format!("give it a default, or pass `--param {}=VALUE`", param.name))
        })
        .collect();
    if faults.is_empty() { Ok(()) } else { Err(Failure::Invalid(faults)) }
}
