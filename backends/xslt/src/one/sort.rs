//! `order by`.

use patc_ir::plan::{Clause, Count, Expr, ExprKind, Scalar, SortKey};
use patc_xpath::{Code, Doc, Level, call};

use super::condition::compared;
use super::list::{decode, scalar};
use super::path::{pick, step};
use super::set::Pass;
use super::text::literal;
use super::{Home, One};
use crate::version::{Body, Scan, Style, Version};
use crate::xml::{Tag, plain, value_of, xsl};

pub(super) fn sort(scalar: Scalar, key: &Code, descending: bool) -> Tag {
    let sort = xsl("sort").code("select", key);
    let sort = if matches!(scalar, Scalar::Number | Scalar::Date) { sort.with("data-type", "number") } else { sort };
    if descending { sort.with("order", "descending") } else { sort }
}

impl<'p> One<'p> {
    pub(super) fn in_order(&mut self, scope: &'p [Clause], order: &'p [SortKey], body: Body<Self>) {
        let Some((before, scan @ Scan { var: Some(var), nodes, .. }, after)) = Scan::only(scope, order) else {
            return self.sorted_rows(scope, order, body);
        };
        self.matches(before, Style::Rule, &|this| {
            let sorts = |this: &mut Self| {
                let sorts = |by: &'p SortKey| {
                    let key = this.value(&by.key);
                    this.sorts(by, key)
                };
                order.iter().flat_map(sorts).collect()
            };
            let current = Some(call("current", []));
            match this.attempt(|this| this.at(current, this.home(nodes), |this| this.here(var, sorts))) {
                Some(sorts) if this.is_one_loop(nodes) => {
                    this.each_match(&scan, Style::Rule, sorts, &|this| this.matches(after, Style::Rule, body));
                }
                _ => this.sorted_rows(&scope[before.len()..], order, body),
            }
        });
    }

    /// Whether a set is plain XPath, but for conditions that can be tested in the loop.
    fn is_one_loop(&mut self, nodes: &'p Expr) -> bool {
        match &self.expand(nodes).kind {
            ExprKind::Filter(all, predicate) if !predicate.positional => self.is_one_loop(all),
            _ => self.plain_set(nodes).is_some(),
        }
    }

    /// A missing key comes last. NaN and the empty string sort first, so in descending order they need no care.
    fn sorts(&self, by: &SortKey, key: Code) -> Vec<Tag> {
        let is_missing = match by.key.ty.scalar() {
            None if by.key.ty.nodes().is_some_and(|key| key.count == Count::One) => None,
            None => Some(call("not", [key.clone()])),
            _ if by.descending || self.is_whole(&by.key) => None,
            Some(Scalar::Time | Scalar::DateTime) => Some(call("not", [key.clone()])),
            Some(Scalar::Number | Scalar::Date) => Some(compared(call("string", [key.clone()]), "=", literal("NaN"))),
            _ => None,
        };
        let first = is_missing.map(|test| sort(Scalar::String, &test, false));
        first.into_iter().chain([sort(scalar(&by.key), &key, by.descending)]).collect()
    }

    /// Writes a row with the keys and the result for each match, and copies the results in order.
    fn sorted_rows(&mut self, scope: &'p [Clause], order: &'p [SortKey], body: Body<Self>) {
        let keys = || order.iter().zip(1..).map(|(by, place)| (by, format!("key{place}")));
        let Some((var, nodes)) = Scan::last(scope) else { return self.matches(scope, Style::Rule, body) };
        let pass =
            Pass { name: &var.name, style: Style::Rule, pattern: self.definitions.cover(nodes), sorts: Vec::new() };
        let row = |this: &mut Self| {
            keys().for_each(|(by, name)| this.write_key(&by.key, plain(&name)));
            this.inside(plain("result"), |this| this.apply(&pass, body));
        };
        let rows =
            self.tree("rows", |this| this.matches(scope, Style::InPlace, &|this| this.inside(plain("match"), row)));
        let sorts = keys().flat_map(|(by, name)| {
            let key = Code::new(Level::Path, Doc::text(name));
            self.sorts(by, by.key.ty.scalar().into_iter().fold(key, |key, scalar| decode(scalar, key)))
        });
        let copy = xsl("copy-of").with("select", "result/node()");
        self.emit(
            xsl("for-each").code("select", &step(rows, "match")).holding(sorts.chain([copy]).collect::<Vec<_>>()),
        );
    }

    /// A set without a node gives no element.
    fn write_key(&mut self, key: &'p Expr, element: Tag) {
        if key.ty.nodes().is_none() {
            return self.inside(element, |this| this.write_encoded(key));
        }
        let write = |this: &mut Self| this.emit(element.clone().holding([value_of(&Code::atom("."))]));
        match self.plain_set(key) {
            Some(nodes) => self.visit(&pick(nodes, "1"), Home::Other, &Pass::IN_ORDER, &write),
            None => self.each(key, &Pass::IN_ORDER, &write),
        }
    }
}
