//! Visits the members of a list.

use patc_ir::plan::{Arithmetic, Scalar};
use patc_ir::value::Number;
use smallvec::SmallVec;

use super::cost::charge;
use super::set::{Order, Seen};
use super::{Atom, Eval, Flow, GO_ON, Held, Known, STOP, Traced, Visitor};
use crate::code::{Members, Value};

pub(super) type Atoms<'a> = SmallVec<[Atom<'a>; 4]>;

/// A longer range is empty.
const LONGEST_RANGE: i64 = 10_000_000;

impl<'a> Eval<'a> {
    /// The commonest members are found in line, where the visitor is known too.
    #[inline(always)]
    pub(super) fn members(
        &mut self,
        members: &'a Members,
        order: Order,
        visit: &mut impl FnMut(&mut Self, Atom<'a>) -> Flow,
    ) -> Flow {
        match members {
            Members::One(value) => self.value(value).map_or(GO_ON, |value| visit(self, value)),
            Members::Each(Scalar::String, set, _) => {
                self.each(set, order, &mut |this, id| visit(this, Atom::Text(this.text(id))))
            }
            _ => self.any_members(members, order, visit),
        }
    }

    fn any_members(&mut self, members: &'a Members, order: Order, mut visit: Visitor<'_, 'a, Atom<'a>>) -> Flow {
        match members {
            Members::One(_) | Members::Each(Scalar::String, ..) => self.members(members, order, &mut visit),
            Members::Named(named) => match self.known(*named) {
                Held::Constant(Known::List(list)) => list.iter().try_for_each(|member| {
                    charge(1);
                    self.recall(member).map_or(GO_ON, |member| visit(self, member.borrowed()))
                }),
                Held::Local(ref held) if let Known::List(list) = &**held => self.visit_members(list.iter(), visit),
                _ => GO_ON,
            },
            Members::List(parts) => parts.iter().try_for_each(|part| {
                self.last_read.set(None);
                self.any_members(part, order, visit)
            }),
            Members::Each(scalar, set, watch) => self.each(set, order, &mut |this, id| {
                let text = this.text(id);
                let Some(value) = Atom::convert(*scalar, &text) else {
                    this.passed_over(*watch, &text);
                    return GO_ON;
                };
                visit(this, value)
            }),
            Members::Nodes(set) => self.each(set, order, &mut |this, id| visit(this, Atom::Node(id))),
            Members::Matches(scope, each) => self.matches(scope, order, &mut |this, ()| {
                this.last_read.set(None);
                this.members(each, order, &mut visit)
            }),
            Members::Filter(list, predicate) => self.members_by_position(list, predicate, &mut |this, member| {
                this.last_read.set(member.source);
                member.atom.map_or(GO_ON, |member| visit(this, member))
            }),
            Members::Distinct(list) => {
                let mut seen = Seen::new();
                self.any_members(list, order, &mut |this, it| {
                    if seen.insert(it.clone()) { visit(this, it) } else { GO_ON }
                })
            }
            Members::Reverse(list) => {
                let list = self.traced_list(list);
                self.visit_members(list.iter().rev(), visit)
            }
            Members::IndexOf(list, value) => {
                let (sought, mut position) = (self.value(value), 0);
                self.any_members(list, Order::Document, &mut |this, member| {
                    position += 1;
                    if Some(member) == sought { visit(this, Atom::count(position)) } else { GO_ON }
                })
            }
            Members::Range(ends) => self.range(ends).into_iter().flatten().try_for_each(|number| {
                charge(1);
                visit(self, Atom::Number(number))
            }),
            Members::Codepoints(text) => self.string(text).chars().try_for_each(|c| {
                charge(1);
                visit(self, Atom::count(c as usize))
            }),
            Members::Words(text) => self.words(text, visit),
            Members::SplitComputed(text, regex) => self.split_computed(text, regex, visit),
            Members::Split(text, matcher) => self.split(text, matcher, visit),
            Members::Lookup(lookup) => self.with_members(lookup, |this, found| this.visit_members(found.iter(), visit)),
        }
    }

    fn visit_members<'m>(
        &mut self,
        mut members: impl Iterator<Item = &'m Traced<'a>>,
        visit: Visitor<'_, 'a, Atom<'a>>,
    ) -> Flow
    where
        'a: 'm,
    {
        members.try_for_each(|member| {
            charge(1);
            self.last_read.set(member.source);
            member.atom.clone().map_or(GO_ON, |member| visit(self, member))
        })
    }

    fn range(&mut self, [from, to]: &'a [Value; 2]) -> Option<impl Iterator<Item = Number> + use<>> {
        let (from, to) = (self.number(from).filter(|from| from.floor() == *from)?, self.number(to)?);
        let steps = to.calculate(Arithmetic::Subtract, &from)?.to_whole().filter(|&steps| steps < LONGEST_RANGE)?;
        Some((0..=steps).filter_map(move |step| from.calculate(Arithmetic::Add, &step.into())))
    }

    /// Visits each member with the node that it comes from.
    pub(super) fn each_traced(&mut self, list: &'a Members, order: Order, visit: Visitor<'_, 'a, Traced<'a>>) -> Flow {
        self.last_read.set(None);
        self.any_members(list, order, &mut |this, member| {
            let source = this.last_read.get();
            visit(this, Traced { atom: Some(member), source })?;
            // The next member may be a further part of the same text.
            this.last_read.set(source);
            GO_ON
        })
    }

    pub(super) fn traced_list(&mut self, members: &'a Members) -> Vec<Traced<'a>> {
        let (before, mut list) = (self.last_read.get(), Vec::new());
        let _ = self.each_traced(members, Order::Document, &mut |_, member| {
            list.push(member);
            GO_ON
        });
        self.last_read.set(before);
        list
    }

    #[inline]
    pub(super) fn list(&mut self, members: &'a Members) -> Atoms<'a> {
        let mut list = Atoms::new();
        let _ = self.members(members, Order::Document, &mut |_, member| {
            list.push(member);
            GO_ON
        });
        list
    }

    pub(super) fn first_member(&mut self, list: &'a Members) -> Option<Atom<'a>> {
        let mut first = None;
        let _ = self.any_members(list, Order::Document, &mut |_, member| {
            first = Some(member);
            STOP
        });
        first
    }

    pub(super) fn count_members(&mut self, list: &'a Members) -> usize {
        match list {
            Members::Named(named) if let Known::List(members) = &*self.known(*named) => members.len(),
            Members::Lookup(lookup) => self.with_members(lookup, |_, found| found.len()),
            _ => {
                let mut count = 0;
                let _ = self.any_members(list, Order::Any, &mut |_, _| {
                    count += 1;
                    GO_ON
                });
                count
            }
        }
    }
}
