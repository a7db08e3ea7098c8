//! A pattern graph in JSON as a program. It becomes the syntax tree that its text would have, with the places of the JSON.

mod expr;
mod fields;

use std::path::Path;

use jsonc_parser::errors::ParseErrorKind;
use jsonc_parser::{CollectOptions, ParseOptions};
use patc_ir::{Diagnostic, Origin, Span};

use crate::syntax::Parsed;
use crate::syntax::ast::{Action, Decl, Expr, ExprKind, Graph, Query, SortKey, StepKind, Word};
use fields::{Fields, Json, Read};

/// The member that marks such a file, and the newest version of the format.
pub const FORMAT: (&str, u64) = ("patc-graph", 1);

/// Whether a file is JSON, and so no text in the language.
pub fn is_json(path: &Path, text: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
        || text.trim_start().starts_with('{')
}

pub fn program(path: &Path, source: &str) -> Vec<Parsed> {
    let origin = Origin::of(path);
    let parsed = |name, read: Read<Decl>| match read {
        Ok(decl) => Parsed { origin, offset: 0, decl, errors: Vec::new() },
        Err(errors) => Parsed { origin, offset: 0, decl: Decl::Broken { name }, errors },
    };
    let all = tree(source, origin).and_then(|value| {
        let declarations = declarations(Json { value: &value, origin, source })?;
        declarations.array(|json| {
            let name = ["pattern", "input", "param"].into_iter().find_map(|key| json.member(key)?.name().ok());
            Ok(parsed(name, declaration(json)))
        })
    });
    all.unwrap_or_else(|errors| vec![parsed(None, Err(errors))])
}

fn tree(source: &str, origin: Origin) -> Read<jsonc_parser::ast::Value<'_>> {
    let strict = ParseOptions {
        allow_comments: false,
        allow_loose_object_property_names: false,
        allow_trailing_commas: false,
        allow_missing_commas: false,
        allow_single_quoted_strings: false,
        allow_hexadecimal_numbers: false,
        allow_unary_plus_numbers: false,
        allow_bare_decimal_point_numbers: false,
        allow_non_finite_numbers: false,
        allow_extended_string_escapes: false,
    };
    let error = |cause: String, bytes| vec![Diagnostic::error("this is not JSON").at(Span::new(origin, bytes), cause)];
    match jsonc_parser::parse_to_ast(source, &CollectOptions::default(), &strict) {
        Ok(parsed) => parsed.value.ok_or_else(|| error("the file is empty".into(), 0..0)),
        Err(fault) if matches!(fault.kind(), ParseErrorKind::NestingDepthExceeded) => {
            let here = Span::new(origin, fault.range().start..fault.range().start);
            Err(vec![Diagnostic::error("this is nested too many levels deep").at(here, "give the rest as text")])
        }
        Err(fault) => Err(error(fault.kind().to_string().to_lowercase(), fault.range().start..fault.range().end)),
    }
}

fn declarations(file: Json<'_>) -> Read<Json<'_>> {
    let (mark, newest) = FORMAT;
    let Some(version) = file.member(mark) else {
        let errors =
            file.error("this JSON is no pattern graph", &format!("it lacks the member `\"{mark}\": {newest}`"));
        return Err(errors
            .into_iter()
            .map(|it| it.hint("`patc graph FILE --format json` prints an example"))
            .collect());
    };
    match version.value.as_number_lit().and_then(|number| number.value.parse::<u64>().ok()) {
        Some(number) if number > newest => {
            Err(version
                .error(format!("this patc reads pattern graphs up to version {newest}"), "a newer patc is needed"))
        }
        Some(1..) => file.fields(&[mark, "$schema", "declarations"])?.required("declarations"),
        _ => Err(version.error("expected the version of the format", &format!("write {newest}"))),
    }
}

fn declaration(json: Json) -> Read<Decl> {
    if json.value.as_string_lit().is_some() {
        return json.parse(|text| text.declaration());
    }
    match json.kind("a declaration", &["pattern", "input", "param", "namespace"])? {
        ("pattern", name) => {
            let known = ["pattern", "elements", "where", "group", "order", "limit", "return", "into", "report"];
            Ok(Decl::Pattern { name: name.name()?, formals: None, query: Box::new(query(&json.fields(&known)?)?) })
        }
        ("input", name) => {
            let (key, path) = json.kind("an input", &["document", "collection"])?;
            json.fields(&["input", key])?;
            let kind = (key == "collection").then(|| Word { text: key.into(), span: path.span() });
            Ok(Decl::Input { name: name.local_name()?, kind, path: path.string()? })
        }
        ("param", name) => {
            let fields = json.fields(&["param", "type", "default"])?;
            let (ty, default) = (fields.required("type")?.name()?, fields.optional("default", expr::expr)?);
            Ok(Decl::Param { name: name.local_name()?, ty, default })
        }
        (_, prefix) => {
            let uri = json.fields(&["namespace", "uri"])?.required("uri")?.string()?;
            Ok(Decl::Namespace { prefix: prefix.name()?, uri })
        }
    }
}

fn query(fields: &Fields) -> Read<Query> {
    let has_elements =
        fields.whole.member("elements").is_some_and(|it| it.value.as_array().is_none_or(|it| !it.elements.is_empty()));
    if !has_elements {
        fields.without("where", "without elements")?;
    }
    let key = |json: Json| {
        let by = json.fields(&["key", "descending"])?;
        Ok(SortKey {
            key: expr::expr(by.required("key")?)?,
            descending: by.optional("descending", Json::boolean)? == Some(true),
        })
    };
    Ok(Query {
        graph: has_elements.then(|| expr::graph(fields)).transpose()?,
        group: fields.optional("group", group)?,
        order: fields.optional("order", |keys| keys.array(key))?.unwrap_or_default(),
        limit: fields.optional("limit", expr::expr)?,
        action: action(fields)?,
    })
}

fn group(json: Json) -> Read<Graph> {
    let fields = json.fields(&["keys", "where"])?;
    let bindings = fields.required("keys")?.several(|key| expr::binding(key, &["value"]))?;
    Ok(Graph { bindings, condition: fields.optional("where", expr::expr)? })
}

fn action(fields: &Fields) -> Read<Action> {
    let (key, json) = fields.whole.kind("a pattern with a result", &["return", "report"])?;
    if key == "return" {
        fields.without("report", "beside `return`")?;
        let into = fields.optional("into", |name| name.parse(|text| text.template()))?;
        return Ok(Action::Return { content: json.several(expr::expr)?, into });
    }
    fields.without("into", "beside `report`")?;
    let report = json.fields(&["severity", "node", "message"])?;
    let node = expr::expr(report.required("node")?)?;
    let is_variable = |expr: &Expr| matches!(expr.kind, ExprKind::Var(_));
    let starts_at_one = matches!(&node.kind, ExprKind::Path(false, steps) if matches!(&steps[0].kind, StepKind::Expr(it) if is_variable(it)));
    if !is_variable(&node) && !starts_at_one {
        return Err(report
            .required("node")?
            .error("a finding is about an element", "write a variable, or a path from one"));
    }
    let message = report.required("message")?.parse(|text| text.template())?;
    Ok(Action::Report { severity: report.required("severity")?.name()?, node, message })
}
