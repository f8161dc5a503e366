//! The ways out that do not start in the script: Ctrl-C, `--timeout`, a panic, a failed allocation.
//!
//! Ctrl-C and the timeout first ask the script to stop at its next safepoint, and break it out of
//! any system call. One long operation, such as a huge multiplication, has no safepoint, so each
//! has a second step, [`abandon`], which delivers what was printed and ends the process from outside.

use std::ffi::c_int;
use std::fs::File;
use std::io::Write;
use std::mem::ManuallyDrop;
use std::os::fd::FromRawFd;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicU8, AtomicU64};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use ksjit_runtime::Vm;
use ksjit_runtime::inherited::Patient;
use ksjit_runtime::output::OutputHandle;
use ksjit_runtime::safepoint::{Signal, Signals};

use super::ending::{FAILURE, INTERRUPTED, TIMED_OUT};

/// How long a script may leave a request to stop unanswered before it counts as stuck.
const PATIENCE: Duration = Duration::from_millis(100);
/// How long a script that has timed out gets to unwind and flush its files.
const GRACE: Duration = Duration::from_millis(300);
/// Ignored by default and used for nothing else, so all it does is end a blocked system call.
const WAKE: c_int = libc::SIGURG;

/// What the handlers act on.
struct Target {
    signals: Arc<Signals>,
    output: OutputHandle,
    main_thread: usize,
    started: Instant,
    timeout_message: String,
}

static TARGET: OnceLock<Target> = OnceLock::new();
/// When the unanswered Ctrl-C came, in milliseconds from the start.
static INTERRUPTED_AT: AtomicU64 = AtomicU64::new(0);
/// The exit code that [`abandon`] is on its way to, or zero.
static LEAVING_WITH: AtomicU8 = AtomicU8::new(0);

/// While `SIGCHLD` is ignored, as a parent may have left it, the system discards exit codes.
pub fn keep_exit_codes() {
    // SAFETY: the default action needs no handler.
    unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
}

/// Call it once, on the main thread.
pub fn install(vm: &Vm, timeout: Option<Duration>) -> std::io::Result<()> {
    let target = TARGET.get_or_init(|| Target {
        signals: vm.signals().clone(),
        output: vm.output.handle(),
        main_thread: current_thread(),
        started: vm.started,
        timeout_message: timeout.map_or_else(String::new, |limit| {
            format!("ks: timed out after {} s\n", limit.as_secs_f64())
        }),
    });
    // A shell ignores it for a job in the background, which Ctrl-C is not meant for.
    if !is_ignored(libc::SIGINT) {
        handle(libc::SIGINT, on_interrupt);
    }
    handle(libc::SIGABRT, on_abort);
    std::panic::set_hook(Box::new(|panic| {
        let message = panic.payload_as_str().unwrap_or("panic");
        let place = panic.location().map(|it| format!(" (at {it})")).unwrap_or_default();
        let trace = std::backtrace::Backtrace::capture();
        let is_captured = trace.status() == std::backtrace::BacktraceStatus::Captured;
        let trace = if is_captured { trace.to_string() } else { String::new() };
        abandon(FAILURE, &format!("InternalError: {message}{place}\nThis is a bug in ks.\n{trace}"))
    }));
    if let Some(limit) = timeout {
        handle(WAKE, on_wake);
        std::thread::Builder::new().stack_size(128 << 10).spawn(move || watch(target, limit))?;
    }
    Ok(())
}

pub fn timeout_message() -> &'static str {
    TARGET.get().map_or("", |target| &target.timeout_message)
}

/// Ends the process at once. Exit handlers could pull memory from under threads that still run.
pub fn exit(code: u8) -> ! {
    // SAFETY: `_exit` may be called anywhere.
    unsafe { libc::_exit(code.into()) }
}

fn watch(target: &Target, limit: Duration) {
    std::thread::sleep(limit);
    let expired = Instant::now();
    while expired.elapsed() < GRACE {
        target.signals.raise(Signal::Halt);
        signal_main_thread(target, WAKE);
        std::thread::sleep(Duration::from_millis(10));
    }
    abandon(TIMED_OUT, &target.timeout_message)
}

extern "C" fn on_interrupt(_: c_int) {
    let Some(target) = TARGET.get() else { return };
    if current_thread() != target.main_thread {
        return signal_main_thread(target, libc::SIGINT);
    }
    let now = target.started.elapsed().as_millis() as u64;
    if !target.signals.take(Signal::Interrupt) {
        INTERRUPTED_AT.store(now, SeqCst);
    } else if now - INTERRUPTED_AT.load(SeqCst) >= PATIENCE.as_millis() as u64 {
        abandon(INTERRUPTED, "InterruptException: Interrupted\n");
    }
    target.signals.raise(Signal::Interrupt);
}

/// Rust aborts when an allocation fails. A global allocator could see that sooner, but could not
/// tell it from a `try_reserve`, whose caller throws `MemoryError`.
extern "C" fn on_abort(_: c_int) {
    let message = match std::io::Error::last_os_error().raw_os_error() {
        Some(libc::ENOMEM) => "MemoryError: Out of memory: the system refused an allocation\n",
        _ => "InternalError: The process was aborted\n",
    };
    abandon(FAILURE, message)
}

extern "C" fn on_wake(_: c_int) {}

extern "C" fn on_alarm(_: c_int) {
    exit(LEAVING_WITH.load(SeqCst))
}

/// Flushes standard output, says why the process ends, and ends it, whatever state it is in.
fn abandon(code: u8, message: &str) -> ! {
    if LEAVING_WITH.swap(code, SeqCst) == 0 {
        // The flush may block on a full pipe, or on a lock that the interrupted code holds.
        handle(libc::SIGALRM, on_alarm);
        // SAFETY: `alarm` may be called anywhere.
        unsafe { libc::alarm(1) };
        TARGET.get().inspect(|target| target.output.flush());
    }
    // SAFETY: standard error stays open, and this never closes it. The lock of std's may be held.
    let stderr = ManuallyDrop::new(unsafe { File::from_raw_fd(libc::STDERR_FILENO) });
    let _ = Patient(&*stderr).write_all(message.as_bytes());
    exit(code)
}

/// Without `SA_RESTART`, so that a blocked system call returns and its caller reaches a safepoint.
fn handle(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: zeros are a valid `sigaction` with no flags, and the handler has the right signature.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler as usize;
        libc::sigaction(signal, &action, std::ptr::null_mut());
    }
}

fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

fn current_thread() -> usize {
    // SAFETY: `pthread_self` may be called anywhere.
    unsafe { libc::pthread_self() as usize }
}

fn signal_main_thread(target: &Target, signal: c_int) {
    // SAFETY: the main thread lives as long as the process.
    unsafe { libc::pthread_kill(target.main_thread as libc::pthread_t, signal) };
}
