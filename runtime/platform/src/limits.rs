//! How much of the machine this process may use.

use std::sync::OnceLock;

use crate::sys;

/// The limit on the process's address space, if it has one.
pub fn address_space() -> Option<usize> {
    sys::memory::address_space_limit()
}

/// The machine's memory, or the limit of a container that the process is in if that is less.
pub fn memory() -> usize {
    static BYTES: OnceLock<usize> = OnceLock::new();
    *BYTES.get_or_init(sys::memory::available_bytes)
}
