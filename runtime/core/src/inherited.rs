//! The descriptors that the process was started with, and how to use one whatever its flags.
//!
//! The flags belong to the open file, which the parent and its other children share. So any of them
//! may have made a pipe non-blocking, and to change that back would be to change it for them too.

use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, FromRawFd, OwnedFd};

use rustix::event::{PollFd, PollFlags, poll};

/// A copy that shares the position and the flags of what a shell passed, as with `3>>log`. What
/// Rust code in this process opens is marked close-on-exec, and what was inherited cannot be.
pub fn copy(number: i32) -> io::Result<OwnedFd> {
    // SAFETY: this takes any number, and only reads its flags.
    let flags = unsafe { libc::fcntl(number, libc::F_GETFD) };
    if flags < 0 || flags & libc::FD_CLOEXEC != 0 {
        return Err(io::Error::from_raw_os_error(libc::EBADF));
    }
    // SAFETY: this takes any number, and leaves its descriptor as it is.
    match unsafe { libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 3) } {
        ..0 => Err(io::Error::last_os_error()),
        // SAFETY: the copy is open, and nothing else has its number.
        copy => Ok(unsafe { OwnedFd::from_raw_fd(copy) }),
    }
}

/// A stream that waits when it is not ready, even if it is non-blocking. A signal ends the wait
/// with [`ErrorKind::Interrupted`], as it does on one that blocks.
pub struct Patient<S>(pub S);

impl<S: AsFd> Patient<S> {
    fn retry<T>(
        &mut self,
        readiness: PollFlags,
        mut attempt: impl FnMut(&mut S) -> io::Result<T>,
    ) -> io::Result<T> {
        loop {
            match attempt(&mut self.0) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    poll(&mut [PollFd::new(&self.0, readiness)], None)?;
                }
                outcome => return outcome,
            }
        }
    }
}

impl<S: AsFd + Read> Read for Patient<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.retry(PollFlags::IN, |stream| stream.read(buffer))
    }
}

impl<S: AsFd + Write> Write for Patient<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(PollFlags::OUT, |stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.retry(PollFlags::OUT, S::flush)
    }
}

/// For a library that gives up on a stream that is not ready. A shell does this to its terminal too.
pub fn make_blocking(stream: impl AsFd) -> io::Result<()> {
    Ok(rustix::io::ioctl_fionbio(stream, false)?)
}
