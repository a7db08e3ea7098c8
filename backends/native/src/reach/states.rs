//! The reader's automaton: what to keep at an element, given the names on the way to it.
//!
//! States are made when a document first needs them.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::{Need, Pick, Reach};
use crate::document::{Kind, Name};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct State {
    id: u32,
    /// Whether the element or a node below it can be reached.
    pub live: bool,
    /// Whether the element is kept even if nothing below it is.
    pub kept: bool,
    /// Whether its text is part of a value.
    pub text: bool,
    /// Whether `text()` can find its children.
    pub text_nodes: bool,
    /// Whether it is part of a copy.
    pub whole: bool,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Position {
    /// The paths that end at this element.
    here: SmallVec<[usize; 4]>,
    /// The paths that end at it or above it, and go on to any depth.
    above: SmallVec<[usize; 4]>,
    /// What its ancestors need of it.
    inherited: Need,
}

pub(crate) struct States<'a> {
    reach: &'a Reach,
    positions: Vec<Position>,
    known: HashMap<Position, State>,
    children: HashMap<(u32, u32), State>,
    attributes: HashMap<(u32, u32), bool>,
}

impl<'a> States<'a> {
    /// The automaton, and its state at the root.
    pub fn new(reach: &'a Reach, role: usize) -> (Self, State) {
        let (known, children, attributes) = Default::default();
        let mut states = Self { reach, positions: Vec::new(), known, children, attributes };
        let root = states.state(Position { here: [role].into_iter().collect(), ..Position::default() });
        (states, root)
    }

    #[inline]
    pub fn child(&mut self, parent: State, id: u32, name: &Name) -> State {
        if !parent.live {
            return parent;
        }
        match self.children.get(&(parent.id, id)) {
            Some(state) => *state,
            None => self.new_child(parent, id, name),
        }
    }

    #[cold]
    fn new_child(&mut self, parent: State, id: u32, name: &Name) -> State {
        let position = &self.positions[parent.id as usize];
        let here = self.steps(position).filter(|(pick, _)| accepts(*pick, Kind::Element, name));
        let mut here: SmallVec<_> = here.map(|&(_, path)| path).collect();
        here.sort_unstable();
        let inherited = match parent {
            State { whole: true, .. } => Need::Whole,
            State { text: true, .. } => Need::Value,
            _ => Need::Nothing,
        };
        let state = self.state(Position { here, above: position.above.clone(), inherited });
        self.children.insert((parent.id, id), state);
        state
    }

    pub fn keeps_attribute(&mut self, owner: State, id: u32, name: &Name) -> bool {
        if owner.whole || !owner.live {
            return owner.whole;
        }
        if let Some(kept) = self.attributes.get(&(owner.id, id)) {
            return *kept;
        }
        let position = &self.positions[owner.id as usize];
        let kept = self.steps(position).any(|(pick, _)| accepts(*pick, Kind::Attribute, name));
        self.attributes.insert((owner.id, id), kept);
        kept
    }

    fn steps(&self, position: &Position) -> impl Iterator<Item = &(Pick, usize)> {
        let near = position.here.iter().flat_map(|&path| &self.reach.paths[path].near);
        near.chain(position.above.iter().flat_map(|&path| &self.reach.paths[path].deep))
    }

    fn state(&mut self, mut position: Position) -> State {
        let paths = &self.reach.paths;
        position.above.extend(position.here.iter().copied().filter(|&path| !paths[path].deep.is_empty()));
        position.above.sort_unstable();
        position.above.dedup();
        if let Some(state) = self.known.get(&position) {
            return *state;
        }
        let own = position.here.iter().map(|&path| paths[path].need).max().unwrap_or_default();
        let need = own.max(position.inherited);
        let whole = need == Need::Whole;
        let state = State {
            id: self.positions.len() as u32,
            live: whole || !position.here.is_empty() || !position.above.is_empty(),
            kept: whole || own > Need::Nothing,
            text: need >= Need::Value,
            text_nodes: self.steps(&position).any(|(pick, _)| *pick == Pick::Text),
            whole,
        };
        self.positions.push(position.clone());
        self.known.insert(position, state);
        state
    }
}

fn accepts(pick: Pick, kind: Kind, name: &Name) -> bool {
    matches!(pick, Pick::Named(picked, test) if picked == kind && test.accepts(name))
}
