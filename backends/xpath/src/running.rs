//! Sorted indexes. For each key a map has the records' sort keys, so ordered that those which a lookup asks for come
//! first, and for an aggregate also its value up to each place. A lookup is a binary search.

use patc_ir::plan::{Aggregate, Comparison, Expr, Index, Running};

use crate::{Code, Context, Doc, Helper, Host, Level, Printer, block, call, commas};

fn is_descending(running: &Running) -> bool {
    matches!(running.comparison, Comparison::Greater | Comparison::GreaterOrEqual | Comparison::After)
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
    /// What a map keeps for the records in `group`.
    pub(crate) fn running(&mut self, index: &'p Index, running: &'p Running, group: &str) -> Code {
        let focus = self.context.focus.filter(|&focus| focus != index.record.id);
        self.within(Context { focus, ..self.context }, |printer| printer.sorted(index, running, group))
    }

    fn sorted(&mut self, index: &'p Index, running: &'p Running, group: &str) -> Code {
        let (record, of_nodes) = (self.variable(&index.record), running.comparison.of_nodes());
        let order = self.value(&running.order);
        let order = if is_descending(running) && !of_nodes { negated(order) } else { order };
        let each = |value| bound("for", &record, "in", Code::atom(group), value);
        let sort = |items| match of_nodes {
            false => call("sort", [items]),
            true if is_descending(running) => call("reverse", [items]),
            true => items,
        };
        let Some((aggregate, value)) = &running.aggregate else {
            return sort(if of_nodes { Code::atom(group) } else { each(order) });
        };
        let pair = array([order, self.value(value)]);
        let (name, pairs) = (self.fresh("pairs"), sort(each(pair).filtered("exists(?1) and exists(?2)")));
        let arguments = [Code::atom(format!("{name}?2")), Code::atom(H::literal(aggregate.name()))];
        let answers = self.helper(Helper::Running, arguments);
        bound("let", &name, ":=", pairs, array([Code::atom(format!("{name}?1")), answers]))
    }

    /// What a lookup gives, if `entry` is what the map has for its key.
    pub(crate) fn search_sorted(&mut self, running: &Running, entry: Code, with: &'p Expr) -> Code {
        let limit = self.value(with);
        let (helper, limit, choice) = match running.comparison {
            Comparison::Before | Comparison::After => (Helper::NodesBefore, limit, is_descending(running)),
            comparison => {
                let is_inclusive = matches!(comparison, Comparison::LessOrEqual | Comparison::GreaterOrEqual);
                (Helper::NumbersBelow, if is_descending(running) { negated(limit) } else { limit }, is_inclusive)
            }
        };
        let (name, choice) = (self.fresh("sorted"), call(&choice.to_string(), []));
        let sorted = Code::atom(if running.aggregate.is_some() { format!("{name}?1") } else { name.clone() });
        let count = self.helper(helper, [sorted.clone(), limit, choice, Code::atom("0"), call("count", [sorted])]);
        let Some((aggregate, _)) = running.aggregate else { return bound("let", &name, ":=", entry, count) };
        let place = self.fresh("place");
        let answer = Code::atom(format!("({name}?2)[{place}]"));
        let answer = if aggregate == Aggregate::Sum { call("sum", [answer]) } else { answer };
        bound("let", &name, ":=", entry, bound("let", &place, ":=", count, answer))
    }
}
