//! Every signal that the process handles.
//!
//! | Signal | Stands for |
//! |---|---|
//! | `SIGINT` | Ctrl-C. It is passed on to the main thread, whose system call it must end |
//! | `SIGURG` | Nothing: it is ignored by default, so all it does is end a system call |
//! | `SIGABRT` | An abort, which is how Rust answers a failed allocation |
//! | `SIGALRM` | The end of the time for last words |
//! | `SIGPROF` | A profiler's tick |

use std::ffi::{c_int, c_void};
use std::io;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicI32, AtomicUsize};
use std::time::Duration;

use super::process::exit;
use crate::profiling::Registers;
use crate::supervision;

/// Zero, or a thread that lives as long as the process.
static MAIN_THREAD: AtomicUsize = AtomicUsize::new(0);
/// The exit code that the alarm is set for, or -1.
static LEAVING_WITH: AtomicI32 = AtomicI32::new(-1);
static TICK: OnceLock<fn(Registers)> = OnceLock::new();

/// `main` must not unwind.
pub fn become_main(main: impl FnOnce() -> u8) -> ! {
    // While `SIGCHLD` is ignored, as a parent may have left it, the system discards exit codes.
    // SAFETY: the default action needs no handler.
    unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
    MAIN_THREAD.store(current_thread(), SeqCst);
    exit(main())
}

pub fn report_interrupts_and_aborts() {
    extern "C" fn on_interrupt(_: c_int) {
        if [0, current_thread()].contains(&MAIN_THREAD.load(SeqCst)) {
            supervision::on_interrupt();
        } else {
            signal_main_thread(libc::SIGINT);
        }
    }
    // A global allocator could see a failure sooner, but could not tell it from one of
    // `try_reserve`, whose caller recovers.
    extern "C" fn on_abort(_: c_int) {
        supervision::on_abort(io::Error::last_os_error().raw_os_error() == Some(libc::ENOMEM));
    }
    // A shell ignores it for a job in the background, which Ctrl-C is not meant for.
    if !is_ignored(libc::SIGINT) {
        handle(libc::SIGINT, on_interrupt);
    }
    handle(libc::SIGABRT, on_abort);
}

pub fn wake_main_thread() {
    extern "C" fn on_wake(_: c_int) {}
    handle(libc::SIGURG, on_wake);
    signal_main_thread(libc::SIGURG);
}

/// Returns whether this was the first call. A later one changes only the code.
pub fn exit_in_a_second(code: u8) -> bool {
    extern "C" fn on_alarm(_: c_int) {
        exit(LEAVING_WITH.load(SeqCst) as u8)
    }
    let is_first = LEAVING_WITH.swap(code.into(), SeqCst) < 0;
    if is_first {
        handle(libc::SIGALRM, on_alarm);
        // SAFETY: `alarm` may be called anywhere.
        unsafe { libc::alarm(1) };
    }
    is_first
}

pub fn shield_this_thread() {
    let mut signals = std::mem::MaybeUninit::uninit();
    // SAFETY: the set is filled in before it is read.
    unsafe {
        libc::sigfillset(signals.as_mut_ptr());
        libc::sigdelset(signals.as_mut_ptr(), libc::SIGABRT);
        libc::pthread_sigmask(libc::SIG_BLOCK, signals.as_ptr(), std::ptr::null_mut());
    }
}

/// Calls `tick` each time that the process has worked for `period`, which the system may round up.
/// It runs on a thread that was working, below that thread's frames. A process has one such function
/// for life: a later call changes only the period.
///
/// # Safety
/// `tick` interrupts any code, the allocator's included. It must not allocate, wait for a lock,
/// panic, or touch what the interrupted code may be changing.
pub unsafe fn start_ticks(period: Duration, tick: fn(Registers)) -> io::Result<()> {
    extern "C" fn on_tick(_: c_int, _: *mut libc::siginfo_t, context: *mut c_void) {
        if let Some(tick) = TICK.get() {
            // SAFETY: the system passes the context that it interrupted.
            tick(registers(unsafe { &*context.cast() }));
        }
    }
    TICK.get_or_init(|| tick);
    // SAFETY: zeros are a valid `sigaction`, and the handler has the signature for `SA_SIGINFO`.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_tick as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART;
        libc::sigaction(libc::SIGPROF, &action, std::ptr::null_mut());
    }
    set_period(period)
}

/// A tick that is already on its way still comes.
pub fn stop_ticks() {
    _ = set_period(Duration::ZERO);
}

fn set_period(period: Duration) -> io::Result<()> {
    let period =
        libc::timeval { tv_sec: period.as_secs() as _, tv_usec: period.subsec_micros() as _ };
    let timer = libc::itimerval { it_interval: period, it_value: period };
    // SAFETY: `timer` is valid, and the old value may be null.
    match unsafe { libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut()) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

fn registers(context: &libc::ucontext_t) -> Registers {
    let machine = &context.uc_mcontext;
    std::cfg_select! {
        all(target_os = "linux", target_arch = "x86_64") => {
            let read = |register: c_int| machine.gregs[register as usize] as usize;
            Registers { instruction: read(libc::REG_RIP), frame: read(libc::REG_RBP) }
        }
        all(target_os = "linux", target_arch = "aarch64") => {
            Registers { instruction: machine.pc as usize, frame: machine.regs[29] as usize }
        }
        _ => {
            let _ = machine;
            Registers::default()
        }
    }
}

/// The caller's registers, on a processor for which there is no assembly to save them.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
#[inline(always)]
pub fn current_context() -> std::mem::MaybeUninit<libc::ucontext_t> {
    let mut context = std::mem::MaybeUninit::zeroed();
    // SAFETY: `context` is a valid place for the registers.
    unsafe { libc::getcontext(context.as_mut_ptr()) };
    context
}

/// Without `SA_RESTART`, so that a blocked system call returns and its caller reaches a safepoint.
fn handle(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: zeros are a valid `sigaction` with no flags, and each handler in this file may
    // interrupt any code.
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

fn signal_main_thread(signal: c_int) {
    if let thread @ 1.. = MAIN_THREAD.load(SeqCst) {
        // SAFETY: the main thread lives as long as the process.
        unsafe { libc::pthread_kill(thread as libc::pthread_t, signal) };
    }
}
