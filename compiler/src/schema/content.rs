//! Unfolds what may stand in an element, when that is first asked.

use std::collections::{HashMap, HashSet};

use super::Schema;
use super::model::{Body, Definition, Id, Kind, Occurs, Part, Wildcard};

/// What an element may hold, with groups, base types, derived types and substitutes worked in.
#[derive(Clone, Debug, Default)]
pub struct Content {
    /// Its elements and attributes, each once, in the schema's order.
    pub children: Vec<Child>,
    /// For elements or for attributes.
    pub wildcards: Vec<(Kind, Wildcard)>,
    /// Whether it is simple or mixed.
    pub text: bool,
    /// The file that would tell the rest, if one was not found.
    pub(super) gap: Option<usize>,
}

/// An element or attribute in the content of another.
#[derive(Clone, Copy, Debug)]
pub struct Child {
    /// Its declaration.
    pub id: Id,
    /// The reference that puts it here, or else the declaration again.
    pub used: Id,
    pub occurs: Occurs,
    /// The element that it stands in for, or the type that `xsi:type` must name for it to be here.
    pub via: Option<Id>,
}

impl Content {
    /// Whether it may hold elements that the schema does not name.
    pub fn is_open(&self) -> bool {
        self.gap.is_some() || self.wildcards.iter().any(|(kind, _)| *kind == Kind::Element)
    }
}

impl Child {
    /// A declaration without a parent.
    pub fn alone(id: Id) -> Self {
        Self { id, used: id, occurs: Occurs::ONCE, via: None }
    }
}

impl Schema {
    /// What a node of a declaration may hold.
    pub fn content(&self, declaration: Id) -> &Content {
        match self[declaration].kind {
            Kind::Root => self.contents[Id::ROOT.0].get_or_init(|| {
                let concrete = self.elements.iter().map(|&(id, _)| id).filter(|&id| !self.is_abstract(id));
                let children = concrete.map(|id| Child { id, used: id, occurs: Occurs::OPTIONAL, via: None });
                Content { children: children.collect(), ..Content::default() }
            }),
            Kind::Element | Kind::Type => {
                let ty = self.type_of(declaration);
                self.contents[ty.0].get_or_init(|| self.with_derived(ty))
            }
            _ => self.unfolded(Id::ANY_SIMPLE_TYPE),
        }
    }

    /// A declaration's type. A type, or a declaration whose file is absent, is its own.
    pub(super) fn type_of(&self, id: Id) -> Id {
        let Body::Declaration(declaration) = &self[id].body else { return id };
        let inherited = || declaration.heads.first().map(|&head| self.type_of(head));
        let default = if self[id].kind == Kind::Element { Id::ANY_TYPE } else { Id::ANY_SIMPLE_TYPE };
        declaration.ty.or_else(inherited).unwrap_or(default)
    }

    fn is_abstract(&self, id: Id) -> bool {
        matches!(&self[id].body, Body::Declaration(declaration) if declaration.is_abstract)
    }

    fn with_derived(&self, ty: Id) -> Content {
        let mut merger = Merger::new(self, self.unfolded(ty).clone());
        for derived in self.variants_of(ty) {
            let more = self.unfolded(derived);
            merger.add(
                more,
                |child| Child { via: Some(derived), occurs: child.occurs * Occurs::OPTIONAL, ..child },
                |old, new| Occurs { min: old.min, max: old.max.max(new.max) },
            );
        }
        merger.content
    }

    /// The named types derived from a type, or the substitutes of an element, at any remove.
    fn variants_of(&self, id: Id) -> Vec<Id> {
        let mut found = vec![id];
        let mut seen = HashSet::from([id]);
        let mut next = 0;
        while let Some(current) = found.get(next) {
            found.extend(self.variants.get(current).into_iter().flatten().filter(|&&variant| seen.insert(variant)));
            next += 1;
        }
        found.split_off(1)
    }

    /// The content that a type or a group has by its own definition, or that one part of them brings.
    fn unfolded(&self, id: Id) -> &Content {
        self.unfolded[id.0].get_or_init(|| match &self[id].body {
            Body::Definition(definition) => self.unfold(definition),
            Body::Wildcard(wildcard) => {
                Content { wildcards: vec![(self[id].kind, wildcard.clone())], ..Content::default() }
            }
            Body::Reference(target) => self.with_substitutes(*target, id),
            Body::Declaration(_) => self.with_substitutes(id, id),
            Body::Absent(gap) => Content { gap: Some(*gap), ..Content::default() },
            Body::Undefined => Content::default(),
        })
    }

    fn with_substitutes(&self, head: Id, used: Id) -> Content {
        let members = std::iter::once(head).chain(self.variants_of(head));
        let members: Vec<_> = members.filter(|&id| !self.is_abstract(id)).collect();
        let occurs = if members.len() == 1 { Occurs::ONCE } else { Occurs::OPTIONAL };
        let children = members.into_iter().map(|id| Child { id, used, occurs, via: Some(head).filter(|_| id != head) });
        Content { children: children.collect(), ..Content::default() }
    }

    fn unfold(&self, definition: &Definition) -> Content {
        let mut merger = Merger::new(self, Content { text: definition.text, ..Content::default() });
        let is_attribute = |child: &Child| self[child.id].kind == Kind::Attribute;
        if let Some(base) = definition.base.filter(|_| definition.extends) {
            merger.add(self.unfolded(base), |child| child, Occurs::or);
        }
        // A prohibited attribute stays for now, to hide that of the base type.
        let parts = definition.parts.iter().filter(|part| part.occurs.max > 0 || self[part.id].kind == Kind::Attribute);
        let mut branches = HashMap::<usize, usize>::new();
        for &Part { id, occurs } in parts {
            let combine = if definition.choice { Occurs::or } else { |old, new| old + new };
            let places =
                merger.add(self.unfolded(id), |child| Child { occurs: child.occurs * occurs, ..child }, combine);
            places.into_iter().for_each(|place| *branches.entry(place).or_default() += 1);
        }
        let mut content = merger.content;
        for (place, child) in content.children.iter_mut().enumerate() {
            if definition.choice && branches.get(&place) != Some(&definition.parts.len()) {
                child.occurs.min = 0;
            } else if is_attribute(child) {
                child.occurs = Occurs { min: child.occurs.min.min(1), max: child.occurs.max.min(1) };
            }
        }
        // A restriction repeats the elements that it keeps, but inherits the attributes that it does not mention.
        if let Some(base) = definition.base.filter(|_| !definition.extends).map(|base| self.unfolded(base)) {
            let own: HashSet<_> =
                content.children.iter().filter(|c| is_attribute(c)).map(|c| &self[c.id].name).collect();
            let kept = base.children.iter().filter(|child| is_attribute(child) && !own.contains(&self[child.id].name));
            content.children.splice(0..0, kept.copied());
            content.gap = content.gap.or(base.gap);
        }
        if definition.base.is_some() {
            content.children.retain(|child| child.occurs.max > 0);
        }
        content
    }
}

/// Puts contents together, so that declarations of one name and type become one child.
struct Merger<'a> {
    schema: &'a Schema,
    content: Content,
    places: HashMap<(Id, Id), usize>,
}

impl<'a> Merger<'a> {
    fn new(schema: &'a Schema, first: Content) -> Self {
        let mut merger = Self { schema, content: Content::default(), places: HashMap::new() };
        merger.add(&first, |child| child, Occurs::or);
        merger
    }

    /// Returns where the children went.
    fn add(
        &mut self,
        more: &Content,
        adapt: impl Fn(Child) -> Child,
        combine: fn(Occurs, Occurs) -> Occurs,
    ) -> Vec<usize> {
        let Self { schema, content, places } = self;
        content.text |= more.text;
        content.gap = content.gap.or(more.gap);
        for wildcard in &more.wildcards {
            if !content.wildcards.contains(wildcard) {
                content.wildcards.push(wildcard.clone());
            }
        }
        let is_marked = |child: &Child| schema.marks(child).is_some();
        let place = |new: Child| {
            let key = (schema.namesakes[new.id.0], schema.type_of(new.id));
            let place = *places.entry(key).or_insert(content.children.len());
            match content.children.get_mut(place) {
                None => content.children.push(new),
                Some(old) => {
                    old.occurs = combine(old.occurs, new.occurs);
                    if is_marked(&new) && !is_marked(old) {
                        (old.id, old.used) = (new.id, new.used);
                    }
                }
            }
            place
        };
        more.children.iter().copied().map(adapt).map(place).collect()
    }
}
