//! The reader's automaton: what to keep at an element, given the names on the way to it.
//!
//! States are made when a document first needs them.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::{Need, NodeFilter, PathId, Projection};
use crate::document::{Kind, Name};

/// An index above six flags. As one word it stays in a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State(u32);

impl State {
    /// The element or a node below it can be reached.
    pub const LIVE: u32 = 1;
    /// The element is kept even if nothing below it is.
    pub const KEPT: u32 = 2;
    /// Its text is part of a value.
    pub const TEXT: u32 = 4;
    /// `text()` can find its children.
    pub const TEXT_NODES: u32 = 8;
    /// It is part of a copy.
    pub const WHOLE: u32 = 16;
    /// A path can find the comments or the processing instructions among its children.
    pub const MISC_NODES: u32 = 32;

    /// Whether one of `flags` is set.
    #[inline]
    pub fn is(self, flags: u32) -> bool {
        self.0 & flags != 0
    }

    /// The flags of the states from which a step has this test.
    pub fn for_finding(filter: NodeFilter) -> u32 {
        match filter {
            NodeFilter::Text => Self::TEXT_NODES,
            NodeFilter::Comment | NodeFilter::Instruction(_) => Self::MISC_NODES,
            NodeFilter::AnyKind => Self::TEXT_NODES | Self::MISC_NODES,
            _ => 0,
        }
    }

    fn index(self) -> usize {
        self.0 as usize >> 6
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Position {
    /// The paths that end at this element.
    here: SmallVec<[usize; 4]>,
    /// The paths that end at it or above it, and go on to any depth.
    above: SmallVec<[usize; 4]>,
    /// What its ancestors need of it.
    inherited: Need,
}

/// Which names occur in which states, whether or not their nodes are kept.
#[derive(Debug, Default)]
pub(crate) struct Outline {
    positions: Vec<Position>,
    /// For the first node of each name in each state: the state of its parent, its kind, its name and its offset.
    firsts: Vec<(State, Kind, u32, usize)>,
}

impl Outline {
    /// The kind, name and offset of those directly below the end of a path or, if `deep`, at any depth below it.
    pub fn below(&self, path: PathId, deep: bool) -> impl Iterator<Item = (Kind, u32, usize)> {
        self.firsts.iter().filter_map(move |&(parent, kind, name, at)| {
            let Position { here, above, .. } = &self.positions[parent.index()];
            if deep { above } else { here }.contains(&path).then_some((kind, name, at))
        })
    }
}

pub(crate) struct States<'a> {
    projection: &'a Projection,
    positions: Vec<Position>,
    known: HashMap<Position, State>,
    children: HashMap<(State, u32), State>,
    attributes: HashMap<(State, u32), bool>,
    /// For each name, the step that it made last. Most names have only one parent.
    latest: Vec<Option<(State, State)>>,
    firsts: Vec<(State, Kind, u32, usize)>,
}

impl<'a> States<'a> {
    /// The automaton, and its state at the root.
    pub fn new(projection: &'a Projection, role: usize) -> (Self, State) {
        let (known, children) = (HashMap::with_capacity(28), HashMap::with_capacity(28));
        let (attributes, latest) = Default::default();
        let (positions, firsts) = (Vec::with_capacity(16), Vec::with_capacity(32));
        let mut states = Self { projection, positions, known, children, attributes, latest, firsts };
        let root = states.state(Position { here: [role].into_iter().collect(), ..Position::default() });
        (states, root)
    }

    pub fn into_outline(self) -> Outline {
        Outline { positions: self.positions, firsts: self.firsts }
    }

    #[inline]
    pub fn child(&mut self, parent: State, id: u32, name: &Name, at: usize) -> State {
        if !parent.is(State::LIVE) {
            return parent;
        }
        match self.latest.get(id as usize) {
            Some(Some((from, to))) if *from == parent => *to,
            _ => self.other_child(parent, id, name, at),
        }
    }

    #[inline(never)]
    fn other_child(&mut self, parent: State, id: u32, name: &Name, at: usize) -> State {
        let state = self.children.get(&(parent, id)).copied().unwrap_or_else(|| self.new_child(parent, id, name, at));
        self.latest.resize(self.latest.len().max(id as usize + 1), None);
        self.latest[id as usize] = Some((parent, state));
        state
    }

    #[cold]
    fn new_child(&mut self, parent: State, id: u32, name: &Name, at: usize) -> State {
        let position = &self.positions[parent.index()];
        let here = self.steps(position).filter(|(filter, _)| accepts(*filter, Kind::Element, name));
        let mut here: SmallVec<_> = here.map(|&(_, path)| path).collect();
        here.sort_unstable();
        let inherited = match (parent.is(State::WHOLE), parent.is(State::TEXT)) {
            (true, _) => Need::Whole,
            (_, true) => Need::Value,
            _ => Need::Nothing,
        };
        let state = self.state(Position { here, above: position.above.clone(), inherited });
        self.children.insert((parent, id), state);
        self.firsts.push((parent, Kind::Element, id, at));
        state
    }

    #[inline]
    pub fn keeps_attribute(&mut self, owner: State, id: u32, name: &Name, at: usize) -> bool {
        if !owner.is(State::LIVE) {
            return false;
        }
        if let Some(kept) = self.attributes.get(&(owner, id)) {
            return *kept;
        }
        let position = &self.positions[owner.index()];
        let kept =
            owner.is(State::WHOLE) || self.steps(position).any(|(filter, _)| accepts(*filter, Kind::Attribute, name));
        self.attributes.insert((owner, id), kept);
        self.firsts.push((owner, Kind::Attribute, id, at));
        kept
    }

    fn steps(&self, position: &Position) -> impl Iterator<Item = &(NodeFilter, usize)> {
        let near = position.here.iter().flat_map(|&path| &self.projection.paths[path].near);
        near.chain(position.above.iter().flat_map(|&path| &self.projection.paths[path].deep))
    }

    fn state(&mut self, mut position: Position) -> State {
        let paths = &self.projection.paths;
        position.above.extend(position.here.iter().copied().filter(|&path| !paths[path].deep.is_empty()));
        position.above.sort_unstable();
        position.above.dedup();
        if let Some(state) = self.known.get(&position) {
            return *state;
        }
        let own = position.here.iter().map(|&path| paths[path].need).max().unwrap_or_default();
        let need = own.max(position.inherited);
        let whole = need == Need::Whole;
        let near = position.here.iter().map(|&path| paths[path].finds[0]);
        let finds = near.chain(position.above.iter().map(|&path| paths[path].finds[1])).fold(0, |all, more| all | more);
        let flags = [
            (State::LIVE, whole || !position.here.is_empty() || !position.above.is_empty()),
            (State::KEPT, whole || own > Need::Nothing),
            (State::TEXT, need >= Need::Value),
            (State::WHOLE, whole),
        ];
        let flags: u32 = flags.iter().filter(|(_, set)| *set).map(|(flag, _)| flag).sum();
        let state = State((self.positions.len() as u32) << 6 | flags | finds);
        self.positions.push(position.clone());
        self.known.insert(position, state);
        state
    }
}

fn accepts(filter: NodeFilter, kind: Kind, name: &Name) -> bool {
    match filter {
        NodeFilter::Named(wanted, test) => wanted == kind && test.accepts(name),
        _ => filter == NodeFilter::AnyKind && kind == Kind::Element,
    }
}
