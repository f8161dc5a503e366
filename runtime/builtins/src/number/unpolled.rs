//! The operations that native code calls directly, where it may not poll.
//!
//! One on huge ints gives up if a signal comes, and the interpreter then does it again.

use ksjit_runtime::operator::BinOp;
use ksjit_runtime::{Int, Res, Type, Value, Vm, big};

use super::tower::Num;
use super::{operators, parse, rational, whole};

/// An operator on ints.
#[inline]
pub fn on_ints(vm: &mut Vm, op: BinOp, a: Int, b: Int) -> Res {
    vm.without_polls(|vm| whole::binary(vm, op, a, b))
}

/// An operator on builtin numbers. It gives `undefined` for one that they lack.
#[inline(always)]
pub fn arithmetic(vm: &mut Vm, op: BinOp, left: Num, right: Num) -> Res {
    vm.without_polls(|vm| operators::arithmetic(vm, op, left, right))
}

/// `ty(num, den)`, where `ty` is `rational` or a subtype, and the others are plain ints or rationals.
#[inline]
pub fn rational_of(vm: &mut Vm, ty: Type, num: Value, den: Option<Value>) -> Res {
    vm.without_polls(|vm| rational::quotient(vm, ty, num, den))
}

#[inline]
pub fn parse_int(vm: &mut Vm, text: &str, base: u32) -> Res<Option<Value>> {
    vm.without_polls(|vm| parse::int(vm, text, base))
}

/// This one runs to its end, which in base 10 takes linear time.
#[inline]
pub fn parse_float(text: &str, base: u32) -> Option<f64> {
    big::unpaced(|pace| parse::float(pace, text, base))
}
