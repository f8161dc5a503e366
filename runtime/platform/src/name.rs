//! The system's names as bytes: those of files, arguments and environment variables. A name that is
//! Unicode has its UTF-8 for bytes.

use std::ffi::{OsStr, OsString};

use crate::sys;

#[inline]
pub fn as_bytes(name: &OsStr) -> &[u8] {
    name.as_encoded_bytes()
}

/// The inverse of [`as_bytes`].
pub fn from_bytes(bytes: Vec<u8>) -> OsString {
    sys::file::name_from_bytes(bytes)
}

/// Whether the byte ends a part of a path.
pub fn is_separator(byte: &u8) -> bool {
    std::path::is_separator(char::from(*byte))
}
