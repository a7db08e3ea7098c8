//! Reads the instructions of XSLT in functions, keys and variables as the XPath that means the same.

use patc_ir::plan::Name;
use patc_ir::value;
use patc_xml::Content;

use super::markup::Node;
use super::read::Reader;
use crate::frontends::xpath::ast::{Binder, Expr, ExprKind, TypeOperator};
use crate::frontends::xpath::types::SequenceType;
use crate::frontends::xpath::{FUNCTIONS, Function, Lexer, Problem, Variable};
use crate::limits;

impl<'f> Reader<'_, 'f> {
    pub fn function(&mut self, node: Node<'f>) {
        let Some(source) = self.files.required(node, "name") else { return };
        let name = match Lexer::new(&source, &|prefix| self.uri(node, prefix)).name("") {
            Ok(name) => name,
            Err(Problem::Invalid(error)) => return self.report(*error),
            Err(Problem::Unsupported(..)) => return,
        };
        let mut body = self.instructions(node);
        let mut declared = |node: Node<'f>| {
            self.declared_type(node).unwrap_or_else(|problem| {
                body = self.made(node, ExprKind::Broken(problem));
                None
            })
        };
        let params = node.children().filter(|it| it.xslt_name() == Some("param"));
        let params = params.map(|param| (param.get("name").unwrap_or_default().into(), declared(param))).collect();
        let result = declared(node);
        self.schema.library.functions.push(Function { name, params, result, body });
    }

    /// The refusal of an attribute on or above an element of XSLT that would change its meaning.
    pub fn unsupported_attribute(&self, node: Node<'f>) -> Option<Expr> {
        const NAMES: [&str; 6] =
            ["xpath-default-namespace", "use-when", "default-collation", "collation", "composite", "expand-text"];
        let matters = |it: Node<'_>, name| match it.get(name) {
            None | Some("" | "no" | "false" | "0" | "true()") => false,
            _ => name != "expand-text" || node.element.text().contains(['{', '}']),
        };
        let mut around =
            node.element.ancestors_or_self().map(|it| node.at(it)).take_while(|it| it.xslt_name().is_some());
        around
            .find_map(|it| Some(self.unsupported(it, format!("`{}`", NAMES.iter().find(|name| matters(it, **name))?))))
    }

    fn declared_type(&self, node: Node<'f>) -> Result<Option<SequenceType>, Problem> {
        node.source("as")
            .map(|source| Lexer::new(&source, &|prefix| self.uri(node, prefix)).sequence_type(false))
            .transpose()
    }

    /// A `let`, an `xsl:variable` or an `xsl:param`.
    pub fn variable(&self, node: Node<'f>) -> Variable {
        self.variable_at(node, 0)
    }

    fn variable_at(&self, node: Node<'f>, depth: usize) -> Variable {
        let name = self.files.required(node, "name").map(|name| name.text.trim().into()).unwrap_or_default();
        let has_type = node.get("as").is_some();
        let is_fixed = |it: Node<'_>| {
            it.name().or(it.xslt_name()).is_none() && it.element.attributes().all(|it| !it.value().contains('{'))
        };
        let value = match self.optional(node, if node.is("let") { "value" } else { "select" }) {
            Some(value) => value,
            None if node.children().next().is_some() && node.descendants().skip(1).all(is_fixed) => {
                self.own_nodes(node, has_type)
            }
            None if has_type => self.sequence(node, depth),
            None if node.element.content().next().is_none() => self.made(node, ExprKind::String(String::new())),
            None => self.text_node(node, self.sequence(node, depth), None),
        };
        let value = match self.declared_type(node) {
            Ok(Some(ty)) => value.like(ExprKind::Typed(TypeOperator::Require, value.clone().into(), ty)),
            Ok(None) => value,
            Err(problem) => value.like(ExprKind::Broken(problem)),
        };
        Variable { name, value }
    }

    /// Elements that are written out in a variable are read from the file of the rules.
    fn own_nodes(&self, node: Node<'f>, has_type: bool) -> Expr {
        let step = |it: patc_xml::Element<'_>| {
            let siblings = it.parent().into_iter().flat_map(|parent| parent.children());
            format!("/*[{}]", 1 + siblings.take_while(|sibling| sibling.name_range() != it.name_range()).count())
        };
        let path: String = node.element.ancestors_or_self().map(step).collect::<Vec<_>>().into_iter().rev().collect();
        self.parse(node, node.blamed(&format!("document(''){path}{}", if has_type { "/*" } else { "" })))
    }

    fn text_node(&self, node: Node<'f>, items: Expr, separator: Option<&str>) -> Expr {
        let text = |it: &str| Box::new(self.made(node, ExprKind::String(it.into())));
        let items = match &items.kind {
            // Text nodes follow each other closely, and values have a space between them.
            ExprKind::Sequence(all) if separator.is_none() => {
                items.like(ExprKind::Sequence(all.iter().map(|it| self.text_node(node, it.clone(), None)).collect()))
            }
            _ => items,
        };
        let separator = separator.unwrap_or(if gives_text(&items) { "" } else { " " });
        if self.schema.library.is_version_1 && separator.is_empty() {
            let joined = items.like(ExprKind::Call(Name::new("", FUNCTIONS, "string-join"), vec![items.clone()]));
            return items.like(ExprKind::Text(joined.into(), text("")));
        }
        items.like(ExprKind::Text(items.clone().into(), text(separator)))
    }

    /// What the content of an element gives.
    pub fn instructions(&self, node: Node<'f>) -> Expr {
        self.sequence(node, 0)
    }

    fn sequence(&self, node: Node<'f>, depth: usize) -> Expr {
        if let Some(refusal) = self.unsupported_attribute(node) {
            return refusal;
        }
        let mut later: Vec<Expr> = Vec::new();
        let together = |mut later: Vec<Expr>| match later.len() {
            1 => later.remove(0),
            _ => self.made(node, ExprKind::Sequence(later.into_iter().rev().collect())),
        };
        for content in node.element.content().collect::<Vec<_>>().into_iter().rev() {
            match content {
                Content::Text(text) if text.chars().all(value::is_space) => {}
                Content::Text(text) => later.push(self.literal_text(node, text)),
                Content::Element(element) => match node.at(element) {
                    child if child.xslt_name() == Some("param") => {}
                    child if child.xslt_name() == Some("variable") && depth <= limits::NESTING => {
                        let (Variable { name, value }, body) = (self.variable_at(child, depth + 1), together(later));
                        later = vec![self.made(child, ExprKind::Bind(Binder::Let, name, value.into(), body.into()))];
                    }
                    child => later.push(self.instruction(child, depth + 1)),
                },
            }
        }
        together(later)
    }

    fn literal_text(&self, node: Node<'f>, text: &str) -> Expr {
        self.text_node(node, self.made(node, ExprKind::String(text.into())), Some(" "))
    }

    pub fn instruction(&self, node: Node<'f>, depth: usize) -> Expr {
        let nothing = || self.made(node, ExprKind::Sequence(Vec::new()));
        let conditional = |node: Node<'f>, otherwise: Expr| {
            self.made(
                node,
                ExprKind::If(Box::new([self.required(node, "test"), self.sequence(node, depth), otherwise])),
            )
        };
        let separator = node.element.attribute("", "separator").map(|it| it.value());
        match node.xslt_name() {
            _ if depth > limits::NESTING => self.unsupported(node, "instructions that are nested this deeply"),
            Some("sequence" | "copy-of") => self.optional(node, "select").unwrap_or_else(|| self.sequence(node, depth)),
            Some("value-of") if separator.is_some_and(|it| it.contains('{')) => {
                self.unsupported(node, "a computed separator")
            }
            Some("value-of") => match self.optional(node, "select") {
                Some(items) => self.text_node(node, items, separator.or(Some(" "))),
                None => self.text_node(node, self.sequence(node, depth), separator.or(Some(""))),
            },
            Some("text") => {
                self.unsupported_attribute(node).unwrap_or_else(|| self.literal_text(node, &node.element.text()))
            }
            Some("if") => conditional(node, nothing()),
            Some("choose") => {
                node.children().collect::<Vec<_>>().into_iter().rev().fold(nothing(), |otherwise, branch| {
                    if branch.xslt_name() == Some("when") {
                        conditional(branch, otherwise)
                    } else {
                        self.sequence(branch, depth)
                    }
                })
            }
            Some("for-each") => {
                self.made(node, ExprKind::Map(self.required(node, "select").into(), self.sequence(node, depth).into()))
            }
            Some("message") if matches!(node.get("terminate"), None | Some("no")) => nothing(),
            Some(name) => self.unsupported(node, format!("`xsl:{name}`")),
            None => self.unsupported(node, "making new elements"),
        }
    }
}

/// Whether all that some instructions give are text nodes.
fn gives_text(items: &Expr) -> bool {
    match &items.kind {
        ExprKind::Text(..) => true,
        ExprKind::Sequence(all) => all.iter().all(gives_text),
        ExprKind::If(parts) => parts[1..].iter().all(gives_text),
        ExprKind::Map(_, body) | ExprKind::Bind(_, _, _, body) => gives_text(body),
        _ => false,
    }
}
