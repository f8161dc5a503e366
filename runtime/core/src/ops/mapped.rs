//! The iterators that call a function on each item. Native code steps these too, as it does those
//! of `stepped.rs`.

use super::StoredCursor;
use crate::object::{Class, ClassOf};
use crate::{Payload, Res, Value, Vm};

#[repr(C)]
pub struct Map {
    pub(super) items: StoredCursor,
    pub(super) function: Value,
}

impl Map {
    #[inline]
    pub fn new(vm: &mut Vm, function: Value, iterable: Value) -> Res<Map> {
        Ok(Map { items: StoredCursor::over(vm, iterable)?, function })
    }
}

impl Payload for Map {
    const CLASS: ClassOf<Self> = ClassOf::new(Class::Map);
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        self.items.next(vm)?.map(|item| vm.call(self.function, &[item])).transpose()
    }
}

/// A `map` whose source gives tuples of arguments.
#[repr(C)]
pub struct SpreadMap(pub Map);

impl SpreadMap {
    pub(super) fn apply(&self, vm: &mut Vm, row: Value) -> Res<Option<Value>> {
        row.as_tuple().map(|args| vm.call(self.0.function, args.as_slice())).transpose()
    }
}

impl Payload for SpreadMap {
    const CLASS: ClassOf<Self> = ClassOf::new(Class::SpreadMap);
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        self.0.items.next(vm)?.map_or(Ok(None), |row| self.apply(vm, row))
    }
}

#[repr(C)]
pub struct Filter {
    pub(super) items: StoredCursor,
    /// `none` to keep the items that are true.
    pub(super) function: Value,
}

impl Filter {
    #[inline]
    pub fn new(vm: &mut Vm, function: Value, iterable: Value) -> Res<Filter> {
        Ok(Filter { items: StoredCursor::over(vm, iterable)?, function })
    }
}

impl Payload for Filter {
    const CLASS: ClassOf<Self> = ClassOf::new(Class::Filter);
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        while let Some(item) = self.items.next(vm)? {
            if vm.passes(self.function, item)? {
                return Ok(Some(item));
            }
            vm.poll()?;
        }
        Ok(None)
    }
}

impl Vm {
    /// The truth of `test(item)`, or of the item itself if `test` is `none`.
    #[inline(always)]
    pub fn passes(&mut self, test: Value, item: Value) -> Res<bool> {
        match if test.is_none() { item } else { self.call(test, &[item])? } {
            Value::TRUE => Ok(true),
            Value::FALSE => Ok(false),
            answer => self.truth(answer),
        }
    }
}
