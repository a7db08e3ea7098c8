//! A patc backend that prints a Python script, which needs only Python's standard library.

mod content;
mod expr;
mod syntax;

use patc_ir::plan::{Output, Part, Plan, Query};
use patc_ir::{Backend, Diagnostic, Dialect, Failure, Settings, Span};

use syntax::{Doc, call, list, string};

/// `--backend python`.
pub struct Python;

impl Backend for Python {
    fn name(&self) -> &'static str {
        "python"
    }

    fn dialects(&self) -> Vec<Dialect> {
        let refuses = &["`matches`", "inputs", "`copy` with a block", "`output html`", "very deep nesting"];
        vec![Dialect::new("3", refuses)]
    }

    fn generate(&self, plan: &Plan, _: &Settings) -> Result<String, Failure> {
        let params: Vec<Doc> = plan.params.iter().map(param).collect::<Result<_, _>>()?;
        let results: Printed<Vec<Doc>> = plan.queries.iter().map(|query| result(plan, query)).collect();
        let mut all = list(results.map_err(|refusal| Failure::Refused(vec![refusal]))?);
        if let Some(name) = plan.wrapper() {
            all = call("element", [call("Name", [string(""), string(name)]), list([]), all]);
        }
        let print = if plan.output == Output::Text { "string_value" } else { "markup" };
        let script = [
            Doc::text("params = ").append(call("dict", [list(params)])),
            Doc::text("root = [read(sys.argv[1])]"),
            call("write", [Doc::text(print), all]),
        ];
        Ok(format!("{}\n\n{}\n", include_str!("runtime.py"), Doc::intersperse(script, Doc::hardline()).pretty(100)))
    }
}

/// Code, or why there is none.
type Printed<T = Doc> = Result<T, Diagnostic>;

fn refuse<T>(what: &str, span: Span) -> Printed<T> {
    let refusal = Diagnostic::error(format!("the Python backend cannot express {what}")).at(span, "here");
    Err(refusal.hint("`--backend xquery` refuses nothing"))
}

/// Params are compiled in.
fn param(param: &patc_ir::plan::Param) -> Result<Doc, Failure> {
    let Some(default) = &param.default else {
        let fault = Diagnostic::error(format!("`${}` needs a value", param.name)).at(param.span, "it has no default");
        return Err(Failure::Invalid(vec![fault.hint(format!("pass `--param {}=…`", param.name))]));
    };
    Ok(list([string(&param.name), call(param.ty.name(), [string(default)])]))
}

/// Python reads at most 200 brackets inside each other, and one level of a plan opens up to four.
const DEEPEST: usize = 45;

fn depth(part: Part) -> usize {
    1 + part.children().into_iter().map(depth).max().unwrap_or(0)
}

fn result(plan: &Plan, query: &Query) -> Printed {
    if plan.output == Output::Html {
        return refuse("`output html`", query.span);
    }
    let result = plan.result(query, false);
    if query.shared.iter().map(Part::Clause).chain(result.iter().map(Part::Content)).any(|it| depth(it) > DEEPEST) {
        return refuse("nesting this deep", query.span);
    }
    expr::for_each(&query.shared, content::all(&result)?)
}
