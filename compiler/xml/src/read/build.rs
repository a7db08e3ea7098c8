//! Appends the nodes that the automaton wants kept.

use hashbrown::HashMap;

use crate::chars::is_space;
use crate::document::{Document, Kind, Name, Node, Slice, Spellings};
use crate::projection::{State, Symbol, Symbols};

/// An element whose end has not been read, or the root.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub state: State,
    /// Its node or, if it is not live, that of its nearest live ancestor.
    node: u32,
    /// The number of nodes after that node's start tag.
    content: u32,
    kept: bool,
}

impl Frame {
    #[inline]
    pub fn wants_text(&self) -> bool {
        self.state.is(State::TEXT | State::TEXT_NODES)
    }

    /// What stands outside the root element is part of no copy.
    fn wants_misc(&self) -> bool {
        self.state.is(State::MISC_NODES) || self.state.is(State::WHOLE) && self.node > 0
    }
}

pub(super) struct Builder<'a> {
    source: &'a str,
    nodes: Vec<Node>,
    decoded: String,
    /// The node to which text belongs that follows with no markup between.
    run: Option<u32>,
    symbols: &'a Symbols,
    /// The targets of the processing instructions that are kept, and where each stands among them.
    targets: Vec<Name>,
    target_ids: HashMap<String, u32>,
}

impl<'a> Builder<'a> {
    /// The builder, and the frame of the root.
    pub fn new(source: &'a str, symbols: &'a Symbols, state: State) -> (Self, Frame) {
        let mut nodes = Vec::with_capacity((source.len() / 24).min(4096) + 1);
        nodes.push(Node::new(Kind::Root, 0, 0, 1, Slice::default(), 0));
        let (decoded, run, targets, target_ids) = Default::default();
        let root = Frame { state, node: 0, content: 1, kept: true };
        (Self { source, nodes, decoded, run, symbols, targets, target_ids }, root)
    }

    /// A finding on the root points at `first_tag`.
    pub fn finish(mut self, names: Vec<Name>, first_tag: usize) -> Document {
        self.nodes[0].end = self.len();
        self.nodes[0].at = first_tag as u32;
        let mut by_local = Vec::new();
        for (name, id) in names.iter().zip(0..).filter(|(name, _)| name.local_symbol != Symbol::default()) {
            let local = name.local_symbol.index();
            by_local.resize(by_local.len().max(local + 1), Spellings::None);
            by_local[local] = match by_local[local] {
                Spellings::None => Spellings::One(id, name.namespace_symbol),
                _ => Spellings::Several,
            };
        }
        Document {
            nodes: self.nodes,
            decoded: self.decoded,
            names,
            targets: self.targets,
            by_local,
            ..Document::default()
        }
    }

    fn len(&self) -> u32 {
        self.nodes.len() as u32
    }

    #[inline]
    fn push(&mut self, kind: Kind, name: u32, parent: u32, value: Slice, at: usize) -> u32 {
        let id = self.len();
        self.nodes.push(Node::new(kind, name, parent, id + 1, value, at));
        id
    }

    /// Text that is part of the source is not copied.
    #[inline]
    fn store(&mut self, text: &str) -> Slice {
        let mut start = text.as_ptr().addr().wrapping_sub(self.source.as_ptr().addr());
        if start >= self.source.len() {
            start = self.source.len() + self.decoded.len();
            self.decoded.push_str(text);
        }
        Slice { start: start as u32, len: text.len() as u32 }
    }

    #[inline]
    pub fn start(&mut self, parent: &Frame, state: State, name: u32, at: usize) -> Frame {
        self.run = None;
        if !state.is(State::LIVE) {
            return Frame { state, ..*parent };
        }
        let node = self.push(Kind::Element, name, parent.node, Slice::default(), at);
        Frame { state, node, content: node + 1, kept: state.is(State::KEPT) }
    }

    /// An attribute or a namespace declaration of a live element.
    #[inline]
    pub fn in_tag(&mut self, owner: &mut Frame, kind: Kind, name: u32, value: &str, at: usize) {
        let value = self.store(value);
        owner.content = self.push(kind, name, owner.node, value, at) + 1;
        owner.kept |= kind == Kind::Attribute;
    }

    #[inline]
    pub fn end(&mut self, frame: &Frame) {
        self.run = None;
        if frame.state.is(State::LIVE) {
            let end = self.len();
            let node = &mut self.nodes[frame.node as usize];
            node.end = end;
            if !frame.kept && end == frame.content && node.value.len == 0 {
                self.nodes.truncate(frame.node as usize);
            }
        }
    }

    #[inline(always)]
    pub fn text(&mut self, parent: &Frame, text: &str, at: usize) {
        if !parent.wants_text() || text.is_empty() {
            return;
        }
        if let Some(run) = self.run {
            return self.append(run, text);
        }
        let value = self.store(text);
        let is_first = self.len() == parent.content && self.nodes[parent.node as usize].value.len == 0;
        self.run = Some(if parent.state.is(State::TEXT_NODES) {
            self.push(Kind::Text, 0, parent.node, value, at)
        } else if is_first {
            self.nodes[parent.node as usize].value = value;
            parent.node
        } else {
            self.push(Kind::HiddenText, 0, parent.node, value, at)
        });
    }

    fn append(&mut self, run: u32, text: &str) {
        let value = &mut self.nodes[run as usize].value;
        if let Some(borrowed) = self.source.get(value.start as usize..(value.start + value.len) as usize) {
            value.start = (self.source.len() + self.decoded.len()) as u32;
            self.decoded.push_str(borrowed);
        }
        self.decoded.push_str(text);
        value.len += text.len() as u32;
    }

    pub fn comment(&mut self, parent: &Frame, text: &str, at: usize) {
        self.run = None;
        if parent.wants_misc() {
            let value = self.store(text);
            self.push(Kind::Comment, 0, parent.node, value, at);
        }
    }

    /// `text` is all between `<?` and `?>`.
    pub fn instruction(&mut self, parent: &Frame, text: &str, at: usize) {
        self.run = None;
        if parent.wants_misc() {
            let (target, data) = text.split_once(is_space).unwrap_or((text, ""));
            let name = *self.target_ids.entry_ref(target).or_insert_with(|| {
                self.targets.push(Name::of_target(target, self.symbols.get(target)));
                self.targets.len() as u32 - 1
            });
            let value = self.store(data.trim_start_matches(is_space));
            self.push(Kind::Instruction, name, parent.node, value, at);
        }
    }
}
