//! Joins by order and by place: on `<` and on ranges, among siblings, along `preceding` and `following`, and from an
//! ancestor that many nodes share. The first choice everywhere is the simplest.

use super::tape::Tape;

/// What every generated join may use.
pub const HEADER: &str = r#"param $width: number = 1
input $other = "other.xml"
input $many = collection "many"
"#;

#[rustfmt::skip]
const STARTS: [&str; 14] = [
    "/r/*", "//a", "/r/*", "//*[@id]", "/r/a", "//b", "//k", "/r/*/*", "//a[k]", "//@k", "//k/text()", "$other/r/*", "$many/r/*",
    "//node()",
];
const RECORDS: [&str; 9] = ["/r/*", "//a", "/r/*", "//b", "//*[@n]", "//*", "/r/a", "$other/r/*", "$many/r/*"];
const NAMES: [&str; 7] = ["*", "a", "*", "b", "k", "*[@k]", "node()"];
const SIDEWAYS: [&str; 4] = ["preceding-sibling", "following-sibling", "preceding", "following"];
#[rustfmt::skip]
const ABOVE: [&str; 9] = [
    "../", "ancestor::r/", "ancestor::*/", "../../", "ancestor::r//", "parent::a/", "ancestor-or-self::*[last()]/", "..//",
    "ancestor::r/*/",
];
const KEYS: [&str; 8] = ["@k", "k", "@k", "@id", "n", ".", "../@k", "k[1]"];
const NUMBERS: [&str; 5] = ["@id", "@n", "n", "@id", ".//n"];
const ORDERS: [&str; 4] = ["<", ">", "<=", ">="];

pub fn join(name: &str, tape: Tape) -> String {
    format!("pattern {name} {{ {} }}\n", Writer { tape }.query())
}

struct Writer {
    tape: Tape,
}

impl Writer {
    fn query(&mut self) -> String {
        let start = self.tape.pick(&STARTS);
        match self.tape.below(10) {
            0..=3 => format!("match $x in {start} return {}", self.number("$x")),
            4 | 5 => format!("match $x in {start} return (true() and {})", self.test("$x")),
            6 => format!(
                "match $x in {start} where {}{} return name($x)",
                self.tape.pick(&["not ", ""]),
                self.test("$x")
            ),
            7 => format!("return count({start}[exists {{ $x in . where {} }}])", self.test("$x")),
            8 => format!("match $p in {start}, $x in $p/* return {}", self.number("$x")),
            _ => format!("match $x in {start} order by {} desc limit 5 return string($x/@id)", self.number("$x")),
        }
    }

    /// The nodes that are looked at for `node`, and a condition on each of them, which is called `other`.
    fn search(&mut self, node: &str, other: &str) -> (String, Option<String>) {
        let (set, is_related) = match self.tape.below(8) {
            0..=2 => (self.tape.pick(&RECORDS).into(), false),
            3..=5 => (format!("{node}/{}::{}", self.tape.pick(&SIDEWAYS), self.tape.pick(&NAMES)), true),
            _ => (format!("{node}/{}{}", self.tape.pick(&ABOVE), self.tape.pick(&NAMES)), true),
        };
        let mut conditions = Vec::from_iter((!is_related).then(|| self.bounds(node, other)));
        while conditions.len() < 3 && self.tape.one_in(conditions.len() + 2) {
            let key = self.tape.pick(&KEYS);
            conditions.push(match self.tape.below(9) {
                0..=3 => format!("{other}/{key} = {node}/{key}"),
                4 => format!("not {other} is {node}"),
                5 => format!("{other}/{key} != {node}/{key}"),
                6 => format!("{other}/{key}"),
                _ => self.bounds(node, other),
            });
        }
        (set, (!conditions.is_empty()).then(|| conditions.join(" and ")))
    }

    /// One bound or two on `other`.
    fn bounds(&mut self, node: &str, other: &str) -> String {
        let (below, above) = (self.tape.pick(&["<", "<="]), self.tape.pick(&[">", ">="]));
        let (first, second) = (self.tape.pick(&NUMBERS), self.tape.pick(&NUMBERS));
        match self.tape.below(12) {
            0 | 1 => format!("{other}/{first} {} {node}/{second}", self.tape.pick(&ORDERS)),
            2 | 3 => format!("{} {} {}", self.value(node), self.tape.pick(&ORDERS), self.value(other)),
            4 => format!(
                "{other}/{first} {above} {node}/{first} - $width and {other}/{first} {below} {node}/{first} + 1"
            ),
            5 => format!("{other}/{first} {above} {node}/@id and {other}/{first} {below} {node}/{second}"),
            6 => format!("{other}/@id {below} {node}/{first} and {other}/{second} {above} {node}/{first}"),
            7 => format!("{other}/@id {below} {node}/{second} and {other}/{second} {above} {node}/@id"),
            8 => format!("{other}/{first} {below} {node}/{first} and {other}/@n {below} {node}/@n"),
            9 => {
                let convert = self.tape.pick(&["date", "earliest", "time", "datetime"]);
                let own = if convert == "earliest" { format!("latest({other}//d)") } else { format!("{other}//d") };
                format!("{own} {} {convert}({node}//d)", self.tape.pick(&ORDERS))
            }
            10 if self.tape.one_in(3) => format!("string({other}/@k) {below} string({node}/@k)"),
            // Engines order the nodes of two inputs as they like, and no such node is among these.
            _ => format!("{other} {} {node} and {other}/.. is {node}/..", self.tape.pick(&["<<", ">>"])),
        }
    }

    fn value(&mut self, node: &str) -> String {
        let path = format!("{node}/{}", self.tape.pick(&NUMBERS));
        match self.tape.below(6) {
            0 | 1 => format!("number({path})"),
            2 => format!("count({node}/*)"),
            3 => format!("{}({path})", self.tape.pick(&["sum", "max"])),
            _ => format!("{path} {}", self.tape.pick(&["+ 1", "* -1", "div 3"])),
        }
    }

    fn path(&mut self, node: &str) -> String {
        match self.search(node, ".") {
            (set, Some(condition)) => format!("{set}[{condition}]"),
            (set, None) => set,
        }
    }

    /// Binds `$y`.
    fn graph(&mut self, node: &str) -> String {
        match self.search(node, "$y") {
            (set, Some(condition)) => format!("$y in {set} where {condition}"),
            (set, None) => format!("$y in {set}"),
        }
    }

    fn number(&mut self, node: &str) -> String {
        let aggregate = self.tape.pick(&["sum", "min", "sum", "max", "avg"]);
        match self.tape.below(9) {
            0..=2 => format!("count({})", self.path(node)),
            3 => format!("count({}/{})", self.path(node), self.tape.pick(&KEYS)),
            4 | 5 => format!("{aggregate}({}/{})", self.path(node), self.tape.pick(&NUMBERS)),
            6 => format!("count {{ {} }}", self.graph(node)),
            7 => format!("{aggregate} {{ {} return {} }}", self.graph(node), self.value("$y")),
            _ => format!("number({}[{}]/@id)", self.path(node), self.tape.pick(&["1", "last()", "2"])),
        }
    }

    fn test(&mut self, node: &str) -> String {
        let key = self.tape.pick(&KEYS);
        let text = match self.tape.below(10) {
            0 | 1 => self.path(node),
            2 | 3 => format!("{node}/{key} {} {}/{key}", self.tape.pick(&["=", "=", "!=", "<"]), self.path(node)),
            4 | 5 => format!("exists {{ {} }}", self.graph(node)),
            6 => format!("forall {{ {} require {} }}", self.graph(node), self.bounds(node, "$y")),
            7 => format!("{} {}", self.number(node), self.tape.pick(&["> 1", "= 0", "< 3"])),
            8 => {
                let (records, axis) = (self.tape.pick(&RECORDS), self.tape.pick(&SIDEWAYS));
                format!("exists {{ $y in {records} where $y/{axis}::{}[1] is {node} }}", self.tape.pick(&NAMES))
            }
            _ => format!("{} or {}", self.path(node), self.path(node)),
        };
        format!("({text})")
    }
}
