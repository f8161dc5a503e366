//! The hash table behind dicts and sets.
//!
//! Entries sit in insertion order in one cell. A second cell, absent while the table is tiny, is an
//! open-addressed index into them; the bits of each index word that the position does not need hold
//! more of the hash, so a probe rarely touches the wrong entry. Removing a key leaves a hole, which
//! the next rebuild closes, and frees its word of the index for the next key that comes by.
//!
//! `s |= t` makes a new set, which may share the old one's storage as lists do. The old set sees no
//! entry past its own end, and has no room left to add one.
//!
//! This file knows nothing of hashing or equality, which may run script code: see `ops::key`.

use std::cell::Cell;

use super::list::LEAST_SHARED;
use crate::heap::{Gc, Header, Kind, Slot};
use crate::{Core, Res, Value, Vm, fail};

#[repr(C)]
pub(crate) struct Entry {
    /// A `u32`, in a word that the collector takes for a float.
    pub hash: Cell<u64>,
    /// Empty in a hole.
    pub key: Slot,
    pub value: Slot,
}

#[repr(C)]
pub struct Table {
    header: Header,
    pub(crate) entries: Cell<*const Entry>,
    pub(crate) index: Cell<*const Cell<u32>>,
    pub(crate) len: Cell<u32>,
    /// The end of the entries and holes.
    pub(crate) end: Cell<u32>,
    /// How many more insertions fit before a rebuild.
    room: Cell<u32>,
    /// One less than the length of the index.
    mask: Cell<u32>,
    /// No entry lies before this position. It makes removing from the front cheap.
    pub(crate) first: Cell<u32>,
    /// Changes whenever a key is added or removed.
    pub(crate) version: Cell<u32>,
}

/// A table of up to this many entries is searched without an index.
pub(crate) const UNINDEXED: usize = 8;
/// A word of the index that probes pass over. The position in it is past any entry.
const FREED: u32 = u32::MAX;

impl Value {
    /// Instances of subtypes count.
    #[inline(always)]
    pub fn as_dict(self) -> Option<Gc<Table>> {
        // SAFETY: the kind names the layout.
        unsafe { self.cast_kind(Kind::Dict) }
    }

    /// Instances of subtypes count. The values of a set's entries are `none`.
    #[inline(always)]
    pub fn as_set(self) -> Option<Gc<Table>> {
        // SAFETY: the kind names the layout.
        unsafe { self.cast_kind(Kind::Set) }
    }
}

impl Vm {
    #[inline]
    pub fn new_dict(&mut self) -> Gc<Table> {
        self.new_table(Header::new(Core::Dict.shape(), Kind::Dict, 0))
    }

    #[inline]
    pub fn new_set(&mut self) -> Gc<Table> {
        self.new_table(Header::new(Core::Set.shape(), Kind::Set, 0))
    }

    #[inline]
    fn new_table(&mut self, header: Header) -> Gc<Table> {
        let extra = size_of::<Table>() - size_of::<Header>();
        // SAFETY: zeros after a header are an empty table.
        unsafe { Gc::from_address(self.heap.make_sized(header, extra).address()) }
    }
}

impl Table {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len.get() as usize
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Changes whenever a key is added or removed.
    #[inline(always)]
    pub fn version(&self) -> u32 {
        self.version.get()
    }

    #[inline(always)]
    fn used(&self) -> &[Entry] {
        match self.end.get() {
            0 => &[],
            // SAFETY: the storage holds at least `end` entries.
            end => unsafe { std::slice::from_raw_parts(self.entries.get(), end as usize) },
        }
    }

    /// The first entry at or after `position`, as its position, key and value.
    #[inline]
    pub fn entry_from(&self, position: usize) -> Option<(usize, Value, Value)> {
        let start = position.max(self.first.get() as usize);
        let (skipped, entry) = self
            .used()
            .get(start..)?
            .iter()
            .enumerate()
            .find(|(_, it)| !it.key.get().is_empty())?;
        Some((start + skipped, entry.key.get(), entry.value.get()))
    }

    /// The position of the newest entry.
    #[inline]
    pub fn last_position(&self) -> Option<usize> {
        self.used().len().checked_sub(1)
    }

    /// The keys and values in order. It walks by position, so the table may change meanwhile.
    pub fn iter(&self) -> impl Iterator<Item = (Value, Value)> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let (position, key, value) = self.entry_from(next)?;
            next = position + 1;
            Some((key, value))
        })
    }

    #[inline(always)]
    pub fn value_at(&self, position: usize) -> Value {
        self.used()[position].value.get()
    }

    #[inline(always)]
    pub fn set_value_at(&self, vm: &Vm, position: usize, value: Value) {
        self.used()[position].value.set(vm, value);
    }

    /// The position of the first entry with this hash for which `is_match` holds on its key.
    /// `is_match` must return true if it changes the table.
    #[inline(always)]
    pub(crate) fn probe(
        &self,
        hash: u32,
        mut is_match: impl FnMut(Value) -> bool,
    ) -> Option<usize> {
        let entries = self.used();
        let (index, mask) = (self.index.get(), self.mask.get());
        if index.is_null() {
            return entries
                .iter()
                .position(|entry| entry.hash.get() == hash as u64 && is_match(entry.key.get()));
        }
        let mut at = hash & mask;
        loop {
            // SAFETY: `at` is masked to the index.
            let word = unsafe { &*index.add(at as usize) }.get();
            if word == 0 {
                return None;
            }
            let position = (word & mask) as usize - 1;
            if (word ^ hash) & !mask == 0
                && let Some(entry) = entries.get(position)
                && entry.hash.get() == hash as u64
                && is_match(entry.key.get())
            {
                return Some(position);
            }
            at = (at + 1) & mask;
        }
    }

    /// Adds a key that the table does not hold.
    #[inline]
    pub(crate) fn append(&self, vm: &mut Vm, hash: u32, key: Value, value: Value) -> Res<()> {
        if self.room.get() == 0 {
            self.make_room(vm)?;
        }
        let position = self.end.get();
        self.end.set(position + 1);
        self.room.set(self.room.get() - 1);
        self.len.set(self.len.get() + 1);
        self.version.set(self.version.get().wrapping_add(1));
        let entry = &self.used()[position as usize];
        entry.hash.set(hash.into());
        entry.key.set(vm, key);
        entry.value.set(vm, value);
        self.link(hash, position);
        Ok(())
    }

    /// A table that loses keys as fast as it gains them closes its holes, and keeps its storage.
    #[inline(never)]
    fn make_room(&self, vm: &mut Vm) -> Res<()> {
        let (len, slots) = (self.len(), self.mask.get() as usize + 1);
        let capacity = (slots / 2).max(self.end.get() as usize);
        let is_reusable = !self.index.get().is_null() && !self.header.has(Header::SHARED);
        if !is_reusable || !(len * 3 / 2 + 1..=len * 8).contains(&capacity) {
            return self.rebuild(vm, len * 2);
        }
        // SAFETY: the index has this many words.
        unsafe { self.index.get().cast_mut().write_bytes(0, slots) };
        let entries = self.used();
        for (to, entry) in entries.iter().filter(|it| !it.key.get().is_empty()).enumerate() {
            // SAFETY: both are entries of this storage, whose cards are marked below.
            unsafe { self.entries.get().cast_mut().add(to).copy_from(entry, 1) };
            self.link(entry.hash.get() as u32, to as u32);
        }
        for moved in &entries[len..] {
            moved.key.set_plain(Value::EMPTY);
            moved.value.set_plain(Value::NONE);
        }
        vm.heap.remember_range(self.entries.get() as usize, len * size_of::<Entry>());
        self.first.set(0);
        self.end.set(len as u32);
        self.room.set((capacity - len) as u32);
        Ok(())
    }

    #[inline(always)]
    fn link(&self, hash: u32, position: u32) {
        let (index, mask) = (self.index.get(), self.mask.get());
        if index.is_null() {
            return;
        }
        let mut at = hash & mask;
        // SAFETY: `at` is masked to the index, which is never more than two thirds full.
        unsafe {
            while !matches!((*index.add(at as usize)).get(), 0 | FREED) {
                at = (at + 1) & mask;
            }
            (*index.add(at as usize)).set(hash & !mask | (position + 1));
        }
    }

    #[inline]
    fn unlink(&self, hash: u32, position: u32) {
        let (index, mask) = (self.index.get(), self.mask.get());
        if index.is_null() {
            return;
        }
        // SAFETY: the place is masked to the index.
        let word_at = |at: u32| unsafe { &*index.add((at & mask) as usize) };
        let mut at = hash & mask;
        while word_at(at).get() & mask != position + 1 {
            at += 1;
        }
        // At the end of a run, no probe needs to get past it.
        word_at(at).set(if word_at(at + 1).get() == 0 { 0 } else { FREED });
    }

    /// A new set of this one's items, to which more are about to be added.
    pub fn continued(&self, vm: &mut Vm) -> Res<Gc<Table>> {
        assert!(self.header.kind() == Kind::Set);
        let (set, len) = (vm.new_set(), self.len());
        let is_growing = self.header.has(Header::JOINED) && len >= LEAST_SHARED;
        // With no holes, entries keep their positions when the storage is copied.
        if is_growing && self.room.get() > 0 && self.end.get() == self.len.get() {
            self.header.raise(Header::SHARED);
            set.header.raise(Header::SHARED);
            set.entries.set(self.entries.get());
            set.index.set(self.index.get());
            set.len.set(self.len.get());
            set.end.set(self.end.get());
            set.mask.set(self.mask.get());
            set.room.set(self.room.replace(0));
        } else {
            set.fill(vm, self, if is_growing { len + len / 2 } else { len + 1 })?;
        }
        if len >= LEAST_SHARED {
            set.header.raise(Header::JOINED);
        }
        Ok(set)
    }

    /// Removes the entry at `position`, and returns its key and value.
    #[inline]
    pub fn take_at(&self, vm: &mut Vm, position: usize) -> Res<(Value, Value)> {
        self.unshare(vm).map(|()| self.remove_at(position))
    }

    /// Gives the table storage that is its alone. Its entries keep their positions.
    #[inline]
    pub fn unshare(&self, vm: &mut Vm) -> Res<()> {
        if self.header.has(Header::SHARED) {
            self.header.lower(Header::JOINED);
            self.rebuild(vm, self.len())?;
        }
        Ok(())
    }

    fn remove_at(&self, position: usize) -> (Value, Value) {
        let entry = &self.used()[position];
        let removed = (entry.key.get(), entry.value.get());
        // A length that is too small would size the next storage too small.
        assert!(!removed.0.is_empty(), "the entry was removed already");
        self.unlink(entry.hash.get() as u32, position as u32);
        // No hash is this wide, so no probe looks at the hole's key.
        entry.hash.set(1 << 32);
        entry.key.set_plain(Value::EMPTY);
        entry.value.set_plain(Value::NONE);
        self.len.set(self.len.get() - 1);
        self.version.set(self.version.get().wrapping_add(1));
        let is_hole = |entry: &Entry| entry.key.get().is_empty();
        while self.used().last().is_some_and(is_hole) {
            self.end.set(self.end.get() - 1);
        }
        self.first.set(self.first.get().min(self.end.get()));
        while self.used().get(self.first.get() as usize).is_some_and(is_hole) {
            self.first.set(self.first.get() + 1);
        }
        removed
    }

    pub fn clear(&self) {
        self.header.lower(Header::SHARED);
        self.entries.set(std::ptr::null());
        self.index.set(std::ptr::null());
        for count in [&self.len, &self.end, &self.room, &self.mask, &self.first] {
            count.set(0);
        }
        self.version.set(self.version.get().wrapping_add(1));
    }

    /// Replaces the contents with those of `other`, hashing nothing.
    pub fn copy_from(&self, vm: &mut Vm, other: &Table) -> Res<()> {
        self.fill(vm, other, other.len())
    }

    /// Makes room for `additional` more keys.
    pub fn reserve(&self, vm: &mut Vm, additional: usize) -> Res<()> {
        if additional > self.room.get() as usize {
            self.rebuild(vm, self.len().saturating_add(additional.max(self.len())))?;
        }
        Ok(())
    }

    #[inline(never)]
    fn rebuild(&self, vm: &mut Vm, capacity: usize) -> Res<()> {
        self.fill(vm, self, capacity)
    }

    fn fill(&self, vm: &mut Vm, source: &Table, wanted: usize) -> Res<()> {
        if wanted > 1 << 30 {
            return fail!(vm, MemoryError, "Cannot make a table of {wanted} entries");
        }
        let slots = if wanted > UNINDEXED { (wanted * 3 / 2).next_power_of_two() } else { 0 };
        let capacity = if slots == 0 { wanted.max(4) } else { wanted.max(slots / 2) };
        vm.reserve(capacity * size_of::<Entry>() + slots * 4)?;
        let old: *const [Entry] = source.used();
        let [replaced, replaced_index] = match self.header.has(Header::SHARED) {
            true => [0; 2],
            false => [self.entries.get() as usize, self.index.get() as usize],
        };
        vm.heap.abandon_storage(replaced_index);
        let entries = vm.heap.storage(Kind::Words, capacity * size_of::<Entry>()).0 as *mut Entry;
        let index = if slots == 0 { 0 } else { vm.heap.storage(Kind::Raw, slots * 4).0 };
        self.clear();
        self.entries.set(entries);
        self.index.set(index as *const Cell<u32>);
        self.mask.set(slots.saturating_sub(1) as u32);
        vm.heap.remember(self as *const Table as usize);
        let mut count = 0;
        // SAFETY: nothing was collected since `old` was read, and the new storage has room for
        // every entry in it.
        unsafe {
            for entry in (*old).iter().filter(|entry| !entry.key.get().is_empty()) {
                entries.add(count as usize).copy_from_nonoverlapping(entry, 1);
                self.link(entry.hash.get() as u32, count);
                count += 1;
            }
        }
        self.len.set(count);
        self.end.set(count);
        self.room.set(capacity as u32 - count);
        vm.heap.abandon_storage(replaced);
        Ok(())
    }
}
