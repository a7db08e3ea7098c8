//! Loops that sort, group or number their matches. Where one instruction cannot, the matches are collected as maps.

use patc_ir::plan::{Clause, Expr, ExprKind, Grouping, Scalar, SortKey, Type, Var};
use patc_xpath::{Code, Doc, Level, block, call, commas};

use super::{Three, XPath};
use crate::version::{Body, Rows, Scan, Style, Version};
use crate::xml::{Tag, show, xsl};

/// An `xsl:for-each-group` without its content.
struct Groups<'p> {
    start: Tag,
    /// The set or the list that it groups, unless that is a sequence of maps.
    items: Option<&'p Expr>,
    /// What each variable of a group is inside it.
    values: Vec<(&'p Var, Code)>,
}

impl<'p> Three<'p> {
    /// No key at all sorts first, which is right only in descending order.
    fn sorts(&self, by: &SortKey, key: Code) -> Vec<Tag> {
        let sort = xsl("sort").code("select", &key);
        match by.descending {
            true => vec![sort.with("order", "descending")],
            false if by.key.ty == Type::Value(Scalar::String) || self.printer.is_integer(&by.key) => vec![sort],
            false => vec![xsl("sort").code("select", &call("empty", [key])), sort],
        }
    }

    fn all_sorts(&mut self, order: &'p [SortKey]) -> Vec<Tag> {
        let sorts = |by: &'p SortKey| {
            let key = sort_key(&mut self.printer, by);
            self.sorts(by, key)
        };
        order.iter().flat_map(sorts).collect()
    }

    pub(super) fn sorted_scan(
        &mut self,
        rows: Rows<'p>,
        scan: &Scan<'p>,
        after: &'p [Clause],
        style: Style,
        body: Body<Self>,
    ) {
        scan.var.iter().for_each(|var| self.printer.alias(var, "current()".into()));
        let sorts = self.at(scan.var, scan.nodes, |this| this.all_sorts(rows.order));
        self.repeat(scan, style.for_items(scan.nodes), &sorts, &|this| {
            this.count_rows(rows);
            this.matches(after, style, body);
        });
    }

    pub(super) fn sorted_matches(&mut self, rows: Rows<'p>, style: Style, body: Body<Self>) {
        let vars: Vec<&Var> = rows.scope.iter().filter_map(Clause::var).collect();
        let matches = self.printer.repeat(rows.scope, &[], |printer| row_map(printer, &vars, rows.order));
        self.each_map(&matches, &vars, rows, &|this| match Scan::last(rows.scope) {
            Some((last, nodes)) if style.for_items(nodes) == Style::Rule => {
                let (node, rule) = (Code::atom(this.printer.variable(last)), this.sheet().rule(&last.name));
                let (inside, pattern) =
                    (this.block(|it| it.at(Some(last), nodes, body)), this.definitions.cover(nodes));
                this.sheet().repeat(&node, Some((rule, pattern)), &[], inside);
            }
            _ => body(this),
        });
    }

    /// Runs `body` for each of the maps that [`row_map`] made, in the order of their keys.
    fn each_map(&mut self, maps: &Code, vars: &[&Var], rows: Rows<'p>, body: Body<Self>) {
        let sorts: Vec<Tag> =
            (1..).zip(rows.order).flat_map(|(at, by)| self.sorts(by, Code::atom(format!("?{at}")))).collect();
        let body = self.block(|this| {
            this.count_rows(rows);
            vars.iter().for_each(|var| this.bind(var, &Code::atom(format!("?{}", var.name))));
            this.at_map(body);
        });
        self.sheet().repeat(maps, None, &sorts, body);
    }

    pub(super) fn groups(&mut self, rows: Rows<'p>, grouping: &'p Grouping, after: &'p [Clause], body: Body<Self>) {
        if rows.can_follow(after) {
            return self.each_group(grouping, rows.order, &|this| {
                this.count_rows(rows);
                this.matches(after, Style::InPlace, body);
            });
        }
        // An index that is a key needs no variable.
        let vars = |this: &Self| -> Vec<&'p Var> {
            let own = grouping.keys.iter().chain(&grouping.gathered).map(|(var, _)| var);
            let all = own.chain(after.iter().filter_map(Clause::var));
            all.filter(|var| !this.printer.host.keys.contains_key(&var.id)).collect()
        };
        let collect = |this: &mut Self| {
            let vars = vars(this);
            let map = row_map(&mut this.printer, &vars, rows.order);
            this.emit(xsl("sequence").code("select", &map));
        };
        let name = self.sheet().name("groups");
        self.inside(xsl("variable").with("name", &name).with("as", "map(*)*"), |this| {
            this.each_group(grouping, &[], &|this| this.matches(after, Style::InPlace, &collect));
        });
        self.each_map(&Code::atom(format!("${name}")), &vars(self), rows, body);
    }

    fn each_group(&mut self, grouping: &'p Grouping, order: &'p [SortKey], body: Body<Self>) {
        let Groups { start, items, values } = match Scan::first(&grouping.scope) {
            Some(([], scan @ Scan { var: Some(var), .. }, [])) => self.groups_of_items(grouping, &scan, var),
            _ => self.groups_of_maps(grouping),
        };
        let inside = |this: &mut Self| {
            for (var, value) in &values {
                this.printer.alias(var, show(&Code::new(Level::Primary, value.clone().at(Level::Primary))));
            }
            this.all_sorts(order).into_iter().for_each(|sort| this.emit(sort));
            values.iter().for_each(|(var, value)| this.bind(var, value));
            body(this);
        };
        self.inside(start, |this| match items {
            Some(items) => this.at(None, items, inside),
            None => this.at_map(inside),
        });
    }

    fn groups_of_items(&mut self, grouping: &'p Grouping, scan: &Scan<'p>, item: &'p Var) -> Groups<'p> {
        let select = self.selection(scan);
        self.printer.alias(item, "current()".into());
        let keys = self.at(Some(item), scan.nodes, |this| key_texts(&mut this.printer, grouping));
        self.printer.alias(item, format!("${}", item.name));
        let gather = |(var, value): &'p (Var, Expr)| {
            if matches!(&value.kind, ExprKind::Var(own) if own == item) {
                return (var, call("current-group", []));
            }
            let each = self.at_map(|this| this.printer.value(value)).doc;
            let all =
                Doc::text(format!("for ${} in current-group() return", item.name)).append(Doc::line()).append(each);
            (var, gathered(var, Code::new(Level::Single, all.nest(2).group())))
        };
        let values = key_values(grouping).chain(grouping.gathered.iter().map(gather)).collect();
        Groups { start: start(&select, keys), items: Some(scan.nodes), values }
    }

    fn groups_of_maps(&mut self, grouping: &'p Grouping) -> Groups<'p> {
        let select = self.printer.repeat(&grouping.scope, &[], |printer| {
            let keys = (1..).zip(key_texts(printer, grouping)).map(|(place, key)| (format!("{place}"), key));
            map(keys.chain(grouping.gathered.iter().map(|(var, it)| (format!("'{}'", var.name), printer.value(it)))))
        });
        let keys = (1..=grouping.keys.len()).map(|place| Code::atom(format!("?{place}"))).collect();
        let gather =
            |(var, _): &'p (Var, Expr)| (var, gathered(var, Code::atom(format!("current-group()?{}", var.name))));
        let values = key_values(grouping).chain(grouping.gathered.iter().map(gather)).collect();
        Groups { start: start(&select, keys), items: None, values }
    }
}

fn start(select: &Code, keys: Vec<Code>) -> Tag {
    let is_composite = keys.len() > 1;
    let by = Code::new(Level::Single, commas(keys).group());
    let start = xsl("for-each-group").code("select", select).code("group-by", &by);
    if is_composite { start.with("composite", "yes") } else { start }
}

/// The keys of a match as strings. That of a missing value is empty, so that its match too is in a group.
fn key_texts<'p>(printer: &mut XPath<'p>, grouping: &'p Grouping) -> Vec<Code> {
    let text = |(_, key): &'p (Var, Expr)| match key.ty {
        Type::Value(Scalar::String) => printer.value(key),
        _ => call("string", [printer.value(key)]),
    };
    grouping.keys.iter().map(text).collect()
}

/// The keys of the current group, read back from their strings.
fn key_values(grouping: &Grouping) -> impl Iterator<Item = (&Var, Code)> {
    (1..).zip(&grouping.keys).map(|(place, (var, _))| {
        let all = call("current-grouping-key", []);
        let text = if grouping.keys.len() > 1 { all.filtered(&format!("{place}")) } else { all };
        let value = match var.ty {
            Type::Value(Scalar::String) => text,
            Type::Value(Scalar::Date) => call("xs:integer", [text.filtered(". ne ''")]),
            _ => call("xs:decimal", [text.filtered(". ne ''")]),
        };
        (var, value)
    })
}

/// What the matches of a group gave for a variable: nodes once each and in document order, or values as they came.
fn gathered(var: &Var, all: Code) -> Code {
    if var.ty.nodes().is_some() { Code::new(Level::Path, all.at(Level::Path).append("/.")) } else { all }
}

/// A map with the variables under their names, and the sort keys under their places.
fn row_map<'p>(printer: &mut XPath<'p>, vars: &[&Var], order: &'p [SortKey]) -> Code {
    let named: Vec<_> = vars.iter().map(|var| (format!("'{}'", var.name), Code::atom(printer.variable(var)))).collect();
    map(named.into_iter().chain((1..).zip(order).map(|(place, by)| (format!("{place}"), sort_key(printer, by)))))
}

fn map(entries: impl Iterator<Item = (String, Code)>) -> Code {
    let entries = entries.map(|(key, value)| Code::new(Level::Single, Doc::text(key + ": ").append(value.doc)));
    Code::new(Level::Primary, block("map { ", commas(entries), " }"))
}

fn sort_key<'p>(printer: &mut XPath<'p>, by: &'p SortKey) -> Code {
    if by.key.ty.nodes().is_some() { printer.first(&by.key) } else { printer.value(&by.key) }
}
