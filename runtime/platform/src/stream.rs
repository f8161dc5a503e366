//! Open files, pipes and terminals: those that the process was started with, and how to wait for one.
//!
//! Whether a stream blocks is shared with the parent and its other children. So any of them may have
//! made a pipe non-blocking, and to change that back would be to change it for them too.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::time::Duration;

use crate::sys;

/// How long to wait before trying again what would have blocked.
pub const RETRY_DELAY: Duration = Duration::from_millis(1);

/// Anything of `std` that stands for a stream of the system's.
pub trait Stream: sys::stream::Borrowed {}

impl<S: sys::stream::Borrowed> Stream for S {}

/// A file, an end of a pipe, or one of a child's standard streams.
pub trait IntoFile {
    fn into_file(self) -> File;
}

impl<S: Into<sys::stream::Owned>> IntoFile for S {
    fn into_file(self) -> File {
        File::from(self.into())
    }
}

/// What scripts call an open file. No other has the same number, and 0 to 2 are the standard streams.
pub fn number(file: &File) -> i32 {
    sys::stream::number(file)
}

/// A copy of a stream that the process was started with: a standard one, or one that a shell passed
/// as with `3>>log`. It shares the position. What the process opened by itself is refused.
pub fn inherited(number: i32) -> io::Result<File> {
    sys::process::copy_inherited(number)
}

/// A stream that does not block fails with [`ErrorKind::WouldBlock`] when it is not ready.
pub fn set_blocking(stream: &impl Stream, blocks: bool) -> io::Result<()> {
    sys::stream::set_blocking(stream, blocks)
}

#[derive(Clone, Copy, Debug)]
pub enum Readiness {
    Readable,
    Writable,
}

/// Waits up to `timeout` for any of the files, and says of each whether it is ready. One that has
/// ended or failed is. Ctrl-C cuts the wait short.
pub fn wait_for_any(awaited: &[(&File, Readiness)], timeout: Duration) -> Vec<bool> {
    sys::stream::wait_for_any(awaited, timeout)
}

/// How many of `bytes`, which are not empty, one write took: none if it is worth trying again.
pub fn write_once(mut sink: impl Write, bytes: &[u8]) -> io::Result<usize> {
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

/// A stream that waits when it is not ready, even if it is non-blocking. Ctrl-C ends the wait with
/// [`ErrorKind::Interrupted`], as it does on one that blocks.
pub struct Patient<S>(pub S);

impl<S: Stream> Patient<S> {
    fn retry<T>(
        &mut self,
        readiness: Readiness,
        mut attempt: impl FnMut(&mut S) -> io::Result<T>,
    ) -> io::Result<T> {
        loop {
            match attempt(&mut self.0) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    sys::stream::wait_for(&self.0, readiness)?;
                }
                outcome => return outcome,
            }
        }
    }
}

impl<S: Stream + Read> Read for Patient<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.retry(Readiness::Readable, |stream| stream.read(buffer))
    }
}

impl<S: Stream + Write> Write for Patient<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(Readiness::Writable, |stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.retry(Readiness::Writable, S::flush)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_end_of_a_pipe_is_ready_by_itself() {
        let (reader, writer) = io::pipe().unwrap();
        let (reader, writer) = (reader.into_file(), writer.into_file());
        let both = [(&reader, Readiness::Readable), (&writer, Readiness::Writable)];
        assert_eq!(wait_for_any(&both, Duration::ZERO), [false, true]);
        (&writer).write_all(b"x").unwrap();
        assert_eq!(wait_for_any(&both, Duration::ZERO), [true, true]);
    }

    #[test]
    fn what_the_process_opened_is_not_inherited() {
        let file = io::pipe().unwrap().0.into_file();
        assert!(inherited(number(&file)).is_err());
        assert!(inherited(-1).is_err());
        assert!(number(&inherited(2).unwrap()) > 2);
    }
}
