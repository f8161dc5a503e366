//! What a Rust function may do besides work out its result.
//!
//! The JIT keeps loads, guards and module variables across a call on the strength of what the callee
//! declares. In a debug build native code denies the callee every other power, and the runtime
//! asserts wherever one *could* be used, so a false declaration fails on the first call and not only
//! when a signal happens to be pending.

use std::ops::BitOr;

use crate::Vm;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Powers(u8);

impl Powers {
    pub const NONE: Powers = Powers(0);
    /// It allocates, so it may collect, and may find the heap full.
    pub const COLLECT: Powers = Powers(1);
    /// It may notice Ctrl-C, or let another thread run.
    pub const POLL: Powers = Powers(2);
    pub const RUN_SCRIPT: Powers = Powers(4);
    pub const THROW: Powers = Powers(8);
    pub const ALL: Powers = Powers(15);

    pub const fn union(self, other: Powers) -> Powers {
        Powers(self.0 | other.0)
    }

    /// Whether any of `other` is among these.
    pub const fn include(self, other: Powers) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether script code may run meanwhile, on this thread or another, and change anything.
    pub const fn let_scripts_run(self) -> bool {
        self.include(Powers::POLL.union(Powers::RUN_SCRIPT))
    }

    /// The byte for `Vm::denied` that grants just these.
    pub const fn denial(self) -> u8 {
        Powers::ALL.0 & !self.0
    }
}

impl BitOr for Powers {
    type Output = Powers;

    fn bitor(self, other: Powers) -> Powers {
        self.union(other)
    }
}

impl Vm {
    /// Marks a place that may use these powers.
    #[inline(always)]
    #[track_caller]
    pub fn exercise(&self, powers: Powers) {
        debug_assert!(!self.denied.include(powers), "a routine did not declare {powers:?}");
    }
}
