//! `--format csv`: a row for each item, and a column for each attribute and element inside one.
//!
//! The columns are known only at the end, so the rows wait in a temporary file, each as a line of JSON.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Seek, Write};

use patc_events::{Event, Tag};
use patc_ir::value::{is_space, parse_number};
use tempfile::SpooledTempFile;

use super::{Context, Section, Tally, Writer, file_of, is_rule};

/// Elements further down are part of the text of their ancestor at this depth.
const MOST_DEPTH: usize = 8;
/// What stands between the values of a repeated element.
const SEPARATOR: &str = "; ";

/// Cells under their keys: `file` and the like, or a path from the item such as `./place/@id`.
type Row = Vec<(String, String)>;

pub struct Csv {
    /// Whether rows name their file and their pattern.
    labels: (bool, bool),
    columns: HashMap<String, usize>,
    rows: SpooledTempFile,
}

#[derive(Default)]
struct Rows {
    labels: (bool, bool),
    file: String,
    pattern: String,
    into: Option<String>,
    row: Row,
    open: Vec<Open>,
    /// The open elements below [`MOST_DEPTH`].
    deeper: usize,
}

struct Open {
    path: String,
    text: String,
    has_parts: bool,
}

impl Csv {
    pub fn new(context: Context<'_>) -> Self {
        let reports = context.outline.is_some() || context.plan.queries.iter().any(is_rule);
        let labels = (reports || context.several, reports || context.plan.queries.len() > 1);
        let wanted = [labels.0, labels.1, reports, reports, reports, reports];
        let fixed = ["file", "pattern", "line", "column", "severity", "message"].into_iter().zip(wanted);
        let columns = fixed.filter(|(_, wanted)| *wanted).map(|(key, _)| key.into()).zip(0..).collect();
        Self { labels, columns, rows: SpooledTempFile::new(4 << 20) }
    }

    /// A column is headed by its path without `./` and `@`, unless that is another's heading too.
    fn headings(&self) -> Vec<String> {
        let short = |key: &str| key.trim_start_matches("./").replace('@', "");
        let mut uses: HashMap<String, usize> = HashMap::new();
        self.columns.keys().for_each(|key| *uses.entry(short(key)).or_default() += 1);
        let mut headings = vec![String::new(); self.columns.len()];
        for (key, &column) in &self.columns {
            headings[column] = if uses[&short(key)] == 1 { short(key) } else { key.clone() };
        }
        headings
    }
}

impl<'a> Writer<'a> for Csv {
    fn section(&self, file: String) -> Box<dyn Section + 'a> {
        Box::new(Rows { labels: self.labels, file, ..Rows::default() })
    }

    fn write(&mut self, text: &str, _: &mut dyn Write) -> io::Result<()> {
        for line in text.lines() {
            for (key, _) in serde_json::from_str::<Row>(line)? {
                let next = self.columns.len();
                self.columns.entry(key).or_insert(next);
            }
        }
        self.rows.write_all(text.as_bytes())
    }

    fn finish(&mut self, _: &Tally, out: &mut dyn Write) -> io::Result<()> {
        if self.columns.is_empty() {
            return Ok(());
        }
        let mut table = csv::Writer::from_writer(out);
        table.write_record(self.headings()).map_err(io_error)?;
        self.rows.rewind()?;
        for line in BufReader::new(&mut self.rows).lines() {
            let mut cells: Vec<Option<String>> = vec![None; self.columns.len()];
            for (key, text) in serde_json::from_str::<Row>(&line?)? {
                match &mut cells[self.columns[&key]] {
                    Some(cell) => cell.extend([SEPARATOR, &text]),
                    empty => *empty = Some(text),
                }
            }
            let cells: Vec<_> = cells.iter().map(|cell| defused(cell.as_deref().unwrap_or_default())).collect();
            table.write_record(cells.iter().map(|cell| cell.as_bytes())).map_err(io_error)?;
        }
        table.flush()
    }
}

/// Keeps the kind, so that a closed pipe is known as one.
fn io_error(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => error.into(),
    }
}

/// An apostrophe makes a spreadsheet take the cell as text.
fn defused(cell: &str) -> Cow<'_, str> {
    let is_formula =
        cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) || cell.starts_with(['\t', '\r']);
    let is_negative_number = cell.starts_with('-') && parse_number(cell).is_some();
    if is_formula && !is_negative_number { format!("'{cell}").into() } else { cell.into() }
}

impl Rows {
    fn cell(&mut self, key: &str, text: impl Into<String>) {
        self.row.push((key.into(), text.into()));
    }

    fn begin(&mut self, file: String) {
        self.row.extend(self.labels.0.then(|| ("file".into(), file)));
        self.row.extend(self.labels.1.then(|| ("pattern".into(), self.pattern.clone())));
        self.row.extend(self.into.clone().map(|name| ("into".into(), name)));
    }

    fn start(&mut self, tag: &Tag<'_>) {
        let path = if let Some(parent) = self.open.last_mut() {
            parent.has_parts = true;
            format!("{}/{}", parent.path, tag.name)
        } else {
            self.begin(self.file.clone());
            ".".into()
        };
        self.row.extend(tag.attributes.iter().map(|(name, value)| (format!("{path}/@{name}"), value.to_string())));
        self.open.push(Open { path, text: String::new(), has_parts: !tag.attributes.is_empty() });
    }

    fn end(&mut self) {
        if let Some(Open { path, text, has_parts }) = self.open.pop()
            && !(has_parts && text.chars().all(is_space))
        {
            self.cell(if path == "." { "value" } else { &path }, text);
        }
    }
}

impl Section for Rows {
    fn event(&mut self, event: Event<'_>, out: &mut String) {
        match event {
            Event::Query(query) => self.pattern.clone_from(&query.name),
            Event::File(name) if self.open.is_empty() => self.into = Some(name.into()),
            Event::EndFile if self.open.is_empty() => self.into = None,
            Event::Value(text) => {
                self.begin(self.file.clone());
                self.cell("value", text);
            }
            Event::Finding(finding) => {
                let place = finding.place();
                self.pattern = finding.rule(&self.pattern).into();
                self.begin(file_of(&finding).into_owned());
                self.cell("line", place.line.to_string());
                self.cell("column", place.column.to_string());
                self.cell("severity", finding.severity.name());
                self.cell("message", finding.message);
            }
            Event::Start(_) if self.open.len() > MOST_DEPTH => self.deeper += 1,
            Event::Start(tag) => self.start(tag),
            Event::End if self.deeper > 0 => self.deeper -= 1,
            Event::End => self.end(),
            Event::Text(text) if let Some(open) = self.open.last_mut() => open.text.push_str(text),
            _ => {}
        }
        if self.open.is_empty() && !self.row.is_empty() {
            out.extend([serde_json::json!(self.row).to_string().as_str(), "\n"]);
            self.row.clear();
        }
    }
}
