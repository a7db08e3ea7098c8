//! Calls of functions: the standard ones, constructors of types, and the program's own.

mod documents;
mod own;
mod regex;
mod sequences;
mod table;

use patc_ir::Diagnostic;
use patc_ir::graph::{Id, Op};
use patc_ir::plan::{Count, Function, Name, Scalar};
use patc_ir::value::{Picture, SECONDS_A_DAY};

use super::ast::Expr;
use super::cast::How;
use super::expr::focus;
use super::sequence::{Item, Sequence};
use super::types::{self, ItemType, Kind};
use super::{Env, FUNCTIONS, Lexer, Lower, Result, SCHEMA, Source, parse};
use crate::suggest::nearest;
use table::{Meaning, Row, Special};

/// A call with its arguments, which have the types of their params.
struct Call<'c> {
    whole: &'c Expr,
    written: &'c [Expr],
    arguments: Vec<Sequence>,
    env: &'c Env,
}

impl Lower<'_> {
    pub(super) fn function(&mut self, name: &Name, written: &[Expr], whole: &Expr, env: &Env) -> Result<Sequence> {
        let own = self.library.functions.iter().rposition(|it| it.name == *name && it.params.len() == written.len());
        if let Some(function) = own {
            return self.own_function(function, written, whole, env);
        } else if let (SCHEMA, Some(ItemType::Atomic(to)), [operand]) =
            (&*name.namespace, types::named(&name.local), written)
        {
            let items = self.expr(operand, env)?;
            return self.cast_as(items, to, true, operand);
        } else if name.namespace == FUNCTIONS && name.local == "concat" {
            let texts = written.iter().map(|text| self.string(text, env)).collect::<Result<Vec<Id>>>()?;
            return Ok(Sequence::one(Kind::String, self.concat(&texts)));
        }
        let row = self.row(name, written.len(), whole)?;
        let (mut arguments, in_argument) = (Vec::new(), Env { in_pattern: false, ..env.clone() });
        for (argument, param) in written.iter().zip(row.params.split(' ')) {
            let items = self.expr(argument, &in_argument)?;
            arguments.push(if param == "item()*" { items } else { self.as_param(items, param, argument)? });
        }
        let call = Call { whole, written, arguments, env };
        match row.meaning {
            Meaning::Primitive(function, kind) => {
                let values: Vec<Id> = (0..written.len()).map(|place| self.exact_argument(&call, place)).collect();
                let result = self.call(function, &values);
                Ok(if self.graph.is_list(result) { Sequence::many(kind, result) } else { Sequence::one(kind, result) })
            }
            Meaning::Optional(function, kind) => {
                let first = self.argument(&call, 0);
                let mut values: Vec<Id> = (0..written.len()).map(|place| self.exact_argument(&call, place)).collect();
                if function == Function::Abs {
                    values[0] = first.value;
                }
                let (kind, mut value) = (kind.unwrap_or(first.kind), self.call(function, &values));
                if function == Function::ResolveUri {
                    value = self.resolved(values[0], values[1], first.present);
                }
                Ok(self.optional(Item { value, kind, present: first.present }))
            }
            Meaning::Formula(formula) => self.template(formula, call.arguments, whole, env),
            Meaning::Special(special) => self.special(special, call),
        }
    }

    fn row(&self, name: &Name, arity: usize, whole: &Expr) -> Result<&'static Row> {
        let rows = table::rows(&name.namespace);
        let named = || rows.iter().filter(|row| row.name == name.local);
        if let Some(row) = named().find(|row| row.params.split_whitespace().count() == arity) {
            return Ok(row);
        }
        let is_own = self.library.functions.iter().any(|it| it.name == *name);
        let takes_more = named().any(|row| row.params.split_whitespace().count() > arity);
        if is_own || takes_more {
            let error = Diagnostic::error(format!(
                "`{name}` does not take {arity} argument{}",
                if arity == 1 { "" } else { "s" }
            ));
            return Err(error.at(whole.span(), "called here").into());
        }
        Err(whole.unsupported(match nearest(&name.local, rows.iter().map(|row| row.name)).first() {
            _ if named().next().is_some() => format!("`{name}` with {arity} arguments"),
            Some(near) if strsim::osa_distance(near, &name.local) == 1 => {
                format!("the function `{name}` (did you mean `{near}`?)")
            }
            _ => format!("the function `{name}`"),
        }))
    }

    fn as_param(&mut self, items: Sequence, param: &str, argument: &Expr) -> Result<Sequence> {
        let source = Source::at(param, argument.source.file.clone(), self.span);
        let ty = Lexer::new(&source, &|_| None).sequence_type(false)?;
        self.coerce(items, &ty, argument)
    }

    /// An argument whose param takes at most one value.
    fn argument(&mut self, call: &Call<'_>, place: usize) -> Item {
        let items = &call.arguments[place];
        self.first(&items.parts, items.widest().unwrap_or(Kind::String), items.count)
    }

    fn exact_argument(&mut self, call: &Call<'_>, place: usize) -> Id {
        let value = self.argument(call, place).value;
        self.exact(value)
    }

    /// What some XPath gives for the arguments `$a`, `$b` and `$c`. No error in it counts, and it is blamed on `expr`.
    pub(super) fn template(
        &mut self,
        xpath: &str,
        arguments: Vec<Sequence>,
        expr: &Expr,
        env: &Env,
    ) -> Result<Sequence> {
        let body = parse(Source::at(xpath, expr.source.file.clone(), expr.span()), &|_| None);
        let (mut env, mut lets) = (Env { in_pattern: false, ..env.clone() }, Vec::new());
        for (items, name) in arguments.into_iter().zip(["a", "b", "c"]) {
            env = match xpath.matches(&format!("${name}")).count() {
                0 | 1 => env.with_items(name, items),
                _ if items.as_plain().is_some_and(|part| self.graph.size(part.items) <= 2) => {
                    env.with_items(name, items)
                }
                _ => env.with(name, self.bind(name, items, None, &mut lets)),
            };
        }
        let (items, _) = self.catch(|this| this.expr(&body, &env))?;
        self.after_lets(&lets, items)
    }

    /// The value of a [template](Self::template) that gives one.
    pub(super) fn formula(&mut self, xpath: &str, arguments: Vec<Sequence>, expr: &Expr) -> Result<Id> {
        let items = self.template(xpath, arguments, expr, &Env::default())?;
        Ok(self.first(&items.parts, items.widest().unwrap_or(Kind::String), items.count).value)
    }

    fn special(&mut self, special: Special, call: Call<'_>) -> Result<Sequence> {
        let Call { whole, env, .. } = call;
        let (first, written) =
            (call.arguments.first().cloned().unwrap_or_else(Sequence::empty), call.written.first().unwrap_or(whole));
        let (kind, value) = match special {
            Special::Constant(truth) => (Kind::Boolean, self.boolean(truth)),
            Special::Truth(wanted) | Special::Exists(wanted) => {
                let holds = if matches!(special, Special::Truth(_)) {
                    self.truth(&first, written)?
                } else {
                    self.exists(&first)
                };
                (Kind::Boolean, if wanted { holds } else { self.not(holds) })
            }
            Special::Count => {
                let items = self.settle(first)?;
                (Kind::Integer, self.count(&items.parts))
            }
            Special::Position => (Kind::Integer, focus(whole, env)?.position),
            Special::Last => (Kind::Integer, focus(whole, env)?.last),
            Special::Current => {
                return env.current.clone().ok_or_else(|| whole.unsupported("`current()` outside a rule"));
            }
            Special::String => (Kind::String, self.single(first, Kind::String, How::Explicit, written)?.value),
            Special::Number => (Kind::Double, self.single(first, Kind::Double, How::Lenient, written)?.value),
            Special::Join => {
                let separator = if call.arguments.len() > 1 { self.exact_argument(&call, 1) } else { self.text("") };
                (Kind::String, self.join(first, separator, written)?)
            }
            Special::Matches | Special::Replace | Special::Split => return self.regex(special, &call),
            Special::RoundTo(function) => {
                let (mut item, places) = (self.argument(&call, 0), self.exact_argument(&call, 1));
                let number = if item.kind == Kind::Double { self.binary_value(item.value) } else { item.value };
                item.value = self.call(function, &[number, places]);
                return Ok(self.optional(item));
            }
            Special::FormatNumber => {
                let (number, picture) = (self.exact_argument(&call, 0), self.exact_argument(&call, 1));
                if self.library.has_decimal_format {
                    return Err(call.written[1].unsupported("`xsl:decimal-format`"));
                }
                if self.known_text(picture).is_none_or(|it| Picture::parse(it).is_err()) {
                    return Err(call.written[1].unsupported("this picture of `format-number`"));
                }
                let (is_nan, nan, text) =
                    (self.is_missing(number), self.text("NaN"), self.call(Function::FormatNumber, &[number, picture]));
                (Kind::String, self.choose(is_nan, nan, text))
            }
            Special::Aggregate(aggregate) => return self.aggregate(aggregate, first, written),
            Special::Distinct => return self.distinct(first, written),
            Special::IndexOf => return self.index_of(&call),
            Special::Reverse => return self.reverse(first, written),
            Special::FromCodepoints => {
                let numbers = self.list(&first.parts, Scalar::Number);
                (Kind::String, self.call(Function::CodepointsToString, &[numbers]))
            }
            Special::NameOf(function) => {
                let node = self.only_nodes(first, written)?;
                let node = self.set(&node)?;
                (Kind::String, self.call(function, &[node]))
            }
            Special::Root => return self.root_of(first, written),
            Special::Key => return self.key_lookup(&call),
            Special::Doc | Special::Document | Special::DocAvailable => return self.document(special, &call),
            Special::StaticBaseUri => (Kind::String, self.text(patc_ir::plan::file_uri(&whole.source.file))),
            Special::Today => {
                let (today, fixed) = (self.call(Function::CurrentDate, &[]), self.library.today.clone());
                let day = self.op(fixed.map_or(Op::Convert(Scalar::String, today), Op::String));
                let parts = [day, self.text("Z")];
                (Kind::Date, self.concat(&parts))
            }
            Special::Days => {
                let (item, day) = (self.argument(&call, 0), self.number(SECONDS_A_DAY as f64));
                let value = self.call(Function::IntegerDivide, &[item.value, day]);
                return Ok(self.optional(Item { value, kind: Kind::Integer, ..item }));
            }
            Special::Error => {
                let text = if call.arguments.len() > 1 { self.exact_argument(&call, 1) } else { self.text("") };
                let always = self.boolean(true);
                self.raise_about(&[], always, (whole, "is called"), text);
                return Ok(Sequence { count: Count::Optional, ..Sequence::empty() });
            }
        };
        Ok(Sequence::one(kind, value))
    }
}
