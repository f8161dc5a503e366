//! Shifts and remainders of deferred products (see [`super::integer`]), worked out in 128 bits with no
//! big int made.
//!
//! A remainder is taken at each step of a sum of products, so no step needs more than that:
//!
//! ```text
//! (a * b - c * d * e) % m     v1 = (c * d) % m     v2 = (v1 * e) % m     v3 = (a * b + (m - v2)) % m
//! ```

use ksjit_runtime::operator::{BinOp, CmpOp};

use super::integer::{self, MACHINE, Operand, deferred, deferred_size, guess_range};
use crate::interp::feedback::Types;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::{exit, guess, invoke};
use crate::jit::routines;
use crate::jit::ssa::{Cause, IntOp, Interval, Repr, V};

/// `x * y >> count`
pub fn shifted(cx: &mut Builder, value: V, count: i64) -> Built<Option<V>> {
    let Some((BinOp::Mul, x, y)) = deferred(cx, value) else { return Ok(None) };
    let seen = guess::likely_result(cx);
    if !cx.may_be_bold() || !seen.within(MACHINE) || deferred_size(cx, value) != Some(1) {
        return Ok(None);
    }
    let is_signed =
        [x, y].iter().all(|&it| cx.emit[it].repr == Repr::Int) && !seen.meets(Types::UNSIGNED);
    let repr = if is_signed { Repr::Int } else { Repr::UInt };
    let range = Interval::of(repr);
    let Some((x, y)) = guess_range(cx, x, range)?.zip(guess_range(cx, y, range)?) else {
        return Ok(None);
    };
    let words = [x, y].map(|it| cx.emit.cast_int(it, Repr::UInt));
    let mut high = cx.emit.int_op(IntOp::MulHigh, Repr::UInt, words[0], words[1]);
    if is_signed {
        // As a word, a negative factor is 2 ** 64 too large.
        for (factor, other) in [(x, y), (y, x)] {
            let sign = cx.emit.int_by(IntOp::Shr, factor, 63);
            let excess = cx.emit.int_op(IntOp::And, Repr::Int, sign, other);
            let excess = cx.emit.cast_int(excess, Repr::UInt);
            high = cx.emit.int_op(IntOp::Sub, Repr::UInt, high, excess);
        }
    }
    let shift = |cx: &mut Builder, op, repr, int, count| {
        let (int, count) = (cx.emit.cast_int(int, repr), cx.emit.int(count));
        cx.emit.int_op(op, repr, int, count)
    };
    let above = shift(cx, IntOp::Shr, repr, high, count % 64);
    if count >= 64 {
        return Ok(Some(above));
    }
    let low = cx.emit.int_op(IntOp::Mul, Repr::UInt, words[0], words[1]);
    let low = shift(cx, IntOp::Shr, Repr::UInt, low, count);
    let high = shift(cx, IntOp::Shl, Repr::UInt, high, 64 - count);
    let result = cx.emit.int_op(IntOp::Or, Repr::UInt, low, high);
    let extension = match repr {
        Repr::Int => shift(cx, IntOp::Shr, repr, result, 63),
        _ => cx.emit.bits(0, repr),
    };
    let fits = cx.emit.compare(CmpOp::Eq, above, extension);
    exit::require(cx, fits, Cause::Overflow)?;
    Ok(Some(cx.emit.cast_int(result, repr)))
}

/// `value % modulus`, for a modulus that is likely to fit a word.
pub fn remainder(cx: &mut Builder, value: V, modulus: Operand) -> Built<Option<V>> {
    let mut leaves = Vec::new();
    if deferred(cx, value).is_none() || !find_leaves(cx, value, &mut leaves) {
        return Ok(None);
    }
    let modulus = guess::machine_int(cx, modulus.0, modulus.1)?;
    let is_signed = leaves.iter().chain([&modulus]).all(|&leaf| cx.emit[leaf].repr == Repr::Int);
    let repr = if is_signed { Repr::Int } else { Repr::UInt };
    let Some(modulus) = guess_range(cx, modulus, Interval::new(1, Interval::of(repr).high))? else {
        return Ok(None);
    };
    let mut checked = Vec::new();
    for leaf in leaves {
        let Some(word) = guess_range(cx, leaf, Interval::of(repr))? else { return Ok(None) };
        checked.push((leaf, word));
    }
    Ok(Some(Reducer { modulus, repr, checked }.residue(cx, value)))
}

/// A deferred operation, with a short shift as a product.
fn operation(cx: &mut Builder, value: V) -> Option<(BinOp, V, V)> {
    Some(match deferred(cx, value)? {
        (BinOp::Shl, a, count) if let Some(count @ 0..63) = cx.emit.constant(count) => {
            (BinOp::Mul, a, cx.emit.int(1 << count))
        }
        operation => operation,
    })
}

/// Adds the machine ints that a value is made of. Returns whether it is only by `+`, `-` and `*`.
fn find_leaves(cx: &mut Builder, value: V, leaves: &mut Vec<V>) -> bool {
    let Some((op, a, b)) = operation(cx, value) else {
        leaves.push(value);
        return matches!(cx.emit[value].repr, Repr::Int | Repr::UInt);
    };
    matches!(op, BinOp::Add | BinOp::Sub | BinOp::Mul)
        && find_leaves(cx, a, leaves)
        && find_leaves(cx, b, leaves)
}

struct Reducer {
    modulus: V,
    /// That of the modulus, and of every word.
    repr: Repr,
    /// Each leaf, and its word.
    checked: Vec<(V, V)>,
}

impl Reducer {
    /// A word with the same remainder as the value.
    fn word(&self, cx: &mut Builder, value: V) -> V {
        let leaf = self.checked.iter().find(|it| it.0 == value);
        leaf.map_or_else(|| self.residue(cx, value), |it| it.1)
    }

    /// Two words whose product has the same remainder as the value.
    fn factors(&self, cx: &mut Builder, value: V) -> [V; 2] {
        match operation(cx, value) {
            Some((BinOp::Mul, x, y)) => [x, y].map(|it| self.word(cx, it)),
            _ => [self.word(cx, value), cx.emit.int(1)],
        }
    }

    fn residue(&self, cx: &mut Builder, value: V) -> V {
        let ([x, y], z) = match operation(cx, value) {
            Some((BinOp::Mul, ..)) => (self.factors(cx, value), cx.emit.int(0)),
            Some((BinOp::Add, a, b)) => {
                let is_product = matches!(operation(cx, a), Some((BinOp::Mul, ..)));
                let (a, b) = if is_product { (a, b) } else { (b, a) };
                (self.factors(cx, a), self.word(cx, b))
            }
            Some((_, a, b)) => {
                let less = self.residue(cx, b);
                (self.factors(cx, a), cx.emit.int_op(IntOp::Sub, self.repr, self.modulus, less))
            }
            None => {
                let word = self.word(cx, value);
                return integer::divide(cx, BinOp::Mod, word, self.modulus);
            }
        };
        let routine = match self.repr {
            Repr::Int => routines::signed_mul_mod(),
            _ => routines::unsigned_mul_mod(),
        };
        let result = invoke::routine(cx, routine, self.repr, &[x, y, z, self.modulus]);
        cx.emit[result].range = Interval::new(0, cx.emit[self.modulus].range.high - 1);
        result
    }
}
