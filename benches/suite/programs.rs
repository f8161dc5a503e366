//! The benchmark programs, and what is known of each.
//!
//! A program is a folder of `benches/programs/`: a kscript file, its twins in other languages, and
//! `expected.txt`, which all of them print at the small size.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use Group::{Core, Features, Idioms, Loops, Objects, Runtime, Streams};
use Growth::{Exponential, Factorial, Power};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    /// Loops, calls and objects: the quality of the generated code.
    Core,
    /// Small objects, linked structures and virtual calls, at steady state.
    Objects,
    /// Tight loops over lists of numbers, of the kind that a C compiler vectorizes.
    Loops,
    /// Generators, iterator chains and `match`.
    Features,
    /// Reading and printing.
    Streams,
    /// Containers, text, wide integers, the collector and warm-up.
    Runtime,
    /// Whole tasks, written as a Python user would and with no regard for the JIT.
    Idioms,
}

impl Group {
    pub const ALL: [Group; 7] = [Core, Objects, Loops, Features, Streams, Runtime, Idioms];

    pub fn name(self) -> &'static str {
        match self {
            Core => "core",
            Objects => "objects",
            Loops => "loops",
            Features => "features",
            Streams => "streams",
            Runtime => "runtime",
            Idioms => "idioms",
        }
    }
}

/// How a program's work follows its size.
#[derive(Clone, Copy)]
enum Growth {
    Power(u8),
    /// Each step of the size multiplies the work by this.
    Exponential(f64),
    Factorial,
}

pub struct Program {
    pub name: &'static str,
    pub group: Group,
    /// Quick even in a debug build of the interpreter.
    pub small: u64,
    /// Also the default in each of the program's files.
    pub full: u64,
    growth: Growth,
}

const fn row(name: &'static str, group: Group, small: u64, full: u64, growth: Growth) -> Program {
    Program { name, group, small, full, growth }
}

pub const PROGRAMS: &[Program] = &[
    row("fib", Core, 17, 39, Exponential(1.618)),
    row("nbody", Core, 100, 4_000_000, Power(1)),
    row("spectral_norm", Core, 12, 3000, Power(2)),
    row("mandelbrot", Core, 16, 1500, Power(2)),
    row("fannkuch", Core, 6, 10, Factorial),
    row("sieve", Core, 1, 600, Power(1)),
    row("matmul", Core, 16, 900, Power(3)),
    row("queens", Core, 6, 13, Exponential(5.5)),
    row("binary_trees", Core, 5, 17, Exponential(2.1)),
    row("raytracer", Core, 10, 1000, Power(2)),
    row("tree_walker", Core, 8, 30_000, Power(1)),
    row("lcs", Core, 80, 13_000, Power(2)),
    row("closures", Core, 3, 35_000, Power(1)),
    row("top_level", Core, 100, 550_000, Power(1)),
    row("chain_merge", Objects, 2, 50_000, Power(1)),
    row("fanout_plans", Objects, 1, 4500, Power(1)),
    row("json_reader", Objects, 8, 2400, Power(1)),
    row("scheduler", Objects, 1, 10_000, Power(1)),
    row("constraints", Objects, 2, 15_000, Power(1)),
    row("loop_finder", Objects, 2, 4000, Power(1)),
    row("collisions", Objects, 2, 2400, Power(1)),
    row("own_containers", Objects, 1, 5000, Power(1)),
    row("int_sum", Loops, 8, 760_000, Power(1)),
    row("saxpy", Loops, 8, 310_000, Power(1)),
    row("stencil", Loops, 2, 39_000, Power(1)),
    row("matmul_rows", Loops, 10, 860, Power(1)),
    row("sieve_ints", Loops, 1, 4700, Power(1)),
    row("min_max_count", Loops, 5, 400_000, Power(1)),
    row("knapsack", Loops, 4, 6000, Power(1)),
    row("life", Loops, 2, 40_000, Power(1)),
    row("generators", Features, 2000, 38_000_000, Power(1)),
    row("iterator_chain", Features, 1, 15_000, Power(1)),
    row("iterator_loop", Features, 1, 15_000, Power(1)),
    row("matching", Features, 3, 90_000, Power(1)),
    row("word_count", Streams, 20_000, 100_000_000, Power(1)),
    row("print_lines", Streams, 20, 1_000_000, Power(1)),
    row("kmers", Runtime, 500, 5_000_000, Power(1)),
    row("maze_search", Runtime, 20, 1000, Power(2)),
    row("memoized", Runtime, 300, 1_500_000, Power(1)),
    row("strings", Runtime, 2, 7000, Power(1)),
    row("sorting", Runtime, 200, 130_000, Power(1)),
    row("hash64", Runtime, 8, 1_300_000, Power(1)),
    row("random64", Runtime, 1000, 25_000_000, Power(1)),
    row("bitboards", Runtime, 100, 3_000_000, Power(1)),
    row("modular_power", Runtime, 100, 350_000, Power(1)),
    row("pi_digits", Runtime, 120, 4200, Power(2)),
    row("factorial", Runtime, 200, 55_000, Power(2)),
    row("complex_julia", Runtime, 12, 1800, Power(2)),
    row("live_graph", Runtime, 60, 50_000, Power(1)),
    row("live_heap", Runtime, 200, 1_000_000, Power(1)),
    row("exceptions", Runtime, 2000, 6_000_000, Power(1)),
    row("solver", Runtime, 1, 120, Power(1)),
    row("evaluator", Runtime, 1, 320, Power(1)),
    row("cave_risk", Idioms, 6, 70, Power(2)),
    row("sudoku", Idioms, 1, 60, Power(1)),
    row("blackjack", Idioms, 200, 100_000, Power(1)),
    row("page_cache", Idioms, 500, 600_000, Power(1)),
    row("tiny_lisp", Idioms, 1, 60, Power(1)),
    row("ini_reader", Idioms, 2, 1200, Power(1)),
];

impl Program {
    fn folder(&self) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs").join(self.name)
    }

    /// The version in one language, if there is one.
    pub fn source(&self, extension: &str) -> Option<PathBuf> {
        Some(self.folder().join(self.name).with_extension(extension)).filter(|path| path.is_file())
    }

    /// The file of what it prints at the small size.
    pub fn expected(&self) -> PathBuf {
        self.folder().join("expected.txt")
    }

    /// The size that takes about `scale` times the work of the full size.
    pub fn scaled(&self, scale: f64) -> u64 {
        let full = self.full as f64;
        let size = match self.growth {
            Power(degree) => full * scale.powf(1.0 / f64::from(degree)),
            Exponential(base) => full + scale.log(base),
            Factorial => full + scale.log(full),
        };
        (size.round() as u64).max(self.small)
    }

    /// Whether its size is that of its standard input, in bytes, in place of an argument.
    pub fn reads_input(&self) -> bool {
        self.name == "word_count"
    }
}

/// Writes at least `size` bytes of the same lines of words each time. As in prose, a few short
/// words are very common and most are rare.
pub fn write_words(size: u64, out: &mut impl Write) -> io::Result<()> {
    let mut seed = 1_u64;
    let mut random = |bound: u64| {
        seed = seed * 16807 % 2_147_483_647;
        seed % bound
    };
    let (mut written, mut line) = (0, Vec::new());
    while written < size {
        line.clear();
        for _ in 0..4 + random(12) {
            let rarity = 4 << random(15);
            let mut rank = random(rarity);
            loop {
                line.extend([b"tnshrdlcmwfg"[rank as usize % 12], b"eaoi"[rank as usize / 12 % 4]]);
                rank /= 48;
                if rank == 0 {
                    break;
                }
            }
            line.push(b' ');
        }
        line.pop();
        line.push(b'\n');
        out.write_all(&line)?;
        written += line.len() as u64;
    }
    out.flush()
}
