//! Threads: the stacks that script code runs on, and the one lock under which threads take turns.
//!
//! Script code runs on a stack that the runtime maps itself, so its size and bounds are known
//! whatever thread the host calls from. The state of the running thread is in `Vm::thread`; a thread
//! that gives up the lock parks its state where the collector finds it.

use std::rc::Rc;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use ksjit_platform::limits;
use ksjit_platform::memory::{Commit, Reservation, discard_fetched_instructions};
use ksjit_platform::stack::{Stack, with_registers_on_stack};

use crate::caller::{Site, StandIn};
use crate::heap::Roots;
use crate::safepoint::{MAX_DEPTH, Signal, Signals};
use crate::sampling::Activation;
use crate::{Res, Value, Vm, fail};

/// Left below the stack limit for code that does not check it, such as the parser.
const STACK_HEADROOM: usize = if cfg!(debug_assertions) { 96 << 20 } else { 24 << 20 };
/// How long a thread waits for the lock before it asks for it.
const TIME_SLICE: Duration = Duration::from_millis(5);

/// The size of a thread's native stack. Runaway recursion may touch all of it, so it follows the memory.
fn stack_bytes() -> usize {
    (limits::memory() / 4).clamp(1 << 30, 4 << 30)
}

/// How much of either stack one call may take, if [`MAX_DEPTH`] of them are to fit.
pub fn level_bytes() -> usize {
    (stack_bytes() - STACK_HEADROOM) / MAX_DEPTH
}

pub struct Thread {
    /// The number of script functions that are running. Native code keeps it in a register, and
    /// stores it here before it calls the runtime.
    pub depth: usize,
    /// The exception being thrown.
    pub pending: Value,
    /// The exception that the innermost running `catch` took, or `none`.
    pub handling: Value,
    /// The arguments past the first few, on the way into an entry point.
    pub extra_args: *const Value,
    /// The second result of an operation that has two.
    pub second_result: Value,
    /// Where the innermost script frame is, while Rust code is running: see [`crate::caller`].
    pub site: Site,
    pub(crate) stand_in: StandIn,
    /// The interpreter's frames lie from the start of `values` up to here.
    pub values_top: *mut Value,
    pub values_end: *mut Value,
    /// The bytes left for interpreter frames of more than [`level_bytes`]. Those have a share of the
    /// value stack to themselves, so how many fit does not depend on which other frames are native.
    pub room_for_wide_frames: usize,
    /// In a profiled run, the innermost one.
    pub activation: *const Activation,
    pub name: String,
    pub(crate) nesting: usize,
    pub(crate) stack_limit: usize,
    /// Where the collector starts scanning the stack; zero while the stack is not in use.
    pub(crate) stack_top: usize,
    id: usize,
    /// The native stack, which [`Vm::enter`] holds too while it runs there, and the value stack.
    stacks: Option<(Rc<Stack>, Reservation)>,
}

impl Thread {
    pub(crate) fn new(name: &str) -> Option<Thread> {
        let most = limits::address_space().map_or(usize::MAX, |cap| cap / 12);
        let stack = Stack::up_to(most.min(stack_bytes()), 8 << 20)?;
        let values = Reservation::up_to(most.min(2 * stack_bytes()), 1 << 20, Commit::OnTouch)?;
        Some(Thread {
            values_top: values.start() as *mut Value,
            values_end: values.end() as *mut Value,
            room_for_wide_frames: stack_bytes(),
            name: name.to_owned(),
            stack_limit: stack.bounds().start + STACK_HEADROOM.min(stack.bounds().len() / 2),
            stacks: Some((Rc::new(stack), values)),
            ..Thread::vacant()
        })
    }

    fn vacant() -> Thread {
        Thread {
            depth: 0,
            pending: Value::NONE,
            handling: Value::NONE,
            extra_args: std::ptr::null(),
            second_result: Value::NONE,
            site: Site::NONE,
            stand_in: StandIn::NONE,
            values_top: std::ptr::null_mut(),
            values_end: std::ptr::null_mut(),
            room_for_wide_frames: 0,
            activation: std::ptr::null(),
            name: String::new(),
            nesting: 0,
            stack_limit: 0,
            stack_top: 0,
            id: 0,
            stacks: None,
        }
    }

    /// Tells the threads of one runtime apart.
    pub fn id(&self) -> usize {
        self.id
    }

    pub fn is_main(&self) -> bool {
        self.id == 0
    }

    pub(crate) fn add_roots(&self, roots: &mut Roots) {
        roots.values.extend([self.pending, self.handling, self.second_result, self.site.code]);
        roots.values.extend([self.stand_in.code, self.stand_in.caller.code]);
        if let Some((stack, values)) = &self.stacks {
            roots.stacks.push(values.start()..self.values_top as usize);
            if self.stack_top != 0 {
                assert!(stack.bounds().contains(&self.stack_top), "not in `Vm::enter`");
                roots.stacks.push(self.stack_top..stack.bounds().end);
            }
        }
    }
}

/// Zeroes the stack just below the caller. Later frames leave gaps there, in which the collector
/// would take the words of finished calls for live pointers.
#[cold]
#[inline(never)]
pub fn wipe_finished_frames() {
    std::hint::black_box(&mut [0u8; 32 << 10]);
}

/// A ticket lock, so that a thread that yields goes behind those that are waiting.
#[derive(Default)]
struct Lock {
    /// The next ticket to hand out, and the one being served.
    tickets: Mutex<(u64, u64)>,
    turn_ended: Condvar,
}

impl Lock {
    fn tickets(&self) -> MutexGuard<'_, (u64, u64)> {
        self.tickets.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn acquire(&self, signals: &Signals) {
        let mut tickets = self.tickets();
        let mine = tickets.0;
        tickets.0 += 1;
        while tickets.1 != mine {
            let woken = self.turn_ended.wait_timeout(tickets, TIME_SLICE);
            let (guard, wait) = woken.unwrap_or_else(PoisonError::into_inner);
            tickets = guard;
            if wait.timed_out() && tickets.1 + 1 == mine {
                signals.raise(Signal::Switch);
            }
        }
    }

    fn release(&self) {
        self.tickets().1 += 1;
        self.turn_ended.notify_all();
    }
}

#[derive(Default)]
pub(crate) struct Threads {
    /// Made with the first extra thread.
    lock: Option<Arc<Lock>>,
    pub parked: Vec<Thread>,
    started: usize,
    pub interrupt_pending: bool,
}

impl Vm {
    /// Runs `work` on the runtime's stack. Anything that can throw must run inside this, and values
    /// that the caller holds outside it are not seen by the collector. Calls may nest, even by way
    /// of other runtimes. It panics unless the runtime [can be entered](Vm::can_enter).
    pub fn enter<R>(&mut self, work: impl FnOnce(&mut Vm) -> R) -> R {
        if self.stack().is_current() {
            return work(self);
        }
        self.signals.set_limit(self.thread.stack_limit);
        let result = self.stack().clone().run(|| work(self));
        self.thread.stack_top = 0;
        result
    }

    /// False only in code that the runtime has called and that has moved to a stack of its own, as
    /// a coroutine does.
    pub fn can_enter(&self) -> bool {
        let stack = self.stack();
        stack.is_current() || stack.has_free_part()
    }

    #[inline]
    fn stack(&self) -> &Rc<Stack> {
        let Some((stack, _)) = &self.thread.stacks else { unreachable!("the lock is held") };
        stack
    }

    /// Lets other threads run script code, and collect, while `wait` blocks. Being `Send`, it holds
    /// no cell that they could change.
    pub fn blocking<R>(&mut self, wait: impl FnOnce() -> R + Send) -> R {
        let Some(lock) = self.threads.lock.clone().filter(|_| self.has_other_threads()) else {
            return wait();
        };
        let signals = self.signals.clone();
        with_registers_on_stack(|top| {
            let id = self.thread.id;
            self.thread.stack_top = top;
            let parked = std::mem::replace(&mut self.thread, Thread::vacant());
            self.threads.parked.push(parked);
            lock.release();
            let result = wait();
            lock.acquire(&signals);
            self.unpark(id);
            result
        })
    }

    fn unpark(&mut self, id: usize) {
        discard_fetched_instructions();
        let index = self.threads.parked.iter().position(|thread| thread.id == id);
        self.thread = self.threads.parked.swap_remove(index.expect("parked by this thread"));
        if self.halting || (self.thread.is_main() && self.threads.interrupt_pending) {
            self.signals.raise(if self.halting { Signal::Halt } else { Signal::Interrupt });
        }
        self.signals.set_limit(self.thread.stack_limit);
    }

    pub fn has_other_threads(&self) -> bool {
        !self.threads.parked.is_empty()
    }

    /// Starts a thread that calls `body(vm, argument)` under the lock. The `Vm` must not be dropped
    /// while it [has other threads](Vm::has_other_threads).
    pub fn spawn_thread(
        &mut self,
        name: &str,
        body: fn(&mut Vm, Value),
        argument: Value,
    ) -> Res<()> {
        let Some(mut thread) = Thread::new(name) else {
            return fail!(self, ResourceError, "Failed to reserve a stack for thread '{name}'");
        };
        self.threads.started += 1;
        let id = self.threads.started;
        // A builtin that is the thread's whole work counts as called from where that was started.
        (thread.id, thread.second_result, thread.site) = (id, argument, self.caller());
        let signals = self.signals.clone();
        let lock = self.threads.lock.get_or_insert_with(|| {
            Arc::new(Lock { tickets: Mutex::new((1, 0)), turn_ended: Condvar::new() })
        });
        let (lock, address) = (lock.clone(), self as *mut Vm as usize);
        let spawned = std::thread::Builder::new().stack_size(256 << 10).spawn(move || {
            lock.acquire(&signals);
            // SAFETY: this thread holds the lock, and the `Vm` outlives its parked threads.
            let vm = unsafe { &mut *(address as *mut Vm) };
            vm.unpark(id);
            vm.enter(|vm| body(vm, vm.thread.second_result));
            vm.thread = Thread::vacant();
            lock.release();
        });
        match spawned {
            Ok(_) => self.threads.parked.push(thread),
            Err(error) => return fail!(self, ResourceError, "Failed to start '{name}' ({error})"),
        }
        Ok(())
    }

    /// Waits until every other thread has ended, or this one is interrupted.
    pub fn join_threads(&mut self) -> Res<()> {
        while self.has_other_threads() {
            self.blocking(|| std::thread::sleep(Duration::from_millis(1)));
            self.poll()?;
        }
        Ok(())
    }
}
