//! Random lists, and the conditions, numbers, strings and sets that are made of them or spelt as in XPath.
//! The first choice everywhere is the simplest.

use super::expr::{COMPARISONS, Kind, MOST_LOOPS, Writer};

/// None of these matches the empty string.
const SEPARATORS: [&str; 8] = [r"\s+", "p", r"[.,]", r"(\d)(\d?)", "q|p q|p", r"^.", r"\w+?$", r"(-|:)0*"];
const FLAGS: [&str; 7] = ["", "", ", \"i\"", ", \"s\"", ", \"m\"", ", \"x\"", ", \"smi\""];
const VALUE_COMPARISONS: [&str; 6] = ["eq", "ne", "lt", "le", "gt", "ge"];
const TYPES: [&str; 8] =
    ["xs:integer", "xs:decimal", "xs:date", "xs:double", "xs:boolean", "xs:time", "xs:dateTime", "xs:string"];

impl Writer {
    /// Runs `write` inside one more loop, in which `.` is a node or else is not used.
    fn looping(&mut self, focus: bool, write: impl FnOnce(&mut Self) -> String) -> String {
        let outer = std::mem::replace(&mut self.focus, focus);
        self.loops += 1;
        let text = write(self);
        (self.focus, self.loops) = (outer, self.loops - 1);
        text
    }

    /// One of `count` choices, of which those from `plain` on loop.
    fn choose_loop(&mut self, plain: usize, count: usize) -> usize {
        self.choose(plain, if self.loops < MOST_LOOPS { count } else { plain })
    }

    /// What a variable can range over, and the kind of its members.
    fn members(&mut self) -> (Kind, String) {
        if self.tape.one_in(3) { (Kind::Number, self.numbers()) } else { (Kind::String, self.strings()) }
    }

    /// Binds `name` to a list, or to each of its members.
    pub fn list_binding(&mut self, name: String) -> String {
        let (kind, list) = self.members();
        let scans = self.loops < MOST_LOOPS && !self.tape.one_in(3);
        self.loops += usize::from(scans);
        self.variables.push((name.clone(), if scans { kind } else { kind.gathered() }));
        format!("{name} {} {list}", if scans { "in" } else { "=" })
    }

    /// Relates a node or a member to the tokens of a node.
    pub fn token_join(&mut self, near: &str, far: &str) -> String {
        let tokens = self.tape.pick(&["k/tokenize(.)", "tokenize(@k)", "t/tokenize(lower-case(.))", "(@k, k)"]);
        let member = self.variable(Kind::String).unwrap_or_else(|| format!("{far}/k"));
        match self.tape.below(4) {
            0 => format!("({near}/k = {member})"),
            1 => format!("({member} = {near}/{tokens})"),
            2 => format!("({member} = {}/{tokens})", self.records()),
            _ => format!(
                "({near}/{tokens} = {far}/{tokens}{})",
                self.tape.pick(&[String::new(), format!(" and not {near} is {far}")])
            ),
        }
    }

    pub fn list(&mut self) -> String {
        if self.tape.one_in(8) { self.dates() } else { self.members().1 }
    }

    /// `for`, `some` or `every`, up to the end of its last part.
    fn xpath_loop(&mut self, [first, last]: [&str; 2], write: impl FnOnce(&mut Self) -> String) -> String {
        let (kind, items) = if self.tape.one_in(2) { self.members() } else { (Kind::Node, self.field()) };
        let name = format!("$i{}", self.variables.len());
        self.variables.push((name.clone(), kind));
        let body = self.looping(false, write);
        self.variables.pop();
        format!("({first} {name} in {items} {last} {body})")
    }

    /// The forms that suit a list of any kind. `list` and `value` write lists and values of one.
    fn derived(&mut self, list: fn(&mut Self) -> String, value: fn(&mut Self) -> String) -> String {
        match self.tape.below(12) {
            0 => format!("({}, {})", list(self), value(self)),
            1 => format!("({}, {})", value(self), list(self)),
            2 => format!("{}({})", self.tape.pick(&["distinct", "reverse", "distinct-values"]), list(self)),
            3 => {
                let length = self.tape.pick(&["", ", 2", ", 1.5", ", $number"]);
                format!("subsequence({}, {}{length})", list(self), self.number())
            }
            4 => {
                let place = self.tape.pick(&["1", "2", "last()", "position() > 1", "position() < last()", "$number"]);
                format!("({})[{place}]", list(self))
            }
            5..=7 => {
                let (all, comparison) = (list(self), self.tape.pick(&COMPARISONS));
                let other = if self.tape.one_in(3) { list } else { value };
                format!("({all})[. {comparison} {}]", self.looping(false, other))
            }
            8 => self.xpath_loop(["for", "return"], value),
            9 => self.xpath_loop(["for", "return"], list),
            10 => format!("(if {} then {} else ())", self.condition(), list(self)),
            _ => format!("(if {} then {} else {})", self.condition(), list(self), list(self)),
        }
    }

    fn strings(&mut self) -> String {
        match self.choose_loop(4, 13) {
            0 => format!("tokenize(join({}, \" \"))", self.field()),
            1 => {
                format!("{}/{}", self.field(), self.tape.pick(&["lower-case(.)", "string()", "name()", "tokenize(.)"]))
            }
            2 => self.variable(Kind::Strings).unwrap_or_else(|| format!("data({})", self.field())),
            3 => format!("{}/k/normalize-space()", self.records()),
            4 => format!("tokenize({})", self.string()),
            // The prefix tells this from the call without a regular expression.
            5 => {
                format!("fn:tokenize({}, \"{}\"{})", self.field(), self.tape.pick(&SEPARATORS), self.tape.pick(&FLAGS))
            }
            6 => format!("{}/({})", self.set(), self.looping(true, Self::string)),
            7 if self.tape.one_in(2) => format!("{}/concat(position(), \"/\", last())", self.field()),
            7 => format!("({}, {})", self.field(), self.field()),
            _ => self.derived(Self::strings, Self::string),
        }
    }

    fn numbers(&mut self) -> String {
        match self.choose_loop(4, 13) {
            0 => format!("{}/{}/number(.)", self.node(), self.tape.pick(&["n", "/n", "/@n"])),
            1 => format!("(1 to count({}/*))", self.node()),
            2 => self.variable(Kind::Numbers).unwrap_or_else(|| "(2, 1, 2)".into()),
            3 => format!("{}/number(@id)", self.records()),
            4 => format!("(({} mod 4) to {})", self.number(), self.tape.pick(&["3", "$number", "2.5", "-1"])),
            5 => format!("string-to-codepoints(substring({}, 1, 4))", self.string()),
            6 => format!("{}/(count(./k) + {})", self.set(), self.looping(true, Self::number)),
            7 if self.tape.one_in(2) => format!("index-of({}, {})", self.numbers(), self.number()),
            7 => format!("index-of({}, {})", self.strings(), self.string()),
            _ => self.derived(Self::numbers, Self::number),
        }
    }

    fn dates(&mut self) -> String {
        match self.choose_loop(1, 2) {
            0 => format!("{}//d/{}(.)", self.node(), self.tape.pick(&["date", "earliest", "xs:date"])),
            _ => self.derived(Self::dates, Self::date),
        }
    }

    pub fn list_condition(&mut self) -> String {
        let (comparison, of_values) = (self.tape.pick(&COMPARISONS), self.tape.pick(&VALUE_COMPARISONS));
        let text = match self.choose_loop(4, 17) {
            0 => format!("{} = {}", self.field(), self.strings()),
            1 => format!("{} {comparison} {}", self.numbers(), self.number()),
            2 => format!("{} {of_values} {}", self.field(), self.field()),
            3 => format!("{} castable as {}{}", self.field(), self.tape.pick(&TYPES), self.tape.pick(&["", "?"])),
            4 => self.list(),
            5 | 6 => format!("{} {comparison} {}", self.strings(), self.strings()),
            7 => format!("{} {comparison} {}", self.string(), self.strings()),
            8 => format!("{} {comparison} {}", self.numbers(), self.numbers()),
            9 => format!("{} {comparison} {}", self.dates(), self.date()),
            10 => format!("{} {of_values} {}", self.number(), self.numbers()),
            11 => self.xpath_loop(["some", "satisfies"], Self::condition),
            12 => self.xpath_loop(["every", "satisfies"], Self::condition),
            13 => {
                let write = self.tape.pick(&[Self::list, Self::set, Self::number, Self::string]);
                format!("{}({})", self.tape.pick(&["exists", "empty", "boolean"]), write(self))
            }
            14 => {
                format!("xs:boolean({})", self.tape.pick(&[Self::strings, Self::set, Self::number, Self::string])(self))
            }
            15 => format!("{}({}, {})", self.tape.pick(&["contains", "starts-with"]), self.strings(), self.strings()),
            _ => format!("matches({}, \"{}\"{})", self.strings(), self.tape.pick(&SEPARATORS), self.tape.pick(&FLAGS)),
        };
        format!("({text})")
    }

    pub fn list_number(&mut self) -> String {
        match self.choose(3, 8) {
            0 => format!("count({})", self.list()),
            1 => format!("{}({})", self.tape.pick(&["sum", "min", "max", "avg"]), self.numbers()),
            2 => format!("{}({}/@n)", self.tape.pick(&["xs:integer", "xs:decimal", "xs:double"]), self.node()),
            3 => format!("({} + 0)", self.numbers()),
            4 => format!("({} cast as {})", self.number(), self.tape.pick(&["xs:integer", "xs:decimal", "xs:double"])),
            5 => format!("round-half-to-even({}{})", self.number(), self.tape.pick(&["", ", 1"])),
            6 => {
                let (part, extreme) = (self.tape.pick(&["year", "month", "day"]), self.tape.pick(&["min", "max"]));
                format!("{part}-from-date({extreme}({}))", self.dates())
            }
            _ => self.variable(Kind::Number).unwrap_or_else(|| format!("count({})", self.list())),
        }
    }

    pub fn list_string(&mut self) -> String {
        match self.choose(3, 10) {
            0 => format!("join({}, \"|\")", self.list()),
            1 => format!("{}({})", self.tape.pick(&["lower-case", "upper-case"]), self.field()),
            2 => self.variable(Kind::String).unwrap_or_else(|| format!("xs:string({})", self.field())),
            3 => format!("string({})", self.list()),
            4 => format!("{}({})", self.tape.pick(&["lower-case", "upper-case"]), self.string()),
            5 | 6 => {
                let (text, regex, flags) = (self.string(), self.tape.pick(&SEPARATORS), self.tape.pick(&FLAGS));
                let replacement = self.tape.pick(&["\"\"", "\"<$0>\"", r#""\$\\""#, "$text", "\"[$1]\""]);
                let replacement =
                    if regex.contains('(') { replacement.into() } else { replacement.replace("$1", "$0") };
                format!("replace({text}, \"{regex}\", {replacement}{flags})")
            }
            7 => format!("codepoints-to-string(for $code in {} return $code + 64)", self.numbers()),
            8 if self.tape.one_in(2) => format!("file-name({})", self.set()),
            _ => format!("string-join({})", self.strings()),
        }
    }

    pub fn list_set(&mut self) -> String {
        match self.choose(1, 4) {
            0 => format!("{}{}{}", self.node(), self.tape.pick(&["/", "//"]), self.kind_test()),
            1 => format!("subsequence({}, {}, 2)", self.set(), self.number()),
            _ => format!("({} {} {})", self.set(), self.tape.pick(&["except", "intersect", "union"]), self.set()),
        }
    }

    pub fn kind_test(&mut self) -> &'static str {
        self.tape.pick(&["node()", "comment()", "node()", "processing-instruction()", "processing-instruction(\"pi\")"])
    }
}
