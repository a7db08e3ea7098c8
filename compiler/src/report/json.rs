//! `--format json`: one array, with an object on a line of its own for each item.

use std::fmt::Write as _;
use std::io::{self, Write};

use patc_events::{Event, Finding, Tag};

use super::{Section, Tally, Writer, file_of};

#[derive(Default)]
pub struct Json(Members);

/// The members of an array. Sections put a comma before each, as none knows whether it is the first.
#[derive(Default)]
pub struct Members {
    begun: bool,
}

impl Members {
    pub fn write(&mut self, text: &str, out: &mut dyn Write) -> io::Result<()> {
        let text = if self.begun { text } else { text.trim_start_matches(',') };
        self.begun |= !text.is_empty();
        out.write_all(text.as_bytes())
    }
}

#[derive(Default)]
struct Objects {
    file: String,
    pattern: String,
    /// The item at hand, which is put out when it is whole.
    item: String,
    /// Text that more text may follow.
    text: String,
    /// For each open element or file, what ends it.
    open: Vec<&'static str>,
}

impl<'a> Writer<'a> for Json {
    fn section(&self, file: String) -> Box<dyn Section + 'a> {
        Box::new(Objects { file, ..Objects::default() })
    }

    fn start(&mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(b"[")
    }

    fn write(&mut self, text: &str, out: &mut dyn Write) -> io::Result<()> {
        self.0.write(text, out)
    }

    fn finish(&mut self, _: &Tally, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(if self.0.begun { b"\n]\n" } else { b"]\n" })
    }
}

fn quote(text: &str) -> serde_json::Value {
    text.into()
}

impl Objects {
    /// Begins an item under `key`, or a member of the open element or file. Gives what ends an item's object.
    fn begin(&mut self, finding: Option<&Finding<'_>>, key: &str) -> &'static str {
        if self.open.is_empty() {
            let file = finding.map_or_else(|| quote(&self.file), |finding| quote(&file_of(finding)));
            let pattern = quote(finding.map_or(&self.pattern, |finding| finding.rule(&self.pattern)));
            let _ = write!(self.item, "{{\"file\":{file},\"pattern\":{pattern},\"{key}\":");
            return "}";
        }
        if !self.item.ends_with('[') {
            self.item.push(',');
        }
        ""
    }

    fn string(&mut self, text: &str) {
        let end = self.begin(None, "value");
        let _ = write!(self.item, "{}{end}", quote(text));
    }

    fn element(&mut self, tag: &Tag<'_>) {
        let end = if self.begin(None, "element").is_empty() { "]}" } else { "]}}" };
        let _ = write!(self.item, "{{\"name\":{},", quote(&tag.name.to_string()));
        if !tag.name.namespace.is_empty() {
            let _ = write!(self.item, "\"namespace\":{},", quote(tag.name.namespace));
        }
        let attributes =
            tag.attributes.iter().map(|(name, value)| format!("{}:{}", quote(&name.to_string()), quote(value)));
        let _ = write!(self.item, "\"attributes\":{{{}}},\"content\":[", attributes.collect::<Vec<_>>().join(","));
        self.open.push(end);
    }
}

impl Section for Objects {
    fn event(&mut self, event: Event<'_>, out: &mut String) {
        if matches!(event, Event::Start(_) | Event::End) && !self.text.is_empty() {
            let text = std::mem::take(&mut self.text);
            self.string(&text);
        }
        match event {
            Event::Query(query) => self.pattern.clone_from(&query.name),
            Event::Value(text) => self.string(text),
            Event::Text(text) => self.text.push_str(text),
            Event::Finding(finding) => {
                let place = finding.place();
                self.begin(Some(&finding), "line");
                let (line, column, severity) = (place.line, place.column, finding.severity.name());
                let message = quote(finding.message);
                let _ =
                    write!(self.item, "{line},\"column\":{column},\"severity\":\"{severity}\",\"message\":{message}");
                let note = |(kind, id, text)| serde_json::json!({ "kind": kind, "id": id, "text": text });
                if finding.notes().next().is_some() {
                    let _ =
                        write!(self.item, ",\"notes\":{}", finding.notes().map(note).collect::<serde_json::Value>());
                }
                self.item.push('}');
            }
            Event::File(name) => {
                self.begin(None, "into");
                let _ = write!(self.item, "{},\"content\":[", quote(name));
                self.open.push("]}");
            }
            Event::Start(tag) => self.element(tag),
            Event::End | Event::EndFile => self.item.extend(self.open.pop()),
            _ => {}
        }
        if self.open.is_empty() && !self.item.is_empty() {
            out.extend([",\n", &self.item]);
            self.item.clear();
        }
    }
}
