//! Puts items in the form in which they are printed, so that no backend which prints code has to know those rules.
//!
//! `patc run` keeps the items apart for its other formats, and follows the same rules in its printer.

use super::{
    Assertion, Attribute, Content, Element, Expr, ExprKind, Name, NodeName, Output, Plan, Query, Scalar, Type,
};

impl Plan {
    /// The result of one query: in XML one element, otherwise its items as HTML or as lines.
    ///
    /// A [transform](super::Transform) gives any content, and in text a line only beside other queries.
    ///
    /// With `split`, files stay [`Content::File`]; without, they are `<file name="…">` elements.
    /// The content mentions the variables of [`Query::shared`].
    pub fn result(&self, query: &Query, split: bool) -> Vec<Content> {
        if let Some(transform) = query.transform() {
            let mut whole = vec![Content::Transform(Box::new(transform.clone()))];
            if !split {
                label_files(&mut whole);
            }
            return match self.output {
                Output::Xml if self.queries.len() > 1 => vec![element(&query.name, [], whole)],
                Output::Text if self.queries.len() > 1 => vec![Content::Line(whole)],
                _ => whole,
            };
        }
        let items = Form { output: self.output, split, in_file: false }.items(&query.items);
        if self.output == Output::Xml && query.wrapped { vec![element(&query.name, [], items)] } else { items }
    }

    /// The name of the element around the results of all queries, if there is one.
    pub fn wrapper(&self) -> Option<&'static str> {
        (self.output == Output::Xml && self.queries.len() != 1).then_some("results")
    }
}

#[derive(Clone, Copy)]
struct Form {
    output: Output,
    split: bool,
    in_file: bool,
}

impl Form {
    fn items(self, items: &[Content]) -> Vec<Content> {
        items.iter().map(|item| self.item(item)).collect()
    }

    fn item(self, item: &Content) -> Content {
        let plain = match item {
            Content::For(scope, order, body) => return Content::For(scope.clone(), order.clone(), self.items(body)),
            Content::If(test, yes, no) => return Content::If(test.clone(), self.items(yes), self.items(no)),
            Content::File(name, items) if self.split => {
                return Content::File(name.clone(), Self { in_file: true, ..self }.items(items));
            }
            Content::File(name, items) => {
                let inside = Self { output: Output::Xml, in_file: true, ..self };
                element("file", [("name", name.clone())], inside.items(items))
            }
            Content::Value(text) if self.output == Output::Xml && !self.in_file => {
                element("value", [], vec![Content::Text(text.clone())])
            }
            Content::Value(text) => Content::Text(text.clone()),
            Content::Finding(_, _, message) if self.output == Output::Text => Content::Text(message.clone()),
            Content::Finding(severity, _, message) => element(
                "finding",
                [("severity", literal(severity.name(), message))],
                vec![Content::Text(message.clone())],
            ),
            Content::Assertion(it) if self.output == Output::Text => Content::Text(it.message.clone()),
            Content::Assertion(it) => assertion(it),
            other => other.clone(),
        };
        if self.output == Output::Text { Content::Line(vec![plain]) } else { plain }
    }
}

/// Puts an element in the place of each file of a transform.
fn label_files(content: &mut [Content]) {
    for piece in content {
        match piece {
            Content::Transform(transform) => {
                let rules = transform.modes.iter_mut().flat_map(|mode| &mut mode.rules);
                rules.for_each(|rule| label_files(&mut rule.content));
            }
            Content::Element(element) => label_files(&mut element.content),
            Content::For(_, _, body) => label_files(body),
            Content::If(_, yes, no) => _ = (label_files(yes), label_files(no)),
            Content::File(name, inside) => {
                label_files(inside);
                *piece = element("file", [("name", name.clone())], std::mem::take(inside));
            }
            _ => {}
        }
    }
}

fn assertion(Assertion { heading, message, notes, .. }: &Assertion) -> Content {
    let note = |((kind, name), text): (&(&str, String), &Expr)| {
        element(kind, [("id", literal(name, text))], vec![Content::Text(text.clone())])
    };
    let content = [Content::Text(message.clone())].into_iter().chain(heading.notes.iter().zip(notes).map(note));
    let attributes = [("severity", heading.severity.name()), ("pattern", &heading.name)];
    element("finding", attributes.map(|(name, value)| (name, literal(value, message))), content.collect())
}

/// A string at the place of `near`.
fn literal(text: &str, near: &Expr) -> Expr {
    Expr { kind: ExprKind::String(text.into()), ty: Type::Value(Scalar::String), approximate: false, span: near.span }
}

fn element<const N: usize>(name: &str, attributes: [(&str, Expr); N], content: Vec<Content>) -> Content {
    let fixed = |name| NodeName::Fixed(Name::plain(name));
    let attributes = attributes.map(|(name, value)| Attribute::New { name: fixed(name), value, condition: None });
    Content::Element(Box::new(Element { name: fixed(name), attributes: attributes.into(), content }))
}
