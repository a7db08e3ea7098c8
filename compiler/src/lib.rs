//! patc compiles what you are looking for in XML, written once, for the engine that you have.
//!
//! ```text
//!  .pat ─ parse ─┬─ pattern graphs ─┐                       ┌─ xquery   FLWOR
//!                └─ views ──────────┼─ IR ─ passes ─ IR ────┼─ xslt     templates and keys
//!  .xsd ─ schema model ─ marks ─────┘                       ├─ sql      SQL/XML
//!                                                           └─ native   evaluates (patc run)
//! ```
//!
//! ```
//! let program = "pattern untitled { match $o in //object where not $o/title return $o/@id }";
//! let query = patc::compile(program, "xquery")?;
//! assert!(query.contains("//object[not(title)]"));
//! # Ok::<(), patc::Error>(())
//! ```
//!
//! [`Cli`] is the whole command line, to which a program of your own can add a backend.

mod api;
mod assume_valid;
mod backends;
mod cli;
mod db;
mod files;
mod frontends;
mod header;
mod html;
mod limits;
mod lsp;
mod names;
mod render;
mod schema;
mod stages;
mod suggest;
mod syntax;

pub use api::{Error, compile};
pub use cli::Cli;
