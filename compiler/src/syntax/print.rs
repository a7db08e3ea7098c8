//! Syntax trees back to text, on one line. The tree has its parentheses, so none is added.

use std::collections::HashMap;

use patc_ir::plan::Axis;
use patc_ir::value::is_space;

use super::ast::*;

/// With its defaults it prints what parses to the same tree.
#[derive(Clone, Default)]
pub struct Printer<'a> {
    /// What to print for the formals of a generic pattern.
    pub arguments: HashMap<&'a str, &'a Expr>,
    /// Whether a graph inside an expression is `…`.
    pub elides: bool,
}

fn list<T>(items: &[T], each: impl Fn(&T) -> String) -> String {
    items.iter().map(each).collect::<Vec<_>>().join(", ")
}

/// A space, a keyword and what follows it, if there is that.
fn clause(keyword: &str, text: Option<String>) -> String {
    text.map(|text| format!(" {keyword} {text}")).unwrap_or_default()
}

/// In a file, the character itself would be read as a line feed.
const CARRIAGE_RETURN: &str = "codepoints-to-string(13)";

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

fn with_braces_doubled(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

/// Text in an element or an attribute. Where it is all white space, only references keep it.
fn in_markup(text: &str) -> String {
    let is_blank = text.chars().all(is_space);
    let escape = |c: char| match c {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        _ if is_space(c) && (is_blank || c != ' ') => format!("&#{};", u32::from(c)),
        _ => c.to_string(),
    };
    with_braces_doubled(text).chars().map(escape).collect()
}

fn braced(code: &str) -> String {
    if code.starts_with('{') { format!("{{ {code} }}") } else { format!("{{{code}}}") }
}

impl Printer<'_> {
    pub fn declaration(&self, decl: &Decl) -> String {
        let formals = list(decl.formals(), Formal::to_string);
        match decl {
            Decl::Namespace { prefix, uri } => format!("namespace {} = {}", prefix.text, quoted(&uri.text)),
            Decl::DefaultNamespace(uri) => format!("default namespace {}", quoted(&uri.text)),
            Decl::Schema(path) => format!("schema {}", quoted(&path.text)),
            Decl::Use(path) => format!("use {}", quoted(&path.text)),
            Decl::UseLibrary(name) => format!("use {}", name.text),
            Decl::Output(name) => format!("output {}", name.text),
            Decl::Param { name, ty, default } => {
                format!("param ${}: {}{}", name.text, ty.text, self.after("=", default.as_ref()))
            }
            Decl::Input { name, kind, path } => {
                let kind = kind.as_ref().map(|kind| format!("{} ", kind.text)).unwrap_or_default();
                format!("input ${} = {kind}{}", name.text, quoted(&path.text))
            }
            Decl::Def { name, body, .. } => format!("def {}({formals}) = {}", name.text, self.expr(body)),
            Decl::Pattern { name, formals: None, query } => {
                format!("pattern {} {{ {} }}", name.text, self.query(query))
            }
            Decl::Pattern { name, query, .. } => {
                format!("pattern {}({formals}) {{ {} }}", name.text, self.query(query))
            }
            Decl::Instance { name, generic, args, report } => {
                let report = report.as_ref().map(|Override { severity, message }| match message {
                    Some((node, message)) => format!("{} ${} {}", severity.text, node.text, self.template(message)),
                    None => severity.text.clone(),
                });
                format!("pattern {} = {}({}){}", name.text, generic.text, self.exprs(args), clause("report", report))
            }
            Decl::View { name, marks } => format!("view {} {}", name.text, self.block(marks)),
            Decl::Transform { name, otherwise, rules } => {
                let rule = |rule: &Rule| format!(" rule {} => {}", self.rule_head(rule), self.exprs(&rule.content));
                let otherwise = clause("otherwise", otherwise.as_ref().map(|it| it.text.clone()));
                format!("transform {} {{{otherwise}{} }}", name.text, rules.iter().map(rule).collect::<String>())
            }
            Decl::Broken { .. } => String::new(),
        }
    }

    fn after(&self, keyword: &str, expr: Option<&Expr>) -> String {
        clause(keyword, expr.map(|it| self.before_word(it)))
    }

    /// A word after `/` would be taken for its step.
    fn before_word(&self, expr: &Expr) -> String {
        if matches!(&expr.kind, ExprKind::Path(_, steps) if steps.is_empty()) { "(/)".into() } else { self.expr(expr) }
    }

    pub fn exprs(&self, all: &[Expr]) -> String {
        list(all, |it| self.expr(it))
    }

    fn rule_head(&self, rule: &Rule) -> String {
        let mode = clause("mode", rule.mode.as_ref().map(|it| it.text.clone()));
        format!("{}{mode}{}", self.expr(&rule.path), self.after("priority", rule.priority.as_ref()))
    }

    fn block(&self, marks: &[Mark]) -> String {
        format!("{{ {} }}", marks.iter().map(|mark| self.mark(mark)).collect::<Vec<_>>().join(" "))
    }

    pub fn mark(&self, mark: &Mark) -> String {
        match mark {
            Mark::Add(content) => format!("add {}", self.expr(content)),
            Mark::AddAttributes(nodes) => format!("add attributes {}", self.expr(nodes)),
            Mark::Path(mark) => {
                let block = mark.block.as_ref().map(|marks| format!(" {}", self.block(marks))).unwrap_or_default();
                format!("{} {}{}{block}", mark.kind.keyword(), self.expr(&mark.path), self.after_path(mark))
            }
        }
    }

    /// The new name and the order of a mark, each after a space.
    pub fn after_path(&self, mark: &PathMark) -> String {
        let name = |it: &Rename| format!("{}{}", if it.attribute { "@" } else { "" }, it.name.text);
        clause("as", mark.rename.as_ref().map(name)) + &self.order(&mark.order)
    }

    fn order(&self, keys: &[SortKey]) -> String {
        let key = |by: &SortKey| self.before_word(&by.key) + if by.descending { " desc" } else { "" };
        clause("order by", (!keys.is_empty()).then(|| list(keys, key)))
    }

    fn query(&self, query: &Query) -> String {
        let graph = query.graph.iter().map(|graph| format!("match {}", self.graph(graph)));
        graph.chain(self.after_graph(query)).collect::<Vec<_>>().join(" ")
    }

    /// Each clause that follows `match` and `where`.
    pub fn after_graph(&self, query: &Query) -> Vec<String> {
        let action = match &query.action {
            Action::Return { content, into } => {
                format!("return {}{}", self.exprs(content), clause("into", into.as_ref().map(|it| self.template(it))))
            }
            Action::Report { severity, node, message } => {
                format!("report {} {} {}", severity.text, self.expr(node), self.template(message))
            }
        };
        let group = clause("group by", query.group.as_ref().map(|it| self.graph(it)));
        let all = [group, self.order(&query.order), self.after("limit", query.limit.as_ref()), action];
        all.iter().filter(|it| !it.is_empty()).map(|it| it.trim_start().into()).collect()
    }

    fn graph(&self, graph: &Graph) -> String {
        let binding =
            |it: &Binding| format!("${} {} {}", it.name.text, if it.each { "in" } else { "=" }, self.expr(&it.value));
        list(&graph.bindings, binding) + &self.after("where", graph.condition.as_ref())
    }

    /// A graph in an expression, with the keyword and the expression that follow it.
    fn inner(&self, graph: &Graph, keyword: &str, last: Option<&Expr>) -> String {
        if self.elides { "…".into() } else { self.graph(graph) + &self.after(keyword, last) }
    }

    pub fn expr(&self, expr: &Expr) -> String {
        match &expr.kind {
            ExprKind::Var(name) => match self.arguments.get(name.as_str()) {
                Some(given) if given.precedence() < Precedence::Path => format!("({})", Self::default().expr(given)),
                Some(given) => Self::default().expr(given),
                None => format!("${name}"),
            },
            ExprKind::String(text) if text.contains('\r') => {
                let lines: Vec<String> = text.split('\r').map(quoted).collect();
                format!("concat({})", lines.join(&format!(", {CARRIAGE_RETURN}, ")))
            }
            ExprKind::String(text) => quoted(text),
            ExprKind::Number(number) => number.to_string(),
            ExprKind::Parens(items) => format!("({})", self.exprs(items)),
            ExprKind::Call(name, args) => format!("{}({})", name.text, self.exprs(args)),
            ExprKind::Path(_, steps) if steps.is_empty() => "/".into(),
            ExprKind::Path(absolute, steps) => {
                let slash = |place: usize, step: &Step| {
                    if step.deep { "//" } else { &"/"[..usize::from(place > 0 || *absolute)] }
                };
                steps
                    .iter()
                    .enumerate()
                    .map(|(place, step)| format!("{}{}", slash(place, step), self.step(step)))
                    .collect()
            }
            ExprKind::Chain(first, rest) => {
                let next = |(operator, next): &(Operator, Expr)| format!(" {} {}", operator.symbol(), self.expr(next));
                self.expr(first) + &rest.iter().map(next).collect::<String>()
            }
            ExprKind::Not(only) => format!("not {}", self.expr(only)),
            ExprKind::Negate(only) => format!("-{}", self.expr(only)),
            ExprKind::If(test, yes, no) => {
                format!("if {} then {} else {}", self.expr(test), self.expr(yes), self.expr(no))
            }
            ExprKind::Exists(graph) => format!("exists {{ {} }}", self.inner(graph, "", None)),
            ExprKind::Count(graph) => format!("count {{ {} }}", self.inner(graph, "", None)),
            ExprKind::Forall(graph, test) => format!("forall {{ {} }}", self.inner(graph, "require", Some(test))),
            ExprKind::Aggregate(how, graph, value) => {
                format!("{} {{ {} }}", how.name(), self.inner(graph, "return", Some(value)))
            }
            ExprKind::Loop(Loop::For, graph, value) => format!("for {}", self.inner(graph, "return", Some(value))),
            ExprKind::Loop(Loop::Some, graph, test) => format!("some {}", self.inner(graph, "satisfies", Some(test))),
            ExprKind::Loop(Loop::Every, graph, test) => format!("every {}", self.inner(graph, "satisfies", Some(test))),
            ExprKind::Cast(cast) => {
                let (word, mark) =
                    (if cast.is_test { "castable" } else { "cast" }, if cast.optional { "?" } else { "" });
                format!("{} {word} as {}{mark}", self.expr(&cast.operand), cast.ty.text)
            }
            ExprKind::Element(element) => self.element(element),
            ExprKind::Query(_) if self.elides => "{ … }".into(),
            ExprKind::Query(query) => format!("{{ {} }}", self.query(query)),
            ExprKind::Braces(items) => braced(&self.exprs(items)),
            ExprKind::Apply(apply) => {
                let path = apply.path.as_ref().map(|path| format!(" {}", self.expr(path))).unwrap_or_default();
                format!(
                    "apply{path}{}{}",
                    clause("mode", apply.mode.as_ref().map(|it| it.text.clone())),
                    self.order(&apply.order)
                )
            }
            ExprKind::Text(text) => in_markup(text),
            ExprKind::Error => String::new(),
        }
    }

    fn step(&self, step: &Step) -> String {
        let own = match &step.kind {
            StepKind::Axis(Axis::Child, test) => test.text.clone(),
            StepKind::Axis(Axis::Attribute, test) => format!("@{}", test.text),
            StepKind::Axis(axis, test) => format!("{}::{}", axis.name(), test.text),
            StepKind::Current => ".".into(),
            StepKind::Parent => "..".into(),
            StepKind::Expr(expr) => self.expr(expr),
        };
        step.predicates.iter().fold(own, |all, test| format!("{all}[{}]", self.expr(test)))
    }

    /// Without its quotes. `escape` gives its literal text.
    fn parts(&self, template: &Template, escape: impl Fn(&str) -> String) -> String {
        let part =
            |part: &Expr| if let ExprKind::Text(text) = &part.kind { escape(text) } else { braced(&self.expr(part)) };
        template.parts.iter().map(part).collect()
    }

    fn template(&self, template: &Template) -> String {
        let escape =
            |text: &str| with_braces_doubled(text).replace('"', "\"\"").replace('\r', &braced(CARRIAGE_RETURN));
        format!("\"{}\"", self.parts(template, escape))
    }

    /// As it stands in a string of another language.
    pub fn bare_template(&self, template: &Template) -> String {
        self.parts(template, with_braces_doubled)
    }

    fn element(&self, element: &Element) -> String {
        let name = |name: &TagName| match name {
            TagName::Fixed(name) => name.text.clone(),
            TagName::Computed(name) => braced(&self.expr(name)),
            TagName::Current(_) => ".".into(),
        };
        let attribute = |attribute: &Attribute| match attribute {
            Attribute::Named(key, value) => {
                format!(" {}=\"{}\"", name(key), self.parts(value, |text| in_markup(text).replace('"', "&quot;")))
            }
            Attribute::Copied(nodes) => format!(" {}", braced(&self.expr(nodes))),
        };
        let start = name(&element.name) + &element.attributes.iter().map(attribute).collect::<String>();
        let content: String = element.content.iter().map(|child| self.expr(child)).collect();
        match &element.name {
            _ if content.is_empty() => format!("<{start}/>"),
            TagName::Fixed(name) => format!("<{start}>{content}</{}>", name.text),
            _ => format!("<{start}>{content}</>"),
        }
    }
}
