//! Prints events as the language defines a program's result.

mod markup;

use patc_ir::plan::{Output, Plan};

use crate::{Event, QName, Tag};
use markup::Markup;

/// Appends the text for each event of one document's result to a string, which may be drained between events.
#[derive(Debug)]
pub struct Printer {
    output: Output,
    markup: Markup,
    /// The element around all queries, until it has been opened.
    wrapper: Option<&'static str>,
    /// Whether the query at hand has an element of its own.
    wrapped: bool,
    /// The number of open files, and of open elements within the item at hand.
    files: usize,
    depth: usize,
    /// Whether this prints the content of one file.
    alone: bool,
    /// Whether the element that holds the result of a transform is left out.
    unwraps: bool,
    /// While it is: the number of open elements.
    unwrapped: Option<usize>,
}

impl Printer {
    /// For the result as the program's `output` asks for it.
    pub fn new(plan: &Plan) -> Self {
        Self {
            wrapper: plan.wrapper(),
            unwraps: plan.queries.len() == 1 || plan.output == Output::Html,
            ..Self::items(plan.output)
        }
    }

    /// For the items of one file from `into`, or for any items without a wrapper.
    pub fn file(output: Output) -> Self {
        Self { alone: true, ..Self::items(output) }
    }

    /// For one file from a transform, whose content is not cut into lines.
    #[doc(hidden)]
    pub fn file_of_transform(output: Output) -> Self {
        Self { depth: 1, ..Self::file(output) }
    }

    fn items(output: Output) -> Self {
        let markup = Markup::new(output == Output::Html);
        Self {
            output,
            markup,
            wrapper: None,
            wrapped: false,
            files: 0,
            depth: 0,
            alone: false,
            unwraps: false,
            unwrapped: None,
        }
    }

    /// Prints one event.
    pub fn event(&mut self, event: Event<'_>, out: &mut String) {
        if self.unwraps && self.is_left_out(event) {
            return;
        }
        if self.output == Output::Text {
            return self.text_event(event, out);
        }
        match event {
            Event::Query(query) => {
                self.open_wrapper(out);
                self.wrapped = self.output == Output::Xml && query.wrapped;
                if self.wrapped {
                    self.open(&query.name, None, out);
                }
            }
            Event::EndQuery if self.wrapped => self.markup.end(out),
            Event::EndQuery => {}
            Event::Value(text) if self.output == Output::Xml && self.files == 0 && !self.alone => {
                self.leaf("value", None, text, out);
            }
            Event::Value(text) | Event::Text(text) => self.markup.text(text, out),
            Event::Finding(finding) => {
                let rule = finding.heading.map(|heading| ("pattern", heading.name.as_str()));
                self.open("finding", [("severity", finding.severity.name())].into_iter().chain(rule), out);
                self.markup.text(finding.message, out);
                finding.notes().for_each(|(kind, name, text)| self.leaf(kind, Some(("id", name)), text, out));
                self.markup.end(out);
            }
            Event::File(name) => {
                self.files += 1;
                self.open("file", Some(("name", name)), out);
            }
            Event::EndFile => {
                self.files -= 1;
                self.markup.end(out);
            }
            Event::Start(tag) => self.markup.start(tag, out),
            Event::End => self.markup.end(out),
            Event::Comment(text) => self.markup.comment(text, out),
            Event::Instruction(text) => self.markup.instruction(text, out),
        }
    }

    /// Prints what follows the last event.
    pub fn finish(mut self, out: &mut String) {
        self.open_wrapper(out);
        self.markup.end_all(out);
    }

    #[inline]
    fn is_left_out(&mut self, event: Event<'_>) -> bool {
        match (event, &mut self.unwrapped) {
            (Event::Query(query), _) => {
                self.unwrapped = query.transform().map(|_| 0);
                self.depth = usize::from(self.unwrapped.is_some());
                false
            }
            (Event::Start(_), Some(open)) => std::mem::replace(open, *open + 1) == 0,
            (Event::End, Some(open)) => std::mem::replace(open, *open - 1) == 1,
            _ => false,
        }
    }

    fn text_event(&mut self, event: Event<'_>, out: &mut String) {
        match event {
            Event::Query(_) | Event::EndQuery | Event::Comment(_) | Event::Instruction(_) => return,
            Event::Value(text) | Event::Text(text) => out.push_str(text),
            Event::Finding(finding) => out.push_str(finding.message),
            Event::Start(_) | Event::File(_) => self.depth += 1,
            Event::End | Event::EndFile => self.depth -= 1,
        }
        if self.depth == 0 {
            out.push('\n');
        }
    }

    fn open_wrapper(&mut self, out: &mut String) {
        if let Some(name) = self.wrapper.take() {
            self.open(name, None, out);
        }
    }

    fn open<'t>(&mut self, name: &'t str, attributes: impl IntoIterator<Item = (&'t str, &'t str)>, out: &mut String) {
        let mut tag = Tag::new(QName::plain(name));
        tag.attributes.extend(attributes.into_iter().map(|(name, value)| (QName::plain(name), value.into())));
        self.markup.start(&tag, out);
    }

    fn leaf(&mut self, name: &str, attribute: Option<(&str, &str)>, text: &str, out: &mut String) {
        self.open(name, attribute, out);
        self.markup.text(text, out);
        self.markup.end(out);
    }
}
