//! The program's own functions and keys. Each use is written out, so each gets the types of its own arguments.

use patc_ir::Diagnostic;
use patc_ir::plan::Comparison;

use super::super::ast::{Expr, ExprKind};
use super::super::expr::focus;
use super::super::pattern::anchored;
use super::super::sequence::Sequence;
use super::super::types::{ItemType, SequenceType};
use super::super::{Env, Lower, Result};
use super::Call;
use crate::limits::RECURSION;
use crate::suggest::did_you_mean;

impl Lower<'_> {
    pub(super) fn own_function(
        &mut self,
        number: usize,
        written: &[Expr],
        whole: &Expr,
        env: &Env,
    ) -> Result<Sequence> {
        let function = &self.library.functions[number];
        if self.calls.iter().filter(|&&called| called == number).count() >= RECURSION {
            let always = self.boolean(true);
            self.raise_plain(always, whole, &format!("recurses more than {RECURSION} levels deep"));
            return Ok(match function.result {
                Some(SequenceType { item: ItemType::Atomic(ty), .. }) => {
                    Sequence::one(ty.kind, self.nothing(ty.kind.scalar()))
                }
                _ => Sequence::empty(),
            });
        } else if self.calls.len() >= crate::limits::NESTING || self.graph.node_count() > self.budget {
            return Err(whole.unsupported("an expression that is this large once its functions are written out"));
        }
        let (mut inner, mut lets) = (Env::global(), Vec::new());
        for (argument, (name, ty)) in written.iter().zip(&function.params) {
            // As for a variable, the errors of an argument count only where the function uses it.
            let (items, errors) = self.catch(|this| {
                let items = this.expr(argument, &Env { in_pattern: false, ..env.clone() })?;
                if let Some(ty) = ty { this.coerce(items, ty, argument) } else { Ok(items) }
            })?;
            inner = inner.with(name, self.bind(name, items, errors, &mut lets));
        }
        self.calls.push(number);
        let result = self.under(&lets, |this| {
            let items = this.expr(&function.body, &inner)?;
            if let Some(ty) = &function.result { this.coerce(items, ty, whole) } else { Ok(items) }
        });
        self.calls.pop();
        self.after_lets(&lets, result?)
    }

    /// `key(name, values)` is a join, which the passes index.
    pub(super) fn key_lookup(&mut self, call: &Call<'_>) -> Result<Sequence> {
        let (name, keys, whole) = (self.exact_argument(call, 0), &self.library.keys, call.whole);
        let name = self.known_text(name).ok_or_else(|| call.written[0].unsupported("a computed name of a key"))?;
        let lookups = keys.iter().filter(|key| key.name == name.trim()).map(|key| {
            // No name of the user's can hide this one.
            let wanted = whole.like(ExprKind::Variable(" ".into()));
            let test = whole.like(ExprKind::General(Comparison::Equal, key.value.clone().into(), wanted.into()));
            whole.like(ExprKind::Filter(anchored(&key.nodes).into(), test.into()))
        });
        let lookups: Vec<Expr> = lookups.collect();
        if lookups.is_empty() {
            let error =
                Diagnostic::error(format!("there is no key `{name}`")).at(call.written[0].span(), "unknown key");
            return Err(error.hints(did_you_mean(name, keys.iter().map(|key| &*key.name), "")).into());
        } else if self.calls.contains(&usize::MAX) {
            return Err(whole.unsupported("a key that uses a key"));
        }
        let top = call.arguments.get(2).cloned();
        let start = top.clone().map_or_else(|| focus(whole, call.env).map(|focus| focus.item.clone()), Ok)?;
        let start = self.alone(start);
        let env = Env { in_pattern: true, ..Env::global().focused(start) }.with_items(" ", call.arguments[1].clone());
        self.calls.push(usize::MAX);
        let found = self.catch(|this| this.expr(&whole.like(ExprKind::Union(lookups)), &env));
        self.calls.pop();
        match top {
            Some(top) => {
                self.template("$a[ancestor-or-self::node() intersect $b]", vec![found?.0, top], whole, call.env)
            }
            None => Ok(found?.0),
        }
    }
}
