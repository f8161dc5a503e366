//! The script's standard output and standard error.
//!
//! Output waits in a buffer until that fills, or until something could show it to be missing: a
//! write to standard error, a wait for input, a child process, the exit. On a terminal nothing
//! waits.

use std::io::{self, ErrorKind, IsTerminal};

pub use ksjit_platform::stdout::Sink;
use ksjit_platform::stdout::{CAPACITY, Stdout};
use ksjit_platform::stream::{Patient, write_once};

use crate::binding::Binding;
use crate::{Core, Gc, Res, Thrown, Value, Vm};

pub struct Output {
    stdout: Stdout,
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
            stdout: Stdout::default(),
            stderr: Box::new(Patient(io::stderr())),
            threshold: if io::stdout().is_terminal() { 0 } else { CAPACITY },
            failure: None,
            line: String::new(),
            variable: None,
        }
    }
}

impl Output {
    pub fn handle(&self) -> Stdout {
        self.stdout.clone()
    }

    /// Whether what has been delivered ends in something other than a line break.
    pub fn is_mid_line(&self) -> bool {
        self.stdout.lock().is_mid_line()
    }

    /// Sends what is printed from now on to `sink`, buffered.
    pub fn set_stdout(&mut self, sink: Sink) {
        self.flush_quietly();
        self.stdout.lock().redirect(sink);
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
        let is_due = self.output.stdout.lock().push(bytes) > self.output.threshold;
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
                None if stdout.lock().is_empty() => Ok(true),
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
