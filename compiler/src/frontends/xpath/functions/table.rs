//! The functions of XPath and XSLT, one row for each number of arguments.

use patc_ir::plan::{Aggregate, Function};

use super::super::FUNCTIONS;
use super::super::types::Kind;

pub struct Row {
    pub name: &'static str,
    /// The type of each argument, with spaces between them.
    pub params: &'static str,
    pub meaning: Meaning,
}

#[derive(Clone, Copy)]
pub enum Meaning {
    /// A function of the IR, which takes `""` for a string that is not there.
    Primitive(Function, Kind),
    /// The same, but there is no result without a first argument. It has the kind of that, unless one is given.
    Optional(Function, Option<Kind>),
    /// What an expression on `$a`, `$b` and `$c` gives. No error in it counts.
    Formula(&'static str),
    Special(Special),
}

/// A function that has code of its own.
#[derive(Clone, Copy)]
pub enum Special {
    Constant(bool),
    Truth(bool),
    Exists(bool),
    Count,
    Position,
    Last,
    Current,
    String,
    Number,
    Join,
    Matches,
    Replace,
    Split,
    RoundTo(Function),
    FormatNumber,
    Aggregate(Aggregate),
    Distinct,
    IndexOf,
    Reverse,
    FromCodepoints,
    NameOf(Function),
    Root,
    Key,
    Doc,
    Document,
    DocAvailable,
    StaticBaseUri,
    Today,
    Days,
    Error,
}

const fn primitive(name: &'static str, params: &'static str, function: Function, result: Kind) -> Row {
    Row { name, params, meaning: Meaning::Primitive(function, result) }
}

const fn optional(name: &'static str, params: &'static str, function: Function, result: Option<Kind>) -> Row {
    Row { name, params, meaning: Meaning::Optional(function, result) }
}

const fn formula(name: &'static str, params: &'static str, formula: &'static str) -> Row {
    Row { name, params, meaning: Meaning::Formula(formula) }
}

const fn special(name: &'static str, params: &'static str, special: Special) -> Row {
    Row { name, params, meaning: Meaning::Special(special) }
}

/// The rows of one namespace. `concat` is apart, since it takes any number of arguments.
pub fn rows(namespace: &str) -> &'static [Row] {
    match namespace {
        FUNCTIONS => STANDARD,
        _ if namespace.starts_with("http://exslt.org/") => EXSLT,
        _ => &[],
    }
}

const ANY: &str = "item()*";
const TEXT: &str = "xs:string?";
const TWO_TEXTS: &str = "xs:string? xs:string?";
const NUMBER: &str = "xs:numeric?";
const NODE: &str = "node()?";
const INTEGER: Option<Kind> = Some(Kind::Integer);

#[rustfmt::skip]
static STANDARD: &[Row] = &[
    special("true", "", Special::Constant(true)),
    special("false", "", Special::Constant(false)),
    special("boolean", ANY, Special::Truth(true)),
    special("not", ANY, Special::Truth(false)),
    special("exists", ANY, Special::Exists(true)),
    special("empty", ANY, Special::Exists(false)),
    special("count", ANY, Special::Count),
    special("position", "", Special::Position),
    special("last", "", Special::Last),
    special("current", "", Special::Current),
    special("error", "", Special::Error),
    special("error", "item()* xs:string", Special::Error),
    formula("trace", "item()* item()*", "$a"),

    special("string", ANY, Special::String),
    formula("string", "", "string(.)"),
    formula("data", "xs:anyAtomicType*", "$a"),
    formula("data", "", "data(.)"),
    primitive("string-length", TEXT, Function::StringLength, Kind::Integer),
    formula("string-length", "", "string-length(string(.))"),
    primitive("normalize-space", TEXT, Function::NormalizeSpace, Kind::String),
    formula("normalize-space", "", "normalize-space(string(.))"),
    primitive("upper-case", TEXT, Function::UpperCase, Kind::String),
    primitive("lower-case", TEXT, Function::LowerCase, Kind::String),
    primitive("contains", TWO_TEXTS, Function::Contains, Kind::Boolean),
    primitive("starts-with", TWO_TEXTS, Function::StartsWith, Kind::Boolean),
    primitive("ends-with", TWO_TEXTS, Function::EndsWith, Kind::Boolean),
    primitive("substring-before", TWO_TEXTS, Function::SubstringBefore, Kind::String),
    primitive("substring-after", TWO_TEXTS, Function::SubstringAfter, Kind::String),
    primitive("substring", "xs:string? xs:double", Function::Substring, Kind::String),
    primitive("substring", "xs:string? xs:double xs:double", Function::Substring, Kind::String),
    primitive("translate", "xs:string? xs:string xs:string", Function::Translate, Kind::String),
    primitive("string-to-codepoints", TEXT, Function::StringToCodepoints, Kind::Integer),
    special("codepoints-to-string", "xs:integer*", Special::FromCodepoints),
    special("string-join", "item()* xs:string", Special::Join),
    special("string-join", ANY, Special::Join),
    formula("compare", TWO_TEXTS, "if ($a lt $b) then -1 else if ($a gt $b) then 1 else if ($a eq $b) then 0 else ()"),
    formula("codepoint-equal", TWO_TEXTS, "$a eq $b"),
    formula("contains-token", "xs:string* xs:string", "normalize-space($b) = $a ! tokenize(.)"),
    primitive("tokenize", TEXT, Function::Tokenize, Kind::String),
    special("tokenize", "xs:string? xs:string", Special::Split),
    special("tokenize", "xs:string? xs:string xs:string", Special::Split),
    special("matches", "xs:string? xs:string", Special::Matches),
    special("matches", "xs:string? xs:string xs:string", Special::Matches),
    special("replace", "xs:string? xs:string xs:string", Special::Replace),
    special("replace", "xs:string? xs:string xs:string xs:string", Special::Replace),

    special("number", ANY, Special::Number),
    formula("number", "", "number(.)"),
    optional("abs", NUMBER, Function::Abs, None),
    optional("floor", NUMBER, Function::Floor, None),
    optional("ceiling", NUMBER, Function::Ceiling, None),
    optional("round", NUMBER, Function::Round, None),
    special("round", "xs:numeric? xs:integer", Special::RoundTo(Function::RoundHalfUp)),
    special("round-half-to-even", "xs:numeric? xs:integer", Special::RoundTo(Function::RoundHalfToEven)),
    formula("round-half-to-even", NUMBER, "round-half-to-even($a, 0)"),
    special("format-number", "xs:numeric? xs:string", Special::FormatNumber),
    special("sum", ANY, Special::Aggregate(Aggregate::Sum)),
    formula("sum", "xs:numeric* item()?", "if (empty($a)) then $b else sum($a)"),
    formula("avg", "xs:numeric*", "if (empty($a)) then () else sum($a) div count($a)"),
    special("min", ANY, Special::Aggregate(Aggregate::Min)),
    special("max", ANY, Special::Aggregate(Aggregate::Max)),

    special("distinct-values", "xs:anyAtomicType*", Special::Distinct),
    special("index-of", "xs:anyAtomicType* xs:anyAtomicType", Special::IndexOf),
    special("reverse", ANY, Special::Reverse),
    formula("subsequence", "item()* xs:double", "$a[position() ge round($b)]"),
    formula("subsequence", "item()* xs:double xs:double", "$a[position() ge round($b) and position() lt round($b) + round($c)]"),
    formula("head", ANY, "$a[1]"),
    formula("tail", ANY, "$a[position() gt 1]"),
    formula("remove", "item()* xs:integer", "$a[position() ne $b]"),
    formula("insert-before", "item()* xs:integer item()*", "$a[position() lt $b], $c, $a[position() ge $b]"),
    formula("unordered", ANY, "$a"),
    formula("exactly-one", "item()", "$a"),
    formula("zero-or-one", "item()?", "$a"),
    formula("one-or-more", "item()+", "$a"),

    special("name", NODE, Special::NameOf(Function::Name)),
    formula("name", "", "name(.)"),
    special("local-name", NODE, Special::NameOf(Function::LocalName)),
    formula("local-name", "", "local-name(.)"),
    special("namespace-uri", NODE, Special::NameOf(Function::NamespaceUri)),
    formula("namespace-uri", "", "namespace-uri(.)"),
    special("root", NODE, Special::Root),
    formula("root", "", "root(.)"),
    formula("has-children", NODE, "exists($a/node())"),
    formula("has-children", "", "exists(node())"),
    formula("lang", TEXT, "lang($a, .)"),
    formula("lang", "xs:string? node()", "exists($b/ancestor-or-self::*[@xml:lang][1]
        [starts-with(lower-case(concat(@xml:lang, '-')), lower-case(concat($a, '-')))])"),
    formula("generate-id", "", "generate-id(.)"),
    formula("generate-id", NODE, "if ($a) then concat('n', count($a/preceding::node()) + count($a/ancestor::node()),
        if ($a instance of attribute()) then concat('a', translate(name($a), ':', '.')) else '') else ''"),
    formula("id", "xs:string*", "id($a, .)"),
    formula("id", "xs:string* node()", "root($b)//*[(@xml:id | @id) = $a ! tokenize(.)]"),
    special("key", "xs:string item()*", Special::Key),
    special("key", "xs:string item()* node()", Special::Key),

    special("doc", TEXT, Special::Doc),
    special("document", ANY, Special::Document),
    formula("document", "xs:string* node()", "document($a ! resolve-uri(., base-uri($b)))"),
    special("doc-available", TEXT, Special::DocAvailable),
    special("base-uri", NODE, Special::NameOf(Function::DocumentUri)),
    formula("base-uri", "", "base-uri(.)"),
    formula("document-uri", NODE, "base-uri($a/self::document-node())"),
    special("static-base-uri", "", Special::StaticBaseUri),
    optional("resolve-uri", "xs:string? xs:string", Function::ResolveUri, None),
    formula("resolve-uri", TEXT, "resolve-uri($a, static-base-uri())"),

    special("current-date", "", Special::Today),
    optional("year-from-date", "xs:date?", Function::Year, INTEGER),
    optional("month-from-date", "xs:date?", Function::Month, INTEGER),
    optional("day-from-date", "xs:date?", Function::Day, INTEGER),
    optional("year-from-dateTime", "xs:dateTime?", Function::Year, INTEGER),
    optional("month-from-dateTime", "xs:dateTime?", Function::Month, INTEGER),
    optional("day-from-dateTime", "xs:dateTime?", Function::Day, INTEGER),
    formula("hours-from-dateTime", "xs:dateTime?", "hours-from-time(xs:time($a))"),
    formula("minutes-from-dateTime", "xs:dateTime?", "minutes-from-time(xs:time($a))"),
    formula("seconds-from-dateTime", "xs:dateTime?", "seconds-from-time(xs:time($a))"),
    formula("hours-from-time", "xs:time?", "$a ! xs:integer(substring(string(.), 1, 2))"),
    formula("minutes-from-time", "xs:time?", "$a ! xs:integer(substring(string(.), 4, 2))"),
    formula("seconds-from-time", "xs:time?", "$a ! xs:decimal(replace(substring(string(.), 7), '[Z+-].*', ''))"),
    special("days-from-duration", "xs:dayTimeDuration?", Special::Days),
];

#[rustfmt::skip]
static EXSLT: &[Row] = &[
    formula("node-set", ANY, "$a"),
    formula("difference", "node()* node()*", "$a except $b"),
    formula("intersection", "node()* node()*", "$a intersect $b"),
    formula("has-same-node", "node()* node()*", "exists($a intersect $b)"),
    formula("distinct", "node()*", "$a[let $node := . return not($a[. << $node] = $node)]"),
    formula("min", "node()*", "number(min($a))"),
    formula("max", "node()*", "number(max($a))"),
    formula("abs", "xs:double", "abs($a)"),
    formula("concat", "node()*", "string-join($a)"),
    formula("tokenize", "xs:string", "tokenize($a)"),
    special("test", "xs:string xs:string", Special::Matches),
    special("test", "xs:string xs:string xs:string", Special::Matches),
];
