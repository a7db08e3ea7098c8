//! Where results and messages go, and how a command ends early.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use crate::diagnostic::render_all;
use crate::{Diagnostic, Error, ErrorKind, files};

/// Why a command ends early, as its exit status. Its message is already printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// Nobody reads the output any more, as after `| head`. That is no fault.
    ClosedPipe = 0,
    /// A run has an `error` finding, `fmt --check` found a file to change, or an editor said `exit` without `shutdown`.
    Failed = 1,
    Fault = 2,
    Refused = 3,
}

pub struct Console<'a> {
    pub out: &'a mut (dyn Write + Send),
    pub err: &'a mut (dyn Write + Send),
    /// Whether messages may have colours.
    pub colour: bool,
    /// Whether results may.
    pub out_colour: bool,
    /// Whether standard error is a terminal that can show a progress bar.
    pub progress: bool,
}

impl<'a> Console<'a> {
    pub fn standard(out: &'a mut io::Stdout, err: &'a mut io::Stderr) -> Self {
        let wanted = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let (out_colour, progress) = (wanted && out.is_terminal(), err.is_terminal());
        Self { out, err, colour: wanted && progress, out_colour, progress }
    }

    pub fn captured(out: &'a mut (dyn Write + Send), err: &'a mut (dyn Write + Send)) -> Self {
        Self { out, err, colour: false, out_colour: false, progress: false }
    }

    pub fn print(&mut self, text: &str) -> Result<(), Stop> {
        let written = self.out.write_all(text.as_bytes()).and_then(|()| self.out.flush());
        written.map_err(|error| self.cannot_write(&error))
    }

    pub fn cannot_write(&mut self, error: &io::Error) -> Stop {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Stop::ClosedPipe,
            _ => self.fail(format!("cannot write the output: {}", files::cause(error))),
        }
    }

    /// Prints to standard error. If that fails there is nobody left to tell.
    pub fn say(&mut self, text: &str) {
        let _ = self.err.write_all(text.as_bytes());
    }

    pub fn fail(&mut self, message: impl std::fmt::Display) -> Stop {
        self.say(&format!("error: {message}\n"));
        Stop::Fault
    }

    pub fn show(&mut self, diagnostics: &[Diagnostic]) {
        self.say(&render_all(diagnostics, self.colour));
    }

    /// Prints why a call of the library failed.
    pub fn error(&mut self, error: &Error) -> Stop {
        match (error.kind(), error.diagnostics()) {
            (ErrorKind::Usage | ErrorKind::Io, [only]) => _ = self.fail(only.message()),
            (_, diagnostics) => self.show(diagnostics),
        }
        if error.kind() == ErrorKind::Refused { Stop::Refused } else { Stop::Fault }
    }

    /// Prints what clap has to say: help and the version are results, all else is a fault.
    pub fn usage(&mut self, usage: &clap::Error) -> Result<(), Stop> {
        if !usage.use_stderr() {
            return self.print(&usage.to_string());
        }
        self.say(&if self.colour { usage.render().ansi().to_string() } else { usage.to_string() });
        Err(Stop::Fault)
    }

    /// Prints `text`, or makes it the content of `path`.
    pub fn deliver(&mut self, text: &str, path: Option<&Path>) -> Result<(), Stop> {
        match path.filter(|path| *path != Path::new("-")) {
            None => self.print(text),
            Some(path) => files::replace(path, text.as_bytes())
                .map_err(|error| self.fail(format!("cannot write {}: {}", path.display(), files::cause(&error)))),
        }
    }
}
