//! Numbers. An exact one is a `numeric`, or an integer if it is a count. An approximate one is a `float8`.
//!
//! PostgreSQL raises an error where a `float8` overflows or underflows, so each such step is guarded. The guards scale by
//! powers of two, which is exact.

use patc_ir::plan::{Aggregate, Arithmetic, Expr, ExprKind, Function, Scalar, Type};
use patc_ir::value::{Halves, PLACES, Picture};

use super::{Members, picture};
use crate::code::{Sql, sql};
use crate::printer::Printer;

/// A number that `numeric` reads as it is, and that is far from both ends of the range.
const PLAIN: &str = "^[ \t\r\n]*[+-]?([0-9]{1,99}([.][0-9]{0,99})?|[.][0-9]{1,99})[ \t\r\n]*$";

/// What is left of the grammar for a number that `float8` refuses because it is too near to zero.
const TINY: &str = "^[ \t\r\n]*[+-]?(([0-9]+[.]?|[0-9]*[.][0-9]+)[eE]-[0-9]+|0*[.][0-9]+)[ \t\r\n]*$";

/// Whether the code for a number may have an integer type. Such a number is never missing.
pub fn may_be_integer(number: &Expr) -> bool {
    let is_literal = matches!(number.kind, ExprKind::Number(_) | ExprKind::Param(_));
    number.ty == Type::Value(Scalar::Number) && (is_literal || is_count(number))
}

fn is_count(number: &Expr) -> bool {
    use ExprKind as E;
    match number.kind {
        E::Call(function, _) => function.counts(),
        _ => matches!(number.kind, E::Count(_) | E::Position(_) | E::Last(_)),
    }
}

/// Whether a number is a count or a literal that is far from both ends of the range, or a double of one.
fn is_moderate(number: &Expr) -> bool {
    match &number.kind {
        ExprKind::Number(literal) => *literal == 0.0 || (1e-100..1e100).contains(&literal.abs()),
        ExprKind::Call(Function::Approximate, exact) => exact.iter().all(is_moderate),
        _ => is_count(number),
    }
}

impl<'p> Printer<'p> {
    pub(super) fn parse_number(&mut self, text: Sql) -> Sql {
        // A JSON path is the one way to try the cast. Beyond the language's grammar it takes only hexadecimal digits.
        // The cast from `float8` rounds to 15 digits.
        self.reusing([text], false, |[text]| {
            sql!(
                "CASE WHEN #0 ~ $1 THEN #0::numeric
                      WHEN to_jsonb($0) @? '$.double()' AND #0 !~* 'x' THEN
                        CASE WHEN #0 ~* 'e' THEN #0::float8::numeric ELSE substring($0 FROM $2)::numeric END
                      WHEN #0 ~ $3 THEN 0 END",
                text,
                Sql::text(PLAIN),
                Sql::text(&format!("^[^.]*(?:[.](?:[0-9]{{0,{}}}){{2}})?", PLACES / 2)),
                Sql::text(TINY)
            )
        })
    }

    pub(super) fn number_as_text(&mut self, number: &'p Expr) -> Sql {
        if is_count(number) {
            return sql!("#0::text", self.expr(number));
        }
        sql!("coalesce(trim_scale($0)::text, '')", self.value(number))
    }

    fn if_in_range(&mut self, number: &'p Expr, result: impl FnOnce(&Sql) -> Sql) -> Sql {
        let number = self.value(number);
        self.reusing([number], false, |[x]| in_range(x, result(x)))
    }

    pub(super) fn in_range(&mut self, number: &'p Expr) -> Sql {
        self.if_in_range(number, Sql::clone)
    }

    pub(super) fn approximate(&mut self, number: &'p Expr) -> Sql {
        if is_moderate(number) {
            return sql!("#0::float8", self.expr(number));
        }
        let exact = if let ExprKind::Call(Function::InRange, inner) = &number.kind { &inner[0] } else { number };
        self.if_in_range(exact, |x| sql!("#0::float8", x))
    }

    /// A negative power of two is a power of five with the point moved, which `numeric` computes exactly.
    pub(super) fn binary_value(&mut self, number: &'p Expr) -> Sql {
        let number = self.value(number);
        self.reusing([number], false, |[x]| {
            sql!(
                "(SELECT sign($0)::numeric * whole * CASE WHEN power < 1075
                           THEN (trunc(5::numeric ^ (1075 - power)) || 'e' || (power - 1075))::numeric
                           ELSE 2::numeric ^ (power - 1075) END
                  FROM ($1) AS part WHERE @0 IS NOT NULL)",
                x,
                parts(x)
            )
        })
    }

    /// The nearest whole number; halves go up.
    pub(super) fn round(&mut self, number: &'p Expr) -> Sql {
        sql!("floor(#0 + 0.5)", self.value(number))
    }

    pub(super) fn round_to(&mut self, number: &'p Expr, places: &'p Expr, halves: Halves) -> Sql {
        let number = self.value(number);
        let places = match places.kind {
            ExprKind::Number(literal) => Sql::number(literal),
            _ => {
                let (places, limit) = (self.value(places), Sql::number(PLACES as f64));
                self.reusing([places], true, |[n]| sql!("(sign($0) * least(abs($0), $1))::int", n, limit))
            }
        };
        match halves {
            Halves::AwayFromZero => rounded(&number, &places, halves),
            _ => self.reusing([number, places], true, |[x, n]| rounded(x, n, halves)),
        }
    }

    pub(super) fn format_number(&mut self, number: &'p Expr, picture: &Picture) -> Sql {
        let number = self.value(number);
        self.reusing([number], false, |[x]| picture::formatted(x, picture))
    }

    pub(super) fn arithmetic(&mut self, whole: &Expr, operator: Arithmetic, left: &'p Expr, right: &'p Expr) -> Sql {
        use Arithmetic as A;
        let a = self.value(left);
        if let Some(factor) = whole.exact_factor() {
            return sql!("#0 * #1", a, Sql::decimal(&factor));
        }
        let b = self.expr(right);
        let guarded = match operator {
            A::Modulo if !whole.approximate => return sql!("mod($0, nullif($1, 0))", a, b),
            _ if !whole.approximate => return sql!("#0 $1 #2", a, Sql::word(operator.symbol()), b),
            A::Add | A::Subtract if is_moderate(left) || is_moderate(right) => {
                return sql!("#0 $1 #2", a, Sql::word(operator.symbol()), b);
            }
            A::Divide if is_moderate(left) && is_moderate(right) => return sql!("#0 / nullif($1, 0)", a, b),
            A::Add => "CASE WHEN abs($0) < 1 OR abs($1) < 1 OR abs(#0 / 2 + #1 / 2) < 2 ^ 1023 THEN #0 + #1 END",
            A::Subtract => "CASE WHEN abs($0) < 1 OR abs($1) < 1 OR abs(#0 / 2 - #1 / 2) < 2 ^ 1023 THEN #0 - #1 END",
            A::Multiply => {
                "CASE WHEN abs($0) > 1 AND abs($1) > 1 AND abs(#0 / 2 ^ 512 * (#1 / 2 ^ 512)) >= 1 THEN NULL
                      WHEN abs($0) < 1 AND abs($1) < 1 AND least(abs($0), abs($1)) < 1e-150
                        AND abs(#0 * 2 ^ 537 * (#1 * 2 ^ 538)) <= 1 THEN 0
                      ELSE #0 * #1 END"
            }
            A::Divide => {
                "CASE WHEN @1 = 0 OR abs($1) < 1 AND abs($0) > 1e-20 AND abs($0) / 2 ^ 512 >= abs($1) * 2 ^ 512 THEN NULL
                      WHEN abs($0) < 1 AND abs($1) > 1 AND abs($0) * 2 ^ 537 <= abs($1) / 2 ^ 538 THEN 0
                      ELSE #0 / #1 END"
            }
            A::Modulo => return self.reusing([a, b], false, |[a, b]| remainder(a, b)),
        };
        self.reusing([a, b], false, |[a, b]| sql!(guarded, a, b))
    }

    pub(super) fn aggregate(&mut self, aggregate: Aggregate, members: Members, of_doubles: bool) -> Sql {
        let mean = |sum: Sql, count: Sql| {
            sql!("CASE WHEN abs($0) < 1e-300 AND abs($0) * 2 ^ 537 <= #1 / 2 ^ 538 THEN 0 ELSE #0 / #1 END", sum, count)
        };
        let total = match aggregate {
            Aggregate::Min | Aggregate::Max => sql!("$0(value)", Sql::word(aggregate.name())),
            Aggregate::Sum => sql!("coalesce(sum(value), 0)"),
            Aggregate::Avg if of_doubles => mean(sql!("sum(value)"), sql!("count(value)")),
            Aggregate::Avg => in_range(&sql!("sum(value)"), mean(sql!("sum(value)::float8"), sql!("count(value)"))),
        };
        // Only a sum of doubles depends on the order, and can overflow on its way.
        if !of_doubles || matches!(aggregate, Aggregate::Min | Aggregate::Max) {
            return sql!("(SELECT $0 FROM ($1) AS part)", total, Members { order: Vec::new(), ..members }.query());
        }
        self.reusing([sql!("ARRAY($0)", members.query())], false, |[all]| {
            sql!(
                "(SELECT $1 FROM unnest($0) AS value
                  WHERE NOT EXISTS ($2) HAVING NOT EXISTS ($2))",
                all,
                total,
                sql!(
                    "SELECT FROM (SELECT sum(value / 2 ^ 64) OVER (ROWS UNBOUNDED PRECEDING) AS so_far
                                  FROM unnest($0) AS value WHERE abs(value) > 1e270) AS part
                     WHERE abs(so_far) >= 2 ^ 960",
                    all
                )
            )
        })
    }
}

/// `result` if an exact number lies in the range of a double, 0 if it is too small for one, and otherwise `NULL`.
fn in_range(number: &Sql, result: Sql) -> Sql {
    sql!(
        "CASE WHEN abs($0) < 2.4703282292062328e-324 THEN 0 WHEN abs($0) < 1.797693134862315808e308 THEN $1 END",
        number,
        result
    )
}

/// `round` takes halves away from zero, and `trunc` towards it. Only for a half are both equally near.
pub(super) fn rounded(number: &Sql, places: &Sql, halves: Halves) -> Sql {
    let towards_zero = match halves {
        Halves::AwayFromZero => return sql!("round($0, $1)", number, places),
        Halves::Up => sql!("@0 < 0", number),
        Halves::ToEven => sql!("trunc($0, $1) = 2 * trunc(#0 * 0.5, $1)", number, places),
    };
    sql!(
        "CASE WHEN $2 AND #0 * 2 = round($0, $1) + trunc($0, $1) THEN trunc($0, $1) ELSE round($0, $1) END",
        number,
        places,
        towards_zero
    )
}

/// The size of a double is `whole * 2 ^ (power - 1075)`.
fn parts(number: &Sql) -> Sql {
    sql!(
        "SELECT (bits & 4503599627370495) + (least(bits >> 52, 1) << 52) AS whole, greatest(bits >> 52, 1) AS power
         FROM CAST(('x' || encode(float8send(abs($0)), 'hex'))::bit(64) AS bigint) AS bits",
        number
    )
}

/// There is no `%` on `float8`, so numbers with a fraction are taken apart into whole ones and a power of two.
fn remainder(a: &Sql, b: &Sql) -> Sql {
    sql!(
        "CASE WHEN @1 = 0 THEN NULL
              WHEN @0 = floor($0) AND @1 = floor($1) AND abs($0) < 1e18 AND abs($1) < 1e18 THEN #0::bigint % #1::bigint
              ELSE (SELECT sign($0) * 2::float8 ^ (unit - 1075)
                      * mod(part.whole * 2::numeric ^ (part.power - unit), piece.whole * 2::numeric ^ (piece.power - unit))::float8
                    FROM ($2) AS part, ($3) AS piece, least(part.power, piece.power) AS unit) END",
        a,
        b,
        parts(a),
        parts(b)
    )
}
