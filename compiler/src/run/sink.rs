//! Where the results of a run go.

use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

use crate::report::tally::Tally;
use crate::report::{Section, Writer};

/// Takes the results of all documents in their order. An error ends the run.
pub trait Sink<'a>: Sync {
    type Buffer: Buffer;

    /// What turns the events of one document into a buffer. It is called and used on a worker thread.
    fn section(&self, file: String) -> Box<dyn Section<Self::Buffer> + 'a>;

    fn start(&mut self) -> io::Result<()>;

    /// Empties a buffer.
    fn write(&mut self, buffer: &mut Self::Buffer) -> io::Result<()>;

    /// Takes a file that could not be read or written, in its place among the buffers.
    fn fault(&mut self, _fault: &patc_xml::Error) -> io::Result<()> {
        Ok(())
    }

    fn finish(&mut self, _tally: &Tally) -> io::Result<()> {
        Ok(())
    }
}

/// Results that wait for their turn.
pub trait Buffer: Default + Send {
    /// Whether it is worth passing on before its document is done.
    fn is_full(&self) -> bool;

    fn append(&mut self, later: Self);
}

impl Buffer for String {
    fn is_full(&self) -> bool {
        self.len() >= 1 << 20
    }

    fn append(&mut self, later: Self) {
        self.push_str(&later);
    }
}

/// Writes a report.
pub struct ReportSink<'a, 'o> {
    writer: Box<dyn Writer<'a> + 'a>,
    /// It is never locked: the mutex only lets worker threads share the sink.
    out: Mutex<&'o mut (dyn Write + Send)>,
}

impl<'a, 'o> ReportSink<'a, 'o> {
    pub fn new(writer: Box<dyn Writer<'a> + 'a>, out: &'o mut (dyn Write + Send)) -> Self {
        Self { writer, out: Mutex::new(out) }
    }

    fn with(&mut self, write: impl FnOnce(&mut dyn Writer<'a>, &mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        write(&mut *self.writer, *self.out.get_mut().unwrap_or_else(PoisonError::into_inner))
    }
}

impl<'a> Sink<'a> for ReportSink<'a, '_> {
    type Buffer = String;

    fn section(&self, file: String) -> Box<dyn Section + 'a> {
        self.writer.section(file)
    }

    fn start(&mut self) -> io::Result<()> {
        self.with(|writer, out| writer.start(out))
    }

    fn write(&mut self, text: &mut String) -> io::Result<()> {
        let written = self.with(|writer, out| writer.write(text, out));
        text.clear();
        written
    }

    fn fault(&mut self, fault: &patc_xml::Error) -> io::Result<()> {
        self.with(|writer, out| writer.fault(fault, out))
    }

    fn finish(&mut self, tally: &Tally) -> io::Result<()> {
        self.with(|writer, out| writer.finish(tally, out).and_then(|()| out.flush()))
    }
}
