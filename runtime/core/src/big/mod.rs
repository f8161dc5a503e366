//! Algorithms on big ints that `num-bigint` lacks, or is slow at for operands that scripts have.
//!
//! Its multiplication stops at Toom-3, its parsing and gcd are quadratic, its division ignores how
//! short the quotient is, and none of them can be interrupted. So whatever takes more than linear
//! time on ints of any size goes through here. Short operands are handed on to it. Long ones come
//! down to one fast multiplication, and pause often for whoever sets the [`Pace`].

mod digits;
mod euclid;
mod field;
mod float;
mod pace;
mod pieces;
mod product;
mod quotient;
mod root;
#[cfg(test)]
mod tests;
mod transform;

use std::cmp::Ordering;

pub use digits::{parse_digits, to_digits};
pub use euclid::{extended_gcd, gcd, gcd_and_factor};
pub use float::{decompose, divide_fixed, divide_to_float, scale, scale_ratio, to_float};
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::Signed;
pub use pace::{Pace, unpaced};
pub use product::{multiply, power};
pub use quotient::{Divisor, div_floor, div_mod_floor, mod_floor};
pub use root::square_root;

use crate::Res;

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

/// `BigRational`'s own comparison recurses once for each term of a continued fraction.
pub fn order_ratios(pace: &mut dyn Pace, a: &BigRational, b: &BigRational) -> Res<Ordering> {
    if a.denom() == b.denom() {
        return Ok(a.numer().cmp(b.numer()));
    }
    Ok(multiply(pace, a.numer(), b.denom())?.cmp(&multiply(pace, b.numer(), a.denom())?))
}
