//! The functions that generated code declares where XPath's own differ from the language.

use crate::BEYOND_ANY_POSITION;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Helper {
    Finite,
    Place,
    Number,
    Plain,
    Date,
    Time,
    DateTime,
    Name,
    Distinct,
    NumberKeys,
    Pairs,
    Records,
    Attributes,
    Identities,
    Document,
    Collection,
}

/// A function in the namespace `local`.
pub struct Definition {
    pub name: &'static str,
    pub comment: &'static str,
    /// Each name without its `$`, and its type.
    pub params: &'static [(&'static str, &'static str)],
    pub result: &'static str,
    /// The lines of its body, which is XPath but for that of [`Helper::Collection`].
    pub body: Vec<String>,
    /// All the helpers that it calls, directly or not.
    pub needs: &'static [Helper],
}

/// The names by which helpers call those standard functions for which a dialect may have its own.
#[derive(Clone, Copy)]
pub struct Builtins {
    pub normalize_space: &'static str,
    pub substring: &'static str,
    /// The exact value of a double.
    pub decimal: &'static str,
}

impl Builtins {
    pub const STANDARD: Self =
        Self { normalize_space: "normalize-space", substring: "substring", decimal: "xs:decimal" };
}

const TEXT: &[(&str, &str)] = &[("text", "item()*")];

impl Helper {
    #[rustfmt::skip]
    pub fn definition(self, Builtins { normalize_space, substring, decimal }: Builtins) -> Definition {
        let new = |name, comment, params, result, body: &[&str]| {
            Definition { name, comment, params, result, body: body.iter().map(|&line| line.into()).collect(), needs: &[] }
        };
        match self {
            Self::Finite => new("finite", "Nothing after a division by zero or an overflow.",
                &[("number", "xs:double?")], "xs:double?",
                &["$number[abs(.) lt xs:double('INF')]"]),
            Self::Place => new("place", "A number within 32 bits that compares with every position as this one does.",
                &[("number", "xs:double?")], "xs:double?",
                &[&format!("$number ! max((0e0, min((., {BEYOND_ANY_POSITION:e}))))")]),
            Self::Number => new("number", "The first item as a number, or nothing if it is none.", TEXT, "xs:double?",
                &["number($text[1])[abs(.) lt xs:double('INF')]"]),
            Self::Plain => new("plain", "A number in plain notation, with at most 15 significant digits.",
                &[("number", "xs:double?")], "xs:string",
                &["if (empty($number)) then ''",
                  "else if ($number eq floor($number) and abs($number) lt 1e15) then string(xs:integer($number))",
                  "else",
                  &format!("  let $exact := {decimal}($number),"),
                  "      $digits := string(abs($exact)),",
                  "      $places := if (abs($exact) ge 1) then 15 - string-length(substring-before($digits || '.', '.'))",
                  "                 else 15 + string-length(replace($digits, '^0\\.(0*).*', '$1'))",
                  "  return string(round-half-to-even($exact, $places))"]),
            Self::Date => new("date", "The first item as a date without its zone, or nothing if it is none.", TEXT, "xs:date?",
                &[&format!("{normalize_space}($text[1])"),
                  "  [matches(., '^[0-9]{4}-[0-9]{2}-[0-9]{2}(Z|[+\\-](0[0-9]|1[0-3]):[0-5][0-9]|[+\\-]14:00)?$')]",
                  "  [not(starts-with(., '0000'))][translate(., '0123456789-+:Z', '') eq '']",
                  &format!("! {substring}(., 1, 10)[. castable as xs:date] ! xs:date(.)")]),
            Self::Time => new("time", "The first item as seconds since midnight, or nothing if it is no time.", TEXT, "xs:decimal?",
                &[&format!("{normalize_space}($text[1])"),
                  "  [matches(., '^([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\\.[0-9]+)?(Z|[+\\-](0[0-9]|1[0-3]):[0-5][0-9]|[+\\-]14:00)?$')]",
                  "  [translate(., '0123456789-+:.Z', '') eq '']",
                  &format!("! (xs:integer({substring}(., 1, 2)) * 3600 + xs:integer({substring}(., 4, 2)) * 60"),
                  &format!("   + xs:decimal(replace({substring}(., 7), '[Z+\\-].*', '')))")]),
            Self::DateTime => Definition {
                needs: &[Self::Date, Self::Time],
                ..new("datetime", "The first item as seconds since the year 1 in UTC, or nothing if it is no datetime.", TEXT, "xs:decimal?",
                    &[&format!("for $whole in {normalize_space}($text[1])[{substring}(., 11, 1) eq 'T'][not(contains(., ' '))],"),
                      &format!("    $day in local:date({substring}($whole, 1, 10)),"),
                      &format!("    $time in local:time({substring}($whole, 12)),"),
                      &format!("    $zone in replace({substring}($whole, 20), '^[.0-9Z]+', '')"),
                      "return days-from-duration($day - xs:date('0001-01-01')) * 86400 + $time",
                      &format!("  - (if ($zone) then xs:integer({substring}($zone, 1, 3)) * 3600"),
                      &format!("                     + xs:integer({substring}($zone, 1, 1) || {substring}($zone, 5)) * 60 else 0)")])
            },
            Self::Name => new("name", "Any text as the name of an element or an attribute.", &[("text", "xs:string")], "xs:string",
                &["replace($text, '[^A-Za-z0-9_.\\-]', '_') ! (if (matches(., '^[A-Za-z_]')) then . else '_' || .)"]),
            Self::Distinct => new("distinct", "The first node for each value.", &[("nodes", "node()*")], "node()*",
                &["let $first := map:merge($nodes ! map:entry(string(), .))",
                  "return (distinct-values($nodes ! string()) ! $first(.))/."]),
            Self::NumberKeys => new("keys", "Numbers in the one form that equal keys need.", &[("numbers", "xs:double*")], "xs:double*",
                &["$numbers ! (if (. eq 0) then 0e0 else .)"]),
            Self::Pairs => new("pairs", "One key for each combination of two.",
                &[("firsts", "xs:anyAtomicType*"), ("seconds", "xs:anyAtomicType*")], "xs:string*",
                &["for $first in $firsts ! string(), $second in $seconds",
                  "return string-length($first) || ':' || $first || $second"]),
            Self::Records => new("records", "The records that have one of the keys, in document order.",
                &[("index", "map(*)"), ("keys", "xs:anyAtomicType*")], "item()*",
                &["if (count($keys) eq 1) then $index($keys) else (distinct-values($keys) ! $index(.))/."]),
            Self::Attributes => new("attributes", "Of two attributes with one name, the later.",
                &[("all", "attribute()*")], "attribute()*",
                &["for $name in distinct-values($all ! node-name()) return $all[node-name() eq $name][last()]"]),
            Self::Identities => new("identities", "A set of nodes in which one is found at once.", &[("nodes", "node()*")], "map(*)",
                &["map:merge($nodes ! map:entry(generate-id(), true()))"]),
            Self::Document => new("document", "An input, given as a URI or as a document.", &[("source", "item()")], "node()",
                &["if ($source instance of node()) then $source else doc($source)"]),
            Self::Collection => new("collection", "The .xml files below a folder, by path. Saxon needs the query string, and BaseX refuses it.",
                &[("folder", "item()*")], "node()*",
                &["if ($folder instance of node()*) then $folder",
                  "else",
                  "  for $uri in try { uri-collection($folder || '?select=*.xml;recurse=yes') } catch * {",
                  "    (: BaseX escapes nothing but spaces. :)",
                  "    uri-collection($folder) ! replace(replace(encode-for-uri(replace(., '%20', ' ')), '%2F', '/'), '%3A', ':')",
                  "  }",
                  "  let $path := string-join(",
                  "    for $part at $place in tokenize($uri, '%')",
                  "    let $hex := (1, 2) ! string-length(substring-before('0123456789ABCDEF', upper-case(substring($part, ., 1))))",
                  "    return if ($place eq 1) then $part",
                  "           else codepoints-to-string(max((32, $hex[1] * 16 + $hex[2]))) || substring($part, 3))",
                  "  where ends-with($uri, '.xml')",
                  "  order by $path",
                  "  return doc(iri-to-uri($uri))"]),
        }
    }
}
