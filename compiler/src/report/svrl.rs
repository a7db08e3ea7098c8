//! `--format svrl`: the Schematron Validation Report Language of ISO/IEC 19757-3.
//!
//! Each pattern is active once for each document. A rule is said to have fired only where it has findings.

use std::collections::HashMap;
use std::fmt::Write as _;
use std::io::{self, Write};

use patc_events::{Event, Finding};
use patc_ir::uri::Platform;
use patc_ir::value;
use patc_xml::{Error, Locations};

use super::result::escape;
use super::{Context, Section, Tally, Writer, file_of, is_rule};

pub struct Svrl<'a> {
    context: Context<'a>,
    has_pattern: bool,
}

struct Patterns<'a> {
    context: Context<'a>,
    file: String,
    /// How many queries have begun.
    queries: usize,
    /// The file and the location of the rule's last finding.
    fired_at: Option<(String, String)>,
    locations: HashMap<String, Locations>,
}

impl<'a> Svrl<'a> {
    pub fn new(context: Context<'a>) -> Self {
        Self { context, has_pattern: false }
    }
}

/// Those that have a value.
fn attributes<const N: usize>(all: [(&str, Option<&str>); N]) -> String {
    all.into_iter().filter_map(|(name, value)| Some(format!(" {name}=\"{}\"", escape(value?)))).collect()
}

/// The schema takes only an XML name for an id, and Schematron files have others too.
fn as_id(text: &str) -> String {
    let is_name = text.starts_with(value::is_name_start) && text.chars().all(value::is_name_char);
    if is_name { text.into() } else { value::element_name(text) }
}

impl<'a> Writer<'a> for Svrl<'a> {
    fn section(&self, file: String) -> Box<dyn Section + 'a> {
        Box::new(Patterns { context: self.context, file, queries: 0, fired_at: None, locations: HashMap::new() })
    }

    fn start(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let outline = self.context.outline;
        let phase = outline.and_then(|it| it.phase.as_deref()).map(as_id);
        let own = attributes([("title", outline.and_then(|it| it.title.as_deref())), ("phase", phase.as_deref())]);
        writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>")?;
        writeln!(out, "<svrl:schematron-output xmlns:svrl=\"http://purl.oclc.org/dsdl/svrl\"{own}>")?;
        if let Some(omission) = self.context.omission() {
            writeln!(out, "<svrl:text>{omission}</svrl:text>")?;
        }
        for (prefix, uri) in outline.iter().flat_map(|it| &it.namespaces).filter(|(prefix, _)| *prefix == as_id(prefix))
        {
            let own = attributes([("prefix", Some(prefix)), ("uri", Some(uri))]);
            writeln!(out, "<svrl:ns-prefix-in-attribute-values{own}/>")?;
        }
        Ok(())
    }

    fn write(&mut self, text: &str, out: &mut dyn Write) -> io::Result<()> {
        self.has_pattern |= !text.is_empty();
        out.write_all(text.as_bytes())
    }

    /// A reader of the report must not take a broken document for a valid one.
    fn fault(&mut self, fault: &Error, out: &mut dyn Write) -> io::Result<()> {
        self.has_pattern = true;
        let line = fault.place.as_ref().map(|place| format!("line {}: ", place.line)).unwrap_or_default();
        let (file, message) = (escape(&Platform::HOST.reference(&fault.file)), escape(&(line + &fault.message)));
        writeln!(out, "<svrl:active-pattern name=\"read\" documents=\"{file}\"/>\n<svrl:fired-rule context=\"/\"/>")?;
        writeln!(
            out,
            "<svrl:failed-assert location=\"/\" test=\"false()\" flag=\"fatal\"><svrl:text>{message}</svrl:text></svrl:failed-assert>"
        )
    }

    fn finish(&mut self, _: &Tally, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}</svrl:schematron-output>", if self.has_pattern { "" } else { "<svrl:active-pattern/>\n" })
    }
}

impl Section for Patterns<'_> {
    fn event(&mut self, event: Event<'_>, out: &mut String) {
        match event {
            Event::Query(query) => {
                let pattern = |place: usize| Some(self.context.outline?.rules.get(place)?.pattern.as_str());
                let name = pattern(self.queries).or(is_rule(query).then_some(&query.name));
                if name.is_some() && name != self.queries.checked_sub(1).and_then(pattern) {
                    let own = attributes([("id", name), ("documents", Some(&Platform::HOST.reference(&self.file)))]);
                    let _ = writeln!(out, "<svrl:active-pattern{own}/>");
                }
                (self.queries, self.fired_at) = (self.queries + 1, None);
            }
            Event::Finding(finding) => self.finding(&finding, out),
            _ => {}
        }
    }
}

impl Patterns<'_> {
    fn finding(&mut self, finding: &Finding<'_>, out: &mut String) {
        let (Context { plan, outline, .. }, file) = (self.context, file_of(finding).into_owned());
        let locations = self.locations.entry(file.clone()).or_insert_with(|| Locations::of(finding.document));
        let (location, name) = (locations.path(finding.document, finding.node), &plan.queries[self.queries - 1].name);
        let place = Some((file.clone(), location.clone()));
        if self.fired_at != place {
            let rule = outline.map(|outline| &outline.rules[self.queries - 1]);
            let document = (file != self.file).then(|| Platform::HOST.reference(&file));
            let own = attributes([
                ("id", Some(name)),
                ("context", Some(rule.map_or(&location, |rule| &rule.context))),
                ("role", rule.and_then(|rule| rule.role.as_deref())),
                ("flag", rule.and_then(|rule| rule.flag.as_deref())),
                ("document", document.as_deref()),
            ]);
            let _ = writeln!(out, "<svrl:fired-rule{own}/>");
            self.fired_at = place;
        }
        let assertion = outline.zip(finding.heading).map(|(outline, heading)| &outline.assertions[heading.number]);
        // Where an error has taken the place of the verdict, the assertion's own words for its severity do not hold.
        let is_verdict = finding.heading.is_some_and(|heading| heading.is_verdict);
        let written = assertion.filter(|it| is_verdict && it.role.is_some() | it.flag.is_some());
        let (role, flag) =
            written.map_or((Some(finding.severity.name()), None), |it| (it.role.as_deref(), it.flag.as_deref()));
        let (id, test) = (as_id(finding.rule(name)), assertion.map_or("false()", |it| &it.test));
        let own = attributes([
            ("id", Some(&id)),
            ("location", Some(&location)),
            ("test", Some(test)),
            ("role", role),
            ("flag", flag),
        ]);
        let element =
            if assertion.is_some_and(|it| it.is_report && is_verdict) { "successful-report" } else { "failed-assert" };
        let _ = write!(out, "<svrl:{element}{own}>");
        for ((kind, id, text), language) in finding.notes().zip(assertion.iter().flat_map(|it| &it.languages)) {
            let (own, language) =
                (attributes([(kind, Some(&as_id(id)))]), attributes([("xml:lang", language.as_deref())]));
            let _ = write!(
                out,
                "<svrl:{kind}-reference{own}><svrl:text{language}>{}</svrl:text></svrl:{kind}-reference>",
                escape(text)
            );
        }
        let _ = writeln!(out, "<svrl:text>{}</svrl:text></svrl:{element}>", escape(finding.message));
    }
}
