//! Makes PostgreSQL find the match that XPath finds.
//!
//! Of the matches at one place, PostgreSQL takes the longest, and XPath the first that backtracking finds. So wherever
//! the two could part, a lookahead closes the second way if the first leads to a match. With `C` for all that follows:
//!
//! | XPath | PostgreSQL |
//! |---|---|
//! | `(A\|B)C` | `(A\|(?!AC)B)C` |
//! | `X*C` | `X*(?!X+C)C` |
//! | `X*?C` | `(?:(?!C)X)*C` |

use crate::Regex;
use crate::first::{First, differ};
use crate::print::{Printer, Syntax};
use crate::tree::{Kind, Node, Quantifier};

/// Each lookahead repeats the rest of the expression. Beyond these, PostgreSQL would find the result too complex.
const MOST_BYTES: usize = 1 << 20;
const MOST_STEPS: usize = 5_000_000;

/// A pattern for PostgreSQL's functions that replace and split. It is printable ASCII, and not yet quoted for SQL.
#[derive(Clone, Debug)]
pub struct PostgresPattern {
    text: String,
    /// The source's number for each capturing group.
    captures: Vec<usize>,
}

impl PostgresPattern {
    /// The pattern.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The numbers that the copies of a group have here. The last copy that took part in a match has the group's text.
    pub fn copies(&self, group: usize) -> Vec<usize> {
        (1..).zip(&self.captures).filter(|(_, source)| **source == group).map(|(number, _)| number).collect()
    }
}

pub(crate) fn pattern(regex: &Regex, groups: &[usize]) -> Option<PostgresPattern> {
    if !can_be_guarded(&regex.tree, groups) {
        return None;
    }
    let mut printer = Printer::without_flags(regex, Syntax::Postgres);
    printer.captured.extend(groups);
    let mut guards = Guards { printer, multiline: regex.multiline, steps: 0 };
    // Group 0 is the whole match.
    let whole = Node { kind: Kind::Group(Some(0), Box::new(regex.tree.clone())), bytes: 0..0 };
    let tree = if groups.contains(&0) { &whole } else { &regex.tree };
    guards.node(tree, &Rest { nodes: &[], then: None, first: First::done() });
    let fits = guards.step(0);
    fits.then_some(PostgresPattern { text: guards.printer.out, captures: guards.printer.captures })
}

/// A lookahead can neither hold a back-reference nor tell an empty round of a loop from none. And PostgreSQL forgets the
/// groups of a round when the next starts.
fn can_be_guarded(node: &Node, groups: &[usize]) -> bool {
    let is_own_fine = match &node.kind {
        Kind::BackReference(_) => false,
        Kind::Repeat(body, Quantifier { most: None | Some(2..), .. }) if !body.is_zero_width() => {
            !body.is_nullable() && !may_leave_out(body, groups)
        }
        _ => true,
    };
    is_own_fine && node.children().iter().all(|child| can_be_guarded(child, groups))
}

/// Whether `node` can match without one of the `groups` in it.
fn may_leave_out(node: &Node, groups: &[usize]) -> bool {
    match &node.kind {
        Kind::Choice(_) | Kind::Repeat(_, Quantifier { least: 0, .. }) => {
            node.groups().iter().any(|group| groups.contains(group))
        }
        _ => node.children().iter().any(|child| may_leave_out(child, groups)),
    }
}

/// All that follows a part of the expression.
struct Rest<'a> {
    nodes: &'a [Node],
    then: Option<&'a Rest<'a>>,
    first: First,
}

struct Guards<'a> {
    printer: Printer<'a>,
    multiline: bool,
    steps: usize,
}

impl Guards<'_> {
    /// Counts work, and tells whether more may be done.
    fn step(&mut self, steps: usize) -> bool {
        self.steps += steps;
        self.steps < MOST_STEPS && self.printer.out.len() < MOST_BYTES
    }

    fn write(&mut self, text: &str) {
        self.printer.out.push_str(text);
    }

    fn node(&mut self, node: &Node, rest: &Rest) {
        match &node.kind {
            _ if !self.step(1) => {}
            Kind::Sequence(pieces) => {
                let mut firsts = vec![rest.first.clone()];
                for piece in pieces.iter().skip(1).rev() {
                    firsts.push(firsts[firsts.len() - 1].after(piece, self.multiline));
                }
                for ((at, piece), first) in pieces.iter().enumerate().zip(firsts.into_iter().rev()) {
                    self.node(piece, &Rest { nodes: &pieces[at + 1..], then: Some(rest), first });
                }
            }
            Kind::Choice(branches) => {
                for (at, rivals) in self.rivals(branches, &rest.first).into_iter().enumerate() {
                    self.write(if at > 0 { "|" } else { "" });
                    rivals.into_iter().for_each(|rival| self.unless(Some(&branches[rival]), rest));
                    self.node(&branches[at], rest);
                }
            }
            Kind::Group(number, inside) => {
                self.printer.open(*number);
                self.node(inside, rest);
                self.write(")");
            }
            Kind::Repeat(body, quantifier) if !self.is_decided(node, &rest.first) => {
                self.repeat(body, *quantifier, rest);
            }
            _ => self.printer.node(node),
        }
    }

    fn repeat(&mut self, body: &Node, quantifier: Quantifier, rest: &Rest) {
        let Quantifier { least, most, reluctant } = quantifier;
        let times = |least, most| repeated(body, Quantifier { least, most, reluctant });
        let is_plain = self.is_decided(body, &self.after_one(body, quantifier, &rest.first));
        let is_guarded = !self.count_is_decided(body, quantifier, &rest.first);

        // The repeats that must be there. A greedy loop can count them itself, if they all look alike.
        let in_loop = match most {
            None if !reluctant => least.min(if is_plain { least } else { 1 }),
            _ => 0,
        };
        match least - in_loop {
            2.. if is_plain => self.printer.node(&times(least, Some(least))),
            apart => {
                for done in 1..=apart {
                    self.once(body, least - done, most.map(|most| most - done), rest);
                }
            }
        }

        let spare = most.map(|most| most - least);
        match spare {
            Some(0) => {}
            None if !reluctant => {
                for run in self.printer.runs(Quantifier { least: in_loop, ..quantifier }) {
                    self.once(body, 0, None, rest);
                    self.printer.quantifier(run);
                }
                if is_guarded {
                    self.unless(Some(&times(1, None)), rest);
                }
            }
            _ if reluctant && (is_plain || spare.is_none()) => {
                for run in self.printer.runs(Quantifier { least: 0, most: spare, reluctant }) {
                    self.write("(?:");
                    if is_guarded {
                        self.unless(None, rest);
                    }
                    self.once(body, 0, None, rest);
                    self.write(")");
                    self.printer.quantifier(run);
                }
            }
            // What follows a repeat depends on how many are left, so each is written out.
            _ => {
                for left in (0..spare.unwrap_or(0)).rev() {
                    self.write("(?:");
                    if is_guarded && reluctant {
                        self.unless(None, rest);
                    }
                    self.once(body, 0, Some(left), rest);
                }
                for left in 1..=spare.unwrap_or(0) {
                    if is_guarded && !reluctant && self.step(1) {
                        self.write("|");
                        self.unless(Some(&times(1, Some(left))), rest);
                        self.write(")");
                    } else {
                        self.write(")?");
                    }
                }
            }
        }
    }

    /// One repeat of `body`, after which so many more come.
    fn once(&mut self, body: &Node, least: u32, most: Option<u32>, rest: &Rest) {
        if most == Some(0) || !self.step(1) {
            return self.node(body, rest);
        }
        let more = [repeated(body, Quantifier { least, most, reluctant: false })];
        let first = rest.first.after(&more[0], self.multiline);
        self.node(body, &Rest { nodes: &more, then: Some(rest), first });
    }

    /// A lookahead that fails where `start` and then `rest` match.
    fn unless(&mut self, start: Option<&Node>, rest: &Rest) {
        if !self.step(1) {
            return;
        }
        let following = std::iter::successors(Some(rest), |rest| rest.then).flat_map(|rest| rest.nodes);
        let mut nodes: Vec<&Node> = start.into_iter().chain(following).collect();
        self.step(nodes.len());
        while nodes.pop_if(|last| matches!(last.kind, Kind::Repeat(_, Quantifier { least: 0, .. }))).is_some() {}
        let captured = std::mem::take(&mut self.printer.captured);
        self.write("(?!");
        nodes.into_iter().for_each(|node| self.printer.node(node));
        self.write(")");
        self.printer.captured = captured;
    }

    /// For each branch, the earlier ones that PostgreSQL might pass over in its favour.
    fn rivals(&mut self, branches: &[Node], then: &First) -> Vec<Vec<usize>> {
        if !self.step(branches.len() * branches.len() / 2) {
            return Vec::new();
        }
        let firsts: Vec<First> = branches.iter().map(|branch| then.after(branch, self.multiline)).collect();
        let is_safe = |a: usize, b: usize| firsts[a].outruns(&firsts[b]) || differ(&branches[a], &branches[b]);
        (0..branches.len()).map(|later| (0..later).filter(|earlier| !is_safe(*earlier, later)).collect()).collect()
    }

    /// Whether `node` needs no lookahead.
    fn is_decided(&mut self, node: &Node, then: &First) -> bool {
        match &node.kind {
            _ if !self.step(1) => false,
            Kind::Sequence(pieces) => {
                let mut then = then.clone();
                pieces.iter().rev().all(|piece| {
                    let is_decided = self.is_decided(piece, &then);
                    then = then.after(piece, self.multiline);
                    is_decided
                })
            }
            Kind::Choice(branches) => {
                self.rivals(branches, then).iter().all(Vec::is_empty)
                    && branches.iter().all(|branch| self.is_decided(branch, then))
            }
            Kind::Group(_, inside) => self.is_decided(inside, then),
            Kind::Repeat(body, _) if body.is_zero_width() => true,
            Kind::Repeat(body, quantifier) => {
                self.count_is_decided(body, *quantifier, then)
                    && self.is_decided(body, &self.after_one(body, *quantifier, then))
            }
            Kind::Set(_) | Kind::Start | Kind::End | Kind::BackReference(_) => true,
        }
    }

    /// Whether the choice between one more repeat and going on needs no lookahead.
    fn count_is_decided(&self, body: &Node, quantifier: Quantifier, then: &First) -> bool {
        let more = then.after(body, self.multiline);
        quantifier.most == Some(quantifier.least)
            || if quantifier.reluctant { then.outruns(&more) } else { more.outruns(then) }
    }

    /// What can follow any one repeat.
    fn after_one(&self, body: &Node, quantifier: Quantifier, then: &First) -> First {
        if quantifier.most == Some(1) { then.clone() } else { then.after(body, self.multiline).or(then) }
    }
}

fn repeated(body: &Node, quantifier: Quantifier) -> Node {
    Node { kind: Kind::Repeat(Box::new(body.clone()), quantifier), bytes: body.bytes.clone() }
}
