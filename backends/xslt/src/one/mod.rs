//! XSLT 1.0.
//!
//! XPath 1.0 has no quantifier, no choice and no function of one's own, and a predicate cannot name its node. So each
//! expression is first tried as plain XPath. Where that fails, instructions compute the part into a variable, and
//! a set becomes a loop that meets its nodes in turn.
//!
//! A list is a set of nodes that hold its members as text, so it is scanned, filtered and indexed as a set is.
//!
//! A missing number is NaN. An exact number is the double nearest to it, so each step of arithmetic is rounded to 15
//! digits by a template, unless all numbers in it are whole.

mod condition;
mod distinct;
mod function;
mod given;
mod group;
mod identity;
mod index;
mod list;
mod moment;
mod number;
mod path;
mod regex;
mod reuse;
mod rows;
mod set;
mod sort;
mod summary;
mod text;

use std::collections::HashMap;
use std::rc::Rc;

use patc_guards::Target;
use patc_ir::plan::{Clause, Expr, ExprKind, Plan, Predicate, Query, Scalar, Type, Var};
use patc_xpath::{Code, Doc, Level, Rewrites, call};

use crate::library::Library;
use crate::pattern::{Definitions, conjuncts};
use crate::sheet::{Sheet, call_template};
use crate::version::{Body, Rows, Scan, Style, Version};
use crate::xml::{Tag, plain, show, value_of, words, xsl};

pub(crate) use given::refusals;
use identity::Gathered;
use index::Table;
use set::Pass;

/// The document that a node lies in. `/` and `key()` mean that of the context node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Home {
    Main,
    /// The place of the input in the plan.
    Input(usize),
    /// A temporary tree, or not always the same document.
    Other,
}

/// The context node, now or further out.
#[derive(Clone)]
struct Focus {
    id: usize,
    /// The way to it from further in. The node of a predicate has none.
    name: Option<Code>,
    home: Home,
}

/// What a variable of the plan is in the stylesheet.
#[derive(Clone)]
enum Binding<'p> {
    /// A node, or the one that holds a member of a list.
    Node(Focus),
    /// A value or a set. A list is a set of nodes that hold its members as text.
    Value(Code, Home),
    /// A number that is whole, small and never missing.
    Whole(Code),
    /// An expression that is written out at each use.
    Expansion(&'p Expr),
    Index(Rc<Table<'p>>),
    /// The records of an index that have a key.
    Group(Rc<Table<'p>>, Code),
    /// The nodes of a group, by their ids.
    Gathered(Gathered<'p>),
    /// What holds only while the context node is the one with this [id](Focus::id).
    Relative(usize, Box<Binding<'p>>),
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    /// Instructions may be emitted.
    Instructions,
    /// Plain XPath is being tried.
    Expression,
    /// As `Expression`, for a key or a pattern: without variables and `key()`.
    Closed,
    /// What is being tried needs instructions.
    Failed,
}

pub(crate) struct One<'p> {
    sheet: Sheet,
    mode: Mode,
    focus: Focus,
    foci: usize,
    /// The variable for the root of each input, by the input's name.
    inputs: Vec<(&'p str, Code)>,
    params: HashMap<&'p str, Code>,
    /// The text for each param that is a number or a date.
    param_texts: HashMap<&'p str, Code>,
    // The rest is for the current query. Variables are known by their ids.
    definitions: Definitions<'p>,
    rewrites: Rewrites<'p>,
    bindings: HashMap<usize, Binding<'p>>,
    /// The position and size for each row, and for each predicate that became a loop.
    places: HashMap<usize, [Code; 2]>,
    uses: reuse::Uses,
    /// The test for the first node of each value, for each set that has a key.
    firsts: Vec<(&'p Expr, Code)>,
    /// The table of places in document order, for each document and pattern that has one.
    ranks: Vec<(Home, String, Code)>,
    /// While a condition is printed for rare keys only: the sets of common keys that it assumes to be empty.
    assumed: Option<Vec<Code>>,
}

impl<'p> One<'p> {
    pub fn new(plan: &'p Plan) -> Self {
        Self {
            sheet: Sheet::new(plan),
            mode: Mode::Instructions,
            focus: Focus { id: 0, name: None, home: Home::Main },
            foci: 0,
            inputs: Vec::new(),
            params: HashMap::new(),
            param_texts: HashMap::new(),
            definitions: Definitions::default(),
            rewrites: Rewrites::default(),
            bindings: HashMap::new(),
            places: HashMap::new(),
            uses: reuse::Uses::default(),
            firsts: Vec::new(),
            ranks: Vec::new(),
            assumed: None,
        }
    }

    fn can_emit(&self) -> bool {
        self.mode == Mode::Instructions
    }

    /// Gives up on plain XPath.
    fn fail(&mut self) -> Code {
        match self.mode {
            Mode::Instructions => self.unknown(patc_ir::Span::default()),
            _ => self.mode = Mode::Failed,
        }
        Code::atom(path::NOTHING)
    }

    /// What `print` gives, if it needs no instruction.
    fn probe<T>(&mut self, mode: Mode, print: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let outer = std::mem::replace(&mut self.mode, mode);
        let result = print(self);
        (std::mem::replace(&mut self.mode, outer) != Mode::Failed).then_some(result)
    }

    /// As [`probe`](Self::probe), but inside another attempt a failure is left to that one.
    fn attempt<T>(&mut self, print: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.can_emit() { self.probe(Mode::Expression, print) } else { Some(print(self)) }
    }

    /// What `print` gives for a key or a pattern in a document, if it needs no instruction and no variable.
    fn closed(&mut self, home: Home, print: impl FnOnce(&mut Self) -> Code) -> Option<Code> {
        self.probe(Mode::Closed, |this| this.at(None, home, print))
    }

    /// A reference to a variable.
    fn reference(&mut self, variable: Code) -> Code {
        if self.mode == Mode::Closed { self.fail() } else { variable }
    }

    /// Runs `print` where variables are global and instructions may be emitted, also from inside an attempt.
    fn at_top<T>(&mut self, print: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.mode, self.focus.clone());
        (self.mode, self.focus) = (Mode::Instructions, Focus { id: 0, name: None, home: Home::Main });
        let result = self.globally(print);
        (self.mode, self.focus) = outer;
        result
    }

    /// Runs `print` with a new context node.
    fn at<T>(&mut self, name: Option<Code>, home: Home, print: impl FnOnce(&mut Self) -> T) -> T {
        self.foci += 1;
        let outer = std::mem::replace(&mut self.focus, Focus { id: self.foci, name, home });
        let result = print(self);
        self.focus = outer;
        result
    }

    fn bound<T>(&mut self, var: &Var, binding: Binding<'p>, print: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.bindings.insert(var.id, binding);
        let result = print(self);
        self.bindings.extend(outer.map(|outer| (var.id, outer)));
        result
    }

    /// Runs `print` where `var` is the context node.
    fn here<T>(&mut self, var: &Var, print: impl FnOnce(&mut Self) -> T) -> T {
        self.bound(var, Binding::Node(self.focus.clone()), print)
    }

    fn node(&mut self, node: &Focus) -> Code {
        match &node.name {
            _ if node.id == self.focus.id => Code::atom("."),
            Some(name) => self.reference(name.clone()),
            None => self.fail(),
        }
    }

    /// A variable that holds what `body` writes.
    fn fragment(&mut self, wish: &str, body: impl FnOnce(&mut Self)) -> Code {
        if !self.can_emit() {
            return self.fail();
        }
        let name = self.sheet.name(wish);
        self.inside(xsl("variable").with("name", &name), body);
        Code::atom(format!("${name}"))
    }

    /// The root of a temporary tree of what `body` writes.
    fn tree(&mut self, wish: &str, body: impl FnOnce(&mut Self)) -> Code {
        let name = if self.can_emit() { self.sheet.name(wish) } else { return self.fail() };
        let children = self.block(body);
        // An empty variable would be a string, and no tree.
        let children = if children.is_empty() { vec![plain("none").into()] } else { children };
        self.emit(xsl("variable").with("name", &name).holding(children));
        Code::atom(format!("exsl:node-set(${name})"))
    }

    /// `value` in a form that means the same with any context node.
    fn fixed(&mut self, wish: &str, value: Code) -> Code {
        let text = show(&value);
        let is_variable = text.starts_with('$') && words(&text).next() == Some(&text);
        match () {
            () if is_variable || text.parse::<u32>().is_ok() => value,
            () if self.can_emit() => self.sheet.variable(wish, &value),
            () => self.fail(),
        }
    }

    /// `value` in a form that can be written several times.
    fn repeatable(&mut self, wish: &str, value: Code) -> Code {
        if show(&value).len() <= 40 { value } else { self.fixed(wish, value) }
    }

    /// What `expr` stands for, if it is a variable that is written out.
    fn expand(&self, expr: &'p Expr) -> &'p Expr {
        match &expr.kind {
            ExprKind::Var(var) if let Some(Binding::Expansion(value)) = self.bindings.get(&var.id) => {
                self.expand(value)
            }
            ExprKind::Var(_) if self.mode == Mode::Closed && expr.ty.nodes().is_some() => {
                self.definitions.resolve(expr)
            }
            _ => expr,
        }
    }

    fn binding(&self, var: &Var) -> Option<&Binding<'p>> {
        match self.bindings.get(&var.id)? {
            Binding::Relative(focus, binding) => (*focus == self.focus.id).then_some(binding),
            binding => Some(binding),
        }
    }

    fn variable(&mut self, var: &Var) -> Code {
        match self.binding(var).cloned() {
            Some(Binding::Node(node)) => {
                let node = self.node(&node);
                var.ty.scalar().into_iter().fold(node, |node, scalar| list::decode(scalar, node))
            }
            Some(Binding::Gathered(Gathered { set: Some(set), .. })) if self.can_emit() => set,
            Some(Binding::Value(code, _) | Binding::Whole(code)) if !show(&code).contains('$') => code,
            Some(Binding::Value(code, _) | Binding::Whole(code)) => self.reference(code),
            _ => self.fail(),
        }
    }

    fn name(&mut self, var: &'p Var, value: &'p Expr) -> Binding<'p> {
        let home = self.home(value);
        let code = match value.ty {
            Type::Index if let Some(index) = self.binding_in(value) => return index.clone(),
            Type::List(_) if matches!(self.expand(value).kind, ExprKind::List(_)) => return Binding::Expansion(value),
            Type::List(_) => self.list(value),
            Type::Nodes(_) => match self.attempt(|this| this.nodes(value)) {
                Some(code) => code,
                None if self.is_cheaper_expanded(var, value) => return Binding::Expansion(value),
                None => self.nodes(value),
            },
            _ => self.value(value),
        };
        let code = self.sheet.variable(&var.name, &code);
        if self.is_whole(value) { Binding::Whole(code) } else { Binding::Value(code, home) }
    }
}

impl<'p> Version<'p> for One<'p> {
    const NUMBER: &'static str = "1.0";
    const TARGET: Target = Target::Xslt1;

    fn sheet(&mut self) -> &mut Sheet {
        &mut self.sheet
    }

    fn definitions(&self) -> &Definitions<'p> {
        &self.definitions
    }

    fn parameters(&mut self, plan: &'p Plan) {
        self.sheet.declarations.push(xsl("variable").with("name", "patc:main").with("select", "/").into());
        plan.params.iter().for_each(|param| self.param(param));
        plan.inputs.iter().for_each(|input| self.input(input));
    }

    fn start(&mut self, query: &'p Query, rewrites: Rewrites<'p>) {
        (self.definitions, self.uses) = (Definitions::of(query), reuse::Uses::of(query));
        self.rewrites = rewrites;
        (self.bindings, self.places, self.firsts) = Default::default();
    }

    fn finish(&mut self) -> Library {
        Library::of(&[
            include_str!("numbers.xsl"),
            include_str!("dates.xsl"),
            include_str!("lists.xsl"),
            include_str!("library.xsl"),
            include_str!("case.xsl"),
            include_str!("codepoints.xsl"),
        ])
    }

    fn text(&mut self, text: &'p Expr) -> Code {
        self.loose(text)
    }

    fn write(&mut self, text: &'p Expr) {
        self.write_string(text);
    }

    fn test(&mut self, test: &'p Expr) -> Code {
        self.condition(test)
    }

    fn when(&mut self, test: &'p Expr, body: Body<Self>) {
        let conditions: Vec<_> = conjuncts(test).into_iter().map(|test| (None, test)).collect();
        self.when_all(&conditions, body);
    }

    fn value(&mut self, expr: &'p Expr) -> Code {
        match expr.ty {
            Type::Nodes(_) => self.nodes(expr),
            Type::Value(Scalar::Boolean) => self.boolean(expr),
            Type::Value(Scalar::String) => self.string(expr),
            _ => self.number(expr),
        }
    }

    fn set(&mut self, nodes: &'p Expr) -> Code {
        self.nodes(nodes)
    }

    fn copy(&mut self, nodes: &'p Expr) {
        match self.plain_set(nodes) {
            Some(code) => self.emit(xsl("copy-of").code("select", &code)),
            None => self.each(nodes, &Pass::IN_ORDER, &|this| this.emit(xsl("copy-of").with("select", "."))),
        }
    }

    fn define(&mut self, clause: &'p Clause) {
        let (var, binding) = match clause {
            Clause::Let(var, value) => (var, self.name(var, value)),
            Clause::Index(var, index) => (var, Binding::Index(self.table(var, index))),
            _ => return self.unknown(patc_ir::Span::default()),
        };
        self.bindings.insert(var.id, binding);
    }

    fn scan(&mut self, scan: &Scan<'p>, style: Style, body: Body<Self>) {
        self.each_match(scan, style, Vec::new(), body);
    }

    fn rows(&mut self, rows: Rows<'p>, style: Style, body: Body<Self>) {
        match rows.grouping() {
            Some((grouping, after)) => self.each_group(rows, grouping, after, body),
            None => self.each_row(rows, style, body),
        }
    }

    fn number_row(&mut self, row: &'p Var, position: Code, last: Code) {
        let place = [("position", position), ("last", last)].map(|(wish, value)| self.sheet.variable(wish, &value));
        self.places.insert(row.id, place);
    }

    fn name_place(&mut self, node: &'p Var, place: [String; 2]) {
        self.places.insert(node.id, place.map(Code::atom));
    }

    fn in_template(&mut self, vars: &[&'p Var], near: Option<&'p Expr>, body: Body<Self>) {
        let name = self.sheet.variable(vars.first().map_or("node", |var| &var.name), &Code::atom("."));
        self.at(Some(name), near.map_or(Home::Other, |it| self.home(it)), |this| {
            this.bindings.extend(vars.iter().map(|var| (var.id, Binding::Node(this.focus.clone()))));
            body(this);
        });
    }

    /// libxslt matches a step with several predicates slowly.
    fn in_pattern(
        &mut self,
        predicates: &[&'p Predicate],
        tests: &[(&'p Var, &'p Expr)],
        near: Option<&'p Expr>,
    ) -> Option<Doc> {
        let home = near.map_or(Home::Other, |it| self.home(it));
        let all = match (predicates, tests) {
            ([], []) => return Some(Doc::nil()),
            ([only], []) if only.positional => self.closed(home, |this| this.predicate(only, home))?,
            _ if predicates.iter().any(|it| it.positional) => return None,
            _ => self.closed(home, |this| {
                let all = predicates.iter().map(|it| (&it.var, &it.condition)).chain(tests.iter().copied());
                Code::chain(Level::And, "and", all.map(|(var, it)| this.here(var, |this| this.condition(it))).collect())
            })?,
        };
        Some(Doc::text("[").append(all.doc).append("]"))
    }

    fn membership(&mut self, wish: &str, nodes: &'p Expr) -> Code {
        let row = plain("row").holding([plain("key").holding([value_of(&call("generate-id", []))])]);
        let table = self.tree(wish, |this| this.each(nodes, &Pass::ANY_ORDER, &|this| this.emit(row.clone())));
        table.filtered("key('patc:row', generate-id(current()))")
    }

    fn write_raw(&mut self, text: Code) {
        let (end, harmless) = patc_ir::html::END_TAG;
        let given = [("text", text), ("old", text::literal(end)), ("new", text::literal(harmless))];
        self.emit(call_template("replace", given));
    }

    fn file(&mut self, name: &'p Expr) -> Tag {
        let href = call("str:encode-uri", [self.string(name), call("false", [])]);
        let file = Tag::new("exsl:document").with("xmlns:str", "http://exslt.org/strings");
        file.escaped("href", format!("{{{}}}", show(&href)))
    }

    fn check_files(&mut self, names: Body<Self>) {
        let names = path::step(self.tree("files", names), "descendant::file");
        self.emit(call_template("check-files", [("names", names)]));
    }
}
