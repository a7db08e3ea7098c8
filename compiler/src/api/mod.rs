//! The library's way into the compiler: a program is loaded with its options, and gives its plan or code.

mod options;
mod program;
mod target;

pub use options::Options;
pub use program::Program;
pub use target::Target;

use crate::Error;

/// Compiles a program with all passes, for the default dialect of a built-in backend.
///
/// File names in the program are relative to the current folder.
///
/// ```
/// let program = "pattern untitled { match $o in //object where not $o/title return $o/@id }";
/// let query = patc::compile(program, "xquery")?;
/// assert!(query.contains("//object[not(title)]"));
/// # Ok::<(), patc::Error>(())
/// ```
pub fn compile(program: &str, backend: &str) -> Result<String, Error> {
    Target::new(backend).resolve(&crate::backends::built_in())?;
    crate::limits::with_stack(|| {
        let program = Program::from_text("program.pat", program, &Options::new())?;
        program.code(backend).map_err(|error| error.after(program.warnings()))
    })?
}
