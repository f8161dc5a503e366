//! Threads: the stacks that script code runs on, and the one lock under which threads take turns.
//!
//! Script code runs on a stack that the runtime maps itself, so its size and bounds are known
//! whatever thread the host calls from. The state of the running thread is in `Vm::thread`; a thread
//! that gives up the lock parks its state where the collector finds it.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::caller::{Site, StandIn};
use crate::heap::{Mapping, Roots, address_space_limit, available_memory};
use crate::safepoint::{MAX_DEPTH, Signal, Signals};
use crate::sampling::Activation;
use crate::stack::{self, Stack};
use crate::{Res, Value, Vm, fail};

/// Left below the stack limit for code that does not check it, such as the parser.
const STACK_HEADROOM: usize = if cfg!(debug_assertions) { 96 << 20 } else { 24 << 20 };
/// How long a thread waits for the lock before it asks for it.
const TIME_SLICE: Duration = Duration::from_millis(5);

/// The size of a thread's native stack. Runaway recursion may touch all of it, so it follows the memory.
fn stack_bytes() -> usize {
    (available_memory() / 4).clamp(1 << 30, 4 << 30)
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
    /// The native stack and the value stack.
    stacks: Option<(Mapping, Mapping)>,
}

impl Thread {
    pub(crate) fn new(name: &str) -> Option<Thread> {
        let most = address_space_limit().map_or(usize::MAX, |cap| cap / 12);
        let stack = Mapping::up_to(most.min(stack_bytes()), 8 << 20)?;
        let values = Mapping::up_to(most.min(2 * stack_bytes()), 1 << 20)?;
        Some(Thread {
            values_top: values.start() as *mut Value,
            values_end: values.end() as *mut Value,
            room_for_wide_frames: stack_bytes(),
            name: name.to_owned(),
            stack_limit: stack.start() + STACK_HEADROOM.min(stack.size() / 2),
            stacks: Some((stack, values)),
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
                assert!(
                    (stack.start()..stack.end()).contains(&self.stack_top),
                    "not in `Vm::enter`"
                );
                roots.stacks.push(self.stack_top..stack.end());
            }
        }
    }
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

/// Keeps the process's signals away from a thread that runs no script code, so that they interrupt
/// one that does.
pub fn block_signals() {
    let mut signals = std::mem::MaybeUninit::uninit();
    // SAFETY: the set is filled in before it is read.
    unsafe {
        libc::sigfillset(signals.as_mut_ptr());
        libc::sigdelset(signals.as_mut_ptr(), libc::SIGABRT);
        libc::pthread_sigmask(libc::SIG_BLOCK, signals.as_ptr(), std::ptr::null_mut());
    }
}

/// Zeroes the stack just below the caller. Later frames leave gaps there, in which the collector
/// would take the words of finished calls for live pointers.
#[cold]
#[inline(never)]
pub fn wipe_finished_frames() {
    std::hint::black_box(&mut [0u8; 32 << 10]);
}

/// Calls `scan` with an address above which the stack holds all that the callers had in registers.
#[inline(never)]
pub(crate) fn with_registers_on_stack<R>(scan: impl FnOnce(usize) -> R) -> R {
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
    let mut context = std::mem::MaybeUninit::<libc::ucontext_t>::zeroed();
    // SAFETY: `context` is a valid place for the registers.
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    unsafe {
        libc::getcontext(context.as_mut_ptr());
    }
    let result = scan(stack_pointer());
    std::hint::black_box(&mut saved);
    result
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
        let stack = self.stack();
        if stack.is_current() {
            return work(self);
        }
        self.signals.set_limit(self.thread.stack_limit);
        let result = stack::run_on(stack, || work(self));
        self.thread.stack_top = 0;
        result
    }

    /// False only in code that the runtime has called and that has moved to a stack of its own, as
    /// a coroutine does.
    pub fn can_enter(&self) -> bool {
        let stack = self.stack();
        stack.is_current() || stack.free_below().is_some()
    }

    fn stack(&self) -> Stack {
        let Some((mapping, _)) = &self.thread.stacks else { unreachable!("the lock is held") };
        // SAFETY: it is the running thread's, and is unmapped only after that has left it for good.
        unsafe { Stack::of(mapping) }
    }

    /// Lets other threads run script code, and collect, while `wait` blocks. `wait` must touch no
    /// cell that they could change.
    pub fn blocking<R>(&mut self, wait: impl FnOnce() -> R) -> R {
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
        crate::heap::discard_fetched_instructions();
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
