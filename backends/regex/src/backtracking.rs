//! An expression as a program for a backtracking search, for a target whose own engine would find another match.
//!
//! A thread of the search has a step, a position in the text and some slots, each of which holds a position.

use crate::Regex;
use crate::print::{Printer, Syntax};
use crate::tree::{Kind, Node, Quantifier};

/// A search for the first match at or after a position. Each `usize` after an action is the step that follows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Backtracking {
    /// What a thread can do.
    pub steps: Vec<Step>,
    /// The step at which the search starts.
    pub entry: usize,
    /// The number of slots. All start out as one value that is no position.
    pub slots: usize,
    /// The groups that capture, in order. The first is 0, the whole match.
    groups: Vec<usize>,
}

/// One step of a thread. If its condition fails, the thread that was put aside last goes on.
#[derive(Clone, Debug)]
pub enum Step {
    /// A match ends here.
    Match,
    /// The text has no further match. Group 0 starts at its end.
    Finish,
    /// Takes a character that matches this pattern for PostgreSQL.
    Character(String, usize),
    /// Holds at the start of the text, or of a line if the flag is set.
    Start(bool, usize),
    /// Holds at the end of the text, or of a line if the flag is set.
    End(bool, usize),
    /// Goes on with the first step, and puts a thread aside for the second.
    Choice(usize, usize),
    /// Writes the position to a slot.
    Save(usize, usize),
    /// As `Save`, but fails if the slot has this position already. That ends a loop which takes no character.
    SaveNew(usize, usize),
    /// Takes the text between the positions in this slot and the next.
    BackReference(usize, usize),
}

impl Backtracking {
    /// The step [`Step::Match`].
    pub const MATCH: usize = 0;
    /// The step [`Step::Finish`].
    pub const FINISH: usize = 1;

    /// The slot for the start of a group that captures. The next has its end.
    pub fn slot_of(&self, group: usize) -> Option<usize> {
        self.groups.binary_search(&group).ok().map(|place| 2 * place)
    }
}

pub(crate) fn program(regex: &Regex, groups: &[usize]) -> Backtracking {
    let mut groups = [&[0], groups, &regex.referenced].concat();
    groups.sort_unstable();
    groups.dedup();
    let program = Backtracking { steps: vec![Step::Match, Step::Finish], entry: 0, slots: 2 * groups.len(), groups };
    let mut builder = Builder { regex, program, may_spin: false };
    builder.program.entry = builder.looping(|builder, entry| {
        let skip = builder.add(Step::Character(".".into(), entry));
        let finish = builder.add(Step::Save(0, Backtracking::FINISH));
        let finish = builder.add(Step::End(false, finish));
        Step::Choice(builder.group(0, &regex.tree, Backtracking::MATCH), builder.add(Step::Choice(finish, skip)))
    });
    builder.program
}

/// Builds from the end: each method takes the step that follows, and gives the first of its own.
struct Builder<'a> {
    regex: &'a Regex,
    program: Backtracking,
    /// Whether this is inside a loop whose body can be empty.
    may_spin: bool,
}

impl Builder<'_> {
    fn add(&mut self, step: Step) -> usize {
        self.program.steps.push(step);
        self.program.steps.len() - 1
    }

    /// A step to which later ones lead back.
    fn looping(&mut self, step: impl FnOnce(&mut Self, usize) -> Step) -> usize {
        let place = self.add(Step::Finish);
        self.program.steps[place] = step(self, place);
        place
    }

    fn node(&mut self, node: &Node, next: usize) -> usize {
        match &node.kind {
            Kind::Set(_) => {
                let mut printer = Printer::without_flags(self.regex, Syntax::Postgres);
                printer.node(node);
                self.add(Step::Character(printer.out, next))
            }
            Kind::Start => self.add(Step::Start(self.regex.multiline, next)),
            Kind::End => self.add(Step::End(self.regex.multiline, next)),
            Kind::Sequence(pieces) => pieces.iter().rfold(next, |next, piece| self.node(piece, next)),
            Kind::Choice(branches) => {
                let starts: Vec<usize> = branches.iter().map(|branch| self.node(branch, next)).collect();
                starts.into_iter().rev().reduce(|later, start| self.either(start, later, false)).unwrap_or(next)
            }
            Kind::Group(Some(number), inside) => self.group(*number, inside, next),
            Kind::Group(None, inside) => self.node(inside, next),
            Kind::Repeat(body, quantifier) => self.repeat(body, *quantifier, next),
            Kind::BackReference(number) => {
                self.program.slot_of(*number).map_or(next, |slot| self.add(Step::BackReference(slot, next)))
            }
        }
    }

    fn group(&mut self, number: usize, inside: &Node, next: usize) -> usize {
        let Some(slot) = self.program.slot_of(number) else { return self.node(inside, next) };
        let end = self.add(Step::Save(slot + 1, next));
        let inside = self.node(inside, end);
        self.add(Step::Save(slot, inside))
    }

    fn repeat(&mut self, body: &Node, Quantifier { least, most, reluctant }: Quantifier, next: usize) -> usize {
        let (optional, required) = match most {
            Some(most) => {
                let one_more = |later, _| {
                    let round = self.node(body, later);
                    self.either(round, next, reluctant)
                };
                ((least..most).fold(next, one_more), least)
            }
            None => {
                let (outside, mut round) = (self.may_spin, next);
                self.may_spin |= body.is_nullable();
                let again = self.looping(|builder, again| {
                    round = builder.node(body, again);
                    builder.choice(round, next, reluctant)
                });
                self.may_spin = outside;
                match least {
                    0 if body.is_nullable() => (self.either(round, next, reluctant), 0),
                    0 => (again, 0),
                    _ => (round, least - 1),
                }
            }
        };
        (0..required).fold(optional, |next, _| self.node(body, next))
    }

    fn either(&mut self, first: usize, second: usize, swapped: bool) -> usize {
        let choice = self.choice(first, second, swapped);
        self.add(choice)
    }

    /// No thread makes one choice twice at one position.
    fn choice(&mut self, first: usize, second: usize, swapped: bool) -> Step {
        let choice = if swapped { Step::Choice(second, first) } else { Step::Choice(first, second) };
        if !self.may_spin {
            return choice;
        }
        self.program.slots += 1;
        Step::SaveNew(self.program.slots - 1, self.add(choice))
    }
}
