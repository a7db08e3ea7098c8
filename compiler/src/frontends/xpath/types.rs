//! The types of XPath, as far as they are told apart.

use patc_ir::plan::Scalar;

use super::ast::Test;

/// What an item is. It is known at compile time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Node,
    /// A text node that `xsl:value-of` has made. Only its string is kept.
    Text,
    Untyped,
    String,
    Boolean,
    Integer,
    Decimal,
    /// A missing number stands for NaN.
    Double,
    /// These three are kept as their text, which has the zone.
    Date,
    Time,
    DateTime,
    /// An `xs:dayTimeDuration`, as its seconds.
    Duration,
}

impl Kind {
    pub fn is_node(self) -> bool {
        self <= Self::Text
    }

    /// Whether its value takes the type that is asked for.
    pub fn is_untyped(self) -> bool {
        self <= Self::Untyped
    }

    pub fn is_text(self) -> bool {
        self <= Self::String
    }

    pub fn is_numeric(self) -> bool {
        (Self::Integer..=Self::Double).contains(&self)
    }

    pub fn is_moment(self) -> bool {
        (Self::Date..=Self::DateTime).contains(&self)
    }

    /// Whether a missing number means that there is no item.
    pub fn is_exact(self) -> bool {
        matches!(self, Self::Integer | Self::Decimal | Self::Duration)
    }

    /// What holds its value in the IR.
    pub fn scalar(self) -> Scalar {
        match self {
            Self::Boolean => Scalar::Boolean,
            Self::Integer | Self::Decimal | Self::Double | Self::Duration => Scalar::Number,
            _ => Scalar::String,
        }
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::Node | Self::Text => "a node",
            Self::Untyped | Self::String => "a string",
            Self::Boolean => "a boolean",
            Self::Integer => "an integer",
            Self::Decimal => "a decimal",
            Self::Double => "a number",
            Self::Date => "a date",
            Self::Time => "a time",
            Self::DateTime => "a datetime",
            Self::Duration => "a duration",
        }
    }
}

#[derive(Clone, Debug)]
pub struct SequenceType {
    pub item: ItemType,
    pub optional: bool,
    pub many: bool,
}

#[derive(Clone, Debug)]
pub enum ItemType {
    Item,
    /// `empty-sequence()`.
    Nothing,
    Node(Test),
    AnyAtomic,
    Numeric,
    Atomic(&'static AtomicType),
}

/// A built-in type of XML Schema.
#[derive(Debug)]
pub struct AtomicType {
    pub name: &'static str,
    pub kind: Kind,
    /// What `$a` must meet beyond its kind, in XPath.
    pub facet: Option<&'static str>,
}

macro_rules! zoned {
    ($pattern:literal) => {
        concat!("matches($a, '^", $pattern, r"(Z|[+-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))?$')")
    };
}

const fn plain(name: &'static str, kind: Kind) -> AtomicType {
    AtomicType { name, kind, facet: None }
}

const fn restricted(name: &'static str, kind: Kind, facet: &'static str) -> AtomicType {
    AtomicType { name, kind, facet: Some(facet) }
}

const NC_NAME: &str = r"matches($a, '^[\i-[:]][\c-[:]]*$')";

static ATOMIC_TYPES: &[AtomicType] = &[
    plain("untypedAtomic", Kind::Untyped),
    plain("string", Kind::String),
    plain("boolean", Kind::Boolean),
    plain("integer", Kind::Integer),
    plain("decimal", Kind::Decimal),
    plain("double", Kind::Double),
    plain("float", Kind::Double),
    plain("date", Kind::Date),
    plain("time", Kind::Time),
    plain("dateTime", Kind::DateTime),
    plain("dayTimeDuration", Kind::Duration),
    restricted("long", Kind::Integer, "$a ge -9223372036854775808 and $a le 9223372036854775807"),
    restricted("int", Kind::Integer, "$a ge -2147483648 and $a le 2147483647"),
    restricted("short", Kind::Integer, "$a ge -32768 and $a le 32767"),
    restricted("byte", Kind::Integer, "$a ge -128 and $a le 127"),
    restricted("unsignedLong", Kind::Integer, "$a ge 0 and $a le 18446744073709551615"),
    restricted("unsignedInt", Kind::Integer, "$a ge 0 and $a le 4294967295"),
    restricted("unsignedShort", Kind::Integer, "$a ge 0 and $a le 65535"),
    restricted("unsignedByte", Kind::Integer, "$a ge 0 and $a le 255"),
    restricted("positiveInteger", Kind::Integer, "$a gt 0"),
    restricted("nonNegativeInteger", Kind::Integer, "$a ge 0"),
    restricted("negativeInteger", Kind::Integer, "$a lt 0"),
    restricted("nonPositiveInteger", Kind::Integer, "$a le 0"),
    restricted("token", Kind::String, "true()"),
    restricted("anyURI", Kind::String, "true()"),
    restricted("language", Kind::String, "matches($a, '^[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*$')"),
    restricted("NMTOKEN", Kind::String, r"matches($a, '^\c+$')"),
    restricted("Name", Kind::String, r"matches($a, '^\i\c*$')"),
    restricted("NCName", Kind::String, NC_NAME),
    restricted("ID", Kind::String, NC_NAME),
    restricted("IDREF", Kind::String, NC_NAME),
    restricted("gYear", Kind::String, zoned!("-?([1-9][0-9]{4,8}|[0-9]{4})")),
    restricted("gYearMonth", Kind::String, zoned!("-?([1-9][0-9]{4,8}|[0-9]{4})-(0[1-9]|1[0-2])")),
    restricted("gMonth", Kind::String, zoned!("--(0[1-9]|1[0-2])")),
    restricted("gDay", Kind::String, zoned!("---(0[1-9]|[12][0-9]|3[01])")),
];

/// The type with this local name in the namespace of XML Schema.
pub fn named(local: &str) -> Option<ItemType> {
    match local {
        "anyAtomicType" => Some(ItemType::AnyAtomic),
        "numeric" => Some(ItemType::Numeric),
        _ => ATOMIC_TYPES.iter().find(|it| it.name == local).map(ItemType::Atomic),
    }
}
