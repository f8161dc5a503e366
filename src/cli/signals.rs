//! The ways out that do not start in the script: Ctrl-C, `--timeout`, a panic, a failed allocation.
//!
//! Ctrl-C and the timeout first ask the script to stop at its next safepoint, and break it out of
//! any system call. One long operation, such as a huge multiplication, has no safepoint, so each
//! has a second step, [`abandon`], which delivers what was printed and ends the process from outside.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use ksjit_platform::supervision::{Plan, abandon, supervise, wake_main_thread};
use ksjit_runtime::Vm;
use ksjit_runtime::safepoint::{Signal, Signals};

use super::ending::{FAILURE, INTERRUPTED, TIMED_OUT};

/// How long a script may leave a request to stop unanswered before it counts as stuck.
const PATIENCE: Duration = Duration::from_millis(100);
/// How long a script that has timed out gets to unwind and flush its files.
const GRACE: Duration = Duration::from_millis(300);

static TIMEOUT_MESSAGE: OnceLock<String> = OnceLock::new();

/// Call it once.
pub fn install(vm: &Vm, timeout: Option<Duration>) -> std::io::Result<()> {
    let signals: &'static Arc<Signals> = Box::leak(Box::new(vm.signals().clone()));
    supervise(Plan {
        requests: signals.requests(),
        interrupt: Signal::Interrupt as u8,
        patience: PATIENCE,
        output: vm.output.handle(),
        interrupted: (INTERRUPTED, "InterruptException: Interrupted\n"),
        out_of_memory: (FAILURE, "MemoryError: Out of memory: the system refused an allocation\n"),
        aborted: (FAILURE, "InternalError: The process was aborted\n"),
    });
    std::panic::set_hook(Box::new(|panic| {
        let message = panic.payload_as_str().unwrap_or("panic");
        let place = panic.location().map(|it| format!(" (at {it})")).unwrap_or_default();
        let trace = std::backtrace::Backtrace::capture();
        let is_captured = trace.status() == std::backtrace::BacktraceStatus::Captured;
        let trace = if is_captured { trace.to_string() } else { String::new() };
        abandon(FAILURE, &format!("InternalError: {message}{place}\nThis is a bug in ks.\n{trace}"))
    }));
    if let Some(limit) = timeout {
        TIMEOUT_MESSAGE.get_or_init(|| format!("ks: timed out after {} s\n", limit.as_secs_f64()));
        std::thread::Builder::new().stack_size(128 << 10).spawn(move || watch(signals, limit))?;
    }
    Ok(())
}

pub fn timeout_message() -> &'static str {
    TIMEOUT_MESSAGE.get().map_or("", String::as_str)
}

fn watch(signals: &Signals, limit: Duration) {
    std::thread::sleep(limit);
    let expired = Instant::now();
    while expired.elapsed() < GRACE {
        signals.raise(Signal::Halt);
        wake_main_thread();
        std::thread::sleep(Duration::from_millis(10));
    }
    abandon(TIMED_OUT, timeout_message())
}
