//! The iterators that native code makes or steps by itself, and knows by their [`Class`].
//!
//! It trusts their layouts and positions, so they are here, where only these methods write them.

use super::Cursor;
use crate::object::{Class, ClassOf};
use crate::operator::BinOp;
use crate::{Gc, Payload, Res, Slot, Table, Value, Vm, fail};

/// A cursor inside a cell.
#[repr(C)]
pub struct StoredCursor {
    pub(super) source: Value,
    position: Slot,
}

impl StoredCursor {
    #[inline]
    pub(super) fn new(Cursor { source, position }: Cursor) -> StoredCursor {
        StoredCursor { source, position: Slot::new(position) }
    }

    #[inline]
    pub(super) fn over(vm: &mut Vm, iterable: Value) -> Res<StoredCursor> {
        Cursor::new(vm, iterable).map(StoredCursor::new)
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
    pub(super) items: StoredCursor,
    /// The index of the next item: an int.
    index: Slot,
}

impl Enumerate {
    #[inline]
    pub fn new(vm: &mut Vm, iterable: Value, start: Value) -> Res<Enumerate> {
        let index = Slot::new(vm.expect_integral("start", start)?);
        Ok(Enumerate { items: StoredCursor::over(vm, iterable)?, index })
    }

    #[inline]
    pub(super) fn number(&self, vm: &mut Vm, item: Value) -> Res {
        let index = self.index.get();
        let next = match index.as_small() {
            Some(index) => vm.int(index + 1),
            None => vm.binary(BinOp::Add, index, Value::small(1))?,
        };
        self.index.set(vm, next);
        Ok(vm.new_tuple(&[index, item]))
    }
}

impl Payload for Enumerate {
    const CLASS: ClassOf<Self> = ClassOf::new(Class::Enumerate);
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        self.items.next(vm)?.map(|item| self.number(vm, item)).transpose()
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

    pub(super) fn sources(&self) -> [Value; WIDTH] {
        self.0.each_ref().map(|cursor| cursor.source)
    }

    /// The next row, whose first items have been taken.
    #[inline(always)]
    pub(super) fn complete(&self, vm: &mut Vm, taken: &[Value]) -> Res<Option<Value>> {
        let mut row = [Value::NONE; WIDTH];
        row[..taken.len()].copy_from_slice(taken);
        for (slot, source) in row.iter_mut().zip(&self.0).skip(taken.len()) {
            let Some(item) = source.next(vm)? else { return Ok(None) };
            *slot = item;
        }
        Ok(Some(vm.new_tuple(&row)))
    }
}

impl<const WIDTH: usize> Payload for Zip<WIDTH> {
    const CLASS: ClassOf<Self> = ClassOf::new(match WIDTH {
        2 => Class::Zip2,
        3 => Class::Zip3,
        _ => Class::Other,
    });
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        self.complete(vm, &[])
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

    pub(super) fn source(&self) -> Value {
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
#[repr(C)]
pub struct TableIterator {
    table: Value,
    /// Where to look for the next entry, or [`TableIterator::FINISHED`]: a small int.
    position: Slot,
    /// The table's version when the walk began: a small int.
    version: Value,
    part: Part,
}

impl TableIterator {
    /// It is past any entry.
    pub const FINISHED: i64 = 1 << 40;

    #[inline]
    pub fn new(table: Gc<Table>, part: Part) -> TableIterator {
        let (position, version) = (Slot::new(Value::ZERO), Value::small(table.version().into()));
        TableIterator { table: table.value(), position, version, part }
    }

    #[inline]
    pub fn table(&self) -> Gc<Table> {
        self.table.as_dict().or(self.table.as_set()).expect("made with a table")
    }

    pub fn part(&self) -> Part {
        self.part
    }

    /// The next key and value, for a caller that has no use for a pair.
    #[inline]
    pub fn next_entry(&self, vm: &mut Vm) -> Res<Option<(Value, Value)>> {
        let (table, at) = (self.table(), self.position.get().small_unchecked());
        if Value::small(table.version().into()) != self.version && at != Self::FINISHED {
            let ty = vm.type_of(self.table);
            return fail!(vm, Error, "'{ty}' object changed size during iteration");
        }
        let entry = table.entry_from(at as usize);
        let next = entry.map_or(Self::FINISHED, |(position, ..)| position as i64 + 1);
        self.position.set_plain(Value::small(next));
        Ok(entry.map(|(_, key, value)| (key, value)))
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
