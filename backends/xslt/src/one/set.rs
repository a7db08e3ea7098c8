//! Sets as loops.

use patc_ir::plan::{Axis, Count, Expr, ExprKind, Function, NodeTest, Predicate, Var};
use patc_xpath::{Code, Level, Rewrite, call};

use super::list::{decode, scalar};
use super::path::{NOTHING, along, filter, kinds, step};
use super::text::literal;
use super::{Binding, Home, One};
use crate::pattern::conjuncts;
use crate::version::{Body, Scan, Style, Version};
use crate::xml::{Node, Tag, show};

/// How the innermost loop over a set is written.
#[derive(Clone)]
pub(super) struct Pass<'a> {
    /// For the variable and the mode.
    pub name: &'a str,
    pub style: Style,
    /// For the rule.
    pub pattern: String,
    pub sorts: Vec<Tag>,
}

impl Pass<'_> {
    pub const IN_ORDER: Self = Self { name: "node", style: Style::InPlace, pattern: String::new(), sorts: Vec::new() };
    pub const ANY_ORDER: Self =
        Self { name: "node", style: Style::AnyOrder, pattern: String::new(), sorts: Vec::new() };

    /// For a loop further out.
    pub fn outer(&self) -> Pass<'static> {
        Pass { style: self.style.in_place(), ..Pass::IN_ORDER }
    }
}

/// A boolean, and the variable in it that is the context node.
pub(super) type Condition<'p> = (Option<&'p Var>, &'p Expr);

impl<'p> One<'p> {
    /// A set as plain XPath, unless loops would find it faster or in a surer order.
    pub(super) fn plain_set(&mut self, set: &'p Expr) -> Option<Code> {
        let mut part = self.expand(set);
        loop {
            match &part.kind {
                _ if !self.can_emit() => break,
                ExprKind::Step(from, axis, ..) if self.is_better_nested(from, *axis) => return None,
                ExprKind::Union(sets) if self.by_document(sets).is_some() => return None,
                ExprKind::Step(from, ..) | ExprKind::Filter(from, _) => part = self.expand(from),
                _ => break,
            }
        }
        self.attempt(|this| this.nodes(set))
    }

    /// The sets in the order of their documents, if each is in another.
    fn by_document(&self, sets: &'p [Expr]) -> Option<Vec<&'p Expr>> {
        let mut sorted: Vec<(Home, &Expr)> = sets.iter().map(|set| (self.home(set), set)).collect();
        sorted.sort_by_key(|it| it.0);
        let are_apart = sorted.windows(2).all(|pair| pair[0].0 != pair[1].0 && pair[1].0 != Home::Other);
        are_apart.then(|| sorted.into_iter().map(|it| it.1).collect())
    }

    /// One loop.
    pub(super) fn visit(&mut self, nodes: &Code, home: Home, pass: &Pass, body: Body<Self>) {
        if show(nodes) == NOTHING {
            return;
        }
        let rule = (pass.style == Style::Rule).then(|| (self.sheet.rule(pass.name), pass.pattern.clone()));
        let body = self.block(|this| {
            let name = this.sheet.variable(pass.name, &Code::atom("."));
            this.at(Some(name), home, body);
        });
        self.sheet.repeat(nodes, rule, &pass.sorts, body);
    }

    /// Runs `body` with each node of a set, or each that holds a member of a list, as the context.
    pub(super) fn each(&mut self, set: &'p Expr, pass: &Pass, body: Body<Self>) {
        let (set, home) = (self.expand(set), self.home(set));
        if self.rewrites.has(set, Rewrite::Empty) {
            return;
        }
        if let Some(nodes) = self.plain_set(set) {
            return self.visit(&nodes, home, pass, body);
        }
        match &set.kind {
            ExprKind::Filter(_, predicate) if !predicate.positional => {
                return self.each_kept(set, Vec::new(), pass, body);
            }
            _ if let Some((table, probe)) = self.search(set) => return self.each_found(&table, &probe, pass, body),
            _ if let Some(gathered) = self.gathered(set) => return self.each_gathered(&gathered, pass, body),
            ExprKind::Filter(all, predicate) => {
                let all = self.nodes(all);
                return self.each_counted(&all, home, predicate, false, pass, body);
            }
            ExprKind::Step(from, axis, test, predicates) if can_nest(from, *axis, pass.style) => {
                return self.each(from, &pass.outer(), &|it| it.each_along(from, *axis, test, predicates, pass, body));
            }
            ExprKind::Step(..) if self.starts_gathered(set) && self.can_rank(set) => {
                let ranked = self.tree("found", |this| this.write_ranked(set, "node"));
                let gathered = self.in_document_order(set, home, step(ranked, "node"));
                return self.each_gathered(&gathered, pass, body);
            }
            ExprKind::Union(sets) if pass.style == Style::AnyOrder => {
                return sets.iter().for_each(|set| self.each(set, pass, body));
            }
            ExprKind::Union(sets) if let Some(sets) = self.by_document(sets) => {
                return sets.into_iter().for_each(|set| self.each(set, pass, body));
            }
            ExprKind::Call(Function::Distinct, args) => return self.each_first(&args[0], pass, body),
            _ => {}
        }
        let nodes = self.nodes(set);
        self.visit(&nodes, home, pass, body);
    }

    pub(super) fn each_match(&mut self, scan: &Scan<'p>, style: Style, sorts: Vec<Tag>, body: Body<Self>) {
        let is_list = scan.nodes.ty.nodes().is_none();
        let name = if is_list { "item" } else { scan.var.map_or("node", |var| &var.name) };
        let pass = Pass { name, style, pattern: self.definitions.cover(scan.nodes), sorts };
        self.each_kept(scan.nodes, tests_of(scan), &pass, &|this| match scan.var {
            Some(var) if is_list => this.with_member(var, scan.nodes, Code::atom("."), body),
            Some(var) => this.here(var, body),
            None => body(this),
        });
    }

    /// Runs `body` where `var` is the member of `list` that `node` holds.
    pub(super) fn with_member(&mut self, var: &Var, list: &'p Expr, node: Code, body: Body<Self>) {
        let binding = if self.has_whole_members(list) {
            let digits = call("substring-before", [node, literal(" ")]);
            Binding::Whole(self.sheet.variable(&var.name, &call("number", [digits])))
        } else {
            Binding::Value(self.sheet.variable(&var.name, &decode(scalar(list), node)), Home::Other)
        };
        self.bound(var, binding, body);
    }

    /// A set without the filters around it that have no position. Their conditions go before the others.
    fn unfiltered(&self, set: &'p Expr, conditions: &mut Vec<Condition<'p>>) -> &'p Expr {
        let mut all = self.expand(set);
        while let ExprKind::Filter(inner, predicate) = &all.kind
            && !predicate.positional
        {
            conditions.splice(..0, conjuncts(&predicate.condition).into_iter().map(|it| (Some(&predicate.var), it)));
            all = self.expand(inner);
        }
        all
    }

    /// Whether a scan is one loop, so that this can sort. If it is to count too, no condition may be tested inside it.
    pub(super) fn is_one_loop(&mut self, scan: &Scan<'p>, counts: bool) -> bool {
        let mut conditions = tests_of(scan);
        let all = self.unfiltered(scan.nodes, &mut conditions);
        (all.ty.nodes().is_none() || self.plain_set(all).is_some())
            && (!counts || conditions.into_iter().all(|it| self.in_predicate(it, self.home(all)).is_some()))
    }

    fn in_predicate(&mut self, condition: Condition<'p>, home: Home) -> Option<Code> {
        self.at(None, home, |this| this.attempt(|this| this.holds(condition, Self::condition)))
    }

    /// What can stand in a predicate does, and the rest is tested in the loop.
    fn each_kept(&mut self, set: &'p Expr, mut conditions: Vec<Condition<'p>>, pass: &Pass, body: Body<Self>) {
        if self.rewrites.has(self.expand(set), Rewrite::Empty) {
            return;
        }
        let all = self.unfiltered(set, &mut conditions);
        let nodes = if all.ty.nodes().is_some() { self.plain_set(all) } else { Some(self.items(all)) };
        let Some(mut nodes) = nodes else {
            return self.guarded(&conditions, pass, body, |this, pass, body| this.each(all, pass, body));
        };
        let (home, mut rest) = (self.home(all), Vec::new());
        for condition in conditions {
            let exact = self.in_predicate(condition, home);
            if exact.is_none() {
                rest.push(condition);
            }
            let rough = || self.at(None, home, |this| this.holds(condition, Self::rough));
            let test = exact.or_else(rough).map(|test| self.rewrites.in_predicate(condition.1, test));
            nodes = test.into_iter().fold(nodes, filter);
        }
        self.guarded(&rest, pass, body, |this, pass, body| this.visit(&nodes, home, pass, body));
    }

    /// A loop with conditions inside. A rule is applied only where they hold, so that one which overrides it sees
    /// only the matches.
    fn guarded(
        &mut self,
        conditions: &[Condition<'p>],
        pass: &Pass,
        body: Body<Self>,
        repeat: impl FnOnce(&mut Self, &Pass, Body<Self>),
    ) {
        if conditions.is_empty() {
            return repeat(self, pass, body);
        }
        let around = if pass.style == Style::Rule { Style::InPlace } else { pass.style };
        repeat(self, &Pass { style: around, ..pass.clone() }, &|this| {
            this.when_all(conditions, &|this| this.apply(pass, body));
        });
    }

    /// Runs `body` for the context node, in a rule if the loop is to have one.
    pub(super) fn apply(&mut self, pass: &Pass, body: Body<Self>) {
        if pass.style != Style::Rule {
            return body(self);
        }
        let rule = self.sheet.rule(pass.name);
        let inside = self.block(body);
        self.sheet.repeat(&Code::atom("."), Some((rule, pass.pattern.clone())), &[], inside);
    }

    fn holds<T>(&mut self, (var, test): Condition<'p>, print: fn(&mut Self, &'p Expr) -> T) -> T {
        match var {
            Some(var) => self.here(var, |this| print(this, test)),
            None => print(self, test),
        }
    }

    /// Runs `body` if all conditions hold. One that needs instructions is only asked if those before it hold.
    pub(super) fn when_all(&mut self, conditions: &[Condition<'p>], body: Body<Self>) {
        /// More nested tests would come near a parser's limit.
        const MOST_NESTED: usize = 8;
        let Some((&first, mut rest)) = conditions.split_first() else { return body(self) };
        let mut tests = vec![self.holds(first, Self::condition)];
        while let Some((&next, later)) = rest.split_first() {
            match self.attempt(|this| this.holds(next, Self::condition)) {
                Some(test) => tests.push(test),
                None if rest.len() > MOST_NESTED => tests.push(self.holds(next, Self::condition)),
                None => break,
            }
            rest = later;
        }
        self.only_if(&Code::chain(Level::And, "and", tests), |this| this.when_all(rest, body));
    }

    /// The step from the context node, which is one of `from`.
    fn each_along(
        &mut self,
        from: &Expr,
        axis: Axis,
        test: &NodeTest,
        predicates: &'p [Predicate],
        pass: &Pass,
        body: Body<Self>,
    ) {
        let (all, home) = (along(Code::atom("."), kinds(from), axis, test), self.focus.home);
        let plain =
            self.attempt(|it| predicates.iter().fold(all.clone(), |all, one| filter(all, it.predicate(one, home))));
        match (plain, predicates.split_last()) {
            (None, Some((last, before))) => {
                let all = before.iter().fold(all, |all, it| self.narrowed(all, home, it, axis.is_reverse()));
                self.each_counted(&all, home, last, axis.is_reverse(), pass, body);
            }
            (plain, _) => self.visit(&plain.unwrap_or(all), home, pass, body),
        }
    }

    fn each_counted(
        &mut self,
        all: &Code,
        home: Home,
        by: &'p Predicate,
        reverse: bool,
        pass: &Pass,
        body: Body<Self>,
    ) {
        self.guarded(&[(None, &by.condition)], pass, body, |this, pass, body| {
            this.visit(all, home, pass, &|this| this.counted(by, reverse, body));
        });
    }

    /// Runs `body` in a loop whose node, position and size are those of a predicate.
    pub(super) fn counted(&mut self, predicate: &'p Predicate, reverse: bool, body: impl FnOnce(&mut Self)) {
        let position = if reverse { "last() - position() + 1" } else { "position()" };
        self.number_row(&predicate.var, Code::atom(position), call("last", []));
        self.here(&predicate.var, body);
    }

    /// A variable with a character for each time that `body` calls for one.
    pub(super) fn marks(&mut self, wish: &str, body: impl FnOnce(&mut Self, Body<Self>)) -> Code {
        self.fragment(wish, |this| body(this, &|this| this.emit(Node::Text("x".into()))))
    }

    /// Whether `test` holds with some node of a set as the context.
    pub(super) fn any(&mut self, set: &'p Expr, test: &dyn Fn(&mut Self) -> Code) -> Code {
        if let Some(nodes) = self.plain_set(set) {
            return self.any_of(nodes, self.home(set), test);
        }
        let marks =
            self.marks("found", |this, mark| this.each(set, &Pass::ANY_ORDER, &|this| this.mark_if(test, mark)));
        call("string", [marks])
    }

    pub(super) fn any_of(&mut self, nodes: Code, home: Home, test: &dyn Fn(&mut Self) -> Code) -> Code {
        if let Some(test) = self.attempt(|this| this.at(None, home, test)) {
            return filter(nodes, test);
        }
        let marks =
            self.marks("found", |it, mark| it.visit(&nodes, home, &Pass::ANY_ORDER, &|it| it.mark_if(test, mark)));
        call("string", [marks])
    }

    pub(super) fn mark_if(&mut self, test: &dyn Fn(&mut Self) -> Code, mark: Body<Self>) {
        let test = test(self);
        self.only_if(&test, mark);
    }
}

fn tests_of<'p>(scan: &Scan<'p>) -> Vec<Condition<'p>> {
    scan.tests.iter().flat_map(|test| conjuncts(test)).map(|test| (scan.var, test)).collect()
}

/// Whether taking the step from each node in turn meets the nodes as `style` asks.
fn can_nest(from: &Expr, axis: Axis, style: Style) -> bool {
    from.ty.nodes().is_some_and(|from| match axis {
        _ if style == Style::AnyOrder => true,
        Axis::Child if style == Style::EachOnce => true,
        Axis::Attribute | Axis::Itself => true,
        Axis::Child | Axis::Descendant | Axis::DescendantOrSelf if from.flat => true,
        _ => from.count != Count::Many,
    })
}
