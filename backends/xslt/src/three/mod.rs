//! XSLT 3.0, whose expressions are those of XPath 3.1.

mod index;
mod rows;

use std::collections::HashMap;

use patc_guards::Target;
use patc_ir::plan::{Clause, Expr, ExprKind, Function, Index, Param, Plan, Predicate, Query, Scalar, Var};
use patc_xpath::{Builtins, Code, Context, Doc, Helper, Host, Level, Lookup, Printer, Rewrites, call, render};

use crate::library::Library;
use crate::pattern::Definitions;
use crate::sheet::Sheet;
use crate::version::{Body, Rows, Scan, Style, Version};
use crate::xml::{Node, Tag, escape, show, value_of, words, xsl};

/// What XSLT adds to the printing of XPath.
struct Stylesheet {
    sheet: Sheet,
    /// The variable for the documents of each input.
    inputs: HashMap<String, String>,
    /// The name of the key for each index that has one, and the root to search if it is not the main document's.
    keys: HashMap<usize, (Code, Option<Code>)>,
}

type XPath<'p> = Printer<'p, Stylesheet>;

impl Host for Stylesheet {
    const FLWOR: bool = false;

    fn literal(text: &str) -> String {
        format!("'{}'", escape(text).replace('\'', "''"))
    }

    fn input<'p>(printer: &mut XPath<'p>, name: &'p str) -> Code {
        Code::atom(format!("${}", printer.host.inputs.get(name).map_or(name, String::as_str)))
    }

    fn index<'p>(printer: &mut XPath<'p>, _: &'p Var, index: &'p Index) -> Option<Code> {
        Some(index::in_expression(printer, index))
    }

    fn lookup<'p>(printer: &mut XPath<'p>, lookup: Lookup<'p>) -> Code {
        index::ask(printer, lookup)
    }
}

pub(crate) struct Three<'p> {
    printer: XPath<'p>,
    definitions: Definitions<'p>,
    has_inputs: bool,
}

impl<'p> Three<'p> {
    pub fn new(plan: &'p Plan) -> Self {
        let host = Stylesheet { sheet: Sheet::new(plan), inputs: HashMap::new(), keys: HashMap::new() };
        Self {
            printer: Printer::new(plan, host),
            definitions: Definitions::default(),
            has_inputs: !plan.inputs.is_empty(),
        }
    }

    fn bind(&mut self, var: &Var, value: &Code) {
        let name = self.sheet().variable(&var.name, value);
        self.printer.alias(var, show(&name));
    }

    /// Runs `print` where the context is one of `items`, and is `var` if there is one.
    fn at<T>(&mut self, var: Option<&Var>, items: &Expr, print: impl FnOnce(&mut Self) -> T) -> T {
        self.with_focus(var, !self.has_inputs && items.ty.nodes().is_some(), print)
    }

    /// Runs `print` where the context is a map.
    fn at_map<T>(&mut self, print: impl FnOnce(&mut Self) -> T) -> T {
        self.with_focus(None, false, print)
    }

    fn with_focus<T>(&mut self, var: Option<&Var>, in_main: bool, print: impl FnOnce(&mut Self) -> T) -> T {
        let context = Context { focus: var.map(|var| var.id), in_main, ..self.printer.context };
        let outer = std::mem::replace(&mut self.printer.context, context);
        let result = print(self);
        self.printer.context = outer;
        result
    }

    /// The nodes or members that pass the tests of a scan.
    fn selection(&mut self, scan: &Scan<'p>) -> Code {
        let all = self.printer.value(scan.nodes);
        let Some(var) = scan.var.filter(|_| !scan.tests.is_empty()) else { return all };
        let tests = self.at(Some(var), scan.nodes, |this| this.bracketed(var, &scan.tests));
        Code::new(Level::Path, all.at(Level::Path).append(tests))
    }

    /// A predicate with booleans about `var`, which is the focus.
    fn bracketed(&mut self, var: &Var, tests: &[&'p Expr]) -> Doc {
        let name = format!("${}", var.name);
        self.printer.alias(var, name.clone());
        let print = if var.ty.nodes().is_some() { XPath::test_of_focus } else { XPath::test };
        let mut test =
            Code::chain(Level::And, "and", tests.iter().map(|test| print(&mut self.printer, test)).collect());
        if words(&show(&test)).any(|word| word == name) {
            test.doc = Doc::text(format!("let {name} := . return")).append(Doc::line()).append(test.doc).group();
        }
        Doc::text("[").append(test.doc.nest(2)).append("]")
    }

    fn repeat(&mut self, scan: &Scan<'p>, style: Style, sorts: &[Tag], body: Body<Self>) {
        let &Scan { var, nodes, .. } = scan;
        let (select, pattern) = (self.selection(scan), self.definitions.cover(nodes));
        let rule = var.filter(|_| style == Style::Rule).map(|var| (self.sheet().rule(&var.name), pattern));
        let body = self.block(|this| this.in_template(var.as_slice(), Some(nodes), body));
        self.sheet().repeat(&select, rule, sorts, body);
    }

    fn param(&mut self, param: &Param) {
        let name = &param.name;
        let (ty, default) = match (param.ty, param.default.as_deref()) {
            (Scalar::Number, text) => ("xs:decimal", text.map(String::from)),
            (Scalar::Date, text) => ("xs:date", text.map(|text| format!("xs:date('{text}')"))),
            (_, text) => ("xs:string", text.map(Stylesheet::literal)),
        };
        let tag = xsl("param").with("name", name).with("as", ty);
        self.sheet().declarations.push(Node::Tag(match default {
            Some(default) => tag.escaped("select", default),
            None => tag.with("required", "yes"),
        }));
        let (test, wanted) = match param.ty {
            Scalar::Number => (format!("not(abs(${name}) lt xs:double('INF'))"), "a number in the range of a double"),
            Scalar::Date => (format!("string-length(string(${name})) ne 10"), "a date as YYYY-MM-DD"),
            _ => return,
        };
        self.sheet().stop_if(&test, &format!("The parameter {name} must be {wanted}."));
    }
}

impl<'p> Version<'p> for Three<'p> {
    const NUMBER: &'static str = "3.0";
    const TARGET: Target = Target::Xslt3;

    fn sheet(&mut self) -> &mut Sheet {
        &mut self.printer.host.sheet
    }

    fn definitions(&self) -> &Definitions<'p> {
        &self.definitions
    }

    fn parameters(&mut self, plan: &'p Plan) {
        plan.params.iter().for_each(|param| self.param(param));
        for input in &plan.inputs {
            let helper = if input.collection { Helper::Collection } else { Helper::Document };
            let documents = self.printer.helper(helper, [Code::atom(format!("${}", input.name))]);
            let name = self.sheet().global(&format!("{}.root", input.name));
            let param = xsl("param").with("name", &input.name).escaped("select", Stylesheet::literal(&input.uri()));
            let variable = xsl("variable").with("name", &name).code("select", &documents);
            self.sheet().declarations.extend([param.into(), variable.into()]);
            self.printer.host.inputs.insert(input.name.clone(), name);
        }
    }

    fn start(&mut self, query: &'p Query, rewrites: Rewrites<'p>) {
        self.printer.start(query, rewrites);
        self.printer.host.keys.clear();
        self.definitions = Definitions::of(query);
    }

    fn finish(&mut self) -> Library {
        let constants = self.printer.constants.drain(..).chain([("local:main".into(), Code::atom("/"))]);
        let constants =
            constants.map(|(name, value)| xsl("variable").with("name", &name).code("select", &value).into());
        self.printer.host.sheet.declarations.splice(..0, constants);
        self.printer.host.sheet.refused.append(&mut self.printer.refused);
        let mut library = Library::of(&[include_str!("library.xsl")]);
        self.printer.helpers.iter().for_each(|&helper| library.add(function(helper)));
        library
    }

    fn text(&mut self, text: &'p Expr) -> Code {
        self.printer.loose(text)
    }

    fn write(&mut self, text: &'p Expr) {
        match &text.kind {
            ExprKind::String(text) => self.emit(Node::Text(text.clone())),
            ExprKind::Call(Function::Concat, parts) if parts.len() > 3 => {
                parts.iter().for_each(|part| self.write(part))
            }
            _ => {
                let text = self.text(text);
                self.emit(value_of(&text));
            }
        }
    }

    fn test(&mut self, test: &'p Expr) -> Code {
        self.printer.test(test)
    }

    fn value(&mut self, value: &'p Expr) -> Code {
        self.printer.value(value)
    }

    fn set(&mut self, nodes: &'p Expr) -> Code {
        self.printer.value(nodes)
    }

    fn copy(&mut self, nodes: &'p Expr) {
        let nodes = self.set(nodes);
        self.emit(xsl("copy-of").code("select", &nodes));
    }

    fn define(&mut self, clause: &'p Clause) {
        match clause {
            Clause::Let(var, Expr { kind: ExprKind::Var(other), .. })
                if let Some(key) = self.printer.host.keys.get(&other.id).cloned() =>
            {
                self.printer.host.keys.insert(var.id, key);
            }
            Clause::Let(var, value) => {
                let value = self.printer.value(value);
                self.bind(var, &value);
            }
            Clause::Index(var, index) => self.index(var, index),
            _ => self.unknown(patc_ir::Span::default()),
        }
    }

    fn scan(&mut self, scan: &Scan<'p>, style: Style, body: Body<Self>) {
        self.repeat(scan, style, &[], body);
    }

    fn rows(&mut self, rows: Rows<'p>, style: Style, body: Body<Self>) {
        match (rows.grouping(), rows.only_scan()) {
            (Some((grouping, after)), _) => self.groups(rows, grouping, after, body),
            (_, Some((scan, after))) => self.sorted_scan(rows, &scan, after, style, body),
            _ => self.sorted_matches(rows, style, body),
        }
    }

    fn number_row(&mut self, row: &'p Var, position: Code, last: Code) {
        for (part, value) in [("position", position), ("last", last)] {
            let name = self.printer.focus_part(row, part);
            self.sheet().variable(name.trim_start_matches('$'), &value);
        }
    }

    fn name_place(&mut self, node: &'p Var, place: [String; 2]) {
        self.printer.alias_place(node, place);
    }

    fn in_template(&mut self, vars: &[&'p Var], near: Option<&'p Expr>, body: Body<Self>) {
        vars.iter().for_each(|var| self.bind(var, &Code::atom(".")));
        match near {
            Some(near) => self.at(vars.first().copied(), near, body),
            None => self.with_focus(vars.first().copied(), false, body),
        }
    }

    fn in_pattern(
        &mut self,
        predicates: &[&'p Predicate],
        tests: &[(&'p Var, &'p Expr)],
        _: Option<&'p Expr>,
    ) -> Option<Doc> {
        let mut all: Vec<Doc> = predicates.iter().map(|predicate| self.printer.predicate(predicate)).collect();
        for about_one in tests.chunk_by(|one, other| one.0 == other.0) {
            let (var, tests) = (about_one[0].0, about_one.iter().map(|it| it.1).collect::<Vec<_>>());
            all.push(self.with_focus(Some(var), !self.has_inputs, |this| this.bracketed(var, &tests)));
        }
        let all = Code::new(Level::Primary, Doc::concat(all));
        self.is_global(&all).then_some(all.doc)
    }

    fn membership(&mut self, wish: &str, nodes: &'p Expr) -> Code {
        let nodes = self.set(nodes);
        let identities = self.printer.helper(Helper::Identities, [nodes]);
        call("map:contains", [self.sheet().variable(wish, &identities), call("generate-id", [])])
    }

    fn write_raw(&mut self, text: Code) {
        self.emit(value_of(&XPath::raw(text)));
    }

    fn file(&mut self, name: &'p Expr) -> Tag {
        let href = call("local:file", [self.printer.value(name)]);
        xsl("result-document").escaped("href", format!("{{{}}}", show(&href)))
    }

    /// The processor itself refuses to write a file twice.
    fn check_files(&mut self, _: Body<Self>) {}
}

impl Three<'_> {
    /// Whether `code` mentions no local variable.
    fn is_global(&mut self, code: &Code) -> bool {
        self.sheet().captured([&value_of(code).into()]).is_empty()
    }
}

fn function(helper: Helper) -> String {
    let helper = helper.definition(Builtins::STANDARD);
    let params = helper.params.iter().map(|(name, ty)| xsl("param").with("name", name).with("as", ty));
    let function = xsl("function").with("name", &format!("local:{}", helper.name)).with("as", helper.result);
    let function = function.holding(params).holding([xsl("sequence").escaped("select", helper.body.join("\n"))]);
    render(&Doc::text(format!("<!-- {} -->", helper.comment)).append(Doc::hardline()).append(function.doc("")))
}
