//! Single values.

use std::borrow::Cow;

use patc_ir::plan::{Aggregate, Arithmetic, Scalar};
use patc_ir::value::{Number, PartialDate};

use super::cost::charge;
use super::set::Order;
use super::{Atom, Eval, GO_ON, Held, Known, NodeId, Traced, stop_if};
use crate::code::{Members, NamePart, Set, Value, Watch};

/// A sum, a minimum or a maximum after one more number. It is missing if doubles overflow.
pub(super) fn accumulate(how: Aggregate, total: Option<Number>, number: Number) -> Option<Number> {
    match (total, how) {
        (None, _) => Some(number),
        (Some(total), Aggregate::Sum | Aggregate::Avg) => total.calculate(Arithmetic::Add, &number),
        (Some(total), Aggregate::Min) => Some(total.min(number)),
        (Some(total), Aggregate::Max) => Some(total.max(number)),
    }
}

impl<'a> Eval<'a> {
    /// The commonest values are found in line.
    #[inline(always)]
    pub(super) fn value(&mut self, value: &'a Value) -> Option<Atom<'a>> {
        match value {
            Value::First(Set::Slot(slot)) => Some(Atom::Text(self.text(self.slots[*slot].node))),
            Value::Node(slot) => Some(Atom::Node(self.slots[*slot].node)),
            Value::Constant(constant) => constant.as_ref().map(Atom::borrowed),
            _ => self.any_value(value),
        }
    }

    /// The string value of a node.
    #[inline(always)]
    pub(super) fn text(&self, id: NodeId) -> Cow<'a, str> {
        self.last_read.set(Some(id));
        let document = self.document(id);
        if cfg!(debug_assertions) {
            charge((document.node(id.node).end - id.node) as usize);
        }
        document.value(id.node)
    }

    pub(super) fn traced(&mut self, value: &'a Value) -> Traced<'a> {
        let before = self.last_read.take();
        Traced { atom: self.value(value), source: self.last_read.replace(before) }
    }

    /// A value that was computed earlier, as if its node were read again.
    #[inline]
    pub(super) fn recall<'t>(&self, value: &'t Traced<'a>) -> Option<&'t Atom<'a>> {
        self.last_read.update(|before| value.source.or(before));
        value.atom.as_ref()
    }

    fn any_value(&mut self, value: &'a Value) -> Option<Atom<'a>> {
        match value {
            Value::Constant(constant) => constant.as_ref().map(Atom::borrowed),
            Value::Named(named) => match self.known(*named) {
                Held::Constant(Known::Value(value)) => self.recall(value).map(Atom::borrowed),
                Held::Local(ref held) if let Known::Value(value) = &**held => self.recall(value).cloned(),
                _ => None,
            },
            Value::Member(slot) => self.recall(&self.bound_members[*slot]).cloned(),
            Value::FirstMember(list, otherwise) => self.first_member(list).or_else(|| otherwise.clone()),
            Value::Test(test) => Some(Atom::Boolean(self.test(test))),
            Value::Node(slot) => Some(Atom::Node(self.slots[*slot].node)),
            Value::First(set) => self.first(set).map(|id| Atom::Text(self.text(id))),
            Value::FirstOfSeveral(set, site) => {
                self.first_of_several(set, *site, Self::text).map(|id| Atom::Text(self.text(id)))
            }
            Value::NameOf(part, set, watch) => Some(Atom::Text(self.first_name(*part, set, *watch))),
            Value::Convert(Scalar::String, from, _) => Some(Atom::Text(self.string(from))),
            Value::Convert(scalar, from, watch) => self.converted(from, *watch, |text| Atom::convert(*scalar, text)),
            Value::If(test, branches) => {
                let holds = self.test(test);
                self.value(&branches[usize::from(!holds)])
            }
            Value::Position(slot) => Some(Atom::count(self.slots[*slot].position as usize)),
            Value::Last(slot) => Some(Atom::count(self.slots[*slot].last as usize)),
            Value::Count(set) => Some(Atom::count(self.count(set))),
            Value::CountMembers(list) => Some(Atom::count(self.count_members(list))),
            Value::CountMatches(scope) => {
                let mut count = 0;
                let _ = self.matches(scope, Order::Any, &mut |_, ()| {
                    count += 1;
                    GO_ON
                });
                Some(Atom::count(count))
            }
            Value::Aggregate(how, numbers) => self.aggregate(*how, numbers).map(Atom::Number),
            Value::Arithmetic(how, sides) => {
                self.number(&sides[0])?.calculate(*how, &self.number(&sides[1])?).map(Atom::Number)
            }
            Value::Numeric(function, number) => function(self.number(number)?).map(Atom::Number),
            Value::OfTwoNumbers(function, both) => {
                function(&self.number(&both[0])?, &self.number(&both[1])?).map(Atom::Number)
            }
            Value::Formatted(number, picture) => {
                Some(Atom::Text(self.number(number).map(|number| picture.format(&number)).unwrap_or_default().into()))
            }
            Value::Calendar(function, argument) => function(self.value(argument)?),
            Value::PartialDate(function, text, watch) => {
                self.converted(text, *watch, |text| PartialDate::parse(text).and_then(function))
            }
            Value::String(function, arguments) => Some(self.string_function(*function, arguments)),
            Value::Join(members, separator) => Some(Atom::Text(self.join(members, separator))),
            Value::FromCodepoints(numbers) => Some(Atom::Text(self.string_of_codepoints(numbers).into())),
            Value::Replace(text, matcher, pieces) => Some(Atom::Text(self.replace(text, matcher, pieces))),
            Value::ReplaceComputed(text, regex) => {
                Some(Atom::Text(self.replace_computed(text, regex).unwrap_or_default()))
            }
            Value::Lookup(lookup) => self.summarised(lookup).map(Atom::Number),
        }
    }

    /// The commonest numbers are found without an atom.
    pub(super) fn number(&mut self, value: &'a Value) -> Option<Number> {
        match value {
            Value::Constant(Some(Atom::Number(number))) => Some(number.clone()),
            Value::Convert(Scalar::Number, from, watch) => self.converted(from, *watch, Number::parse),
            Value::Count(set) => Some((self.count(set) as i64).into()),
            _ => self.any_value(value)?.into_number(),
        }
    }

    #[inline]
    pub(super) fn string(&mut self, value: &'a Value) -> Cow<'a, str> {
        match value {
            Value::Constant(Some(Atom::Text(text))) => Cow::Borrowed(text),
            Value::Convert(Scalar::String, from, _) if let Value::First(set) = &**from => {
                self.first(set).map(|id| self.text(id)).unwrap_or_default()
            }
            _ => Atom::print(self.value(value)),
        }
    }

    fn first_name(&mut self, part: NamePart, set: &'a Set, watch: Watch) -> Cow<'a, str> {
        let name_of = |this: &Self, id: NodeId| {
            Cow::<'a, str>::Borrowed(match (part, this.document(id).name_of(id.node)) {
                (NamePart::Uri, _) => return super::files::uri_of(this.document(id)).into(),
                (NamePart::File, _) => this.document(id).file_name(),
                (_, None) => "",
                (NamePart::Written, Some(name)) => &name.written,
                (NamePart::Local, Some(name)) => &name.local,
                (NamePart::Namespace, Some(name)) => &name.namespace,
            })
        };
        let first = match watch {
            Some(site) => self.first_of_several(set, site, name_of),
            None => self.first(set),
        };
        first.map(|id| name_of(self, id)).unwrap_or_default()
    }

    fn aggregate(&mut self, how: Aggregate, numbers: &'a Members) -> Option<Number> {
        let (mut total, mut count): (Option<Number>, usize) = (None, 0);
        let flow = self.members(numbers, Order::Document, &mut |_, member| {
            let Some(number) = member.into_number() else { return GO_ON };
            count += 1;
            total = accumulate(how, total.take(), number);
            // Doubles have overflowed.
            stop_if(total.is_none())
        });
        match how {
            Aggregate::Sum if flow.is_continue() => total.or(Some(0.into())),
            Aggregate::Avg => total?.average(count),
            Aggregate::Sum | Aggregate::Min | Aggregate::Max => total,
        }
    }

    fn join(&mut self, members: &'a Members, separator: &'a Value) -> Cow<'a, str> {
        let separator = self.string(separator);
        let mut joined: Option<Cow<'a, str>> = None;
        let _ = self.members(members, Order::Document, &mut |_, member| {
            match &mut joined {
                Some(joined) => joined.to_mut().extend([&separator, member.text()]),
                None => joined = Some(Atom::print(Some(member))),
            }
            GO_ON
        });
        joined.unwrap_or_default()
    }
}
