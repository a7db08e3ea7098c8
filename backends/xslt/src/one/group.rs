//! `group by`. A node stands for each group: its first record if a key can find the others, as in Muench's method, or
//! else a row of a temporary table.

use std::cell::RefCell;

use patc_ir::plan::{Clause, Expr, ExprKind, Grouping, Scalar, Type, Var};
use patc_xpath::{Code, Level};

use super::identity::{Gathered, own_id};
use super::index::{joined, keyed, row_key};
use super::list::{decode, own_item, scalar};
use super::path::{filter, step};
use super::rows::field;
use super::set::Pass;
use super::{Binding, Home, One};
use crate::sheet::call_template;
use crate::version::{Body, Rows, Scan, Style, Version};
use crate::xml::{Node, plain, show, value_of, xsl};

/// A variable whose code is longer is not written out in a predicate or a sort key.
const LONGEST_INLINE: usize = 200;

struct Groups<'p> {
    /// The node for each group, in the order of the first matches.
    all: Code,
    home: Home,
    origin: Origin<'p>,
    /// What that node has for each variable of a group.
    fields: Vec<(&'p Var, Field<'p>)>,
}

enum Origin<'p> {
    Records(&'p Expr),
    /// The root of the table.
    Table(Code),
}

/// The way from the node of a group to one of its variables.
enum Field<'p> {
    /// A value or a set.
    Value(Code, Home),
    /// The members of a list.
    Members(Code),
    /// The ids of nodes of a set.
    Ids(Code, &'p Expr, Home, Order),
}

impl Field<'_> {
    /// The field for what this or another wrote.
    fn or(self, other: &Self) -> Self {
        match (self, other) {
            (Self::Ids(ids, origin, home, _), Self::Ids(_, _, other, _)) if home != *other => {
                Self::Ids(ids, origin, Home::Other, Order::Unknown)
            }
            (same, _) => same,
        }
    }
}

/// How the ids of a group get into document order.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    /// The matches come so, and no two have one node.
    Given,
    /// Each has its place beside it.
    Ranked,
    /// Only as a set.
    Unknown,
}

fn child(name: &str) -> Code {
    step(Code::atom("."), name)
}

fn is_variable(expr: &Expr, var: &Var) -> bool {
    matches!(&expr.kind, ExprKind::Var(own) if own == var)
}

impl<'p> One<'p> {
    pub(super) fn each_group(&mut self, rows: Rows<'p>, grouping: &'p Grouping, after: &'p [Clause], body: Body<Self>) {
        let Some(groups) = self.keyed_groups(grouping).or_else(|| self.table_of_groups(grouping)) else { return };
        let tests = self.on_group(&groups, after, |this| {
            let tests = after.iter().filter_map(|it| if let Clause::Filter(test) = it { Some(test) } else { None });
            let print = |test: &'p Expr| {
                let code = this.condition(test);
                this.rewrites.in_predicate(test, code)
            };
            tests.map(print).collect::<Vec<_>>()
        });
        let sorts = self.on_group(&groups, after, |this| this.own_sorts(rows.order));
        let kept = |this: &mut Self| {
            after.iter().filter(|it| !matches!(it, Clause::Filter(_))).for_each(|clause| this.define(clause));
            body(this);
        };
        let pass = Pass { name: "group", ..Pass::IN_ORDER };
        match (tests, sorts) {
            (Some(tests), Some(sorts)) => {
                let all = tests.into_iter().fold(groups.all.clone(), filter);
                self.visit(&all, groups.home, &Pass { sorts, ..pass }, &|this| {
                    this.count_rows(rows);
                    this.in_group(&groups, &kept);
                });
            }
            (None, Some(sorts)) if rows.row.is_none() => {
                self.visit(&groups.all, groups.home, &Pass { sorts, ..pass }, &|this| {
                    this.in_group(&groups, &|this| this.matches(after, Style::InPlace, body));
                });
            }
            _ => self.each_written(rows, &|this| this.write_groups(rows, &groups, after), &|this, row| {
                let (name, inside) = (step(row.clone(), "group"), |this: &mut Self| this.in_group(&groups, &kept));
                match &groups.origin {
                    Origin::Records(records) => this.with_id(records, groups.home, name, &pass, &inside),
                    Origin::Table(root) => this.visit(root, Home::Other, &Pass::IN_ORDER, &|this| {
                        this.visit(&row_key(name.clone()), Home::Other, &pass, &inside);
                    }),
                }
            }),
        }
    }

    /// Emits a row for each group that passes the filters, with what finds the group again.
    fn write_groups(&mut self, rows: Rows<'p>, groups: &Groups<'p>, after: &'p [Clause]) {
        self.visit(&groups.all, groups.home, &Pass { name: "group", ..Pass::IN_ORDER }, &|this| {
            let name = if matches!(groups.origin, Origin::Table(_)) { "string(key)" } else { "generate-id()" };
            let name = plain("group").holding([value_of(&this.fixed("id", Code::atom(name)))]);
            let write = |this: &mut Self| this.write_match(rows, &|this| this.emit(name.clone()));
            this.in_group(groups, &|this| this.matches(after, Style::InPlace, &write));
        });
    }

    /// The groups by a key, if a pattern describes the records and plain XPath their keys.
    fn keyed_groups(&mut self, grouping: &'p Grouping) -> Option<Groups<'p>> {
        let [Clause::Scan(record, records)] = &grouping.scope[..] else { return None };
        if !grouping.gathered.iter().all(|(_, value)| is_variable(value, record)) {
            return None;
        }
        let (pattern, home) = (self.key_pattern(records)?, self.home(records));
        let text = |(_, key): &'p (Var, Expr)| {
            let print = |this: &mut Self| this.here(record, |this| this.string(key));
            (key.ty == Type::Value(Scalar::String)).then(|| self.closed(home, print))?
        };
        let texts: Vec<Code> = grouping.keys.iter().map(text).collect::<Option<_>>()?;
        let (all, value) = (self.attempt(|this| this.nodes(records))?, joined(texts.clone(), Vec::new()));
        let key = self.sheet.key(&grouping.keys[0].0.name, &pattern, &value);
        let keys = grouping.keys.iter().zip(texts).map(|((var, _), text)| (var, Field::Value(text, Home::Other)));
        let sets = grouping.gathered.iter().map(|(var, _)| (var, Field::Value(keyed(&key, value.clone()), home)));
        let fields = keys.chain(sets).collect();
        let all = filter(all, self.is_first(&key, pattern, value, home));
        Some(Groups { all, home, origin: Origin::Records(records), fields })
    }

    /// There is no table for a scope that plainly has no match.
    fn table_of_groups(&mut self, grouping: &'p Grouping) -> Option<Groups<'p>> {
        // The loop over a union may be written once for each document.
        let written = RefCell::new(Vec::new());
        let row = |this: &mut Self| {
            this.inside(plain("row"), |this| {
                let mut all = this.write_group_key(grouping);
                all.extend(grouping.gathered.iter().map(|(var, value)| (var, this.gather(grouping, var, value))));
                written.borrow_mut().push(all);
            });
        };
        let matches = self.tree("matches", |this| this.matches(&grouping.scope, Style::InPlace, &row));
        let root = self.tree("groups", |this| this.emit(call_template("groups", [("rows", step(matches, "row"))])));
        let fields = written.take().into_iter().reduce(|one, other| {
            one.into_iter().zip(other).map(|((var, one), (_, other))| (var, one.or(&other))).collect()
        })?;
        Some(Groups { all: step(root.clone(), "row"), home: Home::Other, origin: Origin::Table(root), fields })
    }

    /// Emits the `key` of a match, and its parts if it has several.
    fn write_group_key(&mut self, grouping: &'p Grouping) -> Vec<(&'p Var, Field<'p>)> {
        let value = |key: &Expr, name: &str| Field::Value(decode(scalar(key), child(name)), Home::Other);
        if let [(var, key)] = &grouping.keys[..] {
            self.inside(plain("key"), |this| this.write_encoded(key));
            return vec![(var, value(key, "key"))];
        }
        let text = |(var, key): &'p (Var, Expr)| {
            let text = self.fragment(&var.name, |this| this.write_encoded(key));
            self.emit(plain(&field(var)).holding([value_of(&text)]));
            text
        };
        let texts = grouping.keys.iter().map(text).collect();
        self.emit(plain("key").holding([value_of(&joined(texts, Vec::new()))]));
        grouping.keys.iter().map(|(var, key)| (var, value(key, &field(var)))).collect()
    }

    /// Emits what a match adds to a variable of its group.
    fn gather(&mut self, grouping: &'p Grouping, var: &Var, value: &'p Expr) -> Field<'p> {
        let (name, home) = (field(var), self.home(value));
        if value.ty.nodes().is_none() {
            self.write_members(value, &name);
            return Field::Members(child(&name));
        }
        let is_record = Scan::first(&grouping.scope).is_some_and(|(_, scan, after)| {
            Scan::last(after).is_none() && scan.var.is_some_and(|record| is_variable(value, record))
        });
        let order = match () {
            () if is_record && home != Home::Other => Order::Given,
            () if self.can_rank(value) => Order::Ranked,
            () => Order::Unknown,
        };
        match self.plain_set(value) {
            _ if order == Order::Ranked => self.write_ranked(value, &name),
            Some(node) if show(&node) == "." => self.emit(own_id(&name)),
            _ => self.each(value, &Pass::ANY_ORDER, &|this| this.emit(own_id(&name))),
        }
        Field::Ids(child(&name), value, home, order)
    }

    /// What `print` gives as plain XPath on the node of a group, where no variable can be bound.
    fn on_group<T>(
        &mut self,
        groups: &Groups<'p>,
        after: &'p [Clause],
        print: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        self.at(None, groups.home, |this| {
            for (var, field) in &groups.fields {
                let binding = match *field {
                    Field::Value(ref code, home) => Some(Binding::Value(code.clone(), home)),
                    Field::Members(ref items) => Some(Binding::Value(items.clone(), Home::Other)),
                    Field::Ids(ref ids, origin, home, order) => (order == Order::Given)
                        .then(|| Binding::Gathered(Gathered { ids: ids.clone(), origin, home, set: None })),
                };
                this.bind_relative(var, binding);
            }
            for clause in after {
                let binding = if let Clause::Let(_, value) = clause { this.inline(value) } else { None };
                clause.var().into_iter().for_each(|var| this.bind_relative(var, binding.clone()));
            }
            this.attempt(print)
        })
    }

    fn bind_relative(&mut self, var: &Var, binding: Option<Binding<'p>>) {
        self.bindings.remove(&var.id);
        self.bindings.extend(binding.map(|it| (var.id, Binding::Relative(self.focus.id, Box::new(it)))));
    }

    fn inline(&mut self, value: &'p Expr) -> Option<Binding<'p>> {
        let code = self.attempt(|this| match value.ty {
            Type::Index => this.fail(),
            Type::List(_) => this.items(value),
            _ => this.value(value),
        });
        let code = code.filter(|code| show(code).len() <= LONGEST_INLINE)?;
        Some(if self.is_whole(value) { Binding::Whole(code) } else { Binding::Value(code, self.home(value)) })
    }

    /// Binds the variables of the group whose node is the context, and runs `body`.
    fn in_group(&mut self, groups: &Groups<'p>, body: Body<Self>) {
        let mut sets = Vec::new();
        for &(var, ref field) in &groups.fields {
            let (code, home) = match *field {
                Field::Value(ref code, home) => (code.clone(), home),
                // A sum needs its terms side by side.
                Field::Members(ref items) if var.ty == Type::List(Scalar::Number) => {
                    let copy = xsl("for-each").code("select", items).holding([own_item()]);
                    (step(self.tree("items", |this| this.emit(copy)), "item"), Home::Other)
                }
                Field::Members(ref items) => (items.clone(), Home::Other),
                Field::Ids(ref ids, origin, home, order) => {
                    let ids = if order == Order::Ranked {
                        self.in_document_order(origin, home, ids.clone()).ids
                    } else {
                        ids.clone()
                    };
                    let ids = self.sheet.variable(&format!("{}-ids", var.name), &ids);
                    sets.push((var, Gathered { ids, origin, home, set: None }, order));
                    continue;
                }
            };
            let binding = Binding::Value(self.sheet.variable(&var.name, &code), home);
            self.bindings.insert(var.id, binding);
        }
        self.with_sets(&sets, Vec::new(), body);
    }

    /// Binds sets by their ids. `parts` has the nodes of the first that lie in the documents so far.
    fn with_sets(&mut self, sets: &[(&'p Var, Gathered<'p>, Order)], parts: Vec<Code>, body: Body<Self>) {
        let Some(((var, gathered, order), rest)) = sets.split_first() else { return body(self) };
        let Some(&document) = self.documents(gathered.home).get(parts.len()) else {
            let set = Code::chain(Level::Union, "|", parts);
            let binding = match order {
                Order::Unknown => Binding::Value(set, gathered.home),
                _ => Binding::Gathered(Gathered { set: Some(set), ..gathered.clone() }),
            };
            self.bindings.insert(var.id, binding);
            return self.with_sets(rest, Vec::new(), body);
        };
        let (nodes, mut name) = (self.by_id(gathered.origin, gathered.ids.clone()), String::new());
        let inside = self.block(|this| {
            let part = this.sheet.variable(&var.name, &nodes);
            name = show(&part);
            this.at(None, Home::Other, |this| this.with_sets(sets, [parts, vec![part]].concat(), body));
        });
        // Only a set that is used needs its document as the context.
        if inside.first().and_then(Node::declared) == Some(name) {
            let root = self.root(document);
            return self.emit(xsl("for-each").code("select", &root).holding(inside));
        }
        inside.into_iter().for_each(|node| self.emit(node));
    }
}
