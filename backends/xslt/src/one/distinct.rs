//! `distinct`: the nodes that are the first with their key.

use patc_ir::plan::Expr;
use patc_xpath::{Code, Level, call};

use super::condition::{both, compared, either};
use super::index::keyed;
use super::path::{filter, step};
use super::set::Pass;
use super::summary::{MANY, sample};
use super::{Home, Mode, One};
use crate::sheet::call_template;
use crate::version::{Body, Version};
use crate::xml::{plain, show, value_of, xsl};

impl<'p> One<'p> {
    /// As plain XPath, which needs a key.
    pub(super) fn distinct(&mut self, nodes: &'p Expr) -> Code {
        if !matches!(self.mode, Mode::Expression) {
            return self.fail();
        }
        let known = self.firsts.iter().find(|(set, _)| std::ptr::eq(*set, nodes)).map(|it| it.1.clone());
        let Some(is_first) = known.or_else(|| self.declare_firsts(nodes)) else { return self.fail() };
        filter(self.nodes(nodes), is_first)
    }

    fn declare_firsts(&mut self, nodes: &'p Expr) -> Option<Code> {
        let (pattern, value) = (self.key_pattern(nodes)?, Code::atom("."));
        let key = self.sheet.key("values", &pattern, &value);
        let is_first = self.is_first(&key, pattern, value, self.home(nodes));
        self.firsts.push((nodes, is_first.clone()));
        Some(is_first)
    }

    /// Muench's test of whether the context node is the first that a key has for its `value`.
    pub(super) fn is_first(&mut self, key: &Code, pattern: Code, value: Code, home: Home) -> Code {
        let common = self.at_top(|this| {
            let root = this.root(home);
            let all =
                if home == Home::Main { pattern } else { Code::new(Level::Path, root.doc.clone().append(pattern.doc)) };
            let mut values = sample(all);
            if show(&value) != "." {
                let each = xsl("for-each").code("select", &values).holding([plain("key").holding([value_of(&value)])]);
                values = step(this.tree("sample", |this| this.emit(each)), "key");
            }
            let table = this.common_table(key.clone(), root, values, MANY);
            this.sheet.variable("common", &step(table, "row/key"))
        });
        let (own, first) = (call("generate-id", []), call("generate-id", [keyed(key, value.clone()).filtered("1")]));
        let if_rare = both(call("not", [compared(value, "=", common.clone())]), compared(own.clone(), "=", first));
        either(if_rare, both(common.clone(), compared(own, "=", step(common, "@id"))))
    }

    /// As a loop, for a list, or a set that no key can match.
    pub(super) fn each_first(&mut self, nodes: &'p Expr, pass: &Pass, body: Body<Self>) {
        let (all, home) = (self.nodes(nodes), self.home(nodes));
        let all = self.fixed("all", all);
        let firsts = show(&self.tree("firsts", |this| this.emit(call_template("distinct", [("nodes", all.clone())]))));
        let is_first = Code::atom(format!("{firsts}[key('patc:row', current())/key/@id = generate-id(current())]"));
        let around = Pass { name: pass.name, ..pass.outer() };
        self.visit(&all, home, &around, &|this| this.only_if(&is_first, |this| this.apply(pass, body)));
    }
}
