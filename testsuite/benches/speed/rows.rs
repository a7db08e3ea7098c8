//! SQL on a table of many small documents: generated against written by hand, with the results compared.
//!
//! Arguments: a number of rows and names of programs, in any order.

use patc::Cli;
use patc_testsuite::engine::Engine;
use patc_testsuite::engine::postgres::{Postgres, query, table};
use patc_testsuite::{Case, canonical, folder};

use crate::catalog::catalog;

const OBJECTS_IN_A_ROW: usize = 4;

pub fn main(args: &[String]) -> Result<(), String> {
    if !Postgres.is_installed() {
        println!("postgres is not installed, so there are no figures for many rows");
        return Ok(());
    }
    let rows = args.iter().find_map(|arg| arg.parse().ok()).unwrap_or(20_000);
    let names: Vec<&String> = args.iter().filter(|arg| arg.parse::<usize>().is_err()).collect();
    let load = |rows| table("documents", &vec![Some(catalog(OBJECTS_IN_A_ROW)); rows]);
    // The input is as large as the table, so reading it for each row would show as quadratic growth.
    let [large, small] = [rows, rows / 10].map(|rows| load(rows) + &table("authority", &[Some(catalog(rows))]));

    println!("| program | {rows} rows | by hand | ratio | growth from a tenth |\n|---|---:|---:|---:|---:|");
    for program in Case::all("benches/programs") {
        let by_hand = std::fs::read_to_string(folder("benches/by-hand").join(&program.name).with_extension("sql")).ok();
        let is_usual = by_hand.is_some() || !program.inputs().is_empty();
        if !(names.contains(&&program.name) || names.is_empty() && is_usual) {
            continue;
        }
        let compiled = program.call(&Cli::new(), Postgres.flags());
        if compiled.status != 0 {
            return Err(compiled.err);
        }
        let ((results, seconds), (_, at_a_tenth)) = (measure(&large, &compiled.out)?, measure(&small, &compiled.out)?);
        let against = match by_hand.map(|code| measure(&large, &code)).transpose()? {
            Some((expected, _)) if expected != results => return Err(format!("{}: the results differ", program.name)),
            Some((_, hand)) => format!("{hand:.2} s | {:.2}", seconds / hand),
            None => " | ".into(),
        };
        println!("| {} | {seconds:.2} s | {against} | {:.1} |", program.name, seconds / at_a_tenth);
    }
    Ok(())
}

/// The result for each row, and the seconds of the shorter of two runs.
fn measure(setup: &str, code: &str) -> Result<(Vec<String>, f64), String> {
    let (first, second) = (query(setup, code)?, query(setup, code)?);
    let results = first.text.lines().map(|row| canonical(row.split_once('|').map_or(row, |(_, result)| result)));
    Ok((results.collect::<Result<_, _>>()?, first.time.min(second.time).as_secs_f64()))
}
