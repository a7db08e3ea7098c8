//! The middle of patc: one graph for both frontends, the passes on it, and the typed view that backends read.
//!
//! A backend implements [`Backend`] and prints a [`plan::Plan`]. The graph and the passes are shared with the
//! compiler only, and change without notice.

mod backend;
mod diagnostic;
#[doc(hidden)]
pub mod functions;
#[doc(hidden)]
pub mod graph;
#[doc(hidden)]
pub mod html;
#[doc(hidden)]
pub mod passes;
#[doc(hidden)]
pub mod pattern;
pub mod plan;
#[doc(hidden)]
pub mod uri;
pub mod value;
#[doc(hidden)]
pub mod versions;

pub use backend::{Backend, BackendOption, Dialect, Failure, Settings};
pub use diagnostic::{Diagnostic, Label, Origin, Severity, Span};
