//! `group by`: one `GROUP BY`, in which what a group gathers becomes an array.

use patc_ir::plan::{Expr, Grouping, Type};

use super::list::{has_gaps, type_name};
use super::scope::Scope;
use super::sortable;
use crate::code::{Names, Rows, Sql, commas, sql};
use crate::printer::{Binding, Printer};

impl<'p> Printer<'p> {
    /// A row for each group, in whose columns the variables of the grouping are bound.
    pub(super) fn groups(&mut self, grouping: &'p Grouping) -> Scope {
        let matches = self.scope(&grouping.scope);
        let place = match &matches.order[..] {
            [] => Sql::index(1),
            [only] => only.clone(),
            several => sql!("ARRAY[$0]", commas(several)),
        };
        let (alias, mut names) = (self.alias("grouped"), Names::without(["n"]));
        let (mut of_match, mut of_group) = (vec![sql!("$0 AS n", place)], vec![sql!("min(n) AS n")]);
        let (mut keys, mut bound) = (Vec::new(), Vec::new());
        for (var, key) in &grouping.keys {
            let (name, value) = (names.fresh(&var.name), self.value(key));
            let value = key.ty.scalar().map_or(value.clone(), |ty| sortable(ty, &value));
            of_match.push(sql!("$0 AS $1", value, name));
            bound.push((var.id, Binding::Value(sql!("$0.$1", alias, name).cheap())));
            of_group.push(name.clone());
            keys.push(name);
        }
        for (var, gathered) in &grouping.gathered {
            let name = names.fresh(&var.name);
            let column = sql!("$0.$1", alias, name).cheap();
            let (one, all, binding) = match gathered.ty {
                Type::Nodes(_) => self.gathered_nodes(gathered, &name, &place, column),
                _ => self.gathered_values(gathered, &name, column),
            };
            of_match.push(sql!("$0 AS $1", one, name));
            of_group.push(sql!("$0 AS $1", all, name));
            bound.push((var.id, binding));
        }
        self.variables.extend(bound);
        let matches = Rows::of_query(&matches.rows.select_with(&commas(&of_match), sql!("OFFSET 0")), &sql!("piece"));
        let groups = matches.select_with(&commas(&of_group), sql!("GROUP BY $0", commas(&keys)));
        Scope { rows: Rows::of_query(&groups, &alias), order: vec![alias.column("n")] }
    }

    /// What a match gives as the column `name`, what a group makes of that, and the binding for the group's `column`.
    fn gathered_nodes(&mut self, nodes: &'p Expr, name: &Sql, place: &Sql, column: Sql) -> (Sql, Sql, Binding<'p>) {
        if nodes.ty.is_many() {
            let set = self.set(nodes);
            let all =
                sql!("ARRAY(SELECT DISTINCT jsonb_array_elements($0)::int)", flattened(&sql!("jsonb_agg($0)", name)));
            return (
                sql!("ARRAY($0)", set.rows.select(&set.node.number)),
                all,
                Binding::Array(column, set.node.origin),
            );
        }
        let node = self.first(nodes);
        let is_the_match = node.number.render() == place.render();
        let all = sql!(if is_the_match { "array_agg($0)" } else { "array_remove(array_agg(DISTINCT $0), NULL)" }, name);
        (node.number, all, Binding::Array(column, node.origin))
    }

    /// As [`gathered_nodes`](Self::gathered_nodes), for a value or a list.
    fn gathered_values(&mut self, values: &'p Expr, name: &Sql, column: Sql) -> (Sql, Sql, Binding<'p>) {
        if values.ty.is_many() {
            let members = flattened(&sql!("jsonb_agg($0 ORDER BY n)", name));
            let all = sql!("ARRAY(SELECT jsonb_array_elements_text($0)::$1)", members, type_name(values));
            return (self.array_of(values), all, Binding::Value(column));
        }
        let all = sql!("array_agg($0 ORDER BY n)", name);
        let all = if has_gaps(values) { sql!("array_remove($0, NULL)", all) } else { all };
        (self.value(values), all, Binding::Value(column))
    }
}

/// The members of a `jsonb` array of arrays. No aggregate puts arrays of different lengths together.
fn flattened(arrays: &Sql) -> Sql {
    sql!("jsonb_path_query_array($0, 'strict $[*][*]')", arrays)
}
