//! Address space, which is first reserved and then committed. Reserving costs no memory.
//!
//! Only addresses are handed out, never references. Whoever reads or writes there answers for the
//! range being committed, and for its reservation being alive.

use std::io;
use std::ops::Range;

use crate::sys;

/// Every system's pages, and the units in which it reserves them, divide this.
const GRANULE: usize = 64 << 10;

/// 4 KiB on x86-64; 4, 16 or 64 KiB on aarch64.
pub fn page_bytes() -> usize {
    sys::memory::page_bytes()
}

/// Starts bringing an address into the cache. It may be any number.
#[inline(always)]
pub fn prefetch(address: usize) {
    // SAFETY: a prefetch changes nothing and cannot fault.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        std::arch::asm!("prefetcht0 [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
        #[cfg(target_arch = "aarch64")]
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
}

/// When the pages of a reservation may be used.
#[derive(Clone, Copy, Debug)]
pub enum Commit {
    /// After [`Reservation::commit`].
    OnRequest,
    /// At once, by code that cannot stop to ask. A page gets its memory when it is first touched.
    OnTouch,
}

/// A range of addresses, which is given back on drop. Committed pages start as zeros.
pub struct Reservation {
    start: usize,
    len: usize,
}

impl Reservation {
    /// Whether [`Reservation::discard`] can succeed on this system.
    pub const CAN_DISCARD: bool = sys::memory::CAN_DISCARD;

    pub fn new(len: usize, commit: Commit) -> Option<Reservation> {
        sys::memory::reserve(len, commit).map(|start| Reservation { start, len })
    }

    /// As much as can be had of `wanted` bytes, down to `least`.
    pub fn up_to(wanted: usize, least: usize, commit: Commit) -> Option<Reservation> {
        std::iter::successors(Some(wanted.max(least)), |len| Some(len / 2))
            .take_while(|&len| len >= least.max(GRANULE))
            .find_map(|len| Reservation::new(len / GRANULE * GRANULE, commit))
    }

    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    #[inline]
    pub fn end(&self) -> usize {
        self.start + self.len
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.len
    }

    #[inline]
    fn assert_holds(&self, range: &Range<usize>) {
        assert!(self.start <= range.start && range.start <= range.end && range.end <= self.end());
    }

    /// Makes the addresses readable and writable, and returns whether there was memory for them.
    /// Those that already are keep their contents.
    #[inline]
    #[must_use]
    pub fn commit(&self, range: Range<usize>) -> bool {
        self.assert_holds(&range);
        sys::memory::commit(range)
    }

    /// Gives the memory of whole pages back. They stay usable, and read as zeros. Returns whether
    /// that worked.
    ///
    /// # Safety
    /// Nothing may rely on what the range holds.
    pub unsafe fn discard(&self, range: Range<usize>) -> bool {
        self.assert_holds(&range);
        // SAFETY: the pages are this reservation's, and the caller gives up their contents.
        (range.start | range.end).is_multiple_of(page_bytes())
            && unsafe { sys::memory::discard(range) }
    }

    /// Asks for huge pages from `start` on: a large heap then takes far fewer page faults.
    pub fn prefer_huge_pages(&self, start: usize) {
        if (self.start..self.end()).contains(&start) {
            sys::memory::prefer_huge_pages(start..self.end());
        }
    }

    /// For a stack: the first page faults when touched, so that it cannot grow into its neighbour.
    pub(crate) fn guarded(wanted: usize, least: usize) -> Option<Reservation> {
        let memory = Reservation::up_to(wanted, least.max(2 * GRANULE), Commit::OnTouch)?;
        let first = memory.start..memory.start + page_bytes();
        // SAFETY: the reservation is new, so nothing is there.
        unsafe { sys::memory::protect(first, Access::None) }.ok().map(|()| memory)
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        // SAFETY: this is the whole of one reservation, which no one else releases.
        unsafe { sys::memory::release(self.start..self.end()) };
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Access {
    None,
    Write,
    Execute,
}

/// Memory for native code. No page is ever writable and executable at once.
pub struct Executable(Reservation);

impl Executable {
    /// As much as can be had of `wanted` bytes.
    pub fn reserve(wanted: usize) -> Option<Executable> {
        Reservation::up_to(wanted, 1 << 20, Commit::OnRequest).map(Executable)
    }

    #[inline]
    pub fn start(&self) -> usize {
        self.0.start()
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.0.size()
    }

    /// Puts code at `offset`. Fails if the system refuses executable memory.
    ///
    /// # Safety
    /// No thread may use the same pages meanwhile, or return to the code that is replaced. Any
    /// other that then runs the new code must first call [`discard_fetched_instructions`].
    pub unsafe fn write(&self, offset: usize, code: &[u8]) -> io::Result<()> {
        assert!(offset <= self.size() && code.len() <= self.size() - offset);
        let start = self.start() + offset;
        let pages = start / page_bytes() * page_bytes()..start + code.len();
        if !self.0.commit(pages.clone()) {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        // SAFETY: the pages are committed, and the caller says that they are idle.
        unsafe {
            sys::memory::protect(pages.clone(), Access::Write)?;
            std::ptr::copy_nonoverlapping(code.as_ptr(), start as *mut u8, code.len());
            sys::memory::publish_instructions(start..pages.end);
            sys::memory::protect(pages, Access::Execute)
        }
    }
}

/// Makes this thread see the code that another has written. Each thread doing so as it takes the lock
/// spares a `membarrier`, which sandboxes may refuse.
#[inline]
pub fn discard_fetched_instructions() {
    // SAFETY: the barrier changes no state.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!("isb", options(nostack, preserves_flags));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn committing_again_keeps_what_discarding_clears() {
        let memory = Reservation::new(2 * GRANULE, Commit::OnRequest).unwrap();
        let (all, second) = (memory.start()..memory.end(), memory.start() + GRANULE);
        let bytes = [second - 1, second].map(|address| address as *mut u8);
        assert!(memory.commit(all.clone()));
        // SAFETY: all of it is committed, and nothing else uses it.
        unsafe {
            bytes.iter().for_each(|byte| byte.write(7));
            assert!(memory.commit(all));
            assert!(!memory.discard(second - 1..memory.end()));
            assert_eq!(bytes.map(|byte| byte.read()), [7, 7]);
            if Reservation::CAN_DISCARD {
                assert!(memory.discard(second..memory.end()));
                assert_eq!(bytes.map(|byte| byte.read()), [7, 0]);
            }
        }
    }

    #[test]
    fn a_reservation_settles_for_less() {
        let memory = Reservation::up_to(usize::MAX, 0, Commit::OnRequest).unwrap();
        assert!(memory.size() >= GRANULE && memory.size().is_multiple_of(GRANULE));
        assert!(Reservation::up_to(0, 0, Commit::OnRequest).is_none());
    }
}
