//! Spreads the documents of a run over threads, and passes their results on in order.

use std::io;

use patc_native::{Inputs, Survey};
use rayon::prelude::*;

use super::contexts::Contexts;
use super::job::{Flush, Job, Outcome};
use super::sink::{Buffer, Sink};
use super::source::Unread;
use super::split::Folder;
use super::together::Together;
use crate::report::Section;
use crate::report::baseline::Update;
use crate::report::tally::Tally;
use crate::{Diagnostic, limits};

/// The results of one batch are in memory together.
const BATCH_FILES: usize = 512;
const BATCH_BYTES: u64 = 32 << 20;

pub struct Scheduler<'j, S> {
    job: &'j Job<'j>,
    sink: S,
    notify: &'j mut dyn FnMut(Diagnostic),
    on_document: &'j (dyn Fn() + Sync),
    folder: Option<Folder<'j>>,
    pub tally: Tally,
    pub survey: Survey,
    pub contexts: Contexts,
    /// What to write to the baseline, if that is to be updated.
    pub update: Option<Update>,
}

impl<'a, 'j, S: Sink<'a>> Scheduler<'j, S> {
    pub fn new(
        job: &'j Job<'j>,
        inputs: &Inputs,
        sink: S,
        notify: &'j mut dyn FnMut(Diagnostic),
        on_document: &'j (dyn Fn() + Sync),
    ) -> Self {
        let mut update = job.baseline.filter(|baseline| baseline.is_updating()).map(|_| Update::default());
        for input in inputs.documents() {
            update.iter_mut().for_each(|update| update.add(input.file(), Default::default()));
        }
        Self {
            job,
            sink,
            notify,
            on_document,
            folder: job.split.map(Folder::new),
            tally: Tally::new(job.plan),
            survey: job.runner.survey_of_inputs(),
            contexts: Contexts::default(),
            update,
        }
    }

    pub fn run(&mut self, mut documents: impl Iterator<Item = Unread> + Send) -> io::Result<()> {
        self.sink.start()?;
        while !self.job.once.is_empty()
            && self.tally.documents == 0
            && let Some(document) = documents.next()
        {
            self.alone(document)?;
        }
        let (mut pool, mut batches) = (None, batches(documents));
        let mut next = batches.next();
        while let Some(batch) = next {
            if batch.len() > 1 && pool.is_none() {
                pool = limits::thread_pool();
            }
            next = match &pool {
                Some(pool) if batch.len() > 1 => self.in_parallel(batch, pool, || batches.next())?,
                _ => batch.into_iter().try_for_each(|document| self.alone(document)).map(|()| batches.next())?,
            };
        }
        self.sink.finish(&self.tally)
    }

    /// Gives one result, unless every document is broken. Without documents, those of the inputs count as checked.
    pub fn run_together(&mut self, all: &Together, inputs: &Inputs) -> io::Result<()> {
        self.sink.start()?;
        self.tally.faults += all.faults.len();
        self.report(&all.faults)?;
        if all.faults.is_empty() || !all.names.is_empty() {
            let job = self.job;
            self.streamed(&all.name, |section, flush| {
                job.evaluate(all.name.clone(), &all.documents, true, section, flush)
            })?;
        }
        if self.tally.documents > 0 {
            self.tally.documents = if all.names.is_empty() { inputs.documents().len() } else { all.names.len() };
            if let Some(update) = &mut self.update {
                all.names.iter().for_each(|name| update.add(name, Default::default()));
            }
        }
        self.sink.finish(&self.tally)
    }

    fn alone(&mut self, document: Unread) -> io::Result<()> {
        let (job, is_first, on_document) = (self.job, self.tally.documents == 0, self.on_document);
        self.streamed(&document.name(), |section, flush| {
            let outcome = job.run(document, is_first, section, flush);
            on_document();
            outcome
        })
    }

    /// Passes a result on as it comes, however large it is.
    fn streamed(
        &mut self,
        name: &str,
        run: impl FnOnce(Box<dyn Section<S::Buffer> + 'a>, Option<Flush<'_, S::Buffer>>) -> Outcome<S::Buffer>,
    ) -> io::Result<()> {
        let (section, mut written) = (self.sink.section(name.into()), Ok(()));
        let mut flush = |buffer: &mut S::Buffer| {
            written = self.sink.write(buffer);
            written.is_ok()
        };
        let outcome = run(section, Some(&mut flush));
        written.and(self.accept(vec![outcome]))
    }

    /// `meanwhile` keeps no thread waiting.
    fn in_parallel<T: Send>(
        &mut self,
        batch: Vec<Unread>,
        pool: &rayon::ThreadPool,
        meanwhile: impl FnOnce() -> T + Send,
    ) -> io::Result<T> {
        let (job, sink, on_document) = (self.job, &self.sink, self.on_document);
        let run = |document: Unread| {
            let section = sink.section(document.name());
            job.run(document, false, section, None)
        };
        let all = || batch.into_par_iter().with_max_len(1).map(run).inspect(|_| on_document()).collect();
        let (other, outcomes) = pool.join(meanwhile, all);
        self.accept(outcomes).map(|()| other)
    }

    fn accept(&mut self, outcomes: Vec<Outcome<S::Buffer>>) -> io::Result<()> {
        let mut buffer = S::Buffer::default();
        for outcome in outcomes {
            self.tally.add(&outcome.tally);
            self.survey.merge(outcome.survey);
            self.contexts.merge(outcome.contexts);
            buffer.append(outcome.buffer);
            if let Some(update) = self.update.as_mut().filter(|_| outcome.fault.is_none()) {
                update.add(&outcome.name, outcome.seen);
            }
            let files = self.folder.iter_mut().flat_map(|folder| folder.write_all(&outcome.name, &outcome.files));
            let faults: Vec<patc_xml::Error> = outcome.fault.into_iter().chain(files).collect();
            if !faults.is_empty() {
                // What came before the fault is shown before it.
                self.tally.faults += faults.len();
                self.sink.write(&mut buffer)?;
                self.report(&faults)?;
            }
        }
        self.sink.write(&mut buffer)
    }

    fn report(&mut self, faults: &[patc_xml::Error]) -> io::Result<()> {
        faults.iter().try_for_each(|fault| {
            (self.notify)(Diagnostic::of_fault(fault));
            self.sink.fault(fault)
        })
    }
}

/// Runs of documents that are worked on at the same time.
pub fn batches(mut documents: impl Iterator<Item = Unread>) -> impl Iterator<Item = Vec<Unread>> {
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    std::iter::from_fn(move || {
        let (mut batch, mut bytes) = (Vec::new(), 0);
        while (batch.len() < threads || batch.len() < BATCH_FILES && bytes < BATCH_BYTES)
            && let Some(document) = documents.next()
        {
            bytes += document.size();
            batch.push(document);
        }
        (!batch.is_empty()).then_some(batch)
    })
}
