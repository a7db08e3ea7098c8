//! Finds the name that a step means, and says why if the schema does not allow it.

use patc_ir::plan::{Axis, Name, NodeTest};
use patc_ir::{Diagnostic, Severity, Span};

use super::model::{Id, Kind};
use super::shape::Reach;
use super::{Schema, Shape};
use crate::suggest;

/// The most names that a message lists.
const LISTED: usize = 24;

/// The test of a step, as written.
#[derive(Clone, Copy, Debug)]
pub enum Wanted<'a> {
    /// A name whose namespace the schema must tell.
    Local(&'a str),
    /// A test that says all.
    Test(&'a NodeTest),
}

/// A step that has been looked up.
pub struct Resolved {
    pub test: NodeTest,
    pub shape: Shape,
    pub diagnostic: Option<Diagnostic>,
}

struct Lookup<'a> {
    schema: &'a Schema,
    from: &'a Shape,
    axis: Axis,
    reach: Reach<'a>,
    span: Span,
}

impl Schema {
    /// Looks up a step. `severity` is that of a step which the schema does not allow.
    pub fn resolve(&self, from: &Shape, axis: Axis, wanted: Wanted, span: Span, severity: Severity) -> Resolved {
        let lookup = Lookup { schema: self, from, axis, reach: self.reach(from, axis), span };
        let (test, mut diagnostic) = match wanted {
            Wanted::Test(test) => (test.clone(), None),
            Wanted::Local(local) => match lookup.names(local).as_slice() {
                [] => (NodeTest::Name(Name::plain(local)), None),
                [name] => (NodeTest::Name((*name).clone()), None),
                several => (NodeTest::Name(several[0].clone()), Some(lookup.ambiguous(local, several))),
            },
        };
        let mut shape = self.select(from, axis, &lookup.reach, &test);
        if diagnostic.is_none() && from.checked {
            let is_declared = shape.places().any(|id| id != lookup.reach.other());
            if let Some(gap) = lookup.reach.gap.filter(|_| !is_declared && test != NodeTest::Any) {
                diagnostic = Some(self.gap_error(gap, span));
            } else if !is_declared && (shape.places.is_empty() || lookup.is_doubtful(&test)) {
                return lookup.not_allowed(wanted, test, shape, severity);
            }
        }
        shape.checked &= diagnostic.is_none() && (lookup.reach.gap.is_none() || !shape.places.is_empty());
        Resolved { test, shape, diagnostic }
    }

    /// The declarations that an axis leads to, each name once.
    pub fn allowed(&self, from: &Shape, axis: Axis) -> Vec<Id> {
        let reach = self.reach(from, axis);
        // In the schema's order where there is one, and else by name.
        let mut ids: Vec<_> = match (axis, from.places.first()) {
            (Axis::Child, Some(&Id::ROOT)) => self.roots().into_iter().chain(reach.shape.places()).collect(),
            (Axis::Child | Axis::Attribute, _) => {
                from.places().flat_map(|id| &self.content(id).children).map(|child| child.id).collect()
            }
            _ => {
                let mut ids: Vec<_> = reach.shape.places().collect();
                ids.sort_by_key(|&id| &self[id].name.local);
                ids
            }
        };
        let mut seen = std::collections::HashSet::new();
        ids.retain(|&id| {
            self[id].kind == reach.kind && !self[id].name.local.is_empty() && seen.insert(self.namesakes[id.0])
        });
        ids
    }
}

impl<'a> Lookup<'a> {
    /// The names with this local part: those declared here, or else those that a wildcard lets in.
    fn names(&self, local: &str) -> Vec<&'a Name> {
        let declared = self.named(self.reach.shape.places(), local);
        if !declared.is_empty() {
            return declared;
        }
        // Below an undeclared element, local declarations are the only clue to a name's namespace.
        let is_lost = self.from.places.contains(&Id::OTHER_ELEMENT);
        let candidates = self.schema.declarations().filter(|&id| {
            let name = &self.schema[id].name;
            name.local == local
                && self.reach.wildcards.iter().any(|wildcard| wildcard.admits(&name.namespace))
                && (is_lost || self.schema.names.get(&(self.reach.kind, name.clone())) == Some(&id))
        });
        let mut names = self.named(candidates, local);
        // Under `xs:anyAttribute`, `@id` and `@lang` are hardly meant as `@xml:id` and `@xml:lang`.
        names.retain(|name| name.namespace != Name::XML || !self.reach.admits(""));
        names
    }

    fn named(&self, ids: impl Iterator<Item = Id>, local: &str) -> Vec<&'a Name> {
        let mut names = Vec::new();
        for component in ids.map(|id| &self.schema[id]) {
            if component.kind == self.reach.kind && component.name.local == local && !names.contains(&&component.name) {
                names.push(&component.name);
            }
        }
        names
    }

    /// Most large schemas have a wildcard somewhere, which must not excuse every misspelt name after `//`.
    fn is_doubtful(&self, test: &NodeTest) -> bool {
        let is_wide = match self.axis {
            Axis::Descendant | Axis::DescendantOrSelf | Axis::Following | Axis::Preceding => true,
            // What `//` leads to, before a step with a position or to an attribute.
            _ => self.from.places.contains(&Id::TEXT) && self.from.places.len() > 1,
        };
        let open_here =
            self.from.places().all(|id| self.schema.content(id).wildcards.iter().any(|(of, _)| *of == self.reach.kind));
        let is_known =
            |uri: &str| uri.is_empty() || self.reach.shape.places().any(|id| self.schema[id].name.namespace == uri);
        is_wide
            && !open_here
            && matches!(test, NodeTest::Name(name) if is_known(&name.namespace) && name.namespace != Name::XML)
    }

    fn at_sign(&self) -> &'static str {
        if self.reach.kind == Kind::Attribute { "@" } else { "" }
    }

    fn ambiguous(&self, local: &str, names: &[&Name]) -> Diagnostic {
        let at = self.at_sign();
        let error = Diagnostic::error(format!("the schema allows `{at}{local}` in several namespaces here"));
        let ways = names.iter().map(|name| {
            let prefix = if name.prefix.is_empty() { "p" } else { &name.prefix };
            match name.namespace.as_str() {
                Name::XML => format!("write `{at}xml:{local}` for that of XML itself"),
                "" if at.is_empty() => "declare `default namespace \"\"` for that in no namespace".into(),
                "" => format!("write `@*[name() = \"{local}\"]` for that in no namespace"),
                uri => format!("write `{at}{prefix}:{local}` after `namespace {prefix} = \"{uri}\"`"),
            }
        });
        error.at(self.span, "which is meant?").hints(ways).hint(format!("or write `{at}*:{local}` for all of them"))
    }

    fn not_allowed(&self, wanted: Wanted, test: NodeTest, admitted: Shape, severity: Severity) -> Resolved {
        let (schema, at) = (self.schema, self.at_sign());
        let allowed = schema.allowed(self.from, self.axis);
        let local = match &test {
            NodeTest::Name(name) => name.local.as_str(),
            NodeTest::Local(local) => local,
            _ => "",
        };
        let mut locals: Vec<_> = allowed.iter().map(|&id| schema[id].name.local.as_str()).collect();
        let near = suggest::nearest(local, locals.iter().copied().filter(|_| !local.is_empty()));
        let near: Vec<_> =
            near.into_iter().filter(|near| *near != local).take(3).map(|near| format!("`{at}{near}`")).collect();
        if !admitted.places.is_empty() && near.is_empty() {
            let warning = Diagnostic::warning(format!("the schema declares no `{at}{test}` {}", self.place()))
                .at(self.span, "only a wildcard allows this");
            return Resolved { test, shape: admitted, diagnostic: Some(warning) };
        }

        let mut diagnostic = Diagnostic::error(format!("the schema allows no `{at}{test}` {}", self.place()))
            .at(self.span, "")
            .hints((!near.is_empty()).then(|| format!("did you mean {}?", near.join(" or "))))
            .hints(self.elsewhere(local, &allowed));
        // `*` that finds nothing is no misspelt name.
        diagnostic.severity = if test == NodeTest::Any { Severity::Warning } else { severity };
        locals.dedup();
        let mut listed: Vec<_> = locals.iter().take(LISTED).map(|local| format!("{at}{local}")).collect();
        listed.extend((locals.len() > LISTED).then(|| format!("and {} more", locals.len() - LISTED)));
        if !admitted.places.is_empty() {
            listed.push(format!("and, where it has a wildcard, `{at}*:{local}`"));
        } else if let Some(wildcard) = self.reach.wildcards.first() {
            listed.push(format!("{at}* in {wildcard}, which needs a prefix"));
        }
        diagnostic = diagnostic.hint(match listed.as_slice() {
            [] => format!("it allows no {} there", self.reach.kind.noun()),
            _ => format!("allowed there: {}", listed.join(", ")),
        });

        let test = match wanted {
            Wanted::Local(local) => NodeTest::Name(self.stray(local, &allowed)),
            Wanted::Test(_) => test,
        };
        let shape = schema.out_of_place(&admitted, self.axis, &test);
        Resolved { test, shape, diagnostic: Some(diagnostic) }
    }

    /// A pattern may hunt for a node that is out of place. It will have the namespace that it has elsewhere in the
    /// schema, or that of its neighbours.
    fn stray(&self, local: &str, allowed: &[Id]) -> Name {
        let namesakes = self.named(self.schema.declarations(), local);
        let neighbours = allowed.iter().copied().chain(self.from.places()).map(|id| &self.schema[id]);
        let mut neighbours =
            neighbours.filter(|c| c.kind == self.reach.kind && !c.name.local.is_empty()).map(|c| &c.name);
        let model = match namesakes.first() {
            Some(&first) => neighbours.find(|n| namesakes.iter().any(|m| m.namespace == n.namespace)).or(Some(first)),
            None if self.reach.kind == Kind::Attribute => {
                let all: Vec<_> = neighbours.filter(|name| name.namespace != Name::XML).collect();
                all.iter().find(|name| name.namespace.is_empty()).or(all.first()).copied()
            }
            None => {
                let roots = self.schema.roots().into_iter().filter(|_| self.from.places.contains(&Id::ROOT));
                roots.map(|id| &self.schema[id].name).chain(neighbours).next()
            }
        };
        Name::new(model.map_or("", |name| &name.prefix), model.map_or("", |name| &name.namespace), local)
    }

    /// Where the name is, if that is close by.
    fn elsewhere(&self, local: &str, allowed: &[Id]) -> Option<String> {
        let (schema, at) = (self.schema, self.at_sign());
        if let Some(name) = self.named(allowed.iter().copied(), local).first() {
            return Some(match name.namespace.as_str() {
                "" => format!("the `{at}{local}` there is in no namespace"),
                uri => format!("the `{at}{local}` there is in the namespace `{uri}`"),
            });
        }
        if !matches!(self.axis, Axis::Child | Axis::Attribute) {
            return None;
        }
        let (other_axis, other_at) = if at.is_empty() { (Axis::Attribute, "@") } else { (Axis::Child, "") };
        let has =
            |shape: &Shape, axis| schema.reach(shape, axis).shape.places().any(|id| schema[id].name.local == local);
        if local.is_empty() {
            None
        } else if has(self.from, other_axis) {
            Some(format!("did you mean `{other_at}{local}`?"))
        } else if let Some(child) =
            schema.allowed(self.from, Axis::Child).into_iter().find(|&id| has(&Shape::at(id), self.axis))
        {
            Some(format!("there is one at `{}/{at}{local}`", schema[child].name.local))
        } else {
            has(&schema.reach(self.from, Axis::Descendant).shape, self.axis)
                .then(|| format!("there is one further down: `//{at}{local}` finds it"))
        }
    }

    fn place(&self) -> String {
        let mut names: Vec<_> = self.from.places().filter(|&id| id != Id::TEXT).map(|id| self.describe(id)).collect();
        names.sort();
        names.dedup();
        let from_root = self.from.places.contains(&Id::ROOT);
        let relation = match self.axis {
            Axis::Child if from_root && names.len() == 1 => return "as the root element".into(),
            Axis::Descendant | Axis::DescendantOrSelf if from_root => return "anywhere".into(),
            Axis::Child => "in",
            Axis::Attribute => "on",
            Axis::Descendant | Axis::DescendantOrSelf => "below",
            Axis::Itself => "in the place of",
            Axis::Parent => "as the parent of",
            Axis::Ancestor | Axis::AncestorOrSelf => "above",
            Axis::FollowingSibling | Axis::PrecedingSibling => "beside",
            Axis::Following => "after",
            Axis::Preceding => "before",
        };
        match names.len() {
            0 => format!("{relation} text"),
            1..=3 => format!("{relation} {}", names.join(" or ")),
            _ => format!("{relation} any of the elements that this path reaches"),
        }
    }

    fn describe(&self, id: Id) -> String {
        let component = &self.schema[id];
        match (component.kind, component.name.local.as_str()) {
            (Kind::Root, _) => "the root".into(),
            (kind, "") => format!("an undeclared {}", kind.noun()),
            (Kind::Attribute, local) => format!("`@{local}`"),
            (_, local) => format!("`{local}`"),
        }
    }
}
