//! Elements to the model of a rule set.

use std::collections::{HashMap, HashSet};

use patc_ir::{Diagnostic, value};

use super::embedded;
use super::markup::{Files, NAMESPACES, Node};
use super::model::{Pattern, Rule, Schema, Stray};
use crate::db::{Options, report};
use crate::frontends::xpath::ast::{Expr, ExprKind};
use crate::frontends::xpath::{Key, Problem, Source, Variable, parse};
use crate::suggest::{did_you_mean, one_of};

/// These only document the rules.
const PROSE: &[&str] = &["title", "p"];

pub struct Reader<'r, 'f> {
    pub files: &'r Files<'f>,
    pub schema: Schema,
    /// The elements directly in the schema.
    top: Vec<Node<'f>>,
    /// Those of the abstract pattern at hand.
    params: HashMap<&'f str, Source>,
    /// Abstract patterns and rules, diagnostics and properties, by the name of their element and their id.
    pub declared: HashMap<(&'f str, &'f str), Node<'f>>,
    /// The abstract rules of the pattern at hand, which hide those of others.
    own_rules: HashMap<&'f str, Node<'f>>,
    rule_names: HashSet<String>,
}

pub fn read<'f>(files: &Files<'f>, root: Node<'f>) -> Schema {
    let top = if root.is("schema") { files.children(root) } else { embedded::declarations(files, root) };
    let (schema, params, declared, own_rules, rule_names) = Default::default();
    let mut reader = Reader { files, schema, top, params, declared, own_rules, rule_names };
    reader.header(root);
    reader.declarations();
    let active = reader.phase(root);
    for (node, number) in reader.top.clone().into_iter().filter(|it| is_pattern(*it)).zip(1..) {
        if active.as_ref().is_none_or(|active| node.get("id").is_some_and(|id| active.contains(id))) {
            reader.pattern(node, number);
        } else {
            let model = node.get("is-a").and_then(|id| reader.declared.get(&("pattern", id)).copied());
            let assertions = model.unwrap_or(node).descendants().filter(|it| it.is("assert") || it.is("report"));
            reader.schema.idle.extend(assertions.filter_map(|it| it.get("id")).map(String::from));
        }
    }
    reader.schema
}

/// Outside a schema, a rule can stand for a pattern of its own.
fn is_pattern(node: Node<'_>) -> bool {
    matches!(node.name(), Some("pattern" | "group" | "rule")) && !is_abstract(node)
}

fn is_abstract(node: Node<'_>) -> bool {
    node.get("abstract") == Some("true")
}

pub fn is_variable(node: Node<'_>) -> bool {
    node.is("let") || matches!(node.xslt_name(), Some("variable" | "param"))
}

impl<'f> Reader<'_, 'f> {
    pub fn report(&self, diagnostic: Diagnostic) {
        report(self.files.db, diagnostic);
    }

    /// A prefix means what an `ns` says, or else what the XML declares. In XSLT it is the other way round.
    pub fn uri(&self, node: Node<'f>, prefix: &str) -> Option<String> {
        let by_ns = || self.schema.namespaces.iter().find(|(known, _)| known == prefix).map(|(_, uri)| uri.as_str());
        let by_xml = || node.element.namespaces().find(|(known, _)| *known == prefix).map(|(_, uri)| uri);
        if node.xslt_name().is_some() { by_xml().or_else(by_ns) } else { by_ns().or_else(by_xml) }.map(String::from)
    }

    pub fn parse(&self, node: Node<'f>, source: Source) -> Expr {
        if let Some(refusal) = self.unsupported_attribute(node) {
            return refusal;
        }
        let expr = parse(source.with_params(|name| self.params.get(name)), &|prefix| self.uri(node, prefix));
        if let ExprKind::Broken(Problem::Invalid(error)) = &expr.kind {
            self.report((**error).clone());
        }
        expr
    }

    pub fn optional(&self, node: Node<'f>, attribute: &str) -> Option<Expr> {
        node.source(attribute).map(|source| self.parse(node, source))
    }

    pub fn required(&self, node: Node<'f>, attribute: &str) -> Expr {
        self.parse(node, self.files.required(node, attribute).unwrap_or_else(|| node.blamed("()")))
    }

    /// An expression that stands for an element.
    pub fn made(&self, node: Node<'f>, kind: ExprKind) -> Expr {
        Expr::of(kind, &node.blamed(node.element.local_name()).into())
    }

    pub fn unsupported(&self, node: Node<'f>, what: impl Into<String>) -> Expr {
        self.made(node, ExprKind::Broken(Problem::Unsupported(node.span(), what.into())))
    }

    /// An element of Schematron that is not known here would otherwise be passed over in silence.
    pub fn reject(&self, node: Node<'f>, known: &[&str]) {
        if let Some(name) = node.name().filter(|name| !known.contains(name) && !PROSE.contains(name)) {
            let error = Diagnostic::error(format!("`{name}` cannot stand here")).at(node.span(), "unexpected");
            self.report(error.hints(did_you_mean(name, known.iter().copied(), "")));
        }
    }

    /// Notes the assertions in a foreign element.
    pub fn note_strays(&mut self, node: Node<'f>) {
        let is_assertion = |it: &Node| {
            let name = it.name().or(it.element.namespace().is_empty().then(|| it.element.local_name()));
            matches!(name, Some("assert" | "report")) && it.get("test").is_some()
        };
        if node.name().is_none() && !is_variable(node) {
            let name = |it: Node| it.get("id").or(it.get("test")).unwrap_or_default().into();
            let stray = |it| Stray { name: name(it), span: it.span(), foreign: node.span() };
            self.schema.strays.extend(node.descendants().filter(is_assertion).map(stray));
        }
    }

    fn header(&mut self, root: Node<'f>) {
        let schema = root.descendants().find(|node| node.is("schema"));
        let default = if root.is("schema") { "xslt" } else { "xslt2" };
        let binding = schema.and_then(|it| it.get("queryBinding")).unwrap_or(default).to_lowercase();
        let library = &mut self.schema.library;
        library.is_version_1 = matches!(&*binding, "xslt" | "xslt1" | "exslt" | "xpath");
        (library.file, library.today) =
            (root.path().into(), Options::get(self.files.db).today(self.files.db).map(String::from));
        if !library.is_version_1 && !matches!(&*binding, "xslt2" | "xslt3" | "xpath2" | "xpath3" | "xpath31") {
            let error = Diagnostic::error(format!("there is no query binding `{binding}`"));
            self.report(
                error
                    .at(schema.unwrap_or(root).place("queryBinding"), "unknown")
                    .hint("choose xslt, exslt, xslt2 or xslt3"),
            );
        }
        for node in self.top.clone() {
            if node.is("ns")
                && let [Some(prefix), Some(uri)] = ["prefix", "uri"].map(|it| self.files.required(node, it))
            {
                self.schema.namespaces.push((prefix.text.trim().into(), uri.text));
            } else if node.is("title") && self.schema.title.is_none() {
                self.schema.title = Some(node.element.text().split_whitespace().collect::<Vec<_>>().join(" "));
            }
        }
    }

    fn declarations(&mut self) {
        const KNOWN: &[&str] =
            &["ns", "let", "phase", "pattern", "group", "rule", "rules", "diagnostics", "properties"];
        for node in self.top.clone() {
            self.reject(node, KNOWN);
            self.note_strays(node);
            let inside = if node.name().is_some() { self.files.children(node) } else { Vec::new() };
            for it in inside.into_iter().chain([node]) {
                let is_shared = is_abstract(it) || it.is("diagnostic") || it.is("property") || node.is("rules");
                self.declared.extend(it.name().zip(it.get("id")).filter(|_| is_shared).map(|key| (key, it)));
            }
            match node.xslt_name() {
                Some("function") => self.function(node),
                Some("key") => {
                    let value = self.optional(node, "use").unwrap_or_else(|| self.instructions(node));
                    self.key(node, self.required(node, "match"), value);
                }
                Some("decimal-format") if node.get("name").is_none() => self.schema.library.has_decimal_format = true,
                _ => {}
            }
        }
        self.schema.variables = self.variables(&self.top);
        for (name, text) in Options::get(self.files.db).params(self.files.db) {
            match self.schema.variables.iter_mut().find(|variable| variable.name == *name) {
                Some(Variable { value, .. }) => {
                    let [text, separator] = [text, ""].map(|it| value.like(ExprKind::String(it.into())).into());
                    let text = value.like(ExprKind::Text(text, separator));
                    *value = value.like(ExprKind::Call(
                        patc_ir::plan::Name::new("", crate::frontends::xpath::FUNCTIONS, "data"),
                        vec![text],
                    ));
                }
                None => self.report(Diagnostic::error(format!("the schema has no variable called `{name}`"))),
            }
            if let Some(c) = text.chars().find(|&c| !value::is_xml_char(c)) {
                self.report(crate::syntax::not_xml(u32::from(c)));
            }
        }
    }

    pub fn key(&mut self, node: Node<'f>, nodes: Expr, value: Expr) {
        let name = self.files.required(node, "name").map(|name| name.text.trim().into());
        self.schema.library.keys.extend(name.map(|name| Key { name, nodes, value }));
    }

    /// The variables among some elements.
    pub fn variables(&self, nodes: &[Node<'f>]) -> Vec<Variable> {
        let mut variables: Vec<Variable> = Vec::new();
        for &node in nodes.iter().filter(|it| is_variable(**it)) {
            let variable = self.variable(node);
            self.require_new(&variable, &variables);
            variables.push(variable);
        }
        variables
    }

    pub fn require_new(&self, variable: &Variable, others: &[Variable]) {
        if let Some(first) = others.iter().find(|other| other.name == variable.name) {
            let error = Diagnostic::error(format!("`${}` is declared twice", variable.name));
            self.report(error.at(variable.value.span(), "again here").at(first.value.span(), "first here"));
        }
    }

    /// The ids of the patterns that are to run, unless all are.
    fn phase(&mut self, root: Node<'f>) -> Option<HashSet<&'f str>> {
        let chosen = Options::get(self.files.db).phase(self.files.db).filter(|it| *it != "#DEFAULT");
        let name = chosen.or(root.get("defaultPhase")).filter(|it| *it != "#ALL")?;
        let phases = self.top.iter().copied().filter(|node| node.is("phase"));
        let Some(phase) = phases.clone().find(|phase| phase.get("id") == Some(name)) else {
            let known: Vec<&str> = phases.filter_map(|phase| phase.get("id")).chain(["#ALL"]).collect();
            let error =
                Diagnostic::error(format!("there is no phase `{name}`")).hint(format!("choose {}", one_of(&known)));
            self.report(if chosen.is_some() { error } else { error.at(root.place("defaultPhase"), "unknown phase") });
            return Some(HashSet::new());
        };
        if phase.get("from").is_some() {
            self.report(Diagnostic::error("`from` on a phase is not supported").at(phase.place("from"), ""));
        }
        let (inside, mut active) = (self.files.children(phase), HashSet::new());
        for &node in &inside {
            self.reject(node, &["let", "active"]);
            let Some(id) = node.get("pattern").filter(|_| node.is("active")) else { continue };
            if !self.top.iter().any(|pattern| pattern.get("id") == Some(id)) {
                self.report(
                    Diagnostic::warning(format!("there is no pattern `{id}`"))
                        .at(node.place("pattern"), "the phase names it"),
                );
            }
            active.insert(id);
        }
        self.schema.phase = Some(name.into());
        let own = self.variables(&inside);
        self.schema.variables.splice(0..0, own);
        Some(active)
    }

    /// What has this id among the elements of one name.
    pub fn declared(&self, kind: &'f str, id: &'f str, at: patc_ir::Span) -> Option<Node<'f>> {
        let own = self.own_rules.get(id).filter(|_| kind == "rule");
        let found = own.or(self.declared.get(&(kind, id))).copied();
        if found.is_none() {
            let known = self.declared.keys().filter(|(own, _)| *own == kind).map(|(_, id)| *id);
            let what = if matches!(kind, "rule" | "pattern") { format!("abstract {kind}") } else { kind.into() };
            let error = Diagnostic::error(format!("there is no {what} `{id}`")).at(at, "named here");
            self.report(error.hints(did_you_mean(id, known, "")));
        }
        found
    }

    fn pattern(&mut self, node: Node<'f>, number: usize) {
        let mut inside = if node.is("rule") { vec![node] } else { self.files.children(node) };
        let mut model = node;
        self.params.clear();
        if let Some(id) = node.get("is-a") {
            let Some(found) = self.declared(node.element.local_name(), id, node.place("is-a")) else { return };
            let params = inside.iter().filter(|it| it.is("param"));
            self.params = params.filter_map(|&it| it.get("name").zip(self.files.required(it, "value"))).collect();
            if found.get("is-a").is_some() {
                let error = Diagnostic::error("an abstract pattern cannot be an instance of another");
                return self.report(error.at(found.place("is-a"), "it is one here"));
            }
            model = found;
            inside.extend(self.files.children(model));
        }
        let name = node.get("id").or(node.get("name").filter(|_| node.element.namespace() == NAMESPACES[1]));
        let mut pattern = Pattern {
            name: name.map_or_else(|| format!("pattern-{number}"), value::element_name),
            documents: self.optional(node, "documents").or_else(|| self.optional(model, "documents")),
            variables: self.variables(&inside),
            rules: Vec::new(),
            is_exclusive: !node.is("group"),
        };
        pattern.variables.iter().for_each(|variable| self.require_new(variable, &self.schema.variables));
        self.own_rules =
            inside.iter().filter(|it| is_abstract(**it)).filter_map(|&it| Some((it.get("id")?, it))).collect();
        let stripping = self.top.iter().copied().find(|it| it.xslt_name() == Some("strip-space"));
        for child in inside {
            self.reject(child, &["let", "param", "rule"]);
            self.note_strays(child);
            if !child.is("rule") || is_abstract(child) {
                continue;
            }
            let (own, place) = (child.get("id").map(value::element_name), pattern.rules.len() + 1);
            let wish = own.unwrap_or_else(|| format!("{}-{place}", pattern.name));
            let mut names = std::iter::once(wish.clone()).chain((2..).map(|number| format!("{wish}-{number}")));
            let name = names.find(|name| self.rule_names.insert(name.clone())).unwrap_or_default();
            let context = match stripping {
                Some(declaration) => self.unsupported(declaration, "`xsl:strip-space`"),
                None if child.get("visit-each").is_some() => self.unsupported(child, "`visit-each`"),
                None => self.required(child, "context"),
            };
            let ([role, flag], span) = (["role", "flag"].map(|it| child.get(it).map(String::from)), child.span());
            let mut rule = Rule { name, span, context, role, flag, variables: Vec::new(), assertions: Vec::new() };
            self.rule(child, child, (&mut rule, node.get("id")));
            pattern.rules.push(rule);
        }
        self.schema.patterns.push(pattern);
    }
}
