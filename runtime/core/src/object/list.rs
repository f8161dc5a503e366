//! Lists: a length and a pointer to a separate cell of values.
//!
//! A list knows whether it has only ever held small ints, or only floats. Native code then checks
//! the list once instead of each item, and the collector does not scan the items at all.

use std::cell::Cell;

use crate::heap::{Gc, Header, Kind};
use crate::{Core, Res, Value, Vm};

/// What a list may hold, as a set of bits that only grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Elements {
    Nothing = 0,
    Ints = 1,
    Floats = 2,
    Anything = 3,
}

impl Elements {
    #[inline(always)]
    pub fn of(value: Value) -> Elements {
        match value {
            _ if value.is_small() => Elements::Ints,
            _ if value.is_float() => Elements::Floats,
            _ => Elements::Anything,
        }
    }

    #[inline]
    pub fn of_all(values: &[Value]) -> Elements {
        Elements::from_bits(values.iter().fold(0, |bits, &value| bits | Elements::of(value) as u8))
    }

    #[inline(always)]
    pub fn from_bits(bits: u8) -> Elements {
        [Elements::Nothing, Elements::Ints, Elements::Floats, Elements::Anything][bits as usize & 3]
    }

    #[inline(always)]
    pub fn union(self, other: Elements) -> Elements {
        Elements::from_bits(self as u8 | other as u8)
    }

    /// The kind of cell that stores such items.
    #[inline(always)]
    pub fn storage(self) -> Kind {
        if self == Elements::Anything { Kind::Words } else { Kind::Raw }
    }
}

#[repr(C)]
pub struct List {
    header: Header,
    /// Null while the capacity is zero.
    pub(crate) items: Cell<*mut Value>,
    pub(crate) len: Cell<usize>,
    pub(crate) capacity: Cell<usize>,
}

impl Value {
    /// Instances of subtypes count.
    #[inline(always)]
    pub fn as_list(self) -> Option<Gc<List>> {
        // SAFETY: the kind names the layout.
        unsafe { self.cast(Kind::List) }
    }
}

impl Vm {
    #[inline]
    pub fn empty_list(&mut self) -> Gc<List> {
        let header = Header::new(Core::List.shape(), Kind::List, Elements::Nothing as u8);
        let items = Cell::new(std::ptr::null_mut());
        self.heap.make(List { header, items, len: Cell::new(0), capacity: Cell::new(0) }, 0)
    }

    /// If a script chooses how many the values are, call [`Vm::reserve`] first.
    #[inline]
    pub fn new_list(&mut self, values: &[Value]) -> Gc<List> {
        let list = self.empty_list();
        if !values.is_empty() {
            list.header.detail.set(Elements::of_all(values) as u8);
            list.reallocate(self, values.len());
            // SAFETY: the fresh storage has room for the values.
            unsafe { list.items.get().copy_from_nonoverlapping(values.as_ptr(), values.len()) };
            list.len.set(values.len());
        }
        list
    }
}

impl List {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len.get()
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn elements(&self) -> Elements {
        Elements::from_bits(self.header.detail.get())
    }

    /// The items as they are now. To run script code while walking them, use [`List::iter`].
    #[inline(always)]
    pub fn as_slice(&self) -> &[Value] {
        match self.len() {
            0 => &[],
            // SAFETY: the storage holds `len` values, and a pointer into it keeps it alive.
            len => unsafe { std::slice::from_raw_parts(self.items.get(), len) },
        }
    }

    /// Walks by position, so it stays right if the list changes meanwhile.
    pub fn iter(&self) -> impl Iterator<Item = Value> {
        (0..).map_while(|index| self.get(index))
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<Value> {
        // SAFETY: the index is checked.
        (index < self.len()).then(|| unsafe { *self.items.get().add(index) })
    }

    /// Returns false, and does nothing, if `index` is out of range.
    #[inline(always)]
    pub fn set(&self, vm: &Vm, index: usize, value: Value) -> bool {
        let in_range = index < self.len();
        if in_range {
            self.admit(Elements::of(value));
            // SAFETY: the index is checked.
            let slot = unsafe { self.items.get().add(index) };
            // SAFETY: likewise.
            unsafe { slot.write(value) };
            if value.is_cell() {
                vm.heap.remember(slot as usize);
            }
        }
        in_range
    }

    #[inline(always)]
    pub fn push(&self, vm: &mut Vm, value: Value) -> Res<()> {
        if self.len() == self.capacity.get() {
            self.reserve(vm, 1)?;
        }
        self.push_within_capacity(vm, value);
        Ok(())
    }

    /// A push that neither throws nor collects, for lists whose size a script does not choose.
    #[inline]
    pub fn push_bounded(&self, vm: &mut Vm, value: Value) {
        if self.len() == self.capacity.get() {
            self.reallocate(vm, self.grown_capacity(1));
        }
        self.push_within_capacity(vm, value);
    }

    #[inline(always)]
    fn push_within_capacity(&self, vm: &Vm, value: Value) {
        let len = self.len();
        self.len.set(len + 1);
        self.set(vm, len, value);
    }

    #[inline(always)]
    pub fn pop(&self) -> Option<Value> {
        let last = self.len().checked_sub(1)?;
        self.len.set(last);
        // SAFETY: the slot was in use. Clearing it lets the item be collected.
        Some(unsafe { self.items.get().add(last).replace(Value::ZERO) })
    }

    pub fn truncate(&self, len: usize) {
        if len == 0 && self.capacity.get() > 64 {
            self.items.set(std::ptr::null_mut());
            self.capacity.set(0);
        } else if len < self.len() && self.elements() == Elements::Anything {
            // SAFETY: these slots were in use.
            unsafe { self.items.get().add(len).write_bytes(0, self.len() - len) };
        }
        self.len.set(len.min(self.len()));
    }

    /// Makes room for `additional` more items.
    #[inline(never)]
    pub fn reserve(&self, vm: &mut Vm, additional: usize) -> Res<()> {
        if additional > self.capacity.get() - self.len() {
            let capacity = self.grown_capacity(additional);
            vm.reserve(capacity.saturating_mul(8))?;
            self.reallocate(vm, capacity);
        }
        Ok(())
    }

    fn grown_capacity(&self, additional: usize) -> usize {
        let len = self.len();
        let step = if len < 1 << 20 { len.max(4) } else { len / 2 };
        len.saturating_add(additional.max(step))
    }

    /// `values` may be this list's own items.
    pub fn extend_from_slice(&self, vm: &mut Vm, values: &[Value]) -> Res<()> {
        self.splice(vm, self.len()..self.len(), values)
    }

    /// Replaces the items in `range`, which is cut to the list, with `values`. Unless the range is
    /// at the end, `values` must not be this list's own items.
    pub fn splice(&self, vm: &mut Vm, range: std::ops::Range<usize>, values: &[Value]) -> Res<()> {
        let len = self.len();
        let start = range.start.min(len);
        let end = range.end.clamp(start, len);
        let new_len = len - (end - start) + values.len();
        if start == 0 && values.is_empty() && new_len >= 32 {
            self.drop_front(end);
            return Ok(());
        }
        self.reserve(vm, new_len.saturating_sub(len))?;
        if new_len > 0 {
            if self.elements() != Elements::Anything {
                self.admit(Elements::of_all(values));
            }
            // SAFETY: the storage has room for both the old length and the new.
            unsafe {
                let at = self.items.get().add(start);
                if values.len() != end - start {
                    at.add(values.len()).copy_from(at.add(end - start), len - end);
                }
                at.copy_from(values.as_ptr(), values.len());
            }
            self.remember(vm, start..if new_len == len { end } else { new_len });
        }
        self.len.set(len.max(new_len));
        self.truncate(new_len);
        Ok(())
    }

    /// Removes the first items, of which some must remain, without moving the rest. So a list
    /// serves as a queue.
    fn drop_front(&self, count: usize) {
        self.set_storage_kind(Kind::Words);
        self.header.raise(Header::TRIMMED);
        // SAFETY: the slots were in use, and more follow them.
        unsafe {
            self.items.get().write_bytes(0, count);
            self.items.set(self.items.get().add(count));
        }
        self.len.set(self.len() - count);
        self.capacity.set(self.capacity.get() - count);
    }

    /// Appends `values` `times` times.
    pub fn extend_repeated(&self, vm: &mut Vm, values: &[Value], times: usize) -> Res<()> {
        let (start, total) = (self.len(), values.len().saturating_mul(times));
        if total > 0 {
            self.reserve(vm, total)?;
            self.admit(Elements::of_all(values));
            // SAFETY: there is room for `total` more values, and spare slots hold valid ones.
            let room =
                unsafe { std::slice::from_raw_parts_mut(self.items.get().add(start), total) };
            match *values {
                [value] => room.fill(value),
                _ => room.chunks_exact_mut(values.len()).for_each(|it| it.copy_from_slice(values)),
            }
            self.len.set(start + total);
            self.remember(vm, start..start + total);
        }
        Ok(())
    }

    /// Lets `reorder` move the items around. It must put no other value in their place.
    pub fn permute<R>(&self, vm: &Vm, reorder: impl FnOnce(&mut [Value]) -> R) -> R {
        if self.is_empty() {
            return reorder(&mut []);
        }
        self.remember(vm, 0..self.len());
        // SAFETY: the storage holds `len` values, and without a `&mut Vm` no script can reach it.
        reorder(unsafe { std::slice::from_raw_parts_mut(self.items.get(), self.len()) })
    }

    fn remember(&self, vm: &Vm, range: std::ops::Range<usize>) {
        if self.elements() == Elements::Anything {
            vm.heap.remember_range(self.items.get() as usize + range.start * 8, range.len() * 8);
        }
    }

    /// Widens what the list may hold.
    #[inline(always)]
    pub fn admit(&self, elements: Elements) {
        if elements as u8 & !self.header.detail.get() != 0 {
            self.widen(elements);
        }
    }

    #[cold]
    fn widen(&self, elements: Elements) {
        let elements = self.elements().union(elements);
        self.header.detail.set(elements as u8);
        self.set_storage_kind(elements.storage());
    }

    fn set_storage_kind(&self, kind: Kind) {
        if !self.items.get().is_null() && !self.header.has(Header::TRIMMED) {
            // SAFETY: the storage cell's header is just before its items.
            unsafe { &*self.items.get().cast::<Header>().sub(1) }.kind.set(kind);
        }
    }

    #[inline]
    fn reallocate(&self, vm: &mut Vm, capacity: usize) {
        if capacity > 1024
            && !self.header.has(Header::TRIMMED)
            && let Some(bytes) = vm.heap.extend_storage(self.items.get() as usize, capacity * 8)
        {
            return self.capacity.set(bytes / 8);
        }
        let (address, bytes) = vm.heap.storage(self.elements().storage(), capacity * 8);
        if !self.is_empty() {
            // SAFETY: the new storage is larger than the items.
            unsafe {
                (address as *mut Value).copy_from_nonoverlapping(self.items.get(), self.len())
            };
        }
        self.header.lower(Header::TRIMMED);
        self.items.set(address as *mut Value);
        self.capacity.set(bytes / 8);
        vm.heap.remember(self as *const List as usize);
    }
}
