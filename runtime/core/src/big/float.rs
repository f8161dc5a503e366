//! Big ints and their ratios as floats, rounded once. `num-bigint`'s own conversion can overlook low
//! bits that break a tie.

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::pace::unpaced;
use super::quotient::divide;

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
    // So short a quotient takes linear time.
    let (mut quotient, remainder) = unpaced(|pace| {
        if shift > 0 { divide(pace, &(a << shift), b) } else { divide(pace, a, &(b << -shift)) }
    });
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

#[cfg(test)]
mod tests {
    use num_traits::One;

    use super::*;

    #[test]
    fn any_low_bit_breaks_a_tie() {
        let tie = (BigInt::one() << 260) + (BigInt::one() << 207);
        assert_eq!(to_float(&tie), 2f64.powi(260));
        for bit in 0..207 {
            assert_eq!(to_float(&(&tie + (BigInt::one() << bit))), 2f64.powi(260).next_up());
        }
    }
}
