//! Nodes in a temporary table, which can hold only their ids, and the way back from an id to its node.
//!
//! Given many ids at once, `key()` merges their nodes in quadratic time in libxslt. So a loop asks for one after another.

use patc_ir::plan::{Expr, ExprKind};
use patc_xpath::{Code, Level, call};

use super::index::{keyed, row_key};
use super::path::step;
use super::set::Pass;
use super::{Binding, Home, One};
use crate::sheet::call_template;
use crate::version::{Body, Version};
use crate::xml::{Tag, plain, value_of, xsl};

/// A set that is known by the ids of its nodes.
#[derive(Clone)]
pub(super) struct Gathered<'p> {
    /// Nodes that hold the ids: each once, in document order.
    pub ids: Code,
    /// What found the nodes.
    pub origin: &'p Expr,
    pub home: Home,
    /// A variable with the set itself, for where no loop will do.
    pub set: Option<Code>,
}

/// An element with the id of the context node.
pub(super) fn own_id(element: &str) -> Tag {
    plain(element).holding([value_of(&call("generate-id", []))])
}

impl<'p> One<'p> {
    /// The nodes with some ids in the document of the context node. `origin` is a set that has them.
    pub(super) fn by_id(&mut self, origin: &'p Expr, ids: Code) -> Code {
        let pattern = Code::atom(self.definitions.cover(origin));
        keyed(&self.sheet.key("by-id", &pattern, &call("generate-id", [])), ids)
    }

    /// The documents that nodes with this home may lie in.
    pub(super) fn documents(&self, home: Home) -> Vec<Home> {
        let inputs = (0..self.inputs.len()).map(Home::Input);
        if home == Home::Other { [Home::Main].into_iter().chain(inputs).collect() } else { vec![home] }
    }

    /// Runs `body` with the node that has an id as the context.
    pub(super) fn with_id(&mut self, origin: &'p Expr, home: Home, id: Code, pass: &Pass, body: Body<Self>) {
        let node = self.by_id(origin, id);
        let visit = |this: &mut Self| this.visit(&node, home, pass, body);
        if home != Home::Other {
            return self.in_document(home, &visit);
        }
        let roots = self.documents(home).into_iter().map(|home| self.root(home)).collect();
        self.visit(&Code::chain(Level::Union, "|", roots), home, &Pass::IN_ORDER, &visit);
    }

    pub(super) fn gathered(&self, set: &Expr) -> Option<Gathered<'p>> {
        if let Binding::Gathered(gathered) = self.binding_in(set)? { Some(gathered.clone()) } else { None }
    }

    /// Whether a path starts at a set that is known by ids.
    pub(super) fn starts_gathered(&self, set: &'p Expr) -> bool {
        match &self.expand(set).kind {
            ExprKind::Step(from, ..) | ExprKind::Filter(from, _) => self.starts_gathered(from),
            _ => self.gathered(self.expand(set)).is_some(),
        }
    }

    pub(super) fn each_gathered(&mut self, gathered: &Gathered<'p>, pass: &Pass, body: Body<Self>) {
        self.visit(&gathered.ids, Home::Other, &Pass::IN_ORDER, &|this| {
            let id = this.fixed("id", call("string", []));
            this.with_id(gathered.origin, gathered.home, id, pass, body);
        });
    }

    /// Whether one walk through one document meets all nodes that a set may have.
    pub(super) fn can_rank(&self, set: &'p Expr) -> bool {
        self.home(set) != Home::Other && !self.definitions.cover(set).contains(['|', '/'])
    }

    /// A table with the place in document order of each node that a set may have.
    fn ranks(&mut self, set: &'p Expr) -> Code {
        let (home, pattern) = (self.home(set), self.definitions.cover(set));
        if let Some((.., table)) = self.ranks.iter().find(|it| it.0 == home && it.1 == pattern) {
            return table.clone();
        }
        let table = self.at_top(|this| {
            let all = step(this.root(home), &format!("/{pattern}"));
            let row = plain("row").with("place", "{position()}").holding([own_id("key")]);
            this.tree("places", |this| this.emit(xsl("for-each").code("select", &all).holding([row])))
        });
        self.ranks.push((home, pattern, table.clone()));
        table
    }

    /// Emits an element with the id and the place of each node of a set that [can be ranked](Self::can_rank).
    pub(super) fn write_ranked(&mut self, set: &'p Expr, element: &str) {
        let ranks = self.ranks(set);
        self.each(set, &Pass::ANY_ORDER, &|this| {
            let id = this.fixed("id", call("generate-id", []));
            let place = xsl("copy-of").code("select", &step(row_key(id.clone()), "@place"));
            let ranked = plain(element).holding([place, value_of(&id)]);
            this.emit(xsl("for-each").code("select", &ranks).holding([ranked]));
        });
    }

    /// The set for the elements that [`write_ranked`](Self::write_ranked) wrote.
    pub(super) fn in_document_order(&mut self, origin: &'p Expr, home: Home, ranked: Code) -> Gathered<'p> {
        let ids = self.tree("ids", |this| this.emit(call_template("in-order", [("nodes", ranked)])));
        Gathered { ids: step(ids, "node"), origin, home, set: None }
    }
}
