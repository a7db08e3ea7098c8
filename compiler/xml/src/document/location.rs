//! The path of XPath that leads to a node.

use hashbrown::HashMap;

use super::{Document, Kind, Node};
use crate::{NodeFilter, Projection, Strictness, Symbols, read};

/// The paths to the nodes of one document. It is read again, since a position counts siblings that it may not have kept.
#[derive(Debug)]
pub struct Locations {
    whole: Document,
    /// For each node, its place from 1 among the siblings that pass the same test.
    positions: Vec<u32>,
}

impl Locations {
    /// Takes time and memory in proportion to the whole file.
    pub fn of(document: &Document) -> Self {
        let mut projection = Projection::new(Symbols::default(), 1);
        let all = projection.extend(0, true, NodeFilter::AnyKind);
        [0, all].into_iter().for_each(|path| projection.need(path, crate::Need::Whole));
        let whole = read::parse(&document.file, document.source.clone(), &projection, 0, Strictness::Strict)
            .unwrap_or_default();
        let mut counts: HashMap<_, u32> = HashMap::new();
        let position = |(id, node): (u32, &Node)| {
            let count = counts
                .entry((node.parent, node.kind(), whole.name_of(id).map(|name| (&name.namespace, &name.local))))
                .or_default();
            *count += 1;
            *count
        };
        let positions = (0..).zip(whole.nodes()).map(position).collect();
        drop(counts);
        Self { whole, positions }
    }

    /// A path of XPath 1.0 without prefixes to a node of the document. What an entity holds has the place of the reference.
    pub fn path(&self, document: &Document, id: u32) -> String {
        let (wanted, nodes) = (document.node(id), self.whole.nodes());
        let name = |document: &Document, id| document.name_of(id).map(|name| name.written.clone());
        let first = nodes.partition_point(|node| node.at < wanted.at);
        let is_it = |&other: &u32| {
            self.whole.node(other).kind() == wanted.kind() && name(&self.whole, other) == name(document, id)
        };
        // An attribute that the DTD supplies has the place of its element, and so is out of order.
        let near =
            (first as u32..nodes.len() as u32).take_while(|&other| self.whole.node(other).at == wanted.at).find(is_it);
        let found = near
            .or_else(|| (0..nodes.len() as u32).filter(|&other| self.whole.node(other).at == wanted.at).find(is_it));
        let line: Vec<u32> =
            found.into_iter().flat_map(|id| std::iter::once(id).chain(self.whole.ancestors(id))).collect();
        let path: String = line.into_iter().rev().filter(|&id| id > 0).map(|id| self.step(id)).collect();
        if path.is_empty() { "/".into() } else { path }
    }

    fn step(&self, id: u32) -> String {
        let (kind, position) = (self.whole.node(id).kind(), self.positions[id as usize]);
        let test = match (self.whole.name_of(id), kind) {
            (Some(name), Kind::Instruction) => format!("processing-instruction('{}')", name.local),
            (Some(name), _) if name.namespace.is_empty() => name.local.to_string(),
            (Some(name), _) => {
                format!("*[local-name()='{}' and namespace-uri()={}]", name.local, literal(&name.namespace))
            }
            (None, Kind::Comment) => "comment()".into(),
            (None, _) => "text()".into(),
        };
        if kind == Kind::Attribute { format!("/@{test}") } else { format!("/{test}[{position}]") }
    }
}

/// XPath 1.0 has no escape for a quote.
fn literal(text: &str) -> String {
    if text.contains('\'') { format!("concat('{}')", text.replace('\'', "', \"'\", '")) } else { format!("'{text}'") }
}
