//! A collection from start to finish, and the decision of when to run the next one.
//!
//! Sweeping only sorts blocks into empty, partly free and full. The free cells in a block are found
//! from its marks when allocation reaches it.

use std::time::Instant;

use ksjit_platform::memory::page_bytes;

use super::space::{BLOCK_BYTES, Role};
use super::{Heap, Roots, crew};
use crate::object::native;

/// Small enough to stay in cache, large enough that most cells die in it.
const MIN_NURSERY: usize = 2 << 20;
const MAX_NURSERY: usize = 32 << 20;
/// Dead old cells break up the free runs of their blocks, so they are not left to pile up.
const MIN_FULL_COLLECTION: usize = 2 << 20;
/// Marking this much takes far longer than starting a thread.
const WORTH_SHARING: usize = 4 << 20;
/// Dead old cells are traced whenever a young neighbour is written. A full collection is rid of them,
/// and is run once that tracing has come to this many times the most that it could cost.
const RETRACE_FACTOR: usize = 8;

impl Heap {
    pub(crate) fn collect(&mut self, roots: &Roots, force_full: bool) {
        let started = Instant::now();
        let full = force_full
            || self.old_bytes >= self.full_collection_at
            || self.retraced_bytes >= RETRACE_FACTOR * self.old_bytes.max(MIN_NURSERY / 4)
            || (self.stress && self.stats.collections % 8 == 7);
        self.stats.allocated_bytes = self.allocated_bytes();
        self.bumps = Default::default();
        self.current = Default::default();

        let expected = if full { self.old_bytes } else { self.promoted_bytes };
        let helpers = match self.stress {
            true => (self.stats.collections % 61 == 60).then_some(1),
            false => (expected >= WORTH_SHARING).then(crew::idle_cores),
        };
        self.mark_from(roots, full, helpers);
        let old_before = self.old_bytes;
        if full {
            self.retraced_bytes = 0;
            self.external_bytes = 0;
            self.old_bytes = self.permanent_bytes;
            self.first_young_finalizer = 0;
        }
        self.finalize();
        self.ties.drop_dead(full, |cell| self.space.is_marked(cell));
        for recent in &mut self.recent_characters {
            recent.take_if(|(_, text)| !self.space.is_marked(text.address()));
        }
        self.sweep(full);

        let stack_bytes = roots.stacks.iter().map(|stack| stack.len()).sum();
        if !full {
            self.promoted_bytes = self.old_bytes.saturating_sub(old_before);
        }
        self.plan(full, self.promoted_bytes, stack_bytes);
        let keep = (self.nursery_bytes / BLOCK_BYTES + 32).min(self.emptied.len());
        for index in self.emptied.drain(..self.emptied.len() - keep) {
            self.space.give_back(index, 1);
        }
        if full {
            self.space.trim(self.old_bytes.max(2 * MAX_NURSERY), page_bytes());
        }

        let pause = started.elapsed();
        self.stats.collections += 1;
        self.stats.full_collections += u64::from(full);
        self.stats.time += pause;
        self.stats.longest_pause = self.stats.longest_pause.max(pause);
    }

    /// Drops the Rust values in dead cells, and counts what the living ones own.
    fn finalize(&mut self) {
        let mut kept = self.first_young_finalizer;
        for index in self.first_young_finalizer..self.finalizers.len() {
            let cell = self.finalizers[index];
            if self.space.is_marked(cell) {
                // SAFETY: only native cells are registered.
                let bytes = unsafe { native::external_bytes(cell) };
                self.external_bytes += bytes;
                self.old_bytes += bytes;
                self.finalizers[kept] = cell;
                kept += 1;
            } else {
                // SAFETY: as above, and the cell leaves the list, so it is dropped once.
                unsafe { native::finalize(cell) };
            }
        }
        self.finalizers.truncate(kept);
        self.first_young_finalizer = kept;
    }

    fn sweep(&mut self, full: bool) {
        let mut swept = std::mem::take(&mut self.young_blocks);
        if full {
            self.waiting.iter_mut().for_each(Vec::clear);
            swept.clear();
            swept.extend(0..self.space.blocks.len() as u32);
        }
        // Backwards, so that popping hands the blocks out in the order they were last used.
        for index in swept.drain(..).rev() {
            let before = self.space.blocks[index as usize];
            if matches!(before.role, Role::Free | Role::Tail(_)) {
                continue;
            }
            let marks = self.space.block_marks(index);
            let is_empty = marks.iter().fold(0, |any, word| any | word) == 0;
            let survivors: u32 =
                if is_empty { 0 } else { marks.iter().map(|it| it.count_ones()).sum() };
            let counted = if full { 0 } else { before.survivors as usize };
            self.old_bytes += (survivors as usize - counted) * before.cell_bytes;
            let block = &mut self.space.blocks[index as usize];
            (block.survivors, block.young_end, block.dirty) = (survivors as u16, 0, true);
            match before.role {
                Role::Small(_) if survivors == 0 => {
                    block.role = Role::Free;
                    self.emptied.push(index);
                }
                // Filling the last few holes of a block costs more than the room is worth.
                Role::Small(class)
                    if (survivors as usize + 1) * before.cell_bytes <= BLOCK_BYTES / 8 * 7 =>
                {
                    self.waiting[class as usize].push(index);
                }
                _ if survivors == 0 => {
                    self.space.give_back(index, (before.cell_bytes / BLOCK_BYTES) as u32);
                }
                _ => {}
            }
            if self.stress {
                let end = if full { BLOCK_BYTES } else { before.young_end as usize };
                self.wipe_dead_cells(index, before.cell_bytes.min(BLOCK_BYTES), end);
            }
        }
        self.young_blocks = swept;
    }

    /// Makes a use of a freed cell show at once.
    fn wipe_dead_cells(&mut self, index: u32, cell_bytes: usize, end: usize) {
        let start = self.space.address_of(index);
        for cell in (0..end / cell_bytes).map(|nth| start + nth * cell_bytes) {
            if !self.space.is_marked(cell) {
                // SAFETY: the cell is dead.
                unsafe { (cell as *mut u8).write_bytes(0, cell_bytes) };
            }
        }
    }

    /// Sizes the next nursery so that the work of a minor collection stays small beside it.
    pub(super) fn plan(&mut self, full: bool, promoted: usize, stack_bytes: usize) {
        if full {
            self.full_collection_at = (self.old_bytes * 2).max(MIN_FULL_COLLECTION);
        }
        self.nursery_bytes = if self.stress {
            // Growing a little each time keeps long scripts practical.
            64 + self.stats.collections as usize * 8 + self.old_bytes / 256 + stack_bytes / 64
        } else {
            let for_survivors = (promoted * 8).max(self.nursery_bytes / 8 * 7).min(MAX_NURSERY);
            let for_scanning = (stack_bytes * 4).max(self.space.blocks.len() * BLOCK_BYTES / 16);
            let room = (self.limit.saturating_sub(self.used_bytes()) / 2).max(self.limit / 64);
            for_survivors.max(for_scanning).max(MIN_NURSERY).min(room.max(4 * BLOCK_BYTES))
        };
        (self.young_bytes, self.due) = (0, false);
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        for &cell in &self.finalizers {
            // SAFETY: only native cells are registered, and none of these was dropped yet.
            unsafe { native::finalize(cell) };
        }
    }
}
