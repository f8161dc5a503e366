//! A profiler's tick, which stops a thread between any two instructions and shows its registers.
//!
//! The timer counts processor time, so it leaves a process that waits alone.

use std::time::Duration;

use crate::sys;
pub use crate::sys::signals::{start_ticks, stop_ticks};

/// Those of the interrupted code, or zeros where they cannot be read.
#[derive(Clone, Copy, Debug, Default)]
pub struct Registers {
    pub instruction: usize,
    pub frame: usize,
}

/// The processor time that this thread has used. A tick may ask for it.
pub fn thread_time() -> Duration {
    sys::process::thread_time()
}
