//! The kinds of node, each with its arguments in order.

use crate::Severity;
use crate::plan::{Aggregate, Arithmetic, Axis, Comparison, Function, Name, NodeTest, Scalar, Type};

/// What a node does. Those without a comment mean what their namesakes in the plan mean.
///
/// A *scope* is a run of `Scan`, `Let` and `Where` arguments; each binds its variable for the arguments after it.
#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    Root,
    Input {
        name: String,
        collection: bool,
    },
    Param(String, Scalar),
    /// One node for each variable: its binder and all its uses have an edge to it.
    Variable {
        name: String,
        written: bool,
    },
    String(String),
    Number(f64),
    Boolean(bool),
    List,

    /// set, predicate…
    Step(Axis, NodeTest),
    /// set, predicate
    Filter,
    /// variable, boolean
    Predicate,
    /// variable
    Position,
    /// variable
    Last,
    Union,

    Convert(Scalar),
    Each(Scalar),
    And,
    Or,
    Not,
    Compare(Comparison),
    Matches {
        pattern: String,
        ignore_case: bool,
    },
    Arithmetic(Arithmetic),
    Call(Function),
    If,

    /// variable, set
    Scan,
    /// variable, value or set or index
    Let,
    /// boolean
    Where,
    /// scope
    Exists,
    /// scope, boolean
    Forall,
    /// scope
    Count,
    /// scope, number
    Aggregate(Aggregate),

    /// a `Scan` of the records, `Keys`, and what `Keep` asks for
    Index(Keep),
    /// key…
    Keys,
    /// variable for the group, number
    PerGroup,
    /// an `Index` or a variable for one, `Keys`, and what the summary is compared with
    Lookup(Type),

    /// content… or attribute…
    Sequence,
    Text,
    Copy,
    /// element, edit…
    Edited,
    /// set, and a `Change` unless the nodes are dropped
    Edit,
    /// variable, then sequences of attributes, of content before and of content after
    Change(Option<Name>),
    /// a name, then sequences of attributes and of content
    Element,
    /// a name, string, optional boolean
    Attribute,
    /// set of attributes
    CopyAttributes,
    FixedName(Name),
    /// string
    ComputedName {
        namespace: String,
    },
    /// element
    NameOf,
    /// scope, sort key…, sequence
    For,
    /// value or set
    SortKey {
        descending: bool,
    },
    /// boolean, sequence, sequence
    Choose,
    Value,
    /// set, string
    Finding(Severity),
    /// string, sequence
    File,
    /// `Let`…, sequence of items
    Query,
}

/// What an index keeps: see [`Summary`](crate::plan::Summary).
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keep {
    Records,
    Presence,
    Others,
    /// The index's last argument gives the values.
    Values(Comparison),
    /// The index's last argument is a `PerGroup`.
    Number {
        otherwise: Option<f64>,
    },
}

impl Op {
    /// Whether the first argument is a variable that this node binds.
    pub fn binds(&self) -> bool {
        self.binds_onward() || matches!(self, Self::Predicate | Self::PerGroup | Self::Change(_))
    }

    /// Whether the variable is bound for the siblings after this node, and not for its own arguments.
    pub fn binds_onward(&self) -> bool {
        matches!(self, Self::Scan | Self::Let)
    }

    pub fn is_clause(&self) -> bool {
        matches!(self, Self::Scan | Self::Let | Self::Where)
    }

    /// Whether its arguments start with a scope that the user could have written.
    pub fn has_scope(&self) -> bool {
        matches!(self, Self::Exists | Self::Forall | Self::Count | Self::Aggregate(_) | Self::For)
    }

    pub fn is_literal(&self) -> bool {
        matches!(self, Self::String(_) | Self::Number(_) | Self::Boolean(_))
    }
}
