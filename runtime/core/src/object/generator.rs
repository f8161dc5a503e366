//! Generators: a function's frame, suspended in a cell. Either tier may resume what the other left.

use std::cell::Cell;

use super::Function;
use crate::heap::{Gc, Header, Kind, Slot};
use crate::{Core, Res, Value, Vm, fail};

/// The function's registers follow it.
#[repr(C)]
pub struct Generator {
    header: Header,
    pub(crate) function: Value,
    /// The instruction to resume at, or [`Generator::RUNNING`] or [`Generator::FINISHED`].
    pub state: Cell<u64>,
    pub(crate) register_count: usize,
}

impl Generator {
    pub const RUNNING: u64 = 1 << 32;
    pub const FINISHED: u64 = Self::RUNNING + 1;

    #[inline(always)]
    pub fn function(&self) -> Gc<Function> {
        // SAFETY: a generator is only made for a function.
        unsafe { Gc::from_address((self.function.bits() & Value::ADDRESS_MASK) as usize) }
    }
}

impl Gc<Generator> {
    #[inline(always)]
    pub fn registers(&self) -> &[Slot] {
        // SAFETY: the cell was made with this count.
        unsafe { self.trailing(self.register_count) }
    }
}

impl Value {
    #[inline(always)]
    pub fn as_generator(self) -> Option<Gc<Generator>> {
        // SAFETY: the kind names the layout.
        unsafe { self.cast(Kind::Generator) }
    }
}

impl Vm {
    /// A generator that has not started, with `count` registers.
    pub fn new_generator(&mut self, function: Gc<Function>, count: usize) -> Gc<Generator> {
        let header = Header::new(Core::Generator.shape(), Kind::Generator, 0);
        let (function, state) = (function.value(), Cell::new(0));
        self.heap.make(Generator { header, function, state, register_count: count }, count * 8)
    }

    /// Runs a generator to its next `yield`.
    #[inline]
    pub fn resume(&mut self, generator: Gc<Generator>) -> Res<Option<Value>> {
        let function = generator.function();
        match generator.state.get() {
            Generator::FINISHED => return Ok(None),
            Generator::RUNNING => {
                let name = &function.proto().name;
                return fail!(self, ValError, "Generator '{name}' was resumed while it is running");
            }
            _ => {}
        }
        let resume = function.proto().resume.get();
        // SAFETY: the generator is suspended, and this is its own function's entry.
        let item = self.run_script(|depth| unsafe { resume(generator.value(), depth) });
        self.result_of(item).map(|item| (item != Value::DONE).then_some(item))
    }
}
