//! Document projection: which nodes the reader keeps.
//!
//! A projection is a tree of downward paths from a root. The reader keeps the nodes at their ends, and the ancestors of
//! all that it keeps.

mod states;

use hashbrown::HashMap;

pub(crate) use states::{Outline, State, States};

use crate::{Kind, Name};

/// A local name or namespace URI that a projection mentions. The default is any that it does not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

impl Symbol {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A symbol table, with which names are compared as numbers.
#[derive(Debug, Default)]
pub struct Symbols(HashMap<String, Symbol>);

impl Symbols {
    pub(crate) fn get(&self, text: &str) -> Symbol {
        self.0.get(text).copied().unwrap_or_default()
    }

    /// The symbol for a local name or a URI.
    pub fn intern(&mut self, text: &str) -> Symbol {
        let next = Symbol(self.0.len() as u32 + 1);
        *self.0.entry_ref(text).or_insert(next)
    }
}

/// A node test on symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeFilter {
    /// An element or an attribute.
    Named(Kind, NameTest),
    /// A text node.
    Text,
    /// A comment.
    Comment,
    /// A processing instruction, perhaps with this target.
    Instruction(Option<Symbol>),
    /// A root or an element.
    Parent,
    /// Any node that does not stand in a start tag.
    AnyKind,
    /// No node.
    Nothing,
}

/// A test on an expanded name. `None` is `*`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct NameTest {
    /// The URI.
    pub namespace: Option<Symbol>,
    /// The local name.
    pub local: Option<Symbol>,
}

impl NameTest {
    /// Whether a name passes.
    #[inline]
    pub fn accepts(self, name: &Name) -> bool {
        self.local.is_none_or(|local| local == name.local_symbol)
            && self.namespace.is_none_or(|namespace| namespace == name.namespace_symbol)
    }
}

/// How much of a node is needed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Need {
    /// Only that it is there if something below it is.
    #[default]
    Nothing,
    /// The node itself.
    Node,
    /// The text below it too.
    Value,
    /// All that is below it.
    Whole,
}

/// A path of a [`Projection`]. That of the root of role `n` is `n`.
pub type PathId = usize;

/// The nodes at the end of one downward path.
#[derive(Debug, Default)]
struct Path {
    /// The path before the last step, and whether that step goes to any depth.
    from: Option<(PathId, bool)>,
    role: usize,
    need: Need,
    /// The steps to children and attributes.
    near: Vec<(NodeFilter, PathId)>,
    /// The steps to descendants.
    deep: Vec<(NodeFilter, PathId)>,
    /// [`State::for_finding`] of all near steps, and of all deep ones.
    finds: [u32; 2],
}

/// The nodes to keep of documents. Each document is read in a numbered *role*, which has paths of its own.
#[derive(Debug)]
pub struct Projection {
    /// The names in the paths.
    pub symbols: Symbols,
    paths: Vec<Path>,
    steps: HashMap<(PathId, bool, NodeFilter), PathId>,
    /// Whether any node is needed whole, and with it the namespace declarations around it.
    pub(crate) keeps_declarations: bool,
}

impl Projection {
    /// Keeps only the root, in each of so many roles.
    pub fn new(symbols: Symbols, roles: usize) -> Self {
        let paths = (0..roles).map(|role| Path { role, ..Path::default() }).collect();
        Self { symbols, paths, steps: HashMap::new(), keeps_declarations: false }
    }

    /// Keeps all of a document in role 0.
    pub fn everything() -> Self {
        let mut projection = Self::new(Symbols::default(), 1);
        projection.need(0, Need::Whole);
        projection
    }

    /// The path with one more step: to descendants if it is `deep`, else to children or attributes.
    pub fn extend(&mut self, from: PathId, deep: bool, filter: NodeFilter) -> PathId {
        let paths = &mut self.paths;
        *self.steps.entry((from, deep, filter)).or_insert_with(|| {
            let new = paths.len();
            paths.push(Path { from: Some((from, deep)), role: paths[from].role, ..Path::default() });
            let Path { near, deep: far, finds, .. } = &mut paths[from];
            finds[usize::from(deep)] |= State::for_finding(filter);
            if deep { far } else { near }.push((filter, new));
            new
        })
    }

    /// Keeps at least this much of the nodes at the end of a path.
    pub fn need(&mut self, path: PathId, need: Need) {
        self.keeps_declarations |= need == Need::Whole;
        self.paths[path].need = self.paths[path].need.max(need);
    }

    /// The role at whose root a path starts.
    pub fn role(&self, path: PathId) -> usize {
        self.paths[path].role
    }

    /// The path without its last step, and whether that step is deep.
    pub fn before(&self, path: PathId) -> Option<(PathId, bool)> {
        self.paths[path].from
    }
}
