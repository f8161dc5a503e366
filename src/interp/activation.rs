//! Showing a profiler where the interpreter is.
//!
//! The dispatch loop keeps its place in machine registers. A profiled run uses a second copy of the
//! loop, which also writes that place to an [`Activation`] before each instruction.

use std::sync::atomic::{Ordering, compiler_fence};

use ksjit_runtime::sampling::Activation;
use ksjit_runtime::{Value, Vm};

use super::Script;
use super::TIER;
use super::code::Quick;
use super::frame::link;
use crate::ir::Pc;

/// Calls `run` with a new activation, whose place is zero, at the head of the thread's chain.
#[inline(always)]
pub(super) fn with_new<R>(vm: &mut Vm, run: impl FnOnce(&mut Vm, *mut Activation) -> R) -> R {
    let outer = vm.thread(TIER).activation;
    let mut activation = Activation { outer, place: 0, frame: 0 };
    let activation = &raw mut activation;
    let set_head = |vm: &mut Vm, head: *const Activation| {
        compiler_fence(Ordering::SeqCst);
        // SAFETY: the field is ours to write. Only a signal handler reads it, hence `volatile`.
        unsafe { (&raw mut vm.thread(TIER).activation).write_volatile(head) };
        compiler_fence(Ordering::SeqCst);
    };
    set_head(vm, activation);
    let result = run(vm, activation);
    set_head(vm, outer);
    result
}

/// # Safety
/// `activation` must come from [`with_new`], and `registers` be those of the top frame.
#[inline(always)]
pub(super) unsafe fn publish(activation: *mut Activation, ip: *mut Quick, registers: *mut Value) {
    // The frame's link must be in memory before a handler can find it.
    compiler_fence(Ordering::Release);
    // SAFETY: promised by the caller.
    unsafe {
        (&raw mut (*activation).frame).write_volatile(registers as usize);
        (&raw mut (*activation).place).write_volatile(ip as u64);
    }
}

/// The address of the instruction that each frame of an activation is at, innermost first. It
/// neither allocates nor reads the heap.
///
/// # Safety
/// The activation must be the interpreter's, in the chain of this thread, with a place that is set.
pub unsafe fn instructions_of(activation: &Activation) -> impl Iterator<Item = usize> {
    let innermost = (activation.place as usize, activation.frame as *mut Value);
    let caller_of = |&(_, registers): &(usize, *mut Value)| {
        // SAFETY: the frame is live, or was popped by the current instruction and is still intact.
        let link = unsafe { link(registers) };
        (!link.caller.is_null()).then_some((link.call as usize, link.caller))
    };
    std::iter::successors(Some(innermost), caller_of).map(|frame| frame.0)
}

impl Script {
    /// The address of its first instruction.
    pub fn first_instruction(self) -> usize {
        self.code.quick.as_ptr() as usize
    }

    /// The instruction at an address that [`instructions_of`] gave, if it is one of this script's.
    pub fn instruction_at(self, address: usize) -> Option<Pc> {
        let index = address.checked_sub(self.first_instruction())? / size_of::<Quick>();
        (index < self.code.quick.len()).then_some(index as Pc)
    }
}
