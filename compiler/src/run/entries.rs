//! A run as an iterator. It works on a thread of its own, and waits while the caller is behind.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::JoinHandle;
use std::{fmt, io, vec};

use super::entry::Collector;
use super::sink::{Buffer, Sink};
use crate::report::Section;
use crate::report::tally::Tally;
use crate::{Entry, Error, Run, Summary, limits};

/// The entries of a run, in the order of the documents and within each in that of the program.
///
/// Dropping it before its end stops the run after the documents at hand. A baseline is updated only once all findings
/// and items have been taken.
pub struct Entries {
    ready: vec::IntoIter<Entry>,
    receiver: Receiver<Vec<Entry>>,
    worker: Option<JoinHandle<Result<Summary, Error>>>,
    /// What the worker gave, once it has ended.
    outcome: Result<Summary, Error>,
}

impl Entries {
    pub(super) fn start(run: Run) -> Result<Self, Error> {
        let (sender, receiver) = sync_channel(0);
        let worker = limits::spawn(move || {
            // If nobody listens any more, the sink learns of it too.
            let mut notify = |diagnostic| _ = sender.send(vec![Entry::Diagnostic(diagnostic)]);
            run.program.clone().with_queries(|db, file| run.execute((db, file), None, Channel(&sender), &mut notify))
        })?;
        let outcome = Err(Error::io("the run has not come to its end".into()));
        let mut entries = Self { ready: Vec::new().into_iter(), receiver, worker: Some(worker), outcome };
        // A run that can start says so with an empty list.
        if entries.receiver.recv().is_err() {
            entries.join();
            entries.outcome.clone()?;
        }
        Ok(entries)
    }

    /// Passes over the remaining entries, and sums up the whole run.
    ///
    /// It fails if the baseline could not be updated, which is also the last entry.
    pub fn finish(mut self) -> Result<Summary, Error> {
        self.by_ref().for_each(drop);
        self.outcome
    }

    /// Takes the outcome from a worker that has nothing more to send, or gives `None` if that was done before.
    fn join(&mut self) -> Option<()> {
        self.outcome = self.worker.take()?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Some(())
    }
}

impl Iterator for Entries {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        loop {
            if let Some(entry) = self.ready.next() {
                return Some(entry);
            }
            let more = self.receiver.recv().ok().or_else(|| {
                self.join()?;
                Some(self.outcome.as_ref().err()?.diagnostics().iter().cloned().map(Entry::Diagnostic).collect())
            });
            self.ready = more?.into_iter();
        }
    }
}

impl fmt::Debug for Entries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entries").finish_non_exhaustive()
    }
}

/// Hands entries to the caller's thread.
struct Channel<'s>(&'s SyncSender<Vec<Entry>>);

impl Sink<'static> for Channel<'_> {
    type Buffer = Vec<Entry>;

    fn section(&self, file: String) -> Box<dyn Section<Vec<Entry>>> {
        Box::new(Collector::new(file))
    }

    fn start(&mut self) -> io::Result<()> {
        self.write(&mut Vec::new())
    }

    fn write(&mut self, entries: &mut Vec<Entry>) -> io::Result<()> {
        self.0.send(std::mem::take(entries)).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    /// The run is complete only if the caller asks for more after the last result.
    fn finish(&mut self, _: &Tally) -> io::Result<()> {
        self.write(&mut Vec::new())
    }
}

impl Buffer for Vec<Entry> {
    fn is_full(&self) -> bool {
        self.len() >= 1024
    }

    fn append(&mut self, later: Self) {
        self.extend(later);
    }
}
