//! Instructions that build the result.

use std::collections::HashSet;

use patc_ir::Span;
use patc_ir::html::{RAW, is_among};
use patc_ir::plan::{
    Attribute, Clause, Content, Element, Expr, ExprKind, Function, Kinds, Name, NodeName, Output, Part, SortKey,
};
use patc_xpath::Code;

use crate::version::{Body, Scan, Style, Version, has_file};
use crate::xml::{Node, Tag, escape, plain, show, xsl};
use crate::{EXSL, XSL, edit, output_attributes, rules};

pub(crate) fn write_all<'p>(version: &mut impl Version<'p>, output: Output, content: &'p [Content]) {
    content.iter().for_each(|content| write(version, output, content));
}

fn write<'p, V: Version<'p>>(version: &mut V, output: Output, content: &'p Content) {
    let all = |content| move |version: &mut _| write_all(version, output, content);
    match content {
        Content::Text(text) => version.write(text),
        Content::Copy(elements) => version.copy(elements),
        Content::Edited(element, edits) => edit::copy(version, output, element, edits),
        Content::Element(new) => element(version, output, new),
        Content::For(scope, order, body) => repeat(version, scope, order, &all(body)),
        Content::Transform(transform) => {
            let prefix = if version.sheet().has_default_mode { String::new() } else { version.sheet().query.clone() };
            rules::transform(version, transform, &prefix, &|version, content| write_all(version, output, content));
        }
        Content::Apply(apply) => rules::apply(version, apply),
        Content::If(test, yes, no) if no.is_empty() => version.when(test, &all(yes)),
        Content::If(test, yes, no) => {
            let test = version.test(test);
            version.choose(&test, all(yes), all(no));
        }
        Content::File(name, items) => {
            let file = output_attributes(version.file(name), output, V::NUMBER, version.sheet().indents);
            version.inside(file, all(items));
        }
        // The text method prints the string value of an element.
        Content::Line(content) => {
            write_all(version, output, content);
            version.emit(Node::Text("\n".into()));
        }
        _ => version.unknown(Span::default()),
    }
}

/// A loop is a rule of its own, unless it stands in one that the author wrote.
fn repeat<'p, V: Version<'p>>(version: &mut V, scope: &'p [Clause], order: &'p [SortKey], body: Body<V>) {
    if version.sheet().applied.is_empty() {
        return version.results(scope, order, Style::Rule, body);
    }
    let mut all = version.block(|version| version.results(scope, order, Style::InPlace, body));
    let last = all.pop().map(|last| rules::shorten(&last).map_or(last, Node::from));
    all.into_iter().chain(last).for_each(|node| version.emit(node));
}

/// Emits a `file` with the name of each file, and after it a `within` for those that are written meanwhile.
pub(crate) fn file_names<'p>(version: &mut impl Version<'p>, content: &'p [Content]) {
    let is_apply = |part| matches!(part, Part::Content(Content::Apply(_)));
    let in_transform = !version.sheet().applied.is_empty();
    let may_write = |it: &&'p Content| has_file(it) || in_transform && Part::Content(it).walk().any(is_apply);
    for content in content.iter().filter(may_write) {
        match content {
            Content::File(name, items) => {
                version.inside(plain("file"), |version| version.write(name));
                if items.iter().any(|it| may_write(&it)) {
                    version.inside(plain("within"), |version| file_names(version, items));
                }
            }
            Content::Element(element) => file_names(version, &element.content),
            Content::Line(content) => file_names(version, content),
            Content::Transform(transform) => {
                let prefix = format!("{}.files", version.sheet().query);
                rules::transform(version, transform, &prefix, &|version, content| file_names(version, content));
            }
            Content::Apply(apply) => rules::apply(version, apply),
            Content::For(scope, order, body) => {
                let is_numbered = matches!(scope.last(), Some(Clause::Row(_)));
                version
                    .results(scope, if is_numbered { order } else { &[] }, Style::InPlace, &|it| file_names(it, body));
            }
            Content::If(test, yes, no) => {
                let test = version.test(test);
                version.choose(&test, |it| file_names(it, yes), |it| file_names(it, no));
            }
            _ => {}
        }
    }
}

/// Whether a processor would act on an element or attribute of this name, and not copy it.
fn is_instruction(name: &Name) -> bool {
    [XSL, EXSL].contains(&name.namespace.as_str()) || name.namespace == Name::XML && name.local == "space"
}

/// The start of an element with a known name.
pub(crate) fn named(name: &Name) -> Tag {
    match name.prefix.as_str() {
        _ if is_instruction(name) => computed("element", escape(&name.to_string()), &name.namespace),
        "" => Tag::new(&name.local).in_namespace(&name.namespace),
        _ => Tag::new(name.to_string()),
    }
}

fn computed(kind: &str, name: String, namespace: &str) -> Tag {
    let tag = xsl(kind).escaped("name", name);
    if namespace.is_empty() { tag.in_namespace("") } else { tag.escaped("namespace", in_template(namespace)) }
}

fn element<'p, V: Version<'p>>(version: &mut V, output: Output, element: &'p Element) {
    let mut rest = &element.attributes[..];
    let tag = match &element.name {
        NodeName::Fixed(name) => {
            let (mut tag, mut seen) = (named(name), HashSet::new());
            while let [Attribute::New { name: NodeName::Fixed(key), value, condition: None }, later @ ..] = rest
                && !is_instruction(name)
                && !is_instruction(key)
                && seen.insert(key)
            {
                (tag, rest) = (tag.escaped(&key.to_string(), template(version, value)), later);
            }
            tag
        }
        NodeName::Computed(namespace, local) => computed("element", template(version, local), namespace),
        NodeName::Like(original) => {
            let copy = |version: &mut V| fill(version, output, xsl("copy"), element, &element.attributes);
            return match show(&version.set(original)).as_str() {
                "." => copy(version),
                _ => version.scan(&Scan::all(None, original), Style::InPlace, &copy),
            };
        }
        NodeName::Of(element) => match show(&version.set(element)).as_str() {
            "." if element.ty.nodes().is_some_and(|it| it.kinds != Kinds::ATTRIBUTE) => xsl("copy"),
            other => xsl("element")
                .escaped("name", format!("{{name({other})}}"))
                .escaped("namespace", format!("{{namespace-uri({other})}}")),
        },
        _ => return version.unknown(Span::default()),
    };
    fill(version, output, tag, element, rest);
}

/// Emits an element from its start tag, which lacks the `rest` of its attributes.
fn fill<'p>(version: &mut impl Version<'p>, output: Output, tag: Tag, element: &'p Element, rest: &'p [Attribute]) {
    version.inside(tag, |version| {
        attributes(version, rest);
        match &element.name {
            NodeName::Fixed(name) if output == Output::Html && is_among(&RAW, &name.namespace, &name.local) => {
                let text = version.sheet().name("text");
                version.inside(xsl("variable").with("name", &text), |it| write_all(it, output, &element.content));
                version.write_raw(Code::atom(format!("${text}")));
            }
            _ => write_all(version, output, &element.content),
        }
    });
}

/// In XSLT too, the later of two attributes with one name wins.
pub(crate) fn attributes<'p, V: Version<'p>>(version: &mut V, attributes: &'p [Attribute]) {
    for attribute in attributes {
        match attribute {
            Attribute::Copy(nodes) => version.copy(nodes),
            Attribute::New { name, value, condition } => {
                let new = |version: &mut V| {
                    let name = match name {
                        NodeName::Fixed(name) => escape(&name.to_string()),
                        NodeName::Computed(_, local) => template(version, local),
                        _ => return version.unknown(value.span),
                    };
                    version.inside(xsl("attribute").escaped("name", name), |version| version.write(value));
                };
                match condition {
                    Some(condition) => version.when(condition, &new),
                    None => new(version),
                }
            }
            _ => version.unknown(Span::default()),
        }
    }
}

/// An attribute value template.
fn template<'p>(version: &mut impl Version<'p>, value: &'p Expr) -> String {
    match &value.kind {
        ExprKind::String(text) => in_template(text),
        ExprKind::Call(Function::Concat, parts) => parts.iter().map(|part| template(version, part)).collect(),
        _ => format!("{{{}}}", show(&version.text(value))),
    }
}

fn in_template(text: &str) -> String {
    escape(text).replace('{', "{{").replace('}', "}}")
}
