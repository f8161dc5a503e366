//! A list that nothing else has, and that can therefore be both a slice and safe from the collector.

use std::ops::Deref;

use super::{Items, List};
use crate::{Gc, Res, Trusted, Value, Vm};

/// What Rust code uses in place of a `Vec<Value>`: the collector sees its items, and they count toward
/// the heap's limit. It derefs to a slice. Like any value, it belongs in a local variable.
pub struct Rooted(Gc<List>);

impl Rooted {
    #[inline]
    pub fn new(vm: &mut Vm) -> Rooted {
        Rooted(vm.empty_list())
    }

    /// In place of `to_vec`.
    pub fn from_items<'a>(vm: &mut Vm, items: impl Into<Items<'a>>) -> Res<Rooted> {
        let items = items.into();
        vm.reserve(items.bytes())?;
        Ok(Rooted(vm.new_list(items)))
    }

    /// In place of `map` and `collect`: what `make` gives for each of `inputs`.
    pub fn collect<T>(
        vm: &mut Vm,
        inputs: impl IntoIterator<Item = T>,
        mut make: impl FnMut(&mut Vm, T) -> Res,
    ) -> Res<Rooted> {
        let mut values = Rooted::new(vm);
        for input in inputs {
            let value = make(vm, input)?;
            values.push(vm, value)?;
        }
        Ok(values)
    }

    #[inline]
    pub fn push(&mut self, vm: &mut Vm, value: Value) -> Res<()> {
        self.0.push(vm, value)
    }

    /// A push that neither throws nor collects, where a script does not choose how many there are.
    #[inline]
    pub fn push_bounded(&mut self, vm: &mut Vm, value: Value) {
        self.0.push_bounded(vm, value);
    }

    pub fn extend_from_slice<'a>(&mut self, vm: &mut Vm, items: impl Into<Items<'a>>) -> Res<()> {
        self.0.extend_from_slice(vm, items)
    }

    /// Panics if `index` is out of range.
    #[inline]
    pub fn set(&mut self, vm: &Vm, index: usize, value: Value) {
        assert!(self.0.write(vm, index, value), "an index in range");
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Value> {
        self.0.pop()
    }

    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    /// The same items as a list that scripts may have. Nothing is copied.
    #[inline]
    pub fn into_list(self) -> Gc<List> {
        self.0
    }
}

impl Deref for Rooted {
    type Target = [Value];

    #[inline(always)]
    fn deref(&self) -> &[Value] {
        // Only this handle has the list, and it changes that only through `&mut self`.
        self.0.as_slice(Trusted::CORE)
    }
}

impl<'a> From<&'a Rooted> for Items<'a> {
    #[inline(always)]
    fn from(values: &'a Rooted) -> Items<'a> {
        values.0.items()
    }
}
