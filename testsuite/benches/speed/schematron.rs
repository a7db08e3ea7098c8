//! The rules of EN 16931 for UBL invoices: `patc run` on the Schematron file, beside Saxon on the official stylesheet.

use std::path::Path;
use std::process::Command;

use patc_testsuite::engine::{Answer, python_environment};
use patc_testsuite::folder;

const INVOICES: usize = 900;
const LINES: [usize; 2] = [4_000, 40_000];

pub fn main(args: &[String]) -> Result<(), String> {
    let [checkout] = args else {
        println!("`-- schematron FOLDER` needs a checkout of the repository ConnectingEurope/eInvoicing-EN16931.");
        return Ok(());
    };
    let scratch = tempfile::tempdir().map_err(|error| error.to_string())?;
    let (place, ubl) = (scratch.path(), Path::new(checkout).join("ubl"));
    write_invoices(&ubl.join("examples"), place).map_err(|error| format!("{}: {error}", ubl.display()))?;
    let rules = ubl.join("schematron/preprocessed/EN16931-UBL-validation-preprocessed.sch");
    let patc = |invoices: &str, threads: &str| {
        let mut command = crate::patc()?;
        command.args(["run", "--format=short", "--fail-on=never"]).arg(&rules).arg(place.join(invoices));
        best(command.env("RAYON_NUM_THREADS", threads))
    };
    let saxon = |invoices: &str| {
        let mut command = Command::new(python_environment().join("bin/python"));
        command.arg(folder("benches/schematron/saxon.py")).arg(place.join(invoices));
        command
    };
    let row = |what: &str, ours: &Answer, theirs: f64| {
        let ours = ours.time.as_secs_f64();
        println!("| {what} | {ours:.2} s | {theirs:.2} s | {:.1} |", theirs / ours);
    };
    println!("| invoices | `patc run` | Saxon | times as fast |\n|---|---:|---:|---:|");
    let warm = |what: &str, invoices: &str| {
        let (ours, theirs) = (patc(invoices, "1")?, Answer::of(saxon(invoices).arg("warm"))?.text);
        let mut failed: Vec<&str> = theirs.lines().collect();
        row(what, &ours, failed.pop().and_then(|it| it.parse().ok()).ok_or("Saxon gave no time")?);
        agree(&ours.text, failed)
    };
    warm(&format!("{INVOICES}, on one thread; Saxon is warm"), "many")?;
    row("one, from a cold start", &patc("one", "0")?, best(&mut saxon("one"))?.time.as_secs_f64());
    warm(&format!("one of {} lines; Saxon is warm", LINES[0]), &LINES[0].to_string())?;
    println!("| one of {} lines | {:.2} s | | |", LINES[1], patc(&LINES[1].to_string(), "1")?.time.as_secs_f64());
    Ok(())
}

fn best(command: &mut Command) -> Result<Answer, String> {
    let answers = (0..5).map(|_| Answer::of(command)).collect::<Result<Vec<_>, _>>()?;
    Ok(answers.into_iter().min_by_key(|answer| answer.time).ok_or("no run")?)
}

fn agree(short: &str, mut failed: Vec<&str>) -> Result<(), String> {
    let mut found: Vec<&str> = short.lines().filter_map(|line| line.rsplit_once('[')?.1.strip_suffix(']')).collect();
    found.sort_unstable();
    failed.sort_unstable();
    if found == failed { Ok(()) } else { Err(format!("patc has {} findings, Saxon {}", found.len(), failed.len())) }
}

/// The numbered examples in turn, the first alone, and the first with its first line repeated, so that its totals are wrong.
fn write_invoices(examples: &Path, place: &Path) -> std::io::Result<()> {
    let example = |number| std::fs::read_to_string(examples.join(format!("ubl-tc434-example{number}.xml")));
    let put = |folder: &str, number: usize, text: &str| {
        std::fs::create_dir_all(place.join(folder))?;
        std::fs::write(place.join(format!("{folder}/{number}.xml")), text)
    };
    let all = (1..=10).map(example).collect::<Result<Vec<_>, _>>()?;
    all.iter().cycle().take(INVOICES).enumerate().try_for_each(|(number, text)| put("many", number, text))?;
    put("one", 0, &all[0])?;
    let line = all[0].split("<cac:InvoiceLine>").nth(1).ok_or(std::io::ErrorKind::InvalidData)?;
    let long = |count| all[0].replacen(line, &vec![line; count].join("<cac:InvoiceLine>"), 1);
    LINES.iter().try_for_each(|&count| put(&count.to_string(), 0, &long(count)))
}
