//! Child processes: starting one through the shell, signalling it, and learning how it ended.

use std::ffi::OsStr;
use std::io;
use std::process::{Child, Command, ExitStatus};

use crate::sys;

/// Has the system's shell run a line.
pub fn shell_command(line: &OsStr) -> Command {
    sys::process::shell_command(line)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// It ended by itself.
    Code(i32),
    /// It was ended from outside, by the [`Signal`] with this number.
    Killed(i32),
}

impl From<ExitStatus> for Exit {
    fn from(status: ExitStatus) -> Exit {
        sys::process::exit_of(status)
    }
}

/// A message to another process, which scripts name by number.
#[derive(Clone, Copy, Debug)]
pub struct Signal(sys::process::Signal);

impl Signal {
    /// Ends the process at once.
    pub const KILL: Signal = Signal(sys::process::KILL);

    /// `None` if this system has no such signal.
    pub fn from_number(number: i32) -> Option<Signal> {
        sys::process::signal_from_number(number).map(Signal)
    }

    /// Does nothing if the child has ended, since its id may then be another process's.
    pub fn send(self, child: &mut Child) -> io::Result<()> {
        match child.try_wait()? {
            Some(_) => Ok(()),
            None => sys::process::send(child, self.0),
        }
    }
}

/// What a process used in all its life.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// The most that was resident at once.
    pub peak_bytes: u64,
}

/// Like [`Child::wait`], for a child that has not been waited for.
pub fn wait_with_usage(mut child: Child) -> io::Result<(Exit, Usage)> {
    drop(child.stdin.take());
    sys::process::wait_with_usage(child)
}

#[cfg(test)]
mod tests {
    use std::process::Stdio;

    use super::*;

    #[test]
    fn a_child_tells_how_it_ended() {
        let child = shell_command("exit 3".as_ref()).spawn().unwrap();
        let (exit, usage) = wait_with_usage(child).unwrap();
        assert_eq!(exit, Exit::Code(3));
        assert!(usage.peak_bytes > 64 << 10);

        let mut child = shell_command("read line".as_ref()).stdin(Stdio::piped()).spawn().unwrap();
        Signal::KILL.send(&mut child).unwrap();
        assert_eq!(Exit::from(child.wait().unwrap()), Exit::Killed(9));
        Signal::KILL.send(&mut child).unwrap();
    }
}
