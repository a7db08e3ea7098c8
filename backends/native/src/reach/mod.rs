//! Which nodes a program can reach, so that the reader keeps no others.
//!
//! Every set in the program is described by a few downward paths from a root, which together form a tree. The
//! description may be too wide, never too narrow. The reader also keeps the ancestors of all that it keeps, so a
//! step upward asks for nothing.

mod analyse;
mod states;

use hashbrown::HashMap;
use patc_ir::Span;
use patc_ir::plan::{Axis, NodeTest};

pub(crate) use analyse::analyse;
pub(crate) use states::{State, States};

use crate::document::{Kind, Name};

/// A local name or namespace URI that the program mentions. The default is any that it does not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Default)]
pub(crate) struct Symbols(HashMap<String, Symbol>);

impl Symbols {
    pub fn get(&self, text: &str) -> Symbol {
        self.0.get(text).copied().unwrap_or_default()
    }

    fn add(&mut self, text: &str) -> Option<Symbol> {
        let next = Symbol(self.0.len() as u32 + 1);
        Some(*self.0.entry_ref(text).or_insert(next))
    }

    /// What a step picks, unless its test is newer than this crate.
    pub fn pick(&mut self, axis: Axis, test: &NodeTest) -> Option<Pick> {
        let (namespace, local) = match test {
            NodeTest::Name(name) => (self.add(&name.namespace), self.add(&name.local)),
            NodeTest::Namespace(name) => (self.add(&name.namespace), None),
            NodeTest::Local(local) => (None, self.add(local)),
            NodeTest::Any => (None, None),
            NodeTest::Text => return Some(if axis == Axis::Attribute { Pick::Nothing } else { Pick::Text }),
            NodeTest::Node => return Some(Pick::Parent),
            _ => return None,
        };
        let kind = if axis == Axis::Attribute { Kind::Attribute } else { Kind::Element };
        Some(Pick::Named(kind, NameTest { namespace, local }))
    }
}

/// A node test, ready to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pick {
    Named(Kind, NameTest),
    Text,
    /// A root or an element.
    Parent,
    Nothing,
}

/// `None` is `*`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct NameTest {
    pub namespace: Option<Symbol>,
    pub local: Option<Symbol>,
}

impl NameTest {
    #[inline]
    pub fn accepts(self, name: &Name) -> bool {
        self.local.is_none_or(|local| local == name.local_symbol)
            && self.namespace.is_none_or(|namespace| namespace == name.namespace_symbol)
    }
}

/// How much a program needs of a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Need {
    /// Only that it is there if something below it is.
    #[default]
    Nothing,
    Node,
    /// The text below it too.
    Value,
    /// All that is below it.
    Whole,
}

/// The nodes at the end of one downward path.
#[derive(Debug, Default)]
struct Path {
    /// The path before the last step, and whether that step goes to any depth.
    from: Option<(usize, bool)>,
    role: usize,
    need: Need,
    /// The steps to children and attributes.
    near: Vec<(Pick, usize)>,
    /// The steps to descendants.
    deep: Vec<(Pick, usize)>,
}

/// A name that the program looks for in the documents of one role.
#[derive(Debug)]
pub(crate) struct Sought {
    pub role: usize,
    pub kind: Kind,
    pub test: NameTest,
    pub name: patc_ir::plan::Name,
    pub span: Span,
}

#[derive(Debug, Default)]
pub(crate) struct Reach {
    pub symbols: Symbols,
    /// First the root for each role.
    paths: Vec<Path>,
    /// Whether anything is copied, which needs the namespace declarations around it.
    pub copies: bool,
    pub sought: Vec<Sought>,
}

impl Reach {
    /// The reach of a program that copies its main document.
    pub fn everything() -> Self {
        Self { paths: vec![Path { need: Need::Whole, ..Path::default() }], copies: true, ..Self::default() }
    }
}
