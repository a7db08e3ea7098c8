//! Indexes. The records are grouped by key once, and the groups become the fields of a `jsonb` object, in which a
//! lookup is a binary search.

use patc_ir::plan::{Comparison, Expr, Index, Scalar, Summary, Type, Var};

use super::list::type_name;
use super::running::running_object;
use super::{Members, Set, compared, sortable};
use crate::code::{Rows, Sql, commas, sql};
use crate::printer::{Binding, Printer};
use crate::tree::{Layout, Node, Origin, Tree};

impl<'p> Printer<'p> {
    pub(super) fn index(&mut self, index: &'p Index) -> Binding<'p> {
        let (mut rows, number, record) = self.records_of(index);
        self.variables.insert(index.record.id, record.clone());
        let key = self.key(&index.keys, &mut rows);
        let mut columns = vec![sql!("$0 AS key", sortable(Scalar::String, &key))];
        let repeats = index.keys.iter().any(|key| key.ty.is_many());
        // Whether the entries must have each record once for each key.
        let mut counts_entries = false;
        match (&index.summary, &record) {
            (Summary::Presence, _) => {}
            (Summary::Values(comparison, values), _) if !comparison.of_nodes() => {
                let members = self.members(values);
                rows.join(members.rows);
                columns.push(sql!("$0 AS value", sortable(scalar(values), &members.value)));
            }
            (Summary::Running(running), _) => {
                let bound = if running.comparison.of_nodes() { number.clone() } else { self.value(&running.order) };
                columns.push(sql!("$0 AS n, $1 AS bound", number, bound));
                columns.extend(running.aggregate.iter().map(|(_, value)| sql!("$0 AS value", self.value(value))));
                counts_entries = true;
            }
            (_, Binding::Value(member)) => {
                columns.push(sql!("$0 AS n, $1 AS value", number, member));
                counts_entries = true;
            }
            _ => columns.push(sql!("$0 AS n", number)),
        }
        let columns = sql!(if repeats && counts_entries { "DISTINCT $0" } else { "$0" }, commas(&columns));
        let entries = sql!("($0) AS piece", rows.select_with(&columns, sql!("OFFSET 0")));
        let origin = if let Binding::Node(node) = record { Some(node.origin) } else { None };
        Binding::Index(self.object(index, &entries, repeats, origin.as_ref()), origin, index)
    }

    /// A row for each record, the number that orders it, and its binding.
    fn records_of(&mut self, index: &'p Index) -> (Rows, Sql, Binding<'p>) {
        if index.records.ty.nodes().is_some() {
            let Set { rows, node, .. } = self.named_set(&index.records, &index.record.name);
            return (rows, node.number.clone(), Binding::Node(node));
        }
        let members = match index.summary {
            Summary::Presence => self.scanned(&index.records, &index.record.name),
            _ => self.numbered(&index.records, &index.record.name),
        };
        (members.rows, commas(&members.order), Binding::Value(members.value))
    }

    /// The entries, grouped by key. The records are nodes if they have an `origin`.
    fn object(&mut self, index: &'p Index, entries: &Sql, repeats: bool, origin: Option<&Origin>) -> Sql {
        let records = sql!(match origin {
            None => "array_agg(value ORDER BY n)",
            Some(_) if repeats => "array_agg(DISTINCT n)",
            Some(_) => "array_agg(n)",
        });
        let (mut kept, mut present, mut alias) = (sql!("part.value"), sql!("key IS NOT NULL"), sql!("part"));
        let summary = match &index.summary {
            Summary::Presence => {
                return sql!("(SELECT jsonb_object_agg(key, true) FROM $0 WHERE $1)", entries, present);
            }
            Summary::Running(running) => return running_object(running, entries),
            Summary::Records => records,
            // No node has the number 0.
            Summary::Others => sql!("CASE WHEN min(n) = max(n) THEN min(n) ELSE 0 END"),
            Summary::Values(Comparison::Before, _) => sql!("min(n)"),
            Summary::Values(Comparison::After, _) => sql!("max(n)"),
            Summary::Values(comparison, values) => {
                present = sql!("$0 AND value IS NOT NULL", present);
                sql!(match comparison {
                    Comparison::NotEqual if scalar(values) == Scalar::Boolean => {
                        "CASE WHEN bool_and(value) = bool_or(value) THEN to_jsonb(bool_or(value)) ELSE '[]' END"
                    }
                    // No value equals an array.
                    Comparison::NotEqual => "CASE WHEN min(value) = max(value) THEN to_jsonb(min(value)) ELSE '[]' END",
                    Comparison::Less | Comparison::LessOrEqual => "min(value)",
                    _ => "max(value)",
                })
            }
            Summary::Number { group, value, .. } => {
                alias = self.alias(&group.name);
                let array = alias.column("value");
                let binding = origin.map_or(Binding::Value(array.clone()), |it| Binding::Array(array, it.clone()));
                self.variables.insert(group.id, binding);
                kept = self.value(value);
                records
            }
            _ => self.refuse(index.records.span),
        };
        let groups = sql!("SELECT key, $0 AS value FROM $1 WHERE $2 GROUP BY key", summary, entries, present);
        sql!("(SELECT jsonb_object_agg(key, $0) FROM ($1) AS $2)", kept, groups, alias)
    }

    /// One text for each combination of the keys' members, or `NULL` if one is missing. Adds their rows.
    fn key(&mut self, keys: &'p [Expr], rows: &mut Rows) -> Sql {
        let mut texts = Vec::new();
        for key in keys {
            let members = match key.ty {
                Type::Nodes(_) => self.identities(key),
                _ => self.members(key),
            };
            rows.join(members.rows);
            texts.push(match key.ty.scalar() {
                Some(Scalar::Boolean) | None => sql!("#0::text", members.value),
                Some(Scalar::String) => members.value,
                Some(_) => sql!("trim_scale($0)::text", members.value),
            });
        }
        if let [only] = &texts[..] {
            return only.clone();
        }
        let quoted = texts.iter().map(|text| sql!("quote_literal(#0::text)", text));
        sql!("($0)", crate::code::separated("|| ' ' ||", &quoted.collect::<Vec<_>>()))
    }

    fn identities(&mut self, nodes: &'p Expr) -> Members {
        let set = self.set(nodes);
        self.outgrown |= self.layout == Layout::Direct || self.are_columns(&set.node.origin);
        Members { value: set.node.number_in(Tree::Both), rows: set.rows, order: Vec::new() }
    }

    /// The rows of a lookup's keys, and for each the index and the key.
    fn probe(&mut self, index: &Var, keys: &'p [Expr]) -> Option<(Rows, [Sql; 2], Option<Origin>, &'p Index)> {
        let Binding::Index(object, origin, index) = self.variables.get(&index.id)?.clone() else { return None };
        let mut rows = Rows::default();
        let key = self.key(keys, &mut rows);
        Some((rows, [object, key], origin, index))
    }

    pub(super) fn records(&mut self, index: &Var, keys: &'p [Expr], name: &str) -> Option<Set> {
        let (rows, [object, key], origin, _) = self.probe(index, keys)?;
        let numbers = sql!("jsonb_array_elements(#0 -> #1)::int AS n", object, key);
        let numbers = if keys.iter().any(|key| key.ty.is_many()) { sql!("DISTINCT $0", numbers) } else { numbers };
        Some(self.subquery(&rows.select(&numbers), origin?, name))
    }

    /// The records of an index on a list.
    pub(super) fn found_members(&mut self, index: &Var, keys: &'p [Expr], name: &str) -> Option<Members> {
        let (mut rows, [object, key], _, index) = self.probe(index, keys)?;
        let found = Members::of_function(&sql!("jsonb_array_elements_text(#0 -> #1)", object, key), &self.alias(name));
        rows.join(found.rows);
        Some(Members { rows, value: sql!("$0::$1", found.value, type_name(&index.records)).cheap(), ..found })
    }

    pub(super) fn lookup(&mut self, index: &Var, keys: &'p [Expr], with: Option<&'p Expr>) -> Option<Sql> {
        let (mut rows, [object, key], origin, index) = self.probe(index, keys)?;
        let (field, text) = (sql!("#0 -> #1", object, key), sql!("#0 ->> #1", object, key));
        let condition = match (&index.summary, with) {
            (Summary::Presence, _) => sql!("#0 ? #1", object, key),
            (Summary::Others, Some(with)) => self.compare_found(Comparison::NotEqual, &field, origin?, with),
            (Summary::Values(comparison, _), Some(with)) if comparison.of_nodes() => {
                self.compare_found(*comparison, &field, origin?, with)
            }
            (Summary::Running(running), Some(with)) => {
                let key = for_only_key(rows, &object, &key, &key);
                return Some(self.search(running, [object, key], origin, with));
            }
            (Summary::Values(comparison, values), Some(with)) => {
                let (members, ty) = (self.members(with), scalar(values));
                rows.join(members.rows);
                match comparison {
                    Comparison::NotEqual => sql!("@0 <> to_jsonb(#1::$2)", field, members.value, type_name(values)),
                    _ => compared(*comparison, ty, &sql!("#0::$1", text, type_name(values)), &members.value),
                }
            }
            (Summary::Number { value, otherwise, .. }, _) => {
                let found = for_only_key(rows, &object, &key, &field);
                let otherwise = Sql::text(&otherwise.map_or("null".into(), |number| number.to_string()));
                return Some(sql!("(coalesce($0, $1) ->> 0)::$2", found, otherwise, type_name(value)));
            }
            _ => return None,
        };
        rows.filter(condition);
        Some(rows.exist())
    }

    /// Compares the node whose number is in `field` with another.
    fn compare_found(&mut self, comparison: Comparison, field: &Sql, origin: Origin, with: &'p Expr) -> Sql {
        let (found, own) = (Node { number: sql!("#0::int", field), origin }, self.first(with));
        let (found, own) = self.comparable(&found, &own);
        compared(comparison, Scalar::Number, &found, &own)
    }
}

/// `value` for the one row of a lookup's keys. The answer for a key with several members is not used, but it must not be
/// an error.
fn for_only_key(mut rows: Rows, object: &Sql, key: &Sql, value: &Sql) -> Sql {
    if !rows.has_tables() {
        return rows.only(value);
    }
    rows.filter(sql!("#0 ? #1", object, key));
    sql!("($0)", rows.select_with(value, sql!("LIMIT 1")))
}

fn scalar(values: &Expr) -> Scalar {
    values.ty.scalar().unwrap_or(Scalar::String)
}
