//! What the evaluator notices. A node counts once at each site, however often a loop comes back to it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use patc_ir::plan::Function;

use super::sites::Action;
use super::{SiteId, Sites, Spot};
use crate::Document;
use crate::eval::NodeId;

#[derive(Clone, Debug, Default)]
pub(crate) struct Notes(HashMap<(SiteId, NodeId), Detail>);

#[derive(Clone, Debug)]
pub(crate) enum Detail {
    /// The node's own text did not convert.
    Own,
    /// This text, which was computed from the node, did not.
    Computed(Box<str>),
    /// The node was taken, and this other one was left.
    Left(NodeId),
}

/// The notes of one site, with the first as an example.
#[derive(Clone, Debug)]
pub(super) struct Found {
    pub nodes: usize,
    pub spot: Spot,
    pub text: String,
    /// The text of the node that was left.
    pub other: String,
}

/// The most code points of an example that are shown.
const SHOWN: usize = 40;

impl Detail {
    pub fn computed(text: &str) -> Self {
        Self::Computed(shortened(text).into())
    }
}

fn shortened(text: &str) -> String {
    let text = text.trim();
    text.char_indices().nth(SHOWN).map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}

impl Notes {
    pub fn add(&mut self, site: SiteId, node: NodeId, detail: impl FnOnce() -> Detail) {
        self.0.entry((site, node)).or_insert_with(detail);
    }

    pub(super) fn merge(&mut self, later: Self) {
        later.0.into_iter().for_each(|((site, node), detail)| self.add(site, node, || detail));
    }

    /// Their documents count from the first input, and no longer from the first of the `mains`.
    pub(super) fn take_those_of_inputs(&mut self, mains: usize) -> Self {
        let moved = |id: NodeId| NodeId { document: id.document - mains as u32, ..id };
        let taken = self.0.extract_if(|(_, node), _| node.document as usize >= mains).map(|((site, node), detail)| {
            ((site, moved(node)), if let Detail::Left(later) = detail { Detail::Left(moved(later)) } else { detail })
        });
        Self(taken.collect())
    }

    /// Removes the notes on the main documents that probes are to take again, and gives their sites.
    pub fn withdraw_doubtful(&mut self, sites: &Sites, mains: usize) -> HashSet<SiteId> {
        if sites.probes.is_empty() {
            return HashSet::new();
        }
        let is_main = |node: &NodeId| (node.document as usize) < mains;
        let mut doubtful: HashSet<SiteId> =
            self.unasked(sites).filter(|(_, node)| is_main(node)).map(|it| it.0).collect();
        doubtful.retain(|site| sites.probes.iter().any(|probe| probe.contains(site)));
        self.0.retain(|(site, node), _| !is_main(node) || !doubtful.contains(site));
        doubtful
    }

    /// Text does not count if the program, in any of its patterns, has asked of its node whether it converts.
    fn unasked(&self, sites: &Sites) -> impl Iterator<Item = (SiteId, NodeId)> {
        let question = |(site, node): (SiteId, NodeId)| (sites[site].action.scalar(), node);
        let notes = |is_asked| self.0.keys().copied().filter(move |(site, _)| sites[*site].is_asked == is_asked);
        let matters = notes(false).next().is_some();
        let asked: HashSet<_> = if matters { notes(true).map(question).collect() } else { HashSet::new() };
        notes(false).filter(move |note| !asked.contains(&question(*note)))
    }

    pub(super) fn count(&self, sites: &Sites, mains: &[Document], inputs: &[Document]) -> BTreeMap<SiteId, Found> {
        let mut counts: BTreeMap<SiteId, (usize, NodeId)> = BTreeMap::new();
        for (site, node) in self.unasked(sites) {
            let (count, first) = counts.entry(site).or_insert((0, node));
            (*count, *first) = (*count + 1, node.min(*first));
        }
        let document = |id: NodeId| mains.iter().chain(inputs).nth(id.document as usize);
        let found = |(site, (nodes, first)): (SiteId, (usize, NodeId))| {
            let text_of = |id: NodeId| Some(shortened(&taken(sites[site].action, document(id)?, id.node)));
            let (text, other) = match self.0.get(&(site, first))? {
                Detail::Own => (text_of(first)?, String::new()),
                Detail::Computed(text) => (text.to_string(), String::new()),
                Detail::Left(other) => (text_of(first)?, text_of(*other)?),
            };
            let spot = document(first).map(|document| Spot::new(document, document.place(first.node).line))?;
            Some((site, Found { nodes, spot, text, other }))
        };
        counts.into_iter().filter_map(found).collect()
    }
}

/// What an action reads of a node.
fn taken(action: Action, document: &Document, node: u32) -> Cow<'_, str> {
    match (action, document.name_of(node)) {
        (Action::FirstName(Function::NamespaceUri), Some(name)) => Cow::Borrowed(&name.namespace),
        (Action::FirstName(Function::FileName), _) => Cow::Borrowed(document.file_name()),
        (Action::FirstName(_), name) => Cow::Borrowed(name.map_or("", |name| &name.written)),
        _ => document.value(node),
    }
}
