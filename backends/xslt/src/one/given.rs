//! What the caller gives, params and inputs, and what this dialect refuses.

use patc_ir::Diagnostic;
use patc_ir::plan::{ExprKind, Function, Input, Param, Part, Plan, Query, Scalar};
use patc_xpath::{Code, call};

use super::list::decode;
use super::text::literal;
use super::{One, number, regex};
use crate::version::Version;
use crate::xml::xsl;

const USE_3: &str = "compile with `--dialect 3.0`, which runs on Saxon-HE";

pub(crate) fn refusals(plan: &Plan) -> Vec<Diagnostic> {
    let collections = plan.inputs.iter().filter(|input| input.collection && !input.together);
    let mut found: Vec<_> = collections.map(|input| (input.span, "cannot list a folder", "this collection")).collect();
    let mut others = Vec::new();
    if plan.inputs.iter().any(|input| input.together) {
        others.push(Diagnostic::error("XSLT 1.0 cannot list a folder, as `--together` asks").hint(USE_3));
    }
    for part in plan.queries.iter().flat_map(Query::walk) {
        let Part::Expr(expr) = part else { continue };
        let refusal = match &expr.kind {
            _ if let Some(function) = regex::needed_by(expr) => (expr.span, "has no regular expressions", function),
            ExprKind::Call(Function::FileName, _) => {
                (expr.span, "does not know the name of a file", "this `file-name`")
            }
            ExprKind::Call(Function::DocumentUri, _) => (expr.span, "does not know the name of a file", "this URI"),
            ExprKind::Call(Function::CurrentDate, _) => {
                let error = Diagnostic::error("XSLT 1.0 has no clock").at(expr.span, "this `current-date()` needs one");
                others.push(error.hint("fix the day with `--today YYYY-MM-DD`, or compile with `--dialect 3.0`"));
                continue;
            }
            _ => continue,
        };
        if !found.contains(&refusal) {
            found.push(refusal);
        }
    }
    let refusal = |(span, lack, what)| {
        Diagnostic::error(format!("XSLT 1.0 {lack}")).at(span, format!("{what} needs XSLT 3.0")).hint(USE_3)
    };
    found.into_iter().map(refusal).chain(others).collect()
}

impl<'p> One<'p> {
    pub(super) fn param(&mut self, param: &'p Param) {
        let (name, given) = (&param.name, Code::atom(format!("${}", param.name)));
        let default = param.default.as_deref().map_or_else(|| Code::atom("/.."), literal);
        self.sheet.declarations.push(xsl("param").with("name", name).code("select", &default).into());
        if param.default.is_none() {
            // Only an empty set differs from its own string.
            self.sheet
                .stop_if(&format!("not(${name} = string(${name}))"), &format!("The parameter {name} needs a value."));
        }
        let value = self.sheet.global(&format!("{name}.value"));
        if param.ty == Scalar::String {
            let string = xsl("variable").with("name", &value).code("select", &call("string", [given]));
            self.sheet.declarations.push(string.into());
            self.params.insert(name, Code::atom(format!("${value}")));
            return;
        }
        let text = self.sheet.global(&format!("{name}.text"));
        let read = decode(param.ty, Code::atom(format!("${text}")));
        self.sheet.declarations.extend([
            xsl("variable").with("name", &text).holding([number::conversion(param.ty, given)]).into(),
            xsl("variable").with("name", &value).code("select", &read).into(),
        ]);
        let wanted = if param.ty == Scalar::Date { "a date as YYYY-MM-DD" } else { "a finite number" };
        self.sheet.stop_if(&format!("${text} = ''"), &format!("The parameter {name} must be {wanted}."));
        self.params.insert(name, Code::atom(format!("${value}")));
        self.param_texts.insert(name, Code::atom(format!("${text}")));
    }

    pub(super) fn input(&mut self, input: &'p Input) {
        let name = &input.name;
        let root = self.sheet().global(&format!("{name}.root"));
        self.sheet.declarations.extend([
            xsl("param").with("name", name).code("select", &literal(&input.uri())).into(),
            xsl("variable").with("name", &root).with("select", &format!("document(${name})")).into(),
        ]);
        // A processor may take a file that it cannot read for no document at all.
        self.sheet.stop_if(&format!("not(${root})"), &format!("The input {name} cannot be read."));
        self.inputs.push((name, Code::atom(format!("${root}"))));
    }
}
