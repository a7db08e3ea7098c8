//! Expressions.

use std::fmt;

use super::{Function, Index, Name, RegexCall, Scalar, Type};
use crate::Span;
use crate::value::{Number, Picture};

/// A variable.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Var {
    /// Counts from 0 in each query, and differs for each place that binds a variable.
    pub id: usize,
    /// An XML name without a colon: the user's where there is one. It hides no visible variable, param or input.
    pub name: String,
    /// Whether the user wrote the name.
    pub written: bool,
    /// What it holds.
    pub ty: Type,
}

/// One line of a scope. A scope is a list of these, each of which sees the variables before it.
///
/// Its matches come in the order of nested loops. Without a scan it has one match, or none if a filter fails.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Clause {
    /// Binds each node of a set in turn, or since version 3 each member of a list.
    Scan(Var, Expr),
    /// Names a value or a set, or since version 3 a list.
    Let(Var, Expr),
    /// Names an index.
    Index(Var, Box<Index>),
    /// Keeps the matches for which a boolean holds.
    Filter(Expr),
    /// Binds the variables of each group in turn. Since version 3.
    ///
    /// It stands only in the scope of a [`Content::For`](super::Content::For), where no other clause loops.
    Group(Box<Grouping>),
    /// Numbers the matches. Since version 3.
    ///
    /// It stands only last in the scope of a [`Content::For`](super::Content::For). In the content, and not in the sort
    /// keys, [`ExprKind::Position`] of the variable is the place of the match after sorting, and [`ExprKind::Last`] the
    /// number of matches. The variable has no other use.
    Row(Var),
}

/// The matches of a scope, in groups that agree in all keys. Groups come in the order of their first matches.
///
/// The variables of the scope are visible only in the expressions here.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Grouping {
    /// What gives the matches.
    pub scope: Vec<Clause>,
    /// One or more: a variable for the group's key, and the key of a match. That is a value, and neither a boolean nor
    /// approximate. Missing values agree with each other.
    pub keys: Vec<(Var, Expr)>,
    /// A variable for all that an expression gives for the matches of the group: the union of sets, or the list of values
    /// and members in the order of the matches.
    pub gathered: Vec<(Var, Expr)>,
}

impl Clause {
    /// The variable that it binds, unless it binds none or several.
    #[doc(hidden)]
    pub fn var(&self) -> Option<&Var> {
        match self {
            Self::Scan(var, _) | Self::Let(var, _) | Self::Index(var, _) | Self::Row(var) => Some(var),
            Self::Filter(_) | Self::Group(_) => None,
        }
    }
}

/// A condition on each node of a set, or each member of a list.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Predicate {
    /// The node or member: XPath's `.`, but predicates inside this one can mention it too.
    pub var: Var,
    /// A boolean.
    pub condition: Expr,
    /// Whether the condition has [`ExprKind::Position`] or [`ExprKind::Last`] of `var`.
    pub positional: bool,
}

impl Predicate {
    /// What the position is to equal, if that is all that the predicate asks: a number or the size.
    #[doc(hidden)]
    pub fn place(&self) -> Option<&Expr> {
        let ExprKind::Compare(Comparison::Equal, left, right) = &self.condition.kind else { return None };
        let is_place = |(position, place): &(&Expr, &Expr)| match (&position.kind, &place.kind) {
            (ExprKind::Position(of), ExprKind::Number(at)) => *of == self.var && at.fract() == 0.0 && at.abs() < 1e9,
            (ExprKind::Position(of), ExprKind::Last(among)) => *of == self.var && *among == self.var,
            _ => false,
        };
        [(&**left, &**right), (right, left)].into_iter().find(is_place).map(|(_, place)| place)
    }
}

/// An expression with its type and its place in the source.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expr {
    /// What it does.
    pub kind: ExprKind,
    /// What it gives.
    pub ty: Type,
    /// Whether it is a double, or a list of them. Other numbers are exact.
    ///
    /// [`Function::Approximate`] and [`Aggregate::Avg`] make such numbers. Arithmetic, [`Function::Negate`],
    /// [`Function::Abs`], aggregates, lists, `If` and variables pass them on, and never mix them with exact ones.
    /// In the end only [`Function::Missing`] and the functions that make them exact, such as [`Function::Significant`], take them.
    pub approximate: bool,
    /// Where it was written.
    pub span: Span,
}

#[doc(hidden)]
impl Expr {
    /// For an exact quotient, the reciprocal of the divisor. Engines cut the digits of a quotient, but not of a product.
    pub fn exact_factor(&self) -> Option<Number> {
        match &self.kind {
            ExprKind::Arithmetic(Arithmetic::Divide, _, divisor) if !self.approximate => {
                divisor.literal()?.reciprocal()
            }
            _ => None,
        }
    }

    /// The number that it is, if that is written out.
    pub fn literal(&self) -> Option<Number> {
        match &self.kind {
            ExprKind::Number(literal) => Some(Number::from_literal(*literal)),
            ExprKind::Convert(Scalar::Number, from) if let ExprKind::String(text) = &from.kind => Number::parse(text),
            _ => None,
        }
    }

    /// The picture that the second argument of [`Function::FormatNumber`] is.
    pub fn picture(&self) -> Option<Picture> {
        if let ExprKind::String(text) = &self.kind { Picture::parse(text).ok() } else { None }
    }
}

/// What an expression does. No conversion is implicit: each operand has the type that is named here.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ExprKind {
    /// The root of the main document.
    Root,
    /// The root or roots of one of [`Plan::inputs`](super::Plan::inputs).
    Input(String),
    /// One of [`Plan::params`](super::Plan::params).
    Param(String),
    /// A variable of a scope, a predicate, an index or an edit around this.
    Var(Var),
    /// A string of characters that XML can hold.
    String(String),
    /// The shortest decimal that reads as this double, which is how Rust prints it. A literal with more digits is a
    /// string that is converted.
    Number(f64),
    /// True or false.
    Boolean(bool),
    /// Values of one type, none of which depends on a document.
    List(Vec<Expr>),
    /// Two or more values and lists of one type, as one list. Since version 3.
    Concatenation(Vec<Expr>),
    /// The list of what a value or a list gives for each match of a scope. Since version 3.
    Collect(Vec<Clause>, Box<Expr>),

    /// A step from each node of a set. Positions count along the axis from each node, as in XPath.
    ///
    /// There are no predicates, or the last is positional: others stand in a [`Filter`](Self::Filter) around this.
    Step(Box<Expr>, Axis, NodeTest, Vec<Predicate>),
    /// The nodes of a set that meet a predicate. Positions count in the whole set, in document order.
    ///
    /// Since version 3, also the members of a list. Missing ones have no position.
    Filter(Box<Expr>, Box<Predicate>),
    /// The position of a predicate's node, or of a [row](Clause::Row), from 1.
    Position(Var),
    /// The number of nodes among which [`Position`](Self::Position) counts.
    Last(Var),
    /// The nodes of two or more sets.
    Union(Vec<Expr>),

    /// One value of the type named, by the rules of [`value`](crate::value).
    ///
    /// From a set: the string value of its first node, or `""`, converted further. From a string: to a number,
    /// date, time or datetime. From an exact number, a boolean or a date: to a string, which is empty if the value
    /// is missing.
    Convert(Scalar, Box<Expr>),
    /// The list of the values of all nodes of a set, as the type named.
    Each(Scalar, Box<Expr>),

    /// Whether all of two or more booleans hold.
    And(Vec<Expr>),
    /// Whether one of two or more booleans holds.
    Or(Vec<Expr>),
    /// Whether a boolean does not hold.
    Not(Box<Expr>),
    /// Whether some member of the left compares so with some member of the right. A missing value never does.
    ///
    /// For `Is`, `Before` and `After` both are sets. Otherwise each is a value or a list, of one scalar type;
    /// booleans have only `Equal` and `NotEqual`, and strings are ordered by code point.
    Compare(Comparison, Box<Expr>, Box<Expr>),
    /// Whether a string, or some member of a list of strings, has a match of a valid XPath regular expression.
    Matches {
        /// The string or list.
        text: Box<Expr>,
        /// The regular expression.
        pattern: String,
        /// Whether the flag `i` is set.
        ignore_case: bool,
    },
    /// Any other use of a regular expression. Since version 3.
    Regex(Box<RegexCall>),
    /// Arithmetic on two numbers of one kind. It is missing if one of them is, after a division by zero, and if doubles
    /// overflow. An exact number is divided only by a literal whose reciprocal is a decimal.
    Arithmetic(Arithmetic, Box<Expr>, Box<Expr>),
    /// A function and its arguments.
    Call(Function, Vec<Expr>),
    /// A boolean, then two values of one scalar type.
    If(Box<Expr>, Box<Expr>, Box<Expr>),

    /// Whether a scope has a match.
    Exists(Vec<Clause>),
    /// Whether a boolean holds for every match of a scope.
    Forall(Vec<Clause>, Box<Expr>),
    /// The number of matches of a scope.
    Count(Vec<Clause>),
    /// An aggregate of one number for each match of a scope.
    Aggregate(Aggregate, Vec<Clause>, Box<Expr>),

    /// Asks an index. [`Summary`](super::Summary) says what it answers.
    Lookup {
        /// The variable of a [`Clause::Index`].
        index: Var,
        /// One for each of the index's keys, with members of the same type.
        keys: Vec<Expr>,
        /// What the summary is compared with, for those that need it.
        with: Option<Box<Expr>>,
    },
}

/// One number from many. Missing ones are skipped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Aggregate {
    /// 0 of nothing. Doubles are added from first to last, and the sum is missing if they overflow.
    Sum,
    /// Missing of nothing.
    Min,
    /// Missing of nothing.
    Max,
    /// The sum as a double, divided by the count. It is missing of nothing, and if the sum is too large for a double.
    Avg,
}

impl Aggregate {
    /// Its name in the language, in XPath and in SQL.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sum => "sum",
            Self::Min => "min",
            Self::Max => "max",
            Self::Avg => "avg",
        }
    }
}

/// An operator on two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `div`
    Divide,
    /// `mod`: the exact remainder, with the sign of the left.
    Modulo,
}

impl Arithmetic {
    /// How the language and XPath write it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "div",
            Self::Modulo => "mod",
        }
    }
}

/// A comparison of values or of nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `=`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
    /// `is`: the same node.
    Is,
    /// `<<`: earlier in document order.
    Before,
    /// `>>`: later in document order.
    After,
}

impl Comparison {
    /// How the language and XPath write it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
            Self::Is => "is",
            Self::Before => "<<",
            Self::After => ">>",
        }
    }

    /// The comparison that means the same with its sides exchanged.
    #[must_use]
    pub fn flipped(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Before => Self::After,
            Self::After => Self::Before,
            symmetric => symmetric,
        }
    }

    /// Whether it compares nodes and not values.
    pub fn of_nodes(self) -> bool {
        matches!(self, Self::Is | Self::Before | Self::After)
    }

    /// Whether it holds between two values or nodes that are ordered so.
    #[inline]
    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Self::Equal | Self::Is => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less | Self::Before => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater | Self::After => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        }
    }
}

/// An axis of XPath.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Axis {
    Child,
    Descendant,
    DescendantOrSelf,
    Attribute,
    Itself,
    Parent,
    Ancestor,
    AncestorOrSelf,
    FollowingSibling,
    PrecedingSibling,
    Following,
    Preceding,
}

impl Axis {
    /// How XPath writes it, without `::`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Child => "child",
            Self::Descendant => "descendant",
            Self::DescendantOrSelf => "descendant-or-self",
            Self::Attribute => "attribute",
            Self::Itself => "self",
            Self::Parent => "parent",
            Self::Ancestor => "ancestor",
            Self::AncestorOrSelf => "ancestor-or-self",
            Self::FollowingSibling => "following-sibling",
            Self::PrecedingSibling => "preceding-sibling",
            Self::Following => "following",
            Self::Preceding => "preceding",
        }
    }

    /// Whether positions on it count against document order.
    pub fn is_reverse(self) -> bool {
        matches!(self, Self::Parent | Self::Ancestor | Self::AncestorOrSelf | Self::PrecedingSibling | Self::Preceding)
    }
}

/// What a step asks of a node. The tests of names find attributes on the attribute axis and elements on all others.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NodeTest {
    /// `name` or `p:name`.
    Name(Name),
    /// `p:*`, as a name whose local part is `*`.
    Namespace(Name),
    /// `*:name`.
    Local(String),
    /// `*`.
    Any,
    /// `text()`.
    Text,
    /// `node()`, only on the parent axis (`..`) and on `descendant-or-self` (`//`).
    ///
    /// `descendant-or-self::node()` has no predicates, and is always the start of a child or attribute step.
    /// `//name` without a positional predicate is a descendant step.
    Node,
    /// `comment()`. Since version 3, before which no set holds a comment or a processing instruction.
    Comment,
    /// `processing-instruction()`, perhaps with a name. Since version 3.
    ProcessingInstruction(Option<String>),
    /// `node()` in any other place than those of [`Node`](Self::Node), and not on the attribute axis. Since version 3.
    AnyKind,
}

impl fmt::Display for NodeTest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) | Self::Namespace(name) => name.fmt(f),
            Self::Local(local) => write!(f, "*:{local}"),
            Self::Any => f.write_str("*"),
            Self::Text => f.write_str("text()"),
            Self::Node | Self::AnyKind => f.write_str("node()"),
            Self::Comment => f.write_str("comment()"),
            Self::ProcessingInstruction(name) => {
                write!(f, "processing-instruction({})", name.as_deref().unwrap_or_default())
            }
        }
    }
}

impl NodeTest {
    /// Whether it asks for a name, and so finds only elements or only attributes.
    #[doc(hidden)]
    pub fn is_name_test(&self) -> bool {
        matches!(self, Self::Name(_) | Self::Namespace(_) | Self::Local(_) | Self::Any)
    }
}
