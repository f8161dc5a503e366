//! Products and powers: by `num-bigint` while that is faster, and then by the transform.

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use super::pace::Pace;
use super::pieces::{Assembly, limbs, piece};
use super::transform;
use crate::Res;

/// The transform wins once the shorter factor has this many limbs, and both together [`LONG_PRODUCT`].
pub(super) const LONG_FACTOR: usize = 256;
pub(super) const LONG_PRODUCT: usize = 1500;
/// With a factor or divisor of at most this many limbs, an operation costs little more than a copy.
pub(super) const FEW_LIMBS: usize = 16;
/// How many products of limbs `num-bigint` is given at once: some milliseconds' worth.
pub(super) const PLAIN_WORK: usize = 1 << 23;

#[inline]
pub fn multiply(pace: &mut dyn Pace, a: &BigInt, b: &BigInt) -> Res<BigInt> {
    Ok(BigInt::from_biguint(a.sign() * b.sign(), product(pace, a.magnitude(), b.magnitude())?))
}

#[inline]
pub(super) fn product(pace: &mut dyn Pace, a: &BigUint, b: &BigUint) -> Res<BigUint> {
    let (long, short) = if limbs(a) < limbs(b) { (b, a) } else { (a, b) };
    if limbs(short) <= FEW_LIMBS || limbs(long) + limbs(short) < LONG_PRODUCT {
        return Ok(a * b);
    }
    long_product(pace, long, short)
}

fn long_product(pace: &mut dyn Pace, long: &BigUint, short: &BigUint) -> Res<BigUint> {
    let (length, width) = (limbs(long), limbs(short));
    if width < LONG_FACTOR && length * width <= PLAIN_WORK {
        return Ok(long * short);
    }
    let is_square = long == short;
    // Zero limbs at the low end, such as a power of ten has, cost only a shift.
    let [x, y] = [long, short].map(|n| n.trailing_zeros().unwrap_or(0) / 64 * 64);
    if x + y > (long.bits() + short.bits()) / 16 {
        return Ok(product(pace, &(long >> x), &(short >> y))? << (x + y));
    }
    let step = match width {
        ..LONG_FACTOR => PLAIN_WORK / width,
        _ => (8 * width).next_power_of_two() - width,
    };
    if length <= step {
        return transform::multiply(pace, long, (!is_square).then_some(short));
    }
    let (mut whole, mut carried) = (Assembly::new(length + width), BigUint::ZERO);
    for start in (0..length).step_by(step) {
        pace.pause()?;
        let sum = product(pace, &piece(long, start, step), short)? + carried;
        whole.put(start, step + width, &sum);
        carried = piece(&sum, step, width);
    }
    Ok(whole.finish())
}

/// `base ** count`. The caller has made sure that there is room for it.
pub fn power(pace: &mut dyn Pace, base: &BigUint, count: u64) -> Res<BigUint> {
    let Some(top) = count.checked_ilog2() else { return Ok(BigUint::one()) };
    let mut result = base.clone();
    for bit in (0..top).rev() {
        result = product(pace, &result, &result)?;
        if count >> bit & 1 == 1 {
            result = if limbs(base) == 1 { result * base } else { product(pace, &result, base)? };
        }
    }
    Ok(result)
}
