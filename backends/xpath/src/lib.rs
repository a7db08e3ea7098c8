//! XPath 3.1 expressions for the backends whose target contains that language: XQuery and XSLT 3.0.
//!
//! A missing value is the empty sequence, which arithmetic passes on and comparisons fail with. A date is the
//! number of its day, as engines differ on the years before 1. A time or a datetime is an `xs:decimal` of seconds, which
//! keeps a fraction of any length.
//!
//! The printer writes what an expert would, except where it is given [`Rewrites`].
//!
//! This crate serves the built-in backends only, and changes without notice.
#![doc(hidden)]
#![allow(missing_docs)]

mod code;
mod condition;
mod function;
mod helper;
pub mod indent;
mod index;
mod list;
mod number;
mod path;
mod regex;
mod rewrite;
mod running;
mod scope;
mod text;

use std::collections::{BTreeSet, HashMap, HashSet};

use patc_ir::plan::{self, Clause, Comparison, Expr, ExprKind, Index, Part, Plan, Scalar, Type, Var};
use patc_ir::{Diagnostic, Span};
use patc_regex::Regex;

pub use code::{Code, Doc, Level, block, call, commas, escape, render, sequence};
pub use helper::{Builtins, Definition, Helper};
pub use index::Keys;
pub use number::decimal;
pub use rewrite::{BEYOND_ANY_POSITION, Rewrite, Rewrites, Site, conjuncts};
pub use scope::wants_name;

/// What differs between the languages around XPath.
pub trait Host: Sized {
    /// Whether loops can have `where`, `order by`, `group by` and `count`.
    const FLWOR: bool;

    /// A string literal.
    fn literal(text: &str) -> String;

    /// A string literal for the user's text, where an engine needs more care than [`literal`](Self::literal) takes.
    fn text(&self, text: &str) -> String {
        Self::literal(text)
    }

    /// The root or roots of an input.
    fn input<'p>(printer: &mut Printer<'p, Self>, name: &'p str) -> Code;

    /// The value for an index's variable, unless the index is declared somewhere else.
    fn index<'p>(printer: &mut Printer<'p, Self>, var: &'p Var, index: &'p Index) -> Option<Code>;

    /// What a lookup gives. If that is a boolean, anything with its effective boolean value will do.
    fn lookup<'p>(printer: &mut Printer<'p, Self>, lookup: Lookup<'p>) -> Code;

    /// A call of a declared function, or of one of XPath's that some engine gets wrong.
    fn call(&self, function: &str, args: Vec<Code>) -> Code {
        call(function, args)
    }

    /// A comparison of values in which a side may have several members or none.
    fn general(&self, comparison: Comparison, left: Code, right: Code) -> Code {
        left.binary(Level::Comparison, comparison.symbol(), right)
    }

    /// Whether the engine counts positions backwards on a reverse axis, as XPath says.
    fn counts_backwards(&self) -> bool {
        true
    }

    /// A set of nodes as a condition.
    fn condition(&self, nodes: Code) -> Code {
        nodes
    }

    /// The pattern for `matches` and whether it needs the flag `i`, if the engine can have it.
    fn pattern(&self, regex: &Regex) -> Option<(String, bool)> {
        Some(regex.to_portable_xpath())
    }
}

/// The queries of a plan, each with its [result](Plan::result) in the place of its items.
pub fn printed_queries(plan: &Plan, split: bool) -> Vec<plan::Query> {
    let mut queries = plan.queries.clone();
    queries.iter_mut().for_each(|query| query.items = plan.result(query, split));
    queries
}

/// An [`ExprKind::Lookup`] with its index.
#[derive(Clone, Copy)]
pub struct Lookup<'p> {
    pub var: &'p Var,
    pub index: &'p Index,
    pub keys: &'p [Expr],
    pub with: Option<&'p Expr>,
}

/// What depends on the place in the generated code.
#[derive(Clone, Copy)]
pub struct Context {
    /// The variable that `.` stands for.
    pub focus: Option<usize>,
    /// Whether `/` is the root of the main document. If not, `$local:main` is.
    pub in_main: bool,
    /// Whether a name without a prefix would be taken to have a namespace.
    pub default_namespace: bool,
}

/// Prints the expressions of a plan, and notes what they need declared.
pub struct Printer<'p, H> {
    pub host: H,
    pub context: Context,
    pub helpers: BTreeSet<Helper>,
    /// Variables to declare once, by their names without `$`.
    pub constants: Vec<(String, Code)>,
    pub uses_main: bool,
    /// Those of the current query.
    pub rewrites: Rewrites<'p>,
    pub refused: Vec<Diagnostic>,
    has_inputs: bool,
    /// Every name of a variable in the plan.
    taken: HashSet<&'p str>,
    /// For the current query, by [`Var::id`]:
    aliases: HashMap<usize, String>,
    places: HashMap<usize, [String; 2]>,
    indexes: HashMap<usize, &'p Index>,
    numbers: HashMap<usize, number::Class>,
    /// The rows whose variables hold their positions.
    rows: HashSet<usize>,
    /// The variables of which `last()` is asked.
    counted_rows: HashSet<usize>,
}

impl<'p, H: Host> Printer<'p, H> {
    pub fn new(plan: &'p Plan, host: H) -> Self {
        let mut taken: HashSet<&str> = plan.params.iter().map(|param| param.name.as_str()).collect();
        taken.extend(plan.inputs.iter().map(|input| input.name.as_str()));
        taken.extend(plan.queries.iter().flat_map(|query| query.variables()).map(|var| var.name.as_str()));
        Self {
            host,
            context: Context { focus: None, in_main: true, default_namespace: false },
            helpers: BTreeSet::new(),
            constants: Vec::new(),
            uses_main: false,
            rewrites: Rewrites::default(),
            refused: Vec::new(),
            has_inputs: !plan.inputs.is_empty(),
            taken,
            aliases: HashMap::new(),
            places: HashMap::new(),
            indexes: HashMap::new(),
            numbers: HashMap::new(),
            rows: HashSet::new(),
            counted_rows: HashSet::new(),
        }
    }

    /// Call this before printing anything of `query`.
    pub fn start(&mut self, query: &'p plan::Query, rewrites: Rewrites<'p>) {
        (self.aliases, self.places, self.indexes, self.numbers, self.rows, self.counted_rows) = Default::default();
        self.rewrites = rewrites;
        for part in query.walk() {
            match part {
                Part::Clause(Clause::Index(var, index)) => _ = self.indexes.insert(var.id, index),
                Part::Clause(Clause::Let(var, Expr { kind: ExprKind::Var(other), .. }))
                    if let Some(&index) = self.indexes.get(&other.id) =>
                {
                    self.indexes.insert(var.id, index);
                }
                Part::Expr(Expr { kind: ExprKind::Last(var), .. }) => _ = self.counted_rows.insert(var.id),
                Part::Clause(Clause::Let(var, value)) if var.ty == Type::Value(Scalar::Number) => {
                    self.numbers.insert(var.id, self.class(value));
                }
                _ => {}
            }
        }
    }

    /// Runs `print` in another context.
    pub fn within<T>(&mut self, context: Context, print: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = print(self);
        self.context = outer;
        result
    }

    /// Runs `print` where `.` is `var`.
    pub fn focused<T>(&mut self, var: &Var, print: impl FnOnce(&mut Self) -> T) -> T {
        self.within(self.context_of(var), print)
    }

    /// A variable with its `$` that hides none of the plan's.
    pub fn fresh(&self, wish: &str) -> String {
        let mut names = std::iter::once(wish.to_owned()).chain((2..).map(|number| format!("{wish}{number}")));
        format!("${}", names.find(|name| !self.taken.contains(name.as_str())).unwrap_or_default())
    }

    /// From here on `var` prints as `name`.
    pub fn alias(&mut self, var: &Var, name: String) {
        self.aliases.insert(var.id, name);
    }

    /// From here on the position and the size of `var` print so, even where it is the focus.
    pub fn alias_place(&mut self, var: &Var, place: [String; 2]) {
        self.places.insert(var.id, place);
    }

    pub fn variable(&self, var: &Var) -> String {
        self.aliases.get(&var.id).cloned().unwrap_or_else(|| format!("${}", var.name))
    }

    /// A call of a helper, which is then declared.
    pub fn helper(&mut self, helper: Helper, args: impl IntoIterator<Item = Code>) -> Code {
        let Definition { name, needs, .. } = helper.definition(Builtins::STANDARD);
        self.helpers.extend(needs.iter().chain([&helper]));
        self.host.call(&format!("local:{name}"), args.into_iter().collect())
    }

    /// `text` as the content of a script or a style, which no part of it can end.
    pub fn raw(text: Code) -> Code {
        let (end, harmless) = patc_ir::html::END_TAG;
        let texts = [end, &harmless.replace('\\', r"\\")].map(|text| Code::atom(H::literal(text)));
        call("replace", [text].into_iter().chain(texts))
    }

    pub fn refuse(&mut self, span: Span) -> Code {
        self.refused.push(plan::unknown(span));
        Code::atom("()")
    }

    /// Exactly the value of `expr`; only a number may be an integer.
    pub fn value(&mut self, expr: &'p Expr) -> Code {
        let value = self.plain_value(expr);
        self.wrapped(expr, value)
    }

    /// The code for `expr` inside the rewrites that stand around any code.
    fn wrapped(&self, expr: &Expr, code: Code) -> Code {
        if self.rewrites.has(expr, Rewrite::Opaque) && !self.rewrites.has(expr, Rewrite::Empty) {
            opaque(code)
        } else {
            code
        }
    }

    fn plain_value(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            ExprKind::Var(var) if self.context.focus == Some(var.id) => Code::atom("."),
            ExprKind::Var(var) => Code::atom(self.variable(var)),
            ExprKind::Param(name) if expr.ty == Type::Value(Scalar::Date) => {
                self.helper(Helper::Days, [Code::atom(format!("${name}"))])
            }
            ExprKind::Param(name) => Code::atom(format!("${name}")),
            ExprKind::List(items) | ExprKind::Concatenation(items) => {
                sequence(items.iter().map(|item| self.value(item)).collect())
            }
            ExprKind::Regex(search) => self.regex(expr, search),
            ExprKind::If(test, yes, no) => Code::choice(self.test(test), self.value(yes), self.value(no)),
            ExprKind::Each(scalar, nodes) => {
                let nodes = self.value(nodes).at(Level::Map);
                let each =
                    if *scalar == Scalar::String { call("string", []) } else { self.read(*scalar, Code::atom(".")) };
                Code::new(Level::Map, nodes.append(" ! ").append(each.doc))
            }
            ExprKind::Convert(..) if let Some(number) = expr.literal() => decimal(&number),
            ExprKind::Convert(scalar, from) if *scalar != Scalar::String => {
                let from = self.value(from);
                self.read(*scalar, from)
            }
            _ => match expr.ty {
                Type::Nodes(_) => self.nodes(expr),
                Type::Value(Scalar::Boolean) => self.boolean(expr),
                Type::Value(Scalar::Number | Scalar::Date) => self.number(expr),
                Type::Value(Scalar::String) => self.string(expr),
                Type::List(_) => self.list(expr),
                _ if let ExprKind::Call(function, args) = &expr.kind => self.function(expr, *function, args),
                _ => self.refuse(expr.span),
            },
        }
    }

    /// The first item of `text` as a number, date, time or datetime.
    fn read(&mut self, scalar: Scalar, text: Code) -> Code {
        let helper = match scalar {
            Scalar::Date => Helper::Date,
            Scalar::Time => Helper::Time,
            Scalar::DateTime => Helper::DateTime,
            _ => Helper::Number,
        };
        self.helper(helper, [text])
    }

    fn lookup(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            ExprKind::Lookup { index: var, keys, with } if let Some(&index) = self.indexes.get(&var.id) => {
                H::lookup(self, Lookup { var, index, keys, with: with.as_deref() })
            }
            _ => self.refuse(expr.span),
        }
    }
}

/// See [`Rewrite::Opaque`].
fn opaque(code: Code) -> Code {
    Code::new(Level::Primary, block("array { ", code.doc, " }?*"))
}
