//! Generators: a function's frame, suspended in a cell. Either tier may resume what the other left.

use super::{Function, Guarded};
use crate::heap::{Gc, Header, Kind, Slot};
use crate::{Core, Trusted, Value, Vm};

/// The function's registers follow it.
#[repr(C)]
pub struct Generator {
    header: Header,
    pub(crate) function: Value,
    /// The instruction to resume at, or [`Generator::RUNNING`] or [`Generator::FINISHED`].
    pub state: Guarded<u64>,
    pub(crate) register_count: usize,
}

impl Generator {
    pub const RUNNING: u64 = 1 << 32;
    pub const FINISHED: u64 = Self::RUNNING + 1;

    #[inline(always)]
    pub fn function(&self) -> Gc<Function> {
        self.function.as_function().expect("made for a function")
    }
}

impl Gc<Generator> {
    #[inline(always)]
    pub fn registers(&self, _: Trusted) -> &[Slot] {
        self.trailing()
    }
}

impl Value {
    #[inline(always)]
    pub fn as_generator(self) -> Option<Gc<Generator>> {
        self.cast()
    }
}

impl Vm {
    /// A generator that has not started, with `count` registers.
    pub fn new_generator(
        &mut self,
        trusted: Trusted,
        function: Gc<Function>,
        count: usize,
    ) -> Gc<Generator> {
        let header = Header::new(Core::Generator.shape(), Kind::Generator, 0);
        let (function, state) = (function.value(), Guarded::new(trusted, 0));
        self.heap.make(Generator { header, function, state, register_count: count })
    }
}
