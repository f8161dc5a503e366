//! Algorithms on big ints that `num-bigint` lacks, or is slow at for operands that scripts often have.
//!
//! Its multiplication (Karatsuba, Toom-3), division (Burnikel and Ziegler) and printing are
//! subquadratic. Its parsing is not; its division ignores how short the quotient is; its gcd goes
//! a bit at a time; and its conversion to float can overlook low bits that break a tie.

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::word;

/// `n` modulo a word that is not zero.
pub fn mod_word(n: &BigInt, modulus: u64) -> u64 {
    let step = |high: u64, low: u64| {
        ((u128::from(high) << 64 | u128::from(low)) % u128::from(modulus)) as u64
    };
    match n.iter_u64_digits().rev().fold(0, step) {
        remainder if remainder != 0 && n.is_negative() => modulus - remainder,
        remainder => remainder,
    }
}

/// The low 128 bits of `n` in two's complement.
pub fn low_bits(n: &BigInt) -> i128 {
    let low = bits_from(n.magnitude(), 0) as i128;
    if n.is_negative() { low.wrapping_neg() } else { low }
}

/// At least the low 64 bits of `n >> shift`; 128 if `shift` is a multiple of 64.
fn bits_from(n: &BigUint, shift: u64) -> u128 {
    let mut words = n.iter_u64_digits().skip((shift / 64) as usize).map(u128::from);
    (words.next().unwrap_or(0) | words.next().unwrap_or(0) << 64) >> (shift % 64)
}

/// The quotient from the leading bits alone, if it is much shorter than the divisor, and whether it
/// is sure. One that is not sure may be 1 too large.
fn short_quotient(a: &BigUint, b: &BigUint) -> Option<(BigUint, bool)> {
    let kept = a.bits().checked_sub(b.bits())? + 64;
    let dropped = b.bits().checked_sub(kept).filter(|&dropped| dropped > kept)?;
    let (quotient, remainder) = (a >> dropped).div_rem(&(b >> dropped));
    let is_sure = remainder >= quotient;
    Some((quotient, is_sure))
}

fn divide(a: &BigUint, b: &BigUint) -> (BigUint, BigUint) {
    let Some((quotient, _)) = short_quotient(a, b) else { return a.div_rem(b) };
    match &quotient * b {
        product if product > *a => (quotient - 1u32, a - (product - b)),
        product => (quotient, a - product),
    }
}

/// `a // b`, where `b` is not zero.
pub fn div_floor(a: &BigInt, b: &BigInt) -> BigInt {
    if a.sign() == b.sign()
        && let Some((quotient, true)) = short_quotient(a.magnitude(), b.magnitude())
    {
        return quotient.into();
    }
    div_mod_floor(a, b).0
}

/// `(a // b, a % b)`, where `b` is not zero.
pub fn div_mod_floor(a: &BigInt, b: &BigInt) -> (BigInt, BigInt) {
    let (mut quotient, mut remainder) = divide(a.magnitude(), b.magnitude());
    if a.sign() != b.sign() && !remainder.is_zero() {
        (quotient, remainder) = (quotient + 1u32, b.magnitude() - remainder);
    }
    (BigInt::from_biguint(a.sign() * b.sign(), quotient), BigInt::from_biguint(b.sign(), remainder))
}

/// The greatest common divisor by Lehmer's method (Knuth, algorithm 4.5.2 L), which finds about 30
/// bits' worth of Euclid's steps from the leading words before it touches the rest.
pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (a, b) = if a.magnitude() < b.magnitude() { (b, a) } else { (a, b) };
    match b.magnitude().to_u64() {
        Some(0) => return a.abs(),
        Some(1) => return BigInt::one(),
        Some(b) => return word::gcd(mod_word(a, b), b).into(),
        None => {}
    }
    let (mut a, mut b) = (a.abs(), b.abs());
    while b.bits() > 64 {
        (a, b) = match euclid_steps(&a, &b) {
            [_, 0, _, _] => {
                let remainder = div_mod_floor(&a, &b).1;
                (b, remainder)
            }
            [p, q, r, s] => (&a * p + &b * q, a * r + b * s),
        };
    }
    gcd(&a, &b)
}

/// The matrix for those of Euclid's steps on `a >= b` that their leading bits make certain.
/// `b` has more than 64 bits.
pub fn euclid_steps(a: &BigInt, b: &BigInt) -> [i64; 4] {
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
    [p, q, r, s]
}

/// The value of ASCII digits, by halves. `None` if there are none, or one is not of the radix.
pub fn parse_digits(digits: &[u8], radix: u32) -> Option<BigUint> {
    const LEAF: usize = 1024;
    if !digits.iter().all(|&digit| char::from(digit).is_digit(radix)) {
        return None;
    }
    if digits.len() <= 2 * LEAF || radix.is_power_of_two() {
        return BigUint::parse_bytes(digits, radix);
    }
    let leaves = digits.rchunks(LEAF).map(|leaf| BigUint::parse_bytes(leaf, radix));
    let mut parts = leaves.collect::<Option<Vec<_>>>()?;
    let mut weight = BigUint::from(radix).pow(LEAF as u32);
    loop {
        let join =
            |pair: &[BigUint]| pair.get(1).map_or(BigUint::ZERO, |it| it * &weight) + &pair[0];
        parts = parts.chunks(2).map(join).collect();
        if parts.len() == 1 {
            return parts.pop();
        }
        weight = &weight * &weight;
    }
}

/// A finite float as `mantissa * 2 ** exponent`, with the mantissa odd or both zero.
pub fn decompose(x: f64) -> (i64, i32) {
    if x == 0.0 {
        return (0, 0);
    }
    let (mantissa, exponent, sign) = num_traits::Float::integer_decode(x);
    let zeros = mantissa.trailing_zeros();
    ((mantissa >> zeros) as i64 * i64::from(sign), i32::from(exponent) + zeros as i32)
}

/// The float nearest to `mantissa * 2 ** exponent`.
pub fn scale(mantissa: &BigUint, exponent: i64) -> f64 {
    const PRECISION: i64 = f64::MANTISSA_DIGITS as i64;
    /// The power of two of the least subnormal.
    const LEAST: i64 = f64::MIN_EXP as i64 - PRECISION;

    let magnitude = mantissa.bits() as i64 + exponent;
    if mantissa.is_zero() || magnitude < LEAST {
        return 0.0;
    }
    if magnitude > i64::from(f64::MAX_EXP) {
        return f64::INFINITY;
    }
    let last_place = (magnitude - PRECISION).max(LEAST);
    let dropped = last_place - exponent;
    let kept = if dropped > 0 { mantissa >> dropped } else { mantissa << -dropped };
    let rounds_up = dropped > 0 && {
        let half = dropped as u64 - 1;
        mantissa.bit(half) && (kept.bit(0) || mantissa.trailing_zeros() != Some(half))
    };
    // Adding lets the leading bit, and any carry from rounding, run on into the exponent field.
    let significand = kept.to_u64().unwrap_or(0) + u64::from(rounds_up);
    f64::from_bits((((last_place - LEAST) as u64) << (PRECISION - 1)) + significand)
}

/// The float nearest to `n`, which may be infinite.
pub fn to_float(n: &BigInt) -> f64 {
    let magnitude = scale(n.magnitude(), 0);
    if n.is_negative() { -magnitude } else { magnitude }
}

/// The float nearest to `a / b * 2 ** exponent`, where `b` is not zero.
pub fn scale_ratio(a: &BigUint, b: &BigUint, exponent: i64) -> f64 {
    let shift = b.bits() as i64 - a.bits() as i64 + 64;
    let (mut quotient, remainder) =
        if shift > 0 { divide(&(a << shift), b) } else { divide(a, &(b << -shift)) };
    // An odd last bit stands for the remainder, so that rounding sees no false tie.
    if !remainder.is_zero() {
        quotient.set_bit(0, true);
    }
    scale(&quotient, exponent - shift)
}

/// The float nearest to `a / b`, which may be infinite. `b` is not zero.
pub fn divide_to_float(a: &BigInt, b: &BigInt) -> f64 {
    let magnitude = scale_ratio(a.magnitude(), b.magnitude(), 0);
    if (a.sign() == Sign::Minus) == (b.sign() == Sign::Minus) { magnitude } else { -magnitude }
}

/// The same for machine ints.
pub fn divide_fixed(a: i128, b: i128) -> f64 {
    let (size, divisor) = (a.unsigned_abs(), b.unsigned_abs());
    if (size | divisor) >> f64::MANTISSA_DIGITS == 0 || a == 0 {
        return a as i64 as f64 / b.clamp(i64::MIN.into(), i64::MAX.into()) as i64 as f64;
    }
    // The quotient must have two bits to spare, so that its last can stand for the remainder.
    if divisor >> 72 != 0 {
        return divide_to_float(&a.into(), &b.into());
    }
    let shift = size.leading_zeros();
    let (quotient, remainder) = (size << shift).div_rem(&divisor);
    let magnitude = (quotient | u128::from(remainder != 0)) as f64 / (1u128 << shift) as f64;
    if (a < 0) == (b < 0) { magnitude } else { -magnitude }
}

/// `BigRational`'s own comparison recurses once for each term of a continued fraction.
pub fn order_ratios(a: &BigRational, b: &BigRational) -> Ordering {
    if a.denom() == b.denom() {
        return a.numer().cmp(b.numer());
    }
    (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Ints of both signs and many lengths, some of them next to multiples of others.
    fn samples() -> Vec<BigInt> {
        let powers =
            [0, 1, 30, 41, 80, 81, 200, 230, 900, 901, 960].map(|n| BigInt::from(3).pow(n));
        let near = |n: BigInt| [&n - 1, &n + 1, -&n, (&n << 70) - 1, n * 1_000_003];
        powers.into_iter().flat_map(near).collect()
    }

    #[test]
    fn division_and_gcd_agree_with_the_plain_algorithms() {
        let samples = samples();
        for a in &samples {
            for b in samples.iter().filter(|b| !b.is_zero()) {
                assert_eq!(div_mod_floor(a, b), a.div_mod_floor(b));
                assert_eq!(div_floor(a, b), a.div_floor(b));
                assert_eq!(gcd(a, b), a.gcd(b));
            }
        }
    }

    #[test]
    fn long_digits_read_back() {
        for exponent in [10, 2400, 2500, 6100, 20_000] {
            let n = BigUint::from(7u32).pow(exponent);
            assert_eq!(parse_digits(n.to_string().as_bytes(), 10), Some(n));
        }
    }

    #[test]
    fn any_low_bit_breaks_a_tie() {
        let tie = (BigInt::one() << 260) + (BigInt::one() << 207);
        assert_eq!(to_float(&tie), 2f64.powi(260));
        for bit in 0..207 {
            assert_eq!(to_float(&(&tie + (BigInt::one() << bit))), 2f64.powi(260).next_up());
        }
    }
}
