//! Finds what a program silently misses on the documents of a run: names that match nothing, text that does not
//! convert, and nodes of which only the first is taken.
//!
//! ```text
//! Plan ─ sites ─ eval ─ notes ─┬─ Survey, for each document ─ merged in order ─ advice ─ warnings
//! the reader's names ── names ─┘
//! ```

mod advice;
mod names;
mod notes;
mod similar;
mod sites;

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::Arc;

use patc_ir::{Diagnostic, Span};

pub(crate) use notes::{Detail, Notes};
pub(crate) use sites::{SiteId, Sites};

use crate::{Document, Inputs, Program};
use names::NameSurvey;
use notes::Found;

/// What some documents have shown. Its size depends on the program and its inputs, not on the number of documents.
#[derive(Debug, Default)]
pub struct Survey {
    names: NameSurvey,
    found: BTreeMap<SiteId, Found>,
    /// Every main document can lead to the same node of an input, so these are counted only at the end.
    of_inputs: Notes,
    /// The root element of the first main document.
    root: Option<(Spot, Arc<str>)>,
}

/// Where an example stands.
#[derive(Clone, Debug)]
struct Spot {
    file: String,
    is_input: bool,
    line: usize,
}

/// Gives the path of an input as the user would write it.
type Shown<'s> = &'s dyn Fn(&str) -> String;

impl Spot {
    fn new(document: &Document, line: usize) -> Self {
        Self { file: document.file().into(), is_input: document.role() > 0, line }
    }

    fn describe(&self, shown: Shown<'_>) -> String {
        format!("{}:{}", if self.is_input { shown(&self.file) } else { self.file.clone() }, self.line)
    }
}

impl Survey {
    /// `notes` are what the evaluator noticed in a run on `documents`.
    pub(crate) fn of_run(program: &Program<'_>, documents: &[Document], inputs: &[Document], mut notes: Notes) -> Self {
        let Some(sites) = &program.sites else { return Self::default() };
        let of_inputs = notes.take_those_of_inputs(documents.len());
        let root = documents.first().and_then(|first| {
            let root = first.names_below(0, false).next()?;
            Some((Spot::new(first, first.line_at(root.offset)), Arc::clone(&root.name.written)))
        });
        let found = notes.count(sites, documents, inputs);
        Self { names: NameSurvey::of_all(program, sites, documents), found, of_inputs, root }
    }

    /// `notes` are what an evaluator for so many main documents noticed before it read any.
    pub(crate) fn of_inputs(program: &Program<'_>, inputs: &[Document], mains: usize, mut notes: Notes) -> Self {
        let Some(sites) = &program.sites else { return Self::default() };
        let names = NameSurvey::of_all(program, sites, inputs);
        Self { names, of_inputs: notes.take_those_of_inputs(mains), ..Self::default() }
    }

    /// Adds what later documents showed. The earliest example stays.
    pub fn merge(&mut self, later: Self) {
        self.names.merge(later.names);
        self.of_inputs.merge(later.of_inputs);
        add(&mut self.found, later.found);
        self.root = self.root.take().or(later.root);
    }

    /// One warning for each place in the program. `shown` gives the path of an input as the user would write it.
    pub fn warnings(&self, program: &Program<'_>, inputs: &Inputs, shown: Shown<'_>) -> Vec<Diagnostic> {
        let Some(sites) = &program.sites else { return Vec::new() };
        let mut found = self.found.clone();
        add(&mut found, self.of_inputs.count(sites, &[], inputs.documents()));
        let of_values = found.iter().map(|(&site, found)| advice::warning(&sites[site], found, shown));
        self.names.warnings(program, shown).into_iter().chain(of_values).collect()
    }

    /// A sentence on the first main document, as an example of what the program was given.
    pub fn first_root(&self) -> Option<String> {
        let (Spot { file, line, .. }, name) = self.root.as_ref()?;
        Some(format!("{file}:{line} has the root element `{name}`"))
    }

    /// Whether a warning tells why the step at this place finds nothing.
    pub fn explains(&self, program: &Program<'_>, step: Span) -> bool {
        self.names.explains(program, step)
    }
}

fn add(all: &mut BTreeMap<SiteId, Found>, later: BTreeMap<SiteId, Found>) {
    for (site, found) in later {
        match all.entry(site) {
            Entry::Occupied(mut earlier) => earlier.get_mut().nodes += found.nodes,
            Entry::Vacant(first) => _ = first.insert(found),
        }
    }
}
