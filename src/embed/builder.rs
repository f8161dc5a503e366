//! The options of a `Vm`.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use ksjit_runtime::output::Sink;

use super::output::Guarded;
use super::{Error, Result, Vm};
use crate::engine::{Engine, Options};
use crate::jit;

/// When script code is compiled to native code. Results are the same in every mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum JitMode {
    /// Hot code is compiled on a background thread.
    #[default]
    On,
    /// Everything is interpreted.
    Off,
    /// Code is compiled almost at once, on the script's thread, so runs are repeatable.
    Eager,
}

/// Makes a [`Vm`] with options. It can be sent to the thread that is to own the `Vm`.
///
/// ```
/// use std::time::Duration;
/// use ksjit::{JitMode, Vm};
///
/// let vm = Vm::builder()
///     .jit(JitMode::Eager)
///     .max_heap(64 << 20)
///     .timeout(Duration::from_secs(30))
///     .build()?;
/// assert_eq!(vm.eval::<i64>("6 * 7")?, 42);
/// # Ok::<(), ksjit::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Builder {
    options: Options,
    timeout: Option<Duration>,
    stdout: Option<Sink>,
    stderr: Option<Sink>,
}

impl Builder {
    /// Chooses when code is compiled. The default is [`JitMode::On`].
    pub fn jit(mut self, mode: JitMode) -> Builder {
        self.options.jit.mode = match mode {
            JitMode::On => jit::Mode::On,
            JitMode::Off => jit::Mode::Off,
            JitMode::Eager => jit::Mode::Eager,
        };
        self
    }

    /// Sets how many calls or loop turns make code hot, in place of the mode's own number.
    pub fn jit_threshold(mut self, count: u32) -> Builder {
        self.options.jit.threshold = Some(count.max(1));
        self
    }

    /// Limits the heap; a script that needs more gets a `MemoryError`. The default is three
    /// quarters of the memory available to the process.
    ///
    /// ```
    /// let vm = ksjit::Vm::builder().max_heap(16 << 20).build()?;
    /// assert_eq!(vm.run("[0] * 10 ** 8").unwrap_err().type_name(), "MemoryError");
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn max_heap(mut self, bytes: usize) -> Builder {
        self.options.max_heap = Some(bytes);
        self
    }

    /// Limits each call into the `Vm`, with all that it calls in turn, to this much real time. Then
    /// the script is [halted](crate::InterruptHandle::halt). By default there is no limit.
    ///
    /// A system call, a Rust closure or one huge operation on ints is not cut short: the script
    /// stops when that returns.
    ///
    /// ```
    /// let vm = ksjit::Vm::builder().timeout(std::time::Duration::from_millis(20)).build()?;
    /// assert_eq!(vm.run("while true {}").unwrap_err().kind(), ksjit::ErrorKind::TimedOut);
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn timeout(mut self, limit: Duration) -> Builder {
        self.timeout = Some(limit);
        self
    }

    /// Sends the script's standard output to `writer`, such as a [`Capture`](crate::Capture).
    /// Output is buffered, and all of it is delivered before a call into the `Vm` returns.
    pub fn stdout(mut self, writer: impl Write + Send + 'static) -> Builder {
        self.stdout = Some(Box::new(Guarded(writer)));
        self
    }

    /// Sends the script's standard error to `writer`, unbuffered.
    pub fn stderr(mut self, writer: impl Write + Send + 'static) -> Builder {
        self.stderr = Some(Box::new(Guarded(writer)));
        self
    }

    /// Sets `os.argv`: the script's name, then its arguments. By default it is empty.
    ///
    /// ```
    /// let vm = ksjit::Vm::builder().argv(["greet.ks", "Ada"]).build()?;
    /// assert_eq!(vm.eval::<String>("import os; os.argv[1]")?, "Ada");
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn argv(mut self, words: impl IntoIterator<Item = impl Into<String>>) -> Builder {
        self.options.argv = words.into_iter().map(Into::into).collect();
        self
    }

    /// Adds a folder for `import` to look in, after those added before. By default there are none.
    pub fn search_path(mut self, folder: impl Into<PathBuf>) -> Builder {
        self.options.search_path.push(folder.into());
        self
    }

    /// Makes the `Vm`.
    ///
    /// # Errors
    ///
    /// If the system will not reserve the address space, or start the timeout's thread.
    pub fn build(self) -> Result<Vm> {
        let mut engine = Engine::new(self.options).ok_or_else(|| {
            Error::new("MemoryError", "The system would not reserve memory for the runtime")
        })?;
        engine.enter(|runtime| {
            self.stdout.into_iter().for_each(|sink| runtime.output.set_stdout(sink));
            self.stderr.into_iter().for_each(|sink| runtime.output.set_stderr(sink));
        });
        Vm::owning(engine, self.timeout)
    }
}

impl std::fmt::Debug for Builder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Builder")
            .field("jit", &self.options.jit.mode)
            .field("max_heap", &self.options.max_heap)
            .field("timeout", &self.timeout)
            .finish_non_exhaustive()
    }
}
