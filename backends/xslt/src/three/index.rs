//! An index is a key if a pattern describes its records and it keeps no summary of their values. Any other is a map.

use patc_ir::plan::{Expr, ExprKind, Index, Summary, Var};
use patc_xpath::{Code, Doc, Level, Lookup, call};

use super::{Three, XPath};
use crate::pattern::{Step, pattern};
use crate::version::Version;
use crate::xml::xsl;

impl<'p> Three<'p> {
    pub(super) fn index(&mut self, var: &'p Var, index: &'p Index) {
        if self.declare_key(var, index).is_some() {
            return;
        }
        if let Some(sorted) = self.printer.without_map(index) {
            let name = self.sheet().name(&var.name);
            self.emit(xsl("variable").with("name", &name).code("select", &sorted));
            return self.printer.alias(var, format!("${name}"));
        }
        let (name, records) = (self.sheet().name(&var.name), self.printer.value(&index.records));
        self.printer.alias(&index.record, "current()".into());
        let keys = self.at(Some(&index.record), &index.records, |this| this.printer.keys(&index.keys).code);
        self.printer.alias(&index.record, format!("${}", index.record.name));
        let summary = self.at(None, &index.records, |this| summary(&mut this.printer, index, "current-group()"));
        let entry = xsl("map-entry").with("key", "current-grouping-key()").code("select", &summary);
        let groups = xsl("for-each-group").code("select", &records).code("group-by", &keys).holding([entry]);
        self.emit(xsl("variable").with("name", &name).with("as", "map(*)").holding([xsl("map").holding([groups])]));
        self.printer.alias(var, format!("${name}"));
    }

    fn declare_key(&mut self, var: &'p Var, index: &'p Index) -> Option<()> {
        let path = self.definitions.path(&index.records);
        let keeps_records = matches!(index.summary, Summary::Records | Summary::Presence | Summary::Others);
        if !keeps_records || !path.is_absolute() || path.start.ty.is_many() {
            return None;
        }
        let qualified = |step: &Step<'p>| {
            Some(Doc::text(step.test.to_string()).append(self.in_pattern(
                &step.predicates,
                &[],
                Some(&index.records),
            )?))
        };
        let pattern = pattern(&path.steps, qualified)?;
        self.printer.alias(&index.record, "current()".into());
        let keys = self.at(Some(&index.record), &index.records, |this| this.printer.keys(&index.keys).code);
        if !self.is_global(&keys) {
            return None;
        }
        let root = (path.start.kind != ExprKind::Root).then(|| self.printer.value(path.start));
        let name = self.sheet().key(&var.name, &pattern, &keys);
        self.printer.host.keys.insert(var.id, (name, root));
        Some(())
    }
}

/// What is kept for the records in `group`.
fn summary<'p>(printer: &mut XPath<'p>, index: &'p Index, group: &str) -> Code {
    let values = |printer: &mut XPath<'p>, values: &'p Expr| {
        let start = Doc::text(format!("for {} in {group} return", printer.variable(&index.record)));
        Code::new(Level::Single, start.append(Doc::line()).append(printer.value(values).doc).nest(2).group())
    };
    printer.summary(index, group, values)
}

/// The map for an index that is bound inside an expression, where no instruction can stand.
pub(super) fn in_expression<'p>(printer: &mut XPath<'p>, index: &'p Index) -> Code {
    if let Some(sorted) = printer.without_map(index) {
        return sorted;
    }
    let [groups, key] = ["groups", "key"].map(|wish| printer.fresh(wish));
    let clause = |start: String, code: Code| Doc::text(start).append(code.doc.nest(2)).append(Doc::line());
    let record = printer.variable(&index.record);
    let pairs = clause(format!("for {record} in "), printer.value(&index.records));
    let keys = printer.keys(&index.keys).code.at(Level::Or);
    let pairs = pairs.append(format!("return [{record}, ")).append(keys).append("]").group();
    let summary = summary(printer, index, &format!("{groups}({key})"));
    let entries = clause(format!("let {groups} := "), call("local:groups", [Code::new(Level::Single, pairs)]))
        .append(clause(format!("return for {key} in "), call("map:keys", [Code::atom(groups)])))
        .append("return ")
        .append(call("map:entry", [Code::atom(key), summary]).doc);
    call("map:merge", [Code::new(Level::Single, entries.group())])
}

pub(super) fn ask<'p>(printer: &mut XPath<'p>, lookup: Lookup<'p>) -> Code {
    let Some((name, root)) = printer.host.keys.get(&lookup.var.id).cloned() else { return printer.ask_map(lookup) };
    let root = root.or_else(|| (!printer.context.in_main).then(|| Code::atom("$local:main")));
    let keys = printer.keys(lookup.keys);
    let find = |keys: Code| call("key", [name.clone(), keys].into_iter().chain(root.clone()));
    let test = |printer: &mut XPath<'p>, found: Code| match lookup.with {
        Some(node) => {
            let first_two = found.filtered("position() <= 2");
            first_two.binary(Level::Intersect, "except", printer.value(node))
        }
        None => found,
    };
    if !keys.many || lookup.index.summary == Summary::Records {
        return test(printer, find(keys.code));
    }
    // Given several keys at once, `key` would merge all their records.
    let key = printer.fresh("key");
    let test = test(printer, find(Code::atom(&key)));
    printer.some(&key, keys.code, test)
}
