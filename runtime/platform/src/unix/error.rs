//! The numbers of `errno`.

use std::io::{self, ErrorKind};

use crate::error::Failure;

pub fn from_failure(failure: Failure) -> io::Error {
    io::Error::from_raw_os_error(match failure {
        Failure::NotOpen => libc::EBADF,
        Failure::IsDirectory => libc::EISDIR,
        Failure::InvalidArgument => libc::EINVAL,
    })
}

pub fn number(error: &io::Error) -> i32 {
    // The standard library refuses some requests itself, such as a path with a NUL in it.
    error.raw_os_error().unwrap_or(match error.kind() {
        ErrorKind::NotFound => libc::ENOENT,
        ErrorKind::PermissionDenied => libc::EACCES,
        ErrorKind::AlreadyExists => libc::EEXIST,
        ErrorKind::BrokenPipe => libc::EPIPE,
        ErrorKind::InvalidInput => libc::EINVAL,
        ErrorKind::OutOfMemory => libc::ENOMEM,
        _ => libc::EIO,
    })
}

pub fn is_out_of_files(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE))
}
