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
    /// Escaped text in which RumbleDB's lexer, which looks for them even inside strings, finds no comment or markup.
    pub fn guarded(&self, text: String) -> String {
        let openings = [("<", "&lt;"), ("(:", "&#40;:"), ("(#", "&#40;#"), ("`", "&#96;")];
        openings.iter().filter(|_| self.rumble).fold(text, |text, (opening, safe)| text.replace(opening, safe))
    }
}

impl Host for Module {
    const FLWOR: bool = true;

    fn literal(text: &str) -> String {
        format!("\"{}\"", escape(text, |c| (c == '"').then_some("\"\"")))
    }

    fn text(&self, text: &str) -> String {
        self.guarded(Self::literal(text))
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
