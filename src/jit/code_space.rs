//! The memory that holds a `Vm`'s native code. Functions are packed end to end, and the room of one
//! that has died is used again.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::rc::Rc;

use ksjit_platform::limits;
use ksjit_platform::memory::Executable;

/// All the live code of one `Vm` fits this.
const CAPACITY: usize = 256 << 20;
/// A cache line, so that a function's speed does not depend on its neighbour's length.
const ALIGNMENT: usize = 64;
/// The room at the start for the stub that saves every register.
pub const STUB_BYTES: usize = 2 << 10;

pub struct CodeSpace {
    memory: Executable,
    holes: RefCell<Holes>,
}

/// One function's place, which is given back when this is dropped.
pub struct Placement {
    space: Rc<CodeSpace>,
    offsets: Range<usize>,
}

impl CodeSpace {
    pub fn new() -> Result<Rc<CodeSpace>, String> {
        let wanted = limits::address_space().map_or(CAPACITY, |cap| CAPACITY.min(cap / 32));
        let memory = Executable::reserve(wanted).ok_or("there is no room for native code")?;
        let mut holes = Holes::default();
        holes.give(STUB_BYTES..memory.size());
        Ok(Rc::new(CodeSpace { memory, holes: RefCell::new(holes) }))
    }

    pub fn stub_address(&self) -> usize {
        self.memory.start()
    }

    pub fn memory(&self) -> &Executable {
        &self.memory
    }

    pub fn place(self: &Rc<Self>, size: usize) -> Option<Placement> {
        let offsets = self.holes.borrow_mut().take(size.next_multiple_of(ALIGNMENT))?;
        Some(Placement { space: self.clone(), offsets })
    }

    pub fn free_bytes(&self) -> usize {
        self.holes.borrow().total
    }

    pub fn used_bytes(&self) -> usize {
        self.memory.size() - self.free_bytes()
    }
}

impl Placement {
    pub fn offset(&self) -> usize {
        self.offsets.start
    }

    pub fn address(&self) -> usize {
        self.space.memory.start() + self.offsets.start
    }
}

impl Drop for Placement {
    fn drop(&mut self) {
        self.space.holes.borrow_mut().give(self.offsets.clone());
    }
}

/// The free ranges, of which no two touch. A request takes from the smallest that fits.
#[derive(Default)]
struct Holes {
    /// The end of each, by its start.
    ends: BTreeMap<usize, usize>,
    /// The size and start of each.
    by_size: BTreeSet<(usize, usize)>,
    total: usize,
}

impl Holes {
    fn take(&mut self, size: usize) -> Option<Range<usize>> {
        let &(_, start) = self.by_size.range((size, 0)..).next()?;
        let end = self.remove(start)?;
        self.give(start + size..end);
        Some(start..start + size)
    }

    fn give(&mut self, Range { mut start, end }: Range<usize>) {
        let end = self.remove(end).unwrap_or(end);
        if let Some((&before, _)) = self.ends.range(..start).next_back().filter(|it| *it.1 == start)
        {
            self.remove(before);
            start = before;
        }
        if start < end {
            self.ends.insert(start, end);
            self.by_size.insert((end - start, start));
            self.total += end - start;
        }
    }

    /// Gives the end of the hole that starts here, if there was one.
    fn remove(&mut self, start: usize) -> Option<usize> {
        let end = self.ends.remove(&start)?;
        self.by_size.remove(&(end - start, start));
        self.total -= end - start;
        Some(end)
    }
}

#[cfg(test)]
mod tests {
    use super::Holes;

    #[test]
    fn holes_are_reused_and_joined() {
        let mut holes = Holes::default();
        holes.give(0..100);
        let [a, b, c, d] = [10, 20, 30, 40].map(|size| holes.take(size).unwrap());
        assert_eq!([&a, &b, &c, &d], [&(0..10), &(10..30), &(30..60), &(60..100)]);
        assert_eq!((holes.take(1), holes.total), (None, 0));
        holes.give(c);
        holes.give(a);
        assert_eq!(holes.take(31), None);
        assert_eq!(holes.take(10), Some(0..10));
        holes.give(0..10);
        holes.give(b);
        assert_eq!((holes.take(60), holes.total), (Some(0..60), 0));
    }
}
