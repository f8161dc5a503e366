//! Stopping a script from outside: on request, or when its time is up.

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use ksjit_runtime::safepoint::{Signal, Signals};

use super::{Result, lock};

/// Stops a [`Vm`](crate::Vm)'s script from any thread.
///
/// A request takes effect at the script's next call or loop turn, so one that is made while nothing
/// runs stops the next script. After the `Vm` is dropped, requests do nothing.
///
/// ```
/// let vm = ksjit::Vm::new()?;
/// let handle = vm.interrupt_handle();
/// std::thread::spawn(move || handle.halt());
/// assert_eq!(vm.run("while true {}").unwrap_err().kind(), ksjit::ErrorKind::Halted);
/// # Ok::<(), ksjit::Error>(())
/// ```
#[derive(Clone)]
pub struct InterruptHandle(pub(super) Arc<Signals>);

impl InterruptHandle {
    /// Throws `InterruptException` in the script's main thread, as Ctrl-C does. The script may
    /// catch it.
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// vm.interrupt_handle().interrupt();
    /// assert_eq!(vm.run("while true {}").unwrap_err().kind(), ksjit::ErrorKind::Interrupted);
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn interrupt(&self) {
        self.0.raise(Signal::Interrupt);
    }

    /// Stops the script and all its threads. No `catch` or `finally` runs.
    pub fn halt(&self) {
        self.0.raise(Signal::Halt);
    }
}

impl std::fmt::Debug for InterruptHandle {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("InterruptHandle").finish_non_exhaustive()
    }
}

/// A thread that halts the script at a deadline. Deadlines only move later, so the thread need not
/// hear of each one: a stream of short calls costs no system call.
pub(super) struct Watchdog {
    pub limit: Duration,
    shared: Arc<(Mutex<Timer>, Condvar)>,
    thread: Option<JoinHandle<()>>,
}

#[derive(Default)]
struct Timer {
    deadline: Option<Instant>,
    has_expired: bool,
    /// The thread is waiting with no time set to wake.
    is_idle: bool,
    is_closed: bool,
}

impl Watchdog {
    pub fn start(signals: Arc<Signals>, limit: Duration) -> Result<Watchdog> {
        let shared = Arc::<(Mutex<Timer>, Condvar)>::default();
        let theirs = shared.clone();
        let builder = std::thread::Builder::new().name("ksjit-timeout".to_owned());
        let thread = builder.spawn(move || watch(&theirs.0, &theirs.1, &signals))?;
        Ok(Watchdog { limit, shared, thread: Some(thread) })
    }

    pub fn arm(&self) {
        let mut timer = lock(&self.shared.0);
        timer.deadline = Instant::now().checked_add(self.limit);
        if std::mem::take(&mut timer.is_idle) {
            self.shared.1.notify_one();
        }
    }

    pub fn has_expired(&self) -> bool {
        lock(&self.shared.0).has_expired
    }

    /// Returns whether the deadline had passed. No signal is raised after this.
    pub fn disarm(&self) -> bool {
        let mut timer = lock(&self.shared.0);
        timer.deadline = None;
        std::mem::take(&mut timer.has_expired)
    }
}

fn watch(timer: &Mutex<Timer>, changed: &Condvar, signals: &Signals) {
    let mut timer = lock(timer);
    while !timer.is_closed {
        let left = timer.deadline.map(|it| it.saturating_duration_since(Instant::now()));
        timer.is_idle = left.is_none();
        match left {
            None => timer = changed.wait(timer).unwrap_or_else(PoisonError::into_inner),
            Some(Duration::ZERO) => {
                (timer.deadline, timer.has_expired) = (None, true);
                signals.raise(Signal::Halt);
            }
            Some(left) => {
                timer = changed.wait_timeout(timer, left).unwrap_or_else(PoisonError::into_inner).0;
            }
        }
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        lock(&self.shared.0).is_closed = true;
        self.shared.1.notify_one();
        _ = self.thread.take().map(JoinHandle::join);
    }
}
