//! The garbage-collected heap: non-moving, generational, and conservative about stacks.
//!
//! Cells are bumped out of the free runs of size-class blocks. Marks are sticky (Demers et al.,
//! 1990): a marked cell is old, and a minor collection traces only from the roots and from old
//! cells on cards that were written to. Nothing moves, so `id` is an address and native code may
//! embed one.
//!
//! # The rule for Rust code
//!
//! **A function that can throw (it returns `Res`) may collect. No other function does. The collector
//! sees the stack and the heap, and nothing else.** So a value belongs in one of these:
//!
//! | For | Use | Not |
//! |---|---|---|
//! | A few values | local variables, arrays, tuples | a `Box` or an `Rc` |
//! | Any number | [`Rooted`](crate::Rooted), or a dict | a `Vec`, a `HashMap`, `to_vec`, `collect` |
//! | A payload's field | a `Value` or a `Gc` if it is fixed, else a [`Slot`] | a `Cell` or a `RefCell` |
//! | `Vm::state` | a [`Kept`] | the value |
//!
//! Builtins and modules are held to this in three ways:
//!
//! - **The compiler** stops them from forging a pointer, casting a cell, writing past the barrier,
//!   slicing a list that may change, reaching what the tiers rely on (which takes a [`Trusted`]),
//!   making a second `Vm`, and giving a value to a static, a thread or `Vm::blocking`. `soundness.md`
//!   has a test for each. Where it depends on data, as a native cell of the type `list` does, a
//!   constructor panics.
//! - **The lint** in `tests/rooting` of the `ksjit` crate finds values in the standard library's
//!   allocations and cells, in thread-locals and in `Vm::state`, and destructors that could reach one.
//!   In a function that has the `Vm`, it also finds a `&str` or a `&[u8]` in an allocation, which
//!   would not keep its text alive.
//! - **Only convention** covers the rest: a container from a crate that the lint does not list, any
//!   other reference into a cell that is kept in an allocation, a `repr(packed)` payload, and moving
//!   to another stack. `--stress=gc` is likely to show these.
//!
//! This crate and the tiers are trusted, not checked.
//!
//! Allocation itself never fails or collects; it only notes that a collection is due. Before making
//! something whose size a script chooses, call `Vm::reserve`, which throws `MemoryError`.

mod cell;
mod crew;
mod mark;
mod space;
mod sweep;
mod ties;

use std::time::Duration;

pub(crate) use cell::CellLayout;
pub use cell::{Gc, Header, Kind, Slot};
use ksjit_platform::limits;
pub(crate) use mark::Roots;
pub use space::CARD_SHIFT;
use space::{BLOCK_BYTES, Role, Space};

use crate::object::{Items, Text};
use crate::sampling::Chore;
use crate::shape::ShapeId;
use crate::{Trusted, Value};

const CLASS_BYTES: [u16; 30] = [
    16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 640, 816,
    1024, 1256, 1632, 2048, 2728, 3272, 4096, 5456, 8192,
];
pub const LARGEST_CLASS: usize = CLASS_BYTES[CLASS_BYTES.len() - 1] as usize;

static CLASS_BY_WORDS: [u8; LARGEST_CLASS / 8 + 1] = {
    let mut table = [0; LARGEST_CLASS / 8 + 1];
    let (mut words, mut class) = (0, 0);
    while words < table.len() {
        if words * 8 > CLASS_BYTES[class] as usize {
            class += 1;
        }
        table[words] = class as u8;
        words += 1;
    }
    table
};

/// The size class that serves a request of at most [`LARGEST_CLASS`] bytes, and its cell size.
#[inline(always)]
pub fn size_class(bytes: usize) -> (usize, usize) {
    let class = CLASS_BY_WORDS[bytes.div_ceil(8)] as usize;
    (class, CLASS_BYTES[class] as usize)
}

/// The zeroed run from which a size class is being served.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct Bump {
    pub cursor: usize,
    pub limit: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct HeapStats {
    pub collections: u64,
    pub full_collections: u64,
    pub time: Duration,
    pub longest_pause: Duration,
    /// Counted up to the last collection; [`Heap::allocated_bytes`] is up to date.
    allocated_bytes: u64,
}

/// Stands for a value that is never freed, where the value itself may not be: in `Vm::state`, or in a
/// map. It is only a position, so in another runtime it gives a wrong value but no wild pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kept(usize);

pub struct Heap {
    pub(crate) bumps: [Bump; CLASS_BYTES.len()],
    /// The next safepoint should collect.
    pub(crate) due: bool,
    space: Space,
    /// Per class, the block being allocated from, and those with room that wait their turn.
    current: [Option<u32>; CLASS_BYTES.len()],
    waiting: [Vec<u32>; CLASS_BYTES.len()],
    /// Blocks emptied by the last collection. Reusing these first keeps the nursery in cache.
    emptied: Vec<u32>,
    /// The blocks that hold young cells.
    young_blocks: Vec<u32>,
    young_bytes: usize,
    nursery_bytes: usize,
    /// The size of what has survived, inside the heap and out.
    old_bytes: usize,
    /// What the last minor collection added to that.
    promoted_bytes: usize,
    full_collection_at: usize,
    /// The small old cells that written cards have had traced since the last full collection.
    retraced_bytes: usize,
    /// What old cells and permanent structures own outside the heap.
    external_bytes: usize,
    permanent_bytes: usize,
    limit: usize,
    /// Cells that have a destructor; those from `first_young_finalizer` on are young.
    finalizers: Vec<usize>,
    first_young_finalizer: usize,
    /// Values that are never freed; those from `first_young_root` on may be young.
    permanent: Vec<Value>,
    first_young_root: usize,
    /// Strs of one character that is not ASCII, by its low bits. This keeps none alive.
    pub(crate) recent_characters: Vec<Option<(char, Gc<Text>)>>,
    ties: ties::Ties,
    mark_stack: Vec<usize>,
    stress: bool,
    pub stats: HeapStats,
}

impl Heap {
    pub(crate) fn new(limit: Option<usize>, stress: bool) -> Option<Heap> {
        let limit = limit.unwrap_or_else(|| limits::memory() / 4 * 3).min(1 << 40);
        // Room past the limit absorbs fragmentation, and what is made before the next safepoint.
        let wanted = limit * 2 + (256 << 20);
        let space =
            Space::new(limits::address_space().map_or(wanted, |cap| wanted.min(cap / 5 * 2)))?;
        let mut heap = Heap {
            bumps: Default::default(),
            due: false,
            limit: limit.min(space.capacity_bytes() / 4 * 3),
            space,
            current: Default::default(),
            waiting: Default::default(),
            emptied: Vec::new(),
            young_blocks: Vec::new(),
            young_bytes: 0,
            nursery_bytes: 0,
            old_bytes: 0,
            promoted_bytes: 0,
            full_collection_at: 0,
            retraced_bytes: 0,
            external_bytes: 0,
            permanent_bytes: 0,
            finalizers: Vec::new(),
            first_young_finalizer: 0,
            permanent: Vec::new(),
            first_young_root: 0,
            recent_characters: Vec::new(),
            ties: ties::Ties::default(),
            mark_stack: Vec::new(),
            stress,
            stats: HeapStats::default(),
        };
        heap.plan(true, 0, 0);
        Some(heap)
    }

    /// A zeroed cell of at least `bytes` bytes.
    #[inline(always)]
    fn allocate(&mut self, bytes: usize) -> usize {
        if bytes > LARGEST_CLASS {
            return self.allocate_large(bytes);
        }
        let (class, size) = size_class(bytes);
        if self.bumps[class].cursor == self.bumps[class].limit {
            self.refill(Trusted::CORE, class);
        }
        let cell = self.bumps[class].cursor;
        self.bumps[class].cursor = cell + size;
        cell
    }

    /// A cell of a fixed layout. What follows `contents` is zeroed: the trailing words, and the one
    /// for attributes if the header says that it is extended.
    #[inline(always)]
    pub(crate) fn make<T: CellLayout>(&mut self, contents: T) -> Gc<T> {
        // SAFETY: every layout starts with a header.
        let header = unsafe { &*(&raw const contents).cast::<Header>() };
        assert!(header.kind() == T::KIND);
        let words = contents.trailing_len() + usize::from(header.is_extended());
        // SAFETY: the kind is the type's own, and the size is what the layout says.
        unsafe { self.make_sized(contents, words.checked_mul(8).expect("a count of words")) }
    }

    /// [`Heap::make`], with the trailing words given.
    #[inline(always)]
    pub(crate) fn make_filled<T: CellLayout>(&mut self, contents: T, values: Items) -> Gc<T> {
        assert!(contents.trailing_len() == values.len());
        let cell = self.make(contents);
        let trailing = (cell.address() + size_of::<T>()) as *mut Value;
        for (nth, value) in values.iter().enumerate() {
            // SAFETY: the cell has room for them, and is too young to need the barrier.
            unsafe { trailing.add(nth).write(value) };
        }
        cell
    }

    /// A cell with room for `most` limbs, which `fill` is given as zeros. The fixed part that it
    /// returns may count fewer.
    #[inline(always)]
    pub(crate) fn make_computed<T: CellLayout<Trailing = u64>>(
        &mut self,
        most: usize,
        fill: impl FnOnce(&mut [u64]) -> T,
    ) -> Gc<T> {
        let cell = self.allocate(size_of::<T>() + most * 8) as *mut T;
        // SAFETY: the cell is fresh and large enough, and every layout starts with a header.
        unsafe {
            let contents = fill(std::slice::from_raw_parts_mut(cell.add(1).cast(), most));
            let header = &*(&raw const contents).cast::<Header>();
            assert!(header.kind() == T::KIND && contents.trailing_len() <= most);
            cell.write(contents);
            Gc::from_address(cell as usize)
        }
    }

    /// A cell that starts with `contents` and then has `extra` zeroed bytes.
    ///
    /// # Safety
    /// `contents` must start with a header, and the cell be what that says before it is used.
    #[inline(always)]
    pub(crate) unsafe fn make_sized<T>(&mut self, contents: T, extra: usize) -> Gc<T> {
        const { assert!(align_of::<T>() <= 8, "cells are aligned to eight bytes: box this") };
        let cell = self.allocate(size_of::<T>() + extra);
        // SAFETY: the cell is fresh, aligned and large enough.
        unsafe {
            (cell as *mut T).write(contents);
            Gc::from_address(cell)
        }
    }

    /// A cell of `bytes` bytes that are zero but for the header.
    ///
    /// # Safety
    /// The caller must fill the cell in as its header says before it is used or anything collects.
    pub unsafe fn make_raw(&mut self, header: u64, bytes: usize) -> Value {
        // SAFETY: promised by the caller.
        unsafe { self.make_sized(header, bytes - size_of::<u64>()) }.value()
    }

    /// Zeroed storage of at least `bytes` bytes, after a header: its address and real size.
    #[inline]
    pub(crate) fn storage(&mut self, kind: Kind, bytes: usize) -> (usize, usize) {
        let total = bytes + size_of::<Header>();
        assert!(matches!(kind, Kind::Raw | Kind::Words));
        // SAFETY: storage may be of any size, and hold zeros.
        let cell =
            unsafe { self.make_sized(Header::new(ShapeId::INTERNAL, kind, 0), bytes) }.address();
        let size = if total > LARGEST_CLASS { self.cell_bytes(cell) } else { size_class(total).1 };
        (cell + size_of::<Header>(), size - size_of::<Header>())
    }

    #[inline]
    pub(crate) fn cell_bytes(&self, cell: usize) -> usize {
        self.space.blocks[self.space.block_of(cell)].cell_bytes
    }

    /// Points the class at its next free run.
    #[cold]
    #[inline(never)]
    pub fn refill(&mut self, _: Trusted, class: usize) {
        let (size, _chore) = (CLASS_BYTES[class] as usize, Chore::Collecting.begin());
        loop {
            if let Some(index) = self.current[class]
                && let Some((start, mut end)) = self.next_free_run(index, size)
            {
                if self.stress {
                    end = end.min(start + self.nursery_bytes.div_ceil(size) * size);
                }
                let address = self.space.address_of(index);
                let block = &mut self.space.blocks[index as usize];
                block.young_end = end as u16;
                if block.dirty {
                    // SAFETY: the run holds only dead cells.
                    unsafe { ((address + start) as *mut u8).write_bytes(0, end - start) };
                }
                self.bumps[class] = Bump { cursor: address + start, limit: address + end };
                self.note_young(end - start);
                return;
            }
            let index = self.waiting[class].pop().unwrap_or_else(|| {
                let index = self.emptied.pop().unwrap_or_else(|| self.take_run(1));
                let block = &mut self.space.blocks[index as usize];
                (block.role, block.cell_bytes) = (Role::Small(class as u8), size);
                (block.young_end, block.survivors) = (0, 0);
                index
            });
            self.current[class] = Some(index);
            self.young_blocks.push(index);
        }
    }

    /// The offsets of the next unmarked cells of a block that have not been handed out.
    fn next_free_run(&self, index: u32, size: usize) -> Option<(usize, usize)> {
        let block = &self.space.blocks[index as usize];
        let (mut start, end) = (block.young_end as usize, BLOCK_BYTES / size * size);
        if block.survivors == 0 {
            return (start < end).then_some((start, end));
        }
        let address = self.space.address_of(index);
        while start < end && self.space.is_marked(address + start) {
            start += size;
        }
        if start == end {
            return None;
        }
        let marks = self.space.block_marks(index);
        let next_marked = (start / 512..marks.len()).find_map(|word| {
            let skipped = if word == start / 512 { start / 8 % 64 } else { 0 };
            let bits = marks[word] >> skipped << skipped;
            (bits != 0).then(|| word * 512 + bits.trailing_zeros() as usize * 8)
        });
        Some((start, next_marked.unwrap_or(end)))
    }

    #[inline(never)]
    fn allocate_large(&mut self, bytes: usize) -> usize {
        let count = bytes.div_ceil(BLOCK_BYTES);
        let first = self.take_run(count);
        self.occupy(first, 0..count);
        self.young_blocks.push(first);
        self.space.address_of(first)
    }

    /// Makes free blocks part of the large cell that starts at `first`.
    fn occupy(&mut self, first: u32, parts: std::ops::Range<usize>) {
        for nth in parts.clone() {
            let address = self.space.address_of(first + nth as u32);
            let block = &mut self.space.blocks[first as usize + nth];
            (block.role, block.survivors) =
                (if nth == 0 { Role::Large } else { Role::Tail(nth as u32) }, 0);
            if std::mem::replace(&mut block.dirty, true) {
                // SAFETY: the block was free.
                unsafe { (address as *mut u8).write_bytes(0, BLOCK_BYTES) };
            }
        }
        self.space.blocks[first as usize].cell_bytes = parts.end * BLOCK_BYTES;
        self.note_young(parts.len() * BLOCK_BYTES);
    }

    /// Lengthens large storage where it is, if the blocks after it are free. Returns its new size.
    /// That spares a copy, and touching as much fresh memory again.
    pub(crate) fn extend_storage(&mut self, storage: usize, bytes: usize) -> Option<usize> {
        let first = self.space.block_of(storage);
        let block = *self.space.blocks.get(first).filter(|block| block.role == Role::Large)?;
        let parts =
            block.cell_bytes / BLOCK_BYTES..(bytes + size_of::<Header>()).div_ceil(BLOCK_BYTES);
        self.space.take_run_at((first + parts.start) as u32, parts.len() as u32).then(|| {
            self.old_bytes += block.survivors as usize * parts.len() * BLOCK_BYTES;
            self.occupy(first as u32, parts);
            self.space.blocks[first].cell_bytes - size_of::<Header>()
        })
    }

    /// Gives back the pages of large storage that has been replaced, ahead of its collection. It
    /// reads as zeros from then on.
    pub(crate) fn abandon_storage(&mut self, storage: usize) {
        const PAGES: usize = 64 << 10;
        let block = self.space.blocks.get(self.space.block_of(storage));
        if let Some(bytes) = block.filter(|it| it.role == Role::Large).map(|it| it.cell_bytes)
            && bytes >= 4 << 20
        {
            self.space
                .discard(storage.next_multiple_of(PAGES), (bytes - 2 * PAGES) / PAGES * PAGES);
        }
    }

    fn take_run(&mut self, count: usize) -> u32 {
        let run = u32::try_from(count).ok().and_then(|count| self.space.take_run(count));
        run.expect("`Vm::reserve` precedes large requests, and the space has room past the limit")
    }

    #[inline]
    fn note_young(&mut self, bytes: usize) {
        self.young_bytes += bytes;
        self.due |= self.young_bytes >= self.nursery_bytes;
    }

    /// Counts memory that a cell has come to own outside the heap toward the next collection.
    #[inline]
    pub fn note_external(&mut self, bytes: usize) {
        self.note_young(bytes);
    }

    /// Counts memory that is never freed, such as a shape or a name, toward the limit.
    pub fn note_permanent(&mut self, bytes: usize) {
        self.permanent_bytes += bytes;
        self.old_bytes += bytes;
        self.note_young(bytes);
    }

    /// Keeps a value alive for as long as the heap is. The result may be stored anywhere.
    pub fn keep_forever(&mut self, value: Value) -> Kept {
        self.permanent.push(value);
        Kept(self.permanent.len() - 1)
    }

    #[inline]
    pub fn kept(&self, kept: Kept) -> Value {
        self.permanent[kept.0]
    }

    /// Keeps `owner` alive for as long as a stack holds an address in `range`, outside the heap.
    pub fn tie<T>(&mut self, _: Trusted, range: std::ops::Range<usize>, owner: Gc<T>) {
        self.ties.add(range, owner.address());
    }

    /// Has the next safepoint collect everything, for the sake of what dead cells own elsewhere.
    pub fn request_full_collection(&mut self) {
        (self.full_collection_at, self.due) = (0, true);
    }

    pub(crate) fn register_finalizer(&mut self, cell: usize) {
        self.finalizers.push(cell);
    }

    /// The write barrier: the word at this address in a cell may now point to a young cell.
    #[inline(always)]
    pub(crate) fn remember(&self, address: usize) {
        assert!(self.try_remember(address), "a cell of another `Vm`");
    }

    /// Returns false, and does nothing, for an address outside the heap.
    #[inline(always)]
    fn try_remember(&self, address: usize) -> bool {
        let is_inside = self.space.block_of(address) < self.space.blocks.len();
        if is_inside {
            // SAFETY: the address is in the heap, so it has a card.
            unsafe { *(self.space.cards.wrapping_add(address >> CARD_SHIFT) as *mut u8) = 1 };
        }
        is_inside
    }

    /// The write barrier for `bytes` bytes from `address` on.
    pub(crate) fn remember_range(&self, address: usize, bytes: usize) {
        if bytes > 0 {
            let cards = address >> CARD_SHIFT..=(address + bytes - 1) >> CARD_SHIFT;
            cards.for_each(|card| self.remember(card << CARD_SHIFT));
        }
    }

    /// The number that, added to an address shifted by [`CARD_SHIFT`], gives its card's address.
    pub fn card_base(&self) -> usize {
        self.space.cards
    }

    /// The memory that counts toward the limit.
    pub fn used_bytes(&self) -> usize {
        (self.space.used_blocks - self.emptied.len()) * BLOCK_BYTES
            + self.external_bytes
            + self.permanent_bytes
    }

    pub fn limit(&self) -> usize {
        self.limit
    }

    pub(crate) fn has_room(&self, bytes: usize) -> bool {
        self.used_bytes().saturating_add(bytes) <= self.limit
            && self.space.has_run(bytes.div_ceil(BLOCK_BYTES) + 2)
    }

    /// All that was ever allocated, in bytes.
    pub fn allocated_bytes(&self) -> u64 {
        let unused: usize = self.bumps.iter().map(|bump| bump.limit - bump.cursor).sum();
        self.stats.allocated_bytes + (self.young_bytes - unused) as u64
    }

    #[inline(always)]
    pub fn is_due(&self) -> bool {
        self.due
    }
}
