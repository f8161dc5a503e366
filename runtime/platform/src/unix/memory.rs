//! Address space by `mmap`, and the limits on it.
//!
//! The kernel gives a page its memory when it is first touched. So a reservation is writable from
//! the start, and committing takes no system call.

use std::io;
use std::ops::Range;

use rustix::process::{Resource, getrlimit};

use crate::memory::{Access, Commit};

/// Elsewhere, `MADV_DONTNEED` does not promise zeros.
pub const CAN_DISCARD: bool = cfg!(target_os = "linux");

pub fn page_bytes() -> usize {
    // SAFETY: `sysconf` only reads system settings.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

pub fn reserve(len: usize, _: Commit) -> Option<usize> {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    let protection = libc::PROT_READ | libc::PROT_WRITE;
    // SAFETY: an anonymous mapping at an address of the kernel's choice aliases nothing.
    let start = unsafe { libc::mmap(std::ptr::null_mut(), len, protection, flags, -1, 0) };
    (start != libc::MAP_FAILED).then_some(start as usize)
}

#[inline]
pub fn commit(_: Range<usize>) -> bool {
    true
}

/// # Safety
/// The range must be a whole reservation, which is not used again.
pub unsafe fn release(range: Range<usize>) {
    // SAFETY: promised by the caller.
    unsafe { libc::munmap(range.start as *mut _, range.len()) };
}

/// # Safety
/// The range must be whole pages of a reservation, whose contents are not needed.
pub unsafe fn discard(range: Range<usize>) -> bool {
    // SAFETY: promised by the caller.
    CAN_DISCARD
        && unsafe { libc::madvise(range.start as *mut _, range.len(), libc::MADV_DONTNEED) == 0 }
}

/// # Safety
/// The range must start a page of a reservation, and nothing may need the access that it had.
pub unsafe fn protect(range: Range<usize>, access: Access) -> io::Result<()> {
    let protection = match access {
        Access::None => libc::PROT_NONE,
        Access::Write => libc::PROT_READ | libc::PROT_WRITE,
        Access::Execute => libc::PROT_READ | libc::PROT_EXEC,
    };
    // SAFETY: promised by the caller.
    match unsafe { libc::mprotect(range.start as *mut _, range.len(), protection) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
pub fn prefer_huge_pages(range: Range<usize>) {
    // SAFETY: the advice changes no contents.
    #[cfg(target_os = "linux")]
    unsafe {
        libc::madvise(range.start as *mut _, range.len(), libc::MADV_HUGEPAGE);
    }
}

/// Brings the instruction caches of every core up to date. Those of x86-64 always are.
///
/// # Safety
/// The range must be readable.
#[cfg_attr(not(target_arch = "aarch64"), expect(unused_variables))]
pub unsafe fn publish_instructions(range: Range<usize>) {
    #[cfg(target_arch = "aarch64")]
    {
        unsafe extern "C" {
            /// From the C compiler's support library.
            fn __clear_cache(start: usize, end: usize);
        }
        // SAFETY: promised by the caller.
        unsafe { __clear_cache(range.start, range.end) };
    }
}

pub fn address_space_limit() -> Option<usize> {
    let limits = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    limits.into_iter().flatten().min().map(|bytes| bytes as usize)
}

pub fn available_bytes() -> usize {
    // SAFETY: `sysconf` only reads system settings.
    let pages = unsafe { libc::sysconf(libc::_SC_PHYS_PAGES) };
    let physical = usize::try_from(pages).map_or(1 << 32, |it| it.saturating_mul(page_bytes()));
    super::cgroup::memory_limit("/".as_ref()).map_or(physical, |limit| limit.min(physical))
}
