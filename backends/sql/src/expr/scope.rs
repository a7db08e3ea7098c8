//! Scopes, as chains of lateral subqueries.

use patc_ir::plan::{Clause, Count, Expr, Function, Part, Type, Var};

use crate::code::{Cost, Rows, Sql, commas, sql};
use crate::printer::{Binding, Printer};

/// The matches of a scope.
#[derive(Default)]
pub struct Scope {
    pub rows: Rows,
    /// The numbers of the scanned nodes and members.
    pub order: Vec<Sql>,
}

/// A variable, and a column of the table that binds it.
type Recent<'v> = (&'v Var, Sql);

impl<'p> Printer<'p> {
    pub fn scope(&mut self, clauses: &'p [Clause]) -> Scope {
        self.go_on(Scope::default(), Vec::new(), clauses)
    }

    /// The matches for the one row of `rows`, which has a column for a variable and is computed only once.
    pub fn scope_after(&mut self, rows: Rows, column: Recent, clauses: &'p [Clause]) -> Scope {
        let matches = Scope { rows, order: Vec::new() };
        self.go_on(matches, vec![column], clauses)
    }

    /// `recent` has the last scan and the names after it.
    fn go_on<'v>(&mut self, mut scope: Scope, mut recent: Vec<Recent<'v>>, clauses: &'p [Clause]) -> Scope
    where
        'p: 'v,
    {
        for clause in clauses {
            let (var, value) = match clause {
                Clause::Filter(condition) => {
                    let condition = self.expr(condition);
                    scope.rows.filter(condition);
                    continue;
                }
                Clause::Group(grouping) => {
                    let groups = self.groups(grouping);
                    scope.rows.join(groups.rows);
                    scope.order.extend(groups.order);
                    continue;
                }
                Clause::Scan(var, list) if list.ty.nodes().is_none() => {
                    let mut members = self.scanned(list, &var.name);
                    if tie(&mut members.rows, list, &recent) {
                        members = members.fenced(&self.alias(&var.name));
                    }
                    self.variables.insert(var.id, Binding::Value(members.value.clone()));
                    if members.rows.has_tables() {
                        recent = vec![(var, members.value)];
                    }
                    scope.rows.join(members.rows);
                    scope.order.extend(members.order);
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
                            let mut set = self.named_set(nodes, &var.name);
                            if tie(&mut set.rows, nodes, &recent) {
                                set = self.fenced(set, sql!("OFFSET 0"), &var.name);
                            }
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
        if let Some(code) = binding.code().filter(|code| code.cost == Cost::Other) {
            *code = keep(self, code);
        }
        binding
    }
}

/// Ties the rows of a scan to what stands before it, and tells whether it did. They then need a fence. Otherwise the
/// planner, which guesses that every table has one row, may make the scan the outer loop, and compute the filters and
/// names before it again for each of its rows.
fn tie(rows: &mut Rows, scanned: &Expr, recent: &[Recent]) -> bool {
    let is_anchored = recent.iter().all(|(var, _)| starts_at(scanned, var));
    if recent.is_empty() || is_anchored || !rows.has_tables() {
        return false;
    }
    let before: Vec<Sql> = recent.iter().map(|(_, column)| column.clone()).collect();
    for some in before.chunks(100) {
        rows.filter(sql!("num_nulls($0) >= 0", commas(some)));
    }
    true
}

/// Whether the first table of a set or a list depends on a variable. A mention in a predicate does not order the tables.
fn starts_at(items: &Expr, var: &Var) -> bool {
    use patc_ir::plan::ExprKind as E;
    match &items.kind {
        E::Step(from, ..) | E::Filter(from, _) | E::Each(_, from) => starts_at(from, var),
        E::Call(Function::Reverse, args) => args.iter().all(|list| starts_at(list, var)),
        E::Collect(clauses, _) => matches!(clauses.first(), Some(Clause::Scan(_, first)) if starts_at(first, var)),
        _ => Part::Expr(items).mentions(var),
    }
}
