//! Declarations as the JSON that [the frontend](crate::frontends::json) reads. What has no form of its own is text.

use patc_ir::plan::Axis;
use pretty::RcDoc;

use crate::frontends::json::FORMAT;
use crate::syntax::Printer;
use crate::syntax::ast::*;

const WIDTH: usize = 110;

/// What lies deeper is text, so that the JSON stays within the nesting that its readers take.
const DEEPEST: usize = 24;

type Json = RcDoc<'static>;

fn string(text: &str) -> Json {
    RcDoc::text(serde_json::Value::from(text).to_string())
}

fn bracketed([open, close]: [&'static str; 2], gap: Json, items: impl IntoIterator<Item = Json>) -> Json {
    let inside = RcDoc::intersperse(items, RcDoc::text(",").append(RcDoc::line()));
    RcDoc::text(open).append(gap.clone().append(inside).nest(2)).append(gap).append(close).group()
}

fn array(items: impl IntoIterator<Item = Json>) -> Json {
    bracketed(["[", "]"], RcDoc::line_(), items)
}

fn object<'a>(members: impl IntoIterator<Item = (&'a str, Json)>) -> Json {
    bracketed(
        ["{", "}"],
        RcDoc::line(),
        members.into_iter().map(|(name, value)| string(name).append(": ").append(value)),
    )
}

fn text(expr: &Expr) -> Json {
    string(&Printer::default().expr(expr))
}

fn template(template: &Template) -> Json {
    string(&Printer::default().bare_template(template))
}

pub fn print(decls: &[Decl]) -> String {
    let whole =
        object([(FORMAT.0, RcDoc::as_string(FORMAT.1)), ("declarations", array(decls.iter().map(declaration)))]);
    format!("{}\n", whole.pretty(WIDTH))
}

fn declaration(decl: &Decl) -> Json {
    match decl {
        Decl::Namespace { prefix, uri } => object([("namespace", string(&prefix.text)), ("uri", string(&uri.text))]),
        Decl::Input { name, kind, path } => object([
            ("input", string(&name.text)),
            (if kind.is_some() { "collection" } else { "document" }, string(&path.text)),
        ]),
        Decl::Param { name, ty, default } => {
            let default = default.as_ref().map(|it| ("default", expr(it, 0)));
            object([("param", string(&name.text)), ("type", string(&ty.text))].into_iter().chain(default))
        }
        Decl::Pattern { name, formals: None, query } => {
            object([("pattern", string(&name.text))].into_iter().chain(pattern(query)))
        }
        _ => string(&Printer::default().declaration(decl)),
    }
}

fn pattern(query: &Query) -> Vec<(&'static str, Json)> {
    let mut members = query.graph.as_ref().map(|it| graph(it, "elements", 0)).unwrap_or_default();
    members.extend(query.group.as_ref().map(|it| ("group", object(graph(it, "keys", 0)))));
    let key = |by: &SortKey| {
        object(
            [("key", expr(&by.key, 0))].into_iter().chain(by.descending.then(|| ("descending", RcDoc::text("true")))),
        )
    };
    members.extend((!query.order.is_empty()).then(|| ("order", array(query.order.iter().map(key)))));
    members.extend(query.limit.as_ref().map(|it| ("limit", expr(it, 0))));
    match &query.action {
        Action::Return { content, into } => {
            members.push(("return", array(content.iter().map(|it| expr(it, 0)))));
            members.extend(into.as_ref().map(|it| ("into", template(it))));
        }
        Action::Report { severity, node, message } => {
            let report = [("severity", string(&severity.text)), ("node", text(node)), ("message", template(message))];
            members.push(("report", object(report)));
        }
    }
    members
}

fn graph(graph: &Graph, key: &'static str, depth: usize) -> Vec<(&'static str, Json)> {
    let binding = |Binding { name, each, value }: &Binding| {
        let related =
            if let ExprKind::Path(absolute, steps) = &value.kind { relation(*absolute, steps, depth) } else { None };
        let kind = if related.is_some() && key == "elements" { "set" } else { "value" };
        let [kind, key] = if *each { ["element", "in"] } else { [kind, "is"] };
        object([(kind, string(&name.text)), (key, related.unwrap_or_else(|| expr(value, depth + 1)))])
    };
    let condition = graph.condition.as_ref().map(|it| ("where", expr(it, depth + 1)));
    [(key, array(graph.bindings.iter().map(binding)))].into_iter().chain(condition).collect()
}

/// A path that ends in a step along an axis.
fn relation(absolute: bool, steps: &[Step], depth: usize) -> Option<Json> {
    let (Step { deep, kind: StepKind::Axis(axis, test), predicates, span }, before) = steps.split_last()? else {
        return None;
    };
    if before.is_empty() && !absolute || depth > DEEPEST {
        return None;
    }
    let from = relation(absolute, before, depth + 1)
        .unwrap_or_else(|| text(&Expr { kind: ExprKind::Path(absolute, before.to_vec()), span: *span }));
    let is_short = *deep && *axis == Axis::Child && predicates.is_empty();
    let mut members = vec![("from", from)];
    members.extend((*deep && !is_short).then(|| ("deep", RcDoc::text("true"))));
    members.extend([
        ("axis", string(if is_short { Axis::Descendant } else { *axis }.name())),
        ("test", string(&test.text)),
    ]);
    members.extend((!predicates.is_empty()).then(|| ("where", array(predicates.iter().map(|it| expr(it, depth + 1))))));
    Some(object(members))
}

fn expr(whole: &Expr, depth: usize) -> Json {
    let inner = |it: &Expr| expr(it, depth + 1);
    let quantified = |name: &str, of: &Graph, last: Option<(&'static str, &Expr)>| {
        let last = last.map(|(key, it)| (key, inner(it)));
        object([("quantifier", string(name))].into_iter().chain(graph(of, "elements", depth + 1)).chain(last))
    };
    let bare = whole.bare();
    match &bare.kind {
        _ if depth > DEEPEST => text(whole),
        ExprKind::String(literal) => object([("string", string(literal))]),
        ExprKind::Not(only) => object([("formula", string("not")), ("operands", array([inner(only)]))]),
        ExprKind::Chain(_, rest) if rest.iter().all(|it| it.0 == rest[0].0) => {
            let key = if rest[0].0.is_connective() { "formula" } else { "operator" };
            object([(key, string(rest[0].0.symbol())), ("operands", array(bare.children().into_iter().map(inner)))])
        }
        ExprKind::Exists(graph) => quantified("exists", graph, None),
        ExprKind::Count(graph) => quantified("count", graph, None),
        ExprKind::Forall(graph, test) => quantified("forall", graph, Some(("require", test))),
        ExprKind::Aggregate(how, graph, value) => quantified(how.name(), graph, Some(("return", value))),
        ExprKind::Call(name, args) if let ("name", [owner]) = (name.text.as_str(), &args[..]) => {
            object([("property", string("name")), ("of", inner(owner))])
        }
        ExprKind::Call(name, args) => {
            object([("function", string(&name.text)), ("arguments", array(args.iter().map(inner)))])
        }
        ExprKind::Path(false, steps)
            if let [
                Step { kind: StepKind::Expr(owner), .. },
                Step { kind: StepKind::Axis(Axis::Attribute, test), deep: false, .. },
            ] = &steps[..]
                && steps.iter().all(|step| step.predicates.is_empty()) =>
        {
            object([("property", string("attribute")), ("of", text(owner)), ("name", string(&test.text))])
        }
        _ => text(whole),
    }
}
