//! Gives every run the same standard input.
//!
//! Input is recorded as the runs take it, not read ahead: it may be endless, or a pipe that is
//! never closed and that the script never reads.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::process::ChildStdin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

pub struct Replay {
    recorded: File,
    fresh: Receiver<Vec<u8>>,
}

impl Replay {
    pub fn new(mut source: impl Read + Send + 'static) -> io::Result<Replay> {
        let (sender, fresh) = mpsc::sync_channel(1);
        std::thread::Builder::new().spawn(move || {
            let mut buffer = vec![0; 64 << 10];
            while let Ok(count @ 1..) = source.read(&mut buffer)
                && sender.send(buffer[..count].to_vec()).is_ok()
            {}
        })?;
        Ok(Replay { recorded: tempfile::tempfile()?, fresh })
    }

    /// Writes the input from its start, until it or the child ends.
    pub fn feed(&mut self, mut pipe: ChildStdin, has_ended: &AtomicBool) -> io::Result<()> {
        match self.copy(&mut pipe, has_ended) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            outcome => outcome,
        }
    }

    fn copy(&mut self, pipe: &mut ChildStdin, has_ended: &AtomicBool) -> io::Result<()> {
        self.recorded.rewind()?;
        io::copy(&mut self.recorded, pipe)?;
        while !has_ended.load(Ordering::Relaxed) {
            match self.fresh.recv_timeout(Duration::from_millis(20)) {
                Ok(chunk) => {
                    self.recorded.write_all(&chunk)?;
                    pipe.write_all(&chunk)?;
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        Ok(())
    }
}
