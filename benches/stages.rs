//! Criterion benches of the stages inside the engine: `cargo bench --bench stages`.

use std::hint::black_box;
use std::time::Duration;

use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
use ksjit::internals::engine::{Engine, Options};
use ksjit::internals::jit::{self, Mode};
use ksjit::internals::{ir, syntax};
use ksjit_runtime::source::Source;
use ksjit_runtime::vm::Program;

const EVALUATOR: &str = include_str!("programs/evaluator/evaluator.ks");

/// Each defines `work()`, which takes about a millisecond in the interpreter.
const KERNELS: [(&str, &str); 3] = [
    (
        "calls",
        "func fib(n) { ret n if n < 2 else fib(n - 1) + fib(n - 2) }
         func work() { ret fib(21) }",
    ),
    (
        "floats",
        "func work() {
             area = 0.0
             for i in range(50000), area += 4.0 / (1.0 + (i / 50000) ** 2)
             ret area
         }",
    ),
    (
        "lists",
        "func work() {
             sums = [1] * 50000
             for i in range(1, len(sums)), sums[i] = (sums[i - 1] + i) % 1009
             ret sums[-1]
         }",
    ),
];

const ALLOCATIONS: u64 = 100_000;

/// Expressions of `i` that allocate.
const ALLOCATING: [(&str, &str); 6] = [
    ("object", "Point(i, i)"),
    ("tuple", "(i, i)"),
    ("list", "[i, i]"),
    ("dict", "{'x': i}"),
    ("string", "f'item {i}'"),
    ("closure", "x -> x + i"),
];

fn new_engine(mode: Mode, size: u64) -> Engine {
    let jit = jit::Options { mode, ..Default::default() };
    let argv = vec!["bench".to_owned(), size.to_string()];
    Engine::new(Options { jit, argv, ..Default::default() }).expect("no room for a heap")
}

/// Runs `source`, then gives `measure` a way to call its `work()`, already warm.
fn with_work(mode: Mode, source: &str, measure: impl FnOnce(&mut dyn FnMut())) {
    new_engine(mode, 0).enter(|vm| {
        let module = vm.register_module("bench", None);
        let text = format!("{source}\nwork");
        let program = Program { name: "bench", bytes: text.as_bytes(), module, keep_result: true };
        let Ok(work) = vm.run_program(program) else { panic!("this threw:\n{source}") };
        let mut call = || assert!(vm.call(work, &[]).is_ok(), "this threw:\n{source}");
        (0..3).for_each(|_| call());
        measure(&mut call);
    });
}

fn front_end(criterion: &mut Criterion) {
    let source = Source::new("evaluator.ks", EVALUATOR);
    let parse = || syntax::parse(black_box(&source)).expect("the program parses");
    let mut group = criterion.benchmark_group("front_end");
    group.throughput(Throughput::Bytes(EVALUATOR.len() as u64));
    group.bench_function("parse", |bencher| bencher.iter(parse));
    group.bench_function("lower", |bencher| {
        let lower = |parsed: &mut syntax::Parsed| {
            ir::lower(&parsed.module, &source, Default::default()).expect("the program compiles")
        };
        bencher.iter_batched_ref(parse, lower, BatchSize::LargeInput);
    });
}

fn tiers(criterion: &mut Criterion) {
    for (name, source) in KERNELS {
        let mut group = criterion.benchmark_group(format!("tiers/{name}"));
        for (tier, mode) in [("interpreter", Mode::Off), ("jit", Mode::Eager)] {
            group
                .bench_function(tier, |bencher| with_work(mode, source, |work| bencher.iter(work)));
        }
    }
}

/// The time that a fresh engine spends compiling, as the engine itself counts it.
fn compile_time(source: &str) -> Duration {
    let mut engine = new_engine(Mode::Eager, 2);
    engine.enter(|vm| {
        let module = vm.register_module("bench", None);
        let program =
            Program { name: "bench", bytes: source.as_bytes(), module, keep_result: false };
        assert!(vm.run_program(program).is_ok(), "this threw:\n{source}");
    });
    Duration::from_secs_f64(engine.stats().compile_ms / 1e3)
}

fn compile_latency(criterion: &mut Criterion) {
    let kernels = KERNELS.map(|(name, source)| (name, format!("{source}\nwork()")));
    let evaluator = ("evaluator", format!("func print(*values) {{}}\n{EVALUATOR}"));
    let mut group = criterion.benchmark_group("compile_latency");
    group.sample_size(10);
    for (name, source) in kernels.into_iter().chain([evaluator]) {
        group.bench_function(name, |bencher| {
            bencher.iter_custom(|count| (0..count).map(|_| compile_time(&source)).sum());
        });
    }
}

fn allocation(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("allocation");
    group.throughput(Throughput::Elements(ALLOCATIONS));
    for (name, expression) in ALLOCATING {
        // Each value is stored, so that the compiler cannot do without it.
        let source = format!(
            "type Point {{ func __init(self, x, y) {{ self.x = x; self.y = y }} }}
             recent = [none] * 64
             func make(i) {{ ret {expression} }}
             func work() {{ for i in range({ALLOCATIONS}), recent[i % 64] = make(i) }}"
        );
        group.bench_function(name, |bencher| {
            with_work(Mode::Eager, &source, |work| bencher.iter(work));
        });
    }
}

criterion_group!(benches, front_end, tiers, compile_latency, allocation);
criterion_main!(benches);
