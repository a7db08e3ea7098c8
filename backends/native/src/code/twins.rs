//! Scopes that have a match only where two siblings share a name.
//!
//! XPath fails on several nodes where one is needed, so a rule set searches for them in most assertions. In most
//! documents there are none, and one look at the whole document tells.

use patc_ir::plan::{Axis, Comparison};
use patc_xml::NodeFilter;

use super::{Clause, Items, Predicate, Set, Test, Value};
use crate::eval::Atom;

/// A test that two children of one element must pass, if the scope is to have a match.
pub(super) fn needed_by(scope: &[Clause]) -> Option<NodeFilter> {
    let needed = scope.iter().find_map(|clause| match clause {
        Clause::Scan(_, Items::Nodes(set)) => of_set(set),
        Clause::Filter(test) => of_test(test),
        _ => None,
    });
    needed.filter(|_| scope.iter().any(|clause| matches!(clause, Clause::Scan(..))))
}

fn of_set(set: &Set) -> Option<NodeFilter> {
    let of_predicate = |predicate: &Predicate| of_test(&predicate.test);
    match set {
        Set::Step(step) => step.predicates.iter().find_map(of_predicate).or_else(|| of_set(&step.from)),
        Set::Filter(nodes, predicate) => of_predicate(predicate).or_else(|| of_set(nodes)),
        _ => None,
    }
}

fn of_test(test: &Test) -> Option<NodeFilter> {
    match test {
        Test::All(tests) => tests.iter().find_map(of_test),
        Test::NonEmpty(set) => of_set(set),
        Test::Numbers(Comparison::Greater, sides) => match &**sides {
            [Value::Count(Set::Below(_, Axis::Child, filter)), Value::Constant(Some(Atom::Number(least)))] => {
                least.to_whole().is_some_and(|least| least >= 1).then_some(*filter)
            }
            _ => None,
        },
        _ => None,
    }
}
