//! A plan made ready to run, and the run on many documents.

use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

use patc_ir::plan::Plan;
use patc_ir::{Diagnostic, Origin};
use patc_xml::files_below;

use crate::code::{self, Code};
use crate::eval::{Eval, Files, Shared};
use crate::reach::{self, Reach};
use crate::survey::Sites;
use crate::{Document, Error, Event, Survey};

/// A compiled plan. It reads documents itself, because it decides which of their nodes are kept.
pub struct Program<'p> {
    plan: &'p Plan,
    code: Code,
    pub(crate) reach: Reach,
    /// Where the evaluator takes notes, if there is to be a survey.
    pub(crate) sites: Option<Sites>,
    /// Stands for the main document while constants are computed.
    nothing: Document,
}

/// The documents of a program's `input` declarations.
#[derive(Debug)]
pub struct Inputs(Vec<Document>);

/// A program with all computed that no main document changes, such as the indexes on its inputs.
///
/// Many threads can use it at once.
pub struct Runner<'a> {
    program: &'a Program<'a>,
    shared: Shared<'a>,
}

impl<'p> Program<'p> {
    /// Fails if a param that the plan uses has no value.
    pub fn new(plan: &'p Plan) -> Result<Self, Diagnostic> {
        Self::with(plan, None)
    }

    /// A program whose runs fill a [`Survey`]. No warning points into the declarations that are `ready_made`.
    ///
    /// The last so many queries are `probes`, which give no result.
    #[doc(hidden)]
    pub fn surveyed(plan: &'p Plan, probes: usize, ready_made: &[Origin]) -> Result<Self, Diagnostic> {
        Self::with(plan, Some(Sites::new(plan, probes, ready_made)))
    }

    fn with(plan: &'p Plan, sites: Option<Sites>) -> Result<Self, Diagnostic> {
        let (code, symbols) = code::compile(plan, sites.as_ref())?;
        Ok(Self { plan, code, reach: reach::analyse(plan, symbols), sites, nothing: Document::default() })
    }

    /// Reads a main document, which may be packed with gzip. `name` is what errors and findings call it.
    pub fn read(&self, name: &str, stream: impl Read) -> Result<Document, Error> {
        Document::read(name, stream, &self.reach.projection, 0)
    }

    /// Reads a main document that is in memory, without a copy.
    pub fn read_bytes(&self, name: &str, bytes: Vec<u8>) -> Result<Document, Error> {
        Document::from_bytes(name, bytes, &self.reach.projection, 0)
    }

    /// Reads a main document from a file.
    pub fn read_file(&self, path: &Path) -> Result<Document, Error> {
        Document::open(path, &self.reach.projection, 0)
    }

    /// Reads the further inputs from the places that the plan names.
    pub fn read_inputs(&self) -> Result<Inputs, Error> {
        let mut documents = Vec::new();
        for (input, role) in self.plan.inputs.iter().zip(1..).filter(|(input, _)| !input.together) {
            let with_hint = |mut error: Error| {
                error.hint.get_or_insert_with(|| {
                    format!("it is the input `${0}`; `--input {0}=PATH` names another", input.name)
                });
                error
            };
            let open = |path: &Path| Document::open(path, &self.reach.projection, role);
            if input.collection {
                for path in files_below(&input.path, &[".xml"]) {
                    documents.push(path.and_then(|path| open(&path)).map_err(with_hint)?);
                }
            } else {
                documents.push(open(&input.path).map_err(with_hint)?);
            }
        }
        documents.iter_mut().for_each(Document::shrink_to_fit);
        Ok(Inputs(documents))
    }
}

impl Inputs {
    /// All of them, in document order.
    pub fn documents(&self) -> &[Document] {
        &self.0
    }
}

impl<'a> Runner<'a> {
    /// `inputs` must have been read by `program`.
    pub fn new(program: &'a Program<'a>, inputs: &'a Inputs) -> Self {
        Self::for_all(program, inputs, std::slice::from_ref(&program.nothing))
    }

    /// A runner that gives one result for all `documents`, of which there may be none.
    #[doc(hidden)]
    pub fn for_all(program: &'a Program<'a>, inputs: &'a Inputs, documents: &'a [Document]) -> Self {
        Self { program, shared: Shared::new(&program.code, &inputs.0, program.plan.inputs.len(), documents) }
    }

    /// Gives `sink` the result for a document that the program has read, until `sink` breaks.
    ///
    /// The only failure is a regular expression with back-references that needs too many steps.
    pub fn run(&self, document: &Document, sink: impl FnMut(Event<'_>) -> ControlFlow<()>) -> Result<(), Error> {
        self.run_without(&[], document.file(), std::slice::from_ref(document), sink).map(drop)
    }

    /// What the inputs show by themselves.
    #[doc(hidden)]
    pub fn survey_of_inputs(&self) -> Survey {
        Survey::of_inputs(self.program, self.shared.inputs, self.shared.mains(), self.shared.notes.clone())
    }

    /// As [`run`](Self::run), but the queries with these names give no items, and the documents are surveyed.
    ///
    /// There are as many `documents` as the runner was made for. An error calls them `file`.
    #[doc(hidden)]
    pub fn run_without(
        &self,
        names: &[&str],
        file: &str,
        documents: &[Document],
        mut sink: impl FnMut(Event<'_>) -> ControlFlow<()>,
    ) -> Result<Survey, Error> {
        let arena = typed_arena::Arena::new();
        let mut eval = Eval::new(&self.shared, documents);
        eval.files = Some(Files::new(&arena, &self.program.reach.projection, reach::computed_role(self.program.plan)));
        let probes = self.program.sites.as_ref().map_or(&[][..], |sites| &sites.probes);
        let (results, probe_items) = self.program.code.queries.split_at(self.program.code.queries.len() - probes.len());
        for (query, (items, definitions)) in self.program.plan.queries.iter().zip(results) {
            let items = if names.contains(&query.name.as_str()) { &[][..] } else { items };
            let stopped = sink(Event::Query(query)).is_break() || eval.emit(items, &mut sink).is_break();
            if eval.gave_up {
                let message = format!("a regular expression in `{}` needs too many steps on this document", query.name);
                let hint = "write it without back-references, or with fewer nested repeats";
                return Err(Error::new(file, message).with_hint(hint));
            }
            if stopped || sink(Event::EndQuery).is_break() {
                break;
            }
            eval.forget(definitions.clone());
        }
        let doubtful = self
            .program
            .sites
            .as_ref()
            .map(|sites| eval.notes.withdraw_doubtful(sites, documents.len()))
            .unwrap_or_default();
        for (_, (items, definitions)) in
            probes.iter().zip(probe_items).filter(|(sites, _)| sites.iter().any(|it| doubtful.contains(it)))
        {
            let _ = eval.emit(items, &mut |_| ControlFlow::Continue(()));
            eval.forget(definitions.clone());
        }
        Ok(Survey::of_run(self.program, documents, self.shared.inputs, eval.notes))
    }
}
