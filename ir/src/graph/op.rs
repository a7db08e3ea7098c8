//! The kinds of node, each with its operands by name.

use std::hash::{Hash, Hasher};

use super::Id;
use crate::Severity;
use crate::plan::{Aggregate, Arithmetic, Axis, Comparison, Function, Heading, Name, NodeTest, Scalar, Type};

/// What a node does. Those without a comment mean what their namesakes in the plan mean.
///
/// A `scope` is a list of clauses: `Scan`, `Let` and `Where`. A clause binds its variable for the later clauses, and for
/// the operands after the scope.
#[derive(Clone, Debug, PartialEq)]
#[rustfmt::skip]
pub enum Op {
    Root,
    /// With `together`, it is the collection of the main documents.
    Input { name: String, collection: bool, together: bool },
    Param { name: String, scalar: Scalar },
    /// One node for each variable, to which the node that binds it and all its uses lead.
    Variable { name: String, written: bool },
    String(String),
    Number(f64),
    Boolean(bool),
    List(Vec<Id>),
    Concatenation(Vec<Id>),

    Step { from: Id, axis: Axis, test: NodeTest, predicates: Vec<Id> },
    /// `set` may be a list, here and in a `Scan`.
    Filter { set: Id, predicate: Id },
    Predicate { variable: Id, condition: Id },
    /// Of the variable of a predicate, a row or a rule.
    Position(Id),
    /// Of the variable of a predicate, a row or a rule.
    Last(Id),
    Union(Vec<Id>),

    Convert(Scalar, Id),
    Each(Scalar, Id),
    And(Vec<Id>),
    Or(Vec<Id>),
    Not(Id),
    Compare { comparison: Comparison, left: Id, right: Id },
    Matches { text: Id, pattern: String, ignore_case: bool },
    /// Only a replacement has `pieces`, each a string or a `Captured`.
    Regex { text: Id, pattern: String, ignore_case: bool, multiline: bool, action: Search, pieces: Vec<Id> },
    /// What a group of a regular expression matched.
    Captured(usize),
    Arithmetic { operator: Arithmetic, left: Id, right: Id },
    /// [`Graph::as_call`](super::Graph::as_call) takes its arguments apart.
    Call(Function, Vec<Id>),
    If { condition: Id, yes: Id, no: Id },

    Scan { variable: Id, set: Id },
    /// Names a value, a set or an index.
    Let { variable: Id, value: Id },
    Where(Id),
    Exists { scope: Vec<Id> },
    Forall { scope: Vec<Id>, condition: Id },
    Count { scope: Vec<Id> },
    Aggregate { aggregate: Aggregate, scope: Vec<Id>, value: Id },
    Collect { scope: Vec<Id>, value: Id },

    /// The groups of the matches, for the only `Scan` of a `For`. `names` are those of the keys, then of the gathered.
    Groups { scope: Vec<Id>, keys: Vec<Id>, gathered: Vec<Id>, names: Vec<String> },
    /// What has the name at `place`, of a variable that ranges over `Groups`.
    Field { group: Id, place: usize, ty: Type, approximate: bool },

    /// `scan` binds each record for the keys and for what is kept.
    Index { scan: Id, keys: Vec<Id>, keep: Keep },
    /// A number that is computed from `group`, the records with one key.
    PerGroup { group: Id, value: Id },
    /// `index` is an `Index`, or a variable for one.
    Lookup { index: Id, keys: Vec<Id>, with: Option<Id>, answer: Type },

    /// Pieces of content, or attributes.
    Sequence(Vec<Id>),
    Text(Id),
    Copy(Id),
    Edited { element: Id, edits: Vec<Id> },
    /// Without a change, the nodes are dropped.
    Edit { set: Id, change: Option<Id> },
    /// `attributes`, `before` and `after` are sequences.
    Change { variable: Id, name: Option<Name>, attributes: Id, before: Id, after: Id },
    /// `attributes` and `content` are sequences.
    Element { name: Id, attributes: Id, content: Id },
    Attribute { name: Id, value: Id, condition: Option<Id> },
    CopyAttributes(Id),
    FixedName(Name),
    ComputedName { namespace: String, local: Id },
    NameOf(Id),
    Like(Id),
    /// `body` is a sequence.
    For { scope: Vec<Id>, order: Vec<Id>, body: Id },
    /// The only member of the body of a `For` whose matches are numbered. `body` is a sequence.
    Row { variable: Id, body: Id },
    SortKey { key: Id, descending: bool },
    /// `yes` and `no` are sequences.
    Choose { condition: Id, yes: Id, no: Id },
    Value(Id),
    Finding { severity: Severity, node: Id, message: Id },
    Assertion { heading: Box<Heading>, node: Id, message: Id, notes: Vec<Id> },
    /// `items` is a sequence.
    File { name: Id, items: Id },
    /// `start` is a sequence. `modes` has the name of each mode, and `rules` are in the order in which they are tried.
    Transform { modes: Vec<String>, start: Id, rules: Vec<Id> },
    /// `body` is a sequence.
    Rule { mode: usize, variable: Id, test: NodeTest, condition: Id, body: Id },
    Apply { mode: usize, node: Id, position: Option<Id>, last: Option<Id> },
    /// `shared` is a scope of `Let`s, and `items` a sequence.
    Query { shared: Vec<Id>, items: Id },
}

/// What an index keeps: see [`Summary`](crate::plan::Summary).
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keep {
    Records,
    Presence,
    Others,
    Values { comparison: Comparison, values: Id },
    Number { per_group: Id, otherwise: Option<f64> },
    Running { comparison: Comparison, order: Id, aggregate: Option<(Aggregate, Id)> },
}

/// What is done with a regular expression: see [`RegexAction`](crate::plan::RegexAction).
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Search {
    Test,
    Split,
    Replace,
}

/// Calls `$visit` with the name of each operand and a reference to it, in the order in which variables come into
/// scope. It serves for `&Op` and for `&mut Op`.
macro_rules! visit_operands {
    ($op:expr, $visit:ident) => {{
        macro_rules! one {
            ($field:ident) => {
                $visit(stringify!($field), $field)
            };
        }
        macro_rules! all {
            ($field:ident) => {
                IntoIterator::into_iter($field).for_each(|operand| $visit(stringify!($field), operand))
            };
        }
        match $op {
            Op::Root | Op::Input { .. } | Op::Param { .. } | Op::Variable { .. } | Op::FixedName(_) => {}
            Op::String(_) | Op::Number(_) | Op::Boolean(_) | Op::Captured(_) => {}
            Op::List(members) | Op::Union(members) | Op::And(members) | Op::Or(members) => all!(members),
            Op::Regex { text, pieces, .. } => _ = (one!(text), all!(pieces)),
            Op::Groups { scope, keys, gathered, .. } => _ = (all!(scope), all!(keys), all!(gathered)),
            Op::Field { group, .. } => one!(group),
            Op::Row { body, .. } => one!(body),
            Op::Sequence(members) | Op::Concatenation(members) => all!(members),
            Op::Call(_, arguments) => all!(arguments),
            Op::Position(variable) | Op::Last(variable) => one!(variable),
            Op::Convert(_, value) | Op::Let { value, .. } | Op::PerGroup { value, .. } => one!(value),
            Op::Text(text) | Op::Value(text) | Op::Matches { text, .. } => one!(text),
            Op::Each(_, set) | Op::Scan { set, .. } | Op::Copy(set) | Op::CopyAttributes(set) => one!(set),
            Op::Not(condition) | Op::Where(condition) | Op::Predicate { condition, .. } => one!(condition),
            Op::ComputedName { local, .. } => one!(local),
            Op::NameOf(element) | Op::Like(element) => one!(element),
            Op::SortKey { key, .. } => one!(key),
            Op::Step { from, predicates, .. } => _ = (one!(from), all!(predicates)),
            Op::Filter { set, predicate } => _ = (one!(set), one!(predicate)),
            Op::Compare { left, right, .. } | Op::Arithmetic { left, right, .. } => _ = (one!(left), one!(right)),
            Op::If { condition, yes, no } | Op::Choose { condition, yes, no } => {
                _ = (one!(condition), one!(yes), one!(no))
            }
            Op::Exists { scope } | Op::Count { scope } => all!(scope),
            Op::Forall { scope, condition } => _ = (all!(scope), one!(condition)),
            Op::Aggregate { scope, value, .. } | Op::Collect { scope, value } => _ = (all!(scope), one!(value)),
            Op::Index { scan, keys, keep } => {
                _ = (one!(scan), all!(keys));
                match keep {
                    Keep::Records | Keep::Presence | Keep::Others => {}
                    Keep::Values { values, .. } => one!(values),
                    Keep::Number { per_group, .. } => one!(per_group),
                    Keep::Running { order, aggregate, .. } => {
                        one!(order);
                        if let Some((_, value)) = aggregate {
                            one!(value)
                        }
                    }
                }
            }
            Op::Lookup { index, keys, with, .. } => _ = (one!(index), all!(keys), all!(with)),
            Op::Edited { element, edits } => _ = (one!(element), all!(edits)),
            Op::Edit { set, change } => _ = (one!(set), all!(change)),
            Op::Change { attributes, before, after, .. } => _ = (one!(attributes), one!(before), one!(after)),
            Op::Element { name, attributes, content } => _ = (one!(name), one!(attributes), one!(content)),
            Op::Attribute { name, value, condition } => _ = (one!(name), one!(value), all!(condition)),
            Op::For { scope, order, body } => _ = (all!(scope), all!(order), one!(body)),
            Op::Finding { node, message, .. } => _ = (one!(node), one!(message)),
            Op::Assertion { node, message, notes, .. } => _ = (one!(node), one!(message), all!(notes)),
            Op::File { name, items } => _ = (one!(name), one!(items)),
            Op::Transform { start, rules, .. } => _ = (one!(start), all!(rules)),
            Op::Rule { condition, body, .. } => _ = (one!(condition), one!(body)),
            Op::Apply { node, position, last, .. } => _ = (one!(node), all!(position), all!(last)),
            Op::Query { shared, items } => _ = (all!(shared), one!(items)),
        }
    }};
}

impl Op {
    /// Hashes enough of what it does, apart from its operands, to tell most nodes apart.
    pub(super) fn hash_alone(&self, state: &mut impl Hasher) {
        std::mem::discriminant(self).hash(state);
        match self {
            Self::String(text) => text.hash(state),
            Self::Number(number) => (number + 0.0).to_bits().hash(state),
            Self::Step { axis, test: NodeTest::Name(name), .. } => (axis, &name.local).hash(state),
            Self::Step { axis, .. } => axis.hash(state),
            Self::Call(function, _) => function.hash(state),
            Self::Compare { comparison, .. } => comparison.hash(state),
            _ => {}
        }
    }

    /// Whether it is what `/` stands for: the root of the main document, or those of all.
    pub fn is_main_root(&self) -> bool {
        matches!(self, Self::Root | Self::Input { together: true, .. })
    }

    /// Visits each operand with its name. The variable that a node binds is no operand.
    #[inline]
    pub fn for_each_operand(&self, mut visit: impl FnMut(&'static str, Id)) {
        let mut visit = |name, operand: &Id| visit(name, *operand);
        visit_operands!(self, visit)
    }

    /// Puts what `change` gives in the place of each operand.
    pub fn map_operands(&mut self, mut change: impl FnMut(Id) -> Id) {
        let mut visit = |_, operand: &mut Id| *operand = change(*operand);
        visit_operands!(self, visit)
    }

    /// The variable that it binds for its own operands.
    pub fn bound_inside(&self) -> Option<Id> {
        match *self {
            Self::Predicate { variable, .. } | Self::Change { variable, .. } => Some(variable),
            Self::Row { variable, .. } | Self::Rule { variable, .. } => Some(variable),
            Self::PerGroup { group, .. } => Some(group),
            _ => None,
        }
    }

    /// The variable that it binds for the operands that follow it in the node above.
    pub fn bound_onward(&self) -> Option<Id> {
        self.as_binding().map(|(variable, _)| variable)
    }

    /// The variable that it binds in either way.
    pub fn bound(&self) -> Option<Id> {
        self.bound_inside().or(self.bound_onward())
    }

    /// Makes it bind `new` in the place of the variable that it binds.
    pub(super) fn rebind(&mut self, new: Id) {
        match self {
            Self::Scan { variable, .. } | Self::Let { variable, .. } => *variable = new,
            Self::Predicate { variable, .. } | Self::Change { variable, .. } => *variable = new,
            Self::Row { variable, .. } | Self::Rule { variable, .. } => *variable = new,
            Self::PerGroup { group, .. } => *group = new,
            _ => {}
        }
    }

    /// The variable of a `Scan` or a `Let`, and its set or value.
    pub fn as_binding(&self) -> Option<(Id, Id)> {
        match *self {
            Self::Scan { variable, set: value } | Self::Let { variable, value } => Some((variable, value)),
            _ => None,
        }
    }

    pub fn is_clause(&self) -> bool {
        matches!(self, Self::Scan { .. } | Self::Let { .. } | Self::Where(_))
    }

    /// Its clauses, if it has a scope.
    pub fn clauses(&self) -> Option<&[Id]> {
        match self {
            Self::Exists { scope } | Self::Count { scope } | Self::Query { shared: scope, .. } => Some(scope),
            Self::Forall { scope, .. } | Self::Aggregate { scope, .. } | Self::For { scope, .. } => Some(scope),
            Self::Collect { scope, .. } | Self::Groups { scope, .. } => Some(scope),
            _ => None,
        }
    }

    pub(super) fn clauses_mut(&mut self) -> Option<&mut Vec<Id>> {
        match self {
            Self::Exists { scope } | Self::Count { scope } | Self::Query { shared: scope, .. } => Some(scope),
            Self::Forall { scope, .. } | Self::Aggregate { scope, .. } | Self::For { scope, .. } => Some(scope),
            Self::Collect { scope, .. } | Self::Groups { scope, .. } => Some(scope),
            _ => None,
        }
    }

    /// Whether it has a scope that the user could have written, which that of a `Query` is not.
    pub fn has_pattern(&self) -> bool {
        self.clauses().is_some() && !matches!(self, Self::Query { .. })
    }

    pub fn is_literal(&self) -> bool {
        matches!(self, Self::String(_) | Self::Number(_) | Self::Boolean(_))
    }
}
