//! The buffer in front of standard output.
//!
//! It is behind a mutex, uncontended in a normal run, so that whoever must end the process while
//! its writer is stuck can still deliver it: see [`abandon`](crate::supervision::abandon).

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};

use crate::stream::{self, Patient, RETRY_DELAY, write_once};
use crate::sys;

/// Where a standard stream may be sent instead.
pub type Sink = Box<dyn Write + Send>;

/// How much is worth collecting for one write.
pub const CAPACITY: usize = 64 << 10;

#[derive(Default)]
pub struct Buffer {
    bytes: Vec<u8>,
    /// How many of the bytes have been delivered. A non-blocking pipe takes a little at a time.
    sent: usize,
    /// Opened on first use, unless it is redirected.
    sink: Option<Sink>,
    is_redirected: bool,
    is_mid_line: bool,
}

impl Buffer {
    /// Returns how long the buffer has become.
    #[inline]
    pub fn push(&mut self, bytes: &[u8]) -> usize {
        self.bytes.extend_from_slice(bytes);
        self.bytes.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// Whether what has been delivered ends in something other than a line break.
    pub fn is_mid_line(&self) -> bool {
        self.is_mid_line
    }

    pub fn redirect(&mut self, sink: Sink) {
        (self.sink, self.is_redirected) = (Some(sink), true);
    }

    /// Makes one attempt to write the buffer, so that a caller can attend to signals in between.
    /// Returns whether it is now empty. After an error it is, so that a failure is reported once.
    pub fn send(&mut self) -> io::Result<bool> {
        if self.bytes.is_empty() {
            return Ok(true);
        }
        self.is_mid_line = !self.bytes.ends_with(b"\n");
        let sink = self.sink.get_or_insert_with(process_stdout);
        match write_once(&mut *sink, &self.bytes[self.sent..]) {
            Ok(count) if self.sent + count < self.bytes.len() => {
                self.sent += count;
                if self.sent > self.bytes.len() / 2 {
                    self.bytes.drain(..std::mem::take(&mut self.sent));
                }
                Ok(false)
            }
            outcome => {
                self.sent = 0;
                self.bytes.clear();
                self.bytes.shrink_to(2 * CAPACITY);
                outcome.and_then(|_| sink.flush()).map(|()| true)
            }
        }
    }

    pub fn send_all(&mut self) -> io::Result<()> {
        while !self.send()? {}
        Ok(())
    }
}

/// Standard output without std's own buffer, which would copy the bytes and hide interruptions.
fn process_stdout() -> Sink {
    match stream::inherited(1) {
        Ok(file) => Box::new(Patient(file)),
        Err(_) => Box::new(Patient(io::stdout())),
    }
}

/// A handle to one buffer. Its clones share that.
#[derive(Clone, Default)]
pub struct Stdout(Arc<Mutex<Buffer>>);

impl Stdout {
    #[inline]
    pub fn lock(&self) -> MutexGuard<'_, Buffer> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives up after a moment if another thread is stuck in a write, or panicked in one.
    pub fn flush(&self) {
        if let Some(mut buffer) = self.lock_soon() {
            _ = buffer.send_all();
        }
    }

    /// Like [`Stdout::flush`], at any point of any thread. It neither allocates nor frees, and so
    /// calls no sink: output that was redirected is lost.
    pub(crate) fn rescue(&self) {
        if let Some(mut buffer) = self.lock_soon().filter(|buffer| !buffer.is_redirected) {
            sys::stream::write_stdout(&buffer.bytes[buffer.sent..]);
            buffer.sent = 0;
            buffer.bytes.clear();
        }
    }

    fn lock_soon(&self) -> Option<MutexGuard<'_, Buffer>> {
        for _ in 0..100 {
            match self.0.try_lock() {
                Ok(buffer) => return Some(buffer),
                Err(TryLockError::Poisoned(_)) => break,
                Err(TryLockError::WouldBlock) => std::thread::sleep(RETRY_DELAY),
            }
        }
        None
    }
}
