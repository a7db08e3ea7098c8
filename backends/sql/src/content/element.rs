//! New elements: with `XMLELEMENT` where it can write their names, otherwise as text.

use patc_ir::html::{END_TAG, RAW, VOID, XHTML, is_among, is_html};
use patc_ir::plan::{Content, Element, Expr, ExprKind, Name, NodeName, Scalar, Type};

use super::tag::{Attributes, Tag};
use super::{Form, Pieces, Spot};
use crate::code::{LONGEST_IDENTIFIER, Sql, commas, sql};
use crate::printer::Printer;

/// What HTML does with an element because of its name.
#[derive(Clone, Copy)]
pub enum Rule {
    /// It has no end tag.
    Void,
    /// Its text is not escaped.
    Raw,
}

impl Rule {
    fn names(self) -> &'static [&'static str] {
        match self {
            Self::Void => &VOID,
            Self::Raw => &RAW,
        }
    }

    fn covers(self, name: &Name) -> bool {
        is_among(self.names(), &name.namespace, &name.local)
    }

    pub fn test(self, tag: &Tag) -> Sql {
        let local = crate::tree::local_part(&tag.name);
        let names = Sql::text(&format!("{{{}}}", self.names().join(",")));
        sql!("lower($0 COLLATE \"C\") = ANY ($1) AND @2 IN ('', $3)", local, names, tag.uri, Sql::text(XHTML))
    }
}

/// An end tag in a document's text must not end a script.
pub fn raw(text: &Sql) -> Sql {
    sql!("replace($0, $1, $2)", text, Sql::text(END_TAG.0), Sql::text(END_TAG.1))
}

pub fn is_printed_number(text: &Expr) -> bool {
    matches!(&text.kind, ExprKind::Convert(_, from) if from.ty == Type::Value(Scalar::Number))
}

/// Whether `XMLELEMENT` leaves a name as it is.
fn is_writable(name: &str) -> bool {
    name.len() <= LONGEST_IDENTIFIER && !name.contains("_x") && name.chars().all(|c| c <= 'ÿ')
}

/// Whether content has only text and new elements with fixed names, so that nothing in it has to be parsed.
fn is_simple(content: &[Content]) -> bool {
    content.iter().all(|piece| match piece {
        Content::Text(_) => true,
        Content::Element(element) => matches!(element.name, NodeName::Fixed(_)) && is_simple(&element.content),
        _ => false,
    })
}

/// Whether content has text outside its elements.
fn has_text(content: &[Content]) -> bool {
    content.iter().any(|piece| match piece {
        Content::For(_, _, body) => has_text(body),
        Content::If(_, yes, no) => has_text(yes) || has_text(no),
        other => matches!(other, Content::Text(_)),
    })
}

impl<'p> Printer<'p> {
    /// Content as arguments of `XMLELEMENT`.
    pub(super) fn as_xml(&mut self, content: &'p [Content], spot: &Spot) -> Vec<Sql> {
        let is_made = |piece: &Content| matches!(piece, Content::Text(_) | Content::Element(_));
        let argument = |run: &'p [Content]| {
            let mut pieces = Pieces::default();
            match run {
                [Content::Text(text)] => return self.expr(text),
                [Content::Element(element)] => {
                    let attributes = self.attributes(&element.attributes, None);
                    if let Some(made) = self.xmlelement(element, &attributes, spot) {
                        return made;
                    }
                    self.tags(element, attributes, spot, &mut pieces);
                }
                _ => self.write(run, spot, &mut pieces),
            }
            let mut text = pieces.finish();
            if has_text(run) {
                // `XMLELEMENT` drops a line feed at the start of an argument of type `xml`.
                text = sql!("regexp_replace($0, $1, '&#xA;')", text, Sql::text("^\n"));
            }
            sql!("XMLPARSE(CONTENT $0)", text)
        };
        content.chunk_by(|a, b| !is_made(a) && !is_made(b)).map(argument).collect()
    }

    pub(super) fn element(&mut self, element: &'p Element, spot: &Spot, out: &mut Pieces) {
        let attributes = self.attributes(&element.attributes, None);
        let suits = spot.form == Form::Xml && is_simple(&element.content);
        match if suits { self.xmlelement(element, &attributes, spot) } else { None } {
            Some(made) => out.push(sql!("$0::text", made)),
            None => self.tags(element, attributes, spot, out),
        }
    }

    fn xmlelement(&mut self, element: &'p Element, attributes: &Attributes, spot: &Spot) -> Option<Sql> {
        let (NodeName::Fixed(name), Some(fixed)) = (&element.name, attributes.fixed()) else { return None };
        let (mut all, inside) = spot.declare(name, &fixed);
        all.extend(fixed.into_iter().map(|(name, value)| (name.to_string(), value)));
        if !is_writable(&name.to_string()) || all.iter().any(|(name, _)| !is_writable(name)) {
            return None;
        }
        let all: Vec<Sql> = all.iter().map(|(name, value)| sql!("$0 AS $1", value, Sql::name(name))).collect();
        let mut arguments = vec![sql!("NAME $0", Sql::name(&name.to_string()))];
        arguments.extend((!all.is_empty()).then(|| sql!("xmlattributes($0)", commas(&all))));
        arguments.extend(self.as_xml(&element.content, &inside));
        Some(sql!("xmlelement($0)", commas(&arguments)))
    }

    fn tags(&mut self, element: &'p Element, attributes: Attributes, spot: &Spot, out: &mut Pieces) {
        let (name, uri) = match &element.name {
            NodeName::Fixed(name) => return self.fixed_tags(name, element, attributes, spot, out),
            NodeName::Computed(uri, local) => (self.expr(local), Sql::text(uri)),
            NodeName::Of(nodes) => {
                let node = self.first(nodes);
                (self.name_of(&node), self.uri_of(&node))
            }
            _ => (self.refuse(self.span), Sql::text("")),
        };
        let alias = self.alias("tag");
        let tag = Tag { name: alias.column("name"), uri: alias.column("uri") };
        let mut inside = tag.inside(spot);
        if let NodeName::Computed(uri, _) = &element.name {
            inside.default = Some(uri.clone());
        }
        let start = sql!("'<', $0, $1", tag.name, tag.declaration_unless(&spot.in_force()));
        let start = commas(&Vec::from_iter([start].into_iter().chain(self.any_attributes(attributes, &tag))));
        let (mut content, mut end) = (self.text(&element.content, &inside), sql!("'</' || $0 || '>'", tag.name));
        if spot.form == Form::Html {
            let script = raw(&self.text(&element.content, &Spot::top(Form::Plain)));
            content = sql!("CASE WHEN $0 THEN $1 ELSE $2 END", Rule::Raw.test(&tag), script, content);
            end = sql!("CASE WHEN $0 THEN '' ELSE $1 END", Rule::Void.test(&tag), end);
        }
        out.push(sql!(
            "(SELECT concat($0, '>', $1, $2) FROM (SELECT $3 AS name, $4 AS uri OFFSET 0) AS $5)",
            start,
            content,
            end,
            name,
            uri,
            alias
        ));
    }

    fn fixed_tags(&mut self, name: &Name, element: &'p Element, attributes: Attributes, spot: &Spot, out: &mut Pieces) {
        let fixed = attributes.fixed();
        let (declarations, mut inside) = spot.declare(name, fixed.as_deref().unwrap_or_default());
        out.literal(&format!("<{name}"));
        declarations.iter().for_each(|(name, uri)| out.push(super::tag::attribute(name, uri)));
        match fixed {
            Some(fixed) => {
                fixed.iter().for_each(|(name, value)| out.push(super::tag::attribute(&name.to_string(), value)))
            }
            None => {
                let tag = Tag { name: Sql::text(&name.to_string()), uri: Sql::text(&name.namespace) };
                self.any_attributes(attributes, &tag).into_iter().for_each(|all| out.push(all));
                // A copied attribute may have bound one of them otherwise.
                inside.prefixes.clear();
            }
        }
        let follows = |rule: Rule| spot.form == Form::Html && rule.covers(name);
        if element.content.is_empty() && (spot.form == Form::Xml || !is_html(&name.namespace)) {
            return out.literal("/>");
        }
        out.literal(">");
        if follows(Rule::Raw) {
            out.push(raw(&self.text(&element.content, &Spot::top(Form::Plain))));
        } else {
            self.write(&element.content, &inside, out);
        }
        if !follows(Rule::Void) {
            out.literal(&format!("</{name}>"));
        }
    }
}
