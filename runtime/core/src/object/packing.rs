//! How a list holds ints of up to 64 bits as bare words, with no cell for each.
//!
//! Native code *packs* a list of ints in which it keeps storing wide ones. Only indexing, stepping
//! and pushing work on the words. Anything else that needs the items *unpacks* the list first, which
//! gives the wide ones cells again, and leaves an ordinary list of anything.

use crate::binding::Subject;
use crate::{Trusted, Value, Vm};

/// Each is the whole `detail` of a packed list's header. Its low bits say `Elements::Anything`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Packing {
    Signed = Packing::BIT | 3,
    Unsigned = Packing::BIT | 7,
}

impl Packing {
    /// Set in the `detail` of every packed list.
    pub const BIT: u8 = 8;

    #[inline(always)]
    pub fn from_bits(detail: u8) -> Option<Packing> {
        let is_signed = detail == Packing::Signed as u8;
        (detail & Packing::BIT != 0).then_some(if is_signed {
            Packing::Signed
        } else {
            Packing::Unsigned
        })
    }

    /// `None` unless the value is a plain int that fits.
    #[inline]
    pub(super) fn word_of(self, value: Value) -> Option<u64> {
        let n = value.as_fixed()?;
        (self.int_of(n as u64) == n).then_some(n as u64)
    }

    #[inline]
    pub(super) fn int_of(self, word: u64) -> i128 {
        match self {
            Packing::Signed => (word as i64).into(),
            Packing::Unsigned => word.into(),
        }
    }
}

impl Vm {
    /// Until this holds no list is packed, and native code need not look.
    pub fn may_pack_lists(&self) -> bool {
        self.may_pack_lists.get()
    }

    pub fn allow_packed_lists(&mut self, _: Trusted) {
        if !self.may_pack_lists.replace(true) {
            self.break_assumptions(Subject::NoPackedLists);
        }
    }

    /// Unpacking cannot fail, and takes up to three times the room of the words again. So words are
    /// given room only while a quarter of the heap would hold them all. The same goes for room that
    /// a list may never use.
    pub(super) fn can_spare(&self, words: usize) -> bool {
        let bytes = words.saturating_mul(8);
        self.heap.used_bytes().saturating_add(bytes) <= self.heap.limit() / 4
            && self.heap.has_room(bytes)
    }
}
