//! The iterators that native code makes or steps by itself, and knows by their [`Class`].
//!
//! It trusts their layouts and positions, so they are here, where only these methods write them.

use std::cell::Cell;

use super::Cursor;
use crate::object::{Class, ClassOf};
use crate::operator::BinOp;
use crate::{Gc, Payload, Res, Slot, Table, Value, Vm, fail};

/// A cursor inside a cell.
#[repr(C)]
pub struct StoredCursor {
    source: Value,
    position: Slot,
}

impl StoredCursor {
    #[inline]
    pub(super) fn new(Cursor { source, position }: Cursor) -> StoredCursor {
        StoredCursor { source, position: Slot::new(position) }
    }

    /// The sequence or the iterator that it walks.
    pub fn source(&self) -> Value {
        self.source
    }
}

impl Payload for StoredCursor {
    const CLASS: ClassOf<Self> = ClassOf::new(Class::Cursor);
    const IS_ITERATOR: bool = true;

    #[inline(always)]
    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        let mut cursor = Cursor { source: self.source, position: self.position.get() };
        let item = cursor.advance(vm)?;
        self.position.set(vm, cursor.position);
        Ok(item)
    }
}

#[repr(C)]
pub struct Enumerate {
    items: StoredCursor,
    /// The index of the next item: an int.
    index: Slot,
}

impl Enumerate {
    #[inline]
    pub fn new(vm: &mut Vm, iterable: Value, start: Value) -> Res<Enumerate> {
        let index = Slot::new(vm.expect_integral("start", start)?);
        Ok(Enumerate { items: StoredCursor::new(Cursor::new(vm, iterable)?), index })
    }

    /// The sequence or the iterator that it walks.
    pub fn source(&self) -> Value {
        self.items.source
    }
}

impl Payload for Enumerate {
    const CLASS: ClassOf<Self> = ClassOf::new(Class::Enumerate);
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        let Some(item) = self.items.next(vm)? else { return Ok(None) };
        let index = self.index.get();
        let next = match index.as_small() {
            Some(index) => vm.int(index + 1),
            None => vm.binary(BinOp::Add, index, Value::small(1))?,
        };
        self.index.set(vm, next);
        Ok(Some(vm.new_tuple(&[index, item])))
    }
}

/// A `zip` of a few iterables.
#[repr(C)]
pub struct Zip<const WIDTH: usize>([StoredCursor; WIDTH]);

impl<const WIDTH: usize> Zip<WIDTH> {
    #[inline]
    pub fn new(vm: &mut Vm, iterables: [Value; WIDTH]) -> Res<Self> {
        let mut cursors = iterables.map(|source| Cursor { source, position: Value::NONE });
        for cursor in &mut cursors {
            *cursor = Cursor::new(vm, cursor.source)?;
        }
        Ok(Zip(cursors.map(StoredCursor::new)))
    }

    pub fn sources(&self) -> [Value; WIDTH] {
        self.0.each_ref().map(|cursor| cursor.source)
    }
}

impl<const WIDTH: usize> Payload for Zip<WIDTH> {
    const CLASS: ClassOf<Self> = ClassOf::new(if WIDTH == 2 { Class::Zip } else { Class::Other });
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        let mut row = [Value::NONE; WIDTH];
        for (slot, source) in row.iter_mut().zip(&self.0) {
            let Some(item) = source.next(vm)? else { return Ok(None) };
            *slot = item;
        }
        Ok(Some(vm.new_tuple(&row)))
    }
}

#[repr(C)]
pub struct Reversed {
    /// A list, a tuple or a str; or an iterator, until the first item is wanted and it is collected.
    items: Slot,
    /// How many items come before the last one given: a small int.
    left: Slot,
}

impl Reversed {
    pub fn new(vm: &mut Vm, iterable: Value) -> Res<Reversed> {
        let cursor = Cursor::new(vm, iterable)?;
        let len = cursor.source.as_items().map(|items| items.len());
        let len = len.or_else(|| cursor.source.as_string().map(|text| text.len()));
        let (items, len) = match len.filter(|_| !cursor.position.is_none()) {
            Some(len) => (cursor.source, len),
            None => (vm.cursor_iterator(cursor), 0),
        };
        Ok(Reversed { items: Slot::new(items), left: Slot::new(Value::small(len as i64)) })
    }

    pub fn source(&self) -> Value {
        self.items.get()
    }
}

impl Payload for Reversed {
    const CLASS: ClassOf<Self> = ClassOf::new(Class::Reversed);
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        if let Some(text) = self.items.get().as_string() {
            let Ok(at) = usize::try_from(self.left.get().small_unchecked() - 1) else {
                return Ok(None);
            };
            self.left.set(vm, Value::size(at));
            return Ok(text.char_at(vm, at));
        }
        if self.items.get().as_items().is_none() {
            let collected = vm.collect_list(self.items.get())?;
            self.items.set(vm, collected.value());
            self.left.set(vm, Value::small(collected.len() as i64));
        }
        let at = self.left.get().small_unchecked() - 1;
        let item = self.items.get().as_items().and_then(|it| it.get(usize::try_from(at).ok()?));
        self.left.set(vm, Value::small(item.map_or(0, |_| at)));
        Ok(item)
    }
}

/// What an entry of a table stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Part {
    Keys,
    Values,
    Items,
}

impl Part {
    #[inline(always)]
    pub fn of(self, vm: &mut Vm, (key, value): (Value, Value)) -> Value {
        match self {
            Part::Keys => key,
            Part::Values => value,
            Part::Items => vm.new_tuple(&[key, value]),
        }
    }
}

/// The iterator of a dict, a set or a view. It throws once a key has been added or removed.
pub struct TableIterator {
    pub table: Gc<Table>,
    /// Where to look for the next entry, or [`TableIterator::FINISHED`].
    pub position: Cell<usize>,
    /// The table's version when the walk began.
    pub version: u32,
    pub part: Part,
}

impl TableIterator {
    pub const FINISHED: usize = usize::MAX;

    #[inline]
    pub fn new(table: Gc<Table>, part: Part) -> TableIterator {
        TableIterator { table, position: Cell::new(0), version: table.version(), part }
    }

    /// Whether a key has been added or removed under the walk.
    #[inline]
    pub fn is_outdated(&self) -> bool {
        self.table.version() != self.version && self.position.get() != Self::FINISHED
    }

    /// Moves on, and returns the position, key and value of the entry passed.
    #[inline]
    pub fn step(&self) -> Option<(usize, Value, Value)> {
        let entry = self.table.entry_from(self.position.get());
        self.position.set(entry.map_or(Self::FINISHED, |(position, ..)| position + 1));
        entry
    }

    /// The next key and value, for a caller that has no use for a pair.
    #[inline]
    pub fn next_entry(&self, vm: &mut Vm) -> Res<Option<(Value, Value)>> {
        if self.is_outdated() {
            let ty = vm.type_of(self.table.value());
            return fail!(vm, Error, "'{ty}' object changed size during iteration");
        }
        Ok(self.step().map(|(_, key, value)| (key, value)))
    }
}

impl Payload for TableIterator {
    const CLASS: ClassOf<Self> = ClassOf::new(Class::Table);
    const IS_ITERATOR: bool = true;

    #[inline]
    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        Ok(self.next_entry(vm)?.map(|entry| self.part.of(vm, entry)))
    }
}
