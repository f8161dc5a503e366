//! Tuples: a length, then the items, in one cell.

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
        // SAFETY: the kind names the layout.
        unsafe { self.cast(Kind::Tuple) }
    }

    /// The items of a tuple, or those that a list holds now.
    #[inline(always)]
    pub fn as_items(&self) -> Option<&[Value]> {
        let items: *const [Value] = match self.as_tuple() {
            Some(tuple) => tuple.as_slice(),
            None => self.as_list()?.as_slice(),
        };
        // SAFETY: a pointer to the items keeps their cell alive.
        Some(unsafe { &*items })
    }
}

impl Vm {
    /// If a script chooses how many the values are, call [`Vm::reserve`] first.
    #[inline]
    pub fn new_tuple(&mut self, values: &[Value]) -> Value {
        let header = Header::new(Core::Tuple.shape(), Kind::Tuple, 0);
        let tuple = self.heap.make(Tuple { header, len: values.len() }, size_of_val(values));
        // SAFETY: the cell was made with room for the values.
        for (slot, &value) in unsafe { tuple.trailing(values.len()) }.iter().zip(values) {
            slot.init(value);
        }
        tuple.value()
    }
}

impl Gc<Tuple> {
    #[inline(always)]
    pub fn as_slice(&self) -> &[Value] {
        // SAFETY: `len` values follow the fixed part, and they never change.
        unsafe { std::slice::from_raw_parts(self.trailing(0).as_ptr().cast(), self.len) }
    }
}
