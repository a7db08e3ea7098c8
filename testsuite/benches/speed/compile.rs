//! How the time to compile grows with the number of patterns.

use crate::best_of;

const SHAPES: [&str; 5] = [
    "match $o in //object where not $o/title# or $o/year > 2026 report error $o \"{$o/@id} is incomplete\"",
    "match $a in //object where exists { $b in //object where $b/key# = $a/key# and not $b is $a } return $a/@id",
    "match $r in //creator/@ref# where dangling($r, //person, @id) report warning $r \"{$r} is not defined\"",
    "match $c in distinct(//city#) order by $c return <city name=\"{$c}\">{count(//object[place/city# = $c])}</city>",
    "match $p in //person where forall { $b in $p/born# require date($b) < date($p/died) } return $p/name",
];

fn program(patterns: usize) -> String {
    let pattern =
        |number: usize| format!("pattern p{number} {{ {} }}\n", SHAPES[number % 5].replace('#', &number.to_string()));
    let def = "def dangling($from, $to, $key: path) = not exists { $t in $to where $t/$key = $from }\n";
    def.to_owned() + &(0..patterns).map(pattern).collect::<String>()
}

pub fn main(_: &[String]) -> Result<(), String> {
    println!("| patterns | to XQuery | growth |\n|---:|---:|---:|");
    let mut before: Option<f64> = None;
    for patterns in [50, 500, 5000] {
        let text = program(patterns);
        let seconds =
            best_of(5, || patc::compile(&text, "xquery").map(drop).map_err(|error| error.to_string()))?.as_secs_f64();
        let growth = before.replace(seconds).map_or(String::new(), |before| format!("{:.1}", seconds / before));
        println!("| {patterns} | {seconds:.3} s | {growth} |");
    }
    Ok(())
}
