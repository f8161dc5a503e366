//! Square roots. The root of the upper half has half the digits right, so one step of Newton's method
//! finishes.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::pace::Pace;
use super::pieces::limbs;
use super::product::product;
use super::quotient::divide;
use crate::Res;

/// Up to this many limbs, fewer operations count for more than shorter ones.
pub(super) const SHORT_SQUARE: usize = 100;

/// The square root, rounded down.
pub fn square_root(pace: &mut dyn Pace, n: &BigUint) -> Res<BigUint> {
    Ok(if limbs(n) <= SHORT_SQUARE { short_root(n) } else { root_and_excess(pace, n)?.0 })
}

fn short_root(n: &BigUint) -> BigUint {
    if let Some(n) = n.to_u128() {
        return n.isqrt().into();
    }
    let shift = n.bits() / 4 - 1;
    let estimate = short_root(&(n >> (2 * shift))) << shift;
    let root = (n / &estimate + estimate) >> 1u32;
    if &root * &root > *n { root - 1u32 } else { root }
}

/// The root, and what `n` has over its square, which halves the next division (Zimmermann, 1999).
fn root_and_excess(pace: &mut dyn Pace, n: &BigUint) -> Res<(BigUint, BigUint)> {
    if limbs(n) <= SHORT_SQUARE {
        let root = short_root(n);
        let over = n - &root * &root;
        return Ok((root, over));
    }
    let shift = n.bits() / 4 - 1;
    let mask = (BigUint::one() << shift) - 1u32;
    let (upper, over) = root_and_excess(pace, &(n >> (2 * shift)))?;
    let (lower, over) = divide(pace, &(over << shift | (n >> shift) & &mask), &(&upper << 1u32))?;
    let (over, square) = (over << shift | n & mask, product(pace, &lower, &lower)?);
    let root = (upper << shift) + lower;
    Ok(match over >= square {
        true => (root, over - square),
        false => (&root - 1u32, over + (root << 1u32) - 1u32 - square),
    })
}
