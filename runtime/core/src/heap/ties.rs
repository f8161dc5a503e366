//! Ranges of addresses outside the heap that keep a cell alive while a stack points into them.
//!
//! Native code is tied to the cell that owns it. The return addresses on the stacks then show which
//! code is still running, at no cost to a call.

use std::collections::BTreeMap;
use std::ops::Range;

#[derive(Default)]
pub(super) struct Ties {
    /// The end of each range and its cell, by its start.
    by_start: BTreeMap<usize, (usize, usize)>,
    /// The starts of those made since the last collection.
    young: Vec<usize>,
    /// Covers every range, so that most words need no search.
    bounds: Range<usize>,
}

impl Ties {
    pub fn add(&mut self, range: Range<usize>, cell: usize) {
        let start = if self.bounds.is_empty() { range.start } else { self.bounds.start };
        self.bounds = start.min(range.start)..self.bounds.end.max(range.end);
        self.young.push(range.start);
        self.by_start.insert(range.start, (range.end, cell));
    }

    /// The cell that an address is tied to. A call may be a range's last instruction, so its end counts.
    #[inline]
    pub fn find(&self, address: usize) -> Option<usize> {
        if address <= self.bounds.start || address > self.bounds.end {
            return None;
        }
        let (_, &(end, cell)) = self.by_start.range(..address).next_back()?;
        (address <= end).then_some(cell)
    }

    pub fn drop_dead(&mut self, full: bool, is_alive: impl Fn(usize) -> bool) {
        for start in self.young.drain(..) {
            if self.by_start.get(&start).is_some_and(|tie| !is_alive(tie.1)) {
                self.by_start.remove(&start);
            }
        }
        if full {
            self.by_start.retain(|_, tie| is_alive(tie.1));
        }
    }
}
