//! Scopes, as chains of lateral subqueries.

use patc_ir::plan::{Clause, Count, Expr, Part, Type, Var};

use super::Set;
use crate::code::{Cost, Rows, Sql, commas, sql};
use crate::printer::{Binding, Printer};

/// The matches of a scope.
#[derive(Default)]
pub struct Scope {
    pub rows: Rows,
    /// The numbers of the scanned nodes.
    pub order: Vec<Sql>,
}

impl<'p> Printer<'p> {
    pub fn scope(&mut self, clauses: &'p [Clause]) -> Scope {
        let mut scope = Scope::default();
        // The last scan and the names after it.
        let mut recent: Vec<(&Var, Sql)> = Vec::new();
        for clause in clauses {
            let (var, value) = match clause {
                Clause::Filter(condition) => {
                    let condition = self.expr(condition);
                    scope.rows.filter(condition);
                    continue;
                }
                Clause::Scan(var, nodes) => {
                    let start = self.scan_start(nodes);
                    let set = match self.relative(nodes).filter(|path| !path.is_many) {
                        // One node or none is a condition on a row, and no loop.
                        Some(path) => {
                            self.variables.insert(var.id, Binding::Path(nodes));
                            let is_there = self.finds(&path);
                            scope.rows.filter(is_there);
                            let Some(start) = start else { continue };
                            self.outgrown |= !recent.is_empty();
                            start
                        }
                        None => {
                            let set = self.named_set(nodes, &var.name);
                            let set = self.after(set, nodes, &recent, &var.name);
                            self.variables.insert(var.id, Binding::Node(set.node.clone()));
                            set
                        }
                    };
                    if set.rows.has_tables() {
                        scope.order.push(set.node.number.clone());
                        recent = vec![(var, set.node.number)];
                    }
                    scope.rows.join(set.rows);
                    continue;
                }
                _ => match self.definition(clause) {
                    Some(definition) => definition,
                    None => continue,
                },
            };
            let binding = self.store(value, |this, value| {
                let alias = this.alias(&var.name);
                scope.rows.join(Rows::of_query(&sql!("SELECT $0 AS value OFFSET 0", value), &alias));
                recent.push((var, alias.column("value")));
                alias.column("value")
            });
            self.variables.insert(var.id, binding);
        }
        scope
    }

    /// Ties a scan to what stands before it. Otherwise the planner, which guesses that every table has one row, may
    /// make it the outer loop, and compute the filters and names before it again for each of its nodes.
    fn after(&mut self, mut set: Set, nodes: &Expr, recent: &[(&Var, Sql)], name: &str) -> Set {
        let is_free = |(var, _): &&(&Var, Sql)| !Part::Expr(nodes).mentions(var);
        let is_anchored = recent.iter().all(|it| !is_free(&it)) && starts_at(nodes, recent);
        if recent.is_empty() || is_anchored || !set.rows.has_tables() {
            return set;
        }
        let before: Vec<Sql> = recent.iter().map(|(_, column)| column.clone()).collect();
        for some in before.chunks(100) {
            set.rows.filter(sql!("num_nulls($0) >= 0", commas(some)));
        }
        self.fenced(set, sql!("OFFSET 0"), name)
    }

    /// What is computed once for a document.
    pub fn share(&mut self, clauses: &'p [Clause]) {
        for clause in clauses {
            if let Clause::Let(var, nodes) = clause
                && nodes.ty.nodes().is_some()
                && !self.is_path(nodes)
            {
                let binding = self.shared_set(nodes, &var.name);
                self.variables.insert(var.id, binding);
                continue;
            }
            let Some((var, value)) = self.definition(clause) else { continue };
            let binding = self.store(value, |this, value| {
                sql!("(SELECT value FROM $0)", this.define(&var.name, &sql!("SELECT $0 AS value", value))).cheap()
            });
            self.variables.insert(var.id, binding);
        }
    }

    /// The variable of a clause that names something, and the code for that.
    fn definition(&mut self, clause: &'p Clause) -> Option<(&'p Var, Binding<'p>)> {
        match clause {
            Clause::Let(var, value) => Some((var, self.named(value))),
            Clause::Index(var, index) => Some((var, self.index(index))),
            _ => {
                self.refuse(self.span);
                None
            }
        }
    }

    /// A binding that holds the code for `value`.
    fn named(&mut self, value: &'p Expr) -> Binding<'p> {
        match value.ty {
            Type::Nodes(_) if self.is_path(value) => Binding::Path(value),
            Type::Nodes(nodes) if nodes.count == Count::One => Binding::Node(self.first(value)),
            Type::Nodes(_) => {
                let set = self.set(value);
                Binding::Array(sql!("ARRAY($0)", set.rows.select(&set.node.number)), set.node.origin)
            }
            Type::List(_) => Binding::Value(self.array_of(value)),
            _ => Binding::Value(self.value(value)),
        }
    }

    /// Has `keep` put the binding's code where it is computed once, unless it costs nothing.
    fn store(&mut self, mut binding: Binding<'p>, keep: impl FnOnce(&mut Self, &Sql) -> Sql) -> Binding<'p> {
        let code = match &mut binding {
            Binding::Node(node) => &mut node.number,
            Binding::Array(code, _) | Binding::Value(code) | Binding::Index(code, ..) => code,
            Binding::Table(..) | Binding::Path(_) => return binding,
        };
        if code.cost == Cost::Other {
            *code = keep(self, code);
        }
        binding
    }
}

/// Whether the first table of a set depends on one of the variables.
fn starts_at(nodes: &Expr, recent: &[(&Var, Sql)]) -> bool {
    use patc_ir::plan::ExprKind as E;
    match &nodes.kind {
        E::Step(from, ..) | E::Filter(from, _) => starts_at(from, recent),
        _ => recent.iter().any(|(var, _)| Part::Expr(nodes).mentions(var)),
    }
}
