//! The XQuery backend of patc: standard XQuery 3.1, with the user's variable names and only the helpers it uses.
//!
//! The main document is the context item. Params and inputs are external variables.
//! The dialect `rumble` maps the same code over the files of a folder, as a Spark job on RumbleDB.

mod content;
mod edit;
mod host;
mod index;
mod prolog;
mod rules;
mod rumble;

use patc_guards::Target;
use patc_ir::plan::{Output, Plan};
use patc_ir::{Backend, BackendOption, Diagnostic, Dialect, Failure, Settings};
use patc_xpath::{Code, Doc, Level, Printer, block, call, indent, printed_queries, render};

use content::Build;
use host::{Module, XPath};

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
        let documents = "With --dialect rumble, the default for $documents";
        vec![BackendOption::value(rumble::DOCUMENTS, "FOLDER", documents), indent::option(), patc_guards::option()]
    }

    fn plan_version(&self) -> u32 {
        patc_ir::plan::VERSION
    }

    fn takes_sorted_indexes(&self, dialect: &str) -> bool {
        dialect != rumble::DIALECT
    }

    fn generate(&self, plan: &Plan, settings: &Settings) -> Result<String, Failure> {
        patc_ir::plan::require_engine_functions(plan)?;
        let documents = settings.option(rumble::DOCUMENTS);
        let indents = indent::is_wanted(plan, settings)?;
        if settings.dialect() == rumble::DIALECT {
            if indents {
                return Err(Failure::Invalid(vec![Diagnostic::error("this dialect has no `--indent`")]));
            }
            return rumble::generate(plan, documents);
        }
        if documents.is_some() {
            let hint = "add `--dialect rumble`; otherwise the document is the context item";
            return Err(Failure::Invalid(vec![Diagnostic::error("this dialect has no `--documents`").hint(hint)]));
        }
        let queries = printed_queries(plan, false);
        let mut printer = Printer::new(plan, Module { html: plan.output == Output::Html, ..Module::default() });
        let mut bodies = Vec::new();
        for query in &queries {
            printer.start(query, patc_guards::rewrites(query, Target::XQuery, settings));
            let shared = if query.transform().is_some() { &[][..] } else { &query.shared };
            if shared.is_empty() {
                rules::share(&mut printer, query);
            }
            let body = printer.repeat(shared, &[], |printer| Build { printer, query }.sequence(&query.items));
            bodies.push(if plan.output == Output::Xml { body.doc } else { comment(&query.name).append(body.doc) });
        }
        let prolog = prolog::prolog(plan, indents, &mut printer);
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
