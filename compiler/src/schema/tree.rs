//! Prints the tree of a schema, and the way of a view through it.

use std::io::{self, Write};
use std::sync::Arc;

use patc_ir::plan::{Axis, NodeTest};

use super::{Child, Id, Kind, Schema, Shape};

/// Without a depth, a tree is as deep as fits in this many lines.
const LINES: usize = 200;
/// Beside the way of a view, more siblings than this are only counted.
const SIBLINGS: usize = 12;
/// The deepest that a tree is printed.
pub const MAX_DEPTH: usize = 200;

/// A mark of a view, as far as the tree shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Route {
    pub steps: Vec<(Axis, NodeTest)>,
    /// What to print at its end. An `in` has nothing.
    pub label: Option<String>,
    pub block: Arc<[Route]>,
    /// Whether a route around it has `//`.
    pub floats: bool,
}

impl Route {
    /// Whether a route has `//`, so that it or its block applies at any depth.
    pub fn is_deep(steps: &[(Axis, NodeTest)]) -> bool {
        steps.iter().any(|(axis, _)| matches!(axis, Axis::Descendant | Axis::DescendantOrSelf))
    }

    /// Whether a step names a child at a fixed depth.
    fn spells_out(&self, step: usize) -> bool {
        !self.floats && !Self::is_deep(&self.steps[..=step]) && matches!(self.steps[step].1, NodeTest::Name(_))
    }
}

/// A route, and how many of its steps have been taken.
type Progress<'a> = (&'a Route, usize);

pub struct Tree<'a> {
    schema: &'a Schema,
    has_routes: bool,
    /// Each with the progress at its parent.
    tops: Vec<(Id, Vec<Progress<'a>>)>,
    /// Whether no depth was given. Then the steps that a view spells out are always shown.
    is_fitted: bool,
    /// The elements around the one being printed.
    open: Vec<Id>,
}

impl<'a> Tree<'a> {
    /// The tree below the root elements, or below the places of `start`. With routes, only what lies on them unfolds.
    pub fn new(schema: &'a Schema, routes: Option<&'a [Route]>, start: Option<&Shape>) -> Self {
        let mut tree =
            Self { schema, has_routes: routes.is_some(), tops: Vec::new(), is_fitted: false, open: Vec::new() };
        let (_, at_root) = tree.settle(Id::ROOT, routes.unwrap_or_default().iter().map(|route| (route, 0)).collect());
        let globals = || schema.content(Id::ROOT).children.iter().map(|child| child.id);
        let is_named = |&id: &Id| {
            let mut firsts = at_root.iter().map(|(route, taken)| &route.steps[*taken]);
            firsts.any(|(axis, test)| {
                *axis == Axis::Child && *test != NodeTest::Any && schema.passes(id, Kind::Element, test)
            })
        };
        let choices =
            [globals().filter(is_named).collect(), schema.roots(), schema.globals(), schema.building_blocks()];
        let roots: Vec<Id> = choices.into_iter().find(|ids: &Vec<Id>| !ids.is_empty()).unwrap_or_default();
        tree.tops = match start {
            None => roots.into_iter().map(|id| (id, at_root.clone())).collect(),
            Some(start) => start.places().map(|id| (id, tree.arrive(&start.with([id]), &at_root))).collect(),
        };
        tree
    }

    /// The progress at the parent of a place, by the shortest way from the root that its shape allows.
    fn arrive(&self, place: &Shape, at_root: &[Progress<'a>]) -> Vec<Progress<'a>> {
        let mut levels = vec![place.clone()];
        while let Some(level) = levels.last().filter(|level| self.has_routes && level.places().all(|id| id != Id::ROOT))
        {
            if levels.len() > MAX_DEPTH {
                return Vec::new();
            }
            levels.push(self.schema.parents(level));
        }
        let (mut parent, mut progress) = (Id::ROOT, at_root.to_vec());
        for level in levels.iter().skip(1).rev().skip(1) {
            let mut children = self.schema.content(parent).children.iter().map(|child| child.id);
            let Some(next) = children.find(|&child| level.places().any(|id| id == child)) else { return Vec::new() };
            (parent, progress) = (next, self.settle(next, self.advance(next, &progress)).1);
        }
        progress
    }

    /// Returns whether the depth has hidden something.
    pub fn print(&mut self, depth: Option<usize>, out: &mut dyn Write) -> io::Result<bool> {
        self.is_fitted = depth.is_none();
        let mut levels = depth.unwrap_or(usize::from(!self.has_routes)).min(MAX_DEPTH);
        while self.is_fitted && levels < MAX_DEPTH {
            let Ok(folded) = self.lines(levels + 1, &mut Budget(LINES)) else { break };
            levels += 1;
            if !folded {
                break;
            }
        }
        self.lines(levels, out)
    }

    fn lines(&mut self, levels: usize, out: &mut dyn Write) -> io::Result<bool> {
        self.open.clear();
        let mut folded = false;
        for (id, outer) in self.tops.clone() {
            folded |= self.node(&Child::alone(id), &outer, levels, ("", ""), out)?;
        }
        Ok(folded)
    }

    /// The labels of the marks at a child, and the routes that lead on from it.
    fn visit(&self, id: Id, outer: &[Progress<'a>]) -> (Vec<String>, Vec<Progress<'a>>) {
        let (labels, mut progress) = self.settle(id, self.advance(id, outer));
        progress.retain(|&(route, taken)| self.can_end(Shape::at(id), route, taken));
        (labels, progress)
    }

    /// `levels` is how many more may unfold.
    fn node(
        &mut self,
        child: &Child,
        outer: &[Progress<'a>],
        levels: usize,
        (lead, indent): (&str, &str),
        out: &mut dyn Write,
    ) -> io::Result<bool> {
        let (schema, id) = (self.schema, child.id);
        let content = schema.content(id);
        let (labels, progress) = self.visit(id, outer);
        let names_a_child = progress.iter().any(|&(route, taken)| route.spells_out(taken));
        let has_lines =
            schema.type_of(id) != Id::ANY_TYPE && !(content.children.is_empty() && content.wildcards.is_empty());
        // A view's path may go round a recursion as often as it names the element.
        let recurs = has_lines && self.open.contains(&id) && !names_a_child;
        let is_wanted = has_lines && !recurs && (!self.has_routes || !progress.is_empty());
        let is_free = self.is_fitted && names_a_child && self.open.len() < MAX_DEPTH;
        let unfolds = is_wanted && (levels > 0 || is_free);

        let rest = if recurs {
            "  (recursive)"
        } else if has_lines && !unfolds {
            "  …"
        } else {
            ""
        };
        let state = match (labels.is_empty(), progress.is_empty()) {
            (false, _) => format!("  ● {}", labels.join(", ")),
            (true, false) => "  ○ on the way".into(),
            (true, true) => String::new(),
        };
        writeln!(out, "{lead}{}{rest}{state}", schema.describe(child))?;
        if !unfolds {
            return Ok(is_wanted);
        }

        let mut children: Vec<&Child> = content.children.iter().collect();
        children.sort_by_key(|child| schema[child.id].kind != Kind::Attribute);
        let star = |(kind, wildcard): &(Kind, _)| {
            format!("{}*  ({wildcard})", if *kind == Kind::Attribute { "@" } else { "" })
        };
        let mut closing: Vec<String> = content.wildcards.iter().map(star).collect();
        if self.has_routes && children.len() > SIBLINGS {
            children.retain(|child| self.visit(child.id, &progress) != (vec![], vec![]));
            let others = content.children.len() - children.len();
            closing.extend((others > 0).then(|| format!("({others} more, not marked)")));
        }
        let mut left = children.len() + closing.len();
        let mut branch = || {
            left -= 1;
            let (lead, below) = if left == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            (format!("{indent}{lead}"), format!("{indent}{below}"))
        };
        self.open.push(id);
        let mut folded = false;
        for child in children {
            let (lead, indent) = branch();
            folded |= self.node(child, &progress, levels - usize::from(!is_free), (&lead, &indent), out)?;
        }
        closing.iter().try_for_each(|line| writeln!(out, "{}{line}", branch().0))?;
        self.open.pop();
        Ok(folded)
    }

    /// The progress at a child, from that at its parent.
    fn advance(&self, id: Id, outer: &[Progress<'a>]) -> Vec<Progress<'a>> {
        let kind = self.schema[id].kind;
        let mut inner = Vec::new();
        for &(route, taken) in outer {
            let Some((axis, test)) = route.steps.get(taken) else { continue };
            if matches!(axis, Axis::Descendant | Axis::DescendantOrSelf) && kind == Kind::Element {
                inner.push((route, taken));
            }
            let is_on_axis = match axis {
                Axis::Child | Axis::Descendant => kind == Kind::Element,
                Axis::Attribute => kind == Kind::Attribute,
                _ => false,
            };
            if is_on_axis && self.schema.passes(id, kind, test) {
                inner.push((route, taken + 1));
            }
        }
        inner
    }

    /// Takes the steps that stay at a node, and enters the blocks of the routes that end there.
    fn settle(&self, id: Id, mut pending: Vec<Progress<'a>>) -> (Vec<String>, Vec<Progress<'a>>) {
        let (mut labels, mut settled) = (Vec::new(), Vec::<Progress>::new());
        pending.reverse();
        while let Some((route, taken)) = pending.pop() {
            if settled.iter().any(|&(other, at)| std::ptr::eq(other, route) && at == taken) {
                continue;
            }
            settled.push((route, taken));
            match &route.steps[taken..] {
                [] => {
                    labels.extend(route.label.clone());
                    pending.extend(route.block.iter().rev().map(|inner| (inner, 0)));
                }
                [(_, NodeTest::Text)] if self.schema.content(id).text && self.schema[id].kind == Kind::Element => {
                    labels.extend(route.label.iter().map(|label| format!("{label} text()")));
                }
                [(Axis::Itself | Axis::DescendantOrSelf, test), ..] if self.schema.passes(id, Kind::Element, test) => {
                    pending.push((route, taken + 1));
                }
                _ => {}
            }
        }
        settled.retain(|(route, taken)| *taken < route.steps.len());
        (labels, settled)
    }

    /// Whether the rest of a route leads to a mark.
    fn can_end(&self, mut shape: Shape, route: &Route, taken: usize) -> bool {
        // Nobody asks here how many nodes there are, and this spares counting them.
        shape.many = true;
        for (axis, test) in &route.steps[taken..] {
            shape = self.schema.step(&shape, *axis, test);
        }
        shape.places().next().is_some()
            && (route.label.is_some() || route.block.iter().any(|inner| self.can_end(shape.clone(), inner, 0)))
    }
}

/// Fails after so many lines.
struct Budget(usize);

impl Write for Budget {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let lines = bytes.iter().filter(|&&byte| byte == b'\n').count();
        self.0 = self.0.checked_sub(lines).ok_or(io::ErrorKind::StorageFull)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
