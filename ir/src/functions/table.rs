//! The built-in functions, one row each.
//!
//! A row's comment is what the manual and an editor say of it. A function that only the compiler calls has no name.
//! Rows with one name are overloads: a call means the first that suits its arguments.

use super::{Cast, Fold, Group, Meaning, Returns, Takes, builtins};
use crate::plan::{Aggregate, Scalar};
use crate::value::{self, Halves};

const STRING: Takes = Takes::Value(Scalar::String);
const NUMBER: Takes = Takes::Value(Scalar::Number);
const SOME_STRING: Takes = Takes::AnyMember(Scalar::String);
const ANY_NUMBER: Takes = Takes::AnyNumber;
const DATE_TEXT: Takes = Takes::DateText;
const DATE: Takes = Takes::Value(Scalar::Date);
const ANYTHING: Takes = Takes::Anything;
const STRINGS: Takes = Takes::List(Scalar::String);
const NUMBERS: Takes = Takes::List(Scalar::Number);

const BOOLEAN_RESULT: Returns = Returns::Value(Scalar::Boolean);
const STRING_RESULT: Returns = Returns::Value(Scalar::String);
const DATE_RESULT: Returns = Returns::Value(Scalar::Date);
const LIKE_ARGUMENT: Returns = Returns::NumberLikeArgument;
const NUMBER_RESULT: Returns = Returns::Value(Scalar::Number);

builtins! {
    // Each of these is a variant of `plan::Function`, which every backend implements.
    primitive {
        /// Whether the set has a node, or since version 3 the list a member.
        Tests: NonEmpty(items: required(Takes::Items)) -> BOOLEAN_RESULT;
        /// The number of nodes in a set, or of members in a list.
        Numbers: Count "count"(items: required(Takes::Items)) -> Returns::Count;
        /// The first node of a set for each string value, or the first of equal members of a list.
        Lists: Distinct "distinct"(items: required(Takes::Items)) -> Returns::Subset;
        /// The name of the first node, with the prefix that the document gives it, or `""`.
        Nodes: Name "name"(node: or_context(Takes::FirstNode)) -> STRING_RESULT;
        /// The name of the first node without its prefix, or `""`.
        Nodes: LocalName "local-name"(node: or_context(Takes::FirstNode)) -> STRING_RESULT;
        /// The namespace URI of the first node, or `""`.
        Nodes: NamespaceUri "namespace-uri"(node: or_context(Takes::FirstNode)) -> STRING_RESULT;
        /// Whether a number, date, time or datetime is missing.
        Tests: Missing "missing"(value: required(Takes::MaybeMissing)) -> BOOLEAN_RESULT;
        /// Whether some member of `text` contains some member of `part`.
        Tests: Contains "contains"(text: required(SOME_STRING), part: required(SOME_STRING)) -> BOOLEAN_RESULT;
        /// Whether some member of `text` starts with some member of `start`.
        Tests: StartsWith "starts-with"(text: required(SOME_STRING), start: required(SOME_STRING)) -> BOOLEAN_RESULT;
        /// Whether some member of `text` ends with some member of `end`.
        Tests: EndsWith "ends-with"(text: required(SOME_STRING), end: required(SOME_STRING)) -> BOOLEAN_RESULT;
        /// The number of code points in the text.
        Strings: StringLength "string-length"(text: or_context(STRING)) -> Returns::Count;
        /// The text without white space at its ends, and with one space for each run of it inside.
        Strings: NormalizeSpace "normalize-space"(text: or_context(STRING)) -> STRING_RESULT;
        /// Two or more texts as one.
        Strings: Concat "concat"(text: repeated(STRING)) -> STRING_RESULT;
        /// The code points from `start` on, counted from 1, as in XPath. It is `""` if a number is missing.
        Strings: Substring "substring"(text: required(STRING), start: required(NUMBER), length: optional(NUMBER))
            -> STRING_RESULT;
        /// What stands before the first `part` in the text, or `""` if there is none.
        Strings: SubstringBefore "substring-before"(text: required(STRING), part: required(STRING)) -> STRING_RESULT;
        /// What stands after the first `part` in the text, or `""` if there is none.
        Strings: SubstringAfter "substring-after"(text: required(STRING), part: required(STRING)) -> STRING_RESULT;
        /// The text with each character of `from` replaced by the one at its place in `to`, or else left out.
        Strings: Translate "translate"(text: required(STRING), from: required(STRING), to: required(STRING))
            -> STRING_RESULT;
        /// The texts of a set or a list, with the separator between them.
        Strings: Join "join"(items: required(STRINGS), separator: required(STRING))
            -> STRING_RESULT;
        /// The text as a name. Each character outside `A-Za-z0-9_.-` becomes `_`, and `_` is put before a result that
        /// is empty or starts with a digit, `.` or `-`.
        Strings: ElementName(text: required(STRING)) -> STRING_RESULT, folds Fold::String(value::element_name);
        /// As `ElementName`, but `xmlns`, which no attribute can be called, becomes `_xmlns`.
        Strings: AttributeName(text: required(STRING)) -> STRING_RESULT;
        /// The number with the opposite sign.
        Numbers: Negate(number: required(ANY_NUMBER)) -> LIKE_ARGUMENT;
        /// The number without its sign.
        Numbers: Abs "abs"(number: required(ANY_NUMBER)) -> LIKE_ARGUMENT;
        /// The greatest whole number that is not above it.
        Numbers: Floor "floor"(number: required(NUMBER)) -> NUMBER_RESULT;
        /// The least whole number that is not below it.
        Numbers: Ceiling "ceiling"(number: required(NUMBER)) -> NUMBER_RESULT;
        /// The nearest whole number. Halves go up.
        Numbers: Round "round"(number: required(NUMBER)) -> NUMBER_RESULT,
            folds Fold::Number(|number| number.round(0, Halves::Up));
        /// The nearest double, which is missing if the number lies beyond their range.
        Numbers: Approximate(number: required(NUMBER)) -> Returns::Approximate, since 2;
        /// A double as an exact number, rounded from its binary value to 15 significant digits, with halves to even.
        Numbers: Significant(number: required(ANY_NUMBER)) -> NUMBER_RESULT, since 2;
        /// The exact number itself. It is missing if it is too large for a double, and 0 if it is too small for one.
        Numbers: InRange(number: required(NUMBER)) -> NUMBER_RESULT, since 2, folds Fold::Number(Clone::clone);
        /// The quotient without its fraction, which is missing if the divisor is 0.
        Numbers: IntegerDivide(dividend: required(NUMBER), divisor: required(NUMBER)) -> NUMBER_RESULT, since 2;
        /// The number rounded to a whole number of decimal places, which count as 400 or -400 beyond those. Halves go up.
        Numbers: RoundHalfUp(number: required(NUMBER), places: required(NUMBER)) -> NUMBER_RESULT, since 2;
        /// As `RoundHalfUp`, but halves go away from zero.
        Numbers: RoundHalfAwayFromZero(number: required(NUMBER), places: required(NUMBER)) -> NUMBER_RESULT, since 2;
        /// As `RoundHalfUp`, but halves go to the even neighbour.
        Numbers: RoundHalfToEven(number: required(NUMBER), places: required(NUMBER)) -> NUMBER_RESULT, since 2;
        /// XPath's `format-number`, but `""` for a missing number. The picture is a valid literal without an exponent,
        /// and its groups are regular.
        Numbers: FormatNumber(number: required(NUMBER), picture: required(STRING)) -> STRING_RESULT, since 2;
        /// The days from 0001-01-01 to a date, the seconds from its start in UTC to a datetime, or the seconds from
        /// midnight to a time.
        Dates: Ordinal(moment: required(Takes::Moment)) -> NUMBER_RESULT, since 2;
        /// The date so many days after 0001-01-01. It is missing unless they are whole and lead to a year within ±9999.
        Dates: DateOf(days: required(NUMBER)) -> DATE_RESULT, since 2;
        /// The day of the run in UTC.
        Dates: CurrentDate() -> DATE_RESULT, since 2;
        /// The first day that a partial date can mean: `1450`, `1450-06`, a date or a datetime's day as it is written.
        /// Years before 1 have a `-`, as in `-0100`.
        Dates: Earliest "earliest"(text: required(DATE_TEXT)) -> DATE_RESULT, since 2;
        /// The last day that a partial date can mean.
        Dates: Latest "latest"(text: required(DATE_TEXT)) -> DATE_RESULT, since 2;
        /// The year of a whole or a partial date.
        Dates: Year "year"(date: required(DATE_TEXT)) -> NUMBER_RESULT, since 2;
        /// The month from 1 to 12. It is missing for a year alone.
        Dates: Month "month"(date: required(DATE_TEXT)) -> NUMBER_RESULT, since 2;
        /// The day of the month. It is missing for a partial date without one.
        Dates: Day "day"(date: required(DATE_TEXT)) -> NUMBER_RESULT, since 2;
        /// The name of the file of the first node's document, without its folder, or `""`. In SQL it is the row's key.
        Nodes: FileName "file-name"(node: or_context(Takes::FirstNode)) -> STRING_RESULT, since 3;
        /// The text in lower case, by the rules of Unicode that hold for all languages.
        Strings: LowerCase "lower-case"(text: required(STRING)) -> STRING_RESULT, since 3;
        /// The text in upper case, by the rules of Unicode that hold for all languages. `ß` becomes `SS`.
        Strings: UpperCase "upper-case"(text: required(STRING)) -> STRING_RESULT, since 3;
        /// The text with these code points. Numbers that stand for no character of XML are left out.
        Strings: CodepointsToString "codepoints-to-string"(numbers: required(Takes::ExactList(Scalar::Number)))
            -> STRING_RESULT, since 3;
        /// The code points of the text.
        Lists: StringToCodepoints "string-to-codepoints"(text: required(STRING))
            -> Returns::List(Scalar::Number), since 3;
        /// The words of the text: what stands between spaces, tabs and line ends.
        Lists: Tokenize "tokenize"(text: required(STRING)) -> Returns::List(Scalar::String), since 3;
        /// The whole numbers from one to the other. There are none unless both ends are whole, and none if there would be
        /// more than ten million.
        Lists: Range(from: required(NUMBER), to: required(NUMBER)) -> Returns::List(Scalar::Number), since 3;
        /// The first member. Without one, it is `""`, false or missing.
        Lists: First(list: required(Takes::AnyList)) -> Returns::Member, since 3;
        /// The members from last to first. A set gives the texts of its nodes.
        Lists: Reverse "reverse"(list: required(Takes::AnyList)) -> Returns::ListLikeArgument, since 3;
        /// The places, from 1, of the members that equal the value. A set gives the values of its nodes.
        Lists: IndexOf "index-of"(list: required(Takes::AnyList), value: required(Takes::Member))
            -> Returns::List(Scalar::Number), since 3;
        /// The exact number with the fewest digits that reads as this double. Two doubles compare as these do.
        Numbers: Shortest(number: required(ANY_NUMBER)) -> NUMBER_RESULT, since 3;
        /// The exact value of a double, with all the digits of its binary fraction.
        Numbers: BinaryValue(number: required(ANY_NUMBER)) -> NUMBER_RESULT, since 3;
        /// The URI of the first node's document, or `""`. In SQL it is the row's key.
        Nodes: DocumentUri(node: required(Takes::FirstNode)) -> STRING_RESULT, since 3;
        /// The URI that a reference means in the document at the URI `base`.
        Strings: ResolveUri(reference: required(STRING), base: required(STRING)) -> STRING_RESULT, since 3;
        /// The roots of the files at these URIs that can be read. Such a file lies below the current folder, below that
        /// of the main document, or below the `folder`, which is a path.
        Nodes: Documents(uris: required(STRINGS), folder: required(STRING)) -> Returns::Roots, since 3;
        /// Whether a regular expression and its flags are valid. With a replacement that must be valid too, and the
        /// expression must not match the empty string.
        Tests: IsRegex(regex: required(STRING), flags: required(STRING), replacement: optional(STRING))
            -> BOOLEAN_RESULT, since 3;
        /// XPath's `matches`, but false if the regular expression is not valid.
        Tests: MatchesComputed(text: required(STRING), regex: required(STRING), flags: required(STRING))
            -> BOOLEAN_RESULT, since 3;
        /// XPath's `replace`, but `""` unless `IsRegex` holds.
        Strings: ReplaceComputed(text: required(STRING), regex: required(STRING), flags: required(STRING),
            replacement: required(STRING)) -> STRING_RESULT, since 3;
        /// XPath's `tokenize`, but empty if the regular expression is not valid or matches the empty string.
        Lists: SplitComputed(text: required(STRING), regex: required(STRING), flags: required(STRING))
            -> Returns::List(Scalar::String), since 3;
    }

    // These are written with other parts of the plan, so a backend needs no code of its own for them.
    derived {
        /// Whether some member of `text` has a match of the regular expression, or of one in a list. The flags
        /// are `i`, `s`, `m` and `x`.
        Tests: "matches"(text: required(SOME_STRING), regex: required(Takes::Literal), flags: optional(Takes::Literal))
            -> BOOLEAN_RESULT => Meaning::Matches;
        /// Whether the set is empty. To test its text, write `missing(number($o/year))`.
        Tests: "missing"(nodes: required(Takes::Nodes)) -> BOOLEAN_RESULT => Meaning::Empty;
        /// The condition that always holds.
        Tests: "true"() -> BOOLEAN_RESULT => Meaning::Boolean(true);
        /// The condition that never holds.
        Tests: "false"() -> BOOLEAN_RESULT => Meaning::Boolean(false);
        /// The text of the first node, or a number, a boolean or a date as it prints.
        Conversions: "string"(text: or_context(STRING)) -> STRING_RESULT => Meaning::Argument;
        /// The number that the text spells.
        Conversions: "number"(text: or_context(ANY_NUMBER)) -> LIKE_ARGUMENT => Meaning::Argument;
        /// The date that the text spells, such as `2026-01-31`.
        Conversions: "date"(text: or_context(DATE)) -> DATE_RESULT => Meaning::Argument;
        /// The time that the text spells, such as `09:30:00`.
        Conversions: "time"(text: or_context(Takes::Value(Scalar::Time)))
            -> Returns::Value(Scalar::Time) => Meaning::Argument;
        /// The datetime that the text spells, such as `2026-01-31T09:30:00Z`.
        Conversions: "datetime"(text: or_context(Takes::Value(Scalar::DateTime)))
            -> Returns::Value(Scalar::DateTime) => Meaning::Argument;
        /// In a view or a transform, the node of the mark or the rule, also inside a predicate.
        Nodes: "current"() -> Returns::Subset => Meaning::Current;
        /// In a predicate, the position of its node or member, from 1. In `return` or `report`, that of the row.
        Nodes: "position"() -> Returns::Count => Meaning::Position;
        /// The greatest `position()`.
        Nodes: "last"() -> Returns::Count => Meaning::Last;
        /// The text itself.
        Strings: "concat"(text: required(STRING)) -> STRING_RESULT => Meaning::Argument;
        /// The text with the replacement for each match of the regular expression. In a literal replacement, `$1` is
        /// what the first group matched, and `\$` and `\\` are those characters. Computed text is taken as it is.
        Strings: "replace"(text: required(STRING), regex: required(Takes::Literal), replacement: required(STRING),
            flags: optional(Takes::Literal)) -> STRING_RESULT => Meaning::Replace;
        /// What stands before, between and after the matches of the regular expression, empty strings included.
        Lists: "tokenize"(text: required(STRING), regex: required(Takes::Literal), flags: optional(Takes::Literal))
            -> Returns::List(Scalar::String) => Meaning::Split;
        /// The nodes or members from the place `start` on, counted from 1.
        Lists: "subsequence"(items: required(Takes::Items), start: required(NUMBER), length: optional(NUMBER))
            -> Returns::Subset => Meaning::Subsequence;
        /// The steps that were given for a `path` formal, as text for a message.
        Strings: "spelling"(formal: required(Takes::PathFormal)) -> STRING_RESULT => Meaning::Argument;
        /// The number rounded to so many decimal places. Halves go up, unless the mode is `"half-away-from-zero"` or
        /// `"half-to-even"`.
        Numbers: "round"(number: required(NUMBER), places: required(NUMBER), mode: optional(Takes::Literal))
            -> NUMBER_RESULT => Meaning::RoundToPlaces;
        /// The number laid out by a literal picture such as `"#,##0.00"`, with halves to even as in XPath.
        Numbers: "format-number"(number: required(NUMBER), picture: required(Takes::Literal))
            -> STRING_RESULT => Meaning::FormatNumber;
        /// The sum of the numbers in a set or a list, or 0 if there is none.
        Numbers: "sum"(nodes: required(NUMBERS)) -> LIKE_ARGUMENT => Meaning::aggregate(Aggregate::Sum);
        /// The least of the numbers in a set or a list.
        Numbers: "min"(nodes: required(NUMBERS)) -> LIKE_ARGUMENT => Meaning::aggregate(Aggregate::Min);
        /// The greatest of the numbers in a set or a list.
        Numbers: "max"(nodes: required(NUMBERS)) -> LIKE_ARGUMENT => Meaning::aggregate(Aggregate::Max);
        /// The earliest of a list of dates, times or datetimes.
        Dates: "min"(dates: required(Takes::Moments)) -> Returns::Member => Meaning::Extreme(Aggregate::Min);
        /// The latest of a list of dates, times or datetimes.
        Dates: "max"(dates: required(Takes::Moments)) -> Returns::Member => Meaning::Extreme(Aggregate::Max);
        /// The average of the numbers in a set or a list.
        Numbers: "avg"(nodes: required(NUMBERS)) -> Returns::Approximate => Meaning::aggregate(Aggregate::Avg);
        /// The day of the run in UTC. `--today YYYY-MM-DD` fixes it.
        Dates: "current-date"() -> DATE_RESULT => Meaning::Today;
        /// The date itself.
        Dates: "earliest"(date: required(DATE)) -> DATE_RESULT => Meaning::Argument;
        /// The date itself.
        Dates: "latest"(date: required(DATE)) -> DATE_RESULT => Meaning::Argument;

        /// Whether a set has a node, a list has a member, or a value is not missing.
        XPath: "exists"(items: required(ANYTHING)) -> BOOLEAN_RESULT => Meaning::Exists;
        /// The opposite of `exists`.
        XPath: "empty"(items: required(ANYTHING)) -> BOOLEAN_RESULT => Meaning::Empty;
        /// Whether a condition holds, a string is not empty, or a number is neither 0 nor missing.
        XPath: "boolean"(value: required(ANYTHING)) -> BOOLEAN_RESULT => Meaning::Truth;
        /// The texts of the nodes of a set, and anything else as it is.
        XPath: "data"(items: or_context(ANYTHING)) -> Returns::ListLikeArgument => Meaning::Data;
        /// As `join`.
        XPath: "string-join"(items: required(STRINGS), separator: required(STRING))
            -> STRING_RESULT => Meaning::Call(Function::Join);
        /// As `join`, with nothing between the texts.
        XPath: "string-join"(items: required(STRINGS)) -> STRING_RESULT => Meaning::JoinClosely;
        /// As `distinct`, but a set gives the texts of its nodes.
        XPath: "distinct-values"(items: required(Takes::AnyList)) -> Returns::ListLikeArgument => Meaning::DistinctValues;
        /// As `round` with the mode `"half-to-even"`.
        XPath: "round-half-to-even"(number: required(NUMBER), places: optional(NUMBER))
            -> NUMBER_RESULT => Meaning::RoundHalfToEven;
        /// As `year`.
        XPath: "year-from-date"(date: required(DATE_TEXT)) -> NUMBER_RESULT => Meaning::Call(Function::Year);
        /// As `month`.
        XPath: "month-from-date"(date: required(DATE_TEXT)) -> NUMBER_RESULT => Meaning::Call(Function::Month);
        /// As `day`.
        XPath: "day-from-date"(date: required(DATE_TEXT)) -> NUMBER_RESULT => Meaning::Call(Function::Day);
        /// As `string`.
        XPath: "xs:string"(value: required(STRING)) -> STRING_RESULT => Meaning::Argument;
        /// As `number`, but text with an exponent is missing.
        XPath: "xs:decimal"(value: required(ANYTHING)) -> NUMBER_RESULT => Meaning::Cast(Cast::Decimal);
        /// The number that digits with an optional sign spell, or a number without its fraction.
        XPath: "xs:integer"(value: required(ANYTHING)) -> NUMBER_RESULT => Meaning::Cast(Cast::Integer);
        /// As `number`, but approximate.
        XPath: "xs:double"(value: required(ANYTHING)) -> Returns::Approximate => Meaning::Cast(Cast::Double);
        /// Whether text is `true` or `1`. Of any other value, as `boolean`.
        XPath: "xs:boolean"(value: required(ANYTHING)) -> BOOLEAN_RESULT => Meaning::Cast(Cast::Boolean);
        /// As `date`.
        XPath: "xs:date"(value: required(DATE)) -> DATE_RESULT => Meaning::Argument;
        /// As `time`.
        XPath: "xs:time"(value: required(Takes::Value(Scalar::Time))) -> Returns::Value(Scalar::Time) => Meaning::Argument;
        /// As `datetime`.
        XPath: "xs:dateTime"(value: required(Takes::Value(Scalar::DateTime)))
            -> Returns::Value(Scalar::DateTime) => Meaning::Argument;
    }
}
