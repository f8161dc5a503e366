//! Compares the runtime with simple models on generated values, inside this process.
//!
//! `KS_SCALE=100` draws a hundred times as many cases, and `KS_SEED=7` draws other ones. Operations
//! are reached through script functions, so each tier's fast paths are what gets compared.

mod arithmetic;
mod builtins;
mod containers;
mod exact;
mod text;

use ksjit::internals::engine::{Engine, Options};
use ksjit::internals::jit::{self, Mode};
use ksjit_runtime::vm::Program;
use ksjit_runtime::{Res, Value, Vm};

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a whole number"))
}

/// The numbers of the cases to draw, where `count` is enough for an ordinary run.
fn cases(count: u64) -> std::ops::Range<u64> {
    0..count * setting("KS_SCALE", 1)
}

/// SplitMix64 (Steele, Lea and Flood, 2014).
struct Random(u64);

impl Random {
    /// Each name has its own sequence.
    fn named(name: &str) -> Random {
        let mix = |state: u64, byte| Random(state ^ u64::from(byte)).word();
        Random(name.bytes().fold(setting("KS_SEED", 0), mix))
    }

    fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    fn below(&mut self, end: usize) -> usize {
        (self.word() % end as u64) as usize
    }

    /// From `-limit` to `limit`.
    fn around_zero(&mut self, limit: usize) -> i64 {
        self.below(2 * limit + 1) as i64 - limit as i64
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}

fn in_each_tier(mut test: impl FnMut(&mut Vm)) {
    for mode in [Mode::Off, Mode::Eager] {
        let jit = jit::Options { mode, ..Default::default() };
        Engine::new(Options { jit, ..Default::default() }).unwrap().enter(&mut test);
    }
}

/// The value of the source's last expression, which is never collected.
fn evaluate(vm: &mut Vm, source: &str) -> Value {
    let module = vm.new_module("__main", None);
    let program = Program { name: "<test>", bytes: source.as_bytes(), module, keep_result: true };
    let value = vm.run_program(program).unwrap_or_else(|thrown| {
        let exception = vm.catch(thrown);
        panic!("{}", vm.report(exception, false))
    });
    vm.heap.keep_forever(value);
    value
}

/// The `repr` of a value, or the name of an exception's type.
fn outcome(vm: &mut Vm, result: Res) -> String {
    match result.and_then(|value| vm.repr(value)) {
        Ok(text) => text.as_str().to_owned(),
        Err(thrown) => {
            let exception = vm.catch(thrown);
            vm.type_of(exception).to_string()
        }
    }
}

/// The [`outcome`] of a call.
fn call(vm: &mut Vm, function: Value, args: &[Value]) -> String {
    let result = vm.call(function, args);
    outcome(vm, result)
}

/// How a list prints, given how its items do.
fn list_text(items: impl IntoIterator<Item = impl ToString>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    format!("[{}]", items.join(", "))
}

/// The positions that `[start:end:step]` selects among `len`, found by walking.
fn slice_positions(len: usize, [start, end, step]: [i64; 3]) -> Vec<usize> {
    let (len, lowest) = (len as i64, if step < 0 { -1 } else { 0 });
    let [start, end] =
        [start, end].map(|at| if at < 0 { at + len } else { at }.clamp(lowest, lowest + len));
    let walk = std::iter::successors(Some(start), |at| Some(at + step));
    walk.take_while(|at| (end - at) * step > 0).map(|at| at as usize).collect()
}

/// The position that an index names among `len`.
fn position(len: usize, index: i64) -> Option<usize> {
    usize::try_from(if index < 0 { index + len as i64 } else { index }).ok().filter(|&at| at < len)
}
