//! Booleans.

use patc_ir::plan::{Clause, Comparison, Count, Expr, ExprKind, Scalar};
use patc_xpath::{BEYOND_ANY_POSITION, Code, Level, Rewrite, call};

use super::index::{Side, row_key};
use super::list::{LONGEST_CHAIN, Member, are_literals};
use super::number::constant;
use super::path::{filter, pick};
use super::text::literal;
use super::{Home, Mode, One};
use crate::sheet::call_template;
use crate::version::{Style, Version};
use crate::xml::{plain, show};

/// A longer list of strings is searched as one string.
const LONGEST_LIST: usize = 8;
/// A still longer one is a table with a key.
const LONGEST_JOINED: usize = 200;

pub(super) fn compared(left: Code, symbol: &str, right: Code) -> Code {
    left.binary(Level::Comparison, symbol, right)
}

pub(super) fn is_order(comparison: Comparison) -> bool {
    !matches!(comparison, Comparison::Equal | Comparison::NotEqual)
}

pub(super) fn both(one: Code, other: Code) -> Code {
    Code::chain(Level::And, "and", vec![one, other])
}

pub(super) fn either(one: Code, other: Code) -> Code {
    Code::chain(Level::Or, "or", vec![one, other])
}

impl<'p> One<'p> {
    /// Exactly true or false.
    pub(super) fn boolean(&mut self, expr: &'p Expr) -> Code {
        let test = self.condition(expr);
        let is_exact = matches!(test.level, Level::Or | Level::And | Level::Comparison)
            || matches!(expr.kind, ExprKind::Var(_) | ExprKind::Boolean(_) | ExprKind::Not(_));
        if is_exact { test } else { call("boolean", [test]) }
    }

    /// A boolean, a set or a string, which holds as a test if `expr` does.
    pub(super) fn condition(&mut self, expr: &'p Expr) -> Code {
        match &expr.kind {
            ExprKind::Var(var) => self.variable(var),
            ExprKind::Boolean(truth) => call(&truth.to_string(), []),
            ExprKind::And(all) => self
                .attempt(|this| this.chain(Level::And, "and", all))
                .unwrap_or_else(|| call("string", [self.marks("holds", |this, mark| this.when(expr, mark))])),
            ExprKind::Or(all) => self.attempt(|it| it.chain(Level::Or, "or", all)).unwrap_or_else(|| self.one_of(all)),
            ExprKind::Not(operand) => call("not", [self.condition(operand)]),
            ExprKind::If(test, yes, no) => {
                let marks = self.marks("holds", |this, mark| {
                    let test = this.condition(test);
                    this.choose(&test, |this| this.when(yes, mark), |this| this.when(no, mark));
                });
                call("string", [marks])
            }
            ExprKind::Compare(comparison, left, right) => self.compare(*comparison, left, right),
            ExprKind::Call(function, args) => self.function_as_expression(expr, *function, args),
            ExprKind::Matches { text, pattern, ignore_case } => self.has_plain_match(text, pattern, *ignore_case),
            ExprKind::Regex(search) => self.has_plain_match(&search.text, &search.pattern, search.ignore_case),
            ExprKind::Exists(scope) => self.exists(scope, None),
            ExprKind::Forall(scope, required) => call("not", [self.exists(scope, Some(required))]),
            _ => self.summary_test(expr),
        }
    }

    fn chain(&mut self, level: Level, operator: &str, all: &'p [Expr]) -> Code {
        Code::chain(level, operator, all.iter().map(|it| self.condition(it)).collect())
    }

    /// What needs instructions is only asked if nothing else holds.
    fn one_of(&mut self, all: &'p [Expr]) -> Code {
        let tried: Vec<Option<Code>> = all.iter().map(|it| self.attempt(|this| this.condition(it))).collect();
        let rest: Vec<&Expr> = all.iter().zip(&tried).filter(|it| it.1.is_none()).map(|it| it.0).collect();
        let direct: Vec<Code> = tried.into_iter().flatten().collect();
        let marks = self.marks("holds", |this, mark| {
            let others = |this: &mut Self| rest.iter().for_each(|test| this.when(test, mark));
            match direct.is_empty() {
                true => others(this),
                false => this.choose(&Code::chain(Level::Or, "or", direct), mark, others),
            }
        });
        call("string", [marks])
    }

    /// Whether a scope has a match, or one that fails `required`.
    fn exists(&mut self, scope: &'p [Clause], required: Option<&'p Expr>) -> Code {
        self.attempt(|this| this.nested(scope, required)).unwrap_or_else(|| {
            let marks = self.marks("found", |this, mark| {
                this.matches(scope, Style::AnyOrder, &|this| match required {
                    Some(required) => this.mark_if(&|this| call("not", [this.condition(required)]), mark),
                    None => mark(this),
                });
            });
            call("string", [marks])
        })
    }

    /// A scope as predicates inside predicates.
    pub(super) fn nested(&mut self, scope: &'p [Clause], required: Option<&'p Expr>) -> Code {
        match (scope, required) {
            ([], Some(required)) => call("not", [self.condition(required)]),
            ([], None) => call("true", []),
            ([Clause::Scan(_, nodes)], None) => self.nodes(nodes),
            ([Clause::Filter(test)], None) => self.condition(test),
            ([Clause::Scan(var, nodes), rest @ ..], _) => {
                self.any(nodes, &|this| this.here(var, |this| this.nested(rest, required)))
            }
            ([Clause::Filter(test), rest @ ..], _) => both(self.condition(test), self.nested(rest, required)),
            _ => self.fail(),
        }
    }

    /// Plain XPath that holds at least when `test` does, to spare most nodes the instructions.
    pub(super) fn rough(&mut self, test: &'p Expr) -> Option<Code> {
        let outer = self.assumed.replace(Vec::new());
        let exact = self.probe(Mode::Expression, |this| this.condition(test));
        let assumed = std::mem::replace(&mut self.assumed, outer).unwrap_or_default();
        if let Some(exact) = exact {
            return Some(Code::chain(Level::Or, "or", assumed.into_iter().chain([exact]).collect()));
        }
        match &test.kind {
            ExprKind::Or(all) => {
                Some(Code::chain(Level::Or, "or", all.iter().map(|it| self.rough(it)).collect::<Option<_>>()?))
            }
            ExprKind::And(all) => {
                let tests: Vec<Code> = all.iter().filter_map(|it| self.rough(it)).collect();
                (!tests.is_empty()).then(|| Code::chain(Level::And, "and", tests))
            }
            ExprKind::Compare(comparison, left, right) => self
                .rough_bound(*comparison, left, right)
                .or_else(|| self.rough_bound(comparison.flipped(), right, left)),
            _ => None,
        }
    }

    /// The processor's own reading of a number is nearly right, or NaN.
    fn rough_bound(&mut self, comparison: Comparison, numbers: &'p Expr, bound: &'p Expr) -> Option<Code> {
        let (
            ExprKind::Each(Scalar::Number, nodes) | ExprKind::Convert(Scalar::Number, nodes),
            &ExprKind::Number(bound),
        ) = (&numbers.kind, &bound.kind)
        else {
            return None;
        };
        let (below, above) = (format!(". < {}", bound.floor() - 1.0), format!(". > {}", bound.ceil() + 1.0));
        let excluded = match comparison {
            _ if bound.abs() > 1e12 || nodes.ty.nodes().is_none() => return None,
            Comparison::Greater | Comparison::GreaterOrEqual => below,
            Comparison::Less | Comparison::LessOrEqual => above,
            Comparison::Equal => format!("{below} or {above}"),
            _ => return None,
        };
        let (nodes, kept) = (self.probe(Mode::Expression, |it| it.nodes(nodes))?, call("not", [Code::atom(excluded)]));
        Some(if show(&nodes) == "." { kept } else { filter(nodes, kept) })
    }

    pub(super) fn compare(&mut self, comparison: Comparison, left: &'p Expr, right: &'p Expr) -> Code {
        let (left, right) = (self.expand(left), self.expand(right));
        match (left.ty.scalar(), &left.kind, &right.kind) {
            (None, ..) => self.compare_nodes(comparison, left, right),
            (Some(scalar), _, ExprKind::List(items))
                if comparison == Comparison::Equal
                    && items.len() > if scalar == Scalar::String { LONGEST_JOINED } else { LONGEST_CHAIN }
                    && are_literals(items) =>
            {
                let row = |this: &mut Self| this.inside(plain("row"), |this| this.write_members(right, "key"));
                let table = self.globally(|this| this.tree("list", row));
                let keys = self.keys(std::slice::from_ref(left), Side::Lookup).code;
                filter(table, row_key(self.fixed("key", keys)))
            }
            (Some(Scalar::String), _, ExprKind::List(items))
                if comparison == Comparison::Equal
                    && let Some((joined, separator)) = joined(items) =>
            {
                self.some(left, &|this, member| {
                    let text = this.member(member);
                    let text = this.repeatable("text", text);
                    let whole = call("concat", [separator.clone(), text.clone(), separator.clone()]);
                    both(
                        call("contains", [joined.clone(), whole]),
                        call("not", [call("contains", [text, separator.clone()])]),
                    )
                })
            }
            (Some(Scalar::String), ExprKind::List(_), other)
                if !is_order(comparison) && !matches!(other, ExprKind::List(_)) =>
            {
                self.compare(comparison, right, left)
            }
            (Some(Scalar::String), _, other) if !is_order(comparison) && !matches!(other, ExprKind::List(_)) => {
                compared(self.strings(left), comparison.symbol(), self.strings(right))
            }
            (Some(scalar), ..) => self.some(left, &|this, one| {
                this.some(right, &|this, other| this.compare_members(scalar, comparison, one, other))
            }),
        }
    }

    pub(super) fn compare_members(
        &mut self,
        scalar: Scalar,
        how: Comparison,
        one: &Member<'p>,
        other: &Member<'p>,
    ) -> Code {
        let are_whole = [one, other].iter().all(|it| matches!(it, Member::Expr(expr) if self.is_whole(expr)));
        let mut side = |member: &Member<'p>, beside: &Member<'p>| match (member, beside) {
            (
                Member::Expr(literal @ Expr { kind: ExprKind::Number(number), .. }),
                Member::Expr(Expr { kind: ExprKind::Position(_), .. }),
            ) if self.rewrites.has(*literal, Rewrite::Clamped) => {
                constant(number.clamp(-BEYOND_ANY_POSITION, BEYOND_ANY_POSITION))
            }
            _ => self.member(member),
        };
        let (left, right) = (side(one, other), side(other, one));
        let (left, right) = match scalar {
            Scalar::Time | Scalar::DateTime => self.by_text_order(left, right),
            // An empty string is not missing.
            Scalar::String if is_order(how) => {
                self.by_text_order(call("concat", [literal("_"), left]), call("concat", [literal("_"), right]))
            }
            Scalar::Number | Scalar::Date if !are_whole => (left, right),
            _ => return compared(left, how.symbol(), right),
        };
        match how {
            // `!=` would hold for NaN.
            Comparison::NotEqual => call("boolean", [left.binary(Level::Sum, "-", right)]),
            _ => compared(left, how.symbol(), right),
        }
    }

    /// Two numbers that compare as the two texts do.
    fn by_text_order(&mut self, left: Code, right: Code) -> (Code, Code) {
        let difference = call_template("difference", [("left", left), ("right", right)]);
        (call("number", [self.fragment("difference", |this| this.emit(difference))]), Code::atom("0"))
    }

    fn compare_nodes(&mut self, comparison: Comparison, left: &'p Expr, right: &'p Expr) -> Code {
        let (left, right) = if comparison == Comparison::After { (right, left) } else { (left, right) };
        let is_one = |set: &Expr| set.ty.nodes().is_some_and(|it| it.count == Count::One);
        let (one, other, homes) = (self.nodes(left), self.nodes(right), [self.home(left), self.home(right)]);
        let id = |nodes: Code| call("generate-id", [nodes]);
        if comparison == Comparison::Is && !left.ty.is_many() && !right.ty.is_many() && (is_one(left) || is_one(right))
        {
            return compared(id(one), "=", id(other));
        }
        let (one, other) = (self.repeatable("left", one), self.repeatable("right", other));
        let union = |one: &Code, other: &Code| Code::chain(Level::Union, "|", vec![one.clone(), other.clone()]);
        if comparison == Comparison::Is {
            let together = call("count", [union(&one, &other)]);
            return compared(together, "<", call("count", [one]).binary(Level::Sum, "+", call("count", [other])));
        }
        if homes[0] != homes[1] && !homes.contains(&Home::Other) {
            return if homes[0] < homes[1] { both(one, other) } else { call("false", []) };
        }
        let last = if right.ty.is_many() { pick(other.clone(), "last()") } else { other.clone() };
        let is_earlier = compared(id(union(&one, &last)), "!=", id(last));
        if is_one(right) { is_earlier } else { both(other, is_earlier) }
    }

    /// Whether `test` holds for some member of `texts` and some member of `parts`.
    pub(super) fn search_text(
        &mut self,
        texts: &'p Expr,
        parts: &'p Expr,
        test: &dyn Fn(&mut Self, Code, Code) -> Code,
    ) -> Code {
        match (&texts.kind, &parts.kind) {
            // No node counts as `""`, in which only `""` is found.
            (ExprKind::Each(_, node), ExprKind::String(part)) if !node.ty.is_many() && !part.is_empty() => {
                let text = self.nodes(node);
                test(self, text, literal(part))
            }
            _ => self.some(texts, &|this, text| {
                this.some(parts, &|this, part| {
                    let (text, part) = (this.member(text), this.member(part));
                    test(this, text, part)
                })
            }),
        }
    }
}

/// A long list of literal strings as one, and a character that stands around each and in none.
fn joined(items: &[Expr]) -> Option<(Code, Code)> {
    let text = |item: &'_ Expr| if let ExprKind::String(text) = &item.kind { Some(text.clone()) } else { None };
    let texts: Vec<String> = items.iter().map(text).collect::<Option<_>>().filter(|_| items.len() > LONGEST_LIST)?;
    let separator = "|~^".chars().chain('\u{E000}'..'\u{F000}').find(|&c| texts.iter().all(|it| !it.contains(c)))?;
    let separator = separator.to_string();
    Some((literal(&format!("{separator}{}{separator}", texts.join(&separator))), literal(&separator)))
}
