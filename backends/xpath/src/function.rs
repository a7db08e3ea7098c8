//! Calls of built-in functions.

use patc_ir::functions::Call;
use patc_ir::plan::{Expr, ExprKind, Function};

use crate::{Code, Doc, Helper, Host, Level, Printer, Rewrite, call, sequence};

impl<'p, H: Host> Printer<'p, H> {
    /// The value of the call `whole`. For a boolean, that may be anything with its effective boolean value.
    pub(crate) fn function(&mut self, whole: &Expr, function: Function, args: &'p [Expr]) -> Code {
        let Some(called) = function.with(args) else { return self.refuse(whole.span) };
        match called {
            Call::NonEmpty(nodes) => self.non_empty(nodes),
            Call::Count(nodes) => call("count", [self.value(nodes)]),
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
            Call::ElementName(text) => self.as_name(text),
            Call::AttributeName(text) => {
                call("replace", [self.as_name(text), Code::atom("'^xmlns$'"), Code::atom("'_xmlns'")])
            }
            Call::Negate(number) => Code::new(Level::Signed, Doc::text("-").append(self.value(number).at(Level::Map))),
            Call::Abs(number) => call("abs", [self.value(number)]),
            Call::Floor(number) => call("floor", [self.value(number)]),
            Call::Ceiling(number) => call("ceiling", [self.value(number)]),
            Call::Round(number) => call("round", [self.value(number)]),
            Call::Aggregate(aggregate, numbers) => {
                let numbers = match &numbers.kind {
                    ExprKind::List(items) => sequence(items.iter().map(|item| self.double(item)).collect()),
                    _ => self.value(numbers),
                };
                self.aggregate(aggregate, numbers)
            }
        }
    }

    fn substring(&mut self, text: &'p Expr, start: &'p Expr, length: Option<&'p Expr>) -> Code {
        let text = self.text(text);
        // `number(())` is NaN, with which nothing is taken.
        let place = |number: &'p Expr| match self.is_integer(number) {
            true => self.value(number),
            false if self.rewrites.has(number, Rewrite::Rounded) => {
                call("round", [call("number", [self.value(number)])])
            }
            false => call("number", [self.value(number)]),
        };
        let args = [text].into_iter().chain([start].into_iter().chain(length).map(place)).collect();
        self.host.call("substring", args)
    }

    fn as_name(&mut self, text: &'p Expr) -> Code {
        let text = self.value(text);
        self.helper(Helper::Name, [text])
    }
}
