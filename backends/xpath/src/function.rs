//! Calls of built-in functions.

use patc_ir::functions::Call;
use patc_ir::plan::{Expr, ExprKind, Function};
use patc_ir::value::Halves;

use crate::{Code, Doc, Helper, Host, Level, Printer, Rewrite, call};

impl<'p, H: Host> Printer<'p, H> {
    /// The value of the call `whole`. For a boolean, that may be anything with its effective boolean value.
    pub(crate) fn function(&mut self, whole: &Expr, function: Function, args: &'p [Expr]) -> Code {
        let Some(called) = function.with(args) else { return self.refuse(whole.span) };
        match called {
            Call::NonEmpty(nodes) => self.non_empty(nodes),
            Call::Count(nodes) => call("count", [self.value(nodes)]),
            Call::Distinct(list) if list.ty.nodes().is_none() => call("distinct-values", [self.value(list)]),
            Call::Distinct(nodes) => {
                let nodes = self.value(nodes);
                self.helper(Helper::Distinct, [nodes])
            }
            Call::Name(nodes) => {
                let node = self.first(nodes);
                self.host.call("name", vec![node])
            }
            Call::LocalName(nodes) => call("local-name", [self.first(nodes)]),
            Call::NamespaceUri(nodes) => call("string", [call("namespace-uri", [self.first(nodes)])]),
            Call::Missing(value) => call("empty", [self.value(value)]),
            Call::Contains(text, part) => self.search("contains", text, part),
            Call::StartsWith(text, start) => self.search("starts-with", text, start),
            Call::EndsWith(text, end) => self.search("ends-with", text, end),
            Call::StringLength(text) => call("string-length", [self.text(text)]),
            Call::NormalizeSpace(text) => {
                let text = self.text(text);
                self.host.call("normalize-space", vec![text])
            }
            Call::Concat(parts) => call("concat", parts.iter().map(|part| self.loose(part))),
            Call::Substring(text, start, length) => self.substring(text, start, length),
            Call::SubstringBefore(text, part) => call("substring-before", [self.text(text), self.text(part)]),
            Call::SubstringAfter(text, part) => call("substring-after", [self.text(text), self.text(part)]),
            Call::Translate(text, from, to) => call("translate", [self.text(text), self.value(from), self.value(to)]),
            Call::Join(texts, separator) if separator.kind == ExprKind::String(String::new()) => {
                call("string-join", [self.members(texts)])
            }
            Call::Join(texts, separator) => call("string-join", [self.members(texts), self.value(separator)]),
            Call::ElementName(text) => self.on_values(Helper::Name, [text]),
            Call::AttributeName(text) => {
                call("replace", [self.on_values(Helper::Name, [text]), Code::atom("'^xmlns$'"), Code::atom("'_xmlns'")])
            }
            Call::Negate(number) => Code::new(Level::Signed, Doc::text("-").append(self.value(number).at(Level::Map))),
            Call::Abs(number) => call("abs", [self.value(number)]),
            Call::Floor(number) => call("floor", [self.value(number)]),
            Call::Ceiling(number) => call("ceiling", [self.value(number)]),
            Call::Round(number) => call("round", [self.value(number)]),
            Call::Approximate(number) => self.double(number, true),
            Call::Significant(number) => self.on_values(Helper::Significant, [number]),
            Call::InRange(number) => self.on_values(Helper::InRange, [number]),
            Call::IntegerDivide(dividend, divisor) => self.on_values(Helper::IntegerDivide, [dividend, divisor]),
            Call::RoundHalfUp(number, places) => self.round_to(number, places, Halves::Up),
            Call::RoundHalfAwayFromZero(number, places) => self.round_to(number, places, Halves::AwayFromZero),
            Call::RoundHalfToEven(number, places) => self.round_to(number, places, Halves::ToEven),
            Call::FormatNumber(number, picture) => self.on_values(Helper::Format, [number, picture]),
            Call::Ordinal(moment) => self.value(moment),
            Call::DateOf(days) => self.on_values(Helper::DateOf, [days]),
            Call::CurrentDate() => self.helper(Helper::Today, []),
            Call::Earliest(text) => self.on_text(Helper::Earliest, text),
            Call::Latest(text) => self.on_text(Helper::Latest, text),
            Call::Year(text) => self.on_text(Helper::DateParts, text).filtered("1"),
            Call::Month(text) => self.on_text(Helper::DateParts, text).filtered("2"),
            Call::Day(text) => self.on_text(Helper::DateParts, text).filtered("3"),
            Call::FileName(nodes) => {
                let node = self.first(nodes);
                self.helper(Helper::FileName, [node])
            }
            Call::LowerCase(text) if self.rewrites.has(whole, Rewrite::FinalSigma) => {
                let text = self.text(text);
                self.helper(Helper::LowerCase, [text])
            }
            Call::LowerCase(text) => call("lower-case", [self.text(text)]),
            Call::UpperCase(text) => call("upper-case", [self.text(text)]),
            Call::CodepointsToString(numbers) => self.on_values(Helper::Characters, [numbers]),
            Call::StringToCodepoints(text) => call("string-to-codepoints", [self.text(text)]),
            Call::Tokenize(text) => {
                let text = self.text(text);
                self.host.call("tokenize", vec![text])
            }
            Call::Range(from, to) => self.range(from, to),
            Call::First(list) => self.first_member(list),
            Call::Reverse(list) => call("reverse", [self.value(list)]),
            Call::IndexOf(list, value) => self.index_of(list, value),
            Call::Shortest(number) => self.on_values(Helper::Shortest, [number]),
            Call::BinaryValue(number) => call("xs:decimal", [self.value(number)]),
            Call::DocumentUri(nodes) => call("string", [call("base-uri", [call("root", [self.first(nodes)])])]),
            // These have been refused.
            Call::ResolveUri(..)
            | Call::Documents(..)
            | Call::IsRegex(..)
            | Call::MatchesComputed(..)
            | Call::ReplaceComputed(..)
            | Call::SplitComputed(..) => self.refuse(whole.span),
            Call::Aggregate(aggregate, numbers) => {
                let members = self.value(numbers);
                self.aggregate(aggregate, members, numbers.approximate)
            }
        }
    }

    fn substring(&mut self, text: &'p Expr, start: &'p Expr, length: Option<&'p Expr>) -> Code {
        let text = self.text(text);
        // `number(())` is NaN, with which nothing is taken.
        let place = |number: &'p Expr| match self.is_integer(number) {
            true => self.value(number),
            false if self.rewrites.has(number, Rewrite::Rounded) => {
                call("number", [call("round", [self.value(number)])])
            }
            false => call("number", [self.value(number)]),
        };
        let args = [text].into_iter().chain([start].into_iter().chain(length).map(place)).collect();
        self.host.call("substring", args)
    }

    fn on_values<const N: usize>(&mut self, helper: Helper, args: [&'p Expr; N]) -> Code {
        let args = args.map(|arg| self.value(arg));
        self.helper(helper, args)
    }

    fn on_text(&mut self, helper: Helper, text: &'p Expr) -> Code {
        let text = self.text(text);
        self.helper(helper, [text])
    }
}
