//! The result.
//!
//! `XMLAGG` copies all that it has so far for each row, which takes quadratic time. So what repeats is put together
//! as text with `string_agg`, and parsed once.

mod copy;
mod element;
mod repeat;
mod tag;

use patc_ir::plan::{Content, ExprKind, Output};

use crate::code::{Sql, commas, concat, sql};
use crate::printer::Printer;
use crate::tree::Layout;

/// How content is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Xml,
    Html,
    /// Its string value.
    Plain,
}

/// The place where content goes.
#[derive(Clone)]
struct Spot {
    form: Form,
    /// The default namespace, if it is known before the document is.
    default: Option<String>,
    /// Otherwise, the declaration that the name of the element around needed.
    declared: Option<Sql>,
    /// The plan's prefixes that are declared around.
    prefixes: Vec<String>,
}

impl Spot {
    fn top(form: Form) -> Self {
        Self { form, default: Some(String::new()), declared: None, prefixes: Vec::new() }
    }

    fn escaped(&self, text: &Sql) -> Sql {
        if self.form == Form::Plain { text.clone() } else { escaped(text, false) }
    }
}

/// The characters that cannot stand for themselves. Only a value needs the last three.
const REFERENCES: [(&str, &str); 7] =
    [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\r", "&#xD;"), ("\"", "&quot;"), ("\t", "&#x9;"), ("\n", "&#xA;")];

fn references(in_value: bool) -> &'static [(&'static str, &'static str)] {
    &REFERENCES[..if in_value { 7 } else { 4 }]
}

fn escaped(text: &Sql, in_value: bool) -> Sql {
    let replace = |text, (from, to): &(&str, &str)| sql!("replace($0, $1, $2)", text, Sql::text(from), Sql::text(to));
    references(in_value).iter().fold(text.clone(), replace)
}

fn escaped_literal(text: &str, in_value: bool) -> String {
    references(in_value).iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to))
}

/// Text that is being put together. Neighbouring literals become one.
#[derive(Default)]
struct Pieces {
    done: Vec<Sql>,
    literal: String,
}

impl Pieces {
    fn literal(&mut self, text: &str) {
        self.literal.push_str(text);
    }

    fn push(&mut self, code: Sql) {
        self.flush();
        self.done.push(code);
    }

    fn flush(&mut self) {
        if !self.literal.is_empty() {
            self.done.push(Sql::text(&std::mem::take(&mut self.literal)));
        }
    }

    /// `NULL` stands for nothing.
    fn finish(mut self) -> Sql {
        self.flush();
        concat(&self.done)
    }
}

impl<'p> Printer<'p> {
    /// The results of all queries as one value: of type `xml`, or `text` for the other outputs.
    pub fn whole(&mut self, results: &'p [Vec<Content>]) -> Sql {
        let (plan, mut parts) = (self.plan, Vec::new());
        for (query, result) in plan.queries.iter().zip(results) {
            if self.outgrown && self.layout != Layout::Attributes {
                break;
            }
            self.start_query(query.span);
            self.share(&query.shared);
            match plan.output {
                Output::Xml => parts.extend(self.as_xml(result, &Spot::top(Form::Xml))),
                Output::Html => parts.push(self.text(result, &Spot::top(Form::Html))),
                Output::Text => parts.push(self.text(result, &Spot::top(Form::Plain))),
                _ => parts.push(self.refuse(query.span)),
            }
        }
        match (plan.output, plan.wrapper()) {
            (_, Some(name)) => {
                parts.insert(0, sql!("NAME $0", Sql::name(name)));
                sql!("xmlelement($0)", commas(&parts))
            }
            (Output::Xml, None) => parts.pop().unwrap_or_else(|| sql!("NULL::xml")),
            _ if parts.len() == 1 => sql!("coalesce($0, '')", parts[0]),
            _ => concat(&parts),
        }
    }

    /// Content as text. `NULL` stands for nothing.
    fn text(&mut self, content: &'p [Content], spot: &Spot) -> Sql {
        let mut pieces = Pieces::default();
        self.write(content, spot, &mut pieces);
        pieces.finish()
    }

    fn write(&mut self, content: &'p [Content], spot: &Spot, out: &mut Pieces) {
        for piece in content {
            match piece {
                Content::Text(text) => match &text.kind {
                    ExprKind::String(text) if spot.form == Form::Plain => out.literal(text),
                    ExprKind::String(text) => out.literal(&escaped_literal(text, false)),
                    _ if element::is_printed_number(text) => out.push(self.expr(text)),
                    _ => out.push(spot.escaped(&self.expr(text))),
                },
                Content::Line(content) => {
                    self.write(content, spot, out);
                    out.literal("\n");
                }
                Content::Element(element) if spot.form == Form::Plain => self.write(&element.content, spot, out),
                Content::Element(element) => self.element(element, spot, out),
                Content::Copy(elements) => out.push(self.copy(elements, spot)),
                Content::Edited(element, edits) => {
                    let top = self.first(element);
                    out.push(self.rebuilt(top, edits, spot));
                }
                Content::For(clauses, order, body) => out.push(self.repeat(clauses, order, body, spot)),
                Content::If(test, yes, no) => {
                    let (test, yes) = (self.expr(test), self.text(yes, spot));
                    out.push(if no.is_empty() {
                        sql!("CASE WHEN $0 THEN $1 END", test, yes)
                    } else {
                        sql!("CASE WHEN $0 THEN $1 ELSE $2 END", test, yes, self.text(no, spot))
                    });
                }
                _ => out.push(self.refuse(self.span)),
            }
        }
    }
}
