//! The syntax tree. It keeps what was written, parentheses too, and knows nothing of names or types.

use patc_ir::Span;
use patc_ir::plan::{Aggregate, Arithmetic, Axis, Comparison};
use patc_ir::value::Number;

pub use super::precedence::Precedence;

/// A name, a variable without its `$`, or the content of a string.
#[derive(Clone, Debug, PartialEq)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Decl {
    Namespace {
        prefix: Word,
        uri: Word,
    },
    DefaultNamespace(Word),
    Schema(Word),
    Use(Word),
    /// `use` with a name in the place of a string.
    UseLibrary(Word),
    Output(Word),
    Param {
        name: Word,
        ty: Word,
        default: Option<Expr>,
    },
    /// `kind` is the word before the path, which should be `collection`.
    Input {
        name: Word,
        kind: Option<Word>,
        path: Word,
    },
    Def {
        name: Word,
        formals: Vec<Formal>,
        body: Expr,
    },
    Pattern {
        name: Word,
        formals: Option<Vec<Formal>>,
        query: Box<Query>,
    },
    Instance {
        name: Word,
        generic: Word,
        args: Vec<Expr>,
        report: Option<Override>,
    },
    View {
        name: Word,
        marks: Vec<Mark>,
    },
    Transform {
        name: Word,
        /// The word after `otherwise`.
        otherwise: Option<Word>,
        rules: Vec<Rule>,
    },
    /// It could not be parsed. Its name is kept so that its uses draw no further errors.
    Broken {
        name: Option<Word>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Formal {
    pub name: Word,
    /// The word after `:`, which should be `path`.
    pub kind: Option<Word>,
}

/// Another severity for what a generic pattern reports, and perhaps another message about the reported node.
#[derive(Clone, Debug, PartialEq)]
pub struct Override {
    pub severity: Word,
    pub message: Option<(Word, Template)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Query {
    pub graph: Option<Graph>,
    /// The keys of `group by`, each bound with `=`, and the condition on the groups.
    pub group: Option<Graph>,
    pub order: Vec<SortKey>,
    pub limit: Option<Expr>,
    pub action: Action,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Return {
        content: Vec<Expr>,
        into: Option<Template>,
    },
    /// `node` is a variable, or a path that starts at one.
    Report {
        severity: Word,
        node: Expr,
        message: Template,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    pub bindings: Vec<Binding>,
    pub condition: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    pub name: Word,
    /// `in`, as against `=`.
    pub each: bool,
    pub value: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SortKey {
    pub key: Expr,
    pub descending: bool,
}

/// An expression or a piece of content: lowering says where each may stand.
#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Var(String),
    String(String),
    Number(Number),
    /// `()`, `(x)` or a list.
    Parens(Vec<Expr>),
    Call(Word, Vec<Expr>),
    /// Whether it starts at the root, and its steps.
    Path(bool, Vec<Step>),
    /// Operators of one level. A flat list keeps a chain of thousands from being deep.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Exists(Box<Graph>),
    Forall(Box<Graph>, Box<Expr>),
    Count(Box<Graph>),
    Aggregate(Aggregate, Box<Graph>, Box<Expr>),
    /// XPath's `for`, `some` and `every`, whose variables hide others of their names.
    Loop(Loop, Box<Graph>, Box<Expr>),
    Cast(Box<Cast>),
    Element(Box<Element>),
    /// `{ query }`
    Query(Box<Query>),
    /// `{ content, … }`
    Braces(Vec<Expr>),
    Apply(Box<Apply>),
    /// Literal text in an element or a template.
    Text(String),
    /// A syntax error, already reported.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Loop {
    For,
    Some,
    Every,
}

/// `operand cast as ty`, or with `is_test` `operand castable as ty`.
#[derive(Clone, Debug, PartialEq)]
pub struct Cast {
    pub operand: Expr,
    pub is_test: bool,
    pub ty: Word,
    /// Whether `?` follows the type.
    pub optional: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Implies,
    Iff,
    Xor,
    Or,
    And,
    Compare(Comparison),
    /// `eq` and its like.
    CompareValues(Comparison),
    To,
    Arithmetic(Arithmetic),
    IntegerDivide,
    Union,
    Intersect,
    Except,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    /// Whether `//` stands before it.
    pub deep: bool,
    pub kind: StepKind,
    pub predicates: Vec<Expr>,
    /// Without the predicates.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StepKind {
    /// The test is a name, `p:*`, `*:name`, `*`, or a test of the kind such as `text()`.
    Axis(Axis, Word),
    Current,
    Parent,
    /// What a path starts at; later, a path formal or paths in parentheses.
    Expr(Expr),
}

/// [`ExprKind::Text`] and the expressions between.
#[derive(Clone, Debug, PartialEq)]
pub struct Template {
    pub parts: Vec<Expr>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub name: TagName,
    pub attributes: Vec<Attribute>,
    pub content: Vec<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TagName {
    Fixed(Word),
    Computed(Expr),
    /// `<.>`
    Current(Span),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Attribute {
    Named(TagName, Template),
    Copied(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Mark {
    Path(PathMark),
    Add(Expr),
    AddAttributes(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub struct PathMark {
    pub kind: MarkKind,
    pub path: Expr,
    pub rename: Option<Rename>,
    pub order: Vec<SortKey>,
    pub block: Option<Vec<Mark>>,
    /// Of the keyword.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MarkKind {
    In,
    Mark,
    Value,
    Copy,
    Drop,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rename {
    pub attribute: bool,
    pub name: Word,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub path: Expr,
    pub mode: Option<Word>,
    /// A number, perhaps with a sign.
    pub priority: Option<Expr>,
    pub content: Vec<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Apply {
    pub path: Option<Expr>,
    pub mode: Option<Word>,
    pub order: Vec<SortKey>,
}

impl Decl {
    /// The name of a declaration that gives a result.
    pub fn query_name(&self) -> Option<&Word> {
        match self {
            Self::Pattern { name, formals: None, .. } | Self::Instance { name, .. } => Some(name),
            Self::View { name, .. } | Self::Transform { name, .. } => Some(name),
            _ => None,
        }
    }

    /// Those of a def or a generic pattern.
    pub fn formals(&self) -> &[Formal] {
        match self {
            Self::Def { formals, .. } | Self::Pattern { formals: Some(formals), .. } => formals,
            _ => &[],
        }
    }

    /// The outermost expressions in it.
    pub fn exprs(&self) -> Vec<&Expr> {
        match self {
            Self::Param { default, .. } => default.iter().collect(),
            Self::Def { body, .. } => vec![body],
            Self::Pattern { query, .. } => query.exprs(),
            Self::Instance { args, report, .. } => {
                let message = report.iter().flat_map(|report| &report.message);
                args.iter().chain(message.flat_map(|(_, message)| &message.parts)).collect()
            }
            Self::Transform { rules, .. } => {
                rules.iter().flat_map(|it| [&it.path].into_iter().chain(&it.content)).collect()
            }
            Self::View { marks, .. } => marks.iter().flat_map(Mark::exprs).collect(),
            _ => Vec::new(),
        }
    }
}

impl std::fmt::Display for Formal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "${}{}", self.name.text, if self.kind.is_some() { ": path" } else { "" })
    }
}

impl MarkKind {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::In => "in",
            Self::Mark => "mark",
            Self::Value => "value",
            Self::Copy => "copy",
            Self::Drop => "drop",
        }
    }
}

impl Mark {
    fn exprs(&self) -> Vec<&Expr> {
        match self {
            Self::Add(only) | Self::AddAttributes(only) => vec![only],
            Self::Path(mark) => {
                let own = [&mark.path].into_iter().chain(mark.order.iter().map(|by| &by.key));
                own.chain(mark.block.iter().flatten().flat_map(Self::exprs)).collect()
            }
        }
    }
}

impl Expr {
    /// The expressions directly inside this one.
    pub fn children(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Var(_) | ExprKind::String(_) | ExprKind::Number(_) | ExprKind::Text(_) | ExprKind::Error => {
                vec![]
            }
            ExprKind::Parens(all) | ExprKind::Call(_, all) | ExprKind::Braces(all) => all.iter().collect(),
            ExprKind::Path(_, steps) => steps.iter().flat_map(Step::exprs).collect(),
            ExprKind::Chain(first, rest) => [&**first].into_iter().chain(rest.iter().map(|(_, next)| next)).collect(),
            ExprKind::Not(only) | ExprKind::Negate(only) => vec![only],
            ExprKind::If(test, yes, no) => vec![test, yes, no],
            ExprKind::Exists(graph) | ExprKind::Count(graph) => graph.exprs().collect(),
            ExprKind::Cast(cast) => vec![&cast.operand],
            ExprKind::Forall(graph, last) | ExprKind::Aggregate(_, graph, last) | ExprKind::Loop(_, graph, last) => {
                graph.exprs().chain([&**last]).collect()
            }
            ExprKind::Element(element) => element.exprs(),
            ExprKind::Query(query) => query.exprs(),
            ExprKind::Apply(apply) => apply.path.iter().chain(apply.order.iter().map(|by| &by.key)).collect(),
        }
    }

    /// The graph that this expression itself has.
    pub fn graph(&self) -> Option<&Graph> {
        match &self.kind {
            ExprKind::Exists(graph) | ExprKind::Count(graph) => Some(graph),
            ExprKind::Forall(graph, _) | ExprKind::Aggregate(_, graph, _) | ExprKind::Loop(_, graph, _) => Some(graph),
            ExprKind::Query(query) => query.graph.as_ref(),
            _ => None,
        }
    }
}

impl Step {
    fn exprs(&self) -> impl Iterator<Item = &Expr> {
        let own = if let StepKind::Expr(expr) = &self.kind { Some(expr) } else { None };
        own.into_iter().chain(&self.predicates)
    }
}

impl Graph {
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.bindings.iter().map(|binding| &binding.value).chain(&self.condition)
    }
}

impl Query {
    pub fn exprs(&self) -> Vec<&Expr> {
        let keys = self.group.iter().flat_map(|group| &group.bindings).map(|key| &key.value);
        self.graph.iter().flat_map(Graph::exprs).chain(keys).chain(self.exprs_after_keys()).collect()
    }

    /// Those that follow the keys of `group by`.
    pub fn exprs_after_keys(&self) -> Vec<&Expr> {
        let mut all: Vec<&Expr> = self.group.iter().flat_map(|group| &group.condition).collect();
        all.extend(self.order.iter().map(|by| &by.key).chain(&self.limit));
        match &self.action {
            Action::Return { content, into } => all.extend(content.iter().chain(into.iter().flat_map(|it| &it.parts))),
            Action::Report { node, message, .. } => all.extend([node].into_iter().chain(&message.parts)),
        }
        all
    }
}

impl TagName {
    fn expr(&self) -> Option<&Expr> {
        if let Self::Computed(expr) = self { Some(expr) } else { None }
    }
}

impl Element {
    fn exprs(&self) -> Vec<&Expr> {
        let mut all: Vec<&Expr> = self.name.expr().into_iter().collect();
        for attribute in &self.attributes {
            match attribute {
                Attribute::Named(name, value) => all.extend(name.expr().into_iter().chain(&value.parts)),
                Attribute::Copied(nodes) => all.push(nodes),
            }
        }
        all.extend(&self.content);
        all
    }
}
