//! Random schemas, and small dirty documents that mostly follow them.

use super::tape::Tape;

/// Elements that hold others, and those that hold a value. `x:` is the namespace `urn:x`.
pub const RECORDS: [&str; 3] = ["a", "b", "c"];
pub const FIELDS: [&str; 4] = ["k", "n", "d", "t"];
pub const ATTRIBUTES: [&str; 3] = ["k", "n", "id"];

pub const KEYS: [&str; 7] = ["p", "q", "p", "r", "", " p", "1"];
#[rustfmt::skip]
pub const NUMBERS: [&str; 36] = [
    "1", "2", "1", "3", "2", "0", "-0", "02", "2.0", " 3 ", "+5", "1.14", ".5", "5.", "-2.5", "1e3", "1E-2", "0.1", "1e", "-",
    "ca. 3", "", "INF", "NaN", "1,5", "1e999", "10.10", "20.20", "8.075", "-1.995",
    "12345678901.5", "1e308", "0.30000000000000004", "123456789012345678", "-370400440532013000131489.01", "1e-300",
];
/// So many of [`NUMBERS`] have few digits.
const SHORT_NUMBERS: usize = 30;
#[rustfmt::skip]
pub const MOMENTS: [&str; 26] = [
    "2020-02-29", "2021-01-05", "2020-02-29Z", " 2019-12-31+14:00 ", "2021-02-29", "1900-02-29", "0000-01-01", "31.12.2019",
    "2020-01-01+15:00", "09:30:00", "09:30:00.0", "17:00:00.5-01:00", "09:30:00.00000000000000000001", "24:00:00", "09:30:00.",
    "2020-01-01T00:30:00+01:00", "2019-12-31T23:30:00", "2019-12-31T23:30:00.5Z", "2020-02-30T00:00:00", "",
    "1450", "2020", "2020-02", "1450-13", "-0100", "9999-12-31",
];
#[rustfmt::skip]
pub const TEXTS: [&str; 16] = [
    "pq", "p q", "  two\n words ", "Äpfel", "日本語😀", "\u{FFFD}z", "it's \"x\"", "a&b<c>", "]]>", "{$a}", "\\n%_", "$$ -- :)", "xmlns",
    "9", "\t", "Q",
];

/// Which children and attributes each record may have, and whether it has text.
#[derive(Clone, Debug)]
pub struct Model {
    children: Vec<Vec<&'static str>>,
    attributes: Vec<Vec<&'static str>>,
    mixed: Vec<bool>,
    /// Whether there is no namespace, and no element in a field. Only then does BaseX look fields up in its index.
    tidy: bool,
    /// Whether every number has few digits.
    pub short_numbers: bool,
}

impl Model {
    /// Everything everywhere.
    pub fn open() -> Self {
        Self {
            children: vec![[&RECORDS[..], &FIELDS].concat(); 3],
            attributes: vec![ATTRIBUTES.to_vec(); 3],
            mixed: vec![true; 3],
            tidy: false,
            short_numbers: false,
        }
    }

    /// Records as people keep them: with repeated and dirty values, but of a plain shape.
    pub fn tidy() -> Self {
        Self { tidy: true, ..Self::open() }
    }

    pub fn random(tape: &mut Tape) -> Self {
        let mut model = Self::open();
        for record in 0..RECORDS.len() {
            model.children[record].retain(|&name| name == "k" || !tape.one_in(3));
            model.attributes[record].retain(|_| !tape.one_in(4));
            model.mixed[record] = tape.one_in(3);
        }
        model
    }

    /// The root is `r`, and holds records.
    pub fn children(&self, element: &str) -> &[&'static str] {
        match RECORDS.iter().position(|&record| record == element) {
            Some(record) => &self.children[record],
            None if element == "r" => &RECORDS,
            None => &[],
        }
    }

    pub fn attributes(&self, element: &str) -> &[&'static str] {
        RECORDS.iter().position(|&record| record == element).map_or(&[], |record| &self.attributes[record])
    }

    pub fn xsd(&self) -> String {
        let content = |element: &str| {
            let child = |&name: &&str| {
                format!(
                    "<xs:element name='{name}' type='{}'/>",
                    if FIELDS.contains(&name) { "xs:string" } else { name }
                )
            };
            let children: String = self.children(element).iter().map(child).collect();
            let attributes: String =
                self.attributes(element).iter().map(|name| format!("<xs:attribute name='{name}'/>")).collect();
            format!("<xs:choice minOccurs='0' maxOccurs='unbounded'>{children}</xs:choice>{attributes}")
        };
        let types = RECORDS.iter().zip(&self.mixed);
        let types: String = types
            .map(|(name, mixed)| {
                format!("<xs:complexType name='{name}' mixed='{mixed}'>{}</xs:complexType>\n", content(name))
            })
            .collect();
        format!(
            "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>\n\
             <xs:element name='r'><xs:complexType>{}</xs:complexType></xs:element>\n{types}</xs:schema>\n",
            content("r")
        )
    }

    /// A document with up to `records` records at its top.
    pub fn document(&self, tape: &mut Tape, records: usize) -> String {
        let mut top: Vec<String> = Vec::new();
        while top.len() < records && tape.below(40) > 0 {
            let name = RECORDS[top.len() % RECORDS.len()];
            // Equal records are still two.
            let record = if !top.is_empty() && tape.one_in(6) { tape.pick(&top) } else { self.element(tape, name, 2) };
            top.push(record);
        }
        let namespace = if self.tidy { "" } else { " xmlns:x=\"urn:x\"" };
        format!("<r{namespace}>{}</r>", top.join(tape.pick(&["", "\n"])))
    }

    fn element(&self, tape: &mut Tape, name: &str, depth: usize) -> String {
        let mut attributes = String::new();
        for attribute in self.attributes(name).iter().chain((!self.tidy).then_some(&"x:k")) {
            if tape.below(if *attribute == "x:k" { 2 } else { 4 }) > 0 {
                attributes.push_str(&format!(" {attribute}=\"{}\"", escaped(self.value(tape, attribute))));
            }
        }
        let mut content = if FIELDS.contains(&name) { self.text(tape, name) } else { String::new() };
        let children = match FIELDS.contains(&name) {
            true => usize::from(tape.one_in(15) && !self.tidy),
            false => tape.below(3) + tape.below(4) + if self.tidy { tape.below(3) } else { 0 },
        };
        for _ in 0..children {
            let allowed: Vec<&str> =
                self.children(name).iter().copied().filter(|it| depth > 0 || FIELDS.contains(it)).collect();
            // Now and then the document breaks its schema.
            let child = if allowed.is_empty() || tape.one_in(4) {
                tape.pick(&["k", "n", "k", "n", if self.tidy { "n" } else { "x:a" }])
            } else {
                tape.pick(&allowed)
            };
            content.push_str(&self.element(tape, child, depth.saturating_sub(1)));
            if tape.one_in(8) {
                content.push_str(&self.text(tape, "t"));
            }
        }
        let tag = if name == "x:a" && tape.one_in(2) {
            format!("a xmlns=\"urn:x\"{attributes}")
        } else {
            format!("{name}{attributes}")
        };
        format!("<{tag}>{content}</{}>", tag.split(' ').next().unwrap_or(name))
    }

    fn value(&self, tape: &mut Tape, name: &str) -> &'static str {
        match name {
            "n" if tape.one_in(2) => {
                tape.pick(&NUMBERS[..if self.short_numbers { SHORT_NUMBERS } else { NUMBERS.len() }])
            }
            "n" | "id" => tape.pick(&NUMBERS[..6]),
            "d" => tape.pick(&MOMENTS),
            "t" => tape.pick(&TEXTS),
            _ => tape.pick(&KEYS),
        }
    }

    fn text(&self, tape: &mut Tape, name: &str) -> String {
        let text = escaped(self.value(tape, name));
        match tape.below(20) {
            17 => format!("{text}<!-- c -->{}", escaped(self.value(tape, name))),
            18 => format!("{text}<![CDATA[1]]>"),
            19 => format!("<?pi x?>{text}"),
            _ => text,
        }
    }
}

/// For text and attribute values alike.
pub fn escaped(text: &str) -> String {
    let references = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;"), ("\n", "&#10;"), ("\t", "&#9;")];
    references.iter().fold(text.to_owned(), |text, (plain, reference)| text.replace(plain, reference))
}
