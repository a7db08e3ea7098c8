//! Collects the components of all files, and checks that they fit together.

use std::collections::HashMap;

use patc_ir::plan::Name;
use patc_ir::{Diagnostic, Severity, Span};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::Schema;
use super::model::{Body, Component, Declaration, Definition, Gap, Id, Kind, Occurs, Part, Wildcard, XSD};
use crate::suggest;

/// The longest chain of groups in groups, of derived types, or of substitutes for substitutes.
const MAX_CHAIN: usize = 200;

const SIMPLE_TYPES: &str = "anyAtomicType string normalizedString token language Name NCName ID IDREF IDREFS ENTITY \
    ENTITIES NMTOKEN NMTOKENS QName NOTATION anyURI boolean base64Binary hexBinary float double decimal integer \
    nonPositiveInteger negativeInteger nonNegativeInteger positiveInteger long int short byte unsignedLong \
    unsignedInt unsignedShort unsignedByte duration dayTimeDuration yearMonthDuration dateTime dateTimeStamp date time \
    gYearMonth gYear gMonthDay gDay gMonth error";

/// A name gets its id at its first mention, so the order of files and definitions does not matter.
#[derive(Default)]
pub struct Table {
    pub components: Vec<Component>,
    pub diagnostics: Vec<Diagnostic>,
    /// With whether it is an include.
    pub gaps: Vec<(Gap, bool)>,
    /// A name, and what `xs:redefine` or `xs:override` puts in its place, outermost first.
    pub replacements: Vec<(Id, Id)>,
    names: HashMap<(Kind, Name), Id>,
    /// The global elements, with whether they are the first file's own or those of its includes.
    elements: Vec<(Id, bool)>,
    /// By namespace.
    prefixes: HashMap<String, String>,
}

impl Table {
    pub fn new() -> Self {
        let mut table = Self::default();
        let nowhere = Span::default();
        for kind in [Kind::Root, Kind::Text, Kind::Element, Kind::Attribute] {
            table.add(Component::new(kind, Name::plain(""), nowhere, Body::Declaration(Declaration::default())));
        }
        for name in ["anyType", "anySimpleType"].into_iter().chain(SIMPLE_TYPES.split(' ')) {
            let id = table.mention(Kind::Type, Name::new("", XSD, name), nowhere);
            table.components[id.0].body = Body::Definition(Definition { text: true, ..Definition::default() });
        }
        let parts = [Kind::Element, Kind::Attribute].map(|kind| Part {
            id: table.add(Component::new(kind, Name::plain(""), nowhere, Body::Wildcard(Wildcard::ANY))),
            occurs: Occurs::ANY,
        });
        let any = Definition { text: true, parts: parts.into(), ..Definition::default() };
        table.components[Id::ANY_TYPE.0].body = Body::Definition(any);
        table.suggest_prefix("xml", Name::XML);
        table.suggest_prefix("xs", XSD);
        table
    }

    pub fn add(&mut self, component: Component) -> Id {
        self.components.push(component);
        Id(self.components.len() - 1)
    }

    pub fn mention(&mut self, kind: Kind, name: Name, span: Span) -> Id {
        let key = (kind, name);
        if let Some(&id) = self.names.get(&key) {
            return id;
        }
        let id = self.add(Component::new(kind, key.1.clone(), span, Body::Undefined));
        self.names.insert(key, id);
        id
    }

    /// The id to fill in, unless the name has a definition.
    pub fn define(&mut self, kind: Kind, name: Name, span: Span, own: bool) -> Option<Id> {
        let id = self.mention(kind, name, span);
        let component = &mut self.components[id.0];
        if !matches!(component.body, Body::Undefined) {
            // Sets of schemas often hold two copies of a file, so only a clash within one file counts.
            if component.span.origin() == span.origin() {
                let message = format!("the {} `{}` is defined twice", kind.noun(), component.name.local);
                self.diagnostics.push(Diagnostic::error(message).at(span, "").at(component.span, "first here"));
            }
            return None;
        }
        component.span = span;
        if kind == Kind::Element {
            self.elements.push((id, own));
        }
        Some(id)
    }

    pub fn suggest_prefix(&mut self, prefix: &str, namespace: &str) {
        if !prefix.is_empty() && !self.prefixes.contains_key(namespace) && self.prefixes.values().all(|p| p != prefix) {
            self.prefixes.insert(namespace.into(), prefix.into());
        }
    }

    /// The schema, if there is no error.
    pub fn finish(mut self) -> (Option<Schema>, Vec<Diagnostic>) {
        self.add_xml_attributes();
        for (named, new) in std::mem::take(&mut self.replacements).into_iter().rev() {
            self.components.swap(named.0, new.0);
        }
        for component in &mut self.components {
            component.name.prefix = self.prefixes.get(&component.name.namespace).cloned().unwrap_or_default();
        }
        // After a file that could not be read, all of its names would be reported.
        if !self.has_errors() {
            self.check_names();
            self.check_chains();
        }
        if self.has_errors() {
            return (None, self.diagnostics);
        }
        let gaps = self.gaps.into_iter().map(|(gap, _)| gap).collect();
        (Some(Schema::new(self.components, self.names, self.elements, gaps)), self.diagnostics)
    }

    fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    fn add_xml_attributes(&mut self) {
        let mut parts = Vec::new();
        for (name, ty) in [("base", "anyURI"), ("lang", "language"), ("space", "NCName"), ("id", "ID")] {
            let ty = Some(self.mention(Kind::Type, Name::new("", XSD, ty), Span::default()));
            let id = self.supply(Kind::Attribute, name, Body::Declaration(Declaration { ty, ..Default::default() }));
            parts.push(Part { id, occurs: Occurs::OPTIONAL });
        }
        self.supply(Kind::AttributeGroup, "specialAttrs", Body::Definition(Definition { parts, ..Default::default() }));
    }

    fn supply(&mut self, kind: Kind, name: &str, body: Body) -> Id {
        let id = self.mention(kind, Name::new("", Name::XML, name), Span::default());
        if let undefined @ Body::Undefined = &mut self.components[id.0].body {
            *undefined = body;
        }
        id
    }

    fn check_names(&mut self) {
        let mut used = vec![false; self.gaps.len()];
        for index in 0..self.components.len() {
            let component = &self.components[index];
            if !matches!(component.body, Body::Undefined) {
                continue;
            }
            if let Some(gap) = self.gaps.iter().position(|(gap, _)| gap.namespace == component.name.namespace) {
                used[gap] = true;
                self.components[index].body = Body::Absent(gap);
            } else if component.kind == Kind::Element && component.name.namespace == XSD {
                // Schemas that embed a schema refer to `xs:schema`.
                self.components[index].body = Body::Declaration(Declaration::default());
            } else {
                self.diagnostics.push(self.unknown(component));
            }
        }
        for ((gap, _), _) in self.gaps.iter().zip(used).filter(|((gap, _), used)| *used || gap.location.is_some()) {
            let warning = Diagnostic::warning(format!("{} was not found", gap.subject()));
            self.diagnostics.push(warning.at(gap.span, "paths that lead into it will be errors").hint(gap.remedy()));
        }
    }

    fn unknown(&self, wanted: &Component) -> Diagnostic {
        let defined = || {
            let mut ids: Vec<_> = self.names.values().collect();
            ids.sort();
            let all = ids.into_iter().map(|id| &self.components[id.0]);
            all.filter(|found| found.kind == wanted.kind && !matches!(found.body, Body::Undefined))
        };
        let describe =
            |uri: &str| if uri.is_empty() { "no namespace".into() } else { format!("the namespace `{uri}`") };
        let namespace = &wanted.name.namespace;
        let hint = if self.diagnostics.len() > 50 {
            None
        } else if let Some(other) = defined().find(|found| found.name.local == wanted.name.local) {
            Some(format!(
                "this name is in {}, but there is one in {}",
                describe(namespace),
                describe(&other.name.namespace)
            ))
        } else {
            let neighbours = defined().filter(|found| found.name.namespace == *namespace);
            suggest::did_you_mean(&wanted.name.local, neighbours.map(|found| found.name.local.as_str()), "")
        };
        Diagnostic::error(format!("the schema defines no {} `{}`", wanted.kind.noun(), wanted.name))
            .at(wanted.span, "")
            .hints(hint)
    }

    /// Unfolding recurses along these edges, so they must have no cycle and no overlong chain.
    fn check_chains(&mut self) {
        let mut graph = DiGraph::<(), (), usize>::default();
        self.components.iter().for_each(|_| _ = graph.add_node(()));
        for (index, component) in self.components.iter().enumerate() {
            graph.extend_with_edges(component.needs().into_iter().map(|needed| (index, needed.0)));
        }
        let mut depths = vec![0; self.components.len()];
        for members in kosaraju_scc(&graph) {
            let first = members[0];
            if members.len() > 1 || graph.contains_edge(first, first) {
                self.diagnostics.push(self.circular(members));
                continue;
            }
            let depth = graph.neighbors(first).map(|needed| depths[needed.index()] + 1).max().unwrap_or(0);
            depths[first.index()] = depth;
            if depth > MAX_CHAIN {
                let message = format!("groups, derivations or substitutions nest more than {MAX_CHAIN} deep");
                self.diagnostics.push(Diagnostic::error(message).at(self.components[first.index()].span, "from here"));
                return;
            }
        }
    }

    fn circular(&self, members: Vec<NodeIndex<usize>>) -> Diagnostic {
        let mut members: Vec<_> = members.into_iter().map(|member| &self.components[member.index()]).collect();
        members.sort_by_key(|member| (member.name.local.is_empty(), member.span.bytes().start));
        let first = members[0];
        let message = match first.kind {
            Kind::Type => format!("circular derivation: the type `{}` is derived from itself", first.name),
            Kind::Element => format!("circular substitution group: `{}` stands in for itself", first.name),
            kind => format!("circular {0}: the {0} `{1}` contains itself", kind.noun(), first.name),
        };
        let others = members[1..].iter().filter(|member| !member.name.local.is_empty()).take(5);
        others
            .fold(Diagnostic::error(message).at(first.span, ""), |error, other| error.at(other.span, "by way of this"))
    }
}
