//! XSLT 3.0, whose expressions are those of XPath 3.1.

mod index;

use std::collections::HashMap;

use patc_guards::Target;
use patc_ir::plan::{
    Clause, Expr, ExprKind, Function, Index, Param, Plan, Predicate, Query, Scalar, SortKey, Type, Var,
};
use patc_xpath::{
    Builtins, Code, Context, Doc, Helper, Host, Level, Lookup, Printer, Rewrites, block, call, commas, render,
};

use crate::library::Library;
use crate::pattern::Definitions;
use crate::sheet::Sheet;
use crate::version::{Body, Scan, Style, Version};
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

    /// Runs `print` where the context is a node, which is `var` if there is one.
    fn at<T>(&mut self, var: Option<&Var>, print: impl FnOnce(&mut Self) -> T) -> T {
        let context = Context { focus: var.map(|var| var.id), in_main: !self.has_inputs, ..self.printer.context };
        let outer = std::mem::replace(&mut self.printer.context, context);
        let result = print(self);
        self.printer.context = outer;
        result
    }

    fn repeat(&mut self, scan: &Scan<'p>, style: Style, sorts: &[Tag], body: Body<Self>) {
        let &Scan { var, nodes, .. } = scan;
        let (mut select, pattern) = (self.printer.value(nodes), self.definitions.cover(nodes));
        if let Some(var) = var.filter(|_| !scan.tests.is_empty()) {
            let name = format!("${}", var.name);
            self.printer.alias(var, name.clone());
            let tests =
                self.at(Some(var), |this| scan.tests.iter().map(|test| this.printer.test_of_focus(test)).collect());
            let mut test = Code::chain(Level::And, "and", tests);
            if words(&show(&test)).any(|word| word == name) {
                test.doc = Doc::text(format!("let {name} := . return")).append(Doc::line()).append(test.doc).group();
            }
            select = Code::new(Level::Path, select.at(Level::Path).append("[").append(test.doc.nest(2)).append("]"));
        }
        let rule = var.filter(|_| style == Style::Rule).map(|var| (self.sheet().rule(&var.name), pattern));
        let body = self.block(|this| this.in_template(var.as_slice(), nodes, body));
        self.sheet().repeat(&select, rule, sorts, body);
    }

    /// No key at all sorts first, which is right only in descending order.
    fn sorts(&self, by: &SortKey, key: Code) -> Vec<Tag> {
        let sort = xsl("sort").code("select", &key);
        match by.descending {
            true => vec![sort.with("order", "descending")],
            false if by.key.ty == Type::Value(Scalar::String) || self.printer.is_integer(&by.key) => vec![sort],
            false => vec![xsl("sort").code("select", &call("empty", [key])), sort],
        }
    }

    /// Collects the matches as maps, which hold the keys and the variables, and sorts those.
    fn sorted_matches(&mut self, scope: &'p [Clause], order: &'p [SortKey], body: Body<Self>) {
        let Some((last, nodes)) = Scan::last(scope) else { return self.matches(scope, Style::Rule, body) };
        let vars: Vec<&Var> = scope.iter().filter_map(Clause::var).collect();
        let matches = self.printer.repeat(scope, &[], |printer| {
            let entry = |key: String, value: Code| Code::new(Level::Single, Doc::text(key + ": ").append(value.doc));
            let mut entries: Vec<Code> =
                vars.iter().map(|var| entry(format!("'{}'", var.name), Code::atom(printer.variable(var)))).collect();
            entries.extend((1..).zip(order).map(|(place, by)| entry(format!("{place}"), sort_key(printer, by))));
            Code::new(Level::Primary, block("map { ", commas(entries), " }"))
        });
        let sorts: Vec<Tag> =
            (1..).zip(order).flat_map(|(at, by)| self.sorts(by, Code::atom(format!("?{at}")))).collect();
        let body = self.block(|this| {
            vars.iter().for_each(|var| this.bind(var, &Code::atom(format!("?{}", var.name))));
            let (node, rule) = (Code::atom(this.printer.variable(last)), this.sheet().rule(&last.name));
            let (inside, pattern) = (this.block(|this| this.at(Some(last), body)), this.definitions.cover(nodes));
            this.sheet().repeat(&node, Some((rule, pattern)), &[], inside);
        });
        self.sheet().repeat(&matches, None, &sorts, body);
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

    fn sorted(&mut self, scope: &'p [Clause], order: &'p [SortKey], body: Body<Self>) {
        let Some((before, scan, after)) = Scan::only(scope, order) else {
            return self.sorted_matches(scope, order, body);
        };
        self.matches(before, Style::Rule, &|this| {
            scan.var.iter().for_each(|var| this.printer.alias(var, "current()".into()));
            let keys: Vec<Code> =
                this.at(scan.var, |it| order.iter().map(|by| sort_key(&mut it.printer, by)).collect());
            let sorts: Vec<Tag> = order.iter().zip(keys).flat_map(|(by, key)| this.sorts(by, key)).collect();
            this.repeat(&scan, Style::Rule, &sorts, &|this| this.matches(after, Style::Rule, body));
        });
    }

    fn in_template(&mut self, vars: &[&'p Var], _: &'p Expr, body: Body<Self>) {
        vars.iter().for_each(|var| self.bind(var, &Code::atom(".")));
        self.at(vars.first().copied(), body);
    }

    fn in_pattern(&mut self, predicates: &[&'p Predicate], _: &'p Expr) -> Option<Doc> {
        let all: Vec<Doc> = predicates.iter().map(|predicate| self.printer.predicate(predicate)).collect();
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

fn sort_key<'p>(printer: &mut XPath<'p>, by: &'p SortKey) -> Code {
    if by.key.ty.nodes().is_some() { printer.first(&by.key) } else { printer.value(&by.key) }
}

fn function(helper: Helper) -> String {
    let helper = helper.definition(Builtins::STANDARD);
    let params = helper.params.iter().map(|(name, ty)| xsl("param").with("name", name).with("as", ty));
    let function = xsl("function").with("name", &format!("local:{}", helper.name)).with("as", helper.result);
    let function = function.holding(params).holding([xsl("sequence").escaped("select", helper.body.join("\n"))]);
    render(&Doc::text(format!("<!-- {} -->", helper.comment)).append(Doc::hardline()).append(function.doc("")))
}
