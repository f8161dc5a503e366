//! Exact comparison of any two numbers, and the hash that agrees with it.

use std::cmp::Ordering;

use ksjit_runtime::big;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Int, Res, Vm, fail};
use num_bigint::BigInt;
use num_rational::BigRational;

use super::tower::Num;

pub(super) fn test(vm: &mut Vm, op: CmpOp, left: Num, right: Num) -> Res {
    let is_equality = matches!(op, CmpOp::Eq | CmpOp::Ne);
    let is_equal = match (left, right) {
        (Num::Complex(_), _) | (_, Num::Complex(_)) if !is_equality => {
            return fail!(vm, MathError, "Cannot order complex numbers with '{}'", op.symbol());
        }
        (Num::Complex(a), Num::Complex(b)) => a == b,
        (Num::Complex(z), real) | (real, Num::Complex(z)) => {
            z.im == 0.0 && order(Num::Float(z.re), real) == Some(Ordering::Equal)
        }
        (Num::Rational(a), Num::Rational(b)) if is_equality => {
            a.numer() == b.numer() && a.denom() == b.denom()
        }
        _ => {
            let answer = order(left, right).map(|order| op.test(order, Ordering::Equal));
            return Ok(answer.unwrap_or(op == CmpOp::Ne).into());
        }
    };
    Ok((is_equal == (op == CmpOp::Eq)).into())
}

/// `None` if either is `nan`.
fn order(left: Num, right: Num) -> Option<Ordering> {
    match (left, right) {
        (Num::Int(a), Num::Int(b)) => Some(match (a, b) {
            (Int::Fixed(a), Int::Fixed(b)) => a.cmp(&b),
            (Int::Big(a), Int::Big(b)) => a.cmp(b),
            (Int::Big(a), _) => a.cmp(&BigInt::ZERO),
            (_, Int::Big(b)) => BigInt::ZERO.cmp(b),
        }),
        (Num::Float(a), Num::Float(b)) => a.partial_cmp(&b),
        (Num::Float(_), _) => order(right, left).map(Ordering::reverse),
        (_, Num::Float(x)) if !x.is_finite() => 0.0.partial_cmp(&x),
        // Rounding keeps order, so only a tie needs a closer look.
        (Num::Int(n), Num::Float(x)) if n.to_f64() != Some(x) => {
            let beyond = if n.is_negative() { f64::NEG_INFINITY } else { f64::INFINITY };
            n.to_f64().unwrap_or(beyond).partial_cmp(&x)
        }
        _ => left.exactly(|a| right.exactly(|b| order_ratios(a, b)))?,
    }
}

/// `BigRational`'s own comparison recurses once for each term of a continued fraction.
fn order_ratios(a: &BigRational, b: &BigRational) -> Ordering {
    (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
}

const HASH_BITS: i32 = 31;
/// A prime, so that a fraction has a residue too; and `2 ** HASH_BITS` is 1 modulo it.
const MODULUS: i64 = (1 << HASH_BITS) - 1;

pub(super) fn hash(number: Num) -> i64 {
    match number {
        Num::Int(Int::Fixed(n)) => n.rem_euclid(MODULUS.into()) as i64,
        Num::Int(Int::Big(n)) => residue(n),
        Num::Rational(ratio) => {
            let prime = MODULUS as u64;
            let inverse =
                big::power_mod_word(residue(ratio.denom()) as u64, (prime - 2).into(), prime);
            residue(ratio.numer()) * inverse as i64 % MODULUS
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
    big::mod_word(n, MODULUS as u64) as i64
}
