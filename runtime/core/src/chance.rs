//! Random numbers that native code draws without calling a builtin.
//!
//! It relies on a draw to touch no object, and trusts the result. So a generator gets only its own
//! state, and the routines here keep what it gives in range.

use crate::{Intrinsic, Trusted, Value, Vm};

/// A generator, which lives in [`Vm::state`].
pub trait Chance: Default + 'static {
    /// From 0 up to but not 1.
    fn uniform(&mut self) -> f64;

    fn normal(&mut self) -> f64;

    /// `bound` is not zero.
    fn below(&mut self, bound: u64) -> u64;
}

/// A routine that native code may call in place of a builtin.
#[derive(Clone, Copy, Debug)]
pub struct Draw<F>(F);

impl<F> Draw<F> {
    /// `routine` must neither throw, allocate nor touch any object, nor give a NaN with a payload or
    /// an int out of range.
    pub const fn new(_: Trusted, routine: F) -> Draw<F> {
        Draw(routine)
    }

    pub fn routine(self) -> F {
        self.0
    }
}

impl Intrinsic {
    pub const fn draw_uniform<G: Chance>() -> Intrinsic {
        Intrinsic::DrawFloat(Draw(uniform::<G>))
    }

    pub const fn draw_normal<G: Chance>() -> Intrinsic {
        Intrinsic::DrawFloat(Draw(normal::<G>))
    }

    pub const fn draw_int<G: Chance>() -> Intrinsic {
        Intrinsic::DrawInt(Draw(between::<G>))
    }
}

extern "C" fn uniform<G: Chance>(vm: &mut Vm) -> f64 {
    f64::from_bits(Value::float(vm.state::<G>().uniform()).bits())
}

extern "C" fn normal<G: Chance>(vm: &mut Vm) -> f64 {
    f64::from_bits(Value::float(vm.state::<G>().normal()).bits())
}

/// An int from `low` up to but not `high`, which is greater.
pub extern "C" fn between<G: Chance>(vm: &mut Vm, low: i64, high: i64) -> i64 {
    let width = (high - low) as u64;
    low + vm.state::<G>().below(width).min(width - 1) as i64
}
