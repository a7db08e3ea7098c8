//! Prints an expression for Rust's, PostgreSQL's and RumbleDB's engines.

use std::collections::BTreeSet;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::tree::{Kind, Node, Quantifier};
use crate::{Regex, class};

/// The greatest bound of a repeat that PostgreSQL takes.
const POSTGRES_BOUND: u32 = 255;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Syntax {
    Rust,
    Postgres,
    Rumble,
}

pub(crate) fn print(regex: &Regex, syntax: Syntax) -> String {
    let mut printer = Printer::new(regex, syntax);
    if regex.capturing && syntax != Syntax::Postgres {
        printer.captured.extend(regex.tree.groups());
        printer.keeps_reluctance = true;
    }
    printer.node(&regex.tree);
    printer.out
}

pub(crate) struct Printer<'a> {
    regex: &'a Regex,
    syntax: Syntax,
    /// Whether the `^` of the flag `m` can come to stand at the end of the text.
    start_may_be_last: bool,
    /// The groups that are to capture.
    pub captured: BTreeSet<usize>,
    keeps_reluctance: bool,
    pub out: String,
    /// The source's number for each capturing group that has been printed.
    pub captures: Vec<usize>,
}

impl<'a> Printer<'a> {
    fn new(regex: &'a Regex, syntax: Syntax) -> Self {
        // PostgreSQL has no flag for a part, and nothing else makes a back-reference blind to case.
        let needs_flag = syntax == Syntax::Postgres && regex.ignore_case && regex.has_back_references();
        Self { out: if needs_flag { "(?i)".into() } else { String::new() }, ..Self::without_flags(regex, syntax) }
    }

    pub fn without_flags(regex: &'a Regex, syntax: Syntax) -> Self {
        Self {
            regex,
            syntax,
            start_may_be_last: regex.tree.may_end_with_start(),
            captured: regex.referenced.iter().copied().collect(),
            keeps_reluctance: false,
            out: String::new(),
            captures: Vec::new(),
        }
    }

    pub fn node(&mut self, node: &Node) {
        let rust = self.syntax == Syntax::Rust;
        match &node.kind {
            Kind::Set(set) if self.syntax == Syntax::Rumble => self.rumble_set(set),
            Kind::Set(set) => self.set(set),
            Kind::Start if self.regex.multiline => self.out.push_str(match rust {
                true if self.start_may_be_last => r"(?:\A|(?m:^)(?!\z))",
                true => "(?m:^)",
                false => r"(?:^|(?<=\n)(?!$))",
            }),
            Kind::End if self.regex.multiline => self.out.push_str(if rust { "(?m:$)" } else { r"(?![^\n])" }),
            Kind::Start => self.out.push_str(if rust { r"\A" } else { "^" }),
            Kind::End => self.out.push_str(if rust { r"\z" } else { "$" }),
            Kind::Sequence(pieces) => pieces.iter().for_each(|piece| self.node(piece)),
            Kind::Choice(branches) => {
                for (i, branch) in branches.iter().enumerate() {
                    self.out.push_str(if i > 0 { "|" } else { "" });
                    self.node(branch);
                }
            }
            Kind::Group(number, inside) => {
                self.open(*number);
                self.node(inside);
                self.out.push(')');
            }
            // Engines refuse to repeat what takes no room, and once is as good as often.
            Kind::Repeat(body, Quantifier { least: 1.., .. }) if body.is_zero_width() => self.node(body),
            Kind::Repeat(body, _) if body.is_zero_width() => {
                for number in body.groups().into_iter().filter(|number| self.captured.contains(number)) {
                    self.captures.push(number);
                    self.out.push_str("()");
                }
            }
            Kind::Repeat(body, quantifier) => {
                for run in self.runs(*quantifier) {
                    self.node(body);
                    self.quantifier(run);
                }
            }
            Kind::BackReference(number) => {
                let printed = self.captures.iter().rposition(|source| source == number).map_or(0, |i| i + 1);
                let flag = if rust && self.regex.ignore_case { "i" } else { "" };
                self.out.push_str(&format!(r"(?{flag}:\{printed})"));
            }
        }
    }

    /// The bracket that opens a group.
    pub fn open(&mut self, number: Option<usize>) {
        let captured = number.filter(|number| self.captured.contains(number));
        self.captures.extend(captured);
        self.out.push_str(if captured.is_some() { "(" } else { "(?:" });
    }

    /// A quantifier, cut into runs that the engine takes.
    pub fn runs(&self, quantifier: Quantifier) -> Vec<Quantifier> {
        let Quantifier { least, most, reluctant } = quantifier;
        if self.syntax != Syntax::Postgres || most.unwrap_or(least) <= POSTGRES_BOUND {
            return vec![quantifier];
        }
        let cut = |times| (0..times).step_by(POSTGRES_BOUND as usize).map(move |done| POSTGRES_BOUND.min(times - done));
        let optional = most.map_or(vec![None], |most| cut(most - least).map(Some).collect());
        // The optional copies come first, so that a back-reference finds the last copy matched.
        let bounds = optional.into_iter().map(|most| (0, most)).chain(cut(least).map(|run| (run, Some(run))));
        bounds.map(|(least, most)| Quantifier { least, most, reluctant }).collect()
    }

    pub fn quantifier(&mut self, Quantifier { least, most, reluctant }: Quantifier) {
        self.out.push_str(&match (least, most) {
            (0, Some(1)) => "?".into(),
            (0, None) => "*".into(),
            (1, None) => "+".into(),
            (_, None) => format!("{{{least},}}"),
            (_, Some(most)) if most == least => format!("{{{least}}}"),
            (_, Some(most)) => format!("{{{least},{most}}}"),
        });
        self.out.push_str(if reluctant && self.keeps_reluctance { "?" } else { "" });
    }

    fn set(&mut self, set: &ClassUnicode) {
        let opposite = class::negated(set.clone());
        match set.ranges() {
            [only] if only.start() == only.end() => self.char(only.start()),
            [] => self.ranges("[^", &opposite),
            [first, ..] if first.start() == '\0' && !opposite.ranges().is_empty() => self.ranges("[^", &opposite),
            _ => self.ranges("[", set),
        }
    }

    /// XPath has no escapes for code points, so only characters of XML are listed.
    fn rumble_set(&mut self, set: &ClassUnicode) {
        let (set, opposite) = (with_stand_ins(set), with_stand_ins(&class::negated(set.clone())));
        match (set.ranges(), opposite.ranges()) {
            ([only], _) if only.start() == only.end() => self.char(only.start()),
            (ranges, others) if ranges.is_empty() || (1..ranges.len()).contains(&others.len()) => {
                self.ranges("[^", &opposite);
            }
            _ => self.ranges("[", &set),
        }
    }

    fn ranges(&mut self, open: &str, set: &ClassUnicode) {
        self.out.push_str(open);
        for range in set.iter() {
            self.char(range.start());
            if range.end() != range.start() {
                self.out.push('-');
                self.char(range.end());
            }
        }
        self.out.push(']');
    }

    fn char(&mut self, c: char) {
        let code = u32::from(c);
        match c {
            _ if r"\.+*?()|[]{}^$-".contains(c) => self.out.extend(['\\', c]),
            _ if self.syntax == Syntax::Rumble => self.out.push(c),
            ' '..='}' if c != '&' => self.out.push(c),
            _ if code <= 0xFFFF => self.out.push_str(&format!(r"\u{code:04X}")),
            _ => self.out.push_str(&format!(r"\U{code:08X}")),
        }
    }
}

/// The characters of XML in a set, with a noncharacter in the place of each line end.
fn with_stand_ins(set: &ClassUnicode) -> ClassUnicode {
    let of = |ranges: &[(char, char)]| ClassUnicode::new(ranges.iter().map(|&(a, b)| ClassUnicodeRange::new(a, b)));
    let mut printed = of(&[('\t', '\t'), (' ', '\u{FDCF}'), ('\u{FDD5}', '\u{FFFD}'), ('\u{10000}', char::MAX)]);
    printed.intersect(set);
    for (end, stand_in) in ['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'].into_iter().zip('\u{FDD0}'..) {
        if set.iter().any(|range| (range.start()..=range.end()).contains(&end)) {
            printed.push(ClassUnicodeRange::new(stand_in, stand_in));
        }
    }
    printed
}
