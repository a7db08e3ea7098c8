//! Aggregates, and the functions that take a sequence as a whole.

use patc_ir::plan::{Aggregate, Comparison, Count, Function, Scalar};

use super::super::ast::Expr;
use super::super::cast::{How, numeric_kind};
use super::super::sequence::{Item, Part, Sequence};
use super::super::types::Kind;
use super::super::{Env, Lower, Result};
use super::Call;

impl Lower<'_> {
    pub(super) fn aggregate(&mut self, aggregate: Aggregate, items: Sequence, expr: &Expr) -> Result<Sequence> {
        let items = self.settle(items)?;
        if aggregate != Aggregate::Sum && !items.all_are(|kind| kind.is_numeric() || kind.is_untyped()) {
            let extreme = if aggregate == Aggregate::Min { "$a[not(. > $a)][1]" } else { "$a[not(. < $a)][1]" };
            return self.template(extreme, vec![items], expr, &Env::default());
        } else if items.widest() == Some(Kind::Duration) {
            return Err(expr.unsupported("a sum of durations"));
        }
        let kind = numeric_kind(&items);
        let parts = self.cast_all(&items, kind, How::Implicit, expr)?;
        let mut numbers = self.list(&parts, Scalar::Number);
        if kind == Kind::Double && aggregate == Aggregate::Sum {
            numbers = self.approximate(numbers);
        }
        let mut value = self.call(Function::Aggregate(aggregate), &[numbers]);
        // The IR would pass over NaN. Text that is no number is an error, unless it is NaN too.
        for (part, before) in parts.iter().zip(&items.parts) {
            if before.kind == Kind::Double || kind == Kind::Double && self.library.is_version_1 {
                let (scope, number) = self.each(part);
                let (is_nan, nan) = (self.is_missing(number), self.nothing(Scalar::Number));
                let has_nan = self.within(&scope, is_nan);
                value = self.choose(has_nan, nan, value);
            }
        }
        let present = if aggregate == Aggregate::Sum { self.boolean(true) } else { self.exists(&items) };
        Ok(self.optional(Item { value, kind, present }))
    }

    /// The items as a list of one kind, whose members are equal if the items are.
    fn comparable(&mut self, items: &Sequence, kind: Kind, expr: &Expr) -> Result<Part> {
        let parts = self.cast_all(items, kind, How::Implicit, expr)?;
        // As values, doubles become strings, whatever list they were in.
        Ok(if kind == Kind::Double { self.encoded(&parts) } else { self.as_one_list(&parts, kind) })
    }

    /// The kind as which some items are compared with each other by `eq`.
    fn one_kind(&self, kinds: impl Iterator<Item = Kind>, expr: &Expr) -> Result<Kind> {
        let mut kinds = kinds.map(|kind| kind.max(Kind::String));
        let first = kinds.next().unwrap_or(Kind::String);
        let common = kinds.try_fold(first, |kind, other| self.common_kind(Comparison::Equal, kind, other));
        common.ok_or_else(|| expr.unsupported("values of different types in this function"))
    }

    pub(super) fn distinct(&mut self, items: Sequence, expr: &Expr) -> Result<Sequence> {
        let kind = self.one_kind(items.parts.iter().map(|part| part.kind), expr)?;
        let list = self.comparable(&items, kind, expr)?.items;
        let kind = if items.all_are(Kind::is_untyped) { Kind::Untyped } else { kind };
        Ok(Sequence::of(Part::new(kind, self.call(Function::Distinct, &[list])), items.count))
    }

    pub(super) fn index_of(&mut self, call: &Call<'_>) -> Result<Sequence> {
        let own = self.one_kind(call.arguments[1].parts.iter().map(|part| part.kind), call.whole)?;
        let kinds = || call.arguments[0].parts.iter().map(|part| part.kind.max(Kind::String));
        if kinds().all(|kind| self.common_kind(Comparison::Equal, kind, own).is_none()) {
            return Ok(Sequence::empty());
        }
        let kind = self.one_kind(kinds().chain([own]), call.whole)?;
        let list = self.comparable(&call.arguments[0], kind, &call.written[0])?.items;
        let wanted = Sequence { count: Count::Optional, ..call.arguments[1].clone() };
        let mut wanted = self.single(wanted, kind, How::Implicit, &call.written[1])?.value;
        if kind == Kind::Double {
            let number = self.exact(wanted);
            wanted = self.graph.string(number);
        }
        Ok(Sequence::many(Kind::Integer, self.call(Function::IndexOf, &[list, wanted])))
    }

    pub(super) fn reverse(&mut self, items: Sequence, expr: &Expr) -> Result<Sequence> {
        let (items, mut parts) = (self.settle(items)?, Vec::new());
        for part in items.parts.into_iter().rev() {
            if part.kind == Kind::Node {
                let backwards = "for $place in reverse(1 to count($a)) return $a[$place]";
                parts.extend(
                    self.template(backwards, vec![Sequence::of(part, Count::Many)], expr, &Env::default())?.parts,
                );
            } else {
                let list = self.as_one_list(std::slice::from_ref(&part), part.kind).items;
                parts.push(Part::new(part.kind, self.call(Function::Reverse, &[list])));
            }
        }
        Ok(Sequence { parts, count: items.count, is_path: false })
    }
}
