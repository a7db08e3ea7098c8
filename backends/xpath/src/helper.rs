//! The functions that generated code declares where XPath's own differ from the language.

use patc_ir::value::{DAYS, PLACES};

use crate::BEYOND_ANY_POSITION;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Helper {
    Finite,
    Place,
    Significant,
    Number,
    InRange,
    Average,
    IntegerDivide,
    RoundAway,
    Places,
    Format,
    Days,
    Today,
    Date,
    DateOf,
    DateText,
    DayNumber,
    DateParts,
    Earliest,
    Latest,
    Time,
    DateTime,
    Name,
    FileName,
    Characters,
    Range,
    IndexOf,
    Distinct,
    Pairs,
    Records,
    SearchNumbers,
    CountBelow,
    SearchNodes,
    CountBefore,
    Running,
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

const TIME: &str = r"([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?";
const ZONE: &str = r"(Z|[+\-](0[0-9]|1[0-3]):[0-5][0-9]|[+\-]14:00)?";

const DECIMAL: &[(&str, &str)] = &[("number", "xs:decimal?")];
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
                DECIMAL, "xs:decimal?",
                &[&format!("$number ! max((0, min((., {BEYOND_ANY_POSITION}))))")]),
            Self::Significant => new("significant", "A double as a decimal with at most 15 significant digits.",
                &[("number", "xs:double?")], "xs:decimal?",
                &[&format!("for $exact in $number ! {decimal}(.), $digits in string(abs($exact))"),
                  "return round-half-to-even($exact,",
                  "  if (abs($exact) ge 1) then 15 - string-length(substring-before($digits || '.', '.'))",
                  "  else 15 + string-length(replace($digits, '^0\\.(0*).*', '$1')))"]),
            Self::Number => Definition {
                needs: &[Self::Significant],
                ..new("number", "The first item as a decimal, or nothing if it is no number.", TEXT, "xs:decimal?",
                    &["for $first in $text[1] ! string(), $double in number($first)[abs(.) lt xs:double('INF')]",
                      "return if ($double eq 0) then 0.0",
                      "  else if (contains($first, 'e') or contains($first, 'E')) then local:significant($double)",
                      &format!("  else if (string-length($first) le {PLACES}) then xs:decimal($first)"),
                      &format!("  else xs:decimal(replace($first, '(\\.[0-9]{{{PLACES}}})[0-9]+', '$1'))")])
            },
            Self::InRange => new("in-range", "Nothing if it is too large for a double, and 0 if it is too small.",
                DECIMAL, "xs:decimal?",
                &["xs:double($number)[abs(.) lt xs:double('INF')] ! (if (. eq 0) then 0.0 else $number)"]),
            Self::Average => new("average", "The exact sum as a double, divided by the count.",
                &[("numbers", "xs:decimal*")], "xs:double?",
                &["(xs:double(sum($numbers)) div count($numbers))[abs(.) lt xs:double('INF')]"]),
            Self::IntegerDivide => new("idiv", "The whole part of a quotient of any size, or nothing if the divisor is 0.",
                &[("dividend", "xs:decimal?"), ("divisor", "xs:decimal?")], "xs:decimal?",
                &["$divisor[. ne 0] ! (($dividend - $dividend mod .) div .)"]),
            Self::RoundAway => new("round-away", "A number rounded with halves away from zero.",
                &[("number", "xs:decimal?"), ("places", "xs:integer")], "xs:decimal?",
                &["if ($number < 0) then -round(-$number, $places) else round($number, $places)"]),
            Self::Places => new("places", "A whole number as the decimal places to round to.", DECIMAL, "xs:int?",
                &[&format!("$number ! xs:int(max((-{PLACES}, min((., {PLACES})))))")]),
            Self::Format => new("format-number", "As format-number, but empty for a missing number.",
                &[("number", "xs:decimal?"), ("picture", "xs:string")], "xs:string",
                &["if (empty($number)) then '' else format-number($number, $picture)"]),
            Self::Days => new("days", "A date as the number of its day, counted from 0001-01-01.",
                &[("date", "xs:date?")], "xs:integer?",
                &["days-from-duration($date - xs:date('0001-01-01'))"]),
            Self::Today => new("today", "The number of the day in UTC.", &[], "xs:integer",
                &["days-from-duration(current-dateTime() - xs:dateTime('0001-01-01T00:00:00Z'))"]),
            Self::Date => Definition {
                needs: &[Self::Days],
                ..new("date", "The first item as the number of a day, or nothing if it is no date.", TEXT, "xs:integer?",
                    &[&format!("{normalize_space}($text[1])"),
                      &format!("  [matches(., '^[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}{ZONE}$')]"),
                      "  [not(starts-with(., '0000'))][translate(., '0123456789-+:Z', '') eq '']",
                      &format!("! {substring}(., 1, 10)[. castable as xs:date] ! local:days(xs:date(.))")])
            },
            Self::DateOf => new("date-of", "The number of a day, if it is whole and lies in a year within 9999 of the year 1.",
                DECIMAL, "xs:integer?",
                &[&format!("$number[. eq floor(.) and . ge {} and . le {}] ! xs:integer(.)", DAYS.start(), DAYS.end())]),
            Self::DateText => Definition {
                needs: &[Self::DayNumber],
                ..new("date-text", "The day with this number as YYYY-MM-DD. There is no year 0.",
                    &[("day", "xs:integer?")], "xs:string",
                    &["if (empty($day)) then ''",
                      "else",
                      "  let $near := ($day + 3652425) * 400 idiv 146097 - 9999,",
                      "      $year := max(($near - 2 to $near + 1)[. ne 0 and local:day-number(., 1, 1) le $day]),",
                      "      $month := max((1 to 12)[local:day-number($year, ., 1) le $day])",
                      "  return format-number($year, '0000') || '-' || format-number($month, '00')",
                      "    || '-' || format-number($day - local:day-number($year, $month, 0), '00')"])
            },
            Self::DayNumber => new("day-number", "The number of a day. The month 13 is the next January, and there is no year 0.",
                &[("year", "xs:integer"), ("month", "xs:integer"), ("day", "xs:integer")], "xs:integer",
                &["let $years := $year + (if ($year lt 0) then 10001 else 10000) - (if ($month le 2) then 1 else 0)",
                  "return $years * 365 + $years idiv 4 - $years idiv 100 + $years idiv 400",
                  "  + (153 * (($month + 9) mod 12) + 2) idiv 5 + $day - 3652732"]),
            Self::DateParts => Definition {
                needs: &[Self::DayNumber],
                ..new("date-parts", "The year, month and day of a date or a datetime, as far as the text has them.",
                    TEXT, "xs:integer*",
                    &[&format!("for $all in {normalize_space}($text[1])[translate(., '0123456789-+:.TZ', '') eq '']"),
                      &format!("  [matches(., '^-?[0-9]{{4}}(-(0[1-9]|1[0-2])(-(0[1-9]|[1-3][0-9])(T{TIME})?{ZONE})?)?$')]"),
                      "return",
                      "  let $before := starts-with($all, '-'),",
                      &format!("      $parts := tokenize({substring}($all, if ($before) then 2 else 1, 10), '-') ! xs:integer(.),"),
                      "      $year := if ($before) then -$parts[1] else $parts[1]",
                      "  return if ($year eq 0) then ()",
                      "    else if (count($parts) lt 3) then ($year, $parts[2])",
                      "    else if (local:day-number($year, $parts[2], $parts[3]) ge local:day-number($year, $parts[2] + 1, 1)) then ()",
                      "    else ($year, $parts[2], $parts[3])"])
            },
            Self::Earliest => Definition {
                needs: &[Self::DayNumber, Self::DateParts],
                ..new("earliest", "The number of the first day that a partial date can mean.", TEXT, "xs:integer?",
                    &["let $parts := local:date-parts($text)",
                      "return $parts[1] ! local:day-number(., ($parts[2], 1)[1], ($parts[3], 1)[1])"])
            },
            Self::Latest => Definition {
                needs: &[Self::DayNumber, Self::DateParts],
                ..new("latest", "The number of the last day that a partial date can mean.", TEXT, "xs:integer?",
                    &["let $parts := local:date-parts($text)",
                      "return if (count($parts) eq 3) then local:day-number($parts[1], $parts[2], $parts[3])",
                      "  else $parts[1] ! (local:day-number(., ($parts[2], 12)[1] + 1, 1) - 1)"])
            },
            Self::Time => new("time", "The first item as seconds since midnight, or nothing if it is no time.", TEXT, "xs:decimal?",
                &[&format!("{normalize_space}($text[1])"),
                  &format!("  [matches(., '^{TIME}{ZONE}$')]"),
                  "  [translate(., '0123456789-+:.Z', '') eq '']",
                  &format!("! (xs:integer({substring}(., 1, 2)) * 3600 + xs:integer({substring}(., 4, 2)) * 60"),
                  &format!("   + xs:decimal(replace({substring}(., 7), '[Z+\\-].*', '')))")]),
            Self::DateTime => Definition {
                needs: &[Self::Days, Self::Date, Self::Time],
                ..new("datetime", "The first item as seconds since the year 1 in UTC, or nothing if it is no datetime.", TEXT, "xs:decimal?",
                    &[&format!("for $whole in {normalize_space}($text[1])[{substring}(., 11, 1) eq 'T'][not(contains(., ' '))],"),
                      &format!("    $day in local:date({substring}($whole, 1, 10)),"),
                      &format!("    $time in local:time({substring}($whole, 12)),"),
                      &format!("    $zone in replace({substring}($whole, 20), '^[.0-9Z]+', '')"),
                      "return $day * 86400 + $time",
                      &format!("  - (if ($zone) then xs:integer({substring}($zone, 1, 3)) * 3600"),
                      &format!("                     + xs:integer({substring}($zone, 1, 1) || {substring}($zone, 5)) * 60 else 0)")])
            },
            Self::Name => new("name", "Any text as the name of an element or an attribute.", &[("text", "xs:string")], "xs:string",
                &["replace($text, '[^A-Za-z0-9_.\\-]', '_') ! (if (matches(., '^[A-Za-z_]')) then . else '_' || .)"]),
            Self::FileName => new("file-name", "The last step of the URI of a node's document, with its UTF-8 escapes decoded.",
                &[("node", "node()?")], "xs:string",
                &["let $parts := tokenize(iri-to-uri(tokenize($node ! base-uri(root()), '/')[last()]), '%'),",
                  "    $bytes := (string-to-codepoints($parts[1]), tail($parts) ! (",
                  "      if (matches(., '^[0-9A-Fa-f]{2}'))",
                  "      then let $hex := string-to-codepoints(upper-case(substring(., 1, 2))) ! ((. - 48) mod 16 + (. idiv 65) * 9)",
                  "           return ($hex[1] * 16 + $hex[2], string-to-codepoints(substring(., 3)))",
                  "      else string-to-codepoints('%' || .)))",
                  "return codepoints-to-string(",
                  "  for $at in 1 to count($bytes), $first in $bytes[$at][. lt 128 or . ge 192]",
                  "  return let $more := subsequence($bytes, $at + 1, 3) ! (. mod 64)",
                  "    return if ($first lt 128) then $first",
                  "    else if ($first lt 224) then ($first mod 32) * 64 + $more[1]",
                  "    else if ($first lt 240) then (($first mod 16) * 64 + $more[1]) * 64 + $more[2]",
                  "    else ((($first mod 8) * 64 + $more[1]) * 64 + $more[2]) * 64 + $more[3])"]),
            Self::Characters => new("characters", "The text with those of the code points that XML has.",
                &[("numbers", "xs:decimal*")], "xs:string",
                &["codepoints-to-string($numbers[. eq floor(.)]",
                  "  [. = (9, 10, 13) or . ge 32 and . le 55295 or . ge 57344 and . le 65533 or . ge 65536 and . le 1114111]",
                  "  ! xs:integer(.))"]),
            Self::Range => new("range", "The numbers from one whole number to another, unless they are more than ten million.",
                &[("from", "xs:decimal?"), ("to", "xs:decimal?")], "xs:decimal*",
                &["if ($from mod 1 eq 0 and $to mod 1 eq 0 and $from le $to and $to - $from lt 10000000)",
                  "then (0 to xs:integer($to - $from)) ! ($from + .)",
                  "else ()"]),
            Self::IndexOf => new("index-of", "As index-of, but nothing for a missing value.",
                &[("list", "xs:decimal*"), ("value", "xs:decimal?")], "xs:integer*",
                &["$value ! index-of($list, .)"]),
            Self::SearchNumbers => new("search-numbers", "A binary search for the last number below a limit, from the place low to high.",
                &[("sorted", "item()*"), ("limit", "xs:decimal?"), ("or-equal", "xs:boolean"), ("low", "xs:integer"), ("high", "xs:integer")],
                "xs:integer",
                &["if ($low eq $high) then $low",
                  "else",
                  "  let $middle := ($low + $high + 1) idiv 2, $number := $sorted[$middle]",
                  "  return if ($number lt $limit or $or-equal and $number eq $limit)",
                  "    then local:search-numbers($sorted, $limit, $or-equal, $middle, $high)",
                  "    else local:search-numbers($sorted, $limit, $or-equal, $low, $middle - 1)"]),
            Self::CountBelow => Definition {
                needs: &[Self::SearchNumbers],
                ..new("count-below", "How many sorted numbers are below a limit.",
                    &[("sorted", "item()*"), ("limit", "xs:decimal?"), ("or-equal", "xs:boolean")], "xs:integer",
                    &["local:search-numbers($sorted, $limit, $or-equal, 0, count($sorted))"])
            },
            Self::SearchNodes => new("search-nodes", "A binary search for the last node before another, from the place low to high.",
                &[("sorted", "item()*"), ("node", "node()"), ("backwards", "xs:boolean"), ("low", "xs:integer"), ("high", "xs:integer")],
                "xs:integer",
                &["if ($low eq $high) then $low",
                  "else",
                  "  let $middle := ($low + $high + 1) idiv 2, $other := $sorted[$middle]",
                  "  return if (if ($backwards) then $other >> $node else $other << $node)",
                  "    then local:search-nodes($sorted, $node, $backwards, $middle, $high)",
                  "    else local:search-nodes($sorted, $node, $backwards, $low, $middle - 1)"]),
            Self::CountBefore => Definition {
                needs: &[Self::SearchNodes],
                ..new("count-before", "How many sorted nodes lie before a node.",
                    &[("sorted", "item()*"), ("node", "node()"), ("backwards", "xs:boolean")], "xs:integer",
                    &["local:search-nodes($sorted, $node, $backwards, 0, count($sorted))"])
            },
            Self::Running => new("running", "For each number, the sum, the min or the max of those up to it.",
                &[("numbers", "item()*"), ("how", "xs:string")], "item()*",
                &["if (count($numbers) le 1) then $numbers",
                  "else",
                  "  let $half := count($numbers) idiv 2,",
                  "      $first := local:running(subsequence($numbers, 1, $half), $how), $last := $first[$half]",
                  "  return ($first, local:running(subsequence($numbers, $half + 1), $how)",
                  "    ! (if ($how eq 'sum') then $last + . else if ($how eq 'min') then min(($last, .)) else max(($last, .))))"]),
            Self::Distinct => new("distinct", "The first node for each value.", &[("nodes", "node()*")], "node()*",
                &["let $first := map:merge($nodes ! map:entry(string(), .))",
                  "return (distinct-values($nodes ! string()) ! $first(.))/."]),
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
