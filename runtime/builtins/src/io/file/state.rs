//! The buffers of an open file, and what is known of the text in it.

use std::time::Instant;

use crate::io::codec::{Choice, Codec};
use crate::io::position::Landmarks;

/// What ends a line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Endings {
    Unknown,
    /// LF and CRLF.
    Feeds,
    /// CR as well.
    Returns,
}

pub(super) struct State {
    /// Bytes `start..end` of `input` were read from the file but not yet by the script.
    pub input: Vec<u8>,
    pub start: usize,
    pub end: usize,
    /// The offset in the file of `input[end]`, for error messages.
    pub offset: u64,
    pub output: Vec<u8>,
    pub codec: Codec,
    /// Set until the start of the stream has been seen or written.
    pub unsettled: Option<Choice>,
    /// The length of the byte-order mark.
    pub text_start: u64,
    pub landmarks: Landmarks,
    pub endings: Endings,
    /// When `read` stops waiting to learn the endings.
    pub deadline: Option<Instant>,
}

impl State {
    #[inline]
    pub fn unread(&self) -> &[u8] {
        &self.input[self.start..self.end]
    }

    pub fn adopt_mark(&mut self, codec: Codec) {
        (self.codec, self.text_start) = (codec, codec.mark().len() as u64);
    }
}
