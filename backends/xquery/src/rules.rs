//! Template rules: a recursive function for each mode, which is a `typeswitch` on the kind and the name of its node.
//!
//! No function ends in a call of another. After such a call Saxon 9.9 builds each element apart, slowly and now and then
//! wrongly. So a single node is applied with `!`, and the function of a rule has a type that its caller must check.

use patc_ir::plan::{Apply, Clause, ExprKind, Kinds, Mode, NodeTest, Part, Rule, Transform};
use patc_xpath::{Code, Context, Doc, Host, Level, block, call};

use crate::content::Build;
use crate::{Module, XPath, prolog};

/// Declares what a transform computes once as global variables, where its functions can see it.
pub(crate) fn share<'p>(printer: &mut XPath<'p>, query: &'p patc_ir::plan::Query) {
    for clause in &query.shared {
        let (var, value) = match clause {
            Clause::Let(var, value) => (var, Some(printer.value(value))),
            Clause::Index(var, index) => (var, Module::index(printer, var, index)),
            _ => continue,
        };
        let name = format!("local:{}.{}", query.name, var.name);
        printer.alias(var, format!("${name}"));
        printer.constants.extend(value.map(|value| (name, value)));
    }
}

/// One case of a `typeswitch`, and the places of the rules that it tries.
struct Case<'p> {
    kind: Kinds,
    test: NodeTest,
    rules: Vec<(usize, &'p Rule)>,
}

impl Case<'_> {
    fn sequence_type(&self) -> String {
        let name = if let NodeTest::Name(name) = &self.test { name.to_string() } else { String::new() };
        match self.kind {
            Kinds::ELEMENT => format!("element({name})"),
            Kinds::ATTRIBUTE => format!("attribute({name})"),
            Kinds::ROOT => "document-node()".into(),
            _ => self.test.to_string(),
        }
    }
}

/// A case for each name that a rule asks for, and then one for the other nodes of each kind.
fn cases(mode: &Mode) -> Vec<Case<'_>> {
    let is_named = |rule: &&Rule| matches!(rule.test, NodeTest::Name(_) | NodeTest::ProcessingInstruction(Some(_)));
    let mut heads = vec![(Kinds::TEXT, NodeTest::Text)];
    for rule in mode.rules.iter().filter(is_named) {
        let head = (rule.kinds(), rule.test.clone());
        heads.extend((!heads.contains(&head)).then_some(head));
    }
    heads.extend([
        (Kinds::ELEMENT, NodeTest::Any),
        (Kinds::ATTRIBUTE, NodeTest::Any),
        (Kinds::COMMENT, NodeTest::Comment),
        (Kinds::PROCESSING_INSTRUCTION, NodeTest::ProcessingInstruction(None)),
        (Kinds::ROOT, NodeTest::Node),
    ]);
    let case = |(kind, test): (Kinds, NodeTest)| {
        let can_match = |(_, rule): &(usize, &Rule)| {
            rule.kinds().meets(kind) && if is_named(rule) { rule.test == test } else { rule.test.overlaps(&test) }
        };
        let mut rules: Vec<_> = mode.rules.iter().enumerate().filter(can_match).collect();
        let sure = rules.iter().position(|(_, rule)| rule.condition.is_none() && rule.test.covers(&test));
        rules.truncate(sure.map_or(rules.len(), |place| place + 1));
        Case { kind, test, rules }
    };
    let mut all: Vec<Case> = heads.into_iter().map(case).collect();
    // The last cases may be left to `default`.
    while all.last().is_some_and(|case| case.rules.iter().all(|(_, rule)| rule.content.is_empty())) && all.len() > 1 {
        all.pop();
    }
    all
}

impl<'p> Build<'_, 'p> {
    pub fn transform(&mut self, transform: &'p Transform) -> Code {
        for (number, mode) in transform.modes.iter().enumerate() {
            if let Some(apply) = transform.applies().find(|apply| apply.mode == number) {
                let outer = std::mem::take(&mut self.printer.host.namespace);
                let (context, query) = (Context { focus: None, in_main: false, default_namespace: false }, self.query);
                self.printer.within(context, |printer| Build { printer, query }.declare_mode(mode, apply));
                self.printer.host.namespace = outer;
            }
        }
        Code::new(Level::Primary, block("document { ", self.sequence(&transform.start).doc, " }"))
    }

    pub fn apply(&mut self, apply: &'p Apply) -> Code {
        let mode = self.query.transform().map_or("", |transform| &transform.modes[apply.mode].name);
        let (name, node) = (self.function_name(mode), self.printer.value(&apply.node));
        let place: Vec<Code> = apply.position.iter().chain(&apply.last).map(|it| self.printer.value(it)).collect();
        let is_its_loop = |part| match (part, &apply.node.kind) {
            (Part::Clause(Clause::Scan(each, nodes)), ExprKind::Var(var)) => each == var && nodes.ty.is_many(),
            _ => false,
        };
        if self.printer.context.in_main || self.query.walk().any(is_its_loop) {
            return call(&name, [node].into_iter().chain(place));
        }
        node.binary(Level::Map, "!", call(&name, [Code::atom(".")].into_iter().chain(place)))
    }

    /// No helper's name starts so.
    fn function_name(&self, mode: &str) -> String {
        format!("local:apply.{}{}{mode}", self.query.name, if mode.is_empty() { "" } else { "." })
    }

    /// `apply` is one that calls it.
    fn declare_mode(&mut self, mode: &'p Mode, apply: &Apply) {
        let node = self.printer.fresh("current");
        let mut params = vec![(node.clone(), "node()")];
        params.extend(apply.position.as_ref().map(|_| (self.printer.fresh("position"), "xs:integer")));
        params.extend(apply.last.as_ref().map(|_| (self.printer.fresh("last"), "xs:integer")));
        let declared: Vec<String> = params.iter().map(|(name, ty)| format!("{name} as {ty}")).collect();
        let declare = |name: &str, purpose: &str, ty: &str, body: Doc| {
            prolog::function(purpose, &format!("{name}({}) as {ty}", declared.join(", ")), body)
        };
        let (name, cases) = (self.function_name(&mode.name), cases(mode));

        // A rule that several cases try is a function of its own.
        let (mut contents, mut own) = (Vec::new(), Vec::new());
        for (place, rule) in mode.rules.iter().enumerate() {
            self.printer.alias(&rule.var, node.clone());
            self.printer.alias_place(&rule.var, ["position", "last"].map(|part| self.printer.fresh(part)));
            let uses = cases.iter().filter(|case| case.rules.iter().any(|it| it.0 == place)).count();
            let mut content = if uses > 0 { self.sequence(&rule.content) } else { Code::atom("()") };
            if uses > 1 && content.doc.pretty(80).to_string().len() > 70 {
                let name = format!("{name}.{}", own.len() + 1);
                own.push(declare(&name, &format!("A rule for {}.", rule.test), "item()*", content.doc));
                content = call(&name, params.iter().map(|(name, _)| Code::atom(name)));
            }
            contents.push(content);
        }

        let mut body = Doc::text(format!("typeswitch ({node})"));
        for case in &cases {
            let chosen = case.rules.iter().rfold(Code::atom("()"), |otherwise, &(place, rule)| {
                match self.rule_test(rule, case, &node) {
                    Some(test) => Code::choice(test, contents[place].clone(), otherwise),
                    None => contents[place].clone(),
                }
            });
            let start = Doc::text(format!("case {} return", case.sequence_type()));
            body = body
                .append(Doc::hardline().append(start.append(Doc::line().append(chosen.doc).nest(2)).group()).nest(2));
        }
        let body = body.append(Doc::hardline().append("default return ()").nest(2));
        let purpose = if mode.name.is_empty() { String::new() } else { format!(" in the mode {}", mode.name) };
        self.printer.host.functions.push(declare(
            &name,
            &format!("What the rules give for a node{purpose}."),
            "node()*",
            body,
        ));
        self.printer.host.functions.extend(own);
    }

    /// What is left to ask of a node in a case.
    fn rule_test(&mut self, rule: &'p Rule, case: &Case, node: &str) -> Option<Code> {
        let name = (!rule.test.covers(&case.test)).then_some(match &rule.test {
            NodeTest::Namespace(name) => ("namespace-uri", name.namespace.as_str()),
            NodeTest::Local(local) => ("local-name", local.as_str()),
            _ => ("name", ""),
        });
        let name = name.map(|(function, wanted)| {
            call(function, [Code::atom(node)]).binary(Level::Comparison, "=", Code::atom(Module::literal(wanted)))
        });
        let tests: Vec<Code> = name.into_iter().chain(rule.condition.iter().map(|it| self.printer.test(it))).collect();
        (!tests.is_empty()).then(|| Code::chain(Level::And, "and", tests))
    }
}
