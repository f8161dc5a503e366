//! The script's standard output and standard error.

use std::io::Write;

use crate::{Res, Vm};

#[derive(Default)]
pub struct Output {
    buffer: Vec<u8>,
}

impl Vm {
    pub fn write_stdout(&mut self, bytes: &[u8]) -> Res<()> {
        self.output.buffer.extend_from_slice(bytes);
        if self.output.buffer.len() > 1 << 16 { self.flush_stdout() } else { Ok(()) }
    }

    pub fn flush_stdout(&mut self) -> Res<()> {
        let _ = std::io::stdout().write_all(&std::mem::take(&mut self.output.buffer));
        let _ = std::io::stdout().flush();
        Ok(())
    }

    /// Flushes standard output first. A failure to write is ignored, having nowhere to be reported.
    pub fn write_stderr(&mut self, text: &str) {
        let _ = self.flush_stdout();
        let _ = std::io::stderr().write_all(text.as_bytes());
    }
}
