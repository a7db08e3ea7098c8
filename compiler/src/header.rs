//! What a program declares beside its queries, with what the command line says about it.

use patc_ir::graph::Header;
use patc_ir::plan::{Output, Scalar};
use patc_ir::{Diagnostic, value};

use crate::db::{Db, File, Options, report};
use crate::files;
use crate::names::{Global, names, sources};
use crate::stages::{Item, parse, rule_set};
use crate::suggest::did_you_mean;
use crate::syntax::ast::{Decl, Expr, ExprKind, Word};
use crate::syntax::not_xml;

/// The output, the params and the inputs. Those of a used file count too, and the first of one name gives the default.
#[salsa::tracked(returns(ref))]
pub fn header(db: &dyn Db, file: File) -> Header {
    let mut header = Header::default();
    let mut known: Vec<(&Word, Global)> = Vec::new();
    for &source in sources(db, file) {
        for item in parse(db, source).iter().filter(|item| item.sound(db)) {
            let decl = item.decl(db);
            let name = match decl {
                Decl::Output(kind) if source == file => {
                    header.output = output(db, kind);
                    continue;
                }
                Decl::Param { name, .. } | Decl::Input { name, .. } => name,
                _ => continue,
            };
            let global = names(db, source).declared.globals[&name.text];
            if let Some(&(earlier, kind)) = known.iter().find(|(earlier, _)| earlier.text == name.text) {
                if kind != global {
                    let clash = Diagnostic::error(format!("two files declare `${}` differently", name.text));
                    report(db, clash.at(earlier.span, "here").at(name.span, "and here"));
                }
                continue;
            }
            known.push((name, global));
            match (decl, global) {
                (Decl::Param { default, .. }, Global::Param(ty)) => {
                    let default = default.as_ref().and_then(|literal| default_value(db, ty, literal));
                    header.add_param(name.text.clone(), ty, default, name.span);
                }
                (Decl::Input { path, .. }, Global::Input { collection }) => {
                    header.add_input(
                        name.text.clone(),
                        files::beside(source.path(db), &path.text),
                        collection,
                        name.span,
                    );
                }
                _ => {}
            }
        }
    }
    if let Some((name, first)) = main_documents(db, file).zip(chosen(db, file).first()) {
        let span = first.decl(db).query_name().map(|name| name.span).unwrap_or_default();
        header.add_main_documents(name.into(), files::beside(file.path(db), "."), span);
    }
    let rules = rule_set(db, file);
    for input in rules.iter().flat_map(|rules| &rules.inputs) {
        header.add_input(input.name.clone(), input.path.clone(), false, input.span);
    }
    set_from_options(db, &mut header, rules.is_none());
    header
}

/// Under `--together`, the name of the collection for which `/` stands. No param or input of the program has it.
#[salsa::tracked(returns(as_deref))]
pub fn main_documents(db: &dyn Db, file: File) -> Option<String> {
    if !Options::get(db).together(db) {
        return None;
    }
    let is_free =
        |name: &String| sources(db, file).iter().all(|&it| !names(db, it).declared.globals.contains_key(name));
    std::iter::once("documents".into()).chain((2..).map(|number| format!("documents{number}"))).find(is_free)
}

fn output(db: &dyn Db, kind: &Word) -> Output {
    match kind.text.as_str() {
        "xml" => Output::Xml,
        "html" => Output::Html,
        "text" => Output::Text,
        _ => {
            report(db, Diagnostic::error("the output is `xml`, `html` or `text`").at(kind.span, "none of them"));
            Output::Xml
        }
    }
}

fn default_value(db: &dyn Db, ty: Scalar, literal: &Expr) -> Option<String> {
    let text = match (ty, &literal.kind) {
        (Scalar::String | Scalar::Date, ExprKind::String(text)) => Some(text.clone()),
        (Scalar::Date, ExprKind::Call(name, args)) if name.text == "date" && args.len() == 1 => {
            return default_value(db, ty, &args[0]);
        }
        (Scalar::Number, ExprKind::Number(number)) => Some(number.to_string()),
        (Scalar::Number, ExprKind::Negate(number)) if let ExprKind::Number(number) = &number.kind => {
            Some(number.negate().to_string())
        }
        _ => None,
    };
    let value = text.and_then(|text| canonical(ty, &text));
    if value.is_none() {
        report(db, Diagnostic::error(format!("this default is not a {}", ty.name())).at(literal.span, example(ty)));
    }
    value
}

fn example(ty: Scalar) -> &'static str {
    match ty {
        Scalar::Number => "expected a number, such as 2026 or -0.5",
        Scalar::Date => "expected a day of the calendar, such as \"2026-01-31\"",
        _ => "expected a string in quotes",
    }
}

fn canonical(ty: Scalar, text: &str) -> Option<String> {
    match ty {
        Scalar::Number => value::Number::parse(text).map(|number| number.to_string()),
        Scalar::Date => {
            value::parse_moment(ty, text).map(|_| text.trim_matches(value::is_space).chars().take(10).collect())
        }
        _ => Some(text.into()),
    }
}

/// A rule set has no params: `--param` sets its variables.
fn set_from_options(db: &dyn Db, header: &mut Header, has_params: bool) {
    let options = Options::get(db);
    for (name, text) in options.params(db).iter().filter(|_| has_params) {
        let Some(param) = header.params.iter_mut().find(|param| param.name == *name) else {
            report(db, not_declared("param", name, header.params.iter().map(|param| param.name.as_str())));
            continue;
        };
        param.default = canonical(param.ty, text);
        if let Some(c) = text.chars().find(|&c| !value::is_xml_char(c)) {
            report(db, not_xml(u32::from(c)).at(param.span, "`--param` gives it for this"));
        } else if param.default.is_none() {
            let wrong = Diagnostic::error(format!("`--param {name}={text}` gives no {}", param.ty.name()));
            report(db, wrong.at(param.span, example(param.ty)));
        }
    }
    if let Some(day) = options.today(db).filter(|day| canonical(Scalar::Date, day).is_none()) {
        report(db, Diagnostic::error(format!("`--today {day}` gives no date")).hint("write a day such as 2026-01-31"));
    }
    for (name, path) in options.inputs(db) {
        match header.inputs.iter_mut().find(|input| input.name == *name) {
            Some(input) => input.path = files::locate(path),
            None => report(db, not_declared("input", name, header.inputs.iter().map(|input| input.name.as_str()))),
        }
    }
}

fn not_declared<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    Diagnostic::error(format!("the program has no {what} called `{name}`")).hints(did_you_mean(name, known, ""))
}

/// The patterns and views that give a result: all, or those of `--only`.
#[salsa::tracked(returns(deref))]
pub fn chosen<'db>(db: &'db dyn Db, file: File) -> Vec<Item<'db>> {
    if rule_set(db, file).is_some() {
        return Vec::new();
    }
    let only = Options::get(db).only(db);
    let all: Vec<_> =
        parse(db, file).iter().filter_map(|&item| Some((item.decl(db).query_name()?.text.as_str(), item))).collect();
    for name in only.iter().filter(|name| all.iter().all(|(known, _)| known != name)) {
        report(db, not_declared("pattern, view or transform", name, all.iter().map(|(name, _)| *name)));
    }
    all.into_iter()
        .filter(|(name, _)| only.is_empty() || only.iter().any(|it| it == name))
        .map(|(_, item)| item)
        .collect()
}
