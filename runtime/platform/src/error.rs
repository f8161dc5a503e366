//! The system's errors: their numbers, which scripts see, and their words.

use std::io;

use crate::sys;

/// A failure that the runtime finds by itself, and reports just as the system would have.
#[derive(Clone, Copy, Debug)]
pub enum Failure {
    NotOpen,
    IsDirectory,
    InvalidArgument,
}

impl From<Failure> for io::Error {
    fn from(failure: Failure) -> io::Error {
        sys::error::from_failure(failure)
    }
}

/// The error's number in C's `errno`. One that did not come from the system gets the nearest.
pub fn number(error: &io::Error) -> i32 {
    sys::error::number(error)
}

/// The system's words for an error, without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    let suffix = error.raw_os_error().map(|code| format!(" (os error {code})"));
    suffix.and_then(|suffix| text.strip_suffix(&suffix)).unwrap_or(&text).to_owned()
}

/// Whether the process, or the whole system, can have no more files open.
pub fn is_out_of_files(error: &io::Error) -> bool {
    sys::error::is_out_of_files(error)
}
