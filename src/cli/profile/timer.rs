//! The timer and its signal. It counts processor time, so it leaves a script that waits alone.

use std::ffi::{c_int, c_void};
use std::io;
use std::sync::{Arc, OnceLock};

use ksjit::internals::jit::profile::{Registers, Sampler};

/// The system rounds this up to its own tick, which is often 4 ms.
const PERIOD_MICROSECONDS: libc::suseconds_t = 1000;

static SAMPLER: OnceLock<Arc<Sampler>> = OnceLock::new();

/// The sampler's `Vm` must live as long as the process.
pub fn start(sampler: Arc<Sampler>) -> io::Result<()> {
    SAMPLER.get_or_init(|| sampler);
    // SAFETY: zeros are a valid `sigaction`, and the handler has the signature for `SA_SIGINFO`.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_tick as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART;
        libc::sigaction(libc::SIGPROF, &action, std::ptr::null_mut());
    }
    set_period(PERIOD_MICROSECONDS)
}

pub fn stop() {
    let _ = set_period(0);
}

fn set_period(microseconds: libc::suseconds_t) -> io::Result<()> {
    let period = libc::timeval { tv_sec: 0, tv_usec: microseconds };
    let timer = libc::itimerval { it_interval: period, it_value: period };
    // SAFETY: `timer` is valid, and the old value may be null.
    match unsafe { libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut()) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

extern "C" fn on_tick(_: c_int, _: *mut libc::siginfo_t, context: *mut c_void) {
    if let Some(sampler) = SAMPLER.get() {
        // SAFETY: the `Vm` is never dropped, and the system passes the context that it interrupted.
        unsafe { sampler.sample(registers(&*context.cast())) };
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
        // Time in native code then goes to the line that entered it.
        _ => {
            let _ = machine;
            Registers::default()
        }
    }
}
