//! The keys of an index, and indexes as maps.

use patc_ir::plan::{Comparison, Expr, ExprKind, Index, Scalar, Summary, Type};

use crate::{Code, Helper, Host, Level, Lookup, Printer, call, running, sequence};

/// The keys of a record or of a lookup.
pub struct Keys {
    pub code: Code,
    /// Whether there is always exactly one.
    one: bool,
    /// Whether there can be several.
    pub many: bool,
}

impl<'p, H: Host> Printer<'p, H> {
    pub fn keys(&mut self, parts: &'p [Expr]) -> Keys {
        let mut parts: Vec<Keys> = parts.iter().map(|part| self.key(part)).collect();
        let first = parts.remove(0);
        parts.into_iter().fold(first, |left, right| Keys {
            one: left.one && right.one,
            many: left.many || right.many,
            code: self.helper(Helper::Pairs, [left.code, right.code]),
        })
    }

    fn key(&mut self, part: &'p Expr) -> Keys {
        let many = if let ExprKind::Each(_, nodes) = &part.kind { nodes.ty.is_many() } else { part.ty.is_many() };
        let (value, one) = (self.value(part), matches!(part.ty, Type::Value(Scalar::String | Scalar::Boolean)));
        match part.ty {
            Type::Nodes(nodes) if nodes.count == patc_ir::plan::Count::One => {
                Keys { code: call("generate-id", [value]), one: true, many }
            }
            Type::Nodes(_) => Keys { code: then(value, "generate-id()"), one, many },
            // An engine may hash a decimal by its whole part alone.
            _ if part.ty.scalar() == Some(Scalar::Number) => Keys { code: then(value, "string()"), one, many },
            _ => Keys { code: value, one, many },
        }
    }

    /// What a map keeps for the records in `group`. `values` gives the values of them all.
    pub fn summary(&mut self, index: &'p Index, group: &str, values: impl FnOnce(&mut Self, &'p Expr) -> Code) -> Code {
        match &index.summary {
            Summary::Records => Code::atom(group),
            Summary::Presence => call("true", []),
            Summary::Others => Code::atom(group).filtered("position() <= 2"),
            Summary::Values(Comparison::Before, _) => Code::atom(group).filtered("1"),
            Summary::Values(Comparison::After, _) => Code::atom(group).filtered("last()"),
            Summary::Running(running) => self.running(index, running, Code::atom(group)),
            Summary::Values(comparison, each) => {
                let all = values(self, each);
                match comparison {
                    Comparison::NotEqual => call("distinct-values", [all]).filtered("position() <= 2"),
                    Comparison::Less | Comparison::LessOrEqual => call("min", [all]),
                    _ => call("max", [all]),
                }
            }
            Summary::Number { group: var, value, otherwise } => {
                self.alias(var, group.into());
                let code = self.value(value);
                if Self::holds_nan(value, *otherwise) { call("number", [code]) } else { code }
            }
            _ => self.refuse(index.records.span),
        }
    }

    /// Whether a missing number has to be kept as NaN, to tell it from a key that is absent.
    fn holds_nan(value: &Expr, otherwise: Option<f64>) -> bool {
        otherwise.is_some() && value.approximate
    }

    /// The first of some keys, or one that no record has. `keys ! $map(.)` would hide that the entry can be subscripted.
    fn key_or_none(&self, keys: Code) -> Code {
        sequence(vec![keys, call("false", [])]).filtered("1")
    }

    /// What a lookup in a map gives.
    pub fn ask_map(&mut self, lookup: Lookup<'p>) -> Code {
        let map = self.variable(lookup.var);
        let Keys { code, one, many } = self.keys(lookup.keys);
        let entries = |keys: Code| if one { call(&map, [keys]) } else { then(keys, &format!("{map}(.)")) };
        match (&lookup.index.summary, lookup.with) {
            (Summary::Records, _) if many => self.helper(Helper::Records, [Code::atom(&map), code]),
            (Summary::Records, _) => entries(code),
            (Summary::Presence, _) if one => call("map:contains", [Code::atom(&map), code]),
            (Summary::Presence, _) => call("exists", [entries(code)]),
            (Summary::Others, Some(node)) => {
                let other = self.fresh("other");
                let same = Code::atom(&other).binary(Level::Comparison, "is", self.value(node));
                self.some(&other, entries(code), call("not", [same]))
            }
            (Summary::Values(comparison, _), Some(node)) if comparison.of_nodes() => {
                let other = self.fresh("other");
                let test = Code::atom(&other).binary(Level::Comparison, comparison.symbol(), self.value(node));
                self.some(&other, entries(code), test)
            }
            (Summary::Running(running), Some(with)) => {
                let entry = match running::of_all(lookup.index) {
                    Some(_) => Code::atom(&map),
                    None if one => entries(code),
                    None => call(&map, [self.key_or_none(code)]),
                };
                self.search_sorted(running, entry, with)
            }
            (Summary::Values(comparison, _), Some(with)) => {
                let with = self.members(with);
                self.host.general(*comparison, entries(code), with)
            }
            (Summary::Number { value, otherwise, .. }, _) => {
                let found = sequence(
                    [entries(code)].into_iter().chain(otherwise.map(|it| Code::atom(it.to_string()))).collect(),
                );
                let first = if many || otherwise.is_some() { found.filtered("1") } else { found };
                if Self::holds_nan(value, *otherwise) { self.helper(Helper::Finite, [first]) } else { first }
            }
            _ => self.refuse(lookup.index.records.span),
        }
    }
}

fn then(items: Code, step: &str) -> Code {
    Code::new(Level::Map, items.at(Level::Map).append(format!(" ! {step}")))
}
