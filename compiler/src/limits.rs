//! How large a program may be. Each limit lies far above real use and keeps time, memory and the stack bounded.

/// Brackets, tags, `if`s and `not`s inside each other, files that `use` each other, and the marks of an XSD.
pub const NESTING: usize = 200;

/// The height of one query's graph once its defs are expanded. Each step of a path and each `+` of a sum adds one.
pub const DEPTH: usize = 1000;

/// The nodes of one query's graph once its defs are expanded.
pub const NODES: usize = 500_000;

/// The bindings of one graph.
pub const BINDINGS: usize = 200;

/// The bytes of a program or a schema file.
pub const FILE_BYTES: u64 = 64 << 20;

/// Enough stack for [`DEPTH`] levels of every pass and backend. Only what is used is paid for.
pub const STACK_BYTES: usize = if cfg!(debug_assertions) { 256 << 20 } else { 64 << 20 };

/// Runs `work` with a stack that no program within the limits can exhaust.
pub fn with_stack<T: Send>(work: impl FnOnce() -> T + Send) -> std::io::Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
