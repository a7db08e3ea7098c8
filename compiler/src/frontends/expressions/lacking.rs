//! The functions of XPath 3.1 and XSLT that the language lacks, and what to write in their place.

/// Names with spaces between them, and the advice for each.
const LACKING: &[(&str, &str)] = &[
    (
        "doc document collection doc-available uri-collection",
        "declare it at the top of the file: `input $name = \"file.xml\"`",
    ),
    ("head", "write `(items)[1]`"),
    ("tail", "write `(items)[position() > 1]`"),
    ("remove", "write `(items)[position() != n]`"),
    ("insert-before", "write `(subsequence(items, 1, n - 1), more, subsequence(items, n))`"),
    ("sort", "write a query with `order by`"),
    ("for-each for-each-pair apply", "write `for $x in items return …`"),
    ("filter", "write a predicate: `items[…]`"),
    ("fold-left fold-right", "use `sum`, `min`, `max` or `join`"),
    (
        "function function-lookup function-name function-arity",
        "name an expression at the top of the file: `def name($x) = …`",
    ),
    ("unordered zero-or-one one-or-more exactly-one trace", "leave the call out, and keep its argument"),
    ("error", "give a finding with `report error $x \"…\"`"),
    ("root", "write `/`, or `ancestor-or-self::*[last()]/..` for a node of an input"),
    ("has-children", "write `node()`"),
    ("outermost", "write `//name[not ancestor::name]`"),
    ("innermost", "write `//name[not .//name]`"),
    ("id element-with-id idref", "compare the attribute, as in `//*[@xml:id = $ref]`; the compiler builds an index"),
    ("key", "compare with `=`, as in `//person[@id = $ref]`; the compiler builds an index"),
    ("generate-id", "compare nodes with `is`; to number them, use `position()` in `return`"),
    (
        "path",
        "a finding has the line and column of its node; for the names above it, write `join(ancestor-or-self::*/name(), \"/\")`",
    ),
    ("lang", "write `starts-with(lower-case(ancestor-or-self::*[@xml:lang][1]/@xml:lang), \"en\")`"),
    ("nilled", "write `@*:nil = \"true\"`"),
    ("element", "write `*`, or the element's name"),
    ("attribute", "write `@*`, or `@` and the attribute's name"),
    ("document-node", "write `/`"),
    ("base-uri document-uri static-base-uri", "`file-name(node)` gives the name of its file"),
    (
        "node-name QName resolve-QName local-name-from-QName namespace-uri-from-QName prefix-from-QName in-scope-prefixes namespace-uri-for-prefix namespace-node",
        "use `name`, `local-name` and `namespace-uri`, which give strings",
    ),
    (
        "deep-equal",
        "compare the fields that matter with `=`, or the whole text with `normalize-space(a) = normalize-space(b)`",
    ),
    (
        "compare codepoint-equal collation-key default-collation",
        "compare strings with `eq`, `lt` and `gt`, which go by code point",
    ),
    ("contains-token", "write `tokenize(text) = token`"),
    ("analyze-string regex-group", "take a group out with `replace(text, regex, \"$1\")`, or split with `tokenize`"),
    ("normalize-unicode", "text is compared as it is; map the characters that matter with `translate` or `replace`"),
    (
        "encode-for-uri iri-to-uri escape-html-uri resolve-uri",
        "build the address with `concat`, and escape single characters with `replace(text, \" \", \"%20\")`",
    ),
    ("format-integer", "write `format-number(n, \"0\")`"),
    (
        "format-date format-dateTime format-time",
        "a date prints as YYYY-MM-DD; build other forms from `year`, `month`, `day` and `format-number`",
    ),
    ("current-dateTime current-time", "`current-date()` gives the day of the run"),
    ("dateTime", "write `datetime(concat(date, \"T\", time))`"),
    ("year-from-dateTime month-from-dateTime day-from-dateTime", "write `year`, `month` or `day`"),
    (
        "hours-from-time minutes-from-time seconds-from-time hours-from-dateTime minutes-from-dateTime seconds-from-dateTime",
        "take the digits with `substring`; `time(…) - time(\"00:00:00\")` gives the seconds from midnight",
    ),
    (
        "years-from-duration months-from-duration days-from-duration hours-from-duration minutes-from-duration seconds-from-duration xs:duration xs:dayTimeDuration xs:yearMonthDuration",
        "a duration is a number: `date - date` gives days, `datetime - datetime` seconds, and `date + 30` a date",
    ),
    (
        "timezone-from-date timezone-from-time timezone-from-dateTime implicit-timezone adjust-date-to-timezone adjust-time-to-timezone adjust-dateTime-to-timezone parse-ietf-date",
        "`datetime(text)` reads the form 2026-01-31T09:30:00+01:00, and applies its zone",
    ),
    (
        "xs:gYear xs:gYearMonth xs:gMonth xs:gMonthDay xs:gDay",
        "`year`, `month`, `earliest` and `latest` take partial dates",
    ),
    ("xs:float", "write `xs:double`"),
    (
        "xs:int xs:long xs:short xs:byte xs:nonNegativeInteger xs:positiveInteger xs:unsignedInt xs:unsignedLong",
        "write `xs:integer`, and compare it with its bounds",
    ),
    (
        "xs:token xs:normalizedString xs:anyURI xs:untypedAtomic xs:NCName xs:QName xs:ID",
        "write `string` or `normalize-space`",
    ),
    (
        "unparsed-text unparsed-text-lines unparsed-text-available json-doc parse-json json-to-xml parse-xml parse-xml-fragment",
        "only XML files are read: save the data as one, and declare `input $name = \"file.xml\"`",
    ),
    ("serialize xml-to-json", "return the nodes, and choose a form with `output` or `--format`"),
    (
        "environment-variable available-environment-variables system-property random-number-generator",
        "declare a `param`, and set it with `--param`",
    ),
    (
        "current-group current-grouping-key",
        "after `group by $key = …`, each variable holds the nodes or values of the group",
    ),
];

/// What to write for a function of XPath or XSLT that the language has not.
pub fn instead_of(name: &str) -> Option<&'static str> {
    match name.split_once(':') {
        Some(("fn", local)) => instead_of(local),
        Some(("map" | "array", _)) => Some("compare with `=`, and the compiler builds an index; `(a, b)` is a list"),
        Some(("math", _)) => {
            Some("numbers have `+`, `-`, `*`, `div`, `idiv`, `mod`, `abs` and rounding; write a power as a product")
        }
        _ => LACKING.iter().find(|(names, _)| names.split(' ').any(|known| known == name)).map(|&(_, advice)| advice),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_function_of_the_language_is_listed() {
        for (name, _) in patc_ir::functions::named() {
            assert_eq!(super::instead_of(name), None, "{name}");
        }
    }
}
