//! Random patterns: order, construction and findings around the expressions.

use super::document::escaped;
use super::expr::{Kind, Writer};
use super::tape::Tape;

pub fn pattern(name: &str, tape: Tape) -> String {
    format!("pattern {name} {{ {} }}\n", Writer::new(tape).query(true))
}

impl Writer {
    fn query(&mut self, at_top: bool) -> String {
        self.graph(|writer, graph| {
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
            let reported = writer.variables.iter().rev().find(|it| it.1 == Kind::Node).map(|it| it.0.clone());
            let action = match (writer.tape.below(12), reported) {
                (10, Some(node)) if at_top => format!("report warning {node} \"{}\"", writer.template(false)),
                (11, _) if at_top => format!("return {} into \"{}\"", writer.content(), writer.template(false)),
                (7..=9, _) => format!("return {}, {}", writer.content(), writer.content()),
                _ => format!("return {}", writer.content()),
            };
            format!("match {graph}{order} {action}")
        })
    }

    fn content(&mut self) -> String {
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
