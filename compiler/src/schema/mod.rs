//! The model of an XML Schema: what may stand where in a document.
//!
//! [`Schema::load`] reads all components and checks that they fit together. What an element may hold is worked out
//! when it is first asked for, as real schemas are large and recursive. A [`Shape`] follows a path through that.

pub(crate) mod catalog;
mod content;
mod describe;
pub mod infer;
mod load;
mod model;
pub mod page;
mod read;
mod resolve;
mod shape;
mod table;
#[cfg(test)]
mod tests;
mod tracker;
pub mod tree;
pub mod xml;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

pub use content::Child;
use content::Content;
use model::{Body, Gap, XSD};
pub use model::{Component, Id, Kind, Marks, Written};
use patc_ir::plan::{Name, Scalar};
use patc_ir::{Diagnostic, Span};
pub use resolve::Wanted;
pub use shape::Shape;
pub use tracker::Tracker;

/// Gives the decoded text of a file, or the cause why not.
pub type ReadFile<'a> = &'a dyn Fn(&Path) -> Result<Arc<str>, String>;

/// An XSD with all that it includes and imports.
#[derive(Debug)]
pub struct Schema {
    components: Vec<Component>,
    names: HashMap<(Kind, Name), Id>,
    /// The global elements, with whether they are the first file's own or those of its includes.
    elements: Vec<(Id, bool)>,
    gaps: Vec<Gap>,
    /// The named types derived directly from a type, and the direct substitutes of an element.
    variants: HashMap<Id, Vec<Id>>,
    /// For each component, the first of its kind and name.
    namesakes: Vec<Id>,
    unfolded: Vec<OnceLock<Content>>,
    contents: Vec<OnceLock<Content>>,
    containers: OnceLock<Vec<Vec<Id>>>,
}

impl std::ops::Index<Id> for Schema {
    type Output = Component;

    fn index(&self, id: Id) -> &Component {
        &self.components[id.0]
    }
}

impl Schema {
    /// Reads the XSD whose text is given. There is a schema unless a diagnostic is an error.
    pub fn load(path: &Path, text: &str, catalogs: &[PathBuf], read: ReadFile) -> (Option<Self>, Vec<Diagnostic>) {
        load::load(path, text, catalogs, read).finish()
    }

    fn new(
        components: Vec<Component>,
        names: HashMap<(Kind, Name), Id>,
        elements: Vec<(Id, bool)>,
        gaps: Vec<Gap>,
    ) -> Self {
        let mut variants = HashMap::<Id, Vec<Id>>::new();
        let mut firsts = HashMap::new();
        let mut namesakes = Vec::new();
        for (index, component) in components.iter().enumerate() {
            namesakes.push(*firsts.entry((component.kind, &component.name)).or_insert(Id(index)));
            let origins = match &component.body {
                Body::Declaration(declaration) => declaration.heads.as_slice(),
                Body::Definition(definition) if !component.name.local.is_empty() => definition.base.as_slice(),
                _ => &[],
            };
            // Nobody expects an `xs:string` to have the attributes of every type that extends it.
            for origin in origins.iter().filter(|origin| components[origin.0].name.namespace != model::XSD) {
                variants.entry(*origin).or_default().push(Id(index));
            }
        }
        let cells = || components.iter().map(|_| OnceLock::new()).collect();
        let (unfolded, contents) = (cells(), cells());
        Self { components, names, elements, gaps, variants, namesakes, unfolded, contents, containers: OnceLock::new() }
    }

    /// The global elements that are not abstract. Those of imports count only if the schema has none of its own.
    pub fn globals(&self) -> Vec<Id> {
        let mut all: Vec<_> = self.content(Id::ROOT).children.iter().map(|child| child.id).collect();
        let own: HashSet<_> = self.elements.iter().filter(|(_, own)| *own).map(|(id, _)| *id).collect();
        if all.iter().any(|id| own.contains(id)) {
            all.retain(|id| own.contains(id));
        } else if let Some(&first) = all.first() {
            all.retain(|&id| self[id].name.namespace == self[first].name.namespace);
        }
        all
    }

    /// Those of [`globals`](Self::globals) that no other element contains.
    pub fn roots(&self) -> Vec<Id> {
        let is_root = |&id: &Id| self.containers(id).iter().all(|&container| container == id || container == Id::ROOT);
        self.globals().into_iter().filter(is_root).collect()
    }

    /// The global types and attributes of the files, which is all that some schemas have.
    fn building_blocks(&self) -> Vec<Id> {
        let is_block = |id: &Id| {
            let component = &self[*id];
            matches!(component.kind, Kind::Type | Kind::Attribute)
                && component.span != Span::default()
                && !matches!(component.body, Body::Absent(_))
        };
        let mut all: Vec<_> = self.names.values().copied().filter(is_block).collect();
        all.sort();
        all
    }

    /// The marks on a child's reference, or else on its declaration.
    pub fn marks(&self, child: &Child) -> Option<&Marks> {
        self[child.used].marks.as_deref().or(self[child.id].marks.as_deref())
    }

    /// The marks on all declarations and references.
    pub fn all_marks(&self) -> impl Iterator<Item = &Marks> {
        self.components.iter().filter_map(|component| component.marks.as_deref())
    }

    /// The elements below which lies a child that `find` gives something for, each with one such thing.
    pub fn above<T: Copy>(&self, find: impl Fn(&Child) -> Option<T>) -> BTreeMap<Id, T> {
        let direct = |id| Some((id, self.content(id).children.iter().find_map(&find)?));
        let mut pending: Vec<(Id, T)> = self.declarations().filter_map(direct).collect();
        let mut all: BTreeMap<Id, T> = pending.iter().copied().collect();
        while let Some((id, found)) = pending.pop() {
            for &container in self.containers(id) {
                all.entry(container).or_insert_with(|| {
                    pending.push((container, found));
                    found
                });
            }
        }
        all
    }

    /// The name of a declaration's type; for an anonymous one with text, that of the type it is derived from.
    pub fn type_name(&self, declaration: Id) -> Option<&Name> {
        let mut ty = self.type_of(declaration);
        while self[ty].name.local.is_empty() {
            let Body::Definition(definition) = &self[ty].body else { return None };
            ty = definition.base.filter(|_| definition.text)?;
        }
        Some(&self[ty].name).filter(|_| self[ty].kind == Kind::Type)
    }

    /// Whether the text of a declaration is a date, a time or a datetime, by the built-in type that its own comes from.
    pub fn moment_of(&self, declaration: Id) -> Option<Scalar> {
        let base = |&ty: &Id| if let Body::Definition(definition) = &self[ty].body { definition.base } else { None };
        let mut types = std::iter::successors(Some(self.type_of(declaration)), base).map(|ty| &self[ty].name);
        match types.find(|name| name.namespace == XSD)?.local.as_str() {
            "date" => Some(Scalar::Date),
            "time" => Some(Scalar::Time),
            "dateTime" | "dateTimeStamp" => Some(Scalar::DateTime),
            _ => None,
        }
    }

    /// The error for a path that needs to know the type of a declaration, if that is in a file that was not found.
    pub fn needs_missing_file(&self, declaration: Id, span: Span) -> Option<Diagnostic> {
        self.content(declaration).gap.map(|gap| self.gap_error(gap, span))
    }

    fn gap_error(&self, gap: usize, span: Span) -> Diagnostic {
        let gap = &self.gaps[gap];
        Diagnostic::error(format!("this path needs {}, which was not found", gap.subject()))
            .at(span, "")
            .at(gap.span, "asked for here")
            .hint(gap.remedy())
    }

    /// All element and attribute declarations.
    fn declarations(&self) -> impl Iterator<Item = Id> {
        let is_declaration = |component: &Component| {
            matches!(component.kind, Kind::Element | Kind::Attribute)
                && matches!(component.body, Body::Declaration(_) | Body::Absent(_))
                && !component.name.local.is_empty()
        };
        (0..self.components.len()).map(Id).filter(move |&id| is_declaration(&self[id]))
    }

    /// The declarations whose content names this one.
    fn containers(&self, id: Id) -> &[Id] {
        let all = self.containers.get_or_init(|| {
            let mut all = vec![Vec::new(); self.components.len()];
            for container in self.declarations().chain([Id::ROOT]) {
                self.content(container).children.iter().for_each(|child| all[child.id.0].push(container));
            }
            all
        });
        &all[id.0]
    }
}
