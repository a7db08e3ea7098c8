//! Constructors.

use std::collections::HashSet;

use patc_ir::html;
use patc_ir::plan::{
    Attribute, Axis, Content, Element, Expr, ExprKind, Function, Name, NodeName, NodeTest, Query, Scalar, Type,
};
use patc_xpath::{Code, Context, Doc, Helper, Host, Level, Rewrite, block, call, commas, sequence};

use crate::{Module, XPath};

/// Prints the content of one query.
pub(crate) struct Build<'a, 'p> {
    pub printer: &'a mut XPath<'p>,
    pub query: &'p Query,
}

impl<'p> Build<'_, 'p> {
    pub fn sequence(&mut self, content: &'p [Content]) -> Code {
        sequence(self.items(content))
    }

    pub fn items(&mut self, content: &'p [Content]) -> Vec<Code> {
        content.iter().map(|content| self.item(content)).collect()
    }

    /// Nodes: strings in a sequence would get spaces between them. Only a line is a string.
    fn item(&mut self, content: &'p Content) -> Code {
        let query = self.query;
        match content {
            Content::Text(text) => Code::new(Level::Primary, block("text { ", self.printer.loose(text).doc, " }")),
            Content::Copy(elements) => self.printer.value(elements),
            Content::Edited(element, edits) => self.edited(element, edits),
            Content::Element(element) => self.element(element),
            Content::For(scope, order, body) => {
                self.printer.repeat(scope, order, |printer| Build { printer, query }.sequence(body))
            }
            Content::If(test, yes, no) if no.is_empty() => {
                self.printer.only_if(test, |printer| Build { printer, query }.sequence(yes))
            }
            Content::If(test, yes, no) => Code::choice(self.printer.test(test), self.sequence(yes), self.sequence(no)),
            Content::Transform(transform) => self.transform(transform),
            Content::Apply(apply) => self.apply(apply),
            Content::Line(content) => {
                let line = match &content[..] {
                    [Content::Text(text)] => self.printer.loose(text),
                    _ => self.sequence(content),
                };
                // RumbleDB's `||` takes no node.
                let line = if self.printer.host.rumble { call("string", [line]) } else { line };
                line.binary(Level::Concat, "||", Code::atom(Module::literal("\n")))
            }
            _ => self.printer.refuse(query.span),
        }
    }

    fn element(&mut self, element: &'p Element) -> Code {
        let NodeName::Fixed(name) = &element.name else {
            let name = self.name(&element.name);
            let mut inside = Vec::new();
            if let NodeName::Like(model) = &element.name {
                let model = self.printer.value(model);
                inside.push(self.printer.helper(Helper::Namespaces, [model]));
            }
            inside.extend(self.attribute_nodes(&element.attributes, Vec::new()));
            inside.extend(self.items(&element.content));
            return computed("element", name, inside);
        };
        let outer = self.printer.host.namespace.clone();
        let mut tag = Doc::text(format!("<{name}"));
        if name.prefix.is_empty() && name.namespace != outer {
            tag = tag.append(format!(" xmlns=\"{}\"", self.in_attribute(element, &name.namespace)));
            self.printer.host.namespace.clone_from(&name.namespace);
        }
        let context = Context { default_namespace: !self.printer.host.namespace.is_empty(), ..self.printer.context };
        let query = self.query;
        let doc = self.printer.within(context, |printer| Build { printer, query }.direct(tag, name, element));
        self.printer.host.namespace = outer;
        Code::new(Level::Primary, doc)
    }

    fn direct(&mut self, mut tag: Doc, name: &Name, element: &'p Element) -> Doc {
        let mut enclosed = Vec::new();
        if can_clash(&element.attributes) {
            enclosed.extend(self.attribute_nodes(&element.attributes, Vec::new()));
        } else {
            for attribute in &element.attributes {
                match attribute {
                    Attribute::New { name: NodeName::Fixed(name), value, condition: None } => {
                        tag = tag.append(format!(" {name}=\"")).append(self.template(element, value)).append("\"");
                    }
                    _ => enclosed.push(self.attribute(attribute)),
                }
            }
        }
        let (content, end) = (&element.content[..], format!("</{name}>"));
        if enclosed.is_empty() && content.is_empty() {
            return tag.append("/>");
        }
        if self.printer.host.html && html::is_among(&html::RAW, &name.namespace, &name.local) {
            enclosed.push(self.raw_text(content));
            return tag.append(">").append(Doc::concat(enclosed.into_iter().map(enclose))).append(end);
        }
        let has_text = content.iter().any(|it| matches!(it, Content::Text(Expr { kind: ExprKind::String(_), .. })));
        let is_single = enclosed.len() + content.len() == 1 && !matches!(content, [Content::Element(_)]);
        let mut parts: Vec<Doc> = enclosed.into_iter().map(enclose).collect();
        parts.extend(content.iter().map(|content| self.child(content)));
        // White space beside literal text would count. Elsewhere in a constructor XQuery drops it.
        match has_text || is_single {
            true => tag.append(">").append(Doc::concat(parts)).append(end),
            false => tag.append(block(">", Doc::intersperse(parts, Doc::line_()), end)),
        }
    }

    /// The string value of the content of a script or a style, in which no text can end that element.
    fn raw_text(&mut self, content: &'p [Content]) -> Code {
        XPath::raw(Code::new(Level::Primary, block("document { ", self.sequence(content).doc, " }")))
    }

    fn child(&mut self, content: &'p Content) -> Doc {
        match content {
            Content::Text(Expr { kind: ExprKind::String(text), .. }) => {
                let is_blank = text.chars().all(patc_ir::value::is_space);
                Doc::text(
                    self.printer.host.escape(text, |c| if c == ' ' && is_blank { Some("&#32;") } else { markup(c) }),
                )
            }
            Content::Text(Expr { kind: ExprKind::Convert(_, number), .. })
                if number.ty == Type::Value(Scalar::Number) =>
            {
                enclose(self.printer.value(number))
            }
            Content::Text(text) => enclose(self.printer.value(text)),
            Content::Element(element) if matches!(element.name, NodeName::Fixed(_)) => self.element(element).doc,
            _ => enclose(self.item(content)),
        }
    }

    /// Literal text in the start tag of `element`.
    fn in_attribute(&self, element: &Element, text: &str) -> String {
        let by_reference = self.printer.rewrites.has(element, Rewrite::BraceReferences);
        self.printer.host.escape(text, |c| match c {
            '"' => Some("&quot;"),
            '{' if by_reference => Some("&#123;"),
            '}' if by_reference => Some("&#125;"),
            _ => markup(c),
        })
    }

    fn template(&mut self, element: &Element, value: &'p Expr) -> Doc {
        match &value.kind {
            ExprKind::String(text) => Doc::text(self.in_attribute(element, text)),
            ExprKind::Call(Function::Concat, parts) => {
                Doc::concat(parts.iter().map(|part| self.template(element, part)))
            }
            _ => Doc::text("{").append(self.printer.loose(value).doc.nest(2)).append("}"),
        }
    }

    /// The attributes after `first`, with only the last of each name.
    pub fn attribute_nodes(&mut self, attributes: &'p [Attribute], mut first: Vec<Code>) -> Option<Code> {
        let clash = can_clash(attributes) || !first.is_empty() && !attributes.is_empty();
        first.extend(attributes.iter().map(|attribute| self.attribute(attribute)));
        let all = (!first.is_empty()).then(|| sequence(first))?;
        Some(if clash { self.printer.helper(Helper::Attributes, [all]) } else { all })
    }

    pub fn attribute(&mut self, attribute: &'p Attribute) -> Code {
        match attribute {
            Attribute::Copy(nodes) => self.printer.value(nodes),
            Attribute::New { name, value, condition } => {
                let value = self.printer.loose(value);
                let new = match name {
                    NodeName::Fixed(name) => {
                        Code::new(Level::Primary, block(format!("attribute {name} {{ "), value.doc, " }"))
                    }
                    _ => computed("attribute", self.name(name), vec![value]),
                };
                condition
                    .iter()
                    .fold(new, |new, condition| Code::choice(self.printer.test(condition), new, Code::atom("()")))
            }
            _ => self.printer.refuse(self.query.span),
        }
    }

    fn name(&mut self, name: &'p NodeName) -> Code {
        match name {
            NodeName::Computed(namespace, local) if namespace.is_empty() && !self.printer.context.default_namespace => {
                self.printer.value(local)
            }
            NodeName::Computed(namespace, local) => {
                call("QName", [Code::atom(Module::literal(namespace)), self.printer.value(local)])
            }
            NodeName::Of(element) | NodeName::Like(element) => call("node-name", [self.printer.value(element)]),
            _ => self.printer.refuse(self.query.span),
        }
    }
}

pub(crate) fn computed(kind: &str, name: Code, inside: Vec<Code>) -> Code {
    let name = Doc::text(format!("{kind} {{ ")).append(name.doc.nest(2));
    Code::new(Level::Primary, name.append(block(" } {", commas(inside), "}")))
}

fn enclose(code: Code) -> Doc {
    if code.level == Level::Single { block("{", code.doc, "}") } else { Doc::text("{").append(code.doc).append("}") }
}

/// Whether two of the attributes can have one name, which XQuery takes for an error.
fn can_clash(attributes: &[Attribute]) -> bool {
    let mut names = HashSet::new();
    attributes.iter().any(|attribute| match attribute {
        Attribute::New { name: NodeName::Fixed(name), .. } => !names.insert(name),
        Attribute::Copy(nodes) => match &nodes.kind {
            ExprKind::Step(owner, Axis::Attribute, ..) if owner.ty.is_many() => true,
            ExprKind::Step(_, Axis::Attribute, NodeTest::Name(name), _) => !names.insert(name),
            ExprKind::Step(_, Axis::Attribute, ..) => attributes.len() > 1,
            _ => attributes.len() > 1 || nodes.ty.is_many(),
        },
        _ => attributes.len() > 1,
    })
}

fn markup(c: char) -> Option<&'static str> {
    match c {
        '{' => Some("{{"),
        '}' => Some("}}"),
        '<' => Some("&lt;"),
        '>' => Some("&gt;"),
        _ => None,
    }
}
