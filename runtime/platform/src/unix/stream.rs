//! Streams are descriptors, and `poll` waits for them.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
pub use std::os::fd::{AsFd as Borrowed, OwnedFd as Owned};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

use crate::stream::Readiness;

pub fn number(file: &File) -> i32 {
    file.as_raw_fd()
}

pub fn set_blocking(stream: &impl AsFd, blocks: bool) -> io::Result<()> {
    Ok(rustix::io::ioctl_fionbio(stream, !blocks)?)
}

pub fn takes_escapes(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

fn polled(stream: &impl AsFd, readiness: Readiness) -> PollFd<'_> {
    let flags = match readiness {
        Readiness::Readable => PollFlags::IN,
        Readiness::Writable => PollFlags::OUT,
    };
    PollFd::new(stream, flags)
}

pub fn wait_for(stream: &impl AsFd, readiness: Readiness) -> io::Result<()> {
    poll(&mut [polled(stream, readiness)], None)?;
    Ok(())
}

pub fn wait_for_any(awaited: &[(&File, Readiness)], timeout: Duration) -> Vec<bool> {
    let mut all: Vec<_> = awaited.iter().map(|&(file, wanted)| polled(file, wanted)).collect();
    // Being interrupted only makes the wait shorter.
    _ = poll(&mut all, Some(&Timespec::try_from(timeout).unwrap_or_default()));
    all.iter().map(|it| !it.revents().is_empty()).collect()
}

pub fn write_stdout(bytes: &[u8]) {
    write_directly(rustix::stdio::stdout(), bytes);
}

pub fn write_stderr(bytes: &[u8]) {
    write_directly(rustix::stdio::stderr(), bytes);
}

/// Writes as much as it can, with no lock and no allocation, so a signal handler may call it.
fn write_directly(stream: BorrowedFd, mut bytes: &[u8]) {
    while !bytes.is_empty() {
        match rustix::io::write(stream, bytes) {
            Ok(count @ 1..) => bytes = &bytes[count..],
            Err(Errno::INTR) => {}
            Err(Errno::AGAIN) => _ = wait_for(&stream, Readiness::Writable),
            _ => return,
        }
    }
}
