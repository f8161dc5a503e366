//! What a profiler's signal handler may read of the thread that it has interrupted.
//!
//! Rust's own frames cannot be walked from a handler. So in a profiled run, the interpreter and
//! native code leave a chain of [`Activation`]s on the stack, which leads past those frames.

use std::cell::Cell;
use std::sync::atomic::{Ordering, compiler_fence};

use crate::{Builtin, Res, Value, Vm};

/// The top bits of the place of a builtin's activation. The rest are the address of its declaration.
pub const BUILTIN_TAG: u64 = 0xFFFE << 48;

/// Where script code stands while the Rust code that it called is running, or a builtin that is.
#[repr(C)]
pub struct Activation {
    /// The next one up the stack, or null.
    pub outer: *const Activation,
    /// The instruction, in a form that the tier chooses.
    pub place: u64,
    /// The interpreter's registers, or native code's frame pointer.
    pub frame: usize,
}

impl Vm {
    /// Runs a builtin with an activation of its own.
    #[cold]
    #[inline(never)]
    pub(crate) fn run_sampled(&mut self, builtin: &'static Builtin, args: &[Value]) -> Res {
        let place = BUILTIN_TAG | std::ptr::from_ref(builtin) as u64;
        let activation = Activation { outer: self.thread.activation, place, frame: 0 };
        let link = |vm: &mut Vm, head: *const Activation| {
            compiler_fence(Ordering::SeqCst);
            vm.thread.activation = head;
            compiler_fence(Ordering::SeqCst);
        };
        link(self, std::hint::black_box(&activation));
        let result = (builtin.run)(self, args);
        link(self, activation.outer);
        result
    }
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
