//! The middle of patc: one graph for both frontends, the passes on it, and the typed view that backends read.
//!
//! A backend implements [`Backend`] and prints a [`plan::Plan`].

mod backend;
mod diagnostic;
pub mod plan;
pub mod value;

pub use backend::{Backend, BackendOption, Dialect, Failure, Settings};
pub use diagnostic::{Diagnostic, Label, Origin, Severity, Span};
