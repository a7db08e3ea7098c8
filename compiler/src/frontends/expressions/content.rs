//! Content: the elements, copies and text that a result is built of.

use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Axis, Count, Function, Kinds, NodeTest, Scalar, Type};
use patc_ir::{Diagnostic, Span};

use super::Lower;
use super::env::{Env, Meaning};
use crate::names::check_namespace;
use crate::syntax::ast::{Attribute, Element, Expr, ExprKind, Loop, SortKey, TagName, Template, Word};

/// Where content stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    /// Directly in a result: each value is an item of its own.
    Result,
    /// Directly in a file of `into`: items too, but no findings and no further files.
    File,
    /// In an element: values are text.
    Element,
}

impl Place {
    /// What puts a string there.
    fn text(self, string: Id) -> Op {
        if self == Self::Element { Op::Text(string) } else { Op::Value(string) }
    }
}

impl<'db> Lower<'db> {
    pub fn order_by(&mut self, keys: &'db [SortKey], env: &Env<'db>) -> Option<Vec<Id>> {
        self.all(keys, |lower, SortKey { key, descending }| {
            let (id, span) = lower.operand(key, env)?;
            let id = lower.one_value(id);
            let id = match lower.graph.ty(id) {
                Type::Value(Scalar::Boolean) => lower.string((id, span))?,
                _ if let Some(kind) = lower.moment_kind(id, env) => lower.convert(kind, (id, span))?,
                _ => lower.exact(id),
            };
            Some(lower.graph.add(Op::SortKey { key: id, descending: *descending }, span))
        })
    }

    pub fn template(&mut self, template: &'db Template, env: &Env<'db>) -> Option<Id> {
        let parts = self.all(&template.parts, |lower, part| lower.lower_as(part, env, Self::string))?;
        Some(self.concat(&parts, template.span))
    }

    pub fn contents(&mut self, content: &'db [Expr], env: &Env<'db>, place: Place) -> Option<Vec<Id>> {
        Some(self.all(content, |lower, it| lower.content(it, env, place))?.concat())
    }

    pub fn content(&mut self, content: &'db Expr, env: &Env<'db>, place: Place) -> Option<Vec<Id>> {
        match &content.kind {
            ExprKind::Parens(items) | ExprKind::Braces(items) => self.contents(items, env, place),
            ExprKind::Query(query) => Some(vec![self.query(query, env, place, None)?]),
            ExprKind::Element(element) => Some(vec![self.element(element, env)?]),
            ExprKind::Apply(apply) => Some(vec![self.apply_rules(apply, content.span, env)?]),
            ExprKind::Var(name) if let Some(Meaning::Content(given, written)) = env.find(name) => {
                self.given_content(given, written, place)
            }
            ExprKind::Call(name, args) if self.is_content(content, env) => {
                self.call_for_content((name, args), content.span, env, place)
            }
            ExprKind::Loop(Loop::For, graph, body) => {
                let (scope, env) = self.hiding_scope(graph, env);
                let body = self.bounded(content.span, |lower| lower.content(body, &env, place));
                Some(vec![self.graph.for_matches(scope?, Vec::new(), &body?)])
            }
            ExprKind::If(test, yes, no) => {
                let test = self.lower_as(test, env, Self::condition);
                let branches = self.all([yes, no], |lower, branch| lower.content(branch, env, place))?;
                Some(vec![self.graph.choose(test?, &branches[0], &branches[1])])
            }
            _ => {
                let id = self.expr(content, env)?;
                match self.graph.ty(id) {
                    Type::Nodes(_) => Some(vec![self.nodes_as_content(id, place)]),
                    Type::List(_) if let Op::List(members) = self.graph.op(id).clone() => {
                        self.all(members, |lower, item| lower.text(item, content.span, place))
                    }
                    Type::List(_) => {
                        let member = self.graph.node_of(id);
                        let text = self.text(member, content.span, place)?;
                        Some(vec![self.graph.for_each(member, id, &[text])])
                    }
                    _ => Some(vec![self.text(id, content.span, place)?]),
                }
            }
        }
    }

    fn text(&mut self, value: Id, span: Span, place: Place) -> Option<Id> {
        let text = self.string((value, span))?;
        Some(self.graph.apply(place.text(text)))
    }

    /// Elements are copied, and all other nodes are text.
    pub fn nodes_as_content(&mut self, set: Id, place: Place) -> Id {
        let nodes = self.graph.set(set);
        let (all_elements, no_elements) = (nodes.kinds == Kinds::ELEMENT, !nodes.kinds.meets(Kinds::ELEMENT));
        let at_once = nodes.count == Count::One || place == Place::Element;
        if at_once && all_elements {
            return self.graph.apply(Op::Copy(set));
        }
        if at_once && no_elements {
            let text = if nodes.count == Count::Many {
                let args =
                    [self.graph.apply(Op::Each(Scalar::String, set)), self.graph.apply(Op::String(String::new()))];
                self.graph.call(Function::Join, &args)
            } else {
                self.graph.string(set)
            };
            return self.graph.apply(place.text(text));
        }
        let node = self.graph.node_of(set);
        let body = if all_elements || no_elements {
            self.nodes_as_content(node, place)
        } else {
            let element = self.graph.step(node, Axis::Itself, NodeTest::Any, &[], self.graph.span(set));
            let (test, copy) = (self.graph.non_empty(element), self.nodes_as_content(element, place));
            let text = self.graph.string(node);
            let text = self.graph.apply(place.text(text));
            self.graph.choose(test, &[copy], &[text])
        };
        self.graph.for_each(node, set, &[body])
    }

    fn element(&mut self, element: &'db Element, env: &Env<'db>) -> Option<Id> {
        let mut env = env.clone();
        let mut attributes = Vec::new();
        for attribute in &element.attributes {
            match attribute {
                Attribute::Named(TagName::Fixed(name), uri) if name.text.split(':').next() == Some("xmlns") => {
                    self.declare(name, uri, &mut env);
                }
                _ => attributes.push(attribute),
            }
        }
        let name = self.tag_name(&element.name, Function::ElementName, &env.constructed_namespace, &env);
        let attributes = self.all(attributes, |lower, attribute| match attribute {
            Attribute::Copied(nodes) => {
                let set = lower.attribute_set(nodes, &env)?;
                Some(lower.graph.apply(Op::CopyAttributes(set)))
            }
            Attribute::Named(name, value) => {
                let (name, value) =
                    (lower.tag_name(name, Function::AttributeName, "", &env), lower.template(value, &env));
                Some(lower.graph.apply(Op::Attribute { name: name?, value: value?, condition: None }))
            }
        });
        let content = self.contents(&element.content, &env, Place::Element);
        let (mut attributes, content) = (attributes?, content?);
        attributes.splice(..0, self.applied_attributes(&content));
        Some(self.graph.element(name?, &attributes, &content))
    }

    fn declare(&mut self, name: &Word, uri: &Template, env: &mut Env<'db>) {
        let uri = match &uri.parts[..] {
            [] => "",
            [Expr { kind: ExprKind::Text(uri), .. }] => uri,
            _ => return self.report(Diagnostic::error("a namespace cannot be computed").at(uri.span, "write it out")),
        };
        let prefix = name.text.strip_prefix("xmlns:").unwrap_or_default();
        if let Some(error) = check_namespace(prefix, uri, name.span) {
            self.report(error);
        }
        match prefix {
            "" => env.constructed_namespace = uri.into(),
            _ => env.prefixes = env.prefixes.iter().cloned().chain([(prefix.into(), uri.into())]).collect(),
        }
    }

    fn tag_name(&mut self, name: &'db TagName, cleaned: Function, namespace: &str, env: &Env<'db>) -> Option<Id> {
        match name {
            TagName::Fixed(word) => {
                let name = self.name(word, namespace, env)?;
                Some(self.graph.add(Op::FixedName(name), word.span))
            }
            TagName::Current(span) => self.name_of_rule(*span, env),
            TagName::Computed(text) => {
                let text = self.lower_as(text, env, Self::string)?;
                let local = self.graph.call(cleaned, &[text]);
                Some(self.graph.apply(Op::ComputedName { namespace: namespace.into(), local }))
            }
        }
    }

    /// A set that is to be copied into a start tag.
    pub fn attribute_set(&mut self, nodes: &'db Expr, env: &Env<'db>) -> Option<Id> {
        let set = self.expr(nodes, env)?;
        if self.graph.ty(set).nodes().is_some_and(|nodes| nodes.kinds.within(Kinds::ATTRIBUTE)) {
            return Some(set);
        }
        let error = Diagnostic::error("only attributes can be copied into a start tag")
            .at(nodes.span, "this can be something else");
        self.fail(error.hint("to make an attribute of a value, write `name=\"{…}\"`"))
    }
}
