//! Exact comparison of any two numbers, and the hash that agrees with it.

use std::cmp::Ordering;

use ksjit_runtime::object::Fraction;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Res, Vm, big, fail, word};
use num_bigint::BigInt;

use super::tower::Num;

pub(super) fn test(vm: &mut Vm, op: CmpOp, left: Num, right: Num) -> Res {
    let is_equality = matches!(op, CmpOp::Eq | CmpOp::Ne);
    let is_equal = match (left, right) {
        (Num::Complex(_), _) | (_, Num::Complex(_)) if !is_equality => {
            return fail!(vm, MathError, "Cannot order complex numbers with '{}'", op.symbol());
        }
        (Num::Complex(a), Num::Complex(b)) => a == b,
        (Num::Complex(z), real) | (real, Num::Complex(z)) => {
            z.im == 0.0 && order(vm, Num::Float(z.re), real)? == Some(Ordering::Equal)
        }
        (Num::Rational(Fraction::Big(a)), Num::Rational(Fraction::Big(b))) if is_equality => {
            a.numer() == b.numer() && a.denom() == b.denom()
        }
        _ => {
            let answer = order(vm, left, right)?.map(|order| op.test(order, Ordering::Equal));
            return Ok(answer.unwrap_or(op == CmpOp::Ne).into());
        }
    };
    Ok((is_equal == (op == CmpOp::Eq)).into())
}

/// `None` if either is `nan`.
fn order(vm: &mut Vm, left: Num, right: Num) -> Res<Option<Ordering>> {
    Ok(match (left, right) {
        (Num::Int(a), Num::Int(b)) => Some(a.order(b)),
        (Num::Float(a), Num::Float(b)) => a.partial_cmp(&b),
        (Num::Float(_), _) => order(vm, right, left)?.map(Ordering::reverse),
        (_, Num::Float(x)) if !x.is_finite() => 0.0.partial_cmp(&x),
        // Rounding keeps order, so only a tie needs a closer look.
        (Num::Int(n), Num::Float(x)) if n.to_f64() != Some(x) => {
            let beyond = if n.is_negative() { f64::NEG_INFINITY } else { f64::INFINITY };
            n.to_f64().unwrap_or(beyond).partial_cmp(&x)
        }
        (Num::Rational(ratio), Num::Float(x)) if ratio.to_float() != x => {
            ratio.to_float().partial_cmp(&x)
        }
        _ if let Some((a, b)) = left.ratio().zip(right.ratio()) => Some(a.order(b)),
        _ => left
            .exactly(|a| right.exactly(|b| big::order_ratios(vm, a, b)))
            .flatten()
            .transpose()?,
    })
}

const HASH_BITS: i32 = 31;
/// A prime, so that a fraction has a residue too; and `2 ** HASH_BITS` is 1 modulo it.
const MODULUS: i64 = (1 << HASH_BITS) - 1;
const PRIME: u64 = MODULUS as u64;

pub(super) fn hash(number: Num) -> i64 {
    match number {
        Num::Int(n) => n.mod_word(PRIME) as i64,
        Num::Rational(ratio) => {
            let [numer, denom] = match ratio {
                Fraction::Small(it) => [it.numer(), it.denom()].map(|n| n.rem_euclid(MODULUS)),
                Fraction::Big(it) => [it.numer(), it.denom()].map(residue),
            };
            numer * word::inverse_mod(denom as u64, PRIME).unwrap_or(0) as i64 % MODULUS
        }
        Num::Float(x) if x.is_nan() => 0,
        Num::Float(x) if x.is_infinite() => MODULUS + i64::from(x < 0.0),
        Num::Float(x) => {
            let (mantissa, exponent) = big::decompose(x);
            (mantissa.rem_euclid(MODULUS) << exponent.rem_euclid(HASH_BITS)) % MODULUS
        }
        Num::Complex(z) => hash(Num::Float(z.re)) + hash(Num::Float(z.im)) * 1_000_003 % MODULUS,
    }
}

fn residue(n: &BigInt) -> i64 {
    big::mod_word(n, PRIME) as i64
}
