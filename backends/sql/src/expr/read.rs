//! What is read of a set: its first or last node, their values and names, and its size.

use patc_ir::plan::{Count, Expr, ExprKind};

use super::set::{Set, Use, noun};
use crate::code::{Rows, Sql, sql};
use crate::printer::{Binding, Printer};
use crate::tree::Node;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum NamePart {
    /// With its prefix.
    Written,
    Namespace,
}

impl<'p> Printer<'p> {
    /// The first node of a set, whose number is `NULL` if there is none.
    pub fn first(&mut self, nodes: &'p Expr) -> Node {
        let set = self.set(nodes);
        end(set, nodes, "min($0)")
    }

    /// The value of the first node of a set, or `NULL`.
    pub fn first_text(&mut self, nodes: &'p Expr) -> Sql {
        self.end_text(nodes, "min($0)", "1")
    }

    /// The value of the last node of a set, or `NULL`.
    pub fn last_text(&mut self, nodes: &'p Expr) -> Sql {
        self.end_text(nodes, "max($0)", "last()")
    }

    fn end_text(&mut self, nodes: &'p Expr, aggregate: &str, position: &str) -> Sql {
        let is_many = nodes.ty.is_many();
        if let Some(path) = self.relative(nodes) {
            return self.text_column(&path, position);
        }
        let set = if is_many { self.set(nodes) } else { self.set_with_gaps(nodes, Use::default()) };
        self.text_of(&end(set, nodes, aggregate))
    }

    /// A row for each node of a set, or each member of a list.
    pub(super) fn items(&mut self, items: &'p Expr) -> Rows {
        if items.ty.nodes().is_some() { self.set(items).rows } else { self.present(items, noun(items)).rows }
    }

    pub(super) fn count(&mut self, nodes: &'p Expr) -> Sql {
        match &nodes.kind {
            _ if let Some(path) = self.relative(nodes) => self.column_of("count", "int", &path),
            ExprKind::Var(var) if let Some(Binding::Array(array, _)) = self.variables.get(&var.id) => {
                sql!("cardinality($0)", array).cheap()
            }
            _ => self.set(nodes).rows.count(),
        }
    }

    pub(super) fn file_name(&mut self, nodes: &'p Expr) -> Sql {
        let node = self.first(nodes);
        let name = self.file_of(&node);
        if nodes.ty.nodes().is_some_and(|ty| ty.count == Count::One) {
            return sql!("coalesce($0, '')", name);
        }
        sql!("coalesce(CASE WHEN @0 IS NOT NULL THEN $1 END, '')", node.number, name)
    }

    pub(super) fn name_of_first(&mut self, part: NamePart, nodes: &'p Expr) -> Sql {
        match self.relative(nodes) {
            Some(path) if part == NamePart::Namespace => self.column_of("namespace-uri", "text", &path),
            Some(path) => self.column_of("name", "text", &path),
            None => {
                let node = self.first(nodes);
                let name = if part == NamePart::Namespace { self.uri_of(&node) } else { self.name_of(&node) };
                let is_there = nodes.ty.nodes().is_some_and(|ty| ty.count == Count::One);
                if is_there { name } else { sql!("coalesce($0, '')", name) }
            }
        }
    }
}

/// The node at one end of a set.
fn end(set: Set, nodes: &Expr, aggregate: &str) -> Node {
    // An aggregate of nothing but outer columns would belong to the outer query.
    let is_aggregate = nodes.ty.is_many() && set.rows.has_tables();
    let number = if is_aggregate { sql!(aggregate, set.node.number) } else { set.node.number.clone() };
    set.node.at(set.rows.only(&number))
}
