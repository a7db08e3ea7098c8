//! `replace` and `tokenize` find on PostgreSQL, which prefers the longest match, what they find under `patc run`.
//!
//! `PATC_SEEDS=100..200` runs other batches of random expressions than the usual few.

use std::sync::Arc;

use fastrand::Rng;
use patc::Cli;
use patc_regex::Regex;
use patc_testsuite::Case;
use patc_testsuite::engine::postgres::Postgres;
use patc_testsuite::engine::{Engine, native, trial};

/// Expressions with their flags, for each way in which PostgreSQL's own search differs.
const CHOSEN: [(&str, &str); 20] = [
    ("a|ab|abc", ""),
    ("(a|ab)(c|bc)?", ""),
    ("(a+?)(a*)(b+)", ""),
    ("(a*)(ab)?(b*?)c", ""),
    ("^.*?(b+).*$", ""),
    ("(a{1,3}?)(ab|b){1,2}", ""),
    ("(a|b){2,300}?c", ""),
    ("(a|b){1,300}", ""),
    ("((a)|(b))+", ""),
    ("(?:(a)?b)+c?", ""),
    ("c(a*|b)+", ""),
    ("(a*)*b", ""),
    ("(a?){2}b", ""),
    (r"(.)\1+", ""),
    (r"([ab]).*?\1", ""),
    (r"(a|ab)(b?)\1", "i"),
    (r"^(?:a*)*(.)\1?$", "m"),
    (r"^a|b$|\n^", "m"),
    ("(a)(b)?(a)?(b)?(a)?(b)?(a)?(b)?(a)?(c)?(.)", ""),
    (r"(\w+?)\W*(\w)", ""),
];

fn main() -> std::process::ExitCode {
    let seeds = std::env::var("PATC_SEEDS").unwrap_or("0..3".into());
    let (start, end) = seeds.split_once("..").expect("PATC_SEEDS is a range");
    let random = (start.parse().expect("a number")..end.parse().expect("a number")).map(|seed: u64| {
        let mut random = Rng::with_seed(seed);
        let all = std::iter::repeat_with(|| (choice(&mut random, 2), ["", "", "", "i", "m"][random.usize(..5)]));
        let valid = all.filter(|(pattern, _)| Regex::parse(pattern, false).is_ok_and(|regex| !regex.matches_empty()));
        (seed.to_string(), valid.take(60).collect::<Vec<_>>())
    });
    let chosen = ("chosen".to_owned(), CHOSEN.map(|(pattern, flags)| (pattern.to_owned(), flags)).to_vec());
    let trials = random.chain([chosen]).map(|(name, expressions)| {
        trial(format!("postgres::regex::{name}"), Arc::new(Postgres), move |_| {
            let faults: Vec<String> = expressions.iter().filter_map(|(it, flags)| agrees(it, flags).err()).collect();
            if faults.is_empty() { Ok(()) } else { Err(faults.join("\n")) }
        })
    });
    patc_testsuite::run(trials.collect())
}

fn choice(random: &mut Rng, depth: usize) -> String {
    let branches = [1, 1, 2, 3][random.usize(..4)];
    let sequence = |_| (0..random.usize(1..4)).map(|_| piece(random, depth)).collect::<String>();
    (0..branches).map(sequence).collect::<Vec<_>>().join("|")
}

fn piece(random: &mut Rng, depth: usize) -> String {
    const ATOMS: [&str; 12] = ["a", "a", "a", "b", "b", "b", "c", ".", "[ab]", "[^a]", "^", "$"];
    const QUANTIFIERS: [&str; 8] = ["?", "*", "+", "+", "{2}", "{0,2}", "{1,3}", "{2,}"];
    let atom = match random.usize(..8) {
        0 | 1 if depth > 0 => format!("({})", choice(random, depth - 1)),
        _ => ATOMS[random.usize(..ATOMS.len())].to_owned(),
    };
    let quantifier = QUANTIFIERS[random.usize(..QUANTIFIERS.len())];
    match random.usize(..6) {
        0 | 1 => atom + quantifier,
        2 => atom + quantifier + "?",
        _ => atom,
    }
}

fn document() -> String {
    let mut random = Rng::with_seed(0);
    let mut text = |length| (0..length).map(|_| random.choice("aaaabbbccA\né".chars().collect::<Vec<_>>())).collect();
    let texts = (0..80).map(|at| text(at % 12)).map(Option::<String>::unwrap_or_default);
    format!("<r>{}</r>", texts.map(|text| format!("<t>{text}</t>")).collect::<String>())
}

fn agrees(pattern: &str, flags: &str) -> Result<(), String> {
    let groups = Regex::parse(pattern, false).map_err(|error| error.message)?.groups();
    let each: String = (0..=groups).map(|group| format!("${group},")).collect();
    let (regex, flags) = (format!("\"{pattern}\""), format!("\"{flags}\""));
    let program = format!(
        r#"output text
        pattern p {{ match $t in //t return translate(concat($t, " ", replace($t, {regex}, "<$0>", {flags}), " ",
          replace($t, {regex}, "<{each}>", {flags}), " ", join(tokenize($t, {regex}, {flags}), "|")),
          codepoints-to-string(10), "/") }}"#
    );
    let folder = tempfile::tempdir().map_err(|error| error.to_string())?;
    let [path, data] = ["p.pat", "d.xml"].map(|name| folder.path().join(name));
    let written = std::fs::write(&path, program).and(std::fs::write(&data, document()));
    let (case, cli) = (written.and_then(|()| Case::at(path)).map_err(|error| error.to_string())?, Cli::new());
    let wanted = native::answer(&cli, &case, &data, &[])?;
    let code = case.call(&cli, Postgres.flags()).out;
    let got = Postgres.execute(&code, &data, &case).map_err(|error| format!("{regex} with {flags}: {error}"))?.text;
    let difference = got.lines().zip(wanted.lines()).find(|(got, wanted)| got != wanted);
    let (got, wanted) = difference.unwrap_or((&got, &wanted));
    if got == wanted { Ok(()) } else { Err(format!("{regex} with {flags}\n  got    {got}\n  wanted {wanted}")) }
}
