//! Runs compiled code on documents.
//!
//! Sets and lists are not built but visited, and a visitor can stop the visit. Only named values, indexes and sets
//! that need sorting take memory.

mod atom;
mod axis;
mod buckets;
mod compare;
mod computed;
mod content;
mod copy;
mod cost;
mod files;
mod groups;
mod index;
mod list;
mod position;
mod rows;
mod rules;
mod scope;
mod set;
mod step;
mod strings;
mod value;
mod watch;

use std::cell::Cell;
use std::ops::{ControlFlow, Deref, Range};
use std::rc::Rc;

use patc_xml::{Document, NodeFilter, Tags};
use smallvec::SmallVec;

pub(crate) use atom::Atom;
pub use cost::steps_taken;
pub(crate) use files::Files;

use self::computed::Regexes;
use crate::code::{Code, Definition, Named};
use crate::survey::Notes;

/// `Break` stops a visit.
type Flow = ControlFlow<()>;
const GO_ON: Flow = ControlFlow::Continue(());
const STOP: Flow = ControlFlow::Break(());

fn stop_if(found: bool) -> Flow {
    if found { STOP } else { GO_ON }
}

type Visitor<'v, 'a, T> = &'v mut dyn FnMut(&mut Eval<'a>, T) -> Flow;
type Nodes = SmallVec<[NodeId; 4]>;

/// Ordered as in the language. The main documents come first, and then the inputs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId {
    pub document: u32,
    pub node: u32,
}

/// A value, with the node that was read last for it.
#[derive(Clone, Default)]
pub(crate) struct Traced<'a> {
    atom: Option<Atom<'a>>,
    source: Option<NodeId>,
}

/// The value of a definition.
pub(crate) enum Known<'a> {
    Set(Nodes),
    Value(Traced<'a>),
    /// No member is missing.
    List(Vec<Traced<'a>>),
    Index(Box<index::Table<'a>>),
}

/// What is the same for every main document.
pub(crate) struct Shared<'a> {
    code: &'a Code,
    pub inputs: &'a [Document],
    /// The documents of each role.
    roles: Vec<Range<u32>>,
    constants: Vec<Option<Known<'a>>>,
    regexes: Regexes,
    gave_up: bool,
    /// What was noticed while the constants were computed.
    pub notes: Notes,
}

/// A known value that stays valid while the evaluator goes on.
enum Held<'a> {
    Constant(&'a Known<'a>),
    Local(Rc<Known<'a>>),
}

#[derive(Clone, Copy, Default)]
struct Binding {
    node: NodeId,
    position: u32,
    last: u32,
}

pub(crate) struct Eval<'a> {
    code: &'a Code,
    mains: &'a [Document],
    inputs: &'a [Document],
    roles: Vec<Range<u32>>,
    constants: &'a [Option<Known<'a>>],
    slots: Vec<Binding>,
    /// For each slot that ranges over a list, its member.
    bound_members: Vec<Traced<'a>>,
    known: Vec<Option<Rc<Known<'a>>>>,
    frames: rules::Frames<'a>,
    regexes: Regexes,
    pub files: Option<Files<'a>>,
    /// The element whose namespaces the innermost new element has.
    copied: Option<NodeId>,
    /// Whether a regular expression ran into its limit. No answer counts after that.
    pub gave_up: bool,
    pub notes: Notes,
    /// The node from which the string at hand comes.
    last_read: Cell<Option<NodeId>>,
}

impl<'a> Shared<'a> {
    /// `inputs` are ordered by their roles, of which there are `roles`. Of `mains` only the number counts.
    pub fn new(code: &'a Code, inputs: &'a [Document], roles: usize, mains: &'a [Document]) -> Self {
        let first_of = |role| (mains.len() + inputs.partition_point(|input| input.role() < role)) as u32;
        let of_inputs = (1..=roles).map(|role| first_of(role)..first_of(role + 1));
        let roles = std::iter::once(0..mains.len() as u32).chain(of_inputs).collect();
        let mut eval = Eval::with(code, mains, inputs, roles, &[]);
        for &named in &code.constants {
            eval.known(named);
        }
        let mut constants: Vec<_> = eval.known.iter().map(|_| None).collect();
        for &named in &code.constants {
            constants[named] = eval.known[named].take().and_then(Rc::into_inner);
        }
        Self {
            code,
            inputs,
            roles: eval.roles,
            constants,
            regexes: eval.regexes,
            gave_up: eval.gave_up,
            notes: eval.notes,
        }
    }

    /// The number of main documents.
    pub fn mains(&self) -> usize {
        self.roles[0].len()
    }
}

impl<'a> Deref for Held<'a> {
    type Target = Known<'a>;

    fn deref(&self) -> &Known<'a> {
        match self {
            Self::Constant(known) => known,
            Self::Local(known) => known,
        }
    }
}

impl<'a> Eval<'a> {
    /// There must be as many `mains` as `shared` was made for.
    pub fn new(shared: &'a Shared<'a>, mains: &'a [Document]) -> Self {
        let eval = Self::with(shared.code, mains, shared.inputs, shared.roles.clone(), &shared.constants);
        Self { gave_up: shared.gave_up, regexes: shared.regexes.clone(), ..eval }
    }

    fn with(
        code: &'a Code,
        mains: &'a [Document],
        inputs: &'a [Document],
        roles: Vec<Range<u32>>,
        constants: &'a [Option<Known<'a>>],
    ) -> Self {
        let (slots, known) = (vec![Binding::default(); code.slots], vec![None; code.definitions.len()]);
        Self {
            code,
            mains,
            inputs,
            roles,
            constants,
            slots,
            bound_members: vec![Traced::default(); code.slots],
            known,
            frames: rules::Frames::default(),
            regexes: Regexes::default(),
            files: None,
            copied: None,
            gave_up: false,
            notes: Notes::default(),
            last_read: Cell::new(None),
        }
    }

    /// Frees what one query has computed.
    pub fn forget(&mut self, definitions: Range<Named>) {
        let own = definitions.filter(|&named| !matches!(self.code.definitions[named], Definition::Walk(_)));
        own.for_each(|named| self.known[named] = None);
    }

    /// Whether no document has a node that passes a test. Rule sets ask for many names that a document lacks.
    #[inline]
    fn lacks(&self, filter: NodeFilter) -> bool {
        self.is_sure_of_all(|document| matches!(document.tags(filter), Tags::None))
    }

    /// Whether all documents are known and few, and something holds for each.
    #[inline]
    fn is_sure_of_all(&self, holds: impl Fn(&Document) -> bool) -> bool {
        const FEW: usize = 8;
        self.mains.len() + self.inputs.len() <= FEW
            && self.mains.iter().all(&holds)
            && self.inputs.iter().all(&holds)
            && !self.code.opens_files
    }

    #[inline]
    fn document(&self, id: NodeId) -> &'a Document {
        let at = id.document as usize;
        self.mains.get(at).unwrap_or_else(|| self.further_document(at - self.mains.len()))
    }

    fn further_document(&self, at: usize) -> &'a Document {
        match &self.files {
            Some(files) if at >= self.inputs.len() => files.documents[at - self.inputs.len()],
            _ => &self.inputs[at],
        }
    }

    #[inline]
    fn known(&mut self, named: Named) -> Held<'a> {
        if let Some(Some(constant)) = self.constants.get(named) {
            return Held::Constant(constant);
        }
        Held::Local(match &self.known[named] {
            Some(known) => Rc::clone(known),
            None => self.compute(named),
        })
    }

    fn compute(&mut self, named: Named) -> Rc<Known<'a>> {
        let known = Rc::new(match &self.code.definitions[named] {
            Definition::Set(set) | Definition::Walk(set) => Known::Set(self.collect(set)),
            Definition::Value(value) => Known::Value(self.traced(value)),
            Definition::List(members) => Known::List(self.traced_list(members)),
            Definition::Index(index) => Known::Index(Box::new(self.index(index))),
            Definition::Bag(members) => Known::Index(Box::new(self.bag(members))),
            Definition::OfGroup => Known::Set(Nodes::new()),
        });
        self.known[named] = Some(Rc::clone(&known));
        known
    }
}
