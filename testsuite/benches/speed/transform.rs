//! A dozen template rules on an edition of mixed content, against a stylesheet written by hand.
//!
//! Arguments: a number of megabytes.

use patc::Cli;
use patc_testsuite::engine::{self, Answer};
use patc_testsuite::{Case, canonical, folder};

const PERSONS: usize = 2000;

/// Each engine with the one on which the stylesheet by hand is its measure.
const PAIRS: [(&str, &str); 4] =
    [("xsltproc", "xsltproc"), ("saxon-xslt", "saxon-xslt"), ("saxon", "saxon-xslt"), ("run", "xsltproc")];

pub fn main(args: &[String]) -> Result<(), String> {
    let megabytes = args.first().and_then(|arg| arg.parse().ok()).unwrap_or(50);
    let file = tempfile::Builder::new().suffix(".xml").tempfile().map_err(|error| error.to_string())?;
    std::fs::write(&file, edition(megabytes << 20)).map_err(|error| error.to_string())?;
    let case = Case::at(folder("benches/transform/page.pat")).map_err(|error| error.to_string())?;
    let by_hand = std::fs::read_to_string(case.path.with_extension("xsl")).map_err(|error| error.to_string())?;
    let named = |name: &str| engine::all().into_iter().find(|it| it.name() == name && it.is_installed());

    println!("| engine | {megabytes} MB | by hand | on | ratio |\n|---|---:|---:|---|---:|");
    for (name, measure) in PAIRS {
        let Some(reference) = named(measure) else { continue };
        let generated = || match named(name) {
            Some(engine) => engine.execute(&case.call(&Cli::new(), engine.flags()).out, file.path(), &case),
            None => Answer::of(crate::patc()?.arg("run").arg(&case.path).arg(file.path())),
        };
        let (mut own, mut hand) = (f64::INFINITY, f64::INFINITY);
        for round in 0..3 {
            let (one, other) = (generated()?, reference.execute(&by_hand, file.path(), &case)?);
            if round == 0 && canonical(&one.text)? != canonical(&other.text)? {
                return Err(format!("the results differ on {name}"));
            }
            (own, hand) = (own.min(one.time.as_secs_f64()), hand.min(other.time.as_secs_f64()));
        }
        println!("| {name} | {own:.2} s | {hand:.2} s | {measure} | {:.2} |", own / hand);
    }
    Ok(())
}

fn edition(bytes: usize) -> String {
    let (mut dice, mut out) = (fastrand::Rng::with_seed(1), String::from("<edition>\n"));
    out.extend((0..PERSONS).map(|number| format!("<person id=\"p{number}\">Person {number}</person>\n")));
    while out.len() < bytes {
        out += &format!("<div id=\"d{}\"><head>{}</head>\n", out.len(), inline(&mut dice, 1));
        for _ in 0..dice.usize(3..12) {
            out += &format!("<p>{}</p>\n", (0..dice.usize(2..9)).map(|_| inline(&mut dice, 2)).collect::<String>());
        }
        let item = |_| format!("<item n=\"{}\">{}</item>", dice.usize(100..1000), inline(&mut dice, 1));
        out += &format!("<list>{}</list></div>\n", (0..4).map(item).collect::<String>());
    }
    out + "</edition>\n"
}

/// Some words, and an element among them.
fn inline(dice: &mut fastrand::Rng, depth: usize) -> String {
    const WORDS: [&str; 9] = ["the", "letter", "arrived", "on", "Tuesday", "&amp;", "was", "read", "später"];
    let words: String = (0..dice.usize(2..12)).flat_map(|_| [WORDS[dice.usize(..WORDS.len())], " "]).collect();
    let Some(inside) = depth.checked_sub(1).map(|depth| inline(dice, depth)) else { return words };
    match dice.usize(..9) {
        0 => format!("{words}<hi rend=\"italic\">{inside}</hi>"),
        1 => format!("{words}<hi rend=\"bold\">{inside}</hi>"),
        2 => format!("{words}<note>{inside}</note>"),
        3 => format!("{words}<name ref=\"p{}\">{inside}</name>", dice.usize(..PERSONS)),
        4 => format!("{words}<choice><sic>teh</sic><corr>the</corr></choice> {inside}"),
        5 => format!("{words}<foreign>{inside}</foreign>"),
        6 => format!("{words}<lb/>{inside}"),
        _ => words + &inside,
    }
}
