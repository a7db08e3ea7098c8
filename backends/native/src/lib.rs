//! Evaluates a [`Plan`] on XML documents, without an engine.
//!
//! ```text
//! Plan ─┬─ code ──────────────────────────────┐
//!       └─ reach ─ projection ─┐              ├─ eval ─ events
//! bytes ───────────────────── patc-xml ─ nodes┘
//! ```
//!
//! [`evaluate`] does all of that for one document. For many, make one [`Program`] and one [`Runner`].

mod code;
mod eval;
mod program;
mod reach;
mod survey;

use std::ops::ControlFlow;

use patc_ir::plan::Plan;

#[doc(hidden)]
pub use eval::steps_taken;
pub use patc_events::{Event, Finding, Printer, QName, Tag};
pub use patc_xml::{Document, Error, Place};
pub use program::{Inputs, Program, Runner};
#[doc(hidden)]
pub use survey::Survey;

/// The result of `plan` on one document, as the language defines it. Further inputs are read from their files.
pub fn evaluate(plan: &Plan, document: impl AsRef<[u8]>) -> Result<String, Error> {
    let program = Program::new(plan).map_err(|fault| Error::new("program", fault.message))?;
    let (inputs, document) = (program.read_inputs()?, program.read("document", document.as_ref())?);
    let (mut printer, mut out) = (Printer::new(plan), String::new());
    Runner::new(&program, &inputs).run(&document, |event| {
        printer.event(event, &mut out);
        ControlFlow::Continue(())
    })?;
    printer.finish(&mut out);
    Ok(out)
}

/// The root element of a document as the reader sees it, printed again as XML. Any bytes are safe to pass.
///
/// ```
/// let read = patc_native::reprint(b"<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;<![CDATA[<]]></a>")?;
/// assert_eq!(read, "<a>x&lt;</a>");
/// # Ok::<(), patc_native::Error>(())
/// ```
pub fn reprint(document: impl AsRef<[u8]>) -> Result<String, Error> {
    let document = Document::read("document", document.as_ref(), &patc_xml::Projection::everything(), 0)?;
    let code = code::Code::default();
    let documents = [document];
    let shared = eval::Shared::new(&code, &[], 0, &documents);
    let copy = [code::Piece::Copy(code::Set::Roots(0), Vec::new())];
    let (mut printer, mut out) = (Printer::file(patc_ir::plan::Output::Xml), String::new());
    let _ = eval::Eval::new(&shared, &documents).emit(&copy, &mut |event| {
        printer.event(event, &mut out);
        ControlFlow::Continue(())
    });
    Ok(out)
}
