//! The declarations before the query's body.

use patc_ir::plan::{Output, Param, Plan, Scalar};
use patc_xpath::{Builtins, Code, Doc, Helper, Host};

use crate::{Module, XPath, comment};

pub(crate) const MAP: (&str, &str) = ("map", "http://www.w3.org/2005/xpath-functions/map");
pub(crate) const OUTPUT: (&str, &str) = ("output", "http://www.w3.org/2010/xslt-xquery-serialization");

/// The global variable, in the namespace `local`, for the documents of an input.
pub(crate) fn input_variable(name: &str) -> String {
    let is_taken = name.starts_with("main") || name.starts_with("list");
    if is_taken || name.starts_with('_') { format!("_{name}") } else { name.into() }
}

/// Call this after the body is printed: it declares what that needs.
pub(crate) fn prolog(plan: &Plan, indents: bool, printer: &mut XPath) -> Doc {
    let mut variables: Vec<Doc> = plan.params.iter().map(|it| param(&printer.host, it)).collect();
    for input in &plan.inputs {
        let (name, helper) = (&input.name, if input.collection { Helper::Collection } else { Helper::Document });
        variables.push(Doc::text(format!("declare variable ${name} external := {};", Module::literal(&input.uri()))));
        let documents = printer.helper(helper, [Code::atom(format!("${name}"))]);
        variables.push(variable(&format!("local:{}", input_variable(name)), documents));
    }
    if printer.uses_main {
        variables.push(variable("local:main", Code::atom("(/)")));
    }
    let has_constants = !printer.constants.is_empty();
    variables.extend(printer.constants.drain(..).map(|(name, value)| variable(&name, value)));

    let in_helper = printer.helpers.iter().any(|it| it.definition(Builtins::STANDARD).body.concat().contains("map:"));
    let mut groups = vec![lines(settings(plan, indents, in_helper || has_constants || printer.host.has_index))];
    groups.extend((!variables.is_empty()).then(|| lines(variables)));
    groups.extend(printer.helpers.iter().map(|&helper| declared(helper, Builtins::STANDARD)));
    groups.append(&mut printer.host.functions);
    Doc::concat(groups.into_iter().map(|group| group.append(Doc::hardline()).append(Doc::hardline())))
}

pub(crate) fn lines(lines: impl IntoIterator<Item = Doc>) -> Doc {
    Doc::intersperse(lines, Doc::hardline())
}

fn settings(plan: &Plan, indents: bool, uses_maps: bool) -> Vec<Doc> {
    let map = uses_maps.then_some(MAP);
    let namespaces =
        plan.namespaces.iter().map(|(prefix, uri)| (prefix.as_str(), uri.as_str())).chain(map).chain([OUTPUT]);
    let options: &[_] = match plan.output {
        Output::Text => &[("method", "text")],
        Output::Html => &[("method", "html"), ("indent", "no"), ("escape-uri-attributes", "no")],
        _ => &[("omit-xml-declaration", "yes"), ("indent", if indents { "yes" } else { "no" })],
    };
    header(namespaces, options)
}

pub(crate) fn header<'a>(namespaces: impl Iterator<Item = (&'a str, &'a str)>, options: &[(&str, &str)]) -> Vec<Doc> {
    let mut settings = vec!["xquery version \"3.1\";".to_owned()];
    settings.extend(namespaces.map(|(prefix, uri)| format!("declare namespace {prefix} = {};", Module::literal(uri))));
    settings.extend(options.iter().map(|(name, value)| format!("declare option output:{name} \"{value}\";")));
    settings.into_iter().map(Doc::text).collect()
}

pub(crate) fn param(module: &Module, param: &Param) -> Doc {
    let ty = match param.ty {
        Scalar::Number => "xs:decimal",
        Scalar::Date => "xs:date",
        _ => "xs:string",
    };
    let default = param.default.as_deref().map(|text| match param.ty {
        Scalar::Number => format!(" := {text}{}", if text.len() > 9 && !text.contains('.') { ".0" } else { "" }),
        Scalar::Date => format!(" := xs:date({})", Module::literal(text)),
        _ => format!(" := {}", module.text(text)),
    });
    Doc::text(format!("declare variable ${} as {ty} external{};", param.name, default.unwrap_or_default()))
}

pub(crate) fn variable(name: &str, value: Code) -> Doc {
    Doc::text(format!("declare variable ${name} := ")).append(value.doc).append(";")
}

pub(crate) fn declared(helper: Helper, builtins: Builtins) -> Doc {
    let helper = helper.definition(builtins);
    let params: Vec<String> = helper.params.iter().map(|(name, ty)| format!("${name} as {ty}")).collect();
    let signature = format!("local:{}({}) as {}", helper.name, params.join(", "), helper.result);
    function(helper.comment, &signature, lines(helper.body.into_iter().map(Doc::text)))
}

pub(crate) fn function(purpose: &str, signature: &str, body: Doc) -> Doc {
    let head = comment(purpose).append(format!("declare function {signature} {{"));
    head.append(Doc::hardline().append(body).nest(2)).append(Doc::hardline()).append("};")
}
