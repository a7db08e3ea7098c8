//! The commands as processes, called as a user or an editor would.

mod backends;
mod calls;
mod fmt;
mod graph;
mod lsp;
mod run;
mod schemas;
mod schematron;
#[path = "../support/mod.rs"]
mod support;
mod together;
mod transforms;
mod warnings;
mod watch;
