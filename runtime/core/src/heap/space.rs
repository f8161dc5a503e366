//! The heap's address range, cut into blocks, with its mark bits and cards kept on the side.
//!
//! A block holds cells of one size, or is part of a run that holds one large cell. So any address
//! leads to its cell by arithmetic, which is what lets the collector scan stacks conservatively.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use ksjit_platform::memory::{Commit, Reservation, prefetch};

pub const BLOCK_BYTES: usize = 16 << 10;
pub const CARD_SHIFT: u32 = 7;
pub(super) const CARD_BYTES: usize = 1 << CARD_SHIFT;
const CARDS_PER_BLOCK: usize = BLOCK_BYTES >> CARD_SHIFT;
/// One mark bit stands for eight bytes.
pub(super) const MARK_WORDS_PER_BLOCK: usize = BLOCK_BYTES / 8 / 64;
const HUGE_PAGE: usize = 2 << 20;
/// From this size on, the marks and the cards are worth huge pages too.
const LARGE_HEAP: usize = 96 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Free,
    /// Cells of this size class.
    Small(u8),
    /// The first block of a large cell.
    Large,
    /// A later block of the large cell that starts this many blocks earlier.
    Tail(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Block {
    pub cell_bytes: usize,
    pub role: Role,
    /// Unmarked cells that start below this offset were handed out since the last collection.
    pub young_end: u16,
    /// How many cells survived the last collection.
    pub survivors: u16,
    /// Not known to be all zeros.
    pub dirty: bool,
}

const FRESH: Block =
    Block { cell_bytes: 0, role: Role::Free, young_end: 0, survivors: 0, dirty: false };

pub(super) struct Space {
    cells: Reservation,
    side: Reservation,
    pub base: usize,
    capacity: usize,
    /// Biased so that an address shifted right by [`CARD_SHIFT`] indexes it.
    pub cards: usize,
    /// Biased so that an address shifted right by 9 indexes its word of marks.
    pub marks: usize,
    /// During a full collection, the marks that it started with; otherwise the same as `marks`.
    pub settled_marks: usize,
    spare_marks: usize,
    pub blocks: Vec<Block>,
    free_by_start: BTreeMap<u32, u32>,
    free_by_length: BTreeSet<(u32, u32)>,
    pub used_blocks: usize,
}

// SAFETY: what changes through a shared reference is the marks, which are atomic, and the cards,
// which each thread takes from blocks of its own.
unsafe impl Sync for Space {}

impl Space {
    pub fn new(wanted: usize) -> Option<Space> {
        let cells = Reservation::up_to(wanted, 16 << 20, Commit::OnRequest)?;
        let base = cells.start().next_multiple_of(HUGE_PAGE);
        let capacity = (cells.end() - base) / BLOCK_BYTES;
        let mark_bytes = capacity * MARK_WORDS_PER_BLOCK * 8;
        let side = Reservation::new(2 * mark_bytes + capacity * CARDS_PER_BLOCK, Commit::OnTouch)?;
        // A short script should not pay for clearing a huge page.
        cells.prefer_huge_pages(base + HUGE_PAGE);
        let marks = side.start().wrapping_sub(base >> 6);
        Some(Space {
            base,
            capacity,
            cards: (side.start() + 2 * mark_bytes).wrapping_sub(base >> CARD_SHIFT),
            marks,
            settled_marks: marks,
            spare_marks: marks.wrapping_add(mark_bytes),
            cells,
            side,
            blocks: Vec::new(),
            free_by_start: BTreeMap::new(),
            free_by_length: BTreeSet::new(),
            used_blocks: 0,
        })
    }

    pub fn capacity_bytes(&self) -> usize {
        self.capacity * BLOCK_BYTES
    }

    #[inline(always)]
    pub fn address_of(&self, block: u32) -> usize {
        self.base + block as usize * BLOCK_BYTES
    }

    #[inline(always)]
    pub fn block_of(&self, address: usize) -> usize {
        address.wrapping_sub(self.base) / BLOCK_BYTES
    }

    pub fn has_run(&self, count: usize) -> bool {
        self.blocks.len() + count <= self.capacity
            || self.free_by_length.last().is_some_and(|&(length, _)| length as usize >= count)
    }

    /// Brings blocks into use until there are `count`, and returns whether there was room.
    fn grow_to(&mut self, count: usize) -> bool {
        let end_of = |count: usize| self.base + count * BLOCK_BYTES;
        let fits =
            count <= self.capacity && self.cells.commit(end_of(self.blocks.len())..end_of(count));
        if fits {
            if (self.blocks.len()..count).contains(&(LARGE_HEAP / BLOCK_BYTES)) {
                self.side.prefer_huge_pages(self.side.start());
            }
            self.blocks.resize(count, FRESH);
        }
        fits
    }

    /// The first of `count` adjacent free blocks, by best fit.
    pub fn take_run(&mut self, count: u32) -> Option<u32> {
        let start = if let Some(&(length, start)) = self.free_by_length.range((count, 0)..).next() {
            self.unlist(start, length);
            if length > count {
                self.list(start + count, length - count);
            }
            start
        } else {
            let start = self.blocks.len();
            if !self.grow_to(start + count as usize) {
                return None;
            }
            start as u32
        };
        self.used_blocks += count as usize;
        Some(start)
    }

    /// Takes the `count` blocks from `start` on, if they are all free.
    pub fn take_run_at(&mut self, start: u32, count: u32) -> bool {
        let free = self.free_by_start.get(&start).copied().unwrap_or(0);
        let is_last = (start + free) as usize == self.blocks.len();
        if free < count && !(is_last && self.grow_to(start as usize + count as usize)) {
            return false;
        }
        self.unlist(start, free);
        if free > count {
            self.list(start + count, free - count);
        }
        self.used_blocks += count as usize;
        true
    }

    pub fn give_back(&mut self, mut start: u32, mut count: u32) {
        self.used_blocks -= count as usize;
        for block in &mut self.blocks[start as usize..(start + count) as usize] {
            block.role = Role::Free;
        }
        if let Some((&before, &length)) = self.free_by_start.range(..start).next_back()
            && before + length == start
        {
            self.unlist(before, length);
            (start, count) = (before, count + length);
        }
        if let Some(&length) = self.free_by_start.get(&(start + count)) {
            self.unlist(start + count, length);
            count += length;
        }
        self.list(start, count);
    }

    fn list(&mut self, start: u32, length: u32) {
        self.free_by_start.insert(start, length);
        self.free_by_length.insert((length, start));
    }

    fn unlist(&mut self, start: u32, length: u32) {
        self.free_by_start.remove(&start);
        self.free_by_length.remove(&(length, start));
    }

    /// Returns the pages of free blocks to the system, longest runs first, until no more than
    /// `keep` bytes of them are still held. A page that a run shares with a block in use stays.
    pub fn trim(&mut self, keep: usize, page_bytes: usize) {
        let per_page = page_bytes.div_ceil(BLOCK_BYTES);
        let is_held = |block: &&Block| block.role == Role::Free && block.dirty;
        let mut held = self.blocks.iter().filter(is_held).count() * BLOCK_BYTES;
        for &(length, start) in self.free_by_length.iter().rev() {
            if held <= keep {
                break;
            }
            let first = (start as usize).next_multiple_of(per_page);
            let end = (start + length) as usize / per_page * per_page;
            let Some(run) = self.blocks.get_mut(first..end) else { continue };
            let address = self.base + first * BLOCK_BYTES;
            let dirty = run.iter().filter(is_held).count();
            let pages = address..address + run.len() * BLOCK_BYTES;
            // SAFETY: the blocks are free.
            if dirty > 0 && unsafe { self.cells.discard(pages) } {
                run.iter_mut().for_each(|block| block.dirty = false);
                held -= dirty * BLOCK_BYTES;
            }
        }
    }

    /// For part of a cell that holds nothing any more.
    pub fn discard(&self, address: usize, bytes: usize) {
        // SAFETY: the heap has given up these bytes, and zeros are no pointers.
        unsafe { self.cells.discard(address..address + bytes) };
    }

    /// Not while cells are being marked.
    pub fn block_marks(&self, block: u32) -> &[u64; MARK_WORDS_PER_BLOCK] {
        // SAFETY: the side mapping has marks for every block.
        unsafe { &*(self.marks.wrapping_add(self.address_of(block) >> 6) as *const _) }
    }

    /// The word of `marks` that has the bit for an address in the heap, and that bit.
    #[inline(always)]
    fn mark_word(&self, marks: usize, cell: usize) -> (&AtomicU64, u64) {
        debug_assert!(self.block_of(cell) < self.blocks.len());
        // SAFETY: the address is in the heap, so its word is in the side mapping.
        let word = unsafe { &*(marks.wrapping_add((cell >> 9) * 8) as *const AtomicU64) };
        (word, 1 << ((cell >> 3) & 63))
    }

    #[inline(always)]
    pub fn is_marked(&self, cell: usize) -> bool {
        let (word, bit) = self.mark_word(self.marks, cell);
        word.load(Relaxed) & bit != 0
    }

    #[inline(always)]
    pub fn prefetch_mark(&self, cell: usize) {
        prefetch(self.mark_word(self.marks, cell).0.as_ptr() as usize);
    }

    /// A bit for each word of the card that starts at this address, set if a marked cell starts there.
    #[inline(always)]
    pub fn card_marks(&self, card: usize) -> u64 {
        let word = self.mark_word(self.marks, card).0.load(Relaxed);
        word >> ((card >> 3) & 63) & ((1 << (CARD_BYTES / 8)) - 1)
    }

    /// Marks a cell, and returns whether that is news. Other threads may be marking if `IS_SHARED`.
    #[inline(always)]
    pub fn mark<const IS_SHARED: bool>(&self, cell: usize) -> bool {
        let (word, bit) = self.mark_word(self.marks, cell);
        let before = word.load(Relaxed);
        if before & bit != 0 {
            return false;
        }
        if IS_SHARED {
            return word.fetch_or(bit, Relaxed) & bit == 0;
        }
        word.store(before | bit, Relaxed);
        true
    }

    /// Starts a full collection with no cell marked.
    pub fn forget_marks(&mut self) {
        std::mem::swap(&mut self.marks, &mut self.spare_marks);
        let start = self.marks.wrapping_add(self.base >> 6);
        debug_assert!(start >= self.side.start());
        // SAFETY: these are the marks of the blocks in use.
        unsafe { (start as *mut u64).write_bytes(0, self.blocks.len() * MARK_WORDS_PER_BLOCK) };
    }

    /// The live cell that holds `address`, which may be any number at all.
    #[inline]
    pub fn find_cell(&self, address: usize) -> Option<usize> {
        let index = self.block_of(address);
        let block = self.blocks.get(index)?;
        let start = self.address_of(index as u32);
        match block.role {
            Role::Free => None,
            Role::Large => Some(start),
            Role::Tail(back) => Some(start - back as usize * BLOCK_BYTES),
            Role::Small(_) => {
                let within = (address - start) as u32;
                let offset = (within - within % block.cell_bytes as u32) as usize;
                let (word, bit) = self.mark_word(self.settled_marks, start + offset);
                // A dead cell may hold stale pointers, so only one that survived the last
                // collection or was made since counts.
                let alive = offset < block.young_end as usize || word.load(Relaxed) & bit != 0;
                alive.then_some(start + offset)
            }
        }
    }

    /// The block's cards, which are cleared, if any of them was set. They are eight to a word. No
    /// other thread may be taking this block's.
    #[inline]
    pub fn take_cards(&self, block: u32) -> Option<[u64; CARDS_PER_BLOCK / 8]> {
        let first = self.cards.wrapping_add(self.address_of(block) >> CARD_SHIFT);
        // SAFETY: the side mapping has cards for every block.
        let cards = unsafe { &mut *(first as *mut [u64; CARDS_PER_BLOCK / 8]) };
        (cards.iter().fold(0, |any, word| any | word) != 0).then(|| std::mem::take(cards))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trimming_gives_back_the_whole_pages_of_a_run() {
        let cases = [(4 << 10, vec![1..11, 13..15]), (16 << 10, vec![1..11, 13..15])];
        for (page, trimmed) in cases.into_iter().chain([(64 << 10, vec![4..8, 0..0])]) {
            if !Reservation::CAN_DISCARD || page < ksjit_platform::memory::page_bytes() {
                continue;
            }
            let mut space = Space::new(16 << 20).unwrap();
            space.take_run(16).unwrap();
            space.blocks.fill(Block { role: Role::Large, dirty: true, ..FRESH });
            // SAFETY: the blocks are mapped, and hold no cells.
            unsafe { (space.base as *mut u8).write_bytes(1, 16 * BLOCK_BYTES) };
            space.give_back(1, 10);
            space.give_back(13, 2);
            space.trim(0, page);
            for index in 0..16 {
                let is_kept = !trimmed.iter().any(|run| run.contains(&index));
                // SAFETY: as above.
                let byte = unsafe { *(space.address_of(index) as *const u8) };
                assert_eq!((space.blocks[index as usize].dirty, byte == 1), (is_kept, is_kept));
            }
        }
    }
}
