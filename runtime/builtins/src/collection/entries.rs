//! The entries of dicts and sets: walking them, finding one by its index, and comparing them.

use std::cell::Cell;

use ksjit_runtime::object::Class;
use ksjit_runtime::{Gc, Payload, Res, Table, Value, Vm, fail};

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
    const CLASS: Class = Class::Keys;
    const IS_ITERATOR: bool = true;

    #[inline]
    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        Ok(self.next_entry(vm)?.map(|entry| self.part.of(vm, entry)))
    }
}

pub struct View {
    pub table: Gc<Table>,
    pub part: Part,
    /// The table's version, an index and its position, from the last time that indexing had to
    /// count its way past holes. It makes a loop over the indexes linear.
    landmark: Cell<(u32, usize, usize)>,
}

impl Payload for View {}

impl View {
    pub(super) fn new(table: Gc<Table>, part: Part) -> View {
        View { table, part, landmark: Cell::default() }
    }

    /// The entry that has `index` others before it.
    pub(super) fn nth(&self, index: usize) -> Option<(Value, Value)> {
        let table = self.table;
        let (first, last) = (table.entry_from(0)?.0, table.last_position()?);
        let position = if index + 1 == table.len() {
            last
        } else if last - first + 1 == table.len() {
            first + index
        } else {
            let (version, known, at) = self.landmark.get();
            let (known, mut at) =
                if version == table.version() && known <= index { (known, at) } else { (0, first) };
            for _ in known..index {
                at = table.entry_from(at)?.0 + 1;
            }
            self.landmark.set((table.version(), index, at));
            at
        };
        table.entry_from(position).map(|(_, key, value)| (key, value))
    }

    pub(super) fn contains(&self, vm: &mut Vm, item: Value) -> Res<bool> {
        match (self.part, item.as_tuple().as_ref().map(|pair| pair.as_slice())) {
            (Part::Keys, _) => self.table.contains(vm, item),
            (Part::Items, Some(&[key, value])) => {
                self.table.get(vm, key)?.map_or(Ok(false), |own| vm.same_item(own, value))
            }
            (Part::Items, _) => Ok(false),
            (Part::Values, _) => {
                for (_, value) in self.table.iter() {
                    if vm.same_item(value, item)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }
}

pub(super) fn equal_dicts(vm: &mut Vm, args: &[Value]) -> Res {
    let (Some(left), Some(right)) = (args[0].as_dict(), args[1].as_dict()) else {
        return Ok(Value::UNDEFINED);
    };
    if left.len() != right.len() {
        return Ok(Value::FALSE);
    }
    for (key, value) in left.iter() {
        match right.get(vm, key)? {
            Some(other) if vm.same_item(value, other)? => vm.poll()?,
            _ => return Ok(Value::FALSE),
        }
    }
    Ok(Value::TRUE)
}
