//! How large a program may be. Each limit lies far above real use and keeps time, memory and the stack bounded.

use std::cell::Cell;
use std::thread::{self, JoinHandle};

use crate::Error;

/// Brackets, tags, `if`s and `not`s inside each other, files that `use` each other, and the marks of an XSD.
pub const NESTING: usize = 200;

/// The height of one query's graph once its defs are expanded. Each step of a path and each `+` of a sum adds one.
pub const DEPTH: usize = 1000;

/// The nodes of one query's graph once its defs are expanded.
pub const NODES: usize = 500_000;

/// The calls of one `xsl:function` inside each other.
pub const RECURSION: usize = 40;

/// The bindings of one graph.
pub const BINDINGS: usize = 200;

/// The bytes of a program or a schema file.
pub const FILE_BYTES: u64 = 64 << 20;

/// Enough stack for [`DEPTH`] levels of every pass and backend. Only what is used is paid for.
pub const STACK_BYTES: usize = if cfg!(debug_assertions) { 256 << 20 } else { 64 << 20 };

thread_local! {
    /// Whether this thread has [`STACK_BYTES`].
    static HAS_STACK: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work` with a stack that no program within the limits can exhaust.
pub fn with_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    // A backend may use the library from within a query, and a thread can be in the queries of only one database.
    if HAS_STACK.get() && salsa::with_attached_database(|_| ()).is_none() {
        return Ok(work());
    }
    thread::scope(|scope| {
        let thread = builder().spawn_scoped(scope, || on_new_thread(work)).map_err(no_thread)?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// Starts `work` in the background, with such a stack.
pub fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<JoinHandle<T>, Error> {
    builder().spawn(|| on_new_thread(work)).map_err(no_thread)
}

/// A thread with such a stack for each core. Without threads the work is still done, one piece after the other.
pub fn thread_pool() -> Option<rayon::ThreadPool> {
    rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build().ok()
}

fn builder() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_BYTES)
}

fn on_new_thread<T>(work: impl FnOnce() -> T) -> T {
    HAS_STACK.set(true);
    work()
}

fn no_thread(cause: std::io::Error) -> Error {
    Error::io(format!("cannot start a thread: {cause}"))
}
