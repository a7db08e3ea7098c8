//! Conditions, and comparisons between lists.

use hashbrown::HashSet;
use patc_ir::plan::Comparison;

use super::cost::charge;
use super::set::Order;
use super::{Atom, Eval, GO_ON, STOP, stop_if};
use crate::code::{Members, Test};

/// Up to this many members, searching them costs less than hashing them.
const FEW: usize = 16;

/// As much of a list as decides whether one of its members is `!=`, less or greater than a value.
#[derive(Clone, Default)]
pub(super) struct Witnesses<'a>(Option<Atom<'a>>, Option<Atom<'a>>);

impl<'a> Witnesses<'a> {
    fn add(&mut self, comparison: Comparison, member: Atom<'a>) {
        match (&self.0, comparison) {
            (None, _) => self.0 = Some(member),
            (Some(first), Comparison::NotEqual) if self.1.is_none() && *first != member => self.1 = Some(member),
            (Some(_), Comparison::NotEqual) => {}
            (Some(best), _) if comparison.holds(member.order(best)) => self.0 = Some(member),
            (Some(_), _) => {}
        }
    }

    pub fn merge(&mut self, comparison: Comparison, other: &Self) {
        other.0.iter().chain(&other.1).for_each(|member| self.add(comparison, member.clone()));
    }

    /// Whether `member comparison value` holds for some member.
    pub fn hold(&self, comparison: Comparison, value: &Atom<'a>) -> bool {
        self.0.iter().chain(&self.1).any(|member| holds(comparison, member, value))
    }
}

#[inline]
pub(super) fn holds<'a>(comparison: Comparison, left: &Atom<'a>, right: &Atom<'a>) -> bool {
    match comparison {
        Comparison::Equal => left == right,
        Comparison::NotEqual => left != right,
        _ => comparison.holds(left.order(right)),
    }
}

impl<'a> Eval<'a> {
    pub(super) fn test(&mut self, test: &'a Test) -> bool {
        match test {
            Test::Value(value) => self.value(value) == Some(Atom::Boolean(true)),
            Test::All(tests) => tests.iter().all(|test| self.test(test)),
            Test::Any(tests) => tests.iter().any(|test| self.test(test)),
            Test::Not(test) => !self.test(test),
            Test::NonEmpty(set) => self.each(set, Order::Any, &mut |_, _| STOP).is_break(),
            Test::Passes(slot, filters) => {
                let id = self.slots[*slot].node;
                let document = self.document(id);
                filters.iter().any(|&filter| document.passes(id.node, filter))
            }
            Test::MayHaveTwins(filter) => !self.is_sure_of_all(|document| !document.may_have_twins(*filter)),
            Test::HasMember(list) => self.any(list, |_| true),
            Test::Missing(value) => self.value(value).is_none(),
            Test::Compare(comparison, sides) => self.compare(*comparison, &sides[0], &sides[1]),
            Test::Equal(wanted, sides) => (self.string(&sides[0]) == self.string(&sides[1])) == *wanted,
            Test::Numbers(comparison, sides) => self
                .number(&sides[0])
                .is_some_and(|left| self.number(&sides[1]).is_some_and(|right| comparison.holds(left.cmp(&right)))),
            Test::Strings(holds, sides) if let Members::One(part) = &sides[1] => {
                self.value(part).is_some_and(|part| self.any(&sides[0], |text| holds(text.text(), part.text())))
            }
            Test::Strings(holds, sides) => {
                let texts = self.list(&sides[0]);
                let texts = || texts.iter().inspect(|_| charge(1));
                texts().next().is_some()
                    && self.any(&sides[1], |part| texts().any(|text| holds(text.text(), part.text())))
            }
            Test::IsRegex(regex) => self.is_regex(regex),
            Test::MatchesComputed(text, regex) => self.matches_computed(text, regex),
            Test::Matches(texts, matcher) => {
                let mut search =
                    |this: &mut Self, text: Atom<'a>| stop_if(this.search(|| matcher.is_match(text.text())));
                self.members(texts, Order::Any, &mut search).is_break()
            }
            Test::Exists(scope) => self.matches(scope, Order::Any, &mut |_, ()| STOP).is_break(),
            Test::Lookup(lookup) => self.finds(lookup),
        }
    }

    #[inline]
    pub(super) fn any(&mut self, members: &'a Members, mut test: impl FnMut(&Atom<'a>) -> bool) -> bool {
        self.members(members, Order::Any, &mut |_, member| stop_if(test(&member))).is_break()
    }

    pub(super) fn witnesses(&mut self, comparison: Comparison, members: &'a Members) -> Witnesses<'a> {
        let mut witnesses = Witnesses::default();
        let _ = self.members(members, Order::Any, &mut |_, member| {
            witnesses.add(comparison, member);
            GO_ON
        });
        witnesses
    }

    fn compare(&mut self, comparison: Comparison, left: &'a Members, right: &'a Members) -> bool {
        if let Members::One(left) = left {
            return self.value(left).is_some_and(|left| self.any(right, |right| holds(comparison, &left, right)));
        }
        if !matches!(comparison, Comparison::Equal | Comparison::Is) {
            let witnesses = self.witnesses(comparison, left);
            return witnesses.0.is_some() && self.any(right, |right| witnesses.hold(comparison, right));
        }
        let left = self.list(left);
        let (mut tried, mut hashed) = (0, None);
        !left.is_empty()
            && self.any(right, |right| {
                tried += 1;
                if tried <= FEW || left.len() <= FEW {
                    return left.contains(right);
                }
                hashed.get_or_insert_with(|| left.iter().collect::<HashSet<_>>()).contains(right)
            })
    }
}
