//! The one table of built-in functions.
//!
//! Checking a call, the type of its result, the verifier, constant folding, completion, hover and the list in the
//! manual all read it. The rows are in `table.rs`.

mod declare;
mod table;

use std::ops::RangeInclusive;

use declare::builtins;
pub use table::{BUILTINS, Call, Function};

use crate::plan::{Aggregate, Count, Kinds, Nodes, Scalar, Type};
use crate::value::Number;

/// A row of the table.
#[derive(Debug)]
pub struct Builtin {
    /// What a program calls it, unless only the compiler does.
    pub name: Option<&'static str>,
    pub group: Group,
    pub params: &'static [Parameter],
    pub returns: Returns,
    pub meaning: Meaning,
    pub fold: Option<Fold>,
    /// The first version of the plan that has it.
    pub since: u32,
    comment: &'static str,
}

/// The headings of the manual's list, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Group {
    Tests,
    Conversions,
    Nodes,
    Strings,
    Lists,
    Numbers,
    Dates,
    XPath,
}

#[derive(Debug)]
pub struct Parameter {
    pub name: &'static str,
    pub takes: Takes,
    pub arity: Arity,
}

/// How many arguments a parameter stands for. Only the last parameter is other than `Required`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arity {
    Required,
    /// One, which is `.` if the program leaves it out.
    OrContext,
    Optional,
    /// Two or more.
    Repeated,
}

/// What a parameter takes. Lowering converts the argument to that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    /// A set.
    Nodes,
    /// A list of dates, times or datetimes.
    Moments,
    /// A set or a list.
    Items,
    /// A set, of which only the first node counts.
    FirstNode,
    /// One value, which is exact if it is a number. A set gives that of its first node.
    Value(Scalar),
    /// One number, exact or approximate.
    AnyNumber,
    /// Text with a whole or a partial date. A date gives its text, and a datetime that of its day in UTC.
    DateText,
    /// A date, a time or a datetime.
    Moment,
    /// A value or a list, and the call holds if it does for some member. A set gives the values of all its nodes.
    AnyMember(Scalar),
    /// A list. A set gives the values of all its nodes.
    List(Scalar),
    /// As `List`, but numbers are exact.
    ExactList(Scalar),
    /// A number, date, time or datetime, which is not converted.
    MaybeMissing,
    /// A list of any type. A set gives the texts of its nodes, and a value the list of itself.
    AnyList,
    /// One value of the type of the members of the first argument.
    Member,
    /// A set, a list or a value, which is not converted.
    Anything,
    /// Something that must be known at compile time, and that the function's [`Meaning`] checks.
    Literal,
    /// A `path` formal, which gives the string of its steps.
    PathFormal,
}

/// What a call gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Returns {
    /// A value, which is exact if it is a number. A number, date, time or datetime can be missing.
    Value(Scalar),
    /// An approximate number, which can be missing.
    Approximate,
    /// A number that can be missing, and is approximate if the first argument is.
    NumberLikeArgument,
    /// A whole number that is never missing or negative.
    Count,
    /// Some nodes or members of the first argument.
    Subset,
    /// A list, which is exact if it has numbers.
    List(Scalar),
    /// A list of the type of the first argument.
    ListLikeArgument,
    /// A value of the type of the members of the first argument.
    Member,
    /// A set of the roots of documents.
    Roots,
}

/// What a call is lowered to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Call(Function),
    /// The only argument, once it is converted.
    Argument,
    Boolean(bool),
    Position,
    Last,
    /// The opposite of [`Exists`](Self::Exists).
    Empty,
    Matches,
    Replace,
    Split,
    Subsequence,
    /// [`Function::Distinct`] of a list.
    DistinctValues,
    /// [`Function::Join`] without a separator.
    JoinClosely,
    /// Whether there is a node, a member or a value that is not missing.
    Exists,
    /// XPath's effective boolean value.
    Truth,
    /// The texts of a set, or any value or list as it is.
    Data,
    Cast(Cast),
    /// The node of a view's mark.
    Current,
    RoundHalfToEven,
    /// The least or the greatest of dates, times or datetimes.
    Extreme(Aggregate),
    RoundToPlaces,
    FormatNumber,
    /// [`Function::CurrentDate`], unless the caller has fixed the day.
    Today,
}

/// The types of XML Schema that take other text, or give other values, than a type of the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cast {
    Decimal,
    Integer,
    Double,
    Boolean,
}

/// Computes a call on one literal at compile time.
#[derive(Clone, Copy, Debug)]
pub enum Fold {
    Number(fn(&Number) -> Number),
    String(fn(&str) -> String),
}

/// The rows that a program can call, each with its name.
pub fn named() -> impl Iterator<Item = (&'static str, &'static Builtin)> + Clone {
    BUILTINS.iter().filter_map(|builtin| Some((builtin.name?, builtin)))
}

/// The rows of one name, in the order in which a call tries them.
pub fn overloads(name: &str) -> Vec<&'static Builtin> {
    named().filter(|(known, _)| *known == name).map(|(_, builtin)| builtin).collect()
}

impl Builtin {
    /// How many arguments a program may write.
    pub fn arity(&self) -> RangeInclusive<usize> {
        let count = self.params.len();
        match self.params.last().map(|param| param.arity) {
            None | Some(Arity::Required) => count..=count,
            Some(Arity::OrContext | Arity::Optional) => count - 1..=count,
            Some(Arity::Repeated) => count + 1..=usize::MAX,
        }
    }

    /// What each argument in turn is taken as.
    pub fn takes(&self) -> impl Iterator<Item = Takes> {
        let repeated = self.params.last().filter(|param| param.arity == Arity::Repeated);
        self.params.iter().chain(repeated.into_iter().cycle()).map(|param| param.takes)
    }

    /// Such as `substring(text, start, [length])`.
    pub fn signature(&self) -> String {
        let spell = |Parameter { name, arity, .. }: &Parameter| match arity {
            Arity::Required => (*name).into(),
            Arity::OrContext | Arity::Optional => format!("[{name}]"),
            Arity::Repeated => format!("{name}, {name}, …"),
        };
        format!("{}({})", self.name.unwrap_or_default(), self.params.iter().map(spell).collect::<Vec<_>>().join(", "))
    }

    /// Whole sentences, with code in backticks.
    pub fn documentation(&self) -> &'static str {
        self.comment.trim()
    }
}

impl Takes {
    /// Whether an argument of this type needs no conversion.
    pub fn fits(self, ty: Type) -> bool {
        match self {
            Self::Nodes | Self::FirstNode => ty.nodes().is_some(),
            Self::Value(scalar) => ty == Type::Value(scalar),
            Self::AnyNumber => ty == Type::Value(Scalar::Number),
            Self::DateText => ty == Type::Value(Scalar::String),
            Self::Moment => matches!(ty, Type::Value(scalar) if scalar.is_moment()),
            Self::AnyMember(scalar) => ty.scalar() == Some(scalar),
            Self::List(scalar) | Self::ExactList(scalar) => ty == Type::List(scalar),
            Self::MaybeMissing => matches!(ty, Type::Value(scalar) if scalar.can_be_missing()),
            Self::AnyList => matches!(ty, Type::List(_)),
            Self::Items => matches!(ty, Type::List(_) | Type::Nodes(_)),
            Self::Member => matches!(ty, Type::Value(_)),
            Self::Anything => true,
            Self::Moments => matches!(ty, Type::List(scalar) if scalar.is_moment()),
            Self::Literal | Self::PathFormal => ty.scalar() == Some(Scalar::String),
        }
    }

    /// Whether all but the first node of a set are ignored.
    pub fn first_only(self) -> bool {
        matches!(self, Self::FirstNode | Self::Value(_) | Self::AnyNumber | Self::DateText)
    }

    /// Whether an approximate number is taken as it is.
    pub fn keeps_approximate(self) -> bool {
        matches!(
            self,
            Self::AnyNumber | Self::List(_) | Self::MaybeMissing | Self::AnyList | Self::Items | Self::Anything
        )
    }
}

impl Returns {
    /// The type of the result, given that of the first argument.
    pub fn ty(self, first: Option<Type>) -> Option<Type> {
        match self {
            Self::Value(scalar) => Some(Type::Value(scalar)),
            Self::Approximate | Self::NumberLikeArgument | Self::Count => Some(Type::Value(Scalar::Number)),
            Self::Subset | Self::ListLikeArgument => first,
            Self::List(scalar) => Some(Type::List(scalar)),
            Self::Member => first?.scalar().map(Type::Value),
            Self::Roots => Some(Type::Nodes(Nodes { kinds: Kinds::ROOT, count: Count::Many, flat: true })),
        }
    }

    /// In the words of the manual.
    pub fn describe(self) -> String {
        match self {
            Self::Value(scalar) if scalar.can_be_missing() => format!("{} or missing", scalar.name()),
            Self::Value(scalar) => scalar.name().into(),
            Self::Approximate | Self::NumberLikeArgument => Self::Value(Scalar::Number).describe(),
            Self::Count => Scalar::Number.name().into(),
            Self::Subset => "nodes or list".into(),
            Self::List(scalar) => format!("list of {}s", scalar.name()),
            Self::ListLikeArgument => "list".into(),
            Self::Member => "value".into(),
            Self::Roots => "nodes".into(),
        }
    }
}

impl Meaning {
    const fn aggregate(aggregate: Aggregate) -> Self {
        Self::Call(Function::Aggregate(aggregate))
    }
}

#[doc(hidden)]
impl Function {
    /// Its row in the table.
    pub fn builtin(self) -> &'static Builtin {
        let mut rows = BUILTINS[self.place().unwrap_or(0)..].iter();
        rows.find(|row| row.meaning == Meaning::Call(self)).expect("a function is declared by its row")
    }

    /// Whether the result is a whole number that is never missing or negative.
    pub fn counts(self) -> bool {
        self.builtin().returns == Returns::Count
    }

    /// Whether, like a comparison, it holds if it does for some member of each argument.
    pub fn tests_members(self) -> bool {
        let params = self.builtin().params;
        !params.is_empty() && params.iter().all(|param| matches!(param.takes, Takes::AnyMember(_)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_last_parameter_varies() {
        for row in BUILTINS {
            assert!(row.params.iter().rev().skip(1).all(|param| param.arity == Arity::Required), "{row:?}");
        }
    }

    #[test]
    fn a_call_takes_as_many_arguments_as_its_row_says() {
        for row in BUILTINS {
            let Meaning::Call(function) = row.meaning else { continue };
            let filled_in = row.params.last().is_some_and(|param| param.arity == Arity::OrContext);
            for count in 0..5 {
                let fits = if filled_in { count == row.params.len() } else { row.arity().contains(&count) };
                assert_eq!(function.with(&vec![(); count]).is_some(), fits, "{function:?} with {count}");
            }
        }
    }
}
