//! Calls of built-in functions.

use patc_ir::functions::Call;
use patc_ir::plan::{Arithmetic, Comparison, Expr, ExprKind, Function, Scalar, Type};
use patc_ir::value::Halves;
use patc_xpath::{Code, Level, Rewrite, call};

use super::condition::compared;
use super::list::{decode, own_item, scalar};
use super::moment::is_clock;
use super::number::{finite, negated, operation};
use super::path::pick;
use super::set::Pass;
use super::sort::sort;
use super::text::literal;
use super::{Home, One};
use crate::sheet::call_template;
use crate::version::{Style, Version};
use crate::xml::{plain, value_of, xsl};

/// How XSLT 1.0 computes a call.
pub(super) enum Computed<'p> {
    /// Exactly its value, but that a boolean may be anything that holds as a test when it does.
    Expression(Code),
    /// Emits the instructions that write its value as text, or for a list an `item` with the text for each member.
    Instructions(Box<dyn FnOnce(&mut One<'p>) + 'p>),
}

fn instructions<'p>(write: impl FnOnce(&mut One<'p>) + 'p) -> Computed<'p> {
    Computed::Instructions(Box::new(write))
}

fn on_text<'p>(template: &'static str, text: &'p Expr) -> Computed<'p> {
    instructions(move |this| {
        let text = this.string(text);
        this.emit(call_template(template, [("text", text)]));
    })
}

fn rounding<'p>(number: &'p Expr, places: &'p Expr, halves: Halves) -> Computed<'p> {
    instructions(move |this| this.write_rounded(number, places, halves))
}

impl<'p> One<'p> {
    /// A call that gives a boolean or a set. None of those is computed by instructions alone.
    pub(super) fn function_as_expression(&mut self, whole: &'p Expr, function: Function, args: &'p [Expr]) -> Code {
        match self.function(whole, function, args) {
            Computed::Expression(code) => code,
            Computed::Instructions(_) => self.fail(),
        }
    }

    pub(super) fn function(&mut self, whole: &'p Expr, function: Function, args: &'p [Expr]) -> Computed<'p> {
        let Some(called) = function.with(args) else { return Computed::Expression(self.fail()) };
        Computed::Expression(match called {
            Call::NonEmpty(list) if list.ty.nodes().is_none() => self.items(list),
            Call::NonEmpty(nodes) => self.attempt(|this| this.nodes(nodes)).unwrap_or_else(|| {
                call("string", [self.marks("found", |this, mark| this.each(nodes, &Pass::ANY_ORDER, mark))])
            }),
            Call::Count(items) => self.count(items),
            Call::Distinct(list) if list.ty.nodes().is_none() => {
                return instructions(|this| this.each_first(list, &Pass::IN_ORDER, &|this| this.emit(own_item())));
            }
            Call::Distinct(nodes) => {
                self.attempt(|this| this.distinct(nodes)).unwrap_or_else(|| self.among(whole, |this| this.nodes(nodes)))
            }
            Call::Name(nodes) => self.first_of(nodes, Some("name")),
            Call::LocalName(nodes) => self.first_of(nodes, Some("local-name")),
            Call::NamespaceUri(nodes) => self.first_of(nodes, Some("namespace-uri")),
            Call::Missing(value) => self.missing(value),
            Call::Contains(text, part) => self.search_text(text, part, &|_, text, part| call("contains", [text, part])),
            Call::StartsWith(text, start) => {
                self.search_text(text, start, &|_, text, start| call("starts-with", [text, start]))
            }
            Call::EndsWith(text, end) => self.search_text(text, end, &Self::ends_with),
            Call::StringLength(text) => self.on_strings("string-length", [text]),
            Call::NormalizeSpace(text) => self.on_strings("normalize-space", [text]),
            Call::Concat(parts) => self.on_strings("concat", parts),
            Call::Substring(text, start, length) => self.substring(text, start, length),
            Call::SubstringBefore(text, part) => self.on_strings("substring-before", [text, part]),
            Call::SubstringAfter(text, part) => self.on_strings("substring-after", [text, part]),
            Call::Translate(text, from, to) => self.on_strings("translate", [text, from, to]),
            Call::Join(texts, separator) => return instructions(|this| this.write_joined(texts, separator)),
            Call::ElementName(text) => return instructions(|this| this.write_name(text, None)),
            Call::AttributeName(text) => return instructions(|this| this.write_name(text, Some("xmlns"))),
            Call::Negate(number) => negated(self.number(number)),
            Call::Abs(number) => self.abs(number),
            Call::Floor(number) => self.rounded("floor", number),
            Call::Ceiling(number) => self.rounded("ceiling", number),
            Call::Round(number) => self.round(number),
            Call::Approximate(number) | Call::Shortest(number) | Call::BinaryValue(number) => self.number(number),
            Call::Significant(number) => {
                return instructions(|this| {
                    let value = this.unchecked(number);
                    this.emit(call_template("exact", [("value", value)]));
                });
            }
            Call::InRange(number) if self.is_integral(number) => finite(self.number(number)),
            // No template gives text for a number that is out of range.
            Call::InRange(number) => return instructions(|this| this.write_encoded(number)),
            Call::IntegerDivide(left, right) => return instructions(|this| this.write_division(left, right, false)),
            Call::RoundHalfUp(number, places) => return rounding(number, places, Halves::Up),
            Call::RoundHalfAwayFromZero(number, places) => return rounding(number, places, Halves::AwayFromZero),
            Call::RoundHalfToEven(number, places) => return rounding(number, places, Halves::ToEven),
            Call::FormatNumber(number, picture) => match picture.picture() {
                Some(picture) => return instructions(move |this| this.write_formatted(number, &picture)),
                None => self.fail(),
            },
            Call::Ordinal(date) if date.ty == Type::Value(Scalar::Date) => self.number(date),
            Call::Ordinal(moment) => return instructions(|this| this.write_seconds(None, moment)),
            Call::DateOf(days) => self.date_of(days),
            // These have been refused.
            Call::CurrentDate()
            | Call::FileName(_)
            | Call::DocumentUri(_)
            | Call::ResolveUri(..)
            | Call::Documents(..)
            | Call::IsRegex(..)
            | Call::MatchesComputed(..)
            | Call::ReplaceComputed(..)
            | Call::SplitComputed(..) => self.fail(),
            Call::Earliest(text) => return instructions(|this| this.write_partial(text, "earliest")),
            Call::Latest(text) => return instructions(|this| this.write_partial(text, "latest")),
            Call::Year(text) => return instructions(|this| this.write_partial(text, "year")),
            Call::Month(text) => return instructions(|this| this.write_partial(text, "month")),
            Call::Day(text) => return instructions(|this| this.write_partial(text, "day")),
            Call::LowerCase(text) => return on_text("lower-case", text),
            Call::UpperCase(text) => return on_text("upper-case", text),
            Call::StringToCodepoints(text) => return on_text("codepoints", text),
            Call::CodepointsToString(numbers) => return instructions(|this| this.write_characters(numbers)),
            Call::Tokenize(text) => {
                return instructions(move |this| {
                    let text = this.on_strings("normalize-space", [text]);
                    this.emit(call_template("split", [("text", text)]));
                });
            }
            Call::Range(from, to) => {
                return instructions(|this| {
                    let ends = [("from", this.number(from)), ("to", this.number(to))];
                    this.emit(call_template("range", ends));
                });
            }
            Call::First(list) => decode(scalar(list), pick(self.items(list), "1")),
            Call::Reverse(list) => return instructions(|this| this.write_reversed(list)),
            Call::IndexOf(list, value) => return instructions(|this| this.write_places(list, value)),
            Call::Aggregate(aggregate, numbers) => {
                return instructions(move |this| {
                    let items = this.terms(numbers);
                    this.write_aggregate(aggregate, items, numbers.approximate);
                });
            }
        })
    }

    fn count(&mut self, items: &'p Expr) -> Code {
        let nodes = match self.gathered(items) {
            Some(gathered) => Some(self.reference(gathered.ids)),
            None if items.ty.nodes().is_none() => Some(self.items(items)),
            None => self.plain_set(items),
        };
        let pass = Pass { style: Style::EachOnce, ..Pass::IN_ORDER };
        match nodes {
            Some(nodes) => call("count", [nodes]),
            None => call("string-length", [self.marks("nodes", |this, mark| this.each(items, &pass, mark))]),
        }
    }

    fn write_characters(&mut self, numbers: &'p Expr) {
        self.each_member(numbers, Style::InPlace, &|this, member| {
            let code = this.member(member);
            this.emit(call_template("character", [("code", code)]));
        });
    }

    fn write_reversed(&mut self, list: &'p Expr) {
        let (items, backwards) = (self.items(list), sort(Scalar::Number, &call("position", []), true));
        self.emit(xsl("for-each").code("select", &items).holding([backwards, own_item()]));
    }

    fn write_places(&mut self, list: &'p Expr, value: &'p Expr) {
        let (items, value) = (self.items(list), self.hold(value));
        self.visit(&items, Home::Other, &Pass::IN_ORDER, &|this| {
            let is_equal = this.compare_members(scalar(list), Comparison::Equal, &this.own_text(scalar(list)), &value);
            let place = value_of(&call("concat", [call("position", []), literal(" 0")]));
            this.only_if(&is_equal, |this| this.emit(plain("item").holding([place])));
        });
    }

    fn on_strings(&mut self, function: &str, strings: impl IntoIterator<Item = &'p Expr>) -> Code {
        call(function, strings.into_iter().map(|string| self.loose(string)))
    }

    fn missing(&mut self, value: &'p Expr) -> Code {
        match value.kind {
            _ if value.ty.scalar().is_some_and(is_clock) => call("not", [self.number(value)]),
            ExprKind::Convert(..) => compared(self.encoded(value), "=", literal("")),
            _ => compared(call("string", [self.number(value)]), "=", literal("NaN")),
        }
    }

    fn ends_with(&mut self, text: Code, end: Code) -> Code {
        let (text, end) = (self.repeatable("text", text), self.repeatable("end", end));
        let length = |text: &Code| call("string-length", [text.clone()]);
        let start = Code::atom("1").binary(Level::Sum, "+", length(&text));
        let start = Code::new(Level::Primary, start.doc).binary(Level::Sum, "-", length(&end));
        compared(call("substring", [text, start]), "=", end)
    }

    fn substring(&mut self, text: &'p Expr, start: &'p Expr, length: Option<&'p Expr>) -> Code {
        let text = self.loose(text);
        // `substring` would round a place as XPath's `round` does.
        let place = |number: &'p Expr| if self.is_whole(number) { self.number(number) } else { self.round(number) };
        call("substring", [text].into_iter().chain([start].into_iter().chain(length).map(place)))
    }

    fn write_name(&mut self, text: &'p Expr, reserved: Option<&str>) {
        let params = [("text", self.loose(text))].into_iter().chain(reserved.map(|name| ("reserved", literal(name))));
        self.emit(call_template("name", params));
    }

    fn abs(&mut self, number: &'p Expr) -> Code {
        let number = self.number(number);
        let number = self.repeatable("number", number);
        let is_negative = compared(number.clone(), "<", Code::atom("0"));
        let twice = operation(Code::atom("2"), Arithmetic::Multiply, is_negative);
        operation(number, Arithmetic::Multiply, operation(Code::atom("1"), Arithmetic::Subtract, twice))
    }

    /// `code`, which is that of `number`, as the argument of `floor` or `ceiling`.
    fn to_be_rounded(&self, number: &Expr, code: Code) -> Code {
        if self.rewrites.has(number, Rewrite::Double) { call("number", [code]) } else { code }
    }

    fn rounded(&mut self, function: &str, number: &'p Expr) -> Code {
        let code = self.number(number);
        call(function, [self.to_be_rounded(number, code)])
    }

    /// XPath's `round` adds a half, which can itself be rounded.
    fn round(&mut self, expr: &'p Expr) -> Code {
        let number = self.number(expr);
        let number = self.repeatable("number", number);
        let floor = call("floor", [self.to_be_rounded(expr, number.clone())]);
        let rest = operation(number, Arithmetic::Subtract, floor.clone());
        operation(floor, Arithmetic::Add, compared(rest, ">=", Code::atom("0.5")))
    }
}
