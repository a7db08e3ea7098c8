//! Indexes as maps.

use patc_ir::plan::{Comparison, Expr, ExprKind, Index, Scalar, Summary, Type};
use patc_xpath::{Code, Doc, Helper, Level, Lookup, call, sequence};

use crate::XPath;

/// The keys of a record or of a lookup.
struct Keys {
    code: Code,
    /// Whether there is always exactly one.
    one: bool,
    /// Whether there can be several.
    many: bool,
}

fn keys<'p>(printer: &mut XPath<'p>, parts: &'p [Expr]) -> Keys {
    let mut parts: Vec<Keys> = parts.iter().map(|part| key(printer, part)).collect();
    let first = parts.remove(0);
    parts.into_iter().fold(first, |left, right| Keys {
        one: left.one && right.one,
        many: left.many || right.many,
        code: printer.helper(Helper::Pairs, [left.code, right.code]),
    })
}

fn key<'p>(printer: &mut XPath<'p>, part: &'p Expr) -> Keys {
    let many = if let ExprKind::Each(_, nodes) = &part.kind { nodes.ty.is_many() } else { part.ty.is_many() };
    let (value, one) = (printer.value(part), matches!(part.ty, Type::Value(Scalar::String | Scalar::Boolean)));
    match part.ty {
        Type::Nodes(nodes) if nodes.count == patc_ir::plan::Count::One => {
            Keys { code: call("generate-id", [value]), one: true, many }
        }
        Type::Nodes(_) => Keys { code: then(value, "generate-id()"), one, many },
        _ if part.ty.scalar() == Some(Scalar::Number) => {
            Keys { code: printer.helper(Helper::NumberKeys, [value]), one, many }
        }
        _ => Keys { code: value, one, many },
    }
}

fn then(items: Code, step: &str) -> Code {
    Code::new(Level::Map, items.at(Level::Map).append(format!(" ! {step}")))
}

pub(crate) fn build<'p>(printer: &mut XPath<'p>, index: &'p Index) -> Code {
    let (record, key) = (printer.variable(&index.record), printer.fresh("key"));
    let mut lines = vec![Doc::text(format!("for {record} in ")).append(printer.value(&index.records).doc)];
    let Keys { code, many, .. } = keys(printer, &index.keys);
    let counts_records = matches!(index.summary, Summary::Records | Summary::Others | Summary::Number { .. });
    let each = if many && counts_records { call("distinct-values", [code]) } else { code };
    lines.push(Doc::text(format!("for {key} in ")).append(each.doc));
    let entry = match &index.summary {
        Summary::Records => Code::atom(record),
        Summary::Presence => call("true", []),
        Summary::Others => Code::atom(record).filtered("position() <= 2"),
        Summary::Values(comparison, values) => {
            let name = printer.fresh("values");
            lines.push(Doc::text(format!("let {name} := ")).append(printer.value(values).doc));
            match comparison {
                Comparison::NotEqual => call("distinct-values", [Code::atom(name)]).filtered("position() <= 2"),
                Comparison::Less | Comparison::LessOrEqual => call("min", [Code::atom(name)]),
                _ => call("max", [Code::atom(name)]),
            }
        }
        Summary::Number { group, value, otherwise } => {
            printer.alias(group, record);
            let code = printer.value(value);
            if holds_nan(printer, value, *otherwise) { call("number", [code]) } else { code }
        }
        _ => printer.refuse(index.records.span),
    };
    if index.summary != Summary::Presence {
        lines.push(Doc::text(format!("group by {key}")));
    }
    lines.push(Doc::text("return ").append(call("map:entry", [Code::atom(key), entry]).doc));
    call("map:merge", [Code::new(Level::Single, Doc::intersperse(lines, Doc::hardline()))])
}

/// Whether a missing number has to be kept as NaN, to tell it from a key that is absent.
fn holds_nan(printer: &XPath, value: &Expr, otherwise: Option<f64>) -> bool {
    otherwise.is_some() && !printer.is_integer(value)
}

pub(crate) fn ask<'p>(printer: &mut XPath<'p>, lookup: Lookup<'p>) -> Code {
    let map = printer.variable(lookup.var);
    let Keys { code, one, many } = keys(printer, lookup.keys);
    let entries = |keys: Code| if one { call(&map, [keys]) } else { then(keys, &format!("{map}(.)")) };
    match (&lookup.index.summary, lookup.with) {
        (Summary::Records, _) if many => printer.helper(Helper::Records, [Code::atom(&map), code]),
        (Summary::Records, _) => entries(code),
        (Summary::Presence, _) if one => call("map:contains", [Code::atom(&map), code]),
        (Summary::Presence, _) => call("exists", [entries(code)]),
        (Summary::Others, Some(node)) => {
            let other = printer.fresh("other");
            let same = Code::atom(&other).binary(Level::Comparison, "is", printer.value(node));
            printer.some(&other, entries(code), call("not", [same]))
        }
        (Summary::Values(comparison, _), Some(with)) => {
            entries(code).binary(Level::Comparison, comparison.symbol(), printer.members(with))
        }
        (Summary::Number { value, otherwise, .. }, _) => {
            let found =
                sequence([entries(code)].into_iter().chain(otherwise.map(|it| Code::atom(it.to_string()))).collect());
            let first = if many || otherwise.is_some() { found.filtered("1") } else { found };
            if holds_nan(printer, value, *otherwise) { printer.helper(Helper::Finite, [first]) } else { first }
        }
        _ => printer.refuse(lookup.index.records.span),
    }
}
