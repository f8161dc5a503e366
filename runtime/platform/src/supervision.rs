//! The ways in which a whole process is stopped: Ctrl-C, an abort, or giving up on a stuck script.
//!
//! The system reports the first two in the middle of whatever a thread was doing, where most code
//! cannot run. So the program gives no callbacks. It gives a [`Plan`], which is only data, and all
//! that is done about it is here: atomic operations, plain writes and the exit.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicU8, AtomicUsize};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use crate::stdout::Stdout;
use crate::sys;

/// Eight requests to a running thread, one to a bit, which it notices at no cost of their own: any
/// of them lifts the thread's stack limit out of reach, so that its next check of the stack fails.
#[derive(Default)]
pub struct Requests {
    limit: AtomicUsize,
    pending: AtomicU8,
}

impl Requests {
    #[inline]
    pub fn raise(&self, request: u8) {
        self.pending.fetch_or(request, SeqCst);
        self.limit.store(usize::MAX, SeqCst);
    }

    /// Whether the request was pending. It no longer is.
    #[inline]
    pub fn take(&self, request: u8) -> bool {
        self.pending.fetch_and(!request, SeqCst) & request != 0
    }

    /// The limit that was set, or `usize::MAX` if a request has been pending since.
    #[inline(always)]
    pub fn limit(&self) -> usize {
        self.limit.load(Relaxed)
    }

    #[inline]
    pub fn set_limit(&self, limit: usize) {
        self.limit.store(limit, SeqCst);
        if self.pending.load(SeqCst) != 0 {
            self.limit.store(usize::MAX, SeqCst);
        }
    }

    /// Where native code reads the limit.
    pub fn limit_address(&self) -> usize {
        self.limit.as_ptr() as usize
    }
}

/// An exit code, and the text for standard error.
pub type Ending = (u8, &'static str);

pub struct Plan {
    pub requests: &'static Requests,
    /// What Ctrl-C raises. It also ends a system call that the main thread is blocked in.
    pub interrupt: u8,
    /// How long that may stay pending before another Ctrl-C ends the process.
    pub patience: Duration,
    /// Delivered before any of the endings.
    pub output: Stdout,
    pub interrupted: Ending,
    /// For an abort that follows a failed allocation.
    pub out_of_memory: Ending,
    pub aborted: Ending,
}

static PLAN: OnceLock<Plan> = OnceLock::new();

/// Makes this the main thread, and ends the process with the code that `main` returns. It runs no
/// exit handlers, which could pull memory from under threads that still run.
pub fn run_main(main: impl FnOnce() -> u8) -> ! {
    /// As for any Rust program.
    const PANICKED: u8 = 101;
    // The thread must outlive all who wake it, so not even a panic's payload is dropped.
    sys::signals::become_main(|| {
        catch_unwind(AssertUnwindSafe(main)).map_err(std::mem::forget).unwrap_or(PANICKED)
    })
}

/// Follows the plan from here on, if it is the first. If Ctrl-C was turned off by whoever started
/// the process, it stays off.
pub fn supervise(plan: Plan) {
    if PLAN.set(plan).is_ok() {
        sys::signals::report_interrupts_and_aborts();
    }
}

/// Ends a system call that the thread in [`run_main`] is blocked in, so that it looks at its requests.
pub fn wake_main_thread() {
    sys::signals::wake_main_thread();
}

/// Keeps Ctrl-C and a profiler's ticks away from this thread, so that they reach one that has a use
/// for them.
pub fn shield_this_thread() {
    sys::signals::shield_this_thread();
}

/// Delivers standard output, says why the process ends, and ends it, whatever state it is in.
pub fn abandon(code: u8, message: &str) -> ! {
    // The delivery may block on a full pipe.
    if sys::signals::exit_in_a_second(code) {
        PLAN.get().inspect(|plan| plan.output.rescue());
    }
    sys::stream::write_stderr(message.as_bytes());
    sys::process::exit(code)
}

/// Called by `sys`, at any point of any thread.
pub(crate) fn on_interrupt() {
    static UNANSWERED_SINCE: Mutex<Option<Instant>> = Mutex::new(None);
    let (Some(plan), Ok(mut since)) = (PLAN.get(), UNANSWERED_SINCE.try_lock()) else { return };
    if !plan.requests.take(plan.interrupt) {
        *since = Some(Instant::now());
    } else if since.is_none_or(|since| since.elapsed() >= plan.patience) {
        abandon(plan.interrupted.0, plan.interrupted.1);
    }
    plan.requests.raise(plan.interrupt);
}

/// Called by `sys`, at any point of any thread.
pub(crate) fn on_abort(is_out_of_memory: bool) {
    if let Some(plan) = PLAN.get() {
        let (code, message) = if is_out_of_memory { plan.out_of_memory } else { plan.aborted };
        abandon(code, message)
    }
}
