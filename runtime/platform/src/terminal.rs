//! What a terminal can do. Whether a stream is one at all, `std` knows.

use std::io::IsTerminal;

use crate::sys;

/// Whether the stream is a terminal that takes escape sequences.
pub fn takes_escapes(stream: &impl IsTerminal) -> bool {
    sys::stream::takes_escapes(stream)
}
