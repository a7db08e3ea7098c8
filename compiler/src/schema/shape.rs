//! Where in the schema the nodes of a set can be, and where each axis leads from there.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use patc_ir::plan::{Axis, Name, NodeTest};

use super::Schema;
use super::model::{Id, Kind, Wildcard, XSI};

/// How many steps up a shape remembers. Above them, a parent is any element that may hold the node.
const MEMORY: usize = 64;

/// The declarations that the nodes of a set can have in a valid document.
#[derive(Clone, Debug)]
pub struct Shape {
    pub(super) places: Arc<BTreeSet<Id>>,
    /// Holds their parents, if the path went through those.
    above: Option<Arc<Shape>>,
    depth: usize,
    /// Whether a valid document can have several.
    pub many: bool,
    /// Whether the schema is meant to describe them. If not it only helps with names, and no step is reported.
    pub checked: bool,
}

impl Shape {
    /// Exactly one node of a declaration, or the root.
    pub fn at(id: Id) -> Self {
        Self::of(BTreeSet::from([id]), None)
    }

    /// Nodes of which nothing is known.
    pub fn unknown() -> Self {
        Self { checked: false, ..Self::of(BTreeSet::new(), None) }
    }

    fn of(places: BTreeSet<Id>, above: Option<&Self>) -> Self {
        let above = above.filter(|above| above.depth < MEMORY);
        let depth = above.map_or(0, |above| above.depth + 1);
        Self { places: Arc::new(places), above: above.cloned().map(Arc::new), depth, many: false, checked: true }
    }

    pub fn places(&self) -> impl Iterator<Item = Id> + Clone {
        self.places.iter().copied()
    }

    /// One of the nodes.
    pub fn one(&self) -> Self {
        Self { many: false, ..self.clone() }
    }

    pub fn unchecked(self) -> Self {
        Self { checked: false, ..self }
    }

    /// The same path, ending at these places.
    pub fn with(&self, places: impl IntoIterator<Item = Id>) -> Self {
        Self { places: Arc::new(places.into_iter().collect()), ..self.clone() }
    }

    pub fn union(&self, other: &Self) -> Self {
        let above = self.above.as_ref().zip(other.above.as_ref()).map(|(a, b)| a.union(b));
        let both = Self::of(self.places.union(&other.places).copied().collect(), above.as_ref());
        Self { many: true, checked: self.checked && other.checked, ..both }
    }
}

/// All that an axis leads to.
pub(super) struct Reach<'a> {
    /// Attributes on the attribute axis, and elements on all others.
    pub kind: Kind,
    pub shape: Shape,
    /// They let in more nodes of that kind.
    pub wildcards: Vec<&'a Wildcard>,
    pub gap: Option<usize>,
}

impl Reach<'_> {
    pub fn admits(&self, namespace: &str) -> bool {
        // XML and XML Schema give these attributes their meaning on any element.
        self.kind == Kind::Attribute && [Name::XML, XSI].contains(&namespace)
            || self.wildcards.iter().any(|wildcard| wildcard.admits(namespace))
    }

    pub fn other(&self) -> Id {
        if self.kind == Kind::Attribute { Id::OTHER_ATTRIBUTE } else { Id::OTHER_ELEMENT }
    }
}

impl Schema {
    /// Where a step leads. If the schema does not allow it, that is nowhere.
    pub fn step(&self, from: &Shape, axis: Axis, test: &NodeTest) -> Shape {
        self.select(from, axis, &self.reach(from, axis), test)
    }

    pub(super) fn select(&self, from: &Shape, axis: Axis, reach: &Reach, test: &NodeTest) -> Shape {
        let passes = |&id: &Id| self.passes(id, reach.kind, test);
        let mut places: BTreeSet<_> = reach.shape.places().filter(passes).collect();
        let open = match test {
            NodeTest::Name(name) if places.is_empty() && reach.admits(&name.namespace) => {
                places.insert(self.names.get(&(reach.kind, name.clone())).copied().unwrap_or(reach.other()));
                false
            }
            NodeTest::Namespace(name) => reach.admits(&name.namespace),
            NodeTest::Local(_) => places.is_empty() && !reach.wildcards.is_empty(),
            NodeTest::Any | NodeTest::Node | NodeTest::AnyKind => !reach.wildcards.is_empty(),
            _ => false,
        };
        places.extend(open.then(|| reach.other()));
        let many = from.many || self.can_repeat(from, axis, &places);
        Shape { many, checked: from.checked, ..reach.shape.with(places) }
    }

    /// The shape after a step that the schema does not allow: wherever else it has that name.
    pub(super) fn out_of_place(&self, nowhere: &Shape, axis: Axis, test: &NodeTest) -> Shape {
        let (kind, other) = if axis == Axis::Attribute {
            (Kind::Attribute, Id::OTHER_ATTRIBUTE)
        } else {
            (Kind::Element, Id::OTHER_ELEMENT)
        };
        let is_named = matches!(test, NodeTest::Name(_) | NodeTest::Local(_));
        let places: Vec<_> = self.declarations().filter(|&id| is_named && self.passes(id, kind, test)).collect();
        nowhere.with(if places.is_empty() { vec![other] } else { places }).unchecked()
    }

    /// Whether the nodes of a declaration pass a test on an axis whose names are those of `kind`.
    pub fn passes(&self, id: Id, kind: Kind, test: &NodeTest) -> bool {
        let component = &self[id];
        match test {
            NodeTest::Node | NodeTest::AnyKind => true,
            NodeTest::Text => id == Id::TEXT,
            _ if component.kind != kind => false,
            NodeTest::Name(name) => component.name == *name,
            NodeTest::Namespace(name) => component.name.namespace == name.namespace,
            NodeTest::Local(local) => component.name.local == *local,
            _ => true,
        }
    }

    pub(super) fn reach(&self, from: &Shape, axis: Axis) -> Reach<'_> {
        let upward = |shape: Shape| {
            let wildcards = shape.places.contains(&Id::OTHER_ELEMENT).then_some(&ANY).into_iter().collect();
            Reach { kind: Kind::Element, shape, wildcards, gap: None }
        };
        match axis {
            Axis::Child => self.inside(from, Kind::Element),
            Axis::Attribute => self.inside(from, Kind::Attribute),
            Axis::Descendant => self.inside(&self.and_below(from), Kind::Element),
            Axis::DescendantOrSelf => {
                let all = self.and_below(from);
                let below = self.inside(&all, Kind::Element);
                let wildcards = [below.wildcards, upward(from.clone()).wildcards].concat();
                Reach { shape: all.with(all.places().chain(below.shape.places())), wildcards, ..below }
            }
            Axis::Itself => upward(from.clone()),
            Axis::Parent => upward(self.parents(from)),
            Axis::Ancestor => upward(self.and_above(&self.parents(from))),
            Axis::AncestorOrSelf => upward(self.and_above(from)),
            Axis::FollowingSibling | Axis::PrecedingSibling => {
                let parents = self.parents(from);
                self.inside(&parents.with(parents.places().filter(|&id| id != Id::ROOT)), Kind::Element)
            }
            Axis::Following | Axis::Preceding => self.reach(&self.and_above(from), Axis::Descendant),
        }
    }

    fn inside(&self, parents: &Shape, kind: Kind) -> Reach<'_> {
        let mut found = vec![false; self.components.len()];
        let (mut wildcards, mut gap) = (Vec::new(), None);
        for parent in parents.places() {
            let content = self.content(parent);
            content.children.iter().for_each(|child| found[child.id.0] = true);
            wildcards.extend(content.wildcards.iter().filter(|(of, _)| *of == kind).map(|(_, wildcard)| wildcard));
            gap = gap.or(content.gap);
            // Even where the schema allows only elements, there is white space between them.
            found[Id::TEXT.0] |= self[parent].kind == Kind::Element;
        }
        let is_on_axis = |id: Id| (self[id].kind == Kind::Attribute) == (kind == Kind::Attribute);
        let places = (0..found.len()).map(Id).filter(|&id| found[id.0] && is_on_axis(id));
        Reach { kind, shape: Shape::of(places.collect(), Some(parents)), wildcards, gap }
    }

    /// These places and the elements declared below them. What a wildcard lets in is not entered.
    fn and_below(&self, from: &Shape) -> Shape {
        let mut seen = vec![false; self.components.len()];
        let mut places: Vec<_> = from.places().collect();
        places.iter().for_each(|id| seen[id.0] = true);
        let mut next = 0;
        while let Some(&id) = places.get(next) {
            let children = self.content(id).children.iter().map(|child| child.id);
            places.extend(
                children.filter(|id| !std::mem::replace(&mut seen[id.0], true) && self[*id].kind == Kind::Element),
            );
            next += 1;
        }
        Shape::of(places.into_iter().collect(), None)
    }

    /// The places of the nodes' parents.
    pub fn parents(&self, from: &Shape) -> Shape {
        // Text and undeclared nodes, and those that only a wildcard lets in, have no container to look up.
        let mut loose = false;
        let mut places = BTreeSet::new();
        for id in from.places().filter(|&id| id != Id::ROOT) {
            let on_path = |parent: &&Id| from.above.as_ref().is_none_or(|above| above.places.contains(parent));
            let mut containers = self.containers(id).iter().filter(on_path).peekable();
            loose |= containers.peek().is_none();
            places.extend(containers);
        }
        let shape = match &from.above {
            Some(above) if loose => Shape::clone(above),
            Some(above) => above.with(places),
            None if loose => {
                let elements = self.declarations().filter(|&id| self[id].kind == Kind::Element);
                Shape::of(elements.chain([Id::ROOT, Id::OTHER_ELEMENT]).collect(), None)
            }
            None => Shape::of(places, None),
        };
        Shape { many: from.many, checked: from.checked, ..shape }
    }

    fn and_above(&self, from: &Shape) -> Shape {
        let mut places = BTreeSet::new();
        let mut level = from.clone();
        while level.above.is_some() {
            places.extend(level.places());
            level = self.parents(&level);
        }
        let mut top = BTreeSet::new();
        while !level.places.is_empty() {
            top.extend(level.places());
            let parents = self.parents(&level);
            level = parents.with(parents.places().filter(|id| !top.contains(id)));
        }
        Shape::of(&places | &top, None)
    }

    /// Whether a step from one node can find several at these places.
    fn can_repeat(&self, from: &Shape, axis: Axis, places: &BTreeSet<Id>) -> bool {
        match axis {
            Axis::Itself | Axis::Parent => false,
            _ if places.contains(&Id::TEXT) => {
                axis != Axis::Child
                    || from
                        .places()
                        .any(|id| self.content(id).children.iter().any(|c| self[c.id].kind == Kind::Element))
            }
            Axis::Child | Axis::Attribute => {
                from.places().any(|id| self.most(id, |id| u32::from(places.contains(&id))) > 1)
            }
            Axis::Descendant => {
                // For each element, how many such nodes can lie below it; counted to two, so that recursion ends.
                let order: Vec<_> = self.and_below(from).places().collect();
                let mut below = HashMap::new();
                let mut pending: Vec<_> = order.clone();
                let mut waiting: HashSet<_> = order.iter().copied().collect();
                while let Some(id) = pending.pop() {
                    waiting.remove(&id);
                    let count = self.most(id, |id| u32::from(places.contains(&id)) + below.get(&id).unwrap_or(&0));
                    if count > 1 {
                        return true;
                    }
                    if count == 1 && below.insert(id, count).is_none() {
                        let containers = self.containers(id).iter().filter(|id| order.binary_search(id).is_ok());
                        pending.extend(containers.filter(|id| waiting.insert(**id)));
                    }
                }
                false
            }
            Axis::Ancestor | Axis::AncestorOrSelf => {
                let above = self.and_above(&self.parents(&Shape::of(places.clone(), None)));
                places.iter().any(|id| above.places.contains(id))
            }
            Axis::FollowingSibling | Axis::PrecedingSibling => {
                self.can_repeat(&self.parents(from), Axis::Child, places)
            }
            Axis::DescendantOrSelf | Axis::Following | Axis::Preceding => true,
        }
    }

    /// The greatest total weight of a node's children.
    fn most(&self, parent: Id, weight: impl Fn(Id) -> u32) -> u32 {
        let weights =
            self.content(parent).children.iter().map(|child| weight(child.id).saturating_mul(child.occurs.max));
        if parent == Id::ROOT { weights.max().unwrap_or(0) } else { weights.fold(0, u32::saturating_add) }
    }
}

static ANY: Wildcard = Wildcard::ANY;
