//! Counts the work of the evaluator, for the test that holds `explain` to it. Only debug builds do.

use std::cell::Cell;

thread_local! {
    static STEPS: Cell<u64> = const { Cell::new(0) };
}

/// Notes that so many nodes or members were looked at.
#[inline(always)]
pub(super) fn charge(steps: usize) {
    if cfg!(debug_assertions) {
        STEPS.set(STEPS.get() + steps as u64);
    }
}

/// How many nodes and members the evaluator has looked at on this thread. Without debug assertions it is 0.
pub fn steps_taken() -> u64 {
    STEPS.get()
}
