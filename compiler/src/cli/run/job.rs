//! The work for one document: read it, run the program, and hand each event to those who want it.

use std::ops::ControlFlow;

use patc_ir::plan::Plan;
use patc_native::{Error, NameSurvey, Program, Runner};

use super::format::Section;
use super::sources::Source;
use super::split::Splitter;
use super::tally::Tally;

/// How much text gathers before it is put out early.
const CHUNK: usize = 1 << 20;

pub struct Job<'a> {
    pub plan: &'a Plan,
    pub program: &'a Program<'a>,
    pub runner: Runner<'a>,
    pub split: bool,
}

pub struct Outcome {
    pub name: String,
    /// What has not been put out yet.
    pub text: String,
    /// The name and content of each file for `--split`.
    pub files: Vec<(String, String)>,
    pub tally: Tally,
    pub survey: NameSurvey,
    pub fault: Option<Error>,
}

impl Job<'_> {
    /// `put_out` takes text early, and tells whether it wants more.
    pub fn run(
        &self,
        source: &Source,
        mut section: Box<dyn Section + '_>,
        mut put_out: Option<&mut dyn FnMut(&str) -> bool>,
    ) -> Outcome {
        let (text, files, survey) = Default::default();
        let mut outcome =
            Outcome { name: source.name(), text, files, tally: Tally::new(self.plan), survey, fault: None };
        let document = match source.read(self.program) {
            Ok(document) => document,
            Err(fault) => return Outcome { fault: Some(fault), ..outcome },
        };
        let Outcome { text, files, tally, .. } = &mut outcome;
        let mut splitter = self.split.then(|| Splitter::new(self.plan.output, files));
        let mut begun = false;
        let ran = self.runner.run(&document, |event| {
            tally.count(event);
            if !splitter.as_mut().is_some_and(|splitter| splitter.takes(event)) {
                section.event(event, text);
            }
            if text.len() >= CHUNK
                && let Some(put_out) = &mut put_out
            {
                begun = true;
                let wants_more = put_out(text);
                text.clear();
                return if wants_more { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
            }
            ControlFlow::Continue(())
        });
        section.finish(text);
        outcome.survey = NameSurvey::of(self.program, &document);
        match ran {
            Ok(()) => outcome.tally.documents = 1,
            Err(fault) => {
                outcome.fault = Some(fault);
                outcome.files.clear();
                if !begun {
                    (outcome.text, outcome.tally) = (String::new(), Tally::new(self.plan));
                }
            }
        }
        outcome
    }
}
