//! Moving onto a script stack, even one that already has frames.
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
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use crate::heap::Mapping;
use crate::sampling;
use crate::thread::{stack_pointer, with_registers_on_stack};

/// The top of each stack is set aside for its note: one of the three states below, or else the
/// address at which it was left.
const NOTE_BYTES: usize = 16;
/// As it was mapped.
const FRESH: usize = 0;
const EMPTY: usize = 1;
/// A thread is on it, or has left it by some other means than [`run_on`].
const OCCUPIED: usize = 2;

/// Room for the frames that make the switch, which lie below the noted address. They are few, and
/// of one size whatever the work.
const GAP: usize = 2 << 10;

thread_local! {
    /// The bounds of the script stack that this thread last moved onto and has not come back from.
    static CURRENT: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// Where a script stack is.
#[derive(Clone, Copy)]
pub(crate) struct Stack {
    start: usize,
    end: usize,
}

impl Stack {
    /// # Safety
    /// The mapping must serve as nothing else, be used by no other thread, and outlive the result.
    pub unsafe fn of(mapping: &Mapping) -> Stack {
        let stack = Stack { start: mapping.start(), end: mapping.end() };
        if stack.note().get() == FRESH {
            // The embedding program's code runs here too, and checks no limit.
            mapping.guard_start();
            stack.note().set(EMPTY);
        }
        stack
    }

    fn note(&self) -> &Cell<usize> {
        // SAFETY: the stack is mapped, and no frame reaches its top.
        unsafe { &*((self.end - NOTE_BYTES) as *const Cell<usize>) }
    }

    #[inline]
    pub fn is_current(self) -> bool {
        (self.start..self.end).contains(&stack_pointer())
    }

    /// Where new frames can start. `None` if there are frames whose extent is not known.
    pub fn free_below(self) -> Option<usize> {
        match self.note().get() {
            EMPTY => Some(self.end - NOTE_BYTES),
            OCCUPIED => None,
            left_at => Some((left_at - GAP) & !15).filter(|&top| top > self.start),
        }
    }
}

/// Runs `work` on a stack that is not the current one, and has a [free part](Stack::free_below).
pub(crate) fn run_on<R>(stack: Stack, work: impl FnOnce() -> R) -> R {
    let (mut work, mut outcome) = (Some(work), None);
    switch(stack, &mut || outcome = work.take().map(|it| catch_unwind(AssertUnwindSafe(it))));
    outcome.expect("the work was run").unwrap_or_else(|panic| resume_unwind(panic))
}

/// `work` must not panic.
#[inline(never)]
fn switch(to: Stack, work: &mut dyn FnMut()) {
    let top = to.free_below().expect("the stack was left by a switch that is not the runtime's");
    let (start, end) = CURRENT.replace((to.start, to.end));
    let from = Some(Stack { start, end }).filter(|from| from.is_current());
    let found = to.note().replace(OCCUPIED);
    with_registers_on_stack(|left_at| {
        from.inspect(|from| from.note().set(left_at));
        let run = || sampling::on_stack_ending_at(to.end, work);
        // SAFETY: the range is mapped, aligned and not in use, and no panic unwinds out of it.
        unsafe { psm::on_stack(to.start as *mut u8, top - to.start, run) };
        from.inspect(|from| from.note().set(OCCUPIED));
    });
    to.note().set(found);
    CURRENT.set((start, end));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_stacks(test: impl FnOnce([Stack; 2])) {
        let mappings = [(); 2].map(|()| Mapping::new(4 << 20).unwrap());
        // SAFETY: the mappings are new, and outlive the test.
        test(mappings.each_ref().map(|mapping| unsafe { Stack::of(mapping) }));
    }

    #[test]
    fn frames_survive_going_back_and_forth() {
        fn bounce(here: Stack, there: Stack, left: usize) -> usize {
            assert!(here.is_current());
            let mine = std::hint::black_box([left; 64]);
            let below = if left == 0 { 0 } else { run_on(there, || bounce(there, here, left - 1)) };
            assert_eq!(std::hint::black_box(mine), [left; 64]);
            below + left
        }
        with_stacks(|[a, b]| {
            let empty = [a, b].map(Stack::free_below);
            assert_eq!(run_on(a, || bounce(a, b, 100)), 5050);
            assert_eq!([a, b].map(Stack::free_below), empty);
        });
    }

    #[test]
    fn a_stack_that_was_left_by_other_means_has_no_free_part() {
        with_stacks(|[a, b]| {
            let other = Mapping::new(1 << 20).unwrap();
            let ask = || [a.free_below(), run_on(b, || a.free_below())];
            // SAFETY: the mapping is not in use, and nothing panics on it.
            let away = || unsafe { psm::on_stack(other.start() as *mut u8, other.size(), ask) };
            assert_eq!(run_on(a, away), [None, None]);
            assert!(a.free_below().is_some());
        });
    }
}
