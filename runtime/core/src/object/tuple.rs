//! Tuples: a length, then the items, in one cell.

use super::Items;
use crate::heap::{Gc, Header, Kind};
use crate::{Core, Res, Rooted, Value, Vm};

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

    /// A tuple of the items of both.
    pub fn join_tuples(&mut self, left: &[Value], right: &[Value]) -> Res {
        const ON_STACK: usize = 16;
        let len = left.len() + right.len();
        self.reserve(len * size_of::<Value>())?;
        if len <= ON_STACK {
            let mut items = [Value::NONE; ON_STACK];
            items.iter_mut().zip(left.iter().chain(right)).for_each(|(slot, &it)| *slot = it);
            return Ok(self.new_tuple(&items[..len]));
        }
        let mut items = Rooted::from_items(self, left)?;
        items.extend_from_slice(self, right)?;
        self.reserve(len * size_of::<Value>())?;
        Ok(self.new_tuple(&items))
    }
}

impl Gc<Tuple> {
    #[inline(always)]
    pub fn as_slice(&self) -> &[Value] {
        self.trailing()
    }
}
