//! A stylesheet while it is being written: its declarations, the open block of instructions and the names in use.

use std::collections::{HashMap, HashSet};

use patc_ir::Diagnostic;
use patc_ir::plan::Plan;
use patc_xpath::Code;

use crate::xml::{Node, Tag, branch, show, words, xsl};

#[derive(Default)]
pub(crate) struct Sheet {
    /// Params, keys and variables, each after those that it mentions.
    pub declarations: Vec<Node>,
    pub templates: Vec<Tag>,
    pub refused: Vec<Diagnostic>,
    /// The name of the query that is being written.
    pub query: String,
    /// Whether a variable would be global here.
    pub at_top: bool,
    /// Inside a transform, the name of each of its modes. The default mode has none.
    pub applied: Vec<Option<String>>,
    /// Whether the only query is a transform whose root rule can start the stylesheet.
    pub has_default_mode: bool,
    pub indents: bool,
    block: Vec<Node>,
    locals: Vec<String>,
    /// The global variables and `locals`.
    visible: HashSet<String>,
    /// Whether this is inside a global variable, and the local names inside all of those. libxslt evaluates one
    /// in the midst of another, and takes two locals of one name for a clash.
    in_global: bool,
    inside_globals: HashSet<String>,
    /// The names of the plan's variables. An expression may bind one, and so hide a numbered name that is the same.
    written: HashSet<String>,
    modes: HashSet<String>,
    keys: HashSet<String>,
    /// The name of the key for each pattern and expression.
    declared: HashMap<[String; 2], String>,
}

/// What lay around a block when it was opened.
pub(crate) struct Outer {
    block: Vec<Node>,
    locals: usize,
    at_top: bool,
    in_global: bool,
}

/// A template rule whose body is still to be written.
pub(crate) struct Rule {
    pub mode: String,
    /// It stands before the rules that its body applies.
    place: usize,
}

impl Sheet {
    pub fn new(plan: &Plan) -> Self {
        let given = plan.params.iter().map(|param| &param.name).chain(plan.inputs.iter().map(|input| &input.name));
        let written = plan.queries.iter().flat_map(|query| query.variables()).map(|var| var.name.clone()).collect();
        Self { visible: given.cloned().collect(), written, ..Self::default() }
    }

    pub fn emit(&mut self, node: impl Into<Node>) {
        if self.at_top { &mut self.declarations } else { &mut self.block }.push(node.into());
    }

    pub fn is_block_empty(&self) -> bool {
        self.block.is_empty()
    }

    pub fn open(&mut self) -> Outer {
        let at_top = std::mem::take(&mut self.at_top);
        let in_global = self.in_global;
        self.in_global |= at_top;
        Outer { block: std::mem::take(&mut self.block), locals: self.locals.len(), at_top, in_global }
    }

    /// The instructions since [`open`](Self::open), without the variables that none of them needs.
    pub fn close(&mut self, outer: Outer) -> Vec<Node> {
        for name in self.locals.drain(outer.locals..) {
            self.visible.remove(&name);
        }
        (self.at_top, self.in_global) = (outer.at_top, outer.in_global);
        needed(std::mem::replace(&mut self.block, outer.block), &mut HashSet::new())
    }

    /// A name for a variable that is bound here.
    pub fn name(&mut self, wish: &str) -> String {
        if self.at_top {
            return self.global(&format!("{}.{wish}", self.query));
        }
        let name = loop {
            let name = claim(if self.in_global { &mut self.inside_globals } else { &mut self.visible }, wish);
            // A name that is passed over stays taken.
            if (name == wish || !self.written.contains(&name)) && (!self.in_global || self.visible.insert(name.clone()))
            {
                break name;
            }
        };
        self.locals.push(name.clone());
        name
    }

    pub fn global(&mut self, wish: &str) -> String {
        claim(&mut self.visible, wish)
    }

    /// Binds a variable, and gives the reference to it.
    pub fn variable(&mut self, wish: &str, value: &Code) -> Code {
        let name = self.name(wish);
        self.emit(xsl("variable").with("name", &name).code("select", value));
        Code::atom(format!("${name}"))
    }

    /// Declares a key unless there is an equal one, and gives its name as a string literal.
    pub fn key(&mut self, wish: &str, pattern: &Code, key: &Code) -> Code {
        let name = self.declared.entry([pattern, key].map(show)).or_insert_with(|| {
            let name = claim(&mut self.keys, &format!("{}.{wish}", self.query));
            self.declarations.push(xsl("key").with("name", &name).code("match", pattern).code("use", key).into());
            name
        });
        Code::atom(format!("'{name}'"))
    }

    /// A new mode. A query's first has its name.
    pub fn rule(&mut self, wish: &str) -> Rule {
        let wish = if self.modes.contains(&self.query) { format!("{}.{wish}", self.query) } else { self.query.clone() };
        Rule { mode: self.mode(&wish), place: self.templates.len() }
    }

    /// A name for a mode or a template.
    pub fn mode(&mut self, wish: &str) -> String {
        claim(&mut self.modes, wish)
    }

    /// The local variables around here that `inside` mentions, which a template has to be given.
    pub fn captured<'a>(&self, inside: impl IntoIterator<Item = &'a Node>) -> Vec<String> {
        let mut found = HashSet::new();
        inside.into_iter().for_each(|node| node.mentions(&mut found));
        self.locals.iter().filter(|name| found.contains(&format!("${name}"))).cloned().collect()
    }

    /// Declares the templates of a mode, each from its start tag and its body.
    pub fn declare(&mut self, rule: &Rule, params: &[String], templates: Vec<(Tag, Vec<Node>)>) {
        let whole = templates.into_iter().map(|(start, body)| {
            let mut used = HashSet::new();
            let body = needed(body, &mut used);
            let params = params.iter().filter(|name| used.contains(&format!("${name}")));
            start.holding(params.map(|name| xsl("param").with("name", name))).holding(body)
        });
        self.templates.splice(rule.place..rule.place, whole);
    }

    /// Runs the body for each node of `select`: in a template rule with a pattern, or else in place.
    pub fn repeat(&mut self, select: &Code, rule: Option<(Rule, String)>, sorts: &[Tag], body: Vec<Node>) {
        let Some((rule, pattern)) = rule else {
            return self.emit(xsl("for-each").code("select", select).holding(sorts.to_vec()).holding(body));
        };
        let params = self.captured(&body);
        let rules = by_name(&body).filter(|_| pattern == "*").unwrap_or_else(|| vec![(pattern, body)]);
        let templates = rules.into_iter().map(|(pattern, body)| (rule.template(&Code::atom(pattern)), body));
        self.declare(&rule, &params, templates.collect());
        self.emit(rule.apply(select, &params).holding(sorts.to_vec()));
    }

    /// Stops the transformation with `message` if `test` holds.
    pub fn stop_if(&mut self, test: &str, message: &str) {
        let stop = xsl("message").with("terminate", "yes").holding([Node::Text(message.into())]);
        self.emit(xsl("if").with("test", test).holding([stop]));
    }
}

impl Rule {
    pub fn template(&self, pattern: &Code) -> Tag {
        xsl("template").code("match", pattern).with("mode", &self.mode)
    }

    pub fn apply(&self, select: &Code, params: &[String]) -> Tag {
        let given = params.iter().map(|name| xsl("with-param").with("name", name).with("select", &format!("${name}")));
        xsl("apply-templates").code("select", select).with("mode", &self.mode).holding(given)
    }
}

/// A call of one of the dialect's own named templates.
pub(crate) fn call_template<'a>(helper: &str, params: impl IntoIterator<Item = (&'a str, Code)>) -> Tag {
    let given = params.into_iter().map(|(name, value)| xsl("with-param").with("name", name).code("select", &value));
    xsl("call-template").with("name", &format!("patc:{helper}")).holding(given)
}

/// `nodes` without the variables and keys that neither `used` nor a later node mentions.
pub(crate) fn needed(mut nodes: Vec<Node>, used: &mut HashSet<String>) -> Vec<Node> {
    nodes.reverse();
    nodes.retain(|node| {
        let is_needed = node.declared().is_none_or(|name| used.contains(&name));
        if is_needed {
            node.mentions(used);
        }
        is_needed
    });
    nodes.reverse();
    nodes
}

/// A rule for each name, if the body of a rule for `*` only chooses by the name of its element.
fn by_name(body: &[Node]) -> Option<Vec<(String, Vec<Node>)>> {
    let (choice, variables) = body.split_last()?;
    let (mut branches, mut rules) = (choice.branches()?, Vec::<(String, Vec<Node>)>::new());
    while let Some((Some(test), inside)) = branches.first()
        && let Some(name) = test.strip_prefix("self::").filter(|name| words(name).next() == Some(name))
        && rules.iter().all(|(known, _)| known != name)
    {
        rules.push((name.into(), [variables, inside].concat()));
        branches.remove(0);
    }
    let others = match &branches[..] {
        _ if rules.is_empty() || variables.len() > 1 || variables.iter().any(|it| it.declared().is_none()) => {
            return None;
        }
        [] => Vec::new(),
        [(None, inside)] => inside.to_vec(),
        [(Some(test), inside)] => vec![xsl("if").escaped("test", (*test).into()).holding(inside.to_vec()).into()],
        _ => vec![xsl("choose").holding(branches.into_iter().map(branch)).into()],
    };
    rules.push(("*".into(), [variables, &others].concat()));
    Some(rules)
}

fn claim(taken: &mut HashSet<String>, wish: &str) -> String {
    // Counting on from the number of names keeps thousands of equal wishes linear.
    let numbered = (2..10).chain(taken.len()..).map(|number| format!("{wish}{number}"));
    let name = std::iter::once(wish.to_owned()).chain(numbered).find(|name| !taken.contains(name)).unwrap_or_default();
    taken.insert(name.clone());
    name
}
