//! The points at which running code collects garbage, notices an interrupt, lets another thread
//! run, or finds that it has recursed too deeply.
//!
//! All but the first cost one comparison: a signal raises the stack limit out of reach, so the
//! stack check that code makes anyway fails.

use ksjit_platform::stack::{self, stack_pointer, with_registers_on_stack};
use ksjit_platform::supervision::Requests;

use crate::heap::{LARGEST_CLASS, Roots};
use crate::sampling::Chore;
use crate::{Core, Powers, Res, Thrown, Vm, fail};

/// The deepest that script functions may call each other, in every tier.
pub const MAX_DEPTH: usize = 250_000;
/// The deepest that `repr`, `==` and the like follow nested data.
pub const MAX_NESTING: usize = 10_000;
/// With an eighth of the heap's limit, how far past it the handlers of a `MemoryError` may allocate.
const OVERDRAFT: usize = 2 << 20;
/// How much a handler may allocate in small pieces before the next `MemoryError`. It needs some even
/// to free memory, and the amount must not depend on when collections happen to come.
const GRACE: u64 = 128 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    /// Throw `InterruptException` in the main thread.
    Interrupt = 1,
    /// Stop the script, running no `catch` or `finally`.
    Halt = 2,
    /// Another thread wants to run.
    Switch = 4,
    /// A collection that could not throw found the heap over its limit.
    OutOfMemory = 8,
}

/// The part of a `Vm` that other threads and signal handlers may touch.
#[derive(Default)]
pub struct Signals(Requests);

impl Signals {
    pub fn raise(&self, signal: Signal) {
        self.0.raise(signal as u8);
    }

    /// Whether the signal was pending. It no longer is.
    pub fn take(&self, signal: Signal) -> bool {
        self.0.take(signal as u8)
    }

    /// Each [`Signal`] is a request by its number.
    pub fn requests(&self) -> &Requests {
        &self.0
    }

    pub(crate) fn set_limit(&self, limit: usize) {
        self.0.set_limit(limit);
    }

    /// The word that native code compares its stack pointer with.
    pub fn limit_address(&self) -> usize {
        self.0.limit_address()
    }
}

impl Vm {
    #[inline(always)]
    pub fn needs_poll(&self) -> bool {
        self.heap.due | (stack_pointer() < self.signals.0.limit())
    }

    /// A safepoint. A loop in Rust that may run for long calls this. Other threads may run script
    /// code meanwhile.
    #[inline(always)]
    pub fn poll(&mut self) -> Res<()> {
        self.exercise(Powers::POLL);
        if self.needs_poll() { self.attend() } else { Ok(()) }
    }

    /// Runs `work` for native code that may not poll. If a signal comes in a long computation, that
    /// throws and leaves it pending, so that the interpreter meets it when it does the work again.
    #[inline(always)]
    pub fn without_polls<R>(&mut self, work: impl FnOnce(&mut Vm) -> R) -> R {
        let before = std::mem::replace(&mut self.gives_up, true);
        let result = work(self);
        self.gives_up = before;
        result
    }

    /// A safepoint in a computation that may be running [without polls](Vm::without_polls).
    pub(crate) fn poll_or_give_up(&mut self) -> Res<()> {
        if !self.gives_up {
            return self.poll();
        }
        if stack_pointer() < self.signals.0.limit() {
            return fail!(self, InterruptException, "Interrupted");
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn attend(&mut self) -> Res<()> {
        self.collect_if_due();
        if self.signals.take(Signal::Switch) {
            self.blocking(|| ());
        }
        self.halting |= self.signals.take(Signal::Halt);
        self.threads.interrupt_pending |= self.signals.take(Signal::Interrupt);
        let out_of_memory = self.signals.take(Signal::OutOfMemory);
        self.signals.set_limit(self.thread.stack_limit);
        if self.halting {
            return fail!(self, InterruptException, "The script was stopped");
        }
        if self.thread.is_main() && std::mem::take(&mut self.threads.interrupt_pending) {
            return fail!(self, InterruptException, "Interrupted");
        }
        if out_of_memory {
            self.make_room(0)?;
        }
        self.check_stack()
    }

    /// A safepoint for collection alone. The caller must hold no values outside the stack and heap.
    #[inline(always)]
    pub fn collect_if_due(&mut self) {
        self.exercise(Powers::COLLECT);
        if self.heap.due {
            self.collect_due();
        }
    }

    #[cold]
    fn collect_due(&mut self) {
        self.collect(false);
        if !self.heap.has_room(0) && !self.is_in_grace() {
            self.signals.raise(Signal::OutOfMemory);
        }
    }

    #[inline(never)]
    pub fn collect(&mut self, full: bool) {
        assert!(!self.denied.include(Powers::COLLECT), "nothing may collect here");
        let _chore = Chore::Collecting.begin();
        with_registers_on_stack(|top| {
            let mut roots = Roots::default();
            self.thread.stack_top = top;
            self.thread.add_roots(&mut roots);
            self.threads.parked.iter().for_each(|thread| thread.add_roots(&mut roots));
            self.heap.collect(&roots, full);
        });
    }

    /// Throws `MemoryError` unless `bytes` more bytes, in the heap or out, fit the limit.
    #[inline]
    pub fn reserve(&mut self, bytes: usize) -> Res<()> {
        self.exercise(Powers::COLLECT | Powers::THROW);
        if bytes <= LARGEST_CLASS && !self.heap.due { Ok(()) } else { self.make_room(bytes) }
    }

    #[inline(never)]
    fn make_room(&mut self, bytes: usize) -> Res<()> {
        if bytes <= self.heap.limit() {
            if self.heap.due {
                self.collect(false);
            }
            if bytes <= LARGEST_CLASS && self.is_in_grace() {
                return Ok(());
            }
            if !self.heap.has_room(bytes) {
                self.collect(true);
            }
            if self.heap.has_room(bytes) {
                return Ok(());
            }
        }
        // A script that catches the error and goes on allocating would fill the address space. Far
        // past the limit, every safepoint throws until memory is freed, which ends any loop.
        if self.heap.used_bytes() > self.heap.limit() / 8 * 9 + OVERDRAFT {
            self.signals.raise(Signal::OutOfMemory);
        } else {
            self.signals.take(Signal::OutOfMemory);
            self.grace_until = self.heap.allocated_bytes() + GRACE;
        }
        let limit = self.heap.limit() >> 20;
        fail!(self, MemoryError, "Out of memory: the heap is limited to {limit} MiB")
    }

    fn is_in_grace(&self) -> bool {
        self.heap.allocated_bytes() < self.grace_until
    }

    /// Panics unless `address` is in a frame that the collector scans.
    #[cold]
    pub(crate) fn expect_on_stack(&self, address: usize) {
        let frames = stack_pointer()..stack::current_end();
        assert!(frames.contains(&address), "a slot is outside the heap and the stack");
    }

    /// Throws `RecursionError` if the native stack is nearly used up.
    #[inline(always)]
    pub fn check_stack(&mut self) -> Res<()> {
        if stack_pointer() < self.thread.stack_limit { Err(self.too_deep()) } else { Ok(()) }
    }

    #[cold]
    pub fn too_deep(&mut self) -> Thrown {
        self.throw_new(Core::RecursionError, "Maximum call depth exceeded")
    }

    /// Runs one level of a walk over nested data, or throws `RecursionError`.
    #[inline]
    pub fn nested<R>(&mut self, walk: impl FnOnce(&mut Vm) -> Res<R>) -> Res<R> {
        // Script calls in between count as levels of their own, so they do not use these up.
        if self.thread.nesting >= MAX_NESTING + self.thread.depth {
            return fail!(self, RecursionError, "Data is nested too deeply");
        }
        self.check_stack()?;
        self.thread.nesting += 1;
        let result = walk(self);
        self.thread.nesting -= 1;
        result
    }
}
