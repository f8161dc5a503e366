//! Stacks for script code, and moving onto one, even if it already has frames.
//!
//! A program may call runtime B from inside runtime A, and come back into A from there:
//!
//! ```text
//! A's stack:  script, closure, [registers] gap   script again ...
//!                                  |           ^
//! B's stack:                       conversion -+
//! ```
//!
//! So a thread that leaves one script stack for another first puts its registers on the one that it
//! leaves, and notes there how far that one is in use. Coming back, it goes on below the note. All
//! that a runtime holds is then in one range of its own stack, under one limit.

use std::cell::Cell;
use std::marker::PhantomData;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use crate::memory::Reservation;

/// The top of each stack is set aside for its note: one of the two states below, or else the
/// address at which it was left.
const NOTE_BYTES: usize = 16;
/// Zero, as new memory is.
const EMPTY: usize = 0;
/// A thread is on it, or has left it by some other means than [`Stack::run`].
const OCCUPIED: usize = 1;

/// Room for the frames that make the switch, which lie below the noted address. They are few, and
/// of one size whatever the work.
const GAP: usize = 2 << 10;

thread_local! {
    /// The bounds of the script stack that this thread last moved onto and has not come back from.
    static CURRENT: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
    /// The end of that stack, which changes only once the thread is there. It needs no setting up or
    /// dropping, so a profiler's tick may read it.
    static CURRENT_END: Cell<usize> = const { Cell::new(0) };
}

/// A stack whose bounds are known. To overflow it is a fault, and spoils no other memory.
pub struct Stack {
    memory: Reservation,
    /// The note is a `Cell`, so two threads must not share a stack.
    unshared: PhantomData<Cell<usize>>,
}

impl Stack {
    /// As much as can be had of `wanted` bytes, down to `least`.
    pub fn up_to(wanted: usize, least: usize) -> Option<Stack> {
        Reservation::guarded(wanted, least).map(|memory| Stack { memory, unshared: PhantomData })
    }

    #[inline]
    pub fn bounds(&self) -> Range<usize> {
        self.memory.start()..self.memory.end()
    }

    #[inline]
    pub fn is_current(&self) -> bool {
        self.bounds().contains(&stack_pointer())
    }

    /// False if it has frames whose extent is not known, as when a coroutine has left it.
    pub fn has_free_part(&self) -> bool {
        self.free_below().is_some()
    }

    /// Runs `work` on this stack. It panics unless that [has a free part](Stack::has_free_part),
    /// which the current one does not.
    pub fn run<R>(&self, work: impl FnOnce() -> R) -> R {
        let (mut work, mut outcome) = (Some(work), None);
        self.switch(&mut || outcome = work.take().map(|it| catch_unwind(AssertUnwindSafe(it))));
        outcome.expect("the work was run").unwrap_or_else(|panic| resume_unwind(panic))
    }

    fn note(&self) -> &Cell<usize> {
        // SAFETY: the stack lives as long as `self`.
        unsafe { note_below(self.memory.end()) }
    }

    /// Where new frames can start.
    fn free_below(&self) -> Option<usize> {
        match self.note().get() {
            EMPTY => Some(self.memory.end() - NOTE_BYTES),
            OCCUPIED => None,
            left_at => Some((left_at - GAP) & !15).filter(|&top| top > self.memory.start()),
        }
    }

    /// `work` must not panic.
    #[inline(never)]
    fn switch(&self, work: &mut dyn FnMut()) {
        let top = self.free_below().expect("the stack is in use, to a depth that is not known");
        let to = self.bounds();
        let (start, end) = CURRENT.replace((to.start, to.end));
        // SAFETY: a stack that this thread is on is borrowed by the call that moved it there.
        let from = (start..end).contains(&stack_pointer()).then(|| unsafe { note_below(end) });
        let found = self.note().replace(OCCUPIED);
        with_registers_on_stack(|left_at| {
            from.inspect(|note| note.set(left_at));
            let run = || {
                let before = CURRENT_END.replace(to.end);
                work();
                CURRENT_END.set(before);
            };
            // SAFETY: the range is mapped, aligned and not in use, and no panic unwinds out of it.
            unsafe { psm::on_stack(to.start as *mut u8, top - to.start, run) };
            from.inspect(|note| note.set(OCCUPIED));
        });
        self.note().set(found);
        CURRENT.set((start, end));
    }
}

/// # Safety
/// `end` must be that of a [`Stack`] which outlives the result.
unsafe fn note_below<'a>(end: usize) -> &'a Cell<usize> {
    // SAFETY: the stack is mapped, and no frame reaches its top.
    unsafe { &*((end - NOTE_BYTES) as *const Cell<usize>) }
}

/// The end of the [`Stack`] that this thread is on, or zero if it is on none.
pub fn current_end() -> usize {
    CURRENT_END.get()
}

#[inline(always)]
pub fn stack_pointer() -> usize {
    let address: usize;
    // SAFETY: reading the stack pointer has no effect.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::asm!("mov {}, rsp", out(reg) address, options(nomem, nostack, preserves_flags));
    }
    // SAFETY: likewise.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!("mov {}, sp", out(reg) address, options(nomem, nostack, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    {
        address = psm::stack_pointer() as usize;
    }
    address
}

/// Calls `scan` with an address above which the stack holds all that the callers had in registers.
#[inline(never)]
pub fn with_registers_on_stack<R>(scan: impl FnOnce(usize) -> R) -> R {
    let mut saved = [0usize; 20];
    // SAFETY: the stores stay within `saved`.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::asm!(
            "mov [rax], rbx", "mov [rax + 8], rbp", "mov [rax + 16], r12", "mov [rax + 24], r13",
            "mov [rax + 32], r14", "mov [rax + 40], r15",
            in("rax") saved.as_mut_ptr(), options(nostack, preserves_flags),
        );
    }
    // SAFETY: likewise.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!(
            "stp x19, x20, [x0]", "stp x21, x22, [x0, 16]", "stp x23, x24, [x0, 32]",
            "stp x25, x26, [x0, 48]", "stp x27, x28, [x0, 64]", "stp x29, x30, [x0, 80]",
            "stp d8, d9, [x0, 96]", "stp d10, d11, [x0, 112]", "stp d12, d13, [x0, 128]",
            "stp d14, d15, [x0, 144]",
            in("x0") saved.as_mut_ptr(), options(nostack, preserves_flags),
        );
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let context = &crate::sys::signals::current_context();
    let result = scan(stack_pointer());
    std::hint::black_box(&mut saved);
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    std::hint::black_box(context);
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stacks<const N: usize>() -> [Stack; N] {
        [(); N].map(|()| Stack::up_to(4 << 20, 4 << 20).unwrap())
    }

    #[test]
    fn frames_survive_going_back_and_forth() {
        fn bounce(here: &Stack, there: &Stack, left: usize) -> usize {
            assert!(here.is_current());
            assert_eq!(current_end(), here.bounds().end);
            let mine = std::hint::black_box([left; 64]);
            let below = if left == 0 { 0 } else { there.run(|| bounce(there, here, left - 1)) };
            assert_eq!(std::hint::black_box(mine), [left; 64]);
            below + left
        }
        let [a, b] = &stacks();
        let empty = [a, b].map(Stack::free_below);
        assert_eq!(a.run(|| bounce(a, b, 100)), 5050);
        assert_eq!([a, b].map(Stack::free_below), empty);
        assert_eq!(current_end(), 0);
    }

    #[test]
    fn a_stack_that_was_left_by_other_means_has_no_free_part() {
        let [a, b, other] = &stacks();
        let (other, ask) = (other.bounds(), || [a.free_below(), b.run(|| a.free_below())]);
        // SAFETY: the range is not in use, and nothing panics on it.
        let away = || unsafe { psm::on_stack(other.start as *mut u8, other.len(), ask) };
        assert_eq!(a.run(away), [None, None]);
        assert!(a.has_free_part());
    }

    #[test]
    fn running_on_the_current_stack_panics_and_leaves_it_usable() {
        let [stack] = &stacks();
        assert!(catch_unwind(AssertUnwindSafe(|| stack.run(|| stack.run(|| ())))).is_err());
        assert_eq!(stack.run(|| 7), 7);
    }
}
