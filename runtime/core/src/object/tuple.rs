//! Tuples: a length, then the items, in one cell.

use super::Items;
use crate::heap::{Gc, Header, Kind};
use crate::{Core, Value, Vm};

#[repr(C)]
pub struct Tuple {
    header: Header,
    pub(crate) len: usize,
}

impl Value {
    /// Instances of subtypes count.
    #[inline(always)]
    pub fn as_tuple(self) -> Option<Gc<Tuple>> {
        self.cast()
    }
}

impl Vm {
    /// If a script chooses how many the values are, call [`Vm::reserve`] first.
    #[inline]
    pub fn new_tuple<'a>(&mut self, values: impl Into<Items<'a>>) -> Value {
        let (header, values) = (Header::new(Core::Tuple.shape(), Kind::Tuple, 0), values.into());
        self.heap.make_filled(Tuple { header, len: values.len() }, values).value()
    }
}

impl Gc<Tuple> {
    #[inline(always)]
    pub fn as_slice(&self) -> &[Value] {
        self.trailing()
    }
}
