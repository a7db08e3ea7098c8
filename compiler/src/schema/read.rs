//! Reads the components of one XSD file.

use patc_ir::plan::Name;
use patc_ir::{Diagnostic, Origin, Span};
use patc_xml::Element;

use super::model::{
    Body, Component, Declaration, Definition, Id, Kind, MARKS, Marks, Occurs, Part, Wildcard, Written, XSD,
};
use super::table::Table;
use super::xml::{self, attribute};
use crate::syntax::words;

pub struct FileReader<'a, 'x> {
    table: &'a mut Table,
    origin: Origin,
    root: Element<'x>,
    namespace: &'a str,
    /// Inside `xs:redefine`: the id of the name being redefined, and the id that its old meaning will have.
    redefining: Option<(Id, Id)>,
    /// Components that have an id and no body yet. A list in place of recursion lets a file nest to any depth.
    pending: Vec<(Id, Element<'x>)>,
}

impl<'a, 'x> FileReader<'a, 'x> {
    pub fn read(table: &'a mut Table, origin: Origin, root: Element<'x>, namespace: &'a str, own: bool) {
        for (prefix, uri) in root.declarations() {
            table.suggest_prefix(prefix, uri);
        }
        let mut reader = Self { table, origin, root, namespace, redefining: None, pending: Vec::new() };
        for node in children(root) {
            match node.local_name() {
                "include" | "import" | "notation" | "defaultOpenContent" => {}
                "redefine" | "override" => children(node).for_each(|inner| reader.replacement(node, inner)),
                _ => reader.global(node, own),
            }
        }
    }

    fn global(&mut self, node: Element<'x>, own: bool) {
        let Some((kind, name)) = self.heading(node) else { return };
        let span = self.place(node, "name");
        if let Some(id) = self.table.define(kind, name, span, own) {
            self.fill(id, node);
        }
    }

    fn replacement(&mut self, parent: Element, node: Element<'x>) {
        let Some((kind, name)) = self.heading(node) else { return };
        let span = self.place(node, "name");
        let named = self.table.mention(kind, name.clone(), span);
        let id = self.table.add(Component::new(kind, name, span, Body::Undefined));
        self.table.replacements.push((named, id));
        self.redefining = Some((named, id)).filter(|_| parent.local_name() == "redefine");
        self.fill(id, node);
        self.redefining = None;
    }

    fn heading(&mut self, node: Element) -> Option<(Kind, Name)> {
        let kind = match node.local_name() {
            "element" => Kind::Element,
            "attribute" => Kind::Attribute,
            "complexType" | "simpleType" => Kind::Type,
            "group" => Kind::Group,
            "attributeGroup" => Kind::AttributeGroup,
            _ => return self.misplaced(node),
        };
        Some((kind, Name::new("", self.namespace, self.name(node)?)))
    }

    /// Reads a component and all that stands in it.
    fn fill(&mut self, id: Id, node: Element<'x>) {
        self.pending.push((id, node));
        while let Some((id, node)) = self.pending.pop() {
            let body = match node.local_name() {
                "element" | "attribute" => self.declaration(self.table.components[id.0].kind, node),
                "any" | "anyAttribute" => Body::Wildcard(self.wildcard(node)),
                "simpleType" => Body::Definition(self.simple_type(node)),
                _ => Body::Definition(self.definition(id, node)),
            };
            let marks = self.marks(node);
            let component = &mut self.table.components[id.0];
            (component.body, component.marks, component.documentation) = (body, marks, documentation(node));
        }
    }

    fn nested(&mut self, kind: Kind, name: Name, node: Element<'x>) -> Id {
        let span = self.place(node, if attribute(node, "ref").is_some() { "ref" } else { "name" });
        let id = self.table.add(Component::new(kind, name, span, Body::Undefined));
        self.pending.push((id, node));
        id
    }

    fn declaration(&mut self, kind: Kind, node: Element<'x>) -> Body {
        if let Some(target) = self.reference(kind, node, "ref") {
            return Body::Reference(target);
        }
        let mut ty = self.reference(Kind::Type, node, "type");
        for child in children(node) {
            match child.local_name() {
                "complexType" | "simpleType" => ty = Some(self.nested(Kind::Type, Name::plain(""), child)),
                "unique" | "key" | "keyref" | "alternative" => {}
                _ => _ = self.misplaced::<()>(child),
            }
        }
        let heads = self.references(Kind::Element, node, "substitutionGroup");
        Body::Declaration(Declaration { ty, heads, is_abstract: is_true(node, "abstract") })
    }

    fn simple_type(&mut self, node: Element<'x>) -> Definition {
        let mut base = None;
        for child in children(node) {
            base = self.reference(Kind::Type, child, "base");
            // Lists and unions are text like any other, but a name in them must exist.
            self.references(Kind::Type, child, "itemType");
            self.references(Kind::Type, child, "memberTypes");
            for inner in children(child).filter(|inner| inner.local_name() == "simpleType") {
                let inner = self.nested(Kind::Type, Name::plain(""), inner);
                base = base.or(Some(inner).filter(|_| child.local_name() == "restriction"));
            }
        }
        Definition { base: self.before_redefinition(base), text: true, ..Definition::default() }
    }

    fn definition(&mut self, id: Id, node: Element<'x>) -> Definition {
        let choice = node.local_name() == "choice";
        let mut definition = Definition { text: is_true(node, "mixed"), choice, ..Definition::default() };
        let mut holder = node;
        if let Some(content) = children(node).find(|child| child.local_name().ends_with("Content"))
            && content.local_name() != "openContent"
            && let Some(derivation) = children(content).next()
        {
            definition.text |= content.local_name() == "simpleContent" || is_true(content, "mixed");
            definition.extends = derivation.local_name() == "extension";
            definition.base = self.required(Kind::Type, derivation, "base");
            if self.redefining.is_some_and(|(_, new)| new == id) {
                definition.base = self.before_redefinition(definition.base);
            }
            holder = derivation;
        }
        definition.parts = children(holder).filter_map(|child| self.part(child)).collect();
        definition
    }

    fn part(&mut self, node: Element<'x>) -> Option<Part> {
        let anonymous = Name::plain("");
        let (id, occurs) = match node.local_name() {
            "element" => (self.local(Kind::Element, node, "elementFormDefault")?, self.occurs(node)),
            "attribute" => {
                let occurs = match attribute(node, "use") {
                    Some("required") => Occurs::ONCE,
                    Some("prohibited") => Occurs::NEVER,
                    _ => Occurs::OPTIONAL,
                };
                (self.local(Kind::Attribute, node, "attributeFormDefault")?, occurs)
            }
            "sequence" | "choice" | "all" => (self.nested(Kind::Group, anonymous, node), self.occurs(node)),
            "group" => (self.group(Kind::Group, node)?, self.occurs(node)),
            "attributeGroup" => (self.group(Kind::AttributeGroup, node)?, Occurs::ONCE),
            "any" => (self.nested(Kind::Element, anonymous, node), self.occurs(node)),
            "anyAttribute" => (self.nested(Kind::Attribute, anonymous, node), Occurs::ANY),
            "openContent" => (self.nested(Kind::Group, anonymous, node), Occurs::ANY),
            "assert" | "assertion" => return None,
            // The facets of simple content.
            _ if node.parent().is_some_and(|parent| parent.local_name() == "restriction") => return None,
            _ => return self.misplaced(node),
        };
        Some(Part { id, occurs })
    }

    fn local(&mut self, kind: Kind, node: Element<'x>, default_form: &str) -> Option<Id> {
        if attribute(node, "ref").is_some() {
            return Some(self.nested(kind, Name::plain(""), node));
        }
        let qualified = attribute(node, "form").or(attribute(self.root, default_form)) == Some("qualified");
        let namespace = attribute(node, "targetNamespace").unwrap_or(if qualified { self.namespace } else { "" });
        let name = Name::new("", namespace, self.name(node)?);
        Some(self.nested(kind, name, node))
    }

    fn group(&mut self, kind: Kind, node: Element) -> Option<Id> {
        self.marks(node);
        let group = self.required(kind, node, "ref");
        self.before_redefinition(group)
    }

    fn before_redefinition(&self, id: Option<Id>) -> Option<Id> {
        id.map(|id| self.redefining.filter(|(named, _)| *named == id).map_or(id, |(_, old)| old))
    }

    fn wildcard(&self, node: Element) -> Wildcard {
        let listed = |list: &str| {
            let uris = list.split_whitespace().map(|word| match word {
                "##targetNamespace" => self.namespace.to_owned(),
                "##local" => String::new(),
                uri => uri.to_owned(),
            });
            uris.collect()
        };
        match attribute(node, "namespace") {
            None | Some("##any") => Wildcard::Except(listed(attribute(node, "notNamespace").unwrap_or_default())),
            Some("##other") => Wildcard::Except(listed("##targetNamespace ##local")),
            Some(list) => Wildcard::Only(listed(list)),
        }
    }

    fn occurs(&mut self, node: Element) -> Occurs {
        let mut bound = |name| match attribute(node, name) {
            None => 1,
            Some("unbounded") if name == "maxOccurs" => Occurs::UNBOUNDED,
            Some(text) => {
                let digits = text.strip_prefix('+').unwrap_or(text);
                if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
                    let expected = if name == "maxOccurs" { "a whole number or `unbounded`" } else { "a whole number" };
                    self.error(format!("`{name}` must be {expected}"), node, name);
                }
                digits.parse().unwrap_or(Occurs::UNBOUNDED)
            }
        };
        Occurs { min: bound("minOccurs"), max: bound("maxOccurs") }
    }

    fn marks(&mut self, node: Element) -> Option<Box<Marks>> {
        let mut written = node.attributes().filter(|found| found.namespace() == MARKS).peekable();
        let first = Span::new(self.origin, written.peek()?.name_range());
        if !matches!(node.local_name(), "element" | "attribute") {
            let error = Diagnostic::error("a mark can stand only on `xs:element` and `xs:attribute`");
            self.table.diagnostics.push(error.at(first, ""));
            return None;
        }
        let namespaces = node.namespaces().filter(|(prefix, _)| !prefix.is_empty());
        let namespaces = namespaces.map(|(prefix, uri)| (prefix.into(), uri.into())).collect();
        let mut marks = Marks { span: first, mark: None, condition: None, order: None, rename: None, namespaces };
        for found in written {
            let value = Some(Written { text: found.value().into(), span: Span::new(self.origin, found.value_range()) });
            match found.local_name() {
                "mark" => marks.mark = value,
                "where" => marks.condition = value,
                "order" => marks.order = value,
                "as" => marks.rename = value,
                other => self.table.diagnostics.push(
                    Diagnostic::error(format!("there is no mark attribute `{other}`"))
                        .at(Span::new(self.origin, found.name_range()), "")
                        .hint("there are `mark`, `where`, `order` and `as`"),
                ),
            }
        }
        Some(Box::new(marks))
    }

    fn name<'n>(&mut self, node: Element<'n>) -> Option<&'n str> {
        match attribute(node, "name") {
            Some(name) if is_name(name) => return Some(name),
            Some(name) => self.error(format!("`{name}` is not an XML name without a colon"), node, "name"),
            None => self.error(format!("this `{}` has no `name`", node.local_name()), node, ""),
        }
        None
    }

    fn required(&mut self, kind: Kind, node: Element, name: &str) -> Option<Id> {
        if attribute(node, name).is_none() {
            self.error(format!("this `{}` has no `{name}`", node.local_name()), node, "");
        }
        self.reference(kind, node, name)
    }

    fn reference(&mut self, kind: Kind, node: Element, name: &str) -> Option<Id> {
        self.resolve(kind, node, name, attribute(node, name)?)
    }

    fn references(&mut self, kind: Kind, node: Element, name: &str) -> Vec<Id> {
        let qnames = attribute(node, name).unwrap_or_default().split_whitespace();
        qnames.filter_map(|qname| self.resolve(kind, node, name, qname)).collect()
    }

    fn resolve(&mut self, kind: Kind, node: Element, name: &str, qname: &str) -> Option<Id> {
        let Some((namespace, local)) = node.expand(qname).filter(|(_, local)| is_name(local)) else {
            self.error(format!("`{qname}` is not a name with a declared prefix"), node, name);
            return None;
        };
        let adopted = namespace.is_empty() && attribute(self.root, "targetNamespace").is_none();
        let expanded = Name::new("", if adopted { self.namespace } else { namespace }, local);
        let span = self.place(node, name);
        Some(self.table.mention(kind, expanded, span))
    }

    fn misplaced<T>(&mut self, node: Element) -> Option<T> {
        let parent = node.parent().map_or("", |parent| parent.local_name());
        self.error(format!("XML Schema has no `{}` in `{parent}`", node.local_name()), node, "");
        None
    }

    fn place(&self, node: Element, attribute: &str) -> Span {
        xml::place(self.origin, node, attribute)
    }

    fn error(&mut self, message: String, node: Element, attribute: &str) {
        self.table.diagnostics.push(Diagnostic::error(message).at(self.place(node, attribute), ""));
    }
}

/// The XSD elements in one, but for annotations.
fn children<'a>(node: Element<'a>) -> impl Iterator<Item = Element<'a>> {
    node.children().filter(|child| child.namespace() == XSD && child.local_name() != "annotation")
}

fn is_name(text: &str) -> bool {
    !text.is_empty() && words::name(text) == text
}

fn is_true(node: Element, name: &str) -> bool {
    matches!(attribute(node, name), Some("true" | "1"))
}

fn documentation(node: Element) -> String {
    let annotations = node.children().filter(|child| child.is(XSD, "annotation"));
    let notes = annotations.flat_map(|note| note.children()).filter(|note| note.is(XSD, "documentation"));
    let lines = notes.map(|note| {
        // UBL and other CCTS schemas hold a record here, of which one field is prose.
        let prose = note.descendants_or_self().find(|field| field.local_name() == "Definition").unwrap_or(note);
        prose.text().split_whitespace().collect::<Vec<_>>().join(" ")
    });
    lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}
