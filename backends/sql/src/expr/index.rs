//! Indexes. The records are grouped by key once, and the groups become the fields of a `jsonb` object, in which a
//! lookup is a binary search.

use patc_ir::plan::{Comparison, Expr, Index, Scalar, Summary, Type, Var};

use super::list::type_name;
use super::{Members, Set, compared, sortable};
use crate::code::{Rows, Sql, commas, sql};
use crate::printer::{Binding, Printer};
use crate::tree::{Layout, Node, Origin, Tree};

impl<'p> Printer<'p> {
    pub(super) fn index(&mut self, index: &'p Index) -> Binding<'p> {
        let Set { mut rows, node, .. } = self.named_set(&index.records, &index.record.name);
        self.variables.insert(index.record.id, Binding::Node(node.clone()));
        let key = self.key(&index.keys, &mut rows);
        let mut columns = vec![sql!("$0 AS key", sortable(Scalar::String, &key))];
        match &index.summary {
            Summary::Presence => {}
            Summary::Values(_, values) => {
                let members = self.members(values);
                rows.join(members.rows);
                columns.push(sql!("$0 AS value", sortable(scalar(values), &members.value)));
            }
            _ => columns.push(sql!("$0 AS n", node.number)),
        }
        let entries = sql!("($0) AS piece", rows.select_with(&commas(&columns), sql!("OFFSET 0")));

        let repeats = index.keys.iter().any(|key| key.ty.is_many());
        let records = sql!(if repeats { "array_agg(DISTINCT n)" } else { "array_agg(n)" });
        let (mut kept, mut present) = (sql!("part.value"), sql!("key IS NOT NULL"));
        let summary = match &index.summary {
            Summary::Presence => {
                let object = sql!("(SELECT jsonb_object_agg(key, true) FROM $0 WHERE $1)", entries, present);
                return Binding::Index(object, node.origin, index);
            }
            Summary::Records => records,
            // No node has the number 0.
            Summary::Others => sql!("CASE WHEN min(n) = max(n) THEN min(n) ELSE 0 END"),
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
                let alias = self.alias(&group.name);
                self.variables.insert(group.id, Binding::Array(alias.column("value"), node.origin.clone()));
                kept = self.value(value);
                let groups = sql!("SELECT key, $0 AS value FROM $1 WHERE $2 GROUP BY key", records, entries, present);
                let object = sql!("(SELECT jsonb_object_agg(key, $0) FROM ($1) AS $2)", kept, groups, alias);
                return Binding::Index(object, node.origin, index);
            }
            _ => self.refuse(index.records.span),
        };
        let groups = sql!("SELECT key, $0 AS value FROM $1 WHERE $2 GROUP BY key", summary, entries, present);
        Binding::Index(sql!("(SELECT jsonb_object_agg(key, $0) FROM ($1) AS part)", kept, groups), node.origin, index)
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
    fn probe(&mut self, index: &Var, keys: &'p [Expr]) -> Option<(Rows, [Sql; 2], Origin, &'p Index)> {
        let Binding::Index(object, origin, index) = self.variables.get(&index.id)?.clone() else { return None };
        let mut rows = Rows::default();
        let key = self.key(keys, &mut rows);
        Some((rows, [object, key], origin, index))
    }

    pub(super) fn records(&mut self, index: &Var, keys: &'p [Expr], name: &str) -> Option<Set> {
        let (rows, [object, key], origin, _) = self.probe(index, keys)?;
        let numbers = sql!("jsonb_array_elements(#0 -> #1)::int AS n", object, key);
        let numbers = if keys.iter().any(|key| key.ty.is_many()) { sql!("DISTINCT $0", numbers) } else { numbers };
        Some(self.subquery(&rows.select(&numbers), origin, name))
    }

    pub(super) fn lookup(&mut self, index: &Var, keys: &'p [Expr], with: Option<&'p Expr>) -> Option<Sql> {
        let (mut rows, [object, key], origin, index) = self.probe(index, keys)?;
        let (field, text) = (sql!("#0 -> #1", object, key), sql!("#0 ->> #1", object, key));
        let condition = match (&index.summary, with) {
            (Summary::Presence, _) => sql!("#0 ? #1", object, key),
            (Summary::Others, Some(with)) => {
                let (found, own) = (Node { number: sql!("#0::int", field), origin }, self.first(with));
                let (found, own) = self.comparable(&found, &own);
                sql!("@0 <> @1", found, own)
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
                if rows.has_tables() {
                    // The answer for a key with several members is not used, but it must not be an error.
                    rows.filter(sql!("#0 ? #1", object, key));
                }
                let found = if rows.has_tables() {
                    sql!("($0)", rows.select_with(&field, sql!("LIMIT 1")))
                } else {
                    rows.only(&field)
                };
                let otherwise = Sql::text(&otherwise.map_or("null".into(), |number| number.to_string()));
                return Some(sql!("(coalesce($0, $1) ->> 0)::$2", found, otherwise, type_name(value)));
            }
            _ => return None,
        };
        rows.filter(condition);
        Some(rows.exist())
    }
}

fn scalar(values: &Expr) -> Scalar {
    values.ty.scalar().unwrap_or(Scalar::String)
}
