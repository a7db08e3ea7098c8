//! What XQuery, and its dialect for RumbleDB, add to the printing of XPath.

use patc_ir::plan::{Comparison, Index, Var};
use patc_regex::Regex;
use patc_xpath::{Code, Doc, Host, Level, Lookup, Printer, call, escape};

use crate::{index, prolog, rumble};

#[derive(Default)]
pub(crate) struct Module {
    /// The namespace of the constructor around the code that is being printed.
    pub namespace: String,
    /// The functions that copy with edits.
    pub functions: Vec<Doc>,
    pub has_index: bool,
    pub rumble: bool,
    /// Whether the result is printed by the rules of HTML.
    pub html: bool,
}

pub(crate) type XPath<'p> = Printer<'p, Module>;

impl Module {
    /// The user's text with references, as by [`escape`].
    ///
    /// RumbleDB's lexer looks for comments and markup even inside strings, so there they get references too.
    pub fn escape(&self, text: &str, special: impl Fn(char) -> Option<&'static str>) -> String {
        let opens_comment = self.rumble && (text.contains("(:") || text.contains("(#"));
        escape(text, |c| match c {
            '<' if self.rumble => Some("&lt;"),
            '`' if self.rumble => Some("&#96;"),
            '(' if opens_comment => Some("&#40;"),
            _ => special(c),
        })
    }
}

fn doubled_quote(c: char) -> Option<&'static str> {
    (c == '"').then_some("\"\"")
}

impl Host for Module {
    const FLWOR: bool = true;

    fn literal(text: &str) -> String {
        format!("\"{}\"", escape(text, doubled_quote))
    }

    fn text(&self, text: &str) -> String {
        format!("\"{}\"", self.escape(text, doubled_quote))
    }

    fn input<'p>(_: &mut XPath<'p>, name: &'p str) -> Code {
        Code::atom(format!("$local:{}", prolog::input_variable(name)))
    }

    fn index<'p>(printer: &mut XPath<'p>, _: &'p Var, index: &'p Index) -> Option<Code> {
        printer.host.has_index = true;
        Some(index::build(printer, index))
    }

    fn lookup<'p>(printer: &mut XPath<'p>, lookup: Lookup<'p>) -> Code {
        printer.ask_map(lookup)
    }

    fn call(&self, function: &str, args: Vec<Code>) -> Code {
        if self.rumble { rumble::invoke(function, args) } else { call(function, args) }
    }

    fn general(&self, comparison: Comparison, left: Code, right: Code) -> Code {
        match self.rumble {
            true => rumble::invoke(comparison.symbol(), vec![left, right]),
            false => left.binary(Level::Comparison, comparison.symbol(), right),
        }
    }

    fn counts_backwards(&self) -> bool {
        !self.rumble
    }

    /// RumbleDB has no effective boolean value of nodes.
    fn condition(&self, nodes: Code) -> Code {
        if self.rumble { call("exists", [nodes]) } else { nodes }
    }

    fn pattern(&self, regex: &Regex) -> Option<(String, bool)> {
        if self.rumble { Some((regex.to_rumble()?, false)) } else { Some(regex.to_portable_xpath()) }
    }
}
