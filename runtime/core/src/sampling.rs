//! What a profiler's signal handler may read of the thread that it has interrupted.
//!
//! Rust's own frames cannot be walked from a handler. So in a profiled run, the interpreter and
//! native code leave a chain of [`Activation`]s on the stack, which leads past those frames.

use std::cell::Cell;

/// Where script code stands while the Rust code that it called is running.
#[repr(C)]
pub struct Activation {
    /// The next one up the stack, or null.
    pub outer: *const Activation,
    /// The instruction, in a form that the tier chooses.
    pub place: u64,
    /// The interpreter's registers, or native code's frame pointer.
    pub frame: usize,
}

/// Work that the runtime does for its own sake.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chore {
    Collecting,
    Compiling,
}

// This needs no setting up or dropping, so a signal handler may read it.
thread_local! {
    static CHORE: Cell<Option<Chore>> = const { Cell::new(None) };
}

impl Chore {
    pub fn current() -> Option<Chore> {
        CHORE.get()
    }

    /// Counts this thread's time toward the chore until the result is dropped.
    pub fn begin(self) -> impl Drop {
        struct Restore(Option<Chore>);
        impl Drop for Restore {
            fn drop(&mut self) {
                CHORE.set(self.0);
            }
        }
        Restore(CHORE.replace(Some(self)))
    }
}
