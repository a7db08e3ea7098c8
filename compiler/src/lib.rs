//! patc compiles what you are looking for in XML, written once, for the engine that you have. It also runs it.
//!
//! ```text
//!  patterns ─┐                        ┌─ backends ── XQuery, XSLT, SQL/XML     Program::code
//!            ├─ IR ─ passes ─ plan ───┤
//!  views ────┘                        └─ evaluator ─┬─ findings and items      Run::entries
//!                                           │       └─ text, CSV, HTML, …      Run::report
//!                                       documents
//!  Program::load        Program::plan   Program::run
//! ```
//!
//! ```
//! use patc::{Entry, Options, Program, Source};
//!
//! let text = r#"pattern untitled { match $o in //object where not $o/title report error $o "no title" }"#;
//! let program = Program::from_text("rules.pat", text, &Options::new())?;
//! assert!(program.code("xquery")?.contains("//object[not(title)]"));
//!
//! let document = Source::bytes("catalog.xml", "<catalog>\n  <object/>\n</catalog>");
//! let entries: Vec<Entry> = program.run([document]).entries()?.collect();
//! let [Entry::Finding(finding)] = &entries[..] else { panic!("expected one finding") };
//! assert_eq!((finding.message.as_str(), finding.line, finding.column), ("no title", 2, 3));
//! # Ok::<(), patc::Error>(())
//! ```
//!
//! [`compile`] is the short way from text to code. [`Cli`] is the whole command line, to which a program of your own
//! can add a backend.

mod api;
mod assume_valid;
mod backends;
mod cli;
mod db;
mod diagnostic;
mod error;
mod files;
mod frontends;
mod graph;
mod header;
mod html;
mod limits;
mod lsp;
mod names;
mod outline;
mod places;
mod report;
mod run;
mod schema;
mod stages;
mod suggest;
mod syntax;

pub use api::{Options, Program, Target, compile};
pub use cli::Cli;
pub use diagnostic::{Diagnostic, Label};
pub use error::{Error, ErrorKind};
pub use patc_ir::Severity;
pub use report::Format;
pub use run::{Entries, Entry, Finding, Item, Run, Source, Summary};

/// The examples in the manual are tests.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;
