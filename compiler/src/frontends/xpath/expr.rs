//! Lowers expressions by their kind: the plain ones here, and the others in the files beside this.

use patc_ir::Diagnostic;
use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Comparison, Count, Function, Scalar};

use super::ast::{Binder, Expr, ExprKind};
use super::cast::How;
use super::sequence::{Item, Part, Sequence};
use super::types::Kind;
use super::{Env, Focus, Lower, Result};
use crate::limits;

impl Lower<'_> {
    /// Lowers one assertion or variable, which may take only so many nodes of the graph.
    pub fn bounded<T>(&mut self, lower: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.budget = self.graph.node_count() + limits::NODES;
        lower(self)
    }

    pub fn expr(&mut self, expr: &Expr, env: &Env) -> Result<Sequence> {
        let outer = std::mem::replace(&mut self.span, expr.span());
        let items = self.any_expr(expr, env);
        self.span = outer;
        let items = items?;
        let all = items.parts.iter().flat_map(|part| part.scope.iter().chain([&part.items]).chain(&part.present));
        let is_too_large = |&id: &Id| self.graph.size(id) > limits::NODES || self.graph.depth(id) > limits::DEPTH;
        if self.graph.node_count() > self.budget || all.chain(self.errors.last()).any(is_too_large) {
            return Err(expr.unsupported("an expression that is this large once its functions are written out"));
        }
        Ok(items)
    }

    fn any_expr(&mut self, expr: &Expr, env: &Env) -> Result<Sequence> {
        Ok(match &expr.kind {
            ExprKind::Broken(problem) => return Err(problem.clone()),
            ExprKind::String(text) => Sequence::one(Kind::String, self.text(text)),
            ExprKind::Number(number, Kind::Decimal) if self.library.is_version_1 => {
                Sequence::one(Kind::Double, self.long_number(number))
            }
            ExprKind::Number(number, kind) => Sequence::one(*kind, self.long_number(number)),
            ExprKind::Variable(name) => self.variable(name, expr, env)?,
            ExprKind::Context => focus(expr, env)?.item.clone(),
            ExprKind::Root => self.root_of(focus(expr, env)?.item.clone(), expr)?,
            ExprKind::Step(..) => self.along(focus(expr, env)?.item.clone(), false, expr, env)?,
            ExprKind::Path(left, deep, right) => {
                let from = self.expr(left, env)?;
                self.along(from, *deep, right, env)?
            }
            ExprKind::Filter(items, predicate) => {
                let items = self.expr(items, env)?;
                self.filter(items, predicate, env)?
            }
            ExprKind::Map(items, body) => {
                let items = self.expr(items, env)?;
                self.map(items, body, env)?
            }
            ExprKind::Call(name, arguments) => self.function(name, arguments, expr, env)?,
            ExprKind::Sequence(all) => {
                let mut all = self.exprs(all, env)?.into_iter().filter(|it| !it.parts.is_empty()).collect::<Vec<_>>();
                if all.len() <= 1 {
                    return Ok(all.pop().unwrap_or_else(Sequence::empty));
                }
                let all = all.into_iter().map(|it| self.settle(it)).collect::<Result<Vec<_>>>()?;
                let parts = all.into_iter().flat_map(|it| it.parts).collect();
                self.settle(Sequence { parts, count: Count::Many, is_path: false })?
            }
            ExprKind::Or(all) => Sequence::one(Kind::Boolean, self.connective(all, false, env)?),
            ExprKind::And(all) => Sequence::one(Kind::Boolean, self.connective(all, true, env)?),
            ExprKind::General(how, left, right) if how.of_nodes() => self.compare_nodes(*how, [left, right], env)?,
            ExprKind::General(how, left, right) | ExprKind::Value(how, left, right) => {
                self.comparison(*how, [left, right], expr, env)?
            }
            ExprKind::Arithmetic(operator, left, right) => self.arithmetic(*operator, [left, right], expr, env)?,
            ExprKind::Sign(negates, number) => self.sign(*negates, number, env)?,
            ExprKind::Range(from, to) => self.range([from, to], expr, env)?,
            ExprKind::Union(all) => {
                let sets = self.exprs(all, env)?;
                self.union(sets, expr)?
            }
            ExprKind::Intersect(inside, left, right) => self.intersection(*inside, [left, right], env)?,
            ExprKind::If(parts) => self.conditional(parts, env)?,
            ExprKind::Bind(Binder::Let, name, value, body) => {
                let mut lets = Vec::new();
                let env = self.declare(name, value, env, &mut lets)?;
                let items = self.under(&lets, |this| this.expr(body, &env))?;
                self.after_lets(&lets, items)?
            }
            ExprKind::Bind(binder, name, items, body) => self.repetition(*binder, name, [items, body], env)?,
            ExprKind::Typed(operator, operand, ty) => {
                let items = self.expr(operand, env)?;
                self.typed(*operator, items, ty, operand)?
            }
            ExprKind::Text(items, separator) => {
                let separator = self.string(separator, env)?;
                Sequence::one(Kind::Text, self.value_of(items, separator, env)?)
            }
        })
    }

    pub(super) fn exprs(&mut self, all: &[Expr], env: &Env) -> Result<Vec<Sequence>> {
        all.iter().map(|expr| self.expr(expr, env)).collect()
    }

    /// The string of at most one item.
    pub(super) fn string(&mut self, expr: &Expr, env: &Env) -> Result<Id> {
        let items = self.expr(expr, env)?;
        Ok(self.single(items, Kind::String, How::Explicit, expr)?.value)
    }

    /// What `xsl:value-of` prints.
    fn value_of(&mut self, expr: &Expr, separator: Id, env: &Env) -> Result<Id> {
        if self.library.is_version_1 {
            return self.string(expr, env);
        }
        let items = self.expr(expr, env)?;
        self.join(items, separator, expr)
    }

    /// The text of an expression for a message.
    pub fn shown(&mut self, expr: &Expr, env: &Env) -> Result<Id> {
        let space = self.text(" ");
        self.value_of(expr, space, env)
    }

    pub(super) fn join(&mut self, items: Sequence, separator: Id, expr: &Expr) -> Result<Id> {
        if items.count != Count::Many {
            return Ok(self.single(items, Kind::String, How::Explicit, expr)?.value);
        }
        let items = self.settle(items)?;
        let texts = self.cast_all(&items, Kind::String, How::Explicit, expr)?;
        let list = self.list(&texts, Scalar::String);
        if let (Op::List(members), Some(_)) = (self.graph.op(list), self.known_text(separator)) {
            let parts: Vec<Id> = members.iter().flat_map(|&member| [separator, member]).skip(1).collect();
            return Ok(self.concat(&parts));
        }
        Ok(self.call(Function::Join, &[list, separator]))
    }

    /// The effective boolean value.
    pub fn condition(&mut self, expr: &Expr, env: &Env) -> Result<Id> {
        let items = self.expr(expr, env)?;
        self.truth(&items, expr)
    }

    pub(super) fn truth(&mut self, items: &Sequence, expr: &Expr) -> Result<Id> {
        if items.parts.iter().all(|part| !part.kind.is_node()) {
            self.require_single(items, expr)?;
        }
        let mut tests = Vec::new();
        for part in &items.parts {
            let is_whole = part.kind.is_node() || self.is_value(part.items);
            let (scope, item) = if is_whole { (part.scope.clone(), part.items) } else { self.each(part) };
            let test = match part.kind {
                Kind::Node | Kind::Text => self.has_item(part),
                Kind::Untyped | Kind::String => {
                    let (text, empty) = (self.as_text(item), self.text(""));
                    self.compare(Comparison::NotEqual, text, empty)
                }
                Kind::Boolean => item,
                Kind::Integer | Kind::Decimal | Kind::Double => {
                    let number = self.exact(item);
                    self.compare_with(Comparison::NotEqual, number, 0.0)
                }
                other => {
                    let exists = self.exists(items);
                    self.raise_plain(
                        exists,
                        expr,
                        &format!("is {}, which is neither true nor false", other.describe()),
                    );
                    continue;
                }
            };
            tests.push(self.within(&scope, test));
        }
        Ok(self.any(&tests))
    }

    /// `and` or `or`. An operand is evaluated only if those before it have not decided.
    fn connective(&mut self, operands: &[Expr], is_and: bool, env: &Env) -> Result<Id> {
        let (mut tests, mut starts) = (Vec::new(), Vec::new());
        for operand in operands {
            starts.push(self.errors.len());
            tests.push(self.condition(operand, env)?);
        }
        // Each guard holds for all later errors, so that no operand is written more than twice.
        let mut guarded_from = operands.len();
        for place in (0..operands.len()).rev() {
            let has_own = starts.get(place + 1).map_or(self.errors.len(), |&next| next) > starts[place];
            if place > 0 && !has_own {
                continue;
            }
            if let Some(&start) = starts.get(guarded_from) {
                let between = &tests[place..guarded_from];
                let goes_on = if is_and { self.all(between) } else { self.any(between) };
                let goes_on = if is_and { goes_on } else { self.not(goes_on) };
                let later = self.errors.split_off(start);
                self.given(goes_on, |this| {
                    this.errors.extend(later);
                    Ok(())
                })?;
            }
            guarded_from = place;
        }
        Ok(if is_and { self.all(&tests) } else { self.any(&tests) })
    }

    fn conditional(&mut self, [test, yes, no]: &[Expr; 3], env: &Env) -> Result<Sequence> {
        let holds = self.condition(test, env)?;
        let fails = self.not(holds);
        let yes = self.given(holds, |this| this.expr(yes, env))?;
        let no = self.given(fails, |this| this.expr(no, env))?;
        if let Some(holds) = self.known_truth(holds) {
            return Ok(if holds { yes } else { no });
        }
        let count = yes.count.max(no.count);
        let both = || yes.parts.iter().chain(&no.parts);
        let kind = both().map(|part| part.kind).max().unwrap_or(Kind::Node);
        let is_alike = |part: &Part| part.kind == kind || (part.kind, kind) == (Kind::Integer, Kind::Decimal);
        if count != Count::Many && both().all(|part| is_alike(part) && self.is_value(part.items)) && kind != Kind::Node
        {
            let [yes, no] = [&yes, &no].map(|items| self.first(&items.parts, kind, items.count));
            let present = if count == Count::One { yes.present } else { self.choose(holds, yes.present, no.present) };
            let value = self.choose(holds, yes.value, no.value);
            return Ok(self.optional(Item { value, kind, present }));
        }
        let is_path = [&yes, &no].iter().all(|items| items.is_path || items.parts.is_empty());
        let mut parts = Vec::new();
        for (items, condition) in [(yes, holds), (no, fails)] {
            let (items, scope) = (if is_path { items } else { self.settle(items)? }, self.only_if(condition));
            parts.extend(items.parts.into_iter().map(|part| part.inside(&scope)));
        }
        if is_path { self.path_of(parts, count) } else { Ok(Sequence { parts, count, is_path }) }
    }

    fn repetition(&mut self, binder: Binder, name: &str, [items, body]: [&Expr; 2], env: &Env) -> Result<Sequence> {
        let items = self.expr(items, env)?;
        if binder == Binder::For {
            let items = self.settle(items)?;
            return self.for_each(&items, Some(name), |this, item| this.expr(body, &env.with_items(name, item)));
        }
        let witnesses = self.for_each(&items, Some(name), |this, item| {
            let holds = this.condition(body, &env.with_items(name, item))?;
            let (wanted, witness) = (if binder == Binder::Some { holds } else { this.not(holds) }, this.boolean(true));
            Ok(Sequence::of(Part::new(Kind::Boolean, witness).inside(&this.only_if(wanted)), Count::Optional))
        })?;
        let exists = self.exists(&witnesses);
        Ok(Sequence::one(Kind::Boolean, if binder == Binder::Some { exists } else { self.not(exists) }))
    }

    /// What `body` gives for each item in turn.
    pub(super) fn for_each(
        &mut self,
        items: &Sequence,
        name: Option<&str>,
        mut body: impl FnMut(&mut Self, Sequence) -> Result<Sequence>,
    ) -> Result<Sequence> {
        let mut all = Sequence { count: items.count, ..Sequence::empty() };
        for part in &items.parts {
            let (mut scope, item) = self.each_as(part, name);
            let item = self.name(item, &mut scope);
            let given = self.under(&scope, |this| body(this, Sequence::one(part.kind, item)))?;
            if scope.is_empty() && items.parts.len() == 1 {
                return Ok(given);
            }
            let is_lazy = given.is_path && self.is_looped(&given);
            let given = if is_lazy { self.settle(given)? } else { given };
            all.count = all.count.max(given.count);
            let is_looped = self.has_scan(&scope) && given.parts.len() > 1;
            all.parts.extend(self.interleaved(given, is_looped)?.into_iter().map(|part| part.inside(&scope)));
        }
        Ok(all)
    }

    /// The parts that one turn of a loop gives. Several would each get a loop of their own, and so change their order.
    fn interleaved(&mut self, given: Sequence, is_looped: bool) -> Result<Vec<Part>> {
        let Some(kind) = given.widest().filter(|_| is_looped) else { return Ok(given.parts) };
        if kind == Kind::Node {
            return self.nodes_in_turn(&given.parts).map(|part| vec![part]);
        }
        let (is_numeric, is_text) = (given.all_are(Kind::is_numeric), given.all_are(Kind::is_text));
        if !is_numeric && !is_text && !given.all_are(|it| it == kind) {
            return Err(super::Problem::Unsupported(self.span, "a loop that gives items of different types".into()));
        }
        let parts: Vec<Part> = given.parts.into_iter().map(|part| Part { kind, ..part }).collect();
        Ok(vec![self.as_one_list(&parts, kind)])
    }

    /// Parts of nodes as one, which has a loop over their places.
    fn nodes_in_turn(&mut self, parts: &[Part]) -> Result<Part> {
        if parts.iter().any(|part| self.has_scan(&part.scope)) {
            return Err(super::Problem::Unsupported(self.span, "a loop that gives the nodes of several loops".into()));
        }
        let places = (1..=parts.len()).map(|place| self.number(place as f64)).collect();
        let places = Part::new(Kind::Integer, self.op(Op::List(places)));
        let ((scope, turn), mut sets) = (self.each(&places), Vec::new());
        for (part, place) in parts.iter().zip(1..) {
            let is_due = self.compare_with(Comparison::Equal, turn, f64::from(place));
            let part = part.clone().inside(&self.only_if(is_due));
            sets.push(self.set_of(&part)?);
        }
        Ok(Part::new(Kind::Node, self.graph.union(&sets)).inside(&scope))
    }

    /// As [`each`](Self::each), but the variable has the user's name.
    fn each_as(&mut self, part: &Part, name: Option<&str>) -> (Vec<Id>, Id) {
        let Some(name) = name.filter(|_| !self.is_value(part.items) && !self.graph.is_one(part.items)) else {
            return self.each(part);
        };
        let variable = self.graph.named_node_of(&name.replace(':', "-"), true, part.items, self.span);
        self.origins.insert(variable, part.items);
        let scan = self.op(Op::Scan { variable, set: part.items });
        ([&part.scope[..], &[scan]].concat(), self.decoded(part.kind, variable))
    }

    /// What `body` gives with each item as its focus.
    pub(super) fn map(&mut self, items: Sequence, body: &Expr, env: &Env) -> Result<Sequence> {
        let items = self.settle(items)?;
        if !body.uses_position() {
            return self.for_each(&items, None, |this, item| {
                let focus = this.alone(item);
                this.expr(body, &env.focused(focus))
            });
        }
        let (one, last) = (self.number(1.0), self.count(&items.parts));
        let positions = Sequence::many(Kind::Integer, self.call(Function::Range, &[one, last]));
        self.for_each(&positions, Some("position"), |this, place| {
            let position = place.parts[0].items;
            let item = this.template("$a[$b]", vec![items.clone(), place], body, env)?;
            this.for_each(&item, None, |this, item| this.expr(body, &env.focused(Focus { item, position, last })))
        })
    }
}

pub(super) fn focus<'e>(expr: &Expr, env: &'e Env) -> Result<&'e Focus> {
    let error = || Diagnostic::error("a function has no context node").at(expr.span(), "this needs one");
    env.focus.as_ref().ok_or_else(|| error().hint("pass the node as an argument").into())
}
