//! Well-typed random expressions. The first choice everywhere is the simplest.

use super::document::{ATTRIBUTES, FIELDS, KEYS, RECORDS, TEXTS};
use super::tape::Tape;

/// What every generated pattern may use.
pub const HEADER: &str = r#"namespace y = "urn:x"
param $text: string = "p"
param $number: number = 2
param $day: date = "2020-02-29"
input $other = "other.xml"
input $many = collection "many"
def same($a, $b, $key: path) = $a/$key = $b/$key
def repeated($r, $among, $key: path) = exists { $o in $among where same($o, $r, $key) and not $o is $r }
"#;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Node,
    Set,
    String,
    Number,
    Boolean,
    Strings,
    Numbers,
}

impl Kind {
    /// The kind of several of these. Of booleans no list is written, and nodes are written as a set is.
    pub fn gathered(self) -> Self {
        match self {
            Self::String => Self::Strings,
            Self::Number => Self::Numbers,
            other => other,
        }
    }
}

pub const COMPARISONS: [&str; 8] = ["=", "!=", "<", ">", "=", "<=", ">=", "="];
#[rustfmt::skip]
const AXES: [&str; 10] = [
    "descendant", "self", "parent", "ancestor", "following-sibling", "preceding-sibling", "descendant-or-self",
    "ancestor-or-self", "following", "preceding",
];
const REGEXES: [&str; 7] = ["p", "^p$", "^[0-9]+$", r"\d\.\d", r"^\w+\s", "^(p|q)?$", r"[^a-z-[A-Z]].$"];

const PICTURES: [&str; 5] = ["#,##0.00", "0", "#.##", "000.0#%", "0.0;(0.00)"];

/// The names of variables, for each depth of graphs. Generated code has such names of its own, and numbers them so.
const NAMES: [[&str; 6]; 3] = [
    ["x", "t", "value", "node", "first", "items"],
    ["x2", "unit", "key", "element", "item", "text2"],
    ["x22", "n", "part", "d", "count", "key2"],
];

/// Loops inside loops multiply, and a query without passes runs them all.
pub const MOST_LOOPS: usize = 3;

pub struct Writer {
    pub tape: Tape,
    pub variables: Vec<(String, Kind)>,
    /// Whether there is a `.`, which is a node.
    pub focus: bool,
    pub loops: usize,
    /// How many more parts may have parts of their own.
    fuel: usize,
    /// How many graphs are open.
    graphs: usize,
    /// Whether to write lists, groups, rows, all kinds of node and XPath's spellings too.
    lists: bool,
}

impl Writer {
    pub fn new(mut tape: Tape, lists: bool) -> Self {
        Self { fuel: 6 + tape.below(22), tape, variables: Vec::new(), focus: false, loops: 0, graphs: 0, lists }
    }

    /// Whether the next part is one of the forms that come with lists.
    pub fn takes_list(&mut self, rarity: usize) -> bool {
        self.lists && self.tape.one_in(rarity)
    }

    /// One of `count` choices; once the fuel is spent, one of the first `plain`.
    pub fn choose(&mut self, plain: usize, count: usize) -> usize {
        let choice = self.tape.below(if self.fuel == 0 { plain } else { count });
        self.fuel = self.fuel.saturating_sub(usize::from(choice >= plain));
        choice
    }

    pub fn variable(&mut self, kind: Kind) -> Option<String> {
        let all: Vec<&String> = self.variables.iter().filter(|it| it.1 == kind).map(|it| &it.0).rev().collect();
        (!all.is_empty()).then(|| self.tape.pick(&all).clone())
    }

    /// The innermost node.
    fn near(&mut self) -> String {
        let last = self.variables.iter().rev().find(|it| it.1 == Kind::Node);
        if self.focus { ".".into() } else { last.map_or("/r/a".into(), |it| it.0.clone()) }
    }

    /// A node, preferably not the innermost.
    fn far(&mut self) -> String {
        let near = self.near();
        let others: Vec<String> =
            self.variables.iter().filter(|it| it.1 == Kind::Node && it.0 != near).map(|it| it.0.clone()).collect();
        if others.is_empty() { near } else { self.tape.pick(&others) }
    }

    pub fn node(&mut self) -> String {
        if self.tape.one_in(3) { self.far() } else { self.near() }
    }

    fn field_name(&mut self) -> &'static str {
        self.tape.pick(&["k", "@k", "n", "@n", "k", "@id", "*/k", "k/text()", "t", "*", "../@k", ".//n", "@y:k", "."])
    }

    /// A few nodes with values.
    pub fn field(&mut self) -> String {
        if self.tape.one_in(5) { self.set() } else { format!("{}/{}", self.node(), self.field_name()) }
    }

    fn test(&mut self) -> &'static str {
        if self.takes_list(6) {
            return self.kind_test();
        }
        match self.tape.below(8) {
            0..=2 => self.tape.pick(&RECORDS),
            3 | 4 => "*",
            5 | 6 => self.tape.pick(&FIELDS),
            _ => self.tape.pick(&["text()", "y:a", "y:*", "*:a"]),
        }
    }

    fn step(&mut self) -> String {
        let step = match self.tape.below(10) {
            0..=3 => format!("/{}", self.test()),
            4 => format!("//{}", self.test()),
            5 => "/..".into(),
            // Engines order the attributes of one element as they like, so a step takes one of them.
            6 => format!("{}@{}", self.tape.pick(&["/", "/", "//"]), self.tape.pick(&ATTRIBUTES)),
            _ => format!("{}{}::{}", if self.tape.one_in(12) { "//" } else { "/" }, self.tape.pick(&AXES), self.test()),
        };
        step + &self.predicates(4)
    }

    /// Predicates, one time in `rarity`.
    fn predicates(&mut self, rarity: usize) -> String {
        let mut all = String::new();
        while self.loops < MOST_LOOPS && all.len() < 150 && self.tape.one_in(if all.is_empty() { rarity } else { 4 }) {
            let outer = std::mem::replace(&mut self.focus, true);
            self.loops += 1;
            let test = match self.choose(4, 10) {
                0 | 1 => self.join(),
                2 => self
                    .tape
                    .pick(&["1", "2", "last()", "position() < 3", "position() > 1", "last() - 1", "!= \"p\"", "> 1"])
                    .into(),
                3 => format!("./{}", self.field_name()),
                4 => format!("position() {} {}", self.tape.pick(&COMPARISONS), self.number()),
                // An engine may answer this from an index of its own.
                5 => {
                    let (not, step) = (self.tape.pick(&["not ", ""]), self.step());
                    format!("{not}.{step}{} = \"p\"", self.tape.pick(&["/@k", "/k", "//@k", "/text()", ""]))
                }
                _ => self.condition(),
            };
            (self.focus, self.loops) = (outer, self.loops - 1);
            all.push_str(&format!("[{test}]"));
        }
        all
    }

    /// Many nodes of a whole document.
    pub fn records(&mut self) -> String {
        let path = self.tape.pick(&[
            "//a",
            "/r/*",
            "//b",
            "/r/a",
            "//*[k]",
            "//c",
            "/r/*",
            "//a",
            "/r/*/*",
            "$other/r/*",
            "$many/r/*",
            "//k",
        ]);
        format!("{path}{}", self.predicates(if self.variables.is_empty() && !self.focus { 6 } else { 2 }))
    }

    pub fn set(&mut self) -> String {
        if self.takes_list(8) {
            return self.list_set();
        }
        match self.choose(3, 12) {
            0 => self.records(),
            1 | 2 => format!("{}{}", self.node(), self.step()),
            3..=6 => format!("{}{}", self.set(), self.step()),
            7 => self.variable(Kind::Set).unwrap_or_else(|| self.records()),
            8 => format!("({} | {})", self.set(), self.set()),
            9 => format!("({}){}", self.set(), self.predicates(1)),
            10 => format!("distinct({})", self.field()),
            _ => format!("(if {} then {} else {})", self.condition(), self.set(), self.set()),
        }
    }

    /// Relates the innermost node to another, as records are usually compared.
    fn join(&mut self) -> String {
        let (near, far) = (self.near(), self.far());
        if self.takes_list(3) {
            return self.token_join(&near, &far);
        }
        let equal = |writer: &mut Self| {
            let field = writer.field_name();
            let (mut sides, convert) = ([format!("{near}/{field}"), format!("{far}/{field}")], writer.tape.below(10));
            match convert {
                6 => sides[1] = format!("number({})", sides[1]),
                7 => sides = sides.map(|side| format!("normalize-space({side})")),
                8 => sides = [format!("{near}/d"), format!("date({far}/d)")],
                9 => return format!("{}[normalize-space(.) = {}]", sides[0], sides[1]),
                _ => {}
            }
            sides.rotate_left(writer.tape.below(2));
            sides.join(" = ")
        };
        let mut all = equal(self);
        while all.len() < 120 && self.tape.one_in(2) {
            let field = self.field_name();
            all = match self.tape.below(8) {
                0 | 1 => format!("{all} and not {near} is {far}"),
                2 => format!("{all} and {near}/{field} != {far}/{field}"),
                3 => format!("{all} and {near}/n {} number({far}/n)", self.tape.pick(&COMPARISONS)),
                4 => format!("{all} and not {}", equal(self)),
                5 => format!("({all} or {})", equal(self)),
                6 => format!("{all} and {near}/{field}"),
                _ => format!("{all} and {}", equal(self)),
            };
        }
        format!("({all})")
    }

    /// Runs `write` on the text of a new graph, in whose scope it is.
    pub fn graph(&mut self, write: impl FnOnce(&mut Self, String) -> String) -> String {
        let (outside, loops, focus) = (self.variables.len(), self.loops, self.focus);
        let (mut bindings, depth, first) = (Vec::<String>::new(), self.graphs, self.tape.below(NAMES[0].len()));
        self.graphs += 1;
        while bindings.is_empty() || bindings.len() < 4 && self.tape.one_in(if outside == 0 { 4 } else { 3 }) {
            let name = match NAMES.get(depth) {
                Some(names) => format!("${}", names[(first + bindings.len()) % names.len()]),
                None => format!("$v{depth}{}", bindings.len()),
            };
            if !self.variables.is_empty() && self.takes_list(3) {
                bindings.push(self.list_binding(name));
                continue;
            }
            let (kind, value) = match self.tape.below(if bindings.is_empty() { 6 } else { 12 }) {
                0..=4 if self.variables.is_empty() && !self.focus => {
                    (Kind::Node, self.tape.pick(&["/r/*", "//a", "//*[k]", "//*[@k]"]).into())
                }
                0..=2 if self.loops < MOST_LOOPS => (Kind::Node, self.records()),
                0..=5 if self.loops < MOST_LOOPS => (Kind::Node, self.set()),
                0..=5 => (Kind::Node, format!("{}/{}", self.node(), self.tape.pick(&["k", "n", "@k", "*"]))),
                6 if let Some(again) = self.variable(Kind::Node) => {
                    bindings.push(format!("{again} in {}", self.set()));
                    continue;
                }
                6..=8 => (Kind::Set, if self.tape.one_in(2) { self.records() } else { self.field() }),
                9 => (Kind::Number, self.number()),
                10 => (Kind::String, self.string()),
                _ => (Kind::Boolean, format!("(true() and {})", self.condition())),
            };
            bindings.push(format!("{name} {} {value}", if kind == Kind::Node { "in" } else { "=" }));
            self.loops += usize::from(kind == Kind::Node);
            self.variables.push((name, kind));
        }
        let turn = if self.tape.one_in(5) { self.tape.below(bindings.len()) } else { 0 };
        bindings.rotate_left(turn);
        self.focus &= self.tape.one_in(3);
        let condition = match self.tape.below(5) {
            0 => String::new(),
            1 | 2 if outside == 0 => String::new(),
            1 | 2 => format!(" where {}", self.join()),
            // Most conditions seldom hold, and an empty result shows nothing.
            3 if outside == 0 => format!(" where not {}", self.condition()),
            _ => format!(" where {}", self.condition()),
        };
        let text = write(self, bindings.join(", ") + &condition);
        self.variables.truncate(outside);
        (self.loops, self.focus, self.graphs) = (loops, focus, depth);
        text
    }

    pub fn condition(&mut self) -> String {
        if self.takes_list(2) {
            return self.list_condition();
        }
        let comparison = self.tape.pick(&COMPARISONS);
        let text = match self.choose(4, 26) {
            0 => self.field(),
            1 => format!("{} {comparison} {}", self.field(), self.tape.pick(&["1", "2", "$number", "(0, 3)", "1.14"])),
            2 => format!(
                "{} {} {}",
                self.field(),
                self.tape.pick(&["=", "!="]),
                self.tape.pick(&["\"p\"", "$text", "(\"q\", \"\", $text)"])
            ),
            3 => self.join(),
            4 | 5 => format!("not {}", self.condition()),
            6..=8 => format!(
                "{} {} {}",
                self.condition(),
                self.tape.pick(&["and", "or", "or", "and", "xor", "iff", "implies"]),
                self.condition()
            ),
            9..=11 => self.graph(|_, graph| format!("exists {{ {graph} }}")),
            12 => self.graph(|writer, graph| format!("forall {{ {graph} require {} }}", writer.condition())),
            13 => format!("{} {comparison} {}", self.field(), self.set()),
            14 | 15 => format!("{} {comparison} {}", self.number(), self.number()),
            16 => format!(
                "{} {} {}",
                self.string(),
                self.tape.pick(&["=", "!="]),
                if self.tape.one_in(2) { self.field() } else { self.string() }
            ),
            17 => format!(
                "{} {} {}",
                self.node(),
                self.tape.pick(&["is", "<<", ">>"]),
                if self.tape.one_in(2) { self.set() } else { self.far() }
            ),
            18 => {
                let part = if self.tape.one_in(3) { self.field() } else { self.string() };
                format!("{}({}, {part})", self.tape.pick(&["contains", "starts-with", "ends-with"]), self.field())
            }
            19 => {
                let (function, node) = (self.tape.pick(&["date", "time", "date", "time", "datetime"]), self.node());
                match self.tape.below(3) {
                    0 => format!("missing({function}({node}//d))"),
                    1 => format!("{node}//d {comparison} $day"),
                    _ => format!("{node}//d {comparison} {function}({}//d)", self.far()),
                }
            }
            20 => format!("missing({})", self.number()),
            21 if self.tape.one_in(2) => format!(
                "matches({}, \"{}\"{})",
                self.field(),
                self.tape.pick(&REGEXES),
                self.tape.pick(&["", ", \"i\""])
            ),
            22 if self.loops < MOST_LOOPS => {
                format!("repeated({}, {}, {})", self.node(), self.records(), self.field_name())
            }
            24 => format!("{} {comparison} {}", self.date(), self.date()),
            25 => format!("{} {comparison} {}", self.string(), self.string()),
            _ => self.variable(Kind::Boolean).unwrap_or_else(|| self.set()),
        };
        format!("({text})")
    }

    pub fn number(&mut self) -> String {
        if self.takes_list(3) {
            return self.list_number();
        }
        let aggregate = self.tape.pick(&["sum", "min", "max", "avg"]);
        match self.choose(3, 18) {
            0 => {
                self.tape.pick(&["1", "2", "0", "0.1", "-1.5", "3", "100", "$number", "1e15", "0.07", "1000000"]).into()
            }
            1 => format!("number({}/{})", self.node(), self.tape.pick(&["n", "@n", "@id"])),
            2 => format!("count({})", self.field()),
            3 | 4 => format!("count({})", self.records()),
            5 => format!("{aggregate}({}/{})", self.set(), self.tape.pick(&["n", "@n", "/n"])),
            6..=8 => {
                format!(
                    "({} {} {})",
                    self.number(),
                    self.tape.pick(&["+", "-", "*", "div", "mod", "idiv"]),
                    self.number()
                )
            }
            9 => self.graph(|_, graph| format!("count {{ {graph} }}")),
            10 => self.graph(|writer, graph| format!("{aggregate} {{ {graph} return {} }}", writer.number())),
            11 => format!("{}({})", self.tape.pick(&["abs", "floor", "ceiling", "round", "-"]), self.number()),
            12 if self.tape.one_in(2) => {
                let (number, places) = (self.number(), self.tape.pick(&["1", "2", "-1", "$number"]));
                let mode = self.tape.pick(&["", ", \"half-to-even\"", ", \"half-away-from-zero\""]);
                format!("round({number}, {places}{mode})")
            }
            12 => format!("(if {} then {} else {})", self.condition(), self.number(), self.number()),
            13 => format!("{}({})", self.tape.pick(&["string-length", "number"]), self.string()),
            14 => format!("({} - {})", self.date(), self.date()),
            15 if self.tape.one_in(2) => {
                let function = self.tape.pick(&["time", "datetime"]);
                format!("({function}({}//d) - {function}({}//d))", self.near(), self.far())
            }
            15 => {
                let date = if self.tape.one_in(2) { format!("{}//d", self.node()) } else { self.date() };
                format!("{}({date})", self.tape.pick(&["year", "month", "day"]))
            }
            _ => self.variable(Kind::Number).unwrap_or_else(|| "2".into()),
        }
    }

    pub fn date(&mut self) -> String {
        match self.choose(4, 7) {
            0 => "$day".into(),
            1..=3 => format!("{}({}//d)", self.tape.pick(&["earliest", "latest", "date"]), self.node()),
            4 | 5 => format!("({} {} {})", self.date(), self.tape.pick(&["+", "-"]), self.number()),
            _ => format!("(if {} then {} else {})", self.condition(), self.date(), self.date()),
        }
    }

    pub fn literal(&mut self) -> &'static str {
        if self.tape.one_in(2) { self.tape.pick(&TEXTS) } else { self.tape.pick(&KEYS) }
    }

    pub fn string(&mut self) -> String {
        if self.takes_list(3) {
            return self.list_string();
        }
        match self.choose(3, 15) {
            0 => format!("\"{}\"", self.literal().replace('"', "\"\"")),
            1 | 2 => format!("string({})", self.field()),
            3 => format!("concat({}, {})", self.string(), self.field()),
            4 => format!(
                "string({})",
                if self.tape.one_in(3) { format!("true() and {}", self.condition()) } else { self.number() }
            ),
            5 => format!("normalize-space({})", self.field()),
            6 => format!(
                "substring({}, {}{})",
                self.string(),
                self.number(),
                self.tape.pick(&["", ", 1", ", 2.5", ", $number"])
            ),
            7 => format!(
                "{}({}, {})",
                self.tape.pick(&["substring-before", "substring-after"]),
                self.field(),
                self.string()
            ),
            8 => format!("translate({}, {}, {})", self.field(), self.string(), self.string()),
            9 => format!("join({}, {})", self.field(), self.string()),
            10 => format!("{}({})", self.tape.pick(&["name", "local-name", "namespace-uri"]), self.set()),
            11 => format!("(if {} then {} else {})", self.condition(), self.string(), self.string()),
            12 => format!("string({})", self.date()),
            13 => format!("format-number({}, \"{}\")", self.number(), self.tape.pick(&PICTURES)),
            _ => self.variable(Kind::String).unwrap_or_else(|| "$text".into()),
        }
    }
}
