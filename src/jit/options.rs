//! What the user can ask of the JIT, and what it reports.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// Hot code is compiled in the background.
    #[default]
    On,
    Off,
    /// Code is compiled in the foreground after two calls or loop turns, so runs are repeatable.
    Eager,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Ir,
    Ssa,
    Clif,
    Asm,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub mode: Mode,
    /// Calls or loop turns before compiling, if not the mode's own number.
    pub threshold: Option<u32>,
    /// Report each compilation and deoptimization on standard error.
    pub log: bool,
    /// Print these stages on standard error, each for one function or for all.
    pub dumps: Vec<(Stage, Option<String>)>,
    /// Make guards fail often.
    pub stress_deopt: bool,
    /// Keep what a [`Sampler`](super::profile::Sampler) needs.
    pub profile: bool,
    /// For tests: compile in the foreground, and let this seed decide how long the script runs on
    /// before the code is installed.
    pub install_seed: Option<u64>,
    /// For tests: compile for the target with this triple, count the code, and run none of it.
    pub cross_compile: Option<String>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Stats {
    /// Functions and loops compiled.
    pub compiled: u64,
    /// Times that the interpreter handed a running loop to native code.
    pub osr_entries: u64,
    /// Times that a failed guard or a broken assumption handed a frame back.
    pub deopts: u64,
    /// Times that code was discarded because something it relied on changed.
    pub invalidations: u64,
    /// Calls compiled into their callers.
    pub inlined: u64,
    /// Loops compiled to do several turns at once.
    pub vector_loops: u64,
    /// Instructions that native code left to the interpreter's general routine.
    pub general_calls: u64,
    pub code_bytes: u64,
    pub compile_ms: f64,
    pub gc_collections: u64,
    pub gc_full_collections: u64,
    pub gc_ms: f64,
    pub gc_longest_ms: f64,
    pub allocated_bytes: u64,
}

/// A counter or a time in milliseconds.
#[derive(Clone, Copy, Debug)]
pub enum Figure {
    Count(u64),
    Millis(f64),
}

impl Stats {
    /// Each figure under the name that `--jit-stats=json` and `jit.stats()` give it.
    pub fn figures(&self) -> [(&'static str, Figure); 14] {
        use Figure::{Count, Millis};
        [
            ("compiled", Count(self.compiled)),
            ("osr_entries", Count(self.osr_entries)),
            ("deopts", Count(self.deopts)),
            ("invalidations", Count(self.invalidations)),
            ("inlined", Count(self.inlined)),
            ("vector_loops", Count(self.vector_loops)),
            ("general_calls", Count(self.general_calls)),
            ("code_bytes", Count(self.code_bytes)),
            ("compile_ms", Millis(self.compile_ms)),
            ("gc_collections", Count(self.gc_collections)),
            ("gc_full_collections", Count(self.gc_full_collections)),
            ("gc_ms", Millis(self.gc_ms)),
            ("gc_longest_ms", Millis(self.gc_longest_ms)),
            ("allocated_bytes", Count(self.allocated_bytes)),
        ]
    }
}
