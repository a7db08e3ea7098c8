//! The commands as processes, called as a user or an editor would.

mod backends;
mod fmt;
mod folder;
mod lsp;
mod run;
mod watch;
