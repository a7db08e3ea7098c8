//! General comparisons and comparisons of values.

use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Comparison, Count, Scalar, Type};

use super::ast::{Expr, ExprKind};
use super::cast::How;
use super::sequence::{Item, Part, Sequence};
use super::types::Kind;
use super::{Env, Lower, Result};

impl Lower<'_> {
    pub(super) fn comparison(
        &mut self,
        how: Comparison,
        sides: [&Expr; 2],
        whole: &Expr,
        env: &Env,
    ) -> Result<Sequence> {
        if let Some(test) = self.idiom(how, sides, env)? {
            return Ok(Sequence::one(Kind::Boolean, test));
        }
        let (mut left, mut right) = (self.expr(sides[0], env)?, self.expr(sides[1], env)?);
        if matches!(whole.kind, ExprKind::General(..)) {
            let is_boolean =
                |items: &Sequence| items.count == Count::One && items.all_are(|kind| kind == Kind::Boolean);
            let is_equality = matches!(how, Comparison::Equal | Comparison::NotEqual);
            let decides =
                |one, other: &Sequence| is_boolean(one) && (is_equality || other.all_are(|it| it == Kind::Node));
            if self.library.is_version_1 && (decides(&left, &right) || decides(&right, &left)) {
                left = Sequence::one(Kind::Boolean, self.truth(&left, sides[0])?);
                right = Sequence::one(Kind::Boolean, self.truth(&right, sides[1])?);
            }
            return Ok(Sequence::one(Kind::Boolean, self.general(how, [&left, &right], sides, whole)?));
        }
        let mut present = Vec::new();
        for (items, side) in [&mut left, &mut right].into_iter().zip(sides) {
            self.require_single(items, side)?;
            present.push(self.exists(items));
            items.parts.iter_mut().for_each(|part| part.kind = part.kind.max(Kind::String));
        }
        let (value, present) = (self.general(how, [&left, &right], sides, whole)?, self.all(&present));
        Ok(self.optional(Item { value, kind: Kind::Boolean, present }))
    }

    /// The usual ways to ask for the identity of nodes and for NaN, which would otherwise take much code.
    fn idiom(&mut self, how: Comparison, [left, right]: [&Expr; 2], env: &Env) -> Result<Option<Id>> {
        let test =
            match (left.as_call("generate-id"), right.as_call("generate-id"), left.as_call("string"), &right.kind) {
                _ if !matches!(how, Comparison::Equal | Comparison::NotEqual) => return Ok(None),
                (Some(one @ ([] | [_])), Some(other @ ([] | [_])), ..) => {
                    let context = left.like(ExprKind::Context);
                    let mut nodes = Vec::new();
                    for node in [one, other].map(|arguments| arguments.first().unwrap_or(&context)) {
                        let items = self.expr(node, env)?;
                        self.require_single(&items, node)?;
                        nodes.push(if items.count == Count::Many {
                            self.template("$a[1]", vec![items], node, env)?
                        } else {
                            items
                        });
                    }
                    let is_sure = nodes.iter().any(|node| node.count == Count::One);
                    self.formula(
                        if is_sure { "boolean($a is $b)" } else { "$a is $b or empty($a) and empty($b)" },
                        nodes,
                        left,
                    )?
                }
                (_, _, Some([number]), ExprKind::String(text))
                    if text == "NaN" && number.as_call("number").is_some() =>
                {
                    let items = self.expr(number, env)?;
                    let number = self.single(items, Kind::Double, How::Lenient, number)?.value;
                    self.is_missing(number)
                }
                _ => return Ok(None),
            };
        Ok(Some(if how == Comparison::Equal { test } else { self.not(test) }))
    }

    /// Whether some item of the one side compares so with some item of the other.
    fn general(
        &mut self,
        how: Comparison,
        [left, right]: [&Sequence; 2],
        sides: [&Expr; 2],
        whole: &Expr,
    ) -> Result<Id> {
        let mut tests = Vec::new();
        for (one, other) in left.parts.iter().flat_map(|one| right.parts.iter().map(move |other| (one, other))) {
            let Some(kind) = self.common_kind(how, one.kind, other.kind) else {
                let [own, others] = [one, other].map(|part| self.exists(&Sequence::of(part.clone(), Count::Many)));
                let problem = format!("compares {} with {}", one.kind.describe(), other.kind.describe());
                let both = self.all(&[own, others]);
                self.raise_plain(both, whole, &problem);
                continue;
            };
            let one = self.cast_part(one, kind, How::Implicit, sides[0])?;
            let other = self.cast_part(other, kind, How::Implicit, sides[1])?;
            tests.push(self.compare_parts(how, [one, other], whole)?);
        }
        Ok(self.any(&tests))
    }

    /// The kind as which two items are compared, if they can be.
    pub(super) fn common_kind(&self, how: Comparison, one: Kind, other: Kind) -> Option<Kind> {
        let (least, most) = (one.min(other), one.max(other));
        let orders = !matches!(how, Comparison::Equal | Comparison::NotEqual);
        let has_boolean = [one, other].contains(&Kind::Boolean);
        match most {
            _ if least.is_numeric() && most.is_numeric() || least == most && !most.is_text() => Some(most),
            _ if self.library.is_version_1 && (most.is_numeric() || orders && (most.is_text() || has_boolean)) => {
                Some(Kind::Double)
            }
            _ if most.is_text() => Some(Kind::String),
            _ if least.is_untyped() => Some(if most.is_numeric() { Kind::Double } else { most }),
            _ => None,
        }
    }

    fn compare_parts(&mut self, how: Comparison, parts: [Part; 2], expr: &Expr) -> Result<Id> {
        // NaN differs from everything, and in the IR a missing number from nothing.
        let has_nan = how == Comparison::NotEqual && parts[0].kind == Kind::Double;
        let (mut outer, mut keys) = (Vec::new(), Vec::new());
        for part in &parts {
            let is_own_key = part.kind.is_text()
                || part.kind.is_exact()
                || part.kind == Kind::Double
                    && self.graph.ty(part.items) == Type::List(Scalar::Number)
                    && !self.graph.is_approximate(part.items);
            let is_number = self.graph.ty(part.items) == Type::Value(Scalar::Number);
            let (scope, key) = match self.graph.ty(part.items) {
                Type::Nodes(_) => (part.scope.clone(), self.graph.each(Scalar::String, part.items)),
                Type::List(_) if is_own_key && !has_nan => (part.scope.clone(), part.items),
                _ => {
                    let (scope, item) =
                        if is_number && !has_nan { (part.scope.clone(), part.items) } else { self.each(part) };
                    (scope, self.key(item, part.kind, how, expr)?)
                }
            };
            if self.has_scan(&scope) && !has_nan && part.kind != Kind::Boolean {
                keys.push(self.collect(&scope, key));
            } else {
                outer.extend(scope);
                keys.push(key);
            }
        }
        let test = match (has_nan, self.graph.op(keys[1])) {
            (true, _) => {
                let are_equal = self.compare(Comparison::Equal, keys[0], keys[1]);
                self.not(are_equal)
            }
            (_, &Op::Boolean(truth)) if truth == (how == Comparison::Equal) => keys[0],
            (_, Op::Boolean(_)) => self.not(keys[0]),
            _ => self.compare(how, keys[0], keys[1]),
        };
        Ok(self.within(&outer, test))
    }

    /// A value that compares in the IR as the item does in XPath.
    fn key(&mut self, item: Id, kind: Kind, how: Comparison, expr: &Expr) -> Result<Id> {
        Ok(match kind {
            Kind::Boolean if !matches!(how, Comparison::Equal | Comparison::NotEqual) => {
                self.op(Op::Convert(Scalar::String, item))
            }
            _ if kind.is_moment() => self.instant(item, kind, expr)?,
            _ => self.exact(item),
        })
    }
}
