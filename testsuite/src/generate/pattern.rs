//! Random patterns: groups, order, construction and findings around the expressions.

use super::document::escaped;
use super::expr::{Kind, Writer};
use super::tape::Tape;

pub fn pattern(name: &str, tape: Tape, lists: bool) -> String {
    format!("pattern {name} {{ {} }}\n", Writer::new(tape, lists).query(true))
}

impl Writer {
    fn query(&mut self, at_top: bool) -> String {
        let outside = self.variables.len();
        self.graph(|writer, graph| {
            let (group, shown) = if writer.takes_list(3) { writer.group(outside) } else { Default::default() };
            let mut keys = Vec::new();
            while keys.len() < 2 && writer.tape.one_in(5) {
                let key = match writer.tape.below(6) {
                    0 | 1 => writer.field(),
                    2 | 3 => writer.number(),
                    4 => writer.string(),
                    _ => format!("{}({}//d)", writer.tape.pick(&["date", "time"]), writer.node()),
                };
                keys.push(key + writer.tape.pick(&["", " desc"]));
            }
            let order = if keys.is_empty() { String::new() } else { format!(" order by {}", keys.join(", ")) };
            let limit = if writer.takes_list(5) { format!(" limit {}", writer.limit()) } else { String::new() };
            let reported = writer.variables.iter().rev().find(|it| it.1 == Kind::Node).map(|it| it.0.clone());
            let action = match (writer.tape.below(12), reported) {
                (10, Some(node)) if at_top => {
                    let path = if writer.takes_list(2) { writer.tape.pick(&["/@k", "/n", "//comment()"]) } else { "" };
                    format!("report warning {node}{path} \"{}\"", writer.template(false))
                }
                (11, _) if at_top => format!("return {} into \"{}\"", writer.content(), writer.template(false)),
                _ if writer.takes_list(4) => format!("return {shown}position(), {}, last()", writer.content()),
                (7..=9, _) => format!("return {shown}{}, {}", writer.content(), writer.content()),
                _ => format!("return {shown}{}", writer.content()),
            };
            format!("match {graph}{group}{order}{limit} {action}")
        })
    }

    /// `group by` for the variables from `first` on, and content that shows each group.
    fn group(&mut self, first: usize) -> (String, String) {
        let mut keys = Vec::new();
        while keys.is_empty() || keys.len() < 3 && self.tape.one_in(3) {
            let (kind, value) = match self.tape.below(8) {
                0..=2 => (Kind::String, self.field()),
                3 | 4 => (Kind::Number, self.number()),
                5 | 6 => (Kind::String, self.string()),
                _ => (Kind::Boolean, format!("(true() and {})", self.condition())),
            };
            keys.push((format!("$g{first}{}", keys.len()), kind, value));
        }
        let own = self.variables.split_off(first).into_iter().filter(|it| it.1 != Kind::Boolean);
        self.variables.extend(own.map(|(name, kind)| (name, kind.gathered())));
        let gathered = self.variables.get(first).map(|it| format!("count({}), ", it.0));
        let shown = format!("{}, {}", keys[0].0, gathered.unwrap_or_default());
        self.variables.extend(keys.iter().map(|(name, kind, _)| (name.clone(), *kind)));
        let keys: Vec<String> = keys.iter().map(|(name, _, value)| format!("{name} = {value}")).collect();
        let condition = if self.tape.one_in(5) { format!(" where not {}", self.condition()) } else { String::new() };
        (format!(" group by {}{condition}", keys.join(", ")), shown)
    }

    fn limit(&mut self) -> &'static str {
        self.tape.pick(&["2", "1", "3", "$number", "2.5", "count(//b)", "0", "number(//@n)"])
    }

    pub fn content(&mut self) -> String {
        if self.takes_list(4) {
            return self.list();
        }
        match self.choose(4, 14) {
            0 => format!("string({}/@id)", self.node()),
            1 | 4 | 11 => self.number(),
            2 => self.string(),
            3 => self.field(),
            5 | 12 | 13 => format!("(true() and {})", self.condition()),
            6 => format!(
                "if {} then {} else {}",
                self.condition(),
                self.content(),
                if self.tape.one_in(2) { self.content() } else { "()".into() }
            ),
            7 => format!("{{ {} }}", self.query(false)),
            _ => self.element(),
        }
    }

    fn text(&mut self, in_tag: bool) -> String {
        let text = self.literal().replace('{', "{{").replace('}', "}}");
        if in_tag { escaped(&text) } else { text.replace('"', "\"\"") }
    }

    fn template(&mut self, in_tag: bool) -> String {
        let hole = match self.tape.below(3) {
            0 => self.field(),
            1 => self.number(),
            _ => self.string(),
        };
        format!("{}{{ {hole} }}", self.text(in_tag))
    }

    fn element(&mut self) -> String {
        let mut tag = match self.tape.below(8) {
            5 => "y:e".into(),
            6 => format!("e xmlns=\"{}\"", self.tape.pick(&["urn:x", "urn:it's{{new}}", ""])),
            7 => format!("{{{}}}", self.string()),
            _ => "e".to_owned(),
        };
        while tag.len() < 200 && self.tape.one_in(2) {
            let attribute = match self.tape.below(5) {
                0..=2 => format!("{}=\"{}\"", self.tape.pick(&["k", "v", "y:k", "xml:lang"]), self.template(true)),
                3 => format!("{{{}/{}}}", self.node(), self.tape.pick(&["@*", "@k", "*/@*", "@y:*"])),
                _ => format!("{{{}}}=\"{}\"", self.string(), self.text(true)),
            };
            tag = format!("{tag} {attribute}");
        }
        let mut children = String::new();
        for _ in 0..self.tape.below(3) {
            children.push_str(&if self.tape.one_in(4) {
                self.text(true) + "."
            } else {
                format!("{{ {} }}", self.content())
            });
        }
        format!("<{tag}>{children}</>")
    }
}
