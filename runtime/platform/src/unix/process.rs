//! This process and its children: what it inherited, what they used, and how they end.

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, FromRawFd};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

pub use rustix::process::Signal;
use rustix::process::{Pid, kill_process};

use crate::error::Failure;
use crate::process::{Exit, Usage};

pub const KILL: Signal = Signal::KILL;

pub fn copy_inherited(number: i32) -> io::Result<File> {
    match number {
        0 => io::stdin().as_fd().try_clone_to_owned().map(File::from),
        1 => io::stdout().as_fd().try_clone_to_owned().map(File::from),
        2 => io::stderr().as_fd().try_clone_to_owned().map(File::from),
        _ => copy_passed(number),
    }
}

/// What Rust code in this process opens is marked close-on-exec, and what was inherited cannot be.
fn copy_passed(number: i32) -> io::Result<File> {
    // SAFETY: this takes any number, and only reads its flags.
    let flags = unsafe { libc::fcntl(number, libc::F_GETFD) };
    if flags < 0 || flags & libc::FD_CLOEXEC != 0 {
        return Err(Failure::NotOpen.into());
    }
    // SAFETY: this takes any number, and leaves its descriptor as it is.
    match unsafe { libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 3) } {
        ..0 => Err(io::Error::last_os_error()),
        // SAFETY: the copy is open, and nothing else has its number.
        copy => Ok(unsafe { File::from_raw_fd(copy) }),
    }
}

pub fn thread_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `time` is a valid place, and `clock_gettime` may be called anywhere.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// Runs no exit handlers.
pub fn exit(code: u8) -> ! {
    // SAFETY: `_exit` may be called anywhere.
    unsafe { libc::_exit(code.into()) }
}

pub fn shell_command(line: &OsStr) -> Command {
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(line);
    command
}

pub fn exit_of(status: ExitStatus) -> Exit {
    status.code().map_or_else(|| Exit::Killed(status.signal().unwrap_or(1)), Exit::Code)
}

pub fn signal_from_number(number: i32) -> Option<Signal> {
    Signal::from_named_raw(number)
}

pub fn send(child: &Child, signal: Signal) -> io::Result<()> {
    Ok(kill_process(Pid::from_child(child), signal)?)
}

pub fn wait_with_usage(child: Child) -> io::Result<(Exit, Usage)> {
    // SAFETY: zeros are a valid `rusage`.
    let (mut status, mut usage) = (0, unsafe { std::mem::zeroed::<libc::rusage>() });
    // SAFETY: both pointers are to valid places for the answers.
    while unsafe { libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage) } < 0 {
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
    let peak_bytes = usage.ru_maxrss as u64 * unit;
    Ok((exit_of(ExitStatus::from_raw(status)), Usage { peak_bytes }))
}
