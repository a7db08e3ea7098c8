//! Ten rules on 10,000 files of 10 KB, with references into an authority file of 2 MB: `patc run` beside Schematron.

use std::path::Path;
use std::process::Command;

use patc_testsuite::engine::Answer;
use patc_testsuite::folder;

use crate::catalog::Dice;

const FILES: usize = 10_000;
const PEOPLE: usize = 25_000;
/// libxslt reads the authority file again for each document, so Schematron gets a part of the files.
const SAMPLE: usize = 50;

pub fn main(_: &[String]) -> Result<(), String> {
    let scratch = tempfile::tempdir().map_err(|error| error.to_string())?;
    let place = scratch.path();
    let (all, sample) = write_files(place).map_err(|error| error.to_string())?;
    let patc = |documents: &str| {
        let args = ["run", "collection.pat", documents, "--format", "short", "--fail-on", "never"];
        Answer::of(crate::patc()?.args(args).current_dir(place))
    };
    let schematron = |phase: &str| {
        let script = folder("benches/collection/schematron.py");
        Answer::of(
            Command::new("/usr/bin/python3")
                .arg(script)
                .args(["collection.sch", phase, "records/0"])
                .current_dir(place),
        )
    };
    let row = |what: &str, files: usize, bytes: usize, run: &dyn Fn() -> Result<Answer, String>| {
        let answer = [run()?, run()?, run()?].into_iter().min_by_key(|answer| answer.time).ok_or("no run")?;
        let seconds = answer.time.as_secs_f64();
        println!("| {what} | {files} | {seconds:.2} s | {:.2} MB/s |", bytes as f64 / 1e6 / seconds);
        Ok::<_, String>(answer.text)
    };
    println!("| what | files | time | throughput |\n|---|---:|---:|---:|");
    row("`patc run`", FILES, all, &|| patc("records"))?;
    let failed = row("Schematron under lxml", SAMPLE, sample, &|| schematron("#ALL"))?;
    row("the same without the rule on the authority file", SAMPLE, sample, &|| schematron("local"))?;

    let found = patc("records/0")?.text;
    let mut found: Vec<&str> = found.lines().filter_map(|line| line.rsplit_once('[')?.1.strip_suffix(']')).collect();
    let mut failed: Vec<&str> = failed.lines().collect();
    found.sort_unstable();
    failed.sort_unstable();
    if found == failed && !found.is_empty() {
        Ok(())
    } else {
        Err(format!("patc has {} findings, Schematron {}", found.len(), failed.len()))
    }
}

/// The bytes of all records, and of the sample in `records/0`.
pub fn write_files(place: &Path) -> std::io::Result<(usize, usize)> {
    for name in ["collection.pat", "collection.sch"] {
        std::fs::copy(folder("benches/collection").join(name), place.join(name))?;
    }
    let person = |id| format!("<person id=\"p{id}\"><name>Person number {id}</name><born>1900</born></person>\n");
    std::fs::write(
        place.join("authority.xml"),
        format!("<people>\n{}</people>", (0..PEOPLE).map(person).collect::<String>()),
    )?;
    let (mut dice, mut sizes) = (Dice::default(), Vec::new());
    for file in 0..FILES {
        let text = format!(
            "<objects>\n{}</objects>\n",
            (0..25).map(|at| object(&mut dice, file * 25 + at)).collect::<String>()
        );
        let shelf = place.join(format!("records/{}", file / SAMPLE));
        std::fs::create_dir_all(&shelf)?;
        std::fs::write(shelf.join(format!("{file}.xml")), &text)?;
        sizes.push(text.len());
    }
    Ok((sizes.iter().sum(), sizes[..SAMPLE].iter().sum()))
}

/// One in 500 of each field is faulty.
fn object(dice: &mut Dice, id: usize) -> String {
    let (year, maker) = (1400 + dice.below(600), dice.below(PEOPLE + PEOPLE / 500));
    let mut or = |good: String, bad: &str| if dice.below(500) == 0 { bad.to_owned() } else { good };
    let (inventory, title) =
        (or(format!("INV-{id}"), "none"), or(format!("<title>Title of the object {id}</title>"), ""));
    let (kind, tag) = (or("painting".into(), "relic"), or("ship".into(), "sea"));
    let (year, due) = (or(year.to_string(), "ca. 1500"), or("<due>2030-01-01</due>".into(), ""));
    format!(
        "<object id=\"o{id}\" kind=\"{kind}\">\n  <inventory>{inventory}</inventory>\n  {title}\n  <year>{year}</year>\n  \
         <creator ref=\"p{maker}\"/>\n  <tag>sea</tag><tag>{tag}</tag>\n  <borrower>The town hall</borrower>{due}\n  \
         <note>Oil on panel, cleaned and relined; the frame is a later addition of the period, and was gilded anew \
         when the picture came back from loan.</note>\n</object>\n"
    )
}
