//! The XQuery backend of patc: standard XQuery 3.1, with the user's variable names and only the helpers it uses.
//!
//! The main document is the context item. Params and inputs are external variables.
//! The dialect `rumble` maps the same code over the files of a folder, as a Spark job on RumbleDB.

mod content;
mod edit;
mod index;
mod prolog;
mod rumble;

use patc_ir::plan::{Comparison, Index, Output, Plan, Var};
use patc_ir::{Backend, BackendOption, Diagnostic, Dialect, Failure, Settings};
use patc_regex::Regex;
use patc_xpath::{Code, Doc, Host, Level, Lookup, Printer, block, call, render};

use content::Build;

/// `--backend xquery`.
#[derive(Clone, Copy, Debug, Default)]
pub struct XQuery;

impl Backend for XQuery {
    fn name(&self) -> &'static str {
        "xquery"
    }

    fn dialects(&self) -> Vec<Dialect> {
        vec![Dialect::new("3.1", &[]), Dialect::new(rumble::DIALECT, rumble::REFUSES)]
    }

    fn options(&self) -> Vec<BackendOption> {
        vec![BackendOption::value(rumble::DOCUMENTS, "FOLDER", "With --dialect rumble, the default for $documents")]
    }

    fn generate(&self, plan: &Plan, settings: &Settings) -> Result<String, Failure> {
        let documents = settings.option(rumble::DOCUMENTS);
        if settings.dialect() == rumble::DIALECT {
            return rumble::generate(plan, documents);
        }
        if documents.is_some() {
            let hint = "add `--dialect rumble`; otherwise the document is the context item";
            return Err(Failure::Invalid(vec![Diagnostic::error("this dialect has no `--documents`").hint(hint)]));
        }
        let results: Vec<_> = plan.queries.iter().map(|query| plan.result(query, false)).collect();
        let mut printer = Printer::new(plan, Module::default());
        let mut bodies = Vec::new();
        for (query, result) in plan.queries.iter().zip(&results) {
            printer.start(query);
            let body = printer.repeat(&query.shared, &[], |printer| Build { printer, query }.sequence(result));
            bodies.push(if plan.output == Output::Xml { body.doc } else { comment(&query.name).append(body.doc) });
        }
        let prolog = prolog::prolog(plan, &mut printer);
        if !printer.refused.is_empty() {
            return Err(Failure::Refused(printer.refused));
        }
        Ok(render(&prolog.append(whole(plan, bodies))))
    }
}

/// The results of all queries as one.
fn whole(plan: &Plan, bodies: Vec<Doc>) -> Doc {
    let all = Doc::intersperse(bodies, Doc::text(",").append(Doc::hardline()).append(Doc::hardline()));
    // Engines put their own separators between the items of a result, so there is only one.
    match (plan.output, plan.wrapper()) {
        (Output::Text, _) => call("string-join", [Code::new(Level::Primary, block("(", all, ")"))]).doc,
        (Output::Html, _) => block("document {", all, "}"),
        (_, Some(name)) => block(format!("<{name}>{{"), all, format!("}}</{name}>")),
        (_, None) => all,
    }
}

fn comment(text: &str) -> Doc {
    Doc::text(format!("(: {text} :)")).append(Doc::hardline())
}

/// What XQuery adds to the printing of XPath.
#[derive(Default)]
struct Module {
    /// The namespace of the constructor around the code that is being printed.
    namespace: String,
    /// The functions that copy with edits.
    functions: Vec<Doc>,
    has_index: bool,
    rumble: bool,
}

type XPath<'p> = Printer<'p, Module>;

impl Module {
    /// Escaped text in which RumbleDB's lexer, which looks for them even inside strings, finds no comment or markup.
    fn guarded(&self, text: String) -> String {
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

/// `text` with references for `&` and for all that a parser might take for the end of a line, and with `special`.
fn escape(text: &str, special: impl Fn(char) -> Option<&'static str>) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match (c, special(c)) {
            (_, Some(replacement)) => escaped.push_str(replacement),
            ('&', _) => escaped.push_str("&amp;"),
            ('\t' | '\n' | '\r' | '\u{7F}'..='\u{9F}' | '\u{2028}', _) => {
                escaped.push_str(&format!("&#{};", u32::from(c)))
            }
            _ => escaped.push(c),
        }
    }
    escaped
}
