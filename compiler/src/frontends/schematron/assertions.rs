//! Reads what stands in a rule: variables, assertions and their messages.

use patc_ir::Severity;
use patc_xml::{Content, XML_NAMESPACE};

use super::markup::Node;
use super::model::{Assertion, Note, Piece, Rule, Text};
use super::read::{Reader, is_variable};
use crate::{limits, outline};

/// Quick fixes are for editors, and their text is no part of a message.
const QUICK_FIXES: &str = "http://www.schematron-quickfix.com/validator/process";

impl<'f> Reader<'_, 'f> {
    /// Adds what stands in `node`, which is the element of the rule or one that it extends.
    pub fn rule(&mut self, node: Node<'f>, own: Node<'f>, (rule, pattern): (&mut Rule, Option<&str>)) {
        let inside = self.files.children(node);
        let mut variables = self.variables(&inside).into_iter();
        for child in inside {
            self.reject(child, &["let", "assert", "report", "extends", "key"]);
            match child.name() {
                _ if is_variable(child) => rule.variables.extend(variables.next()),
                Some("extends") => {
                    let id = self.files.required(child, "rule").and(child.get("rule"));
                    let base = id.and_then(|id| self.declared("rule", id, child.place("rule")));
                    if let Some(base) = base.and_then(|base| self.files.enter(child, base)) {
                        self.rule(base, own, (rule, pattern));
                    }
                }
                Some("key") => self.key(child, rule.context.clone(), self.required(child, "path")),
                Some("assert" | "report") => rule.assertions.push(self.assertion(child, [node, own], (rule, pattern))),
                _ => self.note_strays(child),
            }
        }
    }

    /// `holder` is the rule in which it is written.
    fn assertion(
        &self,
        node: Node<'f>,
        [holder, own_rule]: [Node<'f>; 2],
        (rule, pattern): (&Rule, Option<&str>),
    ) -> Assertion {
        let (test, is_report) = (self.required(node, "test"), node.is("report"));
        let name = node.get("id").filter(|id| !id.is_empty()).map_or_else(
            || {
                format!(
                    "{}-{:06x}",
                    pattern.unwrap_or(node.element.local_name()),
                    digest(&[&rule.context.text(), &test.text()])
                )
            },
            String::from,
        );
        let words =
            [node, own_rule, holder].into_iter().flat_map(|it| ["severity", "flag", "role"].map(|name| it.get(name)));
        let (mut notes, mut languages) = (Vec::new(), Vec::new());
        for (kind, attribute) in [("diagnostic", "diagnostics"), ("property", "properties")] {
            for id in node.get(attribute).unwrap_or_default().split_whitespace() {
                let Some(note) = self.declared(kind, id, node.place(attribute)) else { continue };
                languages.push(note.element.attribute(XML_NAMESPACE, "lang").map(|it| it.value().into()));
                notes.push(Note { kind, id: id.into(), text: self.text(note, 0) });
            }
        }
        let [role, flag] = ["role", "flag"].map(|it| node.get(it).map(String::from));
        Assertion {
            outline: outline::Assertion { name, test: test.text(), is_report, role, flag, languages },
            span: node.span(),
            severity: words.flatten().find_map(severity).unwrap_or(Severity::Error),
            subject: self.optional(node, "subject").or_else(|| self.optional(own_rule, "subject")),
            message: self.text(node, 0),
            test,
            notes,
        }
    }

    fn text(&self, node: Node<'f>, depth: usize) -> Text {
        let mut text = Vec::new();
        for content in node.element.content() {
            let child = match content {
                Content::Text(piece) => {
                    text.push(Piece::Text(piece.into()));
                    continue;
                }
                Content::Element(element) => node.at(element),
            };
            self.reject(child, &["value-of", "name", "emph", "dir", "span"]);
            match child.name() {
                Some("value-of") => text.push(Piece::Value(self.required(child, "select"))),
                Some("name") => {
                    let path =
                        self.optional(child, "path").unwrap_or_else(|| self.parse(child, child.blamed("name()")));
                    text.push(Piece::Value(path));
                }
                _ if child.xslt_name().is_some() => text.push(Piece::Value(self.instruction(child, 0))),
                _ if child.element.namespace() == QUICK_FIXES => {}
                _ if depth > limits::NESTING => text.push(Piece::Text(child.element.text().into())),
                _ => text.extend(self.text(child, depth + 1)),
            }
        }
        text
    }
}

fn severity(word: &str) -> Option<Severity> {
    match &*word.to_lowercase() {
        "fatal" | "error" => Some(Severity::Error),
        "warn" | "warning" => Some(Severity::Warning),
        "info" => Some(Severity::Info),
        _ => None,
    }
}

/// 24 bits of FNV-1a. Baselines hold names that are made of it, so it never changes.
fn digest(texts: &[&str]) -> u32 {
    let bytes = texts.iter().flat_map(|text| text.bytes().chain([0]));
    let hash = bytes.fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    (hash >> 24 ^ hash) & 0xff_ffff
}
