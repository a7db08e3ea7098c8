//! Expressions. A missing value is `NULL`, and dates and times are numbers.

mod axis;
mod backtracking;
mod function;
mod group;
mod index;
mod list;
mod moment;
mod number;
mod picture;
mod read;
mod regex;
mod running;
mod scope;
mod set;
mod text;

use patc_ir::plan::{Comparison, Count, Expr, ExprKind, Function, Scalar, Type};
use patc_ir::value::Number;

pub use list::{Members, row_number};
pub use scope::Scope;
pub use set::{Place, Set, common_name, noun};

use crate::code::{Sql, all, any, sql};
use crate::printer::{Binding, Printer};

impl<'p> Printer<'p> {
    /// One value, in a form that can be kept: no boolean is `NULL`, and no exact number is an integer.
    pub fn value(&mut self, expr: &'p Expr) -> Sql {
        let code = self.expr(expr);
        match expr.ty {
            Type::Value(Scalar::Number) if number::may_be_integer(expr) => sql!("#0::numeric", code).like(&code),
            Type::Value(Scalar::Boolean) if !is_two_valued(expr) => sql!("@0 IS TRUE", code),
            _ => code,
        }
    }

    /// One value, in its shortest form.
    pub fn expr(&mut self, expr: &'p Expr) -> Sql {
        use ExprKind as E;
        match &expr.kind {
            E::String(text) => Sql::text(text),
            E::Number(number) => Sql::number(*number),
            E::Boolean(truth) => Sql::word(truth.to_string()),
            E::Param(name) => self.param(name).unwrap_or_else(|| self.refuse(expr.span)),
            E::Var(var) if let Some(Binding::Value(value)) = self.variables.get(&var.id) => value.clone(),
            E::Position(var) if let Some((position, _)) = self.positions.get(&var.id) => position.clone(),
            E::Last(var) if let Some((_, last)) = self.positions.get(&var.id) => last.clone(),
            E::Convert(..) if let Some(literal) = expr.literal() => sql!("#0::numeric", Sql::decimal(&literal)),
            E::Convert(to, from) => self.convert(*to, from),
            E::And(parts) => all(&parts.iter().map(|part| self.expr(part)).collect::<Vec<_>>()),
            E::Or(parts) => any(&parts.iter().map(|part| self.expr(part)).collect::<Vec<_>>()),
            E::Not(condition) => self.not(condition),
            E::Compare(comparison, left, right) if comparison.of_nodes() => {
                self.compare_nodes(*comparison, left, right)
            }
            E::Compare(comparison, left, right) => self.compare(*comparison, left, right),
            E::Matches { text, pattern, ignore_case } => self.matches(text, pattern, *ignore_case, false),
            E::Regex(call) => self.regex(call),
            E::Arithmetic(operator, left, right) => self.arithmetic(expr, *operator, left, right),
            E::Call(function, args) => self.function(*function, args).unwrap_or_else(|| self.refuse(expr.span)),
            E::If(test, yes, no) => {
                sql!("CASE WHEN $0 THEN $1 ELSE $2 END", self.expr(test), self.value(yes), self.value(no))
            }
            E::Exists(clauses) => self.scope(clauses).rows.exist(),
            E::Forall(clauses, required) => {
                let mut rows = self.scope(clauses).rows;
                rows.filter(self.not(required));
                rows.none()
            }
            E::Count(clauses) => self.scope(clauses).rows.count(),
            E::Aggregate(aggregate, clauses, number) => {
                let scope = self.scope(clauses);
                let members = Members { rows: scope.rows, value: self.value(number), order: scope.order };
                self.aggregate(*aggregate, members, number.approximate)
            }
            E::Lookup { index, keys, with } => {
                self.lookup(index, keys, with.as_deref()).unwrap_or_else(|| self.refuse(expr.span))
            }
            _ => self.refuse(expr.span),
        }
    }

    pub fn not(&mut self, condition: &'p Expr) -> Sql {
        match &condition.kind {
            ExprKind::Exists(clauses) => self.scope(clauses).rows.none(),
            ExprKind::Call(Function::NonEmpty, args) if self.relative(&args[0]).is_none() => {
                self.items(&args[0]).none()
            }
            _ if is_two_valued(condition) => sql!("NOT @0", self.expr(condition)),
            _ => sql!("@0 IS NOT TRUE", self.expr(condition)),
        }
    }

    fn param(&self, name: &str) -> Option<Sql> {
        let param = self.plan.params.iter().find(|param| param.name == name)?;
        let text = param.default.as_deref()?;
        match param.ty {
            Scalar::Number => Number::parse(text).map(|number| Sql::decimal(&number)),
            Scalar::Date => Some(moment::literal(text)),
            _ => Some(Sql::text(text)),
        }
    }

    fn convert(&mut self, to: Scalar, from: &'p Expr) -> Sql {
        let text = match from.ty {
            Type::Nodes(nodes) if to == Scalar::String && nodes.count != Count::One => {
                let text = self.first_text(from);
                sql!("coalesce($0, '')", text).like(&text)
            }
            Type::Nodes(_) => self.first_text(from),
            Type::Value(Scalar::Number) => self.number_as_text(from),
            Type::Value(Scalar::Date) => {
                let day = self.expr(from);
                self.reusing([day], true, |[day]| moment::printed(day))
            }
            Type::Value(Scalar::Boolean) => sql!("#0::text", self.value(from)),
            _ => self.expr(from),
        };
        self.parse(to, text)
    }

    /// The value that a text spells. `NULL` gives `NULL`.
    fn parse(&mut self, to: Scalar, text: Sql) -> Sql {
        match to {
            Scalar::String | Scalar::Boolean => text,
            Scalar::Number => self.parse_number(text),
            Scalar::Date => moment::date(&text),
            Scalar::Time => moment::time(&text),
            Scalar::DateTime => moment::datetime(&text),
        }
    }

    fn compare_nodes(&mut self, comparison: Comparison, left: &'p Expr, right: &'p Expr) -> Sql {
        let (Set { mut rows, node: left, .. }, right) = (self.set(left), self.set(right));
        let (a, b) = self.comparable(&left, &right.node);
        rows.join(right.rows);
        rows.filter(compared(comparison, Scalar::Number, &a, &b));
        rows.exist()
    }
}

/// Whether the code for a boolean is never `NULL`.
fn is_two_valued(condition: &Expr) -> bool {
    match &condition.kind {
        ExprKind::Boolean(_) | ExprKind::Var(_) | ExprKind::Not(_) | ExprKind::Forall(..) => true,
        ExprKind::Call(Function::Missing, _) => true,
        ExprKind::Compare(_, left, right) => [left, right].iter().all(|side| {
            matches!(side.ty, Type::Value(Scalar::String | Scalar::Boolean)) || number::may_be_integer(side)
        }),
        _ => false,
    }
}

/// A value in the form that sorts by the language's rules, whatever the database's collation.
pub fn sortable(ty: Scalar, value: &Sql) -> Sql {
    if ty == Scalar::String { value.collated() } else { value.clone() }
}

fn compared(comparison: Comparison, ty: Scalar, left: &Sql, right: &Sql) -> Sql {
    let template = match comparison {
        Comparison::Equal | Comparison::Is => return sql!("@0 = @1", left, right),
        Comparison::NotEqual => return sql!("@0 <> @1", left, right),
        Comparison::Less | Comparison::Before => "@0 < @1",
        Comparison::LessOrEqual => "@0 <= @1",
        Comparison::Greater | Comparison::After => "@0 > @1",
        Comparison::GreaterOrEqual => "@0 >= @1",
    };
    sql!(template, left, sortable(ty, right))
}
