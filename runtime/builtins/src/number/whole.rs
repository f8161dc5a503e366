//! Arithmetic on ints too long for `Vm::medium_binary`, and the errors of that on any ints.
//!
//! A big operand is only ever borrowed, and the other one stays a machine int where it can.

use ksjit_runtime::operator::BinOp;
use ksjit_runtime::ops::arith;
use ksjit_runtime::{Int, Res, Value, Vm, big, fail};
use num_bigint::{BigInt, Sign};
use num_traits::{One, Signed};

use super::tower::{Num, by_zero};

/// Throws `MemoryError` unless there is room for an int this long, and for the least scratch space
/// that multiplying up to it takes. A long step asks again for what it needs.
pub fn reserve_bits(vm: &mut Vm, bits: f64) -> Res<()> {
    vm.reserve((bits / 2.0) as usize)
}

pub fn binary(vm: &mut Vm, op: BinOp, a: Int, b: Int) -> Res {
    use BinOp::*;
    use Int::{Big, Fixed};
    if let Some(result) = vm.medium_binary(op, a, b) {
        return Ok(result);
    }
    vm.reserve((a.bits() + b.bits()) / if op == Mul { 2 } else { 8 })?;
    let result = match (op, a, b) {
        (Div | FloorDiv | Mod, _, Fixed(0)) => return by_zero(vm, op),
        (Shl | Shr, _, _) if b.is_negative() => {
            return fail!(vm, MathError, "Cannot shift by a negative count");
        }
        (Add, n, Fixed(small)) | (Add, Fixed(small), n) => n.to_big().into_owned() + small,
        (Add, _, _) => &*a.to_big() + &*b.to_big(),
        (Sub, n, Fixed(small)) => n.to_big().into_owned() - small,
        (Sub, Fixed(small), n) => small - &*n.to_big(),
        (Sub, _, _) => &*a.to_big() - &*b.to_big(),
        (Mul, n, Fixed(small)) | (Mul, Fixed(small), n) => n.to_big().into_owned() * small,
        (Mul, _, _) => big::multiply(vm, &a.to_big(), &b.to_big())?,
        (Div, _, _) => return divide(vm, a, b),
        (FloorDiv, _, _) => big::div_floor(vm, &a.to_big(), &b.to_big())?,
        (Mod, Big(n), Fixed(word @ 1..=0xFFFF_FFFF_FFFF_FFFF)) => {
            return Ok(vm.int128(big::mod_word(n, word as u64).into()));
        }
        (Mod, _, _) => big::mod_floor(vm, &a.to_big(), &b.to_big())?,
        (Pow, _, _) if b.is_negative() => return negative_power(vm, a, b),
        (Pow, _, _) => power(vm, &a.to_big(), b)?,
        (Shl, Fixed(0), _) => return Ok(Value::ZERO),
        (Shl, _, _) => {
            vm.reserve((a.bits() + b.saturated() as usize) / 8)?;
            &*a.to_big() << b.saturated()
        }
        (Shr, _, _) => &*a.to_big() >> b.saturated().min(a.bits() as i64),
        (And, Big(n), Fixed(mask @ 0..)) | (And, Fixed(mask @ 0..), Big(n)) => {
            return Ok(vm.int128(big::low_bits(n) & mask));
        }
        (And, _, _) => &*a.to_big() & &*b.to_big(),
        (Or, _, _) => &*a.to_big() | &*b.to_big(),
        (Xor, _, _) => &*a.to_big() ^ &*b.to_big(),
        (MatMul, _, _) => return Ok(Value::UNDEFINED),
    };
    Ok(vm.big(result))
}

fn divide(vm: &mut Vm, a: Int, b: Int) -> Res {
    let quotient = match (a, b) {
        (Int::Fixed(a), Int::Fixed(b)) => big::divide_fixed(a, b),
        _ => big::divide_to_float(&a.to_big(), &b.to_big()),
    };
    if quotient.is_infinite() {
        return fail!(vm, OverflowError, "Quotient is too large for a float");
    }
    Ok(quotient.into())
}

fn is_odd(n: Int) -> bool {
    n.low_bits() & 1 == 1
}

fn negative_power(vm: &mut Vm, base: Int, exponent: Int) -> Res {
    if base == Int::Fixed(0) {
        return by_zero(vm, BinOp::Pow);
    }
    let magnitude = arith::float_pow(Num::Int(base).real(vm)?.abs(), exponent.saturated() as f64);
    Ok(if base.is_negative() && is_odd(exponent) { -magnitude } else { magnitude }.into())
}

/// Squaring an int of fewer bits than this takes well under a millisecond.
const QUICK_BITS: u64 = 1 << 15;

/// Whether `base ** exponent` is worked out with no safepoint.
pub fn is_quick_power(base: Int, exponent: Int) -> bool {
    let size = (base.bits() as u64).saturating_mul(exponent.saturated().unsigned_abs());
    base.bits() <= 1 || size <= QUICK_BITS
}

/// `base ** abs(exponent)`
pub(super) fn power(vm: &mut Vm, base: &BigInt, exponent: Int) -> Res<BigInt> {
    let count = exponent.saturated().unsigned_abs();
    if count == 0 {
        return Ok(BigInt::one());
    }
    if base.bits() <= 1 {
        return Ok(if is_odd(exponent) { base.clone() } else { base.abs() });
    }
    let twos = base.trailing_zeros().unwrap_or(0);
    let odd = base >> twos;
    let odd_bits = big::to_float(&odd).abs().log2().min(odd.bits() as f64);
    reserve_bits(vm, (odd_bits + twos as f64 / 4.0) * count as f64)?;
    let sign = if is_odd(exponent) { base.sign() } else { Sign::Plus };
    // Factors of two cost only a shift at the end.
    Ok(BigInt::from_biguint(sign, big::power(vm, odd.magnitude(), count)? << (twos * count)))
}
