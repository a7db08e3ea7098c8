//! Everyday rules: tests of values, ranges, alternatives, joins and the rules of `std`.
//!
//! Engines rewrite these more than any others: they merge comparisons of one path, and look values up in indexes.
//! The first choice everywhere is the simplest.

use super::tape::Tape;

/// What every generated rule may use.
pub const HEADER: &str = r#"use std
param $text: string = "p"
param $low: number = 1
param $high: number = 2.5
param $day: date = "2020-02-29"
input $other = "other.xml"
input $tiny = "tiny.xml"
def between($value, $least, $most) = $value > $least and $value < $most
def above($value, $least) = $value > $least
def equal($value, $wanted) = $value = $wanted
"#;

/// An engine plans a query by the size of a document, and the random ones are seldom this small.
pub const TINY: &str = r#"<r><a id="1" k="p"><k>p</k><n>2</n></a><b id="1" n="3"><k>q</k><k>p</k></b></r>"#;

const RECORDS: [&str; 11] =
    ["//a", "/r/a", "/r/*", "//b", "//c", "//*", "/r/*/*", "//a//b", "/r/b", "$other/r/*", "$tiny/r/*"];
#[rustfmt::skip]
const KEYS: [&str; 16] = [
    "k", "@k", "k", "@k", "k/text()", "@id", "n", "*/k", "b/@k", ".//k", ".//@k", "../@k", "k[1]", "t", "text()", "*/n",
];
const NUMBERS: [&str; 8] = ["n", "@n", "n", "@id", ".//n", "*/@n", "n/text()", "n"];
const WORDS: [&str; 9] = ["\"p\"", "\"q\"", "\"r\"", "\"1\"", "$text", "(\"p\", \"r\")", "\"2\"", "\"none\"", "\"\""];
const BOUNDS: [&str; 12] =
    ["1", "2", "1.5", "0", "3", "$low", "$high", "1.75", "(1, 2)", "10", "count(/r)", "($low + 1)"];
const DAYS: [&str; 4] = ["$day", "date(\"2020-06-01\")", "date(\"2020-01-01\")", "date(\"2021-01-05\")"];
const COMPARISONS: [&str; 6] = [">", "<", ">=", "<=", "=", "!="];

/// What may follow a set of records.
#[rustfmt::skip]
const TAILS: [&str; 12] = [
    "/@id", "/@id", "/k", "/@id", "//@id", "/../@id", "//k[1]", "/k/text()", "/ancestor-or-self::*/@id", "[1]/@id",
    "/following-sibling::*[1]/@id", "/descendant-or-self::a/@id",
];

pub fn rule(name: &str, tape: Tape) -> String {
    let mut writer = Writer { tape, fuel: 0, number: NUMBERS[0], names: 0 };
    writer.fuel = 1 + writer.tape.below(5);
    writer.number = writer.tape.pick(&NUMBERS);
    match writer.tape.one_in(10) {
        true => format!("pattern {name} = {}\n", writer.instance()),
        false => format!("pattern {name} {{ {} }}\n", writer.query()),
    }
}

struct Writer {
    tape: Tape,
    /// How many more conditions may have conditions of their own.
    fuel: usize,
    /// The path that most comparisons of numbers share, so that an engine can merge them.
    number: &'static str,
    /// How many variables there are.
    names: usize,
}

/// A path from `node`, which is a variable or `.`.
fn below(node: &str, path: &str) -> String {
    if node == "." { path.into() } else { format!("{node}/{path}") }
}

impl Writer {
    fn query(&mut self) -> String {
        let tail = self.tape.pick(&TAILS);
        match self.tape.below(12) {
            0..=2 => {
                // Most conditions seldom hold, and an empty result shows little.
                let (all, not) = (self.records(), self.tape.pick(&["", "not "]));
                format!("match $x in {all} where {not}{} return $x/@id", self.condition("$x"))
            }
            3 | 4 => format!("return join({}{tail}, \" \")", self.selection()),
            5 => format!("return count({}), count({}{tail})", self.selection(), self.selection()),
            6 => {
                // Engines order the nodes of two inputs as they like, so the last input stays out of a union.
                let sets = [(); 2].map(|()| self.selection_of(&RECORDS[..RECORDS.len() - 1]));
                format!("return join(({}){tail}, \" \")", sets.join(" | "))
            }
            7 => {
                let (values, key) = (self.tape.pick(&["k", "@k", "n", "@n", "k/text()"]), self.tape.pick(&KEYS));
                let (own, owner) = (self.value_test("$v"), format!("$v/../{key} = {}", self.word()));
                let condition = self.tape.pick(&[own.clone(), format!("{own} or {owner}"), owner]);
                format!("match $v in {}/{values} where {condition} return string($v), $v/../@id", self.records())
            }
            8 => {
                let (sets, join) = ([self.records(), self.records()], self.join("$y", "$x"));
                format!("match $x in {}, $y in {} where {join} return concat($x/@id, \"-\", $y/@id)", sets[0], sets[1])
            }
            9 => {
                let (values, found) = (format!("{}/{}", self.records(), self.tape.pick(&KEYS)), self.records());
                let keys = [self.tape.pick(&KEYS), self.tape.pick(&KEYS)].map(|key| format!("{key} = $v"));
                let test = keys[..=self.tape.below(2)].join(" or ");
                format!("match $v in distinct({values}) return count({found}[{test}]{tail})")
            }
            10 => {
                let (all, value, test) = (self.records(), self.number("$x"), self.value_test("$v"));
                format!("match $all = {all}, $x in $all, $v = {value} where {test} return $x/@id, count($all)")
            }
            _ => {
                let (all, key) = (self.selection(), self.tape.pick(&["$x/k", "number($x/n) desc", "$x/@k desc"]));
                format!("match $x in {all} order by {key} return <e id=\"{{$x/@id}}\">{{{}}}</e>", self.truth("$x"))
            }
        }
    }

    fn instance(&mut self) -> String {
        let (records, key, second) = (self.records(), self.tape.pick(&KEYS), self.tape.pick(&KEYS));
        let (number, least, most) = (self.number, self.tape.pick(&BOUNDS[..8]), self.tape.pick(&BOUNDS[..8]));
        match self.tape.below(10) {
            0 => format!("range({records}, {number}, {least}, {most})"),
            1 => format!("{}({records}, {key}, {})", self.tape.pick(&["allowed", "forbidden"]), self.word()),
            2 => format!("{}({records}, {key})", self.tape.pick(&["unique", "filled", "no_repeats", "is_number"])),
            3 | 4 => format!("{}({records}, {key}, {second})", self.tape.pick(&["dependency", "unique2", "requires"])),
            5 => format!("reference({records}/{key}, {}, {second})", self.records()),
            6 => format!("referenced({records}, {key}, {}/{second})", self.records()),
            7 => format!("{}({records}, {key}, {least}, {most})", self.tape.pick(&["cardinality", "length"])),
            8 => format!("date_range({records}, d, \"2020-01-01\", \"2020-12-31\")"),
            _ => format!("any_of({records}, {key} | {second})"),
        }
    }

    fn records(&mut self) -> String {
        let all = self.tape.pick(&RECORDS);
        if self.tape.one_in(7) { format!("{all}[{}]", self.test(".")) } else { all.into() }
    }

    fn selection(&mut self) -> String {
        self.selection_of(&RECORDS)
    }

    /// One of some sets of records, with one or two predicates.
    fn selection_of(&mut self, sets: &[&str]) -> String {
        let first = format!("{}[{}]", self.tape.pick(sets), self.condition("."));
        if self.tape.one_in(3) { format!("{first}[{}]", self.condition(".")) } else { first }
    }

    /// A condition as a value.
    fn truth(&mut self, node: &str) -> String {
        format!("if {} then \"yes\" else \"no\"", self.condition(node))
    }

    fn condition(&mut self, node: &str) -> String {
        let choice = if self.fuel == 0 { 0 } else { self.tape.below(14) };
        self.fuel -= usize::from(choice > 1);
        let text = match choice {
            0 | 1 => self.test(node),
            2..=5 => format!("{} or {}", self.condition(node), self.condition(node)),
            6..=8 => format!("{} and {}", self.condition(node), self.condition(node)),
            9 => format!("not {}", self.condition(node)),
            10 => {
                let operator = self.tape.pick(&["implies", "xor", "iff"]);
                format!("{} {operator} {}", self.condition(node), self.condition(node))
            }
            11 => {
                let children = below(node, self.tape.pick(&["*", "a", "b", ".//c"]));
                let first = format!("{children}[{}]", self.condition("."));
                match self.tape.one_in(2) {
                    true => format!("{first} and {children}[{}]", self.bounded(".", Self::number, &BOUNDS)),
                    false => first,
                }
            }
            _ => self.quantified(node),
        };
        format!("({text})")
    }

    /// A condition on other records, or on the children of `node`.
    fn quantified(&mut self, node: &str) -> String {
        self.names += 1;
        let other = format!("$o{}", self.names);
        let (set, condition) = match self.tape.below(3) {
            0 => (below(node, self.tape.pick(&["n", "@n", "k"])), self.value_test(&other)),
            1 => (below(node, "*"), self.condition(&other)),
            _ => (self.records(), self.join(&other, node)),
        };
        match self.tape.below(5) {
            0 | 1 => format!("exists {{ {other} in {set} where {condition} }}"),
            2 => format!("forall {{ {other} in {set} require {condition} }}"),
            3 => format!("forall {{ {other} in {set} where {condition} require {} }}", self.test(&other)),
            _ => format!("count {{ {other} in {set} where {condition} }} {}", self.tape.pick(&["> 0", "= 0", "> 1"])),
        }
    }

    fn join(&mut self, one: &str, other: &str) -> String {
        let equal = |writer: &mut Self| format!("{} = {}", writer.key(one), writer.key(other));
        let first = equal(self);
        match self.tape.below(7) {
            0 | 1 => first,
            2 => format!("{first} and not {one} is {other}"),
            3 => format!("({first} or {})", equal(self)),
            4 => format!("{first} and {}", equal(self)),
            5 => format!("{first} and {} {} {}", self.number(one), self.tape.pick(&COMPARISONS), self.number(other)),
            _ => format!("{first} and {}", self.test(one)),
        }
    }

    /// A condition without one inside it.
    fn test(&mut self, node: &str) -> String {
        match self.tape.below(20) {
            0..=5 => format!("{} = {}", self.key(node), self.word()),
            6 => format!("{} {} {}", self.word(), self.tape.pick(&["=", "!="]), self.key(node)),
            7..=9 => self.bounded(node, Self::number, &BOUNDS),
            10 | 11 => {
                let value = self.number(node);
                self.range(&value, &BOUNDS)
            }
            12 if self.tape.one_in(2) => self.range(&below(node, "d"), &DAYS),
            12 => self.bounded(node, |_, node| below(node, "d"), &DAYS),
            13 => format!("{}{}", self.tape.pick(&["", "not "]), self.key(node)),
            14 => {
                let value = below(node, self.tape.pick(&NUMBERS));
                format!("{}missing({}({value}))", self.tape.pick(&["", "not "]), self.tape.pick(&["number", "max"]))
            }
            15 => format!("{}({}, \"p\")", self.tape.pick(&["contains", "starts-with"]), self.key(node)),
            16 => format!("{} = {}/{}", self.key(node), self.tape.pick(&RECORDS), self.tape.pick(&KEYS)),
            17 => format!("{}({}) = {}", self.tape.pick(&["string", "normalize-space"]), self.key(node), self.word()),
            18 => format!("equal({}, {})", self.key(node), self.word()),
            _ => format!("{} {} {}", self.key(node), self.tape.pick(&["=", "!="]), self.key(node)),
        }
    }

    /// A condition on a number, or on a node with a value.
    fn value_test(&mut self, value: &str) -> String {
        match self.tape.below(3) {
            0 => self.bounded(value, |_, value| value.into(), &BOUNDS),
            _ => self.range(value, &BOUNDS),
        }
    }

    fn bounded(&mut self, node: &str, value: impl Fn(&mut Self, &str) -> String, bounds: &[&str]) -> String {
        let mut sides = [value(self, node), self.tape.pick(bounds).into()];
        sides.rotate_left(usize::from(self.tape.one_in(4)));
        sides.join(&format!(" {} ", self.tape.pick(&COMPARISONS)))
    }

    /// Two bounds on one value, in one of the ways to write that.
    fn range(&mut self, value: &str, bounds: &[&str]) -> String {
        let (least, most) = (self.tape.pick(bounds), self.tape.pick(bounds));
        let (above, under) = (self.tape.pick(&[">", ">="]), self.tape.pick(&["<", "<="]));
        let text = match self.tape.below(8) {
            0 | 1 => format!("{value} {above} {least} and {value} {under} {most}"),
            2 => format!("{least} {under} {value} and {most} {above} {value}"),
            3 => format!("{value} {under} {least} or {value} {above} {most}"),
            4 => format!("not (not {value} {above} {least} or not {value} {under} {most})"),
            5 => format!("not ({value} {under} {least} or {value} {above} {most})"),
            6 => format!("between({value}, {least}, {most})"),
            _ => format!("above({value}, {least}) and not above({value}, {most})"),
        };
        format!("({text})")
    }

    fn word(&mut self) -> &'static str {
        self.tape.pick(&WORDS)
    }

    fn key(&mut self, node: &str) -> String {
        below(node, self.tape.pick(&KEYS))
    }

    fn number(&mut self, node: &str) -> String {
        let path = below(node, if self.tape.one_in(5) { self.tape.pick(&NUMBERS) } else { self.number });
        match self.tape.below(12) {
            0..=6 => path,
            7 | 8 => format!("count({path})"),
            9 => format!("{}({path})", self.tape.pick(&["sum", "max", "min", "string-length"])),
            10 => format!("number({path})"),
            _ => format!("({path} {})", self.tape.pick(&["+ 1", "* 2", "* -1", "div 2", "- 0.1"])),
        }
    }
}
