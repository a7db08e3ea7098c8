//! Indexes: what the optimiser puts in the place of a join.

use super::{Aggregate, Comparison, Expr, Var};

/// A table from keys to records, built once and asked by [`ExprKind::Lookup`](super::ExprKind::Lookup).
///
/// A lookup *finds* the records for which each of `keys` has a member in common with the lookup's key at that
/// place. Missing values are no members.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Index {
    /// Each record in turn, for `keys` and [`Summary::Values`].
    pub record: Var,
    /// The set of all records. It may mention variables that are visible where the index is bound.
    ///
    /// Since version 3 it may be a list. The summary is then `Presence`, `Number`, or `Records`, for which each key of a
    /// lookup is one value. Records and groups are then lists, in order.
    pub records: Expr,
    /// One or more. Each is a value, a list of values, or a set of nodes, which are compared by identity.
    pub keys: Vec<Expr>,
    /// What is kept for each key, and so what a lookup answers.
    pub summary: Summary,
}

/// What an index keeps for each key. With all but `Records`, a lookup can cost the same however many records it finds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Summary {
    /// A lookup gives the set of the records that it finds: each once, in document order.
    Records,
    /// A lookup tells whether it finds a record.
    Presence,
    /// A lookup tells whether it finds a record other than `with`, which is exactly one node.
    ///
    /// Two records for each key are enough.
    Others,
    /// A lookup tells whether it finds a record for which `values comparison with` holds, as in
    /// [`ExprKind::Compare`](super::ExprKind::Compare). The comparison is `!=`, `<`, `<=`, `>` or `>=`.
    ///
    /// Two different values for each key are enough for `!=`, and the least or the greatest for the others.
    ///
    /// For a backend that [takes sorted indexes](crate::Backend::takes_sorted_indexes) it can also be `<<` or `>>`. Then
    /// `values` is the record, `with` is exactly one node, and the first or the last record is enough.
    Values(Comparison, Expr),
    /// A lookup gives a number that is computed once for each key.
    ///
    /// Each of the lookup's keys has at most one member whenever its answer is used, whatever its type allows.
    Number {
        /// The set of the records with one key.
        group: Var,
        /// A number. It mentions `group`, and not [`Index::record`].
        value: Expr,
        /// The answer if no record is found; `None` is missing.
        otherwise: Option<f64>,
    },
    /// A lookup gives a number about those of the records found that lie on one side of `with`.
    ///
    /// Only a backend that [takes sorted indexes](crate::Backend::takes_sorted_indexes) gets this. Each of the lookup's
    /// keys has at most one member whenever its answer is used.
    Running(Box<Running>),
}

/// A count or an aggregate of the records for which `order comparison with` holds.
///
/// With the records of each key sorted by `order`, and the answer kept for each place, a lookup is a binary search.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Running {
    /// `<`, `<=`, `>`, `>=`, `<<` or `>>`.
    pub comparison: Comparison,
    /// For `<<` and `>>` the record, and `with` is exactly one node. Otherwise both are one exact number, and a missing one
    /// never compares.
    pub order: Expr,
    /// The sum, minimum or maximum of one exact number for each record. Without it, the records are counted.
    pub aggregate: Option<(Aggregate, Expr)>,
}
