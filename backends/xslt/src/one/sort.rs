//! `order by`.

use patc_ir::plan::{Count, Expr, Scalar, SortKey};
use patc_xpath::{Code, Doc, Level, call};

use super::condition::compared;
use super::list::{decode, scalar};
use super::path::pick;
use super::set::Pass;
use super::text::literal;
use super::{Home, One};
use crate::version::Version;
use crate::xml::{Tag, plain, value_of, xsl};

pub(super) fn sort(scalar: Scalar, key: &Code, descending: bool) -> Tag {
    let sort = xsl("sort").code("select", key);
    let sort = if matches!(scalar, Scalar::Number | Scalar::Date) { sort.with("data-type", "number") } else { sort };
    if descending { sort.with("order", "descending") } else { sort }
}

impl<'p> One<'p> {
    /// The `xsl:sort` for each key, as plain XPath on the context node.
    pub(super) fn own_sorts(&mut self, order: &'p [SortKey]) -> Vec<Tag> {
        let sorts = |by: &'p SortKey| {
            let key = self.value(&by.key);
            self.sorts(by, key)
        };
        order.iter().flat_map(sorts).collect()
    }

    /// A missing key comes last. NaN and the empty string sort first, so in descending order they need no care.
    fn sorts(&self, by: &SortKey, key: Code) -> Vec<Tag> {
        let is_missing = match by.key.ty.scalar() {
            None if by.key.ty.nodes().is_some_and(|key| key.count == Count::One) => None,
            None => Some(call("not", [key.clone()])),
            _ if by.descending || self.is_whole(&by.key) => None,
            Some(Scalar::Time | Scalar::DateTime) => Some(call("not", [key.clone()])),
            Some(Scalar::Number | Scalar::Date) => Some(compared(call("string", [key.clone()]), "=", literal("NaN"))),
            _ => None,
        };
        let first = is_missing.map(|test| sort(Scalar::String, &test, false));
        first.into_iter().chain([sort(scalar(&by.key), &key, by.descending)]).collect()
    }

    /// Emits an element for each key.
    pub(super) fn write_sort_keys(&mut self, order: &'p [SortKey]) {
        order.iter().zip(1..).for_each(|(by, place)| self.write_key(&by.key, plain(&format!("key{place}"))));
    }

    /// The `xsl:sort` for each key, on an element that holds what [`write_sort_keys`](Self::write_sort_keys) wrote.
    pub(super) fn written_sorts(&self, order: &[SortKey]) -> Vec<Tag> {
        let sorts = |(by, place): (&SortKey, usize)| {
            let key = Code::new(Level::Path, Doc::text(format!("key{place}")));
            self.sorts(by, by.key.ty.scalar().into_iter().fold(key, |key, scalar| decode(scalar, key)))
        };
        order.iter().zip(1..).flat_map(sorts).collect()
    }

    /// A set without a node gives no element.
    fn write_key(&mut self, key: &'p Expr, element: Tag) {
        if key.ty.nodes().is_none() {
            return self.inside(element, |this| this.write_encoded(key));
        }
        let write = |this: &mut Self| this.emit(element.clone().holding([value_of(&Code::atom("."))]));
        match self.plain_set(key) {
            Some(nodes) => self.visit(&pick(nodes, "1"), Home::Other, &Pass::IN_ORDER, &write),
            None => self.each(key, &Pass::IN_ORDER, &write),
        }
    }
}
