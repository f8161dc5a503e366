//! The script's standard output and standard error.
//!
//! Output waits in a buffer until that fills, or until something could show it to be missing: a
//! write to standard error, a wait for input, a child process, the exit. On a terminal nothing
//! waits. The buffer is behind a mutex, uncontended in a normal run, so that a thread which must
//! end the process while the script is stuck can still deliver it, through an [`OutputHandle`].

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::os::fd::AsFd;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};
use std::time::Duration;

use crate::binding::Binding;
use crate::inherited::Patient;
use crate::{Core, Gc, Res, Thrown, Value, Vm};

/// Where an embedding program may send a standard stream.
pub type Sink = Box<dyn Write + Send>;

const CAPACITY: usize = 64 << 10;
/// How long to wait before trying again what would have blocked.
pub const RETRY_DELAY: Duration = Duration::from_millis(1);

#[derive(Default)]
struct Stdout {
    buffer: Vec<u8>,
    /// How much of the buffer has been delivered. A non-blocking pipe takes a little at a time.
    sent: usize,
    /// Opened on first use, unless the embedding program gave one.
    sink: Option<Sink>,
    is_mid_line: bool,
}

impl Stdout {
    /// Makes one attempt to write the buffer, so that a caller can attend to signals in between.
    /// Returns whether it is now empty. After an error it is, so that a failure is reported once.
    fn send(&mut self) -> io::Result<bool> {
        if self.buffer.is_empty() {
            return Ok(true);
        }
        self.is_mid_line = !self.buffer.ends_with(b"\n");
        let sink = self.sink.get_or_insert_with(process_stdout);
        match write_once(&mut *sink, &self.buffer[self.sent..]) {
            Ok(count) if self.sent + count < self.buffer.len() => {
                self.sent += count;
                if self.sent > self.buffer.len() / 2 {
                    self.buffer.drain(..std::mem::take(&mut self.sent));
                }
                Ok(false)
            }
            outcome => {
                self.sent = 0;
                self.buffer.clear();
                self.buffer.shrink_to(2 * CAPACITY);
                outcome.and_then(|_| sink.flush()).map(|()| true)
            }
        }
    }

    fn send_all(&mut self) -> io::Result<()> {
        while !self.send()? {}
        Ok(())
    }
}

/// Standard output without std's own buffer, which would copy the bytes and hide interruptions.
fn process_stdout() -> Sink {
    match io::stdout().as_fd().try_clone_to_owned() {
        Ok(descriptor) => Box::new(Patient(File::from(descriptor))),
        Err(_) => Box::new(Patient(io::stdout())),
    }
}

/// How many of `bytes`, which are not empty, one write took: none if it is worth trying again.
fn write_once(mut sink: impl Write, bytes: &[u8]) -> io::Result<usize> {
    match sink.write(bytes) {
        Ok(0) => Err(ErrorKind::WriteZero.into()),
        Err(error) if error.kind() == ErrorKind::Interrupted => Ok(0),
        Err(error) if error.kind() == ErrorKind::WouldBlock => {
            std::thread::sleep(RETRY_DELAY);
            Ok(0)
        }
        outcome => outcome,
    }
}

/// Lets another thread, or a panic hook, deliver what has been printed so far.
#[derive(Clone, Default)]
pub struct OutputHandle(Arc<Mutex<Stdout>>);

impl OutputHandle {
    /// Gives up after a moment if the script's own thread is stuck in a write, or panicked in one.
    pub fn flush(&self) {
        for _ in 0..100 {
            match self.0.try_lock() {
                Ok(mut stdout) => return drop(stdout.send_all()),
                Err(TryLockError::Poisoned(_)) => return,
                Err(TryLockError::WouldBlock) => std::thread::sleep(RETRY_DELAY),
            }
        }
    }

    fn lock(&self) -> MutexGuard<'_, Stdout> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct Output {
    stdout: OutputHandle,
    stderr: Sink,
    /// The buffer is flushed once it is longer than this.
    threshold: usize,
    /// A failure to flush where nothing could be thrown. The next flush throws it.
    failure: Option<io::Error>,
    line: String,
    /// `os.stdout` and its first value, once that module is loaded.
    variable: Option<(Gc<Binding>, Value)>,
}

impl Default for Output {
    fn default() -> Output {
        Output {
            stdout: OutputHandle::default(),
            stderr: Box::new(Patient(io::stderr())),
            threshold: if io::stdout().is_terminal() { 0 } else { CAPACITY },
            failure: None,
            line: String::new(),
            variable: None,
        }
    }
}

impl Output {
    pub fn handle(&self) -> OutputHandle {
        self.stdout.clone()
    }

    /// Whether what has been delivered ends in something other than a line break.
    pub fn is_mid_line(&self) -> bool {
        self.stdout.lock().is_mid_line
    }

    /// Sends what is printed from now on to `sink`, buffered.
    pub fn set_stdout(&mut self, sink: Sink) {
        self.flush_quietly();
        self.stdout.lock().sink = Some(sink);
        self.threshold = CAPACITY;
    }

    pub fn set_stderr(&mut self, sink: Sink) {
        self.stderr = sink;
    }

    pub fn flush_quietly(&mut self) {
        if let Err(error) = self.stdout.lock().send_all() {
            self.failure = Some(error);
        }
    }

    /// Flushes standard output first. A failure to write is ignored, having nowhere to be reported.
    /// Makes one attempt, and returns what is left for the next.
    fn write_stderr<'a>(&mut self, bytes: &'a [u8]) -> &'a [u8] {
        self.flush_quietly();
        let written = if bytes.is_empty() { Ok(0) } else { write_once(&mut self.stderr, bytes) };
        let _ = self.stderr.flush();
        written.map_or(&[], |count| &bytes[count..])
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        self.stdout.flush();
    }
}

impl Vm {
    /// Has `print` follow the variable `os.stdout`.
    pub fn follow_stdout(&mut self, variable: Gc<Binding>) {
        self.heap.keep_forever(variable.value());
        self.heap.keep_forever(variable.get());
        self.output.variable = Some((variable, variable.get()));
    }

    /// The stream that a script has put in the place of standard output.
    #[inline]
    pub fn replaced_stdout(&self) -> Option<Value> {
        let (variable, original) = self.output.variable?;
        variable.get().present().filter(|&stream| stream != original)
    }

    /// Lends an empty string to build a line in, which spares `print` an allocation.
    #[inline]
    pub fn with_line(&mut self, build: impl FnOnce(&mut Vm, &mut String) -> Res) -> Res {
        let mut line = std::mem::take(&mut self.output.line);
        let result = build(self, &mut line);
        line.clear();
        line.shrink_to(CAPACITY);
        self.output.line = line;
        result
    }

    #[inline]
    pub fn write_stdout(&mut self, bytes: &[u8]) -> Res<()> {
        let mut stdout = self.output.stdout.lock();
        stdout.buffer.extend_from_slice(bytes);
        let is_due = stdout.buffer.len() > self.output.threshold;
        drop(stdout);
        if is_due || self.output.failure.is_some() { self.flush_stdout() } else { Ok(()) }
    }

    /// Throws `ExitException` if the reader has gone, and `OSError` for any other failure.
    pub fn flush_stdout(&mut self) -> Res<()> {
        if self.deliver_stdout()? { Ok(()) } else { Err(self.exit_quietly()) }
    }

    /// Returns whether anyone is still reading.
    fn deliver_stdout(&mut self) -> Res<bool> {
        let stdout = self.output.handle();
        loop {
            let outcome = match self.output.failure.take() {
                Some(error) => Err(error),
                None if stdout.lock().buffer.is_empty() => Ok(true),
                None => self.blocking(|| stdout.lock().send()),
            };
            match outcome {
                Ok(true) => return Ok(true),
                Ok(false) => self.poll()?,
                Err(error) if error.kind() == ErrorKind::BrokenPipe => return Ok(false),
                Err(error) => {
                    let os_error = self.config.library.os_error;
                    return Err(os_error(self, &error, "Failed to write to standard output"));
                }
            }
        }
    }

    fn exit_quietly(&mut self) -> Thrown {
        match self.construct(self.core(Core::ExitException), &[Value::ZERO]) {
            Ok(exit) => self.throw(exit),
            Err(thrown) => thrown,
        }
    }

    /// Flushes standard output first. This neither throws nor lets another thread run.
    pub fn write_stderr(&mut self, text: &str) {
        let mut rest = self.output.write_stderr(text.as_bytes());
        while !rest.is_empty() {
            rest = self.output.write_stderr(rest);
        }
    }

    /// Like [`Vm::write_stderr`], but Ctrl-C ends a wait for a slow reader.
    pub fn send_stderr(&mut self, bytes: &[u8]) -> Res<()> {
        let mut rest = self.output.write_stderr(bytes);
        while !rest.is_empty() {
            self.poll()?;
            rest = self.output.write_stderr(rest);
        }
        Ok(())
    }

    /// Flushes standard output and every open file, as any way out of a script must. A reader that
    /// has gone is no error here. Call it inside [`Vm::enter`].
    pub fn shut_down(&mut self) -> Res<()> {
        let printed = self.deliver_stdout().map_err(|thrown| self.catch(thrown));
        (self.config.library.flush_all_files)(self)?;
        printed.map(drop).map_err(|exception| self.rethrow(exception))
    }
}
