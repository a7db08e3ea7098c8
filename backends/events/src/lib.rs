//! The result of a program as a stream of [`Event`]s, and the [`Printer`] that turns them into XML, HTML or text.
//!
//! The evaluator gives events and the reports take them, so neither has to know the other.

mod event;
mod print;

pub use event::{Event, Finding, QName, Tag};
pub use print::Printer;
