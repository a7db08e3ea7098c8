//! Lists of values: as rows where they are gone through, and as arrays where they are kept.

use patc_ir::functions::Call;
use patc_ir::plan::{Comparison, Expr, ExprKind, Function, Predicate, RegexAction, Scalar, Type};

use super::set::{Place, Use, noun};
use super::{compared, number, sortable};
use crate::code::{Cost, Rows, Sql, commas, separated, sql};
use crate::printer::{Binding, Printer};

/// A range of more numbers is empty.
const LONGEST_RANGE: f64 = 1e7;

/// A row for each member of a list. A member that is `NULL` counts as absent.
pub struct Members {
    pub rows: Rows,
    pub value: Sql,
    /// Numbers that put the rows in order. Without any, there is at most one row.
    pub order: Vec<Sql>,
}

impl Members {
    pub fn only(value: Sql) -> Self {
        Self { rows: Rows::default(), value, order: Vec::new() }
    }

    /// The rows of a query with the columns `value` and `n`.
    pub fn of_query(query: &Sql, alias: &Sql) -> Self {
        Self { rows: Rows::of_query(query, alias), value: alias.column("value"), order: vec![alias.column("n")] }
    }

    /// The rows of a function that gives a set.
    pub fn of_function(call: &Sql, alias: &Sql) -> Self {
        let rows = Rows::of(&sql!("$0 WITH ORDINALITY", call), &sql!("$0 (value, n)", alias));
        Self { rows, value: alias.column("value"), order: vec![alias.column("n")] }
    }

    /// The members in order, as the column `value`.
    pub fn query(&self) -> Sql {
        let column = sql!("$0 AS value", self.value);
        if self.order.is_empty() {
            self.rows.select(&column)
        } else {
            self.rows.select_with(&column, sql!("ORDER BY $0", commas(&self.order)))
        }
    }

    /// The members, which are text, with a separator between them. `NULL` if there is none.
    pub fn joined(&self, separator: &Sql) -> Sql {
        if self.order.is_empty() {
            return self.rows.only(&self.value);
        }
        self.rows.only(&sql!("string_agg($0, $1 ORDER BY $2)", self.value, separator, commas(&self.order)))
    }

    /// The same rows in a subquery that the planner leaves whole, so that each value is computed once.
    pub(super) fn fenced(self, alias: &Sql) -> Self {
        let names: Vec<String> =
            (1..=self.order.len()).map(|at| if at == 1 { "n".into() } else { format!("n{at}") }).collect();
        let order = self.order.iter().zip(&names).map(|(number, name)| sql!("$0 AS $1", number, Sql::name(name)));
        let columns = commas(&Vec::from_iter([sql!("$0 AS value", self.value)].into_iter().chain(order)));
        Self {
            order: names.iter().map(|name| alias.column(name)).collect(),
            ..Self::of_query(&self.rows.select_with(&columns, sql!("OFFSET 0")), alias)
        }
    }

    /// The same rows, ordered by their places from 1. The column `last` has their number if `with_last`.
    fn counted(self, alias: &Sql, with_last: bool) -> Self {
        let columns = sql!("$0 AS value, $1 AS n", self.value, row_number(&self.order));
        let columns = if with_last { sql!("$0, count(*) OVER () AS last", columns) } else { columns };
        Self::of_query(&self.rows.select(&columns), alias)
    }

    fn reversed(self) -> Self {
        Self { order: self.order.iter().map(|number| sql!("- #0", number)).collect(), ..self }
    }

    /// A query for the member at one place. No member is `NULL`.
    fn at(self, place: Place) -> Sql {
        let members = if matches!(place, Place::Last) { self.reversed() } else { self };
        separated("", &[members.query(), place.limit()])
    }
}

pub fn row_number(order: &[Sql]) -> Sql {
    if order.is_empty() { sql!("row_number() OVER ()") } else { sql!("row_number() OVER (ORDER BY $0)", commas(order)) }
}

impl<'p> Printer<'p> {
    /// The members of a list, or a value as the only one.
    pub fn members(&mut self, list: &'p Expr) -> Members {
        self.named_members(list, noun(list))
    }

    fn named_members(&mut self, list: &'p Expr, name: &str) -> Members {
        match &list.kind {
            _ if !matches!(list.ty, Type::List(_)) => Members::only(self.value(list)),
            _ if is_array(list) => Members::of_function(&sql!("unnest($0)", self.array_of(list)), &self.alias(name)),
            ExprKind::Each(to, nodes) => {
                let texts = self.direct_members(nodes).unwrap_or_else(|| {
                    let set = self.set_with_gaps(nodes, Use::default());
                    let order = Vec::from_iter(set.rows.has_tables().then(|| set.node.number.clone()));
                    Members { value: self.text_of(&set.node), rows: set.rows, order }
                });
                Members { value: self.parse(*to, texts.value), ..texts }
            }
            ExprKind::Collect(clauses, each) => {
                let (mut scope, members) = (self.scope(clauses), self.members(each));
                scope.rows.join(members.rows);
                Members { rows: scope.rows, value: members.value, order: [scope.order, members.order].concat() }
            }
            ExprKind::Filter(inner, predicate) => self.filtered_list(inner, predicate, name),
            ExprKind::Lookup { index, keys, .. } if let Some(found) = self.found_members(index, keys, name) => found,
            ExprKind::Call(function, args) if let Some(members) = self.list_call(*function, args, name) => members,
            _ => Members::only(self.refuse(list.span)),
        }
    }

    fn list_call(&mut self, function: Function, args: &'p [Expr], name: &str) -> Option<Members> {
        Some(match function.with(args)? {
            Call::Reverse(list) => self.named_members(list, name).reversed(),
            Call::Range(from, to) => self.range(from, to, name),
            Call::StringToCodepoints(text) => {
                let chars =
                    Members::of_function(&sql!("string_to_table($0, NULL)", self.expr(text)), &self.alias(name));
                Members { value: sql!("ascii($0)::numeric", chars.value), ..chars }
            }
            Call::Distinct(list) => {
                let all = self.numbered(list, noun(list));
                let value = sortable(list.ty.scalar()?, &all.value);
                let columns = sql!("$0 AS value, min($1) AS n", value, all.order[0]);
                Members::of_query(&all.rows.select_with(&columns, sql!("GROUP BY 1")), &self.alias(name))
            }
            Call::IndexOf(list, wanted) => {
                let mut all = self.present(list, noun(list)).counted(&self.alias(name), false);
                all.rows.filter(sql!("$0 = @1", all.value, self.value(wanted)));
                Members { value: sql!("$0::numeric", all.order[0]).cheap(), ..all }
            }
            _ => return None,
        })
    }

    fn range(&mut self, from: &'p Expr, to: &'p Expr, name: &str) -> Members {
        let is_safe = matches!((&from.kind, &to.kind), (ExprKind::Number(from), ExprKind::Number(to))
            if from.fract() == 0.0 && to.fract() == 0.0 && to - from < LONGEST_RANGE);
        let ends = [self.value(from), self.expr(to)];
        let (given, [from, to]) = self.given(ends, true);
        let guarded = "CASE WHEN @0 = floor($0) AND @1 = floor($1) AND #1 - #0 < $2 THEN $1 END";
        let to = if is_safe { to } else { sql!(guarded, from, to, Sql::number(LONGEST_RANGE)) };
        let alias = self.alias(name);
        let rows = Rows::of_query(&given.select(&sql!("generate_series($0, $1) AS value", from, to)), &alias);
        Members { rows, value: alias.column("value"), order: vec![alias.column("value")] }
    }

    fn filtered_list(&mut self, list: &'p Expr, predicate: &'p Predicate, name: &str) -> Members {
        let mut members = if let Some(place) = Place::of(predicate) {
            let (query, alias) = (self.present(list, noun(list)).at(place), self.alias(name));
            return Members { order: Vec::new(), ..Members::of_query(&query, &alias) };
        } else if predicate.positional {
            let (members, alias) = (self.present(list, noun(list)), self.alias(name));
            self.positions.insert(predicate.var.id, (alias.column("n"), alias.column("last")));
            members.counted(&alias, true)
        } else {
            self.scanned(list, name)
        };
        self.variables.insert(predicate.var.id, Binding::Value(members.value.clone()));
        members.rows.filter(self.expr(&predicate.condition));
        members
    }

    /// The members without those that are missing.
    pub(super) fn present(&mut self, list: &'p Expr, name: &str) -> Members {
        if has_gaps(list) { self.scanned(list, name) } else { self.named_members(list, name) }
    }

    /// The members without those that are missing, with a value that costs nothing to mention.
    pub(super) fn scanned(&mut self, list: &'p Expr, name: &str) -> Members {
        let mut members = self.named_members(list, name);
        if members.value.cost == Cost::Other {
            members = members.fenced(&self.alias(name));
        }
        if has_gaps(list) {
            members.rows.filter(sql!("@0 IS NOT NULL", members.value));
        }
        members
    }

    /// As [`scanned`](Self::scanned), and ordered by exactly one number.
    pub(super) fn numbered(&mut self, list: &'p Expr, name: &str) -> Members {
        let members = self.scanned(list, name);
        if members.order.len() == 1 { members } else { members.counted(&self.alias(name), false) }
    }

    /// A list as an array. Neither it nor a member is `NULL`.
    pub(super) fn array_of(&mut self, list: &'p Expr) -> Sql {
        match &list.kind {
            ExprKind::Var(var) if let Some(Binding::Value(array)) = self.variables.get(&var.id) => array.clone(),
            ExprKind::List(parts) | ExprKind::Concatenation(parts) => {
                let is_value = |part: &Expr| matches!(part.ty, Type::Value(_));
                let runs = parts.chunk_by(|a, b| is_value(a) && is_value(b)).map(|run| match run {
                    [inner] if !is_value(inner) => self.array_of(inner),
                    values => self.array_of_values(values, list),
                });
                let runs: Vec<Sql> = runs.collect();
                if runs.is_empty() { self.array_of_values(&[], list) } else { separated("||", &runs) }
            }
            ExprKind::Call(Function::Tokenize, args) => self.words(&args[0]),
            ExprKind::Regex(call) => self.regex(call),
            _ if is_array(list) => self.refuse(list.span),
            _ => sql!("ARRAY($0)", self.present(list, noun(list)).query()),
        }
    }

    fn array_of_values(&mut self, values: &'p [Expr], list: &Expr) -> Sql {
        let code = |value: &'p Expr| if number::may_be_integer(value) { self.expr(value) } else { self.value(value) };
        let array = sql!("ARRAY[$0]::$1[]", commas(&values.iter().map(code).collect::<Vec<_>>()), type_name(list));
        if values.iter().any(has_gaps) { sql!("array_remove($0, NULL)", array) } else { array }
    }

    pub(super) fn length(&mut self, list: &'p Expr) -> Sql {
        if is_array(list) {
            return sql!("cardinality($0)", self.array_of(list));
        }
        self.present(list, noun(list)).rows.count()
    }

    pub(super) fn first_member(&mut self, list: &'p Expr) -> Sql {
        let first = if is_array(list) {
            sql!("($0)[1]", self.array_of(list))
        } else {
            match self.present(list, noun(list)) {
                one if one.order.is_empty() => one.rows.only(&one.value),
                many => sql!("($0)", many.at(Place::At(1))),
            }
        };
        if list.ty == Type::List(Scalar::String) { sql!("coalesce($0, '')", first) } else { first }
    }

    /// Whether `test` holds for some members of two lists or values.
    pub(super) fn some_pair(
        &mut self,
        left: &'p Expr,
        right: &'p Expr,
        test: impl FnOnce(&mut Self, Sql, Sql) -> Sql,
    ) -> Sql {
        let mut side = |side: &'p Expr| match side.ty {
            Type::Value(Scalar::Number) => Members::only(self.expr(side)),
            _ => self.members(side),
        };
        let (Members { mut rows, value, .. }, right) = (side(left), side(right));
        rows.join(right.rows);
        rows.filter(test(self, value, right.value));
        rows.exist()
    }

    pub(super) fn compare(&mut self, comparison: Comparison, left: &'p Expr, right: &'p Expr) -> Sql {
        let (other, array) = if is_array(right) { (left, right) } else { (right, left) };
        if comparison == Comparison::Equal && is_array(array) {
            let Members { mut rows, value, .. } = self.members(other);
            // The cast keeps a subquery that gives the array from being read as a list of rows.
            let cast = if matches!(array.kind, ExprKind::Var(_)) { "@0 = ANY (#1::$2[])" } else { "@0 = ANY ($1)" };
            rows.filter(sql!(cast, value, self.array_of(array), type_name(array)));
            return rows.exist();
        }
        let ty = left.ty.scalar().unwrap_or(Scalar::String);
        self.some_pair(left, right, |_, left, right| compared(comparison, ty, &left, &right))
    }
}

/// Whether it is a list whose shortest code is an array.
fn is_array(list: &Expr) -> bool {
    use ExprKind as E;
    match &list.kind {
        E::Var(_) => matches!(list.ty, Type::List(_)),
        E::Regex(call) => call.action == RegexAction::Split,
        kind => matches!(kind, E::List(_) | E::Concatenation(_) | E::Call(Function::Tokenize, _)),
    }
}

/// Whether one of the [`members`](Printer::members) of a list or a value can be `NULL`.
pub(super) fn has_gaps(list: &Expr) -> bool {
    match (&list.kind, list.ty) {
        (_, Type::Value(Scalar::String | Scalar::Boolean)) => false,
        (_, Type::Value(_)) => !number::may_be_integer(list),
        (ExprKind::Collect(_, each), _) => has_gaps(each),
        (ExprKind::Call(Function::Reverse, args), _) => args.iter().any(has_gaps),
        (kind, _) => matches!(kind, ExprKind::Each(..)),
    }
}

/// The type that holds a value, or each member of a list.
pub(super) fn type_name(values: &Expr) -> Sql {
    Sql::word(match values.ty.scalar() {
        _ if values.approximate => "float8",
        Some(Scalar::String) | None => "text",
        Some(Scalar::Boolean) => "boolean",
        Some(Scalar::Number | Scalar::Date | Scalar::Time | Scalar::DateTime) => "numeric",
    })
}
