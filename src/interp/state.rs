//! The running frame, and how the dispatch loop reads and writes its operands.

use ksjit_runtime::caller::Site;
use ksjit_runtime::{Value, Vm};

use super::Script;
use super::TIER;
use super::code::{Quick, Source};
use super::frame::link;
use crate::ir::Pc;

/// The running frame, as the loop keeps it in machine registers.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub ip: *mut Quick,
    pub registers: *mut Value,
    /// One byte before the constants, since their offsets have the low bit set.
    pub constants: *const u8,
}

// Every method relies on the frame being live, and on the IR's verifier for its offsets.
impl State {
    #[inline(always)]
    pub(super) unsafe fn of(registers: *mut Value, pc: Pc) -> State {
        // SAFETY: see above.
        let script = Script::of(unsafe { link(registers) }.callee);
        let ip = script.code.quick.as_ptr().cast::<Quick>().cast_mut().wrapping_add(pc as usize);
        State {
            ip,
            registers,
            constants: script.code.constants.as_ptr().cast::<u8>().wrapping_sub(1),
        }
    }

    #[inline(always)]
    pub(super) unsafe fn script(self) -> Script {
        // SAFETY: see above.
        Script::of(unsafe { link(self.registers) }.callee)
    }

    #[inline(always)]
    pub(super) unsafe fn pc(self) -> Pc {
        // SAFETY: see above.
        unsafe { self.ip.offset_from(self.script().code.quick.as_ptr().cast()) as Pc }
    }

    /// As [`note_site`](super::note_site), for the current instruction.
    #[inline(always)]
    pub(super) unsafe fn note_site(self, vm: &mut Vm) {
        // SAFETY: see above.
        let code = unsafe { self.script() }.value();
        vm.thread(TIER).site = Site { code, instruction: self.ip as usize };
    }

    #[inline(always)]
    pub(super) unsafe fn get(self, source: Source) -> Value {
        let registers = self.registers.cast_const().cast();
        let base = std::hint::select_unpredictable(source & 1 == 1, self.constants, registers);
        // SAFETY: see above.
        unsafe { *base.wrapping_add(source as usize).cast() }
    }

    #[inline(always)]
    pub(super) unsafe fn set(self, offset: u32, value: Value) {
        // SAFETY: see above.
        unsafe { *self.registers.byte_add(offset as usize) = value };
    }

    /// The operands of a call or a display.
    #[inline(always)]
    pub(super) unsafe fn operands<'a>(self, quick: &Quick) -> &'a [Source] {
        // SAFETY: see above.
        unsafe {
            let first = self.script().code.operands.as_ptr().add(quick.b as usize);
            std::slice::from_raw_parts(first, quick.short as usize)
        }
    }

    #[inline(always)]
    pub(super) unsafe fn gather(self, operands: &[Source], into: &mut [Value]) {
        for (slot, &operand) in into.iter_mut().zip(operands) {
            // SAFETY: see above.
            *slot = unsafe { self.get(operand) };
        }
    }
}
