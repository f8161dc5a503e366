//! Rationals, and the quotients of ints that are too wide to be floats. Each operation is one routine,
//! which checks its own operands.

use ksjit_runtime::operator::BinOp;
use ksjit_runtime::{Core, Sym};

use super::arithmetic;
use crate::interp::feedback::Types;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{convert, invoke};
use crate::jit::routines::exact;
use crate::jit::ssa::{Known, Repr, V};

/// Whether the `nth` operand has been plain rationals, and perhaps ints.
pub fn is_likely(cx: &mut Builder, value: V, nth: usize) -> bool {
    guess::likely(cx, value, nth).without(Types::INT) == Likely::OTHER
        && guess::likely_shapes(cx, value, nth).is_some_and(|it| it == [Core::Rational.shape()])
}

/// Whether the first operands have been ints and plain rationals.
fn are_exact(cx: &mut Builder, operands: &[V]) -> bool {
    let mut all = operands.iter().enumerate();
    all.all(|(nth, &it)| guess::likely(cx, it, nth).within(Types::INT) || is_likely(cx, it, nth))
}

/// Whether the two operands have been that, and not only ints.
pub fn are_likely(cx: &mut Builder, a: V, b: V) -> bool {
    (is_likely(cx, a, 0) || is_likely(cx, b, 1)) && are_exact(cx, &[a, b])
}

/// For ints, rationals or one of each.
pub fn binary(cx: &mut Builder, op: BinOp, a: V, b: V) -> Built<Option<V>> {
    use BinOp::*;
    let is_whole_power = op == Pow && guess::likely(cx, b, 1) == Likely::SMALL && cx.may_be_bold();
    if !(is_whole_power || matches!(op, Add | Sub | Mul | Div | FloorDiv | Mod)) {
        return Ok(None);
    }
    let known = if op == FloorDiv { Known::always(Types::INT) } else { Known::ANY };
    let inputs =
        [cx.vm_address(), cx.emit.raw(op as usize), convert::tagged(cx, a), convert::tagged(cx, b)];
    invoke::made_by(cx, exact::exact_binary(), &inputs, known).map(Some)
}

/// `rational(args...)`
pub fn new(cx: &mut Builder, args: &[V]) -> Built<Option<V>> {
    let (num, den) = match *args {
        _ if !are_exact(cx, &args[..args.len().min(2)]) => return Ok(None),
        [num] => (num, cx.emit.int(1)),
        [num, den] => (num, den),
        _ => return Ok(None),
    };
    let inputs = [cx.vm_address(), convert::tagged(cx, num), convert::tagged(cx, den)];
    invoke::made_by(cx, exact::new_rational(), &inputs, Known::ANY).map(Some)
}

/// `float(value)`, for a rational or an int of any size.
pub fn to_float(cx: &mut Builder, value: V) -> Built<Option<V>> {
    if !are_exact(cx, &[value]) {
        return Ok(None);
    }
    let inputs = [convert::tagged(cx, value)];
    let nearest = invoke::routine(cx, exact::nearest_float(), Repr::Float, &inputs);
    arithmetic::expect_finite(cx, nearest).map(Some)
}

/// `int(value)`, for the same.
pub fn to_int(cx: &mut Builder, value: V) -> Built<Option<V>> {
    let one = cx.emit.int(1);
    if are_exact(cx, &[value]) { binary(cx, BinOp::FloorDiv, value, one) } else { Ok(None) }
}

/// Which part of a rational an attribute is, if it is likely to be one.
pub fn part_named(cx: &mut Builder, object: V, name: Sym) -> Option<usize> {
    (guess::likely(cx, object, 0) == Likely::OTHER && is_likely(cx, object, 0)).then_some(())?;
    ["num", "den"].iter().position(|&part| cx.world.vm.name(name) == part)
}

pub fn part(cx: &mut Builder, object: V, nth: usize) -> Built {
    let inputs = [cx.vm_address(), convert::tagged(cx, object), cx.emit.raw(nth)];
    invoke::made_by(cx, exact::rational_part(), &inputs, Known::always(Types::INT))
}
