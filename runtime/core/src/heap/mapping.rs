//! Address space reserved from the operating system. Pages cost nothing until they are touched.

/// Zeroed, readable and writable memory that is unmapped on drop.
pub struct Mapping {
    start: usize,
    len: usize,
}

impl Mapping {
    pub fn new(len: usize) -> Option<Mapping> {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        let protection = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: an anonymous mapping at an address of the kernel's choice aliases nothing.
        let start = unsafe { libc::mmap(std::ptr::null_mut(), len, protection, flags, -1, 0) };
        (start != libc::MAP_FAILED).then(|| Mapping { start: start as usize, len })
    }

    /// As much as can be had of `wanted` bytes, down to `least`.
    pub fn up_to(wanted: usize, least: usize) -> Option<Mapping> {
        std::iter::successors(Some(wanted.max(least)), |len| Some(len / 2))
            .take_while(|&len| len >= least)
            .find_map(|len| Mapping::new(len & !0xFFFF))
    }

    pub fn start(&self) -> usize {
        self.start
    }

    pub fn end(&self) -> usize {
        self.start + self.len
    }

    pub fn size(&self) -> usize {
        self.len
    }

    /// Gives the pages back, so that they read as zeros. Returns whether that worked.
    pub(super) fn discard(&self, start: usize, len: usize) -> bool {
        assert!(self.start <= start && start + len <= self.end());
        cfg!(target_os = "linux")
            && (start | len).is_multiple_of(page_bytes())
            // SAFETY: the range is inside this mapping, and its owner says that nothing lives there.
            && unsafe { libc::madvise(start as *mut _, len, libc::MADV_DONTNEED) == 0 }
    }

    /// Makes the first page fault when touched, so that a stack cannot grow into its neighbour.
    pub(crate) fn guard_start(&self) {
        // SAFETY: the page is in this mapping, whose owner keeps nothing there.
        unsafe { libc::mprotect(self.start as *mut _, page_bytes(), libc::PROT_NONE) };
    }

    /// Asks for huge pages from `start` on: a large heap then takes far fewer page faults.
    pub(super) fn prefer_huge_pages(&self, start: usize) {
        #[cfg(target_os = "linux")]
        if start < self.end() {
            // SAFETY: the advice changes no contents.
            unsafe { libc::madvise(start as *mut _, self.end() - start, libc::MADV_HUGEPAGE) };
        }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours, and whatever pointed into it is being dropped with it.
        unsafe { libc::munmap(self.start as *mut _, self.len) };
    }
}

/// The process's limit on address space, if it has one.
pub fn address_space_limit() -> Option<usize> {
    [libc::RLIMIT_AS, libc::RLIMIT_DATA]
        .into_iter()
        .filter_map(|resource| {
            let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
            // SAFETY: `limit` is a valid place for the answer.
            let known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
            (known && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as usize)
        })
        .min()
}

/// The memory this process may use: the machine's, or its control groups' limit if that is less.
pub fn available_memory() -> usize {
    static BYTES: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    *BYTES.get_or_init(|| {
        // SAFETY: `sysconf` only reads system settings.
        let pages = unsafe { libc::sysconf(libc::_SC_PHYS_PAGES) };
        let physical = usize::try_from(pages).map_or(1 << 32, |it| it.saturating_mul(page_bytes()));
        super::cgroup::memory_limit("/".as_ref()).map_or(physical, |limit| limit.min(physical))
    })
}

/// 4 KiB on x86-64; 4, 16 or 64 KiB on aarch64.
pub(super) fn page_bytes() -> usize {
    // SAFETY: `sysconf` only reads system settings.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}
