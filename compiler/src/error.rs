//! Why a call of the library gave no result.

use std::fmt;

use patc_ir::Severity;

use crate::diagnostic::{Diagnostic, render_all};

/// Why a call gave no result. It displays as the diagnostics that the command line would print.
///
/// ```
/// let error = patc::Program::from_text("p.pat", "pattern p { return $x }", &patc::Options::new()).unwrap_err();
/// assert_eq!(error.kind(), patc::ErrorKind::Program);
/// let first = &error.diagnostics()[0];
/// assert_eq!((first.file(), first.line(), first.column()), (Some("p.pat"), Some(1), Some(20)));
/// assert!(error.to_string().contains("p.pat:1:20"));
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
}

/// What is at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The program, a file that it uses or a schema, or what the options say about them.
    Program,
    /// The backend cannot express the program, or a Schematron file has assertions that patc does not support.
    Refused,
    /// A document of an `input` is missing or broken.
    Input,
    /// The call, such as one that names an unknown backend.
    Usage,
    /// A baseline or the output cannot be read or written, or a thread cannot be started.
    Io,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, diagnostics: Vec<Diagnostic>) -> Self {
        Self { kind, diagnostics }
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::plain(ErrorKind::Usage, message.into())
    }

    pub(crate) fn io(message: String) -> Self {
        Self::plain(ErrorKind::Io, message)
    }

    fn plain(kind: ErrorKind, message: String) -> Self {
        Self::new(kind, vec![Diagnostic::new(Severity::Error, message, Vec::new(), Vec::new())])
    }

    /// Puts other diagnostics before its own.
    pub(crate) fn after(self, earlier: &[Diagnostic]) -> Self {
        Self { diagnostics: [earlier, &self.diagnostics].concat(), ..self }
    }

    /// What is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The errors and the warnings that were found with them, in the order of the source.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(render_all(&self.diagnostics, false).trim_end())
    }
}

impl std::error::Error for Error {}
