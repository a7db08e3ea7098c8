//! Sets as expressions.

use patc_ir::plan::{Axis, Count, Expr, ExprKind, Function, Kinds, NodeTest, Predicate};
use patc_xpath::{Code, Doc, Level, Rewrite, call};

use super::set::Pass;
use super::text::literal;
use super::{Binding, Home, Mode, One};
use crate::pattern::{Step, is_same, portable};
use crate::version::Version;
use crate::xml::{Node, show, value_of, words};

/// The empty set, in a form in which no optimiser sees that.
pub(super) const NOTHING: &str = "/*[generate-id() = '']";

/// `from/step`
pub(super) fn step(from: Code, step: &str) -> Code {
    continued(from, "/", Doc::text(step.to_owned()))
}

fn continued(from: Code, slash: &'static str, step: Doc) -> Code {
    let start = match show(&from).as_str() {
        "/" => Doc::text(slash),
        "." if slash == "/" => Doc::nil(),
        _ => from.at(Level::Path).append(slash),
    };
    Code::new(Level::Path, start.append(step))
}

/// `nodes[test]`, where `test` has no position.
pub(super) fn filter(nodes: Code, test: Code) -> Code {
    // XPath 1.0 allows no predicate after the short forms.
    let nodes = match show(&nodes).as_str() {
        "." => Code::new(Level::Path, Doc::text("self::node()")),
        text if nodes.level >= Level::Path && (text == ".." || text.ends_with("/..")) => {
            Code::new(Level::Path, Doc::text(format!("{}parent::node()", &text[..text.len() - 2])))
        }
        _ => nodes,
    };
    let level = if nodes.level == Level::Path { Level::Path } else { Level::Primary };
    Code::new(level, nodes.at(level).append(bracketed(test)))
}

/// `(nodes)[place]`, which counts in the whole set.
pub(super) fn pick(nodes: Code, place: &str) -> Code {
    filter(whole(nodes), Code::atom(place))
}

fn whole(nodes: Code) -> Code {
    let text = show(&nodes);
    let is_child = words(&text).next() == Some(&text) && !text.contains("::");
    if is_child { nodes } else { Code::new(Level::Primary, nodes.at(Level::Primary)) }
}

fn bracketed(test: Code) -> Doc {
    Doc::text("[").append(test.doc.nest(2)).append("]")
}

fn node_test(test: &NodeTest) -> String {
    match test {
        NodeTest::Local(name) => format!("*[local-name() = {}]", show(&literal(name))),
        _ => portable(test),
    }
}

fn axis_step(axis: Axis, test: &NodeTest) -> String {
    match axis {
        Axis::Child => node_test(test),
        Axis::Attribute => format!("@{}", node_test(test)),
        Axis::Parent if *test == NodeTest::Node => "..".into(),
        _ => format!("{}::{}", axis.name(), node_test(test)),
    }
}

pub(super) fn kinds(nodes: &Expr) -> Kinds {
    nodes.ty.nodes().map_or(Kinds::NONE, |nodes| nodes.kinds)
}

/// One step without predicates. libxml2 leaves the content of an attribute's element out of `following`.
pub(super) fn along(from: Code, kinds: Kinds, axis: Axis, test: &NodeTest) -> Code {
    let plain = step(from.clone(), &axis_step(axis, test));
    if axis != Axis::Following || !kinds.meets(Kinds::ATTRIBUTE) {
        return plain;
    }
    let is_attribute = Code::atom("count(. | ../@*) = count(../@*)");
    let attributes = if kinds == Kinds::ATTRIBUTE { from } else { filter(from, is_attribute) };
    Code::chain(Level::Union, "|", vec![step(step(attributes, ".."), &axis_step(Axis::Descendant, test)), plain])
}

impl<'p> One<'p> {
    pub(super) fn home(&self, nodes: &'p Expr) -> Home {
        match &nodes.kind {
            ExprKind::Root => Home::Main,
            ExprKind::Input(name) => self.inputs.iter().position(|it| it.0 == name).map_or(Home::Other, Home::Input),
            ExprKind::Step(from, ..) | ExprKind::Filter(from, _) => self.home(from),
            ExprKind::Call(Function::Distinct, args) => self.home(&args[0]),
            ExprKind::Union(sets) => {
                let homes = sets.iter().map(|set| self.home(set));
                homes.reduce(|one, other| if one == other { one } else { Home::Other }).unwrap_or(Home::Other)
            }
            ExprKind::Var(var) | ExprKind::Lookup { index: var, .. } => match self.binding(var) {
                Some(Binding::Node(node)) => node.home,
                Some(Binding::Value(_, home)) => *home,
                Some(Binding::Gathered(gathered)) => gathered.home,
                Some(Binding::Expansion(value)) => self.home(value),
                Some(Binding::Index(table) | Binding::Group(table, _)) => table.home,
                _ => Home::Other,
            },
            _ => Home::Other,
        }
    }

    pub(super) fn root(&mut self, home: Home) -> Code {
        match home {
            _ if home == self.focus.home && (home == Home::Main || self.mode == Mode::Closed) => {
                Code::new(Level::Single, Doc::text("/"))
            }
            Home::Main => self.reference(Code::atom("$patc:main")),
            Home::Input(place) => self.reference(self.inputs[place].1.clone()),
            Home::Other => self.fail(),
        }
    }

    pub(super) fn nodes(&mut self, expr: &'p Expr) -> Code {
        let expr = self.expand(expr);
        if self.rewrites.has(expr, Rewrite::Empty) {
            return Code::new(Level::Path, Doc::text(NOTHING));
        }
        if expr.ty.nodes().is_none() {
            return self.items(expr);
        }
        if let Some((table, probe)) = self.search(expr) {
            let found = self.attempt(|this| this.found(&table, &probe));
            return found.unwrap_or_else(|| self.among(expr, |this| this.nodes(&table.index.records)));
        }
        match &expr.kind {
            ExprKind::Root | ExprKind::Input(_) => self.root(self.home(expr)),
            ExprKind::Var(var) => self.variable(var),
            ExprKind::Step(from, axis, test, predicates) => {
                match self.attempt(|it| it.step(from, *axis, test, predicates)) {
                    Some(code) => code,
                    None if predicates.is_empty() => along(self.nodes(from), kinds(from), *axis, test),
                    None => self.among(expr, |this| along(this.nodes(from), kinds(from), *axis, test)),
                }
            }
            ExprKind::Filter(all, predicate) => {
                let (all, home) = (self.nodes(all), self.home(all));
                self.narrowed(all, home, predicate, false)
            }
            ExprKind::Union(sets) => self.union(sets),
            ExprKind::Call(function, args) => self.function_as_expression(expr, *function, args),
            _ => self.fail(),
        }
    }

    /// The nodes of a set that meet a predicate, whose positions count in the whole set.
    ///
    /// If the predicate needs instructions, they write a digit for each node.
    pub(super) fn narrowed(&mut self, all: Code, home: Home, predicate: &'p Predicate, reverse: bool) -> Code {
        if !(reverse && predicate.positional)
            && let Some(test) = self.attempt(|this| this.predicate(predicate, home))
        {
            return filter(if predicate.positional { whole(all) } else { all }, test);
        }
        let all = self.fixed("all", all);
        let digits = self.fragment("kept", |this| {
            this.visit(&all, home, &Pass::IN_ORDER, &|this| {
                this.counted(predicate, reverse, |this| {
                    let digit = call("number", [this.boolean(&predicate.condition)]);
                    this.emit(value_of(&digit));
                });
            });
        });
        let digits = self.fixed("digits", call("string", [digits]));
        all.filtered(&format!("substring({}, position(), 1) = '1'", show(&digits)))
    }

    /// A set that only a loop can find, picked by its ids from a larger one.
    pub(super) fn among(&mut self, set: &'p Expr, all: impl FnOnce(&mut Self) -> Code) -> Code {
        let ids = self.fragment("ids", |this| {
            this.emit(Node::Text(" ".into()));
            this.each(set, &Pass::ANY_ORDER, &|this| this.emit(value_of(&Code::atom("concat(generate-id(), ' ')"))));
        });
        filter(all(self), call("contains", [ids, Code::atom("concat(' ', generate-id(), ' ')")]))
    }

    /// What stands between a predicate's brackets.
    pub(super) fn predicate(&mut self, predicate: &'p Predicate, home: Home) -> Code {
        let Predicate { var, condition, .. } = predicate;
        let print = |this: &mut Self| match predicate.place() {
            Some(place) if !this.rewrites.has(condition, Rewrite::Irrefutable) => this.number(place),
            _ => {
                let test = this.condition(condition);
                this.rewrites.in_predicate(condition, test)
            }
        };
        let outer = self.places.remove(&var.id);
        let test = self.at(None, home, |this| this.here(var, print));
        self.places.extend(outer.map(|place| (var.id, place)));
        test
    }

    fn step(&mut self, from: &'p Expr, axis: Axis, test: &NodeTest, predicates: &'p [Predicate]) -> Code {
        let (from, home) = (self.expand(from), self.home(from));
        if predicates.is_empty()
            && let Some(code) = self.turned_round(from, axis, test)
        {
            return code;
        }
        let start = match (&from.kind, axis) {
            (ExprKind::Step(inner, Axis::DescendantOrSelf, NodeTest::Node, _), _) => {
                let (start, slash) = match self.turned_round(inner, Axis::DescendantOrSelf, &NodeTest::Any) {
                    Some(start) => (start, "/"),
                    None => (self.nodes(inner), "//"),
                };
                continued(start, slash, Doc::text(axis_step(axis, test)))
            }
            (_, Axis::Descendant) if predicates.is_empty() => {
                continued(self.nodes(from), "//", Doc::text(node_test(test)))
            }
            (_, Axis::Parent) if !predicates.is_empty() => {
                step(self.nodes(from), &format!("parent::{}", node_test(test)))
            }
            _ => along(self.nodes(from), kinds(from), axis, test),
        };
        if start.level == Level::Union && from.ty.is_many() && !predicates.is_empty() {
            return self.fail();
        }
        predicates.iter().fold(start, |nodes, predicate| filter(nodes, self.predicate(predicate, home)))
    }

    /// `//city[ancestor::object]` for `//object//city`: libxml2 merges such steps from many nodes in quadratic time.
    fn turned_round(&mut self, from: &'p Expr, axis: Axis, test: &NodeTest) -> Option<Code> {
        let path = self.definitions.path(from);
        let last = path.steps.last().filter(|_| path.is_absolute() && from.ty.is_many())?;
        let back = match axis {
            Axis::Parent if last.attribute => Axis::Attribute,
            Axis::Parent => Axis::Child,
            _ if kinds(from) != Kinds::ELEMENT => return None,
            Axis::Descendant => Axis::Ancestor,
            Axis::DescendantOrSelf => Axis::AncestorOrSelf,
            Axis::Ancestor => Axis::Descendant,
            Axis::AncestorOrSelf => Axis::DescendantOrSelf,
            _ => return None,
        };
        // Turned round, `node()` would find the root too.
        let has_any_kind = path.steps.iter().any(|step| *step.test == NodeTest::AnyKind);
        if has_any_kind || path.predicates().any(|it| it.positional) || self.is_better_nested(from, axis) {
            return None;
        }
        let (root, home) = (self.nodes(path.start), self.home(from));
        let mode = if self.mode == Mode::Closed { Mode::Closed } else { Mode::Expression };
        let found = self.probe(mode, |this| this.upward(&path.steps, back, home))?;
        let all = match test {
            NodeTest::Node | NodeTest::AnyKind => step(root, "descendant-or-self::node()"),
            _ => continued(root, "//", Doc::text(node_test(test))),
        };
        Some(filter(all, found))
    }

    /// Whether a loop over `from` is the way to avoid the merging. Turned round, a predicate would run too often.
    pub(super) fn is_better_nested(&self, from: &'p Expr, axis: Axis) -> bool {
        let path = self.definitions.path(from);
        matches!(axis, Axis::Descendant | Axis::DescendantOrSelf)
            && from.ty.nodes().is_some_and(|from| from.flat && from.count == Count::Many)
            && path.is_absolute()
            && path.predicates().next().is_some()
    }

    /// The nodes on an axis that `steps` reach from the root.
    fn upward(&mut self, steps: &[Step<'p>], axis: Axis, home: Home) -> Code {
        let Some((last, above)) = steps.split_last() else { return Code::atom("not(parent::*)") };
        let start = Code::new(Level::Path, Doc::text(axis_step(axis, last.test)));
        let own = last.predicates.iter().fold(start, |nodes, it| filter(nodes, self.predicate(it, home)));
        match last.deep {
            true if above.is_empty() => own,
            true => filter(own, self.upward(above, Axis::Ancestor, home)),
            false => filter(own, self.upward(above, Axis::Parent, home)),
        }
    }

    /// `*[self::a or self::b]` for `a | b`, which libxml2 merges in quadratic time.
    fn union(&mut self, sets: &'p [Expr]) -> Code {
        let named = |set: &'p Expr| match &set.kind {
            ExprKind::Step(from, axis @ (Axis::Child | Axis::Descendant), test @ NodeTest::Name(_), none) => {
                none.is_empty().then_some((&**from, *axis, test))
            }
            _ => None,
        };
        match sets.iter().map(named).collect::<Option<Vec<_>>>().as_deref() {
            Some(all @ [(from, axis, _), ..]) if all.iter().all(|it| is_same(it.0, from) && it.1 == *axis) => {
                let tests = all.iter().map(|it| Code::atom(format!("self::{}", it.2))).collect();
                filter(self.step(from, *axis, &NodeTest::Any, &[]), Code::chain(Level::Or, "or", tests))
            }
            _ => Code::chain(Level::Union, "|", sets.iter().map(|set| self.nodes(set)).collect()),
        }
    }
}
