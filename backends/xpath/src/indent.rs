//! The option `--indent`, which the engine's serialiser carries out.

use patc_ir::plan::{Output, Plan};
use patc_ir::{BackendOption, Diagnostic, Failure, Settings};

pub fn option() -> BackendOption {
    BackendOption::switch("indent", "Make the engine indent a result in XML, by its own rules")
}

/// Whether the call asks for it. That is a fault if the result is not XML.
pub fn is_wanted(plan: &Plan, settings: &Settings) -> Result<bool, Failure> {
    match settings.option("indent") {
        Some(_) if plan.output != Output::Xml => {
            let error = Diagnostic::error("`--indent` is for results in XML");
            Err(Failure::Invalid(vec![error.hint("in HTML and in text, white space would show")]))
        }
        wish => Ok(wish.is_some()),
    }
}
