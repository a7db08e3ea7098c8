//! Loops that sort or number their matches. Where one instruction cannot, the matches go through a temporary table.

use patc_ir::plan::{Clause, Var};
use patc_xpath::{Code, call};

use super::list::encode;
use super::path::step;
use super::set::Pass;
use super::{Home, One};
use crate::version::{Body, Rows, Scan, Style, Version};
use crate::xml::{plain, value_of, xsl};

/// The name of the element for a variable in a row of a table, which differs from those for keys.
pub(super) fn field(var: &Var) -> String {
    if var.name.starts_with("key") || var.name.starts_with('_') { format!("_{}", var.name) } else { var.name.clone() }
}

impl<'p> One<'p> {
    pub(super) fn each_row(&mut self, rows: Rows<'p>, style: Style, body: Body<Self>) {
        if let Some((scan @ Scan { var: Some(var), nodes, .. }, after)) = rows.only_scan()
            && let Some(sorts) = self.at(Some(call("current", [])), self.home(nodes), |this| {
                this.attempt(|this| this.here(var, |this| this.own_sorts(rows.order)))
            })
            && self.is_one_loop(&scan, rows.row.is_some())
        {
            return self.each_match(&scan, style.for_items(nodes), sorts, &|this| {
                this.count_rows(rows);
                this.matches(after, style, body);
            });
        }
        if rows.row.is_none() {
            return self.sorted_results(rows, style, body);
        }
        let write = |this: &mut Self| {
            this.matches(rows.scope, Style::InPlace, &|this| this.write_match(rows, &|this| this.remember(rows.scope)));
        };
        self.each_written(rows, &write, &|this, row| this.recall(rows.scope, row, style, body));
    }

    /// Emits a row with the sort keys, and with what `more` writes.
    pub(super) fn write_match(&mut self, rows: Rows<'p>, more: Body<Self>) {
        self.inside(plain("match"), |this| {
            this.write_sort_keys(rows.order);
            more(this);
        });
    }

    /// Sorts and numbers the rows that `write` writes, and runs `body` with a variable for each.
    pub(super) fn each_written(&mut self, rows: Rows<'p>, write: Body<Self>, body: &dyn Fn(&mut Self, &Code)) {
        let matches = step(self.tree("rows", write), "match");
        let pass = Pass { sorts: self.written_sorts(rows.order), ..Pass::IN_ORDER };
        self.visit(&matches, Home::Other, &pass, &|this| {
            this.count_rows(rows);
            let row = this.fixed("match", Code::atom("."));
            body(this, &row);
        });
    }

    /// Writes the result for each match into its row, and copies the results in order.
    fn sorted_results(&mut self, rows: Rows<'p>, style: Style, body: Body<Self>) {
        let Some((var, nodes)) = Scan::last(rows.scope) else { return self.matches(rows.scope, style, body) };
        let (style, pattern) = (style.for_items(nodes), self.definitions.cover(nodes));
        let pass = Pass { name: &var.name, style, pattern, sorts: Vec::new() };
        let result = |this: &mut Self| this.inside(plain("result"), |this| this.apply(&pass, body));
        let write = |this: &mut Self| this.matches(rows.scope, Style::InPlace, &|it| it.write_match(rows, &result));
        self.each_written(rows, &write, &|this, _| this.emit(xsl("copy-of").with("select", "result/node()")));
    }

    /// Emits an element with the id or the text of what each scan of a scope has bound.
    fn remember(&mut self, scope: &'p [Clause]) {
        for clause in scope {
            let Clause::Scan(var, items) = clause else { continue };
            let value = self.variable(var);
            let text =
                if var.ty.nodes().is_some() { value_of(&call("generate-id", [value])) } else { encode(items, value) };
            self.emit(plain(&field(var)).holding([text]));
        }
    }

    /// Binds the variables of a scope again, from what [`remember`](Self::remember) wrote into a row.
    fn recall(&mut self, scope: &'p [Clause], row: &Code, style: Style, body: Body<Self>) {
        for (place, clause) in scope.iter().enumerate() {
            match clause {
                Clause::Scan(var, items) => {
                    let (kept, rest) = (step(row.clone(), &field(var)), &scope[place + 1..]);
                    let inside = |this: &mut Self| this.recall(rest, row, style, body);
                    if items.ty.nodes().is_none() {
                        return self.with_member(var, items, kept, &inside);
                    }
                    let style = if Scan::last(rest).is_none() { style } else { style.in_place() };
                    let pass =
                        Pass { name: &var.name, style, pattern: self.definitions.cover(items), sorts: Vec::new() };
                    return self.with_id(items, self.home(items), kept, &pass, &|this| this.here(var, inside));
                }
                Clause::Filter(_) => {}
                _ => self.define(clause),
            }
        }
        body(self);
    }
}
