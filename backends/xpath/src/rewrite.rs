//! Other ways to write a part of a plan, which mean the same. The printers use one only where they are told to.

use std::collections::HashSet;
use std::marker::PhantomData;

use patc_ir::plan::{Clause, Element, Expr, ExprKind, Function};

use crate::{Code, Doc, Level};

/// No set has this many nodes, and the number fits 32 bits.
pub const BEYOND_ANY_POSITION: f64 = 2e9;

/// A way to write an expression, unless it names another kind of [`Site`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rewrite {
    /// `array { … }?*`: the same value, of which an optimiser knows nothing.
    Opaque,
    /// The root of a document as `/*/..`, which an optimiser does not take for a document that it knows.
    ViaElement,
    /// The root of the main document as a global variable, which does not depend on the focus.
    NamedRoot,
    /// A set or a list that is empty on every document, as `()`.
    Empty,
    /// A condition, where it stands in a predicate, with `or generate-id() = ''`. No optimiser knows that no id is empty.
    Irrefutable,
    /// A condition as one test for each of its [`conjuncts`].
    Split,
    /// A step as `(from ! step)/.`, which is sorted whatever is known of its nodes.
    Sorted,
    /// A step that leaves out the attributes among the nodes that it starts from, or on `following` among those it finds.
    SkipAttributes,
    /// An integer that is compared or rounded, converted to a double.
    Double,
    /// A place in `substring`, rounded beforehand.
    Rounded,
    /// A number that is compared with a position, brought within [`BEYOND_ANY_POSITION`].
    Clamped,
    /// `lower-case` that decides itself which Σ ends a word.
    FinalSigma,
    /// `forall` as `not(some …)`.
    NotSome,
    /// A scope with `if` in the place of `where`.
    IfForWhere,
    /// An element whose start tag has character references for braces.
    BraceReferences,
}

/// A part of a plan that can be rewritten. It is known by its address, as equal parts can need different rewrites.
pub trait Site {
    fn address(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }
}

impl Site for Expr {}
impl Site for [Clause] {}
impl Site for Element {}

/// Which rewrites apply where in one query. With none, the printers write what an expert would.
#[derive(Default)]
pub struct Rewrites<'p> {
    chosen: HashSet<(usize, Rewrite)>,
    /// Addresses hold only while the query is borrowed.
    query: PhantomData<&'p Expr>,
}

impl<'p> Rewrites<'p> {
    pub fn add(&mut self, site: &'p (impl Site + ?Sized), rewrite: Rewrite) {
        self.chosen.insert((site.address(), rewrite));
    }

    pub fn has(&self, site: &(impl Site + ?Sized), rewrite: Rewrite) -> bool {
        self.chosen.contains(&(site.address(), rewrite))
    }

    /// The code for a condition that stands in a predicate.
    pub fn in_predicate(&self, condition: &Expr, test: Code) -> Code {
        if !self.has(condition, Rewrite::Irrefutable) {
            return test;
        }
        let never = Code::new(Level::Comparison, Doc::text("generate-id() = ''"));
        Code::chain(Level::Or, "or", vec![test, never])
    }
}

/// The parts that must each have their outcome for `condition` to have this one. A set holds if it has a node.
pub fn conjuncts(condition: &Expr, outcome: bool) -> Vec<(&Expr, bool)> {
    match (&condition.kind, outcome) {
        (ExprKind::Not(inner), _) => conjuncts(inner, !outcome),
        (ExprKind::Call(Function::NonEmpty, sets), false) if matches!(sets[0].kind, ExprKind::Union(_)) => {
            conjuncts(&sets[0], false)
        }
        (ExprKind::And(all), true) | (ExprKind::Or(all) | ExprKind::Union(all), false) => {
            all.iter().flat_map(|part| conjuncts(part, outcome)).collect()
        }
        _ => vec![(condition, outcome)],
    }
}
