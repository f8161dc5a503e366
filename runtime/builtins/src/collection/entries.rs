//! The entries of dicts and sets: finding one by its index, and comparing them.

use std::cell::Cell;

use ksjit_runtime::ops::Part;
use ksjit_runtime::{Gc, Payload, Res, Table, Value, Vm};

/// Native code makes these too, as a dict and a part followed by zeros.
#[repr(C)]
pub struct View {
    dict: Value,
    pub part: Part,
    /// The table's version, an index and its position, from the last time that indexing had to
    /// count its way past holes. It makes a loop over the indexes linear.
    landmark: Cell<(u32, usize, usize)>,
}

impl Payload for View {}

impl View {
    pub(super) fn new(table: Gc<Table>, part: Part) -> View {
        View { dict: table.value(), part, landmark: Cell::default() }
    }

    pub fn table(&self) -> Gc<Table> {
        self.dict.as_dict().expect("made with a dict")
    }

    /// The entry that has `index` others before it.
    pub(super) fn nth(&self, index: usize) -> Option<(Value, Value)> {
        let table = self.table();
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
            (Part::Keys, _) => self.table().contains(vm, item),
            (Part::Items, Some(&[key, value])) => {
                self.table().get(vm, key)?.map_or(Ok(false), |own| vm.same_item(own, value))
            }
            (Part::Items, _) => Ok(false),
            (Part::Values, _) => {
                for (_, value) in self.table().iter() {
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
