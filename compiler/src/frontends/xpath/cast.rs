//! Conversions between types: those that XPath makes by itself, casts, and tests of a type.

use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Comparison, Count, Function, Scalar};

use super::arithmetic::INFINITY;
use super::ast::{Expr, ExprKind, TypeOperator};
use super::sequence::{Item, Part, Sequence};
use super::types::{AtomicType, ItemType, Kind, SequenceType};
use super::{Env, Lower, Result};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum How {
    /// Only text from a node takes another type, and a number a wider one.
    Implicit,
    Explicit,
    /// As `number` converts: what is no number is NaN.
    Lenient,
}

/// What a conversion gives, and the condition under which it fails.
pub(super) type Converted = (Id, Id);

/// Stands between the values that a message quotes.
const SEPARATOR: &str = "\", \"";

/// `$a` is a double as a decimal, which is missing for NaN.
const DOUBLE_AS_TEXT: &str = "
    if (empty($a)) then 'NaN'
    else if (abs($a) ge 1e308) then (if ($a lt 0) then '-INF' else 'INF')
    else if ($a eq 0 or abs($a) ge 0.000001 and abs($a) lt 1000000) then string($a)
    else let $all := translate(string($a), '-.', ''), $digits := replace($all, '^0+|0+$', '')
         return concat(if ($a lt 0) then '-' else '', substring($digits, 1, 1), '.',
            if (string-length($digits) eq 1) then '0' else substring($digits, 2), 'E',
            if (abs($a) ge 1) then string-length(string(floor(abs($a)))) - 1 else string-length($digits) - string-length($all))";

const DOUBLE_AS_TEXT_1: &str = "
    if (empty($a)) then 'NaN' else if (abs($a) ge 1e308) then (if ($a lt 0) then '-Infinity' else 'Infinity') else string($a)";

impl Lower<'_> {
    /// The string of a node, or a string as it is.
    pub(super) fn as_text(&mut self, item: Id) -> Id {
        if self.graph.is_set(item) { self.op(Op::Convert(Scalar::String, item)) } else { item }
    }

    /// One item as a string.
    pub(super) fn printed(&mut self, item: Id, kind: Kind, expr: &Expr) -> Result<Id> {
        let value = Sequence::one(Kind::Decimal, item);
        Ok(match kind {
            Kind::Boolean | Kind::Integer | Kind::Decimal => self.op(Op::Convert(Scalar::String, item)),
            Kind::Double => {
                let (value, present) = (self.exact(item), self.graph.is_present(item));
                let decimal = self.optional(Item { value, kind: Kind::Decimal, present });
                self.formula(
                    if self.library.is_version_1 { DOUBLE_AS_TEXT_1 } else { DOUBLE_AS_TEXT },
                    vec![decimal],
                    expr,
                )?
            }
            Kind::Duration => self.formula(super::dates::DURATION_AS_TEXT, vec![value], expr)?,
            _ => self.as_text(item),
        })
    }

    /// Raises an error if there is more than one item. XPath 1.0 takes the first.
    pub(super) fn require_single(&mut self, items: &Sequence, expr: &Expr) -> Result<()> {
        if items.count != Count::Many || self.library.is_version_1 {
            return Ok(());
        }
        let items = self.settle(items.clone())?;
        let count = self.count(&items.parts);
        let (are_several, separator) = (self.compare_with(Comparison::Greater, count, 1.0), self.text(SEPARATOR));
        // The many digits of a double are not worth the code that prints them.
        let shown = |part: &Part| Part {
            kind: if part.kind == Kind::Double { Kind::Decimal } else { part.kind },
            ..part.clone()
        };
        let is_printable = |part: &&Part| {
            part.kind != Kind::Double
                || self.graph.ty(part.items).scalar() == Some(Scalar::Number) && !self.graph.is_approximate(part.items)
        };
        let parts = items.parts.iter().filter(is_printable).map(shown).collect();
        let texts = self.join(Sequence { parts, ..items }, separator, expr)?;
        self.raise_about(&[], are_several, (expr, "gives several values, where one is needed"), texts);
        Ok(())
    }

    /// At most one item, converted.
    pub(super) fn single(&mut self, items: Sequence, to: Kind, how: How, expr: &Expr) -> Result<Item> {
        let items = if items.is_path { self.settle(items)? } else { items };
        let how = self.how_to(to, how);
        if let Some(part) = items.as_plain().filter(|part| self.graph.is_set(part.items) && part.kind.is_untyped())
            && items.count == Count::Many
            && how != How::Lenient
            && !to.is_text()
            && !self.library.is_version_1
        {
            return self.read_single(part.items, to, expr);
        }
        self.require_single(&items, expr)?;
        let mut item = match items.as_plain() {
            Some(part) => self.cast_first(part, to, how, expr)?,
            None => {
                let parts = self.cast_all(&items, to, how, expr)?;
                self.first(&parts, to, items.count)
            }
        };
        if items.count == Count::One || how == How::Lenient {
            item.present = self.boolean(true);
        }
        Ok(item)
    }

    /// The value of a set's only node. The texts of several, joined, are no value either, so one error does for both.
    fn read_single(&mut self, set: Id, to: Kind, expr: &Expr) -> Result<Item> {
        let arguments = [self.op(Op::Each(Scalar::String, set)), self.text(SEPARATOR)];
        let (texts, present) = (self.call(Function::Join, &arguments), self.non_empty(set));
        let (scope, (_, fails)) = (self.only_if(present), self.read(texts, to, expr)?);
        let kind = to.describe().split(' ').next_back().unwrap_or_default();
        self.raise_about(&scope, fails, (expr, &format!("is not one {kind}")), texts);
        Ok(Item { value: self.read(set, to, expr)?.0, kind: to, present })
    }

    fn how_to(&self, to: Kind, how: How) -> How {
        let is_lenient = self.library.is_version_1 && how == How::Implicit && matches!(to, Kind::String | Kind::Double);
        if is_lenient { How::Lenient } else { how }
    }

    /// The first item of a part without a scope.
    fn cast_first(&mut self, part: &Part, to: Kind, how: How, expr: &Expr) -> Result<Item> {
        let present = self.has_item(part);
        let first = if self.graph.is_list(part.items) { self.call(Function::First, &[part.items]) } else { part.items };
        let first = self.decoded(part.kind, first);
        let scope = self.only_if(present);
        let mut value = self.cast(&scope, first, (part.kind, to), how, expr)?;
        // These have a string or a number even for what stands in the place of no item.
        if part.kind != to
            && matches!(
                (part.kind, to),
                (Kind::Boolean, _) | (Kind::Double | Kind::Duration, Kind::String | Kind::Untyped)
            )
            || part.kind.is_moment() && to.is_moment() && part.kind != to
        {
            let nothing = self.nothing(to.scalar());
            value = self.choose(present, value, nothing);
        }
        Ok(Item { value, kind: to, present })
    }

    pub(super) fn cast_all(&mut self, items: &Sequence, to: Kind, how: How, expr: &Expr) -> Result<Vec<Part>> {
        items.parts.iter().map(|part| self.cast_part(part, to, how, expr)).collect()
    }

    pub(super) fn cast_part(&mut self, part: &Part, to: Kind, how: How, expr: &Expr) -> Result<Part> {
        let is_same = part.kind == to
            || part.kind.is_text() && to.is_text()
            || part.kind == Kind::Integer && to.is_numeric()
            || part.kind == Kind::Decimal && to == Kind::Double && matches!(self.graph.op(part.items), Op::List(_));
        if is_same {
            return Ok(Part { kind: to, ..part.clone() });
        }
        let how = self.how_to(to, how);
        if part.scope.is_empty() && !self.graph.ty(part.items).is_many() {
            let Item { value, present, .. } = self.cast_first(part, to, how, expr)?;
            return Ok(Part {
                present: Some(present).filter(|&it| self.known_truth(it) != Some(true)),
                ..Part::new(to, value)
            });
        }
        let (scope, item) = self.each(part);
        let value = self.cast(&scope, item, (part.kind, to), how, expr)?;
        Ok(Part::new(to, value).inside(&scope))
    }

    /// Converts one item for each match of a scope, and raises an error where that fails.
    fn cast(&mut self, scope: &[Id], item: Id, (from, to): (Kind, Kind), how: How, expr: &Expr) -> Result<Id> {
        let is_allowed = how != How::Implicit
            || from == to
            || from.is_untyped()
            || from.is_numeric() && to.is_numeric() && from < to;
        let converted = if is_allowed { self.convert(item, from, to, expr)? } else { None };
        let (value, fails, problem) = match converted {
            Some((value, fails)) => (value, fails, format!("is not {}", to.describe())),
            None => {
                let problem = format!("is {}, where {} is needed", from.describe(), to.describe());
                (self.nothing(to.scalar()), self.boolean(true), problem)
            }
        };
        if how != How::Lenient && self.known_truth(fails) != Some(false) {
            let text = if from == Kind::Double && converted.is_some() {
                self.text("NaN")
            } else {
                self.printed(item, from, expr)?
            };
            self.raise_about(scope, fails, (expr, &problem), text);
        }
        Ok(value)
    }

    /// `None` if no value of the one kind can become the other.
    fn convert(&mut self, item: Id, from: Kind, to: Kind, expr: &Expr) -> Result<Option<Converted>> {
        let never = self.boolean(false);
        let value = match (from, to) {
            (_, Kind::Untyped | Kind::String) => self.printed(item, from, expr)?,
            _ if from == to => item,
            _ if from.is_text() => return self.read(item, to, expr).map(Some),
            _ if from.is_moment() => return self.convert_moment(item, from, to, expr),
            (Kind::Boolean, _) if to.is_numeric() => {
                let (one, zero) = (self.number(1.0), self.number(0.0));
                self.choose(item, one, zero)
            }
            (_, Kind::Boolean) if from.is_numeric() => self.truth(&Sequence::one(from, item), expr)?,
            (Kind::Integer, Kind::Decimal | Kind::Double) => item,
            (Kind::Decimal, Kind::Double) if self.graph.op(item).is_literal() => item,
            (Kind::Decimal, Kind::Double) => self.approximate(item),
            (Kind::Double, Kind::Decimal) => return Ok(Some((self.binary_value(item), self.is_missing(item)))),
            (Kind::Decimal | Kind::Double, Kind::Integer) => {
                let arguments = [self.exact(item), self.number(1.0)];
                let fails = if from == Kind::Double { self.is_missing(item) } else { never };
                return Ok(Some((self.call(Function::IntegerDivide, &arguments), fails)));
            }
            _ => return Ok(None),
        };
        Ok(Some((value, never)))
    }

    pub(super) fn binary_value(&mut self, double: Id) -> Id {
        if matches!(self.graph.op(double), Op::Call(Function::Round | Function::Floor | Function::Ceiling, _)) {
            return double;
        }
        let double = self.approximate(double);
        self.call(Function::BinaryValue, &[double])
    }

    /// What the text of a node, or a string, spells.
    fn read(&mut self, item: Id, to: Kind, expr: &Expr) -> Result<Converted> {
        let (text, never) = (self.as_text(item), self.boolean(false));
        let words = |this: &mut Self, words: &[&str]| {
            let words = words.iter().map(|word| this.text(*word)).collect();
            this.op(Op::List(words))
        };
        Ok(match (to, self.graph.op(text).clone()) {
            // A function that prints a boolean, and is declared to give one.
            (Kind::Boolean, Op::Convert(_, truth)) if self.graph.ty(truth).scalar() == Some(Scalar::Boolean) => {
                (truth, never)
            }
            (Kind::Boolean, _) => {
                let word = self.call(Function::NormalizeSpace, &[text]);
                let [holds, is_valid] = [&["true", "1"][..], &["true", "false", "1", "0"]].map(|allowed| {
                    let allowed = words(self, allowed);
                    self.compare(Comparison::Equal, word, allowed)
                });
                (holds, self.not(is_valid))
            }
            (Kind::Double, Op::String(text)) if text == "NaN" => (self.nothing(Scalar::Number), never),
            (Kind::Double, Op::String(text)) if text == "INF" => (self.number(INFINITY), never),
            (Kind::Double, Op::String(text)) if text == "-INF" => (self.number(-INFINITY), never),
            _ if to.is_numeric() => {
                let number = self.op(Op::Convert(Scalar::Number, item));
                let strict = match to {
                    Kind::Double => number,
                    _ => {
                        let marks = if to == Kind::Integer { ".eE" } else { "eE" };
                        let arguments = [text, self.text(marks), self.text("?".repeat(marks.len()))];
                        let spoilt = self.call(Function::Translate, &arguments);
                        self.op(Op::Convert(Scalar::Number, spoilt))
                    }
                };
                (number, self.is_missing(strict))
            }
            _ => return self.read_moment(text, to, expr),
        })
    }

    pub(super) fn typed(
        &mut self,
        operator: TypeOperator,
        items: Sequence,
        ty: &SequenceType,
        expr: &Expr,
    ) -> Result<Sequence> {
        match (operator, &ty.item) {
            (TypeOperator::Require, _) => self.coerce(items, ty, expr),
            (TypeOperator::Instance, _) => Ok(Sequence::one(Kind::Boolean, self.is_instance(items, ty, expr)?)),
            (TypeOperator::Cast, ItemType::Atomic(to)) => self.cast_as(items, to, ty.optional, expr),
            (TypeOperator::Castable, ItemType::Atomic(to)) => {
                // Errors that were raised before must not hide those of this cast.
                let outer = std::mem::take(&mut self.errors);
                let caught = self.catch(|this| this.cast_as(items.clone(), to, ty.optional, expr));
                self.errors = outer;
                let fails = match caught?.1 {
                    Some(errors) => self.has_error(errors),
                    None => self.boolean(false),
                };
                let mut choices = vec![self.not(fails)];
                if to.kind == Kind::Double && items.all_are(Kind::is_text) {
                    let special = "count($a) eq 1 and normalize-space($a[1]) = ('NaN', 'INF', '+INF', '-INF')";
                    choices.push(self.formula(special, vec![items], expr)?);
                }
                Ok(Sequence::one(Kind::Boolean, self.any(&choices)))
            }
            _ => Err(expr.unsupported("a cast to this type")),
        }
    }

    /// Whether a list of errors has a member, without their messages.
    fn has_error(&mut self, errors: Id) -> Id {
        match self.graph.op(errors).clone() {
            Op::Concatenation(all) => {
                let tests: Vec<Id> = all.into_iter().map(|error| self.has_error(error)).collect();
                self.any(&tests)
            }
            Op::Collect { scope, value } => {
                let inner = if self.is_value(value) { self.boolean(true) } else { self.has_error(value) };
                self.within(&scope, inner)
            }
            _ => self.non_empty(errors),
        }
    }

    pub(super) fn cast_as(
        &mut self,
        items: Sequence,
        to: &AtomicType,
        optional: bool,
        expr: &Expr,
    ) -> Result<Sequence> {
        if !optional {
            self.require_some(&items, expr);
        }
        let mut item = self.single(items, to.kind, How::Explicit, expr)?;
        if let Some(facet) = to.facet {
            if to.kind == Kind::String {
                item.value = self.call(Function::NormalizeSpace, &[item.value]);
            }
            let is_valid = self.formula(facet, vec![Sequence::one(to.kind, item.value)], expr)?;
            let (scope, fails, text) =
                (self.only_if(item.present), self.not(is_valid), self.printed(item.value, to.kind, expr)?);
            self.raise_about(&scope, fails, (expr, &format!("is not an xs:{}", to.name)), text);
        }
        Ok(if optional { self.optional(item) } else { Sequence::one(to.kind, item.value) })
    }

    /// The items as a param or a variable of some type takes them.
    pub(super) fn coerce(&mut self, items: Sequence, ty: &SequenceType, expr: &Expr) -> Result<Sequence> {
        if !ty.optional && !self.library.is_version_1 {
            self.require_some(&items, expr);
        }
        let to = match &ty.item {
            ItemType::Atomic(to) => to.kind,
            ItemType::Numeric => numeric_kind(&items),
            other => {
                if !ty.many {
                    self.require_single(&items, expr)?;
                }
                let items = match other {
                    ItemType::AnyAtomic => self.settle(items)?.atomised(),
                    ItemType::Node(_) if items.all_are(|kind| kind != Kind::Text) => self.only_nodes(items, expr)?,
                    _ => items,
                };
                if ty.many || items.count != Count::Many {
                    return Ok(items);
                } else if self.library.is_version_1 {
                    let one = expr.like(ExprKind::Number(1.into(), Kind::Integer));
                    return self.filter(items, &one, &Env::default());
                }
                return Ok(Sequence { count: Count::Optional, ..items });
            }
        };
        if ty.many {
            let items = self.settle(items)?;
            return Ok(Sequence { parts: self.cast_all(&items, to, How::Implicit, expr)?, is_path: false, ..items });
        }
        let item = self.single(items, to, How::Implicit, expr)?;
        Ok(if ty.optional { self.optional(item) } else { Sequence::one(to, item.value) })
    }

    fn is_instance(&mut self, items: Sequence, ty: &SequenceType, expr: &Expr) -> Result<Id> {
        let items = self.settle(items)?;
        let count = self.count(&items.parts);
        let mut faults = Vec::new();
        for (is_allowed, comparison) in [(ty.optional, Comparison::Less), (ty.many, Comparison::Greater)] {
            faults.extend((!is_allowed).then(|| self.compare_with(comparison, count, 1.0)));
        }
        for part in &items.parts {
            let (scope, item) = self.each(part);
            let fits = match &ty.item {
                ItemType::Node(test) if part.kind == Kind::Node => self.passes_test(item, test, expr)?,
                ItemType::Node(_) if part.kind == Kind::Text => {
                    return Err(expr.unsupported("a test of a node that the rules have made"));
                }
                ItemType::Atomic(to) if to.facet.is_some() => {
                    return Err(expr.unsupported(format!("`instance of xs:{}`", to.name)));
                }
                ItemType::Atomic(to) => {
                    self.boolean(part.kind == to.kind || (part.kind, to.kind) == (Kind::Integer, Kind::Decimal))
                }
                ItemType::AnyAtomic => self.boolean(!part.kind.is_node()),
                ItemType::Numeric => self.boolean(part.kind.is_numeric()),
                other => self.boolean(matches!(other, ItemType::Item)),
            };
            let misfits = self.not(fits);
            faults.push(self.within(&scope, misfits));
        }
        let has_fault = self.any(&faults);
        Ok(self.not(has_fault))
    }
}

/// The kind of number that all the items become in arithmetic.
pub(super) fn numeric_kind(items: &Sequence) -> Kind {
    if items.all_are(Kind::is_numeric) { items.widest().unwrap_or(Kind::Integer) } else { Kind::Double }
}
