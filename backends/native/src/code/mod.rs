//! A plan in the form that the evaluator runs: one tree type for each type of value, and slots for variables.

mod calendar;
mod compile;
mod content;
mod expr;
mod function;
mod list;
mod matcher;
mod rules;
mod set;
mod twins;

use patc_ir::Severity;
use patc_ir::plan::{Aggregate, Arithmetic, Axis, Comparison, Heading, Name, Scalar};
use patc_ir::value::{Number, PartialDate, Picture};
use patc_xml::NodeFilter;

pub(crate) use compile::compile;
pub(crate) use matcher::Matcher;

use crate::eval::Atom;
use crate::survey::SiteId;

/// Where a variable that holds one node or member at a time is kept.
pub(crate) type Slot = usize;
/// An index into [`Code::definitions`].
pub(crate) type Named = usize;
/// Where the survey is told of what is missed, if anywhere.
pub(crate) type Watch = Option<SiteId>;

#[derive(Default)]
pub(crate) struct Code {
    pub slots: usize,
    pub definitions: Vec<Definition>,
    /// The definitions that are the same for every main document.
    pub constants: Vec<Named>,
    /// The items of each query, and the definitions that it has made.
    pub queries: Vec<(Vec<Piece>, std::ops::Range<Named>)>,
    /// Whether a survey wants to see all that the program passes over, also on paths that lead nowhere.
    pub is_watched: bool,
    /// Whether it reads documents whose names it computes.
    pub opens_files: bool,
    /// The modes of all transforms.
    pub modes: Vec<Mode>,
}

/// What a name stands for. It is computed when it is first used.
pub(crate) enum Definition {
    Set(Set),
    /// A set that is kept from one query to the next.
    Walk(Set),
    Value(Value),
    List(Members),
    Index(Box<Index>),
    /// A hash set of the members.
    Bag(Members),
    /// A key or the contents of one group, which an index or a grouping puts in place.
    OfGroup,
}

/// What a scan, an index or a grouping runs through.
pub(crate) enum Items {
    Nodes(Set),
    Members(Members),
}

pub(crate) enum Clause {
    Scan(Slot, Items),
    Group(Box<Grouping>),
    /// Forgets a definition whose variables have changed.
    Forget(Named),
    Filter(Test),
}

pub(crate) struct Grouping {
    /// Holds each item while it is gathered.
    pub slot: Slot,
    pub scope: Vec<Clause>,
    pub keys: Vec<(Named, Value)>,
    pub gathered: Vec<(Named, Items)>,
}

/// A set of nodes.
pub(crate) enum Set {
    /// The roots of the documents with one role.
    Roots(usize),
    Slot(Slot),
    Named(Named),
    /// A step down from a slot, without predicates.
    Below(Slot, Axis, NodeFilter),
    Step(Box<Step>),
    Filter(Box<Set>, Box<Predicate>),
    Union(Vec<Set>),
    Distinct(Box<Set>),
    /// The roots of the files at some URIs, and a further folder in which they may lie.
    Documents(Box<(Members, Value)>),
    Lookup(Box<Lookup>),
}

pub(crate) struct Step {
    pub from: Set,
    pub shape: Shape,
    pub axis: Axis,
    pub filter: NodeFilter,
    pub predicates: Vec<Predicate>,
}

/// What is known of the set from which a step starts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    Single,
    /// No node lies below another.
    Flat,
    Nested,
}

pub(crate) struct Predicate {
    pub slot: Slot,
    pub test: Test,
    pub positional: bool,
    pub needs_last: bool,
    /// No node after this position can pass.
    pub last_chance: u32,
    /// Whether the test is [`Test::Numbers`] of the position and a computed number that is the same for all nodes.
    pub has_place: bool,
}

/// A boolean.
pub(crate) enum Test {
    Value(Box<Value>),
    All(Vec<Test>),
    Any(Vec<Test>),
    Not(Box<Test>),
    NonEmpty(Set),
    /// Whether the node in a slot passes one of some tests.
    Passes(Slot, Vec<NodeFilter>),
    /// False only if no element has two children that pass the test.
    MayHaveTwins(NodeFilter),
    HasMember(Box<Members>),
    Missing(Box<Value>),
    Compare(Comparison, Box<[Members; 2]>),
    /// A comparison with one number on each side.
    Numbers(Comparison, Box<[Value; 2]>),
    /// Whether two strings are equal, or else differ.
    Equal(bool, Box<[Value; 2]>),
    Strings(fn(&str, &str) -> bool, Box<[Members; 2]>),
    Matches(Box<Members>, Box<Matcher>),
    IsRegex(Box<Computed>),
    MatchesComputed(Box<Value>, Box<Computed>),
    Exists(Vec<Clause>),
    Lookup(Box<Lookup>),
}

/// One value, which may be missing.
pub(crate) enum Value {
    Constant(Option<Atom<'static>>),
    Named(Named),
    Test(Test),
    /// A node as something to compare by identity.
    Node(Slot),
    /// The member of a list that is bound there.
    Member(Slot),
    /// The first member, or else this.
    FirstMember(Box<Members>, Option<Atom<'static>>),
    /// The string value of the first node, if there is one.
    First(Set),
    /// The same, with a look at the later nodes.
    FirstOfSeveral(Set, SiteId),
    NameOf(NamePart, Set, Watch),
    Convert(Scalar, Box<Value>, Watch),
    If(Test, Box<[Value; 2]>),
    Position(Slot),
    Last(Slot),
    Count(Set),
    CountMembers(Box<Members>),
    CountMatches(Vec<Clause>),
    Aggregate(Aggregate, Box<Members>),
    Arithmetic(Arithmetic, Box<[Value; 2]>),
    Numeric(fn(Number) -> Option<Number>, Box<Value>),
    OfTwoNumbers(fn(&Number, &Number) -> Option<Number>, Box<[Value; 2]>),
    Formatted(Box<Value>, Box<Picture>),
    /// A function to or from a date, which is missing if its argument is.
    Calendar(fn(Atom<'_>) -> Option<Atom<'static>>, Box<Value>),
    /// A part or an end of the partial date in a text.
    PartialDate(fn(PartialDate) -> Option<Atom<'static>>, Box<Value>, Watch),
    String(StringFunction, Vec<Value>),
    Join(Box<Members>, Box<Value>),
    FromCodepoints(Box<Members>),
    Replace(Box<Value>, Box<Matcher>, Vec<Replacement>),
    ReplaceComputed(Box<Value>, Box<Computed>),
    Lookup(Box<Lookup>),
}

/// A regular expression that is known only at run time.
pub(crate) struct Computed {
    pub pattern: Value,
    pub flags: Value,
    pub replacement: Option<Value>,
}

pub(crate) enum Replacement {
    Group(usize),
    Text(Value),
}

#[derive(Clone, Copy)]
pub(crate) enum NamePart {
    Written,
    Local,
    Namespace,
    File,
    Uri,
}

#[derive(Clone, Copy)]
pub(crate) enum StringFunction {
    Length,
    NormalizeSpace,
    Concat,
    Substring,
    Before,
    After,
    Translate,
    LowerCase,
    UpperCase,
    ElementName,
    AttributeName,
    ResolveUri,
}

/// Any number of values, none of them missing.
pub(crate) enum Members {
    One(Value),
    Named(Named),
    List(Vec<Members>),
    /// The values of nodes.
    Each(Scalar, Set, Watch),
    /// Nodes as something to compare by identity.
    Nodes(Set),
    /// Those of each match of a scope.
    Matches(Vec<Clause>, Box<Members>),
    Filter(Box<Members>, Box<Predicate>),
    Distinct(Box<Members>),
    Reverse(Box<Members>),
    IndexOf(Box<Members>, Value),
    Range(Box<[Value; 2]>),
    Codepoints(Value),
    Words(Value),
    Split(Value, Box<Matcher>),
    SplitComputed(Value, Box<Computed>),
    Lookup(Box<Lookup>),
}

pub(crate) struct Index {
    pub record: Slot,
    pub records: Items,
    pub keys: Vec<Members>,
    pub summary: Summary,
}

pub(crate) enum Summary {
    Records,
    Presence,
    Others,
    Values(Comparison, Members),
    Number { group: Named, value: Value, otherwise: Option<f64> },
    Running(Running),
}

/// An aggregate of `value` over the records for which `order comparison with` holds.
pub(crate) struct Running {
    pub comparison: Comparison,
    pub order: Members,
    pub aggregate: Aggregate,
    pub value: Value,
}

pub(crate) struct Lookup {
    pub index: Named,
    pub keys: Vec<Members>,
    pub with: Option<Members>,
}

/// A piece of the result.
pub(crate) enum Piece {
    Text(Value),
    Copy(Set, Vec<Edit>),
    Element(NewName, Vec<Attribute>, Vec<Piece>),
    For(Loop),
    If(Test, Vec<Piece>, Vec<Piece>),
    Value(Value),
    Finding(Severity, Set, Value),
    /// The node, the message and the notes.
    Assertion(Box<(Heading, Set, Value, Vec<Value>)>),
    File(Value, Vec<Piece>),
    Sequence(Vec<Piece>),
    Apply(Box<Apply>),
}

pub(crate) struct Apply {
    /// An index into [`Code::modes`].
    pub mode: usize,
    pub node: Set,
    pub position: Option<Value>,
    pub last: Option<Value>,
}

pub(crate) struct Mode {
    pub rules: Vec<Rule>,
    /// The place of the first rule that can match a text node, as every second node of mixed content is.
    pub for_text: usize,
}

pub(crate) struct Rule {
    /// `None` is for the root.
    pub filter: Option<NodeFilter>,
    /// It has a slot of its own for the node, since it can be tested while the rule is at work on another.
    pub condition: Option<(Slot, Test)>,
    pub body: Vec<Piece>,
    /// Whether the body applies rules, so that this one can be entered again while it is at work.
    pub applies: bool,
    /// The slots of the body, that of its node first, and the names that depend on them.
    pub slots: std::ops::Range<Slot>,
    pub names: Vec<Named>,
}

pub(crate) struct Loop {
    pub scope: Vec<Clause>,
    /// With each key, whether it is descending.
    pub order: Vec<(Value, bool)>,
    pub row: Option<Row>,
    pub body: Vec<Piece>,
}

/// Where the number of a loop's match is kept.
pub(crate) struct Row {
    pub slot: Slot,
    pub needs_last: bool,
    /// No row after this one gives anything.
    pub last_chance: u32,
}

pub(crate) enum NewName {
    Fixed(Name),
    Computed(String, Value),
    Of(Set),
    /// With the namespaces of that element.
    Like(Set),
}

pub(crate) enum Attribute {
    New(Box<(NewName, Value, Option<Test>)>),
    Copy(Set),
}

pub(crate) struct Edit {
    pub nodes: Set,
    /// `None` drops the nodes.
    pub change: Option<Change>,
}

pub(crate) struct Change {
    pub slot: Slot,
    pub name: Option<NewName>,
    pub attributes: Vec<Attribute>,
    pub before: Vec<Piece>,
    pub after: Vec<Piece>,
}
