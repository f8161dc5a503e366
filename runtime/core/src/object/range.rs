//! Ranges and slices: three values each.

use crate::heap::{Gc, Header, Kind};
use crate::{Core, Value, Vm};

/// Its parts are plain ints of any size, and the step is not zero.
#[repr(C)]
pub struct Range {
    header: Header,
    pub start: Value,
    pub end: Value,
    pub step: Value,
}

/// Its parts are any values, `none` where they were left out.
#[repr(C)]
pub struct Slice {
    header: Header,
    pub start: Value,
    pub end: Value,
    pub step: Value,
}

impl Range {
    /// Parts below this in size can be stepped through without leaving the small ints.
    pub const COMPACT_BOUND: i64 = 1 << 48;
    /// The header's `detail` when all three parts are that small.
    pub const COMPACT: u8 = 1;

    /// The start, end and step, if the range is compact.
    #[inline(always)]
    pub fn compact(&self) -> Option<(i64, i64, i64)> {
        let [start, end, step] = [self.start, self.end, self.step].map(Value::small_unchecked);
        (self.header.detail.get() == Self::COMPACT).then_some((start, end, step))
    }
}

impl Value {
    /// Instances of subtypes count.
    #[inline(always)]
    pub fn as_range(self) -> Option<Gc<Range>> {
        self.cast()
    }

    /// Instances of subtypes count.
    #[inline(always)]
    pub fn as_slice(self) -> Option<Gc<Slice>> {
        self.cast()
    }
}

impl Vm {
    /// The parts must be plain ints, and the step not zero.
    #[inline]
    pub fn new_range(&mut self, start: Value, end: Value, step: Value) -> Value {
        let bounds = -Range::COMPACT_BOUND..Range::COMPACT_BOUND;
        let fits = |part: &Value| part.as_small().is_some_and(|n| bounds.contains(&n));
        let detail = if [start, end, step].iter().all(fits) { Range::COMPACT } else { 0 };
        let are_ints = || [start, end, step].iter().all(|part| part.is_exactly(Core::Int));
        assert!(step != Value::ZERO && (detail == Range::COMPACT || are_ints()));
        let header = Header::new(Core::Range.shape(), Kind::Range, detail);
        self.heap.make(Range { header, start, end, step }).value()
    }

    #[inline]
    pub fn new_slice(&mut self, start: Value, end: Value, step: Value) -> Value {
        let header = Header::new(Core::Slice.shape(), Kind::Slice, 0);
        self.heap.make(Slice { header, start, end, step }).value()
    }
}
