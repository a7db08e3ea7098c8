//! The XSLT backend of patc: template rules and keys, in XSLT 1.0 with EXSLT's `node-set` or in XSLT 3.0.
//!
//! The main document is the source document. Params and inputs are stylesheet parameters. Modes, keys and global
//! variables are named after their pattern, so that a stylesheet can import a generated one and override a rule.

mod content;
mod edit;
mod library;
mod one;
mod pattern;
mod rules;
mod sheet;
mod three;
mod version;
mod xml;

use std::collections::HashSet;

use patc_ir::plan::{Expr, ExprKind, Output, Part, Plan, Query};
use patc_ir::{Backend, BackendOption, Dialect, Failure, Settings};
use patc_xpath::{Doc, indent, printed_queries, render};

use version::{Version, has_file};
use xml::{Node, Tag, plain, xsl};

const XSL: &str = "http://www.w3.org/1999/XSL/Transform";
const EXSL: &str = "http://exslt.org/common";

/// The prefixes that are declared if the stylesheet uses them.
const OWN_NAMESPACES: [(&str, &str); 5] = [
    ("exsl", EXSL),
    ("xs", "http://www.w3.org/2001/XMLSchema"),
    ("map", "http://www.w3.org/2005/xpath-functions/map"),
    ("local", "urn:patc:local"),
    ("patc", "urn:patc:xslt"),
];

/// `--backend xslt`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Xslt;

impl Backend for Xslt {
    fn name(&self) -> &'static str {
        "xslt"
    }

    fn dialects(&self) -> Vec<Dialect> {
        vec![
            Dialect::new(
                "1.0",
                &["regular expressions", "file-name", "current-date() without --today", "collections", "--together"],
            ),
            Dialect::new("3.0", &[]),
        ]
    }

    fn options(&self) -> Vec<BackendOption> {
        vec![
            BackendOption::switch("split", "Make the stylesheet write the files that `into` names"),
            indent::option(),
            patc_guards::option(),
        ]
    }

    fn plan_version(&self) -> u32 {
        patc_ir::plan::VERSION
    }

    fn takes_sorted_indexes(&self, dialect: &str) -> bool {
        dialect == "3.0"
    }

    fn generate(&self, plan: &Plan, settings: &Settings) -> Result<String, Failure> {
        patc_ir::plan::require_engine_functions(plan)?;
        let printed = printed_queries(plan, settings.option("split").is_some());
        if settings.dialect() == "3.0" {
            return stylesheet(three::Three::new(plan), plan, &printed, settings);
        }
        match one::refusals(plan) {
            refusals if refusals.is_empty() => stylesheet(one::One::new(plan), plan, &printed, settings),
            refusals => Err(Failure::Refused(refusals)),
        }
    }
}

fn stylesheet<'p, V: Version<'p>>(
    mut version: V,
    plan: &'p Plan,
    printed: &'p [Query],
    settings: &Settings,
) -> Result<String, Failure> {
    version.sheet().indents = indent::is_wanted(plan, settings)?;
    let root = version.block(|version| {
        version.parameters(plan);
        let is_alone = matches!(&plan.queries[..], [only] if only.transform().is_some());
        version.sheet().has_default_mode = is_alone && version.sheet().is_block_empty() && !checks_files::<V>(printed);
        let calls = queries(version, plan, printed, settings);
        match plan.wrapper() {
            Some(name) => version.emit(plain(name).holding(calls)),
            None => calls.into_iter().for_each(|node| version.emit(node)),
        }
    });
    let library = version.finish();
    let sheet = std::mem::take(version.sheet());
    if !sheet.refused.is_empty() {
        return Err(Failure::Refused(sheet.refused));
    }

    let main = xsl("template").with("match", "/");
    let main =
        if V::NUMBER == "3.0" && reads_only_inputs(plan) { main.with("name", "xsl:initial-template") } else { main };
    let templates: Vec<Tag> =
        (!sheet.has_default_mode).then(|| main.holding(root)).into_iter().chain(sheet.templates).collect();
    let mut used = HashSet::new();
    templates.iter().for_each(|template| template.mentions(&mut used));
    let declarations = sheet::needed(sheet.declarations, &mut used);
    let helpers = library.needed(&mut used);

    let output = output_attributes(xsl("output"), plan.output, V::NUMBER, sheet.indents).doc("");
    let declared = Doc::intersperse(declarations.iter().map(|node| node.doc("")), Doc::hardline());
    let parts = [output].into_iter().chain((!declarations.is_empty()).then_some(declared));
    let parts = parts.chain(templates.iter().map(|template| template.doc(""))).chain(helpers);
    let inside = Doc::hardline().append(Doc::intersperse(parts, Doc::hardline().append(Doc::hardline()))).nest(2);
    let start = start(V::NUMBER, plan, &used).start(None).append(">");
    Ok(render(&start.append(inside).append(Doc::hardline()).append("</xsl:stylesheet>")))
}

/// Whether the stylesheet can run without a source document.
fn reads_only_inputs(plan: &Plan) -> bool {
    let is_root = |part| matches!(part, Part::Expr(Expr { kind: ExprKind::Root, .. }));
    !plan.inputs.is_empty() && !plan.queries.iter().flat_map(Query::walk).any(is_root)
}

/// A processor of XSLT 3.0 itself refuses to write a file twice.
fn checks_files<'p, V: Version<'p>>(printed: &[Query]) -> bool {
    V::NUMBER == "1.0" && printed.iter().flat_map(|query| &query.items).any(has_file)
}

/// Declares the templates of all queries, and gives what runs them.
fn queries<'p, V: Version<'p>>(
    version: &mut V,
    plan: &'p Plan,
    printed: &'p [Query],
    settings: &Settings,
) -> Vec<Node> {
    let (mut calls, mut names) = (Vec::new(), Vec::new());
    for query in printed {
        version.sheet().query.clone_from(&query.name);
        version.start(query, patc_guards::rewrites(query, V::TARGET, settings));
        version.globally(|version| query.shared.iter().for_each(|clause| version.define(clause)));
        let place = version.sheet().templates.len();
        let body = version.block(|version| content::write_all(version, plan.output, &query.items));
        if plan.queries.len() == 1 {
            calls = body;
        } else {
            version.sheet().templates.insert(place, xsl("template").with("name", &query.name).holding(body));
            calls.push(xsl("call-template").with("name", &query.name).into());
        }
        if checks_files::<V>(printed) {
            names.extend(version.block(|version| content::file_names(version, &query.items)));
        }
    }
    if checks_files::<V>(printed) {
        version.check_files(&|version| names.iter().for_each(|node| version.emit(node.clone())));
    }
    calls
}

fn start(number: &str, plan: &Plan, used: &HashSet<String>) -> Tag {
    let is_used = |prefix: &str| {
        let start = format!("{prefix}:");
        used.iter().any(|word| word.trim_start_matches(['$', '-']).starts_with(&start))
    };
    let given = plan.namespaces.iter().map(|(prefix, uri)| (prefix.as_str(), uri.as_str()));
    let mut namespaces: Vec<(&str, &str)> = given.filter(|(prefix, _)| *prefix != "xsl").collect();
    for (prefix, uri) in OWN_NAMESPACES {
        if is_used(prefix) && namespaces.iter().all(|(known, _)| *known != prefix) {
            namespaces.push((prefix, uri));
        }
    }
    let start = xsl("stylesheet").with("version", number).with("xmlns:xsl", XSL);
    let start = namespaces.iter().fold(start, |tag, (prefix, uri)| tag.with(&format!("xmlns:{prefix}"), uri));
    let writes_files = used.contains("patc:check-files");
    let start = if writes_files { start.with("extension-element-prefixes", "exsl") } else { start };
    let prefixes: Vec<&str> = namespaces.iter().map(|(prefix, _)| *prefix).collect();
    if prefixes.is_empty() { start } else { start.with("exclude-result-prefixes", &prefixes.join(" ")) }
}

fn output_attributes(tag: Tag, output: Output, version: &str, indents: bool) -> Tag {
    let attributes: &[_] = match output {
        Output::Text => &[("method", "text")],
        Output::Html if version == "1.0" => &[("method", "html"), ("indent", "no")],
        Output::Html => &[("method", "html"), ("indent", "no"), ("escape-uri-attributes", "no")],
        _ if indents => &[("method", "xml"), ("omit-xml-declaration", "yes"), ("indent", "yes")],
        _ => &[("method", "xml"), ("omit-xml-declaration", "yes")],
    };
    attributes.iter().chain(&[("encoding", "UTF-8")]).fold(tag, |tag, (name, value)| tag.with(name, value))
}
