//! Runs one program in one tier, in an engine of its own.
//!
//! Comments at the top of a program are its settings: `# heap: 4` limits the heap to 4 MiB, and
//! `# seed: 7` decides when code is installed in [`Tier::Background`].

use std::io::{self, Write};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ksjit::internals::engine::{Engine, Options};
use ksjit::internals::interp::TIER;
use ksjit::internals::jit::{self, Mode};
use ksjit_runtime::chance::Draw;
use ksjit_runtime::safepoint::Signal;
use ksjit_runtime::vm::Program;
use ksjit_runtime::{Builtin, Intrinsic, Vm};

const DEFAULT_HEAP: u64 = 64;

/// Each raises a signal and gives zero. As intrinsics they are no safepoint in native code, so the
/// signal arrives in the middle of a loop's turn, as a real one may.
static HOOKS: [Builtin; 2] = [
    Builtin::new("nudge()", "Asks for a switch of threads.", |vm, _| Ok(nudge(vm).into()))
        .intrinsic(Intrinsic::DrawFloat(Draw::new(TIER, nudge))),
    Builtin::new("interrupt()", "Presses Ctrl-C.", |vm, _| Ok(interrupt(vm).into()))
        .intrinsic(Intrinsic::DrawFloat(Draw::new(TIER, interrupt))),
];

extern "C" fn nudge(vm: &mut Vm) -> f64 {
    vm.signals().raise(Signal::Switch);
    0.0
}

extern "C" fn interrupt(vm: &mut Vm) -> f64 {
    vm.signals().raise(Signal::Interrupt);
    0.0
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    Interpreter,
    Eager,
    /// Compiles later, and so from richer feedback.
    Warm,
    StressGc,
    StressDeopt,
    /// The script runs on for a while between building code and installing it.
    Background,
}

impl Tier {
    pub const ALL: [Tier; 6] = [
        Tier::Interpreter,
        Tier::Eager,
        Tier::Warm,
        Tier::StressGc,
        Tier::StressDeopt,
        Tier::Background,
    ];

    fn options(self, source: &str) -> Options {
        let seed = setting(source, "seed").unwrap_or(0);
        let (mode, threshold) = match self {
            Tier::Interpreter => (Mode::Off, None),
            Tier::Eager => (Mode::Eager, None),
            Tier::Warm => (Mode::Eager, Some(9)),
            Tier::StressGc => (Mode::Eager, Some(4)),
            Tier::StressDeopt => (Mode::Eager, Some(6)),
            // The two modes differ in how soon they compile again.
            Tier::Background => ([Mode::On, Mode::Eager][seed as usize % 2], Some(3)),
        };
        Options {
            jit: jit::Options {
                mode,
                threshold,
                stress_deopt: self == Tier::StressDeopt,
                install_seed: (self == Tier::Background).then_some(seed),
                ..jit::Options::default()
            },
            stress_gc: self == Tier::StressGc,
            max_heap: Some((setting(source, "heap").unwrap_or(DEFAULT_HEAP) << 20) as usize),
            ..Options::default()
        }
    }
}

fn setting(source: &str, name: &str) -> Option<u64> {
    let value = |line: &str| line.strip_prefix(&format!("# {name}: "))?.parse().ok();
    source.lines().filter(|line| line.starts_with('#')).find_map(value)
}

/// The counts of compilations, entries into running loops, deoptimizations, inlined calls and
/// loops on lanes.
pub type Activity = [u64; 5];

pub struct Run {
    /// Both streams, with addresses left out.
    pub output: String,
    /// The report of an uncaught error, or nothing.
    pub report: String,
    pub activity: Activity,
}

#[derive(Clone, Default)]
struct Capture(Arc<Mutex<Vec<u8>>>);

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn execute(source: &str, tier: Tier) -> Run {
    let mut engine = Engine::new(tier.options(source)).expect("address space for an engine");
    let capture = Capture::default();
    let report = engine.enter(|vm| {
        vm.output.set_stdout(Box::new(capture.clone()));
        vm.output.set_stderr(Box::new(capture.clone()));
        let module = vm.register_module("__main", None);
        vm.define_functions(module, &HOOKS);
        let bytes = source.as_bytes();
        let outcome =
            vm.run_program(Program { name: "case.ks", bytes, module, keep_result: false });
        let report = outcome.err().map(|thrown| {
            let exception = vm.catch(thrown);
            vm.report(exception, false)
        });
        halt_threads(vm);
        assert!(vm.shut_down().is_ok());
        report.unwrap_or_default()
    });
    let stats = engine.stats();
    let output = without_addresses(&String::from_utf8_lossy(&capture.0.lock().unwrap()));
    let activity =
        [stats.compiled, stats.osr_entries, stats.deopts, stats.inlined, stats.vector_loops];
    Run { output, report: without_addresses(&report), activity }
}

fn halt_threads(vm: &mut Vm) {
    vm.halting = true;
    while vm.has_other_threads() {
        vm.blocking(|| std::thread::sleep(Duration::from_micros(50)));
    }
    vm.halting = false;
    vm.signals().take(Signal::Halt);
}

fn without_addresses(text: &str) -> String {
    let mut parts = text.split("@ 0x");
    let first = parts.next().unwrap_or_default().to_owned();
    parts
        .fold(first, |text, part| text + part.trim_start_matches(|it: char| it.is_ascii_hexdigit()))
}
