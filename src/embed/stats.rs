//! What the JIT and the collector have done.

use std::time::Duration;

use super::Vm;

/// Totals since a [`Vm`] was built. See [`Vm::stats`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Functions and loops compiled to native code.
    pub compiled: u64,
    /// Times that the interpreter handed a running loop to native code.
    pub osr_entries: u64,
    /// Times that native code handed a frame back to the interpreter.
    pub deopts: u64,
    /// Times that native code was discarded because something it relied on changed.
    pub invalidations: u64,
    /// Calls compiled into their callers.
    pub inlined: u64,
    /// Loops compiled to do several turns at once.
    pub vector_loops: u64,
    /// The size of the native code.
    pub code_bytes: u64,
    /// The time spent compiling.
    pub compile_time: Duration,
    /// Garbage collections, minor and full.
    pub collections: u64,
    /// Collections of the whole heap.
    pub full_collections: u64,
    /// The time spent collecting.
    pub collection_time: Duration,
    /// The longest collection.
    pub longest_pause: Duration,
    /// All that was ever allocated.
    pub allocated_bytes: u64,
    /// What counts toward the heap limit now.
    pub heap_bytes: u64,
}

impl Vm {
    /// The counters of the JIT and the collector. Inside a closure, ask the `Vm` that the closure
    /// was given: one that is in the middle of a call gives zeros.
    ///
    /// ```
    /// let vm = ksjit::Vm::builder().jit(ksjit::JitMode::Off).build()?;
    /// vm.run("squares = list(range(1000))")?;
    /// assert_eq!(vm.stats().compiled, 0);
    /// assert!(vm.stats().allocated_bytes >= 8000);
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn stats(&self) -> Stats {
        let stats = self.inspect(|runtime| {
            let (jit, heap) = (self.host.jit.stats(runtime), &runtime.heap);
            Stats {
                compiled: jit.compiled,
                osr_entries: jit.osr_entries,
                deopts: jit.deopts,
                invalidations: jit.invalidations,
                inlined: jit.inlined,
                vector_loops: jit.vector_loops,
                code_bytes: jit.code_bytes,
                compile_time: Duration::from_secs_f64(jit.compile_ms / 1000.0),
                collections: heap.stats.collections,
                full_collections: heap.stats.full_collections,
                collection_time: heap.stats.time,
                longest_pause: heap.stats.longest_pause,
                allocated_bytes: heap.allocated_bytes(),
                heap_bytes: heap.used_bytes() as u64,
            }
        });
        stats.unwrap_or_default()
    }
}
