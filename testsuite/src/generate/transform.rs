//! Random template rules, which overlap often and only ever apply downward.

use super::document::{FIELDS, RECORDS};
use super::expr::Writer;
use super::tape::Tape;

pub fn transform(name: &str, tape: Tape) -> String {
    let mut writer = Writer::new(tape, false);
    writer.focus = true;
    let otherwise = writer.tape.pick(&["", "otherwise copy ", "otherwise drop ", "otherwise copy "]);
    let mut rules = String::new();
    for number in 0..=writer.tape.below(7) {
        rules += &writer.template_rule(number);
    }
    format!("transform {name} {{ {otherwise}{rules}rule t mode other => <t/> }}\n")
}

impl Writer {
    /// The number shows in the result which rule has won.
    fn template_rule(&mut self, number: usize) -> String {
        let (path, is_element) = match self.tape.below(10) {
            6 => (format!("{} | {}", self.element_pattern(), self.element_pattern()), true),
            7 | 8 => (self.leaf_pattern(), false),
            9 if self.tape.one_in(3) => (self.tape.pick(&["/", "/r", "/*", "/r/*"]).into(), false),
            _ => (self.element_pattern(), true),
        };
        let mode = if self.tape.one_in(5) { " mode other" } else { "" };
        let priority =
            if self.tape.one_in(5) { self.tape.pick(&[" priority 1", " priority -1", " priority 0.5"]) } else { "" };
        let content = match self.tape.below(12) {
            5 => "()".into(),
            6 => format!("<e{number}>{{position()}}/{{last()}}{{{}}}</>", self.apply()),
            7 if is_element => format!("<. n{number}=\"{{name(.)}}\">{{apply @*}}{{{}}}</>", self.apply()),
            8 => format!("<e{number}>{{ {} }}</>, {{{}}}", self.content(), self.apply()),
            9 => format!("if {} then <e{number}/> else {{{}}}", self.condition(), self.apply()),
            10 => format!("{{ match $c in * where $c/@k = //b/k return <e{number}>{{apply $c}}</> }}"),
            _ => format!("<e{number}>{{{}}}</>", self.apply()),
        };
        format!("rule {path}{mode}{priority} => {content} ")
    }

    fn element_pattern(&mut self) -> String {
        let above = match self.tape.below(6) {
            4 => format!("{}/", self.element_step()),
            5 => format!("{}//", self.element_step()),
            _ => String::new(),
        };
        above + &self.element_step()
    }

    fn element_step(&mut self) -> String {
        let test = match self.tape.below(8) {
            0..=3 => self.tape.pick(&RECORDS),
            4 | 5 => self.tape.pick(&FIELDS),
            _ => self.tape.pick(&["*", "*", "y:a", "y:*", "*:a"]),
        };
        format!("{test}{}", self.rule_predicate())
    }

    fn leaf_pattern(&mut self) -> String {
        let above = if self.tape.one_in(3) { format!("{}/", self.element_step()) } else { String::new() };
        let tests =
            ["text()", "@k", "@*", "@y:k", "@*:k", "@y:*", "node()", "comment()", "processing-instruction()", "@n"];
        let test = self.tape.pick(&tests);
        format!("{above}{test}{}", self.tape.pick(&["", "", "[. = \"p\"]", "[. = $text]", "[. > 1]", "[../k]"]))
    }

    fn rule_predicate(&mut self) -> String {
        match self.tape.below(10) {
            6 => self.tape.pick(&["[1]", "[2]", "[last()]", "[@k][1]", "[position() mod 2 = 0][k]"]).into(),
            7 => self.tape.pick(&["[@k = \"p\"]", "[k]", "[@n > 1]", "[@k = current()/@k]", "[not(parent::*)]"]).into(),
            8 | 9 => format!("[true() and {}]", self.condition()),
            _ => String::new(),
        }
    }

    fn apply(&mut self) -> String {
        let paths = ["", "", "", " *", " @* | node()", " k | n", " text()", " .//k", " *[1]", " *[@n > 1]", " @k | *"];
        let (path, mode) = (self.tape.pick(&paths), if self.tape.one_in(6) { " mode other" } else { "" });
        let keys = ["string(.)", "@k desc", "number(@n)", "count(*) desc, name(.)"];
        let order = if self.tape.one_in(6) { format!(" order by {}", self.tape.pick(&keys)) } else { String::new() };
        format!("apply{path}{mode}{order}")
    }
}
