//! Sorted indexes. For each key a map has the records' sort keys, so ordered that those which a lookup asks for come
//! first, and for an aggregate also its value up to each place. A lookup is a binary search.

use patc_ir::plan::{Aggregate, Comparison, Expr, ExprKind, Index, Running, Summary};

use crate::{Code, Context, Doc, Helper, Host, Level, Printer, block, call, commas};

fn is_descending(running: &Running) -> bool {
    matches!(running.comparison, Comparison::Greater | Comparison::GreaterOrEqual | Comparison::After)
}

/// The summary of a sorted index whose records all have the same key, so that it needs no map.
pub(crate) fn of_all(index: &Index) -> Option<&Running> {
    match (&index.summary, &index.keys[..]) {
        (Summary::Running(running), [Expr { kind: ExprKind::String(key), .. }]) if key.is_empty() => Some(running),
        _ => None,
    }
}

fn negated(number: Code) -> Code {
    Code::new(Level::Signed, Doc::text("-").append(number.at(Level::Map)))
}

fn array(members: [Code; 2]) -> Code {
    Code::new(Level::Primary, block("[", commas(members), "]"))
}

fn bound(keyword: &str, name: &str, link: &str, value: Code, body: Code) -> Code {
    let head = Doc::text(format!("{keyword} {name} {link} ")).append(value.doc.nest(2));
    Code::new(Level::Single, head.append(Doc::line()).append("return ").append(body.doc.nest(2)).group())
}

impl<'p, H: Host> Printer<'p, H> {
    /// The value of an index that needs no map.
    pub fn without_map(&mut self, index: &'p Index) -> Option<Code> {
        let (running, records) = (of_all(index)?, self.value(&index.records));
        Some(self.running(index, running, records))
    }

    /// What a map keeps for the records in `group`.
    pub(crate) fn running(&mut self, index: &'p Index, running: &'p Running, group: Code) -> Code {
        let focus = self.context.focus.filter(|&focus| focus != index.record.id);
        self.within(Context { focus, ..self.context }, |printer| printer.sorted(index, running, group))
    }

    fn sorted(&mut self, index: &'p Index, running: &'p Running, group: Code) -> Code {
        let (record, of_nodes) = (self.variable(&index.record), running.comparison.of_nodes());
        let order = self.value(&running.order);
        let order = if is_descending(running) && !of_nodes { negated(order) } else { order };
        let each = |value| bound("for", &record, "in", group.clone(), value);
        let sort = |items| match of_nodes {
            false => call("sort", [items]),
            true if is_descending(running) => call("reverse", [items]),
            true => items,
        };
        let Some((aggregate, value)) = &running.aggregate else {
            return sort(if of_nodes { group.clone() } else { each(order) });
        };
        let pair = array([order, self.value(value)]);
        let (name, pairs) = (self.fresh("pairs"), sort(each(pair).filtered("count(?*) eq 2")));
        let arguments = [Code::atom(format!("{name}?2")), Code::atom(H::literal(aggregate.name()))];
        let answers = self.helper(Helper::Running, arguments);
        bound("let", &name, ":=", pairs, array([Code::atom(format!("{name}?1")), answers]))
    }

    /// What a lookup gives, if `entry` is what the map has for its key.
    pub(crate) fn search_sorted(&mut self, running: &Running, entry: Code, with: &'p Expr) -> Code {
        let limit = self.value(with);
        let (helper, limit, choice) = match running.comparison {
            Comparison::Before | Comparison::After => (Helper::CountBefore, limit, is_descending(running)),
            comparison => {
                let is_inclusive = matches!(comparison, Comparison::LessOrEqual | Comparison::GreaterOrEqual);
                (Helper::CountBelow, if is_descending(running) { negated(limit) } else { limit }, is_inclusive)
            }
        };
        let choice = call(&choice.to_string(), []);
        let Some((aggregate, _)) = running.aggregate else { return self.helper(helper, [entry, limit, choice]) };
        let part = |place: u8| Code::new(Level::Primary, entry.clone().at(Level::Primary).append(format!("?{place}")));
        let count = self.helper(helper, [part(1), limit, choice]);
        let answer = call("subsequence", [part(2), count, Code::atom("1")]);
        if aggregate == Aggregate::Sum { call("sum", [answer]) } else { answer }
    }
}
