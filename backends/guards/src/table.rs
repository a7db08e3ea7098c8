//! One row for each fault. The table in `docs/xquery.md` is checked against this one.

use patc_xpath::Rewrites;

use crate::analysis::Analysis;
use crate::{basex, saxon};
use Engine::{BaseX9, Saxon9, Saxon13};
use Target::{XQuery, Xslt1, Xslt3};

/// A language that a backend prints. XQuery for RumbleDB runs on none of the engines here, and has no guards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    XQuery,
    Xslt1,
    Xslt3,
}

/// An engine in the version in which a fault was seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    BaseX9,
    Saxon9,
    Saxon13,
}

impl Engine {
    pub fn title(self) -> &'static str {
        match self {
            Self::BaseX9 => "BaseX 9.7",
            Self::Saxon9 => "Saxon-HE 9.9",
            Self::Saxon13 => "Saxon-HE 13.1",
        }
    }
}

/// A fault of an engine, and how generated code avoids it.
pub struct Guard {
    pub name: &'static str,
    /// The versions that are known to have the fault.
    pub engines: &'static [Engine],
    pub targets: &'static [Target],
    /// The case in `testsuite/cases` that each of them gets wrong without this guard, in the first of the targets.
    pub case: &'static str,
    /// How the guard shows in generated code.
    pub form: &'static str,
    /// What the engine does with the plain code.
    pub fault: &'static str,
    pub(crate) apply: for<'p> fn(&Analysis<'p>, &mut Rewrites<'p>),
}

pub const GUARDS: &[Guard] = &[
    Guard {
        name: "index-lookup",
        engines: &[BaseX9],
        targets: &[XQuery],
        case: "found-text-or-attribute",
        form: "`/*/..//a[k = \"x\" or @k = \"x\"]`",
        fault: "answers `=` wrongly from an index: in an `or` over different kinds of node, on a path with \
                `-or-self` or a step up from an attribute, and in a join on a tiny document",
        apply: basex::index_lookup,
    },
    Guard {
        name: "merged-ranges",
        engines: &[BaseX9],
        targets: &[XQuery],
        case: "found-ranges",
        form: "`n > 1 and array { n < 2 }?*`",
        fault: "makes one range of two bounds, even if `n` has several values or none",
        apply: basex::merged_ranges,
    },
    Guard {
        name: "merged-exists",
        engines: &[BaseX9],
        targets: &[XQuery],
        case: "found-basex-conditions",
        form: "`exists(a) and array { exists(b) }?*`",
        fault: "takes this, on values, for `exists((a, b))`",
        apply: basex::merged_exists,
    },
    Guard {
        name: "merged-loops",
        engines: &[BaseX9],
        targets: &[XQuery],
        case: "found-nested-parents",
        form: "`for $a in array { //a }?*`",
        fault: "merges the loop into the path after it, and so reorders the children of nested elements",
        apply: basex::merged_loops,
    },
    Guard {
        name: "dropped-self",
        engines: &[BaseX9],
        targets: &[XQuery],
        case: "found-basex-conditions",
        form: "`array { …/ancestor-or-self::a }?*`, `array { $id/.. }?*//@k`",
        fault: "drops the `-or-self` when a condition follows, or when the path starts at an attribute or a text",
        apply: basex::dropped_self,
    },
    Guard {
        name: "attribute-siblings",
        engines: &[BaseX9],
        targets: &[XQuery],
        case: "found-basex-attributes",
        form: "`[not(self::attribute())]` before a step to siblings, and after `following::node()`",
        fault: "gives an attribute the children of its element as siblings, and lets attributes follow it",
        apply: basex::attribute_siblings,
    },
    Guard {
        name: "empty-every",
        engines: &[BaseX9],
        targets: &[XQuery],
        case: "found-nested-parents",
        form: "`not(some …)` for `every`",
        fault: "makes `every` false on an empty set of at most one node",
        apply: basex::empty_every,
    },
    Guard {
        name: "reversed-order",
        engines: &[BaseX9],
        targets: &[XQuery],
        case: "found-basex-attributes",
        form: "`order by array { $a }?* descending`",
        fault: "reverses equal keys",
        apply: basex::reversed_order,
    },
    Guard {
        name: "count-at-most",
        engines: &[BaseX9],
        targets: &[XQuery],
        case: "found-basex-numbers",
        form: "`count(…) <= xs:double($n)`, `count(…) <= array { (1, 2) }?*`",
        fault: "takes it to be false for a count of 0",
        apply: basex::count_at_most,
    },
    Guard {
        name: "compared-choice",
        engines: &[BaseX9],
        targets: &[XQuery],
        case: "found-choices",
        form: "`array { if … }?* = 0`",
        fault: "takes a comparison of an `if` with one of its branches for the condition",
        apply: basex::compared_choice,
    },
    Guard {
        name: "empty-set",
        engines: &[Saxon9],
        targets: &[XQuery, Xslt3, Xslt1],
        case: "found-named-empty-set",
        form: "`()` for a path that can find nothing",
        fault: "fails on what follows a set that it finds to be empty",
        apply: saxon::empty_set,
    },
    Guard {
        name: "refuted-predicate",
        engines: &[Saxon9],
        targets: &[Xslt3, Xslt1, XQuery],
        case: "found-empty-sets",
        form: "`[… or generate-id() = '']`",
        fault: "fails on what follows a predicate that it finds never to hold",
        apply: saxon::refuted_predicate,
    },
    Guard {
        name: "unlike-names",
        engines: &[Saxon13],
        targets: &[XQuery],
        case: "found-unlike-names",
        form: "`a[. intersect b or generate-id() = '']`",
        fault: "finds the set to be empty, and fails on a loop that sorts it",
        apply: saxon::unlike_names,
    },
    Guard {
        name: "where-with-focus",
        engines: &[Saxon9],
        targets: &[XQuery],
        case: "found-saxon-loops",
        form: "`if` in the place of `where`",
        fault: "crashes on a `where` that depends on the context item",
        apply: saxon::where_with_focus,
    },
    Guard {
        name: "inlined-focus",
        engines: &[Saxon9],
        targets: &[XQuery],
        case: "found-inlined-root",
        form: "`let $all := $local:main//a`",
        fault: "moves the value into a `where`, and crashes as above",
        apply: saxon::inlined_focus,
    },
    Guard {
        name: "hoisted-conjuncts",
        engines: &[Saxon9],
        targets: &[XQuery, Xslt3],
        case: "found-saxon-loops",
        form: "a `where` or an `if` for each part of an `and`",
        fault: "crashes when it moves two parts out of a loop",
        apply: saxon::hoisted_conjuncts,
    },
    Guard {
        name: "nested-parents",
        engines: &[Saxon9, Saxon13],
        targets: &[XQuery, Xslt3],
        case: "found-parents-of-text",
        form: "`(//@id ! ..)/.`",
        fault: "believes that the parents of attributes or text cannot nest, and repeats what lies below them",
        apply: saxon::nested_parents,
    },
    Guard {
        name: "large-position",
        engines: &[Saxon9, Saxon13],
        targets: &[XQuery, Xslt3, Xslt1],
        case: "found-far-positions",
        form: "`position() <= local:place($n)`",
        fault: "cuts the number to 32 bits",
        apply: saxon::large_position,
    },
    Guard {
        name: "fractional-place",
        engines: &[Saxon9, Saxon13],
        targets: &[XQuery, Xslt3],
        case: "found-fractional-places",
        form: "`substring(…, round(number($n)))`",
        fault: "fails if it has to round 0.1 itself",
        apply: saxon::fractional_place,
    },
    Guard {
        name: "floor-of-count",
        engines: &[Saxon9],
        targets: &[Xslt1],
        case: "found-rounded-counts",
        form: "`floor(number(count(…)))`",
        fault: "takes the result for an integer, and fails on the double that it computes",
        apply: saxon::floor_of_count,
    },
    Guard {
        name: "doubled-braces",
        engines: &[Saxon13],
        targets: &[XQuery],
        case: "found-braces",
        form: "`&#123;` for `{{` in an attribute",
        fault: "reads what follows `{{` as an expression",
        apply: saxon::doubled_braces,
    },
    Guard {
        name: "final-sigma",
        engines: &[Saxon13],
        targets: &[XQuery, Xslt3],
        case: "found-final-sigma",
        form: "`local:lower-case(…)`",
        fault: "gives σ, and not ς, for a Σ that ends a word",
        apply: saxon::final_sigma,
    },
];
