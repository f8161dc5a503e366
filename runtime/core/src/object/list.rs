//! Lists: a length and a pointer to values. Those of a list that is made short follow it in its own
//! cell, until it outgrows that. Otherwise they are in a separate cell.
//!
//! A list knows whether it has only ever held small ints, or only floats. Native code then checks
//! the list once instead of each item, and the collector does not scan the items at all. A
//! list of wider ints may be packed, as `packing.rs` explains.
//!
//! `xs += ys` makes a new list, yet repeating it takes linear time: the new list takes over the spare
//! room of the old one's storage, which both then share. Either copies its items before it changes one.
//!
//! Anything that has a list can change it, so its items are lent as [`Items`] and not as a slice.

use std::cell::Cell;
use std::marker::PhantomData;
use std::ops::Range;

use super::{Elements, Packing};
use crate::binding::Subject;
use crate::heap::{Gc, Header, Kind, size_class};
use crate::{Core, Res, Trusted, Value, Vm};

/// Copying a list or a set with fewer items than this is as quick as sharing its storage.
pub(super) const LEAST_SHARED: usize = 32;

/// The most items that a list's own cell holds. So few are never shared or trimmed.
pub const MAX_INLINE: usize = 12;
const _: () = assert!(MAX_INLINE < LEAST_SHARED);
/// The room that `[]` is given, since it is seldom left empty.
pub const FIRST_CAPACITY: usize = 4;

#[repr(C)]
pub struct List {
    header: Header,
    /// Null while the capacity is zero. They are values unless the list is packed: see [`List::start`].
    pub(crate) words: Cell<*mut Value>,
    pub(crate) len: Cell<usize>,
    pub(crate) capacity: Cell<usize>,
}

impl Value {
    /// Instances of subtypes count.
    #[inline(always)]
    pub fn as_list(self) -> Option<Gc<List>> {
        self.cast()
    }

    /// The items of a tuple, or those that a list holds now.
    #[inline(always)]
    pub fn as_items(&self) -> Option<Items<'_>> {
        let Some(tuple) = self.as_tuple() else { return self.view::<List>().map(List::items) };
        // A pointer to the items keeps their cell alive.
        let Items { start, len, .. } = tuple.as_slice().into();
        Some(Items { start, len, borrowed: PhantomData })
    }
}

impl Vm {
    #[inline]
    pub fn empty_list(&mut self) -> Gc<List> {
        let header = Header::new(Core::List.shape(), Kind::List, Elements::Nothing as u8);
        let words = Cell::new(std::ptr::null_mut());
        self.heap.make(List { header, words, len: Cell::new(0), capacity: Cell::new(0) })
    }

    /// If a script chooses how many the values are, call [`Vm::reserve`] first.
    #[inline]
    pub fn new_list<'a>(&mut self, values: impl Into<Items<'a>>) -> Gc<List> {
        let values = values.into();
        self.list_holding(values, Elements::of_all(values))
    }

    /// A copy of part of a list. The same goes for its size.
    #[inline]
    pub fn part_of_list(&mut self, list: &List, range: Range<usize>) -> Gc<List> {
        let values = list.items().slice(range);
        match list.elements() {
            Elements::Anything => self.new_list(values),
            elements => self.list_holding(values, elements),
        }
    }

    /// `[item] * count`
    #[inline]
    pub fn filled_list(&mut self, item: Value, count: usize) -> Res<Gc<List>> {
        self.reserve(count.saturating_mul(8))?;
        let list = self.list_with_room(count, Elements::of(item));
        // SAFETY: the fresh storage has room for the items.
        unsafe { std::slice::from_raw_parts_mut(list.words.get(), count) }.fill(item);
        list.len.set(count);
        Ok(list)
    }

    #[inline(always)]
    fn list_holding(&mut self, values: Items, elements: Elements) -> Gc<List> {
        let list = self.list_with_room(values.len(), elements);
        if !values.is_empty() {
            // SAFETY: the fresh storage has room for the values.
            unsafe { list.words.get().copy_from_nonoverlapping(values.start, values.len()) };
            list.len.set(values.len());
        }
        list
    }

    /// An empty list that is about to be given `count` such items.
    #[inline(always)]
    fn list_with_room(&mut self, count: usize, elements: Elements) -> Gc<List> {
        let inline = if count > MAX_INLINE { 0 } else { inline_capacity(count) };
        let elements = if count == 0 { Elements::Nothing } else { elements };
        let header = Header::new(Core::List.shape(), Kind::List, elements as u8);
        let (words, len) = (Cell::new(std::ptr::null_mut()), Cell::new(0));
        let list = List { header, words, len, capacity: Cell::new(inline) };
        // SAFETY: the cell has room for as many items as its capacity says.
        let list = unsafe { self.heap.make_sized(list, inline * 8) };
        match inline {
            0 => list.reallocate(self, count),
            _ => list.words.set((list.address() + size_of::<List>()) as *mut Value),
        }
        list
    }
}

/// The room in the cell of a list that is made with `count` items, which are at most [`MAX_INLINE`].
#[inline(always)]
pub fn inline_capacity(count: usize) -> usize {
    let count = if count == 0 { FIRST_CAPACITY } else { count };
    (size_class(size_of::<List>() + count * 8).1 - size_of::<List>()) / 8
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

    /// Whether the list is not packed, and `kinds` has the bit numbered by its [`Elements`].
    #[inline(always)]
    pub fn is_among(&self, kinds: u8) -> bool {
        u32::from(kinds) >> (self.header.detail.get() & 31) & 1 == 1
    }

    /// Whether the items are in the list's own cell.
    #[inline(always)]
    pub(crate) fn is_inline(&self) -> bool {
        self.words.get() as usize == std::ptr::from_ref(self) as usize + size_of::<List>()
    }

    /// Moves the items to a cell of their own, so that the list's can be copied.
    pub(super) fn move_out(&self, vm: &mut Vm) {
        if self.is_inline() {
            self.reallocate(vm, self.capacity.get());
        }
    }

    /// The address of the items as values. It unpacks the list.
    #[inline(always)]
    fn start(&self) -> *mut Value {
        if self.packing().is_some() {
            self.unpack();
        }
        self.words.get()
    }

    /// The items as they are now. To run script code while walking them, use [`List::iter`].
    #[inline(always)]
    pub fn items(&self) -> Items<'_> {
        Items { start: self.start(), len: self.len(), borrowed: PhantomData }
    }

    /// The items, for a caller that knows that nothing changes the list while they are borrowed.
    #[inline(always)]
    pub fn as_slice(&self, _: Trusted) -> &[Value] {
        match self.len() {
            0 => &[],
            // SAFETY: the storage holds `len` values, and a pointer into it keeps it alive.
            len => unsafe { std::slice::from_raw_parts(self.start(), len) },
        }
    }

    /// Walks by position, so it stays right if the list changes meanwhile.
    pub fn iter(&self) -> impl Iterator<Item = Value> {
        (0..).map_while(|index| self.get(index))
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<Value> {
        // SAFETY: the index is checked.
        (index < self.len()).then(|| unsafe { *self.start().add(index) })
    }

    /// The same, but a packed list stays so.
    #[inline(always)]
    pub fn item(&self, vm: &mut Vm, index: usize) -> Option<Value> {
        match self.packing() {
            Some(packing) => Some(vm.int128(packing.int_of(self.packed_words().get(index)?.get()))),
            None => self.get(index),
        }
    }

    /// Returns false, and does nothing, if `index` is out of range.
    #[inline(always)]
    pub fn set(&self, vm: &mut Vm, index: usize, value: Value) -> bool {
        self.unshare(vm);
        self.write(vm, index, value)
    }

    /// The same, for a slot that no other list has.
    #[inline(always)]
    pub(super) fn write(&self, vm: &Vm, index: usize, value: Value) -> bool {
        let in_range = index < self.len();
        if in_range && !(self.packing().is_some() && self.set_packed(index, value)) {
            self.admit(Elements::of(value));
            // SAFETY: the index is checked.
            let slot = unsafe { self.words.get().add(index) };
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
        self.write(vm, len, value);
    }

    #[inline(always)]
    pub fn pop(&self) -> Option<Value> {
        let (last, start) = (self.len().checked_sub(1)?, self.start());
        if self.is_shared() {
            return self.get(last).inspect(|_| self.truncate(last));
        }
        self.len.set(last);
        // SAFETY: the slot was in use. Clearing it lets the item be collected.
        Some(unsafe { start.add(last).replace(Value::ZERO) })
    }

    pub fn truncate(&self, len: usize) {
        if len == 0 && (self.capacity.get() > 64 || self.is_shared()) {
            self.drop_storage();
        } else if len < self.len() && self.is_shared() {
            self.capacity.set(len);
        } else if len < self.len() && self.elements() == Elements::Anything {
            // SAFETY: these slots were in use.
            unsafe { self.words.get().add(len).write_bytes(0, self.len() - len) };
        }
        self.len.set(len.min(self.len()));
    }

    #[inline(always)]
    fn is_shared(&self) -> bool {
        self.header.has(Header::SHARED)
    }

    /// Gives the list storage that is its alone.
    #[inline(always)]
    pub fn unshare(&self, vm: &mut Vm) {
        #[cold]
        #[inline(never)]
        fn copy(list: &List, vm: &mut Vm) {
            list.header.lower(Header::JOINED);
            list.reallocate(vm, list.len());
        }
        if self.is_shared() {
            copy(self, vm);
        }
    }

    /// Whether [`List::continued`] would share the storage.
    pub fn would_share(&self, additional: usize) -> bool {
        self.is_growing(additional) && additional <= self.capacity.get() - self.len()
    }

    fn is_growing(&self, additional: usize) -> bool {
        self.header.has(Header::JOINED) && self.len() >= LEAST_SHARED.max(additional)
    }

    /// A new list of the same items, with room for `additional` more.
    #[inline]
    pub fn continued(&self, vm: &mut Vm, additional: usize) -> Res<Gc<List>> {
        let (list, len) = (vm.empty_list(), self.len());
        if self.would_share(additional) {
            if !std::mem::replace(&mut vm.lists_share, true) {
                vm.break_assumptions(Subject::ListsApart);
            }
            self.start();
            self.header.raise(Header::SHARED);
            list.header.raise(self.header.flags.get() & (Header::SHARED | Header::TRIMMED));
            list.header.detail.set(self.header.detail.get());
            list.words.set(self.words.get());
            list.len.set(len);
            list.capacity.set(self.capacity.replace(len));
        } else {
            let spare = if self.is_growing(additional) { len / 2 } else { 0 };
            list.reserve(vm, (len + spare).saturating_add(additional))?;
            if len > 0 {
                let start = self.start();
                list.admit(match self.elements() {
                    Elements::Anything => Elements::of_all(self.items()),
                    elements => elements,
                });
                // SAFETY: the fresh storage has room for the items.
                unsafe { list.words.get().copy_from_nonoverlapping(start, len) };
                list.len.set(len);
                list.remember(vm, 0..len);
            }
        }
        if len >= LEAST_SHARED {
            list.header.raise(Header::JOINED);
        }
        Ok(list)
    }

    pub(super) fn drop_storage(&self) {
        self.header.lower(Header::SHARED);
        self.header.detail.set(self.elements() as u8);
        self.words.set(std::ptr::null_mut());
        self.capacity.set(0);
        self.len.set(0);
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

    /// The same, or nothing unless the heap has room to spare.
    pub fn reserve_if_spare(&self, vm: &mut Vm, additional: usize) {
        let capacity = self.grown_capacity(additional);
        if additional > self.capacity.get() - self.len() && vm.can_spare(capacity) {
            self.reallocate(vm, capacity);
        }
    }

    fn grown_capacity(&self, additional: usize) -> usize {
        let len = self.len();
        let step = if len < 1 << 20 { len.max(4) } else { len / 2 };
        len.saturating_add(additional.max(step))
    }

    /// `values` may be this list's own items.
    pub fn extend_from_slice<'a>(&self, vm: &mut Vm, values: impl Into<Items<'a>>) -> Res<()> {
        self.splice(vm, self.len()..self.len(), values)
    }

    /// Replaces the items in `range`, which is cut to the list, with `values`. Unless the range is
    /// at the end, this list's own items may have moved by the time that they are read.
    #[inline]
    pub fn splice<'a>(
        &self,
        vm: &mut Vm,
        range: Range<usize>,
        values: impl Into<Items<'a>>,
    ) -> Res<()> {
        self.replace(vm, range, values.into())
    }

    fn replace(&self, vm: &mut Vm, range: Range<usize>, values: Items) -> Res<()> {
        self.start();
        let len = self.len();
        let start = range.start.min(len);
        let end = range.end.clamp(start, len);
        let new_len = len - (end - start) + values.len();
        if start == 0 && values.is_empty() && new_len >= 32 {
            self.drop_front(end);
            return Ok(());
        }
        // The copy has no room to spare, so it comes first.
        if start < len.min(new_len) {
            self.unshare(vm);
        }
        self.reserve(vm, new_len.saturating_sub(len))?;
        if new_len > 0 {
            if self.elements() != Elements::Anything {
                self.admit(Elements::of_all(values));
            }
            // SAFETY: the storage has room for both the old length and the new.
            unsafe {
                let at = self.words.get().add(start);
                if values.len() != end - start {
                    at.add(values.len()).copy_from(at.add(end - start), len - end);
                }
                at.copy_from(values.start, values.len());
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
            if !self.is_shared() {
                self.words.get().write_bytes(0, count);
            }
            self.words.set(self.words.get().add(count));
        }
        self.len.set(self.len() - count);
        self.capacity.set(self.capacity.get() - count);
    }

    /// Appends `values` `times` times.
    pub fn extend_repeated(&self, vm: &mut Vm, values: Items, times: usize) -> Res<()> {
        let (start, total) = (self.len(), values.len().saturating_mul(times));
        if total > 0 {
            self.start();
            self.reserve(vm, total)?;
            self.admit(Elements::of_all(values));
            // SAFETY: there is room for `total` more values. Those given may overlap that room, so
            // they are copied once, and repeated from there.
            let (first, rest) = unsafe {
                let room = self.words.get().add(start);
                room.copy_from(values.start, values.len());
                std::slice::from_raw_parts_mut(room, total).split_at_mut(values.len())
            };
            match *first {
                [value] => rest.fill(value),
                _ => rest.chunks_exact_mut(first.len()).for_each(|it| it.copy_from_slice(first)),
            }
            self.len.set(start + total);
            self.remember(vm, start..start + total);
        }
        Ok(())
    }

    /// Lets `reorder` move the items around. Being `Send`, it holds no cell, and so cannot reach the
    /// list or any other value to put in it.
    pub fn permute<R>(&self, vm: &mut Vm, reorder: impl FnOnce(&mut [Movable]) -> R + Send) -> R {
        if self.is_empty() {
            return reorder(&mut []);
        }
        self.unshare(vm);
        let start = self.start();
        self.remember(vm, 0..self.len());
        // SAFETY: the storage holds `len` values, which nothing else can reach meanwhile.
        reorder(unsafe { std::slice::from_raw_parts_mut(start.cast(), self.len()) })
    }

    /// Puts the item at `positions[n]` in the `n`th place, for every place.
    pub fn arrange(&self, vm: &mut Vm, positions: &[usize]) {
        self.permute(vm, |items| {
            assert_eq!(positions.len(), items.len());
            let arranged: Vec<Value> = positions.iter().map(|&at| items[at].0).collect();
            items.iter_mut().zip(arranged).for_each(|(item, value)| item.0 = value);
        });
    }

    fn remember(&self, vm: &Vm, range: Range<usize>) {
        if self.elements() == Elements::Anything {
            vm.heap.remember_range(self.words.get() as usize + range.start * 8, range.len() * 8);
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
        if !self.words.get().is_null() && !self.header.has(Header::TRIMMED) && !self.is_inline() {
            // SAFETY: the storage cell's header is just before its items.
            unsafe { &*self.words.get().cast::<Header>().sub(1) }.kind.set(kind);
        }
    }

    #[inline]
    fn reallocate(&self, vm: &mut Vm, capacity: usize) {
        if self.packing().is_some() && self.grow_packed(vm, capacity) {
            return;
        }
        if capacity > 1024
            && !self.header.has(Header::TRIMMED | Header::SHARED)
            && let Some(bytes) = vm.heap.extend_storage(self.words.get() as usize, capacity * 8)
        {
            return self.capacity.set(bytes / 8);
        }
        let (address, bytes) = vm.heap.storage(self.elements().storage(), capacity * 8);
        if !self.is_empty() {
            // SAFETY: the new storage is larger than the items.
            unsafe {
                (address as *mut Value).copy_from_nonoverlapping(self.words.get(), self.len())
            };
        }
        self.header.lower(Header::TRIMMED | Header::SHARED);
        self.words.set(address as *mut Value);
        self.capacity.set(bytes / 8);
        vm.heap.remember(self as *const List as usize);
    }
}

/// The storage of a packed list has one word more than its capacity. That is the address of the `Vm`,
/// so that whatever has the list can unpack it. It is never trimmed or shared.
impl List {
    #[inline(always)]
    pub fn packing(&self) -> Option<Packing> {
        Packing::from_bits(self.header.detail.get())
    }

    /// Only for a packed list, and until it next changes in size or form.
    #[inline(always)]
    fn packed_words(&self) -> &[Cell<u64>] {
        // SAFETY: a packed list has storage, which holds `len` words.
        unsafe { std::slice::from_raw_parts(self.words.get().cast(), self.len()) }
    }

    /// Packs a list that has had more than small ints, if its items and the heap allow. Returns false
    /// if they do not, or if this was tried before.
    pub fn pack(&self, vm: &mut Vm, _: Trusted, packing: Packing) -> bool {
        assert!(vm.may_pack_lists());
        if self.elements() != Elements::Anything {
            return true;
        }
        let (items, is_first_try) = (self.items(), !self.header.has(Header::TRIED_PACKING));
        self.header.raise(Header::TRIED_PACKING);
        let words = items.iter().map(|item| packing.word_of(item));
        let fits = vm.can_spare(self.capacity.get()) && words.clone().all(|it| it.is_some());
        if fits {
            // The old storage stays as it is, for any `Items` that has it.
            self.store_words(vm, self.capacity.get(), words.flatten());
            self.header.detail.set(packing as u8);
        }
        fits && is_first_try
    }

    /// Gives the list new storage that starts with these words.
    fn store_words(&self, vm: &mut Vm, capacity: usize, words: impl Iterator<Item = u64>) {
        let (address, bytes) = vm.heap.storage(Kind::Raw, (capacity + 1) * 8);
        // SAFETY: the storage is fresh, and of this size.
        let room = unsafe { std::slice::from_raw_parts_mut(address as *mut u64, bytes / 8) };
        let (last, room) = room.split_last_mut().expect("a word more than the capacity");
        room.iter_mut().zip(words).for_each(|(slot, word)| *slot = word);
        *last = std::ptr::from_mut(vm).expose_provenance() as u64;
        self.header.lower(Header::TRIMMED | Header::SHARED);
        self.words.set(address as *mut Value);
        self.capacity.set(room.len());
        vm.heap.remember(self as *const List as usize);
    }

    /// Returns false if it has unpacked the list instead.
    #[cold]
    fn grow_packed(&self, vm: &mut Vm, capacity: usize) -> bool {
        let fits = vm.can_spare(capacity);
        if fits {
            self.store_words(vm, capacity, self.packed_words().iter().map(Cell::get));
        } else {
            self.unpack();
        }
        fits
    }

    /// Returns false if it has unpacked the list instead.
    #[inline(never)]
    fn set_packed(&self, index: usize, value: Value) -> bool {
        let word = self.packing().and_then(|packing| packing.word_of(value));
        match word {
            Some(word) => self.packed_words()[index].set(word),
            None => self.unpack(),
        }
        word.is_some()
    }

    /// Turns the words into values where they are. It allocates, but does not collect.
    #[cold]
    #[inline(never)]
    fn unpack(&self) {
        let Some(packing) = self.packing() else { return };
        let (start, len, capacity) = (self.words.get(), self.len(), self.capacity.get());
        // SAFETY: the last word is the address of the `Vm` whose lock this thread holds, which may be
        // reached by its address (see its `_aliased`). No method of the heap itself reads a list.
        let vm = unsafe {
            let address = start.add(capacity).cast::<usize>().read();
            start.add(len).write_bytes(0, capacity + 1 - len);
            &mut *std::ptr::with_exposed_provenance_mut::<Vm>(address)
        };
        for word in self.packed_words() {
            word.set(vm.int128(packing.int_of(word.get())).bits());
        }
        self.header.detail.set(Elements::Anything as u8);
        self.set_storage_kind(Kind::Words);
        self.remember(vm, 0..len);
    }
}

/// An item while its list is being permuted. It can be moved, but neither made nor copied.
#[repr(transparent)]
pub struct Movable(Value);

impl Movable {
    #[inline(always)]
    pub fn bits(&self) -> u64 {
        self.0.bits()
    }
}

/// A run of values that may change while it is borrowed, so each is read afresh and by value.
///
/// It keeps its storage alive. After its list has changed it gives stale items or zeros, which are
/// still values.
#[derive(Clone, Copy)]
pub struct Items<'a> {
    start: *const Value,
    len: usize,
    borrowed: PhantomData<&'a [Value]>,
}

impl<'a> Items<'a> {
    #[inline(always)]
    pub fn len(self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// What a copy takes, for `Vm::reserve`.
    #[inline(always)]
    pub fn bytes(self) -> usize {
        self.len * size_of::<Value>()
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Option<Value> {
        // SAFETY: the index is checked, and a pointer into storage keeps it alive.
        if index < self.len { Some(unsafe { self.start.add(index).read() }) } else { None }
    }

    /// Panics if `index` is out of range.
    #[inline(always)]
    #[track_caller]
    pub fn at(self, index: usize) -> Value {
        self.get(index).expect("an index in range")
    }

    /// The items in `range`, which is cut to those that there are.
    #[inline(always)]
    pub fn slice(self, range: Range<usize>) -> Items<'a> {
        let start = range.start.min(self.len);
        let len = range.end.clamp(start, self.len) - start;
        Items { start: self.start.wrapping_add(start), len, ..self }
    }

    /// The items, if there are exactly `N`.
    #[inline]
    pub fn to_array<const N: usize>(self) -> Option<[Value; N]> {
        (self.len == N).then(|| std::array::from_fn(|index| self.at(index)))
    }

    #[inline(always)]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Value> + ExactSizeIterator + Clone + 'a {
        // SAFETY: as in `get`.
        (0..self.len).map(move |index| unsafe { self.start.add(index).read() })
    }
}

impl Default for Items<'_> {
    fn default() -> Self {
        Items::from(&[])
    }
}

impl<'a> From<&'a [Value]> for Items<'a> {
    #[inline(always)]
    fn from(values: &'a [Value]) -> Items<'a> {
        Items { start: values.as_ptr(), len: values.len(), borrowed: PhantomData }
    }
}

impl<'a, const N: usize> From<&'a [Value; N]> for Items<'a> {
    #[inline(always)]
    fn from(values: &'a [Value; N]) -> Items<'a> {
        values.as_slice().into()
    }
}
