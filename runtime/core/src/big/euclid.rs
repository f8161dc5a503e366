//! Euclid's algorithm, many steps at a time.
//!
//! The first steps on two ints depend only on their leading bits. So they are found from those, as a
//! matrix, which is then applied to the whole: from one word in Lehmer's method (Knuth, algorithm
//! 4.5.2 L), and from up to two thirds of the bits, recursively, for long ints. The last steps of
//! such a matrix may not be Euclid's own. That does no harm, since any steps keep the divisors.

use std::mem::take;

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::pace::Pace;
use super::product::multiply;
use super::quotient::{div_floor, div_mod_floor, mod_floor};
use super::{bits_from, mod_word};
use crate::{Res, word};

/// Taking this many bits off at once is faster than Lehmer's method.
pub(super) const LONG_LEAP: u64 = 3000;
/// Leading bits that are left over after a leap, which keep its error below what remains.
const MARGIN: u64 = 64;

/// Two remainders, the greater first and neither negative. Each heads a row of ints that go through
/// the same steps.
type Rows<const N: usize> = [[BigInt; N]; 2];

/// The greatest common divisor, which is never negative.
pub fn gcd(pace: &mut dyn Pace, a: &BigInt, b: &BigInt) -> Res<BigInt> {
    let (a, b) = if a.magnitude() < b.magnitude() { (b, a) } else { (a, b) };
    match b.magnitude().to_u64() {
        Some(0) => Ok(a.abs()),
        Some(1) => Ok(BigInt::one()),
        Some(b) => Ok(word::gcd(mod_word(a, b), b).into()),
        None => {
            let [[a], [b]] = reduce(pace, [[a.abs()], [b.abs()]], 64)?;
            gcd(pace, &a, &b)
        }
    }
}

/// The gcd of `x` and `modulus`, which is positive, and a factor that makes `x` equal to it modulo
/// `modulus`.
pub fn gcd_and_factor(pace: &mut dyn Pace, x: &BigInt, modulus: &BigInt) -> Res<[BigInt; 2]> {
    let rows = [[modulus.clone(), BigInt::ZERO], [mod_floor(pace, x, modulus)?, BigInt::one()]];
    let mut rows = reduce(pace, rows, 64)?;
    if !rows[1][0].is_zero() {
        rows = divide_rows(pace, rows)?;
    }
    let [[a, a_factor], [b, b_factor]] = rows;
    let (Some(a), Some(b)) = (a.to_u64(), b.to_u64()) else { return Ok([a, a_factor]) };
    let (mut last, mut next) = ([a.into(), 1, 0], [i128::from(b), 0, 1]);
    while next[0] != 0 {
        let quotient = i128::from(last[0] as u64 / next[0] as u64);
        (last, next) = (next, [0, 1, 2].map(|nth| last[nth] - quotient * next[nth]));
    }
    Ok([last[0].into(), a_factor * last[1] + b_factor * last[2]])
}

/// `[g, s, t]` with `g == gcd(x, y) == s * x + t * y`. The factors are Euclid's, which are the least.
pub fn extended_gcd(pace: &mut dyn Pace, x: &BigInt, y: &BigInt) -> Res<[BigInt; 3]> {
    if y.is_zero() {
        return Ok([x.abs(), x.signum(), BigInt::ZERO]);
    }
    let [common, factor] = gcd_and_factor(pace, &x.abs(), &y.abs())?;
    let period = div_floor(pace, &y.abs(), &common)?;
    let factor = mod_floor(pace, &factor, &period)?;
    let s = if &factor * 2 > period { factor - period } else { factor } * x.signum();
    let rest = &common - multiply(pace, &s, x)?;
    Ok([common, s, div_floor(pace, &rest, y)?])
}

/// Takes steps until the lesser remainder has at most `goal` bits, which are at least 64.
fn reduce<const N: usize>(pace: &mut dyn Pace, mut rows: Rows<N>, goal: u64) -> Res<Rows<N>> {
    while rows[1][0].bits() > goal {
        let bits = rows[0][0].bits();
        let gain = (bits - goal).min(bits / 3);
        // With only the remainders to keep up, Lehmer's method holds out for longer.
        if gain >= LONG_LEAP * if N == 1 { 8 } else { 1 } {
            pace.pause()?;
            rows = leap(pace, rows, gain)?;
            if rows[1][0].bits() <= goal {
                break;
            }
        }
        let [[p, q], [r, s]] = word_steps(&rows[0][0], &rows[1][0]);
        if q == 0 {
            rows = divide_rows(pace, rows)?;
            continue;
        }
        let [last, next] = &mut rows;
        for (a, b) in last.iter_mut().zip(next) {
            (*a, *b) = (&*a * p + &*b * q, take(a) * r + take(b) * s);
        }
    }
    Ok(rows)
}

/// Takes about `gain` bits off the remainders, by the steps that do so for twice as many leading bits.
fn leap<const N: usize>(pace: &mut dyn Pace, rows: Rows<N>, gain: u64) -> Res<Rows<N>> {
    let dropped = rows[0][0].bits() - 2 * gain - MARGIN;
    let [a, b] = [0, 1].map(|nth| &rows[nth][0] >> dropped);
    if b.bits() <= gain + MARGIN {
        return Ok(rows);
    }
    let leading = [[a, BigInt::one(), BigInt::ZERO], [b, BigInt::ZERO, BigInt::one()]];
    let matrix = reduce(pace, leading, gain + MARGIN)?;
    let mut result = [const { [BigInt::ZERO; N] }; 2];
    for (row, [_, p, q]) in result.iter_mut().zip(&matrix) {
        for (at, entry) in row.iter_mut().enumerate() {
            *entry = multiply(pace, &rows[0][at], p)? + multiply(pace, &rows[1][at], q)?;
        }
        if row[0].is_negative() {
            row.iter_mut().for_each(|entry| *entry = -take(entry));
        }
    }
    if result[0][0] < result[1][0] {
        result.reverse();
    }
    Ok(result)
}

/// One of Euclid's steps.
fn divide_rows<const N: usize>(pace: &mut dyn Pace, [mut last, next]: Rows<N>) -> Res<Rows<N>> {
    let quotient;
    (quotient, last[0]) = div_mod_floor(pace, &last[0], &next[0])?;
    for (entry, other) in last.iter_mut().zip(&next).skip(1) {
        *entry -= multiply(pace, &quotient, other)?;
    }
    Ok([next, last])
}

/// The matrix for those of Euclid's steps on `a >= b` that their leading words make certain, which
/// take off about 30 bits. `b` has more than 64 bits.
fn word_steps(a: &BigInt, b: &BigInt) -> [[i64; 2]; 2] {
    let [mut x, mut y] = [a, b].map(|n| bits_from(n.magnitude(), a.bits() - 62) as i64);
    let [mut p, mut q, mut r, mut s] = [1, 0, 0, 1];
    while y + r != 0 && y + s != 0 {
        let quotient = (x + p) / (y + r);
        if quotient != (x + q) / (y + s) {
            break;
        }
        (p, q, r, s) = (r, s, p - quotient * r, q - quotient * s);
        (x, y) = (y, x - quotient * y);
    }
    [[p, q], [r, s]]
}
