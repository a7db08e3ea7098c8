//! Indexes as maps.

use patc_ir::plan::{Index, Summary};
use patc_xpath::{Code, Doc, Keys, Level, call};

use crate::XPath;

pub(crate) fn build<'p>(printer: &mut XPath<'p>, index: &'p Index) -> Code {
    if let Some(sorted) = printer.without_map(index) {
        return sorted;
    }
    let (record, key) = (printer.variable(&index.record), printer.fresh("key"));
    let mut lines = vec![Doc::text(format!("for {record} in ")).append(printer.value(&index.records).doc)];
    let Keys { code, many, .. } = printer.keys(&index.keys);
    let counts_records =
        matches!(index.summary, Summary::Records | Summary::Others | Summary::Number { .. } | Summary::Running(_));
    let each = if many && counts_records { call("distinct-values", [code]) } else { code };
    lines.push(Doc::text(format!("for {key} in ")).append(each.doc));
    let entry = printer.summary(index, &record, |printer, values| {
        let name = printer.fresh("values");
        lines.push(Doc::text(format!("let {name} := ")).append(printer.value(values).doc));
        Code::atom(name)
    });
    if index.summary != Summary::Presence {
        lines.push(Doc::text(format!("group by {key}")));
    }
    lines.push(Doc::text("return ").append(call("map:entry", [Code::atom(key), entry]).doc));
    call("map:merge", [Code::new(Level::Single, Doc::intersperse(lines, Doc::hardline()))])
}
