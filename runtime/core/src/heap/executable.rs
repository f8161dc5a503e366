//! Memory for native code. No page is ever writable and executable at once.

use std::io;

use super::mapping::{Mapping, page_bytes};

pub struct Executable(Mapping);

impl Executable {
    /// As much as can be had of `wanted` bytes.
    pub fn reserve(wanted: usize) -> Option<Executable> {
        Mapping::up_to(wanted, 1 << 20).map(Executable)
    }

    pub fn start(&self) -> usize {
        self.0.start()
    }

    pub fn size(&self) -> usize {
        self.0.size()
    }

    /// Puts code at `offset`. Fails if the system refuses executable memory.
    ///
    /// # Safety
    /// No thread may run code on the same pages meanwhile, or return to the code that is replaced.
    /// Any other that then runs the new code must first call [`discard_fetched_instructions`].
    pub unsafe fn write(&self, offset: usize, code: &[u8]) -> io::Result<()> {
        assert!(offset + code.len() <= self.size());
        let start = self.start() + offset;
        let first = start / page_bytes() * page_bytes();
        // SAFETY: the pages are in the mapping, and the caller says that they are idle.
        unsafe {
            let protect = |access| match libc::mprotect(
                first as *mut _,
                start + code.len() - first,
                libc::PROT_READ | access,
            ) {
                0 => Ok(()),
                _ => Err(io::Error::last_os_error()),
            };
            protect(libc::PROT_WRITE)?;
            std::ptr::copy_nonoverlapping(code.as_ptr(), start as *mut u8, code.len());
            #[cfg(target_arch = "aarch64")]
            __clear_cache(start, start + code.len());
            protect(libc::PROT_EXEC)
        }
    }
}

#[cfg(target_arch = "aarch64")]
unsafe extern "C" {
    /// From the C compiler's support library. It reaches the instruction caches of every core.
    fn __clear_cache(start: usize, end: usize);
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
