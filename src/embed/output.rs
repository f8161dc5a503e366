//! Where a script's output can be sent.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use super::function::drop_quietly;
use super::lock;

/// A buffer that collects a script's output. Clones share it, and it has no limit on its size.
///
/// ```
/// let output = ksjit::Capture::new();
/// let vm = ksjit::Vm::builder().stdout(output.clone()).build()?;
/// vm.run("print('six times seven is', 6 * 7)")?;
/// assert_eq!(output.take(), "six times seven is 42\n");
/// assert_eq!(output.take(), "");
/// # Ok::<(), ksjit::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Capture(Arc<Mutex<Vec<u8>>>);

impl Capture {
    /// An empty buffer.
    pub fn new() -> Capture {
        Capture::default()
    }

    /// Empties the buffer and gives its text, with `U+FFFD` for anything that is not UTF-8.
    pub fn take(&self) -> String {
        String::from_utf8_lossy(&self.take_bytes()).into_owned()
    }

    /// Empties the buffer and gives its bytes.
    pub fn take_bytes(&self) -> Vec<u8> {
        std::mem::take(&mut lock(&self.0))
    }
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut buffer = lock(&self.0);
        buffer.try_reserve(bytes.len())?;
        buffer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Turns a writer's panic into an error, since `print` calls it from under native frames.
pub(super) struct Guarded<W>(pub W);

fn guard<T>(work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    // An error of the writer's own type would run more of its code when shown or dropped.
    let plain = |error: io::Error| match error.get_ref() {
        Some(inner) => io::Error::new(error.kind(), inner.to_string()),
        None => error,
    };
    catch_unwind(AssertUnwindSafe(|| work().map_err(plain))).unwrap_or_else(|panic| {
        drop_quietly(panic);
        Err(io::Error::other("the writer panicked"))
    })
}

impl<W: Write> Write for Guarded<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        guard(|| self.0.write(bytes)).map(|count| count.min(bytes.len()))
    }

    fn flush(&mut self) -> io::Result<()> {
        guard(|| self.0.flush())
    }
}
