//! The module `m`: mathematics.
//!
//! A function on floats is one `extern "C"` function, which both its builtin and native code call,
//! so the tiers agree to the bit. The builtin adds the domain check and the complex case.

mod complex;
mod integer;
mod prime;
mod real;
mod special;
mod sum;

use std::f64::consts::{E, EULER_GAMMA, PI, TAU};

use ksjit_runtime::{Module, ModuleDef, Res, Vm, fail};

pub static MODULE: ModuleDef = ModuleDef {
    name: "m",
    help: "Mathematics on ints, floats and complex numbers.",
    functions: &[real::FUNCTIONS, integer::FUNCTIONS],
    types: &[],
    setup: Some(define_constants),
};

fn define_constants(vm: &mut Vm, module: Module) -> Res<()> {
    for (name, value) in [("pi", PI), ("tau", TAU), ("e", E), ("mascheroni", EULER_GAMMA)] {
        vm.define(module, name, value);
    }
    Ok(())
}

/// Throws the `MathError` for an argument outside a function's domain, unless `holds`.
#[inline]
fn require(vm: &mut Vm, holds: bool, parameter: &str, requirement: &str) -> Res<()> {
    if holds {
        return Ok(());
    }
    fail!(vm, MathError, "Invalid argument '{parameter}', requirement '{requirement}' failed")
}
