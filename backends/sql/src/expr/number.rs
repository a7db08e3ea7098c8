//! Numbers. PostgreSQL raises an error where a `float8` overflows or underflows, so each such step is guarded.
//!
//! The guards scale by powers of two, which is exact.

use patc_ir::plan::{Aggregate, Arithmetic, Expr, ExprKind, Function, Scalar, Type};

use super::Members;
use crate::code::{Sql, sql};
use crate::printer::Printer;

/// What is left of the grammar for a number that `float8` refuses because it is too near to zero.
const TINY: &str = "^[ \t\r\n]*[+-]?(([0-9]+[.]?|[0-9]*[.][0-9]+)[eE]-[0-9]+|0*[.][0-9]+)[ \t\r\n]*$";

/// A number with a binary exponent within this is far from both ends of the range.
const TAME: u32 = 900;

/// Whether the code for a number has an integer or decimal type.
pub fn is_exact(number: &Expr) -> bool {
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

pub fn is_tame(number: &Expr) -> bool {
    exponent(number, TAME).is_some()
}

/// A bound on the size of the binary exponent, if there is one within `limit`.
fn exponent(number: &Expr, limit: u32) -> Option<u32> {
    let bound = match &number.kind {
        ExprKind::Number(number) if *number == 0.0 => 0,
        ExprKind::Number(number) => number.abs().log2().abs() as u32 + 1,
        _ if is_count(number) => 64,
        ExprKind::Call(
            Function::Negate | Function::Abs | Function::Floor | Function::Ceiling | Function::Round,
            args,
        ) => exponent(&args[0], limit.checked_sub(1)?)? + 1,
        // A difference can lose all 53 bits.
        ExprKind::Arithmetic(_, left, right) => {
            exponent(left, limit.checked_sub(54)?)? + exponent(right, limit - 54)? + 54
        }
        _ => return None,
    };
    (bound <= limit).then_some(bound)
}

/// The least positive number for which `holds` does. It holds for all greater ones too.
fn least(holds: impl Fn(f64) -> bool) -> f64 {
    let (mut low, mut high) = (1, f64::INFINITY.to_bits());
    while low < high {
        let middle = low.midpoint(high);
        if holds(f64::from_bits(middle)) { high = middle } else { low = middle + 1 }
    }
    f64::from_bits(low)
}

impl<'p> Printer<'p> {
    pub(super) fn parse_number(&mut self, text: Sql) -> Sql {
        // A JSON path is the one way to try the cast. Beyond the language's grammar it takes only hexadecimal digits.
        self.reusing([text], false, |[text]| {
            sql!(
                "CASE WHEN to_jsonb($0) @? '$.double()' AND strpos(lower($0), 'x') = 0 THEN #0::float8
                      WHEN #0 ~ $1 THEN 0 END",
                text,
                Sql::text(TINY)
            )
        })
    }

    pub(super) fn number_as_text(&mut self, number: &'p Expr) -> Sql {
        if is_count(number) {
            return sql!("#0::text", self.expr(number));
        }
        // The cast to `numeric` rounds to 15 digits.
        sql!("coalesce(#0::numeric::text, '')", self.value(number))
    }

    pub(super) fn round(&mut self, number: &'p Expr) -> Sql {
        let number = self.value(number);
        self.reusing([number], true, |[x]| sql!("floor($0) + (#0 - floor($0) >= 0.5)::int", x))
    }

    pub(super) fn arithmetic(&mut self, operator: Arithmetic, left: &'p Expr, right: &'p Expr) -> Sql {
        use Arithmetic as A;
        let (a, b) = (self.value(left), self.value(right));
        let are_tame = exponent(left, TAME / 2).and(exponent(right, TAME / 2)).is_some();
        let guarded = match (operator, &left.kind, &right.kind) {
            (A::Add | A::Subtract, ..) if is_tame(left) || is_tame(right) => {
                return sql!("#0 $1 #2", a, Sql::word(operator.symbol()), b);
            }
            (A::Multiply, ..) if are_tame => return sql!("#0 * #1", a, b),
            (A::Divide, ..) if are_tame => return sql!("#0 / nullif($1, 0)", a, b),
            (A::Multiply, ExprKind::Number(by), _) => return self.scaled(b, "*", *by, |x| x * by.abs()),
            (A::Multiply, _, ExprKind::Number(by)) => return self.scaled(a, "*", *by, |x| x * by.abs()),
            (A::Divide, _, ExprKind::Number(by)) if *by != 0.0 => return self.scaled(a, "/", *by, |x| x / by.abs()),
            (A::Modulo, ..) if is_count(left) && matches!(right.kind, ExprKind::Number(by) if by.fract() == 0.0 && by.abs() < 1e15) => {
                return sql!("(#0::bigint % nullif($1, 0)::bigint)::float8", a, b);
            }
            (A::Add, ..) => "CASE WHEN abs($0) < 1 OR abs($1) < 1 OR abs(#0 / 2 + #1 / 2) < 2 ^ 1023 THEN #0 + #1 END",
            (A::Subtract, ..) => "CASE WHEN abs($0) < 1 OR abs($1) < 1 OR abs(#0 / 2 - #1 / 2) < 2 ^ 1023 THEN #0 - #1 END",
            (A::Multiply, ..) => {
                "CASE WHEN abs($0) > 1 AND abs($1) > 1 AND abs(#0 / 2 ^ 512 * (#1 / 2 ^ 512)) >= 1 THEN NULL
                      WHEN abs($0) < 1 AND abs($1) < 1 AND least(abs($0), abs($1)) < 1e-150
                        AND abs(#0 * 2 ^ 537 * (#1 * 2 ^ 538)) <= 1 THEN 0
                      ELSE #0 * #1 END"
            }
            (A::Divide, ..) => {
                "CASE WHEN @1 = 0 OR abs($1) < 1 AND abs($0) > 1e-20 AND abs($0) / 2 ^ 512 >= abs($1) * 2 ^ 512 THEN NULL
                      WHEN abs($0) < 1 AND abs($1) > 1 AND abs($0) * 2 ^ 537 <= abs($1) / 2 ^ 538 THEN 0
                      ELSE #0 / #1 END"
            }
            (A::Modulo, ..) => return self.reusing([a, b], false, |[a, b]| remainder(a, b)),
        };
        self.reusing([a, b], false, |[a, b]| sql!(guarded, a, b))
    }

    /// `number`, multiplied or divided by a constant, which `apply` does to a positive number.
    fn scaled(&mut self, number: Sql, operator: &str, by: f64, apply: impl Fn(f64) -> f64) -> Sql {
        let (too_large, large_enough) = (least(|x| apply(x).is_infinite()), least(|x| apply(x) > 0.0));
        let result = |x: &Sql| sql!("#0 $1 #2", x, Sql::word(operator), Sql::number(by));
        if too_large.is_finite() {
            self.reusing([number], false, |[x]| {
                sql!("CASE WHEN abs($0) < $1 THEN $2 END", x, Sql::number(too_large), result(x))
            })
        } else if large_enough.is_finite() {
            let bound = Sql::number(large_enough);
            self.reusing([number], false, |[x]| sql!("CASE WHEN abs($0) < $1 THEN 0 ELSE $2 END", x, bound, result(x)))
        } else {
            result(&number)
        }
    }

    /// With `is_tame`, no sum of the members can overflow.
    pub(super) fn aggregate(&mut self, aggregate: Aggregate, members: Members, is_tame: bool) -> Sql {
        if matches!(aggregate, Aggregate::Min | Aggregate::Max) {
            let unordered = Members { order: Vec::new(), ..members };
            return sql!("(SELECT $0(value) FROM ($1) AS part)", Sql::word(aggregate.name()), unordered.query());
        }
        let mean = "CASE WHEN abs(sum(value)) < 1e-300 AND abs(sum(value)) * 2 ^ 537 <= count(value) / 2 ^ 538 THEN 0
                         ELSE sum(value) / count(value) END";
        let total = sql!(if aggregate == Aggregate::Sum { "coalesce(sum(value), 0)" } else { mean });
        if is_tame {
            return sql!("(SELECT $0 FROM ($1) AS part)", total, members.query());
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

/// There is no `%` on `float8`, so numbers with a fraction are taken apart into whole ones and a power of two.
fn remainder(a: &Sql, b: &Sql) -> Sql {
    let parts = |number: &Sql| {
        sql!(
            "SELECT (bits & 4503599627370495) + (least(bits >> 52, 1) << 52) AS whole, greatest(bits >> 52, 1) AS power
             FROM CAST(('x' || encode(float8send(abs($0)), 'hex'))::bit(64) AS bigint) AS bits",
            number
        )
    };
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
